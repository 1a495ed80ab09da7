//! Writes a game's winning region into its file, as equations.

use super::edit::{Edit, line_end};
use crate::analysis::Snapshot;
use crate::concurrent::Mode;
use crate::diagnostic::Span;
use crate::formats::encode::{self, Goal};
use crate::ir::{ItemId, ItemKind};
use crate::syntax::lex;
use crate::syntax::token::Kind;
use rustc_hash::{FxHashMap, FxHashSet};

/// An encoding has equations for each priority, and is written out for every request.
const MOST_PRIORITIES: usize = 200;
/// No longer declaration is compared with the helpers of an encoding.
const LONGEST_HELPER: usize = 1 << 13;

/// The regions that an item can be expanded into, the usual one first.
pub(super) fn goals(snapshot: &Snapshot, item: ItemId) -> Vec<Goal> {
    match &snapshot.program()[item].kind {
        ItemKind::Model(model)
            if snapshot.is_sound(item) && (1..=MOST_PRIORITIES).contains(&model.priorities().len()) =>
        {
            match model.is_concurrent() {
                true => Mode::ALL.into_iter().rev().map(Goal::Concurrent).collect(),
                false => vec![Goal::Win],
            }
        }
        _ => Vec::new(),
    }
}

/// The expansion of the game with this name into the region that `function` gives, if there is one.
pub(crate) fn expansion(snapshot: &Snapshot, game: &str, function: &str) -> Option<Edit> {
    let item = snapshot.item_named(game).filter(|&item| !snapshot.program()[item].is_imported)?;
    let goal = goals(snapshot, item).into_iter().find(|goal| goal.function() == function)?;
    Some(edit(snapshot, item, goal))
}

pub(super) fn edit(snapshot: &Snapshot, game: ItemId, goal: Goal) -> Edit {
    let (program, text) = (snapshot.program(), snapshot.text());
    let is_helper = |&item: &ItemId| {
        matches!(program[item].kind, ItemKind::Constant(_) | ItemKind::Function { .. } | ItemKind::Assert(_))
            && program[item].span.range().len() <= LONGEST_HELPER
            && snapshot.is_sound(item)
    };
    let helpers = snapshot.own_items().filter(|&item| item > game).filter(is_helper).rev();
    let helpers: FxHashMap<_, _> = helpers.map(|item| (words(snapshot.source(program[item].span)), item)).collect();
    let taken: FxHashSet<&str> =
        snapshot.index().definitions.iter().map(|definition| definition.name.as_str()).collect();

    let mut reused = FxHashSet::default();
    let mut reuse = |declaration: &str| {
        let item = *helpers.get(&words(declaration))?;
        reused.insert(item);
        Some(program[item].name.clone().unwrap_or_default())
    };
    let subject = snapshot.encoding_subject(game, program[game].name.as_deref().unwrap_or_default());
    let equations = encode::equations(&subject, goal, &|name| taken.contains(name), &mut reuse);

    let end = program[last_user(snapshot, reused).unwrap_or(game)].span.end;
    // A comment after the declaration stays there.
    let rest_of_line = text[end as usize..].split(['\n', '\r']).next().unwrap_or_default();
    let is_line_end = rest_of_line.trim().is_empty() || rest_of_line.trim_start().starts_with("//");
    let end = end + if is_line_end { rest_of_line.len() as u32 } else { 0 };
    let inserted = format!("\n\n{}{}", equations.trim(), if is_line_end { "" } else { "\n" });
    Edit { span: Span { start: end, end }, text: inserted.replace('\n', line_end(text)) }
}

/// What a declaration says, whatever its layout and its name.
fn words(declaration: &str) -> Vec<String> {
    let mut tokens = lex(declaration).tokens;
    if tokens.len() > 1 && tokens[0].kind == Kind::Let {
        tokens.remove(1);
    }
    tokens.iter().map(|token| declaration[token.span.range()].to_owned()).collect()
}

/// The last of these items and of all that rest on them, so that a new encoding follows an older one.
fn last_user(snapshot: &Snapshot, mut items: FxHashSet<ItemId>) -> Option<ItemId> {
    let program = snapshot.program();
    for item in snapshot.own_items() {
        if program.mentioned(program[item].roots()).any(|used| items.contains(&used)) {
            items.insert(item);
        }
    }
    items.into_iter().max()
}
