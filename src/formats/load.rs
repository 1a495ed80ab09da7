//! From files to what they hold, and on to a game.

use super::{Equations, Format, InputError, NamedGame, Parameterised, Specification, aut, hoa, input, mcrl2, pgsolver};
use crate::budget::Budget;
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
    /// The game of a system with data, with a name on the vertex of each instance.
    Instances(NamedGame),
    Model(Lts),
    ModelWithFormula(Lts, Box<Parameterised>),
}

/// What a model is asked.
#[derive(Clone, Copy)]
pub(crate) struct FormulaFiles<'a> {
    pub formula: &'a Path,
    /// Declares the formula's data.
    pub specification: Option<&'a Path>,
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

/// Reads the text of the file of `game G = load "..."`.
pub(crate) fn load_game(path: &Path, text: Vec<u8>, budget: &Budget) -> Result<Loaded<Arc<LoadedGame>>, InputError> {
    let format = Format::of(path, &text)?;
    let not_a_game = |hint| wrong_format(format, "a game of another tool", hint);
    if format == Format::Prism {
        return Ok(Loaded::Prism(String::from_utf8_lossy(&text).into()));
    } else if !matches!(format, Format::PgSolver | Format::Bes | Format::Hoa | Format::Aut) {
        return Err(not_a_game("`game` loads PGSolver games, Boolean equation systems, HOA games and PRISM models"));
    }
    let (content, mut warnings) = Content::parse(format, &text, budget)?;
    drop(text);
    let game = content
        .into_game(&mut warnings, budget)?
        .ok_or_else(|| not_a_game("load it with `graph` instead of `game`"))?;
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
        formula: Option<FormulaFiles>,
        budget: &Budget,
    ) -> Result<(Content, Vec<FileError>), FileError> {
        let here = FileError::at(path);
        let format = Format::of(path, &text).map_err(&here)?;
        let Some(FormulaFiles { formula: formula_path, specification }) = formula else {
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
        if [path, formula_path].into_iter().chain(specification).filter(|&own| own == Path::new("-")).count() > 1 {
            let others = if specification.is_some() { "two of the files" } else { "both the model and the formula" };
            let error = InputError::new(Code::Usage, None, format!("standard input cannot hold {others}"));
            return Err(there(error.hint("put one of them in a file")));
        }
        let formula = formula_text(formula_path, budget).map_err(&there)?;
        let declarations =
            specification.map(|path| Ok((path, specification_text(path, budget).map_err(FileError::at(path))?)));
        let declarations: Option<(&Path, String)> = declarations.transpose()?;
        let read = |(path, text)| Specification::read(text, budget).map_err(FileError::at(path));
        let specification = declarations.as_ref().map(|(path, text)| (*path, text.as_str())).map(read).transpose()?;
        let model = aut::read(&text, budget).map_err(here)?;
        let (formula, warnings) =
            mcrl2::read_formula(&String::from_utf8_lossy(&formula), Some(&model.labels), specification, budget)
                .map_err(&there)?;
        Ok((Content::ModelWithFormula(model, Box::new(formula)), warnings.into_iter().map(there).collect()))
    }

    pub fn parse(format: Format, text: &[u8], budget: &Budget) -> Result<(Content, Vec<InputError>), InputError> {
        let not_a_game = |hint| Err(wrong_format(format, "a game or a model of another tool", hint));
        let content = match format {
            Format::PgSolver => Content::Game(pgsolver::read(text, budget)?),
            Format::Aut => Content::Model(aut::read(text, budget)?),
            Format::Bes => {
                let (system, mut warnings) = mcrl2::read_system(&String::from_utf8_lossy(text), budget)?;
                if !system.has_data() {
                    return Ok((Content::System(system.skeleton), warnings));
                }
                let (game, warning) = system.system_game(budget)?;
                warnings.extend(warning);
                return Ok((Content::Instances(game), warnings));
            }
            Format::Hoa => {
                let (game, warnings) = hoa::read(&String::from_utf8_lossy(text), budget)?;
                return Ok((Content::Specification(game), warnings));
            }
            Format::Formula => {
                // What is wrong with the formula itself would be the user's next obstacle.
                mcrl2::read_formula(&String::from_utf8_lossy(text), None, None, budget)?;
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
    pub fn into_game(self, warnings: &mut Vec<InputError>, budget: &Budget) -> Result<Option<NamedGame>, InputError> {
        Ok(Some(match self {
            Content::Game(game) | Content::Specification(game) | Content::Instances(game) => game,
            Content::System(system) => system.boolean_game(budget)?,
            Content::Model(_) => return Ok(None),
            Content::ModelWithFormula(model, formula) => {
                let (game, warning) = formula.game(&model, budget)?;
                warnings.extend(warning);
                game
            }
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

fn specification_text(path: &Path, budget: &Budget) -> Result<String, InputError> {
    let text = input::read(path, budget)?;
    match Format::of(path, &text) {
        Ok(format @ (Format::PgSolver | Format::Aut | Format::Hoa | Format::Nfe | Format::Prism | Format::Dot)) => {
            Err(wrong_format(
                format,
                "an mCRL2 specification",
                "`--spec` takes the .mcrl2 file that the model was made from",
            ))
        }
        _ => Ok(String::from_utf8_lossy(&text).into()),
    }
}
