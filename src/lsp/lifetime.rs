//! Notices when the editor's process has gone, though something else keeps the connection open.

use std::time::Duration;
use tokio::sync::mpsc::Sender;

const POLL_INTERVAL: Duration = Duration::from_millis(250);

/// Sends to `ended` once the process has ended.
///
/// A process that is not there to begin with is ignored: the editor has just spoken, so it runs where its ids mean
/// something else, as it does outside a container.
pub(super) fn watch(process: u64, ended: &Sender<()>) {
    if exists(process) {
        let ended = ended.clone();
        tokio::spawn(async move {
            while exists(process) {
                tokio::time::sleep(POLL_INTERVAL).await;
            }
            ended.send(()).await
        });
    }
}

#[cfg(unix)]
fn exists(process: u64) -> bool {
    use rustix::process::{Pid, test_kill_process};
    // On Linux, a process that has ended but has not been waited for has the state Z, after its name in brackets.
    let status = std::fs::read_to_string(format!("/proc/{process}/stat")).unwrap_or_default();
    let has_ended = status.rsplit_once(") ").is_some_and(|(_, state)| state.starts_with('Z'));
    let id = i32::try_from(process).ok().and_then(Pid::from_raw);
    !has_ended && id.is_some_and(|id| test_kill_process(id) != Err(rustix::io::Errno::SRCH))
}

/// Elsewhere the end of the connection has to do.
#[cfg(not(unix))]
fn exists(_: u64) -> bool {
    false
}
