//! KONECT's dynamic networks, whose lines `from to ±1 time` add and remove edges. The graph is the one
//! that stands after the last event.

use crate::base::error::Result;
use crate::base::units::grouped;
use crate::io::input::output::Output;
use crate::io::input::text::{Line, Lines, decode, whole_number, words};
use crate::storage::sort::KeySorter;

/// The memory for a run of events, and again for merging the runs.
const SORT_BYTES: usize = 4 << 20;

/// The ends, the time, the line and whether it adds, big-endian so that bytes sort as they do.
type Event = [[u8; 8]; 5];

/// Returns the number of events.
pub(super) fn read(lines: &mut Lines, out: &mut Output) -> Result<u64> {
    let is_ordered = out.file.directed || out.file.bipartite;
    let mut sorter = KeySorter::new(out.cx, SORT_BYTES as u64);
    let (mut run, mut events) = (Vec::<Event>::with_capacity(SORT_BYTES / size_of::<Event>()), 0);
    let mut end_run = |run: &mut Vec<Event>| {
        run.sort_unstable();
        sorter.push(|write| run.drain(..).try_for_each(|it| write(it.as_flattened(), [0; 2])))
    };
    while let Some(line) = lines.next()? {
        if line.is_data() {
            let expected = "two node numbers, then +1 or -1, and a time";
            run.push(parse(line, is_ordered).ok_or_else(|| line.expected(expected))?);
            events += 1;
        }
        if run.len() == run.capacity() {
            end_run(&mut run)?;
        }
    }
    end_run(&mut run)?;
    drop(run);
    let (mut last, mut removed) = (None::<[u64; 5]>, 0);
    let mut settle = |[from, to, .., adds]: [u64; 5]| {
        if adds == 1 {
            return out.edge(from, to);
        }
        removed += 1;
        out.node_on(0, &from.to_string()).and_then(|()| out.node_on(1, &to.to_string()))
    };
    sorter.finish(|key, _| {
        let event = bytemuck::pod_read_unaligned::<Event>(key).map(u64::from_be_bytes);
        last.replace(event).filter(|before| before[..2] != event[..2]).map_or(Ok(()), &mut settle)
    })?;
    last.map_or(Ok(()), settle)?;
    if removed > 0 {
        let advice = "--format edgelist keeps every edge that ever was";
        let reading = "the graph is the one after the last event";
        out.warn(
            "events",
            format_args!("{reading}, without {} removed edges; {advice}", grouped(removed as u64)),
        );
    }
    Ok(events)
}

fn parse(line: Line, is_ordered: bool) -> Option<Event> {
    let mut words = words(line.text);
    let mut ends = [whole_number(words.next()?)?, whole_number(words.next()?)?];
    if !is_ordered {
        ends.sort_unstable();
    }
    let mut number =
        |default: f64| words.next().map_or(Some(default), |it| decode(it).parse().ok());
    let (adds, time) = (number(1.0)? > 0.0, number(0.0)?);
    let sortable = if time < 0.0 { !time.to_bits() } else { time.to_bits() | 1 << 63 };
    Some([ends[0], ends[1], sortable, line.number, adds.into()].map(u64::to_be_bytes))
}
