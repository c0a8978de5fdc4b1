//! The areas under the curve in the papers on the learned methods GDM and MIND.

use crate::base::error::Result;

/// The largest component as a share of the whole, integrated by Simpson's rule over the number of
/// removals. It starts after the first removal, and is `None` if the list stops too soon.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Auc {
    /// Until the largest component is at most a tenth of the whole, rounded up.
    pub gdm: Option<f64>,
    /// Until it is less than a tenth.
    pub mind: Option<f64>,
}

impl Auc {
    /// `largest` gives the curve from step 0, in the units of `total`.
    pub(super) fn of<I: Iterator<Item = Result<u64>>>(
        total: u64,
        largest: impl Fn() -> I,
    ) -> Result<Self> {
        let until = |most: u64| {
            let mut rule = Simpson::default();
            for (step, size) in largest().enumerate() {
                let size = size?;
                if step > 0 {
                    rule.push(size as f64 / total as f64);
                }
                if size <= most {
                    return Ok(Some(rule.integral()));
                }
            }
            Ok(None)
        };
        let tenth = total.div_ceil(10);
        Ok(Self { gdm: until(tenth)?, mind: until(tenth.saturating_sub(1))? })
    }
}

/// Simpson's rule at unit steps. An odd last step takes the parabola through the last three values,
/// as in SciPy, which both papers use.
#[derive(Default)]
struct Simpson {
    count: usize,
    latest: [f64; 3],
    whole_pairs: f64,
}

impl Simpson {
    fn push(&mut self, value: f64) {
        let [_, first, middle] = self.latest;
        (self.latest, self.count) = ([first, middle, value], self.count + 1);
        if self.count > 2 && self.count % 2 == 1 {
            self.whole_pairs += (first + 4.0 * middle + value) / 3.0;
        }
    }

    fn integral(&self) -> f64 {
        let [first, middle, last] = self.latest;
        match self.count {
            2 => (middle + last) / 2.0,
            count if count % 2 == 1 => self.whole_pairs,
            _ => self.whole_pairs + (8.0 * middle + 5.0 * last - first) / 12.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_is_integrated_exactly_and_each_paper_stops_at_its_own_tenth() {
        // The size after s removals is (20 − s)², which passes 36 at s = 14.
        let of =
            |total| Auc::of(total, || (0..=15).map(|step: u64| Ok((20 - step).pow(2)))).unwrap();
        let exact =
            |last: i32, total: f64| f64::from(19i32.pow(3) - (20 - last).pow(3)) / 3.0 / total;
        for (total, gdm, mind) in [(360, 14, 15), (355, 14, 15), (361, 14, 14)] {
            let found = of(total);
            assert!((found.gdm.unwrap() - exact(gdm, total as f64)).abs() < 1e-12, "{total}");
            assert!((found.mind.unwrap() - exact(mind, total as f64)).abs() < 1e-12, "{total}");
        }
        assert_eq!(of(240), Auc::default());
    }
}
