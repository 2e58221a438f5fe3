//! The form of the generator's tables, and how a row is chosen.

use std::sync::OnceLock;

use super::Generator;
use crate::generate::Rng;
use crate::languages::proc::{address, named};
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
    BREAK "Break", CONTINUE "Continue", CALL "Call", DO_STEP "Do Step",
    CALLABLE "Callable Call", CAST "Cast Sized", FUNCTION "Function Call", GLOBAL "Global", IF "If", ITEMS "Items",
    LOCAL "Local", NESTED "Nested Call", NOT "Not", READ "Read", RECORD "Record Named Field", REFERENCE "Reference",
    RETURN "Return", SKIP "Skip", STORE "Store", UPDATE "Update", ZEROS "Zeros",
    WHILE "While", DO_WHILE "DoWhile", REPEAT "Repeat",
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

/// A case multiplies the weight of each row by one of these. So it has a few favourites, and goes without a few.
const FACTORS: [usize; 16] = [0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 4, FAVOURITE, 2 * FAVOURITE];
const FAVOURITE: usize = 10;
/// The row that was chosen last is this much likelier, since a pass that rewrites looks for like within like.
const ECHO: usize = 3;
const ATTEMPTS: usize = 4;

impl Generator<'_, '_> {
    /// Builds one of the rows that are possible here. A favourite that does not fit may use the case's spare nodes.
    pub(super) fn choose<T, const N: usize>(&mut self, table: &[Row<T>; N], size: usize) -> Option<T> {
        let mut factors = Rng::new(self.mixture).branch(N as u64);
        let mut weights = table.each_ref().map(|row| {
            let factor = FACTORS[factors.word() as usize % FACTORS.len()];
            let fits =
                size >= row.least || factor >= FAVOURITE && size + self.spare.min(row.least / 2 + size) >= row.least;
            let is_possible = fits && self.allows(row.needs.get()) && (row.guard)(self);
            usize::from(is_possible)
                * row.weight
                * factor
                * if self.last_rows.contains(&address(row)) { ECHO } else { 1 }
        });
        (0..ATTEMPTS).find_map(|_| {
            let ticket = self.choices.below(weights.iter().sum());
            let mut ends = weights.iter().scan(0, |end, weight| Some(*end + weight).inspect(|next| *end = *next));
            let at = ends.position(|end| end > ticket)?;
            let (row, names) = (&table[at], self.scope.len());
            weights[at] = 0;
            self.spare = self.spare.saturating_sub(row.least.saturating_sub(size));
            self.last_rows.retain(|last| table.iter().all(|row| address(row) != *last));
            self.last_rows.push(address(row));
            let made = (row.build)(self, size.max(row.least));
            // A construct that fails half way may have bound a name that is now not declared.
            self.forget(if made.is_none() { names } else { self.scope.len() });
            made
        })
    }
}
