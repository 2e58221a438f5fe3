//! Checks declarations and statements, and builds the typed program.

use super::Planted;
use super::ast::{self, Base, Declarator, TypeName};
use super::machine::NULL_PAGE;
use super::scopes::{Scopes, Symbol};
use super::tree::{Cases, Function, Program, Signature, Stmt, Variable};
use super::types::{Field, INT, Int, Record, Type, round_up};
use std::collections::{HashMap, HashSet};

const MAX_OBJECT: i64 = 1 << 24;
const MAX_DATA: i64 = 1 << 28;

pub type Checked<T> = Result<T, String>;

struct OpenSwitch {
    ty: Int,
    cases: Cases,
    seen: HashSet<Option<i64>>,
    /// Variables numbered below this are declared before the switch, or are already in `cases.skipped`.
    noted: usize,
}

/// A function whose body is being checked.
#[derive(Default)]
pub struct Open {
    pub id: usize,
    pub captures: HashSet<usize>,
    loops: usize,
    switches: Vec<OpenSwitch>,
}

pub struct Checker {
    pub program: Program,
    pub scopes: Scopes,
    /// Innermost last.
    pub open: Vec<Open>,
    tags: HashMap<String, usize>,
    pub fault: Planted,
}

pub fn check(items: &[ast::Stmt], fault: Planted) -> Checked<Program> {
    let program = Program { data: vec![0; NULL_PAGE], ..Program::default() };
    let mut checker = Checker { program, scopes: Scopes::new(fault), open: Vec::new(), tags: HashMap::new(), fault };
    checker.statements(items)?;
    let Checker { mut program, scopes, .. } = checker;
    if let Some(missing) = program.functions.iter().find(|f| f.used && f.body.is_none()) {
        return Err(format!("`{}` is never defined", missing.name));
    }
    let Some(Symbol::Function(main)) = scopes.visible("main") else { return Err("there is no `main`".into()) };
    let function = &program.functions[main];
    if function.body.is_none() || function.signature != (Signature { result: Type::Int(INT), params: Vec::new() }) {
        return Err("`int main(void)` must be defined".into());
    }
    program.main = main;
    Ok(program)
}

impl Checker {
    fn tag(&mut self, name: &str) -> usize {
        let records = &mut self.program.layouts.records;
        *self.tags.entry(name.into()).or_insert_with(|| {
            records.push(Record::default());
            records.len() - 1
        })
    }

    /// The type that a name stands for; `[]` has `unknown` elements.
    pub fn resolve(&mut self, name: &TypeName, unknown: usize) -> Checked<Type> {
        let mut ty = match &name.base {
            Base::Void => Type::Void,
            Base::Int(int) => Type::Int(*int),
            Base::Fn => Type::Fn,
            Base::Struct(tag) => Type::Struct(self.tag(tag)),
        };
        for _ in 0..name.stars {
            ty = Type::Pointer(ty.into());
        }
        for dimension in name.dimensions.iter().rev() {
            let count = dimension.as_ref().map_or(Ok(unknown as i64), |count| self.constant(count))?;
            ty = Type::Array(ty.into(), count);
            self.size(&ty)?;
        }
        Ok(ty)
    }

    pub fn size(&self, ty: &Type) -> Checked<i64> {
        let size = self.program.layouts.size(ty);
        if (1..=MAX_OBJECT).contains(&size) { Ok(size) } else { Err("a type is incomplete or too large".into()) }
    }

    /// Makes room among the globals.
    pub fn reserve(&mut self, size: i64) -> Checked<i64> {
        let address = self.program.data.len() as i64;
        if address + size > MAX_DATA {
            return Err("the globals are too large".into());
        }
        self.program.data.resize(round_up(address + size, 8) as usize, 0);
        Ok(address)
    }

    fn record(&mut self, name: &str, fields: &[Declarator]) -> Checked<()> {
        let (id, mut record) = (self.tag(name), Record { align: 1, ..Record::default() });
        for field in fields {
            let ty = self.resolve(&field.ty, 0)?;
            let (mut size, align) = (self.size(&ty)?, self.program.layouts.align(&ty));
            if let Type::Array(element, count) = &ty
                && matches!(**element, Type::Struct(_))
                && self.fault.on("struct-array-field-size")
            {
                size = align * count;
            }
            let offset = round_up(record.size, align);
            (record.size, record.align) = (offset + size, record.align.max(align));
            if record.by_name.insert(field.name.clone(), record.fields.len()).is_some() {
                return Err(format!("the field `{}` is declared twice", field.name));
            }
            record.fields.push(Field { ty, offset });
        }
        record.size = round_up(record.size, record.align);
        if record.size == 0 || self.program.layouts.records[id].size != 0 {
            return Err(format!("`struct {name}` is empty or defined twice"));
        }
        self.program.layouts.records[id] = record;
        Ok(())
    }

    pub fn local(&mut self, name: &str, ty: Type, function: Option<usize>) -> Checked<usize> {
        self.size(&ty)?;
        let (id, owner) = (self.program.variables.len(), self.innermost().id);
        self.program.variables.push(Variable { ty, owner, captured: false, function });
        self.scopes.declare(name, Symbol::Local(id))?;
        Ok(id)
    }

    fn innermost(&mut self) -> &mut Open {
        self.open.last_mut().expect("statements are inside functions")
    }

    fn signature(&mut self, function: &ast::Function) -> Checked<Signature> {
        let mut params = Vec::new();
        for param in &function.params {
            params.push(match self.resolve(&param.ty, 1)? {
                Type::Array(element, _) => Type::Pointer(element),
                ty => ty,
            });
        }
        Ok(Signature { result: self.resolve(&function.result, 0)?, params })
    }

    /// Gives a function its number: that of its prototype, if it has one.
    fn declare_function(&mut self, source: &ast::Function, out: &mut Vec<Stmt>) -> Checked<usize> {
        let (name, signature) = (&source.name, self.signature(source)?);
        if self.open.is_empty()
            && let Some(Symbol::Function(id)) = self.scopes.visible(name)
        {
            let earlier = &self.program.functions[id];
            let agrees = earlier.signature == signature && (earlier.body.is_none() || source.body.is_none());
            return if agrees { Ok(id) } else { Err(format!("`{name}` conflicts with an earlier declaration")) };
        }
        let (id, descriptor) = (self.program.functions.len(), self.reserve(8)?);
        self.write(descriptor, 8, id as i64);
        self.program.functions.push(Function {
            name: name.clone(),
            signature,
            params: Vec::new(),
            body: None,
            captures: Vec::new(),
            takes_addresses: false,
            used: !self.open.is_empty(),
            descriptor,
        });
        if self.open.is_empty() {
            self.scopes.declare(name, Symbol::Function(id))?;
        } else {
            out.push(Stmt::Declare(self.local(name, Type::Fn, Some(id))?));
        }
        Ok(id)
    }

    fn function(&mut self, source: &ast::Function, out: &mut Vec<Stmt>) -> Checked<()> {
        let id = self.declare_function(source, out)?;
        let Some(body) = &source.body else { return Ok(()) };
        self.open.push(Open { id, ..Open::default() });
        self.scopes.enter();
        for (param, ty) in source.params.iter().zip(self.program.functions[id].signature.params.clone()) {
            let hidden = self.fault.on("global-hides-parameter")
                && matches!(self.scopes.visible(&param.name), Some(Symbol::Global(..)));
            let name = if hidden { format!("{}'", param.name) } else { param.name.clone() };
            let variable = self.local(&name, ty, None)?;
            self.program.functions[id].params.push(variable);
        }
        let body = self.statements(body).map_err(|message| format!("in `{}`: {message}", source.name))?;
        self.program.functions[id].body = Some(body);
        self.scopes.leave();
        self.open.pop();
        Ok(())
    }

    fn statements(&mut self, items: &[ast::Stmt]) -> Checked<Vec<Stmt>> {
        let mut out = Vec::new();
        for item in items {
            self.statement(item, &mut out)?;
        }
        Ok(out)
    }

    /// The statements of a body, in a scope that the caller leaves.
    fn enter_body(&mut self, body: &ast::Stmt) -> Checked<Vec<Stmt>> {
        self.scopes.enter();
        self.statements(if let ast::Stmt::Block(items) = body { items } else { std::slice::from_ref(body) })
    }

    fn body(&mut self, body: &ast::Stmt, leak: bool) -> Checked<Vec<Stmt>> {
        let body = self.enter_body(body)?;
        self.scopes.leave_or_leak(leak);
        Ok(body)
    }

    fn enter_loop(&mut self, body: &ast::Stmt) -> Checked<Vec<Stmt>> {
        self.innermost().loops += 1;
        let body = self.enter_body(body)?;
        self.innermost().loops -= 1;
        Ok(body)
    }

    fn statement(&mut self, item: &ast::Stmt, out: &mut Vec<Stmt>) -> Checked<()> {
        let checked = match item {
            ast::Stmt::Struct(name, fields) => return self.record(name, fields),
            ast::Stmt::Function(function) => return self.function(function, out),
            ast::Stmt::Variables(variables) => return self.variables(variables, out),
            ast::Stmt::Expr(expr) => Stmt::Expr(self.value(expr)?),
            ast::Stmt::Block(_) => Stmt::Block(self.body(item, false)?),
            ast::Stmt::If(test, then, otherwise) => {
                let test = self.test(test)?;
                let shared = otherwise.is_some() && self.fault.on("else-sees-then");
                self.scopes.enter();
                let then = self.body(then, shared)?;
                let otherwise = otherwise.as_ref().map(|body| self.body(body, false)).transpose()?;
                self.scopes.leave();
                Stmt::If(test, then, otherwise.unwrap_or_default())
            }
            ast::Stmt::For { start, test, step, body } => self.for_loop(start.as_deref(), test, step, body)?,
            ast::Stmt::Do(body, test) => {
                let body = self.enter_loop(body)?;
                let early = self.fault.on("do-test-sees-body").then(|| self.test(test));
                self.scopes.leave();
                let test = Some(early.unwrap_or_else(|| self.test(test))?);
                Stmt::Loop { test, step: None, body, tests_first: false }
            }
            ast::Stmt::Switch(value, body) => self.switch(value, body)?,
            ast::Stmt::Case(value) => self.case(value.as_ref())?,
            ast::Stmt::Break if self.innermost().loops + self.innermost().switches.len() > 0 => Stmt::Break,
            ast::Stmt::Continue if self.innermost().loops > 0 => Stmt::Continue,
            ast::Stmt::Break | ast::Stmt::Continue => return Err("`break` or `continue` has nowhere to go".into()),
            ast::Stmt::Return(value) => self.result(value.as_ref())?,
        };
        out.push(checked);
        Ok(())
    }

    fn for_loop(
        &mut self,
        start: Option<&ast::Stmt>,
        test: &Option<ast::Expr>,
        step: &Option<ast::Expr>,
        body: &ast::Stmt,
    ) -> Checked<Stmt> {
        self.scopes.enter();
        let mut block = self.statements(start.map_or(&[], std::slice::from_ref))?;
        let test = test.as_ref().map(|test| self.test(test)).transpose()?;
        let body = self.enter_loop(body)?;
        self.scopes.leave_or_leak(self.fault.on("step-sees-body"));
        let step = step.as_ref().map(|step| self.value(step)).transpose()?;
        self.scopes.leave_or_leak(self.fault.on("for-variable-leaks"));
        block.push(Stmt::Loop { test, step, body, tests_first: true });
        Ok(Stmt::Block(block))
    }

    fn switch(&mut self, value: &ast::Expr, body: &ast::Stmt) -> Checked<Stmt> {
        let value = self.promoted(value)?;
        let (ty, noted) = (value.ty.held_as(), self.program.variables.len());
        self.innermost().switches.push(OpenSwitch { ty, cases: Cases::default(), seen: HashSet::new(), noted });
        let body = self.body(body, false)?;
        let cases = self.innermost().switches.pop().map(|switch| switch.cases).unwrap_or_default();
        Ok(Stmt::Switch(value, cases, body))
    }

    fn case(&mut self, value: Option<&ast::Expr>) -> Checked<Stmt> {
        let value = value.map(|value| self.constant(value)).transpose()?;
        let innermost = self.open.last_mut().and_then(|open| Some((open.id, open.switches.last_mut()?)));
        let (function, switch) = innermost.ok_or("a label is outside a switch")?;
        let value = value.map(|value| switch.ty.wrap(value));
        if !switch.seen.insert(value) {
            return Err("a switch has the same label twice".into());
        }
        let (label, variables) = (self.program.case_labels, &self.program.variables);
        switch.cases.labels.push((value, label));
        switch.cases.skipped.extend((switch.noted..variables.len()).filter(|id| variables[*id].owner == function));
        switch.noted = variables.len();
        self.program.case_labels += 1;
        Ok(Stmt::Label(label))
    }

    fn result(&mut self, value: Option<&ast::Expr>) -> Checked<Stmt> {
        let id = self.innermost().id;
        let ty = self.program.functions[id].signature.result.clone();
        let Some(value) = value else {
            return if ty == Type::Void { Ok(Stmt::Return(None)) } else { Err("`return` needs a value".into()) };
        };
        let value = self.value(value)?;
        let unconverted = ty.held_as().size < 4 && value.ty == Type::Int(INT) && self.fault.on("result-not-narrowed");
        Ok(Stmt::Return(Some(if unconverted { value } else { value.convert(&ty)? })))
    }
}
