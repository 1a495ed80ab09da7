//! Declarations that list elements: `domain` and `lattice`.

use crate::check::checker::Checker;
use crate::check::index::DefinitionKind;
use crate::diagnostic::{Code, Diagnostic, Span};
use crate::ir::{AtomList, DefinitionId, Elements, Enumeration, Lattice, LatticeFlaw, MAX_ELEMENTS, Type};
use crate::syntax::ast::{Element, Name};
use std::sync::Arc;

/// The elements of a type that is being declared, each with the place of its first mention.
#[derive(Default)]
pub(in crate::check) struct Listing {
    pub list: AtomList,
    pub spans: Vec<Span>,
}

impl Listing {
    /// The element's position, and whether this is its first mention.
    pub fn mention(&mut self, element: &Element) -> (u32, bool) {
        let (position, new) = self.list.insert(&element.atom);
        if new {
            self.spans.push(element.span);
        }
        (position, new)
    }
}

impl Checker<'_> {
    /// Lists elements that may be declared once only.
    pub fn list_once<'e>(&mut self, elements: impl Iterator<Item = &'e Element>) -> Listing {
        let mut listing = Listing::default();
        for element in elements {
            if let (first, false) = listing.mention(element) {
                self.report_duplicate(&element.atom.to_string(), element.span, listing.spans[first as usize]);
            }
        }
        listing
    }

    /// Makes the type and defines its elements, each as `kind` of its position.
    pub fn define_listing(
        &mut self,
        name: &str,
        listing: Listing,
        lattice: Option<Lattice>,
        kind: fn(u32) -> DefinitionKind,
    ) -> Arc<Enumeration> {
        let first_definition = Some(DefinitionId(self.index.definitions.len() as u32));
        let elements = Elements::Listed(listing.list);
        let enumeration = Arc::new(Enumeration { name: name.to_owned(), elements, lattice, first_definition });
        for ((atom, span), position) in enumeration.listed().iter().zip(listing.spans).zip(0..) {
            self.define(atom.to_string(), kind(position), span, Type::Enum(enumeration.clone()));
        }
        enumeration
    }

    /// Makes a type whose elements can be named bare from here on.
    pub fn define_elements(&mut self, name: &str, listing: Listing, lattice: Option<Lattice>) -> Arc<Enumeration> {
        let enumeration = self.define_listing(name, listing, lattice, DefinitionKind::Element);
        self.names.enumerations.push(enumeration.clone());
        enumeration
    }

    /// Resolves the mention of an element; `noun` is as in `unknown_element`.
    pub fn position_in(&mut self, domain: &Enumeration, element: &Element, noun: &str) -> Option<u32> {
        let position = domain.position(&element.atom);
        match position {
            Some(position) => self.refer_to_element(element.span, domain, position),
            // The missing element may be in the part of its declaration that could not be read.
            None if self.is_damaged(domain) => {}
            None => {
                let diagnostic = self.unknown_element(&element.atom, element.span, domain, noun);
                self.report(diagnostic);
            }
        }
        position
    }

    pub fn is_damaged(&self, domain: &Enumeration) -> bool {
        let first = domain.definition(0).filter(|_| domain.len() > 0);
        first.is_some_and(|id| self.declarations[self.index[id].item.index()].damaged)
    }

    /// The type of a declaration that lists nothing, which is an error unless one was reported.
    pub fn nothing_listed(&mut self, name: &Name, hint: &str) -> Type {
        if !self.is_in_damaged_text() {
            self.report(Diagnostic::new(Code::BadDomain, name.span, format!("`{}` is empty", name.text)).hint(hint));
        }
        Type::Error
    }

    pub fn enumeration(&mut self, name: &Name, elements: &[Element]) -> Type {
        if elements.is_empty() {
            return self.nothing_listed(name, "list at least one element, as in `{a, b}`");
        }
        let listing = self.list_once(elements.iter());
        Type::Enum(self.define_elements(&name.text, listing, None))
    }

    pub fn lattice(&mut self, name: &Name, chains: &[Vec<Element>], damaged: bool) -> Type {
        let mut listing = Listing::default();
        let mut below = Vec::new();
        for chain in chains {
            let positions: Vec<u32> = chain.iter().map(|element| listing.mention(element).0).collect();
            below.extend(positions.windows(2).map(|pair| (pair[0], pair[1])));
        }
        let order = match listing.spans.len() {
            0 => return self.nothing_listed(name, "list at least one chain, as in `{ low < high }`"),
            size if size > MAX_ELEMENTS => Err(Diagnostic::new(
                Code::Limit,
                name.span,
                format!("a lattice can list at most {MAX_ELEMENTS} elements"),
            )
            .hint("ranges, tuples, sets and maps are lattices of any size")),
            size => Lattice::new(size, &below).map_err(|flaw| describe(flaw, name, &listing)),
        };
        let lattice = order.map_err(|diagnostic| (!damaged).then(|| self.report(diagnostic))).ok();
        let enumeration = self.define_elements(&name.text, listing, lattice);
        for element in chains.iter().flatten() {
            self.position_in(&enumeration, element, "an element");
        }
        if enumeration.lattice.is_some() && !damaged { Type::Enum(enumeration) } else { Type::Error }
    }
}

fn describe(flaw: LatticeFlaw, name: &Name, listing: &Listing) -> Diagnostic {
    let quoted = |position: u32| format!("`{}`", listing.list.atoms()[position as usize]);
    let (pair, problem, note, hint) = match flaw {
        LatticeFlaw::Cycle(a, b) if a == b => {
            ((a, b), format!("{} is below itself", quoted(a)), None, "`<` is strict".to_owned())
        }
        LatticeFlaw::Cycle(a, b) => {
            let problem = format!("{} and {} are each below the other", quoted(a), quoted(b));
            ((a, b), problem, None, "remove a `<` that closes the cycle".to_owned())
        }
        LatticeFlaw::Missing { join, pair: (a, b), closest } => {
            let (bound, side, other_side) = if join { ("join", "above", "below") } else { ("meet", "below", "above") };
            let problem = format!("{} and {} have no {bound}", quoted(a), quoted(b));
            let (note, hint) = match closest[..] {
                [c, d, ..] => (
                    format!(
                        "{} and {} are both {side} them, and neither is {other_side} the other",
                        quoted(c),
                        quoted(d)
                    ),
                    format!(
                        "add an element {side} {} and {} and {other_side} {} and {}",
                        quoted(a),
                        quoted(b),
                        quoted(c),
                        quoted(d)
                    ),
                ),
                _ => (format!("nothing is {side} both"), format!("add an element {side} both")),
            };
            ((a, b), problem, Some(note), hint)
        }
    };
    let mut diagnostic =
        Diagnostic::new(Code::NotALattice, name.span, format!("`{}` is not a lattice: {problem}", name.text))
            .related(listing.spans[pair.0 as usize], "this element")
            .hint(hint);
    if pair.0 != pair.1 {
        diagnostic = diagnostic.related(listing.spans[pair.1 as usize], "and this one");
    }
    diagnostic.notes.extend(note);
    diagnostic
}
