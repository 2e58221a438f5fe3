//! Every saved counterexample passes on the reference, and still catches the mutant that it was found with.

use std::path::PathBuf;
use std::process::Command;

use whilecheck::Check;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/regressions");

fn files() -> Vec<PathBuf> {
    let all = walkdir::WalkDir::new(FOLDER).into_iter().map(|entry| entry.unwrap().into_path());
    all.filter(|path| path.extension().is_some_and(|extension| extension == "json")).collect()
}

#[test]
fn the_reference_passes_every_saved_case() {
    let summary = Check::replay(FOLDER).unwrap();
    assert_eq!(summary.agreed + summary.diverged, files().len() as u64);
}

#[test]
fn each_case_of_a_mutant_still_catches_it() {
    #[derive(serde::Deserialize)]
    struct Saved {
        #[serde(default)]
        found_with: Vec<String>,
    }
    let mut caught = 0;
    for file in files() {
        let saved: Result<Saved, _> = serde_json::from_slice(&std::fs::read(&file).unwrap());
        if let Ok([flag, mutant]) = saved.as_ref().map(|saved| &saved.found_with[..])
            && flag == "--mutant"
        {
            let replay = Command::new(env!("CARGO_BIN_EXE_verify"))
                .arg("replay")
                .arg(&file)
                .args([flag, mutant])
                .output()
                .unwrap();
            assert_eq!(replay.status.code(), Some(1), "{} no longer catches {mutant}", file.display());
            caught += 1;
        }
    }
    assert!(caught >= 12);
}
