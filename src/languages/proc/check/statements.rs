//! The static rules of statements.

use super::scope::{Meaning, Storage};
use super::{Checked, Checker, Jumps, ensure};
use crate::languages::proc::tree::address;
use crate::languages::proc::{Conversions, Expr, Form, Restriction, Stmt, Type};
use crate::term::Syntax;
use crate::value::Name;

/// The ways in which a statement can end, but for a return. They are found as Java finds them.
#[derive(Clone, Copy)]
pub(super) struct Ends {
    pub completes: bool,
    breaks: bool,
    continues: bool,
}

const COMPLETES: Ends = Ends { completes: true, breaks: false, continues: false };
const NEVER: Ends = Ends { completes: false, ..COMPLETES };
const IN_LOOP: Jumps = Jumps { breaks: true, continues: true };

impl Ends {
    fn or(self, other: Self) -> Self {
        let (breaks, continues) = (self.breaks || other.breaks, self.continues || other.continues);
        Self { completes: self.completes || other.completes, breaks, continues }
    }
}

impl<'p> Checker<'p, '_> {
    /// The statements of one block. It is `outermost` if it is all of a function or of the program.
    pub(super) fn statements(&mut self, all: impl Iterator<Item = &'p Stmt>, outermost: bool) -> Checked<Ends> {
        let (mut ends, mut has_acted) = (COMPLETES, false);
        for statement in all {
            ensure(ends.completes || self.dialect.rules.any_dead_code, "a statement cannot be reached")?;
            if statement.declares() {
                ensure(outermost || self.dialect.has(Form::Block), "only a function has declarations")?;
                let is_late = has_acted && self.dialect.demands(Restriction::DeclarationsFirst);
                ensure(!is_late, "a declaration follows a statement")?;
            }
            has_acted |= !statement.declares();
            let next = self.statement(statement)?;
            ends = Ends { completes: ends.completes && next.completes, ..ends.or(next) };
        }
        Ok(ends)
    }

    fn body(&mut self, body: &'p Stmt, jumps: Jumps) -> Checked<Ends> {
        self.inside(jumps, |this| this.in_block(|this| this.statements(body.statements(), false)))
    }

    fn statement(&mut self, statement: &'p Stmt) -> Checked<Ends> {
        self.facts.nodes += 1;
        match statement {
            Stmt::Skip => {}
            Stmt::Assign(x, e) => self.assignment(*x, e)?,
            Stmt::Read(x) => ensure(*self.variable(*x, false, true)? == Type::Int, "only an Int can be read")?,
            Stmt::Write(e) => {
                let is_plain = matches!(e, Expr::Var(_)) || !self.dialect.demands(Restriction::WriteVariables);
                let of = self.dialect.integers.promoted(self.operand(e)?.of);
                ensure(is_plain && of.is_printable, "this cannot be written")?;
            }
            Stmt::Store(place, e) => {
                let of = self.place(place)?;
                ensure(!matches!(place, Expr::Var(_)), "an assignment to a variable is an Assign")?;
                ensure(!matches!(of, Type::Array(..)), "a whole array is assigned")?;
                self.stored(e, &of)?;
            }
            Stmt::Update(op, place, e) => {
                let (target, value) = (self.integer_place(place)?, self.number(e)?);
                ensure(self.dialect.updates.contains(op), "this operator has no assignment")?;
                self.operation(*op, target, value)?;
            }
            Stmt::Do(e @ Expr::Step(..)) => _ = self.number(e)?,
            Stmt::Do(call @ Expr::Call(..)) => {
                let result = self.whole(call)?;
                ensure(result == Type::Void || !self.dialect.demands(Restriction::UseResults), "a result is unused")?;
            }
            Stmt::Do(_) => return Err("only a call or a step is a statement"),
            Stmt::Local(x, of, first) => self.local(*x, of, first, Storage::Local)?,
            Stmt::Nested(f, parameters, result, body) => {
                self.declare_function(*f, parameters, result, true)?;
                self.function(statement, *f, parameters, result, body)?;
            }
            Stmt::Global(..) | Stmt::Function(..) | Stmt::Record(..) => return Err("a definition is inside a body"),
            compound => return self.control(compound),
        }
        Ok(COMPLETES)
    }

    /// The statements that hold others, and the jumps.
    fn control(&mut self, statement: &'p Stmt) -> Checked<Ends> {
        match statement {
            Stmt::If(e, yes, no) => self.conditional(e, yes, no),
            Stmt::ElseIf(e, yes, no) => {
                ensure(matches!(**no, Stmt::If(..) | Stmt::ElseIf(..)), "an `if` must follow")?;
                self.conditional(e, yes, no)
            }
            Stmt::BareIf(e, yes, no) => {
                ensure(yes.is_single() && no.is_single(), "this body needs braces")?;
                ensure(**no == Stmt::Skip || !yes.takes_else(), "the `else` would belong to an inner `if`")?;
                self.conditional(e, yes, no)
            }
            Stmt::BareWhile(_, body) if !body.is_single() => Err("this body needs braces"),
            Stmt::While(e, body) | Stmt::BareWhile(e, body) => {
                self.loop_test(e)?;
                self.perhaps(|this| this.body(body, IN_LOOP)).map(|_| COMPLETES)
            }
            Stmt::Repeat(body, e) => self.tested_last(body, e, true),
            Stmt::DoWhile(body, e) => self.tested_last(body, e, false),
            Stmt::For(start, test, step, body) => self.in_block(|this| this.for_loop(start, test, step, body)),
            Stmt::Count(x, from, _, last, body) => self.in_block(|this| {
                let since = this.clock;
                this.exactly_int(from).and_then(|_| this.exactly_int(last))?;
                this.declare(*x, Meaning::Variable(&Type::Int, Storage::Counter), since)?;
                this.perhaps(|this| this.headed_body(body)).map(|_| COMPLETES)
            }),
            Stmt::Switch(e, cases) => self.switch(e, cases),
            Stmt::Block(body) => self.body(body, self.jumps),
            Stmt::Break if self.jumps.breaks => Ok(Ends { breaks: true, ..NEVER }),
            Stmt::Continue if self.jumps.continues => Ok(Ends { continues: true, ..NEVER }),
            Stmt::Return(e) => self.result(statement, e).map(|()| NEVER),
            _ => Err("a jump is outside a loop"),
        }
    }

    fn assignment(&mut self, x: Name, e: &'p Expr) -> Checked {
        let of = if let Some(Meaning::Variable(of, _)) = self.meaning(x) { of } else { &Type::Int };
        match (of, e) {
            (_, Expr::Items(_) | Expr::Zeros)
                if of.has_parts() && self.dialect.demands(Restriction::AssignedArrays) =>
            {
                self.first_value(e, of)?;
                self.facts.made_arrays.insert(address(e), of.clone());
            }
            (Type::Array(..), _) => return Err("a whole array is assigned"),
            _ => self.stored(e, of)?,
        }
        self.variable(x, false, true).map(drop)
    }

    fn local(&mut self, x: Name, of: &'p Type, first: &'p Expr, storage: Storage) -> Checked {
        let since = self.clock;
        self.storable(of)?;
        self.first_value(first, of)?;
        let has_room = of.has_parts() && !self.dialect.demands(Restriction::AssignedArrays);
        let storage = if *first == Expr::Nothing && !has_room { Storage::Unset } else { storage };
        self.declare(x, Meaning::Variable(of, storage), since)
    }

    fn conditional(&mut self, e: &'p Expr, yes: &'p Stmt, no: &'p Stmt) -> Checked<Ends> {
        self.condition(e)?;
        let (yes, by_yes) = self.perhaps(|this| this.body(yes, this.jumps))?;
        let (no, by_no) = self.perhaps(|this| this.body(no, this.jumps))?;
        self.assigned.extend(by_yes.into_iter().filter(|variable| by_no.contains(variable)));
        Ok(yes.or(no))
    }

    fn loop_test(&mut self, e: &'p Expr) -> Checked {
        let is_constant = self.condition(e)?.constant.is_some();
        ensure(!is_constant || !self.dialect.demands(Restriction::NoConstantLoops), "the test of a loop is constant")
    }

    fn tested_last(&mut self, body: &'p Stmt, e: &'p Expr, is_repeat: bool) -> Checked<Ends> {
        let (ends, assigned) = self.perhaps(|this| {
            this.in_block(|this| {
                let ends = this.inside(IN_LOOP, |this| this.statements(body.statements(), false))?;
                // In some languages the test of a `repeat` is inside the body's scope.
                ensure(!is_repeat || !this.declares_any(e.to_term().names()), "the test names a variable of the body")
                    .map(|()| ends)
            })
        })?;
        self.assigned.extend(assigned.into_iter().filter(|_| !ends.breaks && !ends.continues));
        self.loop_test(e)?;
        Ok(if ends.completes || ends.breaks || ends.continues { COMPLETES } else { NEVER })
    }

    fn for_loop(&mut self, start: &'p Stmt, test: &'p Expr, step: &'p Stmt, body: &'p Stmt) -> Checked<Ends> {
        let is_simple =
            |s: &Stmt| matches!(s, Stmt::Skip | Stmt::Assign(..) | Stmt::Store(..) | Stmt::Update(..) | Stmt::Do(_));
        let may_declare = self.dialect.has(Form::Block) && !self.dialect.demands(Restriction::DeclarationsFirst);
        match start {
            Stmt::Local(x, of, first) if may_declare && of.is_integer() && *first != Expr::Nothing => {
                self.local(*x, of, first, Storage::Head)?;
            }
            _ => ensure(is_simple(start), "a `for` cannot start so").and_then(|()| self.statement(start)).map(drop)?,
        }
        if *test != Expr::Nothing {
            self.loop_test(test)?;
        }
        ensure(is_simple(step), "a `for` cannot step so")?;
        self.perhaps(|this| this.statement(step))?;
        let (ends, _) = self.perhaps(|this| this.headed_body(body))?;
        Ok(if *test != Expr::Nothing || ends.breaks { COMPLETES } else { NEVER })
    }

    /// The body of a loop whose head declares a variable, which some languages put in one scope with it.
    fn headed_body(&mut self, body: &'p Stmt) -> Checked<Ends> {
        self.inside(IN_LOOP, |this| this.statements(body.statements(), false))
    }

    fn switch(&mut self, e: &'p Expr, cases: &'p [(Expr, Stmt)]) -> Checked<Ends> {
        self.exactly_int(e)?;
        // In Java, `c ? 0 : x` is as narrow as `x`, and then a label may not fit it.
        let may_be_narrow =
            self.dialect.integers.conversions == Conversions::Java && matches!(e, Expr::Conditional(..));
        ensure(!may_be_narrow, "a switch may have a narrow value")?;
        let (jumps, mut all) = (Jumps { breaks: true, ..self.jumps }, COMPLETES);
        for (at, (label, body)) in cases.iter().enumerate() {
            match label {
                Expr::Const(n) if self.dialect.is_constant(label) => _ = self.literal(self.dialect.integers.int, n)?,
                _ => ensure(*label == Expr::Nothing, "a label must be a literal")?,
            }
            ensure(cases[..at].iter().all(|(other, _)| other != label), "two cases have one label")?;
            ensure(!body.statements().any(Stmt::declares), "a case has a declaration")?;
            let (ends, _) = self.perhaps(|this| this.body(body, jumps))?;
            all = Ends { completes: ends.completes, ..all.or(ends) };
        }
        let has_default = cases.iter().any(|(label, _)| *label == Expr::Nothing);
        Ok(Ends { completes: all.completes || all.breaks || !has_default, breaks: false, ..all })
    }

    fn result(&mut self, statement: &Stmt, e: &'p Expr) -> Checked {
        let function = self.functions.last().ok_or("a return is outside a function")?;
        let is_in_place = function.last == address(statement) || !self.dialect.demands(Restriction::ReturnLast);
        ensure(is_in_place, "a return is not the last statement")?;
        match function.result {
            Type::Void => ensure(*e == Expr::Nothing, "a procedure returns a value"),
            of => self.argument(e, of),
        }
    }
}
