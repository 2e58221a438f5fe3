//! Parses declarations and statements by recursive descent.

use super::Planted;
use super::ast::{Base, Declarator, Expr, Function, Init, Stmt, TypeName};
use super::lexer::Token;
use super::types::Int;

const MAX_DEPTH: usize = 12_000;
const INTEGER_WORDS: &[&str] = &["int", "long", "short", "char", "signed", "unsigned"];

pub type Parsed<T> = Result<T, String>;

pub struct Parser<'a> {
    tokens: Vec<(Token<'a>, usize)>,
    pub at: usize,
    pub depth: usize,
    pub fault: Planted,
}

pub fn parse(tokens: Vec<(Token<'_>, usize)>, fault: Planted) -> Parsed<Vec<Stmt>> {
    let mut parser = Parser { tokens, at: 0, depth: 0, fault };
    let mut items = Vec::new();
    while parser.peek(0) != Token::End {
        if !parser.eat(";") {
            items.push(parser.declaration()?);
        }
    }
    Ok(items)
}

impl<'a> Parser<'a> {
    pub fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens.get(self.at + ahead).map_or(Token::End, |token| token.0)
    }

    /// The next token's text if it is a symbol, or else "".
    pub fn symbol(&self) -> &'a str {
        if let Token::Symbol(symbol) = self.peek(0) { symbol } else { "" }
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.symbol() == symbol;
        self.at += usize::from(found);
        found
    }

    pub fn expected<T>(&self, what: &str) -> Parsed<T> {
        Err(format!("syntax error on line {}: expected {what}", self.tokens[self.at].1))
    }

    pub fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { self.expected(&format!("`{symbol}`")) }
    }

    pub fn name(&mut self) -> Parsed<String> {
        let Token::Name(name) = self.peek(0) else { return self.expected("a name") };
        self.at += 1;
        Ok(name.into())
    }

    /// Counts a level of nesting; the caller puts `depth` back.
    pub fn deeper(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH { self.expected("less nesting") } else { Ok(()) }
    }

    /// Items with commas between them, and the closing mark.
    pub fn list<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() {
                self.expect(",")?;
                if close == "}" && self.eat(close) {
                    break;
                }
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn at_type(&self, ahead: usize) -> bool {
        let Token::Symbol(word) = self.peek(ahead) else { return false };
        matches!(word, "void" | "fn" | "struct") || INTEGER_WORDS.contains(&word)
    }

    pub fn base(&mut self) -> Parsed<Base> {
        if self.eat("void") {
            return Ok(Base::Void);
        } else if self.eat("fn") {
            return Ok(Base::Fn);
        } else if self.eat("struct") {
            return Ok(Base::Struct(self.name()?));
        }
        let (start, mut int) = (self.at, Int { size: 4, signed: true });
        while INTEGER_WORDS.contains(&self.symbol()) {
            match self.symbol() {
                "char" => int.size = 1,
                "short" => int.size = 2,
                "long" => int.size = 8,
                "unsigned" => int.signed = false,
                _ => {}
            }
            self.at += 1;
        }
        if self.at == start { self.expected("a type") } else { Ok(Base::Int(int)) }
    }

    pub fn stars(&mut self, base: Base) -> TypeName {
        let mut stars = 0;
        while stars < 8 && self.eat("*") {
            stars += 1;
        }
        TypeName { base, stars, dimensions: Vec::new() }
    }

    fn declarator(&mut self, base: Base, needs_name: bool) -> Parsed<Declarator> {
        let mut ty = self.stars(base);
        let name = if needs_name { self.name()? } else { self.name().unwrap_or_default() };
        while ty.dimensions.len() < 8 && self.eat("[") {
            ty.dimensions.push(self.optional("]")?);
        }
        Ok(Declarator { name, ty, init: None })
    }

    fn initialiser(&mut self) -> Parsed<Init<Expr>> {
        self.deeper()?;
        let init = if self.eat("{") {
            Init::List(self.list("}", Self::initialiser)?)
        } else {
            Init::Value(self.assignment()?)
        };
        self.depth -= 1;
        Ok(init)
    }

    fn declaration(&mut self) -> Parsed<Stmt> {
        let base = self.base()?;
        if let Base::Struct(name) = &base
            && self.eat("{")
        {
            let mut fields = Vec::new();
            while !self.eat("}") {
                let base = self.base()?;
                fields.extend(self.list(";", |p| p.declarator(base.clone(), true))?);
            }
            self.expect(";")?;
            return Ok(Stmt::Struct(name.clone(), fields));
        }
        let mut variables = Vec::new();
        loop {
            let mut next = self.declarator(base.clone(), true)?;
            if variables.is_empty() && next.ty.dimensions.is_empty() && self.eat("(") {
                return self.function(next);
            }
            if self.eat("=") {
                next.init = Some(self.initialiser()?);
            }
            variables.push(next);
            if !self.eat(",") {
                self.expect(";")?;
                return Ok(Stmt::Variables(variables));
            }
        }
    }

    fn function(&mut self, head: Declarator) -> Parsed<Stmt> {
        if self.peek(1) == Token::Symbol(")") {
            self.eat("void");
        }
        let params = self.list(")", |p| p.base().and_then(|base| p.declarator(base, false)))?;
        let body = if self.eat(";") { None } else { Some(self.block()?) };
        Ok(Stmt::Function(Box::new(Function { name: head.name, result: head.ty, params, body })))
    }

    fn block(&mut self) -> Parsed<Vec<Stmt>> {
        self.expect("{")?;
        self.deeper()?;
        let mut items = Vec::new();
        while !self.eat("}") {
            items.push(if self.at_type(0) { self.declaration()? } else { self.statement(false)? });
        }
        self.depth -= 1;
        Ok(items)
    }

    /// An expression that may be left out, and the mark after it.
    fn optional(&mut self, close: &str) -> Parsed<Option<Expr>> {
        let expr = if self.symbol() == close { None } else { Some(self.expression()?) };
        self.expect(close)?;
        Ok(expr)
    }

    fn condition(&mut self) -> Parsed<Expr> {
        self.expect("(")?;
        let test = self.expression()?;
        self.expect(")")?;
        Ok(test)
    }

    /// The body of an `if`, a loop or a `switch`: one statement, with any labels before it.
    fn body(&mut self, in_then: bool) -> Parsed<Box<Stmt>> {
        self.deeper()?;
        let mut items = Vec::new();
        while matches!(items.last(), None | Some(Stmt::Case(_))) {
            items.push(self.statement(in_then)?);
        }
        self.depth -= 1;
        Ok(Box::new(if items.len() == 1 { items.remove(0) } else { Stmt::Block(items) }))
    }

    fn statement(&mut self, in_then: bool) -> Parsed<Stmt> {
        Ok(if self.symbol() == "{" {
            Stmt::Block(self.block()?)
        } else if self.eat("if") {
            let (test, then) = (self.condition()?, self.body(true)?);
            let has_else = !(in_then && self.fault.on("dangling-else")) && self.eat("else");
            Stmt::If(test, then, if has_else { Some(self.body(false)?) } else { None })
        } else if self.eat("while") {
            Stmt::For { start: None, test: Some(self.condition()?), step: None, body: self.body(false)? }
        } else if self.eat("for") {
            self.expect("(")?;
            let start = if self.at_type(0) { Some(self.declaration()?) } else { self.optional(";")?.map(Stmt::Expr) };
            let (test, step) = (self.optional(";")?, self.optional(")")?);
            Stmt::For { start: start.map(Box::new), test, step, body: self.body(false)? }
        } else if self.eat("do") {
            let body = self.body(false)?;
            self.expect("while")?;
            let test = self.condition()?;
            self.expect(";")?;
            Stmt::Do(body, test)
        } else if self.eat("switch") {
            Stmt::Switch(self.condition()?, self.body(false)?)
        } else if self.eat("case") {
            let label = self.conditional()?;
            self.expect(":")?;
            Stmt::Case(Some(label))
        } else if self.eat("default") {
            self.expect(":")?;
            Stmt::Case(None)
        } else if self.eat("break") {
            self.expect(";")?;
            Stmt::Break
        } else if self.eat("continue") {
            self.expect(";")?;
            Stmt::Continue
        } else if self.eat("return") {
            Stmt::Return(self.optional(";")?)
        } else {
            self.optional(";")?.map_or(Stmt::Block(Vec::new()), Stmt::Expr)
        })
    }
}
