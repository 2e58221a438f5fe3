//! Loops. Each has a counter that nothing else changes, so each ends.

use super::scope::{Block, Freedom, Meaning, Variable};
use super::table::{ASSIGN, BREAK, DO_STEP, DO_WHILE, IF, REPEAT, UPDATE, WHILE};
use super::{Generator, MOST_WORK};
use crate::languages::proc::tree::token;
use crate::languages::proc::{Bound, Expr, Form, Op, Restriction, Step, Stmt, Type};
use crate::value::Name;

/// The turns of a rare long loop: enough to fill a stack that leaks, and to pass counters of 8 and of 12 bits.
const LONG: [i64; 4] = [20, 300, 300, 5000];

/// How a loop counts, from `first` to just before `end`.
#[derive(Clone, Copy)]
struct Counting {
    first: i64,
    end: i64,
}

impl Counting {
    fn is_rising(self) -> bool {
        self.first <= self.end
    }

    fn stride(self) -> i64 {
        if self.is_rising() { 1 } else { -1 }
    }

    fn turns(self) -> usize {
        self.first.abs_diff(self.end) as usize
    }

    /// The counter's values in a body that comes after its step, or before it.
    fn range(self, is_stepped: bool) -> (i64, i64) {
        let first = self.first + if is_stepped { self.stride() } else { 0 };
        let last = first + self.stride() * (self.turns() as i64 - 1).max(0);
        (first.min(last), first.max(last))
    }
}

/// A loop's counter, its test, its step, and the statements that start it.
struct Plan {
    counter: Name,
    counting: Counting,
    start: Vec<Stmt>,
    test: Expr,
    step: Stmt,
}

impl Generator<'_, '_> {
    fn counting(&mut self, size: usize) -> Option<Counting> {
        let is_long = self.function.depth == 0 && self.block.turns == 1 && size < 16 && self.choices.one_in(40);
        let turns =
            self.choices.pick(if is_long { &LONG } else { &[0, 1, 2, 2, 3, 3, 3, 4, 5] }).min(self.largest_plain() - 2);
        (is_long || self.function.work + self.block.turns * turns as usize * size / 4 <= MOST_WORK).then_some(())?;
        let least = self.choices.pick(&[0, 0, 0, 1]);
        let (first, end) = if self.choices.one_in(3) { (least + turns, least) } else { (least, least + turns) };
        Some(Counting { first, end })
    }

    /// All of a loop that can fail to be made comes before its counter is bound.
    fn plan(&mut self, size: usize) -> Option<Plan> {
        let (counting, since) = (self.counting(size)?, self.clock);
        let op = if counting.is_rising() { Op::Add } else { Op::Sub };
        let is_possible = self.operators.contains(&op) && self.allows(ASSIGN.get());
        self.less(Expr::Nothing, Expr::Nothing).filter(|_| is_possible)?;
        let variable = Variable::local(Type::Int, Freedom::Counter);
        let (counter, start) = self.new_variable(variable, Expr::number(counting.first), since)?;
        self.note_use(counter);
        let (i, end) = (Expr::Var(counter), Expr::number(counting.end));
        let test = match self.operators.contains(&Op::Ne) && self.choices.one_in(5) {
            true => Expr::binop(Op::Ne, i, end),
            false if counting.is_rising() => self.less(i, end)?,
            false => self.less(end, i)?,
        };
        Some(Plan { counter, counting, start, test, step: self.counter_step(counter, op) })
    }

    fn counter_step(&mut self, counter: Name, op: Op) -> Stmt {
        let steps =
            if op == Op::Add { [Step::Increment, Step::PreIncrement] } else { [Step::Decrement, Step::PreDecrement] };
        let (i, one) = (Expr::Var(counter), Expr::number(1));
        match (self.choices.below(3), self.step_among(&steps)) {
            (0, Some(step)) if self.allows(DO_STEP.get()) => Stmt::Do(Expr::Step(step, i.into())),
            (1, _) if self.allows(UPDATE.get()) && self.dialect.updates.contains(&op) => Stmt::Update(op, i, one),
            _ => Stmt::Assign(counter, Expr::binop(op, i, one)),
        }
    }

    /// Makes the body of a loop, in which `counter` keeps within `range`.
    fn turning<T>(
        &mut self,
        counter: Name,
        range: (i64, i64),
        may_continue: bool,
        make: impl FnOnce(&mut Self, Block) -> T,
    ) -> T {
        let set_range = |this: &mut Self, range| {
            if let Some(Meaning::Variable(variable)) = this.entry(counter).map(|entry| &mut entry.meaning) {
                variable.range = range;
            }
        };
        let turns = self.block.turns * (range.1 - range.0 + 1) as usize;
        set_range(self, Some(range));
        let made = make(self, Block { may_break: true, may_continue, turns, ..self.inner() });
        set_range(self, None);
        made
    }

    /// A body with the counter's step in it: at its start, where a `continue` cannot skip it, or at its end.
    fn stepping_body(&mut self, plan: &Plan, size: usize, may_hide: bool) -> Stmt {
        let is_stepped = self.choices.one_in(2);
        let mut body = self.turning(plan.counter, plan.counting.range(is_stepped), is_stepped, |this, block| {
            let has_acted = is_stepped && this.demands(Restriction::DeclarationsFirst);
            let hideable = (is_stepped && may_hide).then_some(plan.counter);
            this.within(Block { has_acted, hideable, ..block }, |this| this.contents(size - 4))
        });
        body.insert(if is_stepped { 0 } else { body.len() }, plan.step.clone());
        Stmt::sequence(body)
    }

    /// `test`, and now and then a further reason to stop.
    fn perhaps_stricter(&mut self, test: Expr) -> Expr {
        let may_join = self.operators.contains(&Op::And) && !self.demands(Restriction::OneOperator);
        let other = (may_join && !self.demands(Restriction::BareConditions) && self.choices.one_in(6))
            .then(|| self.condition(3));
        other.flatten().into_iter().fold(test, |test, other| Expr::binop(Op::And, test, other))
    }

    pub(super) fn while_loop(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let plan = self.plan(size)?;
        let (test, body) = (self.perhaps_stricter(plan.test.clone()), self.stepping_body(&plan, size, true));
        Some([plan.start, vec![Stmt::While(test, body.into())]].concat())
    }

    /// The counter steps in the test, or else is all of the body.
    pub(super) fn bare_while(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let Plan { counter, counting, start, mut test, step } = self.plan(size)?;
        let body = match step {
            Stmt::Do(step @ Expr::Step(Step::Increment | Step::Decrement, _)) => {
                test.operands().into_iter().filter(|it| **it == Expr::Var(counter)).for_each(|it| *it = step.clone());
                self.turning(counter, counting.range(true), true, |this, block| this.single(block, size - 4))
            }
            step => step,
        };
        Some([start, vec![Stmt::BareWhile(test, body.into())]].concat())
    }

    /// `repeat`, or `do … while`. Either turns at least once, so the test is one that stays false once it is.
    pub(super) fn tested_last(&mut self, size: usize, is_do_while: bool) -> Option<Vec<Stmt>> {
        let plan = self.plan(size)?;
        let (i, Counting { end, .. }) = (Expr::Var(plan.counter), plan.counting);
        let test = match (is_do_while, plan.counting.is_rising()) {
            (true, true) => self.less(i, Expr::number(end)),
            (true, false) => self.less(Expr::number(end), i),
            (false, true) => self.less(Expr::number((end - 1).max(0)), i),
            (false, false) => self.less(i, Expr::number(end + 1)),
        }?;
        let body = self.stepping_body(&plan, size, is_do_while).into();
        Some(
            [plan.start, vec![if is_do_while { Stmt::DoWhile(body, test) } else { Stmt::Repeat(body, test) }]].concat(),
        )
    }

    pub(super) fn for_loop(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let is_declared =
            self.inner().is_scope && !self.demands(Restriction::DeclarationsFirst) && self.choices.one_in(2);
        match is_declared {
            true => self.within(self.inner(), |this| this.for_loop_from(size, true)),
            false => self.for_loop_from(size, false),
        }
    }

    fn for_loop_from(&mut self, size: usize, is_declared: bool) -> Option<Vec<Stmt>> {
        let mut plan = self.plan(size)?;
        let first = Stmt::Assign(plan.counter, Expr::number(plan.counting.first));
        let start = match plan.start.pop_if(|last| is_declared || *last == first) {
            Some(start) => start,
            None => self.choices.pick(&[&first, &first, &Stmt::Skip]).clone(),
        };
        let (mut test, mut step) = (self.perhaps_stricter(plan.test.clone()), plan.step.clone());
        let mut body = if self.choices.one_in(5) {
            step = Stmt::Skip;
            self.stepping_body(&plan, size, false)
        } else {
            let hideable = (!is_declared).then_some(plan.counter);
            self.turning(plan.counter, plan.counting.range(false), true, |this, block| {
                this.body(Block { hideable, ..block }, size - 4)
            })
        };
        let (i, end) = (Expr::Var(plan.counter), Expr::number(plan.counting.end));
        let may_stop = self.allows(BREAK.get() | IF.get()) && !self.demands(Restriction::DeclarationsFirst);
        if may_stop && self.operators.contains(&Op::Eq) && self.choices.one_in(4) {
            let stop = self.when(Expr::binop(Op::Eq, i, end), vec![Stmt::Break])?;
            (test, body) = (Expr::Nothing, Stmt::sequence([vec![stop], body.into_statements()].concat()));
        }
        Some([plan.start, vec![Stmt::For(start.into(), test, step.into(), body.into())]].concat())
    }

    /// A loop whose test is a literal: one that never turns, or that turns just once.
    pub(super) fn constant_loop(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let (shape, may_break) = (self.choices.below(4), self.allows(BREAK.get()));
        let needs = [&WHILE, &DO_WHILE, &REPEAT, &WHILE][shape].get();
        (self.allows(needs) && self.has([Form::While, Form::DoWhile, Form::Repeat, Form::While][shape]))
            .then_some(())?;
        (!self.demands(Restriction::NoConstantLoops) && (shape < 3 || may_break)).then_some(())?;
        let truth = Expr::number(i64::from(shape >= 2));
        let test =
            if self.demands(Restriction::SeparateConditions) { self.less(Expr::number(0), truth)? } else { truth };
        let body = self.body(Block { may_break, may_continue: shape < 3, ..self.inner() }, size - 2);
        Some(vec![match shape {
            0 => Stmt::While(test, body.into()),
            1 => Stmt::DoWhile(body.into(), test),
            2 => Stmt::Repeat(body.into(), test),
            _ => Stmt::While(test, Stmt::Seq(body.into(), Stmt::Break.into()).into()),
        }])
    }

    pub(super) fn count(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let without = self.without;
        let bound =
            self.choices.pick_if(&[Bound::To, Bound::Below, Bound::Downto], |it| !without.contains(token(&it)))?;
        let (least, most) = self.counting(size)?.range(false);
        let (from, last) = match bound {
            _ if self.choices.one_in(8) => {
                if bound == Bound::Downto {
                    (least, most + 1)
                } else {
                    (most + 1, least)
                }
            }
            Bound::To => (least, most),
            Bound::Below => (least, most + 1),
            Bound::Downto => (most, least),
        };
        let outer: Vec<Name> =
            self.variables().filter(|(_, it)| it.range.is_some_and(|it| it.1 < 9)).map(|it| it.0).collect();
        let last =
            self.choices.earlier(&outer, 30).inspect(|x| self.note_use(*x)).map_or(Expr::number(last), Expr::Var);
        let counter = self.unique_name();
        let body = self.within(self.inner(), |this| {
            this.bind(counter, Meaning::Variable(Variable::local(Type::Int, Freedom::Counter)));
            this.turning(counter, (least, most), this.has(Form::Continue), |this, block| this.body(block, size - 3))
        });
        Some(vec![Stmt::Count(counter, Expr::number(from), bound, last, body.into())])
    }
}
