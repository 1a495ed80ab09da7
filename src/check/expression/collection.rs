//! Tuples, records and sets, written out.

use super::{Elaborated, NeedsContext, Want};
use crate::check::checker::Checker;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{Field, Member, Op, Type};
use crate::syntax::ast::{Expr, Name, SetItem};

impl Checker<'_> {
    pub fn tuple<'e>(&mut self, components: impl IntoIterator<Item = &'e Expr>, span: Span, want: Want) -> Elaborated {
        let components: Vec<&Expr> = components.into_iter().collect();
        let expected = match want {
            Want::Type(Type::Product(product)) if product.components.len() == components.len() => Some(product),
            Want::Type(ty @ Type::Product(_)) => {
                let hint = Some(format!("`{}` has {} components", ty.definition(), ty.columns().len()));
                return Ok(self.mismatch(span, ty, &format!("a tuple of {}", components.len()), hint));
            }
            _ => None,
        };
        let mut nodes = Vec::with_capacity(components.len());
        for (position, component) in components.into_iter().enumerate() {
            nodes.push(match expected {
                Some(product) => {
                    let node = self.hinted(component, &product.components[position]);
                    self.require_shape(node, &product.components[position])
                }
                None => self.elaborate(component, want.part(|_| None))?,
            });
        }
        let ty = match (want.ty(), expected) {
            (Some(ty), Some(product))
                if nodes.iter().zip(&product.components).all(|(&n, ty)| self.program[n].ty.within(ty)) =>
            {
                ty.clone()
            }
            _ => Type::product(
                nodes.iter().map(|&node| self.ty(node)).collect(),
                expected.and_then(|p| p.fields.clone()),
            ),
        };
        Ok(self.node(Op::Tuple(nodes), ty, span))
    }

    pub fn record(&mut self, given: &[(Name, Expr)], span: Span, want: Want) -> Elaborated {
        let fields_of = |ty: &Type| if let Type::Product(product) = ty { product.fields.clone() } else { None };
        let has_these_fields = |ty: &&Type| {
            fields_of(ty).is_some_and(|fields| {
                fields.len() == given.len() && fields.iter().all(|f| given.iter().any(|g| g.0.text == f.name))
            })
        };
        let declared = || {
            let own: Vec<_> = self.declared_domains().filter(has_these_fields).collect();
            let all = || self.domains_among(self.names.all_definitions()).filter(has_these_fields).collect();
            if let [only] = (if own.is_empty() { all() } else { own })[..] { Some(only.clone()) } else { None }
        };
        match want {
            Want::Infer => return Err(NeedsContext::at(span)),
            Want::Type(ty) if let Some(fields) = fields_of(ty) => return self.record_of(ty, &fields, given, span),
            _ => {}
        }
        // A domain that merely has fields of these names must not make the record an error.
        if let Some((fields, ty)) = declared().and_then(|ty| Some((fields_of(&ty)?, ty))) {
            let mark = self.mark();
            match self.record_of(&ty, &fields, given, span) {
                Ok(node) if !self.has_failed(&mark) => return Ok(node),
                _ => self.roll_back(mark),
            }
        }
        let nodes: Vec<_> = given.iter().map(|(_, value)| self.infer(value)).collect();
        let components = nodes.iter().map(|&node| self.ty(node)).collect();
        let ty = self.record_type(given.iter().map(|(name, _)| name), components);
        Ok(self.node(Op::Tuple(nodes), ty, span))
    }

    fn record_of(&mut self, ty: &Type, fields: &[Field], given: &[(Name, Expr)], span: Span) -> Elaborated {
        let mut values: Vec<Option<&(Name, Expr)>> = vec![None; fields.len()];
        let hint = format!("`{ty}` is `{}`", ty.definition());
        for pair @ (name, _) in given {
            let Some(position) = self.field_position(ty, fields, name) else { return Ok(self.error_node(span)) };
            if let Some((first, _)) = values[position].replace(pair) {
                self.report_duplicate(&name.text, name.span, first.span);
            }
        }
        if let Some(missing) = values.iter().position(Option::is_none) {
            let message = format!("the field `{}` is missing", fields[missing].name);
            return Ok(self.fail(Diagnostic::new(Code::TypeMismatch, span, message).hint(hint)));
        }
        self.tuple(values.into_iter().flatten().map(|(_, value)| value), span, Want::Type(ty))
    }

    /// Resolves the name of a field of the record type `ty`.
    pub fn field_position(&mut self, ty: &Type, fields: &[Field], name: &Name) -> Option<usize> {
        let position = fields.iter().position(|field| field.name == name.text);
        match position {
            Some(position) => self.refer_to_field(name.span, &fields[position]),
            None => {
                let diagnostic =
                    Diagnostic::new(Code::UnknownName, name.span, format!("`{ty}` has no field `{}`", name.text));
                let names = |_: &Self| fields.iter().map(|field| field.name.clone()).collect();
                let diagnostic =
                    self.with_suggestion(diagnostic, &name.text, names, format!("it is `{}`", ty.definition()));
                self.report(diagnostic);
            }
        }
        position
    }

    pub fn set_literal(&mut self, items: &[SetItem], span: Span, want: Want) -> Elaborated {
        let element = match want {
            Want::Type(Type::Set(element)) => (**element).clone(),
            Want::Type(Type::Error) => Type::Error,
            Want::Type(ty) => {
                let hint =
                    matches!(ty, Type::Map(_)).then(|| "a map is written `{a -> 1, _ -> 0}` or with `fn`".into());
                return Ok(self.mismatch(span, ty, "a set", hint));
            }
            _ => self.element_type(items, span, want)?,
        };
        let mut members = Vec::with_capacity(items.len());
        for item in items {
            match (item, &element) {
                (SetItem::One(one), _) => members.push(Member::One(self.check(one, &element))),
                (SetItem::Range(low, high), Type::Enum(_) | Type::Vertex(_)) => {
                    self.numbered_elements(low, high, &element, &mut members)
                }
                (SetItem::Range(low, high), _) if element.is_number() => {
                    members.push(Member::Between(self.check(low, &Type::Int), self.check(high, &Type::Int)));
                }
                (SetItem::Range(low, high), _) => {
                    members.push(Member::One(self.mismatch(
                        low.span.to(high.span),
                        &element,
                        "a range of numbers",
                        None,
                    )));
                }
            }
        }
        let ty = match want {
            Want::Type(ty) => ty.clone(),
            _ => self.set_type(element, span),
        };
        Ok(self.node(Op::Set(members), ty, span))
    }

    /// `2..5` among vertices that have numbers for names.
    fn numbered_elements(&mut self, low: &Expr, high: &Expr, element: &Type, members: &mut Vec<Member>) {
        let span = low.span.to(high.span);
        let low = self.constant_number(low, "the end of a range of vertices");
        let (Some(low), Some(high)) = (low, self.constant_number(high, "the end of a range of vertices")) else {
            return members.push(Member::One(self.error_node(span)));
        };
        for number in low..=high {
            let node = self
                .number(number.into(), span, Want::Type(element.plain()))
                .unwrap_or_else(|unknown| self.cannot_infer(unknown));
            let node = self.coerce(node, element);
            // Any number may be a vertex of a model by rules, so only the fuel ends a long range.
            self.fuel = self.fuel.saturating_sub(element.has_vertices().into());
            members.push(Member::One(node));
            if matches!(self.program[node].op, Op::Error) || self.fuel == 0 {
                return;
            }
        }
    }

    /// The type of a set's elements, from the elements alone.
    fn element_type(&mut self, items: &[SetItem], span: Span, want: Want) -> Result<Type, NeedsContext> {
        let exprs: Vec<&Expr> = (items.iter())
            .flat_map(|item| match item {
                SetItem::One(one) => vec![one],
                SetItem::Range(low, high) => vec![low, high],
            })
            .collect();
        if exprs.is_empty() {
            return Err(NeedsContext::at(span));
        }
        let mark = self.mark();
        let found = self.peers(&exprs, want).and_then(|(nodes, ty)| {
            let typed = nodes.iter().map(|&node| self.ty(node)).filter(|ty| ty.is_finite() && !ty.is_error());
            match (want, typed.reduce(|a, b| a.hull(&b))) {
                _ if ty.is_finite() => Ok((ty, None)),
                (Want::Guess, Some(typed)) => Ok((typed, None)),
                (Want::Guess, None) => match self.guess_numbers(&nodes, &ty, span) {
                    Some((ty, guess)) => Ok((ty, Some(guess))),
                    None => Err(NeedsContext {
                        span,
                        hint: "say which domain the numbers are from, as in `let S: set Level = {1, 2}`".into(),
                    }),
                },
                _ => Err(NeedsContext::at(span)),
            }
        });
        self.roll_back(mark);
        let (ty, guess) = found?;
        self.guesses.live.extend(guess);
        Ok(ty)
    }
}
