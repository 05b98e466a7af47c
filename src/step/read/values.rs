//! Parameters to values, where they are what the schema declares. All else goes to [`super::misfits`].

use super::{instances::Instances, place::Place};
use crate::{
    Code,
    diagnostic::quoted,
    model::{Cell, Tag, build::Builder},
    schema::{Definition, NamedType, Type},
    step::syntax::{Kind, Parameter, numbers, numbers::Number, strings},
};
use std::borrow::Cow;

/// The greatest number that an id holds as a number.
const HIGHEST_NUMBERED_ID: u64 = 99_999_999_999_999;

impl Instances {
    #[inline]
    pub(super) fn value(&mut self, parameter: Parameter<'_>, ty: Type, place: &mut Place<'_>) -> Cell {
        let fitting = match (parameter.kind(), ty.base()) {
            (Kind::Unset | Kind::Empty, _) => Some(Cell::NIL),
            (Kind::List, Type::Aggregate(aggregate)) => Some(self.list(parameter, aggregate.item, place)),
            (_, Type::Aggregate(_)) => None,
            (Kind::Ref, _) => Some(self.id(parameter.bytes())),
            (Kind::Number, base) => match (numbers::parse(parameter.bytes()), base) {
                (Some(Number::Real(real)), Type::Real | Type::Number) => Some(Cell::real(real)),
                (Some(Number::Integer(whole)), Type::Real | Type::Number) => Some(Cell::real(whole as f64)),
                (Some(Number::Integer(whole)), Type::Integer) => Some(self.builder.store.add_integer(whole)),
                _ => None,
            },
            (Kind::Text, Type::String(_)) => {
                let text = text(parameter, place, &mut self.builder);
                Some(self.builder.store.add_text(Tag::Text, &text))
            }
            (Kind::Word, base) => word(parameter.content(), base),
            (Kind::Typed, _) => self.typed(parameter, ty, place),
            _ => None,
        };
        fitting.unwrap_or_else(|| self.misfit(parameter, ty, place))
    }

    /// The id that the digits among `text` spell.
    #[inline]
    pub(super) fn id(&mut self, text: &[u8]) -> Cell {
        let mut number = 0;
        for digit in text.iter().filter(|byte| byte.is_ascii_digit()) {
            number = 10 * number + u64::from(digit - b'0');
            if number > HIGHEST_NUMBERED_ID {
                return self.long_id(text);
            }
        }
        Cell::numbered_id(number)
    }

    #[cold]
    fn long_id(&mut self, text: &[u8]) -> Cell {
        let digits: String = text.iter().map(|&byte| char::from(byte)).filter(char::is_ascii_digit).collect();
        self.builder.store.add_id(&format!("i{}", digits.trim_start_matches('0')))
    }

    pub(super) fn list(&mut self, list: Parameter<'_>, item_type: Type, place: &mut Place<'_>) -> Cell {
        let start = self.items.len();
        for item in list.items() {
            // Among numbers a gap keeps the others in their places. Among references it is a doubled comma.
            if item.kind() == Kind::Empty && item_type.holds_references() {
                continue;
            }
            let value = self.value(item, item_type, place);
            self.items.push(value);
        }
        self.builder.store.add_list(self.items.drain(start..))
    }

    fn typed(&mut self, parameter: Parameter<'_>, ty: Type, place: &mut Place<'_>) -> Option<Cell> {
        let label = parameter.label();
        let named = self.label_type(&label).filter(|_| takes_label(ty))?;
        let inner = parameter.arguments().only_item()?;

        self.check_case(&label, parameter, place);
        let value = self.value(inner, Type::Named(named), place);
        Some(self.builder.store.add_typed(named, value))
    }

    /// The type of this name, if it can label a value.
    pub(super) fn label_type(&self, label: &str) -> Option<&'static NamedType> {
        let named = self.dialect.release.schema().named_type(label)?;
        Type::Named(named).select_members().is_none().then_some(named)
    }

    /// STEP has keywords and enumerators in upper case only.
    #[inline]
    pub(super) fn check_case(&mut self, word: &str, parameter: Parameter<'_>, place: &mut Place<'_>) {
        if word.bytes().fold(false, |found, byte| found | byte.is_ascii_lowercase()) {
            self.builder.warn_letter_case(place.of(parameter), word, &word.to_ascii_uppercase());
        }
    }
}

pub(super) fn takes_label(ty: Type) -> bool {
    matches!(ty.base(), Type::Entity(_)) || ty.select_members().is_some()
}

#[inline]
pub(super) fn word(word: &[u8], base: Type) -> Option<Cell> {
    match (word, base) {
        (b"T", Type::Boolean | Type::Logical) => Some(Cell::TRUE),
        (b"F", Type::Boolean | Type::Logical) => Some(Cell::FALSE),
        (b"U", Type::Logical) => Some(Cell::UNKNOWN),
        (_, Type::Named(named)) if let Definition::Enumeration(words) = named.definition() => {
            let place = words.iter().position(|known| known.as_bytes() == word)?;
            Some(Cell::enumerator(named, place))
        }
        _ => None,
    }
}

/// The text of a string, with a warning for each thing that it gets wrong.
#[inline]
pub(super) fn text<'a>(string: Parameter<'a>, place: &mut Place<'_>, builder: &mut Builder) -> Cow<'a, str> {
    let (text, oddities) = strings::decode(string.content());
    if oddities == strings::Oddities::default() {
        return text;
    }

    let mut warn = |code, cause: &str, shown: &str| {
        builder.warn(code, place.of(string), cause, format!("{cause}: {}", quoted(shown)));
    };
    if oddities.is_latin1 {
        let cause = "a string is not UTF-8; read as Latin-1, unless --encoding names its code page";
        warn(Code::Encoding, cause, &text);
    }
    if oddities.has_lone_backslash {
        warn(Code::Spelling, "a backslash starts no escape, and is kept", &text);
    }
    if oddities.has_broken_run {
        let cause = r"a run of `\X2\` or `\X4\` is malformed, and only its whole characters are read";
        warn(Code::Spelling, cause, &String::from_utf8_lossy(string.content()));
    }
    text
}
