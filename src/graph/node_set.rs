//! A set of nodes, one bit each.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Node;
use crate::base::error::Result;
use crate::base::parallel::{for_each_piece, map_jobs};
use crate::storage::{Array, Context, StageResult, platform};

/// The bits of this many nodes stay in the cache.
const CACHED_NODES: usize = 1 << 22;

/// In a list of nodes, the bits are loaded this many places ahead.
const LOOKAHEAD: usize = 32;

pub(crate) struct NodeSet {
    words: Array<u64>,
    nodes: usize,
}

impl NodeSet {
    /// The empty set in a graph of `nodes` nodes.
    pub fn new(cx: &Context, nodes: usize) -> Result<Self> {
        Ok(Self { words: Array::zeroed(&cx.memory, nodes.div_ceil(64))?, nodes })
    }

    pub fn of(cx: &Context, nodes: usize, members: &[Node]) -> Result<Self> {
        let mut set = Self::new(cx, nodes)?;
        // Atomic updates pay only where they share out many cache misses.
        if members.len() > CACHED_NODES / 4 {
            let shared = set.shared();
            map_jobs(members.chunks(1 << 16), |nodes| {
                nodes.iter().for_each(|&it| shared.insert(it))
            });
        } else {
            members.iter().for_each(|&node| set.insert(node));
        }
        Ok(set)
    }

    pub fn from_fn(
        cx: &Context,
        nodes: usize,
        is_member: impl Fn(Node) -> bool + Sync,
    ) -> Result<Self> {
        let mut set = Self::new(cx, nodes)?;
        for_each_piece(&mut set.words, 1 << 10, &|first, words| {
            for (word, index) in words.iter_mut().zip(first..) {
                let members =
                    (index * 64..nodes.min(index * 64 + 64)).map(|node| is_member(node as Node));
                *word = members
                    .enumerate()
                    .fold(0, |word, (bit, member)| word | u64::from(member) << bit);
            }
        });
        Ok(set)
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { words: self.words.try_clone()?, nodes: self.nodes })
    }

    /// A copy on the ledger of `cx`.
    pub fn copy_to(&self, cx: &Context) -> Result<Self> {
        let mut copy = Self::new(cx, self.nodes)?;
        copy.copy_from(self);
        Ok(copy)
    }

    /// The nodes that are not in this set.
    pub fn complement(&self) -> Result<Self> {
        let mut others = self.try_clone()?;
        others.words.iter_mut().for_each(|word| *word = !*word);
        if let Some(last) = others.words.last_mut() {
            *last &= u64::MAX >> (self.nodes.next_multiple_of(64) - self.nodes);
        }
        Ok(others)
    }

    /// The members that pass `test`.
    pub fn filter(&self, test: impl Fn(Node) -> bool + Sync) -> Result<Self> {
        let mut passed = self.try_clone()?;
        for_each_piece(&mut passed.words, 1 << 11, &|first, words| {
            for (word, index) in words.iter_mut().zip(first..) {
                for bit in set_bits(*word) {
                    *word &= !(u64::from(!test(index as Node * 64 + bit)) << bit);
                }
            }
        });
        Ok(passed)
    }

    /// The highest `value` of a member, which all cores look for.
    pub fn highest(&self, value: impl Fn(Node) -> f32 + Sync) -> Option<f32> {
        const SPAN: usize = 1 << 16;
        let of_span = |start| {
            self.within(start as Node..self.nodes.min(start + SPAN) as Node)
                .map(&value)
                .reduce(f32::max)
        };
        map_jobs((0..self.nodes).step_by(SPAN), of_span).into_iter().flatten().reduce(f32::max)
    }

    #[inline(always)]
    pub fn contains(&self, node: Node) -> bool {
        self.words[node as usize / 64] >> (node % 64) & 1 == 1
    }

    #[inline(always)]
    pub fn insert(&mut self, node: Node) {
        self.words[node as usize / 64] |= 1 << (node % 64);
    }

    #[inline(always)]
    pub fn remove(&mut self, node: Node) {
        self.words[node as usize / 64] &= !(1 << (node % 64));
    }

    #[inline(always)]
    pub fn assign(&mut self, node: Node, is_member: bool) {
        if is_member { self.insert(node) } else { self.remove(node) }
    }

    /// Starts loading the bits of the first of `nodes`, if the set is too large for the cache.
    #[inline(always)]
    pub fn prefetch(&self, nodes: &[Node]) {
        if self.nodes > CACHED_NODES {
            let words = nodes.iter().take(LOOKAHEAD).map(|&node| node as usize / 64);
            words.for_each(|word| platform::prefetch(&self.words, word));
        }
    }

    /// Fills `others` with those of `nodes` that are not members. The caller should
    /// [`prefetch`](Self::prefetch) the list, and this loads the rest of it as it goes.
    #[inline]
    pub fn keep_others(&self, mut nodes: &[Node], others: &mut Vec<Node>) {
        others.clear();
        while !nodes.is_empty() {
            let piece;
            (piece, nodes) = nodes.split_at(nodes.len().min(LOOKAHEAD));
            self.prefetch(nodes);
            // With no branch or store between them, the cache misses overlap.
            let bits = piece.iter().rev().map(|&node| u64::from(!self.contains(node)));
            let kept = bits.fold(0, |kept, bit| kept << 1 | bit);
            set_bits(kept).for_each(|place| others.push(piece[place as usize]));
        }
    }

    /// The number of nodes in the graph.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The number of members. It is counted, not stored.
    pub fn count(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn count_within(&self, range: &Range<Node>) -> usize {
        let (start, end) = (range.start as usize, range.end as usize);
        let before = |node: usize| {
            let word = self.words.get(node / 64).unwrap_or(&0);
            (word & ((1 << (node % 64)) - 1)).count_ones() as usize
        };
        let whole = self.words[start / 64..end / 64].iter().map(|word| word.count_ones() as usize);
        whole.sum::<usize>() + before(end) - before(start)
    }

    pub fn iter(&self) -> impl Iterator<Item = Node> + '_ {
        self.within(0..self.nodes as Node)
    }

    /// The members in `range`, ascending.
    #[inline]
    pub fn within(&self, range: Range<Node>) -> impl Iterator<Item = Node> + '_ {
        let (mut base, end) = (range.start / 64 * 64, range.end);
        let mut word = if range.is_empty() {
            0
        } else {
            self.words[base as usize / 64] & u64::MAX << (range.start % 64)
        };
        std::iter::from_fn(move || {
            while word == 0 {
                if base + 64 >= end {
                    return None;
                }
                base += 64;
                word = self.words[base as usize / 64];
            }
            let node = base + word.trailing_zeros();
            word &= word - 1;
            (node < end).then_some(node)
        })
    }

    /// The same as a list.
    #[inline]
    pub fn list(&self, range: Range<Node>) -> Vec<Node> {
        let mut members = Vec::with_capacity(self.count_within(&range));
        members.extend(self.within(range));
        members
    }

    /// The members, ascending, on the ledger.
    pub fn to_array(&self, cx: &Context) -> Result<Array<Node>> {
        Array::collect(&cx.memory, self.count(), self.iter())
    }

    /// A view that many threads can add to.
    pub fn shared(&mut self) -> SharedSet<'_> {
        SharedSet(self.words.atomic())
    }

    /// The members of either set.
    pub fn union(&self, others: &Self) -> Result<Self> {
        let mut either = self.try_clone()?;
        either.add_all(others);
        Ok(either)
    }

    /// Becomes equal to `model`, without taking any memory.
    pub fn copy_from(&mut self, model: &Self) {
        self.words.copy_from_slice(&model.words);
    }

    pub fn add_all(&mut self, others: &Self) {
        self.words.iter_mut().zip(others.words.iter()).for_each(|(word, other)| *word |= other);
    }

    pub fn words(&self) -> &Array<u64> {
        &self.words
    }

    /// For bulk work. Bits past the last node must stay clear.
    pub fn words_mut(&mut self) -> &mut Array<u64> {
        &mut self.words
    }
}

impl PartialEq for NodeSet {
    fn eq(&self, other: &Self) -> bool {
        self.words[..] == other.words[..]
    }
}

#[derive(Clone, Copy)]
pub(crate) struct SharedSet<'a>(&'a [AtomicU64]);

impl SharedSet<'_> {
    #[inline(always)]
    pub fn insert(self, node: Node) {
        self.0[node as usize / 64].fetch_or(1 << (node % 64), Relaxed);
    }

    #[inline(always)]
    pub fn prefetch(self, node: Node) {
        platform::prefetch(self.0, node as usize / 64);
    }
}

impl StageResult for NodeSet {
    fn blank(cx: &Context, nodes: usize, _bytes: u64) -> Result<Self> {
        Self::new(cx, nodes)
    }

    fn content(&self) -> &[u8] {
        self.words.bytes()
    }

    fn content_mut(&mut self) -> &mut [u8] {
        self.words.bytes_mut()
    }
}

/// The places of the ones in `word`, ascending.
#[inline(always)]
pub(crate) fn set_bits(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(bit)
    })
}
