//! Keeps a project's code, and the tools that build it, away from the marker and the class.
//!
//! Every command is started as `verify __confine PHASE COMMAND…` in the project's temporary folder. That process
//! restricts itself, and then becomes the command.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, io};

use crate::report::class::Confinement;

/// The first argument by which `verify` knows that it is to confine a command.
pub(crate) const LAUNCHER: &str = "__confine";

/// What toolchains need of the environment, and the prefixes of more such names.
const KEPT_VARIABLES: &str = "PATH HOME LANG LD_LIBRARY_PATH LIBRARY_PATH C_INCLUDE_PATH CPATH SDKROOT DEVELOPER_DIR \
                              OCAMLLIB CAMLLIB CAML_LD_LIBRARY_PATH OPAM_SWITCH_PREFIX";
const KEPT_PREFIXES: [&str; 6] = ["LC_", "NIX_CC", "NIX_CFLAGS", "NIX_LDFLAGS", "NIX_BINTOOLS", "NIX_GHC"];
/// Settings for some other project, which would change how this one builds or runs.
const STALE_VARIABLES: [&str; 5] = ["GHC_PACKAGE_PATH", "GHC_ENVIRONMENT", "GHCRTS", "OCAMLRUNPARAM", "OCAMLPARAM"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    /// It may read anything, since a toolchain can be anywhere.
    Build,
    /// It may read only its own folder and the system's programs and libraries.
    Run,
}

/// What this system can enforce.
pub(crate) fn available() -> Confinement {
    Confinement { environment: true, ..kernel::available() }
}

/// The command line that runs `words` in the given phase.
pub(super) fn command(confinement: Confinement, phase: Phase, words: &[impl AsRef<str>]) -> io::Result<Vec<String>> {
    let phase = match phase {
        _ if confinement == Confinement::NONE => "free",
        Phase::Build => "build",
        Phase::Run => "run",
    };
    let launcher = [env::current_exe()?.to_string_lossy().into_owned(), LAUNCHER.into(), phase.into()];
    Ok(launcher.into_iter().chain(words.iter().map(|word| word.as_ref().to_owned())).collect())
}

/// The file that the `PATH` gives for a tool.
pub(super) fn on_path(tool: &str) -> Option<PathBuf> {
    env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(tool)).find(|file| file.is_file())
}

/// Becomes the command that follows the phase in `arguments`. It returns only if that fails.
pub(crate) fn launch(arguments: &[OsString]) -> ExitCode {
    let [phase, program, arguments @ ..] = arguments else { return ExitCode::from(2) };
    let phase = [("build", Phase::Build), ("run", Phase::Run)].into_iter().find(|(name, _)| phase == name);
    let error = match prepare(phase.map(|(_, phase)| phase), Command::new(program)) {
        Ok(mut command) => system::exec(command.args(arguments)),
        Err(error) => error,
    };
    eprintln!("cannot run {}: {error}", program.display());
    ExitCode::from(126)
}

fn prepare(phase: Option<Phase>, mut command: Command) -> io::Result<Command> {
    let folder = env::current_dir()?;
    if let Some(phase) = phase {
        kernel::restrict(&folder, if phase == Phase::Build { vec!["/".into()] } else { system_folders() })?;
        command.env_clear().envs(env::vars_os().filter(|(name, _)| is_kept(name)));
    }
    for name in STALE_VARIABLES {
        command.env_remove(name);
    }
    // A compiler that is killed leaves its scratch files behind; here they go with the folder.
    command.env("TMPDIR", &folder).env("GHC_CHARENC", "UTF-8").env("OCAML_COLOR", "never");
    Ok(command)
}

fn is_kept(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    KEPT_VARIABLES.split_whitespace().any(|kept| kept == name) || KEPT_PREFIXES.iter().any(|p| name.starts_with(p))
}

/// The programs and libraries of the system, and of toolchains that are installed elsewhere, as ghcup's and opam's are.
fn system_folders() -> Vec<PathBuf> {
    let tools = ["ghc", "ocamlc", "ocamlrun", "gcc", "as", "ld"].into_iter().filter_map(on_path);
    let tools = tools.flat_map(|tool| tool.canonicalize().into_iter().chain([tool]));
    let homes = tools.filter_map(|tool| Some(tool.parent()?.parent()?.to_owned()));
    let prefixes = ["/", "/usr", "/usr/local"].into_iter().map(PathBuf::from).chain(homes);
    let folders = prefixes.flat_map(|prefix| ["bin", "lib", "lib32", "lib64", "libexec"].map(|name| prefix.join(name)));
    let listed = ["LD_LIBRARY_PATH", "CAML_LD_LIBRARY_PATH"].into_iter().filter_map(env::var_os);
    let listed = listed.flat_map(|list| env::split_paths(&list).collect::<Vec<_>>());
    let others =
        ["/etc/ld.so.cache", "/etc/ld.so.conf", "/etc/ld.so.conf.d", "/nix/store", "/gnu/store", "/dev/urandom"];
    folders.chain(listed).chain(others.map(|path| Path::new(path).to_owned())).collect()
}

#[cfg(target_os = "linux")]
mod kernel {
    use std::io;
    use std::path::{Path, PathBuf};

    use landlock::{
        ABI, Access, AccessFs, AccessNet, CompatLevel, Compatible, Ruleset, RulesetAttr, RulesetCreatedAttr,
        RulesetError, Scope, path_beneath_rules,
    };

    use super::Confinement;

    /// The newest interface that this was tried on. An older kernel enforces what it can.
    const TRIED: ABI = ABI::V6;

    pub fn available() -> Confinement {
        let strict = || Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
        let works = |rules: Result<Ruleset, RulesetError>| rules.and_then(Ruleset::create).is_ok();
        Confinement {
            files: works(strict().handle_access(AccessFs::from_all(ABI::V1))),
            network: works(strict().handle_access(AccessNet::from_all(ABI::V4))),
            signals: works(strict().scope(Scope::Signal)),
            ..Confinement::NONE
        }
    }

    pub fn restrict(folder: &Path, readable: Vec<PathBuf>) -> io::Result<()> {
        // A link in the folder would lead our own writes out of it, and a pipe would block them.
        let own = AccessFs::from_all(TRIED)
            & !(AccessFs::MakeSym | AccessFs::MakeFifo | AccessFs::MakeChar | AccessFs::MakeBlock);
        let restricted = || {
            Ruleset::default()
                .handle_access(AccessFs::from_all(TRIED))?
                .handle_access(AccessNet::from_all(TRIED))?
                .scope(Scope::from_all(TRIED))?
                .create()?
                .add_rules(path_beneath_rules(readable, AccessFs::from_read(TRIED)))?
                .add_rules(path_beneath_rules([folder, Path::new("/dev/null")], own))?
                .restrict_self()
        };
        restricted().map(drop).map_err(io::Error::other)
    }
}

#[cfg(not(target_os = "linux"))]
mod kernel {
    pub fn available() -> super::Confinement {
        super::Confinement::NONE
    }

    pub fn restrict(_: &std::path::Path, _: Vec<std::path::PathBuf>) -> std::io::Result<()> {
        Ok(())
    }
}

#[cfg(unix)]
mod system {
    use std::os::unix::process::CommandExt;

    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

    pub fn exec(command: &mut std::process::Command) -> std::io::Error {
        // Native code before OCaml 5 recurses on the system's stack, which only the parent process can enlarge.
        for (resource, most) in [(Resource::Stack, 256 << 20), (Resource::Core, 0), (Resource::Fsize, 1 << 30)] {
            let limit = Some(getrlimit(resource).maximum.map_or(most, |hard| hard.min(most)));
            let _ = setrlimit(resource, Rlimit { current: limit, maximum: limit });
        }
        command.exec()
    }
}

#[cfg(not(unix))]
mod system {
    pub fn exec(_: &mut std::process::Command) -> std::io::Error {
        std::io::ErrorKind::Unsupported.into()
    }
}
