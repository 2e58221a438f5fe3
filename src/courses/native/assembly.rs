//! Joins many programs in one assembly file, in which none can see the symbols of another.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;

/// The text of several programs, with a table of their entry points for the runtime.
pub(super) struct Joined {
    pub text: String,
    /// The lines of each program, counted from 1.
    lines: Vec<Range<usize>>,
}

fn is_symbolic(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || c == '.'
}

/// A line's label, if it has one, and the rest of it.
fn labelled(line: &str) -> (Option<&str>, &str) {
    let is_label = |(label, _): &(&str, &str)| label.chars().all(is_symbolic) && !label.starts_with(char::is_numeric);
    line.trim().split_once(':').filter(is_label).map_or((None, line.trim()), |(label, rest)| (Some(label), rest.trim()))
}

/// The first operand of a line that has this directive.
fn operand_of<'l>(directive: &str, line: &'l str) -> Option<&'l str> {
    let mut words = labelled(line).1.split([' ', '\t', ',']).filter(|word| !word.is_empty());
    (words.next()? == directive).then(|| words.next().unwrap_or_default())
}

fn defined(line: &str) -> Option<&str> {
    labelled(line).0.or_else(|| [".set", ".equ", ".comm", ".lcomm"].iter().find_map(|it| operand_of(it, line)))
}

/// Appends a line, with a prefix on each of the program's own symbols.
fn rename(out: &mut String, line: &str, symbols: &BTreeSet<&str>, prefix: &str) {
    let (label, rest) = labelled(line);
    out.extend(label.into_iter().flat_map(|label| [prefix, label, ": "]));
    // A label may be spelled like an instruction or a register.
    let (mnemonic, operands) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
    out.push_str(mnemonic);
    for piece in operands.split_inclusive(|c| !is_symbolic(c)) {
        if symbols.contains(piece.trim_end_matches(|c| !is_symbolic(c))) && !out.ends_with('%') {
            out.push_str(prefix);
        }
        out.push_str(piece);
    }
    out.push('\n');
}

fn prefix(index: usize) -> String {
    format!("whilecheck_{index}_")
}

impl Joined {
    /// A program that is alone keeps its own symbols.
    pub fn new(programs: &[&[String]]) -> Self {
        let prefixes = (0..programs.len()).map(|index| if programs.len() == 1 { String::new() } else { prefix(index) });
        let prefixes: Vec<String> = prefixes.collect();
        let mut text = ".data\n.globl whilecheck_count, whilecheck_programs\n".to_owned();
        let _ = writeln!(text, "whilecheck_count: .long {}\nwhilecheck_programs:", programs.len());
        text.extend(prefixes.iter().map(|prefix| format!(".long {prefix}main\n")));
        let (mut lines, mut next) = (Vec::new(), text.lines().count() + 1);
        for (program, prefix) in programs.iter().zip(&prefixes) {
            // The assembler reads nothing after `.end`.
            let program = program.split(|line| operand_of(".end", line).is_some()).next().unwrap_or_default();
            let symbols = program.iter().filter_map(|line| defined(line)).chain(["main"]).collect();
            let start = text.len();
            text.push_str(".att_syntax prefix; .text\n");
            program.iter().for_each(|line| rename(&mut text, line, &symbols, prefix));
            text.push_str(".text\njmp whilecheck_overrun\n");
            let macros = program.iter().filter_map(|line| operand_of(".macro", line)).filter(|_| programs.len() > 1);
            text.extend(macros.map(|name| format!(".purgem {name}\n")));
            lines.push(next + 1..next + 1 + program.len());
            next += text[start..].lines().count();
        }
        Self { text, lines }
    }

    /// For each error that the assembler gives a line for: its program, the index of that line, and the error.
    pub fn errors<'a>(&'a self, message: &'a str) -> impl Iterator<Item = (usize, usize, String)> + 'a {
        message.lines().filter_map(|line| {
            let (number, error) = line.strip_prefix("{standard input}:")?.split_once(": Error: ")?;
            let number: usize = number.parse().ok()?;
            let index = self.lines.iter().position(|lines| lines.contains(&number))?;
            Some((index, number - self.lines[index].start, without_prefix(error, index)))
        })
    }
}

/// A tool's message about a program, with its symbols as it wrote them.
pub(super) fn without_prefix(message: &str, index: usize) -> String {
    message.replace(&prefix(index), "")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_program_s_own_symbols_are_renamed() {
        let program =
            ["eax: .int 0", ".set size, 4", "jmp: jmp jmp", " movl $size, %eax", "call Lwrite"].map(String::from);
        let joined = Joined::new(&[&[], &program]);
        let renamed = "P_eax: .int 0\n.set P_size, 4\nP_jmp: jmp P_jmp\nmovl $P_size, %eax\ncall Lwrite\n";
        assert!(joined.text.replace(&prefix(1), "P_").contains(renamed), "{}", joined.text);
        let errors: Vec<_> = joined.errors("{standard input}:13: Error: bad `whilecheck_1_jmp'").collect();
        assert_eq!(errors, [(1, 2, "bad `jmp'".to_owned())]);
    }
}
