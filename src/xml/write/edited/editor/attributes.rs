//! Setting and unsetting an instance's attribute, in the form that the file has for it.

use super::{Editor, new_markup::Spot};
use crate::{
    Instance, Value,
    schema::{AggregateKind, Attribute, Child, Member, Type, XmlForm},
    xml::write::{
        conformance,
        edited::{
            markers::Marker,
            sites::Role,
            tree::{Node, split_name},
        },
        instances::{MISSING, element_form, stranded_cause},
        values::Pos,
    },
};

/// Where an instance's element gives an attribute a value.
pub(super) enum Statement {
    /// With the name as it is written.
    XmlAttribute(String),
    /// Several only for an aggregate whose element is repeated for each item.
    Elements(Vec<Node>),
}

/// An attribute of a new instance, with its value in the text and the value that it should have.
#[derive(Clone, Copy)]
pub(super) struct Edit<'a> {
    pub owner: Instance<'a>,
    pub attribute: &'static Attribute,
    pub old: Option<Value<'a>>,
    pub new: Option<Value<'a>>,
}

impl<'a> Editor<'a> {
    pub(super) fn change_attribute(
        &mut self,
        old: Option<Instance<'a>>,
        new: Instance<'a>,
        attribute: &'static Attribute,
    ) -> Option<()> {
        let (name, element) = (attribute.name(), self.definition(new)?);
        let edit = Edit { owner: new, attribute, old: old.and_then(|old| old.get(name)), new: new.get(name) };

        let statement = old.and_then(|_| self.statements(element, attribute).into_iter().next());
        let linked = old.map(|old| self.prune_links(old, edit)).unwrap_or_default();
        if statement.is_some() || !self.state_by_links(edit, &linked)? {
            self.restate(element, statement, edit)?;
        }

        // What a reference repeats of its target would otherwise become a second value.
        let repeated = old.filter(|old| old.extra().get(name).is_none());
        for reference in repeated.map(|old| self.sites.references(old)).unwrap_or_default() {
            for echo in self.statements(reference, attribute) {
                self.restate(reference, Some(echo), edit)?;
            }
        }
        Some(())
    }

    /// The first is the one that counts.
    pub(super) fn statements(&self, element: Node, attribute: &Attribute) -> Vec<Statement> {
        let is_it = |name: &str| {
            split_name(name).1.eq_ignore_ascii_case(attribute.name())
                && self.tree.attribute_key(element, name, "").eq_ignore_ascii_case(attribute.name())
        };
        let as_attributes = self.tree.attributes(element).filter(|found| {
            is_it(found.name) && found.declared_prefix().is_none() && !self.tree.is_marker(element, found)
        });
        let mut statements: Vec<_> =
            as_attributes.map(|found| Statement::XmlAttribute(found.name.into())).collect();

        let is_item = |node: Node| attribute.ty().as_aggregate().is_some() && self.is_its_own_value(node);
        for child in self.tree.children_named(element, attribute.name()) {
            match statements.last_mut() {
                Some(Statement::Elements(run))
                    if run.last().copied() == self.tree.previous(child)
                        && is_item(run[0])
                        && is_item(child) =>
                {
                    run.push(child)
                }
                _ => statements.push(Statement::Elements(vec![child])),
            }
        }
        statements
    }

    /// Whether an attribute's element is itself the instance, the reference or the typed value.
    pub(super) fn is_its_own_value(&self, node: Node) -> bool {
        self.sites.subject(node).is_some()
            || self.tree.link_marker(node).is_some()
            || self.tree.marker(node, Marker::Type).is_some()
    }

    pub(super) fn remove_statement(&mut self, element: Node, statement: Statement) {
        match statement {
            Statement::XmlAttribute(name) => self.tree.remove_attribute(element, &name),
            Statement::Elements(nodes) => nodes.into_iter().for_each(|node| self.tree.remove(node)),
        }
    }

    fn restate(&mut self, element: Node, statement: Option<Statement>, edit: Edit<'a>) -> Option<()> {
        let Edit { owner, attribute, .. } = edit;
        let Some(value) = edit.new else {
            if self.xml_child(edit).is_some_and(|child| child.required) {
                self.write(Some(owner), Some(attribute.name()), |writer| writer.beyond_xsd(MISSING));
            }
            statement.into_iter().for_each(|statement| self.remove_statement(element, statement));
            return Some(());
        };

        if statement.is_none() && !self.sites.is_added(element) && self.tree.link_marker(element).is_none() {
            self.tree.remove_marker(element, Marker::Nil);
        }
        match self.form(edit, value, statement.as_ref()) {
            XmlForm::Attribute => self.state_as_xml_attribute(element, statement, edit, value),
            form => self.state_as_element(element, statement, edit, form),
        }
    }

    /// The attribute's element in the XSD, if the file has the XSD's layout.
    fn xml_child(&self, Edit { owner, attribute, .. }: Edit<'_>) -> Option<&'static Child> {
        let entity = owner.entity().filter(|_| self.has_usual_layout())?;
        let member = Member::Explicit(entity.attribute(attribute.name())?.index());
        entity.xml_children().iter().find(|child| child.member == member)
    }

    /// The form that the attribute has in the text where that can hold the value, or else that of the layout.
    fn form(&mut self, edit: Edit<'a>, value: Value<'a>, statement: Option<&Statement>) -> XmlForm {
        let Edit { owner, attribute, .. } = edit;
        let leaf = attribute.ty().leaf();
        let is_simple = !matches!(leaf, Type::Entity(_)) && leaf.select_members().is_none();
        let wants_xml_attribute = match statement {
            _ if !is_simple => false,
            Some(statement) => matches!(statement, Statement::XmlAttribute(_)),
            None if self.has_usual_layout() => attribute.xml_form() == XmlForm::Attribute,
            None => !self.plan.has_element_layout,
        };

        let misfit = conformance::misfit_as_text(value, attribute, owner);
        let takes_no_text = !is_simple || attribute.ty().as_aggregate().is_some();
        if wants_xml_attribute && misfit.is_none() || takes_no_text && matches!(value, Value::Raw(_)) {
            return XmlForm::Attribute;
        }

        let cause = match attribute.xml_form() {
            XmlForm::Attribute => misfit,
            XmlForm::Absent => Some(stranded_cause(attribute)),
            _ => None,
        };
        if let Some(cause) = cause.filter(|_| self.has_usual_layout()) {
            self.write(Some(owner), Some(attribute.name()), |writer| writer.beyond_xsd(cause));
        }
        self.xml_child(edit).map_or(element_form(attribute, self.plan.has_element_layout), |child| child.form)
    }

    fn state_as_xml_attribute(
        &mut self,
        element: Node,
        statement: Option<Statement>,
        edit: Edit<'a>,
        value: Value<'a>,
    ) -> Option<()> {
        let Edit { owner, attribute, .. } = edit;
        let written =
            self.write(Some(owner), Some(attribute.name()), |writer| writer.text_attribute(attribute, value));
        let text = written.split('"').nth(1)?;

        if let Some(Statement::XmlAttribute(name)) = &statement {
            let spelling = self.tree.attribute(element, name)?.spelling;
            let text = self.revise_words(spelling, text, edit).unwrap_or(text.into());
            self.tree.set_attribute(element, name, &text);
            return Some(());
        }
        statement.into_iter().for_each(|statement| self.remove_statement(element, statement));

        let entity = owner.entity()?;
        // An added element gets its attributes in their order, behind its `id`, unless that names one of them.
        if self.sites.is_added(element) && entity.attribute("id").is_none() {
            self.tree.push_plain_attribute(element, attribute.name(), text);
            return Some(());
        }

        let indexes: Vec<_> = self
            .tree
            .attributes(element)
            .map(|found| entity.attribute(found.name).map(Attribute::index))
            .collect();
        let behind_earlier =
            indexes.iter().rposition(|index| index.is_some_and(|index| index < attribute.index()));
        let place = behind_earlier.map(|place| place + 1).or(indexes.iter().position(Option::is_some));
        self.tree.insert_attribute(element, place.unwrap_or(indexes.len()), attribute.name(), text);
        Some(())
    }

    fn state_as_element(
        &mut self,
        element: Node,
        statement: Option<Statement>,
        edit: Edit<'a>,
        form: XmlForm,
    ) -> Option<()> {
        let (Edit { owner, attribute, .. }, value) = (edit, edit.new?);
        let is_nillable = self.xml_child(edit).is_none_or(|child| child.nillable);
        let text = self.write(Some(owner), Some(attribute.name()), |writer| {
            writer.element(attribute, form, is_nillable, value)
        });

        let spot = match &statement {
            Some(Statement::Elements(nodes)) if self.revise(nodes, edit).is_some() => return Some(()),
            Some(Statement::Elements(nodes)) => Spot::InsteadOf(nodes[0]),
            _ => self.spot_for(element, owner.entity()?, attribute.name()),
        };
        let node = self.put(&text, spot)?;
        statement.into_iter().for_each(|statement| self.remove_statement(element, statement));

        // The tables have no `cType` for a list that the release's XSD puts in an XML attribute.
        if let Some(aggregate) = attribute.ty().as_aggregate().filter(|_| value.as_list().is_some())
            && self.plan.has_element_layout
            && !self.has_usual_layout()
            && self.tree.marker(node, Marker::ContainerType).is_none()
        {
            let name = self.rebound(node, "ex:cType");
            self.tree.push_attribute(
                node,
                &name,
                if aggregate.kind == AggregateKind::Set { "set" } else { "list" },
            );
        }
        Some(())
    }

    /// Changes only what differs inside an attribute's elements. If it cannot, it has changed nothing.
    fn revise(&mut self, nodes: &[Node], edit: Edit<'a>) -> Option<()> {
        let (old, new, ty) = (edit.old?, edit.new?, edit.attribute.ty());
        if let (Value::List(old), Value::List(new)) = (old, new) {
            return self.revise_list(nodes, edit.attribute, old, new);
        }
        let (&[node], None) = (nodes, ty.as_aggregate()) else { return None };
        if self.is_its_own_value(node) {
            return self.revise_item(node, old, new, ty);
        }

        match self.tree.ifc_children(node).collect::<Vec<_>>()[..] {
            [] => self.revise_item(node, old, new, ty),
            [item] if matches!(new, Value::Ref(_) | Value::Typed(_)) => self
                .revise_item(item, old, new, ty)
                .or_else(|| self.replace_item(item, new, ty, Pos::Alone).map(drop)),
            [item] => self.revise_item(item, old, new, ty),
            _ => None,
        }
    }

    /// Gives the element of one value another, if its form allows.
    pub(super) fn revise_item(&mut self, node: Node, old: Value<'a>, new: Value<'a>, ty: Type) -> Option<()> {
        let is_text = |value: Value<'_>| {
            use Value::*;
            matches!(value, Boolean(_) | Unknown | Integer(_) | Real(_) | Text(_) | Enum(_) | Raw(_))
        };

        match (old, new) {
            (Value::Ref(_) | Value::Dangling(_), Value::Ref(target)) => self.retarget(node, target, ty),
            (Value::Typed(old), Value::Typed(new)) if old.type_name() == new.type_name() => {
                let ty = new.named_type().map_or(Type::String(None), Type::Named);
                self.revise_item(node, old.value(), new.value(), ty)
            }
            _ if is_text(old) && is_text(new) && self.tree.children(node).next().is_none() => {
                let text = self.write_quietly(|writer| writer.scalar(new, ty));
                self.tree.set_text(node, &text);
                Some(())
            }
            _ => None,
        }
    }

    /// Whether an element is a reference and no more.
    pub(super) fn is_bare_reference(&self, node: Node) -> bool {
        let Self { tree, sites, .. } = self;
        tree.link_marker(node).is_some()
            && !matches!(sites.subject(node), Some((Role::Definition, _)))
            && tree.children(node).next().is_none()
            && tree.marker(node, Marker::Id).is_none()
            && !self.has_data_attributes(node)
    }

    pub(super) fn has_data_attributes(&self, node: Node) -> bool {
        self.tree
            .attributes(node)
            .any(|found| !self.tree.is_marker(node, &found) && found.declared_prefix().is_none())
    }
}
