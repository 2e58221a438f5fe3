//! What confined code may read: the programs and libraries that it needs, wherever they are installed.

use std::env;
use std::path::{Path, PathBuf};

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

const SYSTEM: &str = "/usr /bin /sbin /lib /lib32 /lib64 /etc /opt /nix /gnu /snap /proc /sys /var/lib/ghc \
                      /dev/urandom /dev/random /dev/zero";
/// Where tools that are on the `PATH` keep the rest of themselves.
const IN_HOME: [&str; 5] = [".rustup", ".cabal", ".stack", ".m2", ".gradle"];
const TOOL_HOMES: [&str; 5] = ["JAVA_HOME", "GOROOT", "RUSTUP_HOME", "LD_LIBRARY_PATH", "CLASSPATH"];

/// For a submission in any language: the system, every installed toolchain and the `extra` paths, less the `hidden`.
pub(crate) fn by_any_language(extra: &[PathBuf], hidden: &[PathBuf]) -> Vec<PathBuf> {
    let real = |path: PathBuf| path.canonicalize().ok();
    let (home, temporary) = (env::home_dir().and_then(real), real(env::temp_dir()));
    let holds_private = |folder: &Path| home.iter().chain(&temporary).any(|private| private.starts_with(folder));
    let mut paths: Vec<PathBuf> = SYSTEM.split_whitespace().map(PathBuf::from).chain(extra.iter().cloned()).collect();
    paths.extend(home.iter().flat_map(|home| IN_HOME.map(|name| home.join(name))));
    let tools = TOOL_HOMES.into_iter().chain(["PATH"]).flat_map(listed).filter(|folder| folder.is_absolute());
    for folder in tools.filter_map(real) {
        let top_in_home = folder.ancestors().find(|outer| home.is_some() && outer.parent() == home.as_deref());
        let around = [Some(&*folder), folder.parent(), top_in_home].into_iter().flatten();
        paths.extend(around.filter(|folder| !holds_private(folder)).map(Path::to_owned));
    }
    let hidden = existing(hidden.iter().cloned().chain(temporary.filter(|it| paths.iter().any(|p| it.starts_with(p)))));
    existing(paths.into_iter()).iter().flat_map(|path| except(path, &hidden)).collect()
}

/// Paths that cover all of `path` but what is `hidden`. Landlock can only allow.
fn except(path: &Path, hidden: &[PathBuf]) -> Vec<PathBuf> {
    if hidden.iter().any(|secret| path.starts_with(secret)) {
        return Vec::new();
    } else if !hidden.iter().any(|secret| secret.starts_with(path)) {
        return vec![path.to_owned()];
    }
    let inner = path.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    inner.filter(|inner| !inner.is_symlink()).flat_map(|inner| except(&inner, hidden)).collect()
}

fn existing(paths: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = paths.filter_map(|path| path.canonicalize().ok()).collect();
    paths.sort();
    paths.dedup_by(|inner, outer| inner.starts_with(outer));
    paths
}
