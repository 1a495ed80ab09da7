//! Random formulas with data, against the judge.

use super::judge::{DECLARATIONS, Formula, Judge, Label, STATES, Sort, Term};
use super::{budget, even_wins, formula, verdict};
use crate::diagnostic::Code;
use crate::game::{Lts, Transition};
use fastrand::Rng;

const SORTS: [Sort; 6] = [Sort::Bool, Sort::D, Sort::Pos, Sort::Nat, Sort::Int, Sort::Msg];
const ACTIONS: [(&str, &[Sort]); 5] =
    [("a", &[Sort::Int]), ("b", &[Sort::Nat, Sort::Bool]), ("r", &[Sort::D]), ("m", &[Sort::Msg]), ("a", &[Sort::Pos])];
const MAX_VARIABLES: usize = 3;

fn cases(usual: u64) -> u64 {
    usual * std::env::var("NFE_CASES").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1)
}

/// Variables meet each other only in `==`, and numbers up to 3 otherwise. So all beyond those behave alike, and the
/// judge is exact with as many of them as there are variables.
struct Generator {
    rng: Rng,
    variables: Vec<Sort>,
    /// The sort of each one's parameter, and whether it stands negated.
    fixpoints: Vec<(Sort, bool)>,
}

fn apply<const N: usize>(name: &'static str, terms: [Term; N]) -> Term {
    Term::Apply(name, terms.into())
}

impl Generator {
    fn literal(&mut self, sort: Sort) -> Term {
        let value = match sort {
            Sort::Bool => self.rng.i64(0..2),
            Sort::D | Sort::Pos => self.rng.i64(1..3),
            Sort::Nat => self.rng.i64(0..3),
            Sort::Int => self.rng.i64(-2..3),
            Sort::Msg => [0, 2, 3, 5][self.rng.usize(..4)],
        };
        Term::Literal(sort, value)
    }

    fn atom(&mut self, sort: Sort) -> Term {
        let fits =
            |own| own == sort || matches!((own, sort), (Sort::Pos, Sort::Nat) | (Sort::Pos | Sort::Nat, Sort::Int));
        let variables: Vec<usize> = (0..self.variables.len()).filter(|&own| fits(self.variables[own])).collect();
        self.rng.choice(variables).filter(|_| self.rng.u8(..6) > 0).map_or_else(|| self.literal(sort), Term::Variable)
    }

    fn term(&mut self, sort: Sort) -> Term {
        match (sort, self.rng.u8(..8)) {
            (Sort::Nat | Sort::Int, 0) => apply("next", [self.atom(Sort::Int)]),
            (Sort::Msg, 0..3) => apply("msg", [self.atom(Sort::Pos), self.atom(Sort::Bool)]),
            (_, 7) => apply("if", [self.condition(0), self.atom(sort), self.atom(sort)]),
            _ => self.atom(sort),
        }
    }

    fn bound<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (bool, usize, Sort, Box<T>) {
        let sort = self.rng.choice(SORTS.iter().chain(&self.variables).copied().collect::<Vec<_>>()).unwrap();
        self.variables.push(sort);
        let body = Box::new(body(self));
        self.variables.pop();
        (self.rng.bool(), self.variables.len(), sort, body)
    }

    /// Connectives and quantifiers over `leaf`s.
    fn logic(&mut self, size: u32, leaf: fn(&mut Self) -> Term) -> Term {
        match if size == 0 { 0 } else { self.rng.usize(..8) } {
            1 => apply("!", [self.logic(size - 1, leaf)]),
            own @ 2..5 => apply(["&&", "||", "=>"][own - 2], [self.logic(size - 1, leaf), self.logic(size - 1, leaf)]),
            5 | 6 if self.variables.len() < MAX_VARIABLES => {
                let (all, index, sort, body) = self.bound(|own| own.logic(size - 1, leaf));
                Term::Quantifier(all, index, sort, body)
            }
            _ => leaf(self),
        }
    }

    fn condition(&mut self, size: u32) -> Term {
        self.logic(size, |own| {
            let sort = own.rng.choice(own.variables.clone()).unwrap_or(Sort::Bool);
            match (sort, own.rng.u8(..4)) {
                (Sort::Pos | Sort::Nat | Sort::Int, 0 | 1) => {
                    let shifted = apply("+", [own.atom(sort), Term::Literal(Sort::Int, own.rng.i64(-1..2))]);
                    apply(own.rng.choice(["<", "<=", "=="]).unwrap(), [shifted, own.literal(Sort::Int)])
                }
                (Sort::Msg, 0 | 1) => {
                    let message = own.atom(sort);
                    let id = apply("==", [apply("id", [message.clone()]), own.atom(Sort::Nat)]);
                    apply("&&", [apply("is_msg", [message.clone()]), apply("||", [id, apply("flag", [message])])])
                }
                (Sort::Pos | Sort::Nat, 2) => apply("==", [own.atom(sort), own.atom(Sort::Int)]),
                _ => apply(own.rng.choice(["==", "!="]).unwrap(), [own.atom(sort), own.atom(sort)]),
            }
        })
    }

    fn action(&mut self, term: fn(&mut Self, Sort) -> Term) -> Term {
        let count = if self.rng.u8(..6) == 0 { 2 } else { 1 };
        let part = |_| {
            let (name, sorts) = ACTIONS[if count == 2 { 4 } else { self.rng.usize(..4) }];
            (name, sorts.iter().map(|&sort| term(self, sort)).collect())
        };
        Term::Action((0..count).map(part).collect())
    }

    fn formula(&mut self, size: u32) -> Formula {
        let has_room = self.variables.len() < MAX_VARIABLES;
        match if size == 0 { 0 } else { self.rng.u8(1..12) } {
            0 => {
                let usable: Vec<usize> = (0..self.fixpoints.len()).filter(|&own| !self.fixpoints[own].1).collect();
                match self.rng.choice(usable).filter(|_| self.rng.u8(..3) > 0) {
                    Some(name) => Formula::Variable(name, self.term(self.fixpoints[name].0)),
                    None => Formula::Val(self.condition(2)),
                }
            }
            1 => {
                self.fixpoints.iter_mut().for_each(|own| own.1 ^= true);
                let inner = self.formula(size - 1);
                self.fixpoints.iter_mut().for_each(|own| own.1 ^= true);
                Formula::Not(Box::new(inner))
            }
            2..5 if has_room => {
                let (all, index, sort, body) = self.bound(|own| own.formula(size - 1));
                Formula::Quantifier(all, index, sort, body)
            }
            5 | 6 if has_room => {
                let (greatest, index, sort, body) = self.bound(|own| {
                    own.fixpoints.push((own.variables[own.variables.len() - 1], false));
                    (own.formula(size - 1), own.fixpoints.pop()).0
                });
                Formula::Fixpoint {
                    greatest,
                    name: self.fixpoints.len(),
                    parameter: (index, sort, self.term(sort)),
                    body,
                }
            }
            2 | 7 | 8 => {
                Formula::Junction(self.rng.bool(), Box::new(self.formula(size - 1)), Box::new(self.formula(size / 2)))
            }
            _ => {
                let actions = self.logic(2, |own| match own.rng.u8(..5) {
                    0 => Term::Val(Box::new(own.condition(0))),
                    _ => own.action(Self::term),
                });
                Formula::Modal(self.rng.bool(), self.rng.u8(..4) == 0, actions, Box::new(self.formula(size - 1)))
            }
        }
    }

    fn arithmetic(&mut self, size: u32) -> Term {
        match if size == 0 { 9 } else { self.rng.usize(..10) } {
            own @ 0..5 => {
                apply(["+", "-", "*", "min", "max"][own], [self.arithmetic(size - 1), self.arithmetic(size - 1)])
            }
            own @ (5 | 6) => apply(["div", "mod"][own - 5], [self.arithmetic(size - 1), Term::Literal(Sort::Pos, 3)]),
            7 => apply("abs", [self.arithmetic(size - 1)]),
            _ if self.rng.u8(..4) == 0 => Term::Literal(Sort::Int, self.rng.i64(-9..30)),
            _ => self.atom(Sort::Int),
        }
    }
}

fn judge(steps: &[(usize, Label, usize)], size_of_d: i64, reach: fn(usize) -> i64) -> Judge<'_> {
    Judge { steps, size_of_d, reach, values: Vec::new(), fixpoints: Vec::new() }
}

fn random_model(generator: &mut Generator) -> (Lts, Vec<(usize, Label, usize)>) {
    let mut model = Lts {
        states: STATES as u32,
        initial: 0,
        labels: vec!["r(d1)".into(), "r(d2)".into()],
        transitions: Vec::new(),
    };
    let mut steps = Vec::new();
    for _ in 0..generator.rng.usize(8..36) {
        let (source, action, target) =
            (generator.rng.usize(..STATES), generator.action(Generator::literal), generator.rng.usize(..STATES));
        let Term::Action(parts) = &action else { unreachable!() };
        let value = |term: &Term| judge(&[], 0, |_| 0).value(term, &Vec::new());
        steps.push((
            source,
            parts.iter().map(|(name, terms)| (*name, terms.iter().map(value).collect())).collect(),
            target,
        ));
        let text = action.to_string();
        let label = model.labels.iter().position(|own| *own == text).unwrap_or(model.labels.len());
        model.labels.extend((label == model.labels.len()).then_some(text));
        model.transitions.push(Transition { source: source as u32, label: label as u32, target: target as u32 });
    }
    (model, steps)
}

/// The labels must be those of a run, and what is said to repeat must be able to.
fn assert_is_run(model: &Lts, lines: &[String]) {
    let after = |start: u32, lines: &[String]| {
        lines.iter().filter(|line| !line.starts_with('%')).fold(vec![start], |states, label| {
            let steps = model.transitions.iter().filter(|own| model.labels[own.label as usize] == *label);
            steps.filter(|own| states.contains(&own.source)).map(|own| own.target).collect()
        })
    };
    let (stem, cycle) = lines.split_at(lines.iter().position(|line| line.contains("again")).unwrap_or(lines.len()));
    assert!(after(model.initial, stem).into_iter().any(|state| after(state, cycle).contains(&state)), "{lines:?}");
}

#[test]
fn random_formulas_mean_what_writing_their_quantifiers_out_says() {
    let mut doubts = 0;
    for seed in 0..cases(400) {
        let mut generator = Generator { rng: Rng::with_seed(seed), variables: Vec::new(), fixpoints: Vec::new() };
        let ((mut model, steps), tree) = (random_model(&mut generator), generator.formula(5));
        let states = |size_of_d| judge(&steps, size_of_d, |_| 3 + MAX_VARIABLES as i64).states(&tree);
        let (expected, open) = (states(3), format!("{DECLARATIONS} form {tree};"));
        let text = format!("sort D = struct d1 | d2 | d3; {open}");
        let (read, budget) = (formula(&model, &text).unwrap(), budget());
        let (unfolded, _) =
            read.clone().unfold(&model, &budget).unwrap_or_else(|error| panic!("{seed}: {tree}: {error:?}"));
        for state in 0..STATES as u32 {
            model.initial = state;
            let holds = expected >> state & 1 == 1;
            assert_eq!(verdict(&model, &text), Ok((holds, false)), "{seed}: {tree} in {state}");
            assert_eq!(even_wins(&unfolded.product(&model, &budget).unwrap()), holds, "{seed}: {tree} in {state}");
            if !holds {
                let (game, mut instances) = read.instantiate(&model, &budget).unwrap();
                assert_is_run(&model, &instances.counterexample(&game, &model).unwrap());
            }
        }
        if open.contains(": D") {
            let (holds, depends) = verdict(&model, &open).unwrap_or_else(|error| panic!("{seed}: {tree}: {error:?}"));
            let sizes: &[i64] = if !depends {
                &[2, 3, 5]
            } else if open.contains("r(x") {
                &[2]
            } else {
                &[]
            };
            assert!(sizes.iter().all(|&size| (states(size) >> model.initial & 1 == 1) == holds), "{seed}: {tree}");
            doubts += u32::from(depends);
        }
    }
    assert!(doubts > 0);
}

/// The inner quantifier is guarded. For the outer one, the judge looks further only if it has found no witness.
#[test]
fn random_arithmetic_is_right_or_refused() {
    let (model, mut refused) = (super::model(&[]), 0);
    for seed in 0..cases(150) {
        let mut generator = Generator { rng: Rng::with_seed(seed), variables: Vec::new(), fixpoints: Vec::new() };
        let sorts = [(); 2].map(|()| SORTS[generator.rng.usize(2..5)]);
        generator.variables = sorts.into();
        let mut comparison = || {
            let name = generator.rng.choice(["<", "<=", "==", "!="]).unwrap();
            apply(name, [generator.arithmetic(2), generator.arithmetic(1)])
        };
        let body = apply("||", [apply("&&", [comparison(), comparison()]), comparison()]);
        let (all, limit) = (generator.rng.bool(), Term::Literal(Sort::Int, generator.rng.i64(0..25)));
        let guarded =
            apply(if all { "=>" } else { "&&" }, [apply("<", [apply("abs", [Term::Variable(1)]), limit]), body]);
        let inner = Box::new(Formula::Quantifier(all, 1, sorts[1], Box::new(Formula::Val(guarded))));
        let tree = Formula::Quantifier(generator.rng.bool(), 0, sorts[0], inner);
        match verdict(&model, &tree.to_string()) {
            Ok((holds, _)) => {
                let says = |reach| judge(&[], 0, reach).states(&tree) & 1 == 1;
                assert!(
                    holds == says(|around| [40, 25][around]) || holds == says(|around| [5000, 25][around]),
                    "{seed}: {tree}"
                );
            }
            Err(error) => {
                assert_eq!(error.code, Code::Unsupported, "{seed}: {tree}");
                refused += 1;
            }
        }
    }
    assert!(refused < cases(150) / 10, "{refused}");
}
