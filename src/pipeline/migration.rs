//! Brings the snapshots of earlier releases up to date, when their work directory is opened.
//!
//! Finished stages and Min-Sum's sweeps have kept their names and contents. The best answer and the
//! finished steps of refinement are renamed here, and what a step under way has left is dropped.

use super::best::{Counters, SNAPSHOT};
use crate::base::error::Result;
use crate::graph::NodeSet;
use crate::problem::Problem;
use crate::storage::{Array, Checkpoints, WorkDir};

/// The checkpoints to go on with. Those that may only be read are left as they are, and their best
/// answer is migrated into a `stand_in` folder.
pub(super) fn migrate(
    problem: &Problem,
    checkpoints: &Checkpoints,
    stand_in: impl FnOnce() -> Result<WorkDir>,
) -> Result<Checkpoints> {
    let names = checkpoints.names();
    let changes: Vec<_> =
        names.iter().filter_map(|name| Some((name, change(name, &names)?))).collect();
    if changes.is_empty() {
        return Ok(checkpoints.clone());
    }
    let (cx, target) = (&problem.cx.quiet(), checkpoints.writable(stand_in)?);
    let mut cheapest: Vec<(String, f64)> = Vec::new();
    for (name, change) in &changes {
        let (corner, own) = checkpoints.locate(name);
        let Some(content) = corner.result::<Array<u8>>(cx, own, 0)? else { continue };
        let save = |name: &str, head: &[u8]| {
            let (corner, own) = target.locate(name);
            corner.save(own, &[head, &content])
        };
        match change {
            Change::Drop => {}
            Change::Rename(new) => save(new, &[])?,
            Change::Offer(places) => {
                let Some(set) = corner.result::<NodeSet>(cx, own, problem.graph.nodes())? else {
                    continue;
                };
                let cost = problem.costs.total(&set);
                for place in places {
                    if cheapest.iter().all(|(other, least)| other != place || cost < *least) {
                        save(place, bytemuck::bytes_of(&Counters::default()))?;
                        cheapest.push((place.clone(), cost));
                    }
                }
            }
        }
    }
    for (name, _) in changes.iter().filter(|(name, _)| !is_first_set(name)) {
        let (corner, own) = target.locate(name);
        if corner.has(own) {
            corner.delete(own)?;
        }
    }
    Ok(target)
}

enum Change {
    Drop,
    Rename(String),
    /// A valid set, of which these snapshots get the cheapest, after 16 bytes of zeros.
    Offer(Vec<String>),
}

fn is_first_set(name: &str) -> bool {
    ["set.corehd", "set.minsum"].contains(&name)
}

/// What becomes of the snapshot `name`, among these `names`.
fn change(name: &str, names: &[String]) -> Option<Change> {
    let parts: Vec<&str> = name.split('.').collect();
    let has = |start: &str| names.iter().any(|name| name.starts_with(start));
    let (last, corner) =
        (parts[parts.len() - 1], &name[..name.rfind('.').map_or(0, |dot| dot + 1)]);
    // Min-Sum and the regions have rounds of their own.
    let place =
        parts.iter().position(|part| number(part, &["round", "pass", "undercut"]).is_some());
    let place = place
        .filter(|&at| !parts[..at].iter().any(|it| *it == "min-sum" || it.starts_with("step-")));
    let Some(place) = place else {
        return match last {
            "best" => Some(Change::Offer(vec![format!("{corner}{SNAPSHOT}")])),
            "leader" | "ranking" => Some(Change::Rename(format!("{corner}{SNAPSHOT}"))),
            _ if last.starts_with("messages-") || last.starts_with("rounds-") => Some(Change::Drop),
            // The first release kept no best set.
            _ if is_first_set(name) && !has("set.best") && !has("set.answer") => {
                Some(Change::Offer(vec![format!("set.{SNAPSHOT}")]))
            }
            _ => None,
        };
    };
    let index = number(parts[place], &["round", "pass", "undercut"])?;
    let step = format!("{}.step-{index}", parts[..place].join("."));
    Some(match parts[place + 1..] {
        [] => Change::Rename(step),
        // Nor did it keep the set of a round, but only those of its chains.
        ["chain-0" | "chain-1"] if parts[0] == "set" && !has("set.best") => {
            let is_finished = has(&format!("set.round-{}.", index + 1));
            Change::Offer(
                [format!("set.{SNAPSHOT}")]
                    .into_iter()
                    .chain(is_finished.then_some(step))
                    .collect(),
            )
        }
        _ => Change::Drop,
    })
}

fn number(part: &str, kinds: &[&str]) -> Option<u32> {
    part.split_once('-').filter(|(kind, _)| kinds.contains(kind))?.1.parse().ok()
}
