//! The one generator of well-scoped programs for every first-order imperative language.

mod expressions;
mod idioms;
mod loops;
mod profile;
mod scope;
mod statements;

use self::profile::Profile;
use self::scope::Scope;
use super::{Dice, Goal, Knobs, Numbers};
use crate::term::{Case, Role};
use crate::value::{Int, Name, State};

/// How a language builds each construct. It is asked only for the roles that its signature has.
pub(crate) trait Dialect {
    type Arith: Clone;
    type Cond: Clone;
    type Stmt: Clone;

    fn num(n: Int) -> Self::Arith;
    fn var(x: Name) -> Self::Arith;
    fn arith(operator: Role, left: Self::Arith, right: Self::Arith) -> Self::Arith;
    fn compare(operator: Role, left: Self::Arith, right: Self::Arith) -> Self::Cond;
    fn connect(operator: Role, left: Self::Cond, right: Self::Cond) -> Self::Cond;
    fn skip() -> Self::Stmt;
    fn assign(x: Name, value: Self::Arith) -> Self::Stmt;
    fn seq(first: Self::Stmt, second: Self::Stmt) -> Self::Stmt;
    fn branch(guard: Self::Cond, yes: Self::Stmt, no: Self::Stmt) -> Self::Stmt;
    fn while_loop(guard: Self::Cond, body: Self::Stmt) -> Self::Stmt;

    /// Whether conditions are integers, so that every operator can be used anywhere.
    const UNTYPED: bool = false;

    fn non_zero(_: Self::Arith) -> Self::Cond {
        unreachable!("conditions are not integers in this language")
    }
    fn truth(_: bool) -> Self::Cond {
        unreachable!("this language has no truth values")
    }
    fn not(_: Self::Cond) -> Self::Cond {
        unreachable!("this language has no negation")
    }
    fn read(_: Name) -> Self::Stmt {
        unreachable!("this language has no input")
    }
    fn write(_: Self::Arith) -> Self::Stmt {
        unreachable!("this language has no output")
    }
    fn repeat(_: Self::Stmt, _: Self::Cond) -> Self::Stmt {
        unreachable!("this language has no `repeat`")
    }
}

/// An upper bound on the magnitude of a value. It saturates, and is only used to keep loops and products in check.
type Reach = u32;

/// A term generated earlier, with the number of bound variables that it relies on.
type Echo<T> = Option<(T, usize)>;

struct Generator<'g, 'u, 'data, D: Dialect> {
    dice: &'g mut Dice<'u, 'data>,
    profile: Profile,
    numbers: Numbers,
    scope: Scope,
    state: State,
    input: Vec<Int>,
    /// The nodes made so far.
    nodes: usize,
    /// At most how often the code now being made will run.
    trips: u32,
    nesting: u32,
    /// Inside a loop that never ends, where the states must be finitely many for one to repeat.
    endless: bool,
    /// How many more things without a meaning to plant.
    hazards: u8,
    /// How many loops and reads there are so far. Neither can safely run more often than it was made to.
    unrepeatable: u32,
    arith_echo: Echo<D::Arith>,
    cond_echo: Echo<D::Cond>,
}

/// A program with its state and input.
pub(crate) fn program<D: Dialect>(dice: &mut Dice<'_, '_>, knobs: &Knobs) -> Case<D::Stmt> {
    generate::<D, _>(dice, knobs, |generator, size| generator.program(size, knobs.goal))
}

/// An arithmetic expression with its state.
pub(crate) fn arith<D: Dialect>(dice: &mut Dice<'_, '_>, knobs: &Knobs) -> Case<D::Arith> {
    generate::<D, _>(dice, knobs, |generator, size| generator.arith(size / 2).0)
}

/// A condition with its state.
pub(crate) fn condition<D: Dialect>(dice: &mut Dice<'_, '_>, knobs: &Knobs) -> Case<D::Cond> {
    generate::<D, _>(dice, knobs, |generator, size| generator.condition(size / 2))
}

#[inline(always)]
fn generate<D: Dialect, T>(
    dice: &mut Dice<'_, '_>,
    knobs: &Knobs,
    build: impl FnOnce(&mut Generator<'_, '_, '_, D>, usize) -> T,
) -> Case<T> {
    let size = dice.nodes();
    let profile = Profile::new(dice, knobs, size, D::UNTYPED);
    let mut generator = Generator {
        numbers: Numbers::new(dice, knobs),
        scope: Scope::new(dice, profile.variables),
        hazards: if knobs.goal == Goal::GetStuck { 1 + u8::from(dice.one_in(4)) } else { 0 },
        dice,
        profile,
        state: State::default(),
        input: Vec::new(),
        nodes: 0,
        trips: 1,
        nesting: 0,
        endless: false,
        unrepeatable: 0,
        arith_echo: None,
        cond_echo: None,
    };
    // Some states are empty, as a course's own tests always have it.
    for _ in 0..generator.dice.pick(&[0, 1, 1, 2, 2, 2, 3, 4]) {
        let value = generator.numbers.any(generator.dice);
        let negated = generator.dice.one_in(5) && value.width() < 8;
        generator.given(if negated { -value } else { value });
    }
    let program = build(&mut generator, size);
    Case { program, state: generator.state, input: generator.input, stack: Vec::new(), jump: None }
}

impl<D: Dialect> Generator<'_, '_, '_, D> {
    #[inline]
    fn has(&self, role: Role) -> bool {
        self.profile.roles.has(role)
    }

    /// A new variable that the state binds to `value`.
    fn given(&mut self, value: Int) -> usize {
        let variable = self.scope.fresh();
        self.scope.bind(variable, reach(&value));
        self.state.set(self.scope.name(variable), value);
        variable
    }

    /// Makes code that may not run, so that what it binds cannot be relied on afterwards.
    #[inline]
    fn enclosed<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.bound();
        self.nesting += 1;
        let made = make(self);
        self.nesting -= 1;
        self.scope.forget(outer);
        self.arith_echo.take_if(|(_, needs)| *needs > outer);
        self.cond_echo.take_if(|(_, needs)| *needs > outer);
        made
    }
}

#[inline]
fn reach(n: &Int) -> Reach {
    n.to_i64().and_then(|n| n.unsigned_abs().try_into().ok()).unwrap_or(Reach::MAX)
}
