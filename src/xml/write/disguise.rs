//! Names in an extra that the reader would take for ifcXML's own. Such a name is written with its first
//! character escaped, and so comes back as markup.

use crate::{
    Extra, Value,
    schema::{Entity, Schema},
    xml::{CONTAINER_ATTRIBUTES, NIL_KEY, belongs_to_reference, escaped_names, is_header, looks_like_entity},
};

const ID: [&str; 2] = ["id", "ID"];
const TYPE: [&str; 3] = ["xsi:type", "xsi:Type", "xsi:TYPE"];
/// These come back from the reader as [`NIL_KEY`].
const OTHER_NILS: [&str; 3] = ["nil", "xsi:Nil", "xsi:NIL"];
const HINTS: [&str; 9] = [
    "pos",
    "arraySize",
    "extraBits",
    "cType",
    "itemType",
    "Ref",
    "REF",
    "xsi:schemaLocation",
    "xsi:noNamespaceSchemaLocation",
];

/// The element in which an attribute or element stands.
#[derive(Clone, Copy)]
pub(super) enum Parent {
    Root,
    Instance(Option<&'static Entity>),
    Markup,
}

pub(super) fn disguised(key: &str) -> String {
    let mut chars = key.chars();
    chars.next().map(escaped_names::escape_char).unwrap_or_default() + &escaped_names::escape(chars.as_str())
}

/// Whether an XML attribute of this name means something to the reader.
pub(super) fn is_reserved(key: &str, parent: Parent) -> bool {
    let is_link = matches!(key, "ref" | "href");
    // Beside an instance's id, the reader keeps these two as they are.
    is_link && !matches!(parent, Parent::Instance(_))
        || [&ID[..], &TYPE, &[NIL_KEY], &OTHER_NILS, &HINTS].iter().any(|names| names.contains(&key))
        || matches!(parent, Parent::Root)
            && CONTAINER_ATTRIBUTES.contains(&key.strip_prefix("xsi:").unwrap_or(key))
}

fn is_nil(markup: Extra<'_>) -> bool {
    markup.len() == 1 && markup.get(NIL_KEY) == Some(Value::Text("true"))
}

/// Whether an element of this name would be read as an instance, an inverse or the header.
pub(super) fn is_taken(key: &str, node: Value<'_>, parent: Parent, schema: &Schema) -> bool {
    let is_reference = node.is_reference();
    match parent {
        Parent::Root if is_header(key) => true,
        // A reference that the inverse cannot hold comes back to the extra by itself.
        Parent::Instance(Some(entity)) if let Some(inverse) = entity.inverse(key) => {
            !is_reference
                || key != inverse.name()
                || matches!(node, Value::Ref(target) if target.is(inverse.source()))
        }
        _ if is_reference || matches!(node, Value::Markup(markup) if is_nil(markup)) => false,
        Parent::Root => looks_like_entity(key),
        _ => schema.entity(key).is_some(),
    }
}

/// Whether an element's attributes would turn it into an instance or a reference, or come back changed.
/// `name` is the element's as written, unless its namespace is foreign.
pub(super) fn would_mislead(name: Option<&str>, markup: Extra<'_>, parent: Parent, schema: &Schema) -> bool {
    let text_of = |key: &&str| markup.get(key).and_then(|value| value.as_str());
    let has_id = ID.iter().any(|key| text_of(key).is_some());
    let is_instance = |name: &str| match parent {
        Parent::Root => has_id || looks_like_entity(name),
        _ => schema.entity(name).is_some() || has_id && looks_like_entity(name),
    };
    let mut types =
        TYPE.iter().filter_map(text_of).map(|ty| ty.split_once(':').map_or(ty, |(_, local)| local));
    let is_reference = markup.iter().all(|(key, _)| belongs_to_reference(key))
        && text_of(&"ref").or(text_of(&NIL_KEY).and(text_of(&"href"))).is_some();
    !is_nil(markup)
        && (is_reference
            || OTHER_NILS.iter().any(|key| text_of(key).is_some())
            || name.is_some_and(|name| is_instance(name) || types.any(is_instance)))
}
