//! The virtual machine. Its memory holds the globals, then the stack, which grows down, then the heap.

use super::types::{BinOp, Int, LONG};
use std::ops::Range;

pub type Reg = u8;

/// Always 0: the base for the addresses of globals.
pub const ZERO: Reg = 0;
pub const FP: Reg = 1;
pub const SP: Reg = 2;
/// The closure being called.
pub const ENV: Reg = 3;
/// Where the callee puts a struct that it returns.
pub const DEST: Reg = 4;
/// The first arguments; the first also carries the result.
pub const ARGS: [Reg; 4] = [5, 6, 7, 8];
/// Scratch registers, never live while an expression is computed.
pub const X: Reg = 9;
pub const Y: Reg = 10;
pub const Z: Reg = 11;
/// Copies of variables.
pub const CACHE: [Reg; 3] = [12, 13, 14];
/// The first and the last register for partial results.
pub const FIRST: Reg = 15;
pub const LAST: Reg = 19;

/// Addresses below this trap.
pub const NULL_PAGE: usize = 64;
const STACK_SIZE: usize = 32 << 20;
const HEAP_SIZE: usize = 512 << 20;
const MAX_STEPS: usize = 20_000_000;

#[derive(Clone, Copy, PartialEq)]
pub struct Address {
    pub base: Reg,
    pub offset: i64,
}

pub fn at(base: Reg, offset: i64) -> Address {
    Address { base, offset }
}

/// The destination comes first. Jumps and calls name labels.
#[derive(Clone, Copy)]
pub enum Instr {
    Const(Reg, i64),
    Move(Reg, Reg),
    Wrap(Int, Reg),
    Binary(BinOp, Int, Reg, Reg),
    Immediate(BinOp, Int, Reg, i64),
    Lea(Reg, Address),
    Load(Int, Reg, Address),
    Store(Int, Address, Reg),
    Copy(Address, Reg, i64),
    Clear(Address, i64),
    Allocate(Reg, i64),
    Push(Reg),
    Pop(Reg),
    Jump(usize),
    /// Jumps if the register's truth is the one given.
    JumpIf(bool, Reg, usize),
    /// Skips as many instructions as the register says.
    Skip(Reg),
    Call(usize),
    /// Calls the label in the first word of the closure in `ENV`.
    CallClosure,
    Enter(i64),
    Return,
    Input(Reg),
    Output(Int, Reg),
    Halt,
}

pub struct Image {
    pub code: Vec<Instr>,
    /// Where each label is in the code.
    pub labels: Vec<usize>,
    pub data: Vec<u8>,
}

type Step<T> = Result<T, &'static str>;

struct Machine {
    registers: [i64; LAST as usize + 1],
    memory: Vec<u8>,
    stack: Range<usize>,
}

impl Machine {
    fn get(&self, register: Reg) -> i64 {
        self.registers[usize::from(register)]
    }

    fn set(&mut self, register: Reg, value: i64) {
        self.registers[usize::from(register)] = value;
    }

    fn span(&self, address: Address, size: i64) -> Step<Range<usize>> {
        let start = self.get(address.base).wrapping_add(address.offset) as usize;
        let end = start.saturating_add(size as usize);
        if start >= NULL_PAGE && end <= self.memory.len() { Ok(start..end) } else { Err("bad address") }
    }

    fn load(&self, int: Int, address: Address) -> Step<i64> {
        let bytes = &self.memory[self.span(address, int.size.into())?];
        Ok(int.wrap(bytes.iter().rev().fold(0, |value, byte| (value << 8) | i64::from(*byte))))
    }

    fn store(&mut self, int: Int, address: Address, value: i64) -> Step<()> {
        let span = self.span(address, int.size.into())?;
        self.memory[span].copy_from_slice(&value.to_le_bytes()[..int.size.into()]);
        Ok(())
    }

    fn grow_stack(&mut self, size: i64) -> Step<()> {
        self.set(SP, self.get(SP).wrapping_sub(size));
        if self.get(SP) < self.stack.start as i64 { Err("stack overflow") } else { Ok(()) }
    }

    fn push(&mut self, value: i64) -> Step<()> {
        self.grow_stack(8)?;
        self.store(LONG, at(SP, 0), value)
    }

    fn pop(&mut self) -> Step<i64> {
        let value = self.load(LONG, at(SP, 0))?;
        self.set(SP, self.get(SP) + 8);
        Ok(value)
    }

    fn allocate(&mut self, size: i64) -> Step<i64> {
        let start = self.memory.len();
        if start + size as usize > self.stack.end + HEAP_SIZE {
            return Err("out of memory");
        }
        self.memory.resize(start + size as usize, 0);
        Ok(start as i64)
    }

    fn compute(&mut self, op: BinOp, int: Int, to: Reg, operand: i64) -> Step<()> {
        self.set(to, int.apply(op, self.get(to), operand).ok_or("division by zero")?);
        Ok(())
    }
}

/// Runs from the first instruction, and returns what was printed.
pub fn execute(image: &Image, input: &str) -> Step<String> {
    let stack = image.data.len()..image.data.len() + STACK_SIZE;
    let mut m = Machine { registers: Default::default(), memory: vec![0; stack.end], stack };
    m.memory[..image.data.len()].copy_from_slice(&image.data);
    m.set(SP, m.stack.end as i64);
    let (mut pc, mut input, mut output) = (0, input.split_whitespace(), String::new());
    for _ in 0..MAX_STEPS {
        let instr = *image.code.get(pc).ok_or("bad jump")?;
        pc += 1;
        match instr {
            Instr::Const(to, value) => m.set(to, value),
            Instr::Move(to, from) => m.set(to, m.get(from)),
            Instr::Wrap(int, to) => m.set(to, int.wrap(m.get(to))),
            Instr::Binary(op, int, to, operand) => m.compute(op, int, to, m.get(operand))?,
            Instr::Immediate(op, int, to, operand) => m.compute(op, int, to, operand)?,
            Instr::Lea(to, address) => m.set(to, m.get(address.base).wrapping_add(address.offset)),
            Instr::Load(int, to, address) => m.set(to, m.load(int, address)?),
            Instr::Store(int, address, from) => m.store(int, address, m.get(from))?,
            Instr::Copy(to, from, size) => {
                let (to, from) = (m.span(to, size)?, m.span(at(from, 0), size)?);
                m.memory.copy_within(from, to.start);
            }
            Instr::Clear(address, size) => {
                let span = m.span(address, size)?;
                m.memory[span].fill(0);
            }
            Instr::Allocate(to, size) => m.allocate(size).map(|address| m.set(to, address))?,
            Instr::Push(from) => m.push(m.get(from))?,
            Instr::Pop(to) => m.pop().map(|value| m.set(to, value))?,
            Instr::Jump(label) => pc = image.labels[label],
            Instr::JumpIf(truth, test, label) if (m.get(test) != 0) == truth => pc = image.labels[label],
            Instr::JumpIf(..) => {}
            Instr::Skip(count) => pc = pc.wrapping_add(m.get(count) as usize),
            Instr::Call(label) => {
                m.push(pc as i64)?;
                pc = image.labels[label];
            }
            Instr::CallClosure => {
                m.push(pc as i64)?;
                pc = *image.labels.get(m.load(LONG, at(ENV, 0))? as usize).ok_or("bad call")?;
            }
            Instr::Enter(size) => {
                m.push(m.get(FP))?;
                m.set(FP, m.get(SP));
                m.grow_stack(size)?;
            }
            Instr::Return => {
                m.set(SP, m.get(FP));
                let frame = m.pop()?;
                m.set(FP, frame);
                pc = m.pop()? as usize;
            }
            Instr::Input(to) => {
                let value: i64 = input.next().ok_or("no more input")?.parse().map_err(|_| "bad input")?;
                m.set(to, (value as i32).into());
            }
            Instr::Output(int, from) => {
                output += &if int.signed { m.get(from).to_string() } else { (m.get(from) as u64).to_string() };
                output.push('\n');
            }
            Instr::Halt => return Ok(output),
        }
    }
    Err("ran past 20 million instructions")
}
