//! What a language's terms look like: sorts, constructors, and the roles that languages have in common.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::{ConstructorSet, Term, Trait};

/// What a constructor does, where that is the same in every language. Shared code goes by roles, never by names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Num,
    Var,
    True,
    False,
    /// A truth value held in a field.
    Truth,
    /// A binary operation whose operator is its first field.
    Operation,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Lt,
    Le,
    Gt,
    Ge,
    Eq,
    Ne,
    And,
    Or,
    BitAnd,
    BitOr,
    BitXor,
    Shl,
    Shr,
    Not,
    Skip,
    Assign,
    Read,
    Write,
    Seq,
    If,
    While,
    Repeat,
    /// Binds its name to its first term within its second.
    Let,
    /// An instruction that is the target of jumps.
    Label,
    /// An instruction that always jumps.
    Jump,
    Other,
}

impl Role {
    /// Whether its right operand must not be zero.
    #[inline]
    pub fn divides(self) -> bool {
        matches!(self, Self::Div | Self::Rem)
    }
}

/// A set of roles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Roles(pub u64);

impl Roles {
    pub const fn of(roles: &[Role]) -> Self {
        match roles {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    #[inline]
    pub fn has(self, role: Role) -> bool {
        self.0 >> role as u32 & 1 == 1
    }

    #[inline]
    pub fn has_all(self, roles: Self) -> bool {
        self.0 & roles.0 == roles.0
    }

    #[inline]
    pub fn has_any(self, roles: Self) -> bool {
        self.0 & roles.0 != 0
    }
}

/// A syntactic category. Its constructors are listed simplest first, the order in which terms shrink.
pub struct Sort {
    pub noun: &'static str,
    /// Tokens, such as operators, are written as strings and do not count toward a term's size.
    pub is_token: bool,
    pub constructors: &'static [Constructor],
}

pub struct Constructor {
    /// The spelling in JSON and in the course's notation.
    pub name: &'static str,
    pub role: Role,
    pub sort: &'static Sort,
    /// The position within its sort.
    pub index: u8,
    /// Unique within its language.
    pub bit: u8,
    pub fields: &'static [fn() -> Shape],
    pub traits: &'static [Trait],
}

/// The type of a term.
#[derive(Clone, Copy)]
pub enum Shape {
    Int,
    /// The distance of a relative jump.
    Offset,
    /// A small natural number, such as a slot or an address.
    Index,
    Bool,
    Name,
    Label,
    Sort(&'static Sort),
    /// A term of either sort.
    Either(&'static Sort, &'static Sort),
    List(fn() -> Shape),
    Tuple(&'static [fn() -> Shape]),
}

impl Constructor {
    /// The term of a constructor that has no fields.
    pub fn leaf(&'static self) -> Term {
        Term::node(self, [])
    }

    /// The set of this one alone.
    pub fn set(&self) -> ConstructorSet {
        ConstructorSet::of_bit(self.bit)
    }

    pub fn field_shapes(&self) -> impl Iterator<Item = Shape> {
        self.fields.iter().map(|shape| shape())
    }
}

impl Shape {
    /// The constructors that a term of this shape, or an item of this list, starts with.
    pub fn head_set(self) -> ConstructorSet {
        match self {
            Self::List(item) => item().head_set(),
            _ => self.heads().collect(),
        }
    }

    /// The constructors that a term of this shape can start with.
    pub fn heads(self) -> impl Iterator<Item = &'static Constructor> {
        let (first, second): (&[_], &[_]) = match self {
            Self::Sort(sort) => (sort.constructors, &[]),
            Self::Either(first, second) => (first.constructors, second.constructors),
            _ => (&[], &[]),
        };
        first.iter().chain(second)
    }

    /// The constructors that can occur anywhere in a term of this shape.
    pub fn constructors(self) -> Vec<&'static Constructor> {
        let (mut pending, mut found) = (vec![self], Vec::new());
        while let Some(shape) = pending.pop() {
            match shape {
                Self::List(item) => pending.push(item()),
                Self::Tuple(parts) => pending.extend(parts.iter().map(|part| part())),
                _ => {}
            }
            for head in shape.heads() {
                if !found.contains(&head) {
                    found.push(head);
                    pending.extend(head.field_shapes());
                }
            }
        }
        found.sort_by_key(|constructor| constructor.bit);
        found
    }

    /// The shape of child `index` of `term`, which has this shape.
    pub fn of_child(self, term: &Term, index: usize) -> Self {
        match (self, term.constructor()) {
            (_, Some(constructor)) => constructor.fields[index](),
            (Self::List(item), _) => item(),
            (Self::Tuple(parts), _) => parts[index](),
            _ => self,
        }
    }

    pub fn fits(self, term: &Term) -> bool {
        match (self, term) {
            (Self::Sort(_) | Self::Either(..), Term::Node(node)) => self.heads().any(|head| head == node.constructor),
            (Self::List(item), Term::List(items)) => items.iter().all(|term| item().fits(term)),
            (Self::Tuple(parts), Term::Tuple(terms)) => {
                parts.len() == terms.len() && parts.iter().zip(terms.iter()).all(|(part, term)| part().fits(term))
            }
            (Self::Offset, Term::Int(n)) => n.to_i64().is_some(),
            (Self::Index, Term::Int(n)) => n.to_i64().is_some_and(|n| u32::try_from(n).is_ok()),
            (Self::Int, Term::Int(_)) | (Self::Bool, Term::Bool(_)) => true,
            (Self::Name, Term::Name(_)) | (Self::Label, Term::Label(_)) => true,
            _ => false,
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Int => "an integer",
            Self::Offset => "an offset of at most 64 bits",
            Self::Index => "a natural number of at most 32 bits",
            Self::Bool => "a truth value",
            Self::Name => "a name in quotes",
            Self::Label => "a label in quotes",
            Self::Sort(sort) => sort.noun,
            Self::Either(..) => "an expression",
            Self::List(_) => "a list",
            Self::Tuple(_) => "a pair",
        }
    }
}

impl PartialEq for Constructor {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Eq for Constructor {}

impl Hash for Constructor {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.bit.hash(hasher);
    }
}

impl fmt::Debug for Constructor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
