//! Projects as they are really handed in.

use std::fs::{self, File};
use std::io::Write;

use super::project::Edit::Rename;
use super::project::{Course, Workspace, contents};
use super::{ILL_TYPED, SWAPPED_SUB};

fn zip(workspace: &Workspace, name: &str, files: impl IntoIterator<Item = (String, Vec<u8>)>) {
    let mut zip = zip::ZipWriter::new(File::create(workspace.path(name)).unwrap());
    for (name, bytes) in files {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(&bytes).unwrap();
    }
    zip.finish().unwrap();
}

#[test]
#[ignore = "needs OCaml"]
fn archives_and_prefixed_files_are_checked_as_a_folder_is() {
    let workspace = Workspace::new();
    workspace.project("plain", Course::While, &[SWAPPED_SUB]);
    let files = contents(&workspace.path("plain")).into_iter();
    zip(&workspace, "a.ZIP", files.map(|(path, bytes)| (path.to_str().unwrap().replace('/', "\\"), bytes)));
    workspace.project("broken", Course::While, &[ILL_TYPED]);
    fs::create_dir(workspace.path("holder")).unwrap();
    let file = File::create(workspace.path("holder/b.tar.gz")).unwrap();
    let mut tar = tar::Builder::new(flate2::write::GzEncoder::new(file, flate2::Compression::fast()));
    tar.append_dir_all("work", workspace.path("broken")).unwrap();
    tar.into_inner().unwrap().finish().unwrap();
    let renames = [Rename("m.ml", "cy_1_m.ml"), Rename("translation.ml", "cy_2_translation.ml")];
    workspace.project("prefixed", Course::While, &renames);

    let report = workspace.verify("check a.ZIP holder prefixed --cases 100 --seed 1 --json").exits(1).json();
    let projects = &report["projects"];
    assert_eq!([0, 1, 2].map(|at| projects[at]["score"].as_u64()), [2, 2, 3].map(Some), "{projects:#}");
    assert_eq!(projects[0]["faults"][0]["place"]["file"], "hw3/translation.ml");
    assert!(projects[1]["errors"].to_string().contains("holder/b.tar.gz/work/hw3/translation.ml"), "{projects:#}");
    workspace.verify("replay regressions --project a.ZIP").exits(1);
}

#[test]
fn an_archive_writes_nothing_outside_and_a_damaged_one_is_no_zero() {
    let workspace = Workspace::new();
    let outside = workspace.path("outside").to_str().unwrap().to_owned();
    zip(&workspace, "stray.zip", ["../outside".to_owned(), outside].map(|name| (name, b"x".to_vec())));
    let mut tar = tar::Builder::new(File::create(workspace.path("link.tar")).unwrap());
    let mut header = tar::Header::new_gnu();
    header.set_entry_type(tar::EntryType::Symlink);
    header.set_size(0);
    tar.append_link(&mut header, "link", workspace.path("")).unwrap();
    header.set_entry_type(tar::EntryType::Regular);
    tar.append_data(&mut header, "link/outside", std::io::empty()).unwrap();
    drop(tar);
    fs::write(workspace.path("damaged.zip"), "PK").unwrap();

    let mut command = workspace.command("check stray.zip link.tar damaged.zip --json");
    let report = super::project::Run(command.env("TMPDIR", workspace.path("")).output().unwrap()).exits(2).json();
    assert!(!workspace.path("outside").exists());
    let says = |at: usize, text| report["projects"][at]["errors"].to_string().contains(text);
    assert!(says(0, "leads out") && says(1, "it is a link") && says(2, "cannot unpack damaged.zip"), "{report:#}");
    assert!(report["projects"][2]["score"].is_null());
}
