//! Values as text, in the user's own names. Whatever is printed whole parses back.

use crate::Player;
use crate::ir::Type;
use crate::solve::Work;
use crate::syntax::ast::Sign;
use crate::value::{Answer, Value};
use std::fmt::{self, Write};

/// About how many characters a value gets within a message.
pub(crate) const IN_MESSAGE: usize = 80;

/// The value as a literal, cut short with its count once it has taken about `room` characters.
pub(crate) fn abridged(answer: &Answer, ty: &Type, room: usize) -> String {
    within(answer, ty, room).0
}

/// The same, and whether it was cut short.
pub(crate) fn within(answer: &Answer, ty: &Type, room: usize) -> (String, bool) {
    let mut text = String::new();
    let mut printer = Printer { out: &mut text, room, cut: false };
    let _ = printer.answer(answer, ty);
    let is_cut = printer.cut;
    match ty {
        Type::Set(_) if is_cut => (format!("{text} ({})", counted(answer.count(), "element")), true),
        Type::Map(_) if is_cut => (format!("{text} ({})", keys(ty)), true),
        _ => (text, is_cut),
    }
}

pub(crate) fn brief(value: &Value, ty: &Type) -> String {
    abridged(&Answer::Listed(value.clone()), ty, IN_MESSAGE)
}

/// The whole value as a literal, written as it is produced.
pub(crate) fn whole<'v>(answer: &'v Answer, ty: &'v Type) -> impl fmt::Display + 'v {
    fmt::from_fn(move |f| Printer { out: f, room: usize::MAX, cut: false }.answer(answer, ty))
}

pub(crate) fn literal(value: &Value, ty: &Type) -> String {
    whole(&Answer::Listed(value.clone()), ty).to_string()
}

/// The move of a concurrent game that has this number among a player's.
pub(crate) fn move_name(moves: &[Type; 2], player: Player, number: u32) -> String {
    let ty = &moves[player as usize];
    literal(&Value::at(number.into(), ty), ty)
}

/// How many keys a map has.
pub(crate) fn keys(ty: &Type) -> String {
    let key = ty.key().unwrap_or(ty);
    key.exact_size().map_or_else(|| format!("about 2^{:.0} keys", key.information()), |size| counted(size, "key"))
}

/// The first `limit` keys of a map with their values, and whether any are left out. `None` if it is no map.
pub(crate) fn table(answer: &Answer, ty: &Type, limit: usize) -> Option<(Vec<[String; 2]>, bool)> {
    let Type::Map(map) = ty else { return None };
    let row = |(key, value): (Value, Answer)| [brief(&key, &map.key), abridged(&value, &map.value, IN_MESSAGE)];
    let rows: Vec<_> = answer.entries(ty).take(limit).map(row).collect();
    let is_cut = map.key.size() != Some(rows.len() as u64);
    Some((rows, is_cut))
}

/// The back ends that worked for a declaration, and why.
pub(crate) fn route(work: &Work) -> Option<String> {
    let (backends, reasons) = (work.backends().join(" and "), work.reasons().join("; "));
    (!backends.is_empty()).then(|| if reasons.is_empty() { backends } else { format!("{backends} ({reasons})") })
}

/// "1 element", "2 elements".
pub(crate) fn counted(count: impl fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

pub(crate) fn keyword(sign: Sign) -> &'static str {
    if sign == Sign::Mu { "mu" } else { "nu" }
}

/// Source text on one line, cut short if it is long.
pub(crate) fn excerpt(source: &str, room: usize) -> String {
    let mut words = source.split_whitespace().flat_map(|word| [' '].into_iter().chain(word.chars())).skip(1);
    let mut text: String = words.by_ref().take(room).collect();
    text.extend(words.next().map(|_| '…'));
    text
}

struct Printer<'w> {
    out: &'w mut dyn Write,
    room: usize,
    cut: bool,
}

impl Write for Printer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.room = self.room.saturating_sub(text.len());
        self.out.write_str(text)
    }
}

impl Printer<'_> {
    fn answer(&mut self, answer: &Answer, ty: &Type) -> fmt::Result {
        let ty = ty.plain();
        match (ty, answer.as_listed()) {
            (Type::Set(element), _) => {
                self.list(answer.members(element), |printer, member| printer.value(&member, element))
            }
            (Type::Map(map), _) => {
                let entries = answer.entries(ty).map(Some).chain((!answer.has_all_entries(ty)).then_some(None));
                self.list(entries, |printer, entry| {
                    let Some((key, value)) = entry else { return printer.cut_short() };
                    printer.value(&key, &map.key)?;
                    printer.write_str(" -> ")?;
                    printer.answer(&value, &map.value)
                })
            }
            (Type::Product(product), _) => {
                for (position, (part, ty)) in answer.components(ty).enumerate() {
                    self.write_str(if position == 0 { "(" } else { ", " })?;
                    product.fields.as_ref().map_or(Ok(()), |fields| write!(self, "{}: ", fields[position].name))?;
                    self.answer(&part, ty)?;
                }
                self.write_str(")")
            }
            (_, value) => value.map_or(Ok(()), |value| self.value(value, ty)),
        }
    }

    fn cut_short(&mut self) -> fmt::Result {
        self.cut = true;
        self.write_str("…")
    }

    fn list<T>(
        &mut self,
        entries: impl Iterator<Item = T>,
        mut print: impl FnMut(&mut Self, T) -> fmt::Result,
    ) -> fmt::Result {
        self.write_str("{")?;
        for (position, entry) in entries.enumerate() {
            self.write_str(if position == 0 { "" } else { ", " })?;
            if self.room == 0 && position > 0 {
                self.cut_short()?;
                break;
            }
            print(self, entry)?;
        }
        self.write_str("}")
    }

    fn value(&mut self, value: &Value, ty: &Type) -> fmt::Result {
        match (value, ty.plain()) {
            (Value::Set(_) | Value::Parts(_) | Value::Family(_), _) => self.answer(&value.clone().into(), ty),
            (Value::Fault(_), _) => self.write_str("?"),
            (Value::Scalar(_), Type::Bool) => write!(self, "{}", value.is_true()),
            (Value::Scalar(position), Type::Enum(domain)) => match domain.atom(*position as u32) {
                crate::syntax::ast::Atom::Text(word) if word == "top" || word == "bot" => self.write_str(&word),
                atom => write!(self, "{atom}"),
            },
            (Value::Scalar(number), _) => write!(self, "{number}"),
            (Value::Big(number), _) => write!(self, "{number}"),
        }
    }
}

/// What reads the part at `position` of a map or tuple, such as `(a)` or `.x`.
pub(crate) fn accessor(ty: &Type, position: usize) -> String {
    match ty.plain() {
        Type::Map(map) => format!("({})", brief(&Value::at(position as u64, &map.key), &map.key)),
        Type::Product(product) if let Some(fields) = &product.fields => format!(".{}", fields[position].name),
        _ => format!(".{position}"),
    }
}
