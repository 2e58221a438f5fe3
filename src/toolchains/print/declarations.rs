//! Types, variables, functions and records.

use super::{Fillings, Printer, SPARE};
use crate::languages::proc::{Expr, Form, Section, Stmt, Type, address};
use crate::text::join;
use crate::toolchains::description::Key;
use crate::value::Name;

impl<'p> Printer<'_, 'p> {
    pub fn type_name(&mut self, of: &Type) -> Option<String> {
        match of {
            Type::Int => self.fill(Key::Int, &[]),
            Type::Void => self.fill(Key::Void, &[]),
            Type::Callable => self.fill(Key::Callable, &[]),
            Type::Sized(width) => {
                self.description.types.iter().find(|it| it.of.width == Some(*width)).map(|it| it.name.clone())
            }
            Type::Named(record) => self.fill(Key::RecordType, &[("name", self.name(*record))]),
            Type::Pointer(target) => {
                self.type_name(target).and_then(|it| self.fill(Key::PointerType, &[("target", &it)]))
            }
            Type::Reference(target) => self.type_name(target),
            Type::Array(element, length) => {
                self.type_name(element).and_then(|it| self.with_length(Key::ArrayType, *length, &[("element", &it)]))
            }
        }
    }

    /// A type with its dimensions, though the language writes those after a name.
    pub fn whole_type(&mut self, of: &Type) -> Option<String> {
        let (name, Type::Array(element, length)) = (self.type_name(of)?, of) else { return self.type_name(of) };
        let is_told_apart = name != self.type_name(element)?;
        if is_told_apart {
            Some(name)
        } else {
            Some(format!("{name} _{}", self.with_length(Key::Dimension, *length, &[])?))
        }
    }

    fn with_length(&mut self, key: Key, length: u32, fillings: &Fillings<'_>) -> Option<String> {
        let (last, length) = (length.saturating_sub(1).to_string(), length.to_string());
        self.fill(key, &[fillings, &[("length", &length), ("last", &last)]].concat())
    }

    /// Fills a template that may name a type. The `first` dimension of an array has a template of its own.
    fn typed(&mut self, key: Key, first: Key, of: &Type, fillings: &Fillings<'_>) -> Option<String> {
        let (mut dimensions, mut inner) = (String::new(), of.inside());
        while let Type::Array(element, length) = inner {
            dimensions += &self.with_length(if inner == of.inside() { first } else { Key::Dimension }, *length, &[])?;
            inner = element;
        }
        let (name, base) = (self.type_name(of)?, self.type_name(inner)?);
        let length = if let Type::Array(_, length) = of.inside() { *length } else { 0 };
        let empty = match self.template(key)?.has("empty") {
            true if of.is_integer() => self.integer(&0.into(), None)?,
            true => self.fill(Key::Null, &[])?,
            false => String::new(),
        };
        let of_type = [("type", &*name), ("base", &base), ("dimensions", &dimensions), ("empty", &empty)];
        self.with_length(key, length, &[fillings, &of_type].concat())
    }

    fn declared(&mut self, key: Key, x: Name, of: &Type, fillings: &Fillings<'_>) -> Option<String> {
        let x = self.target(x)?;
        self.typed(key, Key::Dimension, of, &[fillings, &[("name", &x)]].concat())
    }

    /// Parts a body into what goes in the holes of its `frame`, and the rest.
    pub(super) fn head<'s>(&self, frame: Key, body: &'s [&'p Stmt]) -> (&'s [&'p Stmt], &'s [&'p Stmt]) {
        let (templates, has_heads) =
            (&self.description.templates, self.description.dialect.has(Form::HeadDeclarations));
        let is_in_head = |statement: &&&Stmt| match statement {
            Stmt::Local(.., Expr::Nothing) => has_heads && templates.has_hole(frame, "declarations"),
            Stmt::Nested(..) => frame != Key::Program && templates.has_hole(frame, "definitions"),
            _ => false,
        };
        body.split_at(body.iter().take_while(is_in_head).count())
    }

    /// What fills `{declarations}`: the variables among some statements, the `state`, and the counters just written.
    pub(super) fn declarations(
        &mut self,
        frame: Key,
        statements: impl Iterator<Item = &'p Stmt>,
        state: &[Name],
    ) -> Option<String> {
        let variable =
            |it: &'p Stmt| if let Stmt::Local(x, of, _) | Stmt::Global(x, of, _) = it { Some((*x, of)) } else { None };
        let mut variables: Vec<(Name, &Type)> = statements.filter_map(variable).collect();
        if !self.description.templates.has_hole(frame, "declarations") {
            return variables.is_empty().then(String::new);
        }
        variables.extend(state.iter().copied().chain(self.counters.drain(..)).map(|x| (x, &Type::Int)));
        let has_list = self.template(Key::DeclarationList).is_some();
        if variables.is_empty() && has_list {
            return Some(String::new());
        }
        variables.extend(variables.is_empty().then(|| (Name::new(SPARE), &Type::Int)));
        let declaration = |(x, of): (Name, &Type)| {
            let keys =
                if matches!(of, Type::Array(..)) { &[Key::DeclareArray, Key::Declare][..] } else { &[Key::Declare] };
            self.declared(self.first_of(keys), x, of, &[])
        };
        let declarations = variables.into_iter().map(declaration).collect::<Option<Vec<_>>>()?;
        let list = self.join(&declarations, Key::BetweenDeclarations, "")?;
        if has_list { self.fill(Key::DeclarationList, &[("declarations", &list)]) } else { Some(list) }
    }

    /// What fills the program's `{definitions}`.
    pub(super) fn top_level(&mut self, definitions: &[&'p Stmt]) -> Option<String> {
        let mut lines = definitions.iter().map(|it| self.definition(it)).collect::<Option<Vec<_>>>()?;
        let mut prototypes = Vec::new();
        for definition in definitions {
            if let (Stmt::Function(f, parameters, result, _), Some(_)) = (definition, self.template(Key::Prototype))
                && self.facts.named_early.contains(f)
            {
                let (parameters, result) = (self.parameters(parameters)?, self.type_name(result)?);
                prototypes.push(self.fill(
                    Key::Prototype,
                    &[("name", self.name(*f)), ("parameters", &parameters), ("type", &result)],
                )?);
            }
        }
        let at = definitions.partition_point(|it| it.section() < Section::Functions);
        lines.splice(at..at, prototypes);
        lines.retain(|line| !line.is_empty());
        (lines.is_empty() || self.description.templates.has_hole(Key::Program, "definitions")).then(|| lines.join("\n"))
    }

    pub(super) fn definition(&mut self, definition: &'p Stmt) -> Option<String> {
        match definition {
            Stmt::Local(x, of, Expr::Nothing) => self.declared(Key::UnsetLocal, *x, of, &[]),
            Stmt::Global(x, of, Expr::Nothing) => self.declared(Key::UnsetGlobal, *x, of, &[]),
            Stmt::Global(x, of, Expr::Zeros) if self.template(Key::ZeroedGlobal).is_some() => {
                self.declared(Key::ZeroedGlobal, *x, of, &[])
            }
            Stmt::Local(x, of, first) | Stmt::Global(x, of, first) => {
                let (key, first) = (
                    if let Stmt::Local(..) = definition { Key::Local } else { Key::Global },
                    self.first_value(first, of)?,
                );
                self.declared(key, *x, of, &[("value", &first)])
            }
            Stmt::Function(f, parameters, result, body) => {
                let key = if *result == Type::Void { Key::Procedure } else { Key::Function };
                self.function(key, definition, *f, parameters, result, body)
            }
            Stmt::Nested(f, parameters, result, body) => {
                self.definitions.push(definition);
                let key = if *result == Type::Void { Key::NestedProcedure } else { Key::NestedFunction };
                self.function(key, definition, *f, parameters, result, body)
            }
            // Where records have no types, they need no definition.
            Stmt::Record(..) if self.template(Key::Record).is_none() => Some(String::new()),
            Stmt::Record(name, fields) => self.record(*name, fields),
            _ => None,
        }
    }

    fn record(&mut self, name: Name, fields: &[(Name, Type)]) -> Option<String> {
        let (record, has_methods) = (self.name(name), self.template(Key::Method).is_some());
        let mut each = |key| {
            let fill = |(x, of): &(Name, Type)| {
                self.typed(key, Key::Dimension, of, &[("name", self.name(*x)), ("record", record)])
            };
            fields.iter().map(fill).collect::<Option<Vec<_>>>()
        };
        let (lines, methods) = (each(Key::Field)?, if has_methods { each(Key::Method)? } else { Vec::new() });
        let (lines, methods) = (self.join(&lines, Key::BetweenFields, "")?, methods.join("\n"));
        let names = join(fields.iter().map(|(x, _)| self.name(*x)), ", ");
        self.fill(Key::Record, &[("name", record), ("fields", &lines), ("methods", &methods), ("names", &names)])
    }

    fn function(
        &mut self,
        key: Key,
        definition: &Stmt,
        f: Name,
        parameters: &[(Name, Type)],
        result: &Type,
        body: &'p Stmt,
    ) -> Option<String> {
        (parameters.is_empty() || self.template(key)?.has("parameters")).then_some(())?;
        let (parameters, result) = (self.parameters(parameters)?, self.type_name(result)?);
        let all: Vec<&Stmt> = body.statements().collect();
        let (head, rest) = self.head(key, &all);
        let outer_counters = std::mem::take(&mut self.counters);
        let nested = head.iter().filter(|it| matches!(it, Stmt::Nested(..)));
        let definitions = nested.map(|it| self.definition(it)).collect::<Option<Vec<_>>>()?.join("\n");
        let mut outer = Vec::new();
        for (x, is_global) in self.facts.outer.get(&address(definition)).into_iter().flatten() {
            let x = self.target(*x)?;
            outer.extend(self.fill(if *is_global { Key::AssignsGlobal } else { Key::AssignsOuter }, &[("name", &x)]));
        }
        let body = self.statements(rest).filter(|_| !rest.is_empty())?;
        let declarations = self.declarations(key, head.iter().copied(), &[])?;
        self.counters = outer_counters;
        let parts = [("name", self.name(f)), ("parameters", &parameters), ("type", &result), ("body", &body)];
        let heads = [("declarations", &*declarations), ("definitions", &definitions), ("outer", &outer.join("\n"))];
        self.fill(key, &[&parts[..], &heads].concat())
    }

    fn parameters(&mut self, parameters: &[(Name, Type)]) -> Option<String> {
        if parameters.is_empty() {
            return self.fill(Key::NoParameters, &[]);
        }
        let parameter = |(x, of): &(Name, Type)| {
            let plain = if let Type::Reference(_) = of { Key::ReferenceParameter } else { Key::Parameter };
            self.template(plain)?;
            let key =
                if let Type::Array(..) = of.inside() { self.first_of(&[Key::ArrayParameter, plain]) } else { plain };
            let x = self.target(*x)?;
            self.typed(key, self.first_of(&[Key::ParameterDimension, Key::Dimension]), of, &[("name", &x)])
        };
        let parameters = parameters.iter().map(parameter).collect::<Option<Vec<_>>>()?;
        self.join(&parameters, Key::BetweenParameters, "")
    }

    pub(super) fn first_value(&mut self, e: &'p Expr, of: &Type) -> Option<String> {
        match (e, of) {
            (Expr::Zeros, Type::Int | Type::Sized(_)) => self.integer(&0.into(), None),
            (Expr::Zeros, Type::Array(row, length)) if row.has_parts() && self.template(Key::ZeroRows).is_some() => {
                let zero = self.first_value(e, row)?;
                let items = vec![zero.as_str(); *length as usize].join(", ");
                self.typed(Key::ZeroRows, Key::Dimension, of, &[("zero", &zero), ("items", &items)])
            }
            (Expr::Zeros, _) => {
                let zero = if let Type::Array(element, _) = of { self.first_value(e, element)? } else { String::new() };
                self.typed(Key::Zeros, Key::Dimension, of, &[("zero", &zero)])
            }
            (Expr::Items(items), Type::Array(element, _)) => {
                let items = items.iter().map(|item| self.first_value(item, element)).collect::<Option<Vec<_>>>()?;
                self.typed(Key::ArrayItems, Key::Dimension, of, &[("items", &items.join(", "))])
            }
            (Expr::Items(items), Type::Named(record)) => self.record_items(*record, items),
            _ => self.value(e),
        }
    }

    /// A new record: a list of its items, or each item round what there is of the record so far.
    fn record_items(&mut self, record: Name, items: &'p [Expr]) -> Option<String> {
        let fields = self.definitions.iter().find_map(|definition| match definition {
            Stmt::Record(name, fields) if *name == record => Some(fields),
            _ => None,
        })?;
        let item = |this: &mut Self, so_far: &str, (item, (x, of)): (&'p Expr, &(Name, Type))| {
            let value = this.first_value(item, of)?;
            this.fill(Key::RecordItem, &[("record", so_far), ("name", this.name(*x)), ("value", &value)])
        };
        let (of, mut parts) = (Type::Named(record), items.iter().zip(fields));
        if self.description.templates.has_hole(Key::RecordItem, "record") {
            let empty = self.typed(Key::RecordItems, Key::Dimension, &of, &[])?;
            return parts.try_fold(empty, |so_far, part| item(self, &so_far, part));
        }
        let items = parts.map(|part| item(self, "", part)).collect::<Option<Vec<_>>>()?;
        let items = self.join(&items, Key::BetweenRecordItems, "")?;
        self.typed(Key::RecordItems, Key::Dimension, &of, &[("items", &items)])
    }
}
