//! What a campaign counts about a case, gathered in one walk.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use super::{Case, ConstructorSet, Syntax, Term};

#[derive(Clone, Default)]
pub struct Digest {
    pub nodes: u64,
    pub constructors: ConstructorSet,
    hasher: FxHasher,
}

impl Digest {
    /// The digest of all of a case but its program.
    #[inline]
    pub fn of_surroundings<P>(case: &Case<P>) -> Self {
        let mut digest = Self::default();
        case.state.unsorted().for_each(|binding| digest.leaf(&binding));
        digest.leaf(&(&case.input, &case.stack, case.jump));
        digest
    }

    #[inline]
    pub fn of_typed<P: Syntax>(case: Case<P>) -> Self {
        let mut digest = Self::of_surroundings(&case);
        case.program.digest(&mut digest);
        digest
    }

    /// Gives what `of_typed` gives.
    pub fn of(case: &Case<Term>) -> Self {
        let mut digest = Self::of_surroundings(case);
        for part in case.program.walk() {
            match part {
                Term::Int(n) => digest.leaf(n),
                Term::Bool(truth) => digest.leaf(truth),
                Term::Name(name) => digest.leaf(name),
                Term::Label(label) => digest.leaf(label),
                Term::List(items) => digest.leaf(&items.len()),
                Term::Tuple(_) => {}
                Term::Node(node) => digest.constructor(node.constructor.bit, node.constructor.sort.is_token),
            }
        }
        digest
    }

    #[inline]
    pub fn constructor(&mut self, bit: u8, is_token: bool) {
        self.nodes += u64::from(!is_token);
        self.constructors |= ConstructorSet::of_bit(bit);
        self.hasher.write_u8(bit + 1);
    }

    #[inline(always)]
    pub fn leaf(&mut self, leaf: &impl Hash) {
        leaf.hash(&mut self.hasher);
    }

    pub fn fingerprint(&self) -> u64 {
        self.hasher.finish()
    }
}
