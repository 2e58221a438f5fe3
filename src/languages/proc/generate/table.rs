//! The form of the generator's tables, and how a row is chosen.

use std::sync::OnceLock;

use super::Generator;
use crate::generate::Rng;
use crate::languages::proc::dialect::named;
use crate::term::ConstructorSet;

/// The constructors with these names, which have spaces between them.
pub(super) struct Needs(&'static str, OnceLock<ConstructorSet>);

impl Needs {
    pub const fn new(names: &'static str) -> Self {
        Self(names, OnceLock::new())
    }

    pub fn get(&self) -> ConstructorSet {
        *self.1.get_or_init(|| named(self.0.split_whitespace()))
    }
}

/// Declares a static for each set of constructors that code outside the tables asks about.
macro_rules! needs {
    ($($name:ident $names:literal),* $(,)?) => { $(pub(super) static $name: Needs = Needs::new($names);)* };
}

needs! {
    ADDRESS "Pointer Address Deref", ARRAY "Array Index", ASSIGN "Assign", BARE_IF "BareIf", BLOCK "Block",
    BREAK "Break", CALL "Call", DO_STEP "Do Step",
    CALLABLE "Callable Call", CAST "Cast Sized", FUNCTION "Function Call", GLOBAL "Global", IF "If", ITEMS "Items",
    LOCAL "Local", NESTED "Nested Call", READ "Read", RECORD "Record Named Field", REFERENCE "Reference",
    RETURN "Return", SKIP "Skip", STORE "Store", UPDATE "Update", ZEROS "Zeros",
}

type Guard = fn(&Generator<'_, '_>) -> bool;
/// It is given a size in nodes, and may still find that nothing can be made.
type Builder<T> = fn(&mut Generator<'_, '_>, usize) -> Option<T>;

/// One construct.
pub(super) struct Row<T> {
    needs: Needs,
    /// The least size that it is worth building at.
    least: usize,
    weight: usize,
    guard: Guard,
    build: Builder<T>,
}

pub(super) const fn row<T>(
    needs: &'static str,
    least: usize,
    weight: usize,
    guard: Guard,
    build: Builder<T>,
) -> Row<T> {
    Row { needs: Needs::new(needs), least, weight, guard, build }
}

pub(super) fn always(_: &Generator<'_, '_>) -> bool {
    true
}

/// A case multiplies the weight of each row by one of these.
const FACTORS: [usize; 8] = [0, 2, 2, 2, 2, 2, 4, 8];
const ATTEMPTS: usize = 4;

impl Generator<'_, '_> {
    /// Builds one of the rows that are possible here.
    pub(super) fn choose<T, const N: usize>(&mut self, table: &[Row<T>; N], size: usize) -> Option<T> {
        let mut factors = Rng::new(self.mixture).branch(N as u64);
        let mut weights = table.each_ref().map(|row| {
            let factor = FACTORS[factors.word() as usize % FACTORS.len()];
            let is_possible = size >= row.least && self.allows(row.needs.get()) && (row.guard)(self);
            if is_possible { row.weight * factor } else { 0 }
        });
        (0..ATTEMPTS).find_map(|_| {
            let ticket = self.choices.below(weights.iter().sum());
            let mut ends = weights.iter().scan(0, |end, weight| Some(*end + weight).inspect(|next| *end = *next));
            let at = ends.position(|end| end > ticket)?;
            weights[at] = 0;
            let names = self.scope.len();
            // A construct that fails half way may have bound a name that is now not declared.
            (table[at].build)(self, size).or_else(|| (self.forget(names), None).1)
        })
    }
}
