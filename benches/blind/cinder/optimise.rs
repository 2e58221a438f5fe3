//! Simplifies statements: folds their expressions and drops code that cannot run or does nothing.

use super::Planted;
use super::fold::Folder;
use super::tree::{Expr, Op, Program, Stmt};
use super::types::Type;

struct Optimiser {
    folder: Folder,
    fault: Planted,
}

pub fn optimise(program: &mut Program, fault: Planted) {
    let mut optimiser = Optimiser { folder: Folder::new(fault), fault };
    for (id, function) in program.functions.iter_mut().enumerate() {
        if let Some(body) = &mut function.body {
            optimiser.block(body);
            optimiser.drop_final_return(body);
            optimiser.folder.consider(id, function);
        }
    }
}

/// Whether a switch outside the statement can jump into it.
fn has_label(statement: &Stmt) -> bool {
    match statement {
        Stmt::Label(_) => true,
        Stmt::Block(body) | Stmt::Loop { body, .. } => body.iter().any(has_label),
        Stmt::If(_, then, otherwise) => then.iter().chain(otherwise).any(has_label),
        _ => false,
    }
}

impl Optimiser {
    fn fold(&self, e: &mut Expr) {
        *e = self.folder.fold(std::mem::replace(e, Expr::number(0, Type::Void)));
    }

    /// Returns whether control can reach the end of the block.
    fn block(&self, block: &mut Vec<Stmt>) -> bool {
        let mut reachable = true;
        block.retain_mut(|statement| {
            if !reachable && !has_label(statement) {
                return false;
            }
            reachable = self.statement(statement);
            !self.is_idle(statement)
        });
        reachable
    }

    fn is_idle(&self, statement: &Stmt) -> bool {
        match statement {
            Stmt::Expr(e) if matches!(e.op, Op::And | Op::Or) && self.fault.on("logical-statement-dropped") => {
                !e.args[0].effects
            }
            Stmt::Expr(e) => !e.effects,
            Stmt::Loop { test: Some(test), body, tests_first, .. } if test.constant() == Some(0) => {
                (*tests_first || self.fault.on("do-while-zero-dropped")) && !body.iter().any(has_label)
            }
            Stmt::Loop { body, step: Some(_), .. } => body.is_empty() && self.fault.on("empty-for-dropped"),
            _ => false,
        }
    }

    /// Returns whether control can go on to the next statement.
    fn statement(&self, statement: &mut Stmt) -> bool {
        match statement {
            Stmt::Declare(_) | Stmt::Label(_) => {}
            Stmt::Expr(e) => self.fold(e),
            Stmt::Block(body) => return self.block(body),
            Stmt::If(test, then, otherwise) => {
                self.fold(test);
                let (first, second) = (self.block(then), self.block(otherwise));
                if let [Stmt::If(_, inner, last)] = otherwise.as_slice()
                    && last.is_empty()
                    && self.fault.on("open-chain-ends-flow")
                {
                    return first || !matches!(inner.last(), Some(Stmt::Break | Stmt::Continue | Stmt::Return(_)));
                }
                return first || second;
            }
            Stmt::Loop { test, step, body, .. } => {
                test.iter_mut().chain(step).for_each(|e| self.fold(e));
                self.block(body);
            }
            Stmt::Switch(value, _, body) => {
                self.fold(value);
                self.block(body);
            }
            Stmt::Break | Stmt::Continue => return false,
            Stmt::Return(value) => {
                value.iter_mut().for_each(|e| self.fold(e));
                return false;
            }
        }
        true
    }

    /// A `return;` that is the last thing a function does is not needed.
    fn drop_final_return(&self, block: &mut Vec<Stmt>) {
        match block.last_mut() {
            Some(Stmt::Return(None)) => block.truncate(block.len() - 1),
            Some(Stmt::Block(body)) => self.drop_final_return(body),
            Some(Stmt::Loop { body, .. }) if self.fault.on("return-in-last-loop-dropped") => {
                self.drop_final_return(body)
            }
            Some(Stmt::If(_, then, otherwise)) => {
                self.drop_final_return(then);
                self.drop_final_return(otherwise);
            }
            _ => {}
        }
    }
}
