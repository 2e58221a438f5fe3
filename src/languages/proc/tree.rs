//! Ways to build proc's typed trees, and to take them apart.

use super::{Expr, Op, Stmt, Type, Width};
use crate::term::{Constructor, Operator, Syntax};
use crate::value::Int;

/// Tells the expressions or statements of one tree apart, for as long as the tree is not moved.
pub(crate) fn address<T>(node: &T) -> usize {
    std::ptr::from_ref(node).addr()
}

/// The constructor of an operator, a step, a bound or a width.
pub(crate) fn token(token: &impl Syntax) -> &'static Constructor {
    token.to_term().constructor().expect("a token is a constructor")
}

impl Op {
    /// `x op y` on integers of any size.
    pub(super) fn exact(self, x: Int, y: Int) -> Option<Int> {
        Operator::of(Self::shape().heads().nth(self as usize)?.role)?.apply(x, y)
    }

    pub(crate) fn is_comparison(self) -> bool {
        self.opposite().is_some()
    }

    pub(crate) fn is_connective(self) -> bool {
        matches!(self, Self::And | Self::Or)
    }

    /// Whether it gives a truth value.
    pub(crate) fn is_test(self) -> bool {
        self.is_comparison() || self.is_connective()
    }

    pub(crate) fn divides(self) -> bool {
        matches!(self, Self::Div | Self::Rem)
    }

    pub(crate) fn shifts(self) -> bool {
        matches!(self, Self::Shl | Self::Shr)
    }

    pub(crate) fn is_bitwise(self) -> bool {
        self.shifts() || matches!(self, Self::BitAnd | Self::BitOr | Self::BitXor)
    }

    /// The comparison that holds exactly when this one does not.
    pub(super) fn opposite(self) -> Option<Self> {
        self.partner(&[(Self::Eq, Self::Ne), (Self::Lt, Self::Ge), (Self::Gt, Self::Le)])
    }

    /// The comparison that means the same with its operands swapped.
    pub(super) fn mirrored(self) -> Option<Self> {
        self.partner(&[(Self::Lt, Self::Gt), (Self::Le, Self::Ge)])
    }

    fn partner(self, pairs: &[(Self, Self)]) -> Option<Self> {
        pairs.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).find(|(a, _)| *a == self).map(|(_, b)| b)
    }
}

impl Width {
    /// Each with its bits, and whether it is signed.
    #[rustfmt::skip]
    pub(crate) const ALL: [(Self, u32, bool); 8] = [
        (Self::I8, 8, true), (Self::U8, 8, false), (Self::I16, 16, true), (Self::U16, 16, false),
        (Self::I32, 32, true), (Self::U32, 32, false), (Self::I64, 64, true), (Self::U64, 64, false),
    ];
}

impl Type {
    pub(crate) fn is_integer(&self) -> bool {
        matches!(self, Self::Int | Self::Sized(_))
    }

    pub(crate) fn has_parts(&self) -> bool {
        matches!(self, Self::Array(..) | Self::Named(_))
    }

    /// The type of a parameter's name within its function.
    pub(crate) fn inside(&self) -> &Self {
        if let Self::Reference(target) = self { target } else { self }
    }

    /// What an array of any number of dimensions holds.
    pub(crate) fn base(&self) -> &Self {
        if let Self::Array(element, _) = self { element.base() } else { self }
    }
}

impl Expr {
    pub(crate) fn number(n: i64) -> Self {
        Self::Const(n.into())
    }

    pub(crate) fn binop(op: Op, left: Self, right: Self) -> Self {
        Self::Binop(op, Box::new(left), Box::new(right))
    }

    /// Whether it gives a truth value.
    pub(crate) fn is_test(&self) -> bool {
        matches!(self, Self::Not(_)) || matches!(self, Self::Binop(op, ..) if op.is_test())
    }

    pub(crate) fn is_place(&self) -> bool {
        match self {
            Self::Var(_) | Self::Deref(_) => true,
            Self::Index(whole, _) | Self::Field(whole, _) => whole.is_place(),
            _ => false,
        }
    }

    /// Whether it is a variable, a literal, or an element that one of those chooses.
    pub(crate) fn is_atom(&self) -> bool {
        match self {
            Self::Const(_) | Self::Var(_) => true,
            Self::Index(array, index) => {
                matches!((&**array, &**index), (Self::Var(_), Self::Const(_) | Self::Var(_)))
            }
            _ => false,
        }
    }

    pub(super) fn operands(&mut self) -> Vec<&mut Self> {
        match self {
            Self::Const(_) | Self::Var(_) | Self::Literal(..) | Self::Zeros | Self::Nothing => Vec::new(),
            Self::Minus(e) | Self::Not(e) | Self::Complement(e) | Self::Step(_, e) => vec![e],
            Self::Cast(_, e) | Self::Field(e, _) | Self::Address(e) | Self::Deref(e) => vec![e],
            Self::Binop(_, a, b) | Self::Index(a, b) => vec![a, b],
            Self::Conditional(a, b, c) => vec![a, b, c],
            Self::Call(_, items) | Self::Items(items) => items.iter_mut().collect(),
        }
    }

    /// Shows `visit` this expression, and then those in whatever it has become.
    pub(super) fn visit(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.operands().into_iter().for_each(|operand| operand.visit(visit));
    }
}

impl Stmt {
    /// A longer sequence is a balanced tree, so that it is not a deep term.
    const LONGEST_CHAIN: usize = 64;

    /// The statements in order; `skip` if there are none.
    pub(crate) fn sequence(mut statements: Vec<Self>) -> Self {
        if statements.len() > Self::LONGEST_CHAIN {
            let second = statements.split_off(statements.len() / 2);
            return Self::Seq(Box::new(Self::sequence(statements)), Box::new(Self::sequence(second)));
        }
        let chain = statements.into_iter().rev().reduce(|rest, first| Self::Seq(Box::new(first), Box::new(rest)));
        chain.unwrap_or(Self::Skip)
    }

    /// The statements of a sequence, however it is bracketed.
    pub(crate) fn statements(&self) -> impl Iterator<Item = &Self> {
        let (mut next, mut later) = (Some(self), Vec::new());
        std::iter::from_fn(move || {
            let mut statement = next.take().or_else(|| later.pop())?;
            while let Self::Seq(first, second) = statement {
                later.push(&**second);
                statement = first;
            }
            Some(statement)
        })
    }

    /// As `statements`, taking them.
    pub(crate) fn into_statements(self) -> Vec<Self> {
        let (mut pending, mut found) = (vec![self], Vec::new());
        while let Some(statement) = pending.pop() {
            match statement {
                Self::Seq(first, second) => pending.extend([*second, *first]),
                single => found.push(single),
            }
        }
        found
    }

    /// `place := e`
    pub(super) fn store(place: Expr, e: Expr) -> Self {
        if let Expr::Var(x) = place { Self::Assign(x, e) } else { Self::Store(place, e) }
    }

    pub(super) fn when(e: Expr, then: Self) -> Self {
        Self::If(e, Box::new(then), Box::new(Self::Skip))
    }

    /// Where it stands in a program: records first, then globals, then functions, and then all the rest.
    pub(crate) fn section(&self) -> Section {
        match self {
            Self::Record(..) => Section::Records,
            Self::Global(..) => Section::Globals,
            Self::Function(..) => Section::Functions,
            _ => Section::Main,
        }
    }

    pub(crate) fn declares(&self) -> bool {
        matches!(self, Self::Local(..) | Self::Nested(..)) || self.section() != Section::Main
    }

    /// Whether it can be a body without braces.
    pub(super) fn is_single(&self) -> bool {
        !matches!(self, Self::Seq(..)) && !self.declares()
    }

    /// Whether an `else` that followed it would become part of it.
    pub(super) fn takes_else(&self) -> bool {
        match self {
            Self::If(.., no) => **no == Self::Skip,
            Self::BareIf(.., no) | Self::ElseIf(.., no) => **no == Self::Skip || no.takes_else(),
            Self::BareWhile(_, body) => body.takes_else(),
            _ => false,
        }
    }

    /// The expressions and the statements that are directly in it.
    fn parts(&mut self) -> (Vec<&mut Expr>, Vec<&mut Self>) {
        match self {
            Self::Skip | Self::Read(_) | Self::Break | Self::Continue | Self::Record(..) => (vec![], vec![]),
            Self::Assign(_, e) | Self::Write(e) | Self::Do(e) | Self::Return(e) => (vec![e], vec![]),
            Self::Local(.., e) | Self::Global(.., e) => (vec![e], vec![]),
            Self::Block(s) | Self::Function(.., s) | Self::Nested(.., s) => (vec![], vec![s]),
            Self::Store(a, b) | Self::Update(_, a, b) => (vec![a, b], vec![]),
            Self::Seq(s1, s2) => (vec![], vec![s1, s2]),
            Self::If(e, s1, s2) | Self::ElseIf(e, s1, s2) | Self::BareIf(e, s1, s2) => (vec![e], vec![s1, s2]),
            Self::While(e, s) | Self::BareWhile(e, s) | Self::Repeat(s, e) | Self::DoWhile(s, e) => (vec![e], vec![s]),
            Self::For(start, test, step, body) => (vec![test], vec![start, step, body]),
            Self::Count(_, from, _, last, body) => (vec![from, last], vec![body]),
            Self::Switch(e, cases) => (vec![e], cases.iter_mut().map(|(_, body)| body).collect()),
        }
    }

    /// Shows `visit` this statement, and then those in whatever it has become.
    pub(super) fn visit_statements(&mut self, visit: &mut impl FnMut(&mut Self)) {
        visit(self);
        self.parts().1.into_iter().for_each(|inner| inner.visit_statements(visit));
    }

    /// Shows `visit` every expression, parents first.
    pub(super) fn visit(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        self.visit_statements(&mut |statement| statement.parts().0.into_iter().for_each(|e| e.visit(visit)));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Section {
    Records,
    Globals,
    Functions,
    Main,
}
