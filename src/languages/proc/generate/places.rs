//! Variables, elements, fields and the targets of pointers.

use super::Generator;
use super::scope::{Freedom, Variable};
use crate::languages::proc::{Expr, Op, Restriction, Type};
use crate::value::Name;

/// The most integers of one variable that are printed.
const MOST_PRINTED: usize = 8;
/// An index always has room for another, so only this ends `a[b[c[…]]]`.
const MOST_NESTED_INDICES: usize = 2;

pub(super) type Filter<'f> = &'f dyn Fn(&Type) -> bool;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Use {
    Read,
    Write,
}

impl Generator<'_, '_> {
    /// A place whose type is `wanted`, in a variable whose type is a `root`.
    pub(super) fn place(
        &mut self,
        purpose: Use,
        root: Filter<'_>,
        wanted: Filter<'_>,
        size: usize,
    ) -> Option<(Expr, Type)> {
        let fits = |(_, variable): &(Name, &Variable)| {
            let is_free = purpose == Use::Read || matches!(variable.freedom, Freedom::Assignable | Freedom::State);
            let is_within = !wanted(&variable.of) && self.reaches(&variable.of, wanted);
            root(&variable.of) && (is_within || is_free && wanted(&variable.of))
        };
        let options: Vec<(Name, Type)> = self.variables().filter(fits).map(|(x, it)| (x, it.of.clone())).collect();
        // The later a variable is declared, the likelier it is.
        let at = self.choices.below(options.len()).max(self.choices.below(options.len()) * self.choices.below(2));
        let (x, mut of) = options.into_iter().nth(at)?;
        self.note_use(x);
        let mut place = Expr::Var(x);
        while !wanted(&of) {
            (place, of) = match of {
                Type::Array(element, length) => (Expr::Index(place.into(), self.index(length, size).into()), *element),
                Type::Pointer(target) => (Expr::Deref(place.into()), *target),
                Type::Named(record) => {
                    let mut fields = self.palette.fields(record).to_vec();
                    fields.retain(|(_, of)| self.reaches(of, wanted));
                    let (field, of) = self.any_of(&fields)?;
                    (Expr::Field(place.into(), field), of)
                }
                _ => return None,
            };
        }
        Some((place, of))
    }

    pub(super) fn place_of(&mut self, purpose: Use, of: &Type, size: usize) -> Option<Expr> {
        Some(self.place(purpose, &|_| true, &|other| other == of, size)?.0)
    }

    /// Whether a value of this type is one that is `wanted`, holds one, or points to one.
    fn reaches(&self, of: &Type, wanted: Filter<'_>) -> bool {
        wanted(of)
            || match of {
                Type::Array(inner, _) | Type::Pointer(inner) => self.reaches(inner, wanted),
                Type::Named(record) => self.palette.fields(*record).iter().any(|(_, of)| self.reaches(of, wanted)),
                _ => false,
            }
    }

    /// An index that is in range, or that a repair will bring there.
    fn index(&mut self, length: u32, size: usize) -> Expr {
        let is_within = |(least, most)| least >= 0 && most < i64::from(length);
        let counters: Vec<Name> =
            self.variables().filter(|(_, it)| it.range.is_some_and(is_within)).map(|it| it.0).collect();
        if let Some(counter) = self.choices.earlier(&counters, 60) {
            self.note_use(counter);
            return Expr::Var(counter);
        }
        if self.open_indices >= MOST_NESTED_INDICES || self.choices.percent(55) {
            return Expr::number(self.choices.pick(&self.favoured_indices(length)));
        }
        if self.demands(Restriction::OneOperator) {
            return self.place(Use::Read, &|of| *of == Type::Int, &|_| true, 0).map_or(Expr::number(0), |it| it.0);
        }
        self.open_indices += 1;
        let made = self.operand(size.clamp(2, 4));
        let e = self.fitted(made, self.int());
        self.open_indices -= 1;
        match self.operators.contains(&Op::Rem) && self.choices.one_in(3) {
            true => Expr::binop(Op::Rem, e, Expr::number(i64::from(length).min(self.largest_plain()))),
            false => e,
        }
    }

    /// The few elements of an array that literals choose, so that reads meet writes. Two are a power of two apart.
    fn favoured_indices(&self, length: u32) -> Vec<i64> {
        let length = i64::from(length).min(self.largest_plain());
        if length <= 7 { (0..length).collect() } else { vec![0, 1, 1 << (length - 3).ilog2(), length - 2, length - 1] }
    }

    /// The largest number that is surely a literal.
    pub(super) fn largest_plain(&self) -> i64 {
        let by_type = (1 << self.int().magnitude().min(20)) - 1;
        self.dialect.integers.largest_literal.as_ref().and_then(|n| n.to_i64()).map_or(by_type, |n| n.min(by_type))
    }

    /// The integers in a place, each with its type. Of a long array, only those that are favoured.
    pub(super) fn integers_in(&self, place: Expr, of: &Type) -> Vec<(Expr, Type)> {
        match of {
            Type::Array(element, length) => {
                let at = |index| Expr::Index(place.clone().into(), Expr::number(index).into());
                self.favoured_indices(*length)
                    .into_iter()
                    .flat_map(|index| self.integers_in(at(index), element))
                    .collect()
            }
            Type::Named(record) => {
                let field =
                    |(field, of): &(Name, Type)| self.integers_in(Expr::Field(place.clone().into(), *field), of);
                self.palette.fields(*record).iter().flat_map(field).collect()
            }
            Type::Pointer(target) => self.integers_in(Expr::Deref(place.into()), target),
            _ => of.is_integer().then(|| (place, of.clone())).into_iter().collect(),
        }
    }

    /// Some of the integers in a variable, or the result of the function that it holds.
    pub(super) fn sights(&mut self, x: Name, of: &Type) -> Vec<(Expr, Type)> {
        self.note_use(x);
        if *of == Type::Callable {
            return self.call_value(x, 1).into_iter().map(|call| (call, Type::Int)).collect();
        }
        let mut integers = self.integers_in(Expr::Var(x), of);
        while integers.len() > MOST_PRINTED {
            integers.remove(self.choices.below(integers.len()));
        }
        integers
    }
}
