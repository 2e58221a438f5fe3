//! The syntax of fragments, which is the same for every language.

use crate::term::Role;

/// A fragment's variables are numbered from 0, and there are fewer than this.
pub(crate) const VARIABLES: usize = 12;
pub(crate) type Variable = usize;

#[derive(Clone, PartialEq)]
pub(crate) enum Tree {
    Num(i64),
    Var(Variable),
    /// Its parts are in the order of the text. A `Seq` has any number of them, and with none it is `skip`.
    Node(Role, Vec<Tree>),
    /// Where a test of this variable is to go, once a dry run has shown its values.
    Probe(Variable),
}

impl Tree {
    pub const SKIP: Self = Self::Node(Role::Seq, Vec::new());

    pub fn node<const N: usize>(role: Role, parts: [Self; N]) -> Self {
        Self::Node(role, parts.into())
    }

    pub fn assign(x: Variable, value: Self) -> Self {
        Self::node(Role::Assign, [Self::Var(x), value])
    }

    /// One flat sequence of all the statements of `parts`.
    pub fn block(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut statements = Vec::new();
        for part in parts {
            match part {
                Self::Node(Role::Seq, inner) => statements.extend(inner),
                statement => statements.push(statement),
            }
        }
        Self::Node(Role::Seq, statements)
    }

    /// The same, with `new` in every place of the leaf `old`.
    pub fn substituted(&self, old: &Self, new: &Self) -> Self {
        match (self, old, new) {
            (Self::Probe(x), Self::Var(old), Self::Var(new)) if x == old => Self::Probe(*new),
            (Self::Node(role, parts), ..) => {
                Self::Node(*role, parts.iter().map(|it| it.substituted(old, new)).collect())
            }
            _ => if self == old { new } else { self }.clone(),
        }
    }

    pub fn constants(&self) -> Vec<Self> {
        match self {
            Self::Num(_) => vec![self.clone()],
            Self::Node(_, parts) => parts.iter().flat_map(Self::constants).collect(),
            _ => Vec::new(),
        }
    }

    pub fn has(&self, role: Role) -> bool {
        matches!(self, Self::Node(own, parts) if *own == role || parts.iter().any(|part| part.has(role)))
    }
}
