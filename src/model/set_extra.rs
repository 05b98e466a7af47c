//! Changing what an instance holds outside the schema.

use super::{Cell, Handle, Key, Model, OwnedValue, Tag, markup::Entry, referrers::Use};
use crate::{
    Code, Error, Result, Value,
    diagnostic::{limits::MAX_VALUE_DEPTH, quoted},
};

impl Model {
    /// Sets one entry of an instance's [`extra`](crate::Instance::extra). The key cannot name an attribute.
    ///
    /// Text becomes an XML attribute, and so do numbers and booleans, as text. A list becomes one child
    /// element for each item: text, a reference or [`OwnedValue::Markup`].
    ///
    /// ```
    /// let mut model = ifcxml::open("examples/house.ifcxml")?;
    /// let wall = model.by_id("south").unwrap().handle();
    /// model.set_extra(wall, "Colour", "red")?;
    /// assert!(ifcxml::to_string(&model, ifcxml::Format::Xml)?.contains(r#"Colour="red""#));
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn set_extra(&mut self, instance: impl Key, key: &str, value: impl Into<OwnedValue>) -> Result<()> {
        let handle = self.require(instance)?.handle();
        let cell = self.encode_extra(handle, key, &value.into());
        let cell = cell.map_err(|error| error.about(self.at(handle), Some("extra")))?;
        self.put_extra(handle, key, Some(cell));
        self.compact_if_wasteful();
        Ok(())
    }

    /// Drops one entry of an instance's [`extra`](crate::Instance::extra), if it is there.
    pub fn unset_extra(&mut self, instance: impl Key, key: &str) -> Result<()> {
        self.put_extra(self.require(instance)?.handle(), key, None);
        self.compact_if_wasteful();
        Ok(())
    }

    /// Drops an instance's [`extra`](crate::Instance::extra).
    pub fn clear_extra(&mut self, instance: impl Key) -> Result<()> {
        let handle = self.require(instance)?.handle();
        self.replace(Use::new(handle, None), Cell::ABSENT);
        Ok(())
    }

    pub(super) fn put_extra(&mut self, handle: Handle, key: &str, value: Option<Cell>) {
        let mut pairs = self.at(handle).extra().cells.to_vec();
        let found = pairs.chunks(2).position(|pair| self.store.text(pair[0]) == key);
        match (found, value) {
            (Some(entry), Some(value)) => pairs[2 * entry + 1] = value,
            (Some(entry), None) => drop(pairs.drain(2 * entry..2 * entry + 2)),
            (None, Some(value)) => pairs.extend([self.store.add_text(Tag::Text, key), value]),
            (None, None) => return,
        }

        let start = self.store.cells.len();
        self.store.cells.extend_from_slice(&pairs);
        let extra = if pairs.is_empty() { Cell::ABSENT } else { self.store.close_span(Tag::Markup, start) };
        self.replace(Use::new(handle, None), extra);
    }

    pub(super) fn encode_extra(&mut self, handle: Handle, key: &str, value: &OwnedValue) -> Result<Cell> {
        let instance = self.at(handle);
        let keys = instance.extra().iter().map(|(key, _)| key).chain([key]);
        let name = super::markup::key_names(keys)(key);
        if instance.entity().is_some_and(|entity| entity.attribute(name).is_some()) {
            let message = format!("{} is an attribute; use `set`", quoted(name));
            return Err(Error::new(Code::InvalidArgument, message));
        }

        let entries = self.markup_entries(key, value, 0)?;
        let markup = self.store.add_markup(&entries);
        Ok(self.store.parts(markup)[1])
    }

    fn markup_entries(&mut self, name: &str, value: &OwnedValue, depth: usize) -> Result<Vec<Entry>> {
        use OwnedValue as V;
        let (nodes, is_element) = match value {
            V::List(items) => (&items[..], true),
            _ => (std::slice::from_ref(value), matches!(value, V::Ref(_) | V::Dangling(_) | V::Markup(_))),
        };
        if name.is_empty() || nodes.is_empty() {
            return Err(Error::new(Code::InvalidArgument, "a key or a list in `extra` cannot be empty"));
        }

        let entries = nodes.iter().map(|node| {
            let value = self.markup_node(node, depth)?;
            Ok(self.store.entry(name, value, is_element))
        });
        entries.collect()
    }

    fn markup_node(&mut self, node: &OwnedValue, depth: usize) -> Result<Cell> {
        use OwnedValue as V;
        // Each element is two levels of value: the list of its name, and itself.
        if 2 * (depth + 1) >= MAX_VALUE_DEPTH {
            return Err(Error::new(Code::Limit, "the markup is nested too deeply"));
        }

        let text = match node {
            V::Text(text) | V::Enum(text) | V::Binary(text) | V::Raw(text) => text.clone(),
            V::Boolean(value) => value.to_string(),
            V::Integer(value) => value.to_string(),
            V::Real(value) => Value::Real(*value).to_string(),
            V::Ref(target) => return Ok(Cell::reference(self.require(*target)?.handle())),
            V::Dangling(id) => return Ok(self.reference_by_id(id)),
            V::Markup(members) if members.is_empty() => String::new(),
            V::Markup(members) => {
                let name_of = super::markup::key_names(members.iter().map(|(key, _)| key.as_str()));
                let mut entries = Vec::new();
                for (key, value) in members {
                    entries.extend(self.markup_entries(name_of(key), value, depth + 1)?);
                }
                return Ok(self.store.add_markup(&entries));
            }
            V::Nil | V::Unknown | V::Typed(..) | V::List(_) => {
                let message = "`extra` holds only text, references, markup and flat lists of those";
                return Err(Error::new(Code::WrongType, message));
            }
        };
        Ok(self.store.add_text(Tag::Text, &text))
    }
}
