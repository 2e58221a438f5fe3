//! Values, the places that hold them, and the names of those places.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::Machine;
use crate::languages::proc::integers::Number;
use crate::languages::proc::{Restriction, Stmt, Type};
use crate::run::{Flow, Stuck};
use crate::value::Name;

/// Making this many elements costs a step.
const ELEMENTS_PER_STEP: u32 = 64;

#[derive(Clone)]
pub(super) enum Value<'p> {
    Int(Number),
    /// An array or a record: its type, and its parts.
    Parts(&'p Type, Rc<[Place<'p>]>),
    Pointer(Place<'p>),
    /// A definition, and the names that it can see.
    Function(&'p Stmt, Names<'p>),
    Nothing,
}

#[derive(Clone)]
pub(super) enum Place<'p> {
    State(Name),
    Declared(Rc<Slot<'p>>),
}

pub(super) struct Slot<'p> {
    /// Never used again, as an address would be.
    pub id: usize,
    of: &'p Type,
    value: RefCell<Option<Value<'p>>>,
    life: Life,
}

/// Whether the block of a variable has yet to end. All its parts share this.
pub(super) type Life = Rc<Cell<bool>>;

/// The names in scope, the latest first.
#[derive(Clone, Default)]
pub(super) struct Names<'p>(Option<Rc<Link<'p>>>);

struct Link<'p> {
    name: Name,
    meaning: Meaning<'p>,
    earlier: Names<'p>,
}

#[derive(Clone)]
pub(super) enum Meaning<'p> {
    Variable(Place<'p>),
    /// A function or a record.
    Definition(&'p Stmt),
}

impl<'p> Names<'p> {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn bind(&mut self, name: Name, meaning: Meaning<'p>) {
        self.0 = Some(Rc::new(Link { name, meaning, earlier: std::mem::take(self) }));
    }

    /// The names that were in scope once `name` had been declared, and what it means.
    pub fn find(&self, name: Name) -> Option<(&Self, &Meaning<'p>)> {
        let mut all = std::iter::successors(Some(self), |names| Some(&names.0.as_ref()?.earlier));
        all.find_map(|names| names.0.as_ref().filter(|link| link.name == name).map(|link| (names, &link.meaning)))
    }
}

impl Slot<'_> {
    /// Breaks the cycle of a variable that holds a function which can see it.
    pub fn clear(&self) {
        self.value.take();
    }
}

impl<'p> Place<'p> {
    pub fn of(&self) -> &'p Type {
        if let Self::Declared(slot) = self { slot.of } else { &Type::Int }
    }

    pub fn is_alive(&self) -> bool {
        if let Self::Declared(slot) = self { slot.life.get() } else { true }
    }
}

impl<'p> Machine<'p, '_, '_> {
    /// A place without a value, which lives until the current block ends. Unless arrays are made by assignment, it has all its parts.
    pub(super) fn allocate(&mut self, of: &'p Type) -> Flow<Place<'p>> {
        let life = self.life();
        self.place_within(of, &life, !self.dialect.demands(Restriction::AssignedArrays))
    }

    /// A new place with `value` in it.
    pub(super) fn holding(&mut self, of: &'p Type, value: Value<'p>) -> Flow<Place<'p>> {
        let life = self.life();
        let place = self.place_within(of, &life, of.has_parts() && self.is_copied(of))?;
        self.store(&place, value).map(|()| place)
    }

    fn life(&mut self) -> Life {
        self.life.get_or_insert_with(|| Rc::new(true.into())).clone()
    }

    fn place_within(&mut self, of: &'p Type, life: &Life, has_room: bool) -> Flow<Place<'p>> {
        let parts = (of.has_parts() && has_room).then(|| self.parts_within(of, life)).transpose()?;
        self.slots += 1;
        let value = RefCell::new(parts.map(|parts| Value::Parts(of, parts)));
        let slot = Rc::new(Slot { id: self.slots, of, value, life: life.clone() });
        self.holders.extend((*of == Type::Callable).then(|| Rc::downgrade(&slot)));
        Ok(Place::Declared(slot))
    }

    /// The parts of a new array or record, with no integer in them yet.
    pub(super) fn new_parts(&mut self, of: &'p Type) -> Flow<Rc<[Place<'p>]>> {
        let life = self.life();
        self.parts_within(of, &life)
    }

    fn parts_within(&mut self, of: &'p Type, life: &Life) -> Flow<Rc<[Place<'p>]>> {
        match of {
            Type::Array(element, length) => {
                self.world.hold(*length as usize)?;
                (0..length.div_ceil(ELEMENTS_PER_STEP)).try_for_each(|_| self.world.tick())?;
                (0..*length).map(|_| self.place_within(element, life, true)).collect()
            }
            _ => self.fields(of)?.iter().map(|(_, of)| self.place_within(of, life, true)).collect(),
        }
    }

    pub(super) fn fields(&self, of: &Type) -> Flow<&'p [(Name, Type)]> {
        let Type::Named(record) = of else { return Err(Stuck::NotARecord.into()) };
        match self.top.find(*record) {
            Some((_, Meaning::Definition(Stmt::Record(_, fields)))) => Ok(fields),
            _ => Err(Stuck::NotARecord.into()),
        }
    }

    /// What is in a place. An array or a record is not copied.
    pub(super) fn load(&mut self, place: &Place<'p>) -> Flow<Value<'p>> {
        self.effects.note(place, false);
        match place {
            Place::State(x) => Ok(Value::Int(Number { value: self.world.lookup(*x)?, of: self.dialect.integers.int })),
            Place::Declared(slot) => match slot.value.borrow().clone() {
                Some(Value::Pointer(target)) if !target.is_alive() => undefined("a pointer has outlived its target"),
                Some(value) => Ok(value),
                None => undefined("a variable is read before it has a value"),
            },
        }
    }

    /// Puts a value in a place, converted to its type. Where parts are copied, they keep their places.
    pub(super) fn store(&mut self, place: &Place<'p>, value: Value<'p>) -> Flow {
        let value = self.converted(value, place.of())?;
        match (place, value) {
            (Place::Declared(slot), Value::Parts(of, parts)) if self.is_copied(of) => {
                let own = slot.value.borrow().clone();
                match own {
                    Some(Value::Parts(_, own)) => return self.copy(&parts, &own),
                    _ => slot.value.replace(Some(Value::Parts(of, parts))),
                };
            }
            (Place::Declared(slot), value) => _ = slot.value.replace(Some(value)),
            (Place::State(x), Value::Int(number)) => self.world.assign(*x, number.value),
            (Place::State(_), _) => return Err(Stuck::NotAnInteger.into()),
        }
        self.effects.note(place, true);
        Ok(())
    }

    pub(super) fn converted(&self, value: Value<'p>, to: &Type) -> Flow<Value<'p>> {
        match (value, self.dialect.integers.of(to)) {
            (Value::Int(number), Some(to)) => defined(self.dialect.integers.convert(number.value, to)).map(Value::Int),
            (other, _) => Ok(other),
        }
    }

    fn is_copied(&self, of: &Type) -> bool {
        if let Type::Array(..) = of { self.dialect.rules.copies_arrays } else { self.dialect.rules.copies_records }
    }

    /// A value as it is now, where the language copies it.
    pub(super) fn snapshot(&mut self, value: Value<'p>) -> Flow<Value<'p>> {
        let Value::Parts(of, parts) = &value else { return Ok(value) };
        if !self.is_copied(of) {
            return Ok(value);
        }
        let copy = self.new_parts(of)?;
        self.copy(parts, &copy).map(|()| Value::Parts(of, copy))
    }

    /// Copies all the way down: an array in a record that is copied is copied too.
    fn copy(&mut self, from: &[Place<'p>], to: &[Place<'p>]) -> Flow {
        from.iter().zip(to).try_for_each(|(from, to)| match self.load(from)? {
            Value::Parts(_, from) => self.parts_at(to).and_then(|to| self.copy(&from, &to)),
            value => self.store(to, value),
        })
    }

    pub(super) fn parts_at(&mut self, place: &Place<'p>) -> Flow<Rc<[Place<'p>]>> {
        if let Value::Parts(_, parts) = self.load(place)? { Ok(parts) } else { Err(Stuck::NotARecord.into()) }
    }
}

pub(super) fn undefined<T>(why: &'static str) -> Flow<T> {
    Err(Stuck::Undefined(why.into()).into())
}

pub(super) fn defined<T>(result: Result<T, crate::languages::proc::integers::Undefined>) -> Flow<T> {
    result.or_else(|error| undefined(error.why()))
}
