//! Terms and cases as JSON: serde's default form for enums, with integers of any size and nesting of any stated depth.

mod read;
mod write;

pub(crate) use read::{CaseFields, Document};
pub(crate) use write::{case_fields, ints, raw, result, stack, state, string, write};
