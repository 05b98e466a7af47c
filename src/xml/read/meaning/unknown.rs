//! Elements that the schema has no place for. They go to an extra.

use super::{
    context::Context,
    element::{Element, EntityName, Kind},
    instance::{InstanceFrame, Standing},
    stack::{Frame, Opened},
};
use crate::{
    Code, Result,
    model::{
        Cell, Handle, Store, Tag,
        build::quoted_label,
        markup::{Entry, TEXT_KEY},
    },
    xml::{NIL_KEY, belongs_to_reference, looks_like_entity},
};

pub(super) struct UnknownFrame {
    /// Whose extra it goes to: an instance's, or the model's.
    owner: Option<Handle>,
    key: Cell,
    /// Its attributes, children and text so far.
    entries: Vec<Entry>,
    /// How many unknown elements are open, this one included.
    depth: usize,
    /// The instance that the element turned out to define or refer to.
    held: Cell,
    /// The writer escapes the name of a `ref` that is no reference.
    has_escaped_name: bool,
}

/// Warns that an element has no place. `within` names the element around it, unless that is the owner's own.
#[cold]
pub(super) fn warn(element: &Element<'_>, owner: Option<Handle>, within: &str, cx: &mut Context<'_, '_>) {
    let key = element.key(within);
    let message = match element.name() {
        "include" => "an XInclude is never followed; the element is kept under `extra`".into(),
        _ => format!("the element {} has no place here; kept under `extra`", quoted_label(&key)),
    };

    let site = cx.site(owner);
    cx.builder.warn(Code::UnknownContent, site, &key, message);
}

/// Opens an element for the extra of `owner`.
#[cold]
pub(super) fn open(
    element: &Element<'_>,
    owner: Option<Handle>,
    within: &str,
    cx: &mut Context<'_, '_>,
) -> Result<Opened> {
    open_at_depth(element, owner, within, 1, cx)
}

/// Whether [`open`] will look the element up in the release's tables.
pub(super) fn may_be_instance(element: &Element<'_>) -> bool {
    element.is_ifc() && looks_like_entity(element.type_name().unwrap_or(element.name()))
}

/// The markup of an element that is nil and no more.
pub(super) fn nil_markup(store: &mut Store) -> Cell {
    let entry = text_entry(NIL_KEY, "true", store);
    store.add_markup(&[entry])
}

fn open_at_depth(
    element: &Element<'_>,
    owner: Option<Handle>,
    within: &str,
    depth: usize,
    cx: &mut Context<'_, '_>,
) -> Result<Opened> {
    // Each element is two levels of the value: the list of its like, and its own entries.
    cx.limits.check_value_depth(2 * depth)?;

    let key = cx.builder.store.add_text(Tag::Text, &element.key(within));
    let has_escaped_name =
        element.attributes().any(|(_, attribute)| element.name_of(attribute).local.starts_with("_x"));
    let mut frame =
        UnknownFrame { owner, key, entries: Vec::new(), depth, held: Cell::ABSENT, has_escaped_name };

    // Instances stay instances wherever they are defined, since references may lead to them.
    if let Some(entity) = entity_of(element, cx) {
        let instance = InstanceFrame::open(element, entity, Standing::Alone, cx);
        return Ok(Opened::two(Frame::Unknown(frame), Frame::Instance(instance)));
    }

    for (kind, attribute) in element.attributes().filter(|(kind, _)| *kind != Kind::Declaration) {
        let key =
            if kind == Kind::Nil { NIL_KEY.into() } else { element.key_of(element.name_of(attribute), "") };
        frame.entries.push(text_entry(&key, &attribute.value, &mut cx.builder.store));
    }
    Ok(Opened::One(Frame::Unknown(frame)))
}

fn entity_of<'e>(element: &Element<'e>, cx: &Context<'_, '_>) -> Option<EntityName<'e>> {
    if !may_be_instance(element) {
        return None;
    }

    let name = element.type_name().unwrap_or(element.name());
    match cx.schema().entity(name) {
        Some(entity) => Some(EntityName::Known(entity)),
        None if element.has(Kind::Id) && cx.schema().named_type(name).is_none() => {
            Some(EntityName::Unknown(name))
        }
        None => None,
    }
}

fn text_entry(key: &str, text: &str, store: &mut Store) -> Entry {
    let value = store.add_text(Tag::Text, text);
    store.entry(key, value, false)
}

impl UnknownFrame {
    #[cold]
    pub fn open_child(&self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Result<Opened> {
        open_at_depth(element, self.owner, "", self.depth + 1, cx)
    }

    /// Adds text that a child follows.
    pub fn add_text(&mut self, text: &str, cx: &mut Context<'_, '_>) {
        self.entries.push(text_entry(TEXT_KEY, text, &mut cx.builder.store));
    }

    /// Takes the value of the instance that shares its element.
    pub fn hold(&mut self, value: Cell) {
        self.held = value;
    }

    #[cold]
    pub fn close(&mut self, text: &str, cx: &mut Context<'_, '_>) {
        let entry = self.entry(text, &mut cx.builder.store);
        cx.builder.keep_entry(self.owner, entry);
    }

    #[cold]
    pub fn close_inside(&mut self, parent: &mut Self, text: &str, cx: &mut Context<'_, '_>) {
        parent.entries.push(self.entry(text, &mut cx.builder.store));
    }

    fn entry(&mut self, text: &str, store: &mut Store) -> Entry {
        Entry { name: self.key, value: self.value(text, store), is_element: true }
    }

    fn value(&mut self, text: &str, store: &mut Store) -> Cell {
        if self.held == Cell::NIL {
            return nil_markup(store);
        }
        if self.held != Cell::ABSENT {
            return self.held;
        }
        if self.entries.is_empty() {
            return store.add_text(Tag::Text, text);
        }

        let is_blank = text.trim_ascii().is_empty();
        if is_blank
            && !self.has_escaped_name
            && let Some(id) = self.referred_id(store)
        {
            return store.add_id(&id);
        }

        let is_indentation = is_blank && self.entries.iter().any(|entry| entry.is_element);
        if !text.is_empty() && !is_indentation {
            self.entries.push(text_entry(TEXT_KEY, text, store));
        }
        store.add_markup(&self.entries)
    }

    /// The id that the element refers to, if its entries say no more than that.
    fn referred_id(&self, store: &Store) -> Option<String> {
        let is_markup = |entry: &Entry| !entry.is_element && belongs_to_reference(store.text(entry.name));
        if !self.entries.iter().all(is_markup) {
            return None;
        }

        let named = |key: &str| self.entries.iter().find(|entry| store.text(entry.name) == key);
        let target = match (named("ref"), named("href")) {
            (Some(target), None) => target,
            (None, Some(target)) if named(NIL_KEY).is_some() => target,
            _ => return None,
        };
        Some(store.text(target.value).into())
    }
}
