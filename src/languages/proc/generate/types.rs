//! The types of one case. They are few, so that arguments of the right type are at hand.

use super::Generator;
use super::table::{ADDRESS, ARRAY, CALLABLE, CAST, RECORD};
use crate::languages::proc::tree::token;
use crate::languages::proc::{Form, IntType, Restriction, Stmt, Type};
use crate::value::Name;

const RECORDS: [&str; 3] = ["ra", "rb", "rc"];
const FIELDS: [&str; 6] = ["p", "q", "r", "s", "u", "w"];
/// Long enough for offsets that need two bytes or three.
const LONG: [u32; 6] = [17, 70, 300, 1100, 2100, 4200];

#[derive(Default)]
pub(super) struct Palette {
    pub integers: Vec<IntType>,
    /// The arrays, records, pointers and functions.
    pub others: Vec<Type>,
    records: Vec<(Name, Vec<(Name, Type)>)>,
}

impl Palette {
    pub fn fields(&self, record: Name) -> &[(Name, Type)] {
        self.records.iter().find(|(name, _)| *name == record).map_or(&[], |(_, fields)| fields)
    }

    /// How many integers a value has.
    pub fn cells(&self, of: &Type) -> usize {
        match of {
            Type::Array(element, length) => *length as usize * self.cells(element),
            Type::Named(record) => self.fields(*record).iter().map(|(_, of)| self.cells(of)).sum(),
            _ => 1,
        }
    }
}

impl Generator<'_, '_> {
    /// Fills the palette, and gives the definitions of its records.
    pub(super) fn choose_types(&mut self) -> Vec<Stmt> {
        self.palette.integers.push(self.int());
        let mut sized = self.dialect.integers.sized.clone();
        sized.retain(|of| self.allows(CAST.get()) && of.width.is_some_and(|width| self.allows(token(&width).set())));
        for _ in 0..=self.choices.below(4) {
            let chosen = self.any_of(&sized);
            self.palette.integers.extend(chosen);
        }
        if self.allows(RECORD.get()) {
            RECORDS[..=self.choices.pick(&[0, 0, 1, 1, 2])].iter().for_each(|name| self.add_record(Name::new(name)));
        }
        for _ in 0..usize::from(self.allows(ARRAY.get())) * self.choices.pick(&[1, 1, 2]) {
            let array = self.array_type(true);
            let row = if let Type::Array(row, _) = &array { Some(&**row) } else { None };
            self.palette.others.extend(row.filter(|row| matches!(row, Type::Array(..))).cloned());
            self.palette.others.push(array);
        }
        for _ in 0..usize::from(self.allows(ADDRESS.get())) * self.choices.pick(&[1, 1, 2]) {
            let target = self.record_type(40).unwrap_or_else(|| self.integer_type().as_type());
            self.palette.others.push(Type::Pointer(Box::new(target)));
        }
        if self.allows(CALLABLE.get()) && self.choices.percent(60) {
            self.palette.others.push(Type::Callable);
        }
        self.palette.records.iter().map(|(name, fields)| Stmt::Record(*name, fields.clone())).collect()
    }

    fn add_record(&mut self, name: Name) {
        let is_pair = self.demands(Restriction::Pairs);
        let count = if is_pair { 2 } else { self.choices.pick(&[1, 2, 2, 2, 3, 3, 4, 5, 6]) };
        let may_be_array = self.allows(ARRAY.get()) && !self.demands(Restriction::NoArrayFields);
        let mut field = |name: &&str| {
            let of = match may_be_array && self.choices.one_in(4) {
                _ if is_pair => Type::Int,
                true => self.array_type(false),
                false => self.record_type(30).unwrap_or_else(|| self.integer_type().as_type()),
            };
            (Name::new(name), of)
        };
        let fields = FIELDS[..count].iter().map(&mut field).collect();
        self.palette.records.push((name, fields));
        self.palette.others.push(Type::Named(name));
    }

    /// One of the small records so far, `chance` times in 100.
    fn record_type(&mut self, chance: usize) -> Option<Type> {
        let records: Vec<Type> = self.palette.records.iter().map(|(name, _)| Type::Named(*name)).collect();
        self.choices.earlier(&records, chance).filter(|record| self.palette.cells(record) <= 12)
    }

    fn array_type(&mut self, may_be_large: bool) -> Type {
        let may_nest = !self.demands(Restriction::FlatArrays);
        // Shared records cannot be zeros, so an array of them must be given item by item.
        let can_hold_records = self.has(Form::ArrayItems) || self.dialect.rules.copies_records;
        let length = self.choices.pick(&[1, 2, 2, 3, 3, 3, 4, 5, 7]);
        if let Some(record) = self.record_type(35).filter(|_| may_nest && can_hold_records) {
            return Type::Array(Box::new(record), length.min(3));
        }
        let element = Box::new(self.integer_type().as_type());
        let can_fill = self.has(Form::Zeros) || !self.has(Form::Local) && !self.demands(Restriction::AssignedArrays);
        match self.choices.below(8) {
            0..3 if may_be_large && may_nest => {
                Type::Array(Box::new(Type::Array(element, length.min(4))), self.choices.pick(&[2, 2, 3]))
            }
            3 if may_be_large && can_fill => Type::Array(element, self.choices.pick(&LONG)),
            _ => Type::Array(element, length),
        }
    }

    pub(super) fn integer_type(&mut self) -> IntType {
        self.choices.pick(&self.palette.integers)
    }

    /// The type of a variable: one of the others that is `wanted`, `chance` times in 100, and else an integer.
    pub(super) fn variable_type(&mut self, chance: usize, wanted: impl Fn(&Type) -> bool) -> Type {
        let other = self.choices.earlier(&self.palette.others, chance).filter(wanted);
        other.unwrap_or_else(|| self.integer_type().as_type())
    }
}
