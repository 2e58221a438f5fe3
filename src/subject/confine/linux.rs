//! Landlock for files and signals, and a seccomp filter for sockets.

use std::io;
use std::path::Path;

use landlock::{
    ABI, Access, AccessFs, AccessNet, CompatLevel, Compatible, Ruleset, RulesetAttr, RulesetCreatedAttr, RulesetError,
    Scope, path_beneath_rules,
};
use seccompiler::sock_filter;

use super::{Confinement, Rights};

/// The newest interface that this was tried on. An older kernel enforces what it can.
const TRIED: ABI = ABI::V10;

/// For each architecture, by its number in `linux/audit.h`, the system calls that can open a socket: `socket`,
/// `io_uring_setup`, and `socketcall` where there is one.
const SOCKET_CALLS: [(u32, &[u32]); 5] = [
    (0xC000_003E, &[41, 425, X32 | 41, X32 | 425]), // x86-64
    (0x4000_0003, &[359, 425, 102]),                // x86
    (0xC000_00B7, &[198, 425]),                     // AArch64
    (0x4000_0028, &[281, 425]),                     // ARM
    (0xC000_00F3, &[198, 425]),                     // RISC-V
];
const X32: u32 = 1 << 30;
const KNOWS_THE_CALLS: bool = cfg!(any(
    target_arch = "x86_64",
    target_arch = "x86",
    target_arch = "aarch64",
    target_arch = "arm",
    target_arch = "riscv64"
));

pub fn available() -> Confinement {
    let strict = || Ruleset::default().set_compatibility(CompatLevel::HardRequirement);
    let works = |rules: Result<Ruleset, RulesetError>| rules.and_then(Ruleset::create).is_ok();
    // A filter cannot be taken off, but it binds only its own thread.
    let trial = std::thread::Builder::new().spawn(forbid_sockets);
    Confinement {
        files: works(strict().handle_access(AccessFs::from_all(ABI::V1))),
        network: trial.is_ok_and(|thread| thread.join().unwrap_or(false)),
        signals: works(strict().scope(Scope::Signal)),
        ..Confinement::NONE
    }
}

pub fn restrict(rights: &Rights) -> io::Result<()> {
    // A named pipe would block our own reads and writes in the folder.
    let mut own = AccessFs::from_all(TRIED) & !(AccessFs::MakeFifo | AccessFs::MakeChar | AccessFs::MakeBlock);
    own.set(AccessFs::MakeSym, rights.links);
    let writable = rights.writable.iter().map(AsRef::as_ref).chain([Path::new("/dev/null")]);
    let restricted = || {
        Ruleset::default()
            .handle_access(AccessFs::from_all(TRIED))?
            .handle_access(AccessNet::from_all(TRIED))?
            .scope(Scope::from_all(TRIED))?
            .create()?
            .add_rules(path_beneath_rules(&rights.readable, AccessFs::from_read(TRIED)))?
            .add_rules(path_beneath_rules(writable, own))?
            .restrict_self()
    };
    restricted().map_err(io::Error::other)?;
    // Where this fails, `available` has said so.
    forbid_sockets();
    Ok(())
}

/// Landlock alone lets through `listen` without `bind`, and protocols such as MPTCP.
fn forbid_sockets() -> bool {
    KNOWS_THE_CALLS && seccompiler::apply_filter(&socket_filter()).is_ok()
}

/// The crate's own filters kill a program of any second architecture, and students' x86 code is 32-bit.
fn socket_filter() -> Vec<sock_filter> {
    const CALL: u32 = 0;
    const ARCHITECTURE: u32 = 4;
    const ALLOW: u32 = 0x7FFF_0000;
    const REFUSE: u32 = 0x0005_0000 | rustix::io::Errno::ACCESS.raw_os_error() as u32;
    let load = |field| sock_filter { code: 0x20, jt: 0, jf: 0, k: field };
    let skip_unless = |value, skipped| sock_filter { code: 0x15, jt: 0, jf: skipped, k: value };
    let answer = |action| sock_filter { code: 0x06, jt: 0, jf: 0, k: action };

    let mut filter = Vec::new();
    for (architecture, calls) in SOCKET_CALLS {
        for call in calls {
            filter.extend([load(ARCHITECTURE), skip_unless(architecture, 3)]);
            filter.extend([load(CALL), skip_unless(*call, 1), answer(REFUSE)]);
        }
    }
    filter.push(answer(ALLOW));
    filter
}
