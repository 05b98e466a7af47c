//! Reads the entries of the header, and settles the release.

use super::{instances::Dialect, place::Place, values::text};
use crate::{
    Code, Diagnostic, Error, Header, Position, Release, Result, Severity,
    diagnostic::quoted,
    model::build::Builder,
    step::{
        FILE_DESCRIPTION, FILE_NAME, FILE_SCHEMA, HEADER_ENTRIES, RELEASE_COMMENT,
        syntax::{Content, Kind, Parameter, Statement, joined, lossless_text},
    },
};

/// A parameter of a header entry.
struct Field {
    name: &'static str,
    /// A list of one or more strings, and not one string.
    is_list: bool,
}

const fn one(name: &'static str) -> Field {
    Field { name, is_list: false }
}

const fn several(name: &'static str) -> Field {
    Field { name, is_list: true }
}

/// The fields of each of [`HEADER_ENTRIES`].
const FIELDS: [&[Field]; 3] = [
    &[several("description"), one("implementation_level")],
    &[
        one("name"),
        one("time_stamp"),
        several("author"),
        several("organization"),
        one("preprocessor_version"),
        one("originating_system"),
        one("authorization"),
    ],
    &[several("schema_identifiers")],
];

/// The place of a name among [`HEADER_ENTRIES`].
fn rank(name: &str) -> Option<usize> {
    HEADER_ENTRIES.iter().position(|known| known.eq_ignore_ascii_case(name))
}

pub(super) fn arity(name: &str) -> Option<usize> {
    rank(name).map(|rank| FIELDS[rank].len())
}

/// What `FILE_SCHEMA` says.
pub(super) struct Label {
    name: String,
    /// Its parameters as they would be written again.
    pub parameters: String,
    position: Position,
}

#[derive(Default)]
pub(super) struct HeaderReader {
    pub fields: Header,
    pub label: Option<Label>,
    /// Where the header departs from its schema.
    pub faults: Vec<Diagnostic>,
    commented_release: Option<Release>,
    /// How often each of [`HEADER_ENTRIES`] has come.
    seen: [usize; 3],
}

impl HeaderReader {
    pub fn comment(&mut self, text: &[u8]) {
        let text = joined(text);
        let name = text.strip_prefix(RELEASE_COMMENT).and_then(|rest| rest.strip_suffix(" */"));
        self.commented_release = self.commented_release.or(name.and_then(Release::from_name));
    }

    pub fn entry(&mut self, statement: &Statement<'_>, place: &mut Place<'_>, builder: &mut Builder) {
        match statement.content {
            Content::Record(record) if record.is_typed() => self.record(record, place, builder),
            Content::Unparsed(unparsed) if let Some(name) = unparsed.name => {
                let cause = unparsed.fault.message(statement.text);
                let rest = lossless_text(&unparsed.text[name.len()..]);
                self.unparsed(&joined(name).to_ascii_uppercase(), &rest, place, builder);

                let message = format!("a header entry cannot be parsed: {cause}");
                builder.warn(Code::Repaired, place.at(unparsed.fault.offset), &cause, message);
            }
            _ => keep_entry("HEADER", &lossless_text(statement.text), place, builder),
        }
    }

    fn record(&mut self, record: Parameter<'_>, place: &mut Place<'_>, builder: &mut Builder) {
        let (name, list) = (record.label().to_ascii_uppercase(), record.arguments());
        let position = place.statement().position;

        // A line end means nothing, so a stray word on the line above becomes part of the keyword.
        let known = HEADER_ENTRIES.into_iter().find(|known| name.ends_with(known));
        let Some(rank) = known.and_then(rank).filter(|&rank| self.is_first(rank, position)) else {
            return keep_entry(&name, &lossless_text(list.bytes()), place, builder);
        };
        let (entry, fields) = (HEADER_ENTRIES[rank], FIELDS[rank]);
        if entry != name {
            let message = format!("read {} as `{entry}`", quoted(&name));
            builder.warn(Code::Repaired, place.statement(), entry, message);
        }
        self.check_form(entry, fields, list, place);

        for (field, parameter) in fields.iter().zip(list.items()) {
            let text = field_text(parameter, place, builder);
            let name = if field.name == "description" { "documentation" } else { field.name };
            if let Some(slot) = self.fields.field_mut(name) {
                *slot = text;
            } else if entry == FILE_SCHEMA {
                self.label = text.map(|name| Label { name, parameters: list.respelled(), position });
            }
        }

        let has_surplus = list.items().skip(fields.len()).any(|parameter| !parameter.is_unset());
        match entry {
            FILE_DESCRIPTION | FILE_NAME if has_surplus => {
                keep_entry(entry, &lossless_text(list.bytes()), place, builder);
            }
            _ => {}
        }
    }

    fn unparsed(&mut self, name: &str, rest: &str, place: &Place<'_>, builder: &mut Builder) {
        let position = place.statement().position;
        let is_first = rank(name).is_some_and(|rank| self.is_first(rank, position));
        if is_first {
            self.fault(position, format!("{name} cannot be parsed"));
        }

        // The schema's name is all that this entry holds, and it can be found without the syntax.
        let mut words = rest.split(|sign: char| !sign.is_ascii_alphanumeric() && sign != '_');
        match words.find(|word| Release::nearest(word).is_some()) {
            Some(word) if is_first && name == FILE_SCHEMA => {
                self.label = Some(Label { name: word.into(), parameters: format!("(('{word}'))"), position });
            }
            _ => keep_entry(name, rest, place, builder),
        }
    }

    /// Counts an entry, and tells whether it is the first of its name.
    fn is_first(&mut self, rank: usize, position: Position) -> bool {
        let name = HEADER_ENTRIES[rank];
        self.seen[rank] += 1;

        let earlier = (rank + 1..HEADER_ENTRIES.len()).find(|&later| self.seen[later] > 0);
        match (self.seen[rank], earlier) {
            (1, Some(other)) => {
                self.fault(position, format!("{name} must precede {}", HEADER_ENTRIES[other]))
            }
            (2, _) => self.fault(position, format!("{name} is given again")),
            _ => {}
        }
        self.seen[rank] == 1
    }

    fn check_form(&mut self, entry: &str, fields: &[Field], list: Parameter<'_>, place: &mut Place<'_>) {
        let (given, wanted) = (list.items().count(), fields.len());
        if given != wanted {
            self.fault(place.statement().position, format!("{entry} has {wanted} parameters, not {given}"));
        }

        let is_string = |parameter: Parameter<'_>| parameter.kind() == Kind::Text;
        for (field, parameter) in fields.iter().zip(list.items()) {
            let is_filled_list = parameter.kind() == Kind::List && parameter.items().next().is_some();
            let wanted = match field.is_list {
                true if is_filled_list && parameter.items().all(is_string) => continue,
                true => "a list of one or more strings",
                false if is_string(parameter) => continue,
                false => "a string",
            };

            let found = quoted(&parameter.respelled());
            let message = format!("{} in {entry} must be {wanted}, not {found}", field.name);
            self.fault(place.at(parameter.offset()).position, message);
        }
        place.rewind();
    }

    fn fault(&mut self, position: Position, message: String) {
        let fault = Diagnostic::new(Code::Header, Severity::Error, message);
        self.faults.push(Diagnostic { position: Some(position), ..fault });
    }

    /// Decides on the release, once the header has ended at `end`.
    pub fn settle(
        &mut self,
        forced: Option<Release>,
        end: Position,
        builder: &mut Builder,
    ) -> Result<Dialect> {
        for (name, seen) in HEADER_ENTRIES.into_iter().zip(self.seen) {
            if seen == 0 {
                self.fault(end, format!("the header has no {name}"));
            }
        }

        let named = self.label.as_ref().and_then(|label| Release::nearest(&label.name));
        let (release, is_exact) = match (forced.or(self.commented_release), named, &self.label) {
            (Some(release), ..) => (release, true),
            (_, Some(named), _) => named,
            (_, _, None) => (Release::Ifc4Add2, false),
            (_, _, Some(Label { name, position, .. })) => {
                let message = format!("not IFC: this STEP file's schema is {}", quoted(name));
                return Err(Error::new(Code::UnknownFormat, message).at(*position));
            }
        };

        builder.release = release;
        if !is_exact {
            let position = self.label.as_ref().map_or(Position::START, |label| label.position);
            builder.warn_nearest_release(position, self.label.as_ref().map(|label| &*label.name));
        }
        Ok(Dialect {
            release,
            labelled: self.commented_release.and(named).map(|(labelled, _)| labelled),
            is_draft: named == Some((release, false)),
        })
    }
}

/// STEP requires every header field, so an empty one counts as absent.
fn field_text(parameter: Parameter<'_>, place: &mut Place<'_>, builder: &mut Builder) -> Option<String> {
    let text = match parameter.kind() {
        Kind::Unset | Kind::Empty => String::new(),
        Kind::Text => text(parameter, place, builder).into(),
        Kind::List => {
            let lines = parameter.items().map(|item| field_text(item, place, builder).unwrap_or_default());
            let lines: Vec<_> = lines.collect();
            if lines.iter().all(String::is_empty) { String::new() } else { lines.join("\n") }
        }
        _ => joined(parameter.bytes()).into(),
    };
    Some(text).filter(|text| !text.is_empty())
}

fn keep_entry(name: &str, text: &str, place: &Place<'_>, builder: &mut Builder) {
    let message = format!("the header entry {} is kept under `extra`", quoted(name));
    builder.warn(Code::UnknownContent, place.statement(), name, message);
    builder.keep_text(None, name, text);
}
