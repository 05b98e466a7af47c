//! Follows the sections of a file, and hands each statement to the reader of its section.

use super::{
    header::{self, HeaderReader},
    instances::{Dialect, Instances},
    place::Place,
};
use crate::{
    Code, Error, Format, Model, Position, ReadOptions, Release, Result, Source,
    model::build::Site,
    step::syntax::{Content, Marker, Statement, excerpt},
};

#[derive(Clone, Copy, PartialEq)]
enum Section {
    /// Before `ISO-10303-21`.
    Preamble,
    BeforeHeader,
    Header,
    AfterHeader,
    /// An anchor or reference section, which no IFC release uses.
    Foreign,
    Data,
    AfterData,
    /// After `END-ISO-10303-21`.
    Trailer,
    /// The rest is not read.
    Over,
}

pub(super) struct Sections {
    section: Section,
    forced_release: Option<Release>,
    header: HeaderReader,
    /// Whether the header has given the release, or has had its chance to.
    is_settled: bool,
    pub instances: Instances,
}

impl Sections {
    pub fn new(options: &ReadOptions) -> Self {
        Self {
            section: Section::Preamble,
            forced_release: options.release,
            header: HeaderReader::default(),
            is_settled: false,
            instances: Instances::new(Dialect::default(), options.limits),
        }
    }

    pub fn is_in_data(&self) -> bool {
        self.section == Section::Data
    }

    pub fn is_over(&self) -> bool {
        self.section == Section::Over
    }

    /// How many parameters a record of this name takes.
    pub fn arity(&self, name: &str) -> Option<usize> {
        if self.is_settled { self.instances.dialect.arity(name) } else { header::arity(name) }
    }

    #[inline]
    pub fn statement(&mut self, statement: &Statement<'_>, place: &mut Place<'_>) -> Result<()> {
        use Section::*;
        let is_record = matches!(statement.content, Content::Record(_) | Content::Unparsed(_));

        match (statement.content, self.section) {
            (Content::Comment, _) if !self.is_settled => self.header.comment(statement.text),
            (Content::Comment, _) => {}
            (_, Trailer) => self.trailer(statement, place),
            (Content::Marker(marker), _) => {
                self.marker(marker, place.statement())?;
                self.instances.warn_of_repairs(statement, place);
            }
            (_, Data) => self.instances.statement(statement, place),
            (_, Foreign | Over) => {}
            _ if statement.has_head => {
                let message = "`DATA;` is missing before this instance";
                self.marker(Marker::Data, place.statement())?;
                self.warn(place.statement(), message);
                self.instances.statement(statement, place);
            }
            _ if is_record && !self.is_settled => {
                if self.section != Header {
                    self.warn(place.statement(), "a header entry stands outside `HEADER;` and `ENDSEC;`");
                }
                if self.section != AfterHeader {
                    self.section = Header;
                }
                self.instances.warn_of_repairs(statement, place);
                self.header.entry(statement, place, &mut self.instances.builder);
            }
            _ if self.is_settled => self.instances.statement(statement, place),
            _ => self.instances.pass_over(statement, place),
        }
        self.instances.builder.group_warnings();
        Ok(())
    }

    fn marker(&mut self, marker: Marker, site: Site) -> Result<()> {
        use Section::*;
        let word = marker.word();

        let next = match (marker, self.section) {
            (Marker::Start, Preamble) => BeforeHeader,
            (Marker::Header, Preamble | BeforeHeader) => Header,
            (Marker::EndSection, Header | Foreign) if !self.is_settled => AfterHeader,
            (Marker::EndSection, Data | Foreign) => AfterData,
            (Marker::Anchor | Marker::Reference, section) if section != Data => {
                self.warn(site, &format!("IFC has no use for the {word} section; passed over"));
                Foreign
            }
            (Marker::Data, _) => Data,
            (Marker::End, _) => Trailer,
            _ => {
                self.warn(site, &format!("`{word};` has no place here; passed over"));
                return Ok(());
            }
        };

        let missing = match (self.section, next) {
            (Preamble, BeforeHeader) | (BeforeHeader, Header) | (_, AfterHeader | AfterData) => None,
            (Preamble, _) => Some(Marker::Start),
            (BeforeHeader, _) => Some(Marker::Header),
            (Header | Foreign | Data, _) => Some(Marker::EndSection),
            _ => None,
        };
        if let Some(missing) = missing {
            self.warn(site, &format!("`{};` is missing before `{word};`", missing.word()));
        }

        self.section = next;
        if matches!(next, Data | Trailer) && !self.is_settled {
            self.is_settled = true;
            let builder = &mut self.instances.builder;
            self.instances.dialect = self.header.settle(self.forced_release, site.position, builder)?;
        }
        Ok(())
    }

    /// Instances that were appended to a finished file are read. Anything else ends the reading, since a second
    /// file would have ids of its own.
    fn trailer(&mut self, statement: &Statement<'_>, place: &mut Place<'_>) {
        if statement.id.is_some() {
            self.warn(place.statement(), "an instance stands after `END-ISO-10303-21;`, and is read");
            return self.instances.statement(statement, place);
        }

        // Old tools end a file with Ctrl-Z or pad it with zeros.
        let is_padding = |byte: &u8| matches!(byte, 0 | 0x1A) || byte.is_ascii_whitespace();
        if !statement.text.iter().all(is_padding) {
            let found = excerpt(statement.text);
            let message =
                format!("{found} and all that follows stand after `END-ISO-10303-21;`; passed over");
            self.warn(place.statement(), &message);
            self.section = Section::Over;
        }
    }

    fn warn(&mut self, site: Site, message: &str) {
        self.instances.builder.warn(Code::Repaired, site, message, message.into());
    }

    /// Makes the model of a file that ends at `end`.
    pub fn finish(mut self, end: Position) -> Result<Model> {
        let refusal = match self.section {
            Section::Preamble => Some("expected `ISO-10303-21;`, but the file ends"),
            Section::Data => Some("the file is cut short: it ends inside its data, before `ENDSEC;`"),
            _ if !self.is_settled => Some("the file is cut short: it ends before its data"),
            _ => None,
        };
        if let Some(message) = refusal {
            return Err(Error::syntax(message).at(end));
        }
        if !matches!(self.section, Section::Trailer | Section::Over) {
            let site = Site { position: end, instance: None, attribute: None };
            self.warn(site, "`END-ISO-10303-21;` is missing; `ENDSEC` shows that the data is whole");
        }

        let Instances { mut builder, draft, .. } = self.instances;
        if let Some(label) = &self.header.label {
            draft.keep_label(&label.parameters, &mut builder);
        }
        let header_faults = self.header.faults;
        let source = Source { format: Some(Format::Step), header_faults, ..Source::default() };
        builder.finish(self.header.fields, source)
    }
}
