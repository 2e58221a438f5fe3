//! The command line.

pub const USAGE: &str =
    "cargo bench --bench faults -- [working|recalled|scored] [--seeds N] [--cases N] [--each] [--witnesses] [NAME]";

pub struct Options {
    /// The one set to run, if not all.
    pub set: Option<String>,
    /// The one fault to run, if not all.
    pub name: Option<String>,
    pub seeds: u64,
    pub cases: u64,
    /// Whether to show the scored faults one by one.
    pub each: bool,
    /// Whether only to confirm the witnesses, without searching.
    pub witnesses: bool,
}

impl Options {
    pub fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Self, String> {
        let mut options = Self { set: None, name: None, seeds: 1, cases: 10_000, each: false, witnesses: false };
        while let Some(argument) = arguments.next() {
            let mut count = || {
                let count = arguments.next().and_then(|text| text.parse().ok()).filter(|&count| count > 0);
                count.ok_or_else(|| format!("{argument} takes a positive number"))
            };
            match argument.as_str() {
                "--seeds" => options.seeds = count()?,
                "--cases" => options.cases = count()?,
                "--each" => options.each = true,
                "--witnesses" => options.witnesses = true,
                // Cargo passes this to every bench.
                "--bench" => {}
                "working" | "recalled" | "scored" => options.set = Some(argument),
                flag if flag.starts_with('-') => return Err(format!("there is no option {flag}")),
                _ => options.name = Some(argument),
            }
        }
        Ok(options)
    }
}
