//! Declarations of concurrent games: from rows with wildcards to full tables.

use super::domain::Listing;
use crate::check::checker::Checker;
use crate::concurrent::{self, ConcurrentGame};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{Enumeration, Given, MAX_CELLS, ModelItem, ModelKind, Type};
use crate::model::TableGame;
use crate::syntax::ast::{Atom, Element, Name, Row, State, StateMoves};
use std::sync::Arc;

/// The move of a player who has no choice.
pub(super) fn pass() -> Atom {
    Atom::Text("pass".into())
}

const EVEN_SIDE: Side = |row| row.even.as_ref();
const ODD_SIDE: Side = |row| row.odd.as_ref();
type Side = fn(&Row) -> Option<&Element>;

fn rows_of(state: &State) -> &[Row] {
    if let StateMoves::Table(rows) = &state.moves { rows } else { &[] }
}

impl Checker<'_> {
    pub fn concurrent_game(&mut self, name: &Name, min_parity: bool, lines: &[State]) -> Option<ModelItem> {
        if lines.is_empty() {
            self.nothing_listed(name, "list at least one state, as in `home: 2 -> home`");
            return None;
        }
        let listing = self.list_once(lines.iter().map(|line| &line.state));
        let states = self.define_elements(&name.text, listing, None);
        let mut listing = Listing::default();
        for element in lines.iter().flat_map(rows_of).flat_map(|row| row.even.iter().chain(&row.odd)) {
            listing.mention(element);
        }
        if lines
            .iter()
            .any(|line| [EVEN_SIDE, ODD_SIDE].iter().any(|side| rows_of(line).iter().all(|row| side(row).is_none())))
        {
            // Nobody wrote it, so it is defined at no text.
            listing.mention(&Element { atom: pass(), span: Span { start: name.span.end, end: name.span.end } });
        }
        let moves = self.define_elements(&format!("move {}", name.text), listing, None);

        let mut room = MAX_CELLS;
        let tables = lines.iter().map(|line| self.state(line, &states, &moves, &mut room)).collect::<Option<_>>()?;
        let given = Given::Listed(Arc::new(TableGame::new(ConcurrentGame { states: tables }, min_parity)));
        let kind = ModelKind::Concurrent { moves: [Type::Enum(moves.clone()), Type::Enum(moves)] };
        Some(ModelItem { vertex: Type::Enum(states), kind, min_parity, given })
    }

    fn successors(&mut self, written: &[Element], states: &Enumeration) -> Vec<u32> {
        let mut successors: Vec<u32> =
            written.iter().filter_map(|next| self.position_in(states, next, "a state")).collect();
        successors.sort_unstable();
        successors.dedup();
        successors
    }

    /// One player's moves at a state, and for each row the place of its move among them.
    fn moves_of(&mut self, rows: &[Row], side: Side, moves: &Enumeration) -> (Vec<u32>, Vec<Option<usize>>) {
        let mut own = Vec::new();
        let mut places = rustc_hash::FxHashMap::default();
        let chosen = rows.iter().map(|row| {
            let position = self.position_in(moves, side(row)?, "a move")?;
            Some(*places.entry(position).or_insert_with(|| {
                own.push(position);
                own.len() - 1
            }))
        });
        let chosen = chosen.collect();
        if own.is_empty() {
            own.extend(moves.position(&pass()));
        }
        (own, chosen)
    }

    fn state(
        &mut self,
        line: &State,
        states: &Enumeration,
        moves: &Enumeration,
        room: &mut usize,
    ) -> Option<concurrent::State> {
        let written = rows_of(line);
        let (rows, row_of) = self.moves_of(written, EVEN_SIDE, moves);
        let (columns, column_of) = self.moves_of(written, ODD_SIDE, moves);
        let Some(left) = room.checked_sub(rows.len().saturating_mul(columns.len())) else {
            let message = format!("a concurrent game can have at most {MAX_CELLS} pairs of moves");
            self.report(Diagnostic::new(Code::Limit, line.state.span, message));
            return None;
        };
        *room = left;
        let mut cells: Vec<Option<Vec<u32>>> = vec![None; rows.len() * columns.len()];
        if let StateMoves::Chance(successors) = &line.moves {
            cells[0] = Some(self.successors(successors, states));
        }
        let damaged = self.is_damaged(states);
        for ((row, a), b) in written.iter().zip(row_of).zip(column_of) {
            let successors = self.successors(&row.successors, states);
            let matched = |place: Option<usize>, count: usize| place.map_or(0..count, |place| place..place + 1);
            let mut used = false;
            for a in matched(a, rows.len()) {
                for cell in
                    cells[a * columns.len()..][matched(b, columns.len())].iter_mut().filter(|cell| cell.is_none())
                {
                    (*cell, used) = (Some(successors.clone()), true);
                }
                self.spend(columns.len() as u64).then_some(())?;
            }
            if !used && !damaged {
                let diagnostic = Diagnostic::new(Code::UnreachableRow, row.span, "this row can never match");
                self.report(diagnostic.hint("the first row that matches counts; remove this one, or move it up"));
            }
        }
        let missing: Vec<String> = (0..cells.len())
            .filter(|&cell| cells[cell].is_none() && !damaged)
            .map(|cell| {
                format!("{}, {}", moves.atom(rows[cell / columns.len()]), moves.atom(columns[cell % columns.len()]))
            })
            .collect();
        if !missing.is_empty() {
            self.report_missing_rows(line, &missing);
        }
        Some(concurrent::State {
            priority: line.priority,
            rows,
            columns,
            cells: cells.into_iter().map(Option::unwrap_or_default).collect(),
        })
    }

    fn report_missing_rows(&mut self, line: &State, missing: &[String]) {
        const NAMED: usize = 4;
        let state = &line.state.atom;
        let mut pairs = missing.iter().take(NAMED).map(|pair| format!("`{pair}`")).collect::<Vec<_>>().join(" and ");
        if missing.len() > NAMED {
            pairs += &format!(" and {} more", missing.len() - NAMED);
        }
        let mut diagnostic =
            Diagnostic::new(Code::MissingRow, line.state.span, format!("the state `{state}` has no row for {pairs}"))
                .hint(format!("add `{} -> ...`, or `_, _ -> ...` for all pairs that are left", missing[0]));
        if let Some(last) = rows_of(line).last() {
            let before = &self.source[..last.span.start as usize];
            let indent = &before[before.rfind(['\n', '\r']).map_or(0, |end| end + 1)..];
            let line_end =
                ["\r\n", "\r", "\n"].into_iter().find(|end| before[..before.len() - indent.len()].ends_with(end));
            let (separator, end) = match line_end.filter(|_| indent.trim().is_empty()) {
                // The new rows go after a comment on the last one.
                Some(line_end) => {
                    let after = &self.source[last.span.end as usize..];
                    let rest = &after[..after.find(['\n', '\r']).unwrap_or(after.len())];
                    (
                        format!("{line_end}{indent}"),
                        last.span.end + if rest.trim_start().starts_with("//") { rest.len() as u32 } else { 0 },
                    )
                }
                None => ("  ".to_owned(), last.span.end),
            };
            let text: String = missing.iter().map(|pair| format!("{separator}{pair} -> {state}")).collect();
            let title = if missing.len() == 1 { "Add the missing row" } else { "Add the missing rows" };
            diagnostic = diagnostic.fix(title, Span { start: end, end }, text);
        }
        self.report(diagnostic);
    }
}
