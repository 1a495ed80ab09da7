//! PRISM's models and properties, as .nfe text. So they are solved, traced and drawn like any model by rules.
//!
//! | file | its job |
//! |---|---|
//! | `lexer`, `parser/`, `syntax` | from text to a tree |
//! | `constants`, `scope` | values for the open constants; what each name stands for |
//! | `term`, `number`, `value` | expressions over whole numbers, exact fractions of those, and PRISM's typed operators |
//! | `model` | the modules and commands, resolved and checked |
//! | `overlap` | which guards exclude each other |
//! | `write/`, `property/` | the text of the model, and that of its properties |
//!
//! Stretches of that text carry a [`Blame`], which takes an error there back to the line that it comes from.

mod constants;
mod lexer;
mod model;
mod number;
mod overlap;
mod parser;
mod property;
mod scope;
mod syntax;
mod term;
mod value;
mod write;

use crate::budget::{Budget, Stop};
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::syntax::ast::ModelKeyword;
use model::Model;
use property::Properties;
use scope::Scope;
use syntax::{ModelType, Name};
use write::{Shape, Writer};

const QUALITATIVE: &str =
    "nfe decides whether a probability is 0 or 1, as in `P>=1 [ F \"done\" ]`, and computes no others";

type Read<T> = Result<T, Box<Diagnostic>>;

/// What is to be translated. All its spans count in `text`.
pub(crate) struct Request<'a> {
    pub text: &'a str,
    pub model: Span,
    pub properties: Option<Span>,
    pub constants: Vec<Given>,
    /// The players on Even's side, by name or number; `None` for the first.
    pub coalition: Option<Vec<Span>>,
    pub purpose: Purpose,
}

/// The value of an open constant.
#[derive(Clone, Copy)]
pub(crate) struct Given {
    pub name: Span,
    pub value: Span,
    /// It comes from a division of whole numbers in .nfe.
    pub is_quotient: bool,
}

/// Except in a `Source`, the model's last line is a `require` that is only meant as a warning of deadlocks.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The model is the last declaration.
    Load(ModelKeyword),
    /// A concurrent game, and then a `show` for each property that can be answered.
    Solve,
    /// The same for people to read, with a set for each label.
    Source,
    /// A graph, with a set for each label.
    Listing,
}

#[derive(Clone)]
pub(crate) struct Property {
    /// As it is written, on one line.
    pub text: String,
    pub span: Span,
    /// Whether it bounds the value of a concurrent game, which no strategy may attain.
    pub is_about_value: bool,
    /// Why it has no `show`.
    pub refusal: Option<Diagnostic>,
}

impl Property {
    /// Its text, with what it is taken to mean where that is not plain.
    pub fn wording(&self) -> String {
        let meaning = if self.is_about_value { " (by the value, where 1 means limit winning)" } else { "" };
        format!("{}{meaning}", self.text)
    }
}

pub(crate) struct Translation {
    pub text: String,
    /// Stretches of the text, the inner before the outer.
    pub marks: Vec<(Span, Blame)>,
    /// Each label, with the function that tells whether a state has it.
    pub labels: Vec<[String; 2]>,
    pub properties: Vec<Property>,
    /// Where the model's type stands, which is to blame for what has no other place.
    pub heading: Span,
}

/// Where a stretch of the translation comes from, and what to say instead of a diagnostic with the code `cause` there.
#[derive(Clone, PartialEq)]
pub(crate) struct Blame {
    pub span: Span,
    pub cause: Code,
    pub code: Option<Code>,
    pub message: Option<String>,
    pub hint: Option<String>,
}

impl Blame {
    pub fn at(span: Span) -> Blame {
        Blame { span, cause: Code::DivisionByZero, code: None, message: None, hint: None }
    }

    fn new(span: Span, code: Code, message: &str, hint: &str) -> Blame {
        Blame { code: Some(code), message: Some(message.into()), hint: Some(hint.into()), ..Blame::at(span) }
    }
}

fn malformed(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Malformed, span, message)
}

fn unsupported(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(Code::Unsupported, span, format!("{what} is not supported"))
}

fn stopped(stop: Stop, span: Span) -> Box<Diagnostic> {
    Diagnostic { hint: stop.advice(), ..Diagnostic::new(Code::Limit, span, stop.to_string()) }.into()
}

pub(crate) fn translate(request: &Request, budget: &Budget) -> Read<Translation> {
    let mut file = parser::model(request.text, request.model, budget)?;
    request.properties.map(|span| parser::properties(request.text, span, &mut file, budget)).transpose()?;
    constants::fill(&mut file, request, budget)?;
    let mut scope = Scope::new(&file, budget)?;
    let heading = file.model_type.map_or(Span { end: request.model.start, ..request.model }, |(_, span)| span);
    let model = Model::resolve(&mut scope, heading)?;
    let (keyword, coalition) = sides(request, &scope, &model, heading)?;

    let mut writer = Writer::new(&model, budget);
    let name = writer.fresh("M");
    let has_sets = request.properties.is_none() && matches!(request.purpose, Purpose::Source | Purpose::Listing);
    let sets: Vec<String> = model.labels.iter().filter(|_| has_sets).map(|(name, _)| writer.fresh(name.text)).collect();
    let shape = Shape { keyword, name: &name, coalition: &coalition };
    let (starts, steps) = (writer.states()?, writer.steps(&shape)?);
    let built_in = [("init", &model.init), ("deadlock", &steps.deadlock)]
        .map(|(text, term)| (Name { text, span: heading }, term.clone()));
    let (mut labels, mut functions): (Vec<_>, _) = (model.labels.iter().cloned().chain(built_in).collect(), Vec::new());
    writer.declare("")?;
    for (place, (name, condition)) in labels.iter_mut().enumerate() {
        if matches!(request.purpose, Purpose::Load(_)) || place < sets.len() {
            functions.push([name.text.to_owned(), writer.label(*name, condition)?]);
        }
        *condition = condition.clone().named(&format!("is_{}", name.text));
    }
    let message = "some states have no step, and get a loop";
    let notice = Blame::new(
        heading,
        Code::DeadEnd,
        message,
        "they have the label \"deadlock\"; if that is meant, give them a command such as `[] done -> true;`",
    );
    let notice = (request.purpose != Purpose::Source).then_some(Blame { cause: Code::DeadEnd, ..notice });
    writer.model(&shape, &starts, &steps, notice)?;
    sets.iter().zip(&functions).try_for_each(|(set, label)| writer.label_set(&shape, set, label))?;
    let properties = Properties::write(&mut scope, &mut writer, (&shape, &steps), &labels)?;
    writer.start_with(&introduction(request, &model, &coalition));
    let (text, marks) = writer.finish();
    Ok(Translation { text, marks, labels: functions, properties, heading })
}

/// The kind of model to declare, and whether each player is on Even's side.
fn sides(request: &Request, scope: &Scope, model: &Model, heading: Span) -> Read<(ModelKeyword, Vec<bool>)> {
    let is_csg = model.ty == ModelType::Csg;
    let keyword = match request.purpose {
        Purpose::Load(ModelKeyword::Game) if is_csg => {
            let error = Diagnostic::new(Code::BadGame, heading, "the players of a `csg` do not take turns");
            return Err(error.hint("load it as a `concurrent game` or a `graph`").into());
        }
        Purpose::Load(keyword) => keyword,
        Purpose::Listing => ModelKeyword::Graph,
        _ => ModelKeyword::ConcurrentGame,
    };
    let named = |span: &Span| Name { text: &request.text[span.range()], span: *span };
    let only = |text| property::members(model, &[Name { text, span: heading }]);
    let coalition = match &request.coalition {
        Some(players) => property::members(model, &players.iter().map(named).collect::<Vec<_>>()),
        None if request.properties.is_none() => only("1"),
        None if is_csg => property::first_coalition(scope, model).map_or_else(|| only("1"), Ok),
        // A property says for itself whose turn a choice is made in.
        None => only("*"),
    };
    Ok((keyword, coalition?))
}

fn introduction(request: &Request, model: &Model, coalition: &[bool]) -> String {
    let value = |given: &Given| {
        format!("{}={}", &request.text[given.name.range()], request.text[given.value.range()].escape_debug())
    };
    let values: Vec<_> = request.constants.iter().map(value).collect();
    let with = if values.is_empty() { String::new() } else { format!(" with {}", values.join(", ")) };
    let evens: Vec<_> =
        model.players.iter().zip(coalition).filter(|(_, is_even)| **is_even).map(|(name, _)| name.text).collect();
    let roles = match model.ty {
        ModelType::Dtmc => "Chance makes every step.".to_owned(),
        ModelType::Mdp => "Even makes the choices.".to_owned(),
        _ => format!("Even plays for {}.", evens.join(", ")),
    };
    format!(
        "// From a PRISM {}{with}. {roles}\n// Constants are written out, and a set of successors has those whose probability is positive.\n\n",
        model.ty.name()
    )
}
