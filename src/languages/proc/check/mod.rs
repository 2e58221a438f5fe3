//! The static rules: scopes, types, and what a dialect forbids. A program that breaks one may not compile, even where
//! the fault is in code that never runs.
//!
//! Where real languages differ and the dialect does not say, the rule here is the strictest of theirs.

mod expressions;
mod scope;
mod statements;

use rustc_hash::{FxHashMap, FxHashSet};

use self::scope::{Assigned, Binding, Meaning, Signature, Storage};
use super::tree::{Section, address};
use super::{Dialect, Expr, Form, IntType, Restriction, Stmt, Type};
use crate::value::Name;

/// The error is the rule that is broken.
type Checked<T = ()> = Result<T, &'static str>;

/// Why a program is not one of its dialect.
#[derive(Debug)]
pub(crate) struct Broken {
    pub rule: &'static str,
    /// The address of the innermost expression that breaks it.
    pub(super) blamed: Option<usize>,
}

/// What checking a program tells of it.
#[derive(Default)]
pub(crate) struct Facts {
    /// The variables that nothing declares, in the order in which they first appear.
    pub state: Vec<Name>,
    /// Those of them that some path reads before it assigns them.
    pub needed: Vec<Name>,
    /// Those that have a value at the end, whatever the path.
    pub finals: Vec<Name>,
    /// By address, the type of each integer expression that is not `Int`.
    types: FxHashMap<usize, IntType>,
    /// By address, the calls of values and of nested functions that are values.
    pub value_calls: FxHashSet<usize>,
    /// By address, the top-level functions that are used as values.
    pub function_values: FxHashSet<usize>,
    /// By the address of a function, the outer variables that it assigns, and whether each is of the top level.
    pub outer: FxHashMap<usize, Vec<(Name, bool)>>,
    /// The functions that are used before their definitions begin.
    pub named_early: FxHashSet<Name>,
    /// By address, the type of each array or record that an assignment makes.
    pub made_arrays: FxHashMap<usize, Type>,
    /// By address, the selections of a record's second field.
    pub second_fields: FxHashSet<usize>,
    /// Statements and expressions, but not sequences.
    pub nodes: usize,
    /// The most declared names that are in scope at once.
    pub most_names: usize,
    /// Statements inside statements.
    pub nesting: usize,
    /// Operators inside operators.
    pub depth: usize,
}

impl Facts {
    /// The type of an integer expression of the program.
    pub fn type_of(&self, e: &Expr, dialect: &Dialect) -> IntType {
        self.types.get(&address(e)).copied().unwrap_or(dialect.integers.int)
    }
}

pub(crate) fn check(dialect: &Dialect, program: &Stmt) -> Result<Facts, Broken> {
    let mut checker = Checker {
        dialect,
        facts: Facts::default(),
        scope: Vec::new(),
        blocks: Vec::new(),
        functions: Vec::new(),
        assigned: Vec::new(),
        declared_in_main: FxHashSet::default(),
        defined: FxHashSet::default(),
        clock: 0,
        jumps: Jumps::default(),
        nesting: 0,
        depth: 0,
        blamed: None,
    };
    checker.program(program).map_err(|rule| Broken { rule, blamed: checker.blamed })?;
    let Checker { mut facts, assigned, .. } = checker;
    let has_value = |name: &Name| facts.needed.contains(name) || assigned.contains(&Assigned::State(*name));
    facts.finals = facts.state.iter().copied().filter(has_value).collect();
    facts.finals.sort();
    Ok(facts)
}

fn ensure(holds: bool, rule: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(rule) }
}

struct Checker<'p, 'd> {
    dialect: &'d Dialect,
    facts: Facts,
    scope: Vec<Binding<'p>>,
    /// The time at which each open block began.
    blocks: Vec<usize>,
    /// Those whose bodies are being checked, the innermost last.
    functions: Vec<Enclosing<'p>>,
    assigned: Vec<Assigned>,
    declared_in_main: FxHashSet<Name>,
    /// The functions whose definitions have begun.
    defined: FxHashSet<Name>,
    /// Counts the blocks opened and the uses of variables.
    clock: usize,
    /// The jumps that are allowed here.
    jumps: Jumps,
    nesting: usize,
    depth: usize,
    blamed: Option<usize>,
}

struct Enclosing<'p> {
    name: Name,
    address: usize,
    result: &'p Type,
    /// The address of the last statement of its body.
    last: usize,
}

#[derive(Clone, Copy, Default)]
struct Jumps {
    breaks: bool,
    continues: bool,
}

impl<'p> Checker<'p, '_> {
    fn program(&mut self, program: &'p Stmt) -> Checked {
        let all: Vec<&Stmt> = program.statements().collect();
        ensure(all.is_sorted_by_key(|it| it.section()), "records, globals and functions must come first, in order")?;
        let (definitions, main) = all.split_at(all.partition_point(|it| it.section() != Section::Main));
        let calls_forward = self.dialect.has(Form::ForwardCall);
        for definition in definitions {
            match definition {
                Stmt::Record(name, fields) => self.record(*name, fields)?,
                Stmt::Global(x, of, first) => self.global(*x, of, first)?,
                Stmt::Function(f, parameters, result, _) if calls_forward => {
                    self.declare_function(*f, parameters, result, false)?;
                }
                _ => {}
            }
        }
        for definition in definitions {
            if let Stmt::Function(f, parameters, result, body) = definition {
                if !calls_forward {
                    self.declare_function(*f, parameters, result, false)?;
                }
                self.function(definition, *f, parameters, result, body)?;
            }
        }
        self.facts.nodes += definitions.len();
        self.statements(main.iter().copied(), true).map(drop)
    }

    fn record(&mut self, name: Name, fields: &'p [(Name, Type)]) -> Checked {
        ensure(!fields.is_empty(), "a record has no field")?;
        let is_pair = matches!(fields, [(_, Type::Int), (_, Type::Int)]);
        ensure(is_pair || !self.dialect.demands(Restriction::Pairs), "a record must be two integers")?;
        let has_array = fields.iter().any(|(_, of)| matches!(of, Type::Array(..)));
        ensure(!has_array || !self.dialect.demands(Restriction::NoArrayFields), "a field is an array")?;
        for (at, (field, of)) in fields.iter().enumerate() {
            ensure(fields[..at].iter().all(|(other, _)| other != field), "a record has a field twice")?;
            ensure(of.is_integer() || of.has_parts(), "a field must be an integer, an array or a record")?;
            self.storable(of)?;
        }
        self.declare(name, Meaning::Record(fields), self.clock)
    }

    fn global(&mut self, x: Name, of: &'p Type, first: &'p Expr) -> Checked {
        ensure(self.dialect.is_constant(first), "the first value of a global must be a literal")?;
        ensure(of.is_integer() || of.has_parts(), "a global must be an integer, an array or a record")?;
        self.storable(of)?;
        if *first != Expr::Zeros || !of.is_integer() {
            self.first_value(first, of)?;
        }
        self.declare(x, Meaning::Variable(of, Storage::Global), self.clock)
    }

    /// Whether a variable can have this type.
    fn storable(&self, of: &Type) -> Checked {
        match of {
            Type::Int | Type::Sized(_) => ensure(self.dialect.integers.of(of).is_some(), "there is no such type"),
            Type::Array(element, length) => {
                let may_nest = element.has_parts() && !self.dialect.demands(Restriction::FlatArrays);
                ensure(*length > 0 && (element.is_integer() || may_nest), "there is no such array")?;
                self.storable(element)
            }
            Type::Named(name) => self.fields(*name).map(drop),
            Type::Pointer(target) => {
                ensure(target.is_integer() || matches!(**target, Type::Named(_)), "there is no such pointer")?;
                self.storable(target)
            }
            Type::Callable => ensure(self.dialect.has(Form::Callable), "functions are not values"),
            Type::Void | Type::Reference(_) => Err("no variable has this type"),
        }
    }

    fn fields(&self, record: Name) -> Checked<&'p [(Name, Type)]> {
        if let Some(Meaning::Record(fields)) = self.meaning(record) { Ok(fields) } else { Err("a record is needed") }
    }

    fn declare_function(
        &mut self,
        f: Name,
        parameters: &'p [(Name, Type)],
        result: &'p Type,
        is_nested: bool,
    ) -> Checked {
        ensure(parameters.len() <= self.dialect.rules.most_parameters, "a function has too many parameters")?;
        let needs_one = self.dialect.demands(Restriction::NeedsParameters);
        ensure(!needs_one || !parameters.is_empty(), "a function has no parameter")?;
        ensure(!matches!(result, Type::Array(..)), "a function returns an array")?;
        let mut passed = parameters.iter().map(|(_, of)| of).chain([result]);
        ensure(passed.all(|of| self.dialect.may_pass(of)), "a value of this type cannot be passed")?;
        parameters.iter().map(|(_, of)| of.inside()).try_for_each(|of| self.storable(of))?;
        if *result != Type::Void {
            self.storable(result)?;
        }
        let signature = Signature { parameters, result, is_nested };
        let must_be_value = is_nested && self.dialect.demands(Restriction::NestedValues);
        ensure(!must_be_value || signature.is_callable(), "a nested function must be from Int to Int")?;
        self.declare(f, Meaning::Function(signature), self.clock)
    }

    fn function(
        &mut self,
        definition: &Stmt,
        name: Name,
        parameters: &'p [(Name, Type)],
        result: &'p Type,
        body: &'p Stmt,
    ) -> Checked {
        self.defined.insert(name);
        let last = body.statements().last().map_or(0, address);
        self.functions.push(Enclosing { name, address: address(definition), result, last });
        let (ends, _) = self.perhaps(|this| {
            this.in_block(|this| {
                for (x, of) in parameters {
                    this.declare(*x, Meaning::Variable(of.inside(), Storage::Local), this.clock)?;
                }
                this.inside(Jumps::default(), |this| this.statements(body.statements(), true))
            })
        })?;
        self.functions.pop();
        self.facts.nodes += parameters.len();
        ensure(!ends.completes || *result == Type::Void, "a function may end without a result")
    }

    /// Checks a body, in which these `jumps` are allowed.
    fn inside<T>(&mut self, jumps: Jumps, check: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        let outer = std::mem::replace(&mut self.jumps, jumps);
        self.nesting += 1;
        self.facts.nesting = self.facts.nesting.max(self.nesting);
        let checked = check(self);
        (self.jumps, self.nesting) = (outer, self.nesting - 1);
        checked
    }
}

impl Signature<'_> {
    /// Whether the function has the type `Callable`.
    fn is_callable(self) -> bool {
        matches!((self.parameters, self.result), ([(_, Type::Int)], Type::Int))
    }
}
