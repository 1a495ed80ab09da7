//! PRISM models among the sources. Each is translated to .nfe, and what is said of that text is said of the model.

use super::sources::MAX_SOURCE_BYTES;
use super::{Context, Origin, Snapshot, Sources};
use crate::budget::Budget;
use crate::check::{Translated, Unit, Wanted};
use crate::diagnostic::{Code, Diagnostic, Severity, Span};
use crate::formats::prism::{self, Blame, Given, Property, Purpose, Request, Translation};
use crate::syntax;
use crate::syntax::ast::{self, DeclarationKind, RuleLineKind};
use std::path::Path;

/// A PRISM model that is a command's input, with its properties. Each file is a name and a text.
pub(crate) struct PrismInput<'a> {
    pub model: (&'a Path, &'a str),
    pub properties: Option<(&'a Path, &'a str)>,
    pub purpose: Purpose,
}

fn shifted(span: Span, by: u32) -> Span {
    Span { start: span.start + by, end: span.end + by }
}

/// Makes a warning of the `require` that ends the model.
fn soften(tree: &mut ast::File) {
    for declaration in &mut tree.declarations {
        if let DeclarationKind::Rules { model, .. } = &mut declaration.kind
            && let Some(line) = model.lines.last_mut()
            && let RuleLineKind::Require(condition) = &line.kind
        {
            line.kind = RuleLineKind::Expect(condition.clone());
        }
    }
}

fn too_long(span: Span) -> Diagnostic {
    Diagnostic::new(Code::Limit, span, "a source can have at most 1 GiB with all that it loads")
}

impl Snapshot {
    /// Checks the translation of a PRISM model, whose open constants `-D` gives.
    pub fn of_prism(input: &PrismInput, context: &Context, budget: &Budget) -> (Snapshot, Vec<Property>) {
        budget.announce("reading");
        let add_originals = |sources: &mut Sources| {
            let mut add =
                |(path, text): (&Path, &str)| sources.append(text, Origin::File(path.to_owned()), Span::default());
            (add(input.model), input.properties.map(add), sources.arguments(context))
        };
        let mut originals = Sources::alone(String::new());
        let fits = input.model.1.len() + input.properties.map_or(0, |file| file.1.len()) <= MAX_SOURCE_BYTES;
        let translation = match fits {
            true => {
                let (model, properties, constants) = add_originals(&mut originals);
                prism::translate(
                    &Request {
                        text: &originals.text,
                        model,
                        properties,
                        constants,
                        coalition: None,
                        purpose: input.purpose,
                    },
                    budget,
                )
            }
            false => Err(too_long(Span::default()).into()),
        };
        let (text, mut properties) =
            translation.as_ref().map_or_else(|_| Default::default(), |own| (own.text.clone(), own.properties.clone()));
        let prepare = |sources: &mut Sources| {
            // The originals come after the translation and its imports, and so further on than they were.
            let shift = sources.text.len() as u32;
            fits.then(|| add_originals(sources));
            for Property { span, refusal, .. } in &mut properties {
                *span = shifted(*span, shift);
                refusal.iter_mut().for_each(|refusal| refusal.span = shifted(refusal.span, shift));
            }
            (input.purpose != Purpose::Source).then(|| soften(&mut sources.tree));
            translation
                .map(|translation| sources.keep_marks(translation, 0, shift))
                .map_or_else(|error| vec![*error], |()| Vec::new())
        };
        let snapshot =
            Snapshot::check_with(text, None, &Context { overrides: Vec::new(), ..context.clone() }, budget, prepare);
        (snapshot, properties)
    }
}

impl Sources {
    /// The values that `-D` gives. As in PRISM, one may give several, with commas between them.
    fn arguments(&mut self, context: &Context) -> Vec<Given> {
        let mut all = Vec::<Given>::new();
        for given in &context.overrides {
            let text = format!("{}={}", given.name, given.value);
            let (first, mut start) =
                (all.len(), self.append(&text, Origin::Argument("<-D>"), Span::default()).start as usize);
            for piece in text.split(',') {
                let part = |part: &str, is_padding: fn(char) -> bool, at: usize| {
                    let at = at + part.len() - part.trim_start_matches(is_padding).len();
                    Span::new(at, at + part.trim_matches(is_padding).len())
                };
                match (piece.split_once('='), all[first..].last_mut()) {
                    (Some((name, value)), _) => {
                        let value = part(value, |c| c == '"' || c == ' ', start + name.len() + 1);
                        all.push(Given { name: part(name, char::is_whitespace, start), value, is_quotient: false });
                    }
                    (None, last) => last.into_iter().for_each(|last| last.value.end = (start + piece.len()) as u32),
                }
                start += piece.len() + 1;
            }
        }
        all
    }

    /// The translation starts at `start`, and the spans that it blames lie `shift` further on than it says.
    fn keep_marks(&mut self, Translation { text, marks, heading, .. }: Translation, start: u32, shift: u32) {
        let all = marks.into_iter().chain([(Span::new(0, text.len()), Blame::at(heading))]);
        self.marks.extend(
            all.map(|(span, blame)| (shifted(span, start), Blame { span: shifted(blame.span, shift), ..blame })),
        );
    }

    /// Adds a unit, before all others, for each model that a `load` wants.
    pub(super) fn translate(&mut self, wanted: Vec<Wanted>, budget: &Budget) -> Vec<Diagnostic> {
        let (mut errors, mut added) = (Vec::new(), 0);
        for wanted in wanted {
            let (unit, load) = (wanted.unit, wanted.span);
            match self.translation_of(wanted, budget) {
                Ok((declarations, model)) => {
                    for other in &mut self.units {
                        other.first += declarations.len();
                        other.imports.values_mut().for_each(|unit| *unit += 1);
                    }
                    self.imported.splice(..0, declarations);
                    self.units.insert(0, Unit { first: 0, imports: Default::default(), model: Some(model) });
                    self.folders.insert(0, None);
                    added += 1;
                    self.units[unit + added].imports.insert(load, 0);
                }
                Err(error) => errors.push(*error),
            }
        }
        errors
    }

    fn translation_of(
        &mut self,
        wanted: Wanted,
        budget: &Budget,
    ) -> Result<(Vec<ast::Declaration>, Translated), Box<Diagnostic>> {
        if self.text.len() + wanted.text.len() > MAX_SOURCE_BYTES {
            return Err(too_long(wanted.path_span).into());
        }
        let via =
            if self.is_in_main(wanted.path_span) { wanted.path_span } else { self.locate(wanted.path_span).0.via };
        let (model, mut constants) = (self.append(&wanted.text, Origin::File(wanted.path), via), Vec::new());
        for constant in wanted.constants {
            let value = constant.computed.map_or(constant.value, |text| self.append(&text, Origin::Translation, via));
            self.marks.extend((value != constant.value).then(|| (value, Blame::at(constant.value))));
            constants.push(Given { name: constant.name, value, is_quotient: constant.is_quotient });
        }
        let request = Request {
            text: &self.text,
            model,
            properties: None,
            constants,
            coalition: wanted.coalition,
            purpose: Purpose::Load(wanted.keyword),
        };
        let mut translation = prism::translate(&request, budget).map_err(|error| match error.code {
            Code::WrongArguments | Code::BadGame if model.covers(error.span) => {
                Box::new(error.related(wanted.path_span, "loaded here"))
            }
            _ => error,
        })?;
        let (start, labels) =
            (self.append(&translation.text, Origin::Translation, via).start, std::mem::take(&mut translation.labels));
        self.keep_marks(translation, start, 0);
        let (mut tree, errors) = syntax::parse_from(&self.text, start as usize);
        soften(&mut tree);
        match (errors.into_iter().next(), tree.declarations.pop()) {
            (None, Some(ast::Declaration { kind: DeclarationKind::Rules { model, .. }, span, .. })) => {
                Ok((tree.declarations, Translated { rules: *model, span, labels }))
            }
            (error, _) => Err(error.expect("a translation ends with its model").into()),
        }
    }

    /// The place that a span of a translation comes from, and any other span itself.
    pub fn original(&self, span: Span) -> Span {
        self.marks.iter().find(|(marked, _)| marked.covers(span)).map_or(span, |(_, blame)| blame.span)
    }

    /// What to tell the user. The style of a translation is no concern of theirs.
    pub(super) fn retold(&self, mut diagnostic: Diagnostic) -> Option<Diagnostic> {
        diagnostic.related.iter_mut().for_each(|related| related.span = self.original(related.span));
        let mut around =
            self.marks.iter().filter(|(marked, _)| marked.covers(diagnostic.span)).map(|(_, blame)| blame).peekable();
        let Some(&nearest) = around.peek() else { return Some(diagnostic) };
        let blame = match around.find(|blame| blame.cause == diagnostic.code && blame.hint.is_some()) {
            Some(blame) => blame.clone(),
            None if diagnostic.severity() == Severity::Error => Blame::at(nearest.span),
            None => return None,
        };
        Some(Diagnostic {
            notes: diagnostic.notes,
            hint: blame.hint.or(diagnostic.hint),
            ..Diagnostic::new(
                blame.code.unwrap_or(diagnostic.code),
                blame.span,
                blame.message.unwrap_or(diagnostic.message),
            )
        })
    }
}
