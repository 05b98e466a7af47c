//! Ids and references. An id that is not an XML name is replaced by a fresh `i<N>`.

use super::{Writer, conformance::is_uri};
use crate::{
    Code, Handle, Id, Instance, Model, Value,
    model::Warnings,
    model::{Spelling, lexical},
    xml::is_name,
};

pub(super) struct Ids(foldhash::HashMap<Handle, u64>);

impl Ids {
    pub fn new<'a>(
        model: &Model,
        instances: impl Iterator<Item = Instance<'a>>,
        warnings: &mut Warnings,
    ) -> Self {
        let illegal =
            instances.filter(|instance| matches!(instance.id().0, Spelling::Named(id) if !is_name(id)));
        let replaced = illegal.zip(model.unused_id_numbers()).map(|(instance, number)| {
            warnings.add(Code::IdReplaced, Some(instance), None, "an id that is not an XML name is replaced");
            (instance.handle(), number)
        });
        Self(replaced.collect())
    }

    /// The id that the instance has in the output.
    #[inline]
    pub fn written<'a>(&self, instance: Instance<'a>) -> Id<'a> {
        let replacement = instance.id().number().or_else(|| self.0.get(&instance.handle()).copied());
        replacement.map_or(instance.id(), |number| Id(Spelling::Numbered(number)))
    }
}

impl Writer<'_> {
    /// Writes a definition's `id`. A fragment goes without one that nobody gave and nothing uses, since it
    /// could clash with another fragment's in the same message.
    #[inline]
    pub fn own_id(&mut self, instance: Instance<'_>) {
        let referred = self.nest.as_ref().and_then(|nest| nest.referred.as_ref());
        let is_unused = referred.is_some_and(|referred| !referred.contains(&instance.handle()));
        if !(is_unused && super::nested::may_nest(instance) && instance.has_made_up_id()) {
            self.id_attribute(" id=\"", instance);
        }
    }

    #[inline]
    pub fn ref_attribute(&mut self, target: Instance<'_>) {
        if let Some(referred) = self.nest.as_mut().and_then(|nest| nest.referred.as_mut()) {
            referred.insert(target.handle());
        }
        self.id_attribute(" ref=\"", target);
    }

    /// Writes an XML attribute whose value is an instance's id.
    #[inline]
    fn id_attribute(&mut self, start: &str, instance: Instance<'_>) {
        self.push(start);
        self.id(self.plan.ids.written(instance));
    }

    #[inline]
    fn id(&mut self, id: Id<'_>) {
        match id.0 {
            Spelling::Named(name) => self.text(name),
            Spelling::Numbered(number) => {
                self.out.push(b'i');
                lexical::write_integer(&mut self.out, number);
            }
        }
        self.out.push(b'"');
    }

    /// Ends an empty element as a reference, or as nil for any other value.
    #[inline]
    pub fn end_reference(&mut self, value: Value<'_>) {
        match value {
            Value::Ref(target) => self.ref_attribute(target),
            Value::Dangling(Id(Spelling::Named(link))) if !is_name(link) => {
                self.xml_attribute(
                    "href",
                    &format!("{}{link}", if link.starts_with('#') { "#" } else { "" }),
                );
                if !is_uri(link) {
                    self.beyond_xsd("a reference is neither an id nor a URI");
                }
            }
            Value::Dangling(id) => {
                self.push(" ref=\"");
                self.id(id);
                self.beyond_xsd("a reference leads to nothing");
            }
            _ => {}
        }
        self.push(" xsi:nil=\"true\"/>");
    }
}
