//! What confined code may read: the programs and libraries that it needs, wherever they are installed.

use std::env;
use std::path::PathBuf;

/// The file that the `PATH` gives for a tool.
pub(super) fn on_path(tool: &str) -> Option<PathBuf> {
    listed("PATH").map(|folder| folder.join(tool)).find(|file| file.is_file())
}

fn listed(variable: &str) -> impl Iterator<Item = PathBuf> + use<> {
    env::split_paths(&env::var_os(variable).unwrap_or_default()).collect::<Vec<_>>().into_iter()
}

/// For a course's drivers: those of the system, and of GHC and OCaml if they are elsewhere, as ghcup's and opam's are.
pub(super) fn by_drivers() -> Vec<PathBuf> {
    let tools = ["ghc", "ocamlc", "ocamlrun", "gcc", "as", "ld"].into_iter().filter_map(on_path);
    let tools = tools.flat_map(|tool| tool.canonicalize().into_iter().chain([tool]));
    let homes = tools.filter_map(|tool| Some(tool.parent()?.parent()?.to_owned()));
    let prefixes = ["/", "/usr", "/usr/local"].into_iter().map(PathBuf::from).chain(homes);
    let folders = prefixes.flat_map(|prefix| ["bin", "lib", "lib32", "lib64", "libexec"].map(|name| prefix.join(name)));
    let libraries = listed("LD_LIBRARY_PATH").chain(listed("CAML_LD_LIBRARY_PATH"));
    let others =
        ["/etc/ld.so.cache", "/etc/ld.so.conf", "/etc/ld.so.conf.d", "/nix/store", "/gnu/store", "/dev/urandom"];
    existing(folders.chain(libraries).chain(others.map(PathBuf::from)))
}

fn existing(paths: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = paths.filter_map(|path| path.canonicalize().ok()).collect();
    paths.sort();
    paths.dedup_by(|inner, outer| inner.starts_with(outer));
    paths
}
