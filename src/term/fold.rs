//! The value of a pure expression, by roles. The shrinker and the mutants fold with it.

use super::{Grammar, Operator, Role, Term};
use crate::value::{Int, State, Value, View};

/// Folding gives up on products wider than this.
const WIDEST: u64 = 4096;

pub(crate) fn value(term: &Term, state: &State) -> Option<Value> {
    value_from(term, state, &mut |part| value(part, state))
}

/// The value of `term`, given a way to find those of its operands.
fn value_from(term: &Term, state: &State, operand: &mut impl FnMut(&Term) -> Option<Value>) -> Option<Value> {
    match term.view() {
        (Role::Num, [Term::Int(n)]) => Some(n.clone().into()),
        (Role::Var, [Term::Name(x)]) => state.get(*x).cloned().map(Value::from),
        (role @ (Role::True | Role::False), _) => Some((role == Role::True).into()),
        (Role::Not, [inner]) => Some((!truth(&operand(inner)?)).into()),
        (role, [left, right]) => apply(Operator::of(role)?, &operand(left)?, &operand(right)?),
        _ => None,
    }
}

/// The bits of the widest value that is met in folding every part of `term` that can be folded, run or not.
pub(crate) fn widest(term: &Term, state: &State) -> u64 {
    fn visit(term: &Term, state: &State, widest: &mut u64) -> Option<Value> {
        let mut operands = Vec::from_iter(term.view().1.iter().map(|part| visit(part, state, widest))).into_iter();
        let value = value_from(term, state, &mut |_| operands.next()?)?;
        *widest = number(&value).width().max(*widest);
        Some(value)
    }
    let mut widest = 0;
    visit(term, state, &mut widest);
    widest
}

pub(crate) fn constant(term: &Term) -> Option<Value> {
    value(term, &State::default())
}

pub(crate) fn is_operator(role: Role) -> bool {
    Operator::of(role).is_some()
}

/// Non-zero is true, in a language that has no truth values.
pub(crate) fn truth(value: &Value) -> bool {
    !number(value).is_zero()
}

fn number(value: &Value) -> Int {
    value.as_int().cloned().unwrap_or_else(|| i64::from(*value == Value::from(true)).into())
}

fn apply(operator: Operator, left: &Value, right: &Value) -> Option<Value> {
    let (a, b) = (number(left), number(right));
    let is_too_wide = operator == Operator::Mul && a.width() + b.width() > WIDEST;
    let result = (!is_too_wide).then(|| operator.apply(a, b))??;
    Some(if operator.is_test() { (!result.is_zero()).into() } else { result.into() })
}

/// The literal for `value`.
pub(crate) fn literal(grammar: &Grammar, value: &Value) -> Option<Term> {
    let as_truth = match value.view() {
        View::Bool(truth) => grammar.make(if truth { Role::True } else { Role::False }, &[]),
        _ => None,
    };
    as_truth.or_else(|| grammar.num(number(value)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_can_be_folded_counts_toward_the_widest_value() {
        let bits = |text| widest(&crate::languages::sm::FLOW.read_program(text).unwrap().program, &State::default());
        assert_eq!(bits("write (x * 1024)"), 12);
        assert_eq!(bits("if 0 then write (x + 65536 * 65536 * 0) fi"), 34);
    }
}
