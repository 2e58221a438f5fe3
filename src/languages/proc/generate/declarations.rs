//! New variables: declared where they are needed if the language allows it, and else at the head of the function.

use super::Generator;
use super::scope::{Freedom, Meaning, Variable};
use super::table::{ASSIGN, GLOBAL, ITEMS, LOCAL, READ, STORE, ZEROS};
use crate::languages::proc::{Expr, Feature, Form, Restriction, Stmt, Type};
use crate::value::Name;

/// An array with more integers than this is not given item by item.
const MOST_ITEMS: usize = 40;

impl Generator<'_, '_> {
    /// Whether a declaration with a value can stand here.
    pub(super) fn may_declare(&self) -> bool {
        let may_be_late = !self.demands(Restriction::DeclarationsFirst)
            && (self.is_on(Feature::Scopes) || self.is_on(Feature::Closures) || !self.has(Form::Assign));
        self.has(Form::Local)
            && self.allows(LOCAL.get())
            && self.block.is_scope
            && (may_be_late || !self.block.has_acted)
    }

    /// The statements that make a new variable of some type.
    pub(super) fn declaration(&mut self, size: usize) -> Option<Vec<Stmt>> {
        let of = self.variable_type(40, |_| true);
        self.variable_of(&of, size)
    }

    pub(super) fn variable_of(&mut self, of: &Type, size: usize) -> Option<Vec<Stmt>> {
        let is_constant =
            self.demands(Restriction::ConstantCaptures) && self.choices.one_in(2) || !self.has(Form::Assign);
        let freedom = if is_constant && self.may_declare() { Freedom::Constant } else { Freedom::Assignable };
        let since = self.clock;
        let is_made_whole = self.may_declare() || !of.has_parts() || self.demands(Restriction::AssignedArrays);
        let first = if is_made_whole { self.first_value(of, size, false)? } else { Expr::Nothing };
        let (x, mut made) = self.new_variable(Variable::local(of.clone(), freedom), first, since)?;
        if !is_made_whole {
            made.extend(self.filling(x, of)?);
        }
        Some(made)
    }

    /// A variable with this `first` value, which was made `since` then, and the statements that give it that.
    pub(super) fn new_variable(
        &mut self,
        mut variable: Variable,
        first: Expr,
        since: usize,
    ) -> Option<(Name, Vec<Stmt>)> {
        let of = variable.of.clone();
        if self.may_declare() {
            let x = self.variable_name(since);
            self.bind(x, Meaning::Variable(variable));
            let is_assignable = self.variables().any(|(name, it)| name == x && it.freedom == Freedom::Assignable);
            let may_wait = is_assignable && of.is_integer() && self.has(Form::UnsetLocal) && self.allows(ASSIGN.get());
            return Some(match may_wait && !self.demands(Restriction::DeclarationsFirst) && self.choices.one_in(8) {
                true => (x, vec![Stmt::Local(x, of, Expr::Nothing), Stmt::Assign(x, first)]),
                false => (x, vec![Stmt::Local(x, of, first)]),
            });
        }
        self.allows(ASSIGN.get()).then_some(())?;
        let unset = self.has(Form::HeadDeclarations).then_some(Expr::Nothing);
        let zero = || self.dialect.literal(self.dialect.integers.of(&of)?, &0.into()).filter(|_| self.has(Form::Local));
        let at_head = unset.or_else(zero).filter(|_| self.allows(LOCAL.get()));
        let is_first = self.block.is_outermost && !self.block.has_acted && self.function.depth > 0;
        let x = if is_first && at_head.is_some() { self.variable_name(0) } else { self.unique_name() };
        match at_head {
            Some(at_head) => self.function.head.push(Stmt::Local(x, of, at_head)),
            None if self.function.depth > 0 || of != Type::Int => return None,
            None if variable.freedom == Freedom::Counter => {}
            None => variable.freedom = Freedom::State,
        }
        self.bind(x, Meaning::Variable(variable));
        Some((x, (first != Expr::Nothing).then_some(Stmt::Assign(x, first)).into_iter().collect()))
    }

    /// Statements that give values to the integers of `x` that will be read.
    fn filling(&mut self, x: Name, of: &Type) -> Option<Vec<Stmt>> {
        self.allows(STORE.get()).then_some(())?;
        let integers = self.integers_in(Expr::Var(x), of);
        let store = |(place, of): (Expr, Type)| Some(Stmt::store(place, self.literal(&of)?));
        integers.into_iter().map(store).collect()
    }

    /// The first value of a variable. That of a global `is_literal`.
    fn first_value(&mut self, of: &Type, size: usize, is_literal: bool) -> Option<Expr> {
        if !of.has_parts() {
            return if is_literal { self.literal(of) } else { self.stored(of, size) };
        }
        let is_record = matches!(of, Type::Named(_));
        if is_record
            && !is_literal
            && self.choices.one_in(2)
            && let Some(copy) = self.value(of, size)
        {
            return Some(copy);
        }
        self.parts(of, size, is_literal)
    }

    fn parts(&mut self, of: &Type, size: usize, is_literal: bool) -> Option<Expr> {
        let may_be_zero = of.base().is_integer() || self.dialect.rules.copies_records;
        let zeros = (may_be_zero && self.has(Form::Zeros) && self.allows(ZEROS.get())).then_some(Expr::Zeros);
        let types: Vec<Type> = match of {
            _ if !self.allows(ITEMS.get()) || zeros.is_some() && self.choices.one_in(6) => return zeros,
            Type::Named(record) => self.palette.fields(*record).iter().map(|(_, of)| of.clone()).collect(),
            Type::Array(element, length) if self.has(Form::ArrayItems) => {
                let is_long = self.palette.cells(of) > MOST_ITEMS;
                match self.dialect.rules.short_items && (is_long || self.choices.one_in(3)) {
                    true => vec![(**element).clone(); 1 + self.choices.below((*length).min(3) as usize)],
                    false if is_long && zeros.is_some() => return zeros,
                    false => vec![(**element).clone(); *length as usize],
                }
            }
            _ => return zeros,
        };
        let is_literal = is_literal || self.choices.one_in(2);
        let item = |of: &Type| match of.has_parts() {
            true => self.parts(of, size, is_literal),
            false if is_literal => self.literal(of),
            false => self.value(of, size / types.len()),
        };
        types.iter().map(item).collect::<Option<_>>().map(Expr::Items)
    }

    fn literal(&mut self, of: &Type) -> Option<Expr> {
        let to = self.dialect.integers.of(of)?;
        let (n, spare) = (self.number(to), self.choices.between(0, 9).into());
        let from =
            if self.dialect.integers.is_assignable(self.int(), to) && self.choices.one_in(2) { self.int() } else { to };
        let options = [(from, &n), (from, &spare), (self.int(), &spare)];
        options.into_iter().filter_map(|(of, n)| self.dialect.literal(of, n)).find(|it| self.dialect.is_constant(it))
    }

    pub(super) fn globals(&mut self) -> Vec<Stmt> {
        let count = if self.allows(GLOBAL.get()) { self.choices.pick(&[0, 1, 1, 2, 2, 3]) } else { 0 };
        (0..count).filter_map(|_| self.global()).collect()
    }

    fn global(&mut self) -> Option<Stmt> {
        let of = self.variable_type(35, Type::has_parts);
        let is_zeroed = self.has(Form::ZeroedGlobal) && self.allows(ZEROS.get()) && self.choices.one_in(4);
        let first = match self.has(Form::Global) {
            _ if is_zeroed && (of.base().is_integer() || self.dialect.rules.copies_records) => Expr::Zeros,
            true => self.first_value(&of, 0, true)?,
            false => Expr::Nothing,
        };
        let x = self.variable_name(self.clock);
        if first == Expr::Nothing {
            let is_whole = !of.has_parts() || self.demands(Restriction::AssignedArrays);
            let setting =
                if is_whole { vec![Stmt::Assign(x, self.first_value(&of, 0, true)?)] } else { self.filling(x, &of)? };
            self.function.opening.extend(setting);
        }
        let freedom = if self.has(Form::Assign) { Freedom::Assignable } else { Freedom::Constant };
        self.bind(x, Meaning::Variable(Variable { is_global: true, ..Variable::local(of.clone(), freedom) }));
        Some(Stmt::Global(x, of, first))
    }

    /// Reads some of the new integers, so that no compiler can fold them away.
    pub(super) fn inputs(&mut self) -> Vec<Stmt> {
        let is_free = |it: &Variable| it.of == Type::Int && matches!(it.freedom, Freedom::Assignable | Freedom::State);
        let mut names: Vec<Name> = self.variables().filter(|(_, it)| is_free(it)).map(|(x, _)| x).collect();
        let chance = if self.allows(READ.get()) { self.choices.pick(&[0, 50, 100]) } else { 0 };
        names.retain(|_| self.choices.percent(chance));
        names.into_iter().map(|x| self.input_to(x)).collect()
    }

    fn input_to(&mut self, x: Name) -> Stmt {
        let n = self.number(self.int());
        self.input
            .push([n.clone(), n.abs()].into_iter().find(|n| self.dialect.integers.can_read(n)).unwrap_or(1.into()));
        Stmt::Read(x)
    }
}
