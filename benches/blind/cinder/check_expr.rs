//! Gives expressions their types.

use super::ast;
use super::check::{Checked, Checker};
use super::scopes::Symbol;
use super::tree::{Expr, Op, Signature};
use super::types::{BinOp, INT, Int, LONG, Type, UINT, ULONG};

impl Expr {
    /// Converts as an assignment does.
    pub fn convert(self, ty: &Type) -> Checked<Expr> {
        match (&self.ty, ty) {
            (from, to) if from == to => Ok(self),
            (Type::Int(_), Type::Int(to)) => Ok(self.cast(*to)),
            (Type::Int(_), Type::Pointer(_) | Type::Fn) if self.op == Op::Const(0) => Ok(Expr::number(0, ty.clone())),
            _ => Err("a value has the wrong type".into()),
        }
    }

    fn cast(self, to: Int) -> Expr {
        if self.ty == Type::Int(to) { self } else { Expr::new(Op::Cast, Type::Int(to), vec![self]) }
    }

    fn int(&self) -> Checked<Int> {
        if let Type::Int(int) = self.ty { Ok(int) } else { Err("an integer is needed".into()) }
    }
}

fn unary_signature() -> Signature {
    Signature { result: Type::Int(INT), params: vec![Type::Int(INT)] }
}

/// Gives two operands that are not both integers the same type.
fn unify(a: Expr, b: Expr) -> Checked<(Expr, Expr)> {
    let ty = if a.int().is_ok() { b.ty.clone() } else { a.ty.clone() };
    Ok((a.convert(&ty)?, b.convert(&ty)?))
}

impl Checker {
    fn promote(&self, int: Int) -> Int {
        match int.size {
            2 if !int.signed && self.fault.on("unsigned-short-promotes-unsigned") => UINT,
            1 | 2 => INT,
            _ => int,
        }
    }

    /// The usual arithmetic conversions.
    fn common(&self, a: Int, b: Int) -> Int {
        let (a, b) = (self.promote(a), self.promote(b));
        if a.size == b.size || self.fault.on("unsigned-wins-over-long") {
            Int { size: a.size.max(b.size), signed: a.signed && b.signed }
        } else if a.size > b.size {
            a
        } else {
            b
        }
    }

    /// The type that an operator computes in.
    fn within(&self, op: BinOp, a: &Expr, b: &Expr) -> Checked<Int> {
        let (a, b) = (a.int()?, b.int()?);
        Ok(if op.shifts() && !self.fault.on("shift-takes-common-type") { self.promote(a) } else { self.common(a, b) })
    }

    pub fn promoted(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        let value = self.value(expr)?;
        let int = self.promote(value.int()?);
        Ok(value.cast(int))
    }

    pub fn test(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        let value = self.value(expr)?;
        if value.ty.is_scalar() { Ok(value) } else { Err("a condition must be a scalar".into()) }
    }

    /// An expression used for its value: an array stands for the address of its first element.
    pub fn value(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        let value = self.expr(expr)?;
        let Type::Array(element, _) = &value.ty else { return Ok(value) };
        let ty = Type::Pointer(element.clone());
        Ok(self.address(value, ty))
    }

    fn address(&mut self, place: Expr, ty: Type) -> Expr {
        if let (Op::Local(_), Some(open)) = (place.root().op, self.open.last()) {
            let unnoticed = if place.ty.is_scalar() { "tail-call-with-pointer" } else { "tail-call-with-array" };
            let unnoticed = self.fault.on(unnoticed) && !matches!(place.ty, Type::Struct(_));
            self.program.functions[open.id].takes_addresses |= !unnoticed;
        }
        Expr::new(Op::Address, ty, vec![place])
    }

    fn target(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        let place = self.expr(expr)?;
        if place.root().is_place() && !matches!(place.ty, Type::Array(..)) {
            Ok(place)
        } else {
            Err("this cannot be assigned".into())
        }
    }

    /// A use of a local. Every function between its owner and the use captures it.
    fn variable(&mut self, id: usize) -> Expr {
        let owner = self.program.variables[id].owner;
        for open in self.open.iter_mut().rev().take_while(|open| open.id != owner) {
            self.program.variables[id].captured = true;
            if !open.captures.insert(id) {
                break;
            }
            self.program.functions[open.id].captures.push(id);
            if self.fault.on("capture-skips-middle") {
                break;
            }
        }
        Expr::new(Op::Local(id), self.program.variables[id].ty.clone(), Vec::new())
    }

    fn lookup(&mut self, name: &str) -> Checked<Symbol> {
        let symbol = self.scopes.lookup(name).ok_or_else(|| format!("`{name}` is not declared"))?;
        if let Symbol::Function(id) = symbol {
            self.program.functions[id].used = true;
        }
        Ok(symbol)
    }

    fn name(&mut self, name: &str) -> Checked<Expr> {
        let (function, value) = match self.lookup(name)? {
            Symbol::Global(address, ty) => (None, Expr::new(Op::Global(address), ty, Vec::new())),
            Symbol::Local(id) => (self.program.variables[id].function, self.variable(id)),
            Symbol::Function(id) => (Some(id), Expr::number(self.program.functions[id].descriptor, Type::Fn)),
        };
        match function {
            None => Ok(value),
            // The cast keeps a function's name from being assigned.
            Some(id) if self.program.functions[id].signature == unary_signature() => {
                Ok(Expr::new(Op::Cast, Type::Fn, vec![value]))
            }
            Some(_) => Err(format!("`{name}` is not of type int(int)")),
        }
    }

    fn expr(&mut self, expr: &ast::Expr) -> Checked<Expr> {
        let int = Type::Int(INT);
        Ok(match expr {
            ast::Expr::Number(value, ty) => Expr::number(*value, Type::Int(*ty)),
            ast::Expr::Name(name) => self.name(name)?,
            ast::Expr::Negate(a) | ast::Expr::Invert(a) => {
                let op = if matches!(expr, ast::Expr::Negate(_)) { Op::Negate } else { Op::Invert };
                let a = self.promoted(a)?;
                Expr::new(op, a.ty.clone(), vec![a])
            }
            ast::Expr::Not(a) => Expr::new(Op::Not, int, vec![self.test(a)?]),
            ast::Expr::And(a, b) => Expr::new(Op::And, int, vec![self.test(a)?, self.test(b)?]),
            ast::Expr::Or(a, b) => Expr::new(Op::Or, int, vec![self.test(a)?, self.test(b)?]),
            ast::Expr::Deref(a) => self.value(a).and_then(|a| self.deref(a))?,
            ast::Expr::Address(a) => {
                let place = self.target(a)?;
                let ty = Type::Pointer(place.ty.clone().into());
                self.address(place, ty)
            }
            ast::Expr::Cast(ty, a) => match (self.resolve(ty, 0)?, self.value(a)?) {
                (Type::Void, a) => Expr::new(Op::Cast, Type::Void, vec![a]),
                (ty, a) => a.convert(&ty)?,
            },
            ast::Expr::Binary(op, a, b) => self.binary(*op, a, b)?,
            ast::Expr::Choose(test, a, b) => self.choose(test, a, b)?,
            ast::Expr::Comma(a, b) => {
                let (a, b) = (self.value(a)?, self.value(b)?);
                Expr::new(Op::Comma, b.ty.clone(), vec![a, b])
            }
            ast::Expr::Assign(place, value) => {
                let place = self.target(place)?;
                let value = self.value(value)?.convert(&place.ty)?;
                Expr::new(Op::Assign, place.ty.clone(), vec![place, value])
            }
            ast::Expr::Update(op, place, value) => self.update(*op, place, value, false)?,
            ast::Expr::Postfix(op, place) => self.update(*op, place, &ast::Expr::Number(1, INT), true)?,
            ast::Expr::Call(callee, args) => self.call(callee, args)?,
            ast::Expr::Index(array, index) => self.index(array, index)?,
            ast::Expr::Field(record, name) => self.field(record, name)?,
        })
    }

    fn deref(&self, pointer: Expr) -> Checked<Expr> {
        let Type::Pointer(ty) = &pointer.ty else { return Err("a pointer or an array is needed".into()) };
        self.size(ty)?;
        Ok(Expr::new(Op::Deref, Type::clone(ty), vec![pointer]))
    }

    fn binary(&mut self, op: BinOp, a: &ast::Expr, b: &ast::Expr) -> Checked<Expr> {
        let (a, b) = (self.value(a)?, self.value(b)?);
        let within = match self.within(op, &a, &b) {
            Err(_) if op.compares() && a.ty.is_scalar() => {
                let (a, b) = unify(a, b)?;
                return Ok(Expr::new(Op::Binary(op, ULONG), Type::Int(INT), vec![a, b]));
            }
            within => within?,
        };
        let ty = Type::Int(if op.compares() { INT } else { within });
        Ok(Expr::new(Op::Binary(op, within), ty, vec![a.cast(within), b.cast(within)]))
    }

    fn choose(&mut self, test: &ast::Expr, a: &ast::Expr, b: &ast::Expr) -> Checked<Expr> {
        let (test, a, b) = (self.test(test)?, self.value(a)?, self.value(b)?);
        let (a, b) = match (a.int(), b.int()) {
            (Ok(x), Ok(y)) => {
                let int = self.common(x, if self.fault.on("conditional-takes-first-type") { x } else { y });
                (a.cast(int), b.cast(int))
            }
            _ => unify(a, b)?,
        };
        Ok(Expr::new(Op::Choose, a.ty.clone(), vec![test, a, b]))
    }

    fn update(&mut self, op: BinOp, place: &ast::Expr, value: &ast::Expr, postfix: bool) -> Checked<Expr> {
        let (place, mut value) = (self.target(place)?, self.value(value)?);
        let mut within = self.within(op, &place, &value)?;
        if self.fault.on("compound-in-target-type") {
            within = place.int()?;
        }
        if postfix && place.op == Op::Deref && self.fault.on("pointee-steps-by-size") {
            value = Expr::number(self.size(&place.ty)?, Type::Int(INT));
        }
        Ok(Expr::new(Op::Update { op, within, postfix }, place.ty.clone(), vec![place, value.cast(within)]))
    }

    fn index(&mut self, array: &ast::Expr, index: &ast::Expr) -> Checked<Expr> {
        let array = self.expr(array)?;
        let (element, start) = match &array.ty {
            Type::Array(element, _) => (Type::clone(element), array),
            _ => self.deref(array).map(|first| (first.ty.clone(), first))?,
        };
        let stride = match (&start.ty, &element) {
            (Type::Array(_, rows), Type::Array(cell, _))
                if start.ty != element && self.fault.on("stride-from-rows") =>
            {
                rows * self.size(cell)?
            }
            (_, Type::Array(_, columns)) if start.op == Op::Deref && self.fault.on("parameter-rows-of-int") => {
                columns * 4
            }
            _ => self.size(&element)?,
        };
        let index = self.value(index)?;
        let index = if index.int()? == INT { index } else { index.cast(LONG) };
        Ok(Expr::new(Op::Index(stride), element, vec![start, index]))
    }

    fn field(&mut self, record: &ast::Expr, name: &str) -> Checked<Expr> {
        let record = self.expr(record)?;
        let Type::Struct(id) = record.ty else { return Err(format!("`.{name}` needs a struct")) };
        let records = &self.program.layouts.records;
        let find = |id: usize| records[id].by_name.get(name).map(|index| &records[id].fields[*index]);
        let field = find(id).ok_or_else(|| format!("there is no field `{name}`"))?;
        let first = if self.fault.on("field-names-shared") { (0..id).find_map(find) } else { None };
        Ok(Expr::new(Op::Field(first.unwrap_or(field).offset), field.ty.clone(), vec![record]))
    }

    fn call(&mut self, callee: &ast::Expr, args: &[ast::Expr]) -> Checked<Expr> {
        let symbol = match (callee, args) {
            (ast::Expr::Name(name), []) if name == "input" && self.scopes.visible(name).is_none() => {
                return Ok(Expr::new(Op::Input, Type::Int(INT), Vec::new()));
            }
            (ast::Expr::Name(name), [arg]) if name == "output" && self.scopes.visible(name).is_none() => {
                let value = self.value(arg)?;
                value.int()?;
                return Ok(Expr::new(Op::Output, Type::Void, vec![value]));
            }
            (ast::Expr::Name(name), _) => Some(self.lookup(name)?),
            _ => None,
        };
        let (op, function, mut values) = match symbol {
            Some(Symbol::Function(id)) => (Op::Call(id), Some(id), Vec::new()),
            Some(Symbol::Local(id)) if self.program.variables[id].function.is_some() => {
                (Op::CallClosure, self.program.variables[id].function, vec![self.variable(id)])
            }
            _ => (Op::CallClosure, None, vec![self.value(callee)?.convert(&Type::Fn)?]),
        };
        let signature = function.map_or_else(unary_signature, |id| self.program.functions[id].signature.clone());
        if args.len() != signature.params.len() {
            return Err("a call has the wrong number of arguments".into());
        }
        for (arg, ty) in args.iter().zip(&signature.params) {
            values.push(self.value(arg)?.convert(ty)?);
        }
        Ok(Expr::new(op, signature.result, values))
    }
}
