//! Values and traces in JSON. `docs/commands.md` describes them, and their fields are a promise.

use crate::analysis::trace;
use crate::ir::Type;
use crate::syntax::ast::Atom;
use crate::value::{Answer, Trace, Value};
use serde::{Serialize, Serializer};
use serde_json::{Value as Json, json};

pub(super) fn value(value: &Value, ty: &Type) -> Json {
    json!(Encoded { answer: value.clone().into(), ty, limit: usize::MAX })
}

pub(super) fn trace(Trace { ty, states, labels, cycle }: &Trace) -> Json {
    let states: Vec<Json> = states.iter().map(|state| value(state, ty)).collect();
    let labels: Vec<_> = labels.iter().map(|label| label.as_ref().map(trace::label)).collect();
    json!({ "states": states, "labels": labels, "loop": cycle })
}

/// Past 2^53, many readers would round a JSON number, so it is written as a string of digits.
pub(super) fn integer(number: &num_bigint::BigInt) -> Json {
    i64::try_from(number).ok().filter(|_| number.bits() <= 53).map_or_else(|| number.to_string().into(), Json::from)
}

pub(super) struct Encoded<'r> {
    pub answer: Answer,
    pub ty: &'r Type,
    /// Of the elements of a set, or the entries of a map.
    pub limit: usize,
}

impl Serialize for Encoded<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Entry<'r> {
            key: Encoded<'r>,
            value: Encoded<'r>,
        }
        let inner = |value: Value, ty| Encoded { answer: value.into(), ty, limit: usize::MAX };
        let part = |answer, ty| Encoded { answer, ty, limit: self.limit };
        let ty = self.ty.plain();
        match (ty, self.answer.as_listed()) {
            (Type::Set(element), _) => {
                out.collect_seq(self.answer.members(element).take(self.limit).map(|member| inner(member, element)))
            }
            (Type::Bool, _) => out.serialize_bool(self.answer.is_true()),
            (Type::Enum(domain), Some(position)) => match domain.atom(position.saturated() as u32) {
                Atom::Text(text) => out.serialize_str(&text),
                Atom::Number(number) => integer(&number.into()).serialize(out),
            },
            (Type::Map(map), _) => {
                let entry = |(key, value)| Entry { key: inner(key, &map.key), value: part(value, &map.value) };
                out.collect_seq(self.answer.entries(ty).take(self.limit).map(entry))
            }
            (Type::Product(product), _) => {
                let parts = self.answer.components(ty).map(|(answer, ty)| part(answer, ty));
                match &product.fields {
                    Some(fields) => out.collect_map(fields.iter().map(|field| &field.name).zip(parts)),
                    None => out.collect_seq(parts),
                }
            }
            (_, number) => number.map(|number| integer(&number.number())).serialize(out),
        }
    }
}
