//! Functions. Recursion ends because it spends *fuel*: an argument, or a global, that only falls.

use super::Generator;
use super::calls::USUAL_FUEL;
use super::places::Use;
use super::scope::{Block, Freedom, Meaning, Variable};
use super::table::{ASSIGN, GLOBAL, NESTED, REFERENCE, RETURN};
use crate::languages::proc::{Expr, Form, Op, Restriction, Stmt, Type};
use crate::value::Name;

type Parameters = Vec<(Name, Type)>;

const DEEPEST_NESTING: usize = 3;

#[derive(Clone)]
pub(super) struct Signature {
    pub parameters: Vec<(Name, Type)>,
    pub result: Type,
    pub fuel: Option<Fuel>,
    /// About how many statements a call executes. `None` until its body is made.
    pub work: Option<usize>,
    pub recursive_calls: usize,
    pub is_called: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Fuel {
    pub name: Name,
    /// If not, it is the first parameter.
    pub is_global: bool,
}

/// The function whose body is being made, or the main program.
pub(super) struct Enclosing {
    /// How many functions it is inside of, and 0 for the main program.
    pub depth: usize,
    pub result: Type,
    pub fuel: Option<Fuel>,
    pub recursive_calls: usize,
    /// The declarations that go before all else, and the statements that follow them.
    pub head: Vec<Stmt>,
    pub opening: Vec<Stmt>,
    pub work: usize,
}

impl Enclosing {
    pub fn main() -> Self {
        Self {
            depth: 0,
            result: Type::Void,
            fuel: None,
            recursive_calls: 0,
            head: Vec::new(),
            opening: Vec::new(),
            work: 0,
        }
    }
}

impl Signature {
    pub fn is_callable(&self) -> bool {
        matches!((&self.parameters[..], &self.result, self.fuel), ([(_, Type::Int)], Type::Int, None))
    }
}

impl Generator<'_, '_> {
    /// The top-level functions, after a global for their fuel if they need one.
    pub(super) fn functions(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let mut made = Vec::new();
        let global_fuel = (!self.has(Form::Parameter)).then(|| self.global_fuel(&mut made)).flatten();
        let count = 1 + self.choices.below((1 + size / 12).min(4));
        let planned: Vec<(Name, Signature)> = (0..count)
            .map(|_| Some((self.unique_name(), self.signature(false, global_fuel)?)))
            .collect::<Option<_>>()?;
        for (at, (f, _)) in planned.iter().enumerate() {
            let visible = if self.has(Form::ForwardCall) { &planned[at..] } else { &planned[at..=at] };
            for (other, signature) in visible {
                if self.entry(*other).is_none() {
                    self.bind(*other, Meaning::Function(signature.clone()));
                }
            }
            let (parameters, result, body) = self.definition(*f, size / count)?;
            made.push(Stmt::Function(*f, parameters, result, body.into()));
        }
        Some(made)
    }

    fn global_fuel(&mut self, definitions: &mut Vec<Stmt>) -> Option<Fuel> {
        (self.allows(GLOBAL.get() | ASSIGN.get()) && self.may_recur() && self.choices.one_in(2)).then_some(())?;
        let (name, first) = (self.unique_name(), Expr::number(self.choices.between(1, 2 * USUAL_FUEL)));
        definitions.push(Stmt::Global(
            name,
            Type::Int,
            if self.has(Form::Global) { first.clone() } else { Expr::Nothing },
        ));
        self.function.opening.push(Stmt::Assign(name, first));
        self.bind(
            name,
            Meaning::Variable(Variable { is_global: true, ..Variable::local(Type::Int, Freedom::Counter) }),
        );
        Some(Fuel { name, is_global: true })
    }

    fn may_recur(&self) -> bool {
        !self.demands(Restriction::NoRecursion) && self.operators.contains(&Op::Sub)
    }

    /// The types of a function's parameters and result. The names come with its body.
    fn signature(&mut self, is_nested: bool, global_fuel: Option<Fuel>) -> Option<Signature> {
        let (with_result, without) =
            if is_nested { (Form::NestedFunction, Form::NestedProcedure) } else { (Form::Function, Form::Procedure) };
        let may_return = self.has(with_result) && self.allows(RETURN.get());
        let has_result = may_return && (!self.has(without) || self.choices.percent(75));
        (has_result || self.has(without)).then_some(())?;
        let unnamed = |of| (Name::new("_"), of);
        let plain = Signature {
            parameters: Vec::new(),
            result: Type::Void,
            fuel: global_fuel,
            work: None,
            recursive_calls: 0,
            is_called: false,
        };
        let is_value =
            self.palette.others.contains(&Type::Callable) && self.choices.percent(if is_nested { 60 } else { 25 });
        if may_return && (is_value || is_nested && self.demands(Restriction::NestedValues)) {
            return Some(Signature { parameters: vec![unnamed(Type::Int)], result: Type::Int, ..plain });
        }
        let many = self.choices.between(5, 12) as usize;
        let count = self.choices.pick(&[0, 1, 1, 2, 2, 3, 4, many, many]).min(self.dialect.rules.most_parameters);
        let count = count.max(usize::from(self.demands(Restriction::NeedsParameters)));
        let mut parameters: Vec<_> = (0..count).filter_map(|_| self.parameter_type()).map(unnamed).collect();
        let has_fuel =
            self.has(Form::Parameter) && self.may_recur() && !parameters.is_empty() && self.choices.one_in(3);
        if has_fuel {
            parameters[0] = unnamed(Type::Int);
        }
        let can_close = self.allows(NESTED.get());
        let dialect = self.dialect;
        let is_result =
            |of: &Type| matches!(of, Type::Named(_)) && dialect.may_pass(of) || *of == Type::Callable && can_close;
        let result = if has_result { self.variable_type(60, is_result) } else { Type::Void };
        let fuel = has_fuel.then(|| Fuel { name: Name::new("_"), is_global: false }).or(global_fuel);
        Some(Signature { parameters, result, fuel, ..plain })
    }

    fn parameter_type(&mut self) -> Option<Type> {
        let dialect = self.dialect;
        let of = self.variable_type(35, |of| dialect.may_pass(of));
        let may_refer =
            self.allows(REFERENCE.get()) || !self.has(Form::Parameter) && self.has(Form::ReferenceParameter);
        match may_refer && (of.is_integer() || of.has_parts()) && (!self.has(Form::Parameter) || self.choices.one_in(2))
        {
            true => Some(Type::Reference(Box::new(of))),
            false => self.has(Form::Parameter).then_some(of),
        }
    }

    pub(super) fn signature_of(&mut self, f: Name) -> Option<&mut Signature> {
        if let Meaning::Function(signature) = &mut self.entry(f)?.meaning { Some(signature) } else { None }
    }

    /// The parameters, the result and the body of `f`, which has been bound.
    fn definition(&mut self, f: Name, size: usize) -> Option<(Parameters, Type, Stmt)> {
        let Signature { mut parameters, result, fuel, .. } = self.signature_of(f)?.clone();
        let inner = Enclosing { depth: self.function.depth + 1, result: result.clone(), fuel, ..Enclosing::main() };
        let outer = std::mem::replace(&mut self.function, inner);
        let body = self.within(Block::outermost(self.block.depth + 1), |this| {
            for (at, (x, of)) in parameters.iter_mut().enumerate() {
                *x = this.variable_name(this.clock);
                let fuel =
                    this.function.fuel.as_mut().filter(|fuel| at == 0 && !fuel.is_global).map(|fuel| fuel.name = *x);
                let is_constant = this.demands(Restriction::ConstantCaptures) && this.choices.percent(70);
                let freedom = if fuel.is_some() || is_constant { Freedom::Constant } else { Freedom::Assignable };
                this.bind(*x, Meaning::Variable(Variable::local(of.inside().clone(), freedom)));
            }
            this.function_body(size)
        });
        let Enclosing { work, recursive_calls, .. } = std::mem::replace(&mut self.function, outer);
        let signature = self.signature_of(f)?;
        (signature.work, signature.recursive_calls) = (Some((1 + work) << (recursive_calls * 2)), recursive_calls);
        Some((parameters, result, Stmt::sequence(body?)))
    }

    /// A *lean* body is no more than it must be, as those are that get inlined, or that call only in the tail.
    fn function_body(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let (result, is_lean) = (self.function.result.clone(), self.choices.one_in(3));
        let many = self.choices.between(4, 9);
        let count = self.choices.pick(if is_lean { &[0, 0, 0, 1] } else { &[1, 1, 2, 0] })
            + many * i64::from(!is_lean && self.choices.one_in(5));
        let mut body = self.first_declarations(count as usize);
        let parts = self.own_variables().into_iter().map(|(_, of)| of).filter(|_| self.function.fuel.is_some());
        // A result needs a variable of its type, and a recursive call is the better for passing one of this frame.
        for of in parts.chain([result.clone()]).filter(Type::has_parts).collect::<Vec<_>>() {
            body.extend(self.variable_of(&of, 4).unwrap_or_default());
        }
        if self.allows(NESTED.get()) && (result == Type::Callable || !is_lean && self.choices.one_in(2)) {
            body.extend(self.nested(size / 2 + 4, result == Type::Callable).unwrap_or_default());
        }
        self.block.has_acted = true;
        if self.function.fuel.is_some() {
            let calls_last = is_lean && result != Type::Void;
            body.extend(self.base_case(calls_last).or_else(|| self.recursion(size / 2)).unwrap_or_default());
        }
        match is_lean {
            true if result == Type::Void || self.choices.one_in(3) => {
                body.extend(self.statement(size).unwrap_or_default())
            }
            true => {}
            false => body.extend([self.statements(size), self.last_prints()].concat()),
        }
        if result != Type::Void {
            body.push(self.last_return(&result, is_lean)?);
        } else if body.iter().all(Stmt::declares) {
            body.push(self.filler());
        }
        Some(self.after_head(body))
    }

    /// `body`, after the declarations that were moved to the head of its function.
    pub(super) fn after_head(&mut self, body: Vec<Stmt>) -> Vec<Stmt> {
        let mut all = std::mem::take(&mut self.function.head);
        all.sort_by_key(|declaration| matches!(declaration, Stmt::Nested(..)));
        all.extend(body);
        all
    }

    pub(super) fn may_return_early(&self) -> bool {
        let has_form = self.function.result != Type::Void || self.has(Form::Leave);
        self.function.depth > 0 && has_form && self.allows(RETURN.get()) && !self.demands(Restriction::ReturnLast)
    }

    pub(super) fn early_return(&mut self, size: usize) -> Option<Stmt> {
        match self.function.result.clone() {
            Type::Void => Some(Stmt::Return(Expr::Nothing)),
            of => self.value(&of, size).map(Stmt::Return),
        }
    }

    /// A result that depends on much of the function: often a call in the tail, or a sum of variables that are alive.
    fn last_return(&mut self, of: &Type, is_lean: bool) -> Option<Stmt> {
        let is_call =
            !self.demands(Restriction::CallsAlone) && (is_lean && self.block.has_fuel || self.choices.one_in(6));
        if let Some((call, _)) = is_call.then(|| self.call(&|result| result == of, 8)).flatten() {
            return Some(Stmt::Return(call));
        }
        let (Some(to), true) = (self.dialect.integers.of(of), self.choices.one_in(2)) else {
            return self.early_return(6);
        };
        let mut sum = self.operand(4);
        for (x, of) in self.own_variables() {
            let op = self.operator(|op| matches!(op, Op::Add | Op::Sub | Op::BitXor));
            let common = self.dialect.integers.of(&of).and_then(|of| self.dialect.integers.common(sum.1, of));
            if let Some((op, common)) = op.zip(common).filter(|_| !self.demands(Restriction::OneOperator)) {
                let (left, right) = if self.choices.one_in(3) { (Expr::Var(x), sum.0) } else { (sum.0, Expr::Var(x)) };
                sum = (Expr::binop(op, left, right), common);
            }
        }
        Some(Stmt::Return(self.fitted(sum, to)))
    }

    /// `if fuel < 1 then return …`, after which the function calls itself: at once, unless it `calls_last`.
    fn base_case(&mut self, calls_last: bool) -> Option<Vec<Stmt>> {
        let fuel = self.function.fuel.filter(|fuel| !fuel.is_global && self.may_return_early())?;
        self.note_use(fuel.name);
        let test = self.less(Expr::Var(fuel.name), Expr::number(1))?;
        let base = self.early_return(3).and_then(|result| self.when(test, vec![result]))?;
        self.block.has_fuel = true;
        let call = (!calls_last).then(|| self.call_statement(5)).flatten();
        Some([vec![base], call.unwrap_or_default()].concat())
    }

    /// `if 0 < fuel then …`, inside which the function calls itself.
    fn recursion(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let fuel = self.function.fuel?;
        self.note_use(fuel.name);
        let test = self.less(Expr::number(0), Expr::Var(fuel.name))?;
        let body = self.within(Block { has_fuel: true, is_scope: false, ..self.inner() }, |this| {
            let spent = Expr::binop(Op::Sub, Expr::Var(fuel.name), Expr::number(1));
            let mut body: Vec<Stmt> = fuel.is_global.then_some(Stmt::Assign(fuel.name, spent)).into_iter().collect();
            body.extend(this.call_statement(4)?);
            body.extend(this.statements(size));
            Some(body)
        })?;
        self.when(test, body).map(|guarded| vec![guarded])
    }

    /// A function inside this one. One that `is_value` has the type `Callable`.
    pub(super) fn nested(&mut self, size: usize, is_value: bool) -> Option<Vec<Stmt>> {
        let is_at_head = !self.has(Form::Local) && self.function.depth > 0;
        ((is_at_head || self.may_declare()) && self.function.depth < DEEPEST_NESTING).then_some(())?;
        let global_fuel = self.function.fuel.filter(|fuel| fuel.is_global);
        let signature =
            (0..8).filter_map(|_| self.signature(true, global_fuel)).find(|it| !is_value || it.is_callable())?;
        let f = self.unique_name();
        self.bind(f, Meaning::Function(signature));
        let Some((parameters, result, body)) = self.definition(f, size.saturating_sub(4)) else {
            self.scope.pop();
            return None;
        };
        let definition = Stmt::Nested(f, parameters, result, body.into());
        if is_at_head {
            self.function.head.push(definition);
            return Some(Vec::new());
        }
        // A function that is kept in an outer variable outlives the block, or the turn of the loop, that made it.
        let is_kept = self.signature_of(f)?.is_callable() && self.allows(ASSIGN.get()) && self.choices.one_in(2);
        let holder = is_kept.then(|| self.place_of(Use::Write, &Type::Callable, 0)).flatten();
        let keeping = holder.map(|holder| Stmt::store(holder, Expr::Var(f))).and_then(|store| match self.turn_test() {
            Some(test) => self.when(test, vec![store]),
            None => Some(store),
        });
        Some(
            [definition].into_iter().chain(keeping.filter(|_| !self.demands(Restriction::DeclarationsFirst))).collect(),
        )
    }
}
