//! Checks a compiler that reads source text, in `cargo test` and with no process.
//!
//! The language is a calculator: `set x 1 + 2;`, `get x;` and `put x * 3;`. The compiler makes stack code.

use std::collections::HashMap;
use std::iter::Peekable;

use whilecheck::Check;

const DESCRIPTION: &str = r#"
[syntax]
assign = "set {name} {value} ;"
read = "get {name} ;"
write = "put {value} ;"
group = "( {value} )"

[operators]
precedence = ["+ -", "*"]

[integers]
bits = 64
"#;

enum Instruction<'s> {
    Push(i64),
    Load(&'s str),
    Store(&'s str),
    Apply(fn(i64, i64) -> i64),
    Get,
    Put,
}

struct Compiler<'s> {
    words: Peekable<std::str::SplitWhitespace<'s>>,
    code: Vec<Instruction<'s>>,
    /// The planted bug: `a - b - c` is taken as `a - (b - c)`.
    leans_right: bool,
}

impl<'s> Compiler<'s> {
    fn word(&mut self) -> Result<&'s str, String> {
        self.words.next().ok_or_else(|| "syntax error: the program ends too soon".to_owned())
    }

    fn statement(&mut self) -> Result<(), String> {
        let last = match self.word()? {
            "put" => self.sum().map(|()| Instruction::Put)?,
            "get" => {
                self.code.push(Instruction::Get);
                Instruction::Store(self.word()?)
            }
            "set" => {
                let name = self.word()?;
                self.sum().map(|()| Instruction::Store(name))?
            }
            other => return Err(format!("syntax error at `{other}`")),
        };
        self.code.push(last);
        self.word().map(drop)
    }

    fn sum(&mut self) -> Result<(), String> {
        self.product()?;
        while let Some(sign) = self.words.next_if(|word| ["+", "-"].contains(word)) {
            if self.leans_right { self.sum() } else { self.product() }?;
            self.code.push(Instruction::Apply(if sign == "+" { i64::wrapping_add } else { i64::wrapping_sub }));
        }
        Ok(())
    }

    fn product(&mut self) -> Result<(), String> {
        self.factor()?;
        while self.words.next_if_eq(&"*").is_some() {
            self.factor()?;
            self.code.push(Instruction::Apply(i64::wrapping_mul));
        }
        Ok(())
    }

    fn factor(&mut self) -> Result<(), String> {
        match self.word()? {
            "(" => self.sum().and_then(|()| self.word().map(drop))?,
            word => self.code.push(word.parse().map_or(Instruction::Load(word), Instruction::Push)),
        }
        Ok(())
    }
}

/// What `code` prints, or `None` if it gets stuck.
fn execute(code: &[Instruction<'_>], input: &str) -> Option<String> {
    let (mut stack, mut variables, mut output) = (Vec::new(), HashMap::new(), String::new());
    let mut input = input.split_whitespace();
    for instruction in code {
        match instruction {
            Instruction::Push(n) => stack.push(*n),
            Instruction::Load(name) => stack.push(*variables.get(name)?),
            Instruction::Store(name) => drop(variables.insert(name, stack.pop()?)),
            Instruction::Apply(operator) => {
                let (right, left) = (stack.pop()?, stack.pop()?);
                stack.push(operator(left, right));
            }
            Instruction::Get => stack.push(input.next()?.parse().ok()?),
            Instruction::Put => output += &format!("{}\n", stack.pop()?),
        }
    }
    Some(output)
}

fn check(leans_right: bool) -> Result<whilecheck::Summary, whilecheck::Error> {
    Check::new().cases(2000).toolchain(DESCRIPTION, |source, input| {
        let mut compiler = Compiler { words: source.split_whitespace().peekable(), code: Vec::new(), leans_right };
        while compiler.words.peek().is_some() {
            compiler.statement()?;
        }
        execute(&compiler.code, input).ok_or_else(|| "the code is stuck".to_owned())
    })
}

fn main() -> Result<(), whilecheck::Error> {
    check(true).map(|summary| println!("{summary:?}"))
}

#[test]
fn the_correct_compiler_holds_and_the_planted_bug_is_found() {
    assert!(check(false).unwrap().agreed > 1900);
    assert!(check(true).unwrap_err().to_string().contains(" - "));
}
