//! From the instances of one set to its properties.

use super::{
    Attachment, Bounds, Property, PropertySet, PropertyValue,
    merge::settle_repeats,
    names::{is_property_attribute, member_attribute, member_name, name_with_template, template_of},
};
use crate::{
    Code, Handle, Instance, Value,
    diagnostic::quoted,
    elements::notes::Notes,
    schema::{Attribute, NamedType, Type},
    semantics::{
        attributes::{is_missing, items},
        relationships,
    },
};
use foldhash::{HashMap, HashSet};

/// Below this depth, a complex property lists all its simple descendants side by side.
pub(in crate::elements) const MAX_DEPTH: usize = 24;

/// How many members one set may read again because its complex properties share them. Sharing can double the
/// count at each level.
pub(in crate::elements) const MAX_REPEATS: usize = 1000;

/// Reads sets, and remembers what it looked up about their templates.
#[derive(Default)]
pub(in crate::elements) struct SetReader<'a> {
    origins: HashMap<Handle, Origin<'a>>,
    template_members: HashMap<Handle, HashMap<&'a str, Instance<'a>>>,
}

/// Where a set comes from.
#[derive(Clone, Copy)]
struct Origin<'a> {
    template: Option<Instance<'a>>,
    is_declared_by_library: bool,
}

impl<'a> SetReader<'a> {
    /// Reads one set of `owner`.
    pub(in crate::elements) fn read(
        &mut self,
        attachment: Attachment<'a>,
        owner: Handle,
        notes: &mut Notes,
    ) -> PropertySet<'a> {
        let set = attachment.set;
        let template = self.template(set);
        let name = name_with_template(set, || template).into();

        let mut walk = self.walk(Some(set), owner, notes);
        let properties = match member_attribute(set) {
            Some(attribute) => walk.set_members(attachment, attribute, template),
            None if is_predefined(set) => walk.attributes(set),
            None => {
                let message = || "it stands where a property set belongs".into();
                walk.notes.add(Code::WrongReference, "set", set, message);
                vec![walk.member(set, None)]
            }
        };
        PropertySet { name, properties }
    }

    /// Reads one property as if it stood in a set of `owner`. `None` stands for a new set.
    pub(in crate::elements) fn read_member(
        &mut self,
        member: Instance<'a>,
        set: Option<Instance<'a>>,
        owner: Handle,
    ) -> Property<'a> {
        let template = set.and_then(|set| self.template(set));
        self.walk(set, owner, &mut Notes::default()).member(member, template)
    }

    fn walk<'w>(
        &'w mut self,
        set: Option<Instance<'a>>,
        owner: Handle,
        notes: &'w mut Notes,
    ) -> Walk<'a, 'w> {
        // A set that a library declares has that library's units, whoever uses it.
        let of_library = set.filter(|set| self.is_declared_by_library(*set));
        let owner = of_library.map_or(owner, Instance::handle);
        Walk { reader: self, notes, owner, path: Vec::new(), seen: HashSet::default(), repeats: 0 }
    }

    pub(in crate::elements) fn template(&mut self, set: Instance<'a>) -> Option<Instance<'a>> {
        self.origin(set).template
    }

    pub(in crate::elements) fn is_declared_by_library(&mut self, set: Instance<'a>) -> bool {
        self.origin(set).is_declared_by_library
    }

    fn origin(&mut self, set: Instance<'a>) -> Origin<'a> {
        *self.origins.entry(set.handle()).or_insert_with(|| Origin {
            template: template_of(set),
            is_declared_by_library: relationships::declaring_library(set).is_some(),
        })
    }

    pub(in crate::elements) fn member_template(
        &mut self,
        template: Instance<'a>,
        name: &str,
    ) -> Option<Instance<'a>> {
        let by_name = self.template_members.entry(template.handle()).or_insert_with(|| {
            template.follow_all("HasPropertyTemplates").map(|member| (member_name(member), member)).collect()
        });
        by_name.get(name).copied()
    }
}

fn is_predefined(set: Instance<'_>) -> bool {
    ["IfcPropertySetDefinition", "IfcMaterialProperties", "IfcProfileProperties"]
        .iter()
        .any(|kind| set.is_a(kind))
}

/// The reading of one set.
struct Walk<'a, 'w> {
    reader: &'w mut SetReader<'a>,
    notes: &'w mut Notes,
    owner: Handle,
    /// The complex properties that are being read.
    path: Vec<Handle>,
    /// Those that have been read at all.
    seen: HashSet<Handle>,
    repeats: usize,
}

impl<'a> Walk<'a, '_> {
    fn property(&self, name: &'a str, value: PropertyValue<'a>, instance: Instance<'a>) -> Property<'a> {
        Property {
            name: name.into(),
            value,
            instance,
            is_inherited: false,
            declared: None,
            owner: self.owner,
            template: None,
        }
    }

    fn set_members(
        &mut self,
        attachment: Attachment<'a>,
        attribute: &str,
        template: Option<Instance<'a>>,
    ) -> Vec<Property<'a>> {
        let mut properties = self.members(attachment.set, attribute, template);

        let overrides = attachment.overrides();
        if !overrides.is_empty() {
            let names: HashSet<_> = overrides.iter().copied().map(member_name).collect();
            properties.retain(|property| !names.contains(&*property.name));
            properties.extend(overrides.into_iter().map(|member| self.member(member, template)));
        }
        properties
    }

    fn members(
        &mut self,
        holder: Instance<'a>,
        attribute: &str,
        template: Option<Instance<'a>>,
    ) -> Vec<Property<'a>> {
        let Some(index) = holder.entity().and_then(|entity| Some(entity.attribute(attribute)?.index()))
        else {
            return Vec::new();
        };

        let count = holder.at(index).and_then(Value::as_list).map_or(0, |list| list.len());
        let mut properties = Vec::with_capacity(count);
        properties.extend(holder.targets(index).map(|member| self.member(member, template)));
        properties
    }

    /// `holder_template` is the template of the set or complex property that holds the member.
    fn member(&mut self, member: Instance<'a>, holder_template: Option<Instance<'a>>) -> Property<'a> {
        let name = member_name(member);
        let template = holder_template.and_then(|holder| self.reader.member_template(holder, name));

        let (value, declared) = match quantity_value(member) {
            Some((value, declared)) => (single(value), declared),
            None => (self.value(member, template), None),
        };

        Property { declared, template: template.map(Instance::handle), ..self.property(name, value, member) }
    }

    fn value(&mut self, member: Instance<'a>, template: Option<Instance<'a>>) -> PropertyValue<'a> {
        let given = |attribute| member.get(attribute).filter(|value| !is_missing(*value));

        match member.type_name() {
            "IfcPropertySingleValue" => single(member.get("NominalValue")),
            "IfcPropertyReferenceValue" => single(member.get("PropertyReference")),
            "IfcPropertyEnumeratedValue" => PropertyValue::Enumerated(items(member, "EnumerationValues")),
            "IfcPropertyListValue" => PropertyValue::List(items(member, "ListValues")),
            "IfcPropertyBoundedValue" => PropertyValue::Bounded(Box::new(Bounds {
                lower: given("LowerBoundValue"),
                upper: given("UpperBoundValue"),
                set_point: given("SetPointValue"),
            })),
            "IfcPropertyTableValue" => PropertyValue::Table {
                defining: items(member, "DefiningValues"),
                defined: items(member, "DefinedValues"),
            },
            "IfcComplexProperty" => self.complex(member, "HasProperties", template),
            "IfcPhysicalComplexQuantity" => self.complex(member, "HasQuantities", template),
            _ => {
                let message = || "it stands where a property belongs, and is listed as a reference".into();
                self.notes.add(Code::WrongReference, "member", member, message);
                PropertyValue::Single(Value::Ref(member))
            }
        }
    }

    fn complex(
        &mut self,
        complex: Instance<'a>,
        attribute: &str,
        template: Option<Instance<'a>>,
    ) -> PropertyValue<'a> {
        let as_reference = PropertyValue::Single(Value::Ref(complex));
        let name = || quoted(member_name(complex));

        if self.path.contains(&complex.handle()) {
            let message = || format!("{} holds itself, and is listed there as a reference", name());
            self.notes.add(Code::Cycle, "complex", complex, message);
            return as_reference;
        }
        if !self.seen.insert(complex.handle()) {
            self.repeats += complex.get(attribute).and_then(Value::as_list).map_or(0, |list| list.len());
            if self.repeats > MAX_REPEATS {
                let message =
                    || format!("{} recurs too often in one set, and is listed as a reference", name());
                self.notes.add(Code::Limit, "repeats", complex, message);
                return as_reference;
            }
        }

        self.path.push(complex.handle());
        let mut members = if self.path.len() < MAX_DEPTH {
            self.members(complex, attribute, template)
        } else {
            let message =
                || format!("{} lies {MAX_DEPTH} levels deep; all below it is listed as one level", name());
            self.notes.add(Code::Limit, "depth", complex, message);
            self.simple_descendants(complex)
        };
        self.path.pop();

        settle_repeats(&mut members, self.notes);
        PropertyValue::Complex(members)
    }

    fn simple_descendants(&mut self, top: Instance<'a>) -> Vec<Property<'a>> {
        let mut properties = Vec::new();
        let mut pending = vec![top];

        while let Some(complex) = pending.pop() {
            for member in complex.follow_all(member_attribute(complex).unwrap_or_default()) {
                if member_attribute(member).is_none() {
                    properties.push(self.member(member, None));
                } else if self.seen.insert(member.handle()) {
                    pending.push(member);
                }
            }
        }
        properties
    }

    /// The attributes of a predefined set, as properties.
    fn attributes(&self, set: Instance<'a>) -> Vec<Property<'a>> {
        let telling = set.attributes().filter(|(attribute, value)| {
            is_property_attribute(attribute.name()) && !is_missing(*value) && *value != Value::Text("")
        });

        let as_property = |(attribute, value): (&'static Attribute, Value<'a>)| {
            let value = match value {
                Value::List(list) => PropertyValue::List(list.iter().collect()),
                other => PropertyValue::Single(other),
            };
            Property { declared: named(attribute.ty().leaf()), ..self.property(attribute.name(), value, set) }
        };
        telling.map(as_property).collect()
    }
}

fn single(value: Option<Value<'_>>) -> PropertyValue<'_> {
    match value {
        Some(value) if !is_missing(value) => PropertyValue::Single(value),
        _ => PropertyValue::Empty,
    }
}

/// The value of a simple quantity, with its declared type. Each kind has its own name for that attribute.
fn quantity_value(member: Instance<'_>) -> Option<(Option<Value<'_>>, Option<&'static NamedType>)> {
    if !member.type_name().starts_with("IfcQuantity") {
        return None;
    }
    let attribute = member.declared().iter().find(|attribute| attribute.name().ends_with("Value"))?;
    Some((member.at(attribute.index()), named(attribute.ty())))
}

fn named(ty: Type) -> Option<&'static NamedType> {
    if let Type::Named(named) = ty { Some(named) } else { None }
}
