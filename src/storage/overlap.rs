//! Overlaps reading, computing and writing.

use std::sync::mpsc::channel;

use crate::base::error::Result;
use crate::base::parallel::map_jobs;

/// Passes each job through `read`, `compute` and `write`, with one job in each buffer at a time.
/// Reading and writing get a thread each; `compute` runs in the caller's pool, on `side_by_side`
/// jobs at once. There must be that many buffers.
pub(crate) fn overlap<Buffer: Send, Job: Send>(
    buffers: &mut [Buffer],
    side_by_side: usize,
    jobs: impl Iterator<Item = Job> + Send,
    read: impl Fn(&Job, &mut Buffer) -> Result<()> + Send,
    compute: impl Fn(&Job, &mut Buffer) + Sync,
    write: impl Fn(&Job, &Buffer) -> Result<()> + Send,
) -> Result<()> {
    let (release, free) = channel::<&mut Buffer>();
    let (to_compute, loaded) = channel();
    let (to_write, computed) = channel::<(Job, &mut Buffer)>();
    buffers.iter_mut().for_each(|buffer| _ = release.send(buffer));
    // A step that fails closes its channels, which ends the other two.
    std::thread::scope(|scope| {
        let reader = scope.spawn(move || {
            free.iter().zip(jobs).try_for_each(|(buffer, job)| {
                read(&job, buffer).map(|()| _ = to_compute.send((job, buffer)))
            })
        });
        let writer = scope.spawn(move || {
            computed.iter().try_for_each(|(job, buffer)| {
                write(&job, buffer).map(|()| _ = release.send(buffer))
            })
        });
        loop {
            let mut batch: Vec<(Job, &mut Buffer)> = loaded.iter().take(side_by_side).collect();
            if batch.is_empty() {
                break;
            }
            map_jobs(&mut batch, |(job, buffer)| compute(job, buffer));
            batch.into_iter().for_each(|done| _ = to_write.send(done));
        }
        drop(to_write);
        let outcomes = [reader, writer]
            .map(|step| step.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        outcomes.into_iter().collect()
    })
}
