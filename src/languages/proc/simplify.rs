//! The smaller cases that only proc can propose. The shrinker tries them beside its own, and keeps those that are
//! still programs of the dialect, and defined.

use rustc_hash::FxHashMap;

use super::semantics::{self, Findings};
use super::tree::address;
use super::{Dialect, Expr, Stmt, Type, check};
use crate::run::{Budget, World};
use crate::term::{Case, Syntax, Term};
use crate::value::Name;

/// A larger case has enough to lose by the shrinker's own passes.
const LARGEST: usize = 400;

pub(super) fn simpler(dialect: &Dialect, case: &Case<Term>, budget: Budget) -> Vec<Case<Term>> {
    if case.program.size() > LARGEST {
        return Vec::new();
    }
    let program = &case.program;
    let statements: Vec<Stmt> =
        program.walk().filter(|part| Stmt::shape().fits(part)).filter(is_binder).map(Stmt::from_term).collect();
    let by_binder = statements.iter().flat_map(|binder| match binder {
        Stmt::Function(f, parameters, _, body) | Stmt::Nested(f, parameters, _, body) => {
            inlined_function(program, binder, *f, parameters, body)
        }
        Stmt::Local(x, of, first) | Stmt::Global(x, of, first) => without_variable(program, binder, *x, of, first),
        Stmt::Record(name, fields) => (0..fields.len()).map(|at| without_field(program, *name, fields, at)).collect(),
        _ => Vec::new(),
    });
    let programs = without_input(case).into_iter().chain(by_binder.map(|program| case.with(program)));
    let rewritten = plainer_types(program).into_iter().chain(plainer_statements(program));
    programs.chain(rewritten.chain(with_values(dialect, case, budget)).map(|program| case.with(program))).collect()
}

fn is_binder(term: &&Term) -> bool {
    term.constructor().is_some_and(|constructor| constructor.binds())
}

/// `program` with `change` made to each of its parts of one sort, inner ones first.
fn each<T: Syntax>(program: &Term, mut change: impl FnMut(T) -> Option<T>) -> Term {
    let is_sequence = |part: &Term| part.role() == crate::term::Role::Seq;
    program.rewrite(&mut |part| {
        let is_wanted = matches!(part, Term::Node(_)) && T::shape().fits(part) && !is_sequence(part);
        is_wanted.then(|| change(T::from_term(part)))?.map(|new| new.to_term())
    })
}

/// `program` with one statement replaced, wherever it stands; by nothing, if `new` is `None`.
fn replaced(program: &Term, old: &Stmt, new: Option<Stmt>) -> Term {
    let (old, new) = (old.to_term(), new.map(|new| new.to_term()));
    program.rewrite(&mut |part| match (&new, part.view()) {
        (Some(new), _) => (*part == old).then(|| new.clone()),
        (None, (crate::term::Role::Seq, [first, second])) => {
            (*first == old).then_some(second).or((*second == old).then_some(first)).cloned()
        }
        (None, _) => None,
    })
}

/// Each `read` as an assignment of what it reads first.
fn without_input(case: &Case<Term>) -> Vec<Case<Term>> {
    let reads = case.program.walk().filter(|part| part.role() == crate::term::Role::Read).map(Stmt::from_term);
    let assignment = |(at, read): (usize, Stmt)| {
        let Stmt::Read(x) = read else { return None };
        let mut input = case.input.clone();
        let value = (at < input.len()).then(|| input.remove(at))?;
        Some(Case { input, ..case.with(replaced(&case.program, &read, Some(Stmt::Assign(x, Expr::Const(value))))) })
    };
    reads.enumerate().filter_map(assignment).collect()
}

/// Each integer expression as the value that it had, the largest first.
fn with_values(dialect: &Dialect, case: &Case<Term>, budget: Budget) -> Vec<Term> {
    let mut typed: Case<Stmt> = case.typed();
    let Ok(facts) = check(dialect, &typed.program) else { return Vec::new() };
    let mut findings = Findings { values: Some(FxHashMap::default()), ..Findings::default() };
    World::run(&typed, budget, |world| semantics::run(dialect, &facts, &typed.program, world, &mut findings));
    let (values, mut literals) = (findings.values.unwrap_or_default(), Vec::new());
    typed.program.visit(&mut |e| {
        let value = values.get(&address(e)).filter(|_| !matches!(e, Expr::Const(_)));
        let of = [dialect.integers.int, facts.type_of(e, dialect)];
        literals.push(value.and_then(|n| of.into_iter().find_map(|of| dialect.literal(of, n))));
    });
    let with_literal = |(at, literal): (usize, Option<Expr>)| {
        let (mut literal, mut program, mut places) = (Some(literal?), typed.program.clone(), 0..);
        program.visit(&mut |e| literal.take_if(|_| places.next() == Some(at)).into_iter().for_each(|it| *e = it));
        Some(program.to_term())
    };
    literals.into_iter().enumerate().filter_map(with_literal).collect()
}

fn substituted(term: &Term, bindings: &[(Name, &Expr)]) -> Term {
    let value_of = |x: Name| bindings.iter().find(|(name, _)| *name == x).map(|(_, value)| (*value).clone());
    each(term, |e: Expr| match e {
        Expr::Var(x) => value_of(x),
        // A function that is held in a variable is called by that name.
        Expr::Call(x, arguments) => {
            value_of(x).and_then(|it| if let Expr::Var(f) = it { Some(Expr::Call(f, arguments)) } else { None })
        }
        Expr::Deref(pointer) => {
            if let Expr::Address(place) = *pointer {
                Some(*place)
            } else {
                None
            }
        }
        _ => None,
    })
}

/// The program without a function: with its result in the place of each call, or its body in that of each statement
/// that calls it. And the program with the function's result thrown away, or with a nested one moved to the top.
fn inlined_function(program: &Term, definition: &Stmt, f: Name, parameters: &[(Name, Type)], body: &Stmt) -> Vec<Term> {
    let rest = replaced(program, definition, None);
    let mut statements: Vec<Stmt> = body.statements().cloned().collect();
    let result = statements.pop_if(|last| matches!(last, Stmt::Return(_)));
    let result = if let Some(Stmt::Return(e)) = result { e } else { Expr::Nothing };
    let given = |term: &Term, arguments: &[Expr]| {
        substituted(term, &parameters.iter().map(|(x, _)| *x).zip(arguments).collect::<Vec<_>>())
    };
    let as_result = |term: &Term, is_given: bool| {
        each(term, |e: Expr| match e {
            Expr::Call(g, arguments) if g == f => {
                Some(if is_given { Expr::from_term(&given(&result.to_term(), &arguments)) } else { result.clone() })
            }
            _ => None,
        })
    };
    let as_body = |is_given: bool| {
        each(&rest, |mut statement: Stmt| {
            matches!(statement, Stmt::Do(_) | Stmt::Write(_) | Stmt::Assign(..) | Stmt::Local(..) | Stmt::Return(_))
                .then_some(())?;
            let mut arguments = None;
            statement.visit(&mut |e| {
                arguments =
                    arguments.take().or(if let Expr::Call(g, it) = e { (*g == f).then(|| it.clone()) } else { None })
            });
            let arguments = arguments?;
            let inside = Stmt::sequence(statements.clone()).to_term();
            let locals = parameters.iter().zip(&arguments).map(|((x, of), e)| Stmt::Local(*x, of.clone(), e.clone()));
            let mut all: Vec<Stmt> = locals.filter(|_| !is_given).collect();
            all.extend(
                (!statements.is_empty())
                    .then(|| Stmt::from_term(&if is_given { given(&inside, &arguments) } else { inside })),
            );
            all.extend(
                (!matches!(statement, Stmt::Do(_)))
                    .then(|| Stmt::from_term(&as_result(&statement.to_term(), is_given))),
            );
            Some(Stmt::sequence(all))
        })
    };
    let mut found = vec![as_result(&rest, true), as_body(true), as_body(false)];
    if let Stmt::Nested(_, _, result, _) = definition {
        found.push(at_the_top(&rest, Stmt::Function(f, parameters.to_vec(), result.clone(), body.clone().into())));
    }
    found
}

/// `program` with one more definition, the first of its section.
fn at_the_top(program: &Term, definition: Stmt) -> Term {
    let mut all = Stmt::from_term(program).into_statements();
    all.insert(all.partition_point(|other| other.section() < definition.section()), definition);
    Stmt::sequence(all).to_term()
}

/// The program with a variable's first value in its place, with the first value of its next assignment, and with one
/// integer in place of all its parts.
fn without_variable(program: &Term, declaration: &Stmt, x: Name, of: &Type, first: &Expr) -> Vec<Term> {
    let declaring = |of: &Type, first: &Expr| match declaration {
        Stmt::Global(..) => Stmt::Global(x, of.clone(), first.clone()),
        _ => Stmt::Local(x, of.clone(), first.clone()),
    };
    let mut found = vec![substituted(&replaced(program, declaration, None), &[(x, first)])];
    let assignments =
        program.walk().filter(|part| matches!(part.view(), (crate::term::Role::Assign, [Term::Name(y), _]) if *y == x));
    if let Some(assignment @ Stmt::Assign(_, e)) = &assignments.map(Stmt::from_term).next() {
        found.push(replaced(&replaced(program, assignment, None), declaration, Some(declaring(of, e))));
    }
    if of.has_parts() {
        let scalar =
            each(&replaced(program, declaration, Some(declaring(&Type::Int, &Expr::number(0)))), |e: Expr| match e {
                Expr::Index(whole, _) | Expr::Field(whole, _) if *whole == Expr::Var(x) => Some(*whole),
                _ => None,
            });
        found.push(each(
            &scalar,
            |it: Stmt| if let Stmt::Store(place, e) = it { Some(Stmt::store(place, e)) } else { None },
        ));
        found.push(replaced(program, declaration, Some(declaring(of, &Expr::Zeros))));
    }
    found
}

/// `program`, with `change` made to the items of each first value that has a type for which it gives something.
fn with_items(program: &Term, change: &dyn Fn(&Type, &mut Vec<Expr>)) -> Term {
    fn walk(e: &mut Expr, of: &Type, records: &[Stmt], change: &dyn Fn(&Type, &mut Vec<Expr>)) {
        let Expr::Items(items) = e else { return };
        let fields = records.iter().find_map(|it| match it {
            Stmt::Record(name, fields) if *of == Type::Named(*name) => Some(fields),
            _ => None,
        });
        for (at, item) in items.iter_mut().enumerate() {
            let part = if let Type::Array(element, _) = of {
                Some(&**element)
            } else {
                fields.and_then(|it| Some(&it.get(at)?.1))
            };
            part.into_iter().for_each(|part| walk(item, part, records, change));
        }
        change(of, items);
    }
    let records: Vec<Stmt> = Stmt::from_term(program).into_statements();
    each(program, |mut statement: Stmt| {
        let (Stmt::Local(_, of, first) | Stmt::Global(_, of, first)) = &mut statement else { return None };
        walk(first, of, &records, change);
        Some(statement)
    })
}

fn without_field(program: &Term, record: Name, fields: &[(Name, Type)], at: usize) -> Term {
    let shorter = with_items(program, &|of, items| {
        _ = (*of == Type::Named(record) && at < items.len()).then(|| items.remove(at))
    });
    let kept = [&fields[..at], &fields[at + 1..]].concat();
    replaced(&shorter, &Stmt::Record(record, fields.to_vec()), Some(Stmt::Record(record, kept)))
}

/// The program with one type made plainer wherever it stands: a shorter array, or `Int` for another integer.
fn plainer_types(program: &Term) -> Vec<Term> {
    let mut types: Vec<Type> = Vec::new();
    for of in
        program.walk().filter(|part| matches!(part, Term::Node(_)) && Type::shape().fits(part)).map(Type::from_term)
    {
        types.extend((!types.contains(&of)).then_some(of));
    }
    let retyped = |program: &Term, old: &Type, new: Type| each(program, |of: Type| (of == *old).then(|| new.clone()));
    let plainer = |old: &Type| match old {
        Type::Array(element, length) => {
            let lengths =
                [1, 2, length / 2, length * 3 / 4, length - 1].into_iter().filter(|it| (1..*length).contains(it));
            let shortened = |new: u32| {
                let cut =
                    with_items(program, &|of, items| items.truncate(if of == old { new as usize } else { usize::MAX }));
                let moved = each(&cut, |e: Expr| match e {
                    Expr::Index(array, at) if matches!(&*at, Expr::Const(n) if *n >= i64::from(new).into()) => {
                        Some(Expr::Index(array, Expr::number(i64::from(new) - 1).into()))
                    }
                    _ => None,
                });
                retyped(&moved, old, Type::Array(element.clone(), new))
            };
            lengths.map(shortened).collect()
        }
        Type::Sized(width) => {
            let plain = each(&retyped(program, old, Type::Int), |e: Expr| match e {
                Expr::Literal(of, n) if of == *width => Some(Expr::Const(n)),
                Expr::Cast(Type::Int, e) => Some(*e),
                _ => None,
            });
            vec![plain]
        }
        _ => Vec::new(),
    };
    types.iter().flat_map(plainer).collect()
}

/// The program with one statement put in other words.
fn plainer_statements(program: &Term) -> Vec<Term> {
    let is_statement = |part: &&Term| {
        matches!(part, Term::Node(_)) && Stmt::shape().fits(part) && part.role() != crate::term::Role::Seq
    };
    let plainer = |statement: &Stmt| match statement.clone() {
        Stmt::Assign(_, e) | Stmt::Store(_, e) | Stmt::Update(.., e) | Stmt::Local(.., e) | Stmt::Return(e) => {
            vec![Stmt::Write(e.clone()), Stmt::Do(e)]
        }
        Stmt::Write(e) => vec![Stmt::Do(e)],
        Stmt::If(e, ..) | Stmt::While(e, _) | Stmt::Switch(e, ..) => vec![Stmt::Write(e)],
        Stmt::For(start, test, step, body) => vec![
            Stmt::sequence(vec![*start.clone(), *body.clone()]),
            Stmt::sequence(vec![*start, Stmt::While(test, Stmt::Seq(body, step).into())]),
        ],
        Stmt::Count(x, from, .., body) => vec![Stmt::from_term(&substituted(&body.to_term(), &[(x, &from)]))],
        _ => Vec::new(),
    };
    let statements = program.walk().filter(is_statement).map(Stmt::from_term);
    statements.flat_map(|old| plainer(&old).into_iter().map(move |new| replaced(program, &old, Some(new)))).collect()
}
