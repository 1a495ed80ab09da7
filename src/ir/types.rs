//! Types. All but `int` are finite, and number their elements from 0 in the order they print.

use super::enumeration::Enumeration;
use super::lattice::Lattice;
use super::limits::MAX_INTEGER_BITS;
use crate::diagnostic::Span;
use crate::ir::Space;
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) enum Type {
    Bool,
    /// The type of arithmetic. No set, map or fixpoint holds it.
    Int,
    Range(Arc<Range>),
    Enum(Arc<Enumeration>),
    Product(Arc<Product>),
    Set(Arc<Type>),
    Map(Arc<MapType>),
    /// The reachable states of a model by rules. A vertex is held as its state, and lies within the state's type as a
    /// range does within `int`.
    Vertex(Arc<Space>),
    /// Of a generic function, by its name. No value ever has it.
    Parameter(Arc<str>),
    /// Of something whose error has been reported; it fits everywhere.
    Error,
}

#[derive(Debug)]
pub(crate) struct Range {
    pub low: i64,
    pub high: i64,
    pub name: Option<String>,
    /// It was not written, but guessed from some numbers.
    pub made_up: bool,
}

/// A tuple, or a record if it has fields. The first component is the most significant.
#[derive(Debug)]
pub(crate) struct Product {
    pub components: Vec<Type>,
    pub fields: Option<Vec<Field>>,
    pub name: Option<String>,
    measure: Measure,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: String,
    /// Where it is defined.
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct MapType {
    pub key: Type,
    pub value: Type,
    pub name: Option<String>,
    measure: Measure,
}

/// Kept with a compound type, because types share their parts and walking them again could be exponential.
#[derive(Clone, Copy, Debug)]
struct Measure {
    size: Option<u64>,
    parts: u64,
    has_vertices: bool,
    is_generic: bool,
}

impl Measure {
    fn of(size: Option<u64>, inner: &[Type]) -> Measure {
        let parts = inner.iter().fold(1u64, |parts, part| parts.saturating_add(part.parts()));
        Measure {
            size,
            parts,
            has_vertices: inner.iter().any(Type::has_vertices),
            is_generic: inner.iter().any(Type::is_generic),
        }
    }
}

fn product_size(components: &[Type]) -> Option<u64> {
    components.iter().try_fold(1u64, |size, component| size.checked_mul(component.size()?))
}

fn map_size(key: &Type, value: &Type) -> Option<u64> {
    value.size()?.checked_pow(key.size()?.try_into().ok()?)
}

impl Type {
    pub fn range(low: i64, high: i64) -> Type {
        Type::Range(Arc::new(Range { low, high, name: None, made_up: false }))
    }

    pub fn tuple(components: Vec<Type>) -> Type {
        Type::product(components, None)
    }

    pub fn product(components: Vec<Type>, fields: Option<Vec<Field>>) -> Type {
        if components.iter().any(Type::is_error) {
            return Type::Error;
        }
        let measure = Measure::of(product_size(&components), &components);
        Type::Product(Arc::new(Product { components, fields, name: None, measure }))
    }

    /// The tuple of `columns`, or the only one.
    pub fn row(columns: &[Type]) -> Type {
        if let [only] = columns { only.clone() } else { Type::tuple(columns.to_vec()) }
    }

    pub fn set(element: Type) -> Type {
        if element.is_error() { Type::Error } else { Type::Set(Arc::new(element)) }
    }

    pub fn map(key: Type, value: Type) -> Type {
        if key.is_error() || value.is_error() {
            return Type::Error;
        }
        let measure = Measure::of(map_size(&key, &value), &[key.clone(), value.clone()]);
        Type::Map(Arc::new(MapType { key, value, name: None, measure }))
    }

    /// The same type, printed as `name`.
    pub fn named(&self, name: &str) -> Type {
        let name = Some(name.to_owned());
        match self {
            Type::Range(range) => Type::Range(Arc::new(Range { name, ..**range })),
            Type::Product(p) => Type::Product(Arc::new(Product {
                components: p.components.clone(),
                fields: p.fields.clone(),
                name,
                measure: p.measure,
            })),
            Type::Map(m) => {
                Type::Map(Arc::new(MapType { key: m.key.clone(), value: m.value.clone(), name, measure: m.measure }))
            }
            _ => self.clone(),
        }
    }

    pub fn is_error(&self) -> bool {
        matches!(self, Type::Error)
    }

    /// The type of a vertex's state; any other type is its own.
    #[inline]
    pub fn plain(&self) -> &Type {
        let mut ty = self;
        while let Type::Vertex(space) = ty {
            ty = &space.state;
        }
        ty
    }

    /// Whether the vertices of a model by rules are among its parts, so that its size is known only after exploring.
    pub fn has_vertices(&self) -> bool {
        match self {
            Type::Product(product) => product.measure.has_vertices,
            Type::Map(map) => map.measure.has_vertices,
            Type::Set(element) => element.has_vertices(),
            _ => matches!(self, Type::Vertex(_)),
        }
    }

    /// Visits those models, each after the ones that its states are made of.
    pub fn each_space(&self, visit: &mut dyn FnMut(&Space)) {
        match self {
            _ if !self.has_vertices() => {}
            Type::Vertex(space) => {
                space.state.each_space(visit);
                visit(space);
            }
            Type::Set(element) => element.each_space(visit),
            Type::Map(map) => [&map.key, &map.value].into_iter().for_each(|part| part.each_space(visit)),
            _ => self.columns().iter().for_each(|part| part.each_space(visit)),
        }
    }

    /// Whether a type parameter is among its parts.
    pub fn is_generic(&self) -> bool {
        match self {
            Type::Product(product) => product.measure.is_generic,
            Type::Map(map) => map.measure.is_generic,
            Type::Set(element) => element.is_generic(),
            _ => matches!(self, Type::Parameter(_)),
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self, Type::Int | Type::Range(_))
    }

    pub fn element(&self) -> Option<&Type> {
        if let Type::Set(element) = self { Some(element) } else { None }
    }

    /// The components of a tuple or record; any other type is its own only column.
    pub fn columns(&self) -> &[Type] {
        if let Type::Product(product) = self { &product.components } else { std::slice::from_ref(self) }
    }

    /// The number of elements, if it fits in 64 bits. Vertices have one only once they are listed.
    pub fn size(&self) -> Option<u64> {
        match self {
            Type::Bool => Some(2),
            Type::Range(range) => range.high.abs_diff(range.low).checked_add(1),
            Type::Enum(enumeration) => Some(enumeration.len().into()),
            Type::Vertex(space) => space.table.get().map(|table| table.rows.len() as u64),
            Type::Product(product) if product.measure.has_vertices => product_size(&product.components),
            Type::Map(map) if map.measure.has_vertices => map_size(&map.key, &map.value),
            Type::Product(product) => product.measure.size,
            Type::Map(map) => map.measure.size,
            Type::Set(element) => 1u64.checked_shl(element.size()?.try_into().ok()?),
            Type::Int | Type::Parameter(_) | Type::Error => None,
        }
    }

    /// How long the type would be, written out without names.
    pub fn parts(&self) -> u64 {
        match self {
            Type::Product(product) => product.measure.parts,
            Type::Map(map) => map.measure.parts,
            Type::Set(element) => element.parts().saturating_add(1),
            Type::Vertex(space) => space.state.parts(),
            _ => 1,
        }
    }

    /// The number of elements, unless it has more bits than an integer may.
    pub fn exact_size(&self) -> Option<BigUint> {
        let power = |base: BigUint, exponent: &Type| Some(base.pow(exponent.exact_size()?.try_into().ok()?));
        match self {
            _ if self.information() >= MAX_INTEGER_BITS as f64 => None,
            Type::Range(range) => Some(BigUint::from(range.high.abs_diff(range.low)) + 1u8),
            Type::Product(product) => product.components.iter().map(Type::exact_size).product(),
            Type::Map(map) => power(map.value.exact_size()?, &map.key),
            Type::Set(element) => power(2u8.into(), element),
            Type::Vertex(space) => space.census.get().map(|census| census.states.clone()),
            _ => self.size().map(BigUint::from),
        }
    }

    /// The binary logarithm of the number of elements, which may be infinite.
    pub fn information(&self) -> f64 {
        match self {
            Type::Range(range) => (range.high.abs_diff(range.low) as f64 + 1.0).log2(),
            Type::Product(product) => product.components.iter().map(Type::information).sum(),
            Type::Map(map) => (map.key.information().exp2() * map.value.information()).max(0.0),
            Type::Set(element) => element.information().exp2(),
            Type::Vertex(space) => space.census.get().map_or_else(
                || space.state.information(),
                |census| {
                    census
                        .states
                        .to_f64()
                        .filter(|count| count.is_finite())
                        .map_or(census.states.bits() as f64, f64::log2)
                },
            ),
            _ => self.size().map_or(f64::INFINITY, |size| (size as f64).log2()),
        }
    }

    /// Names the type and, if it has fields, the one with the most values: what to shrink when it is too large.
    pub fn blame(&self) -> String {
        let (mut part, mut path) = (self, Vec::new());
        while let Type::Product(product) = part
            && let Some((position, largest)) =
                product.components.iter().enumerate().max_by(|a, b| a.1.information().total_cmp(&b.1.information()))
        {
            path.extend(product.fields.as_ref().map(|fields| fields[position].name.as_str()));
            part = largest;
        }
        if path.is_empty() {
            format!("`{self}`")
        } else {
            format!("`{self}`, above all in its field `{}`,", path.join("."))
        }
    }

    /// Whether it is a set or a map, or has one for a component.
    pub fn has_collection(&self) -> bool {
        matches!(self.plain(), Type::Set(_) | Type::Map(_))
            || matches!(self.plain(), Type::Product(product) if product.components.iter().any(Type::has_collection))
    }

    pub fn key(&self) -> Option<&Type> {
        if let Type::Map(map) = self { Some(&map.key) } else { None }
    }

    pub fn lattice(&self) -> Option<&Lattice> {
        if let Type::Enum(domain) = self { domain.lattice.as_ref() } else { None }
    }

    /// The type of the part at `position` of a tuple or map.
    pub fn part(&self, position: usize) -> &Type {
        if let Type::Map(map) = self.plain() { &map.value } else { &self.plain().columns()[position] }
    }

    /// The least type that holds both; this one, if they differ in more than the bounds of their numbers.
    pub fn hull(&self, other: &Type) -> Type {
        match (self, other) {
            _ if other.within(self) => self.clone(),
            _ if self.within(other) => other.clone(),
            (Type::Vertex(_), _) | (_, Type::Vertex(_)) if self.same_shape(other) => self.plain().hull(other.plain()),
            (Type::Range(a), Type::Range(b)) => Type::Range(Arc::new(Range {
                low: a.low.min(b.low),
                high: a.high.max(b.high),
                name: None,
                made_up: a.made_up || b.made_up,
            })),
            (Type::Product(a), Type::Product(b)) if self.same_shape(other) => Type::product(
                a.components.iter().zip(&b.components).map(|(a, b)| a.hull(b)).collect(),
                a.fields.clone(),
            ),
            _ => self.clone(),
        }
    }

    pub fn is_finite(&self) -> bool {
        match self {
            Type::Int => false,
            Type::Product(product) => product.components.iter().all(Type::is_finite),
            _ => true,
        }
    }

    /// The part that keeps `<=`, `|` and `&` from working on this type.
    pub fn unordered_part(&self) -> Option<&Type> {
        match self {
            Type::Enum(enumeration) if enumeration.lattice.is_none() => Some(self),
            Type::Product(product) => product.components.iter().find_map(Type::unordered_part),
            Type::Map(map) => map.value.unordered_part(),
            Type::Vertex(_) => Some(self),
            _ => None,
        }
    }

    /// The type with its ranges made `int`: what values are compared in.
    pub fn widened(&self) -> Type {
        match self {
            Type::Range(_) => Type::Int,
            Type::Vertex(space) => space.state.widened(),
            Type::Product(p) => Type::product(p.components.iter().map(Type::widened).collect(), p.fields.clone()),
            _ => self.clone(),
        }
    }

    /// Whether both have the same values. Names do not count, and a tuple is any record of its shape.
    pub fn same(&self, other: &Type) -> bool {
        self.matches(other, Likeness::Same)
    }

    /// Whether both have the same values, and are records and named tuples in the same places.
    pub fn is_spelt_like(&self, other: &Type) -> bool {
        match (self, other) {
            (Type::Product(a), Type::Product(b)) => {
                let parts = || a.components.iter().zip(&b.components);
                Arc::ptr_eq(a, b)
                    || (a.fields.is_some(), a.name.is_some()) == (b.fields.is_some(), b.name.is_some())
                        && self.same(other)
                        && parts().all(|(a, b)| a.is_spelt_like(b))
            }
            (Type::Map(a), Type::Map(b)) => a.key.is_spelt_like(&b.key) && a.value.is_spelt_like(&b.value),
            (Type::Set(a), Type::Set(b)) => a.is_spelt_like(b),
            _ => self.same(other),
        }
    }

    /// Whether both are the same but for the bounds of their numbers, and for which states are vertices.
    pub fn same_shape(&self, other: &Type) -> bool {
        self.matches(other, Likeness::Shape)
    }

    /// Whether every value of this type is one of `other`.
    pub fn within(&self, other: &Type) -> bool {
        self.matches(other, Likeness::Within)
    }

    fn matches(&self, other: &Type, likeness: Likeness) -> bool {
        match (self, other) {
            (Type::Error, _) | (_, Type::Error) | (Type::Bool, Type::Bool) => true,
            (Type::Enum(a), Type::Enum(b)) => Arc::ptr_eq(a, b),
            (Type::Parameter(a), Type::Parameter(b)) => Arc::ptr_eq(a, b),
            (Type::Vertex(a), Type::Vertex(b)) if Arc::ptr_eq(a, b) => true,
            (Type::Vertex(a), _) => likeness != Likeness::Same && a.state.matches(other, likeness),
            (_, Type::Vertex(b)) => likeness == Likeness::Shape && self.matches(&b.state, likeness),
            (Type::Set(a), Type::Set(b)) => a.same(b),
            (Type::Map(a), Type::Map(b)) => a.key.same(&b.key) && a.value.same(&b.value),
            (Type::Product(a), Type::Product(b)) => {
                let same_fields = match (&a.fields, &b.fields) {
                    (Some(a), Some(b)) => a.iter().zip(b).all(|(a, b)| a.name == b.name),
                    _ => true,
                };
                same_fields
                    && a.components.len() == b.components.len()
                    && a.components.iter().zip(&b.components).all(|(a, b)| a.matches(b, likeness))
            }
            (Type::Range(a), Type::Range(b)) => match likeness {
                Likeness::Same => (a.low, a.high) == (b.low, b.high),
                Likeness::Within => b.low <= a.low && a.high <= b.high,
                Likeness::Shape => true,
            },
            (Type::Range(_), Type::Int) => likeness != Likeness::Same,
            (Type::Int, Type::Range(_)) => likeness == Likeness::Shape,
            (a, b) => matches!((a, b), (Type::Int, Type::Int)),
        }
    }

    /// Prints what a domain's name stands for, rather than the name.
    pub fn definition(&self) -> impl fmt::Display {
        fmt::from_fn(|f| self.write_structure(f))
    }

    fn name(&self) -> Option<&str> {
        match self {
            Type::Range(range) => range.name.as_deref(),
            Type::Product(product) => product.name.as_deref(),
            Type::Map(map) => map.name.as_deref(),
            _ => None,
        }
    }

    fn write_operand(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if matches!(self, Type::Map(map) if map.name.is_none()) { write!(f, "({self})") } else { write!(f, "{self}") }
    }

    fn write_structure(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Type::Bool => f.write_str("bool"),
            Type::Int => f.write_str("int"),
            Type::Error => f.write_str("?"),
            Type::Range(range) => write!(f, "{}..{}", range.low, range.high),
            Type::Enum(enumeration) => f.write_str(&enumeration.name),
            Type::Vertex(space) => f.write_str(&space.name),
            Type::Parameter(name) => f.write_str(name),
            Type::Set(element) => {
                f.write_str("set ")?;
                element.write_operand(f)
            }
            Type::Map(map) => {
                map.key.write_operand(f)?;
                write!(f, " -> {}", map.value)
            }
            Type::Product(product) => {
                for (position, component) in product.components.iter().enumerate() {
                    f.write_str(if position == 0 { "(" } else { ", " })?;
                    if let Some(fields) = &product.fields {
                        write!(f, "{}: ", fields[position].name)?;
                    }
                    write!(f, "{component}")?;
                }
                f.write_str(")")
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Likeness {
    Same,
    Within,
    Shape,
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => f.write_str(name),
            None => self.write_structure(f),
        }
    }
}
