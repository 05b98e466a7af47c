//! Edits inside an aggregate, which leave its other items as they are.

use super::{Editor, attributes::Edit, new_markup::Spot};
use crate::{
    List, Value,
    schema::{Attribute, Type},
    xml::write::{
        conformance::row_lengths,
        edited::{align::align, markers::Marker, tree::Node},
        values::Pos,
    },
};

impl<'a> Editor<'a> {
    /// `nodes` are the attribute's elements. If it cannot keep them, it has changed nothing.
    pub(super) fn revise_list(
        &mut self,
        nodes: &[Node],
        attribute: &Attribute,
        old: List<'a>,
        new: List<'a>,
    ) -> Option<()> {
        let item_type = attribute.ty().as_aggregate()?.item;
        let is_repeated = self.is_its_own_value(nodes[0]);
        let items = if is_repeated { nodes.to_vec() } else { self.tree.ifc_children(nodes[0]).collect() };

        let first = *items.first().filter(|_| !new.is_empty())?;
        let start = Spot::Inside { parent: self.tree.parent(first)?, after: self.tree.previous(first) };
        let items = self.in_order_of_pos(items);
        if item_type.as_aggregate().is_some() && !self.tree.local_name(first).starts_with("Seq-") {
            return self.revise_rows(&items, old, new, item_type.leaf());
        }

        let (old, new): (Vec<_>, Vec<_>) = (old.iter().collect(), new.iter().collect());
        // Inverses may have added members that have no element here.
        let (old, from_inverses) = old.split_at_checked(items.len())?;
        if !self.hold(&items, old) || !from_inverses.iter().all(|value| value.is_reference()) {
            return None;
        }

        let repeated_as = match item_type {
            _ if !is_repeated => None,
            Type::Entity(declared) if new.iter().all(|value| value.is_reference()) => Some(declared),
            _ => return None,
        };
        let write = |editor: &Self, value: Value<'a>| {
            editor.write_quietly(|writer| match repeated_as {
                Some(declared) => writer.direct(attribute.name(), declared, value, false),
                None => writer.item(value, item_type, Pos::Unnumbered),
            })
        };

        let numbering = self.tree.marker_name(items[0], Marker::Pos).zip(self.pos(items[0]));
        let revised = self.splice(&items, start, (old, &new), item_type, write)?;
        if let Some((name, (None, first))) = numbering {
            self.renumber(&revised, &name, first);
        }
        if let Some(name) = self.tree.marker_name(nodes[0], Marker::ArraySize).filter(|_| !is_repeated) {
            self.tree.set_attribute(nodes[0], &name, &new.len().to_string());
        }
        Some(())
    }

    /// Turns the elements of the old values into those of the new, and returns these.
    fn splice(
        &mut self,
        items: &[Node],
        mut spot: Spot,
        (old, new): (&[Value<'a>], &[Value<'a>]),
        ty: Type,
        write: impl Fn(&Self, Value<'a>) -> String,
    ) -> Option<Vec<Node>> {
        let old_keys: Vec<_> = old.iter().map(|value| self.draft.counterpart(value.as_instance()?)).collect();
        let new_keys: Vec<_> = new.iter().map(|value| Some(value.as_instance()?.handle())).collect();
        let paired = align(&old_keys, &new_keys, |a, b| self.draft.is_same(old[a], new[b]));

        let mut is_used = vec![false; items.len()];
        let mut revised = Vec::with_capacity(new.len());
        for (&value, old_place) in new.iter().zip(paired) {
            let node = match old_place {
                Some(at) if self.draft.is_same(old[at], value) => items[at],
                Some(at) if self.revise_item(items[at], old[at], value, ty).is_some() => items[at],
                _ => {
                    let node = self
                        .put(&write(self, value), old_place.map_or(spot, |at| Spot::InsteadOf(items[at])))?;
                    self.name_like(node, value, items[0], old[0]);
                    node
                }
            };

            old_place.into_iter().for_each(|at| is_used[at] = true);
            spot = Spot::Inside { parent: self.tree.parent(node)?, after: Some(node) };
            revised.push(node);
        }

        for (&item, _) in items.iter().zip(is_used).filter(|(_, is_used)| !is_used) {
            self.tree.remove(item);
        }
        Some(revised)
    }

    /// Exporters differ in what they call the items of a list of numbers.
    fn name_like(&mut self, node: Node, value: Value<'_>, model: Node, model_value: Value<'_>) {
        let is_number = |value| matches!(value, Value::Real(_) | Value::Integer(_));
        if is_number(value) && is_number(model_value) && self.tree.declarations(model).next().is_none() {
            let name = self.tree.name(model).to_owned();
            self.tree.rename(node, &name);
        }
    }

    /// For a list of lists that is flattened, and keeps its shape.
    fn revise_rows(&mut self, items: &[Node], old: List<'a>, new: List<'a>, ty: Type) -> Option<()> {
        let is_same_shape = row_lengths(old)? == row_lengths(new)?;
        let (old, new) = (flattened(old), flattened(new));
        if !is_same_shape || items.len() != old.len() || !self.hold(items, &old) {
            return None;
        }

        for ((&item, old), new) in items.iter().zip(old).zip(new) {
            if !self.draft.is_same(old, new) && self.revise_item(item, old, new, ty).is_none() {
                self.replace_item(item, new, ty, Pos::Unnumbered)?;
            }
        }
        Some(())
    }

    pub(super) fn replace_item(&mut self, item: Node, value: Value<'a>, ty: Type, pos: Pos) -> Option<Node> {
        let text = self.write_quietly(|writer| writer.item(value, ty, pos));
        let node = self.put(&text, Spot::InsteadOf(item))?;
        self.copy_pos(item, node);
        Some(node)
    }

    pub(super) fn copy_pos(&mut self, from: Node, to: Node) {
        if let Some(pos) = self.tree.marker(from, Marker::Pos) {
            let (name, value) = (pos.name.to_owned(), pos.spelling.to_owned());
            self.tree.push_attribute(to, &name, &value);
        }
    }

    /// Whether the elements stand for these old values, as far as references tell.
    fn hold(&self, items: &[Node], values: &[Value<'_>]) -> bool {
        items.iter().zip(values).all(|(&item, value)| match self.sites.subject(item) {
            Some((_, handle)) => value.as_instance().is_some_and(|target| target.handle() == handle),
            None => true,
        })
    }

    /// An item's row, if its `pos` has one, and its place. A number that no list reaches counts as none, so that
    /// numbering on from it cannot overflow.
    fn pos(&self, item: Node) -> Option<(Option<usize>, usize)> {
        let pos = self.tree.marker(item, Marker::Pos)?;
        let number = |word: &str| word.parse().ok().filter(|&number| number <= usize::MAX / 2);
        let mut numbers = pos.spelling.split_ascii_whitespace().rev().map(number);
        let place = numbers.next()??;
        Some((numbers.next().flatten(), place))
    }

    /// As the reader orders them.
    fn in_order_of_pos(&self, items: Vec<Node>) -> Vec<Node> {
        let numbered = items.iter().map(|&item| Some((self.pos(item)?, item)));
        let Some(mut numbered) = numbered.collect::<Option<Vec<_>>>() else { return items };

        numbered.sort_unstable();
        let has_repeats = numbered.windows(2).any(|pair| pair[0].0 == pair[1].0);
        if has_repeats { items } else { numbered.into_iter().map(|(_, item)| item).collect() }
    }

    /// Gives a last item the `pos` after that of the item before it.
    pub(super) fn continue_numbering(&mut self, item: Node) {
        let Some(before) = self.tree.previous(item) else { return };
        if let Some((name, (None, place))) = self.tree.marker_name(before, Marker::Pos).zip(self.pos(before))
        {
            self.renumber(&[item], &name, place + 1);
        }
    }

    fn renumber(&mut self, items: &[Node], name: &str, first: usize) {
        for (place, &item) in (first..).zip(items) {
            match self.tree.marker_name(item, Marker::Pos) {
                Some(_) if self.pos(item) == Some((None, place)) => {}
                Some(own_name) => self.tree.set_attribute(item, &own_name, &place.to_string()),
                None => self.tree.push_attribute(item, name, &place.to_string()),
            }
        }
    }

    /// A list in an XML attribute, with the old spelling and spacing of the items that have not changed.
    pub(super) fn revise_words(&self, old_text: &str, new_text: &str, edit: Edit<'a>) -> Option<String> {
        let (old, new) = (flattened(edit.old?.as_list()?), flattened(edit.new?.as_list()?));
        let (old_words, new_words) = (spaced_words(old_text), spaced_words(new_text));
        if old.is_empty() || (old.len(), new.len()) != (old_words.len(), new_words.len()) {
            return None;
        }

        let is_same = |a: usize, b: usize| self.draft.is_same(old[a], new[b]);
        let paired = align(&vec![None::<()>; old.len()], &vec![None; new.len()], is_same);

        let mut text = old_words[0].0.to_owned();
        for (place, old_place) in paired.into_iter().enumerate() {
            if place > 0 {
                text += old_place.filter(|&at| at > 0).map_or(" ", |at| old_words[at].0);
            }
            text +=
                old_place.filter(|&at| is_same(at, place)).map_or(new_words[place].1, |at| old_words[at].1);
        }
        Some(text + &old_text[old_text.trim_ascii_end().len()..])
    }
}

/// The items, with rows flattened.
fn flattened(list: List<'_>) -> Vec<Value<'_>> {
    let mut items = Vec::new();
    for item in list {
        match item {
            Value::List(row) => items.extend(row),
            item => items.push(item),
        }
    }
    items
}

/// Each word, with the white space before it.
fn spaced_words(mut text: &str) -> Vec<(&str, &str)> {
    let mut words = Vec::new();
    while let Some(start) = text.find(|c: char| !c.is_ascii_whitespace()) {
        let end = text[start..].find(|c: char| c.is_ascii_whitespace()).map_or(text.len(), |len| start + len);
        words.push((&text[..start], &text[start..end]));
        text = &text[end..];
    }
    words
}
