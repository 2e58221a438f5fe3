//! Generates code for calls, parameters, variables and closures.
//!
//! Four arguments go in registers and the rest on the stack, the fifth lowest. A struct is passed by its address and
//! copied by the callee. A closure is a label followed by the addresses of the cells of the variables that it captures.

use super::assembler::Changes;
use super::codegen::Generator;
use super::machine::{ARGS, Address, DEST, ENV, FIRST, FP, Instr, Reg, SP, X, Y, Z, ZERO, at};
use super::tree::{Expr, Op};
use super::types::{Type, ULONG, round_up};

/// Every frame starts with the saved `ENV` and `DEST`.
const ENV_SLOT: Address = Address { base: FP, offset: -8 };
const DEST_SLOT: Address = Address { base: FP, offset: -16 };
/// The stack arguments are above the saved frame pointer and the return address.
const STACK_ARGUMENTS: i64 = 16;

fn words(count: usize) -> i64 {
    8 * count as i64
}

impl Generator<'_> {
    fn store_word(&mut self, address: Address, from: Reg) {
        self.asm.store(ULONG, address, from, Changes::Nothing);
    }

    fn slot(&self, id: usize) -> Address {
        at(FP, self.frame.slots.get(&id).copied().unwrap_or(0))
    }

    /// Loads the address of a captured variable's cell.
    fn cell(&mut self, id: usize, to: Reg) {
        if self.program.variables[id].owner == self.frame.function {
            return self.asm.load(ULONG, to, self.slot(id));
        }
        let mut position = self.frame.captures.get(&id).copied().unwrap_or(0);
        if self.fault.on("capture-index-in-2-bits") {
            position &= 3;
        }
        if self.fault.on("environment-not-reloaded") {
            self.emit(Instr::Move(to, ENV));
        } else {
            self.asm.load(ULONG, to, ENV_SLOT);
        }
        self.asm.load(ULONG, to, at(to, words(1 + position)));
    }

    pub fn variable(&mut self, id: usize, to: Reg) -> Address {
        if !self.program.variables[id].captured {
            return self.slot(id);
        }
        self.cell(id, to);
        at(to, 0)
    }

    /// Gives a variable its slot and, if it is captured, a new cell.
    pub fn declare(&mut self, id: usize) {
        let variable = &self.program.variables[id];
        let size = round_up(self.size(&variable.ty), 8);
        if !self.frame.slots.contains_key(&id) {
            let slot = self.reserve(if variable.captured { 8 } else { size });
            self.frame.slots.insert(id, slot.offset);
        }
        if variable.captured {
            let is_param = || self.program.functions[variable.owner].params.contains(&id);
            if (self.fault.on("loop-shares-cell") && self.in_loop())
                || (self.fault.on("captured-parameter-in-frame") && is_param())
            {
                let cell = self.reserve(size);
                self.emit(Instr::Lea(X, cell));
            } else {
                self.emit(Instr::Allocate(X, if self.fault.on("cell-is-one-word") { 8 } else { size }));
            }
            self.store_word(self.slot(id), X);
        }
        if let Some(function) = variable.function {
            self.closure(function);
            let address = self.variable(id, X);
            self.store_word(address, Z);
        }
    }

    /// Makes a closure in `Z`.
    fn closure(&mut self, id: usize) {
        let function = &self.program.functions[id];
        self.emit(Instr::Allocate(Z, words(1 + function.captures.len())));
        self.emit(Instr::Const(X, id as i64));
        self.store_word(at(Z, 0), X);
        for (position, captured) in function.captures.iter().enumerate() {
            self.cell(*captured, X);
            let variable = &self.program.variables[*captured];
            let passed_on = variable.owner != self.frame.function && matches!(variable.ty, Type::Int(_));
            if passed_on && self.fault.on("outer-capture-copied") {
                self.emit(Instr::Allocate(Y, 8));
                self.emit(Instr::Copy(at(Y, 0), X, 8));
                self.emit(Instr::Move(X, Y));
            }
            self.store_word(at(Z, words(1 + position)), X);
        }
        if self.fault.on("one-environment-per-function") {
            self.store_word(at(ZERO, function.descriptor), Z);
        }
    }

    pub fn prologue(&mut self) {
        let function = &self.program.functions[self.frame.function];
        self.reserve(words(2));
        if !function.captures.is_empty() {
            if self.fault.on("one-environment-per-function") {
                self.asm.load(ULONG, ENV, at(ZERO, function.descriptor));
            }
            self.store_word(ENV_SLOT, ENV);
        }
        if function.signature.result.is_aggregate() {
            self.store_word(DEST_SLOT, DEST);
        }
        for (position, id) in function.params.iter().enumerate() {
            self.declare(*id);
            let from = ARGS.get(position).copied().unwrap_or(Y);
            if let Some(mut index) = position.checked_sub(ARGS.len()) {
                if self.fault.on("stack-arguments-reversed") {
                    index = function.params.len() - 1 - position;
                }
                self.asm.load(ULONG, Y, at(FP, STACK_ARGUMENTS + words(index)));
            }
            let (ty, address) = (&self.program.variables[*id].ty, self.variable(*id, X));
            if ty.is_aggregate() && (from != Y || !self.fault.on("stack-struct-not-copied")) {
                self.copy(address, from, self.size(ty));
            } else {
                self.asm.store(ty.held_as(), address, from, Changes::Nothing);
            }
        }
    }

    pub fn leave(&mut self, value: Option<&Expr>) {
        match value {
            Some(call) if self.is_tail_call(call) => return self.tail_call(&call.args),
            Some(value) if value.ty.is_aggregate() => {
                self.value(value, FIRST);
                if !self.fault.on("result-address-not-reloaded") {
                    self.asm.load(ULONG, DEST, DEST_SLOT);
                }
                self.copy(at(DEST, 0), FIRST, self.size(&value.ty));
            }
            Some(value) => {
                self.value(value, FIRST);
                self.emit(Instr::Move(ARGS[0], FIRST));
            }
            None => {}
        }
        self.emit(Instr::Return);
    }

    /// A function that calls itself last can use its frame again, if nothing points into it.
    fn is_tail_call(&self, call: &Expr) -> bool {
        let function = &self.program.functions[self.frame.function];
        let plain = |id: &usize| self.program.variables[*id].ty.is_scalar() && !self.program.variables[*id].captured;
        call.op == Op::Call(self.frame.function) && !function.takes_addresses && function.params.iter().all(plain)
    }

    fn tail_call(&mut self, args: &[Expr]) {
        let params = &self.program.functions[self.frame.function].params;
        for (arg, id) in args.iter().zip(params) {
            self.value(arg, FIRST);
            self.emit(Instr::Push(FIRST));
            if self.fault.on("tail-call-assigns-in-turn") {
                self.asm.store(arg.ty.held_as(), self.slot(*id), FIRST, Changes::Nothing);
            }
        }
        for (arg, id) in args.iter().zip(params).rev() {
            self.emit(Instr::Pop(X));
            self.asm.store(arg.ty.held_as(), self.slot(*id), X, Changes::Nothing);
        }
        self.emit(Instr::Jump(self.frame.restart));
    }

    pub fn call(&mut self, e: &Expr, to: Reg) {
        let saved = FIRST..if self.fault.on("two-temporaries-saved") { to.min(FIRST + 2) } else { to };
        saved.clone().for_each(|register| self.emit(Instr::Push(register)));
        let (instr, args) = match e.op {
            Op::Call(id) => (Instr::Call(id), &e.args[..]),
            _ => (Instr::CallClosure, &e.args[1..]),
        };
        // The closure waits on the stack while the arguments are computed.
        let waits = e.op == Op::CallClosure && !self.fault.on("closure-loaded-before-arguments");
        if e.op == Op::CallClosure {
            self.value(&e.args[0], FIRST);
            self.emit(if waits { Instr::Push(FIRST) } else { Instr::Move(ENV, FIRST) });
        }
        let mut stacked = self.arguments(args);
        if waits {
            self.asm.load(ULONG, ENV, at(SP, words(stacked)));
        }
        let result = e.ty.is_aggregate().then(|| self.result_slot(self.size(&e.ty)));
        if let Some(slot) = result {
            self.emit(Instr::Lea(DEST, slot));
        }
        self.emit(instr);
        self.asm.forget(self.changed_by(e));
        if self.fault.on("at-most-eight-arguments-popped") {
            stacked = stacked.min(8);
        }
        self.move_stack(words(stacked + usize::from(waits)));
        self.emit(result.map_or(Instr::Move(to, ARGS[0]), |slot| Instr::Lea(to, slot)));
        saved.rev().for_each(|register| self.emit(Instr::Pop(register)));
    }

    fn changed_by(&self, call: &Expr) -> Changes {
        let takes_pointer = call.args.iter().any(|arg| arg.op == Op::Address && arg.args[0].ty.is_scalar());
        if call.ty == Type::Void && self.fault.on("void-call-spares-globals") {
            Changes::Locals
        } else if takes_pointer && self.fault.on("call-spares-addressed-locals") {
            Changes::Globals
        } else {
            Changes::Anything
        }
    }

    fn result_slot(&mut self, size: i64) -> Address {
        if let Some((slot, _)) = self.frame.shared_result.filter(|shared| shared.1 == size) {
            return slot;
        }
        let slot = self.reserve(size);
        self.frame.shared_result = self.fault.on("struct-results-share-slot").then_some((slot, size));
        slot
    }

    fn move_stack(&mut self, by: i64) {
        if by != 0 {
            self.emit(Instr::Lea(SP, at(SP, by)));
        }
    }

    /// Puts the arguments in place, and returns how many are on the stack.
    fn arguments(&mut self, args: &[Expr]) -> usize {
        let shallow = self.fault.on("buried-call-clobbers-arguments");
        let has_call = |arg: &Expr| if shallow { arg.is_call() } else { arg.calls };
        // A call would overwrite the argument registers, so then all of the arguments wait on the stack.
        let in_registers = args.len().min(ARGS.len());
        let direct = if args.iter().skip(1).any(has_call) { 0 } else { in_registers };
        let last_effect = args.iter().rposition(|arg| arg.effects).unwrap_or(0);
        self.move_stack(-words(args.len() - direct));
        for (position, arg) in args.iter().enumerate() {
            self.value(arg, FIRST);
            if arg.ty.is_aggregate() && !arg.is_call() && position < last_effect {
                // A later argument may change the struct before the callee copies it.
                let (size, snapshot) = (self.size(&arg.ty), self.reserve(self.size(&arg.ty)));
                self.copy(snapshot, FIRST, size);
                self.emit(Instr::Lea(FIRST, snapshot));
            }
            match position.checked_sub(direct) {
                Some(index) => self.store_word(at(SP, words(index)), FIRST),
                None => self.emit(Instr::Move(ARGS[position], FIRST)),
            }
        }
        ARGS[direct..in_registers].iter().for_each(|register| self.emit(Instr::Pop(*register)));
        args.len() - in_registers
    }
}
