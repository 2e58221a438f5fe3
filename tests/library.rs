//! The library, as a user with a compiler of their own calls it.

use whilecheck::imp::{Com, Instr, ccomp};
use whilecheck::{B, Check, Imp, Int, SmFlow, b, sm};

fn no_conditionals(program: &Com) -> Vec<Instr> {
    assert!(!program.to_string().contains("if "), "no case for If");
    ccomp(program)
}

#[test]
fn a_panic_is_a_counterexample() {
    let error = Check::new().seed(1).cases(500).compiler(Imp, no_conditionals).unwrap_err();
    assert_eq!(error.programs(), ["if false then skip else skip"]);
    assert!(error.to_string().contains("no case for If") && error.to_string().contains("tests/library.rs"), "{error}");
    assert_eq!(Check::new().seed(1).cases(500).without("If").compiler(Imp, no_conditionals).unwrap().cases, 500);
}

#[test]
fn saved_cases_are_replayed_first() {
    let folder = tempfile::tempdir().unwrap();
    let check = Check::new().seed(1).regressions(folder.path());
    check.clone().cases(500).compiler(Imp, no_conditionals).unwrap_err();
    assert_eq!(check.clone().cases(1).compiler(Imp, no_conditionals).unwrap_err().programs().len(), 1);
    check.cases(1).compiler(Imp, ccomp).unwrap();
}

/// Folds constants with wrapping arithmetic, as a compiler written with `i32` does.
fn folding_in_32_bits(program: &sm::Stmt) -> Vec<sm::Insn> {
    let narrow = |n: &Int| n.to_i64().unwrap_or(0) as i32;
    let mut code = Vec::new();
    for insn in sm::compile(program) {
        code.push(insn);
        if let [.., sm::Insn::Const(a), sm::Insn::Const(b), sm::Insn::Binop(sm::Op::Mul)] = &code[..] {
            let product = i64::from(narrow(a).wrapping_mul(narrow(b)));
            code.splice(code.len() - 3.., [sm::Insn::Const(product.into())]);
        }
    }
    code
}

#[test]
fn narrow_integers_are_a_fault_only_if_undeclared() {
    Check::new().seed(1).int_bits(32).compiler(SmFlow, folding_in_32_bits).unwrap();
    assert!(!Check::new().seed(1).compiler(SmFlow, folding_in_32_bits).unwrap_err().programs().is_empty());
}

#[test]
fn a_check_of_nothing_does_not_pass() {
    assert!(Check::new().cases(0).property("imp/acomp").is_err());
    assert!(Check::new().property("imp/acomb").unwrap_err().to_string().contains("did you mean `imp/acomp`?"));
    assert!(Check::replay(tempfile::tempdir().unwrap()).is_err());
}

#[test]
fn stuck_programs_are_a_check_of_their_own() {
    let dropping_zero_products = |program: &sm::Stmt| match program {
        sm::Stmt::Write(sm::Expr::Binop(sm::Op::Mul, _, zero)) if **zero == sm::Expr::Const(0.into()) => {
            vec![sm::Insn::Const(0.into()), sm::Insn::Write]
        }
        _ => sm::compile(program),
    };
    let check = Check::new().seed(1).cases(2_000);
    check.compiler(SmFlow, dropping_zero_products).unwrap();
    check.undefined(B, b::compile).unwrap();
    assert!(check.undefined(Imp, ccomp).unwrap_err().to_string().contains("imp/undefined"));
    let error = check.undefined(SmFlow, dropping_zero_products).unwrap_err();
    assert_eq!(error.programs(), ["write (x * 0)"]);
}
