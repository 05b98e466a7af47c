//! Elements that hold the value of an attribute, or one item of it.

mod children;
mod closing;

use super::{
    context::{Context, Slot},
    element::{Element, IDLE_ON_INSTANCE, Kind, unwrapped},
    instance::{InstanceFrame, Standing},
    items::{Item, Items, Pos},
    stack::{Frame, Opened},
};
use crate::{
    Result,
    model::{Cell, Handle, build::Builder},
    schema::{Attribute, Entity, Inverse, NamedType, Type, XmlForm},
};

pub(super) struct ValueFrame {
    slot: Slot,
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
    /// How many items `arraySize` states, in all rows together.
    stated_len: Option<u32>,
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

/// Whether `ty` is `named`, or is defined from it.
#[inline]
fn is_defined_as(ty: Type, named: &NamedType) -> bool {
    matches!(ty, Type::Named(own) if own.lineage().any(|each| each == named))
}

impl ValueFrame {
    #[inline(always)]
    fn new(slot: Slot, role: Role, ty: Type, depth: u8) -> Self {
        let base = if let Role::Attribute(attribute) = role { attribute.base() } else { ty.base() };
        Self {
            slot,
            role,
            ty,
            base,
            first_item: 0,
            pos: Pos::NONE,
            id: Cell::ABSENT,
            size: 0,
            stated_len: None,
            depth,
            is_nil: false,
            has_rows: false,
        }
    }

    #[inline(always)]
    pub fn of_attribute(owner: Handle, attribute: &'static Attribute) -> Self {
        Self::new(Slot { owner, attribute: attribute.name() }, Role::Attribute(attribute), attribute.ty(), 1)
    }

    pub fn of_inverse(owner: Handle, inverse: &'static Inverse) -> Self {
        let slot = Slot { owner, attribute: inverse.name() };
        Self::new(slot, Role::Inverse(inverse), Type::Entity(inverse.source()), 1)
    }

    /// Leaves the value among the items, for the instance to collect.
    pub fn collected(self) -> Self {
        Self { role: Role::Collected, ..self }
    }

    #[inline]
    pub fn slot(&self) -> Slot {
        self.slot
    }

    /// Takes the instance or the reference that a child element stood for.
    #[inline(always)]
    pub fn take(&self, item: Item, items: &mut Items, builder: &mut Builder) {
        builder.expect_entity(self.slot.owner, self.base, item.value, item.named);
        items.push(item);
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
        self.pos = element.pos();
        self.is_nil = element.is_nil();

        let has_unusual = element.has_any(&[Id, Type, ArraySize, ExtraBits, Data, Href, Ref, Surplus])
            || element.has(Aggregation) && !self.is_aggregate()
            || element.has(Pos) && !self.is_item();
        if has_unusual {
            self.read_xml_attributes(element, cx);
        }
    }

    #[inline]
    fn is_item(&self) -> bool {
        !matches!(self.role, Role::Attribute(_) | Role::Inverse(_))
    }

    fn read_xml_attributes(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) {
        let is_list = self.is_aggregate() || matches!(self.role, Role::Inverse(_) | Role::Row);
        for (kind, attribute) in element.attributes() {
            let value = attribute.value.trim_ascii();
            match kind {
                Kind::Id => self.id = cx.builder.store.add_id(value),
                Kind::ArraySize if self.is_aggregate() => self.read_array_size(value),
                Kind::ExtraBits if matches!(self.base.leaf(), Type::Binary(_)) => {
                    self.size = value.parse().unwrap_or(0);
                }
                Kind::Pos if self.is_item() => {}
                Kind::Aggregation if is_list => {}
                Kind::Type if self.is_of_its_xsi_type(element, cx) => {}
                Kind::Nil | Kind::Hint | Kind::Declaration => {}
                _ if IDLE_ON_INSTANCE.contains(&kind) && element.is_reference() => {}
                _ => cx.keep_stray_attribute(element, attribute, Some(self.slot.owner), self.slot.attribute),
            }
        }
    }

    fn read_array_size(&mut self, text: &str) {
        let numbers = || text.split_ascii_whitespace().filter_map(|word| word.parse().ok());
        self.size = numbers().nth(1).unwrap_or(0);
        self.stated_len = numbers().reduce(u32::saturating_mul);
    }

    /// Whether `xsi:type` only repeats the element's name or its declared type.
    fn is_of_its_xsi_type(&self, element: &Element<'_>, cx: &Context<'_, '_>) -> bool {
        let (name, _) = unwrapped(element.type_name().unwrap_or_default());
        name.eq_ignore_ascii_case(unwrapped(element.name()).0)
            || cx.schema().named_type(name).is_some_and(|named| is_defined_as(self.ty, named))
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
            || element.has_data_of(entity)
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
            Opened::One(inner) => Opened::two(Frame::Value(self), inner),
            _ => Opened::One(Frame::Value(self)),
        })
    }
}
