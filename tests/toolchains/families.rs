//! The shipped descriptions of the languages that courses and books teach.

use libtest_mimic::Trial;
use regex_lite::Regex;

use super::common::{self, Workspace};
use super::{assert_holds, trials};

pub fn trials() -> Vec<Trial> {
    trials![
        each_family_has_its_features_on,
        each_family_keeps_to_its_grammar,
        older_descriptions_gain_nothing_without_features,
        a_helper_is_written_only_where_it_is_named,
        a_counter_is_declared_where_the_language_wants_it;
        minijava_is_java,
        sysy_and_c_putchar_are_c,
        chocopy_is_python
    ]
}

/// The programs that `verify generate --toolchain` writes with these `options`.
fn sources(workspace: &Workspace, options: &str) -> Vec<String> {
    let lines =
        workspace.verify(&format!("generate --toolchain {options} --cases 300 --seed 1 --json")).exits(0).stdout;
    lines.lines().map(|line| common::json(line)["written"]["source"].as_str().unwrap().to_owned()).collect()
}

/// Some program matches each pattern that the language `has`, and none matches one that it `lacks`.
fn assert_grammar(options: &str, has: &[&str], lacks: &[&str]) {
    let sources = sources(&Workspace::new(), options);
    let find = |pattern: &str| {
        let pattern = Regex::new(pattern).unwrap();
        sources.iter().find_map(|source| Some(pattern.find(source)?.as_str()))
    };
    has.iter().for_each(|pattern| assert!(find(pattern).is_some(), "{options} never writes {pattern}"));
    lacks.iter().for_each(|pattern| assert_eq!(find(pattern), None, "{options} writes {pattern}"));
}

fn each_family_has_its_features_on() {
    let workspace = Workspace::new();
    let listed = workspace.verify("list --json").json();
    for (name, features) in [
        ("lox", "operators jumps functions scopes records closures"),
        ("monkey", "operators functions scopes arrays records closures"),
        ("sysy", "operators jumps functions scopes arrays"),
        ("minijava", "operators jumps functions scopes arrays widths records"),
        ("wacc", "operators functions scopes arrays records"),
        ("tiger", "operators jumps functions scopes arrays records closures"),
        ("chocopy", "operators jumps functions scopes arrays records closures"),
        ("c-putchar", "operators jumps functions scopes arrays widths records references"),
    ] {
        let shipped = listed["toolchains"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap();
        assert_eq!(shipped["features"], serde_json::json!(features.split(' ').collect::<Vec<_>>()), "{name}");
        workspace.write("mine.toml", format!("like = '{name}'\nbuild = false\nrun = 'mine {{file}}'"));
        assert!(sources(&workspace, "mine.toml") == sources(&workspace, &format!("{name} --features all")), "{name}");
    }
}

fn each_family_keeps_to_its_grammar() {
    assert_grammar("lox", &[r"init\(\w+, ", r"\n +fun ", r"for \(var "], &[r"[%\[]", "break", "&&"]);
    assert_grammar("monkey", &[r"\n +let \w+ = fn", r#"\["\w+"\]"#], &[r"(?m)^ *\w+ = ", "while", "<=", r"let \w*\d"]);
    assert_grammar(
        "sysy",
        &[r"if \(\w+\) ", r"(&&|\|\|) !\w", r"\[\]\[\d\]"],
        &[r"(?m)^ *(output\(|return |\w+ = ).*[<>!]", r"(if|while) \(.*\([^()\n]*[<>=&|!]", r"for \("],
    );
    assert_grammar(
        "minijava",
        &[r"new int\[", r"\(this\.\w+\(", r"\)\.set_"],
        &[r"[>/%|]|==|-\d", r"\]\[", r"[-+*<] this\.", r"\w [-+*] \w+ [-+*<]", r"\(\)\[", r"\bint \w+ ="],
    );
    assert_grammar(
        "wacc",
        &[r"= call ", r"= snd ", r"(?m)^ *fst \w+ = ", r"newpair\("],
        &[r"[^=] call ", r"[^= \n] +(fst|snd) ", r"[(\[](fst|snd|call) ", r"\[\[", r";\s*(end|fi|else|done)\b"],
    );
    assert_grammar(
        "tiger",
        &[r"\n {4,}function ", r"\n +let\n +var ", "int_array_array", "break"],
        &[r"\)\.", r"let\s+in\b", r";\s*(end\b|\))", "%", r"(?m)^ *var .*;$"],
    );
    assert_grammar(
        "chocopy",
        &["nonlocal ", "global ", r"\[\[int\]\] = None", r"zeros\("],
        &[r"(?m)^ *\w+: \S+ = ([^0N]|0.)", r"(?m)^ *break$", r"\bint\("],
    );
    assert_grammar("c-putchar", &["case ", r"\nint \w+ = \d"], &[r##"["#]|printf"##, "case -", r"\nint \w+ = [-(]"]);
    assert_grammar("pl0 --features all", &[r"\nprocedure ", r"\n +procedure ", "call "], &[r"procedure \w+\("]);
    assert_grammar("jftt --features all", &[r"\(T \w", "DOWNTO", r"\[0:"], &[r"\(\)", r"\]\["]);
    assert_grammar("jftt-naturals --features all", &[r"\(T \w"], &["FOR ", r"\[0:", "BEGIN"]);
    assert_grammar("jftt-words --features all", &["DOWNTO", r"\[0:"], &["PROCEDURE"]);
}

fn older_descriptions_gain_nothing_without_features() {
    assert_grammar("pl0", &["while"], &["procedure"]);
    assert_grammar("jftt", &["WHILE"], &["PROCEDURE", "FOR ", r"\["]);
}

fn a_helper_is_written_only_where_it_is_named() {
    let workspace = Workspace::new();
    for source in sources(&workspace, "tiger") {
        assert_eq!(source.contains("function input"), source.contains(":= input()"), "{source}");
        assert_eq!(source.contains("type int_array ="), source.contains("int_array"), "{source}");
    }
    workspace.write("mine.toml", "like = 'tiger'\nsyntax.write = 'printi({value})'");
    assert!(sources(&workspace, "mine.toml").iter().all(|source| !source.contains("function output")));
}

fn a_counter_is_declared_where_the_language_wants_it() {
    let (sources, head) = (sources(&Workspace::new(), "chocopy"), Regex::new(r"for (\w+) in").unwrap());
    let counters = sources.iter().flat_map(|source| head.captures_iter(source).map(move |found| (source, found)));
    let declared: Vec<bool> = counters.map(|(source, found)| source.contains(&format!("{}: int", &found[1]))).collect();
    assert!(declared.len() > 10 && declared.iter().all(|is_declared| *is_declared));
}

fn assert_holds_with(description: &str, cases: usize) {
    let workspace = Workspace::new();
    workspace.write("mine.toml", description);
    let library = "#include <stdio.h>\n\
        int getint(void) { int n = 0; return scanf(\"%d\", &n) == 1 ? n : 0; }\n\
        void putint(int n) { printf(\"%d\", n); }\n\
        void putch(int c) { putchar(c); }\n";
    workspace.write("sylib.h", library);
    assert_holds(workspace.verify(&format!("--toolchain mine.toml --cases {cases} --seed 1 --json")));
}

/// Needs a JDK.
fn minijava_is_java() {
    assert_holds_with("like = 'minijava'\nbuild = 'javac {file}'\nrun = 'java -cp . Main'", 300);
}

/// Needs `cc`.
fn sysy_and_c_putchar_are_c() {
    let build = "cc -w -include {here}/sylib.h -o program -x c {file}";
    assert_holds_with(&format!("like = 'sysy'\nbuild = '{build}'\nrun = './program'"), 600);
    assert_holds_with("like = 'c-putchar'", 600);
}

/// Needs Python.
fn chocopy_is_python() {
    assert_holds_with("like = 'chocopy'\nrun = 'python3 {file}'", 1000);
}
