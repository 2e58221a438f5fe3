//! `verify` under a second name, since cmd.exe has a built-in command of the first.
//!
//! It starts the `verify` beside it. Linking the library a second time would double the time of a release build.

use std::process::{Command, ExitCode};
use std::{env, io};

fn main() -> ExitCode {
    // An installer may have put only a link on the PATH.
    let own = env::current_exe().and_then(|own| if own.is_symlink() { own.canonicalize() } else { Ok(own) });
    let verify = own.unwrap_or_default().with_file_name(format!("verify{}", env::consts::EXE_SUFFIX));
    let error = hand_over(Command::new(&verify));
    eprintln!("error: cannot run {}, which must be installed beside whilecheck: {error}", verify.display());
    ExitCode::from(2)
}

/// Returns only if the command cannot be started.
#[cfg(not(windows))]
fn hand_over(mut command: Command) -> io::Error {
    use std::os::unix::process::CommandExt;
    command.arg0("whilecheck").args(env::args_os().skip(1)).exec()
}

#[cfg(windows)]
fn hand_over(mut command: Command) -> io::Error {
    use std::os::windows::process::CommandExt;
    use std::sync::Arc;
    use std::sync::atomic::AtomicBool;
    // Ctrl-C reaches both processes, and this one must wait while the other writes its report.
    let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::new(AtomicBool::new(false)));
    // Wildcards are expanded here, where it is still known which were in quotes.
    for argument in wild::args_os().skip(1) {
        match argument.to_str().filter(|text| text.contains(['*', '?', '[']) && !text.contains(['"', ' ', '\t'])) {
            Some(text) => command.raw_arg(format!("\"{text}\"")),
            None => command.arg(argument),
        };
    }
    match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(2)),
        Err(error) => error,
    }
}
