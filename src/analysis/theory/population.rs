//! Population dynamics: a sample of messages that stands for their distribution.

use super::DegreeDistribution;
use super::cavity::{Equations, Level, Neighbourhood, Reading, message_len};
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::storage::{Array, Context};

/// The messages whose mean stands for a typical one.
const TYPICAL_OF: usize = 512;

pub(super) struct Population<'a> {
    degrees: &'a DegreeDistribution,
    onward: DegreeDistribution,
    level: Level,
    messages: Array<f64>,
    width: usize,
    /// For each message, roughly what it adds to the log of any term that it enters, less the mean.
    controls: Array<f64>,
    around: Neighbourhood,
    rng: Rng,
    /// Steps by the golden ratio, so that every stretch of draws has the right mix of degrees.
    phase: f64,
}

impl<'a> Population<'a> {
    pub fn bytes(size: usize, depth: usize) -> u64 {
        (size * (message_len(depth) + 1) * size_of::<f64>()) as u64
    }

    pub fn new(
        cx: &Context,
        degrees: &'a DegreeDistribution,
        level: Level,
        (size, depth): (usize, usize),
        key: u64,
    ) -> Result<Self> {
        let width = message_len(depth);
        let mut messages = Array::zeroed(&cx.memory, size * width)?;
        // Every state starts out equally likely. A certain start would stay certain at the 1RSB level.
        let chance = 1.0 / (2 * depth + 1) as f64;
        for message in messages.chunks_exact_mut(width) {
            let (p, r) = message.split_at_mut(depth + 1);
            p.fill(chance);
            r.iter_mut().zip(1..).for_each(|(r, states)| *r = f64::from(states) * chance);
        }
        let mut rng = Rng::new(key);
        Ok(Self {
            degrees,
            onward: degrees.onward(),
            level,
            messages,
            width,
            controls: Array::zeroed(&cx.memory, size)?,
            around: Neighbourhood::new(depth),
            phase: rng.unit(),
            rng,
        })
    }

    /// Settles at `y`, then averages over `sweeps` sweeps. `tick` is called after each sweep.
    pub fn measure(
        &mut self,
        y: f64,
        (settling, sweeps): (usize, usize),
        tick: impl Fn() -> Result<()>,
    ) -> Result<Reading> {
        let mut mean = Reading::default();
        for sweep in 0..settling + sweeps {
            self.sweep(y);
            if sweep >= settling {
                let reading = self.read(y);
                mean.fraction += reading.fraction / sweeps as f64;
                mean.free_energy += reading.free_energy / sweeps as f64;
            }
            tick()?;
        }
        Ok(mean)
    }

    /// Replaces as many messages as there are, each at a random place: that damps the waves which
    /// an update in step sends along the times.
    fn sweep(&mut self, y: f64) {
        let equations = Equations::new(self.level, y);
        for _ in 0..self.controls.len() {
            let below = self.next_phase();
            self.gather(&equations, self.onward.quantile(below));
            let place = self.draw();
            equations.send(&self.around, &mut self.messages[place * self.width..][..self.width]);
        }
    }

    /// Samples the site and edge terms once for each message.
    fn read(&mut self, y: f64) -> Reading {
        let equations = Equations::new(self.level, y);
        self.set_controls(&equations);
        let (size, edges_per_node) = (self.controls.len(), self.degrees.mean() / 2.0);
        let (mut log, mut slope) = (0.0, 0.0);
        for _ in 0..size {
            let below = self.next_phase();
            let control = self.gather(&equations, self.degrees.quantile(below));
            let site = equations.site(&self.around);
            let (one, other) = (self.draw(), self.draw());
            let edge = equations.edge(self.message(one), self.message(other));
            let edge_control = self.controls[one] + self.controls[other];
            log += site.log - control - edges_per_node * (edge.log - edge_control);
            slope += site.slope - edges_per_node * edge.slope;
        }
        Reading::new(y, log / size as f64, slope / size as f64)
    }

    /// The controls average to zero, so subtracting them takes noise out and puts no bias in.
    fn set_controls(&mut self, equations: &Equations) {
        let size = self.controls.len();
        let mut typical = vec![0.0; self.width];
        for message in self.messages.chunks_exact(self.width).take(TYPICAL_OF) {
            typical.iter_mut().zip(message).for_each(|(sum, entry)| *sum += entry);
        }
        typical.iter_mut().for_each(|sum| *sum /= size.min(TYPICAL_OF) as f64);
        for place in 0..size {
            self.controls[place] = equations.edge(self.message(place), &typical).log;
        }
        let mean = self.controls.iter().sum::<f64>() / size as f64;
        self.controls.iter_mut().for_each(|control| *control -= mean);
    }

    /// Draws the neighbours of a node, and returns the sum of their controls.
    fn gather(&mut self, equations: &Equations, degree: usize) -> f64 {
        self.around.clear();
        let mut control = 0.0;
        for drawn in 1..=degree {
            let place = self.draw();
            self.around.add(&self.messages[place * self.width..][..self.width]);
            control += self.controls[place];
            if drawn % 16 == 0 && equations.is_settled(&self.around) {
                break;
            }
        }
        control
    }

    fn message(&self, place: usize) -> &[f64] {
        &self.messages[place * self.width..][..self.width]
    }

    fn draw(&mut self) -> usize {
        self.rng.below(self.controls.len())
    }

    fn next_phase(&mut self) -> f64 {
        self.phase = (self.phase + 0.618_033_988_749_895).fract();
        self.phase
    }
}
