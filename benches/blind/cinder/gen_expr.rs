//! Generates code for expressions. A value goes to the register `to`; those from `FIRST` up to it are in use.
//! The value of a struct or an array is its address.

use super::assembler::Changes;
use super::codegen::Generator;
use super::machine::{Address, Instr, LAST, Reg, X, Y, Z, ZERO, at};
use super::tree::{Expr, Op};
use super::types::{BinOp, INT, Int, LONG, Type};

fn shifted(address: Address, by: i64) -> Address {
    at(address.base, address.offset.wrapping_add(by))
}

impl Generator<'_> {
    pub fn size(&self, ty: &Type) -> i64 {
        self.program.layouts.size(ty)
    }

    pub fn value(&mut self, e: &Expr, to: Reg) {
        let int = e.ty.held_as();
        match e.op {
            Op::Const(value) => self.emit(Instr::Const(to, value)),
            Op::Local(_) | Op::Global(_) | Op::Deref | Op::Field(_) | Op::Index(_) => {
                let address = self.place(e, to);
                if e.ty.is_aggregate() {
                    self.emit(Instr::Lea(to, address));
                } else {
                    let unsigned = int.size == 1 && e.op == Op::Deref && self.fault.on("pointee-byte-unsigned");
                    self.asm.load(Int { signed: int.signed && !unsigned, ..int }, to, address);
                }
            }
            Op::Address => self.address(&e.args[0], to),
            Op::Cast => {
                self.value(&e.args[0], to);
                self.convert(e.args[0].ty.held_as(), int, to);
            }
            Op::Negate | Op::Invert => {
                self.value(&e.args[0], to);
                self.emit(Instr::Immediate(if e.op == Op::Negate { BinOp::Mul } else { BinOp::Xor }, int, to, -1));
            }
            Op::Not => {
                self.value(&e.args[0], to);
                self.emit(Instr::Immediate(BinOp::Eq, INT, to, 0));
            }
            Op::Binary(op, within) => self.binary(e, op, within, to),
            Op::And | Op::Or => self.choose(e, &Expr::number(1, e.ty.clone()), &Expr::number(0, e.ty.clone()), to),
            Op::Choose => self.choose(&e.args[0], &e.args[1], &e.args[2], to),
            Op::Comma => e.args.iter().for_each(|arg| self.value(arg, to)),
            Op::Assign => self.assign(&e.args[0], &e.args[1], to),
            Op::Update { op, within, postfix } => self.update(e, op, within, postfix, to),
            Op::Clear => {
                let (address, size) = (self.place(&e.args[0], to), self.size(&e.args[0].ty));
                let whole_words = matches!(e.args[0].ty, Type::Array(..)) && self.fault.on("clear-misses-tail");
                self.emit(Instr::Clear(address, if whole_words { size / 8 * 8 } else { size }));
                self.asm.written(address, size, Changes::Anything);
            }
            Op::Call(_) | Op::CallClosure => self.call(e, to),
            Op::Input => self.emit(Instr::Input(to)),
            Op::Output => {
                self.value(&e.args[0], to);
                self.emit(Instr::Output(e.args[0].ty.held_as(), to));
            }
        }
    }

    fn convert(&mut self, from: Int, into: Int, register: Reg) {
        if into.size < 8 && !into.holds(from) {
            self.emit(Instr::Wrap(into, register));
        }
    }

    /// Computes a value while `busy` keeps its own, spilling when the registers run out. Returns where the value is.
    fn beside(&mut self, e: &Expr, busy: Reg) -> Reg {
        if busy < LAST {
            self.value(e, busy + 1);
            return busy + 1;
        }
        self.emit(Instr::Push(busy));
        self.value(e, busy);
        self.emit(Instr::Move(X, busy));
        self.emit(Instr::Pop(busy));
        X
    }

    /// Computes a value without disturbing an address that may be based on `to`.
    fn operand(&mut self, e: &Expr, address: Address, to: Reg) -> Reg {
        if address.base == to {
            return self.beside(e, to);
        }
        self.value(e, to);
        to
    }

    fn binary(&mut self, e: &Expr, op: BinOp, mut within: Int, to: Reg) {
        within.signed |= op.compares() && self.fault.on("unsigned-long-compared-signed");
        self.value(&e.args[0], to);
        if let Some(value) = e.args[1].constant() {
            let short = within.size == 8 && value >> 32 == 0 && self.fault.on("immediate-sign-extended");
            self.emit(Instr::Immediate(op, within, to, if short { INT.wrap(value) } else { value }));
        } else {
            let right = self.beside(&e.args[1], to);
            self.emit(Instr::Binary(op, within, to, right));
        }
    }

    /// Jumps to `label` if the truth of `test` is `truth`.
    pub fn branch(&mut self, test: &Expr, truth: bool, label: usize, to: Reg) {
        match test.op {
            Op::Not => self.branch(&test.args[0], !truth, label, to),
            Op::And | Op::Or => {
                let (decisive, past) = (test.op == Op::Or, self.asm.label());
                self.branch(&test.args[0], decisive, if decisive == truth { label } else { past }, to);
                self.branch(&test.args[1], truth, label, to);
                self.asm.bind(past);
            }
            _ => {
                self.value(test, to);
                if test.ty.held_as().size == 8 && self.fault.on("long-tested-as-int") {
                    self.emit(Instr::Wrap(INT, to));
                }
                self.emit(Instr::JumpIf(truth, to, label));
            }
        }
    }

    fn choose(&mut self, test: &Expr, yes: &Expr, no: &Expr, to: Reg) {
        let (second, end) = (self.asm.label(), self.asm.label());
        self.branch(test, false, second, to);
        self.value(yes, to);
        self.emit(Instr::Jump(end));
        self.asm.bind(second);
        self.value(no, to);
        let stale = self.fault.on("cache-survives-conditional");
        self.asm.bind_with(end, if stale { Changes::Nothing } else { Changes::Anything });
    }

    /// Finds where something is in memory; the address may be based on `to`.
    pub fn place(&mut self, e: &Expr, to: Reg) -> Address {
        match e.op {
            Op::Local(id) => self.variable(id, to),
            Op::Global(address) => at(ZERO, address),
            Op::Deref => {
                self.value(&e.args[0], to);
                at(to, 0)
            }
            Op::Field(offset) => {
                let record = self.place(&e.args[0], to);
                let nested = matches!(e.args[0].op, Op::Field(_)) && record.base == to;
                if nested && self.fault.on("nested-offset-replaced") { at(to, offset) } else { shifted(record, offset) }
            }
            Op::Index(stride) => self.element(e, stride, to),
            _ => {
                self.value(e, to);
                at(to, 0)
            }
        }
    }

    fn element(&mut self, e: &Expr, stride: i64, to: Reg) -> Address {
        let (mut start, mut index) = (self.place(&e.args[0], to), &e.args[1]);
        if let Some(index) = index.constant() {
            let offset = index.wrapping_mul(stride);
            return shifted(start, if self.fault.on("constant-index-in-12-bits") { offset & 0xfff } else { offset });
        }
        // A constant added to the index goes into the offset.
        if let Op::Binary(op @ (BinOp::Add | BinOp::Sub), INT) = index.op
            && let Some(constant) = index.args[1].constant()
            && matches!(index.args[0].op, Op::Local(_) | Op::Global(_))
        {
            let adds = op == BinOp::Add || self.fault.on("index-minus-constant-adds");
            start = shifted(start, stride * if adds { constant } else { -constant });
            index = &index.args[0];
        }
        let scaled = self.operand(index, start, to);
        let by_shift = stride % 8 == 0 && matches!(e.ty, Type::Struct(_)) && self.fault.on("struct-stride-as-shift");
        if stride.count_ones() == 1 || by_shift {
            self.emit(Instr::Immediate(BinOp::Shl, LONG, scaled, stride.ilog2().into()));
        } else {
            self.emit(Instr::Immediate(BinOp::Mul, LONG, scaled, stride));
        }
        self.emit(Instr::Binary(BinOp::Add, LONG, to, if start.base == to { scaled } else { start.base }));
        at(to, start.offset)
    }

    fn address(&mut self, place: &Expr, to: Reg) {
        let mut address = self.place(place, to);
        match place.op {
            Op::Field(offset) if place.args[0].op == Op::Deref && self.fault.on("address-of-arrow-field") => {
                address = shifted(address, -offset);
            }
            Op::Index(_) if matches!(place.ty, Type::Array(..)) && self.fault.on("row-argument-is-first-row") => {
                address = self.place(&place.args[0], to);
            }
            _ => {}
        }
        self.emit(Instr::Lea(to, address));
    }

    /// What a write to a place with a computed address may change.
    fn changes(&self, place: &Expr) -> Changes {
        match (place.op, place.root().op) {
            (Op::Deref, _) if self.fault.on("pointer-store-spares-locals") => Changes::Globals,
            (Op::Field(_), Op::Deref) if self.fault.on("arrow-store-spares-globals") => Changes::Locals,
            (Op::Index(_), Op::Local(_)) if self.fault.on("indexed-store-spares-cache") => Changes::Globals,
            _ => Changes::Anything,
        }
    }

    pub fn copy(&mut self, address: Address, from: Reg, size: i64) {
        let copied = if size > 8 && self.fault.on("copy-misses-tail") { size / 8 * 8 } else { size };
        self.emit(Instr::Copy(address, from, copied));
        let noted = if self.fault.on("copy-forgets-first-word-only") { size.min(8) } else { size };
        self.asm.written(address, noted, Changes::Anything);
    }

    fn assign(&mut self, place: &Expr, value: &Expr, to: Reg) {
        let address = self.place(place, to);
        let from = self.operand(value, address, to);
        if place.ty.is_aggregate() {
            self.copy(address, from, self.size(&place.ty));
            self.emit(Instr::Lea(to, address));
            return;
        }
        let mut int = place.ty.held_as();
        if place.op == Op::Deref && int.size == 2 && self.fault.on("pointee-short-stored-wide") {
            int = INT;
        }
        self.asm.store(int, address, from, self.changes(place));
        if from != to && !(place.op == Op::Deref && self.fault.on("pointer-store-yields-address")) {
            self.emit(Instr::Move(to, from));
        }
    }

    /// The old value is read after the operand is computed, as a call in the operand may change it.
    fn update(&mut self, e: &Expr, op: BinOp, within: Int, postfix: bool, to: Reg) {
        let (place, int) = (&e.args[0], e.ty.held_as());
        if place.effects && !postfix && self.fault.on("compound-target-twice") {
            self.place(place, to);
        }
        let address = self.place(place, to);
        let operand = self.operand(&e.args[1], address, to);
        self.asm.load(int, Y, address);
        self.emit(Instr::Move(Z, Y));
        self.convert(int, within, Z);
        self.emit(Instr::Binary(op, within, Z, operand));
        if !self.fault.on("update-value-not-narrowed") {
            self.convert(within, int, Z);
        }
        self.asm.store(int, address, Z, self.changes(place));
        let early = matches!(place.op, Op::Global(_)) && op == BinOp::Sub && self.fault.on("global-postfix-is-prefix");
        self.emit(Instr::Move(to, if postfix && !early { Y } else { Z }));
    }
}
