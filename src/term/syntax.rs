//! Ties a typed tree to its signature, so that it converts to and from a [`Term`].

use super::{Digest, Label, Shape, Term};
use crate::value::{Int, Name};

/// A Rust type whose values are the terms of one shape.
pub trait Syntax: Clone + Send + Sync + 'static {
    fn shape() -> Shape;
    fn to_term(&self) -> Term;
    /// Every term is checked against its shape where it is made, so a misfit here is a bug, and panics.
    fn from_term(term: &Term) -> Self;
    /// Takes the tree, so that one walk both digests and frees it.
    fn digest(self, digest: &mut Digest);
    /// Spares copying a node out of its box.
    fn digest_boxed(self: Box<Self>, digest: &mut Digest) {
        (*self).digest(digest);
    }
}

/// Declares all the sorts of one language, each an enum with its signature. Each variant gives its name in JSON, its
/// [`Role`](super::Role), and then in brackets any [`Trait`](super::Trait)s, as in `as Let [binds(x in body)]`.
/// Constructors take a bit each, in the order in which they are written.
macro_rules! syntax {
    ($(
        $(#[$doc:meta])*
        $visibility:vis enum $sort:ident ($noun:literal $(, tokens: $is_token:literal)?) {$(
            $(#[$variant_doc:meta])*
            $variant:ident $(($($field:ident: $type:ty),*))? = $name:literal as $role:ident $([$($traits:tt)*])?,
        )*}
    )*) => {
        /// Where each sort's constructors start among those of the language.
        mod first_bit {
            pub(super) enum Position {$($sort),*}

            pub(super) const fn of(sort: Position) -> u8 {
                let counts = [$([$($name),*].len() as u8),*];
                let (mut sum, mut before) = (0, sort as usize);
                while before > 0 {
                    before -= 1;
                    sum += counts[before];
                }
                sum
            }
        }
        $(
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        $visibility enum $sort {$(
            $(#[$variant_doc])*
            $variant $(($($type),*))?,
        )*}

        const _: () = {
            use $crate::term::{Constructor, Digest, Role, Shape, Sort, Syntax, Term};

            enum Ordinal {$($variant),*}

            const FIRST_BIT: u8 = first_bit::of(first_bit::Position::$sort);

            assert!(FIRST_BIT + [$($name),*].len() as u8 <= $crate::term::ConstructorSet::CAPACITY);

            static SORT: Sort = Sort {
                noun: $noun,
                is_token: false $(|| $is_token)?,
                constructors: &[$(Constructor {
                    name: $name,
                    role: Role::$role,
                    sort: &SORT,
                    index: Ordinal::$variant as u8,
                    bit: FIRST_BIT + Ordinal::$variant as u8,
                    fields: &[$($(<$type>::shape),*)?],
                    traits: $crate::term::traits!([$($($field)*)?] $($($traits)*)?),
                }),*],
            };

            impl Syntax for $sort {
                fn shape() -> Shape {
                    Shape::Sort(&SORT)
                }

                fn to_term(&self) -> Term {
                    // A call for each arm keeps this frame small, which deep terms need.
                    fn build(index: Ordinal, fields: &[&dyn Fn() -> Term]) -> Term {
                        let fields: std::sync::Arc<[Term]> = fields.iter().map(|field| field()).collect();
                        Term::node(&SORT.constructors[index as usize], fields)
                    }
                    match self {$(
                        Self::$variant $(($($field),*))? => build(Ordinal::$variant, &[$($(&|| $field.to_term()),*)?]),
                    )*}
                }

                fn from_term(term: &Term) -> Self {
                    match (term.constructor().map(|constructor| constructor.index), term.children()) {
                        $((Some(index), [$($($field),*)?]) if index == Ordinal::$variant as u8 => {
                            Self::$variant $(($(<$type>::from_term($field)),*))?
                        })*
                        _ => unreachable!("not {}", $noun),
                    }
                }

                #[inline(never)]
                fn digest_boxed(self: Box<Self>, digest: &mut Digest) {
                    (*self).digest(digest);
                }

                #[inline(always)]
                fn digest(self, digest: &mut Digest) {
                    // Apart from the fields, so that constructors of one shape share a branch.
                    let index = match self {$(Self::$variant { .. } => Ordinal::$variant),*};
                    digest.constructor(FIRST_BIT + index as u8, SORT.is_token);
                    match self {$(
                        Self::$variant $(($($field),*))? => { $($($field.digest(digest);)*)? }
                    )*}
                }
            }
        };
    )*};
}
pub(crate) use syntax;

macro_rules! leaves {
    ($($type:ty: $shape:ident, $variant:ident, $into:expr, $from:expr;)*) => {$(
        impl Syntax for $type {
            fn shape() -> Shape {
                Shape::$shape
            }

            fn to_term(&self) -> Term {
                Term::$variant($into(Clone::clone(self)))
            }

            fn from_term(term: &Term) -> Self {
                let leaf = if let Term::$variant(leaf) = term { $from(Clone::clone(leaf)) } else { None };
                leaf.unwrap_or_else(|| unreachable!("not {}", Self::shape().noun()))
            }

            #[inline]
            fn digest(self, digest: &mut Digest) {
                digest.leaf(&$into(self));
            }
        }
    )*};
}
leaves! {
    Int: Int, Int, std::convert::identity, Some;
    bool: Bool, Bool, std::convert::identity, Some;
    Name: Name, Name, std::convert::identity, Some;
    Label: Label, Label, std::convert::identity, Some;
    i64: Offset, Int, Int::from, |n: Int| n.to_i64();
    u32: Index, Int, |n: u32| Int::from(i64::from(n)), |n: Int| n.to_i64()?.try_into().ok();
}

impl<T: Syntax> Syntax for Box<T> {
    fn shape() -> Shape {
        T::shape()
    }

    fn to_term(&self) -> Term {
        T::to_term(self)
    }

    fn from_term(term: &Term) -> Self {
        Self::new(T::from_term(term))
    }

    #[inline]
    fn digest(self, digest: &mut Digest) {
        T::digest_boxed(self, digest);
    }
}

impl<T: Syntax> Syntax for Vec<T> {
    fn shape() -> Shape {
        Shape::List(T::shape)
    }

    fn to_term(&self) -> Term {
        Term::List(self.iter().map(T::to_term).collect())
    }

    fn from_term(term: &Term) -> Self {
        term.children().iter().map(T::from_term).collect()
    }

    #[inline(never)]
    fn digest(self, digest: &mut Digest) {
        digest.leaf(&self.len());
        self.into_iter().for_each(|item| item.digest(digest));
    }
}

impl<A: Syntax, B: Syntax> Syntax for (A, B) {
    fn shape() -> Shape {
        Shape::Tuple(const { &[A::shape, B::shape] })
    }

    fn to_term(&self) -> Term {
        Term::Tuple([self.0.to_term(), self.1.to_term()].into())
    }

    fn from_term(term: &Term) -> Self {
        (A::from_term(&term.children()[0]), B::from_term(&term.children()[1]))
    }

    fn digest(self, digest: &mut Digest) {
        self.0.digest(digest);
        self.1.digest(digest);
    }
}
