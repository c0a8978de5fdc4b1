//! The paper's cavity equations ("Details on the cavity equations"), both levels in one form.
//!
//! A message is `[p_0 … p_T, R_0 … R_T]`, with `p_T = R_T − R_{T−1}` and `R_T + Σ_{t<T} p_t = 1`.
//! At the 1RSB level `R_t = r_0 + … + r_t`. At the replica-symmetric level `y = −μ`,
//! `R_t = e^{μ(a_0 − b_t)}` and `p_t = e^{μ(a_0 − a_t)} − e^{μ(a_0 − a_{t+1})}`. Then the two sets of
//! equations differ only in the weight of a removed node: 1, against `1 − W`.

/// The level of the cavity method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    ReplicaSymmetric,
    OneStepBreaking,
}

/// A term of the free energy, and its derivative in `y`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub log: f64,
    pub slope: f64,
}

/// Two estimates of the removed fraction at one `y`. They meet where the entropy vanishes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reading {
    /// `θ`, which falls as `y` grows.
    pub fraction: f64,
    /// `−φ / y`, which is highest where they meet, and so is insensitive to an error in `y`.
    pub free_energy: f64,
}

impl Reading {
    /// From the site term less `d / 2` edge terms.
    pub fn new(y: f64, log: f64, slope: f64) -> Self {
        Self { fraction: 1.0 - slope, free_energy: 1.0 - log / y }
    }

    /// The entropy, or at the 1RSB level the complexity, over `y`.
    pub fn surplus(&self) -> f64 {
        self.fraction - self.free_energy
    }
}

#[derive(Clone, Copy)]
pub(super) struct Equations {
    level: Level,
    /// `e^y`.
    reward: f64,
}

pub(super) fn message_len(depth: usize) -> usize {
    2 * (depth + 1)
}

fn halves(message: &[f64]) -> (&[f64], &[f64]) {
    message.split_at(message.len() / 2)
}

/// The sums and products over the neighbours of one node, for `t < T`.
pub(super) struct Neighbourhood {
    /// `p̃_t`: every neighbour but one has left by time `t`.
    all_but_one: Vec<f64>,
    /// `Π R_t`, which is `r̃_1 + … + r̃_{t+1}`. Read so, the equation also holds for a leaf.
    all: Vec<f64>,
}

impl Neighbourhood {
    pub fn new(depth: usize) -> Self {
        Self { all_but_one: vec![0.0; depth], all: vec![1.0; depth] }
    }

    pub fn clear(&mut self) {
        self.all_but_one.fill(0.0);
        self.all.fill(1.0);
    }

    #[inline]
    pub fn add(&mut self, message: &[f64]) {
        let (p, r) = halves(message);
        let sums = self.all_but_one.iter_mut().zip(&mut self.all);
        for ((all_but_one, all), (p, r)) in sums.zip(p[1..].iter().zip(r)) {
            *all_but_one = *all_but_one * r + *all * p;
            *all *= r;
        }
    }

    /// `W`: the weight with which the node can stay. More neighbours never raise it.
    pub fn staying(&self) -> f64 {
        self.all[self.all.len() - 1] + self.all_but_one.iter().sum::<f64>()
    }
}

impl Equations {
    pub fn new(level: Level, y: f64) -> Self {
        Self { level, reward: y.exp() }
    }

    /// Whether the node is removed, whatever other neighbours it has.
    pub fn is_settled(&self, around: &Neighbourhood) -> bool {
        self.reward * around.staying() < 1e-16
    }

    /// `R_0` of the message of a node with the given `W`, and the factor on its sums and products.
    pub fn coefficients(&self, staying: f64) -> (f64, f64) {
        let (removed, staying) = self.weights(staying);
        (removed / (removed + staying), self.reward / (removed + staying))
    }

    /// The weights of the node being removed, and of its staying.
    fn weights(&self, staying: f64) -> (f64, f64) {
        let removed = match self.level {
            Level::ReplicaSymmetric => 1.0,
            Level::OneStepBreaking => (1.0 - staying).max(0.0),
        };
        (removed, self.reward * staying)
    }

    /// Writes the message that the node sends to one more neighbour.
    pub fn send(&self, around: &Neighbourhood, message: &mut [f64]) {
        let (removed, scale) = self.coefficients(around.staying());
        let depth = around.all.len();
        let (p, r) = message.split_at_mut(depth + 1);
        p.iter_mut().zip(&around.all_but_one).for_each(|(p, sum)| *p = scale * sum);
        r[0] = removed;
        r[1..].iter_mut().zip(&around.all).for_each(|(r, all)| *r = removed + scale * all);
        let before_last = if depth > 1 { around.all[depth - 2] } else { 0.0 };
        p[depth] = scale * (around.all[depth - 1] - before_last).max(0.0);
    }

    /// `ln z_site`.
    pub fn site(&self, around: &Neighbourhood) -> Term {
        let (removed, staying) = self.weights(around.staying());
        Term { log: (removed + staying).ln(), slope: staying / (removed + staying) }
    }

    /// `ln z_edge`.
    pub fn edge(&self, one: &[f64], other: &[f64]) -> Term {
        let ((p1, r1), (p2, r2)) = (halves(one), halves(other));
        let depth = p1.len() - 1;
        let crossed = (0..depth).map(|t| p1[t] * r2[t] + p2[t] * r1[t]);
        let agreeing = r1[depth] * r2[depth] + crossed.sum::<f64>();
        let clashing = match self.level {
            Level::ReplicaSymmetric => 0.0,
            Level::OneStepBreaking => (1.0 - agreeing).max(0.0) / self.reward,
        };
        Term { log: (agreeing + clashing).ln(), slope: -clashing / (agreeing + clashing) }
    }
}
