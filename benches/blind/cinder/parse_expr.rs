//! Parses expressions by precedence climbing.

use super::ast::Expr;
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::types::{BinOp, INT};

/// An operator and its precedence; `||` has 1 and `&&` has 2.
fn operator(symbol: &str) -> Option<(BinOp, u8)> {
    Some(match symbol {
        "|" => (BinOp::Or, 3),
        "^" => (BinOp::Xor, 4),
        "&" => (BinOp::And, 5),
        "==" => (BinOp::Eq, 6),
        "!=" => (BinOp::Ne, 6),
        "<" => (BinOp::Lt, 7),
        "<=" => (BinOp::Le, 7),
        ">" => (BinOp::Gt, 7),
        ">=" => (BinOp::Ge, 7),
        "<<" => (BinOp::Shl, 8),
        ">>" => (BinOp::Shr, 8),
        "+" => (BinOp::Add, 9),
        "-" => (BinOp::Sub, 9),
        "*" => (BinOp::Mul, 10),
        "/" => (BinOp::Div, 10),
        "%" => (BinOp::Rem, 10),
        _ => return None,
    })
}

impl Parser<'_> {
    pub fn expression(&mut self) -> Parsed<Expr> {
        let (depth, mut left) = (self.depth, self.assignment()?);
        while self.eat(",") {
            self.deeper()?;
            left = Expr::Comma(left.into(), self.assignment()?.into());
        }
        self.depth = depth;
        Ok(left)
    }

    pub fn assignment(&mut self) -> Parsed<Expr> {
        self.deeper()?;
        let mut left = self.conditional()?;
        if self.eat("=") {
            left = Expr::Assign(left.into(), self.assignment()?.into());
        } else if let Some((op, _)) = self.symbol().strip_suffix('=').and_then(operator) {
            self.at += 1;
            left = Expr::Update(op, left.into(), self.assignment()?.into());
        }
        self.depth -= 1;
        Ok(left)
    }

    pub fn conditional(&mut self) -> Parsed<Expr> {
        let (depth, mut left) = (self.depth, self.binary(1)?);
        while self.eat("?") {
            self.deeper()?;
            let yes = self.expression()?;
            self.expect(":")?;
            let no = if self.fault.on("conditional-groups-left") { self.binary(1)? } else { self.conditional()? };
            left = Expr::Choose(left.into(), yes.into(), no.into());
        }
        self.depth = depth;
        Ok(left)
    }

    fn binary(&mut self, lowest: u8) -> Parsed<Expr> {
        let (depth, mut left) = (self.depth, self.unary()?);
        loop {
            let symbol = self.symbol();
            let op = operator(symbol);
            let level = match symbol {
                "||" => 1,
                "&&" => 2,
                "^" if self.fault.on("xor-binds-like-or") => 3,
                _ => op.map_or(0, |(_, level)| level),
            };
            if level < lowest {
                self.depth = depth;
                return Ok(left);
            }
            self.at += 1;
            self.deeper()?;
            let right = self.binary(level + 1)?.into();
            left = match op {
                Some((op, _)) => Expr::Binary(op, left.into(), right),
                None if symbol == "&&" => Expr::And(left.into(), right),
                None => Expr::Or(left.into(), right),
            };
        }
    }

    fn unary(&mut self) -> Parsed<Expr> {
        let build: fn(Box<Expr>) -> Expr = match self.symbol() {
            "-" => Expr::Negate,
            "~" => Expr::Invert,
            "!" => Expr::Not,
            "*" => Expr::Deref,
            "&" => Expr::Address,
            "+" => |e| Expr::Binary(BinOp::Add, e, Expr::Number(0, INT).into()),
            "++" => |e| Expr::Update(BinOp::Add, e, Expr::Number(1, INT).into()),
            "--" => |e| Expr::Update(BinOp::Sub, e, Expr::Number(1, INT).into()),
            "(" if self.at_type(1) => {
                self.at += 1;
                let base = self.base()?;
                let ty = self.stars(base);
                self.expect(")")?;
                return Ok(Expr::Cast(ty, self.operand()?));
            }
            _ => return self.postfix(),
        };
        self.at += 1;
        Ok(build(self.operand()?))
    }

    fn operand(&mut self) -> Parsed<Box<Expr>> {
        self.deeper()?;
        let operand = self.unary()?;
        self.depth -= 1;
        Ok(operand.into())
    }

    fn postfix(&mut self) -> Parsed<Expr> {
        let (depth, mut left) = (self.depth, self.primary()?);
        loop {
            left = if self.eat("(") {
                Expr::Call(left.into(), self.list(")", Self::assignment)?)
            } else if self.eat("[") {
                let index = self.expression()?;
                self.expect("]")?;
                Expr::Index(left.into(), index.into())
            } else if self.eat(".") {
                Expr::Field(left.into(), self.name()?)
            } else if self.eat("->") {
                Expr::Field(Expr::Deref(left.into()).into(), self.name()?)
            } else if self.eat("++") {
                Expr::Postfix(BinOp::Add, left.into())
            } else if self.eat("--") {
                Expr::Postfix(BinOp::Sub, left.into())
            } else {
                self.depth = depth;
                return Ok(left);
            };
            self.deeper()?;
        }
    }

    fn primary(&mut self) -> Parsed<Expr> {
        if let Token::Number(value, ty) = self.peek(0) {
            self.at += 1;
            Ok(Expr::Number(value, ty))
        } else if self.eat("(") {
            let inner = self.expression()?;
            self.expect(")")?;
            Ok(inner)
        } else {
            self.name().map(Expr::Name).or_else(|_| self.expected("an expression"))
        }
    }
}
