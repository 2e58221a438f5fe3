//! The symbol table.

use super::Planted;
use super::types::Type;
use std::collections::HashMap;

#[derive(Clone)]
pub enum Symbol {
    Global(i64, Type),
    Local(usize),
    Function(usize),
}

#[derive(Default)]
struct Block {
    /// Blocks are numbered in the order that they open.
    number: usize,
    names: Vec<String>,
}

pub struct Scopes {
    /// For each name its bindings, innermost last, with the numbers of their blocks.
    bindings: HashMap<String, Vec<(usize, Symbol)>>,
    current: Block,
    outer: Vec<Block>,
    opened: usize,
    /// The last lookup: the same name is often asked for again.
    recent: Option<(String, Symbol)>,
    fault: Planted,
}

impl Scopes {
    pub fn new(fault: Planted) -> Scopes {
        let (bindings, current) = Default::default();
        Scopes { bindings, current, outer: Vec::new(), opened: 0, recent: None, fault }
    }

    pub fn enter(&mut self) {
        self.opened += 1;
        self.outer.push(std::mem::replace(&mut self.current, Block { number: self.opened, names: Vec::new() }));
    }

    fn close(&mut self) -> Block {
        std::mem::replace(&mut self.current, self.outer.pop().unwrap_or_default())
    }

    pub fn leave(&mut self) {
        let block = self.close();
        for name in &block.names {
            let Some(bindings) = self.bindings.get_mut(name) else { continue };
            while bindings.last().is_some_and(|(number, _)| *number >= block.number) {
                bindings.pop();
            }
            if self.fault.on("unshadow-to-outermost") {
                bindings.truncate(1);
            }
        }
        if self.outer.is_empty() || !self.fault.on("lookup-outlives-block") {
            self.recent = None;
        }
    }

    /// Leaves a block, or with `leak` hands its names on to the block around it.
    pub fn leave_or_leak(&mut self, leak: bool) {
        if leak {
            let block = self.close();
            self.current.names.extend(block.names);
        } else {
            self.leave();
        }
    }

    pub fn declare(&mut self, name: &str, symbol: Symbol) -> Result<(), String> {
        let bindings = self.bindings.entry(name.into()).or_default();
        if bindings.last().is_some_and(|(number, _)| *number == self.current.number) {
            return Err(format!("`{name}` is declared twice"));
        }
        bindings.push((self.current.number, symbol));
        self.current.names.push(name.into());
        if !self.fault.on("lookup-survives-declaration") {
            self.recent = None;
        }
        Ok(())
    }

    /// Like `lookup`, but leaves no trace.
    pub fn visible(&self, name: &str) -> Option<Symbol> {
        self.bindings.get(name)?.last().map(|(_, symbol)| symbol.clone())
    }

    pub fn lookup(&mut self, name: &str) -> Option<Symbol> {
        if self.recent.as_ref().is_none_or(|(recent, _)| recent != name) {
            self.recent = self.visible(name).map(|symbol| (name.into(), symbol));
        }
        self.recent.as_ref().map(|(_, symbol)| symbol.clone())
    }
}
