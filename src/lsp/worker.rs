//! Runs analysis off the protocol thread, where a panic harms nothing else.

use crate::budget::Budget;

/// The result of `work`, or the message of its panic.
pub(super) async fn run<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, String> {
    tokio::task::spawn_blocking(work).await.map_err(|failure| match failure.try_into_panic() {
        Ok(panic) => match panic.downcast::<String>() {
            Ok(message) => *message,
            Err(panic) => panic.downcast_ref::<&str>().copied().unwrap_or("unknown cause").to_owned(),
        },
        Err(failure) => failure.to_string(),
    })
}

/// Cancels a budget when dropped, as a request is when the client cancels it.
pub(super) struct CancelOnDrop(pub Budget);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
