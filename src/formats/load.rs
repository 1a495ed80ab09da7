//! From files to what they hold, and on to a game.

use super::{Equations, Format, InputError, NamedGame, aut, hoa, input, mcrl2, pgsolver};
use crate::budget::{Budget, Stop};
use crate::diagnostic::Code;
use crate::game::Lts;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// An error or a warning, for callers that name more than one file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FileError {
    pub path: PathBuf,
    pub error: InputError,
}

impl FileError {
    fn at(path: &Path) -> impl Fn(InputError) -> FileError {
        |error| FileError { path: path.to_owned(), error }
    }
}

/// What a file of another tool holds.
pub(crate) enum Content {
    Game(NamedGame),
    /// A game from HOA, of which only the start is asked about.
    Specification(NamedGame),
    System(Equations),
    Model(Lts),
    ModelWithFormula(Lts, Equations),
}

/// The kind of answer that a file asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Question {
    /// Who wins each vertex, and how.
    Winners,
    /// Whether Even wins the start.
    Verdict,
}

pub(crate) struct Problem {
    pub game: NamedGame,
    pub question: Question,
    pub warnings: Vec<FileError>,
}

pub(crate) struct LoadedGame {
    pub game: Arc<NamedGame>,
    pub format: Format,
    pub warnings: Vec<InputError>,
}

/// What `load` finds in a file.
#[derive(Clone)]
pub(crate) enum Loaded<T> {
    Listed(T),
    /// Its text, which cannot be read until its constants are known.
    Prism(Arc<str>),
}

impl<T> Loaded<T> {
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Loaded<U> {
        match self {
            Loaded::Listed(listed) => Loaded::Listed(change(listed)),
            Loaded::Prism(text) => Loaded::Prism(text),
        }
    }
}

impl LoadedGame {
    /// Why `game G min = load` makes no sense for this file, if it does not.
    pub fn against_min_parity(&self) -> Option<InputError> {
        let message = format!("this is {}, which says for itself who wins", self.format.noun());
        (self.format != Format::PgSolver)
            .then(|| InputError::new(Code::BadGame, None, message).hint("remove `min`, which is for PGSolver files"))
    }
}

/// Reads anything that can be solved: a game, a BES, or a model with the file of a formula.
pub(crate) fn load_problem(
    path: &Path,
    text: Vec<u8>,
    formula: Option<&Path>,
    budget: &Budget,
) -> Result<Problem, FileError> {
    let (content, warnings) = Content::read(path, text, formula, budget)?;
    let question = if matches!(content, Content::Game(_)) { Question::Winners } else { Question::Verdict };
    let game = content.into_game(budget).map_err(InputError::from).and_then(|game| {
        let message = "this is a transition system, which has no answer without a formula";
        game.ok_or(InputError::new(Code::Usage, None, message).hint("name one with `--formula F.mcf`"))
    });
    Ok(Problem { game: game.map_err(FileError::at(path))?, question, warnings })
}

/// Reads the text of the file of `game G = load "..."`.
pub(crate) fn load_game(path: &Path, text: Vec<u8>, budget: &Budget) -> Result<Loaded<Arc<LoadedGame>>, InputError> {
    let format = Format::of(path, &text)?;
    let not_a_game = |hint| wrong_format(format, "a game of another tool", hint);
    if format == Format::Prism {
        return Ok(Loaded::Prism(String::from_utf8_lossy(&text).into()));
    } else if !matches!(format, Format::PgSolver | Format::Bes | Format::Hoa | Format::Aut) {
        return Err(not_a_game("`game` loads PGSolver games, Boolean equation systems, HOA games and PRISM models"));
    }
    let (content, warnings) = Content::parse(format, &text, budget)?;
    drop(text);
    let game = content.into_game(budget)?.ok_or_else(|| not_a_game("load it with `graph` instead of `game`"))?;
    Ok(Loaded::Listed(Arc::new(LoadedGame { game: Arc::new(game), format, warnings })))
}

/// The same for `graph M = load "..."`.
pub(crate) fn load_graph(path: &Path, text: Vec<u8>, budget: &Budget) -> Result<Loaded<Arc<Lts>>, InputError> {
    match Format::of(path, &text)? {
        Format::Aut => Ok(Loaded::Listed(Arc::new(aut::read(&text, budget)?))),
        Format::Prism => Ok(Loaded::Prism(String::from_utf8_lossy(&text).into())),
        format @ (Format::PgSolver | Format::Bes | Format::Hoa) => {
            Err(wrong_format(format, "a transition system", "load it with `game` instead of `graph`"))
        }
        format => {
            Err(wrong_format(format, "a transition system", "`graph` loads Aldebaran files (.aut) and PRISM models"))
        }
    }
}

/// The same for `concurrent game C = load "..."`.
pub(crate) fn load_prism(path: &Path, text: Vec<u8>) -> Result<Arc<str>, InputError> {
    match Format::of(path, &text)? {
        Format::Prism => Ok(String::from_utf8_lossy(&text).into()),
        format => Err(wrong_format(
            format,
            "a PRISM model",
            "`concurrent game` loads only those; `graph` and `game` load more",
        )),
    }
}

fn wrong_format(format: Format, wanted: &str, hint: &str) -> InputError {
    InputError::new(Code::Usage, None, format!("this is {}, not {wanted}", format.noun())).hint(hint)
}

impl Content {
    /// `text` is what [`input::read`] gives for `path`. Also gives the warnings about either file.
    pub fn read(
        path: &Path,
        text: Vec<u8>,
        formula: Option<&Path>,
        budget: &Budget,
    ) -> Result<(Content, Vec<FileError>), FileError> {
        let here = FileError::at(path);
        let format = Format::of(path, &text).map_err(&here)?;
        let Some(formula_path) = formula else {
            let (content, warnings) = Content::parse(format, &text, budget).map_err(&here)?;
            return Ok((content, warnings.into_iter().map(here).collect()));
        };
        if format != Format::Aut {
            return Err(here(wrong_format(
                format,
                "a transition system",
                "`--formula` goes with an .aut file or a PRISM model",
            )));
        }
        let there = FileError::at(formula_path);
        if path == Path::new("-") && formula_path == path {
            let error = InputError::new(Code::Usage, None, "standard input cannot hold both the model and the formula");
            return Err(there(error.hint("put one of them in a file")));
        }
        let formula = formula_text(formula_path, budget).map_err(&there)?;
        let model = aut::read(&text, budget).map_err(here)?;
        let (formula, warnings) =
            mcrl2::read_formula(&String::from_utf8_lossy(&formula), &model.labels, budget).map_err(&there)?;
        Ok((Content::ModelWithFormula(model, formula), warnings.into_iter().map(there).collect()))
    }

    pub fn parse(format: Format, text: &[u8], budget: &Budget) -> Result<(Content, Vec<InputError>), InputError> {
        let not_a_game = |hint| Err(wrong_format(format, "a game or a model of another tool", hint));
        let content = match format {
            Format::PgSolver => Content::Game(pgsolver::read(text, budget)?),
            Format::Aut => Content::Model(aut::read(text, budget)?),
            Format::Bes => Content::System(mcrl2::read_bes(&String::from_utf8_lossy(text), budget)?),
            Format::Hoa => {
                let (game, warnings) = hoa::read(&String::from_utf8_lossy(text), budget)?;
                return Ok((Content::Specification(game), warnings));
            }
            Format::Formula => {
                // What is wrong with the formula itself would be the user's next obstacle.
                mcrl2::read_formula(&String::from_utf8_lossy(text), &[], budget)?;
                return not_a_game("a formula needs a model: give the command `MODEL.aut --formula F.mcf`");
            }
            Format::Nfe => {
                return not_a_game(
                    "`nfe check` solves it, `nfe solve` does under a name that ends in .nfe, and `nfe convert` writes its game",
                );
            }
            Format::Prism => return not_a_game("`nfe solve MODEL --formula FILE` checks its properties"),
            Format::Dot => return not_a_game("nfe writes DOT but does not read it; use the file it was drawn from"),
        };
        Ok((content, Vec::new()))
    }

    /// `None` for a model without a formula.
    pub fn into_game(self, budget: &Budget) -> Result<Option<NamedGame>, Stop> {
        Ok(Some(match self {
            Content::Game(game) | Content::Specification(game) => game,
            Content::System(system) => system.boolean_game(budget)?,
            Content::Model(_) => return Ok(None),
            Content::ModelWithFormula(model, formula) => formula.product(&model, budget)?,
        }))
    }
}

fn formula_text(path: &Path, budget: &Budget) -> Result<Vec<u8>, InputError> {
    let text = input::read(path, budget)?;
    match Format::of(path, &text) {
        Ok(format @ (Format::PgSolver | Format::Aut | Format::Bes | Format::Hoa | Format::Nfe)) => {
            Err(wrong_format(format, "a modal formula", "`--formula` takes a formula in mCRL2's syntax (.mcf)"))
        }
        _ => Ok(text),
    }
}
