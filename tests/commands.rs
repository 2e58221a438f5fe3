//! The subcommands that take programs, and what all commands do with wrong usage.
#![cfg(feature = "cli")]

mod common;

use common::Workspace;
use serde_json::json;

#[test]
fn the_command_has_a_second_name() {
    let workspace = Workspace::new();
    let run =
        |arguments: &[&str]| workspace.command(env!("CARGO_BIN_EXE_whilecheck")).args(arguments).output().unwrap();
    common::Ran::from(run(&["run", "-e", "print(6*7)", "--lang", "while"])).exits(0).says("42");
    common::Ran::from(run(&["--mutant", "imp-no-skip", "--cases", "50"])).exits(1);
}

#[test]
fn run_gives_each_outcome_its_exit_code() {
    let workspace = Workspace::new();
    for on in ["source", "small-step", "machine"] {
        let run = |program: &str| {
            workspace.verify(&format!(
                "run -e '{program}' --lang while --on {on} --set y=-2 --input '-3, 4' --fuel 1e4 --json"
            ))
        };
        let halted = run("read(x); print(x * y)").exits(0).json();
        assert_eq!(
            (&halted["outcome"], &halted["state"], &halted["output"]),
            (&json!("halted"), &json!({"x": -3, "y": -2}), &json!([6]))
        );
        assert_eq!(run("print(z)").exits(1).json()["outcome"], "stuck");
        assert_eq!(run("while true do skip").exits(1).json()["outcome"], "loops");
        assert_eq!(run("while true do y := y + 1").exits(3).json()["outcome"], "out-of-fuel");
    }
    assert_eq!(workspace.verify("run -e '{a := write 1}' --lang b --json").json()["value"], "Record");
    workspace.verify("run -e skip --lang imp --on small-step").exits(2).says("imp has no small-step semantics");
}

#[test]
fn run_takes_its_program_or_its_input_from_stdin() {
    let workspace = Workspace::new();
    workspace.write("double.expr", "read (x); write (x + x)");
    let big = "123456789012345678901234567890";
    workspace
        .verify_with_input("run double.expr", format!("-{big}\r\n").as_bytes())
        .exits(0)
        .says("-246913578024691357802469135780\n");
    workspace
        .verify_with_input(&format!("run - --lang imp --set x={big}"), b"y := x")
        .exits(0)
        .says(&format!("y ↦ {big}"));
    workspace
        .verify_with_input("run double.expr", b"1\ntwo")
        .exits(2)
        .says("stdin: line 2, value 2: `two` is not an integer");
}

#[test]
fn traces_show_each_step() {
    let workspace = Workspace::new();
    workspace
        .verify("run -e 'x := 1' --lang imp --on machine --trace")
        .says("▷ ⟨1: STORE \"x\", 1, []⟩\n▷ ⟨ε, ε, [x ↦ 1]⟩");
    workspace.verify("run -e '1 + 2' --lang b --trace").says("1 + 2 ⇒ 3  [ADD]\n│ 1 ⇒ 1  [NUM]");
    assert_eq!(
        workspace.verify("run -e skip --lang sm-flow --trace --json").json()["trace"],
        json!(["⟨skip, []⟩ → []  [Skip]"])
    );
}

#[test]
fn compile_prints_the_courses_notation_or_json() {
    let workspace = Workspace::new();
    workspace.write("sum.imp", r#"Assign "x" (Plus (N 5) (N (-3)))"#);
    assert_eq!(workspace.verify("compile sum.imp").stdout, "[LOADI 5,LOADI (-3),ADD,STORE \"x\"]\n");
    assert_eq!(
        workspace.verify("compile -e 'if (true) {skip}' --lang while --json").json(),
        json!(["True", {"Branch": [["Noop"], ["Noop"]]}])
    );
}

fn equiv(lang: &str, first: &str, second: &str, more: &str) -> common::Ran {
    let workspace = Workspace::new();
    workspace.write("a", first);
    workspace.write("b", second);
    workspace.verify(&format!("equiv a b --lang {lang} --seed 1 --cases 3000 {more}"))
}

#[test]
fn equiv_finds_the_one_value_that_matters() {
    let state = |ran: common::Ran| ran.exits(1).json()["properties"][0]["counterexamples"][0]["case"].take();
    assert_eq!(
        state(equiv("while", "y = x", "if (x == 73411) { y = 0 } else { y = x }", "--json"))["state"],
        json!({"x": 73411, "y": 0})
    );
    assert_eq!(
        state(equiv("imp", "skip", "if 500 < x + 3 && x + 3 < 502 then x := 0 else skip", "--json"))["state"],
        json!({"x": 498})
    );
    assert_eq!(
        state(equiv("sm", "read (x); write (1)", "read (x); write (x != 7 * 1000)", "--json"))["input"][0],
        7000
    );
    assert_eq!(state(equiv("b", "x", "if x = -90 then 0 else x", "--json"))["state"], json!({"x": -90}));
    equiv("while", "skip", "if (a == 11 && b == 22 && c == 33 && d == 44) { a = 0 }", "").exits(1);
    equiv("b", "if x then 1 else 2", "if x then 2 else 1", "").exits(3).says("not an integer");
    equiv("sm-flow", "skip", "while x == 31 do skip od", "").exits(1).says("[x ↦ 31]").says("loops forever");
}

#[test]
fn equiv_claims_no_proof() {
    equiv("while", "y = x + x", "y = 2 * x", "")
        .exits(0)
        .says("No difference found in 3,000 cases")
        .says("not a proof");
    equiv("imp", "while 0 < x do x := x + -1", "if 0 < x then x := 0 else skip", "--fuel 1000")
        .exits(0)
        .says("ran out of fuel");
    equiv("imp", "skip", "while true do x := x + 1", "--fuel 100").exits(3).says("No verdict");
    equiv("imp", "skip", "while 2 < x do x := x + 1", "")
        .exits(3)
        .says("In state [x ↦ 3]")
        .says("the second is still running");
}

#[test]
fn generate_is_seeded_and_its_lines_run() {
    let workspace = Workspace::new();
    let lines = |seed| workspace.verify(&format!("generate --lang sm-flow --cases 20 --seed {seed}")).exits(0).stdout;
    assert_eq!((lines(1).lines().count(), lines(1) == lines(1), lines(1) == lines(2)), (20, true, false));
    workspace.verify_with_input("run - --lang sm-flow", lines(1).lines().next().unwrap().as_bytes()).exits(0);
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_ends_quietly() {
    let ran = Workspace::new().shell("{ verify generate --lang b --cases 1e12; echo \"exit $?\" >&2; } | head -n 1");
    assert_eq!((ran.stdout.lines().count(), &*ran.stderr), (1, "exit 0\n"));
}

#[test]
fn wrong_usage_is_explained() {
    let workspace = Workspace::new();
    workspace.write("a-file", "");
    let mistakes = [
        ("--lang whlie", "did you mean `while`?"),
        ("--property imp/compiel", "did you mean `imp/compile`?"),
        ("--mutant imp-andjump", "did you mean `imp-and-jump`?"),
        ("--lang imp --without Whle", "did you mean `While`?"),
        ("--property imp/machine", "--machine"),
        ("--lang b --property imp/acomp", "not a property of the languages given"),
        ("--lang b --mutant imp-and-jump", "no property"),
        ("--cases 0", "at least 1"),
        ("--cases 1.5", "a whole number"),
        ("--shard 0/2", "from 1 to N"),
        ("--time soon", "a duration"),
        ("--jobs 0", "--jobs"),
        ("--out a-file", "a-file"),
        ("--regressions a-file", "not a folder"),
        ("--frobnicate", "--frobnicate"),
        ("run missing.imp", "cannot read missing.imp"),
        ("run -e skip", "give --lang"),
        ("run -e 'x := 1; write (x)' --lang while", "it is a program under --lang sm or --lang sm-flow"),
        ("run -e 'x := ' --lang imp", "-e:1:5: expected an expression"),
        ("run -e skip --lang imp --set x", "NAME=INTEGER"),
        ("replay nowhere", "cannot read nowhere"),
    ];
    for (arguments, cause) in mistakes {
        assert_eq!(workspace.verify(arguments).exits(2).says(cause).stdout, "");
    }
}

#[test]
fn help_lists_and_completions() {
    let workspace = Workspace::new();
    workspace.verify("--help").exits(0).says("Examples:");
    workspace.verify("list").exits(0).says("while/unroll").says("imp-and-jump");
    assert_eq!(workspace.verify("list --json").json()["languages"].as_array().unwrap().len(), 6);
    workspace.verify("completions bash").exits(0).says("--int-bits").says("sm-flow");
}

#[test]
fn colour_yields_to_no_color() {
    let coloured = |variables: &[(&str, &str)]| {
        let workspace = Workspace::new();
        let output = workspace
            .command(common::VERIFY)
            .args(["--lang=sm", "--cases=9"])
            .env_remove("NO_COLOR")
            .envs(variables.iter().copied())
            .output();
        output.unwrap().stdout.contains(&0x1B)
    };
    assert!(coloured(&[("CLICOLOR_FORCE", "1")]) && !coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}
