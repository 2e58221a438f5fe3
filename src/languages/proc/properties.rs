//! The properties of proc. Each is about one dialect: proc's own, or that of a toolchain's description.

use std::sync::{Mutex, PoisonError};

use super::dialect::named;
use super::semantics::{self, CORE_RULES, Findings};
use super::{Dialect, Features, LANGUAGE, Logic, Rules, Stmt, check, generate, simplify, whole};
use crate::generate::{Choices, Config, Rng};
use crate::languages::sm;
use crate::property::{CaseStats, Language, Part, Property, Spec};
use crate::run::{Budget, Run, Stuck, World};
use crate::term::{Case, ConstructorSet, Digest, Syntax, Term};

/// The names of the property of a toolchain without features, and with some.
pub(crate) const WITHOUT_FEATURES: &str = "sm-flow/toolchain";
pub(crate) const WITH_FEATURES: &str = "proc/toolchain";

/// With features on, one drawn case in this many is still a plain sm-flow program, of the kinds that reach limits.
const PLAIN_ODDS: usize = 8;

pub(crate) struct InDialect {
    spec: Spec,
    pub dialect: Dialect,
}

pub(super) fn properties(lang: &'static Language) -> Vec<Box<dyn Property>> {
    let interpreter = InDialect::new(Spec::interpreter(lang), Dialect::standard());
    let toolchains = [WITHOUT_FEATURES, WITH_FEATURES].map(|name| InDialect::of_toolchain(name, Dialect::standard()));
    [interpreter].into_iter().chain(toolchains).map(|property| Box::new(property) as _).collect()
}

/// The toolchain property called `name`, for a dialect. Properties last as long as the process, so each is made once.
pub(crate) fn toolchain_property(name: &str, dialect: Dialect) -> &'static InDialect {
    static MADE: Mutex<Vec<&InDialect>> = Mutex::new(Vec::new());
    let (mut made, new) = (MADE.lock().unwrap_or_else(PoisonError::into_inner), InDialect::of_toolchain(name, dialect));
    let known = made.iter().copied().find(|old| old.spec.name == new.spec.name && old.dialect == new.dialect);
    known.unwrap_or_else(|| {
        let kept = &*Box::leak(Box::new(new));
        made.push(kept);
        kept
    })
}

impl InDialect {
    fn new(spec: Spec, dialect: Dialect) -> Self {
        let int = dialect.integers.int;
        let spec = Spec { int_bits: int.is_bounded().then_some(int.bits), ..spec };
        Self { spec, dialect }
    }

    fn of_toolchain(name: &str, mut dialect: Dialect) -> Self {
        let spec = Spec {
            name: name.to_owned(),
            claim: "a program, written in the toolchain's syntax, built and run, prints what it should",
            part: Part::Toolchain,
            sides: ["reference", "toolchain"],
            // The reference checks each case by the rules of its own dialect.
            well_formed: |_| true,
            ..Spec::interpreter(&LANGUAGE)
        };
        if name != WITHOUT_FEATURES {
            return Self::new(spec, dialect);
        }
        // Without features, a description means what it always has.
        dialect.features = Features::new();
        dialect.rules = Rules { logic: Logic::Open, any_dead_code: false, ..dialect.rules };
        let core = sm::FLOW.grammar().0.iter().map(|constructor| constructor.name);
        let without = LANGUAGE.grammar().0.iter().copied().collect::<ConstructorSet>() - named(core.chain(["DoWhile"]));
        Self::new(Spec { rules: CORE_RULES.into(), without, ..spec }, dialect)
    }

    fn is_sm_flow(program: &Term) -> bool {
        let is_shared = |name| sm::FLOW.grammar().0.iter().any(|constructor| constructor.name == name);
        let others = LANGUAGE.grammar().0.iter().copied().filter(|constructor| !is_shared(constructor.name));
        static OTHERS: std::sync::OnceLock<ConstructorSet> = std::sync::OnceLock::new();
        !program.constructors().intersects(*OTHERS.get_or_init(|| others.collect()))
    }

    /// A whole program that does what an sm-flow case does, or as near to it as the dialect allows.
    fn whole(&self, case: &Case<Term>, config: &Config) -> Option<Case<Stmt>> {
        let (dialect, mut typed) = (&self.dialect, case.typed());
        whole::bent(dialect, &mut typed);
        let made = whole::made_whole(dialect, config.without, &typed)?;
        Rng::new(Digest::of(case).fingerprint()).with_choices(100, &mut Vec::new(), |choices| {
            let is_declared = !dialect.features.is_empty() && !choices.one_in(4);
            let declared = is_declared.then(|| whole::declared(dialect, choices, &made.program)).flatten();
            let is_allowed =
                |it: &Stmt| !it.to_term().constructors().intersects(config.without) && check(dialect, it).is_ok();
            let program = declared.filter(is_allowed).unwrap_or(made.program);
            generate::repaired(dialect, choices, config, Case { input: made.input, ..Case::new(program) })
        })
    }
}

impl Property for InDialect {
    fn spec(&self) -> &Spec {
        &self.spec
    }

    fn draw(&self, choices: &mut Choices<'_>, config: &Config) -> Case<Term> {
        let is_plain = self.dialect.features.is_empty() || choices.one_in(PLAIN_ODDS);
        match (!is_plain).then(|| generate::program(&self.dialect, choices, config)).flatten() {
            Some(case) => case.map(|program| whole::with_all_set(&self.dialect, program).to_term()),
            None => sm::FLOW.theorem().draw(choices, config).map(|program| LANGUAGE.grammar().translated(&program)),
        }
    }

    fn adapt(&self, case: Case<Term>, config: &Config) -> Case<Term> {
        let is_open = self.spec.part == Part::Toolchain && Self::is_sm_flow(&case.program);
        is_open.then(|| self.whole(&case, config)).flatten().map_or(case, |whole| whole.map(|it| it.to_term()))
    }

    fn upgrade(&self, case: Case<Term>) -> Case<Term> {
        if self.spec.part != Part::Toolchain || !Self::is_sm_flow(&case.program) {
            return case;
        }
        let mut typed: Case<Stmt> = case.typed();
        whole::without_idioms(&self.dialect, &mut typed.program);
        let made = whole::made_whole(&self.dialect, ConstructorSet::EMPTY, &typed);
        // A case that needs no change keeps its brackets.
        let differs = |made: &Case<Stmt>| !made.program.statements().eq(case.typed::<Stmt>().program.statements());
        made.filter(differs).map_or(case.clone(), |made| made.map(|program| program.to_term()))
    }

    fn simpler(&self, case: &Case<Term>, budget: Budget) -> Vec<Case<Term>> {
        simplify::simpler(&self.dialect, case, budget)
    }

    fn expected(&self, case: &Case<Term>, budget: Budget) -> Run {
        let case: Case<Stmt> = case.typed();
        World::run(&case, budget, |world| {
            let facts = check(&self.dialect, &case.program).map_err(|broken| Stuck::Undefined(broken.rule.into()))?;
            semantics::run(&self.dialect, &facts, &case.program, world, &mut Findings::default())
        })
    }

    fn compile(&self, _: &Case<Term>) -> Option<Term> {
        None
    }

    fn actual(&self, case: &Case<Term>, _: Option<&Term>, budget: Budget) -> Run {
        self.expected(case, budget)
    }

    fn sample(&self, _: &mut Choices<'_>, _: &Config, _: Budget) -> Option<CaseStats> {
        None
    }
}
