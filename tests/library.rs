//! The library, as a user with a compiler of their own calls it.

use std::time::Duration;

use whilecheck::imp::{Com, Instr, ccomp};
use whilecheck::{B, Case, Check, Imp, Int, Observe, Outcome, Ran, SmFlow, Value, b, sm};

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

#[test]
fn an_instruction_is_not_blamed_because_changing_it_would_mend_one_case() {
    // Of `0 + 1` only the first instruction is left. Another offset for the jump would hide that.
    let cut_short = |program: &Com| ccomp(&program.to_string().replace("0 + 1", "0").parse().unwrap());
    let case = Case::new("if 0 < 0 + 1 then skip else x := 0".parse().unwrap());
    let error = whilecheck::judge(Imp, &case, cut_short).unwrap_err().to_string();
    assert!(error.contains("`[LOADI 1,ADD]` is missing at instruction 2"), "{error}");
}

#[test]
fn a_temporary_in_every_program_is_one_fault() {
    let scratch = |program: &Com| [ccomp(program), vec![Instr::LoadI(0.into()), Instr::Store("tmp".into())]].concat();
    let error = Check::new().seed(1).cases(500).compiler(Imp, scratch).unwrap_err();
    assert_eq!(error.programs(), ["skip"]);
    assert!(error.to_string().contains("--observe variables"), "{error}");
}

#[test]
fn a_jump_to_a_missing_label_is_the_cause() {
    let no_labels = |program: &sm::Stmt| {
        sm::compile(program).into_iter().filter(|insn| !matches!(insn, sm::Insn::Label(_))).collect()
    };
    let case = Case::new("if 0 then write (1) else write (2) fi".parse().unwrap());
    let error = whilecheck::judge(SmFlow, &case, no_labels).unwrap_err().to_string();
    assert!(error.contains("jumps to a label that the code lacks"), "{error}");
}

#[test]
fn a_limit_of_many_variables_is_shrunk_to_about_that_many() {
    let with_128_slots = |program: &Com| {
        let (mut code, mut names) = (ccomp(program), Vec::new());
        for instruction in &mut code {
            let (Instr::Load(name) | Instr::Store(name)) = instruction else { continue };
            names.extend((!names.contains(name)).then_some(*name));
            *name = names[names.iter().position(|other| other == name).unwrap() % 128];
        }
        code
    };
    let error = Check::new().seed(1).fail_fast().compiler(Imp, with_128_slots).unwrap_err();
    assert!(ccomp(&error.cases(Imp)[0].program).len() < 140, "{error}");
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
    Check::new().seed(1).cases(1_500).int_bits(32).compiler(SmFlow, folding_in_32_bits).unwrap();
    assert!(!Check::new().seed(1).fail_fast().compiler(SmFlow, folding_in_32_bits).unwrap_err().programs().is_empty());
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

fn run_straight_code(case: &Case<Vec<Instr>>, add: fn(Int, Int) -> Int) -> Ran {
    let int = |value| if let Value::Int(n) = value { n } else { unreachable!("IMP has only integers") };
    let (mut end, mut stack) =
        (Outcome::new(case.state.clone(), Vec::new()), Vec::from_iter(case.stack().into_iter().map(int)));
    for instr in &case.program {
        let mut pop = || stack.pop().ok_or("the stack is empty");
        let pushed = match instr {
            Instr::LoadI(n) => n.clone(),
            Instr::Load(x) => end.state.get(*x).ok_or("unbound")?.clone(),
            Instr::Add => add(pop()?, pop()?),
            Instr::Store(x) => {
                end.state.set(*x, pop()?);
                continue;
            }
            _ => return Err("no jumps yet".into()),
        };
        stack.push(pushed);
    }
    end.stack = stack.into_iter().map(Value::Int).collect();
    Ok(end)
}

#[test]
fn a_machine_is_checked_and_its_cases_come_back_typed() {
    let check = Check::new().cases(500).jobs(1).without("JMP").without("JMPLESS").without("JMPGE");
    check.machine(Imp, |case| run_straight_code(case, |x, y| x + y)).unwrap();
    let error = check.machine(Imp, |case| run_straight_code(case, |x, y| x - y)).unwrap_err();
    let case = &error.code_cases(Imp)[0];
    assert_eq!((&case.program[..], case.stack().len(), error.cases(Imp).len()), (&[Instr::Add][..], 2, 0));
    let again = check.seed(error.seed().unwrap()).machine(Imp, |case| run_straight_code(case, |x, y| x - y));
    assert_eq!(again.unwrap_err().to_string(), error.to_string());
}

#[test]
fn a_time_limit_ends_a_check_and_a_size_limit_narrows_it() {
    let small = |program: &Com| {
        assert!(ccomp(program).len() <= 30);
        ccomp(program)
    };
    let summary = Check::new().time(Duration::from_millis(700)).most_nodes(30).compiler(Imp, small).unwrap();
    assert!(summary.agreed > 0 && summary.cases != 10_000);
}

#[test]
fn an_optimiser_passes_when_its_choices_are_not_observed() {
    let with_a_temporary = |program: &sm::Stmt| {
        [sm::compile(program), vec![sm::Insn::Const(0.into()), sm::Insn::St("$t".into())]].concat()
    };
    let without_dead_stores = |program: &sm::Stmt| match program {
        sm::Stmt::Assign(_, sm::Expr::Const(_)) => Vec::new(),
        _ => sm::compile(program),
    };
    let check = Check::new().seed(1).cases(300);
    assert!(check.compiler(SmFlow, with_a_temporary).unwrap_err().to_string().contains("--observe variables"));
    let check = check.observe(Observe::Variables);
    check.compiler(SmFlow, with_a_temporary).unwrap();
    assert!(check.compiler(SmFlow, without_dead_stores).unwrap_err().to_string().contains("--observe output"));
    let check = check.observe(Observe::Output);
    check.compiler(SmFlow, without_dead_stores).unwrap();
    check.compiler(SmFlow, |_| Vec::new()).unwrap_err();
}

#[test]
fn refusing_every_program_does_not_pass_for_being_stuck() {
    let error = Check::new().cases(200).undefined(SmFlow, |_| todo!()).unwrap_err();
    assert!(error.programs().is_empty() && error.to_string().contains("its refusals show nothing"), "{error}");
}

fn recurses(depth: u64) -> u64 {
    if std::hint::black_box(depth) == u64::MAX { 0 } else { std::hint::black_box([recurses(depth + 1); 99])[0] }
}

/// It runs itself again, since both mishaps end the process.
#[test]
fn a_function_that_hangs_or_overflows_is_told_its_case() {
    if let Ok(mishap) = std::env::var("MISHAP") {
        let compile = |program: &Com| {
            match (program, mishap.as_str()) {
                (Com::While(..), "hang") => std::thread::sleep(Duration::MAX),
                (Com::While(..), _) => _ = recurses(0),
                _ => {}
            }
            ccomp(program)
        };
        let timeout = Duration::from_secs(if mishap == "hang" { 1 } else { 600 });
        return drop(Check::new().seed(1).jobs(1).timeout(timeout).compiler(Imp, compile));
    }
    for mishap in ["hang", "overflow"] {
        let (mut again, folder) =
            (std::process::Command::new(std::env::current_exe().unwrap()), tempfile::tempdir().unwrap());
        again
            .arg("a_function_that_hangs")
            .env("MISHAP", mishap)
            .envs(["TMPDIR", "TMP"].map(|name| (name, folder.path())));
        let ended = again.output().unwrap();
        let said = String::from_utf8_lossy(&ended.stderr);
        let file =
            said.split("the case is in ").nth(1).and_then(|rest| rest.split_inclusive(".json").next()).expect(&said);
        assert!(!ended.status.success() && std::fs::read_to_string(file).unwrap().contains(r#""program":{"While""#));
        assert!(mishap != "hang" || said.contains("The case is `while "), "{said}");
        assert_eq!(Check::replay(file).unwrap().cases, 1);
    }
}
