//! Sizes the chunks, and decides whether the budget holds the whole state.

use crate::graph::Graph;
use crate::solve::decycle::minsum::kernel::Entry;
use crate::storage::Context;

/// Chunks of one colour that are under way at once, so that one is read and one written while
/// another is updated.
pub(crate) const CHUNKS_IN_FLIGHT: usize = 3;

/// In memory, a chunk this small stays in the processor's cache.
const CACHED_CHUNK_CELLS: usize = 1 << 18;

/// Larger ones leave the cores waiting for the first and the last of each colour.
const LARGE_CHUNK_CELLS: usize = 1 << 21;

/// More chunks make the blocks between them too short to read quickly, unless they are large.
const PREFERRED_CHUNKS: usize = 64;
const PREFERRED_LARGE_CHUNKS: usize = 192;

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
}

impl Placement {
    pub fn choose<C>(cx: &Context, graph: &Graph, field_bytes: usize) -> Self {
        let (nodes, edges) = (graph.nodes() as u64, graph.edges());
        let cells = (nodes + 2 * edges) as usize;
        let chunk_cells = (cells / PREFERRED_CHUNKS).clamp(CACHED_CHUNK_CELLS, LARGE_CHUNK_CELLS);
        let chunk_cells = chunk_cells.max(cells / PREFERRED_LARGE_CHUNKS);
        // The colouring or the margins, and room for the tables.
        let available = cx.memory.available().saturating_sub(3 * nodes + TABLE_BYTES);
        let building = BUILD_BYTES_PER_CELL * chunk_cells.max(graph.max_degree()).min(cells) as u64;
        if state_bytes(nodes, edges, size_of::<C>(), field_bytes) + building <= available
            && nodes + edges <= u32::MAX.into()
        {
            return Self { chunk_cells, on_disk: false, resident_bytes: 0 };
        }
        let affordable =
            available as usize / 4 * 3 / CHUNKS_IN_FLIGHT / (size_of::<C>() + size_of::<Entry>());
        Self {
            chunk_cells: chunk_cells.min(affordable).min(1 << 30),
            on_disk: true,
            resident_bytes: u64::MAX,
        }
    }

    /// The state is saved as it is laid out, so a snapshot serves only the same placement.
    pub fn snapshot_name(self, kind: &str) -> String {
        format!("{kind}-{}-{}", self.chunk_cells, if self.on_disk { "disk" } else { "memory" })
    }
}

/// The messages, the fields and the topology.
pub(crate) fn state_bytes(nodes: u64, edges: u64, cell_bytes: usize, field_bytes: usize) -> u64 {
    let topology = (nodes + edges) * size_of::<Entry>() as u64;
    edges * cell_bytes as u64 + nodes * field_bytes as u64 + topology
}
