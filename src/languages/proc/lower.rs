//! Rewrites an sm-flow program into the constructs that a dialect has, before it becomes a case. `None` means that
//! the dialect has too few.

use super::dialect::named;
use super::tree::token;
use super::{Dialect, Expr, Form, Op, Restriction, Stmt};
use crate::term::ConstructorSet;
use crate::value::{Int, Name, pool};

/// `taken` are the program's names. The result has no constructor of those to do `without`, if that can be avoided.
pub(super) fn lower(dialect: &Dialect, without: ConstructorSet, taken: &[Name], program: &Stmt) -> Option<Stmt> {
    Lowering { dialect, without, taken, block: Vec::new(), temporaries: 0 }.block(program)
}

struct Lowering<'d> {
    dialect: &'d Dialect,
    without: ConstructorSet,
    taken: &'d [Name],
    /// The block being written. An expression adds to it whatever must be computed first.
    block: Vec<Stmt>,
    /// How many are in use.
    temporaries: usize,
}

impl Lowering<'_> {
    fn block(&mut self, body: &Stmt) -> Option<Stmt> {
        Some(self.block_then(body, |_| Some(()))?.0)
    }

    /// The block of `body`, followed by whatever `finish` adds.
    fn block_then<T>(&mut self, body: &Stmt, finish: impl FnOnce(&mut Self) -> Option<T>) -> Option<(Stmt, T)> {
        let outer = std::mem::take(&mut self.block);
        body.statements().try_for_each(|statement| self.statement(statement))?;
        let result = finish(self)?;
        if self.block.is_empty() {
            // The language has no `skip`, and may have no empty blocks.
            self.block.push(Stmt::Write(Expr::number(0)));
        }
        Some((Stmt::sequence(std::mem::replace(&mut self.block, outer)), result))
    }

    fn temporary(&mut self) -> Name {
        self.temporaries += 1;
        let mut free = (0..pool::COUNT).rev().map(pool::name).filter(|name| !self.taken.contains(name));
        free.nth(self.temporaries - 1).unwrap_or_else(|| Name::new(&format!("t{}", self.temporaries)))
    }

    fn has(&self, form: Form) -> bool {
        let is_avoided = |name| !self.without.is_empty() && self.without.intersects(named([name]));
        self.dialect.has(form) && !(form == Form::DoWhile && is_avoided("DoWhile"))
    }

    fn statement(&mut self, statement: &Stmt) -> Option<()> {
        let in_use = self.temporaries;
        let lowered = match statement {
            Stmt::Skip => self.has(Form::Skip).then_some(Stmt::Skip),
            Stmt::Assign(x, e) => Some(Stmt::Assign(*x, self.value(e)?)),
            Stmt::Read(_) => Some(statement.clone()),
            Stmt::Write(e) if self.dialect.demands(Restriction::WriteVariables) => Some(Stmt::Write(self.stored(e)?)),
            Stmt::Write(e) => Some(Stmt::Write(self.operand(e)?)),
            Stmt::Seq(..) => statement.statements().try_for_each(|it| self.statement(it)).map(|()| None)?,
            Stmt::If(e, yes, no) if **no == Stmt::Skip && self.has(Form::If) => {
                Some(Stmt::when(self.condition(e)?, self.block(yes)?))
            }
            Stmt::If(e, yes, no) if self.has(Form::IfElse) => {
                Some(Stmt::If(self.condition(e)?, self.block(yes)?.into(), self.block(no)?.into()))
            }
            Stmt::While(e, body) if self.has(Form::While) => {
                // Both copies of the condition's statements use the same temporaries.
                let condition = self.condition(e)?;
                self.temporaries = in_use;
                Some(Stmt::While(condition, self.block_then(body, |this| this.condition(e))?.0.into()))
            }
            Stmt::Repeat(body, e) if self.has(Form::Repeat) => {
                self.block_then(body, |this| this.condition(e)).map(|(body, e)| Some(Stmt::Repeat(body.into(), e)))?
            }
            Stmt::Repeat(body, e) if self.has(Form::DoWhile) => {
                let (body, e) = self.block_then(body, |this| this.condition(&negated(e)))?;
                Some(Stmt::DoWhile(body.into(), e))
            }
            lacking => self.substitute(lacking).map(|()| None)?,
        };
        self.block.extend(lowered);
        self.temporaries = in_use;
        Some(())
    }

    /// Writes a statement that the language lacks by means of the others.
    fn substitute(&mut self, lacking: &Stmt) -> Option<()> {
        let steps = match lacking {
            Stmt::If(e, yes, no) if self.has(Form::If) => {
                let pending = self.temporary();
                let first = Stmt::when(e.clone(), Stmt::Seq(set(pending, 0).into(), yes.clone()));
                vec![set(pending, 1), first, Stmt::when(self.is_set(pending)?, (**no).clone())]
            }
            Stmt::While(e, body) if self.has(Form::Repeat) || self.has(Form::DoWhile) => {
                vec![Stmt::when(e.clone(), Stmt::Repeat(body.clone(), negated(e)))]
            }
            Stmt::Repeat(body, e) if self.has(Form::While) => {
                let again = self.temporary();
                let body = Stmt::Seq(body.clone(), Stmt::when(e.clone(), set(again, 0)).into());
                vec![set(again, 1), Stmt::While(self.is_set(again)?, body.into())]
            }
            _ => return None,
        };
        self.statement(&Stmt::sequence(steps))
    }

    /// `e` where a number is wanted.
    fn value(&mut self, e: &Expr) -> Option<Expr> {
        match e {
            Expr::Var(_) => Some(e.clone()),
            Expr::Const(n) => self.literal(n),
            Expr::Binop(op, x, y) if self.spells(*op, x, y) && (!op.is_test() || self.dialect.tests_are_numbers()) => {
                self.operation(*op, x, y)
            }
            Expr::Binop(op, x, y) => self.flag(*op, x, y).map(Expr::Var),
            _ => None,
        }
    }

    /// `e` where a condition is wanted.
    fn condition(&mut self, e: &Expr) -> Option<Expr> {
        match e {
            Expr::Binop(op, x, y) if op.is_test() && self.spells(*op, x, y) => self.operation(*op, x, y),
            Expr::Binop(op, x, y) if op.is_test() => self.flag(*op, x, y).and_then(|flag| self.is_set(flag)),
            _ if self.dialect.demands(Restriction::SeparateConditions) => {
                self.condition(&Expr::binop(Op::Ne, e.clone(), Expr::number(0)))
            }
            _ => self.value(e),
        }
    }

    fn operand(&mut self, e: &Expr) -> Option<Expr> {
        let value = self.value(e)?;
        Some(if value.is_atom() || !self.dialect.demands(Restriction::OneOperator) { value } else { self.store(value) })
    }

    /// A variable that holds `e`.
    fn stored(&mut self, e: &Expr) -> Option<Expr> {
        self.value(e).map(|value| if matches!(value, Expr::Var(_)) { value } else { self.store(value) })
    }

    fn store(&mut self, value: Expr) -> Expr {
        let name = self.temporary();
        self.block.push(Stmt::Assign(name, value));
        Expr::Var(name)
    }

    fn has_operator(&self, op: Op) -> bool {
        self.dialect.operators.contains(&op) && !self.without.contains(token(&op))
    }

    /// Whether [`Self::operation`] can write it.
    fn spells(&self, op: Op, x: &Expr, y: &Expr) -> bool {
        let demands = |restriction| self.dialect.demands(restriction);
        let needs_two = demands(Restriction::SeparateConditions) && demands(Restriction::OneOperator);
        let is_barred = op.is_connective() && (needs_two || self.dialect.needs_parentheses(op, x, y));
        self.has_operator(op) && !is_barred || op.mirrored().is_some_and(|mirrored| self.has_operator(mirrored))
    }

    fn operation(&mut self, op: Op, x: &Expr, y: &Expr) -> Option<Expr> {
        if op.is_connective() && self.dialect.demands(Restriction::SeparateConditions) {
            return Some(Expr::binop(op, self.condition(x)?, self.condition(y)?));
        }
        let (x, y) = (self.operand(x)?, self.operand(y)?);
        self.either_way(op, x, y)
    }

    fn either_way(&self, op: Op, x: Expr, y: Expr) -> Option<Expr> {
        match self.has_operator(op) {
            true => Some(Expr::binop(op, x, y)),
            false => op.mirrored().filter(|op| self.has_operator(*op)).map(|op| Expr::binop(op, y, x)),
        }
    }

    /// A temporary that is 1 if the test `x op y` holds, and else 0.
    fn flag(&mut self, op: Op, x: &Expr, y: &Expr) -> Option<Name> {
        let (flag, when) = (self.temporary(), Stmt::when);
        let test = |op| Expr::binop(op, x.clone(), y.clone());
        let steps = match (op, op.opposite()) {
            _ if self.spells(op, x, y) => vec![set(flag, 0), when(test(op), set(flag, 1))],
            (Op::And, _) => vec![set(flag, 0), when(x.clone(), when(y.clone(), set(flag, 1)))],
            (Op::Or, _) => vec![set(flag, 0), when(x.clone(), set(flag, 1)), when(y.clone(), set(flag, 1))],
            (_, Some(opposite)) if self.spells(opposite, x, y) => {
                vec![set(flag, 1), when(test(opposite), set(flag, 0))]
            }
            (Op::Eq | Op::Ne, _) if self.spells(Op::Lt, x, y) => {
                let (x, y, apart) = (self.stored(x)?, self.stored(y)?, i64::from(op == Op::Ne));
                let differs = |op| when(Expr::binop(op, x.clone(), y.clone()), set(flag, apart));
                vec![set(flag, 1 - apart), differs(Op::Lt), differs(Op::Gt)]
            }
            _ => return None,
        };
        self.statement(&Stmt::sequence(steps)).map(|()| flag)
    }

    /// A condition that needs no further rewriting, and holds if `flag` is 1 and not if it is 0.
    fn is_set(&self, flag: Name) -> Option<Expr> {
        if !self.dialect.demands(Restriction::SeparateConditions) {
            return Some(Expr::Var(flag));
        }
        let tests = [(Op::Eq, 1), (Op::Ne, 0), (Op::Gt, 0), (Op::Ge, 1)];
        tests.into_iter().find_map(|(op, n)| self.either_way(op, Expr::Var(flag), Expr::number(n)))
    }

    fn literal(&mut self, n: &Int) -> Option<Expr> {
        match self.dialect.constant(self.dialect.integers.int, n)? {
            literal @ Expr::Const(_) => Some(literal),
            computed => self.value(&computed),
        }
    }
}

fn set(flag: Name, n: i64) -> Stmt {
    Stmt::Assign(flag, Expr::number(n))
}

fn negated(e: &Expr) -> Expr {
    match e {
        Expr::Binop(op, x, y) => op.opposite().map(|opposite| Expr::Binop(opposite, x.clone(), y.clone())),
        _ => None,
    }
    .unwrap_or_else(|| Expr::binop(Op::Eq, e.clone(), Expr::number(0)))
}
