//! Statements, and the main program.

use super::Generator;
use super::places::Use;
use super::scope::{Block, Freedom, Variable};
use super::table::{NESTED, Row, SKIP, always, row};
use crate::languages::proc::{Expr, Form, Restriction, Stmt, Type};
use crate::value::Name;

const DEEPEST: usize = 6;

/// A construct may take several statements, as a loop does with its counter.
#[rustfmt::skip]
static STATEMENTS: [Row<Vec<Stmt>>; 26] = [
    row("Write",        0, 10, always,          |g, size| g.write(size)),
    row("Assign",       0, 14, always,          |g, size| g.assignment(&Type::is_integer, &Type::is_integer, size)),
    row("Store",        0, 14, always,          |g, size| g.assignment(&is_compound, &Type::is_integer, size)),
    row("Assign Store", 0,  6, always,          |g, size| g.assignment(&is_compound, &is_assigned_whole, size)),
    row("Update",       0,  8, always,          |g, size| g.update(size)),
    row("Do Step",      0,  3, always,          |g, size| Some(vec![Stmt::Do(g.step(size)?.0)])),
    row("Call",         0, 12, always,          |g, size| g.call_statement(size)),
    row("Local",        0, 10, |g| g.may_declare(), |g, size| g.declaration(size.min(5))),
    row("Nested",       8,  6, always,          |g, size| g.nested(size, false)),
    row("Block",        4,  5, may_nest,        |g, size| Some(vec![Stmt::Block(g.body(g.inner(), size).into())])),
    row("If",           5,  8, may_nest,        |g, size| g.conditional(size).map(|made| vec![made])),
    row("ElseIf If",    8,  3, may_nest,        |g, size| g.chain(size).map(|made| vec![made])),
    row("BareIf",       4,  3, may_nest,        |g, size| g.bare_conditional(size).map(|made| vec![made])),
    row("Switch",       8,  4, may_nest,        |g, size| g.switch(size)),
    row("While",        6,  5, may_nest,        |g, size| g.while_loop(size)),
    row("BareWhile",    6,  1, may_nest,        |g, size| g.bare_while(size)),
    row("Repeat",       6,  2, may_nest,        |g, size| g.tested_last(size, false)),
    row("DoWhile",      6,  3, may_nest,        |g, size| g.tested_last(size, true)),
    row("For",          6,  7, may_nest,        |g, size| g.for_loop(size)),
    row("Count",        5,  6, may_nest,        |g, size| g.count(size)),
    row("",             3,  2, may_nest,        |g, size| g.constant_loop(size)),
    row("Break",        0,  9, |g| g.block.may_break,    |g, size| g.jump(size, |_| Some(Stmt::Break))),
    row("Continue",     0,  9, |g| g.block.may_continue, |g, size| g.jump(size, |_| Some(Stmt::Continue))),
    row("Return",       0,  4, |g| g.may_return_early(), |g, size| g.jump(size, |g| g.early_return(3))),
    row("Write",        3,  3, always,          |g, size| g.before_and_after(size)),
    row("Skip",         0,  1, |g| g.has(Form::Skip), |_, _| Some(vec![Stmt::Skip])),
];

pub(super) fn may_nest(g: &Generator<'_, '_>) -> bool {
    g.block.depth < DEEPEST
}

fn is_compound(of: &Type) -> bool {
    !of.is_integer()
}

fn is_assigned_whole(of: &Type) -> bool {
    matches!(of, Type::Named(_) | Type::Pointer(_) | Type::Callable)
}

impl Generator<'_, '_> {
    pub(super) fn main(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let count = self.choices.pick(&[1, 2, 2, 3, 3, 4, 7]).min(1 + size / 3);
        let opening = std::mem::take(&mut self.function.opening);
        let is_unset = !opening.is_empty();
        // A first value could otherwise read a global that has none yet.
        let mut body =
            if is_unset && !self.demands(Restriction::DeclarationsFirst) { opening.clone() } else { Vec::new() };
        body.extend(self.first_declarations(count));
        if self.allows(NESTED.get()) && self.choices.one_in(2) {
            body.extend(self.nested(size / 2 + 4, false).unwrap_or_default());
        }
        for of in self.palette.others.clone() {
            let is_missing = self.variables().all(|(_, variable)| variable.of != of);
            for _ in 0..usize::from(is_missing) + usize::from(self.choices.one_in(3)) {
                body.extend(self.variable_of(&of, 3).unwrap_or_default());
            }
        }
        if is_unset && self.demands(Restriction::DeclarationsFirst) {
            body.splice(0..0, opening);
        }
        self.block.has_acted = true;
        body.extend(self.inputs());
        body.extend(self.statements(size));
        body.extend(self.last_prints());
        body.extend((!body.iter().any(|statement| matches!(statement, Stmt::Write(_)))).then(|| self.filler()));
        Some(self.after_head(body))
    }

    pub(super) fn first_declarations(&mut self, count: usize) -> Vec<Stmt> {
        let mut declaring = |_| {
            let (of, size) = (self.variable_type(15, |_| true), self.choices.pick(&[1, 1, 3]));
            self.variable_of(&of, size)
        };
        (0..count).filter_map(&mut declaring).flatten().collect()
    }

    pub(super) fn statements(&mut self, mut size: usize) -> Vec<Stmt> {
        let mut made = Vec::new();
        while size > 0 {
            let share = self.choices.pick(&[3, 4, 5, 7, 9, size / 2, size * 3 / 4, size]).clamp(1, size);
            let next = self.statement(share).unwrap_or_default();
            let is_simple = next
                .iter()
                .all(|it| matches!(it, Stmt::Assign(..) | Stmt::Store(..) | Stmt::Write(_) | Stmt::Local(..)));
            size -= if is_simple { share.min(8) } else { share };
            made.extend(next);
        }
        made
    }

    pub(super) fn statement(&mut self, size: usize) -> Option<Vec<Stmt>> {
        self.function.work += self.block.turns;
        let made = self.choose(&STATEMENTS, size);
        self.block.has_acted |= made.iter().flatten().any(|statement| !statement.declares());
        made
    }

    /// The statements of a new block, which is never empty.
    pub(super) fn body(&mut self, block: Block, size: usize) -> Stmt {
        Stmt::sequence(self.within(block, |this| this.contents(size)))
    }

    pub(super) fn contents(&mut self, size: usize) -> Vec<Stmt> {
        if self.choices.one_in(20) && self.has(Form::Skip) && self.allows(SKIP.get()) {
            return vec![Stmt::Skip];
        }
        let count = if self.may_declare() { self.choices.pick(&[0, 0, 1, 1, 2]) } else { 0 };
        let mut made = self.first_declarations(count);
        made.extend(self.statements(size.saturating_sub(1).max(1)));
        // What follows a jump that is taken only sometimes shows where it went.
        made.extend(self.choices.one_in(4).then(|| self.filler()));
        made.extend(self.last_prints());
        made.extend(made.iter().all(Stmt::declares).then(|| self.filler()));
        made
    }

    /// A statement for a place that needs one.
    pub(super) fn filler(&mut self) -> Stmt {
        self.write(1).and_then(|mut made| made.pop()).unwrap_or(Stmt::Write(Expr::number(1)))
    }

    /// What ends a block: calls of its functions, and prints of some of its variables. Were all printed, all would be
    /// kept alive, which hides faults of an optimiser.
    pub(super) fn last_prints(&mut self) -> Vec<Stmt> {
        let mut made = if self.block.is_outermost || self.block.is_scope { self.remaining_calls() } else { Vec::new() };
        let chance = if self.block.depth == 0 { self.printing.max(50) } else { self.printing * 2 / 3 };
        for (x, of) in self.own_variables() {
            if self.choices.percent(chance) {
                made.extend(self.prints_of(x, &of));
            }
        }
        made
    }

    pub(super) fn prints_of(&mut self, x: Name, of: &Type) -> Vec<Stmt> {
        self.sights(x, of).into_iter().filter_map(|(e, of)| self.shown(e, &of)).flatten().collect()
    }

    /// Prints `e`, by way of a new variable if it cannot be an operand.
    fn shown(&mut self, e: Expr, of: &Type) -> Option<Vec<Stmt>> {
        if let Some(print) = self.print(e.clone(), of) {
            return Some(vec![print]);
        }
        let (x, mut made) = self.new_variable(Variable::local(of.clone(), Freedom::Assignable), e, 0)?;
        made.extend(self.print(Expr::Var(x), of));
        Some(made)
    }

    pub(super) fn print(&mut self, e: Expr, of: &Type) -> Option<Stmt> {
        let (of, integers) = (self.dialect.integers.of(of)?, &self.dialect.integers);
        let is_plain = match e {
            Expr::Var(_) => true,
            Expr::Field(..) if self.demands(Restriction::FieldsAlone) => false,
            _ => !self.demands(Restriction::WriteVariables),
        };
        let e = if integers.promoted(of).is_printable { e } else { Expr::Cast(Type::Int, e.into()) };
        is_plain.then_some(Stmt::Write(e))
    }

    fn write(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let (e, of) = self.operand(if self.demands(Restriction::WriteVariables) { 0 } else { size.min(9) });
        self.print(e, &of.as_type()).map(|print| vec![print])
    }

    /// Prints one expression on both sides of some statements, which must not make its value stale.
    fn before_and_after(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let (place, of) = self.place(Use::Read, &|_| true, &Type::is_integer, 2)?;
        let print = self.print(place, &of)?;
        let between = self.within(Block { is_scope: false, ..self.inner() }, |this| this.statements(size - 2));
        Some([vec![print.clone()], between, vec![print]].concat())
    }

    fn assignment(
        &mut self,
        root: super::places::Filter<'_>,
        wanted: super::places::Filter<'_>,
        size: usize,
    ) -> Option<Vec<Stmt>> {
        let (place, of) = self.place(Use::Write, root, wanted, size / 3)?;
        Some(vec![Stmt::store(place, self.stored(&of, size.min(10))?)])
    }

    fn update(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let updates = &self.dialect.updates;
        let op = self.operator(|op| updates.contains(&op))?;
        let (place, of) = self.place(Use::Write, &|_| true, &Type::is_integer, size / 2)?;
        let (e, _) = self.right_operand(op, self.dialect.integers.of(&of)?, (size / 2).min(6))?;
        Some(vec![Stmt::Update(op, place, e)])
    }
}
