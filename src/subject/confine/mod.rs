//! Keeps a project's code, and the tools that build it, away from the marker and the class.
//!
//! Every command is started as `verify __confine RIGHTS COMMAND…`. That process restricts itself, and then becomes the
//! command.

#[cfg(target_os = "linux")]
mod linux;

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::{env, io};

use serde::{Deserialize, Serialize};

#[cfg(target_os = "linux")]
use self::linux as kernel;
use crate::text::join;

/// The first argument by which `verify` knows that it is to confine a command.
pub(crate) const LAUNCHER: &str = "__confine";

/// What toolchains need of the environment, and the prefixes of more such names.
const KEPT_VARIABLES: &str = "PATH HOME LD_LIBRARY_PATH LIBRARY_PATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH CPATH SDKROOT \
                              DEVELOPER_DIR OCAMLLIB CAMLLIB CAML_LD_LIBRARY_PATH OPAM_SWITCH_PREFIX JAVA_HOME \
                              CLASSPATH GOROOT RUSTUP_HOME RUSTUP_TOOLCHAIN CARGO_HOME PYENV_ROOT PYENV_VERSION \
                              VIRTUAL_ENV CONDA_PREFIX";
const KEPT_PREFIXES: [&str; 5] = ["NIX_CC", "NIX_CFLAGS", "NIX_LDFLAGS", "NIX_BINTOOLS", "NIX_GHC"];
/// Settings for some other project, which would change how this one builds or runs.
const STALE_VARIABLES: [&str; 5] = ["GHC_PACKAGE_PATH", "GHC_ENVIRONMENT", "GHCRTS", "OCAMLRUNPARAM", "OCAMLPARAM"];

/// What the projects' code is kept from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct Confinement {
    /// Writing outside its folder, and reading other submissions while it runs.
    pub files: bool,
    /// Opening a socket of any kind.
    pub network: bool,
    pub signals: bool,
    pub environment: bool,
}

/// What a confined command may touch besides its working folder.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Rights {
    pub readable: Vec<PathBuf>,
    pub writable: Vec<PathBuf>,
    /// Whether it may make symbolic links, which could lead our own later writes out of the folder.
    pub links: bool,
    /// Whether the `TMPDIR` that it is started with is its own. If not, the working folder takes its place.
    pub has_own_tmpdir: bool,
}

impl Confinement {
    pub const NONE: Self = Self { files: false, network: false, signals: false, environment: false };

    /// What this system can enforce.
    pub fn available() -> Self {
        Self { environment: true, ..kernel::available() }
    }

    /// The words to put before a command, so that it runs with only these `rights`.
    pub fn launcher(self, rights: &Rights) -> io::Result<Vec<String>> {
        let rights = serde_json::to_string(&(self != Self::NONE, rights))?;
        Ok(vec![env::current_exe()?.to_string_lossy().into_owned(), LAUNCHER.into(), rights])
    }

    pub fn sentence(self) -> String {
        let all = [(self.network, "the network"), (self.signals, "signals")];
        let open = join(all.iter().filter(|(is_shut, _)| !is_shut).map(|(_, name)| name), " and ");
        match () {
            () if self == Self::NONE => "Confinement was turned off: the projects ran with your rights.".to_owned(),
            () if !self.files => "Confinement was not in force, as this system has no Landlock.".to_owned(),
            () if open.is_empty() => "Confinement was in force.".to_owned(),
            () => format!("Confinement was in force, except for {open}, which this kernel cannot restrict."),
        }
    }
}

/// Becomes the command that follows the rights in `arguments`. It returns only if that fails.
pub(crate) fn launch(arguments: &[OsString]) -> ExitCode {
    let [rights, program, arguments @ ..] = arguments else { return ExitCode::from(2) };
    let error = match prepare(rights, Command::new(program)) {
        Ok(mut command) => system::exec(command.args(arguments)),
        Err(error) => error,
    };
    eprintln!("cannot run {}: {error}", program.display());
    ExitCode::from(if error.kind() == io::ErrorKind::NotFound { 127 } else { 126 })
}

fn prepare(rights: &OsStr, mut command: Command) -> io::Result<Command> {
    let (is_confined, mut rights): (bool, Rights) = serde_json::from_slice(rights.as_encoded_bytes())?;
    let folder = env::current_dir()?;
    let scratch = env::var_os("TMPDIR").filter(|_| rights.has_own_tmpdir).map_or(folder.clone(), PathBuf::from);
    if is_confined {
        rights.writable.extend([folder, scratch.clone()]);
        kernel::restrict(&rights)?;
        command.env_clear().envs(env::vars_os().filter(|(name, _)| is_kept(name)));
    }
    for name in STALE_VARIABLES {
        command.env_remove(name);
    }
    // A compiler that is killed leaves its scratch files behind; here they go with the folder.
    command.env("TMPDIR", scratch);
    // The tools' messages are matched, so they must be in plain English.
    command.env("LC_ALL", "C").env("GHC_CHARENC", "UTF-8").env("OCAML_COLOR", "never");
    Ok(command)
}

fn is_kept(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    KEPT_VARIABLES.split_whitespace().any(|kept| kept == name) || KEPT_PREFIXES.iter().any(|p| name.starts_with(p))
}

#[cfg(not(target_os = "linux"))]
mod kernel {
    pub fn available() -> super::Confinement {
        super::Confinement::NONE
    }

    pub fn restrict(_: &super::Rights) -> std::io::Result<()> {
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
    /// A process cannot become another here, so it waits for the command and ends as that did.
    pub fn exec(command: &mut std::process::Command) -> std::io::Error {
        match command.status() {
            Ok(status) => std::process::exit(status.code().unwrap_or(1)),
            Err(error) => error,
        }
    }
}
