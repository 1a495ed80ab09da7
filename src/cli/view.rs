//! `nfe view`

use super::options::SolveOptions;
use super::output::{Outcome, Status, display_path, report, report_input, report_stop, write_file};
use super::{prism, source};
use crate::analysis::Snapshot;
use crate::budget::Budget;
use crate::cli::options::Constants;
use crate::diagnostic::Code;
use crate::explorer::{self, Request};
use crate::formats::prism::Purpose;
use crate::formats::{Format, input};
use crate::syntax::ast::Atom;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "Examples:
  nfe view examples/concurrent/snowball.nfe -o page.html
  nfe view arbiter.pg --around 1207 -o page.html";

/// Write the explorer: one self-contained page to see, step through and play a file's games and systems
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A .nfe file (- for standard input), or a game, transition system or PRISM model that `load` reads
    file: PathBuf,
    /// Where to write the page [default: standard output]
    #[arg(short, long, value_name = "PAGE.html")]
    output: Option<PathBuf>,
    /// The vertex whose neighbourhood is drawn, in a model too large to draw whole; MODEL.VERTEX picks the model
    #[arg(long, value_name = "VERTEX", allow_negative_numbers = true)]
    around: Vec<String>,
    /// In a PGSolver game, the lowest priority seen infinitely often decides
    #[arg(long)]
    min_parity: bool,
    #[command(flatten)]
    constants: Constants,
    #[command(flatten)]
    solving: SolveOptions,
}

pub(super) fn run(args: Args) -> Outcome {
    let output = destination(&args)?;
    let budget = args.solving.budget();
    let title = args.file.file_name().map_or_else(|| display_path(&args.file), |name| display_path(Path::new(name)));
    let (format, context) =
        (format(&args, &budget)?, source::context(&args.file, args.solving.settings(), &args.constants));
    let loader = loader(&args, format);
    let checked = if format == Format::Prism {
        let text = input::read(&args.file, &budget).map_err(|error| report_input(&args.file, &error))?;
        let (checked, _) = prism::check((&args.file, &text), None, Purpose::Listing, &context, &budget)?;
        prism::explore(&args.file, &checked, &budget).map(|_| checked)?
    } else {
        let text = loader.clone().map_or_else(|| source::read(&args.file, &budget), Ok)?;
        args.solving.with_progress(&budget, || Snapshot::check(text, &context, &budget))
    };
    let request = Request { title: &title, around: &args.around, hide_source: format != Format::Nfe, editor: None };
    let (snapshot, page) = args.solving.with_progress(&budget, || {
        let snapshot = checked.solve(&budget);
        let page = explorer::page(&snapshot, &request, &budget);
        (snapshot, page)
    });
    if args.solving.stats {
        super::stats::report(&snapshot);
    }
    let error = snapshot.errors().next();
    if let Some(error) = error.filter(|_| loader.is_some()) {
        return Err(report(error.code, &error.message, error.hint.as_deref()));
    }
    let soundness = source::require_no_errors(&args.file, &snapshot);
    if let (Ok(()), None, Some(name)) = (soundness, &page.stop, page.unknown_vertices.first()) {
        let message = format!("nothing that is drawn has a vertex `{name}`");
        return Err(report(Code::Usage, &message, Some("write it as `nfe eval` prints it")));
    }
    // A file with errors still gets its page, which lists them and shows all that is sound.
    write_file(&output, |out| out.write_all(page.html.as_bytes()))?;
    soundness?;
    Ok(page.stop.map_or(Status::Success, report_stop))
}

fn destination(args: &Args) -> Result<PathBuf, Status> {
    let refuse = |message| Err(report(Code::Usage, message, Some("name a file for it, as in `-o page.html`")));
    match &args.output {
        None if std::io::stdout().is_terminal() => refuse("the page is not for a terminal"),
        None => Ok("-".into()),
        Some(output) if super::destination::would_overwrite(&args.file, output) => {
            refuse("the page would replace the file that it is made from")
        }
        Some(output) => Ok(output.clone()),
    }
}

fn format(args: &Args, budget: &Budget) -> Result<Format, Status> {
    // Only a plain file can be read twice.
    let by_content = || Format::of(&args.file, &input::read(&args.file, budget).ok()?).ok();
    let format = Format::of_name(&args.file).or_else(|| args.file.is_file().then(by_content)?).unwrap_or(Format::Nfe);
    if args.min_parity && format != Format::PgSolver {
        let message = format!("`--min-parity` is for PGSolver games, and this is {}", format.noun());
        return Err(report(Code::Usage, &message, Some("a .nfe file says so itself, as in `game G min {`")));
    }
    Ok(format)
}

/// For another tool's listed file, a source text that loads it.
fn loader(args: &Args, format: Format) -> Option<String> {
    let head = match format {
        Format::Nfe | Format::Prism => return None,
        Format::Aut => "graph M",
        _ if args.min_parity => "game G min",
        _ => "game G",
    };
    // With the dot it is no plain name, so it prints in quotes.
    let name = args.file.file_name().unwrap_or_default().to_string_lossy();
    let path = if crate::syntax::is_plain_name(&name) { format!("./{name}") } else { name.into_owned() };
    Some(format!("{head} = load {}", Atom::Text(path)))
}
