//! How much memory this process may use: the machine's, less what a cluster or a shell has ruled out.

use std::path::Path;

use super::platform;

/// The machine's RAM, or the tightest limit on this process if that is less.
pub(crate) fn usable_memory() -> u64 {
    let allocation = slurm_allocation(|name| std::env::var(name).ok());
    let limits = [allocation, platform::address_space_limit()].into_iter().flatten();
    limits.fold(within_cgroup(sysinfo::System::total_memory), u64::min)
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

/// A limit binds from any ancestor of the group, which is how batch schedulers set theirs. Above
/// `memory.high` a process is not killed, but slowed to a crawl.
fn cgroup_limit(root: &Path, groups: &str) -> Option<u64> {
    let limit_files = groups.lines().flat_map(|line| {
        let mut fields = line.splitn(3, ':').skip(1);
        let (controller, group) = (fields.next().unwrap_or(""), fields.next().unwrap_or(""));
        let ancestors = Path::new(group.trim_start_matches('/')).ancestors();
        ancestors.flat_map(move |ancestor| {
            let names = ["memory.max", "memory.high", "memory.limit_in_bytes"];
            names.map(|name| root.join(controller).join(ancestor).join(name))
        })
    });
    limit_files.filter_map(|file| std::fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

/// Slurm may enforce its allocation without a control group. It counts in MiB, and 0 means all.
fn slurm_allocation(variable: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let number = |name| variable(name)?.trim().parse::<u64>().ok().filter(|&number| number > 0);
    let cores = number("SLURM_CPUS_PER_TASK").or_else(|| number("SLURM_CPUS_ON_NODE"));
    let by_core = number("SLURM_MEM_PER_CPU").map(|each| each.saturating_mul(cores.unwrap_or(1)));
    number("SLURM_MEM_PER_NODE").or(by_core).map(|mebibytes| mebibytes.saturating_mul(1 << 20))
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
            ("batch/slow/memory.high", "1000\n"),
            ("memory/old/memory.limit_in_bytes", "3000\n"),
        ] {
            let file = root.path().join(file);
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, limit).unwrap();
        }
        assert_eq!(cgroup_limit(root.path(), "0::/batch/job\n"), Some(2000));
        assert_eq!(cgroup_limit(root.path(), "0::/batch/slow\n"), Some(1000));
        assert_eq!(cgroup_limit(root.path(), "4:memory:/old\n1:cpu:/\n"), Some(3000));
        assert_eq!(cgroup_limit(root.path(), "0::/free\n"), None);
    }
}
