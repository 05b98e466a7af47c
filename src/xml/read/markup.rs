//! Elements, attributes and text that the schema has no place for. They go to an extra.

use super::{
    events::Reader,
    namespaces::Space,
    state::{Frame, MarkupFrame},
    tag::{Kind, Name, Tag, XmlAttribute},
};
use crate::{
    Code, Error, Result,
    diagnostic::quoted,
    model::{
        self, Cell, Handle,
        markup::{Entry, TEXT_KEY},
    },
    xml::{NIL_KEY, belongs_to_reference, escaped_names, looks_like_entity},
};

/// The key for markup that stood inside `element`, which is empty for the owner's own.
fn within(element: &str, key: String) -> String {
    let (namespace, local) = key.split_at(key.rfind(['}', ':']).map_or(0, |end| end + 1));
    if element.is_empty() { key } else { format!("{namespace}{element}.{local}") }
}

impl<'a> Reader<'a> {
    /// The key for a name: the local name, with `xml:`, `xsi:` or `{uri}` before it where that matters.
    pub fn key_of(&self, name: Name<'_>) -> String {
        let local = escaped_names::unescape(name.local);
        match (name.space, self.state.namespaces.uri(name.prefix)) {
            (Space::Ifc, _) => local.into(),
            (Space::Xsi, _) => format!("xsi:{local}"),
            (Space::Foreign, Some(uri)) if name.prefix != "xml" => format!("{{{uri}}}{local}"),
            (Space::Foreign, _) => format!("xml:{local}"),
        }
    }

    #[cold]
    pub fn keep_stray_attribute(
        &mut self,
        attribute: &XmlAttribute<'a>,
        owner: Option<Handle>,
        element: &str,
    ) {
        self.site_offset = Some(attribute.offset);
        let (key, site) = (within(element, self.key_of(attribute.name)), self.site(owner, None));
        self.builder.warn(
            Code::UnknownAttribute,
            site,
            &key,
            format!("the attribute {} is kept under `extra`", quoted(&key)),
        );
        self.builder.keep_text(owner, &key, &attribute.value);
    }

    /// Keeps the text before a tag, unless it is only white space.
    #[cold]
    pub fn keep_stray_text(&mut self) -> Result<()> {
        let mut text = std::mem::take(&mut self.state.text);
        let words = text.trim_ascii();
        let owner = match self.state.frames.last() {
            _ if words.is_empty() => None,
            None => {
                return Err(Error::syntax(format!(
                    "the text {} stands outside the root element",
                    quoted(words)
                )));
            }
            Some(Frame::Description) => None,
            Some(Frame::Markup(_)) => {
                self.add_entry(TEXT_KEY, &text);
                None
            }
            Some(Frame::Instance(frame)) => Some(Some(frame.handle)),
            Some(Frame::Slot(slot)) => Some(Some(slot.owner)),
            Some(_) => Some(None),
        };
        if let Some(owner) = owner {
            self.state.tentative = None;
            let site = self.site(owner, None);
            self.builder.warn(
                Code::UnknownContent,
                site,
                TEXT_KEY,
                format!("the text {} is kept under `extra`", quoted(words)),
            );
            self.builder.keep_text(owner, TEXT_KEY, words);
        }
        text.clear();
        self.state.text = text;
        Ok(())
    }

    #[cold]
    pub fn open_unknown_element(
        &mut self,
        tag: &Tag<'a>,
        owner: Option<Handle>,
        element: &str,
    ) -> Result<()> {
        let (key, site) = (within(element, self.key_of(tag.name)), self.site(owner, None));
        let message = match tag.name.local {
            "include" => "an XInclude is never followed; the element is kept under `extra`".into(),
            _ => format!("the element {} has no place here; kept under `extra`", quoted(&key)),
        };
        self.builder.warn(Code::UnknownContent, site, &key, message);
        self.open_markup(tag, owner, element, 1)
    }

    #[cold]
    pub fn open_markup(
        &mut self,
        tag: &Tag<'a>,
        owner: Option<Handle>,
        element: &str,
        depth: usize,
    ) -> Result<()> {
        self.state.limits.check_value_depth(2 * depth)?;
        let key = self.builder.store.add_text(model::Tag::Text, &within(element, self.key_of(tag.name)));
        let has_escaped_name = tag.attributes.iter().any(|attribute| attribute.name.local.starts_with("_x"));
        let frame = MarkupFrame {
            owner,
            key,
            has_escaped_name,
            first_entry: self.state.entries.len(),
            depth,
            held: Cell::ABSENT,
        };
        self.state.frames.push(Frame::Markup(frame));
        let name = tag.type_name().unwrap_or(tag.name.local);
        // Instances stay instances wherever they are defined, since references may lead to them.
        if tag.name.space == Space::Ifc && looks_like_entity(name) {
            self.settle_release(None);
            let schema = self.builder.release.schema();
            if schema.entity(name).is_some() || tag.has(Kind::Id) && schema.named_type(name).is_none() {
                self.open_instance(tag, schema.entity(name), name, true);
                return Ok(());
            }
        }
        for attribute in tag.attributes.iter().filter(|attribute| attribute.kind != Kind::Namespace) {
            let key = if attribute.kind == Kind::Nil { NIL_KEY.into() } else { self.key_of(attribute.name) };
            self.add_entry(&key, &attribute.value);
        }
        Ok(())
    }

    fn add_entry(&mut self, key: &str, text: &str) {
        let value = self.builder.store.add_text(model::Tag::Text, text);
        self.state.entries.push(self.builder.store.entry(key, value, false));
    }

    pub fn nil_markup(&mut self) -> Cell {
        let value = self.builder.store.add_text(model::Tag::Text, "true");
        let entry = self.builder.store.entry(NIL_KEY, value, false);
        self.builder.store.add_markup(&[entry])
    }

    #[cold]
    pub fn close_markup(&mut self, frame: MarkupFrame) -> bool {
        let text = std::mem::take(&mut self.state.text);
        let mut entries = self.state.entries.split_off(frame.first_entry);
        let store = &mut self.builder.store;
        let has_elements = entries.iter().any(|entry| entry.is_element);
        let value = if frame.held == Cell::NIL {
            self.nil_markup()
        } else if frame.held != Cell::ABSENT {
            frame.held
        } else if entries.is_empty() {
            store.add_text(model::Tag::Text, &text)
        } else if let Some(id) =
            referred_id(store, &entries).filter(|_| text.trim_ascii().is_empty() && !frame.has_escaped_name)
        {
            store.add_id(&id)
        } else {
            if !(text.is_empty() || has_elements && text.trim_ascii().is_empty()) {
                let text = store.add_text(model::Tag::Text, &text);
                entries.push(store.entry(TEXT_KEY, text, false));
            }
            store.add_markup(&entries)
        };
        let entry = Entry { name: frame.key, value, is_element: true };
        match self.state.frames.last() {
            Some(Frame::Markup(_)) => self.state.entries.push(entry),
            _ => self.builder.keep_entry(frame.owner, entry),
        }
        false
    }
}

/// The id that an element refers to, if its entries say no more than that.
fn referred_id(store: &model::Store, entries: &[Entry]) -> Option<String> {
    let named = |key: &str| entries.iter().find(|entry| store.text(entry.name) == key);
    let is_markup = |entry: &Entry| !entry.is_element && belongs_to_reference(store.text(entry.name));
    let target =
        named("ref").xor(named(NIL_KEY).and(named("href"))).filter(|_| entries.iter().all(is_markup))?;
    Some(store.text(target.value).into())
}
