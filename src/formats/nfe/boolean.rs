//! A `system` of truth values, read back as a Boolean equation system.

use crate::diagnostic::{Code, Diagnostic};
use crate::formats::equations::{Equation, Equations, Node, NodeId};
use crate::syntax::ast::{self, DeclarationKind, Expr, ExprKind, InfixOp, PrefixOp, Sign};
use rustc_hash::FxHashMap;

/// `equations` are those of a system in `file`, which has been checked.
pub(crate) fn read_boolean(file: &ast::File, equations: &[ast::Equation]) -> Result<Equations, Box<Diagnostic>> {
    let variables = equations.iter().map(|equation| equation.variable.name.text.as_str()).zip(0..).collect();
    let mut reader = Reader { variables, system: Equations::default() };
    let mut rank = 0;
    for equation in equations {
        rank = Equation::rank_inside(rank, equation.sign == Sign::Nu);
        let body = reader.term(&equation.body, false)?;
        reader.system.equations.push(Equation { name: equation.variable.name.text.clone(), rank, body });
    }
    let asked = file.declarations.iter().find_map(|declaration| match &declaration.kind {
        DeclarationKind::Show(expression) | DeclarationKind::Assert(expression) => reader.variable(expression),
        _ => None,
    });
    reader.system.root = reader.system.add(Node::Variable(asked.unwrap_or(0)));
    Ok(reader.system)
}

struct Reader<'a> {
    variables: FxHashMap<&'a str, u32>,
    system: Equations,
}

impl Reader<'_> {
    fn variable(&self, expression: &Expr) -> Option<u32> {
        let ExprKind::Name(name) = &expression.kind else { return None };
        self.variables.get(name.text.as_str()).copied()
    }

    fn term(&mut self, expression: &Expr, negated: bool) -> Result<NodeId, Box<Diagnostic>> {
        let node = match &expression.kind {
            ExprKind::Bool(value) => Node::Constant(*value != negated),
            ExprKind::Top => Node::Constant(!negated),
            ExprKind::Bot => Node::Constant(negated),
            ExprKind::Parenthesized(inner) => return self.term(inner, negated),
            ExprKind::Prefix { op: PrefixOp::Not | PrefixOp::Complement, operand, .. } => {
                return self.term(operand, !negated);
            }
            ExprKind::Chain { first, rest }
                if let Some(op @ (InfixOp::And | InfixOp::Meet | InfixOp::Or | InfixOp::Join | InfixOp::Implies)) =
                    rest.first().map(|link| link.op) =>
            {
                let terms = std::iter::once(&**first).chain(rest.iter().map(|link| &link.operand));
                let is_premise = |index: usize| op == InfixOp::Implies && index < rest.len();
                let operands = terms.enumerate().map(|(index, term)| self.term(term, negated != is_premise(index)));
                let all = matches!(op, InfixOp::And | InfixOp::Meet) != negated;
                Node::Junction { all, operands: operands.collect::<Result<_, _>>()? }
            }
            _ if !negated && let Some(equation) = self.variable(expression) => Node::Variable(equation),
            _ => {
                let message = "a Boolean equation system has no way to say this";
                let hint = "it has its own variables, under an even number of negations, `true`, `false`, `and`, `or`, \
                            `not` and `implies`";
                return Err(Box::new(Diagnostic::new(Code::Unsupported, expression.span, message).hint(hint)));
            }
        };
        Ok(self.system.add(node))
    }
}
