//! Expressions, with no more parentheses than the language needs.

use super::Printer;
use crate::languages::proc::{Expr, Op, Restriction, Step, Stmt, Type, Width, address};
use crate::toolchains::description::Key;
use crate::value::{Int, Name};

impl<'p> Printer<'_, 'p> {
    /// `e` where anything but a condition is wanted.
    pub fn value(&mut self, e: &'p Expr) -> Option<String> {
        let text = self.condition(e)?;
        if self.is_converted(e) { self.fill(Key::AsNumber, &[("condition", &text)]) } else { Some(text) }
    }

    fn is_converted(&self, e: &Expr) -> bool {
        e.is_test() && self.template(Key::AsNumber).is_some()
    }

    /// `e` as it is.
    pub fn condition(&mut self, e: &'p Expr) -> Option<String> {
        match e {
            Expr::Const(n) => self.integer(n, None),
            Expr::Literal(width, n) => self.integer(n, Some(*width)),
            Expr::Var(f) if self.facts.function_values.contains(&address(e)) => {
                self.fill(Key::FunctionValue, &[("name", self.name(*f))])
            }
            Expr::Var(x) => self.variable(*x),
            Expr::Binop(op, left, right) => {
                let (left, right) = (self.operand(*op, left, true)?, self.operand(*op, right, false)?);
                Some(
                    self.fill_in(&self.description.operators.get(*op)?.template, &[("left", &left), ("right", &right)]),
                )
            }
            Expr::Minus(e) => self.prefixed(Key::Minus, e),
            Expr::Complement(e) => self.prefixed(Key::Complement, e),
            Expr::Address(e) => self.prefixed(Key::Address, e),
            Expr::Deref(e) => self.prefixed(Key::Deref, e),
            Expr::Not(e) => {
                let text = self.condition(e)?;
                let text = self.grouped(text, !self.is_tight(e))?;
                self.fill(Key::Not, &[("value", &text)])
            }
            Expr::Cast(to, e) => {
                let (to, e) = (self.type_name(to)?, self.tight(e)?);
                self.fill(Key::Cast, &[("type", &to), ("value", &e)])
            }
            Expr::Conditional(test, yes, no) => {
                let is_nested = |e: &Expr| matches!(e, Expr::Conditional(..));
                let (test, yes, no) = (
                    self.condition(test).and_then(|text| self.grouped(text, is_nested(test)))?,
                    self.value(yes).and_then(|text| self.grouped(text, is_nested(yes)))?,
                    self.value(no).and_then(|text| self.grouped(text, is_nested(no) && self.is_cautious()))?,
                );
                self.fill(Key::Conditional, &[("condition", &test), ("then", &yes), ("else", &no)])
            }
            Expr::Step(step, place) => {
                let key = match step {
                    Step::Increment => Key::Increment,
                    Step::Decrement => Key::Decrement,
                    Step::PreIncrement => Key::PreIncrement,
                    Step::PreDecrement => Key::PreDecrement,
                };
                self.tight(place).and_then(|place| self.fill(key, &[("name", &place)]))
            }
            Expr::Call(f, arguments) => {
                let is_of_value = self.facts.value_calls.contains(&address(e));
                let key = if is_of_value { self.first_of(&[Key::CallValue, Key::Call]) } else { Key::Call };
                let arguments = self.arguments(*f, arguments)?;
                self.fill(key, &[("name", self.name(*f)), ("arguments", &arguments)])
            }
            Expr::Index(array, index) => {
                let is_primary = self.description.dialect.demands(Restriction::PrimaryOperands);
                let (array, index) =
                    (self.tight(array)?, if is_primary { self.tight(index) } else { self.value(index) }?);
                self.fill(Key::Index, &[("array", &array), ("index", &index)])
            }
            Expr::Field(record, field) => match (&**record, self.template(Key::Arrow)) {
                (Expr::Deref(pointer), Some(_)) => self
                    .tight(pointer)
                    .and_then(|it| self.fill(Key::Arrow, &[("pointer", &it), ("name", self.name(*field))])),
                _ => {
                    let is_second = self.facts.second_fields.contains(&address(e));
                    let key = if is_second { self.first_of(&[Key::SelectSecond, Key::Select]) } else { Key::Select };
                    self.tight(record).and_then(|it| self.fill(key, &[("record", &it), ("name", self.name(*field))]))
                }
            },
            Expr::Zeros | Expr::Items(_) | Expr::Nothing => None,
        }
    }

    pub(super) fn integer(&mut self, n: &Int, width: Option<Width>) -> Option<String> {
        let mut digits = n.abs().to_string();
        if width.is_some() {
            let sized = self.description.types.iter().find(|it| it.of.width == width)?;
            digits = self.fill_in(sized.literal.as_ref()?, &[("digits", &digits)]);
        }
        match n.is_negative() {
            true => self.fill(Key::Negative, &[("digits", &digits)]),
            false if width.is_some() => Some(digits),
            false => self.fill(Key::Number, &[("digits", &digits)]),
        }
    }

    pub(super) fn arguments(&mut self, f: Name, arguments: &'p [Expr]) -> Option<String> {
        let parameters = self.definitions.iter().rev().find_map(|definition| match definition {
            Stmt::Function(name, parameters, ..) | Stmt::Nested(name, parameters, ..) if *name == f => {
                Some(&parameters[..])
            }
            _ => None,
        });
        let argument = |(at, e)| match parameters.and_then(|parameters| parameters.get(at)) {
            Some((_, Type::Reference(_))) => {
                self.value(e).and_then(|e| self.fill(Key::ReferenceArgument, &[("value", &e)]))
            }
            _ => self.value(e),
        };
        Some(arguments.iter().enumerate().map(argument).collect::<Option<Vec<_>>>()?.join(", "))
    }

    fn prefixed(&mut self, key: Key, e: &'p Expr) -> Option<String> {
        self.tight(e).and_then(|e| self.fill(key, &[("value", &e)]))
    }

    /// `e` where it must bind more tightly than any operator.
    pub(super) fn tight(&mut self, e: &'p Expr) -> Option<String> {
        self.value(e).and_then(|text| self.grouped(text, !self.is_tight(e) && !self.is_converted(e)))
    }

    fn is_cautious(&self) -> bool {
        self.description.dialect.demands(Restriction::FullParentheses)
    }

    fn grouped(&mut self, text: String, is_needed: bool) -> Option<String> {
        if is_needed { self.fill(Key::Group, &[("value", &text)]) } else { Some(text) }
    }

    fn operand(&mut self, outer: Op, e: &'p Expr, is_left: bool) -> Option<String> {
        if self.is_converted(e) && !outer.is_connective() {
            return self.value(e);
        }
        let level = |op| self.description.operators.get(op).map(|operator| operator.level);
        let binds = match e {
            // Operators associate to the left. Languages differ on a chain of comparisons, so none is written.
            Expr::Binop(inner, ..) => {
                let chains = is_left && !outer.is_comparison() && !inner.is_comparison();
                !self.is_cautious() && (level(*inner) > level(outer) || level(*inner) == level(outer) && chains)
            }
            Expr::Conditional(..) => false,
            _ => self.is_tight(e) || matches!(e, Expr::Const(_)) || !self.is_cautious(),
        };
        self.condition(e).and_then(|text| self.grouped(text, !binds))
    }

    /// Whether `e` starts with no sign, and has no operator outside brackets.
    fn is_tight(&self, e: &Expr) -> bool {
        match e {
            Expr::Const(n) | Expr::Literal(_, n) => !n.is_negative(),
            Expr::Var(_) => true,
            _ if self.description.dialect.demands(Restriction::PrimaryOperands) => false,
            Expr::Step(step, _) => matches!(step, Step::Increment | Step::Decrement),
            _ => matches!(e, Expr::Call(..) | Expr::Index(..) | Expr::Field(..)),
        }
    }
}
