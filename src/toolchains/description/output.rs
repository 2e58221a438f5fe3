//! What a program is given, and how to read what it and its commands print.

use std::fmt;

use regex_lite::Regex;

use super::keys::{Keys, Read, regular_expression};
use super::template::Template;
use crate::text::join;
use crate::value::Int;

/// A fraction and an exponent are part of a number, so that `0.5` is never read as two.
const NUMBER: &str = r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?";
const TOO_LARGE: &str = "(?i)too (large|long|big|many|deep|complex)|exceed|table is full|exhausted";
/// A checksum is `(sum * FACTOR + value) mod MODULUS`. Shells give no meaning of their own to a code so low.
const FACTOR: i64 = 7;
const MODULUS: i64 = 101;
/// No double has a larger exponent.
const LARGEST_EXPONENT: usize = 400;

pub(in crate::toolchains) struct Output {
    input: Template,
    number: Regex,
    after: Option<Regex>,
    before: Option<Regex>,
    /// Whether the program gives a checksum of what it writes as its exit code, and prints nothing.
    pub is_exit_code: bool,
    /// What a command prints when it refuses a program, and when it does so for its size.
    pub rejected: Option<Regex>,
    pub too_large: Regex,
}

/// A number that a program has printed.
#[derive(Clone, PartialEq, Eq)]
pub(in crate::toolchains) enum Printed {
    Integer(Int),
    Other(String),
}

impl Output {
    pub(super) fn read(keys: &Keys) -> Read<Self> {
        let pattern_or = |key, usual| keys.pattern(key)?.map_or_else(|| regular_expression(usual), Ok);
        let number = pattern_or("output", NUMBER)?;
        if number.captures_len() > 2 {
            return Err("`output` may have one group, round the number; write others as (?:…)".to_owned());
        }
        let input = |text: &str| Template::parse("input", text, "numbers", "");
        Ok(Self {
            input: keys.parsed("input", input)?.map_or_else(|| input("{numbers}"), Ok)?,
            number,
            after: keys.pattern("output_after")?,
            before: keys.pattern("output_before")?,
            is_exit_code: keys.choice("result", &[("output", false), ("exit-code", true)])?.unwrap_or(false),
            rejected: keys.pattern("rejected")?,
            too_large: pattern_or("too_large", TOO_LARGE)?,
        })
    }

    pub fn stdin(&self, input: &[Int]) -> String {
        self.input.fill(&[("numbers", &join(input.iter().map(|n| format!("{n}\n")), ""))])
    }

    /// The numbers that the program wrote, among all that it printed.
    pub fn numbers(&self, stdout: &str) -> impl Iterator<Item = Printed> {
        let start = self.after.as_ref().map_or(0, |mark| mark.find(stdout).map_or(stdout.len(), |at| at.end()));
        let end =
            self.before.as_ref().and_then(|mark| mark.find_at(stdout, start)).map_or(stdout.len(), |at| at.start());
        let found = self.number.captures_iter(&stdout[start..end]);
        found.filter_map(|groups| Printed::read(groups.get(1).or(groups.get(0))?.as_str().trim()))
    }

    /// What a program shows that writes these `values`.
    pub fn shown(&self, values: Vec<Int>) -> Vec<Printed> {
        let remainder = |n: Int| n.checked_rem(MODULUS.into()).and_then(|n| n.to_i64()).unwrap_or(0);
        match self.is_exit_code {
            true => {
                let sum = values.into_iter().fold(0, |sum, n| (sum * FACTOR + remainder(n)).rem_euclid(MODULUS));
                vec![Printed::Integer(sum.into())]
            }
            false => values.into_iter().map(Printed::Integer).collect(),
        }
    }
}

impl Printed {
    /// `7.0` and `1e+06` are integers. `None` if the text has no digit.
    fn read(text: &str) -> Option<Self> {
        let exact = || {
            let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
            let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            let (fraction, exponent) = (fraction.trim_end_matches('0'), exponent.parse::<usize>().ok()?);
            let zeros = exponent.checked_sub(fraction.len()).filter(|zeros| *zeros <= LARGEST_EXPONENT)?;
            format!("{whole}{fraction}{}", "0".repeat(zeros)).parse().ok()
        };
        let number = text.parse().ok().or_else(exact).map_or_else(|| Self::Other(text.to_owned()), Self::Integer);
        text.contains(|c: char| c.is_ascii_digit()).then_some(number)
    }

    pub fn integer(&self) -> Option<Int> {
        if let Self::Integer(n) = self { Some(n.clone()) } else { None }
    }
}

impl fmt::Display for Printed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(n) => n.fmt(f),
            Self::Other(text) => f.write_str(text),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(keys: &str, stdout: &str) -> String {
        let output = Output::read(&Keys::parse(keys).unwrap()).unwrap();
        join(output.numbers(stdout).map(|it| it.integer().map_or(format!("<{it}>"), |n| n.to_string())), " ")
    }

    #[test]
    fn a_double_is_one_number() {
        assert_eq!(numbers("", "7.0 1e+06 -1.25E2 -0 0.5 1e-3 is 3."), "7 1000000 -125 0 <0.5> <1e-3> 3");
    }

    #[test]
    fn text_before_and_after_the_output_is_passed_over() {
        assert_eq!(numbers("output_after = 'go'\noutput_before = 'took'", "took 1 go 2 3 took 4 ms"), "2 3");
    }
}
