//! Values as text, in the user's own names. Whatever is printed whole parses back.

use crate::check::Type;
use crate::eval::{Held, Value, part_type};
use crate::syntax::ast::Sign;
use std::fmt::{self, Write};

/// About how many characters a value gets within a message.
pub(crate) const IN_MESSAGE: usize = 80;

/// The value as a literal, cut short with its count once it has taken about `room` characters.
pub(crate) fn abridged(held: &Held, ty: &Type, room: usize) -> String {
    let mut text = String::new();
    let mut printer = Printer { out: &mut text, room, cut: false };
    let _ = printer.held(held, ty);
    match (printer.cut, ty, held.as_listed()) {
        (true, Type::Set(_), _) => format!("{text} ({})", counted(held.count(), "element")),
        (true, Type::Map(_), Some(map)) => format!("{text} ({})", counted(map.parts().len(), "key")),
        _ => text,
    }
}

pub(crate) fn brief(value: &Value, ty: &Type) -> String {
    abridged(&Held::Listed(value.clone()), ty, IN_MESSAGE)
}

/// The whole value as a literal, written as it is produced.
pub(crate) fn whole<'v>(held: &'v Held, ty: &'v Type) -> impl fmt::Display + 'v {
    fmt::from_fn(move |f| Printer { out: f, room: usize::MAX, cut: false }.held(held, ty))
}

pub(crate) fn literal(value: &Value, ty: &Type) -> String {
    whole(&Held::Listed(value.clone()), ty).to_string()
}

/// The first `limit` keys of a map with their values, and the number of keys left out. `None` if it is no map.
pub(crate) fn table(held: &Held, ty: &Type, limit: usize) -> Option<(Vec<[String; 2]>, usize)> {
    let (Type::Map(map), Some(Value::Parts(values))) = (ty, held.as_listed()) else { return None };
    let row = |(value, key)| [brief(&Value::at(key, &map.key), &map.key), brief(value, &map.value)];
    Some((values.iter().zip(0..).take(limit).map(row).collect(), values.len().saturating_sub(limit)))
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
    fn held(&mut self, held: &Held, ty: &Type) -> fmt::Result {
        match (ty, held.as_listed()) {
            (Type::Set(element), _) => {
                self.list(held.members(element), |printer, member| printer.value(&member, element))
            }
            (_, value) => value.map_or(Ok(()), |value| self.value(value, ty)),
        }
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
                self.cut = true;
                return self.write_str("…}");
            }
            print(self, entry)?;
        }
        self.write_str("}")
    }

    fn value(&mut self, value: &Value, ty: &Type) -> fmt::Result {
        match (value, ty) {
            (Value::Set(_), _) => self.held(&Held::Listed(value.clone()), ty),
            (Value::Scalar(_), Type::Bool) => write!(self, "{}", value.is_true()),
            (Value::Scalar(position), Type::Enum(domain)) => match domain.atom(*position as u32) {
                crate::syntax::ast::Atom::Text(word) if word == "top" || word == "bot" => self.write_str(&word),
                atom => write!(self, "{atom}"),
            },
            (Value::Scalar(number), _) => write!(self, "{number}"),
            (Value::Big(number), _) => write!(self, "{number}"),
            (Value::Parts(values), Type::Map(map)) => self.list(values.iter().zip(0..), |printer, (value, key)| {
                printer.value(&Value::at(key, &map.key), &map.key)?;
                printer.write_str(" -> ")?;
                printer.value(value, &map.value)
            }),
            (Value::Parts(parts), _) => {
                let fields = if let Type::Product(product) = ty { product.fields.as_deref() } else { None };
                self.tuple(parts, |printer, position, part| {
                    fields.map_or(Ok(()), |fields| write!(printer, "{}: ", fields[position].name))?;
                    printer.value(part, part_type(ty, position))
                })
            }
        }
    }

    fn tuple(
        &mut self,
        parts: &[Value],
        mut print: impl FnMut(&mut Self, usize, &Value) -> fmt::Result,
    ) -> fmt::Result {
        for (position, part) in parts.iter().enumerate() {
            self.write_str(if position == 0 { "(" } else { ", " })?;
            print(self, position, part)?;
        }
        self.write_str(")")
    }
}

/// What reads the part at `position` of a map or tuple, such as `(a)` or `.x`.
pub(crate) fn accessor(ty: &Type, position: usize) -> String {
    match ty {
        Type::Map(map) => format!("({})", brief(&Value::at(position as u64, &map.key), &map.key)),
        Type::Product(product) if let Some(fields) = &product.fields => format!(".{}", fields[position].name),
        _ => format!(".{position}"),
    }
}
