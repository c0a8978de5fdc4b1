//! Every call that depends on the operating system or the processor, with a portable fallback.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use memmap2::{Mmap, MmapMut};

use crate::base::error::{Error, ErrorKind, Result};

/// Zeroed pages, huge where possible: node arrays are read at random.
pub(crate) fn map_zeroed(bytes: usize) -> Result<MmapMut> {
    let pages = MmapMut::map_anon(bytes).map_err(|cause| {
        let message = format!("the system has no more memory ({cause}); lower --memory");
        Error::new(ErrorKind::Memory, message)
    })?;
    #[cfg(target_os = "linux")]
    let _ = pages.advise(memmap2::Advice::HugePage);
    Ok(pages)
}

/// Makes the allocator give back what it keeps of small blocks that have been freed.
pub(crate) fn return_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call touches only free memory, under the allocator's own locks.
    let _ = unsafe { libc::malloc_trim(0) };
}

pub(crate) fn prefetch_pages(map: &Mmap, range: Range<usize>) {
    #[cfg(unix)]
    let _ = map.advise_range(memmap2::Advice::WillNeed, range.start, range.len());
    #[cfg(not(unix))]
    let _ = (map, range);
}

/// Reads a file into the page cache without a copy. Unlike [`prefetch_pages`] it fills large pages,
/// which take a tenth of the time to read and to map.
pub(crate) struct Stream {
    #[cfg(target_os = "linux")]
    ends: [File; 2],
}

impl Stream {
    /// The file is opened anew, since the system follows one stream for each handle.
    pub fn of(file: &File) -> Option<Self> {
        #[cfg(target_os = "linux")]
        {
            use std::os::fd::AsRawFd;
            let source = File::open(format!("/proc/self/fd/{}", file.as_raw_fd())).ok()?;
            let sink = File::options().write(true).open("/dev/null").ok()?;
            let _ = rustix::fs::fadvise(&source, 0, None, rustix::fs::Advice::Sequential);
            Some(Self { ends: [source, sink] })
        }
        #[cfg(not(target_os = "linux"))]
        {
            let _ = file;
            None
        }
    }

    /// Returns whether all of `range` was read.
    pub fn read(&self, mut range: Range<u64>) -> bool {
        #[cfg(target_os = "linux")]
        while let ([source, sink], length @ 1..) = (&self.ends, range.end - range.start) {
            let sent = rustix::fs::sendfile(sink, source, Some(&mut range.start), length as usize);
            if !matches!(sent, Ok(1..)) {
                break;
            }
        }
        range.next().is_none()
    }
}

/// Whether all of `range` is known to be in the page cache. Linux tells since version 6.5, and only
/// to those who may write to the file.
pub(crate) fn is_cached(file: &File, range: Range<u64>) -> bool {
    #[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
    {
        use std::os::fd::AsRawFd;
        const CACHESTAT: libc::c_long = 451;
        let (span, mut counts) = ([range.start, range.end - range.start], [0u64; 5]);
        // SAFETY: the second call reads the two words of `span`, and fills the five of `counts`.
        let (page, status) = unsafe {
            let (file, counts) = (libc::c_long::from(file.as_raw_fd()), counts.as_mut_ptr());
            let page = libc::sysconf(libc::_SC_PAGESIZE) as u64;
            (page, libc::syscall(CACHESTAT, file, span.as_ptr(), counts, 0usize))
        };
        status == 0 && counts[0] >= range.end.div_ceil(page) - range.start / page
    }
    #[cfg(not(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64"))))]
    {
        let _ = (file, range);
        false
    }
}

/// Drops the pages of `range` that nobody has mapped from the page cache.
pub(crate) fn evict(file: &File, range: Range<u64>) {
    #[cfg(target_os = "linux")]
    if let length @ Some(_) = std::num::NonZero::new(range.end - range.start) {
        let _ = rustix::fs::fadvise(file, range.start, length, rustix::fs::Advice::DontNeed);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (file, range);
}

pub(crate) fn release_pages(map: &Mmap, range: Range<usize>) {
    #[cfg(unix)]
    // SAFETY: the mapping is a read-only view of a file, so dropped pages come back unchanged.
    let _ = unsafe {
        map.unchecked_advise_range(memmap2::UncheckedAdvice::DontNeed, range.start, range.len())
    };
    #[cfg(not(unix))]
    let _ = (map, range);
}

/// Starts loading the cache line of `items[index]`. An index out of range is harmless.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    prefetch_address(items.as_ptr().wrapping_add(index));
}

/// Into the second-level cache, which can wait for far more lines at once than the first.
#[inline(always)]
pub(crate) fn prefetch_address<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and SSE is part of x86-64.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

#[cfg(unix)]
pub(crate) fn read_at(file: &File, buffer: &mut [u8], position: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::read_at(file, buffer, position)
}

#[cfg(windows)]
pub(crate) fn read_at(file: &File, buffer: &mut [u8], position: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_read(file, buffer, position)
}

#[cfg(unix)]
pub(crate) fn write_at(file: &File, bytes: &[u8], position: u64) -> io::Result<usize> {
    std::os::unix::fs::FileExt::write_at(file, bytes, position)
}

#[cfg(windows)]
pub(crate) fn write_at(file: &File, bytes: &[u8], position: u64) -> io::Result<usize> {
    std::os::windows::fs::FileExt::seek_write(file, bytes, position)
}

/// Transfers that bypass the page cache must be aligned to this, in the file and in memory.
pub(crate) const DIRECT_ALIGNMENT: usize = 4096;

/// Makes transfers on `file` bypass the page cache, where the file system can.
pub(crate) fn bypass_page_cache(file: &File) {
    #[cfg(target_os = "linux")]
    let _ = rustix::fs::fcntl_getfl(file)
        .and_then(|flags| rustix::fs::fcntl_setfl(file, flags | rustix::fs::OFlags::DIRECT));
    #[cfg(not(target_os = "linux"))]
    let _ = file;
}

/// A temporary file with the owner and permissions of the one that it will replace, or of any new file.
pub(crate) fn pending_file(
    folder: &Path,
    prefix: &str,
    suffix: &str,
    replaced: Option<&std::fs::Metadata>,
) -> io::Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(
        replaced.map_or(0o666, |_| 0o600),
    ));
    let pending = builder.prefix(prefix).suffix(suffix).tempfile_in(folder)?;
    #[cfg(unix)]
    if let Some(replaced) = replaced {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and some file systems have neither owners nor modes.
        let _ = fchown(&pending, Some(replaced.uid()), None);
        let _ = fchown(&pending, None, Some(replaced.gid()));
        let _ = pending.as_file().set_permissions(replaced.permissions());
    }
    #[cfg(not(unix))]
    let _ = replaced;
    Ok(pending)
}

/// Whether `path` still names the open `file`.
pub(crate) fn is_same_file(file: &File, path: &Path) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        let identity =
            |status: io::Result<std::fs::Metadata>| status.ok().map(|it| (it.dev(), it.ino()));
        identity(path.metadata()).is_some_and(|named| Some(named) == identity(file.metadata()))
    }
    #[cfg(not(unix))]
    {
        let _ = file;
        path.exists()
    }
}

/// A second handle on the descriptor that `path` names, if it is one such as `/dev/fd/1`. Opening
/// the path would start at the top of the file behind it.
pub(crate) fn descriptor(path: &Path) -> Option<io::Result<File>> {
    #[cfg(unix)]
    {
        use std::os::fd::FromRawFd;
        let number: i32 = path.file_name()?.to_str()?.parse().ok()?;
        let folder = path.parent()?.canonicalize().ok()?;
        ["/dev/fd", "/proc/self/fd"]
            .iter()
            .find(|own| Path::new(own).canonicalize().is_ok_and(|it| it == folder))?;
        // SAFETY: the call fails unless the descriptor is open, and its copy has no other owner.
        Some(unsafe {
            match libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 3) {
                -1 => Err(io::Error::last_os_error()),
                copy => Ok(File::from_raw_fd(copy)),
            }
        })
    }
    #[cfg(not(unix))]
    {
        let _ = path;
        None
    }
}

/// Makes a rename in `folder` survive a power cut, where folders can be synced.
pub(crate) fn sync_folder(folder: &Path) {
    if let Ok(handle) = File::open(folder) {
        let _ = handle.sync_all();
    }
}

/// Whether files in `folder` would live in RAM.
pub(crate) fn is_ram_backed(folder: &Path) -> bool {
    #[cfg(target_os = "linux")]
    {
        const TMPFS_AND_RAMFS: [u32; 2] = [0x0102_1994, 0x8584_58f6];
        rustix::fs::statfs(folder)
            .is_ok_and(|status| TMPFS_AND_RAMFS.contains(&(status.f_type as u32)))
    }
    #[cfg(not(target_os = "linux"))]
    {
        let _ = folder;
        false
    }
}

/// Where this user's programs keep files that can be made again.
pub(crate) fn cache_folder() -> Option<PathBuf> {
    let variable =
        |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    if cfg!(windows) {
        return variable("LOCALAPPDATA");
    }
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    variable("XDG_CACHE_HOME").or_else(|| Some(variable("HOME")?.join(in_home)))
}

/// What `ulimit -v` and `ulimit -d` allow.
pub(crate) fn address_space_limit() -> Option<u64> {
    #[cfg(unix)]
    return [libc::RLIMIT_AS, libc::RLIMIT_DATA]
        .into_iter()
        .filter_map(|resource| {
            let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
            // SAFETY: the call only fills `limit`.
            let is_known = unsafe { libc::getrlimit(resource, &mut limit) } == 0;
            #[allow(clippy::useless_conversion)] // The type is narrower on some systems.
            (is_known && limit.rlim_cur != libc::RLIM_INFINITY).then(|| u64::from(limit.rlim_cur))
        })
        .min();
    #[cfg(not(unix))]
    None
}

/// Whether the process was started with `signal` ignored, as `nohup` does it.
#[cfg(all(unix, feature = "cli"))]
pub(crate) fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid action, and without a new one the call only reads the old.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Ends the process with `message` and status 3 if a mapped file cannot be read.
#[cfg(all(unix, feature = "cli"))]
pub(crate) fn explain_bus_errors(message: String) {
    use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

    static MESSAGE: std::sync::OnceLock<String> = std::sync::OnceLock::new();
    static IS_TOLD: AtomicBool = AtomicBool::new(false);
    extern "C" fn explain(_signal: i32) {
        // SAFETY: these calls are allowed in a signal handler, and the text lives for ever.
        unsafe {
            // Of several threads that fail at once, one speaks.
            while IS_TOLD.swap(true, SeqCst) {
                libc::pause();
            }
            MESSAGE.get().inspect(|text| _ = libc::write(2, text.as_ptr().cast(), text.len()));
            libc::_exit(3)
        }
    }
    MESSAGE.get_or_init(|| message);
    // SAFETY: the handler has the type that `signal` takes.
    unsafe { libc::signal(libc::SIGBUS, explain as extern "C" fn(i32) as libc::sighandler_t) };
}
