//! Statements.

use super::Printer;
use crate::languages::proc::{Bound, Expr, Form, Stmt, address};
use crate::toolchains::description::Key;

impl<'p> Printer<'_, 'p> {
    pub fn block(&mut self, body: &'p Stmt) -> Option<String> {
        self.statements(&body.statements().collect::<Vec<_>>())
    }

    pub(super) fn statements(&mut self, all: &[&'p Stmt]) -> Option<String> {
        self.lines(all).and_then(|lines| self.joined(&lines))
    }

    /// The text of each statement. With `let`, the first declarations and all that follows them are one.
    pub(super) fn lines(&mut self, all: &[&'p Stmt]) -> Option<Vec<String>> {
        let first = self.template(Key::Let).and_then(|_| all.iter().position(|it| it.declares()));
        let (plain, rest) = all.split_at(first.unwrap_or(all.len()));
        let mut lines = plain.iter().map(|it| self.statement(it)).collect::<Option<Vec<_>>>()?;
        if !rest.is_empty() {
            let (declarations, body) = rest.split_at(rest.iter().take_while(|it| it.declares()).count());
            let declarations = declarations.iter().map(|it| self.definition(it)).collect::<Option<Vec<_>>>()?;
            let body = self.statements(body)?;
            lines.push(self.fill(Key::Let, &[("declarations", &declarations.join("\n")), ("body", &body)])?);
        }
        Some(lines)
    }

    /// Few languages allow a body with no statement.
    pub(super) fn joined(&mut self, lines: &[String]) -> Option<String> {
        if lines.is_empty() { self.fill(Key::Skip, &[]) } else { self.join(lines, Key::Separator, "\n") }
    }

    pub(super) fn statement(&mut self, statement: &'p Stmt) -> Option<String> {
        match statement {
            Stmt::Skip if self.is_pattern => Some("_".to_owned()),
            Stmt::Skip => self.fill(Key::Skip, &[]),
            Stmt::Break => self.fill(Key::Break, &[]),
            Stmt::Continue => self.fill(Key::Continue, &[]),
            Stmt::Seq(..) => self.block(statement),
            Stmt::Assign(x, e @ (Expr::Items(_) | Expr::Zeros)) => {
                let (x, e) = (self.target(*x)?, self.first_value(e, self.facts.made_arrays.get(&address(e))?)?);
                self.fill(Key::Assign, &[("name", &x), ("value", &e)])
            }
            Stmt::Assign(x, e) => {
                let (x, e) = (self.target(*x)?, self.value(e)?);
                self.fill(Key::Assign, &[("name", &x), ("value", &e)])
            }
            Stmt::Store(Expr::Field(record, field), e) if self.template(Key::StoreField).is_some() => {
                let (record, e) = (self.tight(record)?, self.value(e)?);
                self.fill(Key::StoreField, &[("record", &record), ("name", self.name(*field)), ("value", &e)])
            }
            Stmt::Store(place, e) => {
                let (place, e) = (self.value(place)?, self.value(e)?);
                self.fill(Key::Assign, &[("name", &place), ("value", &e)])
            }
            Stmt::Update(op, place, e) => {
                let (sign, place, e) = (self.description.operators.sign(*op)?, self.value(place)?, self.value(e)?);
                self.fill(Key::Update, &[("name", &place), ("operator", sign), ("value", &e)])
            }
            Stmt::Read(x) => self.target(*x).and_then(|x| self.fill(Key::Read, &[("name", &x)])),
            Stmt::Write(e) => self.write(e),
            Stmt::Do(call @ Expr::Call(f, arguments)) => {
                let (call, arguments) = (self.value(call)?, self.arguments(*f, arguments)?);
                self.fill(Key::CallStatement, &[("call", &call), ("name", self.name(*f)), ("arguments", &arguments)])
            }
            Stmt::Do(e) => self.value(e).and_then(|e| self.fill(Key::StepStatement, &[("value", &e)])),
            Stmt::Return(Expr::Nothing) => self.fill(Key::Leave, &[]),
            Stmt::Return(e) => self.value(e).and_then(|e| self.fill(Key::Return, &[("value", &e)])),
            Stmt::Block(body) => self.block(body).and_then(|body| self.fill(Key::Block, &[("body", &body)])),
            Stmt::If(e, yes, no) if **no == Stmt::Skip => {
                self.branch(self.first_of(&[Key::If, Key::IfElse]), e, yes, no)
            }
            Stmt::If(e, yes, no) => self.branch(Key::IfElse, e, yes, no),
            Stmt::ElseIf(e, yes, no) => self.branch(Key::ElseIf, e, yes, no),
            Stmt::BareIf(e, yes, no) => {
                self.branch(if **no == Stmt::Skip { Key::BareIf } else { Key::BareIfElse }, e, yes, no)
            }
            Stmt::While(e, body) => self.tested_loop(Key::While, e, body),
            Stmt::BareWhile(e, body) => self.tested_loop(Key::BareWhile, e, body),
            Stmt::Repeat(body, e) => self.tested_loop(Key::Repeat, e, body),
            Stmt::DoWhile(body, e) => self.tested_loop(Key::DoWhile, e, body),
            Stmt::For(start, test, step, body) => {
                let test = if *test == Expr::Nothing { String::new() } else { self.condition(test)? };
                let (start, step, body) = (self.clause(start)?, self.clause(step)?, self.block(body)?);
                self.fill(Key::For, &[("start", &start), ("condition", &test), ("step", &step), ("body", &body)])
            }
            Stmt::Count(x, from, bound, last, body) => {
                let key = match bound {
                    Bound::To => Key::ForTo,
                    Bound::Below => Key::ForBelow,
                    Bound::Downto => Key::ForDownto,
                };
                if self.description.templates.declares_counters && !self.counters.contains(x) {
                    self.counters.push(*x);
                }
                let (x, from, last, body) = (self.target(*x)?, self.value(from)?, self.tight(last)?, self.block(body)?);
                self.fill(key, &[("name", &x), ("from", &from), ("to", &last), ("body", &body)])
            }
            Stmt::Switch(e, cases) => self.switch(e, cases),
            Stmt::Nested(..) if !self.is_pattern && self.nests_only_in_heads() => None,
            Stmt::Local(..) | Stmt::Global(..) | Stmt::Function(..) | Stmt::Nested(..) | Stmt::Record(..) => {
                self.definition(statement)
            }
        }
    }

    fn nests_only_in_heads(&self) -> bool {
        let has_place = |key| self.description.templates.has_hole(key, "definitions");
        self.description.dialect.has(Form::HeadDeclarations) && (has_place(Key::Function) || has_place(Key::Procedure))
    }

    fn write(&mut self, e: &'p Expr) -> Option<String> {
        let (dialect, value) = (&self.description.dialect, self.value(e)?);
        let of = dialect.integers.promoted(self.facts.type_of(e, dialect));
        match self.description.types.iter().find(|it| it.of == of) {
            Some(sized) => Some(self.fill_in(sized.write.as_ref()?, &[("value", &value)])),
            None => self.fill(Key::Write, &[("value", &value)]),
        }
    }

    fn branch(&mut self, key: Key, e: &'p Expr, yes: &'p Stmt, no: &'p Stmt) -> Option<String> {
        let (e, yes) = (self.condition(e)?, self.block(yes)?);
        let no = if self.template(key)?.has("else") { self.block(no)? } else { String::new() };
        if key != Key::ElseIf {
            return self.fill(key, &[("condition", &e), ("then", &yes), ("else", &no)]);
        }
        // The rest of a chain is not indented further, wherever its hole is.
        Some(self.fill(key, &[("condition", &e), ("then", &yes), ("else", "\0")])?.replace('\0', &no))
    }

    fn tested_loop(&mut self, key: Key, e: &'p Expr, body: &'p Stmt) -> Option<String> {
        let (e, body) = (self.condition(e)?, self.block(body)?);
        self.fill(key, &[("condition", &e), ("body", &body)])
    }

    /// A statement in the head of a `for`, which has the semicolons itself.
    fn clause(&mut self, statement: &'p Stmt) -> Option<String> {
        let text = if *statement == Stmt::Skip { String::new() } else { self.statement(statement)? };
        Some(text.strip_suffix(';').unwrap_or(&text).to_owned())
    }

    fn switch(&mut self, e: &'p Expr, cases: &'p [(Expr, Stmt)]) -> Option<String> {
        let mut lines = Vec::new();
        for (at, (label, body)) in cases.iter().enumerate() {
            let shares_the_next = *body == Stmt::Skip && at + 1 < cases.len() && !self.is_pattern;
            let body = if shares_the_next { String::new() } else { self.block(body)? };
            let line = match label {
                Expr::Nothing => self.fill(Key::Default, &[("body", &body)]),
                _ => self.value(label).and_then(|label| self.fill(Key::Case, &[("value", &label), ("body", &body)])),
            };
            lines.push(line?.trim_end().to_owned());
        }
        self.value(e).and_then(|e| self.fill(Key::Switch, &[("value", &e), ("cases", &lines.join("\n"))]))
    }
}
