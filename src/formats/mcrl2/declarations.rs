//! The sections `sort`, `cons`, `map`, `var`, `eqn` and `glob`. Nothing in them is checked until it is used.

use super::expressions::{Form, Syntax};
use super::lexer::{Kind, Token};
use super::parser::{Id, Parser};
use crate::diagnostic::Code;
use crate::formats::data::{Constructor, Sort, SortId};
use crate::formats::{InputError, quoted};
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub(super) const SECTIONS: [&str; 7] = ["sort", "cons", "act", "map", "var", "eqn", "glob"];
/// Sections that say nothing of data.
const SKIPPED: [&str; 4] = ["act", "proc", "init", "form"];
const OWN_EQUALITY: &str = "equations for its constructors or operators";

#[derive(Clone, Default)]
pub(super) struct Declared<'a> {
    pub syntax: Vec<Syntax<'a>>,
    pub names: FxHashMap<&'a str, Vec<Declaration>>,
    /// By the name or operator that their left side starts with.
    pub equations: FxHashMap<&'a str, Vec<DataEquation<'a>>>,
    /// Those of `cons`, whose sorts may be declared later.
    constructors: Vec<(Token<'a>, SortId)>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Declaration {
    pub role: Role,
    /// A function sort, unless it is a constant.
    pub sort: SortId,
}

#[derive(Clone, PartialEq)]
pub(super) enum Role {
    Constructor,
    Map,
    /// A `glob`, whose value is left free.
    Global,
    /// Gives the field at this place.
    Projection(Constructor, usize),
    Recogniser(Constructor),
}

#[derive(Clone)]
pub(super) struct DataEquation<'a> {
    pub variables: Arc<FxHashMap<&'a str, SortId>>,
    pub condition: Option<Id>,
    pub left: Id,
    pub right: Id,
    /// Otherwise it stands in the formula's own file.
    pub is_in_specification: bool,
}

impl<'a> Parser<'a> {
    /// Reads sections up to the end of the text, or to `pbes`.
    pub fn declarations(&mut self, is_in_specification: bool) -> Result<(), InputError> {
        let mut variables = FxHashMap::default();
        while self.token.kind != Kind::End && !self.token.is("pbes") {
            if !self.starts_section() {
                return Err(self.unexpected_in_data("a section such as `sort`, `map` or `eqn`"));
            }
            let section = self.advance().text;
            let shared = Arc::new(if section == "eqn" { std::mem::take(&mut variables) } else { FxHashMap::default() });
            while !self.starts_section() {
                match section {
                    "sort" => self.sort_declaration()?,
                    "eqn" => self.data_equation(shared.clone(), is_in_specification)?,
                    "var" => variables.extend(self.typed_names()?.into_iter().map(|(name, sort)| (name.text, sort))),
                    "cons" => self.typed_names().map(|names| self.checker.declared.constructors.extend(names))?,
                    "map" | "glob" => {
                        for (name, sort) in self.typed_names()? {
                            self.declare(name.text, if section == "map" { Role::Map } else { Role::Global }, sort);
                        }
                    }
                    _ => {
                        while !self.token.is(";") && self.token.kind != Kind::End {
                            self.budget.spend(1)?;
                            self.advance();
                        }
                    }
                }
                self.expect_in_data(";")?;
                if section == "form" {
                    break;
                }
            }
        }
        self.add_constructors()
    }

    fn starts_section(&self) -> bool {
        self.token.kind == Kind::End || SECTIONS.iter().chain(&SKIPPED).chain(&["pbes"]).any(|word| self.token.is(word))
    }

    fn declare(&mut self, name: &'a str, role: Role, sort: SortId) {
        self.checker.declared.names.entry(name).or_default().push(Declaration { role, sort });
    }

    fn sort_declaration(&mut self) -> Result<(), InputError> {
        let names = self.list(",", |own| own.name("the name of a sort"))?;
        let ids: Vec<SortId> = names.iter().map(|name| self.checker.data.sorts.named(name.text)).collect();
        if ids.len() > 1 || !self.eat("=") {
            for id in ids {
                if let Sort::Open { is_declared, .. } = &mut self.checker.data.sorts[id] {
                    *is_declared = true;
                }
            }
            return Ok(());
        }
        let (id, shown) = (ids[0], quoted(names[0].text));
        let sort = match self.token.is("struct") {
            true => self.structure(id)?,
            false => self.sort().map(|other| Sort::Alias(self.checker.data.sorts.resolved(other)))?,
        };
        let sorts = &mut self.checker.data.sorts;
        let (code, message, hint) = match (&sorts[id], &sort) {
            (Sort::Open { .. }, &Sort::Alias(other)) if other == id => {
                (Code::Malformed, format!("the sort {shown} stands for itself"), "only a `struct` may be recursive")
            }
            (Sort::Open { .. }, _) => {
                sorts[id] = sort;
                return Ok(());
            }
            (earlier, _) if *earlier == sort || Sort::Alias(sorts.resolved(id)) == sort => return Ok(()),
            _ => (Code::DuplicateName, format!("the sort {shown} is declared already"), "remove one of the two"),
        };
        Err(InputError::new(code, Some(names[0].line), message).hint(hint))
    }

    /// `struct` and its constructors, which make the sort `own`.
    pub fn structure(&mut self, own: SortId) -> Result<Sort, InputError> {
        let mut constructors = Vec::new();
        self.advance();
        while constructors.is_empty() || self.eat("|") {
            let name = self.name("the name of a constructor")?.text;
            let mut fields = Vec::new();
            if self.eat("(") {
                fields = self.list(",", Self::field)?;
                self.expect_in_data(")")?;
            }
            let constructor = Constructor { name: name.into(), fields: fields.iter().map(|field| field.1).collect() };
            let sort = self.function_sort(constructor.fields.clone(), own);
            self.declare(name, Role::Constructor, sort);
            for (place, (projection, field)) in fields.into_iter().enumerate() {
                if let Some(projection) = projection {
                    self.budget.spend(constructor.fields.len() as u64)?;
                    let sort = self.function_sort(vec![own], field);
                    self.declare(projection, Role::Projection(constructor.clone(), place), sort);
                }
            }
            if self.eat("?") {
                let (name, sort) =
                    (self.name("the name of a recogniser")?, self.function_sort(vec![own], SortId::BOOL));
                self.declare(name.text, Role::Recogniser(constructor.clone()), sort);
            }
            constructors.push(constructor);
        }
        Ok(Sort::Struct(constructors))
    }

    fn field(&mut self) -> Result<(Option<&'a str>, SortId), InputError> {
        let projection = if self.peek().is(":") { Some(self.name("the name of a projection")?.text) } else { None };
        self.eat(":");
        Ok((projection, self.sort()?))
    }

    pub fn function_sort(&mut self, parameters: Vec<SortId>, result: SortId) -> SortId {
        let sorts = &mut self.checker.data.sorts;
        if parameters.is_empty() { result } else { sorts.add("a function sort", Sort::Function(parameters, result)) }
    }

    fn data_equation(
        &mut self,
        variables: Arc<FxHashMap<&'a str, SortId>>,
        is_in_specification: bool,
    ) -> Result<(), InputError> {
        let first = self.expression()?;
        let (condition, left) = if self.eat("->") { (Some(first), self.expression()?) } else { (None, first) };
        self.expect_in_data("=")?;
        let equation = DataEquation { variables, condition, left, right: self.expression()?, is_in_specification };
        let declared = &mut self.checker.declared;
        if let Form::Name(head) | Form::Operator(head) = declared.syntax[left as usize].form {
            declared.equations.entry(head).or_default().push(equation);
        }
        Ok(())
    }

    /// Makes a struct of each sort that `cons` gives constructors.
    fn add_constructors(&mut self) -> Result<(), InputError> {
        for (name, sort) in std::mem::take(&mut self.checker.declared.constructors) {
            let (fields, result) = self.checker.signature(sort);
            let (constructor, sorts) = (Constructor { name: name.text.into(), fields }, &mut self.checker.data.sorts);
            self.budget.spend(sorts.constructors(result).len() as u64)?;
            match &mut sorts[result] {
                Sort::Struct(constructors) if constructors.contains(&constructor) => {}
                Sort::Struct(constructors) => constructors.push(constructor),
                own @ Sort::Open { .. } => *own = Sort::Struct(vec![constructor]),
                _ => {
                    let message = format!("{} constructs a sort that is built in", quoted(name.text));
                    return Err(InputError::malformed(name.line, message).hint("declare it with `map`"));
                }
            }
            self.declare(name.text, Role::Constructor, sort);
        }
        Ok(())
    }

    /// nfe takes different constructor terms for different values, in the order of their declaration. So it gives up on
    /// the sorts whose equations may say otherwise.
    pub fn give_up_on_own_equalities(&mut self) {
        let (checker, mut doubted) = (&self.checker, Vec::new());
        let syntax = |id: Id| &checker.declared.syntax[id as usize];
        for equation in checker.declared.equations.values().flatten() {
            let (left, right) = (syntax(equation.left), syntax(equation.right));
            let name = |id: Id| if let Form::Name(name) = syntax(id).form { Some(name) } else { None };
            let constructs = |id: Id| {
                let declarations = name(id).and_then(|name| checker.declared.names.get(name)).into_iter().flatten();
                let arity = syntax(id).operands.len();
                let signatures =
                    declarations.filter(|own| own.role == Role::Constructor).map(|own| checker.signature(own.sort));
                signatures.filter(move |(fields, _)| fields.len() == arity).map(|(_, result)| result)
            };
            match (&left.form, &left.operands[..], &right.form) {
                (Form::Operator("=="), &[one, other], Form::Name("false"))
                    if name(one) != name(other) && constructs(one).next().and(constructs(other).next()).is_some() => {}
                (Form::Operator("==" | "!=" | "<" | "<=" | ">" | ">="), operands, _) => {
                    let variables = operands.iter().filter_map(|&own| equation.variables.get(name(own)?));
                    doubted.extend(variables.copied().chain(operands.iter().flat_map(|&own| constructs(own))));
                }
                _ => doubted.extend(constructs(equation.left)),
            }
        }
        let sorts = &mut self.checker.data.sorts;
        for sort in doubted.into_iter().map(|sort| sorts.resolved(sort)).collect::<Vec<_>>() {
            if matches!(sorts[sort], Sort::Struct(_) | Sort::Open { .. }) {
                sorts[sort] = Sort::Beyond(OWN_EQUALITY);
            }
        }
    }
}
