//! One formula in many spellings that must all mean the same.

use super::formula::{Formula, Kind, PRELUDE};
use fastrand::Rng;

const UNUSED: [&str; 5] = [
    "domain _Wide = 0..99\n",
    "domain _Narrow = 0..1\n",
    "domain _Names = {lo, hi, v0}\n",
    "let _unused(a: 0..999999, b: 0..999999) = a * b > 7\n",
    "let _Numbers = {1, 2}\n",
];

pub struct Speller {
    /// `None` for the plain spelling.
    random: Option<Rng>,
    declarations: String,
}

impl Speller {
    pub fn new(seed: Option<u64>) -> Speller {
        let mut speller = Speller { random: seed.map(Rng::with_seed), declarations: PRELUDE.to_owned() };
        for unused in UNUSED {
            if speller.one_in(3) {
                speller.declarations += unused;
            }
        }
        speller
    }

    /// A file that ends in `last`, which uses what has been spelt.
    pub fn file(self, last: &str) -> String {
        self.declarations + last
    }

    fn one_in(&mut self, count: u8) -> bool {
        self.random.as_mut().is_some_and(|random| random.u8(..count) == 0)
    }

    pub fn spell(&mut self, formula: &Formula, bound: usize) -> String {
        let text = self.plain(formula, bound);
        if !formula.mentions_unknown() && self.one_in(8) {
            // As a function, since a constant that is a fault is an error of its own.
            let name = format!("part{}", self.declarations.len());
            let parameters: String = (0..bound).map(|n| format!(", v{n}: High")).collect();
            self.declarations += &format!("let {name}(_b: bool{parameters}) = {text}\n");
            return format!("{name}(true{})", parameters.replace(": High", ""));
        }
        if self.one_in(6) { format!("({text})") } else { text }
    }

    fn plain(&mut self, Formula { kind, operands }: &Formula, bound: usize) -> String {
        let inner = bound + usize::from(matches!(kind, Kind::Binder(_)));
        let parts: Vec<String> = operands.iter().map(|operand| self.spell(operand, inner)).collect();
        let is_changed = self.one_in(2);
        match (*kind, &parts[..]) {
            (Kind::Number(number), _) => number.to_string(),
            (Kind::Constant(name, _), _) => name.to_owned(),
            (Kind::Variable(variable), _) => format!("v{variable}"),
            (Kind::Infix(operator), [a, b]) => match operator {
                "and" | "or" | "iff" | "==" | "!=" | "+" | "*" | "|" | "&" if is_changed => {
                    format!("({b} {operator} {a})")
                }
                "<" | "<=" if is_changed => format!("({b} {} {a})", operator.replace('<', ">")),
                "implies" if is_changed => format!("({b} or (not {a}))"),
                _ => format!("({a} {operator} {b})"),
            },
            (Kind::Not, [a]) => format!("(not {a})"),
            (Kind::If, [c, a, b]) if is_changed => format!("(if not {c} then {b} else {a})"),
            (Kind::If, [c, a, b]) => format!("(if {c} then {a} else {b})"),
            (Kind::Pick, [c, a, b]) => format!("pick({c}, {a}, {b})"),
            (Kind::InS, [a]) => format!("({a} in {})", if is_changed { "{0, 2}" } else { "S" }),
            (Kind::InR, [a, b]) => {
                format!("(({a}, {b}) in {})", if is_changed { "({(0, 1), (2, 4), (2, 5)})" } else { "r" })
            }
            (Kind::InList, [a, b, c]) if is_changed => format!("({a} in ({{{c}, {b}}}))"),
            (Kind::InList, [a, b, c]) => format!("({a} in {{{b}, {c}}})"),
            (Kind::InUnknown(unknown), [a]) => format!("({a} in X{unknown})"),
            (Kind::Apply, [a]) => format!("m({a})"),
            (Kind::Binder("count"), [p]) => format!("count({{ v{bound}: High | {p} }})"),
            // Without the annotation, one use that always holds shows the range, and the others may be narrower.
            (Kind::Binder(binder @ ("exists" | "forall")), [p]) if is_changed => match self.one_in(2) {
                true => format!("({binder} v{bound}. {p} and v{bound} <= most)"),
                false => format!("({binder} v{bound}. v{bound} <= most and {p})"),
            },
            (Kind::Binder(binder), [p]) if is_changed => format!("({binder} v{bound} where v{bound} in High. {p})"),
            (Kind::Binder(binder), [p]) => format!("({binder} v{bound}: High. {p})"),
            _ => unreachable!(),
        }
    }
}
