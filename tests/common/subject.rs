//! A subject for tests and benchmarks: a correct IMP compiler that can be told to misbehave on programs with `And`.

use std::io::{BufRead, BufReader, BufWriter, Write};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::{Duration, Instant};

use serde_json::value::RawValue;
use whilecheck::imp::{Com, Instr, ccomp};

#[derive(serde::Deserialize)]
struct Request<'a> {
    lang: &'a str,
    op: &'a str,
    #[serde(borrow)]
    program: Option<&'a RawValue>,
}

/// The command line that runs this executable as a subject.
pub fn command(behaviour: &str) -> String {
    shlex::try_join([std::env::current_exe().unwrap().to_str().unwrap(), "--be-subject", behaviour]).unwrap()
}

/// Serves and exits, if this process was started by `command`.
pub fn serve_if_asked() {
    let arguments: Vec<String> = std::env::args().collect();
    if let [_, flag, behaviour, rest @ ..] = &arguments[..]
        && flag == "--be-subject"
    {
        let (behaviour, program) = (behaviour.clone(), rest.first().cloned());
        let work = move || program.map_or_else(|| serve(&behaviour), |program| once(&behaviour, &program));
        std::thread::Builder::new().stack_size(64 << 20).spawn(work).unwrap().join().unwrap();
        std::process::exit(0);
    }
}

fn once(behaviour: &str, program: &str) {
    if behaviour == "gives-up" && program.contains("And") {
        return println!("Sorry, not implemented");
    }
    let code: Vec<String> = ccomp(&program.parse().unwrap()).iter().map(Instr::to_string).collect();
    println!("Compiling...\n[{}]", code.join(","));
}

fn serve(behaviour: &str) {
    let (mut input, mut out, mut line) =
        (BufReader::new(std::io::stdin()), BufWriter::new(std::io::stdout()), String::new());
    if behaviour == "windows" {
        write!(out, "\u{FEFF}").unwrap();
    }
    if behaviour == "slow-start" {
        std::thread::sleep(Duration::from_millis(1500));
    }
    for count in 0u64.. {
        line.clear();
        if input.read_line(&mut line).unwrap() == 0 {
            return;
        }
        let request: Request<'_> = serde_json::from_str(&line).unwrap();
        let reply = match request.program.filter(|_| (request.lang, request.op) == ("imp", "compile")) {
            Some(program) => reply(behaviour, program.get(), count),
            None => r#"{"unsupported":true}"#.to_owned(),
        };
        write!(out, "{reply}{}", if behaviour == "windows" { "\r\nsome debugging\r\n" } else { "\n" }).unwrap();
        if input.buffer().is_empty() {
            out.flush().unwrap();
        }
    }
}

fn reply(behaviour: &str, program: &str, count: u64) -> String {
    let mut code = ccomp(&program.parse::<Com>().unwrap());
    match behaviour {
        "two-faults" if program.contains("SKIP") => return r#"{"error":"no case for SKIP"}"#.to_owned(),
        "two-faults" => code.iter_mut().for_each(|instr| {
            if let Instr::JmpLess(offset) = *instr {
                *instr = Instr::JmpGe(offset);
            }
        }),
        "no-skip-and-slow" if program.contains("SKIP") => return r#"{"error":"no case for SKIP"}"#.to_owned(),
        "slow" | "no-skip-and-slow" if code.len() > 40 => {
            // Every two instructions double the time.
            let (started, time) = (Instant::now(), Duration::from_micros(30 << ((code.len() - 40) / 2).min(30)));
            while started.elapsed() < time {}
        }
        "hangs-when-long" if code.len() > 30 => spin(),
        "wrong-when-long" if code.len() > 90 => code.push(Instr::Add),
        "wrong-once-warm" if count > 0 && program.contains("And") => code.push(Instr::Add),
        "shallow-stack" if code.len() > 60 => return r#"{"error":"RecursionError"}"#.to_owned(),
        "skips-loops" if program.contains("While") && code.len() > 20 => return r#"{"skip":true}"#.to_owned(),
        "skips-all" => return r#"{"skip":true}"#.to_owned(),
        "stub" => return r#"{"error":"Prelude.undefined"}"#.to_owned(),
        "invents-names" => code.extend([Instr::Jmp(1), Instr::Load(format!("t{count}").as_str().into())]),
        // It stalls, until it is interrupted, when the shrinking of its fault is well under way.
        "stalls-when-shrunk" if code.len() > 12 => {
            static FAILURES: AtomicU32 = AtomicU32::new(0);
            if FAILURES.fetch_add(1, Relaxed) > 80 {
                std::fs::write("reached", "").unwrap();
                std::thread::sleep(Duration::from_secs(600));
            }
            code.push(Instr::Add);
        }
        "declines" if program.contains("While") => return r#"{"unsupported":true}"#.to_owned(),
        "padded" => code = [vec![Instr::Jmp(0); 300], code, vec![Instr::Jmp(1), Instr::Add]].concat(),
        "flaky" if count % 7 == 6 => code.push(Instr::Add),
        _ if program.contains("And") => misbehave(behaviour),
        _ => {}
    }
    let json = |instr: &Instr| match instr {
        Instr::LoadI(n) => format!(r#"{{"LOADI":{n}}}"#),
        Instr::Load(x) => format!(r#"{{"LOAD":"{x}"}}"#),
        Instr::Store(x) => format!(r#"{{"STORE":"{x}"}}"#),
        Instr::Add => r#""ADD""#.to_owned(),
        Instr::Jmp(i) => format!(r#"{{"JMP":{i}}}"#),
        Instr::JmpLess(i) => format!(r#"{{"JMPLESS":{i}}}"#),
        Instr::JmpGe(i) => format!(r#"{{"JMPGE":{i}}}"#),
    };
    match behaviour {
        "nonsense" if program.contains("And") => r#"{"code":[{"PUSH":1}]}"#.to_owned(),
        _ => format!(r#"{{"code":[{}]}}"#, code.iter().map(json).collect::<Vec<_>>().join(",")),
    }
}

fn spin() -> ! {
    loop {
        std::hint::spin_loop();
    }
}

fn misbehave(behaviour: &str) {
    match behaviour {
        "spin" => spin(),
        "crash" => {
            eprintln!("boom <script>document.title='run'</script> \u{1B}[2J");
            std::process::exit(3);
        }
        "slow-crash" => {
            std::thread::sleep(Duration::from_millis(400));
            std::process::exit(3);
        }
        "hang" => {
            // A child that would outlive a subject stopped alone.
            let mut child = std::process::Command::new("sleep").arg("600").spawn().unwrap();
            let mut pids = std::fs::File::options().append(true).create(true).open("pids").unwrap();
            pids.write_all(format!("{}\n{}\n", std::process::id(), child.id()).as_bytes()).unwrap();
            child.wait().unwrap();
        }
        "memory" => {
            let hoard: Vec<Vec<u8>> = (0..300).map(|_| vec![1; 1 << 20]).collect();
            std::thread::sleep(Duration::from_secs(600));
            std::hint::black_box(hoard);
        }
        "flood-stdout" => std::iter::repeat_with(|| println!("{}", "y".repeat(4000))).for_each(drop),
        "flood-stderr" => std::iter::repeat_with(|| eprint!("{}", "y".repeat(4000))).for_each(drop),
        _ => {}
    }
}
