//! The big-step semantics of proc, for a program that has been checked. It is stuck wherever its dialect leaves the
//! result undefined.

mod effects;
mod expressions;
mod memory;

use std::ops::Range;
use std::rc::Weak;

use rustc_hash::FxHashMap;

use self::effects::Effects;
pub(super) use self::expressions::ORDER_MATTERS;
use self::memory::{Life, Meaning, Names, Place, Slot, Value, undefined};
use super::integers::Number;
use super::{Bound, Dialect, Expr, Facts, Op, Order, Stmt, Type};
use crate::run::{Event, Flow, Rule, World, rules};
use crate::text::clip;
use crate::value::{Int, Name};

// sm-flow's rules, in its order, since stored counts go by position.
rules!(CORE_RULES:
    ADD "+", SUB "-", MUL "*", DIV "/", REM "%", LT "<", LE "<=", GT ">", GE ">=", EQ "==", NE "!=", AND "&&", OR "!!",
    CONST "Const", VAR "Var", ASSIGN "Assign", READ "Read", WRITE "Write", SEQ "Seq", SKIP "Skip",
    IF_TRUE "If-True", IF_FALSE "If-False", WHILE_TRUE "While-True", WHILE_FALSE "While-False",
    REPEAT "Repeat", UNTIL_TRUE "Until-True", UNTIL_FALSE "Until-False");
rules!(RULES after CORE_RULES:
    BIT_AND "&", BIT_OR "|", BIT_XOR "^", SHL "<<", SHR ">>", MINUS "Minus", NOT "Not", COMPLEMENT "Complement",
    CONDITIONAL "Conditional", STEP "Step", UPDATE "Update", FOR "For", COUNT "Count", BREAK "Break",
    CONTINUE "Continue", SWITCH "Switch", CALL "Call", RETURN "Return", DECLARE "Declare", BLOCK "Block",
    INDEX "Index", STORE "Store", CAST "Cast", FIELD "Field", ADDRESS "Address", DEREF "Deref", NESTED "Nested");

/// What a run can tell of its program's expressions, each by its address.
#[derive(Default)]
pub(super) struct Findings {
    /// The innermost one that could be changed to keep the run from being stuck.
    pub blamed: Option<usize>,
    /// The values that it would have to keep to, if it is an index, a divisor or the count of a shift.
    pub wanted: Option<Range<i64>>,
    /// If it is wanted, the latest value of each integer expression.
    pub values: Option<FxHashMap<usize, Int>>,
}

pub(super) fn run(
    dialect: &Dialect,
    facts: &Facts,
    program: &Stmt,
    world: &mut World<'_>,
    findings: &mut Findings,
) -> Flow {
    let mut machine = Machine {
        dialect,
        facts,
        world,
        findings,
        names: Names::default(),
        top: Names::default(),
        life: None,
        slots: 0,
        holders: Vec::new(),
        effects: Effects::new(&dialect.rules),
    };
    let ended = machine.execute(program).map(drop);
    machine.holders.iter().filter_map(Weak::upgrade).for_each(|slot| slot.clear());
    ended
}

struct Machine<'p, 'w, 'c> {
    dialect: &'p Dialect,
    facts: &'p Facts,
    world: &'w mut World<'c>,
    findings: &'w mut Findings,
    names: Names<'p>,
    /// The records, globals and functions.
    top: Names<'p>,
    /// That of the current block, once it has a variable.
    life: Option<Life>,
    /// How many have been made.
    slots: usize,
    /// The slots that can hold functions.
    holders: Vec<Weak<Slot<'p>>>,
    effects: Effects,
}

/// How a statement ends.
enum Next<'p> {
    Onward,
    Break,
    Continue,
    Return(Value<'p>),
}

impl<'p> Machine<'p, '_, '_> {
    fn execute(&mut self, statement: &'p Stmt) -> Flow<Next<'p>> {
        match statement {
            Stmt::Skip => self.step(SKIP, statement)?,
            Stmt::Assign(x, e) => {
                let place = self.step(ASSIGN, statement).map(|()| self.variable(*x))?;
                self.assign(|_| Ok(place), e)?;
            }
            Stmt::Store(place, e) => {
                self.step(STORE, statement)?;
                self.assign(|this| this.place(place), e)?;
            }
            Stmt::Update(op, place, e) => {
                self.step(UPDATE, statement)?;
                self.blaming(e, |this| this.update(*op, place, e))?;
            }
            Stmt::Read(x) => {
                let value = self.step(READ, statement).and_then(|()| self.read())?;
                self.store(&self.variable(*x), Value::Int(value))?;
            }
            Stmt::Write(e) => {
                self.step(WRITE, statement)?;
                self.blaming(e, |this| this.write(e))?;
            }
            Stmt::Do(e) => _ = self.value(e)?,
            Stmt::Seq(..) => {
                self.world.by(SEQ);
                return self.in_turn(statement.statements());
            }
            Stmt::Block(body) => return self.step(BLOCK, statement).and_then(|()| self.block(body)),
            Stmt::If(e, yes, no) | Stmt::ElseIf(e, yes, no) | Stmt::BareIf(e, yes, no) => {
                let (rule, chosen) = if self.holds(e)? { (IF_TRUE, yes) } else { (IF_FALSE, no) };
                return self.step(rule, statement).and_then(|()| self.block(chosen));
            }
            Stmt::While(e, body) | Stmt::BareWhile(e, body) => {
                while self.holds(e)? {
                    self.step(WHILE_TRUE, statement)?;
                    if let Some(next) = self.turn(statement, body)? {
                        return Ok(next);
                    }
                }
                self.step(WHILE_FALSE, statement)?;
            }
            Stmt::Repeat(body, e) | Stmt::DoWhile(body, e) => loop {
                self.world.by(REPEAT);
                if let Some(next) = self.turn(statement, body)? {
                    return Ok(next);
                }
                if self.holds(e)? == matches!(statement, Stmt::Repeat(..)) {
                    break self.step(UNTIL_TRUE, statement)?;
                }
                self.step(UNTIL_FALSE, statement)?;
            },
            Stmt::For(start, test, step, body) => {
                return self.scoped(|this| {
                    this.execute(start)?;
                    while *test == Expr::Nothing || this.holds(test)? {
                        this.step(FOR, statement)?;
                        if let Some(next) = this.turn(statement, body)? {
                            return Ok(next);
                        }
                        this.execute(step)?;
                    }
                    Ok(Next::Onward)
                });
            }
            Stmt::Count(x, from, bound, last, body) => {
                let (from, last) = self.counted(from, *bound, last)?;
                return self.scoped(|this| this.count(statement, *x, from, *bound, last, body));
            }
            Stmt::Switch(e, cases) => {
                let chosen = Expr::Const(self.step(SWITCH, statement).and_then(|()| self.number(e))?.value);
                let find = |wanted: &Expr| cases.iter().position(|(label, _)| label == wanted);
                let from = find(&chosen).or(find(&Expr::Nothing)).unwrap_or(cases.len());
                let next = self.in_turn(cases[from..].iter().map(|(_, body)| body))?;
                return Ok(if let Next::Break = next { Next::Onward } else { next });
            }
            Stmt::Break => return self.step(BREAK, statement).map(|()| Next::Break),
            Stmt::Continue => return self.step(CONTINUE, statement).map(|()| Next::Continue),
            Stmt::Return(e) => return self.step(RETURN, statement).and_then(|()| self.value(e)).map(Next::Return),
            Stmt::Local(x, of, first) => self.declare(statement, *x, of, first)?,
            Stmt::Nested(f, ..) => {
                self.world.by(NESTED);
                self.names.bind(*f, Meaning::Definition(statement));
            }
            Stmt::Global(x, of, first) => {
                self.declare(statement, *x, of, first)?;
                self.top = self.names.clone();
            }
            Stmt::Function(name, ..) | Stmt::Record(name, _) => {
                self.names.bind(*name, Meaning::Definition(statement));
                self.top = self.names.clone();
            }
        }
        Ok(Next::Onward)
    }

    fn step(&mut self, rule: Rule, statement: &Stmt) -> Flow {
        let event = || Event { rule: rule.name, text: clip(&statement.to_string(), 100), ..Event::default() };
        self.world.by(rule).transition(event)
    }

    fn in_turn(&mut self, statements: impl Iterator<Item = &'p Stmt>) -> Flow<Next<'p>> {
        for statement in statements {
            match self.execute(statement)? {
                Next::Onward => {}
                jump => return Ok(jump),
            }
        }
        Ok(Next::Onward)
    }

    fn block(&mut self, body: &'p Stmt) -> Flow<Next<'p>> {
        self.scoped(|this| this.execute(body))
    }

    /// Runs something whose declarations end with it.
    fn scoped<T>(&mut self, run: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        let (names, life) = (self.names.clone(), self.life.take());
        let ended = run(self);
        self.names = names;
        std::mem::replace(&mut self.life, life).iter().for_each(|life| life.set(false));
        ended
    }

    /// One turn of a loop. Gives how the whole loop ends, if this ends it.
    fn turn(&mut self, whole: &Stmt, body: &'p Stmt) -> Flow<Option<Next<'p>>> {
        match self.block(body)? {
            Next::Break => Ok(Some(Next::Onward)),
            result @ Next::Return(_) => Ok(Some(result)),
            // Only without declarations is the state all of a configuration.
            Next::Onward | Next::Continue if self.names.is_empty() => self.world.turn_of(whole).map(|()| None),
            Next::Onward | Next::Continue => Ok(None),
        }
    }

    /// The first and the last value of a counter. Some loops step past the last, so that must not overflow.
    fn counted(&mut self, from: &'p Expr, bound: Bound, last: &'p Expr) -> Flow<(Int, Int)> {
        let integers = &self.dialect.integers;
        self.blaming(last, |this| {
            let (from, last) = this.both(Order::Open, |this| this.number(from), |this| this.number(last))?;
            let past = last.value.clone() + stride(bound);
            if !integers.int.holds(&past) {
                return undefined("a counter leaves the range of its type");
            }
            Ok((from.value, if bound == Bound::Below { last.value - Int::ONE } else { last.value }))
        })
    }

    fn count(&mut self, whole: &Stmt, x: Name, mut n: Int, bound: Bound, last: Int, body: &'p Stmt) -> Flow<Next<'p>> {
        let counter = self.allocate(&Type::Int)?;
        self.names.bind(x, Meaning::Variable(counter.clone()));
        while if bound == Bound::Downto { n >= last } else { n <= last } {
            self.step(COUNT, whole)?;
            self.store(&counter, Value::Int(Number { value: n.clone(), of: self.dialect.integers.int }))?;
            if let Some(next) = self.turn(whole, body)? {
                return Ok(next);
            }
            n = n + stride(bound);
        }
        Ok(Next::Onward)
    }

    fn declare(&mut self, declaration: &Stmt, x: Name, of: &'p Type, first: &'p Expr) -> Flow {
        self.step(DECLARE, declaration)?;
        let place = match first {
            Expr::Nothing => self.allocate(of)?,
            _ => self.blaming(first, |this| this.first_value(first, of).and_then(|value| this.holding(of, value)))?,
        };
        self.names.bind(x, Meaning::Variable(place));
        Ok(())
    }

    fn assign(&mut self, place: impl FnOnce(&mut Self) -> Flow<Place<'p>>, e: &'p Expr) -> Flow {
        self.blaming(e, |this| {
            let (order, since) = (this.dialect.rules.store_order, this.effects.watch());
            let (place, value) = match e {
                Expr::Items(_) | Expr::Zeros => {
                    place(this).and_then(|it| Ok((it.clone(), this.first_value(e, it.of())?)))?
                }
                _ => this.both(order, place, |this| this.value(e))?,
            };
            if order == Order::Open && this.effects.has_stepped(&place, since) {
                return undefined("a variable is changed twice in one statement");
            }
            this.effects.release();
            this.store(&place, value)
        })
    }

    fn update(&mut self, op: Op, place: &'p Expr, e: &'p Expr) -> Flow {
        let target = |this: &mut Self| this.place(place).and_then(|place| Ok((this.load(&place)?, place)));
        let ((old, place), operand) = self.both(self.dialect.rules.order, target, |this| this.number(e))?;
        let new = self.apply(op, old.into_number()?, operand, e).and_then(|new| self.fitted(new))?;
        self.store(&place, Value::Int(new))
    }

    fn read(&mut self) -> Flow<Number> {
        self.effects.note_console();
        let (value, integers) = (self.world.read()?, &self.dialect.integers);
        if integers.can_read(&value) {
            Ok(Number { value, of: integers.int })
        } else {
            undefined("this cannot be read")
        }
    }

    fn write(&mut self, e: &'p Expr) -> Flow {
        let value = self.number(e)?.value;
        self.effects.note_console();
        match self.dialect.integers.prints_exactly(&value) {
            true => self.world.write(value),
            false => undefined("a number has too many digits to be printed exactly"),
        }
    }
}

fn stride(bound: Bound) -> Int {
    if bound == Bound::Downto { -Int::ONE } else { Int::ONE }
}
