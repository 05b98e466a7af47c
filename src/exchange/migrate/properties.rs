//! Keeps what has no attribute in the target as properties.

use super::{Migrator, edits::KIND_ATTRIBUTES, plan::Fate, twin, values::Fit};
use crate::{
    Handle, Instance, OwnedValue, Value,
    model::{Cell, Tag},
    schema::{Attribute, Type},
};

/// How many complex properties may lie inside each other.
const MAX_NESTING: usize = 3;

const KEEPING: &str = "keeping values as properties";

/// How an instance comes by properties.
#[derive(Clone, Copy)]
enum Holder {
    /// It is a set, with its properties in this attribute.
    Set(&'static str),
    Object,
    Type,
    Profile,
}

impl<'a> Migrator<'a> {
    /// Keeps the value of an attribute as a property of its instance, or else reports it as lost.
    pub(super) fn keep(&mut self, instance: Instance<'a>, attribute: &Attribute) {
        let cell = instance.slots()[attribute.index()];
        let is_bookkeeping =
            matches!(attribute.name(), "GlobalId" | "OwnerHistory") && self.folded.contains(&twin(instance));
        let says_nothing = match self.source.value(cell) {
            Value::Nil | Value::Enum("NOTDEFINED") => true,
            Value::List(list) => list.is_empty(),
            _ => false,
        };
        if is_bookkeeping || says_nothing {
            return;
        }

        if self.keep_on(instance, attribute.name(), cell, attribute.ty()).is_some() {
            self.report.changed(instance, Some(attribute.name()), "the value is kept as a property");
        } else {
            self.report_no_place(instance, attribute);
        }
    }

    pub(super) fn report_no_place(&mut self, instance: Instance<'a>, attribute: &Attribute) {
        let release = self.target.release();
        match instance.at(attribute.index()) {
            Some(Value::Enum(word)) => self.report.lost(
                instance,
                Some(attribute.name()),
                format_args!("{release} has no place for {word}"),
            ),
            _ => self.report.lost(
                instance,
                Some(attribute.name()),
                format_args!("{release} has no place for all of this value"),
            ),
        }
    }

    /// Gives an instance a property for a value of the source.
    fn keep_on(&mut self, instance: Instance<'a>, name: &str, cell: Cell, ty: Type) -> Option<()> {
        self.holder(instance)?;
        let property = self.property(name, cell, ty, 0)?;
        self.kept.entry(twin(instance)).or_default().push(property);
        Some(())
    }

    /// Gives an instance a property for an attribute of another.
    pub(super) fn keep_from(
        &mut self,
        instance: Instance<'a>,
        giver: Instance<'a>,
        attribute: &str,
        name: &str,
    ) -> Option<()> {
        let attribute =
            giver.entity()?.attribute(attribute).filter(|found| giver.at(found.index()).is_some())?;
        self.keep_on(instance, name, giver.slots()[attribute.index()], attribute.ty())?;

        self.report.changed(
            instance,
            None,
            format_args!("{} of {} is kept as a property", attribute.name(), giver.type_name()),
        );
        Some(())
    }

    /// Like [`Self::keep_from`], for each of a relationship's objects. It is `None` unless all have taken the value.
    pub(super) fn keep_on_related(
        &mut self,
        relationship: Instance<'a>,
        attribute: &str,
        name: &str,
    ) -> Option<()> {
        let mut is_placed = true;
        for object in relationship.follow_all("RelatedObjects") {
            is_placed &= self.keep_from(object, relationship, attribute, name).is_some();
        }
        is_placed.then_some(())
    }

    /// Notes on a stand-in which entity it stands for.
    pub(super) fn record_entity(&mut self, instance: Instance<'a>) {
        let (handle, name) = (twin(instance), instance.type_name());

        for attribute in KIND_ATTRIBUTES {
            self.fill(handle, attribute, name);
        }
        // Proxies and types need a name.
        if self.target.at(handle).is_a("IfcBuildingElementProxy")
            || self.target.at(handle).is_a("IfcTypeObject")
        {
            self.fill(handle, "Name", name);
        }

        let values = [("Name", "Entity".into()), ("NominalValue", OwnedValue::typed("IfcLabel", name))];
        if let Some(property) = self.add("IfcPropertySingleValue", values) {
            self.kept.entry(handle).or_default().insert(0, property);
        }
    }

    /// Puts the kept properties into sets, each named after the release and the entity that they come from.
    pub(super) fn attach_properties(&mut self) {
        for (handle, properties) in std::mem::take(&mut self.kept) {
            self.attach(self.source.at(handle), properties);
        }
    }

    fn attach(&mut self, instance: Instance<'a>, properties: Vec<Handle>) -> Option<()> {
        let handle = twin(instance);
        let name = format!("{}_{}", self.source.release().step_name(), instance.type_name());

        let holder = self.holder(instance)?;
        if let Holder::Set(attribute) = holder {
            self.fill(handle, "Name", name);
            return self.append(handle, attribute, &properties);
        }
        if let Holder::Profile = holder {
            let values = [
                ("Name", name.into()),
                ("Properties", properties.into()),
                ("ProfileDefinition", handle.into()),
            ];
            return self.add("IfcProfileProperties", values).map(drop);
        }

        let set = self.add_rooted(
            "IfcPropertySet",
            instance,
            [("Name", name.into()), ("HasProperties", properties.into())],
        )?;
        self.define(instance, set)
    }

    /// Gives an object or a type a property set.
    fn define(&mut self, instance: Instance<'a>, set: Handle) -> Option<()> {
        let handle = twin(instance);
        if let Holder::Type = self.holder(instance)? {
            self.enlist(handle, "HasPropertySets", set);
            return Some(());
        }
        let ends = [("RelatedObjects", [handle].into()), ("RelatingPropertyDefinition", set.into())];
        self.add_rooted("IfcRelDefinesByProperties", instance, ends).map(drop)
    }

    fn holder(&self, instance: Instance<'a>) -> Option<Holder> {
        let holders = [
            ("IfcTypeObject", Holder::Type),
            ("IfcObjectDefinition", Holder::Object),
            ("IfcPropertySet", Holder::Set("HasProperties")),
            ("IfcExtendedProperties", Holder::Set("Properties")),
            ("IfcProfileDef", Holder::Profile),
        ];
        let twin = self.target.at(twin(instance));
        holders.into_iter().find(|(entity, _)| twin.is_a(entity)).map(|(_, holder)| holder)
    }

    fn property(&mut self, name: &str, cell: Cell, ty: Type, depth: usize) -> Option<Handle> {
        self.spend(1, KEEPING)?;
        if let Some(value) = self.plain_value(cell, ty) {
            return self.add_property("IfcPropertySingleValue", name, "NominalValue", value);
        }
        if let Some(target) = cell.as_handle() {
            return self.property_for_instance(name, self.source.at(target), depth);
        }

        let items =
            cell.is(Tag::List).then(|| self.source.store.parts(cell)).filter(|items| !items.is_empty())?;
        let item_type = ty.as_aggregate()?.item;
        self.spend(items.len(), KEEPING)?;

        if let Some(values) =
            items.iter().map(|item| self.plain_value(*item, item_type)).collect::<Option<Vec<_>>>()
        {
            let values = self.target.store.add_list(values);
            return self.add_property("IfcPropertyListValue", name, "ListValues", values);
        }

        let depth = Some(depth + 1).filter(|depth| *depth <= MAX_NESTING)?;
        let members = (1..)
            .zip(items)
            .map(|(number, item)| self.property(&format!("{number}"), *item, item_type, depth));
        let members = members.collect::<Vec<_>>();
        self.add_complex(name, name, members)
    }

    /// A value as an IfcValue. A rooted instance that stays is named by its GlobalId.
    fn plain_value(&mut self, cell: Cell, ty: Type) -> Option<Cell> {
        let schema = self.target.schema();
        let select = Type::Named(schema.named_type("IfcValue")?);

        let fit = match self.source.value(cell) {
            Value::Ref(target) => match target.global_id().filter(|_| self.new_entity(target).is_some()) {
                Some(_) => Fit::whole(
                    self.target.store.add_typed(schema.named_type("IfcIdentifier")?, target.slots()[0]),
                ),
                None => self.fit_as_text(target, select)?,
            },
            Value::Typed(typed) => {
                self.label(self.source.store.parts(cell)[1], Type::Named(typed.named_type()?), select)
            }
            Value::Raw(text) => {
                let text = self.target.store.add_text(Tag::Text, text);
                Fit::whole(self.target.store.add_typed(schema.named_type("IfcText")?, text))
            }
            Value::List(_) | Value::Dangling(_) | Value::Nil | Value::Markup(_) => return None,
            _ => self.label(cell, ty, select),
        };
        fit.is_whole.then_some(fit.cell)
    }

    fn property_for_instance(&mut self, name: &str, instance: Instance<'a>, depth: usize) -> Option<Handle> {
        let cell_of = |name| {
            instance.entity()?.attribute(name).map(|found| (instance.slots()[found.index()], found.ty()))
        };

        if instance.is_a("IfcMeasureWithUnit") {
            let (cell, ty) = cell_of("ValueComponent")?;
            let (value, unit) = (self.plain_value(cell, ty)?, instance.follow("UnitComponent")?);
            let property = self.add_property("IfcPropertySingleValue", name, "NominalValue", value)?;
            self.put(property, "Unit", twin(unit));
            return Some(property);
        }

        let depth = Some(depth + 1).filter(|depth| *depth <= MAX_NESTING)?;
        if let Some((cell, ty)) = cell_of("DirectionRatios")
            .or(cell_of("Coordinates").filter(|_| instance.is_a("IfcCartesianPoint")))
        {
            return self.property(name, cell, ty, depth);
        }

        // Loads are small, and hold only numbers.
        let is_folded = matches!(self.plans.of(instance)?.fate, Fate::Folded(_));
        if !is_folded && !instance.is_a("IfcStructuralLoad") {
            self.new_entity(instance)?;
            return self.add(
                "IfcPropertyReferenceValue",
                [("Name", name.into()), ("PropertyReference", twin(instance).into())],
            );
        }

        let mut members = Vec::new();
        for (attribute, _) in
            instance.attributes().filter(|(attribute, _)| attribute.name() != "OwnerHistory")
        {
            match self.property(attribute.name(), instance.slots()[attribute.index()], attribute.ty(), depth)
            {
                Some(member) => members.push(Some(member)),
                None => self.report_no_place(instance, attribute),
            }
        }
        self.folded.insert(twin(instance));
        self.add_complex(name, instance.type_name(), members)
    }

    fn add_property(&mut self, entity: &str, name: &str, attribute: &str, value: Cell) -> Option<Handle> {
        let property = self.add(entity, [("Name", name.into())])?;
        self.target.put_cell(property, self.attribute(property, attribute)?.index(), value);
        Some(property)
    }

    /// Fails unless there are members, and all could be made.
    fn add_complex(&mut self, name: &str, usage: &str, members: Vec<Option<Handle>>) -> Option<Handle> {
        self.released.extend(members.iter().flatten());

        let members =
            members.into_iter().collect::<Option<Vec<_>>>().filter(|members| !members.is_empty())?;
        self.add(
            "IfcComplexProperty",
            [("Name", name.into()), ("UsageName", usage.into()), ("HasProperties", members.into())],
        )
    }
}
