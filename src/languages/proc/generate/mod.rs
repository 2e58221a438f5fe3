//! Random programs with all the features that are on, in the constructs that a dialect has.
//!
//! Statements, integer expressions and conditions each come from a table. A program is well typed and ends by
//! construction. It is then run, and whatever is undefined is repaired until it has a meaning.

mod branches;
mod calls;
mod conditions;
mod declarations;
mod expressions;
mod functions;
mod loops;
mod places;
mod repair;
mod scope;
mod statements;
mod table;
mod types;

use self::functions::Enclosing;
use self::scope::{Block, Entry};
use self::types::Palette;
use super::dialect::named;
use super::{Dialect, Expr, Feature, Features, Form, IntType, Op, Restriction, Stmt};
use crate::generate::{Choices, Config, Numbers, Rng};
use crate::term::{Case, ConstructorSet};
use crate::value::Int;

/// A case has about this many times the nodes that its bytes pay for, since definitions take room.
const GROWTH: usize = 2;
const LEAST_NODES: usize = 6;
const MOST_NODES: usize = 600;
/// The nodes' worth of random bytes that a node is given. Most choices take a byte, and a node makes many.
const BYTES: usize = 12;
/// About the most statements that a run executes, but for a rare long loop.
const MOST_WORK: usize = 1500;

struct Generator<'d, 'data> {
    choices: Choices<'data>,
    dialect: &'d Dialect,
    /// Those of this case, and the constructors that it goes without.
    features: Features,
    without: ConstructorSet,
    /// Gives each row of a table its weight in this case.
    mixture: u64,
    /// The address of the row that was chosen last from each table, and the operator that was.
    last_rows: Vec<usize>,
    last_operator: Option<Op>,
    /// The nodes that favourite rows may still take beyond their share.
    spare: usize,
    /// The indices that are being built, one inside another.
    open_indices: usize,
    operators: Vec<Op>,
    numbers: Numbers,
    /// The chance in 100 that a leaf is a literal, and that a variable is printed when its block ends.
    literals: usize,
    printing: usize,
    palette: Palette,
    scope: Vec<Entry>,
    block: Block,
    function: Enclosing,
    /// Counts the blocks opened and the uses of variables.
    clock: usize,
    /// How many names have been taken that no other declaration may have.
    unique_names: usize,
    has_confusable_names: bool,
    /// Expressions of the current block that may be used again.
    seen: Vec<(Expr, IntType)>,
    input: Vec<Int>,
}

/// A defined program with its input. `None` if it could not be repaired.
pub(super) fn program(dialect: &Dialect, choices: &mut Choices<'_>, config: &Config) -> Option<Case<Stmt>> {
    let size = (LEAST_NODES + GROWTH * choices.nodes()).min(MOST_NODES);
    Rng::new(choices.word()).with_choices(BYTES * (size + 100), &mut Vec::new(), |choices| {
        let mut generator = Generator::new(dialect, choices.clone(), config);
        let program = generator.program(size)?;
        let case = Case { input: std::mem::take(&mut generator.input), ..Case::new(program) };
        generator.repaired(case)
    })
}

/// `case`, changed where it is not defined. `None` if that does not help.
pub(super) fn repaired(
    dialect: &Dialect,
    choices: &mut Choices<'_>,
    config: &Config,
    case: Case<Stmt>,
) -> Option<Case<Stmt>> {
    Generator::new(dialect, choices.clone(), config).repaired(case)
}

impl<'d, 'data> Generator<'d, 'data> {
    /// Swarm testing: each case has its own features and weights, since a fault that needs much of one thing hides in
    /// an even mixture.
    fn new(dialect: &'d Dialect, mut choices: Choices<'data>, config: &Config) -> Self {
        let (chance, surely) = (choices.pick(&[20, 40, 40, 60, 90]), choices.below(dialect.features.len()));
        let chosen = dialect.features.iter().enumerate().filter(|(at, _)| choices.percent(chance) || *at == surely);
        let features: Features = chosen.map(|(_, feature)| *feature).collect();
        let off = named(dialect.features.difference(&features).flat_map(|feature| feature.constructors()));
        let without = config.without | off;
        let all = dialect.operators.iter().copied();
        let dropped = choices.word() & if choices.one_in(2) { u64::MAX } else { choices.word() };
        let is_kept = |op: &Op| op.is_comparison() || matches!(op, Op::Add | Op::Sub) || dropped >> *op as u8 & 1 == 0;
        Self {
            operators: all.filter(|op| !without.contains(super::tree::token(op))).filter(is_kept).collect(),
            mixture: choices.word(),
            last_rows: Vec::new(),
            open_indices: 0,
            last_operator: None,
            spare: 0,
            numbers: Numbers::new(&mut choices, config),
            literals: choices.pick(&[15, 25, 35, 60]),
            printing: choices.pick(&[25, 50, 75, 100]),
            has_confusable_names: choices.one_in(24),
            choices,
            dialect,
            features,
            without,
            palette: Palette::default(),
            scope: Vec::new(),
            block: Block::outermost(0),
            function: Enclosing::main(),
            clock: 1,
            unique_names: 0,
            seen: Vec::new(),
            input: Vec::new(),
        }
    }

    fn program(&mut self, size: usize) -> Option<Stmt> {
        let mut all = self.choose_types();
        let mut size = size;
        self.spare = size.min(60);
        if self.is_on(Feature::Functions) {
            all.extend(self.globals());
        }
        if self.allows(table::FUNCTION.get()) {
            size = size.div_ceil(2);
            all.extend(self.functions(size)?);
        }
        all.extend(self.main(size)?);
        Some(Stmt::sequence(all))
    }

    fn is_on(&self, feature: Feature) -> bool {
        self.features.contains(&feature)
    }

    fn allows(&self, constructors: ConstructorSet) -> bool {
        !self.without.intersects(constructors)
    }

    fn has(&self, form: Form) -> bool {
        self.dialect.has(form)
    }

    fn demands(&self, restriction: Restriction) -> bool {
        self.dialect.demands(restriction)
    }

    fn int(&self) -> IntType {
        self.dialect.integers.int
    }

    /// One of the operators of this case that is `wanted`.
    fn operator(&mut self, wanted: impl Fn(Op) -> bool) -> Option<Op> {
        let options: Vec<Op> = self.operators.iter().copied().filter(|op| wanted(*op)).collect();
        let echo = self.last_operator.filter(|last| options.contains(last) && self.choices.one_in(4));
        self.last_operator = echo.or_else(|| self.any_of(&options));
        self.last_operator
    }

    fn any_of<T: Clone>(&mut self, options: &[T]) -> Option<T> {
        options.get(self.choices.below(options.len())).cloned()
    }

    /// `size`, shared between two parts.
    fn split(&mut self, size: usize) -> (usize, usize) {
        let first = self.choices.below(size + 1);
        (first, size - first)
    }
}
