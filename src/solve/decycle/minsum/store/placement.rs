//! Sizes the chunks, and decides whether the budget holds the whole state.

use crate::graph::Graph;
use crate::solve::decycle::minsum::kernel::Entry;
use crate::solve::decycle::minsum::kernel::prices::Field;
use crate::storage::Context;

/// Beside the chunks that are being updated, as many are read or written, and one more so that the
/// disk can do both at once.
pub(crate) const fn chunks_in_flight(side_by_side: usize) -> usize {
    2 * side_by_side + 1
}

/// In memory, a chunk this small stays in the processor's cache.
const CACHED_CHUNK_CELLS: usize = 1 << 18;

/// Larger ones leave the cores waiting for the first and the last of each colour.
const LARGE_CHUNK_CELLS: usize = 1 << 21;

/// More chunks make the blocks between them too short to read quickly, unless they are large.
const PREFERRED_CHUNKS: usize = 64;
const PREFERRED_LARGE_CHUNKS: usize = 192;

/// Cells that stay in memory need no long blocks. Only the tables, which grow with the square of the
/// chunks, limit their number.
const MOST_CACHED_CHUNKS: usize = 640;

/// What building a layout holds for each cell of a chunk.
const BUILD_BYTES_PER_CELL: u64 = 26;

/// Left free for the tables of runs and tiles.
pub(crate) const TABLE_BYTES: u64 = 2 << 20;

/// How the state is cut and where it goes. It follows the budget, and never changes a result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Placement {
    pub chunk_cells: usize,
    /// Whether the state is laid out so that any part of it can be on disk.
    pub on_disk: bool,
    /// Of such a state, this much stays in memory if the budget allows.
    pub resident_bytes: u64,
    /// Of such a state, this many chunks are updated at once.
    pub side_by_side: usize,
}

impl Placement {
    pub fn choose<C>(cx: &Context, graph: &Graph) -> Self {
        let (nodes, edges) = (graph.nodes() as u64, graph.edges());
        let cells = (nodes + 2 * edges) as usize;
        let chunk_cells = (cells / PREFERRED_CHUNKS).clamp(CACHED_CHUNK_CELLS, LARGE_CHUNK_CELLS);
        let chunk_cells = chunk_cells.max(cells / PREFERRED_LARGE_CHUNKS);
        // The colouring or the margins, and room for the tables.
        let available = cx.memory.available().saturating_sub(3 * nodes + TABLE_BYTES);
        let building = BUILD_BYTES_PER_CELL * chunk_cells.max(graph.max_degree()).min(cells) as u64;
        if state_bytes(nodes, edges, size_of::<C>()) + building <= available
            && nodes + edges <= u32::MAX.into()
        {
            return Self { chunk_cells, on_disk: false, resident_bytes: 0, side_by_side: 1 };
        }
        let cell_bytes = size_of::<C>() + size_of::<Entry>();
        let affordable = available as usize / 4 * 3 / chunks_in_flight(1) / cell_bytes;
        let chunk_cells = chunk_cells.min(affordable).min(1 << 30);
        // Each window displaces resident cells, so they get only a share.
        let room = (available as usize / 4 / cell_bytes).min(1 << 30);
        let side_by_side = fitting_side_by_side(graph, room, chunk_cells, 1);
        Self { chunk_cells, on_disk: true, resident_bytes: u64::MAX, side_by_side }
    }

    /// The same in chunks that fit the processor's cache, if no cell has to go on disk.
    pub fn cached<C>(self, cx: &Context, graph: &Graph) -> Self {
        let (nodes, edges) = (graph.nodes() as u64, graph.edges());
        let chunk_cells =
            ((nodes + 2 * edges) as usize / MOST_CACHED_CHUNKS).max(CACHED_CHUNK_CELLS);
        let resident = edges * size_of::<C>() as u64 + nodes * (size_of::<Field>() as u64 + 3);
        let left = cx.memory.available().saturating_sub(resident + 4 * TABLE_BYTES);
        // Then only topologies are in flight.
        let room = left as usize / size_of::<Entry>();
        let fits =
            room >= chunks_in_flight(1) * self.chunk_cells && nodes + edges <= u32::MAX.into();
        if chunk_cells >= self.chunk_cells || (self.on_disk && !fits) {
            return self;
        }
        // As much work at once as in large chunks, so that the cores wait for each other no more often.
        let side_by_side =
            fitting_side_by_side(graph, room, chunk_cells, self.chunk_cells / chunk_cells);
        Self { chunk_cells, side_by_side, ..self }
    }

    /// The state is saved as it is laid out, so a snapshot serves only the same placement.
    pub fn snapshot_name(self, kind: &str) -> String {
        format!("{kind}-{}-{}", self.chunk_cells, if self.on_disk { "disk" } else { "memory" })
    }
}

/// Threads that share a chunk fight over cache lines, so each gets `a_thread` of its own, as far as
/// there is `room` for the cells in flight.
fn fitting_side_by_side(graph: &Graph, room: usize, chunk_cells: usize, a_thread: usize) -> usize {
    let windows = room / chunk_cells.max(graph.max_degree() + 1);
    (windows.saturating_sub(1) / 2).clamp(1, a_thread * rayon::current_num_threads())
}

/// The messages, the fields and the topology.
pub(crate) fn state_bytes(nodes: u64, edges: u64, cell_bytes: usize) -> u64 {
    let topology = (nodes + edges) * size_of::<Entry>() as u64;
    edges * cell_bytes as u64 + nodes * size_of::<Field>() as u64 + topology
}
