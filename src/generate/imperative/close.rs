//! Programs at close quarters: a few variables, a few tiny constants, and two expressions that come up again and again.
//!
//! An optimiser goes wrong where something is established, then disturbed, then relied on. Among independent choices
//! those three seldom concern the same variable; here they nearly always do.

use super::expressions::COMPARISONS;
use super::loops::Counter;
use super::{Arith, Cond, Dialect, Generator, Reach, Stmt};
use crate::term::Role;

/// Loops nest this deep at most, and each depth has a counter that its loops share.
const COUNTERS: usize = 2;
/// A statement with room for no more nodes than this may have a twin.
const LARGEST_TWIN: usize = 24;
/// The least room, in nodes, for a conditional and for a loop.
const BRANCH_ROOM: usize = 4;
const LOOP_ROOM: usize = 8;

#[derive(Clone, Copy)]
enum Atom {
    Variable(usize),
    Constant(i8),
}

#[derive(Clone, Copy)]
struct Phrase {
    operator: Role,
    operands: [Atom; 2],
}

/// What a test compares: one of the first two variables, or from 2 on one of the phrases, with a constant.
#[derive(Clone, Copy)]
struct Probe {
    subject: usize,
    constant: i64,
}

/// What one program is made of. Its variables are the first in the scope, and the counters come next.
struct Cast {
    variables: usize,
    phrases: [Phrase; 2],
    /// The weights of some kinds of statement.
    chains: u8,
    reads: u8,
    branches: u8,
    loops: u8,
}

#[derive(Clone, Copy)]
enum Kind {
    Assign,
    Chain,
    Skip,
    Read,
    Write,
    Branch,
    Loop,
}

impl<D: Dialect> Generator<'_, D> {
    /// Something to establish facts, some code, and something to rely on the facts or to make them needless.
    pub(super) fn close_program(&mut self, size: usize) -> Stmt<D> {
        let cast = self.cast();
        let (opening, closing) = (self.dice.below(8), self.dice.below(8));
        let last_two = [cast.variables - 1, cast.variables - 2];
        let before = match opening {
            0..3 => None,
            3 | 4 => Some(self.constants_for(0..cast.variables)),
            _ => Some(self.each(0..2, |this, which| this.assign_phrase(last_two[which], cast.phrases[which]))),
        };
        let end = self.nodes + size.clamp(10, 60) * 3 / 4;
        let middle = self.close_block(&cast, end);
        let after = match (opening, closing) {
            (_, 0 | 1) => None,
            (_, 2) | (..5, 3) => Some(self.constants_for(0..cast.variables - 1)),
            (..5, _) => Some(self.each(0..2, |this, _| {
                let variable = this.dice.below(cast.variables);
                this.show(|this| this.variable(variable))
            })),
            (5.., _) => Some(self.each(0..2, |this, which| this.show(|this| this.phrase(cast.phrases[which]).0))),
        };
        self.join(before, middle, after)
    }

    fn cast(&mut self) -> Cast {
        let variables = self.dice.pick(&[3, 3, 4, 4]);
        for _ in 0..variables {
            let value = self.numbers.any(&mut self.dice);
            self.given(value);
        }
        for _ in 0..COUNTERS {
            self.scope.fresh();
        }
        let phrases = [0, 1].map(|first| {
            let (operator, constant) = (self.dice.pick(self.profile.operators()), self.dice.pick(&[1, 2, -1, 1, -2]));
            let divides = matches!(operator, Role::Div | Role::Rem);
            let second =
                if self.dice.one_in(2) & !divides { Atom::Variable(1 - first) } else { Atom::Constant(constant) };
            Phrase { operator, operands: [Atom::Variable(first), second] }
        });
        let mut weight = |allowed: bool, options: [u8; 2]| u8::from(allowed) * self.dice.pick(&options);
        Cast {
            variables,
            phrases,
            chains: weight(true, [0, 10]),
            reads: weight(self.profile.roles.has(Role::Read), [1, 6]),
            branches: weight(self.profile.branches > 0, [4, 16]),
            loops: weight(self.profile.loops > 0, [10, 36]),
        }
    }

    /// One statement for each of `indices`, which is not empty.
    fn each(&mut self, indices: std::ops::Range<usize>, mut make: impl FnMut(&mut Self, usize) -> Stmt<D>) -> Stmt<D> {
        let first = make(self, indices.start);
        let rest = (indices.len() > 1).then(|| self.each(indices.start + 1..indices.end, make));
        self.join(None, first, rest)
    }

    /// Often the same one for all, so that a copy from one to another seems to change nothing.
    fn constants_for(&mut self, variables: std::ops::Range<usize>) -> Stmt<D> {
        let shared = (!self.dice.one_in(3)).then(|| self.numbers.any(&mut self.dice));
        self.each(variables, |this, variable| {
            let n = shared.clone().unwrap_or_else(|| this.numbers.any(&mut this.dice));
            let (value, reach) = this.constant(n);
            this.nodes += 1;
            this.assign(variable, value, reach)
        })
    }

    /// Writes a value, or keeps it in a variable of its own.
    fn show(&mut self, value: impl FnOnce(&mut Self) -> Arith<D>) -> Stmt<D> {
        let value = value(self);
        self.nodes += 1;
        if self.has(Role::Write) & self.dice.one_in(2) {
            return D::write(value);
        }
        let keeper = self.scope.fresh();
        self.assign(keeper, value, Reach::MAX)
    }

    fn close_block(&mut self, cast: &Cast, end: usize) -> Stmt<D> {
        let (room, from) = (end.saturating_sub(self.nodes), self.dice.position());
        let room = room.min(4 + self.dice.below(2 * LARGEST_TWIN));
        let made = self.close_statement(cast, room);
        let twin = ((room <= LARGEST_TWIN) & self.dice.one_in(5))
            .then(|| self.twin(from + 1, |this| this.close_statement(cast, room)))
            .flatten();
        let made = self.join(None, made, twin);
        let rest = (self.nodes + 2 < end).then(|| self.close_block(cast, end));
        self.join(None, made, rest)
    }

    /// Makes again what was made from the dice at `from`, with one choice changed.
    fn twin<T>(&mut self, from: usize, make: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.in_twin {
            return None;
        }
        let rewound = self.dice.rewound(from);
        let dice = std::mem::replace(&mut self.dice, rewound);
        self.in_twin = true;
        let made = make(self);
        (self.dice, self.in_twin) = (dice, false);
        Some(made)
    }

    fn close_statement(&mut self, cast: &Cast, room: usize) -> Stmt<D> {
        let (end, in_loop) = (self.nodes + room, self.trips > 1);
        let counter = (cast.variables..).take(COUNTERS).find(|counter| !self.scope.is_locked(*counter));
        let loops = (room >= LOOP_ROOM) & (self.trips <= 8) & counter.is_some();
        let kind = self.dice.weighted([
            (Kind::Assign, 8),
            (Kind::Chain, cast.chains * u8::from(in_loop)),
            (Kind::Skip, u8::from(self.has(Role::Skip) & (self.nesting > 0))),
            (Kind::Read, cast.reads * u8::from(self.may_read())),
            (Kind::Write, 3 * u8::from(self.has(Role::Write))),
            (Kind::Branch, cast.branches * u8::from(room >= BRANCH_ROOM)),
            (Kind::Loop, cast.loops * u8::from(loops)),
        ]);
        match (kind, counter) {
            (Some(Kind::Chain), _) => self.chain(cast),
            (Some(Kind::Skip), _) => self.skip(),
            (Some(Kind::Read), _) => {
                let variable = self.target(cast);
                self.read_into(variable)
            }
            (Some(Kind::Write), _) => {
                self.nodes += 1;
                D::write(self.close_value(cast).0)
            }
            (Some(Kind::Branch), _) => self.close_branch(cast, end),
            (Some(Kind::Loop), Some(counter)) => self.close_loop(cast, counter, end),
            _ => self.close_assignment(cast),
        }
    }

    /// A variable of the cast that no loop relies on, or failing that a new one.
    fn target(&mut self, cast: &Cast) -> usize {
        let first = self.dice.below(cast.variables);
        let mut candidates = (first..cast.variables).chain(0..first);
        candidates.find(|variable| !self.scope.is_locked(*variable)).unwrap_or_else(|| self.scope.fresh())
    }

    fn close_assignment(&mut self, cast: &Cast) -> Stmt<D> {
        if self.dice.one_in(if self.trips > 1 { 4 } else { 8 }) {
            return self.accumulation(cast);
        }
        let (variable, (value, reach)) = (self.target(cast), self.close_value(cast));
        self.nodes += 1;
        self.assign(variable, value, reach)
    }

    /// `x := x + e`
    fn accumulation(&mut self, cast: &Cast) -> Stmt<D> {
        let variable = self.target(cast);
        let operator = if self.has(Role::Sub) & self.dice.one_in(4) { Role::Sub } else { Role::Add };
        let value = D::arith(operator, self.variable(variable.min(cast.variables - 1)), self.leaf().0);
        self.nodes += 2;
        self.assign(variable, value, Reach::MAX)
    }

    fn close_value(&mut self, cast: &Cast) -> (Arith<D>, Reach) {
        match self.dice.below(12) {
            0..7 => self.leaf(),
            7 => self.undone(cast.phrases[0].operator),
            _ => {
                let phrase = self.varied_phrase(cast);
                self.phrase(phrase)
            }
        }
    }

    /// One of the phrases, now and then with its operands exchanged.
    fn varied_phrase(&mut self, cast: &Cast) -> Phrase {
        let mut phrase = self.dice.pick(&cast.phrases);
        if self.dice.one_in(6) & !matches!(phrase.operator, Role::Div | Role::Rem) {
            phrase.operands.reverse();
        }
        phrase
    }

    fn phrase(&mut self, Phrase { operator, operands }: Phrase) -> (Arith<D>, Reach) {
        if let Some(trap) = self.trap() {
            return (trap, 0);
        }
        // Repeated products of unknowns outgrow any budget.
        let explodes =
            operator == Role::Mul && self.trips > 4 && matches!(operands, [Atom::Variable(_), Atom::Variable(_)]);
        let [left, right] = operands.map(|atom| match atom {
            Atom::Variable(variable) => self.variable(variable),
            Atom::Constant(n) => self.constant(i64::from(n).into()).0,
        });
        self.nodes += 1;
        (D::arith(if explodes { Role::Add } else { operator }, left, right), Reach::MAX)
    }

    fn assign_phrase(&mut self, variable: usize, phrase: Phrase) -> Stmt<D> {
        let (value, reach) = self.phrase(phrase);
        self.nodes += 1;
        self.assign(variable, value, reach)
    }

    /// `z := y; y := x; x := e`, which in a loop takes a turn for each link to carry a value along.
    fn chain(&mut self, cast: &Cast) -> Stmt<D> {
        let length = self.dice.pick(&[2, 3, cast.variables, cast.variables]);
        if (0..cast.variables).any(|variable| self.scope.is_locked(variable)) {
            return self.close_assignment(cast);
        }
        let shown = self.dice.one_in(2).then(|| self.show(|this| this.variable(cast.variables - 1)));
        let links = self.each(0..length, |this, link| {
            let variable = cast.variables - 1 - link;
            let (value, reach) =
                if link + 1 < length { (this.variable(variable - 1), Reach::MAX) } else { this.leaf() };
            this.nodes += 1;
            this.assign(variable, value, reach)
        });
        self.join(shown, links, None)
    }

    fn close_branch(&mut self, cast: &Cast, end: usize) -> Stmt<D> {
        self.nodes += 1;
        let probe = self.probe();
        let guard = self.close_guard(cast, probe);
        let (room, roll) = (end.saturating_sub(self.nodes), self.dice.byte());
        let block = |this: &mut Self, room| this.enclosed(|this| this.close_block(cast, this.nodes + room));
        let [yes, no] = match roll {
            208.. if (room <= LARGEST_TWIN) & !self.in_twin => {
                let room = room.max(self.dice.pick(&[0, LOOP_ROOM]));
                let (from, yes) = (self.dice.position(), block(self, room));
                let no = self.twin(from, |this| block(this, room)).unwrap_or_else(|| yes.clone());
                [yes, no]
            }
            // The outer test has nearly decided the inner one, or has quite.
            144..208 => {
                let constant = probe.constant + self.dice.pick(&[0, 0, 1, -1]);
                let inner = self.close_test(cast, Probe { constant, ..probe });
                let inner = D::branch(inner, block(self, 0), block(self, 0));
                self.nodes += 1;
                if roll % 3 == 0 { [inner, block(self, 0)] } else { [block(self, 0), inner] }
            }
            _ => {
                let share = [0, room, room / 2][usize::from(roll % 3)];
                [share, room - share].map(|room| block(self, room))
            }
        };
        D::branch(guard, yes, no)
    }

    fn probe(&mut self) -> Probe {
        let subject = self.dice.pick(&[0, 0, 0, 1, 1, 2, 3, 3]);
        Probe { subject, constant: self.dice.pick(&[0, 1, 0, -1]) }
    }

    fn close_guard(&mut self, cast: &Cast, probe: Probe) -> Cond<D> {
        let (roll, test) = (self.dice.byte(), self.close_test(cast, probe));
        let connective = if self.has(Role::Or) & (roll & 1 == 1) { Role::Or } else { Role::And };
        match roll {
            192.. if self.has(connective) => {
                let other = self.probe();
                self.nodes += 1;
                D::connect(connective, test, self.close_test(cast, other))
            }
            160.. if self.has(Role::Not) => {
                self.nodes += 1;
                D::not(test)
            }
            _ => test,
        }
    }

    fn close_test(&mut self, cast: &Cast, Probe { subject, constant }: Probe) -> Cond<D> {
        let (roles, roll) = (self.profile.roles, self.dice.byte());
        let Some(operator) = self.dice.pick_if(&COMPARISONS, |role| roles.has(role)) else { return self.guard() };
        let subject = match (self.trap(), subject.checked_sub(2)) {
            (Some(trap), _) => trap,
            _ if roll >= 236 => return self.related_comparison(operator),
            (None, None) => self.variable(subject),
            (None, Some(which)) => self.phrase(cast.phrases[which]).0,
        };
        if D::UNTYPED && roll < 40 {
            return D::non_zero(subject);
        }
        let other = if roll >= 192 { self.leaf().0 } else { self.constant(constant.into()).0 };
        self.nodes += 1;
        if roll % 3 == 0 { D::compare(operator, other, subject) } else { D::compare(operator, subject, other) }
    }

    /// A loop of a few turns, and now and then another with the same head straight after it.
    fn close_loop(&mut self, cast: &Cast, counter: usize, end: usize) -> Stmt<D> {
        let counter = if self.dice.one_in(4) { self.target(cast) } else { counter };
        let trips = self.dice.pick(&[2, 3, 4, 5, 2, 1, 0, 4, 0, 3]);
        let Some(plan) = self.plan(trips, Counter::This(counter)) else { return self.close_assignment(cast) };
        let again = (plan.starts_afresh & self.dice.one_in(5)).then(|| plan.clone());
        let room = end.saturating_sub(self.nodes + 3).max(self.dice.pick(&[0, BRANCH_ROOM]));
        let is_pair = again.is_some();
        let work = |this: &mut Self| {
            Some(match is_pair {
                true if this.dice.one_in(2) => this.show(|this| this.leaf().0),
                true => this.accumulation(cast),
                false => this.close_block(cast, this.nodes + room),
            })
        };
        let first = self.carry_out(plan, work);
        self.nodes += if is_pair { 6 } else { 0 };
        let second = again.map(|plan| self.carry_out(plan, work));
        self.join(None, first, second)
    }
}
