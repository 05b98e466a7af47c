//! Values as the report shows them. An id tells a reader nothing, so a reference shows what it leads to.

use super::Explainer;
use crate::{
    Instance, OwnedValue, Value,
    diff::{
        Difference, NEW, OLD,
        side::{Item, Side, code, name},
    },
    semantics::attributes::is_missing,
};

/// A list with more items than this is shown as their number.
const MAX_ITEMS: usize = 64;

impl<'a> Explainer<'_, 'a> {
    /// The difference between two values.
    pub(super) fn between(&self, path: &[&str], items: [Option<Item<'a>>; 2]) -> Difference {
        let mut values = [OLD, NEW].map(|side| items[side].map(|item| self.wording[side].value(item)));
        let [old_unit, new_unit] = [OLD, NEW].map(|side| self.wording[side].unit(items[side]?));

        if let [Some(old), Some(new)] = items.map(|item| item.and_then(type_name))
            && old != new
        {
            for (value, name) in values.iter_mut().zip([old, new]) {
                *value = value.take().map(|value| OwnedValue::typed(name, value));
            }
        }

        let [old, new] = values.map(|value| value.filter(|value| *value != OwnedValue::Nil));
        let path = path.iter().map(|&step| step.to_owned()).collect();
        let mut difference = Difference { path, old, new, old_unit, new_unit, ..Difference::default() };

        if (&difference.old, &difference.old_unit) == (&difference.new, &difference.new_unit) {
            let ids = items.map(|item| Some(item?.value.as_instance()?.id().to_string()));
            [difference.old_id, difference.new_id] = ids;
            difference.note = Some("they differ in what is not shown".into());
        }
        difference
    }

    /// The difference that one side has a value and the other none.
    pub(super) fn only_on(&self, side: usize, path: &[&str], item: Item<'a>) -> Difference {
        let mut items = [None; 2];
        items[side] = Some(item);
        self.between(path, items)
    }
}

/// The type that a value, or the first item of a list, is labelled with.
fn type_name(item: Item<'_>) -> Option<&str> {
    item.label().or_else(|| item.items().next()?.label())
}

/// Words the values of one model.
pub(super) struct Wording<'s, 'a> {
    pub side: &'s Side<'a>,
}

impl<'a> Wording<'_, 'a> {
    pub fn value(&self, item: Item<'a>) -> OwnedValue {
        match item.value.as_instance().and_then(|target| self.stands_for(target)) {
            Some(inner) => self.plain(inner),
            None => self.plain(item),
        }
    }

    /// The value that an instance is no more than: the coordinates of a point, or the cells of a row.
    fn stands_for(&self, instance: Instance<'a>) -> Option<Item<'a>> {
        const ATTRIBUTES: [&str; 4] = ["Coordinates", "DirectionRatios", "RowCells", "ValueComponent"];
        ATTRIBUTES.iter().find_map(|attribute| self.side.content.get(instance, attribute))
    }

    fn plain(&self, item: Item<'a>) -> OwnedValue {
        match item.value {
            value if is_missing(value) => OwnedValue::Nil,
            Value::Ref(target) => self.reference(target).into(),
            Value::List(list) if list.len() > MAX_ITEMS => format!("{} items", list.len()).into(),
            Value::List(_) => OwnedValue::List(item.items().map(|item| self.plain(item)).collect()),
            Value::Enum(text) | Value::Raw(text) | Value::Binary(text) => text.into(),
            Value::Dangling(id) => format!("{id}, which is missing").into(),
            Value::Markup(extra) => {
                let entries =
                    extra.iter().map(|(key, value)| vec![key.into(), self.plain(Item::plain(value))]);
                OwnedValue::List(entries.map(OwnedValue::List).collect())
            }
            other => other.into_owned(),
        }
    }

    fn reference(&self, target: Instance<'a>) -> String {
        if let Some(unit) = self.side.content.measures.units.defined_by(target) {
            return unit.symbol().to_owned();
        }
        if self.side.subjects.number(target).is_some() {
            return title(target);
        }
        if target.is_a("IfcObjectPlacement")
            && let Some(product) = self.side.product_at(target)
        {
            return format!("the placement of {}", title(product));
        }

        // A relationship goes by its other end.
        let mut ends = self.side.content.attributes(target).filter_map(|(_, item)| item.value.as_instance());
        if let Some(end) = ends.find(|end| self.side.subjects.number(*end).is_some())
            && !target.is_a("IfcRepresentation")
        {
            return if target.is_a("IfcRelationship") {
                title(end)
            } else {
                format!("{} of {}", target.type_name(), title(end))
            };
        }
        name(target)
            .map_or_else(|| target.type_name().to_owned(), |name| format!("{} {name}", target.type_name()))
    }

    /// The symbol of the unit of a number, or of the first in a list.
    fn unit(&self, item: Item<'a>) -> Option<String> {
        let mut first = item.value.as_instance().and_then(|target| self.stands_for(target)).unwrap_or(item);
        while let Some(inner) = first.items().next() {
            first = inner;
        }
        first.value.as_f64()?;
        Some(self.side.content.measures.measure(&first).unit?.symbol().to_owned())
    }
}

/// What a subject goes by: its code and name, or else its GlobalId or its entity.
pub(super) fn title(subject: Instance<'_>) -> String {
    let code = code(subject).filter(|_| subject.type_name().starts_with("IfcClassification"));
    match (code, name(subject)) {
        (Some(code), Some(name)) => format!("{code} {name}"),
        (Some(word), None) | (None, Some(word)) => word.to_owned(),
        (None, None) => match subject.global_id().or_else(|| super::code(subject)) {
            Some(word) => format!("{} {word}", subject.type_name()),
            None => subject.type_name().to_owned(),
        },
    }
}
