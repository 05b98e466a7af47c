//! The types that attributes are declared with.

use super::{Entity, Release, table};
use std::{fmt, ops::Bound, ptr, sync::OnceLock};

/// The type of an attribute or of an aggregate's items.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Type {
    /// True or false.
    Boolean,
    /// True, false or unknown.
    Logical,
    /// A whole number.
    Integer,
    /// A real number.
    Real,
    /// A whole or real number, which a model holds as a real.
    Number,
    /// Text, with its width in characters if one is declared.
    String(Option<Width>),
    /// Bits, with their number if one is declared.
    Binary(Option<Width>),
    /// A reference to an instance of this entity or of a subtype.
    Entity(&'static Entity),
    /// A defined type, enumeration or select.
    Named(&'static NamedType),
    /// A list, set, bag or array.
    Aggregate(&'static Aggregate),
}

/// The declared width of a string or binary.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Width {
    /// The greatest length.
    pub max: usize,
    /// Whether every value has exactly that length.
    pub fixed: bool,
}

/// A list, set, bag or array type.
#[derive(Debug, PartialEq)]
#[non_exhaustive]
pub struct Aggregate {
    /// Which of the four it is.
    pub kind: AggregateKind,
    /// The least number of items.
    pub min: usize,
    /// The greatest number of items, if there is one.
    pub max: Option<usize>,
    /// Whether the items must differ, as in every set.
    pub unique: bool,
    /// The type of each item.
    pub item: Type,
}

/// The four kinds of aggregate in EXPRESS.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum AggregateKind {
    /// Ordered.
    List,
    /// Unordered, without repeats.
    Set,
    /// Unordered.
    Bag,
    /// Ordered, of a fixed length.
    Array,
}

/// A defined type, enumeration or select, such as `IfcLabel`.
pub struct NamedType {
    pub(super) name: &'static str,
    pub(super) release: Release,
    pub(super) index: u16,
    pub(super) clauses: &'static str,
    pub(super) body: OnceLock<Body>,
}

pub(super) struct Body {
    pub definition: Definition,
    pub rules: Vec<Rule>,
    pub missing_from_xsd: Vec<&'static Entity>,
}

/// What a [`NamedType`] stands for.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Definition {
    /// Another name for this type.
    Defined(Type),
    /// One of these upper-case words.
    Enumeration(&'static [&'static str]),
    /// A value of one of these entities or named types, which may be selects themselves.
    Select(&'static [Type]),
}

/// A WHERE rule of a defined type.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Rule {
    /// `item` is the zero-based place in an aggregate, or `None` for the value itself.
    Range {
        item: Option<usize>,
        low: Bound<f64>,
        high: Bound<f64>,
    },
    OneOf(Vec<&'static str>),
    /// The first `items` members of an aggregate do not differ in sign.
    SameSign {
        items: usize,
    },
}

impl Type {
    /// The type under any defined types: [`Type::Named`] remains only for enumerations and selects.
    #[inline]
    pub fn base(mut self) -> Type {
        while let Type::Named(named) = self
            && let Definition::Defined(underlying) = named.definition()
        {
            self = underlying;
        }
        self
    }

    /// The aggregate that this is, directly or through defined types.
    #[inline]
    pub fn as_aggregate(self) -> Option<&'static Aggregate> {
        match self.base() {
            Type::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        }
    }

    pub(crate) fn is_set(self) -> bool {
        self.as_aggregate().is_some_and(|aggregate| aggregate.kind == AggregateKind::Set)
    }

    /// The type of the innermost items, or this type if it is no aggregate.
    #[inline]
    pub(crate) fn leaf(mut self) -> Type {
        while let Some(aggregate) = self.as_aggregate() {
            self = aggregate.item;
        }
        self
    }

    /// The direct members, if this is a select.
    #[inline]
    pub(crate) fn select_members(self) -> Option<&'static [Type]> {
        match self.base() {
            Type::Named(named) if let Definition::Select(members) = named.definition() => Some(members),
            _ => None,
        }
    }

    /// Whether a reference to an instance of `entity` is a value of this type.
    pub fn admits_entity(self, entity: &Entity) -> bool {
        self.any_alternative(&|ty| matches!(ty, Type::Entity(declared) if entity.is_a(declared)))
    }

    /// Whether a value labelled with `named`, or with a type that it is defined from, is one of this
    /// select's alternatives.
    pub fn admits_named(self, named: &NamedType) -> bool {
        self.alternative_for(named).is_some()
    }

    /// The alternative that is `named`, or else the nearest that `named` is defined from.
    pub(crate) fn alternative_for(self, named: &NamedType) -> Option<&NamedType> {
        let is_listed =
            |named| self.any_alternative(&|ty| matches!(ty, Type::Named(member) if member == named));
        named.lineage().find(|&named| is_listed(named))
    }

    /// Whether some entity is a value of this type.
    pub(crate) fn holds_references(self) -> bool {
        self.any_alternative(&|alternative| matches!(alternative, Type::Entity(_)))
    }

    /// Tests the members of a select through nested selects, or any other type itself.
    pub(crate) fn any_alternative(self, test: &impl Fn(Type) -> bool) -> bool {
        match self.select_members() {
            Some(members) => members.iter().any(|member| member.any_alternative(test)),
            None => test(self),
        }
    }
}

/// The type as EXPRESS writes it.
impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Type::Boolean => "BOOLEAN",
            Type::Logical => "LOGICAL",
            Type::Integer => "INTEGER",
            Type::Real => "REAL",
            Type::Number => "NUMBER",
            Type::String(_) => "STRING",
            Type::Binary(_) => "BINARY",
            Type::Entity(entity) => entity.name(),
            Type::Named(named) => named.name,
            Type::Aggregate(Aggregate { kind, min, max, item, .. }) => {
                let kind = format!("{kind:?}").to_uppercase();
                let (min, max) = (if kind == "ARRAY" { 1 } else { *min }, max.map(|max| max.to_string()));
                return write!(f, "{kind} [{min}:{}] OF {item}", max.as_deref().unwrap_or("?"));
            }
        })
    }
}

impl Width {
    /// Whether a value of this length fits.
    pub(crate) fn admits(self, len: usize) -> bool {
        len == self.max || len < self.max && !self.fixed
    }
}

impl NamedType {
    #[inline]
    fn body(&self) -> &Body {
        self.body.get_or_init(|| table::type_body(self.release.schema(), self.clauses))
    }

    /// The name, as EXPRESS spells it.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The place in [`Schema::named_types`](super::Schema::named_types).
    pub(crate) fn index(&self) -> u16 {
        self.index
    }

    /// What the name stands for.
    #[inline]
    pub fn definition(&self) -> Definition {
        self.body().definition
    }

    /// The type itself and then the named types that it is defined from, the nearest first.
    pub(crate) fn lineage(&self) -> impl Iterator<Item = &NamedType> {
        std::iter::successors(Some(self), |named| match named.definition() {
            Definition::Defined(Type::Named(underlying)) => Some(underlying),
            _ => None,
        })
    }

    /// The words of an enumeration; none for any other type.
    #[inline]
    pub(crate) fn enumerators(&self) -> &'static [&'static str] {
        match self.definition() {
            Definition::Enumeration(words) => words,
            _ => &[],
        }
    }

    /// The members of this select that the published XSD leaves out.
    pub(crate) fn missing_from_xsd(&self) -> &[&'static Entity] {
        &self.body().missing_from_xsd
    }

    /// This type's own rules, without those of the type that it is defined from.
    pub(crate) fn rules(&self) -> &[Rule] {
        &self.body().rules
    }
}

impl PartialEq for NamedType {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self, other)
    }
}

impl Eq for NamedType {}

impl fmt::Debug for NamedType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}
