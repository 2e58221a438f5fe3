//! The value of a pure expression, by roles. The shrinker and the mutants fold with it; no verdict rests on it.

use super::{Grammar, Operator, Role, Term};
use crate::value::{Int, State, Value, View};

/// Folding gives up on products wider than this.
const WIDEST: u64 = 4096;

pub(crate) fn value(term: &Term, state: &State) -> Option<Value> {
    match term.view() {
        (Role::Num, [Term::Int(n)]) => Some(n.clone().into()),
        (Role::Var, [Term::Name(x)]) => state.get(*x).cloned().map(Value::from),
        (role @ (Role::True | Role::False), _) => Some((role == Role::True).into()),
        (Role::Not, [inner]) => Some((!truth(&value(inner, state)?)).into()),
        (role, [left, right]) => apply(Operator::of(role)?, &value(left, state)?, &value(right, state)?),
        _ => None,
    }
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
