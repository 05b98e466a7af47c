//! The warnings that readers give, held until their instances have ids.

use super::{Builder, other_release::Unknown};
use crate::{
    Code, Position,
    diagnostic::quoted,
    model::{Cell, Handle},
    schema::{Entity, Type},
};
use std::hash::BuildHasher;

/// Where a reader is, for a warning.
#[derive(Clone, Copy)]
pub(crate) struct Site {
    pub position: Position,
    pub instance: Option<Handle>,
    pub attribute: Option<&'static str>,
}

/// A warning whose instance has no final id yet.
pub(crate) struct Note {
    pub(super) code: Code,
    pub(super) site: Site,
    /// Notes with the same code and topic are grouped.
    pub(super) topic: String,
    pub(super) message: String,
    pub(super) count: usize,
    pub(super) unknown: Option<Unknown>,
}

/// An attribute of an instance, known or not, in which the reader met a fault. Warnings are grouped, so
/// this is how validation still finds the line of each.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct FaultSite(Handle, u32);

impl FaultSite {
    pub fn new(instance: Handle, attribute: &str) -> Self {
        Self(instance, foldhash::quality::FixedState::default().hash_one(attribute) as u32)
    }

    pub fn marks(code: Code) -> bool {
        use Code::*;
        matches!(
            code,
            UnknownType
                | UnknownAttribute
                | UnknownContent
                | WrongType
                | DerivedAttribute
                | RepeatedAttribute
        )
    }
}

/// A namespace or another label in backticks. What tells it from others is often at its end, so that stays.
pub(crate) fn quoted_label(label: &str) -> String {
    const HALF: usize = 60;
    let head_end = label.char_indices().nth(HALF).map(|(at, _)| at);
    let tail_start = label.char_indices().nth_back(HALF - 1).map(|(at, _)| at);
    match head_end.zip(tail_start) {
        Some((head_end, tail_start)) if head_end < tail_start => {
            format!("`{}…{}`", &label[..head_end], &label[tail_start..])
        }
        _ => format!("`{label}`"),
    }
}

impl Builder {
    #[cold]
    pub fn warn(&mut self, code: Code, site: Site, topic: &str, message: String) {
        self.notes.push(Note {
            code,
            site,
            topic: topic.into(),
            message,
            count: 1,
            unknown: Unknown::of(code),
        });
    }

    /// Like [`Self::warn`], for a fault that occurs `count` times.
    pub fn warn_counted(&mut self, code: Code, site: Site, message: String, count: usize) {
        self.notes.push(Note { code, site, topic: String::new(), message, count, unknown: None });
    }

    /// Warns of content for which another release may have a place.
    fn warn_unknown(&mut self, code: Code, site: Site, topic: &str, message: String, unknown: Unknown) {
        self.notes.push(Note { code, site, topic: topic.into(), message, count: 1, unknown: Some(unknown) });
    }

    /// Warns that `count` values, of which `text` is the first, were read leniently or kept raw.
    #[cold]
    pub fn warn_reading(&mut self, code: Code, site: Site, text: &str, ty: Type, count: usize) {
        let (topic, message) = match code {
            Code::WrongType if ty.select_members().is_some() => (
                site.attribute.unwrap_or_default(),
                format!(
                    "{} is neither a reference nor labelled with its type, as {ty} requires; kept as raw text",
                    quoted(text)
                ),
            ),
            Code::WrongType => (
                site.attribute.unwrap_or_default(),
                format!("{} is not a value of {ty}; kept as raw text", quoted(text)),
            ),
            Code::DecimalComma => {
                ("", format!("read {} as {}", quoted(text), quoted(&text.replace(',', "."))))
            }
            Code::LetterCase => {
                ("value", format!("read {} as {}", quoted(text), quoted(&text.to_lowercase())))
            }
            _ => ("", format!("read {} as a value of {ty}, though it is not spelt as one", quoted(text))),
        };
        self.notes.push(Note { code, site, topic: topic.into(), message, count, unknown: Unknown::of(code) });
    }

    /// Warns that the file names the draft or unknown release `label`, or none.
    pub fn warn_nearest_release(&mut self, position: Position, label: Option<&str>) {
        let doubt = label.map_or("the file names no release".into(), |label| {
            format!("{} is a draft or unknown release", quoted_label(label))
        });
        let message = format!("{doubt}; read with the tables of {}", self.release);
        self.warn(Code::NearestRelease, Site { position, instance: None, attribute: None }, "", message);
    }

    #[cold]
    pub fn warn_letter_case(&mut self, site: Site, written: &str, meant: &str) {
        self.warn(Code::LetterCase, site, "name", format!("read {} as `{meant}`", quoted(written)));
    }

    #[cold]
    pub fn warn_unknown_attribute(&mut self, site: Site, entity: &Entity, name: &str) {
        let message =
            format!("{} has no attribute {}; kept under `extra`", entity.name(), quoted_label(name));
        self.warn_unknown(Code::UnknownAttribute, site, name, message, Unknown::Attribute(name.into()));
    }

    /// Warns that an instance has `given` values by place. `outcome` says what was made of them.
    #[cold]
    pub fn warn_attribute_count(&mut self, site: Site, entity: &Entity, given: usize, outcome: &str) {
        let (name, wanted) = (entity.name(), entity.attributes().len());
        let message = format!("{name} has {wanted} attributes, not {given}; {outcome}");
        self.warn_unknown(Code::AttributeCount, site, name, message, Unknown::Count(given));
    }

    /// A value whose label names no type of the release, with a warning.
    #[cold]
    pub fn unknown_typed(&mut self, site: Site, name: &str, value: Cell) -> Cell {
        let message = format!("{} has no type {}; its value is kept as text", self.release, quoted(name));
        self.warn(Code::UnknownType, site, name, message);
        self.store.add_unknown_typed(name, value)
    }

    /// Groups the warnings so far, which bounds their memory. No earlier [`Mark`] may be used after it.
    pub fn group_warnings(&mut self) {
        for mut note in self.notes.drain(..) {
            if let Some(handle) = note.site.instance.filter(|_| FaultSite::marks(note.code)) {
                self.fault_sites.push((
                    FaultSite::new(handle, note.site.attribute.unwrap_or(&note.topic)),
                    note.site.position,
                ));
            }
            self.warnings.add(note.code, std::mem::take(&mut note.topic), note.count, || note);
        }
    }
}
