//! `match` and map literals: patterns, and the search for a case that none covers.

use super::{Elaborated, NeedsContext, Want};
use crate::check::checker::Checker;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{NodeId, Op, Pattern, Type};
use crate::runtime::deeper;
use crate::syntax::ast::{self, Arm, Expr, PatternKind};
use num_traits::ToPrimitive;

/// With more arms than this, those that can never match are not looked for.
const MAX_ARMS_COMPARED: usize = 200;

impl Checker<'_> {
    /// `{a -> 1, _ -> 0}`
    pub fn table(&mut self, arms: &[Arm], span: Span, want: Want) -> Elaborated {
        let expected = if let Want::Type(Type::Map(map)) = want { Some(map) } else { None };
        let key = match (expected, want) {
            (Some(map), _) => map.key.clone(),
            (None, Want::Type(ty)) => return Ok(self.mismatch(span, ty, "a map", None)),
            (None, Want::Guess) => self.key_type(arms).ok_or_else(|| NeedsContext {
                span,
                hint: "say its type, as in `let m: Node -> Level = ...`".into(),
            })?,
            (None, _) => return Err(NeedsContext::at(span)),
        };
        let local = self.local("_", key.clone(), span);
        let subject = self.node(Op::Local(local), key.clone(), span);
        let mut body = self.match_arms(subject, arms, span, expected.map_or(want, |map| Want::Type(&map.value)))?;
        if let Some(map) = expected {
            body = self.coerce(body, &map.value);
        }
        let value = self.map_value_type(body, expected.map(|map| &map.value), want)?;
        Ok(self.node(Op::Lambda(vec![local], body), Type::map(key, value), span))
    }

    fn key_type(&mut self, arms: &[Arm]) -> Option<Type> {
        let constants =
            arms.iter().filter_map(|arm| if let PatternKind::Constant(c) = &arm.pattern.kind { Some(c) } else { None });
        let mark = self.mark();
        let ty = self.peers(&constants.collect::<Vec<_>>(), Want::Infer).ok().map(|(_, ty)| ty);
        self.roll_back(mark);
        ty.filter(|ty| ty.is_finite() && !ty.is_error())
    }

    pub fn match_arms(&mut self, subject: NodeId, arms: &[Arm], span: Span, want: Want) -> Elaborated {
        let (values, ty) = self.peers(&arms.iter().map(|arm| &arm.value).collect::<Vec<_>>(), want)?;
        let subject_type = self.ty(subject);
        let patterns: Vec<_> = arms.iter().map(|arm| self.pattern(&arm.pattern, &subject_type)).collect();
        let Some(patterns) = patterns.into_iter().collect::<Option<Vec<_>>>().filter(|_| !subject_type.is_error())
        else {
            return Ok(self.node(Op::Error, ty, span));
        };
        let rows = |count: usize| patterns[..count].iter().map(|pattern| vec![pattern]).collect::<Vec<_>>();
        if let Some(case) = self.uncovered(&[&subject_type], rows(arms.len()), vec![&Pattern::Any]) {
            if !self.is_in_damaged_text() {
                let case = &case[0];
                let diagnostic = Diagnostic::new(Code::MissingCase, span, format!("the case `{case}` is missing"));
                let specific = if case == "_" { String::new() } else { format!("`{case} -> ...`, or ") };
                self.report(diagnostic.hint(format!("add {specific}`_ -> ...` for all that is left")));
            }
            return Ok(self.node(Op::Error, ty, span));
        }
        for (position, arm) in arms.iter().enumerate().take(MAX_ARMS_COMPARED) {
            if self.uncovered(&[&subject_type], rows(position), vec![&patterns[position]]).is_none()
                && self.stop.is_none()
            {
                let diagnostic = Diagnostic::new(Code::UnreachableCase, arm.pattern.span, "this case can never match");
                self.report(diagnostic.hint("the first case that matches counts; remove this one, or move it up"));
            }
        }
        Ok(self.node(Op::Match(subject, patterns.into_iter().zip(values).collect()), ty, span))
    }

    fn pattern(&mut self, pattern: &ast::Pattern, ty: &Type) -> Option<Pattern> {
        let all = |parts: Vec<Option<Pattern>>| parts.into_iter().collect::<Option<Vec<_>>>();
        match (&pattern.kind, ty) {
            (PatternKind::Any, _) => Some(Pattern::Any),
            (_, Type::Error) => None,
            (PatternKind::Either(options), _) => {
                all(options.iter().map(|option| self.pattern(option, ty)).collect()).map(Pattern::Either)
            }
            (PatternKind::Constant(constant), _) => {
                self.pattern_constant(constant, ty).map(|value| Pattern::Between(value, value))
            }
            (PatternKind::Range(low, high), Type::Int | Type::Range(_)) => {
                let low = self.pattern_constant(low, ty);
                Some(Pattern::Between(low?, self.pattern_constant(high, ty)?))
            }
            (PatternKind::Tuple(parts), Type::Product(product)) if parts.len() == product.components.len() => {
                all(parts.iter().zip(&product.components).map(|(part, ty)| self.pattern(part, ty)).collect())
                    .map(Pattern::Tuple)
            }
            (PatternKind::Record(given), Type::Product(product)) if let Some(fields) = &product.fields => {
                let mut parts: Vec<Option<(Span, Option<Pattern>)>> = vec![None; fields.len()];
                for (name, part) in given {
                    let position = self.field_position(ty, fields, name)?;
                    if let Some((first, _)) =
                        parts[position].replace((name.span, self.pattern(part, &product.components[position])))
                    {
                        self.report_duplicate(&name.text, name.span, first);
                    }
                }
                all(parts.into_iter().map(|part| part.map_or(Some(Pattern::Any), |(_, part)| part)).collect())
                    .map(Pattern::Tuple)
            }
            (kind, _) => {
                let found = match kind {
                    PatternKind::Tuple(parts) => format!("a tuple of {}", parts.len()),
                    PatternKind::Record(_) => "a record".into(),
                    _ => "a range".into(),
                };
                self.mismatch(pattern.span, ty, &found, None);
                None
            }
        }
    }

    fn pattern_constant(&mut self, expr: &Expr, ty: &Type) -> Option<i64> {
        let reported = self.diagnostics.len();
        let node = self.check(expr, ty);
        for unknown in self.diagnostics[reported..]
            .iter_mut()
            .filter(|error| error.code == Code::UnknownName && error.fix.is_none())
        {
            unknown.notes.push("patterns bind no names: write `_`, and use the subject itself".into());
        }
        let lattice = if let Type::Enum(domain) = ty { domain.lattice.as_ref() } else { None };
        let value = match (&self.program[node].op, lattice) {
            (Op::Error, _) => return None,
            (Op::Element(position), _) => Some((*position).into()),
            (Op::Top, Some(lattice)) => Some(lattice.top.into()),
            (Op::Bot, Some(lattice)) => Some(lattice.bot.into()),
            _ => self.constant(node).and_then(|value| value.to_i64()),
        };
        if value.is_none() {
            let diagnostic = Diagnostic::new(
                Code::TypeMismatch,
                expr.span,
                "a pattern must be an element, a constant number or a truth value",
            );
            self.report(diagnostic.hint("patterns bind no names: write `_`, or compare with `if`"));
        }
        value
    }

    /// A value of `types`, as text for each, that `probe` matches and none of `rows` does. Columns are stacks.
    fn uncovered<'p>(
        &mut self,
        types: &[&Type],
        rows: Vec<Vec<&'p Pattern>>,
        mut probe: Vec<&'p Pattern>,
    ) -> Option<Vec<String>> {
        let all_any = |row: &Vec<&Pattern>| row.iter().all(|pattern| matches!(pattern, Pattern::Any));
        if !self.spend(rows.len() as u64 + 1) || rows.iter().any(all_any) {
            return None;
        }
        let (Some((ty, others)), Some(first)) = (types.split_last(), probe.pop()) else { return Some(Vec::new()) };
        let rows: Vec<(&Pattern, Vec<&Pattern>)> = (rows.into_iter())
            .flat_map(|mut row| {
                row.pop().map(options).unwrap_or_default().into_iter().map(move |head| (head, row.clone()))
            })
            .collect();
        options(first).into_iter().find_map(|head| {
            deeper(|| match ty {
                Type::Product(product) => {
                    let width = product.components.len();
                    let open = |head: &'p Pattern, rest: &[&'p Pattern]| {
                        let parts = if let Pattern::Tuple(parts) = head {
                            parts.iter().rev().collect()
                        } else {
                            vec![&Pattern::Any; width]
                        };
                        [rest, &parts].concat()
                    };
                    let types: Vec<&Type> = others.iter().copied().chain(product.components.iter().rev()).collect();
                    let mut case = self.uncovered(
                        &types,
                        rows.iter().map(|(head, rest)| open(head, rest)).collect(),
                        open(head, &probe),
                    )?;
                    let parts: Vec<String> = case.drain(case.len() - width..).rev().collect();
                    case.push(format!("({})", parts.join(", ")));
                    Some(case)
                }
                _ => self.uncovered_scalar(ty, others, &rows, head, &probe),
            })
        })
    }

    /// Tries one value from each stretch on which the same rows match.
    fn uncovered_scalar<'p>(
        &mut self,
        ty: &Type,
        others: &[&Type],
        rows: &[(&'p Pattern, Vec<&'p Pattern>)],
        head: &Pattern,
        probe: &[&'p Pattern],
    ) -> Option<Vec<String>> {
        let whole: (i128, i128) = match ty {
            Type::Range(range) => (range.low.into(), range.high.into()),
            Type::Bool | Type::Enum(_) => (0, i128::from(ty.size()?) - 1),
            _ => (i128::from(i64::MIN) - 1, i128::from(i64::MAX) + 1),
        };
        let bounds = |pattern: &Pattern| {
            if let Pattern::Between(low, high) = *pattern { (low.into(), high.into()) } else { whole }
        };
        let mut waiting: Vec<_> = rows.iter().map(|(head, rest)| (bounds(head), rest)).collect();
        waiting.sort_by_key(|((low, _), _)| std::cmp::Reverse(*low));
        let (mut value, last) = bounds(head);
        let mut active = Vec::new();
        while value <= last {
            while let Some(row) = waiting.pop_if(|((low, _), _)| *low <= value) {
                active.push(row);
            }
            active.retain(|((_, high), _)| value <= *high);
            if let Some(mut case) =
                self.uncovered(others, active.iter().map(|(_, rest)| rest.to_vec()).collect(), probe.to_vec())
            {
                case.push(match ty {
                    Type::Bool => (value == 1).to_string(),
                    Type::Enum(domain) => domain.atom(value as u32).to_string(),
                    Type::Range(_) => value.to_string(),
                    _ => "_".to_owned(),
                });
                return Some(case);
            }
            // More rows only cover more, so the next gap opens where a row ends.
            value = active.iter().map(|((_, high), _)| high + 1).min()?;
        }
        None
    }
}

fn options(pattern: &Pattern) -> Vec<&Pattern> {
    if let Pattern::Either(all) = pattern { all.iter().flat_map(options).collect() } else { vec![pattern] }
}
