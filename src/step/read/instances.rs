//! The statements of a data section to instances.

use super::{draft::Draft, place::Place};
use crate::{
    Code, Limits, Position, Release,
    model::{Cell, Handle, build::Builder},
    schema::{Attribute, Declaration, Entity},
    step::syntax::{Content, Junk, Kind, Parameter, Statement, excerpt, joined},
};

/// What the header says about the instances.
#[derive(Clone, Copy)]
pub(super) struct Dialect {
    pub release: Release,
    /// The release that `FILE_SCHEMA` names, where the header comment names another.
    pub labelled: Option<Release>,
    /// Whether `FILE_SCHEMA` names a draft, to which `release` is only the nearest.
    pub is_draft: bool,
}

impl Default for Dialect {
    fn default() -> Self {
        Self { release: Release::Ifc4Add2, labelled: None, is_draft: false }
    }
}

impl Dialect {
    pub fn arity(self, name: &str) -> Option<usize> {
        parameter_count(self.release, name)
    }
}

fn parameter_count(release: Release, name: &str) -> Option<usize> {
    release.schema().entity(name).map(|entity| entity.attributes().len())
}

pub(super) struct Instances {
    pub builder: Builder,
    pub dialect: Dialect,
    pub draft: Draft,
    /// The items of the lists that are being read, innermost last.
    pub(super) items: Vec<Cell>,
    /// What each keyword so far stands for, by its bytes.
    pub(super) keywords: foldhash::HashMap<Box<[u8]>, Declaration>,
}

impl Instances {
    pub fn new(dialect: Dialect, limits: Limits) -> Self {
        let builder = Builder::new(dialect.release, limits.max_warnings);
        Self { builder, dialect, draft: Draft::default(), items: Vec::new(), keywords: Default::default() }
    }

    /// Moves in what was read from a later part of the file, which starts at `origin`.
    pub fn append(&mut self, later: &mut Self, origin: Position) {
        self.builder.append(&mut later.builder, origin);
        self.builder.group_warnings();
        self.draft.append(&mut later.draft);
    }

    #[inline]
    pub fn statement(&mut self, statement: &Statement<'_>, place: &mut Place<'_>) {
        match statement.content {
            Content::Comment => return,
            Content::Record(record) if statement.has_head && record.is_typed() => {
                self.simple(statement, record, place);
            }
            Content::Record(parts) if statement.has_head => self.complex(statement, parts, place),
            Content::Unparsed(unparsed) if statement.has_head => self.unparsed(statement, unparsed, place),
            _ if !self.without_id(statement, place) => return self.pass_over(statement, place),
            _ => {}
        }

        if !statement.repairs.is_empty() {
            place.attribute = None;
            self.warn_of_repairs(statement, place);
        }
    }

    /// Reads a statement that starts with an entity's name, and tells whether it is one.
    #[cold]
    fn without_id(&mut self, statement: &Statement<'_>, place: &mut Place<'_>) -> bool {
        let is_entity = |name: &str| self.dialect.arity(name).is_some();
        match statement.content {
            Content::Record(record) if record.is_typed() && is_entity(&record.label()) => {
                self.simple(statement, record, place);
            }
            Content::Unparsed(unparsed) if unparsed.name.is_some_and(|name| is_entity(&joined(name))) => {
                self.unparsed(statement, unparsed, place);
            }
            _ => return false,
        }

        place.attribute = None;
        let message = "an instance has no `#` and number, and gets a fresh id";
        self.builder.warn(Code::Repaired, place.statement(), message, message.into());
        true
    }

    /// Warns of text that is no instance.
    #[cold]
    pub fn pass_over(&mut self, statement: &Statement<'_>, place: &Place<'_>) {
        let found = excerpt(statement.text);
        let (topic, message) = match statement.content {
            Content::Junk(Junk::Semicolon) => (";", "a semicolon ends no statement".into()),
            Content::Junk(Junk::LineComment) => ("//", format!("a comment needs `/*` and `*/`: {found}")),
            Content::Junk(Junk::UnclosedComment) => ("/*", format!("a comment is not closed: {found}")),
            _ => ("text", format!("{found} is not an instance")),
        };
        self.builder.warn(Code::Repaired, place.statement(), topic, message + "; passed over");
    }

    #[cold]
    pub fn warn_of_repairs(&mut self, statement: &Statement<'_>, place: &mut Place<'_>) {
        place.rewind();
        for repair in statement.repairs {
            let message = repair.slip.message();
            self.builder.warn(Code::Repaired, place.at(repair.offset), message, message.into());
        }
        place.rewind();
    }

    /// Adds an instance with every attribute absent.
    #[inline]
    pub(super) fn begin(
        &mut self,
        statement: &Statement<'_>,
        name: &str,
        place: &mut Place<'_>,
    ) -> (Handle, Option<&'static Entity>) {
        let id = statement.id.map_or(Cell::ABSENT, |digits| self.id(digits));
        let position = place.statement().position;

        let entity = self.dialect.release.schema().entity(name);
        let handle = match entity {
            Some(entity) => self.builder.begin(entity, id, position),
            None => self.builder.begin_unknown(name, id, position),
        };
        place.instance = Some(handle);
        (handle, entity)
    }

    #[inline]
    fn simple(&mut self, statement: &Statement<'_>, record: Parameter<'_>, place: &mut Place<'_>) {
        let (name, parameters) = (record.label(), record.arguments().items());
        let (handle, entity) = self.begin(statement, &name, place);
        let Some(entity) = entity else {
            self.note_misfit();
            return self.keep_parameters(handle, parameters, statement);
        };

        self.check_case(&name, record, place);
        if self.dialect.is_draft && entity.is_abstract() {
            self.note_misfit();
        }

        if parameters.clone().count() == entity.attributes().len() {
            for (attribute, parameter) in entity.attributes().iter().zip(parameters) {
                self.attribute(handle, attribute, parameter, place);
            }
        } else {
            self.miscounted(statement, handle, entity, parameters.collect(), place);
        }
    }

    /// The standard's form for an instance of several entities lists each with its own attributes. IFC has no
    /// such instances, but where the entities are one and its supertypes, the meaning is plain.
    #[cold]
    fn complex(&mut self, statement: &Statement<'_>, list: Parameter<'_>, place: &mut Place<'_>) {
        let schema = self.dialect.release.schema();
        let mut parts: Vec<_> = list.items().map(|part| (schema.entity(&part.label()), part)).collect();
        // The tables have each entity before its subtypes.
        parts.sort_by_key(|(entity, _)| entity.map(Entity::index));

        let mut parameters = Vec::new();
        let mut last: Option<&Entity> = None;
        let is_one_entity = parts.iter().all(|&(entity, part)| {
            parameters.extend(part.arguments().items());
            let is_next = entity.is_some_and(|entity| {
                last.is_none_or(|last| entity != last && entity.is_a(last))
                    && entity.attributes().len() == parameters.len()
            });
            last = entity;
            is_next
        });

        let name = parts.last().map(|(_, part)| part.label()).unwrap_or_default();
        let (handle, entity) = self.begin(statement, &name, place);
        let Some(entity) = entity.filter(|_| is_one_entity) else {
            let cause = "it is of several entities at once, which does not occur in IFC";
            return self.keep_unparsed(handle, list.bytes(), cause, place.statement());
        };

        let message =
            format!("an instance is written in parts, one for each entity; read as {}", entity.name());
        self.builder.warn(Code::Repaired, place.statement(), "parts", message);
        for (attribute, parameter) in entity.attributes().iter().zip(parameters) {
            self.attribute(handle, attribute, parameter, place);
        }
    }

    /// An instance whose parameters are not as many as its entity's attributes.
    #[cold]
    fn miscounted(
        &mut self,
        statement: &Statement<'_>,
        handle: Handle,
        entity: &'static Entity,
        mut parameters: Vec<Parameter<'_>>,
        place: &mut Place<'_>,
    ) {
        let wanted = entity.attributes().len();
        let is_written = |parameter: &Parameter<'_>| parameter.kind() != Kind::Empty;
        if parameters.len() > wanted {
            parameters.pop_if(|last| !is_written(last));
        }
        // Then each gap is a doubled comma, and no absent value.
        if parameters.iter().filter(|parameter| is_written(parameter)).count() == wanted {
            parameters.retain(is_written);
        }

        let given = parameters.len();
        let filled =
            parameters.iter().rposition(|parameter| !parameter.is_unset()).map_or(0, |last| last + 1);
        let labelled = self.dialect.labelled.and_then(|label| parameter_count(label, entity.name()));
        if given != wanted && (filled > wanted || labelled != Some(given)) {
            let outcome = match (given < wanted, filled > wanted) {
                (true, _) => "the rest are absent",
                (_, true) => "the rest are kept under `extra`",
                _ => "the rest are `$`, which is no data",
            };
            self.builder.warn_attribute_count(place.statement(), entity, given, outcome);

            if self.dialect.is_draft {
                self.draft.note_count(entity, given);
            }
        }

        for (attribute, &parameter) in entity.attributes().iter().zip(&parameters) {
            self.attribute(handle, attribute, parameter, place);
        }
        if filled > wanted {
            self.note_misfit();
            self.keep_parameters(handle, parameters[wanted..filled].iter().copied(), statement);
        }
    }

    #[inline(always)]
    fn attribute(
        &mut self,
        handle: Handle,
        attribute: &'static Attribute,
        parameter: Parameter<'_>,
        place: &mut Place<'_>,
    ) {
        place.attribute = Some(attribute.name());
        let (code, misuse) = match (parameter.kind(), attribute.is_derived()) {
            (Kind::Unset, false) | (Kind::Derived, true) | (Kind::Empty, _) => return,
            (Kind::Unset, true) => (Code::Spelling, "a derived attribute is written `*`, not `$`"),
            (Kind::Derived, false) => {
                (Code::MisshapenValue, "`*` stands for an attribute that is not derived; read as absent")
            }
            _ => {
                let value = self.value(parameter, attribute.ty(), place);
                return self.builder.set(handle, attribute, value, place.statement().position);
            }
        };
        self.builder.warn(code, place.of(parameter), misuse, misuse.into());
    }

    /// Notes something that the release has no place for.
    pub(super) fn note_misfit(&mut self) {
        self.draft.has_misfit |= self.dialect.is_draft;
    }
}
