//! Work on all cores whose results are taken in order.

use parking_lot::{Condvar, Mutex};

use crate::base::error::Result;
use crate::base::parallel::map_jobs;

/// Runs `work` on each task in one of the `workers`, then `consume` on that worker, in the order
/// of the tasks. A worker keeps its buffers from task to task, so they bound the memory.
///
/// Workers wait for their turn, so with more than one, neither closure may itself use rayon.
pub(crate) fn in_order<Worker: Send, Task, Done>(
    workers: &mut [Worker],
    tasks: impl Iterator<Item = Task> + Send,
    work: impl Fn(&mut Worker, Task) -> Result<Done> + Sync,
    consume: impl FnMut(&mut Worker, Done) -> Result<()> + Send,
) -> Result<()> {
    let tasks = Mutex::new(tasks.fuse().enumerate());
    let consume = Mutex::new(consume);
    let turns = Turns { next: Mutex::new(Some(0)), changed: Condvar::new() };
    let outcomes = map_jobs(workers, |worker| {
        let failure = CancelOnDrop(&turns);
        loop {
            let Some((turn, task)) = tasks.lock().next() else { break };
            let done = work(worker, task)?;
            if !turns.wait_for(turn) {
                break;
            }
            consume.lock()(worker, done)?;
            turns.change(|turn| Some(turn + 1));
        }
        std::mem::forget(failure);
        Ok(())
    });
    outcomes.into_iter().collect()
}

struct Turns {
    /// `None` once a worker has failed.
    next: Mutex<Option<usize>>,
    changed: Condvar,
}

impl Turns {
    fn wait_for(&self, turn: usize) -> bool {
        let mut next = self.next.lock();
        self.changed.wait_while(&mut next, |next| next.is_some_and(|next| next != turn));
        next.is_some()
    }

    fn change(&self, step: impl FnOnce(usize) -> Option<usize>) {
        let mut next = self.next.lock();
        *next = next.and_then(step);
        self.changed.notify_all();
    }
}

struct CancelOnDrop<'turns>(&'turns Turns);

impl Drop for CancelOnDrop<'_> {
    fn drop(&mut self) {
        self.0.change(|_| None);
    }
}
