//! The patterns of Haskell and OCaml, matched against values that may be only partly known.

use crate::notation::constructors::Host;
use crate::term::Term;

/// No pattern that is worth reading is longer, in tokens. The bound also limits the reader's recursion.
const LONGEST: usize = 400;

/// A pattern, or a value: in a value, `Any` is a part that is not known.
#[derive(Clone, Debug, PartialEq)]
pub(in crate::courses) enum Pattern {
    Any,
    Named(String, Box<Pattern>),
    /// A number, a string with its quotes, `true` or `false`.
    Literal(String),
    /// Lists are made of `::` and `[]`.
    Constructor(String, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    Or(Vec<Pattern>),
    /// Text that could not be read, by its tokens.
    Unread(Vec<String>),
}

/// `None` where it depends on what is not known.
pub(super) type Truth = Option<bool>;
pub(super) type Bindings = Vec<(String, Pattern)>;

pub(super) fn all(truths: impl IntoIterator<Item = Truth>) -> Truth {
    let truths: Vec<Truth> = truths.into_iter().collect();
    if truths.contains(&Some(false)) { Some(false) } else { (!truths.contains(&None)).then_some(true) }
}

pub(super) fn any(truths: impl IntoIterator<Item = Truth>) -> Truth {
    all(truths.into_iter().map(|truth| truth.map(|truth| !truth))).map(|none| !none)
}

impl From<&Term> for Pattern {
    fn from(term: &Term) -> Self {
        let children = || term.children().iter().map(Self::from).collect();
        match term {
            Term::List(_) => Self::list(children()),
            Term::Tuple(_) => Self::Tuple(children()),
            Term::Node(node) if !node.constructor.sort.is_token => {
                Self::Constructor(node.constructor.name.into(), children())
            }
            _ => Self::Literal(Host::OCaml.text(term)),
        }
    }
}

impl Pattern {
    pub fn literal(value: impl ToString) -> Self {
        Self::Literal(value.to_string())
    }

    pub fn cons(head: Self, tail: Self) -> Self {
        Self::Constructor("::".into(), vec![head, tail])
    }

    pub fn list(items: Vec<Self>) -> Self {
        items.into_iter().rev().fold(Self::Constructor("[]".into(), Vec::new()), |tail, head| Self::cons(head, tail))
    }

    pub fn read(host: Host, tokens: &[&str]) -> Self {
        Self::whole(host, tokens, Reader::pattern)
    }

    /// The arguments of a Haskell equation, as a tuple.
    pub fn read_arguments(tokens: &[&str]) -> Self {
        Self::whole(Host::Haskell, tokens, |reader| reader.atoms().map(Self::Tuple))
    }

    fn whole<'t>(host: Host, tokens: &'t [&'t str], read: fn(&mut Reader<'t>) -> Option<Self>) -> Self {
        let mut reader = Reader { host, rest: tokens };
        let pattern = (tokens.len() <= LONGEST).then(|| read(&mut reader)).flatten();
        pattern.filter(|_| reader.rest.is_empty()).unwrap_or_else(|| Self::Unread(super::owned(tokens)))
    }

    /// The constructors and literals that it tests first: its own, its components', and those at the head of a list.
    pub fn heads(&self) -> Vec<&str> {
        match self {
            Self::Any => Vec::new(),
            Self::Named(_, inner) => inner.heads(),
            Self::Constructor(name, fields) if name == "::" => fields[0].heads(),
            Self::Literal(name) | Self::Constructor(name, _) => vec![name],
            Self::Tuple(parts) | Self::Or(parts) => parts.iter().flat_map(Self::heads).collect(),
            Self::Unread(tokens) => tokens.iter().map(String::as_str).collect(),
        }
    }

    pub(super) fn matches(&self, value: &Self, bindings: &mut Bindings) -> Truth {
        let mut each = |patterns: &[Self], values: &[Self]| {
            let truth = all(patterns.iter().zip(values).map(|(pattern, value)| pattern.matches(value, bindings)));
            truth.filter(|_| patterns.len() == values.len())
        };
        match (self, value) {
            (Self::Any, _) => Some(true),
            (Self::Named(name, inner), _) => {
                bindings.push((name.clone(), value.clone()));
                inner.matches(value, bindings)
            }
            (Self::Or(options), _) => any(options.iter().map(|option| option.matches(value, bindings))),
            (Self::Tuple(parts), Self::Any) => each(parts, &vec![Self::Any; parts.len()]),
            (Self::Tuple(parts), Self::Tuple(values)) => each(parts, values),
            (Self::Literal(text), Self::Literal(other)) => Some(text == other),
            (Self::Constructor(name, _), Self::Constructor(other, _)) if name != other => Some(false),
            (Self::Constructor(_, fields), Self::Constructor(_, values)) => match fields.as_slice() {
                [Self::Any] => Some(true),
                [Self::Tuple(fields)] if values.len() > 1 => each(fields, values),
                _ => each(fields, values),
            },
            _ => None,
        }
    }

    /// The value of this text when it is read as an expression.
    pub(super) fn value(&self, bindings: &Bindings) -> Self {
        match self {
            Self::Named(name, _) => bindings.iter().rfind(|bound| bound.0 == *name).map_or(Self::Any, |b| b.1.clone()),
            Self::Literal(_) => self.clone(),
            Self::Constructor(name, fields) => {
                Self::Constructor(name.clone(), fields.iter().map(|field| field.value(bindings)).collect())
            }
            _ => Self::Any,
        }
    }

    /// Whether two values are equal.
    pub(super) fn equals(&self, other: &Self) -> Truth {
        let [one, other] = [(self, other), (other, self)].map(|(a, b)| a.matches(b, &mut Vec::new()));
        all([one, other])
    }
}

struct Reader<'t> {
    host: Host,
    rest: &'t [&'t str],
}

impl<'t> Reader<'t> {
    fn peek(&self) -> &'t str {
        self.rest.first().copied().unwrap_or_default()
    }

    fn next(&mut self) -> Option<&'t str> {
        self.rest.split_off_first().copied()
    }

    fn eat(&mut self, token: &str) -> bool {
        self.peek() == token && self.next().is_some()
    }

    fn separated(&mut self, separator: &str, one: fn(&mut Self) -> Option<Pattern>) -> Option<Vec<Pattern>> {
        let mut parts = vec![one(self)?];
        while self.eat(separator) {
            parts.push(one(self)?);
        }
        Some(parts)
    }

    fn pattern(&mut self) -> Option<Pattern> {
        let several = |mut parts: Vec<Pattern>, join: fn(Vec<Pattern>) -> Pattern| {
            if parts.len() == 1 { parts.remove(0) } else { join(parts) }
        };
        let mut options = Vec::new();
        while options.is_empty() || self.eat("|") {
            options.push(several(self.separated(",", Self::cons)?, Pattern::Tuple));
        }
        Some(several(options, Pattern::Or))
    }

    fn cons(&mut self) -> Option<Pattern> {
        let head = self.application()?;
        let is_cons = self.eat(if self.host == Host::Haskell { ":" } else { "::" });
        let pattern = if is_cons { Pattern::cons(head, self.cons()?) } else { head };
        Some(if self.eat("as") { Pattern::Named(self.next()?.into(), pattern.into()) } else { pattern })
    }

    fn application(&mut self) -> Option<Pattern> {
        if self.eat("-") {
            return Some(Pattern::Literal(format!("-{}", self.next()?)));
        }
        let is_bare = self.peek().starts_with(char::is_uppercase);
        match self.atom()? {
            Pattern::Constructor(name, fields) if is_bare && fields.is_empty() => {
                Some(Pattern::Constructor(name, self.atoms()?))
            }
            atom => Some(atom),
        }
    }

    fn atoms(&mut self) -> Option<Vec<Pattern>> {
        let mut atoms = Vec::new();
        while self.peek() != "as" && self.peek().starts_with(|c: char| c.is_alphanumeric() || "_([\"!~".contains(c)) {
            atoms.push(self.atom()?);
        }
        Some(atoms)
    }

    fn atom(&mut self) -> Option<Pattern> {
        let token = self.next()?;
        Some(match token {
            "_" => Pattern::Any,
            "!" | "~" => self.atom()?,
            "(" => {
                let inner = self.pattern()?;
                if self.eat(if self.host == Host::Haskell { "::" } else { ":" }) {
                    self.rest = &self.rest[self.rest.iter().position(|token| *token == ")")?..];
                }
                self.eat(")").then_some(inner)?
            }
            "[" if self.eat("]") => Pattern::list(Vec::new()),
            "[" => {
                let items = self.separated(if self.host == Host::Haskell { "," } else { ";" }, Self::cons)?;
                self.eat("]").then(|| Pattern::list(items))?
            }
            "true" | "false" if self.host == Host::OCaml => Pattern::literal(token),
            "True" | "False" if self.host == Host::Haskell => Pattern::literal(token.to_lowercase()),
            _ if token.starts_with(|c: char| c == '"' || c.is_ascii_digit()) => Pattern::literal(token),
            _ if token.starts_with(char::is_uppercase) && self.eat(".") => self.atom()?,
            _ if token.starts_with(char::is_uppercase) => {
                let fields = if self.eat("{") { self.eat("}").then(|| vec![Pattern::Any])? } else { Vec::new() };
                Pattern::Constructor(token.rsplit('.').next()?.into(), fields)
            }
            _ if token.starts_with(|c: char| c.is_lowercase() || c == '_') => {
                Pattern::Named(token.into(), if self.eat("@") { self.atom()? } else { Pattern::Any }.into())
            }
            _ => return None,
        })
    }
}
