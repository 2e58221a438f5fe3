//! Checks variable declarations and lays out their initialisers.

use super::ast::{self, Declarator, Init};
use super::check::{Checked, Checker};
use super::fold::Folder;
use super::scopes::Symbol;
use super::tree::{Expr, Op, Stmt};
use super::types::Type;
use std::collections::VecDeque;

/// Values, each with its offset in the variable.
type Parts = Vec<(i64, Expr)>;

/// The address of a place, if it is known when compiling.
fn static_address(place: &Expr) -> Option<i64> {
    match place.op {
        Op::Global(address) => Some(address),
        Op::Field(offset) => static_address(&place.args[0])?.checked_add(offset),
        Op::Index(stride) => {
            static_address(&place.args[0])?.checked_add(place.args[1].constant()?.checked_mul(stride)?)
        }
        _ => None,
    }
}

impl Checker {
    pub fn constant(&mut self, expr: &ast::Expr) -> Checked<i64> {
        let expr = self.promoted(expr)?;
        self.evaluate(expr)
    }

    fn evaluate(&self, expr: Expr) -> Checked<i64> {
        let expr = Folder::new(self.fault).fold(expr);
        let value = if expr.op == Op::Address { static_address(&expr.args[0]) } else { expr.constant() };
        value.ok_or_else(|| "a constant is needed".into())
    }

    /// Writes an integer into the data.
    pub fn write(&mut self, address: i64, size: usize, value: i64) {
        for (byte, value) in self.program.data.iter_mut().skip(address as usize).zip(&value.to_le_bytes()[..size]) {
            *byte = *value;
        }
    }

    pub fn variables(&mut self, variables: &[Declarator], out: &mut Vec<Stmt>) -> Checked<()> {
        for (position, variable) in variables.iter().enumerate() {
            let listed = if let Some(Init::List(items)) = &variable.init { items.len() } else { 0 };
            let ty = self.resolve(&variable.ty, listed)?;
            if self.open.is_empty() {
                self.global(variable, ty)?;
                continue;
            }
            if position > 0
                && variable.init.is_none()
                && self.fault.on("later-declarator-not-shadowing")
                && self.scopes.visible(&variable.name).is_some()
            {
                continue;
            }
            let id = self.local(&variable.name, ty.clone(), None)?;
            out.push(Stmt::Declare(id));
            let parts = self.parts(variable, &ty)?;
            let place = Expr::new(Op::Local(id), ty, Vec::new());
            if matches!(variable.init, Some(Init::List(_))) && self.needs_clearing(&place.ty, &parts) {
                out.push(Stmt::Expr(Expr::new(Op::Clear, Type::Void, vec![place.clone()])));
            }
            for (offset, value) in parts {
                let mut target = place.clone();
                if value.ty != place.ty {
                    target = Expr::new(Op::Field(offset), value.ty.clone(), vec![target]);
                } else if value.constant() == Some(0) && self.fault.on("zero-initialiser-skipped") {
                    continue;
                }
                out.push(Stmt::Expr(Expr::new(Op::Assign, value.ty.clone(), vec![target, value])));
            }
        }
        Ok(())
    }

    /// Whether an initialiser leaves any bytes out.
    fn needs_clearing(&self, ty: &Type, parts: &Parts) -> bool {
        let size = |ty| self.program.layouts.size(ty);
        if matches!(ty, Type::Array(..)) && self.fault.on("gaps-not-cleared") {
            return parts.last().is_none_or(|(offset, value)| offset + size(&value.ty) < size(ty));
        }
        if let Type::Struct(id) = ty
            && self.fault.on("nested-fields-not-cleared")
        {
            return parts.len() < self.program.layouts.records[*id].fields.len();
        }
        parts.iter().map(|(_, value)| size(&value.ty)).sum::<i64>() < size(ty)
    }

    fn global(&mut self, variable: &Declarator, ty: Type) -> Checked<()> {
        let mut size = self.size(&ty)?;
        if variable.init.is_none() && ty.is_aggregate() && self.fault.on("global-matrix-too-small") {
            size -= match &ty {
                Type::Array(row, 2..) if matches!(**row, Type::Array(..)) => self.size(row)?,
                _ => 0,
            };
        }
        let address = self.reserve(size)?;
        self.scopes.declare(&variable.name, Symbol::Global(address, ty.clone()))?;
        for (offset, value) in self.parts(variable, &ty)? {
            let mut size = usize::from(value.ty.held_as().size);
            if self.fault.on("long-global-low-half") {
                size = size.min(4);
            }
            let ignored = value.op == Op::Negate && ty.is_scalar() && self.fault.on("negative-global-is-zero");
            let value = if ignored { 0 } else { self.evaluate(value)? };
            self.write(address + offset, size, value);
        }
        Ok(())
    }

    fn parts(&mut self, variable: &Declarator, ty: &Type) -> Checked<Parts> {
        let mut parts = Vec::new();
        match variable.init.as_ref().map(|init| self.initialiser(init)).transpose()? {
            Some(Init::Value(value)) => parts.push((0, value.convert(ty)?)),
            Some(list) => self.fill(ty, 0, &mut VecDeque::from([list]), &mut parts)?,
            None => {}
        }
        Ok(parts)
    }

    fn initialiser(&mut self, init: &Init<ast::Expr>) -> Checked<Init<Expr>> {
        Ok(match init {
            Init::Value(value) => Init::Value(self.value(value)?),
            Init::List(items) => Init::List(items.iter().map(|item| self.initialiser(item)).collect::<Checked<_>>()?),
        })
    }

    /// Initialises one object from the front of `items`. As in C, inner braces may be left out.
    fn fill(&self, ty: &Type, offset: i64, items: &mut VecDeque<Init<Expr>>, parts: &mut Parts) -> Checked<()> {
        match items.pop_front() {
            Some(Init::List(inner)) => {
                let mut inner = VecDeque::from(inner);
                self.fill_members(ty, offset, &mut inner, parts)?;
                if !inner.is_empty() {
                    return Err("an initialiser has too many values".into());
                }
            }
            Some(Init::Value(value)) if ty.is_scalar() || value.ty == *ty => parts.push((offset, value.convert(ty)?)),
            Some(first) => {
                items.push_front(first);
                self.fill_members(ty, offset, items, parts)?;
            }
            None => {}
        }
        Ok(())
    }

    fn fill_members(&self, ty: &Type, start: i64, items: &mut VecDeque<Init<Expr>>, parts: &mut Parts) -> Checked<()> {
        match ty {
            Type::Array(element, count) => {
                let packed = matches!(**element, Type::Array(..)) && self.fault.on("short-rows-packed");
                let mut offset = start;
                for _ in 0..(*count).min(items.len() as i64) {
                    self.fill(element, offset, items, parts)?;
                    offset = match parts.last() {
                        Some((last, value)) if packed => last + self.size(&value.ty)?,
                        _ => offset + self.size(element)?,
                    };
                }
            }
            Type::Struct(id) => {
                for field in self.program.layouts.records[*id].fields.iter().take(items.len()) {
                    self.fill(&field.ty, start + field.offset, items, parts)?;
                }
            }
            _ => self.fill(ty, start, items, parts)?,
        }
        Ok(())
    }
}
