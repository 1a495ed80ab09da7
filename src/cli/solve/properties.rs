//! `nfe solve` on a PRISM model: a line for each property, or else the number of states.

use super::Args;
use crate::analysis::{Snapshot, render};
use crate::budget::Budget;
use crate::cli::output::{Outcome, Status, printable, report_diagnostic, write_file};
use crate::cli::{prism, source, stats};
use crate::formats::prism::Purpose;
use crate::ir::{ItemId, ItemKind};

pub(super) fn solve(args: &Args, text: &[u8], budget: &Budget) -> Outcome {
    let context = source::context(&args.input, args.options.settings(), &args.constants);
    let (checked, properties) =
        prism::check((&args.input, text), args.formula.as_deref(), Purpose::Solve, &context, budget)?;
    let (program, model, mut status) =
        (checked.program(), prism::explore(&args.input, &checked, budget)?, Status::Success);
    let census = program.rules(model).space.census.get().ok_or(Status::BadInput)?;

    let (mut lines, mut shown) =
        (Vec::new(), checked.own_items().filter(|&item| matches!(program[item].kind, ItemKind::Show(_))));
    lines.extend(properties.is_empty().then(|| format!("reachable states: {}", census.states)));
    for property in &properties {
        let result = match &property.refusal {
            Some(refusal) => Err((report_diagnostic(&args.input, checked.sources(), refusal), "unsupported")),
            None => answer(args, &checked, shown.next().ok_or(Status::BadInput)?, budget),
        };
        let result = result.unwrap_or_else(|(failure, word)| {
            status = status.worst(failure);
            word.to_owned()
        });
        lines.push(format!("{}: {result}", property.wording()));
    }
    write_file(&args.output, |out| lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line))))?;
    if args.options.stats {
        stats::report(&checked);
    }
    Ok(status)
}

/// The value of a `show`, or else the status and a word for what has been reported.
fn answer(args: &Args, checked: &Snapshot, item: ItemId, budget: &Budget) -> Result<String, (Status, &'static str)> {
    let solved = args.options.with_progress(budget, || checked.solve_only(item, budget));
    match solved.values(item).pop() {
        Some((value, ty)) => Ok(render::whole(value, ty).to_string()),
        None => match source::require_no_errors(&args.input, &solved) {
            Err(Status::LimitReached) => Err((Status::LimitReached, "unknown")),
            _ => Err((Status::BadInput, "error")),
        },
    }
}
