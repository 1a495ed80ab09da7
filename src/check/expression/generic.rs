//! Functions with type parameters. One is checked once, and each call gets a copy of its body with the types filled in.

use super::Want;
use crate::check::checker::Checker;
use crate::check::expression::{Elaborated, NeedsContext};
use crate::check::index::DefinitionKind;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{Comparison, Copier, ItemId, ItemKind, NodeId, Op, Substitution, Type};
use crate::syntax::ast::{Expr, Name};

/// What a call has shown of one type parameter.
struct Finding {
    parameter: Type,
    ty: Option<Type>,
    /// It was seen inside a set or a map, where no other argument can widen it.
    is_exact: bool,
}

fn unify(declared: &Type, found: &Type, is_exact: bool, findings: &mut [Finding]) {
    match (declared, found.plain()) {
        (Type::Parameter(_), _) => {
            for finding in findings.iter_mut().filter(|finding| finding.parameter.same(declared) && !finding.is_exact) {
                finding.ty =
                    Some(finding.ty.as_ref().filter(|_| !is_exact).map_or(found.clone(), |known| known.hull(found)));
                finding.is_exact = is_exact;
            }
        }
        (_, Type::Error) => findings.iter_mut().for_each(|finding| _ = finding.ty.get_or_insert(Type::Error)),
        (Type::Set(declared), Type::Set(found)) => unify(declared, found, true, findings),
        (Type::Map(declared), Type::Map(found)) => {
            unify(&declared.key, &found.key, true, findings);
            unify(&declared.value, &found.value, true, findings);
        }
        (Type::Product(declared), Type::Product(found)) if declared.components.len() == found.components.len() => {
            declared.components.iter().zip(&found.components).for_each(|(a, b)| unify(a, b, is_exact, findings));
        }
        _ => {}
    }
}

/// The part of a type that could not have been written.
fn impossible_part(ty: &Type) -> Option<&Type> {
    match ty {
        Type::Set(element) if !element.is_finite() || element.element().is_some() => Some(ty),
        Type::Map(map) if !map.key.is_finite() || !map.value.is_finite() => Some(ty),
        Type::Set(element) => impossible_part(element),
        Type::Map(map) => impossible_part(&map.key).or_else(|| impossible_part(&map.value)),
        Type::Product(product) => product.components.iter().find_map(impossible_part),
        _ => None,
    }
}

impl Checker<'_> {
    /// Brings them into scope.
    pub fn type_parameters(&mut self, names: &[Name], declaration: Span) -> Vec<Type> {
        let declare = |name: &Name| {
            if let Some(first) = names.iter().find(|other| other.text == name.text && other.span < name.span) {
                self.report_duplicate(&name.text, name.span, first.span);
            }
            let ty = Type::Parameter(name.text.as_str().into());
            let definition = self.define(name.text.clone(), DefinitionKind::TypeParameter, name.span, ty.clone());
            self.definition_mut(definition).scope.end = declaration.end;
            self.bound.push(definition);
            ty
        };
        names.iter().map(declare).collect()
    }

    /// `types` are those of the parameters, as many as there are arguments.
    pub(super) fn call_generic(
        &mut self,
        function: ItemId,
        types: &[Type],
        arguments: &[Expr],
        span: Span,
        want: Want,
    ) -> Elaborated {
        let ItemKind::Function { type_parameters, body, .. } = &self.program[function].kind else {
            unreachable!("only functions are called")
        };
        let mut findings: Vec<Finding> =
            type_parameters.iter().map(|ty| Finding { parameter: ty.clone(), ty: None, is_exact: false }).collect();
        let (result, mut nodes) = (self.ty(*body), vec![None; arguments.len()]);
        let is_open = |findings: &[Finding]| findings.iter().any(|finding| finding.ty.is_none());
        // First what the arguments say by themselves, then what the context says, and last what has to be guessed.
        for effort in [Want::Infer, Want::Guess] {
            for ((argument, ty), node) in arguments.iter().zip(types).zip(&mut nodes) {
                if ty.is_generic() && node.is_none() && findings.iter().any(|finding| !finding.is_exact) {
                    *node = self.attempt(argument, effort).ok();
                    node.iter().for_each(|&node| unify(ty, &self.program[node].ty, false, &mut findings));
                }
            }
            if let Some(wanted) = want.ty().filter(|_| is_open(&findings)) {
                unify(&result, wanted, false, &mut findings);
            }
            if !is_open(&findings) || matches!(want, Want::Infer) {
                break;
            }
        }
        if let Some(open) = findings.iter().find(|finding| finding.ty.is_none()) {
            let name = self.program[function].name.as_deref().unwrap_or_default();
            let expected: Vec<String> = types.iter().map(Type::to_string).collect();
            let hint = format!(
                "`{name}` takes `({})`, and no argument shows what `{}` is",
                expected.join(", "),
                open.parameter
            );
            return Err(NeedsContext { span, hint });
        }
        let substitution: Vec<_> =
            findings.into_iter().filter_map(|finding| Some((finding.parameter, finding.ty?))).collect();
        let mut given = Vec::new();
        for ((argument, ty), node) in arguments.iter().zip(types).zip(nodes) {
            let ty = ty.substituted(&substitution);
            given.push(match node {
                Some(node) => self.coerce(node, &ty),
                None => self.check(argument, &ty),
            });
        }
        if self.program[function].broken || !self.admits(function, &substitution, span) {
            return Ok(self.error_node(span));
        }
        Ok(self.instance(function, &substitution, given, span))
    }

    /// Whether the function's body makes sense for these types. Reports it if not.
    fn admits(&mut self, function: ItemId, substitution: &Substitution, call: Span) -> bool {
        let (program, (parameters, body)) = (&self.program, self.program.function(function));
        let of = |ty: &Type| ty.substituted(substitution);
        let impossible = |ty: &Type| impossible_part(&of(ty)).map(|part| format!("there is no type `{part}`"));
        let unordered = |ty: &Type| of(ty).unordered_part().map(|part| format!("`{part}` has no order"));
        let infinite = |ty: &Type| (!of(ty).is_finite()).then(|| format!("`{}` is not finite", of(ty)));
        let of_parameters =
            parameters.iter().find_map(|&local| Some((program[local].span, impossible(&program[local].ty)?)));
        let obstacle = of_parameters.or_else(|| {
            program.descendants(vec![body]).find_map(|id| {
                let node = &program[id];
                let own = match &node.op {
                    Op::Top | Op::Bot | Op::Fixpoint(..) => unordered(&node.ty).or_else(|| infinite(&node.ty)),
                    Op::Combine(..) | Op::Fold(_) => unordered(&node.ty),
                    Op::Compare(Comparison::AtMost | Comparison::Below, left, _) => unordered(&program[*left].ty),
                    _ => None,
                };
                let ranging = || node.op.ranging().iter().find_map(|&local| infinite(&program[local].ty));
                Some((node.span, own.or_else(ranging).or_else(|| impossible(&node.ty))?))
            })
        });
        let Some((span, reason)) = obstacle else { return true };
        let types: Vec<String> = substitution.iter().map(|(parameter, ty)| format!("`{parameter} = {ty}`")).collect();
        let name = program[function].name.as_deref().unwrap_or_default();
        let diagnostic = Diagnostic::new(
            Code::TypeMismatch,
            call,
            format!("`{name}` does not work for {}: {reason}", types.join(" and ")),
        );
        self.report(
            diagnostic.related(span, "needed here").hint("give the arguments types that the function's body can use"),
        );
        false
    }

    /// A copy of a function's body, with its parameters bound to the arguments.
    pub fn instance(
        &mut self,
        function: ItemId,
        substitution: &Substitution,
        arguments: Vec<NodeId>,
        span: Span,
    ) -> NodeId {
        let (parameters, body) = self.program.function(function);
        let (parameters, before) = (parameters.to_vec(), self.program.nodes.len());
        let mut copier = Copier::new(&mut self.program, substitution);
        let parameters: Vec<_> = parameters.into_iter().map(|parameter| copier.local(parameter)).collect();
        let body = copier.node(body).unwrap_or_else(|refusal| self.fail(Diagnostic { span, ..*refusal }));
        self.fuel = self.fuel.saturating_sub((self.program.nodes.len() - before) as u64);
        parameters
            .into_iter()
            .zip(arguments)
            .rev()
            .fold(body, |body, (local, value)| self.binding(local, value, body, span))
    }
}
