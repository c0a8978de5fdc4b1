//! One level of the hierarchy: clusters with sizes, and the nets that join them.

use crate::base::error::Result;
use crate::base::random::mix;
use crate::storage::{Array, Context, Stack};

/// The cluster of a node that is in no net.
pub(super) const NONE: u32 = u32::MAX;

/// What cutting a net means: its owner's nodes are removed.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Stake {
    pub cost: f32,
    /// The size that those nodes then no longer add to their part.
    pub refund: u32,
}

pub(super) struct NetLevel {
    pub sizes: Array<u32>,
    pub stakes: Array<Stake>,
    /// The pins of each net, the owner first, and the nets of each cluster.
    pins: Lists,
    nets: Lists,
}

struct Lists {
    starts: Array<u32>,
    items: Array<u32>,
}

impl Lists {
    #[inline(always)]
    fn of(&self, index: u32) -> &[u32] {
        &self.items[self.starts[index as usize] as usize..self.starts[index as usize + 1] as usize]
    }
}

impl NetLevel {
    pub fn clusters(&self) -> usize {
        self.sizes.len()
    }

    #[inline(always)]
    pub fn pins(&self, net: u32) -> &[u32] {
        self.pins.of(net)
    }

    #[inline(always)]
    pub fn nets(&self, cluster: u32) -> &[u32] {
        self.nets.of(cluster)
    }

    /// The work of reading it once.
    pub fn pass_work(&self) -> u64 {
        (4 * self.clusters() + self.pins.items.len()) as u64
    }

    /// The level of the `count` groups in `map`.
    pub fn contract(&self, cx: &Context, map: &[u32], count: usize, bound: u32) -> Result<Self> {
        let sizes = self.sizes.iter().copied();
        let mut builder = NetBuilder::new(
            cx,
            map,
            sizes,
            count,
            [self.stakes.len(), self.pins.items.len()],
            bound,
        )?;
        for (net, &stake) in (0..).zip(self.stakes.iter()) {
            match *self.pins(net) {
                // Without a refund it has no owner, and merges with its mirror image.
                [a, b] if stake.refund == 0 && map[a as usize] > map[b as usize] => {
                    builder.add([b, a].into_iter(), stake)
                }
                ref pins => builder.add(pins.iter().copied(), stake),
            }
        }
        builder.finish(cx)
    }
}

/// Collects the nets of a finer level. Those within one cluster vanish, and equal ones merge.
pub(super) struct NetBuilder<'a> {
    map: &'a [u32],
    bound: u32,
    sizes: Array<u32>,
    /// The net that last listed each cluster.
    stamps: Array<u32>,
    stamp: u32,
    starts: Stack,
    pins: Stack,
    stakes: Array<Stake>,
    /// One more than the index of a net, beside part of the hash of its pins.
    table: Array<[u32; 2]>,
    /// Whether a net has been left out for lack of room.
    pub is_full: bool,
}

impl<'a> NetBuilder<'a> {
    /// `map` gives each finer node, of these `sizes`, one of `count` clusters. There is `room` for so many
    /// nets and pins.
    pub fn new(
        cx: &Context,
        map: &'a [u32],
        finer_sizes: impl Iterator<Item = u32>,
        count: usize,
        [nets, pins]: [usize; 2],
        bound: u32,
    ) -> Result<Self> {
        let mut sizes = Array::<u32>::zeroed(&cx.memory, count)?;
        for (&cluster, size) in map.iter().zip(finer_sizes).filter(|&(&cluster, _)| cluster != NONE)
        {
            sizes[cluster as usize] += size;
        }
        let mut starts = Stack::new(cx, nets + 1)?;
        starts.push(0);
        Ok(Self {
            map,
            bound,
            sizes,
            stamps: Array::zeroed(&cx.memory, count)?,
            stamp: 0,
            starts,
            pins: Stack::new(cx, pins)?,
            stakes: Array::zeroed(&cx.memory, nets)?,
            // Nets of two pins are edges, of which a cluster may have many.
            table: Array::zeroed(
                &cx.memory,
                (4 * count).max(if pins == 2 * nets { nets } else { 0 }) + 16,
            )?,
            is_full: false,
        })
    }

    /// Adds the net of these finer nodes, the owner first.
    #[inline]
    pub fn add(&mut self, mut nodes: impl Iterator<Item = u32>, stake: Stake) {
        let Some(owner) = nodes.next().map(|node| self.map[node as usize]).filter(|&it| it != NONE)
        else {
            return;
        };
        let mut others = nodes
            .map(|node| self.map[node as usize])
            .filter(|&it| it != owner && it != NONE)
            .peekable();
        if others.peek().is_none() {
            return;
        }
        let (start, mut hash, mut size) = (self.pins.len(), mix(!u64::from(owner)), 0);
        self.stamp += 1;
        for cluster in [owner].into_iter().chain(others) {
            if std::mem::replace(&mut self.stamps[cluster as usize], self.stamp) != self.stamp {
                size += self.sizes[cluster as usize];
                self.is_full |= self.pins.room() == 0 || self.starts.room() == 0;
                if self.is_full || size / 2 > self.bound {
                    // No part holds these clusters, so the net is cut for good.
                    self.sizes[owner as usize] -= stake.refund;
                    return self.pins.truncate(start);
                }
                self.pins.push(cluster);
                hash = hash.wrapping_add(mix(u64::from(cluster) + 1));
            }
        }
        // A net whose place another has taken is merely not merged.
        let place = ((hash >> 32) as usize * self.table.len()) >> 32;
        let [index, check] = &mut self.table[place];
        let length = |net: usize| (self.starts[net + 1] - self.starts[net]) as usize;
        let twin = (*index as usize).checked_sub(1).filter(|_| *check == hash as u32);
        if let Some(net) = twin.filter(|&net| {
            length(net) == self.pins.len() - start && self.pins[self.starts[net] as usize] == owner
        }) {
            self.stakes[net].cost += stake.cost;
            self.stakes[net].refund += stake.refund;
            return self.pins.truncate(start);
        }
        self.stakes[self.starts.len() - 1] = stake;
        (*index, *check) = (self.starts.len() as u32, hash as u32);
        self.starts.push(self.pins.len() as u32);
    }

    pub fn finish(self, cx: &Context) -> Result<NetLevel> {
        let (memory, Self { sizes, starts, pins, stakes, stamps, table, .. }) = (&cx.memory, self);
        drop((stamps, table));
        let stakes = { stakes }.first_items(starts.len() - 1)?;
        let pins = Lists { starts: starts.into_array()?, items: pins.into_array()? };
        let mut nets = Lists {
            starts: Array::zeroed(memory, sizes.len() + 1)?,
            items: Array::zeroed(memory, pins.items.len())?,
        };
        pins.items.iter().for_each(|&cluster| nets.starts[cluster as usize] += 1);
        (1..nets.starts.len()).for_each(|index| nets.starts[index] += nets.starts[index - 1]);
        for net in (0..stakes.len() as u32).rev() {
            for &cluster in pins.of(net) {
                nets.starts[cluster as usize] -= 1;
                nets.items[nets.starts[cluster as usize] as usize] = net;
            }
        }
        cx.check_interrupt().map(|()| NetLevel { sizes, stakes, pins, nets })
    }
}
