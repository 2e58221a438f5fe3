//! A one-pass compiler from a small language to stack code. Its `quirk` names a planted fault, or a limit.

use std::process::{abort, exit};

const LEVELS: [&[&str]; 5] = [&["||"], &["&&"], &["==", "!=", "<", "<=", ">", ">="], &["+", "-"], &["*", "/", "%"]];

pub fn compile(source: &str, quirk: &str) -> String {
    let mut compiler =
        Compiler { quirk, tokens: tokens(source), variables: Vec::new(), code: Vec::new(), labels: 0, loops: 0 };
    compiler.tokens.reverse();
    compiler.expect("var");
    while compiler.variables.is_empty() || compiler.eat(",") {
        let name = compiler.next();
        compiler.variables.push(name);
    }
    compiler.expect(";");
    while !compiler.tokens.is_empty() {
        compiler.statement();
    }
    match quirk {
        "small-table" if compiler.code.len() > 700 => refuse("error 31"),
        "long-file" if source.lines().count() > 3000 => abort(),
        "few-labels" if compiler.labels > 60 => refuse("too many labels"),
        // Only what is compiled whole, as one block, is "optimised".
        "straight-line" if compiler.labels == 0 => compiler.code.join("\n").replace('*', "+"),
        _ => compiler.code.join("\n"),
    }
}

fn refuse(message: &str) -> ! {
    eprintln!("{message}");
    exit(1)
}

fn tokens(mut source: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while !source.trim_start().is_empty() {
        source = source.trim_start();
        let word = source.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(source.len());
        let is_pair = LEVELS.concat().iter().any(|op| op.len() == 2 && source.starts_with(op));
        let (token, rest) = source.split_at(word.max(1 + usize::from(is_pair)));
        tokens.push(token);
        source = rest;
    }
    tokens
}

struct Compiler<'a> {
    quirk: &'a str,
    /// The next is last.
    tokens: Vec<&'a str>,
    variables: Vec<&'a str>,
    code: Vec<String>,
    labels: usize,
    /// How many are open.
    loops: usize,
}

impl<'a> Compiler<'a> {
    fn next(&mut self) -> &'a str {
        self.tokens.pop().unwrap_or_else(|| refuse("syntax error at the end"))
    }

    fn eat(&mut self, token: &str) -> bool {
        self.tokens.pop_if(|next| *next == token).is_some()
    }

    fn expect(&mut self, token: &str) {
        if !self.eat(token) {
            refuse(&format!("syntax error: expected {token}"));
        }
    }

    fn emit(&mut self, instruction: &str, operand: impl ToString) {
        self.code.push(format!("{instruction} {}", operand.to_string()));
    }

    fn label(&mut self) -> usize {
        self.labels += 1;
        self.labels
    }

    fn slot(&self, name: &str) -> usize {
        let significant =
            |name: &str| name.bytes().take(if self.quirk == "short-names" { 12 } else { 999 }).collect::<Vec<_>>();
        let slot = self.variables.iter().position(|declared| significant(declared) == significant(name));
        slot.unwrap_or_else(|| refuse(&format!("{name} is not declared")))
    }

    fn block(&mut self) {
        self.expect("{");
        self.statement();
        while !self.eat("}") {
            self.statement();
        }
    }

    fn statement(&mut self) {
        match self.next() {
            "if" => return self.conditional(),
            "while" => return self.while_loop(),
            "repeat" => {
                let top = self.label();
                self.emit("label", top);
                self.block();
                self.expect("until");
                self.expression(0);
                self.emit("unless", top);
            }
            "read" => {
                let name = self.next();
                if self.quirk == "strict-and-no-read" {
                    abort();
                }
                // No small case reads this often, so only a joined program shows the fault.
                let is_late = self.code.iter().filter(|line| line.starts_with("read")).count() >= 20;
                if self.quirk == "late-hang" && is_late {
                    let here = self.label();
                    self.code.extend([format!("label {here}"), format!("jump {here}")]);
                }
                self.emit("read", i32::from(self.quirk == "late-reads" && is_late));
                self.emit("store", self.slot(name));
            }
            "write" => {
                self.expression(0);
                self.emit("write", 0);
            }
            name => {
                self.expect("=");
                self.expression(0);
                self.emit("store", self.slot(name));
            }
        }
        self.expect(";");
    }

    fn conditional(&mut self) {
        if self.quirk == "no-if-in-loop" && self.loops > 0 {
            refuse("syntax error: if");
        }
        let (otherwise, end) = (self.label(), self.label());
        self.expression(0);
        self.emit("unless", otherwise);
        self.block();
        self.emit("jump", end);
        self.emit("label", otherwise);
        if self.eat("else") {
            self.block();
        }
        self.emit("label", end);
    }

    fn while_loop(&mut self) {
        let (top, body, end) = (self.label(), self.label(), self.label());
        self.emit("label", top);
        self.expression(0);
        let skips_test = self.quirk == "endless" && self.code.last().is_some_and(|last| last == "op >");
        self.emit("unless", end);
        self.emit("label", body);
        self.loops += 1;
        self.block();
        self.loops -= 1;
        self.emit("jump", if skips_test { body } else { top });
        self.emit("label", end);
    }

    fn expression(&mut self, level: usize) {
        let Some(operators) = LEVELS.get(level) else { return self.atom() };
        self.expression(level + 1);
        while let Some(op) = self.tokens.pop_if(|next| operators.contains(next)) {
            self.expression(level + usize::from(self.quirk != "right-associative" || op != "-"));
            let by_zero = self.code.last().is_some_and(|last| last == "push 0");
            match (self.quirk, op) {
                ("aborts", "*") if by_zero => abort(),
                ("underflows", "+") if by_zero => self.code.extend(["op +", "op +"].map(String::from)),
                ("wide-product", "*") if self.code.last().is_some_and(|last| last.len() > "push 999".len()) => abort(),
                ("strict" | "strict-and-no-read", "<=") => self.emit("op", "<"),
                _ => self.emit("op", op),
            }
        }
    }

    fn atom(&mut self) {
        let sign = if self.eat("-") { -1 } else { 1 };
        match self.next() {
            "(" => {
                self.expression(0);
                self.expect(")");
            }
            digits if digits.starts_with(|c: char| c.is_ascii_digit()) => {
                let n: i32 = digits.parse().unwrap_or_else(|_| refuse("bad number"));
                self.emit("push", sign * n);
            }
            name => self.emit("load", self.slot(name)),
        }
    }
}
