//! Minimum cuts by Dinic's algorithm.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::base::error::Result;
use crate::storage::{Array, Context, Stack};

pub(super) const SOURCE: u32 = 0;
pub(super) const SINK: u32 = 1;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Duct {
    head: u32,
    /// The arc that leads back.
    reverse: u32,
    spare: f64,
}

pub(super) struct Flow {
    /// The arcs that leave a vertex lie together, from its start to that of the next.
    links: Array<Duct>,
    starts: Array<u32>,
    /// The distance from the source along arcs with spare capacity.
    depths: Array<u32>,
}

impl Flow {
    /// Room for exactly as many connections at each vertex as `degrees` says. A last 0 follows those.
    pub fn new(cx: &Context, mut degrees: Array<u32>) -> Result<Self> {
        // Each connection moves a start down, until it is where it belongs.
        (1..degrees.len()).for_each(|vertex| degrees[vertex] += degrees[vertex - 1]);
        let vertices = degrees.len() - 1;
        Ok(Self {
            links: Array::zeroed(&cx.memory, degrees[vertices] as usize)?,
            starts: degrees,
            depths: Array::zeroed(&cx.memory, vertices)?,
        })
    }

    pub fn connect(&mut self, from: u32, to: u32, capacity: f64) {
        let [forth, back] = [from, to].map(|tail| {
            self.starts[tail as usize] -= 1;
            self.starts[tail as usize]
        });
        self.links[forth as usize] = Duct { head: to, reverse: back, spare: capacity };
        self.links[back as usize] = Duct { head: from, reverse: forth, spare: 0.0 };
    }

    /// Sends the largest flow, which must be finite.
    pub fn saturate(&mut self, cx: &Context) -> Result<()> {
        let mut stack = Stack::new(cx, self.depths.len())?;
        while self.measure_depths(&mut stack) {
            cx.check_interrupt()?;
            self.block(&mut self.starts.try_clone()?, &mut stack);
        }
        Ok(())
    }

    /// After [`saturate`](Self::saturate): whether `vertex` is on the source's side of the cut.
    pub fn is_reached(&self, vertex: u32) -> bool {
        self.depths[vertex as usize] != NONE
    }

    fn arcs(&self, tail: u32) -> Range<usize> {
        self.starts[tail as usize] as usize..self.starts[tail as usize + 1] as usize
    }

    /// Returns whether the sink was reached. No path goes on from there.
    fn measure_depths(&mut self, queue: &mut Stack) -> bool {
        self.depths.fill(NONE);
        self.depths[SOURCE as usize] = 0;
        queue.clear();
        queue.push(SOURCE);
        let mut done = 0;
        while let Some(&tail) = queue.get(done) {
            let depth = self.depths[tail as usize] + 1;
            for &Duct { head, spare, .. } in &self.links[self.arcs(tail)] {
                if spare > 0.0 && !self.is_reached(head) {
                    self.depths[head as usize] = depth;
                    if head != SINK {
                        queue.push(head);
                    }
                }
            }
            done += 1;
        }
        self.is_reached(SINK)
    }

    /// Fills every path that goes one deeper with each step, and then to the sink from any depth.
    /// That takes far fewer phases than the shortest paths alone. `cursors` holds each vertex's first
    /// arc that may still lead on.
    fn block(&mut self, cursors: &mut [u32], path: &mut Stack) {
        path.clear();
        loop {
            let tail = path.last().map_or(SOURCE, |&arc| self.links[arc as usize].head);
            if tail == SINK {
                self.fill(path);
                continue;
            }
            let (cursor, depth) = (&mut cursors[tail as usize], self.depths[tail as usize] + 1);
            let leads_on = |link: &Duct| {
                link.spare > 0.0 && (link.head == SINK || self.depths[link.head as usize] == depth)
            };
            let untried = &self.links[*cursor as usize..self.arcs(tail).end];
            if let Some(skipped) = untried.iter().position(leads_on) {
                *cursor += skipped as u32;
                path.push(*cursor);
            } else if path.pop().is_some() {
                self.depths[tail as usize] = NONE;
            } else {
                return;
            }
        }
    }

    /// Sends what `path` can take, and empties it.
    fn fill(&mut self, path: &mut Stack) {
        let spares = path.iter().map(|&arc| self.links[arc as usize].spare);
        let flow = spares.fold(f64::INFINITY, f64::min);
        while let Some(arc) = path.pop() {
            self.links[arc as usize].spare -= flow;
            let reverse = self.links[arc as usize].reverse;
            self.links[reverse as usize].spare += flow;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Rng;
    use crate::testing;

    #[test]
    fn the_reached_side_is_the_smallest_of_the_cheapest_cuts() {
        const VERTICES: usize = 11;
        let cx = &testing::context();
        for seed in 0..200 {
            let mut rng = Rng::new(seed);
            let arcs: Vec<_> = (0..10 + seed % 50)
                .map(|_| [VERTICES, VERTICES, 5].map(|limit| rng.below(limit) as u32))
                .collect();
            let mut degrees = Array::zeroed(&cx.memory, VERTICES + 1).unwrap();
            arcs.iter().flat_map(|arc| &arc[..2]).for_each(|&end| degrees[end as usize] += 1);
            let mut network = Flow::new(cx, degrees).unwrap();
            arcs.iter().for_each(|&[from, to, room]| network.connect(from, to, room.into()));
            network.saturate(cx).unwrap();
            let price = |side: u32| -> u32 {
                let is_cut = |&&[from, to, _]: &&[u32; 3]| side >> from & 1 > side >> to & 1;
                arcs.iter().filter(is_cut).map(|arc| arc[2]).sum()
            };
            let sides = (0..1u32 << VERTICES).filter(|side| side & 3 == 1 << SOURCE);
            let best = sides.min_by_key(|&side| (price(side), side.count_ones()));
            let reached = (0..VERTICES as u32).filter(|&vertex| network.is_reached(vertex));
            assert_eq!(Some(reached.map(|vertex| 1 << vertex).sum()), best, "seed {seed}");
        }
    }
}
