//! Reads a program or code in whichever of a language's notations it is written.

use super::Language;
use crate::limits;
use crate::notation::constructors::Host;
use crate::notation::json::Document;
use crate::notation::{Parsed, Parser, SyntaxError, decode};
use crate::term::{Case, Content, Shape, Term};

impl Language {
    /// Reads infix text, the course's constructors, a JSON term, or a JSON case with its state and input.
    pub(crate) fn read_program(&self, text: &str) -> Parsed<Case<Term>> {
        let (text, shape) = (decode::plain(text), (self.program)());
        let json = Document::file(&text);
        let mut start = self.parser(&text, limits::NESTING);
        let in_object = start.eat("{");
        let case = match start.text {
            r#""program""# | r#""state""# | r#""input""# if in_object => json.case(&text, Content::Program, shape)?,
            key if key.starts_with('"') => Case::new(json.term(&text, shape)?),
            _ => Case::new(self.read_either(&text, shape, self.notation.read, limits::NESTING)?),
        };
        self.has_all_of(&case.program).map_err(|cause| SyntaxError::at(&text, 0, cause))?;
        Ok(case)
    }

    pub(crate) fn read_code(&self, text: &str) -> Parsed {
        let machine = self.its_machine();
        self.read_either(&decode::plain(text), (machine.code)(), machine.notation.read_code, limits::REPLY_NESTING)
    }

    fn parser<'a>(&'a self, text: &'a str, most_depth: usize) -> Parser<'a> {
        Parser::new(text, self.notation.comments, self.grammar(), most_depth)
    }

    /// Tries constructors if the text starts like them, then `grammar`. Of two errors, the later is the likelier.
    fn read_either(
        &self,
        text: &str,
        shape: Shape,
        grammar: fn(&mut Parser<'_>) -> Parsed,
        most_depth: usize,
    ) -> Parsed {
        let parser = self.parser(text, most_depth);
        if !Host::is_ahead(&parser, shape) {
            return parser.whole(grammar);
        }
        parser.clone().whole(|parser| self.notation.host.read_phrase(parser, shape)).or_else(|first| {
            match parser.whole(grammar) {
                // `NUM` alone is a mistake, though it could be read as a variable.
                Ok(term) if term.size() > 1 || !matches!(shape, Shape::Sort(_)) => Ok(term),
                Err(second) if second.offset() > first.offset() => Err(second),
                _ => Err(first),
            }
        })
    }

    /// Refuses a term with a constructor that only a larger language has.
    pub(crate) fn has_all_of(&self, term: &Term) -> Result<(), String> {
        let mut constructors = term.walk().take_while(|_| !self.lacks.is_empty()).filter_map(Term::constructor);
        match constructors.find(|constructor| self.lacks.contains(&constructor.name)) {
            Some(constructor) => Err(format!("{} has no `{}`", self.name, constructor.name)),
            None => Ok(()),
        }
    }
}
