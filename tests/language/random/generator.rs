//! Random expressions, each with its text and a closure that evaluates it by naive iteration.

use super::model::{LATTICES, Model, Type, Value};
use fastrand::Rng;
use std::rc::Rc;

pub type Meaning = Rc<dyn Fn(&Model, &mut Vec<Value>) -> Value>;
pub type Expr = (String, Meaning);

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    /// Only under an even or an odd number of negations.
    Signed(bool),
    Anywhere,
    Nowhere,
}

pub struct Generator<'m> {
    pub random: &'m mut Rng,
    pub model: &'m Model,
    /// Variable `n` is called `v{n}`.
    pub variables: Vec<(Type, Use)>,
    /// The types that subexpressions may have.
    pub types: &'m [Type],
}

fn expr(text: String, meaning: impl Fn(&Model, &mut Vec<Value>) -> Value + 'static) -> Expr {
    (format!("({text})"), Rc::new(meaning))
}

fn with(model: &Model, values: &mut Vec<Value>, value: Value, meaning: &Meaning) -> Value {
    values.push(value);
    let result = meaning(model, values);
    values.pop();
    result
}

fn step(model: &Model, set: &Value, all: bool) -> Value {
    let at = |s| {
        let mut next = model.edges.iter().filter(|edge| edge.0 == s).map(|edge| set[edge.1 as usize] == 1);
        i64::from(if all { next.all(|inside| inside) } else { next.any(|inside| inside) })
    };
    (0..model.nodes).map(at).collect()
}

pub fn iterate(mut value: Value, mut function: impl FnMut(&Value) -> Value) -> Value {
    loop {
        let next = function(&value);
        if next == std::mem::replace(&mut value, next.clone()) {
            return value;
        }
    }
}

impl Generator<'_> {
    fn under(&mut self, change: fn(bool) -> Use, ty: Type, depth: u32) -> Expr {
        let saved = self.variables.clone();
        for (_, usage) in &mut self.variables {
            if let Use::Signed(sign) = *usage {
                *usage = change(sign);
            }
        }
        let inner = self.any(ty, depth);
        self.variables = saved;
        inner
    }

    fn negated(&mut self, ty: Type, depth: u32) -> Expr {
        self.under(|sign| Use::Signed(!sign), ty, depth)
    }

    fn unsigned(&mut self, ty: Type, depth: u32) -> Expr {
        self.under(|_| Use::Nowhere, ty, depth)
    }

    fn binding<T>(&mut self, variable: (Type, Use), inside: impl FnOnce(&mut Self) -> T) -> (String, T) {
        self.variables.push(variable);
        let result = inside(self);
        self.variables.pop();
        (format!("v{}: {}", self.variables.len(), Model::name(variable.0)), result)
    }

    fn leaf(&mut self, ty: Type) -> Expr {
        let usable =
            |&n: &usize| self.variables[n].0 == ty && matches!(self.variables[n].1, Use::Signed(true) | Use::Anywhere);
        let usable: Vec<usize> = (0..self.variables.len()).filter(usable).collect();
        if let Some(n) = self.random.choice(usable).filter(|_| self.random.u8(..8) > 0) {
            return (format!("v{n}"), Rc::new(move |_, values| values[n].clone()));
        }
        let value: Value = self
            .model
            .scalars(ty)
            .into_iter()
            .map(|scalar| self.random.choice(self.model.range(scalar)).unwrap())
            .collect();
        (format!("as_{}({})", ty as usize, self.model.literal(&value, ty)), Rc::new(move |_, _| value.clone()))
    }

    /// Functions that give a literal its type.
    pub fn prelude() -> String {
        LATTICES
            .into_iter()
            .chain([Type::Node])
            .map(|ty| format!("let as_{}(x: {}) = x\n", ty as usize, Model::name(ty)))
            .collect()
    }

    pub fn any(&mut self, ty: Type, depth: u32) -> Expr {
        if depth == 0 || ty == Type::Node || self.random.u8(..10) == 0 {
            return self.leaf(ty);
        }
        let (depth, flag) = (depth - 1, self.random.bool());
        match self.random.u8(..16) {
            0..4 => {
                let ((a, left), (b, right)) = (self.any(ty, depth), self.any(ty, depth));
                let op = if ty == Type::Bool { ["and", "or"] } else { ["&", "|"] }[usize::from(flag)];
                expr(format!("{a} {op} {b}"), move |m, v| m.combine(flag, &left(m, v), &right(m, v), ty))
            }
            4 | 5 => {
                let (variable, (text, body)) = self.binding((ty, Use::Signed(true)), |g| g.any(ty, depth));
                let sign = if flag { "nu" } else { "mu" };
                expr(format!("{sign} {variable}. {text}"), move |m, v| {
                    iterate(m.extreme(flag, ty), |x| with(m, v, x.clone(), &body))
                })
            }
            6 => {
                let ((c, condition), (a, then), (b, otherwise)) =
                    (self.unsigned(Type::Bool, depth), self.any(ty, depth), self.any(ty, depth));
                expr(format!("if {c} then {a} else {b}"), move |m, v| {
                    if condition(m, v) == [1] { then(m, v) } else { otherwise(m, v) }
                })
            }
            7 => {
                let ((c, condition), (a, then)) = (self.any(Type::Bool, depth), self.any(ty, depth));
                expr(format!("if {c} then {a} else bot"), move |m, v| {
                    if condition(m, v) == [1] { then(m, v) } else { m.extreme(false, ty) }
                })
            }
            8 => self.fold(ty, depth, flag),
            _ => self.special(ty, depth, flag),
        }
    }

    /// A choice that turns on the first variable, which may or may not be monotone.
    pub fn doubtful(&mut self, ty: Type) -> Expr {
        let ((c, bound), (a, then), (b, otherwise)) = (self.any(ty, 2), self.any(ty, 2), self.any(ty, 2));
        expr(format!("if v0 <= {c} then {a} else {b}"), move |m, v| {
            if m.below(&v[0].clone(), &bound(m, v), ty) { then(m, v) } else { otherwise(m, v) }
        })
    }

    /// A condition on the newest variable, of the kinds that binders use to skip elements.
    fn guard(&mut self, nesting: u32) -> Expr {
        let t = self.variables.len() - 1;
        let (s, source) = self.leaf(Type::Node);
        let test = |text: String, holds: fn(&Model, i64, i64) -> bool| {
            expr(text, move |m, v| vec![holds(m, source(m, v)[0], v[t][0]).into()])
        };
        match self.random.u8(..if nesting > 0 { 12 } else { 8 }) {
            0 | 1 => test(format!("({s}, v{t}) in r"), |m, s, t| m.edges.contains(&(s, t))),
            2 => test(format!("(v{t}, {s}) in r"), |m, s, t| m.edges.contains(&(t, s))),
            3 => test(format!("edge({s}, v{t})"), |m, s, t| m.edges.contains(&(s, t))),
            4 => test(format!("v{t} in {{{s} - 1}} or {s} == v{t} - 1"), |_, s, t| (s - t).abs() == 1),
            5 => test(format!("v{t} < {s}"), |_, s, t| t < s),
            6 => test(format!("not 0 - v{t} > 1 - {s}"), |_, s, t| s - 1 <= t),
            7 => test(format!("exists u: Node. ({s}, u) in r and (u, v{t}) in r"), |m, s, t| {
                m.edges.iter().any(|&(a, u)| a == s && m.edges.contains(&(u, t)))
            }),
            8 => {
                let (a, inner) = self.guard(nesting - 1);
                expr(format!("not {a}"), move |m, v| vec![1 - inner(m, v)[0]])
            }
            _ => {
                let ((a, left), (b, right), either) =
                    (self.guard(nesting - 1), self.guard(nesting - 1), self.random.bool());
                expr(format!("{a} {} {b}", if either { "or" } else { "and" }), move |m, v| {
                    m.combine(either, &left(m, v), &right(m, v), Type::Bool)
                })
            }
        }
    }

    fn fold(&mut self, ty: Type, depth: u32, join: bool) -> Expr {
        let (variable, ((g, guard), (b, body))) = self.binding((Type::Node, Use::Anywhere), |g| {
            let guard = match (g.random.u8(..4), join) {
                (0, true) => g.any(Type::Bool, depth),
                (0, false) => g.negated(Type::Bool, depth),
                _ => g.guard(2),
            };
            (guard, g.any(ty, depth))
        });
        let text = match (ty, join) {
            (Type::Bool, true) => format!("exists {variable}. {g} and {b}"),
            (Type::Bool, false) => format!("forall {variable}. {g} implies {b}"),
            _ => format!("as_{}({} {variable} where {g}. {b})", ty as usize, if join { "join" } else { "meet" }),
        };
        expr(text, move |m, v| {
            let chosen: Vec<i64> = (0..m.nodes).filter(|&t| with(m, v, vec![t], &guard) == [1]).collect();
            chosen
                .into_iter()
                .fold(m.extreme(!join, ty), |all, t| m.combine(join, &all, &with(m, v, vec![t], &body), ty))
        })
    }

    fn entry(&mut self, of: Type, depth: u32) -> Expr {
        let ((a, whole), (s, key)) = (
            self.any(of, depth),
            if self.random.u8(..4) == 0 { self.chosen_node(depth) } else { self.leaf(Type::Node) },
        );
        let text = if of == Type::Set { format!("{s} in {a}") } else { format!("as_{}({a})({s})", of as usize) };
        expr(text, move |m, v| vec![whole(m, v)[key(m, v)[0] as usize]])
    }

    fn chosen_node(&mut self, depth: u32) -> Expr {
        let ((c, condition), (a, then), (b, otherwise)) =
            (self.unsigned(Type::Bool, depth), self.leaf(Type::Node), self.leaf(Type::Node));
        expr(
            format!("if {c} then {a} else {b}"),
            move |m, v| if condition(m, v) == [1] { then(m, v) } else { otherwise(m, v) },
        )
    }

    /// A `match` from one scalar type to another, monotone unless some variable may be used anywhere.
    fn table(&mut self, from: Type, to: Type, depth: u32) -> Expr {
        let model = self.model;
        let mut table: Vec<(Value, Value)> =
            model.values(from).into_iter().map(|key| (key, self.random.choice(model.values(to)).unwrap())).collect();
        let is_wild =
            self.variables.iter().any(|&(ty, usage)| ty != Type::Node && usage == Use::Anywhere) && self.random.bool();
        if !is_wild {
            let raw = table.clone();
            for (key, value) in &mut table {
                *value = raw
                    .iter()
                    .filter(|(lower, _)| model.below(lower, key, from))
                    .fold(value.clone(), |all, (_, more)| model.combine(true, &all, more, to));
            }
        }
        let arms: Vec<String> = table
            .iter()
            .map(|(key, value)| format!("{} -> {}", model.literal(key, from), model.literal(value, to)))
            .collect();
        let (a, subject) = if is_wild { self.unsigned(from, depth) } else { self.any(from, depth) };
        let text = format!("as_{}(match as_{}({a}) {{ {} }})", to as usize, from as usize, arms.join(", "));
        expr(text, move |m, v| {
            let key = subject(m, v);
            table.iter().find(|entry| entry.0 == key).unwrap().1.clone()
        })
    }

    fn special(&mut self, ty: Type, depth: u32, flag: bool) -> Expr {
        let other = self.random.choice(self.types.iter().copied()).unwrap();
        match (ty, self.random.u8(..6)) {
            (Type::Bool | Type::Set, 0) => {
                let (a, inner) = self.negated(ty, depth);
                let text = if ty == Type::Bool {
                    format!("not {a}")
                } else if flag {
                    format!("!{a}")
                } else {
                    format!("outside({a})")
                };
                expr(text, move |m, v| inner(m, v).iter().map(|bit| 1 - bit).collect())
            }
            (Type::Bool, 1 | 2) => {
                let ((a, left), (b, right)) = (self.negated(other, depth), self.any(other, depth));
                let text = format!("as_{0}({a}) {1} as_{0}({b})", other as usize, if flag { "<" } else { "<=" });
                expr(text, move |m, v| {
                    vec![(m.below(&left(m, v), &right(m, v), other) && !(flag && left(m, v) == right(m, v))).into()]
                })
            }
            (Type::Bool, 3) if flag => {
                let ((a, left), (b, right)) = (self.unsigned(other, depth), self.unsigned(other, depth));
                expr(format!("as_{0}({a}) == as_{0}({b})", other as usize), move |m, v| {
                    vec![(left(m, v) == right(m, v)).into()]
                })
            }
            (Type::Bool, _) => self.entry(Type::Set, depth),
            (Type::Set, 1) if flag => {
                let (a, inner) = self.any(ty, depth);
                expr(format!("reach({a})"), move |m, v| {
                    iterate(m.extreme(false, ty), |x| m.combine(true, &inner(m, v), &step(m, x, false), ty))
                })
            }
            (Type::Set, 1..4) => {
                let (a, inner) = self.any(ty, depth);
                expr(format!("{} {a}", if flag { "[r]" } else { "<r>" }), move |m, v| step(m, &inner(m, v), flag))
            }
            (Type::Set | Type::Levels | Type::Lattices, _) => {
                let (variable, (a, body)) =
                    self.binding((Type::Node, Use::Anywhere), |g| g.any(g.model.scalars(ty)[0], depth));
                let text = if ty == Type::Set {
                    format!("{{ {variable} | {a} }}")
                } else {
                    format!("as_{}(fn {variable}. {a})", ty as usize)
                };
                expr(text, move |m, v| (0..m.nodes).flat_map(|s| with(m, v, vec![s], &body)).collect())
            }
            (Type::Pair, _) => {
                let ((a, first), (b, second)) = (self.any(Type::Lattice, depth), self.any(Type::Level, depth));
                expr(format!("as_6(({a}, {b}))"), move |m, v| [first(m, v), second(m, v)].concat())
            }
            (Type::Level, 0) => {
                let (a, set) = self.any(Type::Set, depth);
                // The huge factor is beyond grounding, so the system is solved as a black box.
                let factor = if flag { "" } else { " * 99999999999999999999 / 99999999999999999999" };
                expr(format!("clamp(count({a}){factor}, Level)"), move |m, v| {
                    vec![set(m, v).iter().sum::<i64>().min(m.height)]
                })
            }
            (Type::Level, 1 | 2) => {
                let (a, left) = self.any(ty, depth);
                let (op, apply): (&str, fn(i64, i64) -> i64) =
                    [("+", (|a, b| a + b) as fn(_, _) -> _), ("*", |a, b| a * b), ("-", |a, b| a - b)]
                        [self.random.usize(..3)];
                let (b, right) = if op == "-" { self.negated(ty, depth) } else { self.any(ty, depth) };
                let divisor = 1 + i64::from(flag);
                expr(format!("clamp(({a} {op} {b}) / {divisor}, Level)"), move |m, v| {
                    vec![apply(left(m, v)[0], right(m, v)[0]).div_euclid(divisor).clamp(0, m.height)]
                })
            }
            (_, 3) if flag => {
                let ((a, pair), position) = (self.any(Type::Pair, depth), usize::from(ty == Type::Level));
                expr(format!("as_6({a}).{position}"), move |m, v| vec![pair(m, v)[position]])
            }
            (Type::Level, 3 | 4) => self.entry(Type::Levels, depth),
            (Type::Lattice, 0..3) => self.entry(Type::Lattices, depth),
            _ => self.table(if flag { Type::Level } else { Type::Lattice }, ty, depth),
        }
    }
}
