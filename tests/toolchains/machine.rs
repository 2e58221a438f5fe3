//! Runs the code of compiler.rs. It panics on an overflow, an unset variable or an empty stack.

use std::collections::HashMap;
use std::io::{BufWriter, Write};

/// Ample for the steps that pebble.toml allows. It spares the tests a wait for each loop that a fault makes endless.
const FUEL: u64 = 200_000;

/// The `quirk` "floored" or "saturating" sets the arithmetic, and with those that hang there is no limit on fuel.
pub fn run(code: &str, quirk: &str) {
    std::panic::set_hook(Box::new(|panic| eprintln!("{panic}")));
    let code: Vec<(&str, &str)> = code.lines().map(|line| line.split_once(' ').unwrap()).collect();
    let labels: HashMap<&str, usize> = code
        .iter()
        .enumerate()
        .filter(|(_, (name, _))| *name == "label")
        .map(|(at, (_, label))| (*label, at))
        .collect();
    if quirk == "few-loops" && labels.len() > 40 {
        println!("Error(2:1): Too many labels");
        std::process::exit(65);
    }
    let (mut input, mut output) = (std::io::stdin().lines(), BufWriter::new(std::io::stdout()));
    let (mut stack, mut memory, mut next) = (Vec::<i32>::new(), HashMap::new(), 0);
    let mut steps = 0;
    writeln!(output, "pebble 1.0").unwrap();
    while let Some(&(name, operand)) = code.get(next) {
        (next, steps) = (next + 1, steps + 1);
        assert!(steps < FUEL || matches!(quirk, "endless" | "late-hang"), "out of fuel");
        match name {
            "push" => stack.push(operand.parse().unwrap()),
            "load" => stack.push(memory[operand]),
            "store" => _ = memory.insert(operand, stack.pop().unwrap()),
            "read" => {
                stack.push(input.next().unwrap().unwrap().parse::<i32>().unwrap() ^ operand.parse::<i32>().unwrap())
            }
            "write" => writeln!(output, "> {}", stack.pop().unwrap()).unwrap(),
            "jump" => next = labels[operand],
            "unless" if stack.pop().unwrap() == 0 => next = labels[operand],
            "op" => {
                let (y, x) = (stack.pop().unwrap(), stack.pop().unwrap());
                stack.push(apply(operand, x, y, quirk).unwrap());
            }
            _ => {}
        }
    }
}

fn apply(op: &str, x: i32, y: i32, arithmetic: &str) -> Option<i32> {
    let rounds_down = || arithmetic == "floored" && x % y != 0 && (x < 0) != (y < 0);
    assert!(arithmetic != "saturating" || x >= 0 && y >= 0);
    match op {
        "+" => x.checked_add(y),
        "-" if arithmetic == "saturating" => Some((x - y).max(0)),
        "-" => x.checked_sub(y),
        "*" => x.checked_mul(y),
        "/" => Some(x / y - i32::from(rounds_down())),
        "%" => Some(x % y + if rounds_down() { y } else { 0 }),
        "==" => Some((x == y).into()),
        "!=" => Some((x != y).into()),
        "<" => Some((x < y).into()),
        "<=" => Some((x <= y).into()),
        ">" => Some((x > y).into()),
        ">=" => Some((x >= y).into()),
        "&&" => Some((x != 0 && y != 0).into()),
        "||" => Some((x != 0 || y != 0).into()),
        _ => None,
    }
}
