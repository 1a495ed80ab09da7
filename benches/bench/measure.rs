//! The time and memory of a whole process.

use std::fs::File;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// A command is run this often, but no more once its runs have taken `ENOUGH`.
const REPEATS: usize = 5;
const ENOUGH: Duration = Duration::from_secs(6);

#[derive(Clone, Copy, Default)]
pub struct Run {
    /// User and system time.
    pub cpu: Duration,
    pub wall: Duration,
    pub peak_bytes: u64,
}

impl std::iter::Sum for Run {
    fn sum<I: Iterator<Item = Run>>(runs: I) -> Run {
        runs.fold(Run::default(), |all, run| Run {
            cpu: all.cpu + run.cpu,
            wall: all.wall + run.wall,
            peak_bytes: all.peak_bytes.max(run.peak_bytes),
        })
    }
}

/// The run with the least CPU time, since noise only ever adds. `None` if it takes more than `seconds` of it.
pub fn measure(command: &mut Command, output: &Path, seconds: Option<u64>) -> Option<Run> {
    let (start, mut runs) = (Instant::now(), Vec::new());
    while runs.len() < REPEATS && start.elapsed() < ENOUGH {
        let errors = output.with_extension("errors");
        let create = |path| File::create(path).expect("the folder is writable");
        command.stdin(Stdio::null()).stdout(create(output)).stderr(create(&errors));
        let started = Instant::now();
        let child = command.spawn().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
        let (succeeded, run) = finish(child, started, seconds)?;
        assert!(succeeded, "{command:?} failed: {}", std::fs::read_to_string(&errors).unwrap_or_default());
        runs.push(run);
    }
    runs.into_iter().min_by_key(|run| run.cpu)
}

#[cfg(unix)]
fn finish(child: Child, started: Instant, seconds: Option<u64>) -> Option<(bool, Run)> {
    let pid = child.id() as libc::pid_t;
    #[cfg(target_os = "linux")]
    if let Some(seconds) = seconds {
        let limit = libc::rlimit { rlim_cur: seconds, rlim_max: seconds };
        // SAFETY: `limit` outlives the call, and the old limit is not asked for.
        unsafe { libc::prlimit(pid, libc::RLIMIT_CPU, &limit, std::ptr::null_mut()) };
    }
    let mut status = 0;
    // SAFETY: all zeros is a valid `rusage`, both pointers outlive the call, and nothing else waits for this child.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        assert_eq!(libc::wait4(pid, &mut status, 0, &mut usage), pid);
        usage
    };
    let duration = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    let (cpu, wall) = (duration(usage.ru_utime) + duration(usage.ru_stime), started.elapsed());
    let stopped = seconds.is_some() && libc::WIFSIGNALED(status) && libc::WTERMSIG(status) == libc::SIGKILL;
    (!stopped).then_some((status == 0, Run { cpu, wall, peak_bytes: usage.ru_maxrss as u64 * unit }))
}

/// Without `wait4`, wall time stands in for CPU time, and there is neither a limit nor a figure for memory.
#[cfg(not(unix))]
fn finish(mut child: Child, started: Instant, _: Option<u64>) -> Option<(bool, Run)> {
    let succeeded = child.wait().is_ok_and(|status| status.success());
    Some((succeeded, Run { cpu: started.elapsed(), wall: started.elapsed(), peak_bytes: 0 }))
}
