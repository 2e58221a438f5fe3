//! Terms with holes, which say what the failing cases of one fault have in common.

use serde::{Deserialize, Serialize};

use crate::property::Spec;
use crate::term::{Constructor, ConstructorSet, Grammar, Shape, Term};
use crate::value::pool;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Pattern {
    /// Any term.
    #[default]
    Hole,
    /// A constructor, by its bit.
    Node(u8, Vec<Pattern>),
    List(Vec<Pattern>),
    Tuple(Vec<Pattern>),
    Int(i64),
    Bool(bool),
    /// A name that is long, or like another.
    OddName,
    /// Any term that may have an effect.
    #[serde(alias = "Acting")]
    Effects,
    /// A constructor, by its bit, with this among the types that it names.
    Naming(u8, Box<Pattern>),
}

impl Pattern {
    /// `term` at the top, and `child` of each of its children below. Names and labels are never pinned.
    pub fn of(term: &Term, mut child: impl FnMut(usize, &Term) -> Self) -> Self {
        let children: Vec<_> = term.children().iter().enumerate().map(|(index, term)| child(index, term)).collect();
        match term {
            Term::Node(node) => Self::Node(node.constructor.bit, children),
            Term::List(_) => Self::List(children),
            Term::Tuple(_) if children.iter().all(|it| *it == Self::Hole) => Self::Hole,
            Term::Tuple(_) => Self::Tuple(children),
            Term::Int(n) => n.to_i64().map_or(Self::Hole, Self::Int),
            Term::Bool(truth) => Self::Bool(*truth),
            Term::Name(_) | Term::Label(_) => Self::Hole,
        }
    }

    /// Any of the constructors that fail `alike` matches in the place of another.
    pub fn matches(&self, term: &Term, alike: ConstructorSet) -> bool {
        let all = |parts: &[Self]| {
            parts.len() == term.children().len() && parts.iter().zip(term.children()).all(|(p, t)| p.matches(t, alike))
        };
        match (self, term) {
            (Self::Hole, _) => true,
            (Self::Node(bit, parts), Term::Node(node)) => {
                (*bit == node.constructor.bit || alike.contains_bit(*bit) && alike.contains(node.constructor))
                    && all(parts)
            }
            (Self::List(parts), Term::List(_)) | (Self::Tuple(parts), Term::Tuple(_)) => all(parts),
            (Self::Int(n), Term::Int(other)) => other.to_i64() == Some(*n),
            (Self::Bool(truth), Term::Bool(other)) => truth == other,
            (Self::Naming(bit, of), Term::Node(node)) => {
                *bit == node.constructor.bit && term.children().iter().any(|part| of.is_among_types(part, alike))
            }
            (Self::Effects, _) => term.may_have_effects(),
            (Self::OddName, Term::Name(name)) => !pool::is_plain(*name),
            _ => false,
        }
    }

    fn is_among_types(&self, part: &Term, alike: ConstructorSet) -> bool {
        part.constructor().is_none_or(Constructor::is_type)
            && (self.matches(part, alike) || part.children().iter().any(|inner| self.is_among_types(inner, alike)))
    }

    /// The first part of `program` that it matches, with a blank in each hole that can have one.
    pub fn example(&self, spec: &Spec, program: &Term) -> Option<Term> {
        if let Self::Naming(_, of) = self {
            return of.example(spec, program);
        }
        let part = self.find_in(program)?;
        Some(self.blanked(spec.lang.grammar(), spec.shape, part))
    }

    pub fn find_in<'t>(&self, program: &'t Term) -> Option<&'t Term> {
        program.walk().find(|part| self.matches(part, ConstructorSet::EMPTY))
    }

    fn blanked(&self, grammar: &Grammar, shape: Shape, term: &Term) -> Term {
        if let Self::Node(_, parts) | Self::List(parts) | Self::Tuple(parts) = self {
            let part =
                |(at, part): (usize, &Self)| part.blanked(grammar, shape.of_child(term, at), &term.children()[at]);
            return term.with_children(Vec::from_iter(parts.iter().enumerate().map(part)));
        }
        let blanks = [
            Some(Term::Name("_".into())),
            grammar.var("_".into()),
            grammar.sequence(Vec::new()),
            Some(Term::List([].into())),
        ];
        blanks.into_iter().flatten().find(|blank| shape.fits(blank)).unwrap_or_else(|| term.clone())
    }

    /// The narrowest pattern that covers both.
    pub fn join(&self, other: &Self) -> Self {
        let each = |a: &[Self], b: &[Self]| a.iter().zip(b).map(|(a, b)| a.join(b)).collect();
        match (self, other) {
            (Self::Node(bit, a), Self::Node(other_bit, b)) if bit == other_bit => Self::Node(*bit, each(a, b)),
            (Self::List(a), Self::List(b)) if a.len() == b.len() => Self::List(each(a, b)),
            (Self::Tuple(a), Self::Tuple(b)) => Self::Tuple(each(a, b)),
            (Self::Naming(bit, a), Self::Naming(other_bit, b)) if bit == other_bit => {
                Self::Naming(*bit, a.join(b).into())
            }
            (Self::Naming(_, of), rest) | (rest, Self::Naming(_, of)) => of.join(rest),
            _ if self == other => self.clone(),
            _ => Self::Hole,
        }
    }

    /// Whether it covers every use of the constructor with this bit, which may be its operator.
    pub fn is_all_of(&self, bit: u8) -> bool {
        let Self::Node(own, parts) = self else { return false };
        let is_operator = |part: &Self| matches!(part, Self::Node(token, _) if *token == bit && *own != bit);
        (*own == bit || parts.iter().any(is_operator))
            && parts.iter().all(|part| *part == Self::Hole || is_operator(part))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exactly(term: &Term) -> Pattern {
        Pattern::of(term, |_, child| exactly(child))
    }

    #[test]
    fn a_join_has_holes_just_where_its_parts_differ() {
        let term = |text| crate::languages::imp::LANGUAGE.read_program(text).unwrap().program;
        let joined = exactly(&term("while false do x := 1")).join(&exactly(&term("while false do skip")));
        let matches = |text| joined.matches(&term(text), ConstructorSet::EMPTY);
        assert!(matches("while false do (skip; y := y)") && !matches("while true do skip") && !matches("skip"));
        let bit = term("while true do skip").constructor().unwrap().bit;
        assert!(!joined.is_all_of(bit) && joined.join(&exactly(&term("while 0 < 1 do skip"))).is_all_of(bit));
    }
}
