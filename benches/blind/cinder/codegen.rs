//! Generates code for functions and statements. A function's label is its number; the case labels come next.

use super::Planted;
use super::assembler::{Assembler, Changes};
use super::machine::{Address, FIRST, FP, Image, Instr, X, at};
use super::tree::{Cases, Expr, Program, Stmt};
use super::types::{BinOp, LONG, UINT, ULONG, round_up};
use std::collections::HashMap;

/// Where `break` and `continue` go; a switch has no place for `continue`.
struct Exits {
    end: usize,
    next: Option<usize>,
}

/// What is known about the function being compiled.
#[derive(Default)]
pub struct Frame {
    pub function: usize,
    /// The label after the prologue, where a tail call goes.
    pub restart: usize,
    /// The offsets of the variables. For a captured one, the slot holds the address of its cell.
    pub slots: HashMap<usize, i64>,
    /// The position in the closure of each outer variable.
    pub captures: HashMap<usize, usize>,
    /// The one slot that a fault gives to every struct result.
    pub shared_result: Option<(Address, i64)>,
    /// The bytes in use now, and the most ever.
    pub used: i64,
    size: i64,
    depth: usize,
    exits: Vec<Exits>,
}

pub struct Generator<'a> {
    pub program: &'a Program,
    pub asm: Assembler,
    pub frame: Frame,
    pub fault: Planted,
}

pub fn generate(program: &Program, fault: Planted) -> Image {
    let mut generator = Generator { program, asm: Assembler::default(), frame: Frame::default(), fault };
    for _ in 0..program.functions.len() + program.case_labels {
        generator.asm.label();
    }
    generator.emit(Instr::Call(program.main));
    generator.emit(Instr::Halt);
    for (id, function) in program.functions.iter().enumerate() {
        if let Some(body) = &function.body {
            generator.function(id, body);
        }
    }
    generator.asm.finish(program.data.clone())
}

impl Generator<'_> {
    pub fn emit(&mut self, instr: Instr) {
        self.asm.emit(instr);
    }

    /// Makes room in the frame until the end of the block.
    pub fn reserve(&mut self, size: i64) -> Address {
        self.frame.used += round_up(size, 8);
        let latest = self.fault.on("frame-sized-by-last-block");
        self.frame.size = if latest { self.frame.used } else { self.frame.size.max(self.frame.used) };
        at(FP, -self.frame.used)
    }

    pub fn in_loop(&self) -> bool {
        self.frame.exits.iter().any(|exits| exits.next.is_some())
    }

    fn function(&mut self, id: usize, body: &[Stmt]) {
        let captures = self.program.functions[id].captures.iter().copied().zip(0..).collect();
        self.frame = Frame { function: id, restart: self.asm.label(), captures, ..Frame::default() };
        self.asm.bind(id);
        let enter = self.asm.emit(Instr::Enter(0));
        self.prologue();
        self.asm.bind(self.frame.restart);
        self.block(body);
        self.emit(Instr::Return);
        let size = if self.fault.on("frame-size-in-14-bits") { self.frame.size & 0x3fff } else { self.frame.size };
        self.asm.patch(enter, Instr::Enter(size));
    }

    fn block(&mut self, block: &[Stmt]) {
        let used = self.frame.used;
        self.frame.depth += 1;
        for statement in block {
            self.statement(statement);
        }
        self.frame.depth -= 1;
        let extra = self.frame.depth >= 3 && self.frame.used > used && self.fault.on("deep-block-frees-extra-slot");
        self.frame.used = if extra { (used - 8).max(0) } else { used };
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Declare(id) => self.declare(*id),
            Stmt::Expr(e) => {
                let used = self.frame.used;
                self.value(e, FIRST);
                self.frame.used = used;
            }
            Stmt::Block(body) => self.block(body),
            Stmt::If(test, then, otherwise) => {
                let (second, end) = (self.asm.label(), self.asm.label());
                self.branch(test, false, second, FIRST);
                self.block(then);
                if !otherwise.is_empty() {
                    self.emit(Instr::Jump(end));
                }
                self.asm.bind(second);
                self.block(otherwise);
                self.asm.bind(end);
            }
            Stmt::Loop { test, step, body, tests_first } => self.repeat(test, step, body, *tests_first),
            Stmt::Switch(value, cases, body) => self.switch(value, cases, body),
            Stmt::Label(label) => self.asm.bind(self.program.functions.len() + label),
            Stmt::Break => {
                let switch = self.fault.on("break-prefers-switch").then(|| self.exits().find(|e| e.next.is_none()));
                let exits = switch.flatten().or(self.exits().next());
                self.jump(exits.map(|exits| exits.end));
            }
            Stmt::Continue => {
                let breaks = self.fault.on("continue-in-switch-breaks");
                let target = self.exits().find_map(|exits| exits.next.or(breaks.then_some(exits.end)));
                self.jump(target);
            }
            Stmt::Return(value) => self.leave(value.as_ref()),
        }
        self.frame.shared_result = None;
    }

    fn exits(&self) -> impl Iterator<Item = &Exits> {
        self.frame.exits.iter().rev()
    }

    fn jump(&mut self, target: Option<usize>) {
        self.emit(Instr::Jump(target.expect("the checker found a place to go")));
    }

    /// The test is at the bottom, so that a turn of the loop takes one jump.
    fn repeat(&mut self, test: &Option<Expr>, step: &Option<Expr>, body: &[Stmt], tests_first: bool) {
        let [top, next, bottom, end] = [(); 4].map(|()| self.asm.label());
        if tests_first && test.is_some() {
            self.emit(Instr::Jump(bottom));
        }
        let skips_test = !tests_first && self.fault.on("continue-skips-do-test");
        let skips_step = test.is_none() && self.fault.on("continue-skips-step-without-test");
        self.frame.exits.push(Exits { end, next: Some(if skips_test || skips_step { top } else { next }) });
        self.asm.bind(top);
        self.block(body);
        self.frame.exits.pop();
        self.asm.bind(next);
        if let Some(step) = step {
            self.value(step, FIRST);
        }
        self.asm.bind(bottom);
        match test {
            Some(test) => self.branch(test, true, top, FIRST),
            None => self.emit(Instr::Jump(top)),
        }
        let stale = self.fault.on("cache-survives-break");
        self.asm.bind_with(end, if stale { Changes::Nothing } else { Changes::Anything });
    }

    fn switch(&mut self, value: &Expr, cases: &Cases, body: &[Stmt]) {
        for id in &cases.skipped {
            self.declare(*id);
        }
        let end = self.asm.label();
        let (mut default, mut arms) = (end, Vec::new());
        for (case, label) in &cases.labels {
            let label = self.program.functions.len() + label;
            match case {
                Some(_) if default != end && self.fault.on("default-hides-later-cases") => {}
                Some(case) => arms.push((*case, label)),
                None => default = label,
            }
        }
        self.value(value, FIRST);
        let low = arms.iter().map(|arm| arm.0).min().unwrap_or(0);
        let span = arms.iter().map(|arm| arm.0.abs_diff(low)).max().unwrap_or(0);
        if arms.len() >= 4 && span < 3 * arms.len() as u64 {
            let mut table =
                vec![if self.fault.on("table-holes-skip-default") { end } else { default }; span as usize + 1];
            for (case, label) in arms {
                table[case.abs_diff(low) as usize] = label;
            }
            self.jump_table(low, &table, default);
        } else {
            for (case, label) in arms {
                let case = if self.fault.on("negative-label-unsigned") { UINT.wrap(case) } else { case };
                self.emit(Instr::Move(X, FIRST));
                self.emit(Instr::Immediate(BinOp::Eq, LONG, X, case));
                self.emit(Instr::JumpIf(true, X, label));
            }
            self.emit(Instr::Jump(default));
        }
        self.frame.exits.push(Exits { end, next: None });
        self.block(body);
        self.frame.exits.pop();
        self.asm.bind(end);
    }

    /// One unsigned comparison checks both ends of the table.
    fn jump_table(&mut self, low: i64, table: &[usize], default: usize) {
        self.emit(Instr::Immediate(BinOp::Sub, LONG, FIRST, low));
        self.emit(Instr::Move(X, FIRST));
        let beyond = if self.fault.on("table-bound-off-by-one") { BinOp::Gt } else { BinOp::Ge };
        self.emit(Instr::Immediate(beyond, ULONG, X, table.len() as i64));
        self.emit(Instr::JumpIf(true, X, default));
        self.emit(Instr::Skip(FIRST));
        for label in table {
            self.emit(Instr::Jump(*label));
        }
    }
}
