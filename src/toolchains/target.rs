//! A described language as the target of a campaign: which cases it can be given, and as what files.

use super::description::Description;
use super::program::Program;
use crate::languages::proc::{Form, InDialect, WITH_FEATURES, WITHOUT_FEATURES, named, toolchain_property};
use crate::property::Property;
use crate::run::Budget;
use crate::term::{Case, ConstructorSet, Term};

pub(crate) struct Target {
    pub(super) description: Description,
    without_features: &'static InDialect,
    with_features: &'static InDialect,
}

impl Target {
    pub fn new(description: Description) -> Self {
        let [without_features, with_features] =
            [WITHOUT_FEATURES, WITH_FEATURES].map(|name| toolchain_property(name, description.dialect.clone()));
        Self { description, without_features, with_features }
    }

    /// The property that a campaign checks.
    pub fn property(&self) -> &'static dyn Property {
        if self.description.dialect.features.is_empty() { self.without_features } else { self.with_features }
    }

    /// The two properties of toolchains, as they are for this language.
    pub(super) fn properties(&self) -> [&'static dyn Property; 2] {
        [self.without_features, self.with_features]
    }

    /// The constructors that no drawn case has.
    pub(super) fn lacks(&self) -> ConstructorSet {
        let dialect = &self.description.dialect;
        // sm-flow's `repeat` becomes a `do … while` on its way to being a case.
        dialect.left_out() - if dialect.has(Form::DoWhile) { named(["Repeat"]) } else { ConstructorSet::EMPTY }
    }

    /// `None` unless the case is defined, and the language can write it.
    pub(super) fn program(&self, case: &Case<Term>) -> Option<Program<'_>> {
        // A saved case may have features that are not on, and the rules with features allow all that those without do.
        let reference = self.with_features.expected(case, Budget::campaign(self.description.limits.steps as u64));
        Program::new(&self.description, case, &reference)
    }
}
