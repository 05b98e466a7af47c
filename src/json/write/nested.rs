//! JSON in which each instance stands where it is first used.

use super::{extra, reference, start_instance, text, value};
use crate::{
    Instance, Model, Release, Result, Value,
    codec::nesting::Outline,
    model::{Cell, Tag},
    schema::{Attribute, Entity, Inverse, XmlForm},
};
use std::{cell::OnceCell, io::Write};

/// The levels of objects and arrays in the whole document. .NET's parsers stop here by default.
const MAX_DEPTH: usize = 64;
/// The level of an instance in `data`.
const TOP_LEVEL: usize = 3;
const FLUSH_SIZE: usize = 64 * 1024;

/// Writes the items of `data`.
pub(super) fn write(model: &Model, is_pretty: bool, sink: &mut dyn Write) -> Result<()> {
    let holders = Holders::new(model);
    let outline =
        Outline::of_model(model, |source, attribute, target| holders.holds(target, source, attribute));
    let indenter = is_pretty.then(|| text::Indenter::new(2));
    let mut writer =
        Writer { holders: &holders, outline, indenter, out: Vec::new(), ready: Vec::new(), sink };

    let mut separator = "\n";
    while let Some(instance) = writer.outline.next_top_level() {
        writer.ready.extend(separator.bytes());
        if is_pretty {
            writer.ready.extend(b"    ");
        }
        writer.instance(instance, TOP_LEVEL)?;
        writer.pass_on()?;
        separator = ",\n";
    }
    Ok(writer.sink.write_all(&writer.ready)?)
}

/// By entity: the inverses that hold instances. In every release, they are those through which the XSD of
/// IFC4 ADD2 carries an attribute.
struct Holders(Vec<OnceCell<Vec<(&'static Inverse, usize)>>>);

impl Holders {
    fn new(model: &Model) -> Self {
        Self(vec![OnceCell::new(); model.schema().entities().len()])
    }

    /// Each inverse, with the index of the attribute that it inverts.
    fn of(&self, owner: Instance<'_>) -> &[(&'static Inverse, usize)] {
        match owner.entity() {
            Some(entity) => self.0[usize::from(entity.index())].get_or_init(|| holding_inverses(entity)),
            None => &[],
        }
    }

    /// Whether `source` stands under an inverse of `owner`, for referring to it through `attribute`.
    fn holds(&self, owner: Instance<'_>, source: Instance<'_>, attribute: &Attribute) -> bool {
        self.of(owner)
            .iter()
            .any(|(inverse, index)| *index == attribute.index() && source.is(inverse.source()))
    }
}

fn holding_inverses(entity: &'static Entity) -> Vec<(&'static Inverse, usize)> {
    let Some(pattern) = entity.lineage().find_map(|entity| Release::Ifc4Add2.schema().entity(entity.name()))
    else {
        return Vec::new();
    };
    pattern
        .xml_inverses()
        .filter(|inverse| inverse.source_attribute().xml_form() == XmlForm::Absent)
        .filter_map(|inverse| entity.inverse(inverse.name()))
        .map(|inverse| (inverse, inverse.source_attribute().index()))
        .collect()
}

struct Writer<'a> {
    holders: &'a Holders,
    outline: Outline<'a>,
    indenter: Option<text::Indenter>,
    /// Compact JSON, and before it what is in its final form.
    out: Vec<u8>,
    ready: Vec<u8>,
    sink: &'a mut dyn Write,
}

/// `depth` is always the level that the object or array being written gets.
impl<'a> Writer<'a> {
    fn instance(&mut self, instance: Instance<'a>, depth: usize) -> Result<()> {
        start_instance(&mut self.out, instance);
        if self.out.len() >= FLUSH_SIZE {
            self.pass_on()?;
        }

        for (attribute, held) in instance.attributes() {
            self.key(attribute.name());
            if attribute.ty().leaf().holds_references() {
                self.value(instance, attribute, held, depth + 1)?;
            } else {
                value(&mut self.out, held);
            }
        }
        for &(inverse, _) in self.holders.of(instance) {
            self.inverse(instance, inverse, depth + 1)?;
        }
        extra(&mut self.out, instance.extra());
        self.out.push(b'}');
        Ok(())
    }

    fn key(&mut self, name: &str) {
        self.out.push(b',');
        text::name(&mut self.out, name);
        self.out.push(b':');
    }

    fn value(
        &mut self,
        source: Instance<'a>,
        attribute: &Attribute,
        held: Value<'a>,
        depth: usize,
    ) -> Result<()> {
        match held {
            Value::Ref(target) if !self.holders.holds(target, source, attribute) => {
                self.usage(target, depth)?
            }
            Value::List(list) => {
                self.out.push(b'[');
                for item in list {
                    self.value(source, attribute, item, depth + 1)?;
                    self.out.push(b',');
                }
                text::close(&mut self.out, b']');
            }
            Value::Typed(typed) if typed.named_type().is_some() => {
                self.out.extend(b"{\"type\":");
                text::name(&mut self.out, typed.type_name());
                self.key("value");
                self.value(source, attribute, typed.value(), depth + 1)?;
                self.out.push(b'}');
            }
            _ => value(&mut self.out, held),
        }
        Ok(())
    }

    fn inverse(&mut self, owner: Instance<'a>, inverse: &'static Inverse, depth: usize) -> Result<()> {
        let mut sources = owner.inverse_of(inverse).peekable();
        if sources.peek().is_none() {
            return Ok(());
        }
        self.key(inverse.name());
        self.out.push(b'[');
        for source in sources {
            self.usage(source, depth + 1)?;
            self.out.push(b',');
        }
        text::close(&mut self.out, b']');
        Ok(())
    }

    /// Writes the instance itself if this is its first use, and else a reference.
    fn usage(&mut self, instance: Instance<'a>, depth: usize) -> Result<()> {
        // The reader would take a nested object of an unknown entity for raw text.
        let may_nest = self.outline.is_pending(instance) && instance.entity().is_some();
        if may_nest && self.outline.claim(instance, depth + levels_inside(instance) <= MAX_DEPTH) {
            return self.instance(instance, depth);
        }
        reference(&mut self.out, instance.id());
        Ok(())
    }

    /// Moves on what has been written, which must not end inside a string or just after a bracket.
    fn pass_on(&mut self) -> Result<()> {
        match &mut self.indenter {
            Some(indenter) => indenter.add(&mut self.ready, &self.out),
            None => self.ready.extend_from_slice(&self.out),
        }
        self.out.clear();
        if self.ready.len() >= FLUSH_SIZE {
            self.sink.write_all(&self.ready)?;
            self.ready.clear();
        }
        Ok(())
    }
}

/// How many levels an instance's object needs inside it, if all its uses of others are references.
fn levels_inside(instance: Instance<'_>) -> usize {
    const INVERSE_LEVELS: usize = 2;
    let cells = instance.slots().iter().copied().chain(instance.extra_cell());
    cells.map(|cell| levels(instance.model(), cell)).fold(INVERSE_LEVELS, usize::max)
}

fn levels(model: &Model, cell: Cell) -> usize {
    match cell.tag() {
        Tag::List | Tag::Grid | Tag::Typed | Tag::Markup => {
            let parts = model.store.parts(cell).iter().filter(|part| !part.is_number());
            1 + parts.map(|&part| levels(model, part)).max().unwrap_or(0)
        }
        Tag::Ref | Tag::NumberedId | Tag::NamedId | Tag::Raw => 1,
        _ => 0,
    }
}
