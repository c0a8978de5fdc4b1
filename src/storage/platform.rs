//! Every call that depends on the operating system or the processor, with a portable fallback.
#![allow(unsafe_code)]

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use memmap2::{Mmap, MmapMut};

/// Zeroed pages, huge where possible: node arrays are read at random.
pub(crate) fn map_zeroed(bytes: usize) -> io::Result<MmapMut> {
    let pages = MmapMut::map_anon(bytes)?;
    #[cfg(target_os = "linux")]
    let _ = pages.advise(memmap2::Advice::HugePage);
    Ok(pages)
}

pub(crate) fn prefetch_pages(map: &Mmap, range: Range<usize>) {
    #[cfg(unix)]
    let _ = map.advise_range(memmap2::Advice::WillNeed, range.start, range.len());
    #[cfg(not(unix))]
    let _ = (map, range);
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

/// A temporary file that gets the permissions of an ordinary new file, as it will become one.
pub(crate) fn pending_file(folder: &Path, prefix: &str) -> io::Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder.prefix(prefix).suffix(".part").tempfile_in(folder)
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

/// The machine's RAM, or the tightest limit on this process's control group if that is less.
pub(crate) fn usable_memory() -> u64 {
    within_cgroup(sysinfo::System::total_memory)
}

/// About how much the page cache could hold now.
pub(crate) fn cache_room() -> u64 {
    within_cgroup(sysinfo::System::available_memory)
}

fn within_cgroup(figure: fn(&sysinfo::System) -> u64) -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limit = cgroup_limit(Path::new("/sys/fs/cgroup"), &groups);
    figure(&system).min(limit.unwrap_or(u64::MAX))
}

/// A limit binds from any ancestor of the group, which is how batch schedulers set theirs.
fn cgroup_limit(root: &Path, groups: &str) -> Option<u64> {
    let limit_files = groups.lines().flat_map(|line| {
        let mut fields = line.splitn(3, ':').skip(1);
        let (controller, group) = (fields.next().unwrap_or(""), fields.next().unwrap_or(""));
        let name = if controller.is_empty() { "memory.max" } else { "memory.limit_in_bytes" };
        let ancestors = Path::new(group.trim_start_matches('/')).ancestors();
        ancestors.map(move |ancestor| root.join(controller).join(ancestor).join(name))
    });
    limit_files.filter_map(|file| std::fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_limit_among_a_group_and_its_ancestors_binds() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("batch/job/memory.max", "max\n"),
            ("batch/memory.max", "2000\n"),
            ("memory/old/memory.limit_in_bytes", "3000\n"),
        ] {
            let file = root.path().join(file);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, limit).unwrap();
        }
        assert_eq!(cgroup_limit(root.path(), "0::/batch/job\n"), Some(2000));
        assert_eq!(cgroup_limit(root.path(), "4:memory:/old\n1:cpu:/\n"), Some(3000));
        assert_eq!(cgroup_limit(root.path(), "0::/free\n"), None);
    }
}
