//! Regular graphs, where all messages are the same and no sampling is needed.
//!
//! Iterating the equations there ends in a cycle, not at their fixed point. But `W` alone fixes the
//! message, `R` forwards in time and `p` backwards, and a higher `W` gives back a lower one.

use super::cavity::{Equations, Level, Neighbourhood, Reading, message_len};

/// The fraction at which the entropy vanishes, or its limit in the cold if it never does.
pub(super) fn fraction(level: Level, degree: usize, depth: usize, first_y: f64) -> f64 {
    const LAST_Y: f64 = 30.0;
    let y = bisect(first_y, LAST_Y, |y| read(level, degree, depth, y).surplus() > 0.0);
    read(level, degree, depth, y).fraction
}

pub(super) fn read(level: Level, degree: usize, depth: usize, y: f64) -> Reading {
    let equations = Equations::new(level, y);
    let mut message = vec![0.0; message_len(depth)];
    let mut gather = |log_staying: f64, neighbours: usize| {
        fill(&mut message, equations.coefficients(log_staying.exp()), degree - 1);
        let mut around = Neighbourhood::new(depth);
        (0..neighbours).for_each(|_| around.add(&message));
        around
    };
    let log_staying = bisect(-2.0 * y - 20.0, 0.0, |log| {
        let back = gather(log, degree - 1).staying();
        back.is_nan() || back > log.exp()
    });
    let site = equations.site(&gather(log_staying, degree));
    let (edge, edges) = (equations.edge(&message, &message), degree as f64 / 2.0);
    Reading::new(y, site.log - edges * edge.log, site.slope - edges * edge.slope)
}

fn fill(message: &mut [f64], (removed, scale): (f64, f64), onward: usize) {
    let depth = message.len() / 2 - 1;
    let (p, r) = message.split_at_mut(depth + 1);
    r[0] = removed;
    (0..depth).for_each(|t| r[t + 1] = removed + scale * r[t].powi(onward as i32));
    p[depth] = r[depth] - r[depth - 1];
    for t in (0..depth).rev() {
        p[t] = scale * onward as f64 * p[t + 1] * r[t].powi(onward as i32 - 1);
    }
}

/// Where `is_below` turns false.
fn bisect(mut low: f64, mut high: f64, mut is_below: impl FnMut(f64) -> bool) -> f64 {
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if is_below(middle) { low = middle } else { high = middle }
    }
    high
}
