//! Puts cut edges back while the components stay small.

use crate::base::error::Result;
use crate::graph::{PricedEdge, SizedComponents};
use crate::storage::{Context, Tape, TapeWriter};

/// Bounds that double from `least` up to `most`, so that small components join before large ones.
pub(crate) fn doublings(least: u64, most: u64) -> impl Iterator<Item = u64> {
    let next = move |&bound: &u64| (bound < most).then(|| bound.saturating_mul(2).min(most));
    std::iter::successors(Some(least.max(1).min(most)), next)
}

/// One pass for each of the `bounds` puts back the edges of `cut` that make no component larger than that.
/// `returned` hears of each, with the size of its component. Returns the edges that are still cut.
pub(crate) fn put_back(
    cx: &Context,
    components: &mut SizedComponents,
    mut cut: Tape<PricedEdge>,
    bounds: impl Iterator<Item = u64>,
    returned: &mut dyn FnMut(PricedEdge, u64),
) -> Result<Tape<PricedEdge>> {
    let (total, mut work) = (cut.len(), 0);
    for bound in bounds {
        cx.advance("put edges back", total - cut.len(), total)?;
        let mut rest = TapeWriter::new(cx)?;
        for priced in cut.iter() {
            cx.watch(&mut work, 1)?;
            let priced = priced?;
            let [a, b] = priced.edge.map(|end| components.find(end));
            if a == b || components.size(a) + components.size(b) <= bound {
                let root = components.join(a, b);
                returned(priced, components.size(root));
            } else {
                rest.push(priced)?;
            }
        }
        cut = rest.finish()?;
    }
    Ok(cut)
}
