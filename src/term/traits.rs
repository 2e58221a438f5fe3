//! What a constructor declares of itself beyond its role: what it binds, and whether it calls, jumps or has effects.

use super::{Constructor, Role, Term};
use crate::value::Name;

/// One declaration, as written in brackets after a constructor in [`syntax!`](super::syntax). Numbers are of fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trait {
    /// `binds(x in body)`, or `binds(x after)` for the rest of the enclosing block, which has `None` here. The field
    /// `names` is a name, or a list of names or of things that each have one, such as pairs of a name and a type.
    Binds { names: usize, within: Option<usize> },
    /// `defines(f, parameters)`: it defines a procedure.
    Defines { name: usize, parameters: usize },
    /// `calls(f, arguments)`
    Calls { name: usize, arguments: usize },
    /// `jumps`: control may go on elsewhere than after it, as with `break` or a jump instruction.
    Jumps,
    /// `effects`: it changes something that later code can see, as by storing or allocating.
    Effects,
}

/// The traits of one constructor, whose fields come first in brackets.
macro_rules! traits {
    ([$($field:ident)*]) => { &[] };
    ([$($field:ident)*] $($word:ident $(($($part:tt)*))?),+) => {{
        #[allow(non_camel_case_types, dead_code, reason = "it numbers the fields")]
        enum Field {$($field),*}
        &[$($crate::term::traits!(@ $word $($($part)*)?)),+]
    }};
    (@ binds $names:ident in $within:ident) => {
        $crate::term::Trait::Binds { names: Field::$names as usize, within: Some(Field::$within as usize) }
    };
    (@ binds $names:ident after) => { $crate::term::Trait::Binds { names: Field::$names as usize, within: None } };
    (@ defines $name:ident, $list:ident) => {
        $crate::term::Trait::Defines { name: Field::$name as usize, parameters: Field::$list as usize }
    };
    (@ calls $name:ident, $list:ident) => {
        $crate::term::Trait::Calls { name: Field::$name as usize, arguments: Field::$list as usize }
    };
    (@ jumps) => { $crate::term::Trait::Jumps };
    (@ effects) => { $crate::term::Trait::Effects };
}
pub(crate) use traits;

impl Constructor {
    pub fn binds(&self) -> bool {
        self.traits.iter().any(|it| matches!(it, Trait::Binds { .. }))
    }

    pub fn defines(&self) -> bool {
        self.traits.iter().any(|it| matches!(it, Trait::Defines { .. }))
    }

    pub fn calls(&self) -> bool {
        self.traits.iter().any(|it| matches!(it, Trait::Calls { .. }))
    }

    pub fn jumps(&self) -> bool {
        self.traits.contains(&Trait::Jumps)
    }

    /// Whether it is of a sort that has sequences and no variables.
    pub fn is_statement(&self) -> bool {
        self.has_kin(Role::Seq) && !self.has_kin(Role::Var)
    }

    /// Whether it is a type. Nothing in such a sort is ever run, so none of its constructors has a role.
    pub fn is_type(&self) -> bool {
        !self.sort.is_token && self.sort.constructors.iter().all(|it| it.role == Role::Other)
    }

    fn has_kin(&self, role: Role) -> bool {
        self.sort.constructors.iter().any(|it| it.role == role)
    }

    /// The roles that assign, read and write say so already.
    pub fn has_effects(&self) -> bool {
        matches!(self.role, Role::Assign | Role::Read | Role::Write) || self.traits.contains(&Trait::Effects)
    }
}

impl Term {
    fn traits(&self) -> &'static [Trait] {
        self.constructor().map_or(&[], |constructor| constructor.traits)
    }

    /// The procedure that it defines or calls, and the number of the field with the parameters or arguments.
    pub fn procedure(&self) -> Option<(Name, usize)> {
        self.traits().iter().find_map(|declared| match *declared {
            Trait::Defines { name, parameters: list } | Trait::Calls { name, arguments: list } => {
                if let Self::Name(name) = self.children()[name] { Some((name, list)) } else { None }
            }
            _ => None,
        })
    }

    /// The number of the field with the body of the procedure that it defines.
    pub fn body(&self) -> Option<usize> {
        let (_, parameters) = self.procedure()?;
        self.traits().iter().find_map(|declared| match *declared {
            Trait::Binds { names, within } if names == parameters => within,
            _ => None,
        })
    }

    /// The procedures that it and its parts define or call.
    pub fn procedures(&self) -> Vec<Name> {
        self.walk().filter_map(Self::procedure).map(|(name, _)| name).collect()
    }

    /// The names that it binds within one field; or with `None`, in the rest of the enclosing block.
    pub fn bound_in(&self, field: Option<usize>) -> impl Iterator<Item = Name> {
        let binders = self.traits().iter().filter_map(move |declared| match *declared {
            Trait::Binds { names, within } if within == field => Some(&self.children()[names]),
            _ => None,
        });
        let items = binders.flat_map(|it| if let Self::List(items) = it { items } else { std::slice::from_ref(it) });
        items.filter_map(|item| item.names().next())
    }

    /// Whether running it may do more than give a value.
    pub fn may_have_effects(&self) -> bool {
        self.walk().filter_map(Self::constructor).any(|it| it.has_effects() || it.calls() || it.jumps())
    }
}
