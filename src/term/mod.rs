//! One untyped view of every language's programs and code.
//!
//! Semantics and compilers work on typed trees. Notations, the enumerator and the shrinker work on [`Term`]s,
//! guided by a language's signature, and so are written once.

mod case;
mod digest;
pub(crate) mod fold;
mod grammar;
pub(crate) mod hiding;
mod label;
pub(crate) mod listing;
mod operator;
pub(crate) mod scope;
mod set;
mod signature;
mod syntax;
mod traits;

use std::sync::Arc;

pub use case::Case;
pub(crate) use case::{Content, Jump};
pub(crate) use digest::Digest;
pub(crate) use grammar::Grammar;
pub use label::Label;
pub(crate) use label::Places;
pub(crate) use operator::Operator;
pub(crate) use set::ConstructorSet;
pub(crate) use signature::{Constructor, Role, Roles, Shape, Sort};
pub(crate) use syntax::{Syntax, syntax};
pub(crate) use traits::{Trait, traits};

use crate::value::{Int, Name};

/// A tree that fits some [`Shape`]. Cloning shares the children.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Int(Int),
    Bool(bool),
    Name(Name),
    Label(Label),
    List(Arc<[Term]>),
    Tuple(Arc<[Term]>),
    Node(Node),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub constructor: &'static Constructor,
    size: u32,
    depth: u32,
    fields: Arc<[Term]>,
}

impl Term {
    pub fn node(constructor: &'static Constructor, fields: impl Into<Arc<[Self]>>) -> Self {
        let fields = fields.into();
        let own = usize::from(!constructor.sort.is_token);
        let size = own + fields.iter().map(Self::size).sum::<usize>();
        let depth = 1 + fields.iter().map(Self::depth).max().unwrap_or(0);
        Self::Node(Node { constructor, size: size as u32, depth: depth as u32, fields })
    }

    /// The number of constructors.
    pub fn size(&self) -> usize {
        match self {
            Self::Node(node) => node.size as usize,
            _ => self.children().iter().map(Self::size).sum(),
        }
    }

    pub fn depth(&self) -> usize {
        match self {
            Self::Node(node) => node.depth as usize,
            _ => self.children().iter().map(Self::depth).max().unwrap_or(0),
        }
    }

    /// As the depth, but the statements of a sequence are side by side.
    pub fn nesting(&self) -> usize {
        let (mut pending, mut deepest) = (vec![(self, 0)], 0);
        while let Some((term, outer)) = pending.pop() {
            let level =
                outer + usize::from(term.constructor().is_some_and(|it| it.role != Role::Seq && !it.sort.is_token));
            deepest = deepest.max(level);
            pending.extend(term.children().iter().map(|child| (child, level)));
        }
        deepest
    }

    pub fn children(&self) -> &[Self] {
        match self {
            Self::List(items) | Self::Tuple(items) => items,
            Self::Node(node) => &node.fields,
            Self::Int(_) | Self::Bool(_) | Self::Name(_) | Self::Label(_) => &[],
        }
    }

    /// The same constructor, list or tuple over other children.
    pub fn with_children(&self, children: impl Into<Arc<[Self]>>) -> Self {
        match self {
            Self::List(_) => Self::List(children.into()),
            Self::Tuple(_) => Self::Tuple(children.into()),
            Self::Node(node) => Self::node(node.constructor, children),
            leaf => leaf.clone(),
        }
    }

    pub fn with_child(&self, index: usize, child: Self) -> Self {
        let mut children = self.children().to_vec();
        children[index] = child;
        self.with_children(children)
    }

    /// The same, with `new` in place of the part that is reached by taking each child of `path` in turn.
    pub fn with_part(&self, path: &[u16], new: Self) -> Self {
        let Some((&index, rest)) = path.split_first() else { return new };
        self.with_child(index.into(), self.children()[usize::from(index)].with_part(rest, new))
    }

    pub fn constructor(&self) -> Option<&'static Constructor> {
        if let Self::Node(node) = self { Some(node.constructor) } else { None }
    }

    /// Its constructor, or its operator if it has one.
    pub fn head(&self) -> Option<&'static Constructor> {
        if self.role() == Role::Operation { self.children()[0].constructor() } else { self.constructor() }
    }

    pub fn role(&self) -> Role {
        self.constructor().map_or(Role::Other, |constructor| constructor.role)
    }

    /// The role and the fields, for matching on. A node whose first field is an operator takes that operator's role.
    pub fn view(&self) -> (Role, &[Self]) {
        match (self.role(), self.children()) {
            (Role::Operation, [operator, operands @ ..]) => (operator.role(), operands),
            (Role::Truth, [Self::Bool(truth)]) => (if *truth { Role::True } else { Role::False }, &[]),
            view => view,
        }
    }

    /// This term and everything in it, parents first and left to right.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|term| pending.extend(term.children().iter().rev())))
    }

    /// Applies `rule` everywhere, children first.
    pub fn rewrite(&self, rule: &mut impl FnMut(&Self) -> Option<Self>) -> Self {
        let rebuilt = match self.children() {
            [] => self.clone(),
            children => self.with_children(children.iter().map(|child| child.rewrite(rule)).collect::<Arc<_>>()),
        };
        rule(&rebuilt).unwrap_or(rebuilt)
    }

    pub fn ints(&self) -> impl Iterator<Item = &Int> {
        self.walk().filter_map(|term| if let Self::Int(n) = term { Some(n) } else { None })
    }

    pub fn names(&self) -> impl Iterator<Item = Name> {
        self.walk().filter_map(|term| if let Self::Name(name) = term { Some(*name) } else { None })
    }

    pub fn contains(&self, role: Role) -> bool {
        self.walk().any(|term| term.view().0 == role)
    }

    pub fn count(&self, role: Role) -> usize {
        self.walk().filter(|term| term.role() == role).count()
    }

    /// The constructors used.
    pub fn constructors(&self) -> ConstructorSet {
        self.walk().filter_map(Self::constructor).collect()
    }

    /// The statements of a sequence, however it is bracketed.
    pub fn statements(&self) -> Vec<&Self> {
        let (mut pending, mut found) = (vec![self], Vec::new());
        while let Some(term) = pending.pop() {
            match term.view() {
                (Role::Seq, [first, second]) => pending.extend([second, first]),
                _ => found.push(term),
            }
        }
        found
    }
}
