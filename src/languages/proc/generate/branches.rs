//! Conditionals, switches and jumps.

use super::Generator;
use super::scope::{Block, Freedom, Variable};
use super::statements::may_nest;
use super::table::{BARE_IF, BREAK, CONTINUE, IF, SKIP};
use crate::languages::proc::{Expr, Form, Op, Stmt, Type};
use crate::value::Int;

impl Generator<'_, '_> {
    /// `if test then body`, with some `else` if the language must have one.
    pub(super) fn when(&mut self, test: Expr, body: Vec<Stmt>) -> Option<Stmt> {
        let is_one_armed = self.allows(SKIP.get()) && (self.has(Form::If) || self.has(Form::Skip));
        let otherwise = if is_one_armed { Stmt::Skip } else { self.filler() };
        self.allows(IF.get()).then(|| Stmt::If(test, Stmt::sequence(body).into(), otherwise.into()))
    }

    /// One statement, for a body without braces.
    pub(super) fn single(&mut self, block: Block, size: usize) -> Stmt {
        let made =
            self.within(Block { is_scope: false, ..block }, |this| match this.choices.one_in(3) && may_nest(this) {
                true => this.bare_conditional(size),
                false => this.statement(size).filter(|made| made.len() == 1)?.pop(),
            });
        made.unwrap_or_else(|| self.filler())
    }

    pub(super) fn bare_conditional(&mut self, size: usize) -> Option<Stmt> {
        self.allows(BARE_IF.get()).then_some(())?;
        let (test, yes) = (self.condition(3)?, self.single(self.inner(), size / 2));
        let has_else = self.has(Form::BareIfElse) && !yes.takes_else() && self.choices.one_in(2);
        let no = if has_else { self.single(self.inner(), size / 2) } else { Stmt::Skip };
        (no != Stmt::Skip || self.has(Form::BareIf)).then(|| Stmt::BareIf(test, yes.into(), no.into()))
    }

    /// A jump that is taken on some condition, perhaps after other statements.
    pub(super) fn jump(&mut self, size: usize, jump: fn(&mut Generator<'_, '_>) -> Option<Stmt>) -> Option<Vec<Stmt>> {
        let test = self.turn_test().or_else(|| self.condition(3))?;
        let body = self.within(self.inner(), |this| {
            let mut body = if size > 4 && this.choices.one_in(2) { this.contents(size - 4) } else { Vec::new() };
            body.push(jump(this)?);
            body.extend((this.dialect.rules.any_dead_code && this.choices.one_in(10)).then(|| this.filler()));
            Some(body)
        })?;
        self.when(test, body).map(|made| vec![made])
    }

    /// A test that holds on some turns of a loop and not on others.
    pub(super) fn turn_test(&mut self) -> Option<Expr> {
        let (counter, (least, most)) = self.variables().filter_map(|(x, it)| Some((x, it.range?))).last()?;
        let op = self.operator(Op::is_comparison).filter(|_| self.choices.percent(60))?;
        self.note_use(counter);
        Some(Expr::binop(
            op,
            Expr::Var(counter),
            Expr::number(self.choices.between(least.max(0), most.clamp(least.max(0), 4))),
        ))
    }

    /// One of the jumps that are possible here.
    fn any_jump(&mut self) -> Option<Stmt> {
        match self.choices.below(3) {
            0 => (self.block.may_break && self.allows(BREAK.get())).then_some(Stmt::Break),
            1 => (self.block.may_continue && self.allows(CONTINUE.get())).then_some(Stmt::Continue),
            _ => self.may_return_early().then(|| self.early_return(2))?,
        }
    }

    /// A body that may end with a jump, or be one. So there must be another way past the statement that has it.
    fn arm(&mut self, block: Block, size: usize) -> Vec<Stmt> {
        self.within(block, |this| {
            // A case has much of this or little, so that all the arms of a chain sometimes jump.
            let jumps = this.choices.percent(if this.mixture.is_multiple_of(4) { 85 } else { 15 });
            let jump = jumps.then(|| (0..3).find_map(|_| this.any_jump())).flatten();
            match jump {
                Some(Stmt::Return(e)) if e != Expr::Nothing => vec![Stmt::Return(e)],
                Some(jump) if this.choices.one_in(2) => vec![jump],
                jump => this.contents(size).into_iter().chain(jump).collect(),
            }
        })
    }

    fn branch_test(&mut self, size: usize) -> Option<Expr> {
        self.choices.one_in(3).then(|| self.turn_test()).flatten().or_else(|| self.condition(size))
    }

    pub(super) fn conditional(&mut self, size: usize) -> Option<Stmt> {
        let (test, sizes) = (self.branch_test(2 + size.min(18) / 3)?, self.split(size * 2 / 3));
        if !self.has(Form::IfElse) || self.choices.one_in(2) {
            let body = self.arm(self.inner(), sizes.0 + sizes.1);
            return self.when(test, body);
        }
        let yes = Stmt::sequence(self.arm(self.inner(), sizes.0));
        Some(Stmt::If(test, yes.into(), self.body(self.inner(), sizes.1).into()))
    }

    pub(super) fn chain(&mut self, size: usize) -> Option<Stmt> {
        let (test, first) = (self.branch_test(3)?, Stmt::sequence(self.arm(self.inner(), size / 4)));
        let is_longer = size > 12 && self.choices.one_in(2);
        let rest = if is_longer { self.chain(size * 2 / 3) } else { self.conditional(size / 2) }?;
        Some(Stmt::ElseIf(test, first.into(), rest.into()))
    }

    /// Labels that are far apart, or that nearly fill a range, as those of a jump table do.
    fn labels(&mut self) -> Vec<Int> {
        let mut labels: Vec<Int> = match self.choices.one_in(3) {
            true => (0..self.choices.between(1, 5)).map(|_| self.number(self.int())).collect(),
            false => {
                let (first, count) = (self.choices.pick(&[0, 0, 0, 1, -1, -3]), self.choices.pick(&[2, 3, 4, 5, 6, 8]));
                (first..first + count).filter(|_| !self.choices.one_in(6)).map(Int::from).collect()
            }
        };
        labels.retain(|label| self.dialect.literal(self.int(), label).is_some_and(|it| self.dialect.is_constant(&it)));
        labels.sort();
        labels.dedup();
        let turn = self.choices.below(labels.len()) * self.choices.below(2);
        labels.rotate_left(turn);
        labels
    }

    /// What a switch is on: the counter of a loop, or a variable at a label or next to one. Then what declares it.
    fn selector(&mut self, labels: &[Int]) -> Option<(Expr, Vec<Stmt>)> {
        let counter = self.variables().filter(|(_, it)| it.range.is_some()).last().map(|(x, _)| x);
        if let Some(counter) = counter.filter(|_| self.choices.one_in(2)) {
            self.note_use(counter);
            return Some((Expr::Var(counter), Vec::new()));
        }
        let near =
            self.any_of(labels).filter(|_| !self.choices.one_in(5))? + self.choices.pick(&[0, 0, 0, 1, 1, -1]).into();
        let (first, variable) =
            (self.dialect.constant(self.int(), &near)?, Variable::local(Type::Int, Freedom::Assignable));
        self.new_variable(variable, first, self.clock).map(|(x, declaration)| (Expr::Var(x), declaration))
    }

    pub(super) fn switch(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let labels = self.labels();
        let (chosen, mut made) = self.selector(&labels).unwrap_or_else(|| (self.integer_of(self.int(), 3), Vec::new()));
        let mut labels: Vec<Expr> = labels.into_iter().map(Expr::Const).collect();
        let place = if self.choices.one_in(3) { self.choices.below(labels.len()) } else { labels.len() };
        if !self.choices.one_in(3) {
            labels.insert(place, Expr::Nothing);
        }
        let (may_break, count) = (self.allows(BREAK.get()), labels.len());
        let block = Block { is_scope: false, may_break, ..self.inner() };
        let case = |(nth, label)| {
            let share = self.choices.pick(&[0, 0, size / count, size / 2]);
            let mut body = match self.choices.one_in(5) && self.has(Form::Skip) {
                true => return (label, Stmt::Skip),
                false if nth == count => self.body(block, share).into_statements(),
                false => self.arm(block, share),
            };
            let goes_on = !matches!(body.last(), Some(Stmt::Break | Stmt::Continue | Stmt::Return(_)));
            body.extend((may_break && goes_on && self.choices.percent(70)).then_some(Stmt::Break));
            (label, Stmt::sequence(body))
        };
        made.push(Stmt::Switch(chosen, (1..).zip(labels).map(case).collect()));
        Some(made)
    }
}
