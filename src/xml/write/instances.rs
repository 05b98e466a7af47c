//! An instance's element: which attribute goes where.

use super::{Writer, conformance, disguise, inverses::Carried, values::Pos};
use crate::{
    Instance, Value,
    schema::{Attribute, Child, Entity, Inverse, Member, Type, XmlForm},
    xml::{escaped_names, is_header},
};

pub(super) const ABSTRACT: &str = "the entity is abstract";
pub(super) const MISSING: &str = "the XSD requires this attribute, which is absent";
pub(super) const ONLY_ONCE: &str = "the XSD allows this inverse only once";
pub(super) const UNKNOWN_ENTITY: &str = "the XSD lacks this entity";

/// The name of an instance's element at the top level.
pub(super) fn element_name(instance: Instance<'_>) -> String {
    match (instance.entity(), instance.type_name()) {
        (Some(entity), _) => entity.xml_element().name().into(),
        (None, name) if is_header(name) => disguise::disguised(name),
        (None, name) => escaped_names::escape(name),
    }
}

/// The form for an attribute that the XSD has no element for.
pub(super) fn element_form(attribute: &Attribute, has_element_layout: bool) -> XmlForm {
    match attribute.ty().base() {
        Type::Entity(_) if !has_element_layout => XmlForm::Direct,
        Type::Entity(_) | Type::Aggregate(_) => XmlForm::Container,
        select if select.select_members().is_some() => XmlForm::Container,
        _ => XmlForm::Text,
    }
}

/// Why an attribute that the XSD leaves out is written all the same.
pub(super) fn stranded_cause(attribute: &Attribute) -> &'static str {
    match attribute.is_derived() {
        true => "the XSD has no place for a derived attribute",
        false => "the XSD has no place for this attribute, and no inverse carries its value",
    }
}

/// How an instance's element starts.
#[derive(Clone, Copy)]
pub(super) enum Opening<'n> {
    /// Under the entity's name: at the top level, or as an item of a value.
    Item(Pos),
    /// Under the name of the attribute or inverse whose value it is.
    Direct(&'n str),
    /// As the root of a fragment in this namespace.
    Root(&'n str),
}

impl<'a> Writer<'a> {
    #[inline]
    pub fn instance(&mut self, instance: Instance<'a>, opening: Opening<'_>) {
        (self.instance, self.attribute) = (Some(instance), None);
        match instance.entity() {
            Some(entity) if instance.extra().is_empty() => {
                self.definition(instance, entity, opening, &|index| instance.at(index))
            }
            Some(entity) => self.with_extra(instance, entity, opening),
            None => {
                self.beyond_xsd(UNKNOWN_ENTITY);
                let name = element_name(instance);
                self.start_tag(&name);
                self.own_id(instance);
                self.extra_attributes(instance.extra());
                self.children(&name, |writer| writer.extra_elements(instance.extra()));
            }
        }
    }

    /// A derived attribute's value stands in its usual place. Second values follow the definition, as
    /// references with content.
    fn with_extra(&mut self, instance: Instance<'a>, entity: &'static Entity, opening: Opening<'_>) {
        let mut further = vec![Vec::new(); entity.attributes().len()];
        let name_of = instance.extra().names();
        for (key, value) in instance.extra().iter() {
            if let Some(attribute) = entity.attribute(name_of(key)) {
                further[attribute.index()].push(value);
            }
        }
        let in_round = |round: usize, index: usize| {
            let is_derived = entity.attributes()[index].is_derived();
            (round + usize::from(is_derived))
                .checked_sub(1)
                .map_or(instance.at(index), |nth| further[index].get(nth).copied())
        };
        self.definition(instance, entity, opening, &|index| in_round(0, index));
        self.is_restating = true;
        for round in
            (1..).take_while(|&round| (0..further.len()).any(|index| in_round(round, index).is_some()))
        {
            self.restatement(instance, entity, &|index| in_round(round, index));
        }
        self.is_restating = false;
    }

    #[inline]
    fn definition(
        &mut self,
        instance: Instance<'a>,
        entity: &'static Entity,
        opening: Opening<'_>,
        value_of: &impl Fn(usize) -> Option<Value<'a>>,
    ) {
        if entity.is_abstract() {
            self.beyond_xsd(ABSTRACT);
        }
        let name = self.start_instance(entity, opening);
        self.own_id(instance);
        let inverses = &self.plan.inverses;
        let displaced = self.xml_attributes(entity, value_of, |attribute| {
            attribute.is_derived() || inverses.is_stranded(instance.handle(), attribute)
        });
        let extra = instance.extra();
        if !extra.is_empty() {
            self.extra_attributes(extra);
        }
        self.children(name, |writer| {
            writer.child_elements(entity, value_of, &displaced, inverses.carried_by(instance.handle()));
            if !extra.is_empty() {
                writer.extra_elements(extra);
            }
        });
    }

    /// Returns the element's name.
    #[inline]
    fn start_instance<'n>(&mut self, entity: &'static Entity, opening: Opening<'n>) -> &'n str {
        let name = entity.xml_element().name();
        match opening {
            Opening::Item(pos) => self.item_tag([name, ""], pos),
            Opening::Direct(name) => {
                self.start_tag(name);
                self.type_attribute(entity);
                return name;
            }
            Opening::Root(namespace) => {
                self.push("<");
                self.push(name);
                self.namespaces(namespace);
            }
        }
        if entity.xml_element() != entity {
            self.type_attribute(entity);
        }
        name
    }

    pub fn restatement(
        &mut self,
        instance: Instance<'a>,
        entity: &'static Entity,
        given: &impl Fn(usize) -> Option<Value<'a>>,
    ) {
        let is_element = |attribute: &Attribute| attribute.xml_form() != XmlForm::Attribute;
        let needs_children = entity.attributes().iter().any(|attribute| {
            given(attribute.index()).is_some_and(|value| {
                is_element(attribute) || conformance::misfit_as_text(value, attribute, instance).is_some()
            })
        });
        let name = self.start_instance(entity, Opening::Item(Pos::Alone));
        self.ref_attribute(instance);
        if !needs_children {
            self.xml_attributes(entity, given, |_| true);
            return self.push(" xsi:nil=\"true\"/>");
        }
        // The XSD still wants the required children. The reader drops them, since they repeat the target's.
        let is_required = |index| {
            entity
                .xml_children()
                .iter()
                .any(|child| child.required && child.member == Member::Explicit(index))
        };
        let value_of = |index| given(index).or_else(|| instance.at(index).filter(|_| is_required(index)));
        let displaced = self.xml_attributes(entity, &value_of, |_| true);
        self.children(name, |writer| writer.child_elements(entity, &value_of, &displaced, &[]));
    }

    /// Writes the values that are XML attributes. Returns the attributes that could not take their own form,
    /// and whether each is still to be written, as an element.
    #[inline]
    fn xml_attributes(
        &mut self,
        entity: &'static Entity,
        value_of: &impl Fn(usize) -> Option<Value<'a>>,
        is_stranded: impl Fn(&Attribute) -> bool,
    ) -> Vec<(&'static Attribute, bool)> {
        let mut displaced = Vec::new();
        for attribute in entity.attributes() {
            let (Some(value), Some(instance)) = (value_of(attribute.index()), self.instance) else {
                continue;
            };
            self.attribute = Some(attribute.name());
            match (attribute.xml_form(), value) {
                (XmlForm::Attribute, _) => match conformance::misfit_as_text(value, attribute, instance) {
                    None => self.text_attribute(attribute, value),
                    Some(cause) => {
                        self.beyond_xsd(cause);
                        displaced.push((attribute, true));
                    }
                },
                (XmlForm::Direct | XmlForm::Container | XmlForm::Absent, Value::Raw(_)) => {
                    self.text_attribute(attribute, value);
                    displaced.push((attribute, false));
                }
                (XmlForm::Absent, _) if is_stranded(attribute) => {
                    self.beyond_xsd(stranded_cause(attribute));
                    displaced.push((attribute, true));
                }
                _ => {}
            }
        }
        self.attribute = None;
        displaced
    }

    #[inline]
    fn child_elements(
        &mut self,
        entity: &'static Entity,
        value_of: &impl Fn(usize) -> Option<Value<'a>>,
        displaced: &[(&'static Attribute, bool)],
        mut carried: &[Carried],
    ) {
        for (place, child) in entity.xml_children().iter().enumerate() {
            match child.member {
                Member::Explicit(index) => {
                    let attribute = &entity.attributes()[index];
                    self.attribute = Some(attribute.name());
                    match value_of(index) {
                        Some(_) if displaced.iter().any(|(found, _)| found.index() == index) => {}
                        Some(value) => self.element(attribute, child.form, child.nillable, value),
                        None if child.required => self.beyond_xsd(MISSING),
                        None => {}
                    }
                }
                Member::Inverse(index) => {
                    let here;
                    (here, carried) = carried
                        .split_at(carried.iter().take_while(|found| found.child as usize == place).count());
                    if !here.is_empty() {
                        self.inverse(&entity.inverses()[index], child, here);
                    }
                }
            }
        }
        for &(attribute, _) in displaced.iter().filter(|(_, is_element)| *is_element) {
            self.attribute = Some(attribute.name());
            let form = element_form(attribute, self.plan.has_element_layout);
            value_of(attribute.index())
                .into_iter()
                .for_each(|value| self.element(attribute, form, true, value));
        }
        self.attribute = None;
    }

    pub fn inverse(&mut self, inverse: &'static Inverse, child: &Child, carried: &[Carried]) {
        self.attribute = Some(inverse.name());
        let is_direct = child.form == XmlForm::Direct;
        if carried.len() > if is_direct && !child.repeats { 1 } else { inverse.max().unwrap_or(usize::MAX) } {
            self.beyond_xsd(ONLY_ONCE);
        }
        let model = self.plan.model;
        let sources = carried.iter().map(|found| Value::Ref(model.at(found.source)));
        if is_direct {
            sources.for_each(|source| self.direct(inverse.name(), inverse.source(), source, true));
        } else {
            self.start_tag(inverse.name());
            self.children(inverse.name(), |writer| {
                sources
                    .for_each(|source| writer.item(source, Type::Entity(inverse.source()), Pos::Unnumbered))
            });
        }
    }
}
