//! The range of an axis and its ticks.

use crate::base::units::grouped;

/// How an axis spaces its values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Equal differences take equal room.
    #[default]
    Linear,
    /// Equal ratios take equal room.
    Log,
}

/// The share of an axis that is added at each end, so that no mark lies on the frame.
const PADDING: f64 = 0.03;

/// More labels than these would crowd a linear axis.
const MOST_LABELS: usize = 7;

pub(super) struct Axis {
    pub name: &'static str,
    scale: Scale,
    least: f64,
    most: f64,
}

pub(super) struct Tick {
    pub value: f64,
    pub label: Option<String>,
}

impl Axis {
    /// From 0 to `most`, which is positive.
    pub fn linear(name: &'static str, most: f64) -> Self {
        Self { name, scale: Scale::Linear, least: 0.0, most }
    }

    /// Between two positive values, which are at least a factor of ten apart.
    pub fn log(name: &'static str, least: f64, most: f64) -> Self {
        Self { name, scale: Scale::Log, least, most }
    }

    /// Where `value` lies, from 0 to 1 for what the axis shows.
    pub fn share(&self, value: f64) -> f32 {
        let share = match self.scale {
            Scale::Linear => value / self.most,
            Scale::Log => (value / self.least).ln() / (self.most / self.least).ln(),
        };
        ((share + PADDING) / (1.0 + 2.0 * PADDING)) as f32
    }

    pub fn shows(&self, value: f64) -> bool {
        (0.0..=1.0).contains(&self.share(value))
    }

    pub fn ticks(&self) -> Vec<Tick> {
        let mut ticks = match self.scale {
            Scale::Linear => self.even_ticks(),
            Scale::Log => self.decades(),
        };
        ticks.retain(|tick| self.shows(tick.value));
        ticks
    }

    /// At the multiples of 1, 2 or 5 times a power of ten.
    fn even_ticks(&self) -> Vec<Tick> {
        let least_step = self.most / (MOST_LABELS - 1) as f64;
        let power = least_step.log10().floor() as i32;
        let (digit, power) = [(1.0, power), (2.0, power), (5.0, power)]
            .into_iter()
            .find(|&(digit, power)| digit * 10f64.powi(power) >= least_step)
            .unwrap_or((1.0, power + 1));
        let values = (0..MOST_LABELS).map(|index| index as f64 * digit * 10f64.powi(power));
        values.map(|value| Tick { value, label: Some(label(value, power)) }).collect()
    }

    /// At the multiples of each power of ten. The longer the axis, the fewer have a label.
    fn decades(&self) -> Vec<Tick> {
        let powers = self.least.log10().floor() as i32..=self.most.log10().ceil() as i32;
        let (digits, labelled, stride): (_, &[i32], _) = match self.most / self.least {
            ..=300.0 => (1..10, &[1, 2, 5], 1),
            ..=1e6 => (1..10, &[1], 1),
            ratio => (1..2, &[1], 3 * (ratio.log10() / 12.0).ceil() as i32),
        };
        let tick = |power: i32, digit: i32| {
            let value = f64::from(digit) * 10f64.powi(power);
            let has_label = labelled.contains(&digit) && power % stride == 0;
            Tick { value, label: has_label.then(|| label(value, power)) }
        };
        powers.flat_map(|power| digits.clone().map(move |digit| tick(power, digit))).collect()
    }
}

/// `value` is a multiple of ten to the `power`.
fn label(value: f64, power: i32) -> String {
    if value != 0.0 && !(-6..=12).contains(&power) {
        format!("{value:.0e}")
    } else if power >= 0 || value == 0.0 {
        grouped(value.round() as u64)
    } else {
        format!("{value:.0$}", -power as usize)
    }
}
