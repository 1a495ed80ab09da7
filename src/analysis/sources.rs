//! A source with all that it imports, and with the values that `-D` gives.
//!
//! All the texts stand one after the other in one string, the file itself first. So a span names its file too.

use super::files::{Files, identity};
use crate::check::Unit;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::runtime::deeper;
use crate::syntax::ast::{self, Declaration, DeclarationKind, Name};
use crate::syntax::{self, library::LIBRARIES};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};

/// Positions are 32 bits.
pub(super) const MAX_SOURCE_BYTES: usize = 1 << 30;

#[derive(Clone, PartialEq)]
pub(crate) enum Origin {
    Main,
    File(PathBuf),
    Library(&'static str),
    /// A text from the command line, with what to call it.
    Argument(&'static str),
    /// A text that nfe has written for a PRISM model.
    Translation,
}

pub(crate) struct Part {
    pub origin: Origin,
    pub span: Span,
    /// The place in the main file that brings it in.
    pub via: Span,
}

/// `-D name=value`
#[derive(Clone)]
pub(crate) struct Override {
    pub name: String,
    pub value: String,
}

pub(crate) struct Sources {
    pub text: String,
    parts: Vec<Part>,
    /// Of the main file.
    pub tree: ast::File,
    /// Of all imported files, without their claims.
    pub imported: Vec<Declaration>,
    pub units: Vec<Unit>,
    /// What the paths in each unit are relative to.
    pub folders: Vec<Option<PathBuf>>,
    /// The value that each overridden constant has in its file, and the one that it gets.
    pub replaced: Vec<[Span; 2]>,
    /// Where each stretch of a translation comes from, the inner before the outer.
    pub(super) marks: Vec<(Span, crate::formats::prism::Blame)>,
}

impl Sources {
    /// A text that has not been parsed.
    pub fn alone(text: String) -> Sources {
        let main = Part { origin: Origin::Main, span: Span::new(0, text.len()), via: Span::default() };
        let (tree, imported, units, folders, replaced, marks) = Default::default();
        Sources { text, parts: vec![main], tree, imported, units, folders, replaced, marks }
    }

    pub(super) fn append(&mut self, text: &str, origin: Origin, via: Span) -> Span {
        self.text.extend(["\n", text]);
        let span = Span::new(self.text.len() - text.len(), self.text.len());
        self.parts.push(Part { origin, span, via });
        span
    }
    /// `expression` becomes a last `show` of the main file.
    pub(super) fn gather(
        text: String,
        expression: Option<&str>,
        overrides: &[Override],
        files: &Files,
    ) -> (Sources, Vec<Diagnostic>) {
        let ((mut tree, diagnostics), sources) = (syntax::parse(&text), Sources::alone(text));
        let open = files.context.path.iter().map(|path| (Origin::File(identity(path)), path.clone())).collect();
        let mut gatherer = Gatherer { sources, diagnostics, files, open, finished: Vec::new() };
        let imports = gatherer.imports_of(&tree, files.context.folder.as_deref(), None);
        if let Some(expression) = expression {
            let span = gatherer.sources.append(expression, Origin::Argument("<expression>"), Span::default());
            let (shown, damaged) = gatherer.expression_from(span.start);
            tree.declarations.push(Declaration { kind: DeclarationKind::Show(shown), span, doc: None, damaged });
        }
        gatherer.sources.units.push(Unit { first: gatherer.sources.imported.len(), imports, model: None });
        gatherer.sources.folders.push(files.context.folder.clone());
        gatherer.sources.tree = tree;
        overrides.iter().for_each(|given| gatherer.replace_value(given));
        (gatherer.sources, gatherer.diagnostics)
    }

    /// The part that a span lies in, and its place there.
    pub fn locate(&self, span: Span) -> (&Part, Span) {
        let part = &self.parts[self.parts.partition_point(|part| part.span.start <= span.start) - 1];
        (part, Span { start: span.start - part.span.start, end: span.end.min(part.span.end) - part.span.start })
    }

    pub fn main(&self) -> &str {
        &self.text[self.parts[0].span.range()]
    }

    pub fn is_in_main(&self, span: Span) -> bool {
        span.start <= self.parts[0].span.end
    }

    /// Where a diagnostic is best shown in the main file: at a place that it names there, or else at the import.
    pub fn anchor(&self, diagnostic: &Diagnostic) -> Span {
        let mut spans = [diagnostic.span].into_iter().chain(diagnostic.related.iter().map(|related| related.span));
        spans.find(|&span| self.is_in_main(span)).unwrap_or_else(|| self.locate(diagnostic.span).0.via)
    }

    /// The first part that has this origin.
    pub fn part(&self, origin: &Origin) -> Option<&Part> {
        self.parts.iter().find(|part| part.origin == *origin)
    }

    pub fn imported_files(&self) -> impl Iterator<Item = &Path> {
        self.parts.iter().filter_map(|part| if let Origin::File(path) = &part.origin { Some(&**path) } else { None })
    }
}

impl Origin {
    /// What messages call it; `None` for the main file, whose name only the caller knows.
    pub fn name(&self) -> Option<PathBuf> {
        match self {
            Origin::Main => None,
            Origin::File(path) => Some(path.clone()),
            Origin::Library(name) => Some(format!("<{name}>").into()),
            Origin::Argument(name) => Some(name.into()),
            Origin::Translation => Some("<translation>".into()),
        }
    }
}

struct Gatherer<'g> {
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
    files: &'g Files<'g>,
    /// The files whose imports are being read, each by its identity and as it was named.
    open: Vec<(Origin, PathBuf)>,
    /// The identity of each unit.
    finished: Vec<Origin>,
}

impl Gatherer<'_> {
    /// The expression that ends the text, and whether it has errors.
    fn expression_from(&mut self, start: u32) -> (ast::Expr, bool) {
        let (expression, errors) = syntax::parse_expression(&self.sources.text, start as usize);
        let damaged = !errors.is_empty();
        self.diagnostics.extend(errors);
        (expression, damaged)
    }

    /// `via` is `None` for the main file.
    fn imports_of(&mut self, tree: &ast::File, folder: Option<&Path>, via: Option<Span>) -> FxHashMap<Span, usize> {
        let mut imports = FxHashMap::default();
        for declaration in tree.declarations.iter().filter(|declaration| !declaration.damaged) {
            if let DeclarationKind::Import { target, is_path } = &declaration.kind {
                match deeper(|| self.unit(target, *is_path, folder, via.unwrap_or(target.span))) {
                    Ok(unit) => drop(imports.insert(declaration.span, unit)),
                    Err(diagnostic) => self.diagnostics.push(*diagnostic),
                }
            }
        }
        imports
    }

    fn unit(
        &mut self,
        target: &Name,
        is_path: bool,
        folder: Option<&Path>,
        via: Span,
    ) -> Result<usize, Box<Diagnostic>> {
        let library = LIBRARIES.iter().find(|(name, _)| *name == target.text && !is_path);
        let path = Files::resolve(folder, &target.text);
        let (id, origin) = match library {
            Some((name, _)) => (Origin::Library(name), Origin::Library(name)),
            None if is_path => (Origin::File(identity(&path)), Origin::File(path.clone())),
            None => return Err(unknown_library(target).into()),
        };
        if let Some(known) = self.finished.iter().position(|other| *other == id) {
            return Ok(known);
        } else if let Some(first) = self.open.iter().position(|(other, _)| *other == id) {
            let names: Vec<_> = self.open[first..]
                .iter()
                .map(|(_, path)| path)
                .chain([&path])
                .map(|path| format!("`{}`", path.file_name().unwrap_or_default().display()))
                .collect();
            let diagnostic = Diagnostic::new(
                Code::ImportCycle,
                target.span,
                format!("the imports go round in a circle: {}", names.join(" imports ")),
            );
            return Err(diagnostic
                .hint("move what the files share into a further one, and import that from each")
                .into());
        }
        let text = library
            .map_or_else(|| self.files.source(folder, &target.text), |(_, text)| Ok((*text).to_owned()))
            .map_err(|error| {
                let diagnostic = Diagnostic {
                    hint: error.hint,
                    ..Diagnostic::new(error.code, target.span, format!("`{}`: {}", target.text, error.message))
                };
                if error.code == Code::Unreadable {
                    diagnostic.note("a path is relative to the folder of this file")
                } else {
                    diagnostic
                }
            })?;
        if self.sources.text.len() + text.len() > MAX_SOURCE_BYTES {
            return Err(Diagnostic::new(
                Code::Limit,
                target.span,
                "a source can have at most 1 GiB with all that it imports",
            )
            .into());
        }
        let span = self.sources.append(&text, origin, via);
        let (mut tree, errors) = syntax::parse_from(&self.sources.text, span.start as usize);
        self.diagnostics.extend(errors);
        self.open.push((id.clone(), path.clone()));
        let imports = self.imports_of(&tree, path.parent(), Some(via));
        self.open.pop();
        tree.declarations
            .retain(|declaration| !matches!(declaration.kind, DeclarationKind::Assert(_) | DeclarationKind::Show(_)));
        self.sources.units.push(Unit { first: self.sources.imported.len(), imports, model: None });
        self.sources.folders.push(path.parent().map(Path::to_owned));
        self.sources.imported.extend(tree.declarations);
        self.finished.push(id);
        Ok(self.finished.len() - 1)
    }

    /// The main file's constant hides those of its imports.
    fn replace_value(&mut self, Override { name, value }: &Override) {
        let whole = self.sources.append(&format!("{name}={value}"), Origin::Argument("<-D>"), Span::default());
        let name_span = Span { end: whole.start + name.len() as u32, ..whole };
        let (value, damaged) = self.expression_from(name_span.end + 1);
        let Sources { tree, imported, replaced, .. } = &mut self.sources;
        let is_meant = |declaration: &Declaration| constant_name(declaration) == Some(&syntax::name_of(name));
        if !tree.declarations.iter().chain(&*imported).any(is_meant) {
            let known: Vec<_> = tree
                .declarations
                .iter()
                .chain(&*imported)
                .filter_map(constant_name)
                .map(|name| format!("`{name}`"))
                .collect();
            let hint = if known.is_empty() {
                "the file has no `let` without parameters".to_owned()
            } else {
                format!("the constants are {}", known.join(", "))
            };
            return self.diagnostics.push(
                Diagnostic::new(Code::Usage, name_span, format!("there is no constant `{name}` to set")).hint(hint),
            );
        }
        let among = if tree.declarations.iter().any(is_meant) { &mut tree.declarations } else { imported };
        for declaration in among.iter_mut().filter(|declaration| is_meant(declaration)) {
            declaration.damaged |= damaged;
            if let DeclarationKind::Let { body, .. } = &mut declaration.kind {
                let old = std::mem::replace(body, value.clone()).span;
                let earlier = replaced.extract_if(.., |[_, given]| *given == old).next();
                replaced.push([earlier.map_or(old, |[written, _]| written), value.span]);
            }
        }
    }
}

fn constant_name(declaration: &Declaration) -> Option<&String> {
    match &declaration.kind {
        DeclarationKind::Let { name, parameters, .. } if parameters.is_empty() => Some(&name.text),
        _ => None,
    }
}

fn unknown_library(target: &Name) -> Diagnostic {
    let names: Vec<_> = LIBRARIES.iter().map(|(name, _)| format!("`{name}`")).collect();
    Diagnostic::new(Code::UnknownName, target.span, format!("there is no library `{}`", target.text)).hint(format!(
        "the libraries are {}; a file is named in quotes, as in `import \"{}.nfe\"`",
        names.join(" and "),
        target.text
    ))
}
