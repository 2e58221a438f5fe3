//! The one place where bytes, as people save them, become text.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::limits;

pub(crate) fn read_file(path: &Path) -> io::Result<String> {
    read(File::open(path)?)
}

pub(crate) fn read(source: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    source.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(io::Error::other(format!("it is larger than the limit of {} MiB", limits::FILE_BYTES >> 20)));
    }
    Ok(text(&bytes))
}

/// Decodes UTF-8, -16 or -32, with or without a byte-order mark, and ends every line with LF.
pub(crate) fn text(bytes: &[u8]) -> String {
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, _, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8_or_legacy(bytes),
    };
    text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}').replace("\r\n", "\n").replace('\r', "\n")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().map(|pair| unit(*pair));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    bytes.as_chunks().0.iter().map(|quad| char::from_u32(unit(*quad)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// No code page is guessed. The few marks that all Windows single-byte pages share are read; any other byte becomes
/// U+FFFD, which is harmless in a comment and an error anywhere else.
fn utf8_or_legacy(bytes: &[u8]) -> String {
    let legacy = |byte: &u8| match byte {
        0xA0 => '\u{A0}',
        0x93 => '“',
        0x94 => '”',
        0x96 => '–',
        _ => char::REPLACEMENT_CHARACTER,
    };
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(legacy));
    }
    text
}

/// Replaces what a paste from a PDF or a word processor brings with what its author typed.
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() && !text.contains('\r') {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    for c in text.replace("\r\n", "\n").chars() {
        match c {
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => plain.push('\n'),
            '“' | '”' | '„' | '‟' | '″' | '«' | '»' => plain.push('"'),
            '‘' | '’' | '′' => plain.push('\''),
            '−' | '–' | '‐' | '‑' | '‒' => plain.push('-'),
            '∗' | '⋆' | '×' => plain.push('*'),
            '⟨' | '〈' => plain.push('<'),
            '⟩' | '〉' => plain.push('>'),
            '≔' => plain.push_str(":="),
            '≤' | '⩽' => plain.push_str("<="),
            '≥' | '⩾' => plain.push_str(">="),
            '≠' => plain.push_str("!="),
            'ﬁ' => plain.push_str("fi"),
            'ﬂ' => plain.push_str("fl"),
            'ﬀ' => plain.push_str("ff"),
            '\u{FEFF}' | '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' => {}
            '！'..='～' => plain.extend(char::from_u32(u32::from(c) - 0xFEE0)),
            c if c.is_whitespace() && !c.is_ascii() => plain.push(' '),
            c => plain.push(c),
        }
    }
    plain.into()
}
