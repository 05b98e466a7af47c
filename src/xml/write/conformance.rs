//! What the published XSDs accept.

use crate::{
    Instance, List, Value,
    model::lexical,
    schema::{Attribute, Entity, Type},
};

/// Why an XML attribute's text cannot hold `value`, if it cannot.
#[inline]
pub(super) fn misfit_as_text(
    value: Value<'_>,
    attribute: &Attribute,
    instance: Instance<'_>,
) -> Option<&'static str> {
    let Value::List(list) = value else { return misfit_as_scalar(value) };
    let Some(outer) = attribute.ty().as_aggregate() else {
        return Some("an XML attribute cannot hold this list");
    };
    let Some(row) = outer.item.as_aggregate().filter(|_| !list.is_empty()) else {
        return misfit_as_words(list, false);
    };
    let keeps_rows = match list.packed() {
        (cells, Some(len)) if row.max == Some(row.min) => len == row.min && cells.len().is_multiple_of(len),
        _ => row_lengths(list).is_some_and(|lengths| match row.max == Some(row.min) {
            true => lengths.iter().all(|&len| len == row.min),
            false => instance
                .implied_rows(attribute, lengths.iter().sum())
                .is_some_and(|implied| implied == lengths),
        }),
    };
    if keeps_rows {
        misfit_as_words(list, list.packed().1.is_none())
    } else {
        Some("a flat XML attribute would lose the rows of this list")
    }
}

#[inline]
pub(super) fn misfit_as_scalar(value: Value<'_>) -> Option<&'static str> {
    match value {
        Value::Nil => Some("an XML attribute cannot be nil"),
        Value::Binary(bits) if lexical::to_hex_binary(bits).1 > 0 => {
            Some("an XML attribute cannot hold a binary that is not whole bytes")
        }
        Value::Ref(_) | Value::Dangling(_) | Value::Typed(_) | Value::List(_) | Value::Markup(_) => {
            Some("the value is not of its declared type")
        }
        _ => None,
    }
}

/// Why text with spaces between the items cannot hold `list`, if it cannot.
#[inline]
pub(super) fn misfit_as_words(list: List<'_>, has_rows: bool) -> Option<&'static str> {
    if list.packed().0.iter().all(|cell| cell.is_number()) {
        return None;
    }
    list.packed().0.iter().find_map(|&cell| match list.model().value(cell) {
        Value::List(row) if has_rows => misfit_as_words(row, false),
        Value::Text(word) | Value::Raw(word) if word.is_empty() || word.bytes().any(lexical::is_space) => {
            Some("an item is empty or has white space, which a list in an XML attribute would lose")
        }
        Value::Binary("0") => Some("an item is empty, which a list in an XML attribute would lose"),
        item => misfit_as_scalar(item),
    })
}

/// The length of each row, if every item is a row that has items and no rows of its own.
pub(super) fn row_lengths(list: List<'_>) -> Option<Vec<usize>> {
    let is_flat = |row: &List<'_>| !row.is_empty() && !row.iter().any(|item| matches!(item, Value::List(_)));
    list.iter()
        .map(|row| if let Value::List(row) = row { Some(row).filter(is_flat).map(List::len) } else { None })
        .collect()
}

/// The number of items with rows flattened.
pub(super) fn flat_len(list: List<'_>) -> usize {
    match list.get(0) {
        Some(Value::List(_)) if list.packed().1.is_none() => {
            list.iter().map(|row| row.as_list().map_or(1, List::len)).sum()
        }
        _ => list.packed().0.len(),
    }
}

#[inline]
pub(super) fn admits_entity(ty: Type, entity: &Entity) -> bool {
    match ty {
        Type::Entity(declared) => entity.is_a(declared),
        Type::Named(select) => {
            ty.admits_entity(entity) && !select.missing_from_xsd().iter().any(|missing| entity.is_a(missing))
        }
        _ => false,
    }
}

/// An entity whose element may stand for a nil or dangling value of `ty`.
pub(super) fn stand_in(ty: Type) -> Option<&'static Entity> {
    match ty.base() {
        Type::Entity(declared) => {
            std::iter::once(declared).chain(declared.subtypes()).find(|entity| !entity.is_abstract())
        }
        _ => ty.select_members()?.iter().find_map(|member| stand_in(*member)),
    }
}

/// Whether `text` is an xs:anyURI, which is an RFC 3986 reference once spaces and the like are escaped.
pub(super) fn is_uri(text: &str) -> bool {
    let is_scheme = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    };
    let first_segment = text.trim().split(['/', '?', '#']).next().unwrap_or_default();
    first_segment.split_once(':').is_none_or(|(scheme, _)| is_scheme(scheme))
        && text.split('%').skip(1).all(|rest| rest.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2)
        && text.matches('#').count() < 2
        && !text.contains(['[', ']'])
}
