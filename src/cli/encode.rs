//! `nfe encode`

use super::options::{Limits, with_progress};
use super::output::{Outcome, Status, report, write_file};
use super::{choice, source};
use crate::analysis::Snapshot;
use crate::cli::options::Constants;
use crate::concurrent::Mode;
use crate::diagnostic::Code;
use crate::engine::Settings;
use crate::formats::encode::Goal;
use crate::ir::ItemKind;
use std::path::{Path, PathBuf};

/// Write where Even wins a game as equations to read and edit, with the region as `Win`
#[derive(clap::Args)]
#[command(after_help = "Example:\n  nfe encode examples/concurrent/snowball.nfe Snowball --mode limit -o limit.nfe")]
pub(super) struct Args {
    /// A .nfe file, or - for standard input
    file: PathBuf,
    /// The game's name, if the file has several
    game: Option<String>,
    /// Which region [default: win for a turn-based game, limit for a concurrent one]
    #[arg(long, value_enum)]
    mode: Option<Region>,
    /// The file to write instead of standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    output: PathBuf,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Region {
    /// Where Even wins a turn-based game
    Win,
    /// Where Even wins every possible play of a concurrent game
    Sure,
    /// Where Even wins a concurrent game with probability 1
    Almost,
    /// Where Even wins a concurrent game with probability as close to 1 as she likes
    Limit,
}

pub(super) fn run(args: Args) -> Outcome {
    choice::refuse_overwriting(&args.file, &args.output)?;
    let budget = args.limits.budget();
    let text = source::read(&args.file, &budget)?;
    let context = source::context(&args.file, Settings::default(), &args.constants);
    let snapshot = with_progress(&budget, || Snapshot::check(text, &context, &budget));
    source::require_no_errors(&args.file, &snapshot)?;
    let is_game =
        |kind: &ItemKind| matches!(kind, ItemKind::Model(model) if model.is_turn_based() || model.is_concurrent());
    let game = choice::declaration(&snapshot, args.game.as_deref(), is_game, "game", "after the file's name")?;

    let wrong_mode = |message, hint| Err(report(Code::Usage, message, Some(hint)));
    let goal = match (args.mode, snapshot.program().model(game).is_concurrent()) {
        (None | Some(Region::Win), false) => Goal::Win,
        (Some(Region::Sure), true) => Goal::Concurrent(Mode::Sure),
        (Some(Region::Almost), true) => Goal::Concurrent(Mode::Almost),
        (None | Some(Region::Limit), true) => Goal::Concurrent(Mode::Limit),
        (Some(Region::Win), true) => {
            return wrong_mode(
                "a concurrent game has three winning regions",
                "choose the mode `sure`, `almost` or `limit`",
            );
        }
        (Some(_), false) => return wrong_mode("a turn-based game has only one winning region", "pass `--mode win`"),
    };
    if snapshot.sources().replaced.iter().any(|[written, _]| !snapshot.sources().is_in_main(*written)) {
        let message = "the output would import a constant that `-D` sets, and so lose its value";
        return Err(report(
            Code::Usage,
            message,
            Some("leave `-D` out, or encode the file that declares the constant"),
        ));
    }
    // Only exploring shows which priorities there are.
    if snapshot.program().model(game).rules().is_some() {
        source::require_no_errors(&args.file, &with_progress(&budget, || snapshot.solve_only(game, &budget)))?;
    }
    let encoded = snapshot.encoded(game, goal, &|path| relocate(path, &args.file, &args.output));
    write_file(&args.output, |out| out.write_all(encoded.as_bytes()))?;
    Ok(Status::Success)
}

/// A loaded path stays as it is only if the output is known to lie beside the input.
fn relocate(loaded: &str, input: &Path, output: &Path) -> String {
    let folder = |file: &Path| std::path::absolute(file).ok().and_then(|file| Some(file.parent()?.to_owned()));
    match folder(input) {
        Some(from) if output == Path::new("-") || folder(output).as_ref() != Some(&from) => {
            from.join(loaded).to_string_lossy().into_owned()
        }
        _ => loaded.to_owned(),
    }
}
