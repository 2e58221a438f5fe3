//! The keys that say what a language allows, and what its programs mean.

use std::collections::BTreeSet;

use strum::IntoEnumIterator;

use super::keys::{Author, Keys, Read, required};
use super::operators::Operators;
use super::template::Template;
use super::templates::{Key, Templates};
use crate::languages::proc::{
    Conversions, Dialect, Division, Feature, Features, Form, IntType, Integers, Logic, Order, Restriction, Rules,
    Shadowing, Width,
};
use crate::value::Int;

/// Unbounded integers are still kept to what any runtime prints without complaint.
const WIDEST: u32 = 4096;
const ORDERS: [(&str, Order); 2] = [("left-to-right", Order::LeftToRight), ("right-to-left", Order::RightToLeft)];

/// How one of `widths.types` is written.
pub(in crate::toolchains) struct SizedType {
    pub of: IntType,
    pub name: String,
    pub literal: Option<Template>,
    pub write: Option<Template>,
}

/// The dialect has no features yet.
pub(super) fn read(keys: &Keys, templates: &Templates, operators: &Operators, integers: Integers) -> Read<Dialect> {
    let mut restrictions = BTreeSet::new();
    for restriction in Restriction::iter() {
        restrictions.extend(keys.flag(&format!("restrictions.{}", <&str>::from(restriction)))?.then_some(restriction));
    }
    let is_separate = templates.get(Key::AsNumber).is_some() || restrictions.contains(&Restriction::BareConditions);
    restrictions.extend(is_separate.then_some(Restriction::SeparateConditions));
    restrictions.extend(restrictions.contains(&Restriction::PrimaryOperands).then_some(Restriction::FullParentheses));
    Ok(Dialect {
        features: Features::new(),
        forms: forms(keys, templates)?,
        restrictions,
        operators: operators.all().collect(),
        updates: operators.all().filter(|op| !op.is_test() && operators.sign(*op).is_some()).collect(),
        integers,
        rules: rules(keys, templates)?,
    })
}

fn forms(keys: &Keys, templates: &Templates) -> Read<BTreeSet<Form>> {
    let mut forms: BTreeSet<Form> = templates.forms().collect();
    forms.extend(keys.flag("functions.any_order")?.then_some(Form::ForwardCall));
    forms.extend(keys.flag("functions.declarations_are_global")?.then_some(Form::UnsetGlobal));
    forms.extend(keys.flag("rules.numbers_are_conditions")?.then_some(Form::AsCondition));
    let heads = [Key::Program, Key::Function, Key::Procedure].map(|key| templates.get(key));
    let has_heads = heads.iter().flatten().all(|head| head.has("declarations")) && !forms.contains(&Form::Local);
    forms.extend(has_heads.then_some(Form::HeadDeclarations));
    if templates.has_hole(Key::Program, "definitions") {
        return Ok(forms);
    }
    // A frame of the user's own may have no room for the definitions of the description that it is like.
    for form in [Form::Function, Form::Procedure, Form::Global, Form::UnsetGlobal, Form::ZeroedGlobal, Form::Record] {
        let is_defined = form != Form::Record || templates.get(Key::Record).is_some();
        let key = Key::of_form(form).map_or("", Key::name);
        if is_defined && forms.remove(&form) && keys.author(key) == Author::User {
            return Err(format!("`syntax.program` lacks {{definitions}}, which `{key}` needs"));
        }
    }
    Ok(forms)
}

fn rules(keys: &Keys, templates: &Templates) -> Read<Rules> {
    let is_copied = |key| keys.choice(key, &[("copied", true), ("shared", false)]);
    let copies_records = is_copied("records.assignment")?;
    if templates.get(Key::Select).is_some() {
        required("records.assignment", copies_records)?;
    }
    let logics = [("short-circuit", Logic::ShortCircuit), ("strict", Logic::Strict)];
    let shadowings =
        [("globals", Shadowing::Globals), ("blocks", Shadowing::Blocks), ("anywhere", Shadowing::Anywhere)];
    let limit = |key, range, usual| keys.number(key, range).map(|n| n.map_or(usual, |n| n as usize));
    Ok(Rules {
        order: keys.choice("rules.order", &ORDERS)?.unwrap_or(Order::Open),
        store_order: keys.choice("rules.store_order", &ORDERS)?.unwrap_or(Order::Open),
        logic: keys.choice("rules.logic", &logics)?.unwrap_or(Logic::Open),
        shadowing: keys.choice("scopes.shadowing", &shadowings)?.unwrap_or(Shadowing::None),
        copies_arrays: is_copied("arrays.passing")?.unwrap_or(false),
        copies_records: copies_records.unwrap_or(false),
        short_items: keys.flag("arrays.short_items")?,
        any_dead_code: keys.flag("rules.any_dead_code")?,
        most_parameters: limit("limits.parameters", 0..=255, 12)?,
        most_calls: limit("limits.calls", 1..=1000, 50)?,
    })
}

/// The arithmetic, and how its other types are written. `given_bits` stands in for the description's own width.
pub(super) fn integers(keys: &Keys, given_bits: Option<u32>) -> Read<(Integers, Vec<SizedType>)> {
    let bits = match keys.text("integers.bits") {
        _ if given_bits.is_some() => given_bits.map(|bits| bits.min(WIDEST)),
        Ok(Some("unbounded")) => None,
        _ => {
            let bits = keys.number("integers.bits", 8..=WIDEST.into());
            Some(bits.map_err(|why| format!("{why}, or \"unbounded\""))?.map_or(32, |bits| bits as u32))
        }
    };
    let wraps = keys.flag("integers.wraps")? && given_bits.is_none();
    if wraps && bits.is_none() {
        return Err("`integers.wraps` needs `integers.bits` to be a number".to_owned());
    }
    let bits = bits.unwrap_or(WIDEST);
    let int = IntType { width: None, bits, is_signed: true, wraps, has_literals: true, is_printable: true };
    let mut types =
        keys.tables("widths.types", &["name", "bits", "unsigned", "wraps", "literal", "write"], sized_type)?;
    // Widths go by the description's own `int`.
    types.retain(|it| given_bits.is_none() && (it.of.bits, it.of.is_signed) != (bits, true));
    let conversions = [("c", Conversions::C), ("java", Conversions::Java), ("casts", Conversions::Casts)];
    let conversions = keys.choice("widths.conversions", &conversions)?;
    if !types.is_empty() {
        required("widths.conversions", conversions)?;
        required(Key::Cast.name(), keys.text(Key::Cast.name())?)?;
    }
    let divisions = [("truncated", Division::Truncated), ("floored", Division::Floored), ("exact", Division::Exact)];
    let (naturals, saturating) = (keys.flag("integers.naturals")?, keys.flag("integers.saturating")?);
    let integers = Integers {
        int,
        sized: types.iter().map(|it| it.of).collect(),
        conversions: conversions.unwrap_or(Conversions::C),
        narrowing_wraps: keys.flag("widths.narrowing_wraps")?,
        division: keys.choice("integers.division", &divisions)?.unwrap_or(Division::Truncated),
        naturals: naturals || saturating,
        saturating,
        signed_shift: keys.flag("integers.signed_shift")?,
        bitwise_bits: keys.number("integers.bitwise_bits", 8..=bits.into())?.map(|bits| bits as u32),
        largest_literal: keys.number("integers.largest_literal", 9..=i64::MAX)?.map(Int::from),
        smallest_input: keys.number("integers.smallest_input", i64::MIN..=0)?.map(Int::from),
        largest_input: keys.number("integers.largest_input", 9..=i64::MAX)?.map(Int::from),
        printed_digits: keys.number("integers.printed_digits", 2..=1000)?.map(|digits| digits as usize),
    };
    Ok((integers, types))
}

fn sized_type(keys: &Keys) -> Read<SizedType> {
    let (bits, is_signed) = (required("bits", keys.number("bits", 8..=64)?)? as u32, !keys.flag("unsigned")?);
    let width =
        Width::ALL.iter().find(|it| (it.1, it.2) == (bits, is_signed)).ok_or("`bits` must be 8, 16, 32 or 64")?.0;
    let template = |key, hole| keys.parsed(key, |text| Template::parse("widths.types", text, hole, ""));
    let (literal, write) = (template("literal", "digits")?, template("write", "value")?);
    let (wraps, has_literals, is_printable) = (keys.flag("wraps")?, literal.is_some(), write.is_some());
    let of = IntType { width: Some(width), bits, is_signed, wraps, has_literals, is_printable };
    Ok(SizedType { of, name: required("name", keys.text("name")?)?.to_owned(), literal, write })
}

/// The features that these `names` ask for: `all`, `none`, or some by name.
pub(super) fn features(dialect: &Dialect, names: &[impl AsRef<str>]) -> Read<Features> {
    let (possible, mut features) = (dialect.possible_features(), Features::new());
    for name in names.iter().map(AsRef::as_ref).filter(|name| *name != "none") {
        match name {
            "all" => features.extend(&possible),
            _ if possible.contains(&Feature::named(name)?) => features.extend([Feature::named(name)?]),
            _ => return Err(format!("the description has no templates for `{name}`; they go under [{name}]")),
        }
    }
    Ok(features)
}
