//! Simplifies expressions: constant folding, algebra and inlining.

use super::Planted;
use super::tree::{Expr, Function, Op, Stmt};
use super::types::{BinOp, Int, Type};
use std::collections::HashMap;

const MAX_INLINED_BODY: usize = 24;
const MAX_INLINED_ARGUMENT: usize = 8;

pub struct Folder {
    /// The parameters and the result of each function that can be inlined.
    inlinable: HashMap<usize, (Vec<usize>, Expr)>,
    fault: Planted,
}

fn log2(value: i64) -> Option<i64> {
    (value > 1 && value.count_ones() == 1).then(|| value.trailing_zeros().into())
}

fn opposite(op: BinOp) -> Option<BinOp> {
    let pairs = [(BinOp::Lt, BinOp::Ge), (BinOp::Gt, BinOp::Le), (BinOp::Eq, BinOp::Ne)];
    pairs.into_iter().flat_map(|(a, b)| [(a, b), (b, a)]).find(|pair| pair.0 == op).map(|pair| pair.1)
}

fn is_boolean(e: &Expr) -> bool {
    matches!(e.op, Op::Not | Op::And | Op::Or) || matches!(e.op, Op::Binary(op, _) if op.compares())
}

fn with_constant(op: BinOp, int: Int, left: Expr, right: i64) -> Expr {
    Expr::new(Op::Binary(op, int), Type::Int(int), vec![left, Expr::number(right, Type::Int(int))])
}

fn substitute(e: &Expr, params: &[usize], args: &[Expr]) -> Expr {
    match params.iter().position(|param| e.op == Op::Local(*param)) {
        Some(position) => args[position].clone(),
        None => Expr::new(e.op, e.ty.clone(), e.args.iter().map(|e| substitute(e, params, args)).collect()),
    }
}

impl Folder {
    pub fn new(fault: Planted) -> Folder {
        Folder { inlinable: HashMap::new(), fault }
    }

    /// Remembers a function if all that it does is return a small expression without effects.
    pub fn consider(&mut self, id: usize, function: &Function) {
        let scalars = function.signature.params.iter().chain([&function.signature.result]).all(Type::is_scalar);
        if let Some([Stmt::Return(Some(result))]) = function.body.as_deref()
            && scalars
            && !function.takes_addresses
            && !result.effects
            && result.size <= MAX_INLINED_BODY
        {
            self.inlinable.insert(id, (function.params.clone(), result.clone()));
        }
    }

    pub fn fold(&self, e: Expr) -> Expr {
        let mut e = Expr::new(e.op, e.ty, e.args.into_iter().map(|arg| self.fold(arg)).collect());
        let int = e.ty.held_as();
        let first = e.args.first().and_then(Expr::constant);
        match (e.op, first) {
            (Op::Cast, Some(a)) => Expr::number(int.wrap(a), e.ty),
            (Op::Negate, Some(a)) => Expr::number(int.wrap(a.wrapping_neg()), e.ty),
            (Op::Invert, Some(a)) => Expr::number(int.wrap(!a), e.ty),
            (Op::Not, Some(a)) => Expr::number((a == 0).into(), e.ty),
            (Op::Choose, Some(a)) => e.args.swap_remove(if a == 0 { 2 } else { 1 }),
            (Op::And | Op::Or, Some(a)) if (a != 0) == (e.op == Op::Or) => Expr::number((a != 0).into(), e.ty),
            (Op::And | Op::Or, Some(_)) => match e.args[1].constant() {
                Some(b) => Expr::number((b != 0).into(), e.ty),
                None => e,
            },
            (Op::Cast, None) => self.cast(e),
            (Op::Not, None) => self.not(e),
            (Op::Choose, None) => self.choose(e),
            (Op::Binary(op, within), _) => self.binary(e, op, within),
            (Op::Update { op: BinOp::Div, within, postfix }, _) => {
                if let Some(count) = e.args[1].constant().and_then(log2)
                    && (!within.signed || self.fault.on("divide-assign-shifts"))
                {
                    e.op = Op::Update { op: BinOp::Shr, within, postfix };
                    e.args[1].op = Op::Const(count);
                }
                e
            }
            (Op::Call(id), _) => self.inline(e, id),
            _ => e,
        }
    }

    /// Drops a cast that is followed by one at least as narrow.
    fn cast(&self, mut e: Expr) -> Expr {
        let inner = &mut e.args[0];
        if let (Op::Cast, Type::Int(middle), Type::Int(outer)) = (inner.op, &inner.ty, &e.ty) {
            let same_width = inner.args[0].ty.held_as().size == middle.size;
            if middle.size >= outer.size || (same_width && self.fault.on("sign-cast-dropped")) {
                return Expr::new(Op::Cast, e.ty, std::mem::take(&mut inner.args));
            }
        }
        e
    }

    fn not(&self, mut e: Expr) -> Expr {
        let inner = &mut e.args[0];
        match inner.op {
            Op::Not if is_boolean(&inner.args[0]) => inner.args.remove(0),
            Op::Not if inner.args[0].ty == e.ty && self.fault.on("double-not-dropped") => inner.args.remove(0),
            Op::Binary(op, within) => match opposite(op) {
                Some(BinOp::Le) if self.fault.on("not-greater-is-less") => {
                    Expr::new(Op::Binary(BinOp::Lt, within), e.ty, std::mem::take(&mut inner.args))
                }
                Some(op) => Expr::new(Op::Binary(op, within), e.ty, std::mem::take(&mut inner.args)),
                None => e,
            },
            _ => e,
        }
    }

    fn choose(&self, mut e: Expr) -> Expr {
        let droppable = !e.args[0].effects || self.fault.on("equal-arms-drop-test");
        if e.args[1] == e.args[2] && droppable { e.args.swap_remove(1) } else { e }
    }

    fn binary(&self, mut e: Expr, op: BinOp, int: Int) -> Expr {
        let commutes = matches!(op, BinOp::Add | BinOp::Mul | BinOp::And | BinOp::Or | BinOp::Xor);
        match (e.args[0].constant(), e.args[1].constant()) {
            (Some(a), Some(b)) => {
                let logical = op == BinOp::Shr && self.fault.on("folded-shift-is-logical");
                let within = Int { signed: int.signed && !logical, ..int };
                match within.apply(op, within.wrap(a), b) {
                    Some(value) => Expr::number(int.wrap(value), e.ty),
                    None => e,
                }
            }
            (Some(a), None) if commutes => {
                e.args.swap(0, 1);
                self.by_constant(e, op, int, a)
            }
            (None, Some(b)) => self.by_constant(e, op, int, b),
            _ => self.by_variable(e, op, int),
        }
    }

    fn by_variable(&self, mut e: Expr, op: BinOp, int: Int) -> Expr {
        let repeatable = !e.effects || (e.args[0].is_call() && self.fault.on("equal-calls-cancel"));
        match (op, e.args[0].op, e.args[1].op) {
            (BinOp::Sub | BinOp::Xor, ..) if repeatable && e.args[0] == e.args[1] => Expr::number(0, e.ty),
            (BinOp::And | BinOp::Or, Op::Invert, Op::Invert) => {
                let dual = if op == BinOp::Or || self.fault.on("de-morgan-keeps-and") { BinOp::And } else { BinOp::Or };
                let operands = e.args.iter_mut().map(|arg| arg.args.remove(0)).collect();
                Expr::new(Op::Invert, e.ty.clone(), vec![Expr::new(Op::Binary(dual, int), e.ty, operands)])
            }
            _ => e,
        }
    }

    fn by_constant(&self, mut e: Expr, op: BinOp, int: Int, b: i64) -> Expr {
        let left = &mut e.args[0];
        let inner = if left.op == e.op { left.args[1].constant() } else { None };
        match (op, b, log2(b), inner) {
            (BinOp::Add | BinOp::Sub | BinOp::Or | BinOp::Xor | BinOp::Shl | BinOp::Shr, 0, ..)
            | (BinOp::Mul | BinOp::Div, 1, ..) => e.args.swap_remove(0),
            (BinOp::Mul | BinOp::And, 0, ..) if !left.effects => Expr::number(0, e.ty),
            (BinOp::Mul, 0, ..) if left.calls && self.fault.on("times-zero-drops-call") => Expr::number(0, e.ty),
            (BinOp::Mul, _, Some(count), _) => with_constant(BinOp::Shl, int, e.args.swap_remove(0), count),
            (BinOp::Div, _, Some(count), _) if !int.signed => with_constant(BinOp::Shr, int, e.args.remove(0), count),
            (BinOp::Rem, _, Some(_), _) if !int.signed => with_constant(BinOp::And, int, e.args.remove(0), b - 1),
            (BinOp::Add, _, _, Some(a)) => with_constant(op, int, left.args.remove(0), int.wrap(a.wrapping_add(b))),
            (BinOp::Shl | BinOp::Shr, 0..64, _, Some(a @ 0..64))
                if a + b < int.bits() || self.fault.on("merged-shifts-overflow") =>
            {
                with_constant(op, int, left.args.remove(0), a + b)
            }
            _ => e,
        }
    }

    fn inline(&self, e: Expr, id: usize) -> Expr {
        let Some((params, result)) = self.inlinable.get(&id) else { return e };
        let harmless = |arg: &Expr| !arg.effects || self.fault.on("inlining-repeats-argument");
        if !e.args.iter().all(|arg| arg.size <= MAX_INLINED_ARGUMENT && harmless(arg)) {
            return e;
        }
        let body = substitute(result, params, &e.args);
        if body.effects { body } else { self.fold(body) }
    }
}
