//! Another tool's file as a document of its own.
//!
//! The snapshot's main text is one that nfe writes to load or translate the file. The file's own text is a further
//! part of the sources, so that the readers' errors have their places in it.

use super::{Context, Snapshot};
use crate::analysis::files::Held;
use crate::analysis::{Lines, Origin, Override, PrismInput, Sources};
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::formats::prism::Purpose;
use crate::formats::{self, Content, Format, InputError, LoadedGame, Specification, input};
use crate::ir::{ItemId, ItemKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A folder is searched for models only this far.
const MAX_ENTRIES: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Language {
    Of(Format),
    PrismProperties,
}

/// The identifier of each in an editor.
const LANGUAGES: [(&str, Language); 7] = [
    ("pgsolver", Language::Of(Format::PgSolver)),
    ("aut", Language::Of(Format::Aut)),
    ("mcf", Language::Of(Format::Formula)),
    ("bes", Language::Of(Format::Bes)),
    ("hoa", Language::Of(Format::Hoa)),
    ("prism", Language::Of(Format::Prism)),
    ("prism-properties", Language::PrismProperties),
];

/// What the command line would be told beside the file.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    /// What a formula or properties are about.
    pub model: Option<PathBuf>,
    /// As for `-D`, with commas between them.
    pub constants: Option<String>,
}

pub(crate) struct Foreign {
    /// The file's own text among the sources.
    pub own: Span,
    /// The model that its formula or its properties are checked on.
    pub model: Option<PathBuf>,
    pub questions: Vec<Asked>,
}

/// What the file asks, and the `show` that answers it.
pub(crate) struct Asked {
    pub item: ItemId,
    pub text: String,
    /// In the file's own text.
    pub offset: u32,
}

impl Language {
    /// By an editor's identifier, and failing that by the file's name. `None` is .nfe.
    pub fn of(identifier: &str, path: &Path) -> Option<Language> {
        let by_name = || match path.extension()?.to_str()? {
            "props" | "pctl" | "csl" => Some(Language::PrismProperties),
            _ => Format::of_name(path).filter(|format| !matches!(format, Format::Nfe | Format::Dot)).map(Language::Of),
        };
        let known = LANGUAGES.iter().find(|(own, _)| *own == identifier).map(|&(_, language)| language);
        known.or_else(|| (identifier != "nfe").then(by_name)?)
    }

    /// The format of the models that a file asks about, if it needs one.
    fn model_format(self) -> Option<Format> {
        match self {
            Language::Of(Format::Formula) => Some(Format::Aut),
            Language::PrismProperties => Some(Format::Prism),
            Language::Of(_) => None,
        }
    }

    /// The files in the same folder that a formula or properties could be about.
    pub fn models_beside(self, context: &Context) -> Vec<PathBuf> {
        let Some((format, folder)) = self.model_format().zip(context.folder.as_ref()) else { return Vec::new() };
        let entries = std::fs::read_dir(folder).into_iter().flatten().flatten().take(MAX_ENTRIES);
        let mut models: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
        models.retain(|path| Format::of_name(path) == Some(format) && path.is_file());
        models.sort_unstable();
        models
    }

    /// The file's namesake, or else the only model beside it.
    fn obvious_model(self, context: &Context) -> Option<PathBuf> {
        let (mut models, stem) = (self.models_beside(context), context.path.as_deref().and_then(Path::file_stem));
        if models.len() > 1 {
            models.retain(|model| model.file_stem() == stem);
        }
        models.pop().filter(|_| models.is_empty())
    }
}

impl Foreign {
    pub fn asked(&self, item: ItemId) -> Option<&Asked> {
        self.questions.iter().find(|asked| asked.item == item)
    }

    /// A span of the sources as one of the file's own text, if it lies there.
    pub fn within(&self, span: Span) -> Option<Span> {
        self.own
            .touches(span.start)
            .then(|| Span { start: span.start - self.own.start, end: span.end.min(self.own.end) - self.own.start })
    }
}

struct Reader<'a> {
    /// With its text as the readers take it.
    path: &'a Path,
    text: String,
    context: &'a Context,
    budget: &'a Budget,
}

impl Snapshot {
    pub fn of_foreign(
        text: String,
        language: Language,
        choices: &Choices,
        context: &Context,
        budget: &Budget,
    ) -> Snapshot {
        let path = context.path.as_deref().unwrap_or(Path::new("untitled"));
        let text = input::clean(text.clone().into_bytes(), budget)
            .map_or(text, |clean| String::from_utf8_lossy(&clean).into());
        let reader = Reader { path, text, context, budget };
        let model =
            language.model_format().and_then(|_| choices.model.clone().or_else(|| language.obvious_model(context)));
        let read = model.as_deref().map(|model| Ok((model, read_model(model, context, budget)?))).transpose();
        let (mut snapshot, questions) = match (language, read) {
            (_, Err(error)) => (reader.faulty(vec![error]), Vec::new()),
            (Language::Of(Format::Prism), _) => reader.prism(None, choices),
            (Language::PrismProperties, Ok(Some(model))) => reader.prism(Some(model), choices),
            (Language::PrismProperties, Ok(None)) => (reader.faulty(vec![no_model("a PRISM model")]), Vec::new()),
            (Language::Of(format), Ok(model)) => reader.listed(format, model),
        };
        let checked = Arc::get_mut(&mut snapshot.checked).expect("a snapshot that was just made is not shared");
        let own = checked.sources.part(&Origin::File(path.to_owned())).map_or(Span::default(), |part| part.span);
        let shows = checked
            .store
            .program
            .item_ids()
            .filter(|&item| matches!(checked.store.program[item].kind, ItemKind::Show(_)));
        let asked =
            |(item, (text, start)): (_, (_, u32))| Asked { item, text, offset: start.saturating_sub(own.start) };
        let questions = shows.zip(questions).map(asked).collect();
        checked.loaded.extend(model.clone());
        checked
            .loaded
            .extend(model.as_deref().filter(|_| language == Language::Of(Format::Formula)).map(specification_of));
        checked.foreign = Some(Foreign { own, model, questions });
        snapshot
    }
}

/// What stands in for `--spec` in an editor, if there is such a file.
fn specification_of(model: &Path) -> PathBuf {
    let is_packed = model.extension().is_some_and(|ending| !ending.eq_ignore_ascii_case("aut"));
    if is_packed { model.with_extension("") } else { model.to_owned() }.with_extension("mcrl2")
}

fn read_model(path: &Path, context: &Context, budget: &Budget) -> Result<Vec<u8>, InputError> {
    // Reading a pipe or a device may never end.
    let text = match path.is_file() {
        true => context.read_foreign(path, budget),
        false => Err(InputError::new(Code::Unreadable, None, "there is no such file").hint("choose another model")),
    };
    text.map_err(|error| in_model(path, error))
}

/// The same error, for the file that asks about the model.
fn in_model(model: &Path, error: InputError) -> InputError {
    let place = error.line.map_or(String::new(), |line| format!(", line {line}"));
    let message = format!("in `{}`{place}: {}", model.file_name().unwrap_or_default().display(), error.message);
    InputError { line: None, message, ..error }
}

fn no_model(noun: &str) -> InputError {
    InputError::new(Code::Usage, None, format!("this is checked on {noun}, and none has been chosen"))
        .hint("click one above, or run the command Choose a Model")
}

/// Each question of a file, and where it starts among the sources.
type Questions = Vec<(String, u32)>;

impl Reader<'_> {
    /// The file is the model itself unless one is given.
    fn prism(&self, model: Option<(&Path, Vec<u8>)>, choices: &Choices) -> (Snapshot, Questions) {
        let (own, model) =
            ((self.path, &*self.text), model.as_ref().map(|(path, text)| (*path, String::from_utf8_lossy(text))));
        let input = match &model {
            Some((path, text)) => PrismInput { model: (path, text), properties: Some(own), purpose: Purpose::Solve },
            None => PrismInput { model: own, properties: None, purpose: Purpose::Listing },
        };
        let given = choices.constants.as_deref().filter(|given| !given.trim().is_empty()).map(|given| {
            let (name, value) = given.split_once('=').unwrap_or((given, ""));
            Override { name: name.into(), value: value.into() }
        });
        let context = Context { overrides: given.into_iter().collect(), ..self.context.clone() };
        let (snapshot, properties) = Snapshot::of_prism(&input, &context, self.budget);
        let (mut diagnostics, mut questions) = (snapshot.diagnostics.to_vec(), Vec::new());
        for property in properties {
            match &property.refusal {
                Some(refusal) => diagnostics.push(refusal.clone()),
                None => questions.push((property.wording(), property.span.start)),
            }
        }
        for diagnostic in diagnostics.iter_mut().filter(|diagnostic| diagnostic.code == Code::Usage) {
            diagnostic.hint = Some("give values such as `N=2, p=0.5` with the command Set Constants".into());
        }
        (snapshot.with_diagnostics(diagnostics), questions)
    }

    fn listed(&self, format: Format, model: Option<(&Path, Vec<u8>)>) -> (Snapshot, Questions) {
        let read = || {
            let (content, mut warnings) = self.content(format, model)?;
            let has_verdict = !matches!(content, Content::Game(_));
            Ok(match content {
                Content::Model(lts) => ("graph M = load \"-\"", Held::Graph(Arc::new(lts)), warnings),
                content => {
                    let game =
                        Arc::new(content.into_game(&mut warnings, self.budget)?.expect("all but a model has a game"));
                    let text = match has_verdict {
                        true => "game G = load \"-\"\nshow initial(G) in win(G, even)",
                        false => "game G = load \"-\"",
                    };
                    (text, Held::Game(Arc::new(LoadedGame { game, format, warnings: Vec::new() })), warnings)
                }
            })
        };
        let snapshot = match read() {
            Ok((text, held, warnings)) => {
                self.check(text, &Context { held: Some(held), ..self.context.clone() }, warnings)
            }
            Err(error) => self.faulty(vec![error]),
        };
        let question = match format {
            Format::Formula => "the formula holds",
            Format::Hoa => "realizable",
            _ => "the value of `init`",
        };
        (snapshot, vec![(question.into(), 0)])
    }

    fn content(
        &self,
        format: Format,
        model: Option<(&Path, Vec<u8>)>,
    ) -> Result<(Content, Vec<InputError>), InputError> {
        if format != Format::Formula {
            return Content::parse(format, self.text.as_bytes(), self.budget);
        }
        let Some((path, text)) = model else {
            formats::read_formula(&self.text, None, None, self.budget)?;
            return Err(no_model("a transition system (.aut)"));
        };
        let lts = formats::aut::read(&text, self.budget).map_err(|error| in_model(path, error))?;
        let beside = specification_of(path);
        let declarations = beside.is_file().then(|| read_model(&beside, self.context, self.budget)).transpose()?;
        let declarations = declarations.as_deref().map(String::from_utf8_lossy);
        let specification = declarations.as_deref().map(|text| Specification::read(text, self.budget)).transpose();
        let specification = specification.map_err(|error| in_model(&beside, error))?;
        let (formula, warnings) = formats::read_formula(&self.text, Some(&lts.labels), specification, self.budget)?;
        Ok((Content::ModelWithFormula(lts, Box::new(formula)), warnings))
    }

    fn faulty(&self, errors: Vec<InputError>) -> Snapshot {
        self.check("", self.context, errors)
    }

    fn check(&self, main: &str, context: &Context, faults: Vec<InputError>) -> Snapshot {
        let place = |sources: &mut Sources| {
            let (own, lines) = (
                sources.append(&self.text, Origin::File(self.path.to_owned()), Span::default()),
                Lines::new(&self.text),
            );
            let diagnostic = |InputError { code, line, message, hint }| {
                let Span { start, end } = lines.span(line.unwrap_or(1));
                Diagnostic {
                    hint,
                    ..Diagnostic::new(code, Span { start: own.start + start, end: own.start + end }, message)
                }
            };
            faults.into_iter().map(diagnostic).collect()
        };
        Snapshot::check_with(main.to_owned(), None, context, self.budget, place)
    }
}
