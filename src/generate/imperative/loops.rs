//! Loops that do real work and end by construction, and a few that provably never end.

use super::profile::Outline;
use super::{Arith, Cond, Dialect, Generator, Reach, Stmt};
use crate::term::{Role, Roles};

/// A variable whose magnitude is at most this can drive a loop, whatever its value.
const TAME: Reach = 24;

/// A way to test a counter that rises toward a limit. For one that falls, the operands change places.
#[derive(Clone, Copy)]
struct Test {
    operator: Role,
    counter_first: bool,
    /// Whether it is true while there are turns to go, or once there are none.
    holds_while_running: bool,
    /// Whether a counter at the limit still has a turn to go.
    inclusive: bool,
}

const fn test(operator: Role, counter_first: bool, holds_while_running: bool, inclusive: bool) -> Test {
    Test { operator, counter_first, holds_while_running, inclusive }
}

const TESTS: [Test; 10] = [
    test(Role::Lt, true, true, false),
    test(Role::Eq, true, false, false),
    test(Role::Le, true, true, true),
    test(Role::Ge, true, false, false),
    test(Role::Lt, false, false, true),
    test(Role::Gt, false, true, false),
    test(Role::Ne, true, true, false),
    test(Role::Le, false, false, false),
    test(Role::Ge, false, true, true),
    test(Role::Gt, true, false, true),
];

const TEXTBOOK_TESTS: [Test; 2] = [TESTS[0], TESTS[2]];

impl Test {
    /// Whether a counter that steps past the limit goes unnoticed.
    fn is_exact(self) -> bool {
        matches!(self.operator, Role::Eq | Role::Ne)
    }
}

/// Which variable is to count a loop's turns.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Counter {
    New,
    /// Perhaps one that already has a value, which then decides the number of turns. So may the limit.
    Any,
    This(usize),
}

/// A loop but for its body.
pub(super) struct Plan<D: Dialect> {
    start: Option<Stmt<D>>,
    counter: usize,
    /// A variable that the limit is read from.
    limit: Option<usize>,
    guard: Cond<D>,
    step: i64,
    trips: u32,
    repeats: bool,
    /// Whether it sets its own counter, and has a constant limit.
    pub starts_afresh: bool,
    textbook: bool,
    /// Whether the counter may step past the limit.
    may_overshoot: bool,
}

impl<D: Dialect> Clone for Plan<D> {
    fn clone(&self) -> Self {
        Self { start: self.start.clone(), guard: self.guard.clone(), ..*self }
    }
}

impl<D: Dialect> Generator<'_, D> {
    /// A loop that ends, with nodes up to `end`.
    pub(super) fn ending_loop(&mut self, end: usize) -> Option<Stmt<D>> {
        let trips = match self.profile.outline {
            Outline::Nested if self.trips >= 4 => 1,
            _ if self.trips >= 8 || end > self.nodes + 100 => self.dice.pick(&[1, 2, 2, 3]),
            // Enough for unrolling to leave any remainder, and for a loop to be found hot.
            _ if (self.trips == 1) & self.dice.one_in(12) => 18 + self.dice.below(120) as u32,
            _ => self.dice.pick(&[2, 0, 1, 2, 3, 3, 3, 4, 4, 5, 5, 6, 7, 8, 10, 17]),
        };
        let counted = !self.dice.one_in(16);
        match counted.then(|| self.plan(trips, Counter::Any)).flatten() {
            Some(plan) => Some(self.carry_out(plan, |this| (this.nodes + 5 < end).then(|| this.block(end - 4)))),
            None => self.uncounted_loop(end),
        }
    }

    /// A loop of hundreds or thousands of turns, just past where a narrow counter would wrap or a limit be set.
    /// Even the longest comes about once in 4,000 cases, so that a run of the usual length meets it.
    pub(super) fn long_loop(&mut self, _: usize) -> Option<Stmt<D>> {
        let trips = match self.dice.below(64) {
            0..30 => 130,
            30..46 => 260,
            46..56 => 1030,
            56..62 => 10_010,
            _ => 65_540,
        };
        let plan = self.plan(trips, Counter::New)?;
        let counter = plan.counter;
        let total = self.has(Role::Add).then(|| self.given(0.into()));
        Some(self.carry_out(plan, |this| {
            let total = total.filter(|_| trips < 10_000)?;
            if this.has(Role::Write) && this.dice.one_in(2) {
                this.nodes += 1;
                return Some(D::write(this.variable(counter)));
            }
            let sum = D::arith(Role::Add, this.variable(total), this.variable(counter));
            this.nodes += 2;
            Some(this.assign(total, sum, Reach::MAX))
        }))
    }

    pub(super) fn plan(&mut self, trips: u32, wanted: Counter) -> Option<Plan<D>> {
        let roles = self.profile.roles;
        let steps = roles.has(Role::Add) || roles.has(Role::Sub);
        if !steps || !roles.has_all(Roles::of(&[Role::Assign, Role::Var])) {
            return None;
        }
        // `for (i = 0; i < n; i += k)` is the one form that every loop optimisation recognises.
        let textbook = self.dice.below(6) >= if matches!(wanted, Counter::This(_)) { 3 } else { 5 };
        let repeats = roles.has(Role::Repeat) && (!roles.has(Role::While) || self.dice.one_in(3) & !textbook);
        let usable =
            |test: Test| roles.has(test.operator) && (test.holds_while_running != repeats || roles.has(Role::Not));
        let plainest = TEXTBOOK_TESTS.into_iter().find(|test| textbook & usable(*test));
        let test = plainest.or(self.dice.pick_if(&TESTS, usable)).filter(|_| repeats || roles.has(Role::While))?;
        // Outside all loops, what is known of a variable's size is still true when the loop starts.
        let outermost = self.trips == 1 && !self.endless;
        let may_depend_on_data = (wanted != Counter::New) & outermost & !test.is_exact();
        let tame_variable = |this: &mut Self, choice| {
            let variable = match choice {
                _ if !(may_depend_on_data & this.dice.one_in(3)) => None,
                Counter::This(variable) => Some(variable).filter(|x| this.scope.is_bound(*x)),
                _ => this.scope.readable(&mut this.dice),
            };
            variable.filter(|x| this.scope.reach(*x) <= TAME)
        };
        let old_counter = tame_variable(self, wanted).filter(|x| !self.scope.is_locked(*x));
        let old_limit =
            tame_variable(self, Counter::Any).filter(|x| Some(*x) != old_counter && Counter::This(*x) != wanted);

        let direction = if self.dice.one_in(3) & !textbook { -1 } else { 1 };
        let stride = self.dice.pick(&[1, 1, 1, 1, 1, 2, 2, 3]);
        let (step, trips) = (direction * stride, trips.max(repeats.into()));
        let span = step * i64::from(trips);
        let first = self.dice.pick(&[0, 0, 0, 1, -1, 2]) - if direction < 0 { span } else { 0 };
        let overshoot = self.dice.between(0, stride - 1) * i64::from(!test.is_exact());
        let last = first + span - direction * (overshoot + i64::from(test.inclusive));

        let (counter, mut start) = match (old_counter, wanted) {
            (Some(counter), _) => (counter, None),
            (None, Counter::This(counter)) => (counter, Some(self.start(counter, first))),
            _ if outermost && (!roles.has(Role::Seq) || self.dice.one_in(3)) => (self.given(first.into()), None),
            _ if !roles.has(Role::Seq) => return None,
            _ => {
                let counter = self.scope.fresh();
                (counter, Some(self.start(counter, first)))
            }
        };
        // A guard that looks a step ahead has an expression in common with the body.
        let looks_ahead = old_limit.is_none() & !textbook & self.dice.one_in(8);
        let limit = match (old_limit, last + step * i64::from(looks_ahead)) {
            (Some(limit), _) => self.variable(limit),
            (None, last) if self.dice.one_in(6) => self.fixed_variable(last.into()),
            (None, last) => self.constant(last.into()).0,
        };
        let reach = |old: Option<usize>, new: i64| old.map_or(new.unsigned_abs() as u32, |x| self.scope.reach(x));
        let unknown = old_counter.is_some() || old_limit.is_some();
        let trips = if unknown { reach(old_counter, first) + reach(old_limit, last) + 1 } else { trips };

        let current = if looks_ahead { self.stepped(counter, step) } else { self.variable(counter) };
        if looks_ahead && roles.has(Role::Seq) && self.dice.one_in(2) {
            let (keeper, value) = (self.scope.fresh(), current.clone());
            let kept = self.assign(keeper, value, Reach::MAX);
            self.nodes += 4;
            start = Some(self.join(start, kept, None));
        }
        let (left, right) = if test.counter_first == (direction > 0) { (current, limit) } else { (limit, current) };
        let mut guard = D::compare(test.operator, left, right);
        self.nodes += 2;
        if test.holds_while_running == repeats {
            self.nodes += 1;
            guard = D::not(guard);
        }
        Some(Plan {
            start,
            counter,
            limit: old_limit,
            guard,
            step,
            trips,
            repeats,
            starts_afresh: !unknown && matches!(wanted, Counter::This(_)),
            textbook,
            may_overshoot: !test.is_exact(),
        })
    }

    fn start(&mut self, counter: usize, first: i64) -> Stmt<D> {
        let value = self.constant(first.into()).0;
        self.nodes += 1;
        self.assign(counter, value, 0)
    }

    #[inline]
    pub(super) fn carry_out(&mut self, plan: Plan<D>, work: impl FnOnce(&mut Self) -> Option<Stmt<D>>) -> Stmt<D> {
        let Plan { start, counter, limit, mut guard, step, trips, repeats, may_overshoot, textbook, .. } = plan;
        let outer_trips = self.trips;
        self.trips = outer_trips.saturating_mul(trips.max(2) - u32::from(trips <= 1 && outer_trips > 1));
        self.scope.bind(counter, Reach::MAX);
        self.scope.set_locked(counter, true);
        let limit_was_locked = limit.map(|limit| (limit, self.scope.set_locked(limit, true)));

        // A second condition can only end the loop sooner.
        let connective = if repeats { Role::Or } else { Role::And };
        let plain = textbook | (trips >= 100) | (self.profile.outline == Outline::Nested);
        if !plain & self.has(connective) & self.dice.one_in(5) {
            let other = self.condition(3);
            self.nodes += 1;
            guard = if self.dice.one_in(2) {
                D::connect(connective, other, guard)
            } else {
                D::connect(connective, guard, other)
            };
        }
        let body = self.enclosed_if(trips > 0, |this| {
            let mut work = if this.has(Role::Seq) { work(this) } else { None };
            // Work that moves the counter on can only end the loop sooner.
            if may_overshoot & (trips < 100) & this.has(Role::Seq) & this.dice.one_in(12) {
                let hurry = this.advance(counter, step);
                work = Some(this.join(work, hurry, None));
            }
            let advance = this.advance(counter, step);
            if this.dice.one_in(3) & !textbook {
                this.join(None, advance, work)
            } else {
                this.join(work, advance, None)
            }
        });

        self.scope.set_locked(counter, false);
        if let Some((limit, was_locked)) = limit_was_locked {
            self.scope.set_locked(limit, was_locked);
        }
        self.trips = outer_trips;
        let made = if repeats { D::repeat(body, guard) } else { D::while_loop(guard, body) };
        self.join(start, made, None)
    }

    fn advance(&mut self, counter: usize, step: i64) -> Stmt<D> {
        self.nodes += 1;
        D::assign(self.scope.name(counter), self.stepped(counter, step))
    }

    fn stepped(&mut self, counter: usize, step: i64) -> Arith<D> {
        let subtracts = self.has(Role::Sub) && (step < 0 || !self.has(Role::Add));
        let (current, amount) = (self.variable(counter), self.constant(if subtracts { -step } else { step }.into()).0);
        self.nodes += 1;
        if subtracts {
            D::arith(Role::Sub, current, amount)
        } else if self.dice.one_in(8) {
            D::arith(Role::Add, amount, current)
        } else {
            D::arith(Role::Add, current, amount)
        }
    }

    /// A loop that is never entered, runs once, or ends when its body sets a flag.
    fn uncounted_loop(&mut self, end: usize) -> Option<Stmt<D>> {
        let roles = self.profile.roles;
        self.nodes += 1;
        if roles.has(Role::Repeat) && self.dice.one_in(2) {
            let guard = self.foregone(true)?;
            return Some(D::repeat(self.enclosed(|this| this.block(end)), guard));
        }
        if !roles.has(Role::While) {
            return None;
        }
        let operator = [Role::Lt, Role::Le, Role::Eq].into_iter().find(|operator| roles.has(*operator));
        let flags = roles.has_all(Roles::of(&[Role::Assign, Role::Var])) && self.dice.one_in(2);
        let Some(operator) = operator.filter(|_| flags) else {
            let guard = self.foregone(false)?;
            return Some(D::while_loop(guard, self.enclosed_if(false, |this| this.block(end))));
        };
        let flag = self.given(0.into());
        self.scope.set_locked(flag, true);
        let guard = D::compare(operator, self.variable(flag), self.constant(i64::from(operator == Role::Lt).into()).0);
        let body = self.enclosed(|this| {
            let work = this.has(Role::Seq).then(|| this.block(end.saturating_sub(3)));
            let raise = D::assign(this.scope.name(flag), this.constant(1.into()).0);
            this.nodes += 2;
            this.join(work, raise, None)
        });
        Some(D::while_loop(guard, body))
    }

    /// A loop whose guard never changes and whose body only moves values about, so that a configuration repeats.
    pub(super) fn endless_loop(&mut self, end: usize) -> Option<Stmt<D>> {
        let repeats = self.has(Role::Repeat) && self.dice.one_in(3);
        let guard = (repeats || self.has(Role::While)).then(|| self.foregone(!repeats))??;
        let outer_trips = std::mem::replace(&mut self.trips, 16);
        self.endless = true;
        self.cond_echo = None;
        let end = if self.dice.one_in(3) { 0 } else { end.min(self.nodes + 24) };
        let body = self.enclosed(|this| this.block(end));
        (self.trips, self.endless) = (outer_trips, false);
        self.nodes += 1;
        Some(if repeats { D::repeat(body, guard) } else { D::while_loop(guard, body) })
    }
}
