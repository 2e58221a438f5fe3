//! Procedures and calls. A recursive procedure counts its first parameter down, and so ends.

use super::expressions::{num, seq};
use super::{Binding, Exp, Form, Generator, MOST_TURNS, Meaning, Type};
use crate::value::{Name, pool};

const MOST_PARAMETERS: usize = 5;
/// The count that a recursive procedure is called with is at most this.
const DEEPEST: i64 = 3;

#[derive(Clone, Copy)]
pub(super) struct Signature {
    parameters: [Type; MOST_PARAMETERS],
    arity: usize,
    result: Type,
    /// At most how often one call evaluates any part of the body.
    cost: u32,
    calling: Calling,
}

#[derive(Clone, Copy, PartialEq)]
enum Calling {
    Freely,
    /// With a small count as the first argument.
    Counted,
    /// From its own body: with one less than the count, which is the named parameter.
    Recursively(Name),
    /// Not at all, though its name still hides others.
    Never,
}

impl Generator<'_> {
    /// `let proc f(…) = … in …`, where the second part calls `f` and then writes what it did.
    pub(super) fn let_procedure(&mut self, of: Type, size: usize) -> Exp {
        let f = if self.portable { pool::name(8 + self.choices.pick(&[0, 0, 1, 2])) } else { self.variable_name() };
        let counts = size >= 10 && self.has(&[Form::If]) && self.can_count() && self.choices.one_in(3);
        let arities = [1, 0, 1, 2, 2, 0, 1, 2, 3, 4, MOST_PARAMETERS];
        let arity = self.choices.pick(if self.dense { &arities[..7] } else { &arities }).max(counts.into());
        // Parameters that hide every variable would leave the body none to share with its caller.
        let own_names = self.dense && self.choices.one_in(2);
        let result = match self.choices.below(8) {
            7 if self.dense => Type::Unit,
            4.. if !self.dense => self.some_type(),
            _ => of,
        };
        let mut signature =
            Signature { parameters: [Type::Int; MOST_PARAMETERS], arity, result, cost: 1, calling: Calling::Never };

        let outer = self.scope.len();
        let mut parameters = Vec::with_capacity(arity);
        for index in 0..arity {
            let locked = counts && index == 0;
            let mut name = if locked { self.counter_name() } else { self.variable_name() };
            if own_names && !locked || self.portable && parameters.contains(&name) {
                name = pool::name(pool::COUNT - 1 - index);
            }
            let of = if locked { Type::Int } else { self.type_in_scope() };
            signature.parameters[index] = of;
            parameters.push(name);
            self.scope.push(Binding { name, meaning: Meaning::Variable { of, locked } });
        }
        let body_size = size / 4 + self.choices.below(size / 3 + 1);
        // A body may be called from a loop, so it is made as if it were inside one.
        let (outer_turns, outer_peak) = (std::mem::replace(&mut self.turns, 2), std::mem::replace(&mut self.peak, 2));
        let body = match counts {
            true => self.repeated(DEEPEST as u32, |this| this.recursive_body(f, signature, parameters[0], body_size)),
            false => self.within(f, Meaning::Procedure(signature), |this| {
                this.working_body(result, outer..outer + arity, body_size)
            }),
        };
        signature.cost = self.peak / 2;
        (self.turns, self.peak) = (outer_turns, outer_peak);
        self.scope.truncate(outer);

        signature.calling = if counts { Calling::Counted } else { Calling::Freely };
        let rest =
            self.within(f, Meaning::Procedure(signature), |this| this.using_newest(of, size - body_size.min(size)));
        Exp::LetF(f, parameters, body.into(), rest.into())
    }

    /// A body that often first shows or changes one of its `parameters`, or has some other effect.
    fn working_body(&mut self, result: Type, parameters: std::ops::Range<usize>, size: usize) -> Exp {
        // Procedures within procedures, whose bodies reach variables and procedures several frames out.
        if self.nests > 0 && self.has(&[Form::LetF]) && !self.choices.one_in(4) {
            self.nests -= 1;
            return self.let_procedure(result, 4);
        }
        let at = parameters.start + self.choices.below(parameters.len());
        let opening = match self.choices.below(3) {
            _ if parameters.is_empty() || !self.has(&[Form::Seq]) => None,
            0 => None,
            1 => self.observe(at),
            _ => self.change(at).map(|(change, _)| change),
        };
        if let Some(opening) = opening {
            return seq(opening, self.expression(result, size.saturating_sub(3)));
        }
        if size >= 3 && self.has(&[Form::Seq]) && self.choices.one_in(2) {
            return seq(self.effect(size / 2 + 1), self.expression(result, size / 2));
        }
        self.expression(result, size)
    }

    fn recursive_body(&mut self, f: Name, signature: Signature, count: Name, size: usize) -> Exp {
        let base = self.within(f, Meaning::Procedure(signature), |this| this.expression(signature.result, size / 5));
        let recursing = Meaning::Procedure(Signature { calling: Calling::Recursively(count), ..signature });
        let step = self.within(f, recursing, |this| match this.has(&[Form::LetV]) && this.choices.one_in(3) {
            true => this.let_variable(2, size, |this, size| this.using(f, signature.result, size)),
            false => this.using(f, signature.result, size),
        });
        let is_spent = match self.has(&[Form::Less]) {
            true => Exp::Less(Exp::Var(count).into(), num(1).into()),
            false => Exp::Equal(Exp::Var(count).into(), num(0).into()),
        };
        Exp::If(is_spent.into(), base.into(), step.into())
    }

    fn using_newest(&mut self, of: Type, size: usize) -> Exp {
        let f = self.scope[self.scope.len() - 1].name;
        match self.choices.below(8) {
            // A variable or procedure declared after the definition must not capture the names in its body.
            6 if size >= 4 && self.has(&[Form::LetV]) => {
                self.let_variable(1, size, |this, size| this.using(f, of, size))
            }
            5 if self.dense && size >= 4 => self.let_procedure(of, size + 4),
            7 if size >= 6 => self.let_procedure(of, size + 4),
            _ => self.using(f, of, size),
        }
    }

    /// A call of `f`, writes of its result and of a variable after it, and then an expression of the wanted type.
    fn using(&mut self, f: Name, of: Type, size: usize) -> Exp {
        let at = self.scope.iter().rposition(|binding| binding.name == f).unwrap_or(0);
        let by_reference = self.choices.one_in(3);
        let (Meaning::Procedure(signature), Some(call)) =
            (self.scope[at].meaning, self.call_of(at, by_reference, size / 3))
        else {
            return self.expression(of, size);
        };
        // An operand that is read before the call, which may change it.
        let beside = signature.result == Type::Int && self.has(&[Form::Add, Form::Var]) && self.choices.one_in(4);
        let call = match beside.then(|| self.readable(Type::Int)).flatten() {
            Some(x) => Exp::Add(Exp::Var(x).into(), call.into()),
            None => call,
        };
        if signature.result == of && (size < 4 || self.choices.one_in(3) || !self.has(&[Form::Seq])) {
            return call;
        }
        let call =
            if signature.result == Type::Int && self.has(&[Form::Write]) { Exp::Write(call.into()) } else { call };
        let (observation, rest) = (self.observe_any(), self.expression(of, size / 2));
        match observation {
            Some(observation) => seq(call, seq(observation, rest)),
            None => seq(call, rest),
        }
    }

    /// A call of some procedure in scope, with the given type of result if that matters.
    pub(super) fn call(&mut self, of: Option<Type>, by_reference: bool, size: usize) -> Option<Exp> {
        let at = self.find(
            |meaning| matches!(meaning, Meaning::Procedure(signature) if of.is_none_or(|of| of == signature.result)),
        )?;
        self.call_of(at, by_reference, size)
    }

    fn call_of(&mut self, at: usize, by_reference: bool, size: usize) -> Option<Exp> {
        let Binding { name: f, meaning: Meaning::Procedure(signature) } = self.scope[at] else { return None };
        let count = match signature.calling {
            Calling::Never => return None,
            Calling::Freely => None,
            Calling::Counted => Some(num(self.choices.between(1, DEEPEST + 1) % (DEEPEST + 1))),
            // A recursive call in a loop or in an inner procedure would multiply at every level.
            Calling::Recursively(_) if self.turns > 2 * DEEPEST as u32 || self.peak > MOST_TURNS => return None,
            Calling::Recursively(count) => {
                self.peak *= 3;
                Some(self.stepped(count, -1))
            }
        };
        if self.turns > 2 && self.turns.saturating_mul(signature.cost) > 4 * MOST_TURNS {
            return None;
        }
        self.peak = self.peak.max(self.turns.saturating_mul(signature.cost));
        let rest = &signature.parameters[usize::from(count.is_some())..signature.arity];
        if (by_reference || !self.has(&[Form::CallV])) && self.has(&[Form::CallR]) {
            // The same variable may well be chosen twice, which is aliasing.
            let shared: Option<Vec<_>> = rest.iter().map(|of| self.assignable(*of)).collect();
            match (shared, &count) {
                (Some(shared), None) => return Some(Exp::CallR(f, shared)),
                (Some(shared), Some(count)) if self.has(&[Form::LetV]) => {
                    let held = self.counter_name();
                    return Some(Exp::LetV(
                        held,
                        count.clone().into(),
                        Exp::CallR(f, [&[held], &shared[..]].concat()).into(),
                    ));
                }
                _ => {}
            }
        }
        let each = size.saturating_sub(1) / signature.arity.max(1);
        self.has(&[Form::CallV])
            .then(|| Exp::CallV(f, count.into_iter().chain(rest.iter().map(|of| self.expression(*of, each))).collect()))
    }

    /// A sum by recursion hundreds deep.
    pub(super) fn deep_recursion(&mut self) -> Option<Exp> {
        let (f, n) = (pool::name(8), pool::name(0));
        let depth = self.choices.pick(&[20, 40, 40, 70, 70, 130, 130, 260, 260, 1030]);
        let inner = Exp::CallV(f, vec![Exp::Sub(Exp::Var(n).into(), num(1).into())]);
        let step = Exp::Add(inner.into(), Exp::Var(n).into());
        let body = Exp::If(Exp::Less(Exp::Var(n).into(), num(1).into()).into(), num(0).into(), step.into());
        self.has(&[Form::LetF]).then(|| Exp::LetF(f, vec![n], body.into(), Exp::CallV(f, vec![num(depth)]).into()))
    }
}
