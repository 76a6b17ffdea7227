//! The default of `--max-memory`, from what the system lets this process have.

use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;

use crate::files::limits::STACK_BYTES;

/// Taken for the memory of a system that does not say.
const ASSUMED_BYTES: u64 = 8 << 30;

/// Half of the memory, since a table that doubles holds both copies between two polls.
pub fn default_limit() -> usize {
    static LIMIT: OnceLock<usize> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        let memory = linux_memory(|path| std::fs::read_to_string(path).ok()).or_else(macos_memory);
        usize::try_from(memory.unwrap_or(ASSUMED_BYTES) / 2).unwrap_or(usize::MAX)
    })
}

/// The least of the machine's memory, the limits of the process's control groups, and `ulimit`.
fn linux_memory(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let field = |file: &str, name: &str| -> Option<u64> {
        let text = read(Path::new(file))?;
        text.lines()
            .find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse().ok())
    };
    let mut limits = vec![field("/proc/meminfo", "MemTotal:").map(|kib| kib.saturating_mul(1024))];
    // These count what is reserved: the stack, and up to twice what is used.
    let reserved = ["Max address space", "Max data size"];
    let usable = |bytes: u64| bytes.saturating_sub(STACK_BYTES as u64) / 2;
    limits.extend(reserved.map(|name| field("/proc/self/limits", name).map(usable)));
    for line in read(Path::new("/proc/self/cgroup")).unwrap_or_default().lines() {
        let (mount, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, controllers, group] if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group)
            }
            _ => continue,
        };
        // A limit on any group above holds too, and a container sees its own group as the top.
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        let files = groups.map(|group| Path::new(mount).join(group).join(file));
        limits.extend(files.map(|file| read(&file)?.trim().parse().ok()));
    }
    limits.into_iter().flatten().min()
}

fn macos_memory() -> Option<u64> {
    let mut sysctl = cfg!(target_os = "macos").then(|| Command::new("/usr/sbin/sysctl"))?;
    let output = sysctl.args(["-n", "hw.memsize"]).output().ok()?;
    String::from_utf8_lossy(&output.stdout).trim().parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn memory_with(files: &[(&str, &str)]) -> Option<u64> {
        let machine = [("/proc/meminfo", "MemTotal:    1000 kB\nMemFree: 1 kB")];
        linux_memory(|path| {
            let found = files.iter().chain(&machine).find(|(name, _)| Path::new(name) == path);
            found.map(|(_, text)| text.to_string())
        })
    }

    #[test]
    fn the_least_limit_counts() {
        assert_eq!(memory_with(&[]), Some(1_024_000));
        let version_2 = [
            ("/proc/self/cgroup", "0::/jobs/one\n"),
            ("/sys/fs/cgroup/jobs/one/memory.max", "max\n"),
            ("/sys/fs/cgroup/jobs/memory.max", "5000\n"),
        ];
        assert_eq!(memory_with(&version_2), Some(5_000));
        let version_1 = [
            ("/proc/self/cgroup", "3:cpu:/\n2:blkio,memory:/docker/abc\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n"),
        ];
        assert_eq!(memory_with(&version_1), Some(7_000));
        let ulimit =
            format!("Max data size  unlimited\nMax address space  {}  0", STACK_BYTES + 8_000);
        assert_eq!(memory_with(&[("/proc/self/limits", &ulimit)]), Some(4_000));
    }
}
