//! Minimum cuts by Dinic's algorithm.

use bytemuck::{Pod, Zeroable};

use super::stack::Stack;
use crate::base::error::Result;
use crate::storage::{Array, Context};

pub(super) const SOURCE: u32 = 0;
pub(super) const SINK: u32 = 1;

const NONE: u32 = u32::MAX;

/// Arcs come in pairs, so an arc's reverse is at its index XOR 1.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Link {
    head: u32,
    /// The next arc with the same tail.
    next: u32,
    spare: f64,
}

pub(super) struct Network {
    links: Array<Link>,
    used: u32,
    first: Array<u32>,
    /// The distance from the source along arcs with spare capacity.
    depths: Array<u32>,
}

impl Network {
    pub fn new(cx: &Context, vertices: usize, arcs: usize) -> Result<Self> {
        Ok(Self {
            links: Array::zeroed(&cx.memory, 2 * arcs)?,
            used: 0,
            first: Array::filled(&cx.memory, vertices, NONE)?,
            depths: Array::zeroed(&cx.memory, vertices)?,
        })
    }

    pub fn connect(&mut self, from: u32, to: u32, capacity: f64) {
        for (tail, head, spare) in [(from, to, capacity), (to, from, 0.0)] {
            let next = std::mem::replace(&mut self.first[tail as usize], self.used);
            self.links[self.used as usize] = Link { head, next, spare };
            self.used += 1;
        }
    }

    /// Sends the largest flow, which must be finite.
    pub fn saturate(&mut self, cx: &Context) -> Result<()> {
        let mut stack = Stack::new(cx, self.first.len())?;
        while self.measure_depths(&mut stack) {
            cx.check_interrupt()?;
            self.block(&mut self.first.try_clone()?, &mut stack);
        }
        Ok(())
    }

    /// After [`saturate`](Self::saturate): whether `vertex` is on the source's side of the cut.
    pub fn is_reached(&self, vertex: u32) -> bool {
        self.depths[vertex as usize] != NONE
    }

    fn measure_depths(&mut self, queue: &mut Stack) -> bool {
        self.depths.fill(NONE);
        self.depths[SOURCE as usize] = 0;
        queue.clear();
        queue.push(SOURCE);
        let mut done = 0;
        while let Some(&tail) = queue.get(done) {
            let mut arc = self.first[tail as usize];
            while let Some(&Link { head, next, spare }) = self.links.get(arc as usize) {
                if spare > 0.0 && !self.is_reached(head) {
                    self.depths[head as usize] = self.depths[tail as usize] + 1;
                    queue.push(head);
                }
                arc = next;
            }
            done += 1;
        }
        self.is_reached(SINK)
    }

    /// Fills every shortest path. `cursors` holds each vertex's first arc that may still lead on.
    fn block(&mut self, cursors: &mut [u32], path: &mut Stack) {
        path.clear();
        loop {
            let tail = path.last().map_or(SOURCE, |&arc| self.links[arc as usize].head) as usize;
            if tail == SINK as usize {
                let spares = path.iter().map(|&arc| self.links[arc as usize].spare);
                let flow = spares.fold(f64::INFINITY, f64::min);
                while let Some(arc) = path.pop() {
                    self.links[arc as usize].spare -= flow;
                    self.links[arc as usize ^ 1].spare += flow;
                }
            } else if let Some(link) = self.links.get(cursors[tail] as usize) {
                if link.spare > 0.0 && self.depths[link.head as usize] == self.depths[tail] + 1 {
                    path.push(cursors[tail]);
                } else {
                    cursors[tail] = link.next;
                }
            } else if path.pop().is_some() {
                self.depths[tail] = NONE;
            } else {
                return;
            }
        }
    }
}
