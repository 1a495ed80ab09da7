//! `nfe check`

use super::output::{Outcome, Status};

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: Args) -> Outcome {
    Err(Status::BadInput)
}
