//! Reads JSON straight into terms, guided by their shape, so that an error can say what was expected and where.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;
use serde::de::{self, DeserializeSeed, Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::limits;
use crate::notation::{Parsed, SyntaxError};
use crate::term::{Case, Constructor, Content, Jump, Shape, Term};
use crate::text::{clip, suggestion};
use crate::value::{Int, Name, State, Value};

const LONG_TEXT: usize = 1 << 18;
const CASE_MEMBERS: [&str; 8] = ["program", "code", "expr", "state", "stack", "input", "jump_if", "offset"];

/// A JSON text. Its parts are read one at a time, and errors point into the whole.
#[derive(Clone, Copy)]
pub(crate) struct Document<'a> {
    pub text: &'a str,
    pub most_depth: usize,
}

/// The members that a case, or a subject's result, may have.
#[derive(Deserialize)]
#[serde(expecting = "a case: an object with a program, a state and an input")]
pub(crate) struct CaseFields<'a> {
    #[serde(borrow)]
    pub program: Option<&'a RawValue>,
    pub code: Option<&'a RawValue>,
    pub expr: Option<&'a RawValue>,
    pub state: Option<&'a RawValue>,
    pub stack: Option<&'a RawValue>,
    pub input: Option<&'a RawValue>,
    pub output: Option<&'a RawValue>,
    pub value: Option<&'a RawValue>,
    pub error: Option<&'a RawValue>,
    pub skip: Option<bool>,
    pub unsupported: Option<bool>,
    jump_if: Option<bool>,
    offset: Option<i64>,
}

impl<'a> Document<'a> {
    pub fn file(text: &'a str) -> Self {
        Self { text, most_depth: limits::NESTING }
    }

    pub fn error(self, part: &str, cause: impl Into<String>) -> SyntaxError {
        SyntaxError::at(self.text, part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr()), cause)
    }

    fn locate(self, part: &str, error: &serde_json::Error) -> SyntaxError {
        let line_start: usize = part.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let cause = if error.is_eof() { "the JSON ends too early" } else { cause };
        SyntaxError::at(self.text, start + line_start + error.column().saturating_sub(1), clip(cause, 400))
    }

    /// Reads `part`, a slice of the text, as a type without recursion in it.
    pub fn read<T: Deserialize<'a>>(self, part: &'a str) -> Parsed<T> {
        serde_json::from_str(part).map_err(|error| self.locate(part, &error))
    }

    pub fn term(self, part: &str, shape: Shape) -> Parsed {
        fn read<'de>(text: impl serde_json::de::Read<'de>, expected: Expected<'_>) -> serde_json::Result<Term> {
            let mut reader = serde_json::Deserializer::new(text);
            reader.disable_recursion_limit();
            expected.deserialize(&mut reader).and_then(|term| reader.end().map(|()| term))
        }
        let meter = Meter { nodes: Cell::new(0), most_depth: self.most_depth };
        let expected = Expected { shape, depth: 0, meter: &meter };
        // After an error, the faster reader finds its place again at every level, from the start of the text.
        let term = match part.len() {
            ..LONG_TEXT => read(serde_json::de::StrRead::new(part), expected),
            _ => read(serde_json::de::IoRead::new(part.as_bytes()), expected),
        };
        term.map_err(|error| self.locate(part, &error))
    }

    fn int(self, part: &RawValue) -> Parsed<Int> {
        int(part).map_err(|cause| self.error(part.get(), cause))
    }

    fn items<T>(self, part: Option<&'a RawValue>, item: impl Fn(&'a RawValue) -> Parsed<T>) -> Parsed<Vec<T>> {
        part.map_or(Ok(Vec::new()), |part| self.read::<Vec<&RawValue>>(part.get())?.into_iter().map(item).collect())
    }

    pub fn ints(self, part: Option<&'a RawValue>) -> Parsed<Vec<Int>> {
        self.items(part, |item| self.int(item))
    }

    pub fn state(self, part: Option<&'a RawValue>) -> Parsed<State> {
        let Some(part) = part else { return Ok(State::default()) };
        let bindings: BTreeMap<Cow<'_, str>, &RawValue> = self.read(part.get())?;
        bindings.iter().map(|(name, value)| Ok((Name::new(name), self.int(value)?))).collect()
    }

    /// Reads top first, and gives top last.
    pub fn stack(self, part: Option<&'a RawValue>) -> Parsed<Vec<Value>> {
        Ok(self.items(part, |item| self.value(item))?.into_iter().rev().collect())
    }

    /// An integer or truth value, bare or under its constructor, or one of B's other values.
    pub fn value(self, part: &'a RawValue) -> Parsed<Value> {
        #[derive(Deserialize)]
        enum Tagged<'a> {
            #[serde(borrow, alias = "Z")]
            Num(&'a RawValue),
            #[serde(alias = "T")]
            Bool(bool),
            Unit,
            Record,
        }
        Ok(match part.get() {
            truth @ ("true" | "false") => Value::from(truth == "true"),
            text if text.starts_with(['{', '"']) => match self.read(text)? {
                Tagged::Num(n) => self.int(n)?.into(),
                Tagged::Bool(truth) => truth.into(),
                Tagged::Unit => Value::UNIT,
                Tagged::Record => Value::record(0),
            },
            _ => self.int(part)?.into(),
        })
    }

    /// The members of the object `part` that are not `known`. One that looks like a known one is an error, since what
    /// it was meant to say would be lost.
    pub fn unknown_members(self, part: &'a str, known: &[&str]) -> Parsed<Vec<String>> {
        let members: BTreeMap<String, &RawValue> = self.read(part)?;
        let unknown = members.iter().filter(|(name, _)| !known.contains(&name.as_str()));
        let checked = |(name, value): (&String, &&RawValue)| {
            let name = clip(name, 40);
            let is_near = |other: &&&str| strsim::osa_distance(&name.trim().to_lowercase(), other) <= 1;
            match known.iter().filter(|other| !members.contains_key(**other)).find(is_near) {
                Some(meant) => {
                    Err(self.error(value.get(), format!("there is no member `{name}`: did you mean `{meant}`?")))
                }
                None => Ok(name),
            }
        };
        unknown.map(checked).collect()
    }

    pub fn unknown_members_of_case(self, part: &'a str) -> Parsed<Vec<String>> {
        self.unknown_members(part, &CASE_MEMBERS)
    }

    /// Reads a case whose term has the given shape.
    pub fn case(self, part: &'a str, content: Content, shape: Shape) -> Parsed<Case<Term>> {
        let fields: CaseFields<'_> = self.read(part)?;
        self.unknown_members_of_case(part)?;
        let program = match content {
            Content::Code => fields.code,
            Content::Expression => fields.expr,
            Content::Program | Content::Nothing => fields.program,
        };
        let program = program.ok_or_else(|| self.error(part, format!("this case has no `{}`", content.key())))?;
        Ok(Case {
            program: self.term(program.get(), shape)?,
            state: self.state(fields.state)?,
            input: self.ints(fields.input)?,
            stack: self.stack(fields.stack)?,
            jump: fields.jump_if.zip(fields.offset).map(|(when, offset)| Jump { when, offset }),
        })
    }
}

/// Some languages can only write a whole number as `5.0`.
#[inline(never)]
fn int(part: &RawValue) -> Result<Int, String> {
    let text = part.get();
    let whole = text.split_once('.').filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'));
    whole.map_or(text, |(whole, _)| whole).parse().map_err(|error| format!("{error}"))
}

struct Meter {
    nodes: Cell<usize>,
    most_depth: usize,
}

#[derive(Clone, Copy)]
struct Expected<'m> {
    shape: Shape,
    depth: usize,
    meter: &'m Meter,
}

impl Expected<'_> {
    fn inner(self, shape: Shape) -> Self {
        Self { shape, ..self }
    }

    #[inline(never)]
    fn constructor<E: Error>(self, name: &str) -> Result<&'static Constructor, E> {
        self.meter.nodes.set(self.meter.nodes.get() + 1);
        if self.depth >= self.meter.most_depth {
            return Err(E::custom(format!("this is nested deeper than the limit of {} levels", self.meter.most_depth)));
        }
        if self.meter.nodes.get() > limits::NODES {
            return Err(E::custom(format!("this is larger than the limit of {} nodes", limits::NODES)));
        }
        self.shape.heads().find(|head| head.name == name).ok_or_else(|| match self.shape.heads().next() {
            Some(_) => {
                let hint = suggestion(name, self.shape.heads().map(|head| head.name));
                E::custom(format!("expected {}, found `{}`: {hint}", self.shape.noun(), clip(name, 40)))
            }
            None => E::custom(format!("expected {}", self.shape.noun())),
        })
    }

    #[inline(never)]
    fn number<'de, D: Deserializer<'de>>(self, reader: D) -> Result<Term, D::Error> {
        let term = Term::Int(int(&Box::<RawValue>::deserialize(reader)?).map_err(Error::custom)?);
        if self.shape.fits(&term) { Ok(term) } else { Err(Error::custom(format!("expected {}", self.shape.noun()))) }
    }
}

impl<'de> DeserializeSeed<'de> for Expected<'_> {
    type Value = Term;

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<Term, D::Error> {
        match self.shape {
            Shape::Int | Shape::Offset | Shape::Index => self.number(reader),
            _ => limits::with_room(self.depth, || reader.deserialize_any(self)),
        }
    }
}

impl<'de> Visitor<'de> for Expected<'_> {
    type Value = Term;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.shape {
            Shape::Tuple(parts) => write!(f, "an array of {} fields", parts.len()),
            shape => f.write_str(shape.noun()),
        }
    }

    fn visit_bool<E: Error>(self, truth: bool) -> Result<Term, E> {
        let term = Term::Bool(truth);
        if self.shape.fits(&term) { Ok(term) } else { Err(E::invalid_type(de::Unexpected::Bool(truth), &self)) }
    }

    #[inline(never)]
    fn visit_str<E: Error>(self, text: &str) -> Result<Term, E> {
        match self.shape {
            Shape::Name => Ok(Term::Name(Name::new(text))),
            Shape::Label => Ok(Term::Label(text.into())),
            _ => match self.constructor(text)? {
                bare if bare.fields.is_empty() => Ok(Term::node(bare, [])),
                _ => Err(E::custom(format!("`{text}` needs its fields, as in {{\"{text}\": …}}"))),
            },
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<Term, A::Error> {
        let mut items = Vec::new();
        match self.shape {
            Shape::List(item) => {
                while let Some(term) = array.next_element_seed(self.inner(item()))? {
                    items.push(term);
                }
                Ok(Term::List(items.into()))
            }
            Shape::Tuple(parts) => {
                for part in parts {
                    let term = array.next_element_seed(self.inner(part()))?;
                    items.push(term.ok_or_else(|| Error::invalid_length(items.len(), &self))?);
                }
                match array.next_element::<IgnoredAny>()? {
                    Some(_) => Err(Error::invalid_length(items.len() + 1, &self)),
                    None => Ok(Term::Tuple(items.into())),
                }
            }
            _ => Err(Error::invalid_type(de::Unexpected::Seq, &self)),
        }
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Term, A::Error> {
        #[derive(Deserialize)]
        struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

        let Some(Key(name)) = object.next_key()? else { return Err(Error::invalid_length(0, &self)) };
        let constructor = self.constructor(&name)?;
        let below = Self { depth: self.depth + 1, ..self };
        let term = match constructor.fields {
            [] => object.next_value::<Option<[(); 0]>>().map(|_| Term::node(constructor, []))?,
            [only] => Term::node(constructor, [object.next_value_seed(below.inner(only()))?]),
            parts => Term::node(constructor, object.next_value_seed(below.inner(Shape::Tuple(parts)))?.children()),
        };
        match object.next_key::<IgnoredAny>()? {
            Some(_) => Err(Error::custom("a term has exactly one constructor")),
            None => Ok(term),
        }
    }
}
