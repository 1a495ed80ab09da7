//! mCRL2's operators and built-in functions, in terms of the few that are evaluated.

use super::check::{Checked, Checker, beyond};
use crate::diagnostic::Code;
use crate::formats::data::{Arithmetic, DECLARE_IT, ExprId, Op, Sort, SortId, Value};
use crate::formats::{InputError, quoted};

impl Checker<'_> {
    pub fn number(&mut self, number: i64, line: u64) -> ExprId {
        self.add(Op::Constant(Value::Number(number)), Vec::new(), Some(SortId::INT), line)
    }

    fn arithmetic(&mut self, op: Arithmetic, operands: [ExprId; 2], line: u64) -> Checked {
        operands.iter().try_for_each(|&operand| self.agree(operand, SortId::INT, line))?;
        Ok(self.add(Op::Arithmetic(op), operands.into(), Some(SortId::INT), line))
    }

    fn with_number(&mut self, op: Arithmetic, operand: ExprId, number: i64, line: u64) -> Checked {
        let number = self.number(number, line);
        self.arithmetic(op, [operand, number], line)
    }

    pub fn not(&mut self, operand: ExprId, line: u64) -> ExprId {
        self.test(Op::Not, vec![operand], line)
    }

    /// `operator` is `&&`, `||` or `=>`.
    pub fn connect(&mut self, operator: &str, mut operands: Vec<ExprId>, line: u64) -> ExprId {
        for premise in 0..if operator == "=>" { operands.len() - 1 } else { 0 } {
            operands[premise] = self.not(operands[premise], line);
        }
        self.test(Op::Junction { all: operator == "&&" }, operands, line)
    }

    fn less(&mut self, operands: [ExprId; 2], line: u64) -> Checked {
        let sort = self.common_sort(operands, line)?;
        match sort.filter(|&sort| !matches!(self.data.sorts[sort], Sort::Open { .. })) {
            Some(sort) => Ok(self.test(Op::Less(sort), operands.into(), line)),
            None => {
                let message = "these values are put in order, but their sort is not declared";
                Err(InputError::new(Code::UnknownName, Some(line), message).hint(DECLARE_IT))
            }
        }
    }

    pub fn operator(&mut self, operator: &str, operands: Vec<ExprId>, line: u64) -> Checked {
        if matches!(operator, "!" | "&&" | "||" | "=>") {
            operands.iter().try_for_each(|&operand| self.agree(operand, SortId::BOOL, line))?;
        }
        match (operator, &operands[..]) {
            ("!", &[operand]) => Ok(self.not(operand, line)),
            ("&&" | "||" | "=>", _) => Ok(self.connect(operator, operands, line)),
            ("-", &[operand]) => match self.data[operand].op {
                Op::Constant(Value::Number(number)) => Ok(self.number(-number, line)),
                _ => self.with_number(Arithmetic::Multiply, operand, -1, line),
            },
            ("==" | "!=", &[one, other]) => {
                self.common_sort([one, other], line)?;
                let equal = self.test(Op::Equal, operands, line);
                Ok(if operator == "==" { equal } else { self.not(equal, line) })
            }
            ("<", &[small, large]) | (">", &[large, small]) => self.less([small, large], line),
            (">=", &[large, small]) | ("<=", &[small, large]) => {
                self.less([large, small], line).map(|less| self.not(less, line))
            }
            ("+", &[one, other]) => self.arithmetic(Arithmetic::Add, [one, other], line),
            ("-", &[one, other]) => self.arithmetic(Arithmetic::Subtract, [one, other], line),
            ("*", &[one, other]) => self.arithmetic(Arithmetic::Multiply, [one, other], line),
            ("div", &[one, other]) => self.arithmetic(Arithmetic::Divide, [one, other], line),
            ("mod", &[one, other]) => self.arithmetic(Arithmetic::Remainder, [one, other], line),
            ("/", _) => Err(beyond("`/` needs real numbers", line).hint("`div` divides whole numbers")),
            ("in", _) => Err(beyond("`in` needs lists or sets", line)),
            _ => Err(beyond(&format!("{} needs lists", quoted(operator)), line)),
        }
    }

    /// `None` if mCRL2 has no such function.
    pub fn built_in(&mut self, name: &str, arguments: &[ExprId], line: u64) -> Checked<Option<ExprId>> {
        match (name, arguments) {
            ("true" | "false", []) => Ok(self.test(Op::Constant(Value::Bool(name == "true")), Vec::new(), line)),
            ("if", &[condition, one, other]) => {
                self.agree(condition, SortId::BOOL, line)?;
                self.common_sort([one, other], line).map(|sort| self.add(Op::If, arguments.into(), sort, line))
            }
            ("min", &[one, other]) => self.arithmetic(Arithmetic::Least, [one, other], line),
            ("max", &[one, other]) => self.arithmetic(Arithmetic::Greatest, [one, other], line),
            ("exp", &[one, other]) => self.arithmetic(Arithmetic::Power, [one, other], line),
            ("succ", &[operand]) => self.with_number(Arithmetic::Add, operand, 1, line),
            ("pred", &[operand]) => self.with_number(Arithmetic::Subtract, operand, 1, line),
            ("sqrt", &[operand]) => self.with_number(Arithmetic::SquareRoot, operand, 0, line),
            ("abs", &[operand]) => self
                .agree(operand, SortId::INT, line)
                .map(|()| self.add(Op::Magnitude, arguments.into(), Some(SortId::INT), line)),
            ("Int2Pos" | "Nat2Pos" | "Int2Nat" | "Pos2Nat" | "Pos2Int" | "Nat2Int", &[operand]) => {
                let sort = self.data.sorts.named(&name[4..]);
                self.agree(operand, sort, line)
                    .map(|()| self.add(Op::Convert(sort), arguments.into(), Some(sort), line))
            }
            ("head" | "tail" | "rhead" | "rtail", [_]) => Err(beyond(&format!("`{name}` needs lists"), line)),
            ("floor" | "ceil" | "round" | "Pos2Real" | "Nat2Real" | "Int2Real", [_]) => {
                Err(beyond(&format!("`{name}` needs real numbers"), line))
            }
            _ => return Ok(None),
        }
        .map(Some)
    }
}

/// Whether an action's argument with this word may have a value that is spelt otherwise.
pub(super) fn is_operation(word: &str) -> bool {
    const NAMES: &str = "if min max exp succ pred sqrt abs div mod whr Int2Pos Nat2Pos Int2Nat Pos2Nat Pos2Int Nat2Int";
    NAMES.split(' ').any(|name| name == word)
}
