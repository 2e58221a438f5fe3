//! The operators that a language has: how they are spelled, and how tightly they bind.

use super::keys::{Author, Keys, Read, required};
use super::template::{Template, holes};
use crate::languages::proc::Op;
use crate::text::join;

/// A description calls operators as C does.
#[rustfmt::skip]
pub(in crate::toolchains) const OPERATORS: [(Op, &str); 18] = [
    (Op::Add, "+"), (Op::Sub, "-"), (Op::Mul, "*"), (Op::Div, "/"), (Op::Rem, "%"),
    (Op::Eq, "=="), (Op::Ne, "!="), (Op::Lt, "<"), (Op::Le, "<="), (Op::Gt, ">"), (Op::Ge, ">="),
    (Op::And, "&&"), (Op::Or, "||"),
    (Op::BitAnd, "&"), (Op::BitOr, "|"), (Op::BitXor, "^"), (Op::Shl, "<<"), (Op::Shr, ">>"),
];

pub(in crate::toolchains) struct Operator {
    op: Op,
    /// Higher binds tighter.
    pub level: usize,
    pub template: Template,
    /// Its spelling, if that stands between the operands.
    sign: Option<String>,
}

pub(in crate::toolchains) struct Operators(Vec<Operator>);

impl Operators {
    pub(super) fn read(keys: &Keys) -> Read<Self> {
        const KEY: &str = "operators.precedence";
        let (levels, mut operators) = (keys.texts(KEY)?, Self(Vec::new()));
        required(KEY, levels.first())?;
        for (level, names) in levels.iter().enumerate() {
            for name in names.split_whitespace() {
                let (op, _) = *OPERATORS.iter().find(|(_, known)| *known == name).ok_or_else(|| {
                    let known = join(OPERATORS.map(|(_, name)| name), " ");
                    format!("`{KEY}`: `{name}` is not one of {known}; give your spelling apart, as in \"==\" = \"=\"")
                })?;
                if operators.get(op).is_some() {
                    return Err(format!("`{KEY}` has `{name}` twice"));
                }
                let sign = Some(keys.text(&key_of(name))?.unwrap_or(name)).filter(|text| holes(text).next().is_none());
                operators.0.push(Operator {
                    op,
                    level,
                    template: spelling(keys, name)?,
                    sign: sign.map(str::to_owned),
                });
            }
        }
        for (op, key) in OPERATORS.map(|(op, name)| (op, key_of(name))) {
            if operators.get(op).is_none() && keys.author(&key) == Author::User && keys.text(&key)?.is_some() {
                return Err(format!("`{key}` spells an operator that `{KEY}` does not list"));
            }
        }
        Ok(operators)
    }

    pub fn all(&self) -> impl Iterator<Item = Op> {
        OPERATORS.iter().map(|(op, _)| *op).filter(|op| self.get(*op).is_some())
    }

    pub fn sign(&self, op: Op) -> Option<&str> {
        self.get(op)?.sign.as_deref()
    }

    pub fn get(&self, op: Op) -> Option<&Operator> {
        self.0.iter().find(|operator| operator.op == op)
    }
}

pub(in crate::toolchains) fn key_of(name: &str) -> String {
    format!("operators.{name}")
}

/// A spelling without holes stands between its operands.
fn spelling(keys: &Keys, name: &str) -> Read<Template> {
    let key = key_of(name);
    let parse = |text: &str| match holes(text).next() {
        Some(_) => Template::parse(&key, text, "left right", ""),
        None => Template::parse(&key, &format!("{{left}} {text} {{right}}"), "left right", ""),
    };
    keys.parsed(&key, parse)?.map_or_else(|| parse(name), Ok)
}
