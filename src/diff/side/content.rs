//! What counts of each instance: its values without those that are no difference, and what is attached to it.

use super::{
    measures::Measures,
    roles::{Role, role_of},
};
use crate::{
    Extra, Handle, Instance, Model, Value,
    model::Cell,
    schema::{AggregateKind, Attribute, Type},
    semantics::attributes::is_missing,
};
use foldhash::HashMap;

/// A value, with all that says what it means.
#[derive(Clone, Copy)]
pub(in crate::diff) struct Item<'a> {
    /// It has no label.
    pub value: Value<'a>,
    /// The labelled value that it is, or is an item of.
    pub labelled: Option<Value<'a>>,
    /// The instance and attribute that hold it, unless it is outside the schema.
    pub site: Option<(Instance<'a>, &'static Attribute)>,
    /// Its index in the attribute's list.
    pub index: Option<usize>,
    ty: Option<Type>,
}

impl<'a> Item<'a> {
    /// A value that stands in no attribute.
    pub fn plain(value: Value<'a>) -> Self {
        Self { value, labelled: None, site: None, index: None, ty: None }.unlabelled()
    }

    pub fn of(holder: Instance<'a>, attribute: &'static Attribute, value: Value<'a>) -> Self {
        let site = Some((holder, attribute));
        Self { value, labelled: None, site, index: None, ty: Some(attribute.ty()) }.unlabelled()
    }

    #[inline]
    fn unlabelled(mut self) -> Self {
        while let Value::Typed(typed) = self.value {
            self.labelled = Some(self.value);
            self.ty = typed.named_type().map(Type::Named);
            self.value = typed.value();
        }
        self
    }

    /// The name of its label's type, such as `IfcLabel`.
    pub fn label(&self) -> Option<&'a str> {
        match self.labelled? {
            Value::Typed(typed) => Some(typed.type_name()),
            _ => None,
        }
    }

    /// Whether it is a SET or a BAG.
    pub fn is_unordered(&self) -> bool {
        let aggregate = self.ty.and_then(Type::as_aggregate);
        aggregate.is_some_and(|aggregate| matches!(aggregate.kind, AggregateKind::Set | AggregateKind::Bag))
    }

    /// The items of a list. Any other value has none.
    pub fn items(self) -> impl Iterator<Item = Item<'a>> {
        let ty = self.ty.and_then(Type::as_aggregate).map(|aggregate| aggregate.item);
        let values = self.value.as_list().into_iter().flatten().enumerate();
        values.map(move |(index, value)| {
            Self { value, ty, index: self.index.or(Some(index)), ..self }.unlabelled()
        })
    }

    /// The items of a list, or else the value itself.
    pub fn flattened(self) -> Vec<Item<'a>> {
        if self.value.as_list().is_some() { self.items().collect() } else { vec![self] }
    }
}

/// The entries of an extra, by key.
pub(in crate::diff) fn extra_items(extra: Extra<'_>) -> Vec<(&str, Item<'_>)> {
    let mut items = Vec::with_capacity(extra.len());
    for (key, value) in extra.iter() {
        // The reader keeps the `ref` of an element that also has content. It is an id, and ids do not count.
        let is_id = key == "ref" && matches!(value, Value::Text(_));
        items.push((key, Item::plain(if is_id { Value::Text("an id") } else { value })));
    }
    items.sort_by_key(|(key, _)| *key);
    items
}

pub(in crate::diff) struct Content<'a> {
    pub model: &'a Model,
    pub measures: Measures,
    /// By entity.
    roles: Vec<Option<Role>>,
    /// What is attached to instance `i` is `attached[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    attached: Vec<u32>,
    /// By instance: whether another refers to it, or it is attached to another.
    is_used: Vec<bool>,
    /// How many of an attachment's owners are no instance. Each of the others answers for itself.
    missing_owners: HashMap<Handle, usize>,
}

impl<'a> Content<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut roles = vec![None; model.schema().entities().len()];
        let mut is_used = vec![false; model.handle_count()];
        let mut attachments = Vec::new();
        let mut missing_owners = HashMap::default();

        for instance in model.instances() {
            let role = instance
                .entity()
                .map(|entity| *roles[usize::from(entity.index())].get_or_insert_with(|| role_of(instance)));

            if let Some(Role::Attachment { owners }) = role
                && let count @ 1.. = instance.at(owners).map_or(0, count_others)
            {
                missing_owners.insert(instance.handle(), count);
            }

            instance.visit_cells(|attribute, cell| {
                let Some(target) = cell.as_handle() else { return };
                if attribute.is_some_and(|found| role == Some(Role::Attachment { owners: found.index() })) {
                    attachments.push((target.0, instance.handle().0));
                    is_used[instance.handle().index()] = true;
                } else {
                    is_used[target.index()] = true;
                }
            });
        }

        attachments.sort_unstable();
        let mut starts = vec![0; model.handle_count() + 1];
        for &(owner, _) in &attachments {
            starts[owner as usize + 1] += 1;
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }

        let attached = attachments.iter().map(|&(_, attachment)| attachment).collect();
        Self { model, measures: Measures::new(model), roles, starts, attached, is_used, missing_owners }
    }

    #[inline]
    pub fn role(&self, instance: Instance<'_>) -> Role {
        instance.entity().and_then(|entity| self.roles[usize::from(entity.index())]).unwrap_or(Role::Part)
    }

    pub fn is_used(&self, instance: Instance<'_>) -> bool {
        self.is_used[instance.handle().index()]
    }

    /// The relationships, styles, layers and the like that describe an instance.
    #[inline]
    pub fn attached(&self, owner: Instance<'_>) -> impl ExactSizeIterator<Item = Instance<'a>> {
        let index = owner.handle().index();
        let attached = &self.attached[self.starts[index] as usize..self.starts[index + 1] as usize];
        attached.iter().map(|&index| self.model.at(Handle::from_index(index as usize)))
    }

    /// The value of an attribute as it is compared, unless it is missing or does not count.
    #[inline]
    pub fn attribute(&self, instance: Instance<'a>, attribute: &'static Attribute) -> Option<Item<'a>> {
        let stated =
            instance.at(attribute.index()).filter(|value| !is_missing(*value) && !is_empty_list(*value));

        let value = match (attribute.name(), stated) {
            // A subject's GlobalId is compared apart from its content.
            ("GlobalId" | "OwnerHistory", _) => return None,
            ("Scale", None) if instance.is_a("IfcMapConversion") => Value::Real(1.0),
            _ if self.role(instance) == (Role::Attachment { owners: attribute.index() }) => {
                Value::Integer(*self.missing_owners.get(&instance.handle())? as i64)
            }
            _ => stated?,
        };
        Some(Item::of(instance, attribute, value))
    }

    /// Like [`Self::attribute`], by name.
    pub fn get(&self, instance: Instance<'a>, name: &str) -> Option<Item<'a>> {
        self.attribute(instance, instance.entity()?.attribute(name)?)
    }

    /// The attributes that count.
    pub fn attributes(&self, instance: Instance<'a>) -> impl Iterator<Item = (&'static Attribute, Item<'a>)> {
        // Most attributes are absent, and only `Scale` has a value then.
        let declared = instance.declared().iter().zip(instance.slots());
        let given =
            declared.filter(|(attribute, cell)| **cell != Cell::ABSENT || attribute.name() == "Scale");
        given.filter_map(move |(attribute, _)| Some((attribute, self.attribute(instance, attribute)?)))
    }

    /// Visits what an instance refers to and what is attached to it, each with the name of the way there.
    pub fn for_each_part(&self, instance: Instance<'a>, mut visit: impl FnMut(&'a str, Instance<'a>)) {
        // The owners of one attachment can be many, and each of them comes here.
        let role = self.role(instance);
        for attribute in instance.declared() {
            if role != (Role::Attachment { owners: attribute.index() }) {
                instance.visit_targets(attribute.index(), |target| {
                    visit(attribute.name(), self.model.at(target))
                });
            }
        }
        if let Some(extra) = instance.extra_cell() {
            self.model.store.visit_targets(extra, |target| visit("", self.model.at(target)));
        }
        for attachment in self.attached(instance) {
            visit(attachment.type_name(), attachment);
        }
    }
}

/// Not every format can tell an empty list from none.
fn is_empty_list(value: Value<'_>) -> bool {
    matches!(value, Value::List(list) if list.is_empty())
}

/// How many values stand where references belong.
fn count_others(references: Value<'_>) -> usize {
    match references.as_list() {
        Some(list) => list.iter().filter(|item| item.as_instance().is_none()).count(),
        None => usize::from(references.as_instance().is_none() && !is_missing(references)),
    }
}
