use std::collections::BTreeSet;

use super::*;
use crate::generate::{Config, Rng};
use crate::languages::testing::{BUDGET, error, parse};
use crate::property::Property;
use crate::run::Stop;
use crate::term::{Constructor, ConstructorSet, Role};
use crate::text::join;

/// What a program prints in a dialect, or why it has no meaning there.
fn outcome(dialect: Dialect, text: &str) -> String {
    let run = toolchain_property(WITH_FEATURES, dialect).expected(&Case::new(parse(&LANGUAGE, text)), BUDGET);
    match run.stop {
        None => join(&run.output, " "),
        Some(Stop::Stuck(why)) => why.to_string(),
        Some(other) => other.to_string(),
    }
}

#[track_caller]
fn assert_all(dialect: &Dialect, table: &[(&str, &str)]) {
    for (text, expected) in table {
        assert_eq!(outcome(dialect.clone(), text), *expected, "{text}");
    }
}

fn with_rules(change: impl FnOnce(&mut Rules)) -> Dialect {
    let mut dialect = Dialect::standard();
    change(&mut dialect.rules);
    dialect
}

/// C with a 32-bit `int`.
fn c() -> Dialect {
    let mut dialect = with_rules(|rules| (rules.order, rules.store_order) = (Order::Open, Order::Open));
    let integers = &mut dialect.integers;
    (integers.int.bits, integers.conversions) = (32, Conversions::C);
    integers.sized.retain(|of| of.width != Some(Width::I32));
    integers.sized.iter_mut().for_each(|of| of.wraps = !of.is_signed);
    dialect
}

const NOTE: &str = "global g: int = 1; function f (): int is g := g + 1; return 10 end;";

#[test]
fn each_construct_has_its_usual_meaning() {
    assert_all(&Dialect::standard(), &[
        ("write (6 & 3); write (6 | 3); write (6 ^ 3); write (-7 >> 1); write (3 << 70 >> 69)", "2 7 5 -4 6"),
        ("write (minus (3)); write (not (5)); write (complement (5)); write (choose (0, 1 / 0, 2))", "-3 0 -6 2"),
        ("x := 1; write (step (increment, x)); write (step (pre_decrement, x)); update [*, x, 5]; write (x)", "1 1 5"),
        ("for i := 0, i < 4, i := i + 1 do if i == 1 then continue fi; if i == 3 then break fi; write (i) od", "0 2"),
        ("count i := 1 to 2 do write (i) od; count i := 1 below 2 do write (i) od; count i := 2 downto 1 do write (i) od", "1 2 1 2 1"),
        ("switch 2 case 1: write (1), 2: write (2), nothing: write (3); break, 4: write (4) end", "2 3"),
        ("loop write (1) whilst 0; repeat write (2) until 1", "1 2"),
        ("var x: int = 1; begin write (x); var x: int = 2; write (x) end; write (x)", "1 2 1"),
        ("function f (n: int): int is if n < 2 then return n fi; return f (n - 1) + f (n - 2) end; write (f (10))", "55"),
        ("var a: array (array (int, 2), 2) = [[1], zeros]; a[1][1] := 5; write (a[0][0] + a[0][1] + a[1][1])", "6"),
        ("write (cast (u8, 300)); write (literal (i8, 127) + literal (i8, 1))", "44 -128"),
        ("var x: int = 1; var p: pointer (int) = address (x); target (p) := 2; write (x)", "2"),
        ("function f (a: reference (int), b: reference (int)): void is a := 1; b := 2 end; x := 0; do f (x, x); write (x)", "2"),
        (
            "function make (n: int): callable is nested next (by: int): int is n := n + by; return n end; return next end;
             var a: callable = make (1); var b: callable = make (10); write (a (1)); write (b (1)); write (a (1))",
            "2 11 3",
        ),
    ]);
}

#[test]
fn the_dialect_says_what_is_copied() {
    let record = "record r (p: int); var a: r = [1]; var b: r = a; b.p := 2; write (a.p)";
    let array =
        "function f (b: array (int, 1)): void is b[0] := 2 end; var a: array (int, 1) = [1]; do f (a); write (a[0])";
    assert_all(&Dialect::standard(), &[(record, "1"), (array, "2")]);
    assert_all(&with_rules(|it| (it.copies_records, it.copies_arrays) = (false, true)), &[(record, "2"), (array, "1")]);
}

#[test]
fn an_open_order_refuses_whatever_depends_on_it() {
    let (sum, store) = (format!("{NOTE} write (g + f ())"), "x := 1; x := step (increment, x); write (x)");
    assert_all(&Dialect::standard(), &[(&sum, "11"), (store, "1")]);
    assert_all(&with_rules(|rules| rules.order = Order::RightToLeft), &[(&sum, "12")]);
    assert_all(
        &c(),
        &[
            (&sum, semantics::ORDER_MATTERS),
            (&format!("{NOTE} update [+, g, f ()]"), semantics::ORDER_MATTERS),
            ("function p (): int is write (1); return 1 end; write (p () + p ())", semantics::ORDER_MATTERS),
            (store, "a variable is changed twice in one statement"),
            (&format!("{NOTE} g := f () + 1; write (g)"), "11"),
            ("function id (n: int): int is n := n + 1; return n end; write (id (1) + id (2))", "5"),
        ],
    );
}

#[test]
fn short_circuiting_is_a_rule_of_its_own() {
    let text = format!("{NOTE} write (0 && f ()); write (g)");
    assert_all(&Dialect::standard(), &[(&text, "0 1")]);
    assert_all(&with_rules(|rules| rules.logic = Logic::Strict), &[(&text, "0 2")]);
    let refusal = "an operand that may not be evaluated has an effect";
    assert_all(&with_rules(|rules| rules.logic = Logic::Open), &[(&text, refusal)]);
}

#[test]
fn integers_convert_as_in_c_and_what_c_leaves_undefined_is_refused() {
    let overflow = "an integer leaves the range of its type";
    assert_all(
        &c(),
        &[
            (
                "write (-1 < literal (u32, 1)); write (-1 < cast (u8, 1)); write (literal (i64, -1) < literal (u32, 1))",
                "0 1 1",
            ),
            (
                "var x: u8 = 255; write (x + 1); do step (increment, x); write (x); write (choose (1, -1, literal (u32, 0)))",
                "256 0 4294967295",
            ),
            ("x := 2147483647; write (x + 1)", overflow),
            ("x := -2147483647 - 1; write (x % -1)", overflow),
            ("x := -1; write (x << 1)", overflow),
            ("x := 32; write (1 << x)", "the count of a shift is out of range"),
            ("var a: array (int, 2) = zeros; x := 2; write (a[x])", "an index is out of range"),
            ("var a: array (int, 2) = nothing; write (a[0])", "a variable is read before it has a value"),
            (
                "x := 0; var p: pointer (int) = address (x); begin var y: int = 1; p := address (y) end; write (target (p))",
                "a pointer has outlived its target",
            ),
        ],
    );
}

#[test]
fn a_program_that_a_compiler_may_refuse_has_no_meaning_even_where_it_never_runs() {
    let hides = "a declaration hides a variable that it may not hide";
    let (used_first, plain) =
        ("var x: int = 1; begin write (x); var x: int = 2 end", "var x: int = 1; begin var x: int = 2; write (x) end");
    assert_all(&with_rules(|rules| rules.shadowing = Shadowing::Blocks), &[(used_first, hides), (plain, "2")]);
    assert_all(&with_rules(|rules| rules.shadowing = Shadowing::Globals), &[(plain, hides)]);
    assert_all(
        &with_rules(|rules| rules.any_dead_code = false),
        &[
            ("if 0 then write (1 / 0) fi", "division by zero"),
            ("while 0 do break; write (1) od", "a statement cannot be reached"),
        ],
    );
    assert_all(
        &Dialect::standard(),
        &[
            ("var x: int = 1; begin var x: int = x end", hides),
            (
                "function f (n: int): int is if n then return 1 fi end; write (f (1))",
                "a function may end without a result",
            ),
            ("var x: int = nothing; if 0 then write (x) fi", "a variable may be read before it has a value"),
            (
                "bareif 0 then bareif 0 then skip else skip fi else write (1) fi",
                "the `else` would belong to an inner `if`",
            ),
            ("write (literal (u8, 1) + 1)", "two operands have different types"),
            ("break", "a jump is outside a loop"),
        ],
    );
}

#[test]
fn a_dialect_may_forbid_passing_records() {
    let text = "record r (p: int); function f (a: r): int is return a.p end; var b: r = [1]; write (f (b))";
    let mut dialect = Dialect::standard();
    assert_all(&dialect, &[(text, "1")]);
    dialect.restrictions.insert(Restriction::NoRecordArguments);
    assert_all(&dialect, &[(text, "a value of this type cannot be passed")]);
}

#[test]
fn java_may_not_switch_on_a_conditional() {
    let (text, mut java) = ("var x: i8 = cast (i8, 1); switch choose (0, 0, x) case 128: skip, 1: write (1) end", c());
    assert_all(&java, &[(text, "1")]);
    java.integers.conversions = Conversions::Java;
    assert_all(&java, &[(text, "a switch may have a narrow value")]);
}

#[test]
fn an_sm_flow_program_is_read_as_it_is() {
    let text =
        "read (n); for i := 0, i < n, i := i + 1 do if i == 0 then skip elif i < 2 then write (i) fi od; count := 1";
    let case = Case { input: vec![3.into()], ..Case::new(parse(&LANGUAGE, text)) };
    assert_eq!(LANGUAGE.theorem().expected(&case, BUDGET).output, [1.into()]);
    assert_eq!(outcome(Dialect::standard(), "while 1 do skip od"), "loops forever: a configuration repeats");
    assert!(error(&LANGUAGE, "var x int = 1").contains("expected `:`"));
}

fn drawn(dialect: &Dialect, count: usize) -> (Vec<Term>, usize) {
    let property = toolchain_property(WITH_FEATURES, dialect.clone());
    let (config, mut rng): (Config, _) = (property.spec().config(dialect.left_out(), None, true), Rng::new(1));
    let draw = |_| {
        let size = rng.size(crate::generate::USUAL_SIZE);
        rng.with_choices(size, &mut Vec::new(), |choices| generate::program(dialect, choices, &config))
    };
    let made: Vec<Term> = (0..count).filter_map(draw).map(|case| case.program.to_term()).collect();
    let lost = count - made.len();
    (made, lost)
}

#[test]
fn nearly_every_program_is_defined_by_construction_or_by_repair() {
    for dialect in [Dialect::standard(), c()] {
        let (_, lost) = drawn(&dialect, 500);
        assert!(lost <= 30, "{lost} of 500 were lost");
    }
}

/// The nearest constructs inside `term`: no sequence, block or part that is left out.
fn constructs_in(term: &Term) -> Vec<&Term> {
    let inner = |part| match Term::constructor(part) {
        Some(_) if part.role() != Role::Seq => vec![part],
        _ => constructs_in(part),
    };
    term.children().iter().flat_map(inner).collect()
}

#[test]
fn every_construct_and_every_pair_that_can_nest_is_reached() {
    let (mut used, mut pairs) = (ConstructorSet::EMPTY, BTreeSet::new());
    // A default run draws more than this with any of the usual compilers.
    for program in drawn(&c(), 4000).0 {
        used |= program.constructors();
        for outer in program.walk().filter(|part| matches!(part, Term::Node(_))) {
            let name = |term: &Term| term.constructor().map_or("", |constructor: &Constructor| constructor.name);
            pairs.extend(constructs_in(outer).into_iter().map(|inner| (name(outer), name(inner))));
        }
    }
    assert_eq!(used.complement() & LANGUAGE.grammar().0.iter().copied().collect(), named(["i32"]));

    let values = "Const Var Binop Minus Not Complement Conditional Step Call Index Literal Cast Field Deref";
    let takes_values =
        "Binop Minus Not Complement Conditional Call Index Cast Assign Write Store Update Local Return If";
    let simple = "Assign Write Store Update Do If While Repeat DoWhile For Count Switch ElseIf BareIf Block";
    let has_a_body = "If While Repeat DoWhile For Count Switch Block Function Nested";
    let may_declare = "If While Repeat DoWhile For Count Block Function Nested";
    let wanted =
        [(takes_values, values), (has_a_body, simple), (may_declare, "Local Nested"), ("If", "Break Continue Return")];
    let all = |(outer, inner): (&'static str, &'static str)| {
        outer.split(' ').flat_map(move |a| inner.split(' ').map(move |b| (a, b)))
    };
    let missed: Vec<_> = wanted.into_iter().flat_map(all).filter(|pair| !pairs.contains(pair)).collect();
    assert!(missed.is_empty(), "{missed:?}");
}
