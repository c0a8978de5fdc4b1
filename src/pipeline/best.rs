//! The best answer so far, for any goal: shown as progress, kept on disk while a stage needs the memory,
//! and saved for a user who cannot wait.

use std::time::Instant;

use parking_lot::Mutex;

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::problem::{Problem, Score};
use crate::storage::{Checkpoints, Context, DataFile, StageResult};

/// It holds [`Counters`] and then the answer.
pub(super) const SNAPSHOT: &str = "answer";

/// How far the search had come, for one that goes on from its best answer.
pub(super) type Counters = [u64; 2];

/// Between two saves that could wait, the job runs this many times as long as a save takes.
const WORK_PER_SAVE: u32 = 30;

const NO_SCORE: Score = [f64::INFINITY; 2];

type Judge<'a, T> = Box<dyn Fn(&T) -> Result<Score> + Sync + 'a>;
type Show<'a, T> = Box<dyn Fn(&dyn Progress, &T, Score) + Sync + 'a>;

pub(super) struct Best<'a, T> {
    problem: Problem<'a>,
    checkpoints: &'a Checkpoints,
    judge: Judge<'a, T>,
    show: Show<'a, T>,
    file: DataFile,
    state: Mutex<Record>,
}

/// A run that resumes replays its steps, so an answer in the snapshot stays apart from its own.
struct Record {
    score: Score,
    bytes: u64,
    saved: (Score, Counters),
    pace: SavePace,
}

/// Keeps saves that could wait from taking much of the time.
pub(super) struct SavePace {
    next: Instant,
}

impl SavePace {
    pub fn new() -> Self {
        Self { next: Instant::now() }
    }

    /// A save that is not urgent waits if another has just been made. Says whether it was made.
    pub fn when_due(
        &mut self,
        cx: &Context,
        checkpoints: &Checkpoints,
        is_urgent: bool,
        save: impl FnOnce() -> Result<()>,
    ) -> Result<bool> {
        let start = Instant::now();
        let is_due =
            (is_urgent || start >= self.next || checkpoints.is_due(cx)) && checkpoints.is_saving();
        if is_due {
            save()?;
            self.next = Instant::now() + start.elapsed() * WORK_PER_SAVE;
        }
        Ok(is_due)
    }
}

impl<'a, T: StageResult> Best<'a, T> {
    pub fn new(
        problem: Problem<'a>,
        checkpoints: &'a Checkpoints,
        judge: impl Fn(&T) -> Result<Score> + Sync + 'a,
        show: impl Fn(&dyn Progress, &T, Score) + Sync + 'a,
    ) -> Result<Self> {
        let state =
            Record { score: NO_SCORE, bytes: 0, saved: (NO_SCORE, [0; 2]), pace: SavePace::new() };
        let (judge, show, file) = (Box::new(judge), Box::new(show), problem.cx.scratch.file()?);
        let best = Self { problem, checkpoints, judge, show, file, state: Mutex::new(state) };
        if let Some((answer, counters)) = best.load(problem.cx)? {
            best.state.lock().saved = ((best.judge)(&answer)?, counters);
        }
        Ok(best)
    }

    /// The score of this run's best answer, which is infinite until there is one.
    pub fn score(&self) -> Score {
        self.state.lock().score
    }

    /// Keeps `answer` unless it is worse.
    pub fn offer(&self, answer: &T) -> Result<()> {
        let (score, state) = ((self.judge)(answer)?, &mut *self.state.lock());
        if score <= state.score {
            self.file.write_at(answer.content(), 0)?;
            (state.score, state.bytes) = (score, answer.content().len() as u64);
            let progress = self.problem.cx.progress.iter().filter(|_| score <= state.saved.0);
            progress.for_each(|progress| (self.show)(progress.as_ref(), answer, score));
        }
        Ok(())
    }

    /// A copy of this run's best answer.
    pub fn answer(&self) -> Result<T> {
        let state = self.state.lock();
        if state.score == NO_SCORE {
            return Err(nothing_saved());
        }
        let mut answer = T::blank(self.problem.cx, self.problem.graph.nodes(), state.bytes)?;
        self.file.read_at(answer.content_mut(), 0).map(|()| answer)
    }

    /// Saves it, unless a run that went further has saved a better one.
    pub fn save(&self, counters: Counters, is_urgent: bool) -> Result<()> {
        let Record { score, bytes, saved, pace } = &mut *self.state.lock();
        let is_news = *score < saved.0 || (*score == saved.0 && counters > saved.1);
        let save = || {
            self.checkpoints.save_from(SNAPSHOT, bytemuck::bytes_of(&counters), &self.file, *bytes)
        };
        if is_news && pace.when_due(self.problem.cx, self.checkpoints, is_urgent, save)? {
            *saved = (*score, counters);
        }
        Ok(())
    }

    /// The answer in the snapshot, if it is better than this run's. A run that resumes with less time or
    /// other memory may not come as far as the one before it.
    pub fn better_saved(&self) -> Result<Option<T>> {
        let Record { score, saved, .. } = *self.state.lock();
        let is_better = saved.0 < score;
        Ok(if is_better { self.saved()?.map(|(answer, _)| answer) } else { None })
    }

    pub fn saved(&self) -> Result<Option<(T, Counters)>> {
        self.load(&self.problem.cx.quiet())
    }

    fn load(&self, cx: &Context) -> Result<Option<(T, Counters)>> {
        let mut counters = Counters::default();
        let Some(bytes) = self.checkpoints.saved_bytes(SNAPSHOT) else { return Ok(None) };
        let bytes = bytes.saturating_sub(size_of::<Counters>() as u64);
        let mut answer = T::blank(cx, self.problem.graph.nodes(), bytes)?;
        let parts = &mut [bytemuck::bytes_of_mut(&mut counters), answer.content_mut()];
        Ok(self.checkpoints.load(cx, SNAPSHOT, parts)?.then_some((answer, counters)))
    }
}

pub(super) fn nothing_saved() -> Error {
    Error::input(
        "--finish found no saved set or order; give the graph, settings and --work-dir of an unfinished \
         run whose progress has shown a best result, or leave --finish out",
    )
}
