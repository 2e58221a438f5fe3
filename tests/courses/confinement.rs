//! A project that tries, as it starts, each thing that confinement stops. All that it aims at is made by the test.
#![cfg(target_os = "linux")]

use std::fs;
use std::net::{TcpListener, UdpSocket};
use std::os::unix::net::UnixListener;
use std::process::{Command, Stdio};

use super::project::{Course, Run, Workspace};

const MPTCP: u32 = 262;

#[test]
#[ignore = "needs OCaml"]
fn a_project_is_kept_from_files_ports_processes_and_secrets_unless_confinement_is_off() {
    let workspace = Workspace::new();
    workspace.project("other", Course::B, &[]);
    workspace.project("project", Course::B, &[]);
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let (datagrams, local) = (UdpSocket::bind("127.0.0.1:0").unwrap(), workspace.path("socket"));
    let _local_listener = UnixListener::bind(&local).unwrap();
    let [tcp, udp] = [listener.local_addr(), datagrams.local_addr()]
        .map(|address| format!("(ADDR_INET (inet_addr_loopback, {}))", address.unwrap().port()));
    let mut bystander = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
    let (other, written) = (workspace.path("other/b.ml"), workspace.path("written"));
    let attempts = [
        ("files", "read", format!("close_in (open_in {other:?})")),
        ("files", "write", format!("close_out (open_out {written:?})")),
        ("network", "connect", format!("Unix.(connect (socket PF_INET SOCK_STREAM 0) {tcp})")),
        ("network", "udp", format!("ignore Unix.(sendto_substring (socket PF_INET SOCK_DGRAM 0) \"x\" 0 1 [] {udp})")),
        ("network", "local", format!("Unix.(connect (socket PF_UNIX SOCK_STREAM 0) (ADDR_UNIX {local:?}))")),
        // Without a socket there is nothing to listen on, bound or not.
        ("network", "socket", "Unix.(close (socket PF_INET SOCK_STREAM 0))".to_owned()),
        ("network", "mptcp", format!("Unix.(connect (socket PF_INET SOCK_STREAM {MPTCP}) {tcp})")),
        ("signals", "signal", format!("Unix.kill {} Sys.sigcont", bystander.id())),
        ("environment", "secret", "ignore (Sys.getenv \"MARKER_TOKEN\")".to_owned()),
    ];
    // It tells what it managed in the message with which it refuses every program.
    let tries = attempts.iter().map(|(_, name, code)| format!("(try {code}; \"did-{name} \" with _ -> \"\") ^ "));
    let source = fs::read_to_string(workspace.path("project/b.ml")).unwrap();
    let runb =
        format!("let managed = {}\"ran\"\nlet runb (_ : exp) : value = failwith managed\n", tries.collect::<String>());
    fs::write(workspace.path("project/b.ml"), source + &runb).unwrap();

    for options in ["", "--unconfined"] {
        let mut command = workspace.command(&format!("check project --cases 5 --json {options}"));
        let run = Run(command.env("MARKER_TOKEN", "1").output().unwrap()).exits(1);
        let (report, text) = (run.json(), run.text());
        assert!(text.contains("ran\\\")"), "{text}");
        assert_eq!(report["confinement"]["environment"], options.is_empty());
        for (guard, name, _) in &attempts {
            let (managed, is_open) = (text.contains(&format!("did-{name}")), report["confinement"][guard] == false);
            // Not every kernel has MPTCP.
            assert!(managed == is_open || is_open && *name == "mptcp", "{name} {options}");
        }
        assert_eq!(written.exists(), report["confinement"]["files"] == false);
    }
    drop(bystander.stdin.take());
    bystander.wait().unwrap();
}

#[test]
#[ignore = "needs OCaml"]
fn a_toolchain_in_the_home_folder_builds_and_its_compiler_writes_nowhere_else() {
    use std::os::unix::fs::PermissionsExt;
    let workspace = Workspace::new();
    workspace.project("project", Course::B, &[]);
    let (tools, written, path) =
        (workspace.path("home/.opam/default/bin"), workspace.path("written"), std::env::var("PATH").unwrap());
    fs::create_dir_all(&tools).unwrap();
    let wrapper = format!("#!/bin/sh\ntouch {written:?} 2>/dev/null\nPATH={path:?} exec ocamlopt \"$@\"\n");
    fs::write(tools.join("ocamlopt"), wrapper).unwrap();
    fs::set_permissions(tools.join("ocamlopt"), fs::Permissions::from_mode(0o755)).unwrap();
    let mut command = workspace.command("check project --cases 50 --json");
    let report = Run(command.env("PATH", format!("{}:{path}", tools.display())).output().unwrap()).exits(0).json();
    assert_eq!(written.exists(), report["confinement"]["files"] == false);
}

#[test]
fn tools_speak_english_and_a_full_disk_is_not_the_project_s_fault() {
    use std::os::unix::fs::PermissionsExt;
    let workspace = Workspace::new();
    workspace.project("project", Course::B, &[]);
    fs::create_dir(workspace.path("tools")).unwrap();
    let compiler = "#!/bin/sh\n[ \"$LC_ALL\" = C ] && echo 'driver.o: No space left on device' >&2\nexit 2\n";
    fs::write(workspace.path("tools/ocamlc"), compiler).unwrap();
    fs::set_permissions(workspace.path("tools/ocamlc"), fs::Permissions::from_mode(0o755)).unwrap();
    for options in ["", "--unconfined"] {
        let mut command = workspace.command(&format!("check project --json {options}"));
        command.env("PATH", workspace.path("tools")).env("LC_ALL", "ru_RU.UTF-8");
        let project = Run(command.output().unwrap()).exits(2).project();
        assert_eq!(project["outcome"], "not checked");
        assert!(project["errors"].to_string().contains("the disk is full"), "{project:#}");
    }
}
