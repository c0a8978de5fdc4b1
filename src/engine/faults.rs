//! Makes the n-th call on a job's files fail, for every n.
//!
//! This test program defines the C library's file functions itself, so the standard library calls
//! these. They pass every call on, unless it is the chosen one among those in the watched folder.
#![allow(unsafe_code)]

use std::ffi::{CStr, OsStr, c_char, c_int, c_void};
use std::num::NonZero;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI64, Ordering::SeqCst};
use std::time::Duration;

use parking_lot::Mutex;

use super::{Engine, Resources};
use crate::base::error::{ErrorKind, Result};
use crate::presets::{Effort, Method, Settings};
use crate::storage::OutputFile;
use crate::testing::Sample;

/// Only the folders of these tests have this in their names.
const MARK: &str = "dismantle-faults-";

/// The calls to go until the one that fails. It is negative once that has passed.
static COUNTDOWN: AtomicI64 = AtomicI64::new(-1);

enum Subject {
    Descriptor(c_int),
    Name(*const c_char),
}

fn is_to_fail(subject: Subject) -> bool {
    if COUNTDOWN.load(SeqCst) < 0 {
        return false;
    }
    let path = match subject {
        Subject::Descriptor(number) => std::fs::read_link(format!("/proc/self/fd/{number}")).ok(),
        Subject::Name(name) => {
            // SAFETY: the caller of a C function has passed a C string.
            Some(OsStr::from_bytes(unsafe { CStr::from_ptr(name) }.to_bytes()).into())
        }
    };
    path.is_some_and(|path: PathBuf| path.to_string_lossy().contains(MARK))
        && COUNTDOWN.fetch_sub(1, SeqCst) == 0
}

macro_rules! intercept {
    ($($name:ident($($argument:ident: $kind:ty),*) -> $result:ty, on $subject:expr;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($($argument: $kind),*) -> $result {
            static REAL: OnceLock<usize> = OnceLock::new();
            // SAFETY: the C library has a function of this name and type, and the arguments are its caller's.
            unsafe {
                if is_to_fail($subject) {
                    *libc::__errno_location() = libc::EIO;
                    return -1;
                }
                let name = concat!(stringify!($name), "\0").as_ptr().cast();
                let real = *REAL.get_or_init(|| libc::dlsym(libc::RTLD_NEXT, name) as usize);
                std::mem::transmute::<usize, unsafe extern "C" fn($($kind),*) -> $result>(real)($($argument),*)
            }
        }
    )*};
}

intercept! {
    open64(name: *const c_char, flags: c_int, mode: u32) -> c_int, on Subject::Name(name);
    mkdir(name: *const c_char, mode: u32) -> c_int, on Subject::Name(name);
    rename(name: *const c_char, target: *const c_char) -> c_int, on Subject::Name(name);
    unlink(name: *const c_char) -> c_int, on Subject::Name(name);
    read(file: c_int, bytes: *mut c_void, count: usize) -> isize, on Subject::Descriptor(file);
    write(file: c_int, bytes: *const c_void, count: usize) -> isize, on Subject::Descriptor(file);
    pread64(file: c_int, bytes: *mut c_void, count: usize, at: i64) -> isize, on Subject::Descriptor(file);
    pwrite64(file: c_int, bytes: *const c_void, count: usize, at: i64) -> isize, on Subject::Descriptor(file);
    lseek64(file: c_int, offset: i64, from: c_int) -> i64, on Subject::Descriptor(file);
    ftruncate64(file: c_int, length: i64) -> c_int, on Subject::Descriptor(file);
    fsync(file: c_int) -> c_int, on Subject::Descriptor(file);
    fdatasync(file: c_int) -> c_int, on Subject::Descriptor(file);
}

/// Runs `job` on `input` in a fresh folder for each call that can fail. It writes the file `out`.
/// Returns the number of errors.
fn fail_every_call(input: &str, job: impl Fn(&mut Engine, &Path) -> Result<()>) -> u32 {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let attempt = |folder: &Path| {
        let (work_dir, threads) = (Some(folder.join("work")), NonZero::new(2));
        let (memory, conversion_interval) = (Some(96 << 20), Some(Duration::ZERO));
        job(
            &mut Engine::new(&Resources {
                work_dir,
                threads,
                memory,
                conversion_interval,
                ..Resources::default()
            })?,
            folder,
        )
    };
    let (mut expected, mut errors) = (None, 0);
    for call in -1.. {
        // Syncing costs nothing in RAM.
        let mut builder = tempfile::Builder::new();
        let folder =
            builder.prefix(MARK).tempdir_in("/dev/shm").or_else(|_| builder.tempdir()).unwrap();
        let (folder, out) = (folder.path(), folder.path().join("out"));
        std::fs::write(folder.join("in"), input).unwrap();
        COUNTDOWN.store(call, SeqCst);
        let outcome = attempt(folder);
        let is_past_the_last = COUNTDOWN.swap(-1, SeqCst) >= 0;
        let written = std::fs::read(&out).ok();
        let expected = expected.get_or_insert_with(|| written.clone().unwrap());
        assert!(
            written.as_ref().is_none_or(|bytes| bytes == expected),
            "call {call} left a wrong output"
        );
        if let Err(error) = outcome {
            let message = error.to_string();
            let is_clear = message.contains(MARK)
                && message.contains("Input/output error")
                && message.contains("again");
            assert!(error.kind() == ErrorKind::Io && is_clear, "call {call}: {message}");
            attempt(folder).unwrap_or_else(|error| panic!("after call {call}: {error}"));
            assert_eq!(std::fs::read_dir(folder.join("work")).unwrap().count(), 0, "call {call}");
            errors += 1;
        }
        assert!(std::fs::read(&out).unwrap() == *expected, "call {call}");
        assert_eq!(std::fs::read_dir(folder).unwrap().count(), 3, "call {call} left a file");
        assert!(call < 3000, "the job has grown too large for this test");
        if is_past_the_last {
            break;
        }
    }
    errors
}

#[test]
fn a_conversion_survives_a_failure_of_any_call() {
    // Past the first checkpoint, a name moves all that was sorted into a dictionary.
    let numbers: String =
        (0..70_000).map(|line| format!("{} {}\n", line % 61, line % 59)).collect();
    let errors = fail_every_call(&(numbers + "7 name\n"), |engine, folder| {
        engine.convert(&[folder.join("in")], &Default::default(), &folder.join("out")).map(drop)
    });
    assert!(errors > 40, "{errors}");
}

#[test]
fn a_run_with_its_messages_on_disk_survives_a_failure_of_any_call() {
    let rows = (0..).zip(Sample::erdos_renyi(1, 1500, 6.0).adjacency);
    let lines = rows.flat_map(|(node, row): (u32, _)| {
        row.into_iter().map(move |other| format!("{node} {other}\n"))
    });
    let mut settings = Settings {
        method: Method::MinSum,
        effort: Effort::Fast,
        keep_checkpoints: true,
        ..Settings::default()
    };
    (settings.minsum.max_sweeps, settings.checkpoint_interval) = (Some(3), Duration::ZERO);
    let on_disk = std::cell::Cell::new(0);
    let errors = fail_every_call(&String::from_iter(lines), |engine, folder| {
        let mut out = OutputFile::create(folder.join("out"))?;
        let graph = engine.load_resumably(&folder.join("in"), &Default::default())?;
        // This leaves room for the tables of a sweep, and for only a part of its messages.
        let ballast =
            engine.cx.memory.lease(engine.cx.memory.available() - ((2 << 20) + (200 << 10)))?;
        let outcome = engine.run(&graph, &settings)?;
        drop(ballast);
        on_disk.set(on_disk.get() + outcome.sweeps.messages_on_disk);
        engine.write_set(&graph, outcome.removed(), &mut out, &folder.join("out"))?;
        out.commit().and_then(|()| engine.release_checkpoints())
    });
    assert!(errors > 100 && on_disk.get() > 0, "{errors}");
}
