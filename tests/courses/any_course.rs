//! Marking by a toolchain description. Each submission is an interpreter of Python, which leaves the work to Python.
#![cfg(unix)]

use std::fs;

use super::project::{Workspace, rows_lost};

const ASSIGNMENT: &str = "toolchain = 'language.toml'\nsetup = 'sh build.sh'\ncases = 80\n\
                          [[row]]\nname = 'core'\npoints = 2\n[[row]]\nname = 'jumps'\nfeatures = ['jumps']\npoints = 1\n";
const BUILD: &str = "cp source.py interpreter.py";

fn course() -> Workspace {
    let workspace = Workspace::new();
    fs::create_dir(workspace.path("staff")).unwrap();
    fs::write(workspace.path("staff/assignment.toml"), ASSIGNMENT).unwrap();
    let description = "like = 'python'\nrun = 'python3 -S {here}/interpreter.py {file}'\n";
    fs::write(workspace.path("staff/language.toml"), description).unwrap();
    workspace
}

/// `change` is applied to the text of each program.
fn submit(workspace: &Workspace, folder: &str, build: &str, change: &str) {
    fs::create_dir_all(workspace.path(folder)).unwrap();
    fs::write(workspace.path(folder).join("build.sh"), build).unwrap();
    let source = format!("import sys\nexec(open(sys.argv[1]).read(){change})\n");
    fs::write(workspace.path(folder).join("source.py"), source).unwrap();
}

#[test]
#[ignore = "needs Python"]
fn each_submission_is_built_in_a_copy_and_marked_by_features() {
    let workspace = course();
    submit(&workspace, "right/wrapped", BUILD, "");
    submit(&workspace, "wrong", BUILD, ".replace('range(', 'range(1 + ')");
    submit(&workspace, "broken", "echo 'source.py:1: a mistake'; false", "");
    submit(&workspace, "exotic", "a-compiler-that-nobody-has source.py", "");
    let arguments = "check right wrong broken exotic --assignment staff/assignment.toml --fail-fast --json";
    let report = workspace.verify(arguments).exits(1).json();
    let projects = &report["projects"];
    assert_eq!([0, 1, 2, 3].map(|at| projects[at]["score"].as_u64()), [Some(3), Some(2), Some(0), None], "{report:#}");
    assert_eq!(rows_lost(&projects[1]), ["jumps"]);
    assert!(!workspace.path("wrong/interpreter.py").exists());
    assert!(workspace.read("reports/feedback/broken.html").contains("a mistake"));
    assert!(workspace.read("reports/feedback/wrong.html").contains("range("));
    let replay = projects[1]["properties"][0]["counterexamples"][0]["command"].as_str().unwrap();
    workspace.verify(replay.strip_prefix("verify ").unwrap()).exits(1);
}

#[test]
#[cfg(target_os = "linux")]
fn setup_has_the_tools_of_the_home_folder_and_nothing_else_of_it() {
    use std::os::unix::fs::PermissionsExt;

    use super::project::Run;
    let workspace = course();
    let file = |name: &str, text: &str| {
        fs::create_dir_all(workspace.path(name).parent().unwrap()).unwrap();
        fs::write(workspace.path(name), text).unwrap();
        fs::set_permissions(workspace.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    };
    file("home/.tools/shims/bin/tool", "#!/bin/sh\ncat \"$HOME/.tools/versions/1\"\n");
    file("home/.tools/versions/1", "saw-the-toolchain\n");
    file("home/diary", "saw-the-diary\n");
    file("home/.tools/other/notes", "saw-another-student\n");
    let build = "tool; cat ~/diary ~/.tools/other/notes; touch ~/.tools/written; ln -s ~/diary link; false";
    submit(&workspace, "nosy", build, "");
    let path = format!("{}:/usr/bin:/bin", workspace.path("home/.tools/shims/bin").display());
    let mut command = workspace.command("check nosy home/.tools/other --assignment staff/assignment.toml --json");
    let report = Run(command.env("HOME", workspace.path("home")).env("PATH", path).output().unwrap()).json();
    let (said, is_open) = (report["projects"][0].to_string(), report["confinement"]["files"] == false);
    assert!(said.contains("saw-the-toolchain") && said.contains("link was removed"), "{said}");
    let managed =
        [said.contains("saw-the-diary"), said.contains("saw-another"), workspace.path("home/.tools/written").exists()];
    assert_eq!(managed, [is_open; 3], "{said}");
}
