//! Runs the commands that the README and docs/ show, each page in a folder of its own.
//!
//! A command must exit 0, or as its comment `# exits N` says. In a `console` block, the lines after it must be among
//! those that it prints, in order. Long runs are shortened.
#![cfg(feature = "cli")]
#![cfg(unix)]

mod common;

use common::{ROOT, Workspace};

const SHORTENED: [(&str, &str); 9] = [
    ("verify --mutant while-sub-operands", "verify --cases 300 --mutant while-sub-operands"),
    ("--lang sm  ", "--mutant sm-sub-operands"),
    ("cargo run --release --", "verify"),
    ("verify check ", "verify check --cases 500 "),
    ("examples/adapter.py'", "examples/adapter.py' --cases 500"),
    ("1e6", "300"),
    ("1e5", "300"),
    ("--time 8h", "--time 3s"),
    ("mutants --seed 1 --seeds 10", "mutants --seed 1 --mutant sm-sub-operands"),
];

/// These are run by `.ci/run`, by tests/slurm.rs, or by hand.
const RUN_ELSEWHERE: [&str; 6] = ["cargo ", "sudo ", "mkdir ", "docker ", "deploy/", "properties/proofs/"];

fn needs_more_than_rust(command: &str) -> bool {
    ["python3", "verify check", "--project", "mine.toml"].iter().any(|sign| command.contains(sign))
}

/// Each command of a page, with the lines that it should print.
fn commands(page: &str) -> Vec<(String, Vec<String>)> {
    let mut found: Vec<(String, Vec<String>)> = Vec::new();
    for block in page.replace("\\\n", "").split("```").skip(1).step_by(2) {
        let (language, lines) = block.split_once('\n').unwrap();
        for line in lines.lines() {
            match (language, line.strip_prefix("$ ")) {
                ("sh", _) => found.push((line.to_owned(), Vec::new())),
                ("console", Some(command)) => found.push((command.to_owned(), Vec::new())),
                ("console", None) => found.last_mut().unwrap().1.push(line.to_owned()),
                _ => {}
            }
        }
    }
    found
}

fn run_pages(with_toolchains: bool) -> usize {
    let docs = std::fs::read_dir(format!("{ROOT}/docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([format!("{ROOT}/README.md").into()]);
    let mut count = 0;
    for page in pages {
        let workspace = Workspace::new();
        let furnish = format!(
            "cd '{ROOT}' && cp -R examples regressions \"$OLDPWD\" && cp -R tests/courses/imp \"$OLDPWD/coursework\" && \
             mkdir \"$OLDPWD/submissions\" && cp -R tests/courses/while tests/courses/b \"$OLDPWD/submissions\""
        );
        workspace.shell(&furnish).exits(0);
        for (command, expected) in commands(&std::fs::read_to_string(&page).unwrap()) {
            let command = SHORTENED.iter().fold(command, |command, (long, short)| command.replace(long, short));
            // A command that writes a file may be needed by a later one.
            let is_needed = with_toolchains && command.contains(" > ");
            if RUN_ELSEWHERE.iter().any(|start| command.starts_with(start))
                || needs_more_than_rust(&command) != with_toolchains && !is_needed
            {
                continue;
            }
            assert!(command.starts_with("verify") || command.starts_with("echo "), "is it safe to run `{command}`?");
            println!("{}: {command}", page.display());
            let ran = workspace
                .shell(&command)
                .exits(command.split_once("# exits ").map_or(0, |(_, code)| code.parse().unwrap()));
            let mut printed = ran.stdout.lines();
            expected
                .iter()
                .for_each(|line| assert!(printed.any(|actual| actual == line), "no line `{line}` in\n{}", ran.stdout));
            count += 1;
        }
    }
    count
}

#[test]
fn the_commands_do_what_the_manual_says() {
    assert!(run_pages(false) >= 30);
}

#[test]
#[ignore = "needs Python, ghc and OCaml"]
fn so_do_those_that_need_other_languages() {
    assert!(run_pages(true) >= 5);
}

#[test]
fn the_terms_shown_compile_to_the_code_shown() {
    let page = std::fs::read_to_string(format!("{ROOT}/docs/formats.md")).unwrap();
    let rows = page.lines().map(|line| line.split(['|', '`', ' ']).filter(|cell| !cell.is_empty()).collect::<Vec<_>>());
    let examples: Vec<_> =
        rows.filter(|row| row.len() == 3 && row[1].starts_with('{') && row[2].starts_with('[')).collect();
    assert_eq!(examples.len(), 5);
    for row in examples {
        assert_eq!(
            Workspace::new().verify(&format!("compile --json --lang {} -e '{}'", row[0], row[1])).stdout.trim(),
            row[2]
        );
    }
}
