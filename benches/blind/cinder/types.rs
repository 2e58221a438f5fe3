//! Types, their layout in memory, and integer arithmetic.

use std::collections::HashMap;
use std::rc::Rc;

/// An integer type. A value of it is held in an `i64`, extended as its signedness says.
#[derive(Clone, Copy, PartialEq)]
pub struct Int {
    pub size: u8,
    pub signed: bool,
}

pub const INT: Int = Int { size: 4, signed: true };
pub const UINT: Int = Int { size: 4, signed: false };
pub const LONG: Int = Int { size: 8, signed: true };
pub const ULONG: Int = Int { size: 8, signed: false };

#[derive(Clone, Copy, PartialEq)]
pub enum BinOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    And,
    Or,
    Xor,
    Lt,
    Le,
    Gt,
    Ge,
    Eq,
    Ne,
}

impl BinOp {
    pub fn compares(self) -> bool {
        matches!(self, Self::Lt | Self::Le | Self::Gt | Self::Ge | Self::Eq | Self::Ne)
    }

    pub fn shifts(self) -> bool {
        matches!(self, Self::Shl | Self::Shr)
    }
}

impl Int {
    pub fn bits(self) -> i64 {
        i64::from(self.size) * 8
    }

    pub fn wrap(self, value: i64) -> i64 {
        let spare = 64 - self.bits();
        if self.signed { (value << spare) >> spare } else { ((value << spare) as u64 >> spare) as i64 }
    }

    /// Whether every value of `other` is a value of this type.
    pub fn holds(self, other: Int) -> bool {
        self == other || (self.size > other.size && (self.signed || !other.signed))
    }

    /// Computes in this type; `None` is a division by zero.
    pub fn apply(self, op: BinOp, a: i64, b: i64) -> Option<i64> {
        let order = || if self.signed { a.cmp(&b) } else { (a as u64).cmp(&(b as u64)) };
        let count = b & (self.bits() - 1);
        Some(self.wrap(match op {
            BinOp::Add => a.wrapping_add(b),
            BinOp::Sub => a.wrapping_sub(b),
            BinOp::Mul => a.wrapping_mul(b),
            BinOp::Div | BinOp::Rem if b == 0 => return None,
            BinOp::Div if self.signed => a.wrapping_div(b),
            BinOp::Div => (a as u64 / b as u64) as i64,
            BinOp::Rem if self.signed => a.wrapping_rem(b),
            BinOp::Rem => (a as u64 % b as u64) as i64,
            BinOp::Shl => a << count,
            BinOp::Shr if self.signed => a >> count,
            BinOp::Shr => (a as u64 >> count) as i64,
            BinOp::And => a & b,
            BinOp::Or => a | b,
            BinOp::Xor => a ^ b,
            BinOp::Lt => order().is_lt().into(),
            BinOp::Le => order().is_le().into(),
            BinOp::Gt => order().is_gt().into(),
            BinOp::Ge => order().is_ge().into(),
            BinOp::Eq => (a == b).into(),
            BinOp::Ne => (a != b).into(),
        }))
    }
}

#[derive(Clone, PartialEq)]
pub enum Type {
    Void,
    Int(Int),
    Pointer(Rc<Type>),
    Array(Rc<Type>, i64),
    Struct(usize),
    /// The address of a closure.
    Fn,
}

impl Type {
    pub fn is_aggregate(&self) -> bool {
        matches!(self, Type::Array(..) | Type::Struct(_))
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Type::Int(_) | Type::Pointer(_) | Type::Fn)
    }

    /// How a register holds a value of this type: anything but an integer is an address.
    pub fn held_as(&self) -> Int {
        if let Type::Int(int) = self { *int } else { ULONG }
    }
}

pub struct Field {
    pub ty: Type,
    pub offset: i64,
}

/// A struct; its size is 0 until it is defined.
#[derive(Default)]
pub struct Record {
    pub fields: Vec<Field>,
    pub by_name: HashMap<String, usize>,
    pub size: i64,
    pub align: i64,
}

#[derive(Default)]
pub struct Layouts {
    pub records: Vec<Record>,
}

impl Layouts {
    pub fn size(&self, ty: &Type) -> i64 {
        match ty {
            Type::Void => 0,
            Type::Array(element, count) => self.size(element).saturating_mul(*count),
            Type::Struct(id) => self.records[*id].size,
            _ => ty.held_as().size.into(),
        }
    }

    pub fn align(&self, ty: &Type) -> i64 {
        match ty {
            Type::Array(element, _) => self.align(element),
            Type::Struct(id) => self.records[*id].align,
            _ => self.size(ty),
        }
    }
}

pub fn round_up(n: i64, unit: i64) -> i64 {
    (n + unit - 1) / unit * unit
}
