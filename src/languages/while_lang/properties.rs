//! The properties of While.

use super::generate::{While, machine_case};
use super::{Aexp, Bexp, Inst, Stmt, compile, machine, semantics, small_step};
use crate::generate::{Choices, Config, code, imperative};
use crate::property::{Against, Language, Other, Property, Spec, Typed};
use crate::run::{Flow, World};
use crate::term::{Case, Content, Digest, Role, Shape, Syntax, Term};

pub(super) fn properties(lang: &'static Language) -> Vec<Box<dyn Property>> {
    let built_in = |name, claim| Spec { against: Against::BuiltIn, ..Spec::named(lang, name, claim) };
    let of_programs = |spec, other: Other<Stmt, Vec<Inst>>| {
        Typed { spec, draw: imperative::program::<While>, reference: big_step, other }.boxed()
    };
    let compiled = || Other::Compiled {
        compile: |case: &Case<Stmt>| compile(&case.program),
        machine: |code: &Vec<Inst>, world| machine::run(code, world),
    };
    let source_rules = lang.source_rules.concat();
    vec![
        of_programs(Spec::compile(lang, "C⟦S⟧(s) = M⟦T(S)⟧(s), output and divergence included"), compiled()),
        Typed {
            spec: Spec {
                content: Content::Expression,
                shape: Expression::shape(),
                starts_with_stack: true,
                compares_stack: true,
                rules: [semantics::EXPRESSION_RULES, machine::EXPRESSION_RULES].concat(),
                ..built_in(
                    "expressions",
                    "an expression's code pushes its value on any stack and leaves the state alone",
                )
            },
            draw: Expression::draw,
            reference: Expression::push_value,
            other: Other::Compiled {
                compile: Expression::compile,
                machine: |code: &Vec<Inst>, world| machine::run(code, world),
            },
        }
        .boxed(),
        Typed {
            spec: Spec {
                starts_with_stack: true,
                compares_stack: true,
                ..built_in("stack", "a statement's code leaves any stack as it found it")
            },
            draw: |choices, config| {
                let stack = code::on_some_stack(choices, Case::new(()), true).stack;
                Case { stack, ..imperative::program::<While>(choices, config) }
            },
            reference: big_step,
            other: compiled(),
        }
        .boxed(),
        of_programs(
            Spec {
                sides: ["big-step", "small-step"],
                rules: [&source_rules, small_step::RULES].concat(),
                ..built_in("small-step", "the big-step and small-step semantics agree")
            },
            Other::Direct(|case, world| small_step::execute(&case.program, world)),
        ),
        Typed::<Stmt, Vec<Inst>> {
            spec: Spec {
                sides: ["as written", "unrolled"],
                rules: source_rules,
                ..built_in("unroll", "while b do S ≡ if b then (S; while b do S) else skip")
            },
            draw: with_a_loop,
            reference: big_step,
            other: Other::Direct(|case, world| semantics::execute(&unroll(&case.program, 2), world)),
        }
        .boxed(),
        of_programs(Spec::interpreter(lang), compiled()),
        Typed::of_machine(Spec::machine(lang), machine_case, |case, world| machine::run(&case.program, world)),
    ]
}

fn big_step(case: &Case<Stmt>, world: &mut World<'_>) -> Flow {
    semantics::execute(&case.program, world)
}

/// The law says nothing of a program without a loop, so one is put after it.
fn with_a_loop(choices: &mut Choices<'_>, config: &Config) -> Case<Stmt> {
    fn loops(stmt: &Stmt) -> bool {
        matches!(stmt, Stmt::While(..))
            || matches!(stmt, Stmt::Seq(s1, s2) | Stmt::If(_, s1, s2) if loops(s1) || loops(s2))
    }
    let (turns, counter) = (choices.between(0, 3), "turn".into());
    let mut case = imperative::program::<While>(choices, config);
    if loops(&case.program) || !config.without.is_empty() {
        return case;
    }
    case.state.set(counter, turns.into());
    let (current, one) = (|| Aexp::Var(counter), || Aexp::Num(1.into()));
    let count_down = Stmt::Assign(counter, Aexp::Sub(current().into(), one().into()));
    let body = Stmt::Seq(Stmt::Print(current()).into(), count_down.into());
    case.map(|program| Stmt::Seq(program.into(), Stmt::While(Bexp::Le(one(), current()), body.into()).into()))
}

/// Unrolls once each loop that is inside fewer than `depth` others. To unroll them all would take exponential room.
fn unroll(stmt: &Stmt, depth: u32) -> Stmt {
    match stmt {
        Stmt::While(guard, body) if depth > 0 => small_step::unrolled(guard, unroll(body, depth - 1), stmt.clone()),
        Stmt::Seq(s1, s2) => Stmt::Seq(unroll(s1, depth).into(), unroll(s2, depth).into()),
        Stmt::If(b, s1, s2) => Stmt::If(b.clone(), unroll(s1, depth).into(), unroll(s2, depth).into()),
        _ => stmt.clone(),
    }
}

/// An expression of either sort.
#[derive(Clone)]
enum Expression {
    Arith(Aexp),
    Boolean(Bexp),
}

impl Expression {
    fn draw(choices: &mut Choices<'_>, config: &Config) -> Case<Self> {
        let stack = code::on_some_stack(choices, Case::new(()), true).stack;
        let case = if choices.one_in(2) && config.roles.has(Role::Le) {
            imperative::condition::<While>(choices, config).map(Self::Boolean)
        } else {
            imperative::arith::<While>(choices, config).map(Self::Arith)
        };
        Case { stack, ..case }
    }

    fn push_value(case: &Case<Self>, world: &mut World<'_>) -> Flow {
        match &case.program {
            Self::Arith(a) => semantics::arith(a, world).map(|n| world.push(n)),
            Self::Boolean(b) => semantics::boolean(b, world).map(|truth| world.push(truth)),
        }
    }

    fn compile(case: &Case<Self>) -> Vec<Inst> {
        match &case.program {
            Self::Arith(a) => compile::arith(a).into(),
            Self::Boolean(b) => compile::boolean(b).into(),
        }
    }
}

impl Syntax for Expression {
    fn shape() -> Shape {
        let (Shape::Sort(arith), Shape::Sort(boolean)) = (Aexp::shape(), Bexp::shape()) else {
            unreachable!("both are sorts")
        };
        Shape::Either(arith, boolean)
    }

    fn to_term(&self) -> Term {
        match self {
            Self::Arith(a) => a.to_term(),
            Self::Boolean(b) => b.to_term(),
        }
    }

    fn from_term(term: &Term) -> Self {
        if Aexp::shape().fits(term) { Self::Arith(Aexp::from_term(term)) } else { Self::Boolean(Bexp::from_term(term)) }
    }

    fn digest(self, digest: &mut Digest) {
        match self {
            Self::Arith(a) => a.digest(digest),
            Self::Boolean(b) => b.digest(digest),
        }
    }
}
