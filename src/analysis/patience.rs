//! Waiting for work that cannot always be interrupted.

use crate::budget::{Budget, Stop};
use crate::syntax::STACK_SIZE;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const INTERVAL: Duration = Duration::from_millis(10);

/// Runs `job`, and returns soon after the time is up or the budget is cancelled, whatever it is doing.
///
/// A single operation on decision diagrams cannot be stopped. If one is running then, it is left to end on its own
/// thread, and `job` is run again here: it finds what had been computed, and stops at the first thing that had not.
pub(super) fn within<T: Send + 'static>(budget: &Budget, job: impl Fn(&Budget) -> T + Clone + Send + 'static) -> T {
    let (sender, receiver) = mpsc::channel();
    let (own_job, own_budget) = (job.clone(), budget.clone());
    let Ok(worker) =
        std::thread::Builder::new().stack_size(STACK_SIZE).spawn(move || sender.send(own_job(&own_budget)).is_ok())
    else {
        return job(budget);
    };
    loop {
        let is_over = matches!(budget.poll(), Err(Stop::Cancelled | Stop::Timeout(_)));
        match receiver.recv_timeout(INTERVAL) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) if is_over => return job(budget),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => match worker.join() {
                Err(panic) => std::panic::resume_unwind(panic),
                Ok(_) => unreachable!("the worker sends before it ends"),
            },
        }
    }
}
