//! Elements that hold the value of an attribute, or one item of it.

mod children;
mod closing;

use super::{
    context::{Context, Place},
    element::{Element, Kind},
    instance::{InstanceFrame, Standing},
    items::{Items, Pos},
    stack::{Frame, Opened},
};
use crate::{
    Result,
    model::{Cell, Handle},
    schema::{Attribute, Entity, Inverse, NamedType, Type, XmlForm},
};

const WRAPPER_SUFFIX: &str = "-wrapper";

pub(super) struct ValueFrame {
    place: Place,
    role: Role,
    /// The declared type, and its [`Type::base`].
    ty: Type,
    base: Type,
    /// Where the values of its children start among the [`Items`].
    first_item: usize,
    pos: Pos,
    /// An id on the element, which references may name.
    id: Cell,
    /// The last number of a two-dimensional `arraySize`, or the `extraBits` of a binary; else zero.
    size: u32,
    /// How many values' elements lie between the instance and this one's content.
    depth: u8,
    is_nil: bool,
    has_rows: bool,
}

#[derive(Clone, Copy)]
enum Role {
    Attribute(&'static Attribute),
    /// One item of an aggregate attribute whose element is repeated.
    Collected,
    Inverse(&'static Inverse),
    Item,
    /// A `Seq-` element, which is a list whatever its type.
    Row,
    Typed(&'static NamedType),
    /// Labelled with a name that the release lacks: a value's type, or with children an entity.
    Unknown(Cell),
}

/// The name without `-wrapper`, and whether it had that.
#[inline]
fn unwrapped(name: &str) -> (&str, bool) {
    match name.split_at_checked(name.len().wrapping_sub(WRAPPER_SUFFIX.len())) {
        Some((stem, WRAPPER_SUFFIX)) => (stem, true),
        Some((stem, suffix)) if suffix.starts_with('-') && suffix.eq_ignore_ascii_case(WRAPPER_SUFFIX) => {
            (stem, true)
        }
        _ => (name, false),
    }
}

impl ValueFrame {
    #[inline(always)]
    fn new(place: Place, role: Role, ty: Type, depth: u8) -> Self {
        Self {
            place,
            role,
            ty,
            base: ty.base(),
            first_item: 0,
            pos: Pos::NONE,
            id: Cell::ABSENT,
            size: 0,
            depth,
            is_nil: false,
            has_rows: false,
        }
    }

    #[inline(always)]
    pub fn of_attribute(owner: Handle, attribute: &'static Attribute) -> Self {
        Self::new(Place { owner, attribute: attribute.name() }, Role::Attribute(attribute), attribute.ty(), 1)
    }

    pub fn of_inverse(owner: Handle, inverse: &'static Inverse) -> Self {
        let place = Place { owner, attribute: inverse.name() };
        Self::new(place, Role::Inverse(inverse), Type::Entity(inverse.source()), 1)
    }

    /// Leaves the value among the items, for the instance to collect.
    pub fn collected(self) -> Self {
        Self { role: Role::Collected, ..self }
    }

    pub fn owner(&self) -> Handle {
        self.place.owner
    }

    #[inline]
    pub fn is_aggregate(&self) -> bool {
        matches!(self.base, Type::Aggregate(_))
    }

    /// Whether its text is kept as it stands.
    #[inline]
    pub fn holds_text(&self) -> bool {
        matches!(self.base, Type::String(_)) || matches!(self.role, Role::Unknown(_))
    }

    #[inline]
    pub fn has_items(&self, items: &Items) -> bool {
        items.len() > self.first_item
    }

    #[inline]
    fn declared_entity(&self) -> Option<&'static Entity> {
        if let Type::Entity(entity) = self.base.leaf() { Some(entity) } else { None }
    }

    /// Whether the layout has the attribute's element stand for the instance, without a child for it.
    fn is_direct(&self, cx: &Context<'_, '_>) -> bool {
        cx.has_attribute_layout()
            && matches!(self.role, Role::Attribute(attribute) if attribute.xml_form() == XmlForm::Direct)
    }

    /// Reads the start tag of an element whose text or children are the value.
    #[inline(always)]
    pub fn open(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) {
        use Kind::*;
        self.first_item = cx.items.len();
        if element.has_any(&[Pos, Nil, Id, ArraySize, ExtraBits, Data, Href, Ref]) {
            self.read_xml_attributes(element, cx);
        }
    }

    fn read_xml_attributes(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) {
        for (kind, attribute) in element.attributes() {
            let mut numbers = attribute.value.split_ascii_whitespace().map(|word| word.parse().unwrap_or(0));
            match kind {
                Kind::Pos => self.pos = element.pos(),
                Kind::Nil => self.is_nil = element.is_nil(),
                Kind::Id => self.id = cx.builder.store.add_id(attribute.value.trim_ascii()),
                Kind::ArraySize => self.size = numbers.nth(1).unwrap_or(0),
                Kind::ExtraBits => self.size = numbers.next().unwrap_or(0),
                Kind::Data | Kind::Href | Kind::Ref => {
                    cx.keep_stray_attribute(element, attribute, Some(self.place.owner), self.place.attribute);
                }
                Kind::Type | Kind::Hint | Kind::Declaration => {}
            }
        }
    }

    /// Whether an attribute's element is itself the instance, the reference or the typed value.
    #[inline(always)]
    pub fn is_its_own_value(&self, element: &Element<'_>, cx: &Context<'_, '_>) -> bool {
        if element.has(Kind::Ref) && element.target().is_some() {
            return true;
        }
        element.has_any(&[Kind::Type, Kind::Href, Kind::Id, Kind::Data])
            && self.is_marked_as_value(element, cx)
    }

    fn is_marked_as_value(&self, element: &Element<'_>, cx: &Context<'_, '_>) -> bool {
        let names_its_value = element.has(Kind::Type) || element.target().is_some();
        let Some(entity) = self.declared_entity() else {
            return names_its_value && self.base.leaf().select_members().is_some();
        };

        names_its_value
            || element.data().any(|attribute| entity.attribute(attribute.name.local).is_some())
            || self.is_direct(cx)
            || cx.has_attribute_layout() && element.has(Kind::Id) && element.is_empty()
    }

    pub fn open_as_its_own_value(
        mut self,
        element: &Element<'_>,
        cx: &mut Context<'_, '_>,
    ) -> Result<Opened> {
        self.first_item = cx.items.len();
        let named = element.type_name().and_then(|name| cx.schema().named_type(unwrapped(name).0));
        let inner = match named {
            Some(named) => self.open_simple_item(element, Some(named), cx)?,
            None => {
                let entity = element.entity(self.declared_entity(), cx);
                Opened::One(Frame::Instance(InstanceFrame::open(element, entity, Standing::Value, cx)))
            }
        };

        Ok(match inner {
            Opened::One(inner) => Opened::Two(Frame::Value(self), inner),
            _ => Opened::One(Frame::Value(self)),
        })
    }
}
