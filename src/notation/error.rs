//! An error that points at a place in a text.

use std::fmt;

/// How much of a long line is shown on each side of the place.
const CONTEXT: usize = 60;

/// Why some text is not a program or a case. It displays as `line:column: cause`, above the line itself.
#[derive(Clone, Debug)]
pub struct SyntaxError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    offset: usize,
    line: usize,
    column: usize,
    cause: String,
    before: String,
    after: String,
}

impl SyntaxError {
    #[cold]
    pub(crate) fn at(text: &str, offset: usize, cause: impl Into<String>) -> Self {
        let offset = (0..=offset.min(text.len())).rev().find(|at| text.is_char_boundary(*at)).unwrap_or(0);
        let (before, after) = text.split_at(offset);
        let on_line = before.rsplit('\n').next().unwrap_or("");
        let column = on_line.chars().count() + 1;
        let shown = |c: char| if c.is_control() { ' ' } else { c };
        Self(Box::new(Details {
            offset,
            line: before.matches('\n').count() + 1,
            column,
            cause: cause.into(),
            before: on_line.chars().skip(column.saturating_sub(CONTEXT)).map(shown).collect(),
            after: after.chars().take_while(|c| *c != '\n').take(CONTEXT).map(shown).collect(),
        }))
    }

    /// How far the reader got.
    pub(crate) fn offset(&self) -> usize {
        self.0.offset
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { line, column, cause, before, after, .. } = &*self.0;
        let indent = console::measure_text_width(before);
        write!(f, "{line}:{column}: {cause}\n  | {before}{after}\n  | {:indent$}^", "")
    }
}

impl std::error::Error for SyntaxError {}
