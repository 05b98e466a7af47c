//! Nested output: an instance is defined where it is first used.

use super::{Plan, Writer, instances::Opening, values::Pos};
use crate::{
    Handle, Instance, Result,
    codec::nesting::Outline,
    model::Warnings,
    schema::{Attribute, XmlForm},
};
use std::io::{self, Write};

/// No instance starts inside more elements than this. libxml2 stops at 256, which leaves room for the deepest
/// value and for a document around ours.
pub(super) const MAX_DEPTH: usize = 128;
const FLUSH_SIZE: usize = 64 * 1024;

pub(super) struct Nest<'a> {
    pub outline: Outline<'a>,
    /// Takes the text as it grows, since one element may hold the whole model.
    sink: &'a mut dyn Write,
    outcome: io::Result<()>,
    /// In a fragment: the instances that references lead to.
    pub referred: Option<foldhash::HashSet<Handle>>,
}

impl<'a> Nest<'a> {
    pub fn new(outline: Outline<'a>, sink: &'a mut dyn Write) -> Self {
        Self { outline, sink, outcome: Ok(()), referred: None }
    }

    pub fn of_model(plan: &Plan<'a>, sink: &'a mut dyn Write) -> Self {
        let is_carried = |source: Instance<'_>, attribute: &Attribute, _| {
            attribute.xml_form() == XmlForm::Absent && !plan.inverses.is_stranded(source.handle(), attribute)
        };
        Self::new(Outline::of_model(plan.model, is_carried), sink)
    }
}

/// Whether the reader takes a nested definition of the instance as it takes one at the top level.
pub(super) fn may_nest(instance: Instance<'_>) -> bool {
    let (Some(entity), extra) = (instance.entity(), instance.extra()) else { return false };
    if extra.is_empty() {
        return true;
    }

    // A link would make a reference of it, and a second value needs an element beside the definition.
    let name_of = extra.names();
    extra.iter().all(|(key, _)| match entity.attribute(name_of(key)) {
        Some(attribute) => attribute.is_derived() && name_of(key) == key,
        None => !matches!(key, "ref" | "href"),
    })
}

impl<'a> Writer<'a> {
    pub fn next_top_level(&mut self) -> Option<Instance<'a>> {
        self.nest.as_mut()?.outline.next_top_level()
    }

    /// Writes a document around all that the outline holds.
    pub fn nested_document(&mut self, namespace: &str) {
        self.start_document(namespace);
        while let Some(instance) = self.next_top_level() {
            self.instance(instance, Opening::Item(Pos::Alone));
            self.flush_if_full();
        }
        self.end_document();
    }

    /// Writes the instance's definition if this is its first use, and returns whether it did.
    pub fn define_here(&mut self, instance: Instance<'a>, opening: Opening<'_>) -> bool {
        let Some(Nest { outline, .. }) = &mut self.nest else { return false };
        let is_first_use = outline.is_pending(instance) && !self.is_restating && may_nest(instance);
        if !is_first_use || !outline.claim(instance, self.depth < MAX_DEPTH) {
            return false;
        }

        self.flush_if_full();
        let outer = (self.instance, self.attribute);
        self.instance(instance, opening);
        (self.instance, self.attribute) = outer;
        true
    }

    fn flush_if_full(&mut self) {
        if self.out.len() >= FLUSH_SIZE {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let Some(nest) = &mut self.nest else { return };
        if nest.outcome.is_ok() {
            nest.outcome = nest.sink.write_all(&self.out);
        }
        self.flushed += self.out.len();
        self.out.clear();
    }

    /// Writes what is left, and hands over the warnings or the stream's failure.
    pub fn finish(mut self, warnings: &mut Warnings) -> Result<()> {
        self.flush();
        warnings.merge(self.warnings);
        Ok(self.nest.map_or(Ok(()), |nest| nest.outcome)?)
    }
}
