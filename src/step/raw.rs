//! Which token stands for text that is not of its declared type.
//!
//! The model keeps such a value as plain text, and so do JSON and ifcXML. The writer infers the token from the
//! text and the type. Where that would give another token than the file had, the reader keeps the token itself
//! as the text, delimiters included.

use super::syntax::{self, Kind, Parameter, numbers, numbers::Number, strings};
use crate::{
    Release,
    model::lexical,
    schema::{Definition, Type},
};

/// The token that raw text spells where `ty` is declared. Any other text can only be a string.
pub(super) fn token(text: &str, ty: Type) -> Option<String> {
    let takes_word = match ty.base() {
        Type::Named(named) => matches!(named.definition(), Definition::Enumeration(_)),
        base => matches!(base, Type::Boolean | Type::Logical),
    };
    if takes_word && is_upper_case_word(text) {
        return Some(format!(".{text}."));
    }

    as_written(text, |parameter| match (parameter.kind(), ty.base()) {
        // Such as `1.000`, which is a thousand to some. No STEP file leaves a whole number raw here.
        (Kind::Number, Type::Integer) if lexical::real(text).is_some_and(|(real, _)| is_whole(real)) => false,
        (Kind::Number, Type::Integer | Type::Real | Type::Number) => {
            text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.E".contains(&byte))
                && text.bytes().any(|byte| byte.is_ascii_digit())
        }
        (Kind::Number, _) => numbers::parse(text.as_bytes()).is_some(),
        (Kind::BareWord, _) => text.starts_with("IFC") && is_upper_case_word(text),
        (Kind::List, _) => false,
        _ => is_delimited(parameter),
    })
}

/// Like [`token`], for the text under a label that the model's release lacks.
pub(super) fn token_under_label(text: &str, label: &str) -> Option<String> {
    let declared = Release::ALL.iter().rev().find_map(|release| release.schema().named_type(label));
    match declared.map(|named| Type::Named(named).base()) {
        Some(Type::String(_)) => None,
        Some(Type::Integer) if text.parse::<i64>().is_ok() => as_written(text, |_| true),
        Some(ty) => token(text, ty).or_else(|| as_written(text, is_delimited)),
        None => as_written(text, |parameter| {
            is_delimited(parameter) || matches!(numbers::parse(text.as_bytes()), Some(Number::Real(_)))
        }),
    }
}

/// `text`, if it is one parameter that passes `test`.
pub(super) fn as_written(text: &str, test: impl FnOnce(Parameter<'_>) -> bool) -> Option<String> {
    let is_printable = text.bytes().all(|byte| matches!(byte, b' '..=b'~'));
    (is_printable && syntax::with_parameter(text, test)?).then(|| text.into())
}

pub(super) fn string(text: &str) -> String {
    let mut token = Vec::new();
    strings::encode(&mut token, text);
    syntax::lossless_text(&token).into_owned()
}

fn is_whole(real: f64) -> bool {
    lexical::whole(real).is_some()
}

/// Whether its first and last signs make it plain that it is meant as STEP.
fn is_delimited(parameter: Parameter<'_>) -> bool {
    match parameter.kind() {
        Kind::Text | Kind::Word | Kind::Binary | Kind::Derived => true,
        Kind::List | Kind::Typed => parameter.respelled().as_bytes() == parameter.bytes(),
        _ => false,
    }
}

pub(super) fn is_upper_case_word(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_uppercase() || first == '_')
        && text.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'))
}
