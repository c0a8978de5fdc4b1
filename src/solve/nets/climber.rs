//! The way up the levels and down again.

use super::cluster::cluster;
use super::level::{NONE, NetLevel};
use super::trade::Market;
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::presets::Search;
use crate::presets::multilevel::{self as preset, Temper};
use crate::problem::Cap;
use crate::storage::{Array, Context};

pub(super) struct Climber<'a> {
    pub cx: &'a Context,
    pub cap: Cap,
    pub temper: Temper,
    pub search: Search,
    /// The most work of annealing a level.
    pub work: u64,
    pub rng: Rng,
}

impl Climber<'_> {
    pub fn market<'l>(&self, level: &'l NetLevel, labels: Array<u32>) -> Result<Market<'l>> {
        Market::new(self.cx, level, labels, self.cap, self.temper)
    }

    /// The part of each cluster of `level`, from a start or from these `parts`. Cycles follow for as long
    /// as they gain much, since the first level took most of the time.
    pub fn repeat(
        &mut self,
        level: &NetLevel,
        mut parts: Option<Array<u32>>,
        limit: u32,
    ) -> Result<Array<u32>> {
        let mut cut = f32::INFINITY;
        if let Some(parts) = &parts {
            cut = self.market(level, parts.try_clone()?)?.cut();
        }
        for cycle in 0.. {
            let market =
                self.once(level, parts.as_ref().map(Array::try_clone).transpose()?, limit)?;
            let before = std::mem::replace(&mut cut, market.cut());
            if cycle > 0 && cut > before {
                break;
            }
            let is_worth_more =
                cut < before * (1.0 - preset::WORTHWHILE_CYCLE) && cycle < self.temper.repeats;
            parts = Some(market.labels);
            if !is_worth_more || self.search.is_overdue() {
                break;
            }
        }
        Ok(parts.expect("the first cycle is always kept"))
    }

    /// One start or cycle, after which the parts keep to the cap.
    pub fn once<'l>(
        &mut self,
        level: &'l NetLevel,
        parts: Option<Array<u32>>,
        limit: u32,
    ) -> Result<Market<'l>> {
        let mut market = self.solve(level, parts, limit)?;
        market.enforce(&mut self.rng);
        Ok(market)
    }

    /// One start or cycle on `level`, whose clusters are no larger than `limit`.
    pub fn solve<'l>(
        &mut self,
        level: &'l NetLevel,
        parts: Option<Array<u32>>,
        mut limit: u32,
    ) -> Result<Market<'l>> {
        let (cx, kind) = (self.cx, usize::from(parts.is_some()));
        let most = self.temper.tops[kind];
        let labels = loop {
            let is_last = limit >= most;
            limit = limit.saturating_mul(preset::GROWTH).min(most);
            if is_last && let Some(parts) = parts {
                break parts;
            }
            let (mut map, count) = cluster(cx, level, parts.as_deref(), limit, &mut self.rng)?;
            let linked = map.iter().filter(|&&cluster| cluster != NONE).count();
            if count < linked - linked / preset::WORTHWHILE_SHRINKING {
                let coarse_parts =
                    parts.map(|parts| lifted(cx, &map, count, &parts)).transpose()?;
                let coarse = level.contract(cx, &map, count, self.cap.largest())?;
                let labels = self.solve(&coarse, coarse_parts, limit)?.labels;
                project(&mut map, &labels);
            } else if !is_last {
                continue;
            }
            // Clusters without a net become parts of their own.
            map.iter_mut()
                .filter(|label| **label == NONE)
                .zip(count as u32..)
                .for_each(|(label, name)| *label = name);
            break map;
        };
        let mut market = self.market(level, labels)?;
        market.anneal(cx, self.search, self.temper.heats[kind], self.work, &mut self.rng)?;
        Ok(market)
    }
}

/// The part of each of the `count` clusters in `map`, named by one of them.
pub(crate) fn lifted(cx: &Context, map: &[u32], count: usize, parts: &[u32]) -> Result<Array<u32>> {
    let mut names = Array::filled(&cx.memory, parts.len(), NONE)?;
    let mut lifted = Array::zeroed(&cx.memory, count)?;
    for (&cluster, &part) in map.iter().zip(parts).filter(|&(&cluster, _)| cluster != NONE) {
        let name = &mut names[part as usize];
        *name = if *name == NONE { cluster } else { *name };
        lifted[cluster as usize] = *name;
    }
    Ok(lifted)
}

/// Replaces each cluster in `map` with its label. A node without a cluster stays so.
pub(super) fn project(map: &mut [u32], labels: &[u32]) {
    map.iter_mut()
        .filter(|cluster| **cluster != NONE)
        .for_each(|cluster| *cluster = labels[*cluster as usize]);
}
