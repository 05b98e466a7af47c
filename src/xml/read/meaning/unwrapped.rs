//! Relationships that stand directly in an instance, without the element of the inverse around them.

use super::{
    context::Context,
    element::{Element, EntityName, Kind},
    instance::{InstanceFrame, Standing},
    stack::{Frame, Opened},
};
use crate::{
    Code, Position,
    model::{Cell, Handle, build::Site},
    schema::{Entity, Inverse, Member},
};

pub(super) struct UnwrappedFrame {
    owner: Handle,
    owner_entity: &'static Entity,
    entity: &'static Entity,
    position: Position,
}

/// Opens a child of `owner`, if it defines an instance that only an inverse could hold.
#[cold]
pub(super) fn open(
    element: &Element<'_>,
    owner: Handle,
    owner_entity: &'static Entity,
    cx: &mut Context<'_, '_>,
) -> Option<Opened> {
    let entity = cx.schema().entity(element.name()).filter(|entity| entity.name() == element.name())?;
    let is_definition = !element.has_any(&[Kind::Ref, Kind::Href, Kind::Nil]);
    let is_as_named = element.type_name().is_none_or(|name| name == entity.name());
    let could_be_value = owner_entity.attributes().iter().any(|each| each.ty().leaf().admits_entity(entity));

    let frame = UnwrappedFrame { owner, owner_entity, entity, position: cx.cursor.position() };
    if !is_definition || !is_as_named || could_be_value || frame.candidates().is_empty() {
        return None;
    }

    let instance = InstanceFrame::open(element, EntityName::Known(entity), Standing::Alone, cx);
    Some(Opened::two(Frame::Unwrapped(frame), Frame::Instance(instance)))
}

impl UnwrappedFrame {
    /// Links the relationship, which has been read whole, if only one inverse can take it.
    #[cold]
    pub fn take(&self, relationship: Cell, cx: &mut Context<'_, '_>) {
        let site = Site { position: self.position, instance: Some(self.owner), attribute: None };
        let name = self.entity.name();

        match relationship.as_handle().and_then(|handle| self.sole_inverse(handle, cx)) {
            Some(inverse) => {
                let message =
                    format!("{name} lacks the element `{}` around it; read as if it had", inverse.name());
                cx.builder.warn(Code::Repaired, site, name, message);
                cx.builder.link(self.owner, inverse, relationship);
            }
            None => {
                cx.builder.warn_unknown_attribute(site, self.owner_entity, name);
                cx.builder.keep(Some(self.owner), name, relationship, true);
            }
        }
    }

    fn candidates(&self) -> Vec<&'static Inverse> {
        self.owner_entity.inverses().iter().filter(|inverse| self.entity.is_a(inverse.source())).collect()
    }

    fn sole_inverse(&self, relationship: Handle, cx: &Context<'_, '_>) -> Option<&'static Inverse> {
        let mut candidates = self.candidates();
        let names_owner =
            |inverse: &&Inverse| cx.builder.names(relationship, inverse.source_attribute(), self.owner);
        if let Some(inverse) = candidates.iter().copied().find(names_owner) {
            return Some(inverse);
        }

        let is_sole = candidates.len() == 1;
        candidates.retain(|inverse| {
            let attribute = inverse.source_attribute();
            cx.builder.is_free(relationship, attribute) || is_sole && attribute.ty().as_aggregate().is_some()
        });
        if candidates.len() > 1 {
            candidates.retain(|inverse| self.is_in_xsd(inverse));
        }
        if let [inverse] = candidates[..] { Some(inverse) } else { None }
    }

    fn is_in_xsd(&self, inverse: &Inverse) -> bool {
        let inverses = self.owner_entity.inverses();
        let mut members = self.owner_entity.xml_children().iter().map(|child| child.member);
        members.any(
            |member| matches!(member, Member::Inverse(index) if inverses[index].name() == inverse.name()),
        )
    }
}
