//! Each module of `src/` uses only those below it. docs/architecture.md draws the same order.

use std::path::Path;

/// Lowest first. Modules of one layer do not use each other.
const LAYERS: &[&[&str]] = &[
    &["interrupt", "limits", "text"],
    &["value"],
    &["term"],
    &["generate", "notation", "run"],
    &["property"],
    &["subject"],
    &["engine"],
    &["languages"],
    &["report"],
    &["courses", "mutants", "toolchains"],
    &["api", "marking"],
    &["cli"],
    &["internal"],
];

fn layer(module: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&module))
}

/// The first name of each path from the crate's root, in a file that is `depth` modules below it.
fn roots(code: &str, depth: usize) -> Vec<&str> {
    let up_to_root = "super::".repeat(depth);
    let paths = ["crate::", &up_to_root].map(|root| code.split(root).skip(1).collect::<Vec<_>>()).concat();
    let items = paths.into_iter().flat_map(|path| match path.strip_prefix('{') {
        Some(list) => list.split(';').next().unwrap().split(',').collect(),
        None => vec![path],
    });
    items.map(|item| item.trim().split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap()).collect()
}

/// What `text`, the file at `path` under `src/`, must not use and does. Comments and tests may name anything.
fn upward_uses(path: &Path, text: &str) -> Vec<String> {
    let module = path.iter().next().unwrap().to_str().unwrap().trim_end_matches(".rs");
    let own = layer(module).unwrap_or_else(|| panic!("`{module}` is in no layer"));
    let depth = path.iter().count() - usize::from(path.ends_with("mod.rs"));
    let without_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: Vec<&str> = without_tests.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let is_upward = |used: &&str| !used.is_empty() && *used != module && layer(used).is_none_or(|other| other >= own);
    roots(&code.join("\n"), depth).into_iter().filter(is_upward).map(str::to_owned).collect()
}

#[test]
fn no_module_uses_one_above_it() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut files, mut problems) = (0, Vec::new());
    for entry in walkdir::WalkDir::new(&source).into_iter().map(Result::unwrap) {
        let (path, name) = (entry.path().strip_prefix(&source).unwrap(), entry.file_name().to_str().unwrap());
        let is_module = !path.starts_with("bin") && !["lib.rs", "tests.rs", "testing.rs"].contains(&name);
        if name.ends_with(".rs") && is_module {
            let text = std::fs::read_to_string(entry.path()).unwrap().replace("\r\n", "\n");
            problems.extend(upward_uses(path, &text).iter().map(|used| format!("{} uses `{used}`", path.display())));
            files += 1;
        }
    }
    assert!(files > 100 && problems.is_empty(), "{problems:#?}");
}

#[test]
fn an_upward_use_is_seen_however_it_is_written() {
    let in_engine = |text| upward_uses(Path::new("engine/block.rs"), text);
    assert_eq!(in_engine("use crate::report::Report;"), ["report"]);
    assert_eq!(in_engine("use crate::{term, cli};"), ["cli"]);
    assert_eq!(in_engine("let x = super::super::languages::named(n);"), ["languages"]);
    assert_eq!(in_engine("use crate::Check;"), ["Check"]);
    assert!(in_engine("use crate::term::Term;\nuse super::Oracle;").is_empty());
}
