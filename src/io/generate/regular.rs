//! Random regular graphs. Each node has `degree` stubs, and a permutation pairs them. The few
//! pairs that make a loop or a duplicate then trade partners with random others.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;

use super::Source;
use super::permutation::Permutation;
use super::rules::{require, require_degree};
use crate::base::error::Result;
use crate::base::random::{Rng, derive};
use crate::graph::Node;
use crate::storage::{Context, Lease};

/// A tiny graph can have a defect that no trade mends. It is then drawn again.
const TRIES_PER_DEFECT: usize = 500;

/// A defect's entry in the list, and the four entries that its trade adds to the map.
const BYTES_PER_DEFECT: u64 = 192;

const STEP_STUBS: u64 = 1 << 22;

pub(super) struct Regular {
    pairing: Pairing,
    /// A dense graph is the complement of a sparse one.
    is_complement: bool,
    _lease: Lease,
}

struct Pairing {
    nodes: u64,
    degree: u64,
    /// The stubs at the places `2i` and `2i + 1` are a pair.
    order: Permutation,
    traded: BTreeMap<u64, u64>,
}

impl Regular {
    pub fn new(cx: &Context, nodes: u64, degree: u64, seed: u64) -> Result<Self> {
        require_degree("--degree", degree as f64, nodes)?;
        let rule = "--nodes times --degree must be even, as each edge has two ends";
        require((nodes * degree).is_multiple_of(2), rule)?;
        let is_complement = 2 * degree >= nodes;
        let degree = if is_complement { nodes - 1 - degree } else { degree };
        let bytes = (degree * degree / 4 + 64).saturating_mul(BYTES_PER_DEFECT).min(1 << 60);
        cx.memory.require(bytes)?;
        let _lease = cx.memory.lease(bytes)?;
        let mut key = seed;
        loop {
            let order = Permutation::new(nodes * degree, key);
            let mut pairing = Pairing { nodes, degree, order, traded: BTreeMap::new() };
            key = derive(key, u64::MAX);
            if pairing.mend(cx, &mut Rng::new(key))? {
                return Ok(Self { pairing, is_complement, _lease });
            }
        }
    }
}

impl Pairing {
    fn partner(&self, stub: u64) -> u64 {
        let traded = self.traded.get(&stub).copied();
        traded.unwrap_or_else(|| self.order.get(self.order.index_of(stub) ^ 1))
    }

    /// Each stub of `node`, after the node that it leads to.
    fn links(&self, node: u64) -> impl Iterator<Item = (u64, u64)> {
        let stubs = node * self.degree..(node + 1) * self.degree;
        stubs.map(|stub| (self.partner(stub) / self.degree, stub))
    }

    fn sorted_links(&self, node: u64, links: &mut Vec<(u64, u64)>) {
        links.clear();
        links.extend(self.links(node));
        links.sort_unstable();
    }

    fn edges_between(&self, node: u64, other: u64) -> usize {
        self.links(node).filter(|link| link.0 == other).count()
    }

    /// The stubs that close a loop or repeat an edge.
    fn defects(&self, cx: &Context) -> Result<Vec<u64>> {
        let (mut defects, step) = (Vec::new(), STEP_STUBS.div_ceil(self.degree.max(1)));
        for start in (0..self.nodes).step_by(step as usize) {
            cx.advance("draw the edges", start, self.nodes)?;
            let nodes = (start..self.nodes.min(start + step)).into_par_iter();
            let found = nodes.map_init(Vec::new, |links, node| {
                self.sorted_links(node, links);
                let repeats =
                    links.windows(2).filter(|two| two[0].0 == two[1].0 && two[0].0 >= node);
                repeats.map(|two| two[1].1).collect::<Vec<_>>()
            });
            defects.par_extend(found.flatten_iter());
        }
        Ok(defects)
    }

    fn mend(&mut self, cx: &Context, rng: &mut Rng) -> Result<bool> {
        let stubs = (self.nodes * self.degree) as usize;
        for stub in self.defects(cx)? {
            cx.check_interrupt()?;
            // An earlier trade may have mended it. A loop counts twice.
            if self.edges_between(stub / self.degree, self.partner(stub) / self.degree) > 1
                && !(0..TRIES_PER_DEFECT).any(|_| self.trade(stub, rng.below(stubs) as u64))
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Pairs `stub` with `other`, and their partners with each other, if both edges are new.
    fn trade(&mut self, stub: u64, other: u64) -> bool {
        let pairs = [[stub, other], [self.partner(stub), self.partner(other)]];
        let [first, second] = pairs.map(|pair| pair.map(|stub| stub / self.degree));
        let is_new = |[a, b]: [u64; 2]| a != b && self.edges_between(a, b) == 0;
        let is_allowed = first != second && is_new(first) && is_new(second);
        if is_allowed {
            self.traded.extend(pairs.into_iter().flat_map(|[a, b]| [(a, b), (b, a)]));
        }
        is_allowed
    }
}

impl Source for Regular {
    fn units(&self) -> u64 {
        self.pairing.nodes
    }

    fn edges_per_unit(&self) -> u64 {
        if self.is_complement { self.pairing.nodes } else { self.pairing.degree }
    }

    fn draw(&self, units: Range<u64>, edges: &mut Vec<[Node; 2]>) {
        let mut links = Vec::new();
        for node in units {
            self.pairing.sorted_links(node, &mut links);
            let edge = |other: u64| [node as Node, other as Node];
            if self.is_complement {
                let is_free =
                    |other: &u64| links.binary_search_by_key(other, |link| link.0).is_err();
                edges.extend((node + 1..self.pairing.nodes).filter(is_free).map(edge));
            } else {
                edges.extend(links.iter().map(|link| link.0).filter(|&to| to > node).map(edge));
            }
        }
    }
}
