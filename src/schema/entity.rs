//! Entities and their attributes.

use super::{Release, Type, table};
use std::{fmt, ptr, sync::OnceLock};

/// An entity declaration, such as `IfcWall`.
pub struct Entity {
    pub(super) name: &'static str,
    pub(super) release: Release,
    pub(super) index: u16,
    pub(super) descendant_count: u16,
    pub(super) clauses: &'static str,
    pub(super) body: OnceLock<Body>,
}

/// What an entity declares, with all that it inherits.
#[derive(Clone, Default)]
pub(super) struct Body {
    pub supertype: Option<&'static Entity>,
    pub is_abstract: bool,
    pub lacks_element: bool,
    pub attributes: Vec<Attribute>,
    pub inverses: Vec<Inverse>,
    pub derived: Vec<&'static str>,
    pub unique_rules: Vec<Vec<usize>>,
    pub children: Vec<Child>,
}

/// An explicit attribute, as one entity has it.
#[derive(Debug, Clone)]
pub struct Attribute {
    pub(super) name: &'static str,
    pub(super) index: usize,
    pub(super) ty: Type,
    pub(super) base: Type,
    pub(super) optional: bool,
    pub(super) derived: bool,
    pub(super) xml_form: XmlForm,
    pub(super) row_hint: Option<RowHint>,
    pub(super) xml_items: Option<XmlItems>,
}

/// An inverse attribute: the instances of one entity that refer to this one through one attribute.
#[derive(Debug, Clone)]
pub struct Inverse {
    pub(super) name: &'static str,
    pub(super) min: usize,
    pub(super) max: Option<usize>,
    pub(super) source: &'static Entity,
    pub(super) source_attribute: &'static str,
}

/// How the published XSD carries an attribute.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum XmlForm {
    /// An XML attribute. Aggregates are flat and separated by spaces.
    Attribute,
    /// An element with text.
    Text,
    /// An element that is itself the instance or the reference.
    Direct,
    /// An element with one element for each item, or for the single value. Lists of lists are flat.
    Container,
    /// An element with one `Seq-` element for each row.
    Rows,
    /// Not at all.
    Absent,
}

/// How many items the published XSD allows in an aggregate, with rows flattened unless it has `Seq-` elements.
#[derive(Debug, Clone, Copy)]
pub(crate) struct XmlItems {
    pub min: usize,
    pub max: Option<usize>,
    /// The first word of a container's fixed `cType`.
    pub container_type: Option<&'static str>,
}

/// An explicit or inverse attribute, by its place in the entity's list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Member {
    Explicit(usize),
    Inverse(usize),
}

/// A child element that the published XSD allows.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Child {
    pub member: Member,
    pub form: XmlForm,
    pub required: bool,
    pub nillable: bool,
    pub repeats: bool,
}

/// What fixes the rows of a flattened list of lists when the file gives no sizes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum RowHint {
    /// The number of rows is the sum of the knot multiplicities, less the degree, less one.
    Knots { multiplicities: &'static str, degree: &'static str },
    /// There is one row for each item of this attribute.
    OnePer(&'static str),
    /// The rows are as long as those of `attribute` on the instance that `via` refers to.
    Like { via: &'static str, attribute: &'static str },
}

impl Entity {
    #[inline]
    pub(super) fn body(&self) -> &Body {
        self.body.get_or_init(|| table::entity_body(self.release.schema(), self.clauses))
    }

    /// The name, as EXPRESS spells it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The place in [`Schema::entities`](super::Schema::entities).
    pub(crate) fn index(&self) -> u16 {
        self.index
    }

    /// Whether only its subtypes may have instances.
    pub fn is_abstract(&self) -> bool {
        self.body().is_abstract
    }

    /// The direct supertype.
    pub fn supertype(&self) -> Option<&'static Entity> {
        self.body().supertype
    }

    /// The indexes of the entity and of its subtypes.
    pub(crate) fn family(&self) -> std::ops::RangeInclusive<usize> {
        let first = usize::from(self.index());
        first..=first + self.subtypes().len()
    }

    /// The entity itself and then its supertypes, the nearest first.
    pub(crate) fn lineage(&self) -> impl Iterator<Item = &Entity> {
        std::iter::successors(Some(self), |entity| entity.supertype())
    }

    /// Every direct and indirect subtype.
    pub fn subtypes(&self) -> &'static [Entity] {
        &self.release.schema().entities[usize::from(self.index) + 1..][..self.descendant_count.into()]
    }

    /// Whether this is `other` or one of its subtypes.
    #[inline]
    pub fn is_a(&self, other: &Entity) -> bool {
        self.release == other.release && other.covers(self.index)
    }

    /// Whether the entity at `index` is this one or a subtype.
    #[inline]
    pub(crate) fn covers(&self, index: u16) -> bool {
        index.wrapping_sub(self.index) <= self.descendant_count
    }

    /// The explicit attributes in STEP order, inherited ones first.
    #[inline]
    pub fn attributes(&self) -> &[Attribute] {
        &self.body().attributes
    }

    /// The explicit attribute with this name, in any letter case.
    #[inline]
    pub fn attribute(&self, name: &str) -> Option<&Attribute> {
        let attributes = self.attributes();
        let exact = attributes.iter().find(|attribute| attribute.name == name);
        exact.or_else(|| attributes.iter().find(|attribute| attribute.name.eq_ignore_ascii_case(name)))
    }

    /// The inverse attributes, inherited ones first.
    pub fn inverses(&self) -> &[Inverse] {
        &self.body().inverses
    }

    /// The inverse attribute with this name, in any letter case.
    pub fn inverse(&self, name: &str) -> Option<&Inverse> {
        self.inverses().iter().find(|inverse| inverse.name.eq_ignore_ascii_case(name))
    }

    /// The names of the derived attributes, inherited ones first.
    pub fn derived_names(&self) -> &[&'static str] {
        &self.body().derived
    }

    /// This entity's own UNIQUE rules, each as places in [`Self::attributes`].
    pub(crate) fn unique_rules(&self) -> &[Vec<usize>] {
        &self.body().unique_rules
    }

    /// Whether the published XSD lets an attribute be nil, or lets it hold an element that may be.
    pub(crate) fn may_be_nil(&self, attribute: &Attribute) -> bool {
        let is_nillable = |child: &Child| child.nillable && child.member == Member::Explicit(attribute.index);
        attribute.ty.leaf().holds_references() || self.xml_children().iter().any(is_nillable)
    }

    /// The entity whose XML element stands for this one: itself, unless the published XSD forgot its element.
    #[inline]
    pub(crate) fn xml_element(&self) -> &Entity {
        self.supertype().filter(|_| self.body().lacks_element).unwrap_or(self)
    }

    /// The child elements of the published XSD, in its order.
    pub(crate) fn xml_children(&self) -> &[Child] {
        &self.body().children
    }

    /// The inverses that the XSD has child elements for.
    pub(crate) fn xml_inverses(&self) -> impl Iterator<Item = &Inverse> {
        self.xml_children().iter().filter_map(|child| match child.member {
            Member::Inverse(index) => Some(&self.inverses()[index]),
            Member::Explicit(_) => None,
        })
    }
}

impl PartialEq for Entity {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self, other)
    }
}

impl Eq for Entity {}

impl fmt::Debug for Entity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl Attribute {
    /// The name, as EXPRESS spells it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The place in [`Entity::attributes`], which is the same in every subtype.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The declared type.
    pub fn ty(&self) -> Type {
        self.ty
    }

    /// The [`Type::base`] of the declared type.
    #[inline]
    pub(crate) fn base(&self) -> Type {
        self.base
    }

    /// Whether it is declared OPTIONAL.
    pub fn is_optional(&self) -> bool {
        self.optional
    }

    /// Whether this entity redeclares the inherited attribute as derived, so that it holds no value.
    pub fn is_derived(&self) -> bool {
        self.derived
    }

    pub(crate) fn xml_form(&self) -> XmlForm {
        self.xml_form
    }

    pub(crate) fn xml_items(&self) -> Option<XmlItems> {
        self.xml_items
    }

    pub(crate) fn row_hint(&self) -> Option<RowHint> {
        self.row_hint
    }
}

impl Inverse {
    /// The name, as EXPRESS spells it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The least number of referring instances.
    pub fn min(&self) -> usize {
        self.min
    }

    /// The greatest number of referring instances, if there is one.
    pub fn max(&self) -> Option<usize> {
        self.max
    }

    /// The entity that refers to this one.
    pub fn source(&self) -> &'static Entity {
        self.source
    }

    /// The attribute of [`Self::source`] that holds the reference.
    pub fn source_attribute(&self) -> &'static Attribute {
        self.source.attribute(self.source_attribute).expect("the tables name an existing attribute")
    }
}
