//! Instances and the values of their attributes.

use super::{Lowering, check_value_depth};
use crate::{
    Error, Position, Result,
    json::{
        node::{Items, Members, Node},
        tape::MAX_DEPTH,
    },
    model::{Cell, Handle, build::Loose, markup::key_names},
    schema::{Attribute, Entity, Inverse},
};

impl Lowering {
    pub fn top_level(&mut self, node: Node<'_>, position: Position) -> Result<()> {
        self.position = position;
        if self.limits.max_depth <= MAX_DEPTH && node.depth() > self.limits.max_depth {
            return Err(self.limits.too_deep());
        }
        let Node::Object(members) = node else { return Err(Error::syntax("an instance must be an object")) };
        self.instance(members).map(drop)
    }

    fn instance(&mut self, members: Members<'_>) -> Result<Handle> {
        let (handle, entity) = self.begin(members)?;
        let (mut has_id, mut has_type) = (false, false);
        for (key, node) in members {
            match (key, node) {
                ("id", _) if !has_id => has_id = true,
                ("type", _) if !has_type => has_type = true,
                ("id" | "type", _) => return Err(Error::syntax(format!("an instance has `{key}` twice"))),
                ("extra", Node::Null) => {}
                ("extra", Node::Object(extra)) => self.extra(handle, entity, extra)?,
                _ if let Some(attribute) = entity.and_then(|entity| entity.attribute(key)) => {
                    self.check_case(handle, key, attribute.name());
                    let value = self.value(handle, attribute, node)?;
                    self.builder.set(handle, attribute, value, self.position);
                }
                (_, Node::Array(items))
                    if let Some(inverse) = entity.and_then(|entity| entity.inverse(key))
                        && self.are_instances(items) =>
                {
                    self.link(handle, inverse, items)?
                }
                _ => self.keep_unknown(Some(handle), entity, key, node)?,
            }
        }
        Ok(handle)
    }

    fn begin(&mut self, members: Members<'_>) -> Result<(Handle, Option<&'static Entity>)> {
        let Some(Node::Text(name)) = members.get("type") else {
            return Err(Error::syntax("an instance needs a `type`, as a string"));
        };
        let id = match members.get("id") {
            None | Some(Node::Null) => Cell::ABSENT,
            Some(id) => self.id(id).ok_or_else(|| Error::syntax("an `id` must be a string"))?,
        };

        let Some(entity) = self.entity(name) else {
            return Ok((self.builder.begin_unknown(name, id, self.position), None));
        };
        let handle = self.builder.begin(entity, id, self.position);
        self.check_case(handle, name, entity.name());
        Ok((handle, Some(entity)))
    }

    fn entity(&self, name: &str) -> Option<&'static Entity> {
        self.builder.release.schema().entity(name)
    }

    fn id(&mut self, node: Node<'_>) -> Option<Cell> {
        match node {
            Node::Text(id) => Some(self.builder.store.add_id(id)),
            Node::Integer(number @ 0..) => Some(self.builder.store.add_id(&format!("i{number}"))),
            _ => None,
        }
    }

    fn check_case(&mut self, handle: Handle, written: &str, meant: &str) {
        if written != meant {
            self.builder.warn_letter_case(self.site(Some(handle), None), written, meant);
        }
    }

    /// Whether there are items, and each is an instance or a reference.
    fn are_instances(&self, mut items: Items<'_>) -> bool {
        let is_instance = |node| match node {
            Node::Object(members) => match members.get("type") {
                Some(Node::Text(name)) => self.entity(name).is_some(),
                _ => matches!(members.only(), Some(("ref", Node::Text(_)))),
            },
            _ => false,
        };
        !items.is_empty() && items.all(is_instance)
    }

    /// Takes the relationships that stand under an inverse attribute.
    fn link(&mut self, owner: Handle, inverse: &'static Inverse, items: Items<'_>) -> Result<()> {
        for item in items {
            match self.loosen(item, 2)? {
                Loose::Ref(relationship) => self.builder.link(owner, inverse, relationship),
                _ => return Err(Error::syntax(format!("{} must hold instances", inverse.name()))),
            }
        }
        Ok(())
    }

    fn extra(&mut self, handle: Handle, entity: Option<&'static Entity>, members: Members<'_>) -> Result<()> {
        let name_of = key_names(members.map(|(key, _)| key));
        for (key, node) in members {
            match entity.and_then(|entity| entity.attribute(name_of(key))) {
                Some(attribute) => {
                    let value = self.value(handle, attribute, node)?;
                    self.builder.set_aside(handle, attribute, value, self.position);
                }
                None => self.keep_unknown(Some(handle), entity, key, node)?,
            }
        }
        Ok(())
    }

    fn value(&mut self, handle: Handle, attribute: &'static Attribute, node: Node<'_>) -> Result<Cell> {
        let loose = self.loosen(node, 1)?;
        Ok(self.builder.lower(&loose, attribute.ty(), self.site(Some(handle), Some(attribute))))
    }

    /// `depth` counts from the nearest instance.
    #[inline]
    fn loosen<'n>(&mut self, node: Node<'n>, depth: usize) -> Result<Loose<'n>> {
        Ok(match node {
            Node::Null => Loose::Nil,
            Node::Bool(value) => Loose::Boolean(value),
            Node::Integer(value) => Loose::Integer(value),
            Node::Real(value) => Loose::Real(value),
            Node::Text(text) => Loose::AnyText(text.into()),
            Node::Object(members) if let Some(("ref", Node::Text(id))) = members.only() => {
                Loose::Ref(self.builder.store.add_id(id))
            }
            Node::Object(members) => self.loosen_object(members, depth)?,
            Node::Array(items) => self.loosen_array(items, depth)?,
        })
    }

    fn loosen_array<'n>(&mut self, items: Items<'n>, depth: usize) -> Result<Loose<'n>> {
        check_value_depth(depth)?;
        let mut list = Vec::with_capacity(items.count());
        for item in items {
            list.push(self.loosen(item, depth + 1)?);
        }
        Ok(Loose::List(list))
    }

    fn loosen_object<'n>(&mut self, members: Members<'n>, depth: usize) -> Result<Loose<'n>> {
        check_value_depth(depth)?;
        let type_name = members.get("type").and_then(Node::as_str);
        Ok(match (members.count(), type_name) {
            (1, None) | (2, Some(_)) if let Some(id) = members.get("ref").and_then(|id| self.id(id)) => {
                Loose::Ref(id)
            }
            (1, None) if let Some(raw) = members.get("raw") => Loose::Raw(raw.to_text()),
            (2, Some(name)) if let Some(value) = members.get("value") => {
                Loose::Typed(name.into(), Box::new(self.loosen(value, depth + 1)?))
            }
            (_, Some(name)) if self.entity(name).is_some() => {
                Loose::Ref(Cell::reference(self.instance(members)?))
            }
            _ => Loose::Raw(Node::Object(members).to_text()),
        })
    }
}
