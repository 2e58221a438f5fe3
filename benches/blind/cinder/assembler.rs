//! Collects instructions and labels, and keeps recently used variables in registers to save loading them again.

use super::machine::{Address, CACHE, FP, Image, Instr, Reg, SP, ZERO};
use super::types::Int;

/// A value in memory that an earlier instruction had in a register.
#[derive(Clone, Copy)]
struct Known {
    address: Address,
    int: Int,
    instruction: usize,
    register: Reg,
}

/// Which known values something may change, besides those at its own address.
#[derive(Clone, Copy, PartialEq)]
pub enum Changes {
    Nothing,
    Locals,
    Globals,
    Anything,
}

#[derive(Default)]
pub struct Assembler {
    /// Each instruction, and the move to a cache register that follows it if its value turned out to be needed again.
    code: Vec<(Instr, Option<Instr>)>,
    labels: Vec<usize>,
    known: [Option<Known>; CACHE.len()],
    victim: usize,
}

fn is_fixed(address: Address) -> bool {
    address.base == FP || address.base == ZERO
}

impl Assembler {
    pub fn emit(&mut self, instr: Instr) -> usize {
        self.code.push((instr, None));
        self.code.len() - 1
    }

    pub fn patch(&mut self, position: usize, instr: Instr) {
        self.code[position].0 = instr;
    }

    pub fn label(&mut self) -> usize {
        self.labels.push(usize::MAX);
        self.labels.len() - 1
    }

    /// Puts a label here. Other paths join, so nothing is known any more.
    pub fn bind(&mut self, label: usize) {
        self.bind_with(label, Changes::Anything);
    }

    pub fn bind_with(&mut self, label: usize, changes: Changes) {
        self.labels[label] = self.code.len();
        self.forget(changes);
    }

    pub fn forget(&mut self, changes: Changes) {
        self.forget_if(|known| match changes {
            Changes::Nothing => false,
            Changes::Locals => known.address.base == FP,
            Changes::Globals => known.address.base == ZERO,
            Changes::Anything => true,
        });
    }

    fn forget_if(&mut self, stale: impl Fn(&Known) -> bool) {
        for known in &mut self.known {
            known.take_if(|known| stale(known));
        }
    }

    /// Forgets what a write may change; `changes` counts only when the address is computed.
    pub fn written(&mut self, address: Address, size: i64, changes: Changes) {
        if is_fixed(address) {
            self.forget_if(|known| {
                let distance = known.address.offset.wrapping_sub(address.offset);
                known.address.base == address.base && distance < size && distance > -i64::from(known.int.size)
            });
        } else if address.base != SP {
            self.forget(changes);
        }
    }

    fn remember(&mut self, known: Known) {
        if is_fixed(known.address) {
            self.victim = self.known.iter().position(Option::is_none).unwrap_or((self.victim + 1) % CACHE.len());
            self.known[self.victim] = Some(known);
        }
    }

    pub fn load(&mut self, int: Int, to: Reg, address: Address) {
        for (known, cache) in self.known.into_iter().zip(CACHE) {
            if let Some(known) = known.filter(|known| known.address == address && known.int == int) {
                self.code[known.instruction].1 = Some(Instr::Move(cache, known.register));
                self.emit(Instr::Move(to, cache));
                return;
            }
        }
        let instruction = self.emit(Instr::Load(int, to, address));
        self.remember(Known { address, int, instruction, register: to });
    }

    pub fn store(&mut self, int: Int, address: Address, from: Reg, changes: Changes) {
        self.written(address, int.size.into(), changes);
        let instruction = self.emit(Instr::Store(int, address, from));
        self.remember(Known { address, int, instruction, register: from });
    }

    pub fn finish(self, data: Vec<u8>) -> Image {
        let (mut code, mut positions) = (Vec::new(), Vec::new());
        for (instr, keep) in self.code {
            positions.push(code.len());
            code.push(instr);
            code.extend(keep);
        }
        let labels = self.labels.iter().map(|label| positions.get(*label).copied().unwrap_or(usize::MAX)).collect();
        Image { code, labels, data }
    }
}
