//! The cases that a run starts with: tiny programs, a few for each key of a description, and then some that are as
//! large as its limits allow. They are ordinary cases, so what fails is reported, saved and steered round.

use super::description::{OPERATORS, key_of};
use super::target::Target;
use crate::languages::proc::{Expr, Op, Stmt, made_whole};
use crate::term::{Case, ConstructorSet, Syntax, Term};
use crate::value::{Int, Name};

pub(super) struct Opening {
    /// The key that is likeliest to be wrong if it fails.
    pub key: String,
    pub case: Case<Term>,
}

/// The least program that shows anything.
pub(super) fn least() -> Case<Term> {
    Case::new(Stmt::Write(Expr::number(7)).to_term())
}

/// Each relies on little but those before it.
pub(super) fn cases(target: &Target, without: ConstructorSet) -> Vec<Opening> {
    let whole = |program: Stmt| {
        let state = [("x", 7), ("y", 2), ("z", 0)].into_iter().collect();
        let case = Case { state, input: vec![Int::from(-7)], ..Case::new(program) };
        let case = made_whole(&target.description.dialect, without, &case)?.map(|program| program.to_term());
        target.program(&case).map(|program| Case { input: program.input().to_vec(), ..case.clone() })
    };
    let tiny = tiny(target).into_iter().filter_map(|(key, text)| Some((key, text.parse().ok()?)));
    tiny.chain(large(target)).filter_map(|(key, program)| Some(Opening { key, case: whole(program)? })).collect()
}

/// Keys, and programs in sm-flow. Each starts with x = 7, y = 2 and z = 0.
fn tiny(target: &Target) -> Vec<(String, String)> {
    let (integers, plain) = (&target.description.dialect.integers, "write (1); write (2)");
    let (one_armed, two_armed) =
        (format!("then {plain} fi; write (3)"), format!("then {plain} else write (3); write (4) fi"));
    let largest = Int::power_of_two(integers.int.magnitude().min(70)) - Int::ONE;
    let literal = integers.largest_literal.clone().unwrap_or(i64::MAX.into()).min(largest.clone());
    let loops =
        ["y := 2; repeat write (y); y := y + 1 until y == 5", "x := 7; repeat write (1); write (2) until x == 7"];
    let basics: [(&str, &[&str]); 6] = [
        ("syntax.write", &["write (7)", "write (7); write (8)"]),
        ("syntax.assign", &["a := 7", "a := 7; b := 8; a := b"]),
        ("syntax.read", &["write (x)", "write (x); write (y)"]),
        ("syntax.skip", &["skip; write (1)"]),
        ("syntax.if", &[&format!("if x == 7 {one_armed}"), &format!("if x == 8 {one_armed}")]),
        ("syntax.if_else", &[&format!("if x == 7 {two_armed}"), &format!("if x == 8 {two_armed}")]),
    ];
    let others: [(&str, &[&str]); 14] = [
        ("syntax.while", &["while y < 5 do write (y); y := y + 1 od", "while y < 9 do y := y + 4 od"]),
        ("syntax.repeat", &loops),
        ("syntax.group", &["write (x - (y - 1))", "write ((x + 1) * y)"]),
        ("syntax.negative", &["a := -7", "write (x - -2)", "write (-2 * x)"]),
        ("restrictions.one_operator", &["write (x + y + 1)", "if x + 1 == y + 6 then write (1) fi"]),
        ("restrictions.separate_conditions", &["a := x == 7", "if x then write (1) fi"]),
        ("operators.precedence", &["write (x - y - 1); write (1 + x * y)", "write (x * 4 / y)"]),
        ("restrictions.bare_conditions", &["if (x == 7 !! y == 7) && z == 7 !! x < 1 + y then write (1) fi"]),
        ("syntax.names", &["x1 := 1; X := 2; ab := 3; total_1 := 4; loop_counter_a := x"]),
        ("integers.smallest_input", &["read (a); write (a + 9)"]),
        ("integers.naturals", &["write (y - x)"]),
        ("integers.division", &["write (x / y)", "a := 0 - x; write (a / y)", "a := 0 - x; write (a % y)"]),
        ("integers.largest_literal", &[&format!("write ({literal})")]),
        ("integers.bits", &[&format!("write (x + {})", largest - 7.into())]),
    ];
    let listed = |list: &[(&str, &[&str])]| -> Vec<(String, String)> {
        list.iter()
            .flat_map(|(key, programs)| programs.iter().map(|text| (key.to_string(), text.to_string())))
            .collect()
    };
    let operator = |(op, name): &(Op, &str)| {
        let operands = [("6", "y"), ("y", "6"), ("y", "y"), ("z", "y"), ("z", "z")];
        let fits = |(left, right): &&(&str, &str)| !op.divides() || *right != "z" && (*left, *right) != ("y", "6");
        let writes = operands.iter().filter(fits).filter(|(left, _)| *op != Op::Sub || *left == "6");
        (key_of(name), crate::text::join(writes.map(|(left, right)| format!("write ({left} {name} {right})")), "; "))
    };
    let operators =
        OPERATORS.iter().filter(|(op, _)| !op.is_bitwise() && target.description.operators.get(*op).is_some());
    [listed(&basics), operators.map(operator).collect(), listed(&others)].concat()
}

/// Programs that are large in one way only, and so plain that no other fault shows in them.
fn large(target: &Target) -> [(String, Stmt); 2] {
    let limits = &target.description.limits;
    let assignment = |name: Name, n: usize| Stmt::Assign(name, Expr::number(n as i64 % 100));
    let lines = (0..(limits.nodes / 2 - 2).min(limits.steps)).map(|n| assignment(Name::new("x"), n));
    // A variable takes four nodes, to be set and printed.
    let variables = (0..limits.variables.min(limits.nodes / 4)).map(|n| assignment(Name::new(&format!("v{n}")), n));
    [("limits.variables", variables.collect()), ("limits.nodes", lines.collect())]
        .map(|(key, all)| (key.to_owned(), Stmt::sequence(all)))
}
