//! Makes a whole program of an sm-flow case: one that has no state, and only constructs of its dialect.
//!
//! Enumerated cases, packed fragments and the cases that 0.1.5 saved all come this way. It is the whole program that
//! is then shrunk, blamed, shown and saved.

use super::dialect::named;
use super::lower::lower;
use super::{Dialect, Division, Expr, Facts, Form, Op, Stmt, Type, check};
use crate::generate::Choices;
use crate::term::{Case, ConstructorSet, Syntax, scope};
use crate::value::{Int, Name};

/// Any variable that some path leaves unset gets a value first, since a compiler may refuse it.
pub(crate) fn made_whole(dialect: &Dialect, without: ConstructorSet, case: &Case<Stmt>) -> Option<Case<Stmt>> {
    let term = case.program.to_term();
    let mut names: Vec<Name> = term.names().collect();
    names.sort_by_key(|name| name.index());
    names.dedup();
    let uses = Stmt::sequence(names.iter().map(|name| Stmt::Write(Expr::Var(*name))).collect());
    let may_read = dialect.has(Form::Read) && !without.intersects(named(["Read"]));
    let (mut statements, mut input) = (Vec::new(), Vec::new());
    for name in scope::needed(&Stmt::Seq(case.program.clone().into(), uses.into()).to_term()) {
        let value = case.state.get(name).cloned().unwrap_or(Int::ZERO);
        // What is read, no compiler can fold away.
        let readable = [value.clone(), value.abs()].into_iter().find(|n| may_read && dialect.integers.can_read(n));
        match readable.filter(|_| case.state.get(name).is_some()) {
            Some(n) => {
                let negation = Stmt::Assign(name, Expr::binop(Op::Sub, Expr::number(0), Expr::Var(name)));
                statements.extend([Stmt::Read(name)].into_iter().chain((n != value).then_some(negation)));
                input.push(n);
            }
            None => statements.push(Stmt::Assign(name, Expr::Const(value))),
        }
    }
    statements.push(case.program.clone());
    input.extend_from_slice(&case.input);
    let lowered = lower(dialect, without, &names, &Stmt::sequence(statements))?;
    Some(Case { input, ..Case::new(with_all_set(dialect, lowered)) })
}

/// `program`, in which each variable of the state has a value at the end whatever the path.
pub(super) fn with_all_set(dialect: &Dialect, program: Stmt) -> Stmt {
    let Ok(Facts { state, finals, .. }) = check(dialect, &program) else { return program };
    if state.len() == finals.len() {
        return program;
    }
    let mut statements = program.into_statements();
    let start = statements.iter().position(|statement| !statement.declares()).unwrap_or(0);
    let unset = state.into_iter().filter(|name| !finals.contains(name));
    statements.splice(start..start, unset.map(|name| Stmt::Assign(name, Expr::number(0))));
    Stmt::sequence(statements)
}

/// A similar case that is more likely to stay within the dialect's integers.
pub(super) fn bent(dialect: &Dialect, case: &mut Case<Stmt>) {
    let integers = &dialect.integers;
    let readable = |n: &Int| [n.clone(), n.abs()].into_iter().find(|n| integers.can_read(n)).unwrap_or(Int::ONE);
    case.input = case.input.iter().map(readable).collect();
    if integers.naturals {
        case.state = case.state.iter().map(|(name, n)| (name, n.abs())).collect();
        case.program.visit(&mut |e| {
            if let Expr::Const(n) = e {
                *n = n.abs();
            }
        });
    }
}

/// 0.1.5 spelled floored division and saturation out in sm-flow, and printed the language's own operator for that.
pub(super) fn without_idioms(dialect: &Dialect, program: &mut Stmt) {
    let is_floored = dialect.integers.division == Division::Floored && !dialect.integers.naturals;
    let idiom = |op, x: &Expr, y: &Expr| {
        let plain = |op| Expr::binop(op, x.clone(), y.clone());
        let modulo = Expr::binop(Op::Rem, Expr::binop(Op::Add, plain(Op::Rem), y.clone()), y.clone());
        match op {
            Op::Sub => dialect.integers.saturating.then(|| Expr::binop(Op::Mul, plain(Op::Gt), plain(Op::Sub))),
            Op::Rem => is_floored.then_some(modulo),
            _ => is_floored.then(|| Expr::binop(Op::Div, Expr::binop(Op::Sub, x.clone(), modulo), y.clone())),
        }
    };
    let meant = |e: &Expr| {
        fn operands(e: &Expr) -> Option<(&Expr, &Expr)> {
            if let Expr::Binop(_, x, y) = e { Some((x, y)) } else { None }
        }
        let (op, (x, y)) = match e {
            Expr::Binop(Op::Mul, _, right) => (Op::Sub, operands(right)?),
            Expr::Binop(Op::Rem, left, _) => (Op::Rem, operands(operands(left)?.0)?),
            Expr::Binop(Op::Div, left, right) => (Op::Div, (operands(left)?.0, &**right)),
            _ => return None,
        };
        (idiom(op, x, y)? == *e).then(|| Expr::binop(op, x.clone(), y.clone()))
    };
    program.visit(&mut |e| meant(e).into_iter().for_each(|plain| *e = plain));
}

/// A whole program with its variables declared: as globals, in the main program, or in a function of their own. Only
/// some are printed at the end. `None` if the dialect cannot have the form that is drawn.
pub(super) fn declared(dialect: &Dialect, choices: &mut Choices<'_>, program: &Stmt) -> Option<Stmt> {
    let variables = check(dialect, program).ok()?.state;
    let mut body: Vec<Stmt> = program.statements().cloned().collect();
    let chance = choices.pick(&[30, 50, 100]);
    let printed = variables.iter().enumerate().filter(|(at, _)| choices.percent(chance) || *at == variables.len() - 1);
    let prints: Vec<Stmt> = printed.map(|(_, x)| Stmt::Write(Expr::Var(*x))).collect();
    // The statements that only give the variables their first values, each once.
    let mut given = Vec::new();
    let is_first = |statement: &&Stmt| match statement {
        Stmt::Read(x) | Stmt::Assign(x, Expr::Const(_)) if !given.contains(x) => (given.push(*x), true).1,
        _ => false,
    };
    let start = body.iter().take_while(is_first).count();
    let first = |form| if dialect.has(form) { Expr::number(0) } else { Expr::Nothing };
    let local = |x: &Name| Stmt::Local(*x, Type::Int, first(Form::Local));
    if !dialect.has(Form::Assign) {
        let bound = |it| if let Stmt::Assign(x, e) = it { Stmt::Local(x, Type::Int, e) } else { it };
        return Some(Stmt::sequence(body.into_iter().map(bound).chain(prints).collect()));
    }
    let all: Vec<Stmt> = match choices.below(4) {
        0 => variables
            .iter()
            .map(|x| Stmt::Global(*x, Type::Int, first(Form::Global)))
            .chain(body)
            .chain(prints)
            .collect(),
        1 => variables.iter().map(local).chain(body).chain(prints).collect(),
        _ => {
            given.truncate(if dialect.has(Form::Parameter) { dialect.rules.most_parameters } else { 0 });
            let rest = body.split_off(start.min(given.len()));
            let (f, locals) = (Name::new("work"), variables.iter().filter(|x| !given.contains(x)).map(local));
            let call = Expr::Call(f, given.iter().copied().map(Expr::Var).collect());
            let (result, last, using) = match dialect.has(Form::Procedure) && dialect.has(Form::CallStatement) {
                true => (Type::Void, None, Stmt::Do(call)),
                false => (Type::Int, Some(Stmt::Return(Expr::number(0))), Stmt::Assign(Name::new("result"), call)),
            };
            let parameters = given.iter().map(|x| (*x, Type::Int)).collect();
            let inside = Stmt::sequence(locals.chain(rest).chain(prints).chain(last).collect());
            [Stmt::Function(f, parameters, result, inside.into())].into_iter().chain(body).chain([using]).collect()
        }
    };
    Some(Stmt::sequence(all))
}
