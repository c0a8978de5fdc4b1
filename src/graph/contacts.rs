//! The components that a removed node touches, found without changing anything, so that all cores
//! can ask at once.

use std::ops::Range;

use super::{BATCH_ROWS, Components, Graph, Node, NodeSet, Rows};
use crate::base::error::Result;
use crate::storage::Context;
use crate::storage::spill::{push_record, records};

/// Short rows are prefetched many at a time, and longer ones in pieces of their own.
const SHORT_ROW: usize = 16;
const PIECE: usize = 256;

/// A longer row is not shortened, since its copy would be off the ledger.
const LONGEST_COPY: usize = 1 << 16;

/// A graph without some of its nodes.
#[derive(Clone, Copy)]
pub(crate) struct Remains<'a> {
    pub components: &'a Components,
    pub removed: &'a NodeSet,
    /// It only saves time.
    pub giant: Option<&'a Giant>,
}

/// Some nodes of one component. Their bits spare looking each of them up.
pub(crate) struct Giant {
    member: Node,
    members: NodeSet,
    /// The members and the removed nodes.
    skipped: NodeSet,
}

impl Giant {
    /// The component of `member`. Nodes that were in an `earlier` one need not be looked up again.
    pub fn of(cx: &Context, remains: Remains, member: Node, earlier: Option<Self>) -> Result<Self> {
        let Remains { components, removed, .. } = remains;
        let root = components.root(member);
        let mut members = match earlier.filter(|giant| components.root(giant.member) == root) {
            Some(giant) => giant.members,
            None => NodeSet::new(cx, removed.nodes())?,
        };
        let mut skipped = removed.try_clone()?;
        skipped.add_all(&members);
        members.add_all(&components.members(root, &skipped.complement()?)?);
        skipped.add_all(&members);
        Ok(Self { member, members, skipped })
    }

    /// Takes note that `node` is no longer removed.
    #[inline]
    pub fn restore(&mut self, node: Node) {
        self.skipped.remove(node);
    }
}

impl Remains<'_> {
    #[inline(always)]
    fn skipped(&self) -> &NodeSet {
        self.giant.map_or(self.removed, |giant| &giant.skipped)
    }

    /// The pieces of a row, each of which starts loading the bits of the next.
    #[inline(always)]
    fn pieces<'a>(&'a self, row: &'a [Node]) -> impl Iterator<Item = &'a [Node]> {
        let mut later = row.chunks(PIECE).skip(1);
        row.chunks(PIECE).inspect(move |_| self.skipped().prefetch(later.next().unwrap_or(&[])))
    }

    /// The giant's root, if `row` leads to one of its members.
    #[inline(always)]
    fn giant_root(&self, row: &[Node]) -> Option<Node> {
        let giant = self.giant.filter(|it| row.iter().any(|&other| it.members.contains(other)))?;
        Some(self.components.root(giant.member))
    }
}

/// One thread's buffers.
pub(crate) struct Contacts {
    kept: Vec<Node>,
    roots: Vec<Node>,
}

/// They start at the size of a batch, as buffers that grow make the cores queue at the allocator.
impl Default for Contacts {
    fn default() -> Self {
        let [kept, roots] = [(); 2].map(|()| Vec::with_capacity(BATCH_ROWS * SHORT_ROW));
        Self { kept, roots }
    }
}

impl Contacts {
    /// Starts loading what the other methods will read for `rows`. Of a long row, only the start.
    #[inline]
    pub fn prefetch<'a>(&mut self, remains: Remains, rows: impl Iterator<Item = &'a [Node]>) {
        let near = &mut self.roots;
        near.clear();
        for row in rows {
            if row.len() <= SHORT_ROW {
                near.extend_from_slice(row);
            }
            remains.skipped().prefetch(row);
            remains.giant.inspect(|giant| giant.members.prefetch(&row[..row.len().min(3)]));
        }
        remains.skipped().keep_others(near, &mut self.kept);
        remains.components.prefetch_with_parents(self.kept.iter().copied());
    }

    /// The total size of the components that `row` leads to, or some total above `bound`.
    #[inline]
    pub fn size(&mut self, remains: Remains, row: &[Node], bound: u32) -> u32 {
        let components = remains.components;
        // Lone nodes cannot repeat, so only the others are listed.
        let (mut lone, mut last, mut next_sum) = (0, Node::MAX, 8);
        self.roots.clear();
        self.roots.extend(remains.giant_root(row));
        for piece in remains.pieces(row) {
            if self.roots.len() >= next_sum && bound < u32::MAX {
                let size = lone + self.listed_size(components);
                if size > bound {
                    return size;
                }
                next_sum = 2 * self.roots.len();
            }
            self.keep(remains, piece, row.len());
            for root in self.kept.iter().map(|&other| components.root(other)) {
                if components.size(root) == 1 {
                    lone += 1;
                } else if std::mem::replace(&mut last, root) != root {
                    self.roots.push(root);
                }
            }
        }
        lone + self.listed_size(components)
    }

    /// Whether two kept neighbours in `row` are in one component.
    #[inline]
    pub fn closes_cycle(&mut self, remains: Remains, row: &[Node]) -> bool {
        self.keep(Remains { giant: None, ..remains }, row, row.len());
        let neighbours = self.kept.len();
        self.roots.clear();
        self.list_kept(remains.components);
        self.drop_repeats();
        self.roots.len() < neighbours
    }

    /// The roots of the components that `row` leads to, ascending.
    #[inline]
    pub fn roots(&mut self, remains: Remains, row: &[Node]) -> &[Node] {
        self.roots.clear();
        self.roots.extend(remains.giant_root(row));
        for piece in remains.pieces(row) {
            self.keep(remains, piece, row.len());
            self.list_kept(remains.components);
        }
        self.drop_repeats();
        &self.roots
    }

    /// Neighbours with close ids often share a component, which then needs no sorting.
    #[inline(always)]
    fn list_kept(&mut self, components: &Components) {
        for root in self.kept.iter().map(|&other| components.root(other)) {
            if self.roots.last() != Some(&root) {
                self.roots.push(root);
            }
        }
    }

    #[inline(always)]
    fn drop_repeats(&mut self) {
        self.roots.sort_unstable();
        self.roots.dedup();
    }

    #[inline(always)]
    fn keep(&mut self, remains: Remains, piece: &[Node], degree: usize) {
        remains.skipped().keep_others(piece, &mut self.kept);
        if degree > SHORT_ROW {
            remains.components.prefetch_with_parents(self.kept.iter().copied());
        }
    }

    #[inline]
    fn listed_size(&mut self, components: &Components) -> u32 {
        self.drop_repeats();
        self.roots.iter().map(|&root| components.size(root)).sum()
    }

    /// A record for each of the `candidates` in `block`, with all of its row that can matter while
    /// this window's candidates return: the roots that it touches, and the candidates before it.
    fn shorten(
        &mut self,
        remains: Remains,
        rows: &Rows,
        candidates: &NodeSet,
        block: Range<Node>,
    ) -> Vec<u32> {
        let first = rows.nodes().start;
        let usual_words = |node| 3 + rows.degree(node).min(SHORT_ROW);
        let mut words = Vec::with_capacity(candidates.within(block.clone()).map(usual_words).sum());
        rows.for_each_batch(candidates, block, |batch| {
            self.prefetch(remains, batch.iter().map(|&(_, row)| row));
            for &(node, row) in batch {
                push_record(&mut words, node, |words| {
                    words.push(row.len() as u32);
                    if row.len() <= LONGEST_COPY {
                        words.extend_from_slice(self.roots(remains, row));
                        let earlier = row[row.partition_point(|&other| other < first)..].iter();
                        let earlier = earlier.take_while(|&&other| other < node);
                        words.extend(earlier.filter(|&&other| candidates.contains(other)));
                    }
                });
            }
        });
        words
    }
}

/// Those of the removed `candidates` that pass `test`, which all cores put to them with their rows.
pub(crate) fn screen_returns(
    cx: &Context,
    graph: &Graph,
    candidates: &NodeSet,
    remains: Remains,
    test: impl Fn(&mut Contacts, Node, &[Node]) -> bool + Sync,
) -> Result<NodeSet> {
    let mut passed = NodeSet::new(cx, graph.nodes())?;
    let shared = passed.shared();
    graph.par_scan(cx, Some(candidates), |contacts: &mut Contacts, rows, block| {
        rows.for_each_batch(candidates, block, |batch| {
            batch.iter().for_each(|&(node, _)| remains.components.prefetch(node));
            contacts.prefetch(remains, batch.iter().map(|&(_, row)| row));
            for &(node, row) in batch {
                if test(contacts, node, row) {
                    shared.insert(node);
                }
            }
        });
    })?;
    Ok(passed)
}

/// Offers each of the removed `candidates` in turn to `visit`, which may put it back into `state`.
/// It gets the node's degree, and a row that leads to the same components as the real one. All cores
/// do the lookups for those rows, so that little is left for the one that visits.
pub(crate) fn offer_returns<State: Sync>(
    cx: &Context,
    graph: &Graph,
    candidates: &NodeSet,
    state: &mut State,
    remains: impl Fn(&State) -> Remains + Sync,
    mut visit: impl FnMut(&mut State, Node, usize, &[Node]),
) -> Result<()> {
    graph.scan_with_copies(cx, Some(candidates), |rows, _| {
        let shorten = |contacts: &mut Contacts, block| {
            contacts.shorten(remains(state), rows, candidates, block)
        };
        for words in rows.map_blocks(shorten) {
            let Remains { components, removed, .. } = remains(state);
            for (_, record) in records(&words) {
                components.prefetch(record[0]);
                removed.prefetch(&record[3..]);
                record[3..].iter().take(SHORT_ROW).for_each(|&root| components.prefetch(root));
            }
            for (_, record) in records(&words) {
                let (node, degree) = (record[0], record[2] as usize);
                let row = if degree <= LONGEST_COPY { &record[3..] } else { rows.neighbours(node) };
                visit(state, node, degree, row);
            }
        }
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, Sample};

    type State = (Components, NodeSet, Option<Giant>);

    fn remains((components, removed, giant): &State) -> Remains<'_> {
        Remains { components, removed, giant: giant.as_ref() }
    }

    #[test]
    fn short_rows_and_real_ones_give_the_size_of_a_plain_search_while_nodes_return() {
        for seed in 0..150 {
            let cx = testing::context_with_windows([64, 400, 1 << 20][seed as usize % 3]);
            let sample = Sample::random(seed, 120);
            let (graph, removed) = (sample.graph(&cx), sample.random_set(&cx, seed, 0.5));
            let candidates = removed.filter(|node| node % 4 > 0).unwrap();
            let mut state = (Components::without(&cx, &graph, &removed).unwrap(), removed, None);
            let member = state.1.complement().unwrap().iter().next().filter(|_| seed % 2 == 0);
            state.2 = member.map(|member| Giant::of(&cx, remains(&state), member, None).unwrap());
            let (mut contacts, mut offered) = (Contacts::default(), Vec::new());
            offer_returns(
                &cx,
                &graph,
                &candidates,
                &mut state,
                remains,
                |state, node, degree, row| {
                    let real = &sample.adjacency[node as usize];
                    let expected = sample.size_on_return(node, &Vec::from_iter(state.1.iter()));
                    for row in [row, real] {
                        assert_eq!(
                            1 + contacts.size(remains(state), row, u32::MAX) as usize,
                            expected
                        );
                    }
                    assert_eq!(degree, real.len());
                    offered.push(node);
                    if node % 3 > 0 {
                        let kept = row.iter().filter(|&&other| !state.1.contains(other));
                        kept.for_each(|&other| _ = state.0.join(node, other));
                        state.1.remove(node);
                        state.2.iter_mut().for_each(|giant| giant.restore(node));
                    }
                },
            )
            .unwrap();
            assert!(candidates.iter().eq(offered));
        }
    }

    #[test]
    fn a_long_row_is_summed_exactly_or_until_it_passes_the_bound() {
        const LEAVES: Node = LONGEST_COPY as Node + 2;
        let pairs = (1..LEAVES).step_by(2).map(|leaf| (leaf, leaf + 1));
        let sample = Sample::from_edges(
            LEAVES as usize + 1,
            (1..=LEAVES).map(|leaf| (0, leaf)).chain(pairs),
        );
        let cx = testing::context();
        let (graph, hub) = (sample.graph(&cx), || NodeSet::of(&cx, sample.nodes(), &[0]).unwrap());
        let mut state = (Components::without(&cx, &graph, &hub()).unwrap(), hub(), None);
        let mut sizes = Vec::new();
        offer_returns(&cx, &graph, &hub(), &mut state, remains, |state, _, _, row| {
            sizes.extend(
                [LEAVES, 500].map(|bound| Contacts::default().size(remains(state), row, bound)),
            );
        })
        .unwrap();
        assert!(sizes[0] == LEAVES && (501..LEAVES).contains(&sizes[1]), "{sizes:?}");
    }
}
