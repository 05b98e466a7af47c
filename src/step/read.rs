//! Reads a STEP file into a model.

use super::{
    FILE_NAME_FIELDS, ITEM_KEY, LABEL_KEY, PARAMETER_KEY, RELEASE_COMMENT,
    parser::{Kind, Parameter, Parser},
    strings::{self, Oddity},
};
use crate::{
    Code, Error, Format, Header, Model, Position, ReadOptions, Release, Result, Source,
    diagnostic::Locator,
    diagnostic::quoted,
    model::{
        Cell, Handle, Tag,
        build::{Builder, Loose, Site},
        lexical,
    },
    schema::Attribute,
};
use std::{borrow::Cow, io::Read};

struct Reader<'a> {
    parser: Parser<'a>,
    locator: Locator,
    builder: Builder,
    header: Header,
    /// The release that `FILE_SCHEMA` names, where the header comment names another.
    label: Option<Release>,
}

pub(crate) fn read(input: &mut dyn Read, _encoding: &'static str, options: &ReadOptions) -> Result<Model> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let builder = Builder::new(Release::Ifc4Add2, options.limits.max_warnings);
    let (parser, locator) = (Parser::new(&bytes, options.limits), Locator::new(0, Position::START));
    let mut reader = Reader { parser, locator, builder, header: Header::default(), label: None };
    reader.file(options.release).map_err(|error| error.at(reader.locate(reader.parser.at)))?;
    let Reader { builder, header, .. } = reader;
    drop(bytes);
    builder.finish(header, Source { format: Some(Format::Step), ..Source::default() })
}

impl<'a> Reader<'a> {
    fn locate(&mut self, offset: usize) -> Position {
        self.locator.locate(self.parser.bytes, offset)
    }

    fn site(&mut self, offset: usize) -> Site {
        Site { position: self.locate(offset), instance: None, attribute: None }
    }

    /// Reads one of `words`, and returns which.
    fn one_of(&mut self, words: &[&'static str]) -> Result<&'static str> {
        let wanted = words.iter().map(|word| format!("`{word}`")).collect::<Vec<_>>().join(" or ");
        let found = self.parser.keyword(&wanted)?;
        words.iter().copied().find(|word| word.eq_ignore_ascii_case(found)).ok_or_else(|| {
            // A word that the file ends in may only be incomplete.
            self.parser.at -= if self.parser.at < self.parser.bytes.len() { found.len() } else { 0 };
            self.parser.unexpected(&wanted)
        })
    }

    fn statement(&mut self, word: &'static str) -> Result<()> {
        self.one_of(&[word])?;
        self.parser.expect(b';')
    }

    fn file(&mut self, forced: Option<Release>) -> Result<()> {
        self.statement("ISO-10303-21")?;
        self.statement("HEADER")?;
        let label = self.header_section()?;
        self.settle_release(forced, label)?;
        while self.one_of(&["DATA", "END-ISO-10303-21"])? == "DATA" {
            if self.parser.peek()? == Some(b'(') {
                self.parser.statement_start = self.parser.at;
                self.parser.parameters(1)?;
            }
            self.parser.expect(b';')?;
            while self.parser.eat(b'#')? {
                self.instance()?;
            }
            self.statement("ENDSEC")?;
        }
        self.parser.expect(b';')?;
        // Old tools end a file with Ctrl-Z or pad it with zeros.
        while self.parser.eat(0x1A)? || self.parser.eat(0)? {}
        self.parser.peek()?.map_or(Ok(()), |_| Err(self.parser.unexpected("the end of the file")))
    }

    /// Returns the schema's name and where it stands.
    fn header_section(&mut self) -> Result<Option<(String, Position)>> {
        let mut label = None;
        loop {
            let name = self.parser.keyword("a header entry or `ENDSEC`")?.to_ascii_uppercase();
            if name == "ENDSEC" {
                return self.parser.expect(b';').map(|()| label);
            }
            self.parser.statement_start = self.parser.at - name.len();
            let (site, parameters) = (self.site(self.parser.statement_start), self.parser.parameters(1)?);
            let fields = match name.as_str() {
                "FILE_DESCRIPTION" if parameters.len() <= 2 => &["documentation"][..],
                "FILE_NAME" if parameters.len() <= FILE_NAME_FIELDS.len() => &FILE_NAME_FIELDS,
                "FILE_SCHEMA" => {
                    label = parameters
                        .first()
                        .and_then(|names| self.header_text(names, site))
                        .map(|names| (names, site.position));
                    &[]
                }
                _ => {
                    let text = String::from_utf8_lossy(
                        &self.parser.bytes[self.parser.statement_start + name.len()..self.parser.at],
                    );
                    self.builder.warn(
                        Code::UnknownContent,
                        site,
                        &name,
                        format!("the header entry {} is kept under `extra`", quoted(&name)),
                    );
                    self.builder.keep_text(None, &name, &text);
                    &[]
                }
            };
            for (field, parameter) in fields.iter().zip(&parameters) {
                let text = self.header_text(parameter, site);
                self.header.field_mut(field).into_iter().for_each(|field| field.clone_from(&text));
            }
            self.parser.expect(b';')?;
        }
    }

    /// STEP requires every header field, so an empty one counts as absent.
    fn header_text(&mut self, parameter: &Parameter<'a>, site: Site) -> Option<String> {
        let text = match &parameter.kind {
            Kind::Unset => String::new(),
            Kind::Text(content) => self.text(content, site).into(),
            Kind::List(items) => items
                .iter()
                .map(|item| self.header_text(item, site).unwrap_or_default())
                .collect::<Vec<_>>()
                .join("\n"),
            _ => self.source_of(parameter).into(),
        };
        Some(text).filter(|text| !text.is_empty())
    }

    fn settle_release(&mut self, forced: Option<Release>, label: Option<(String, Position)>) -> Result<()> {
        let header = String::from_utf8_lossy(&self.parser.bytes[..self.parser.at]);
        // The writer puts the comment on a line of its own, which no string of its can imitate.
        let comment = header
            .lines()
            .find_map(|line| Release::from_name(line.strip_prefix(RELEASE_COMMENT)?.strip_suffix(" */")?));
        let (release, is_exact) = match (forced.or(comment), &label) {
            (Some(release), _) => (release, true),
            (_, None) => (Release::Ifc4Add2, false),
            (_, Some((name, position))) => Release::nearest(name).ok_or_else(|| {
                Error::new(
                    Code::UnknownFormat,
                    format!("not IFC: this STEP file's schema is {}", quoted(name)),
                )
                .at(*position)
            })?,
        };
        self.builder.release = release;
        self.label =
            comment.and(label.as_ref()).and_then(|(name, _)| Release::nearest(name)).map(|(named, _)| named);
        if !is_exact {
            let (name, position) = label.unzip();
            self.builder.warn_nearest_release(position.unwrap_or(Position::START), name.as_deref());
        }
        Ok(())
    }

    #[inline]
    fn id(&mut self, digits: &str) -> Cell {
        let significant = digits.trim_start_matches('0');
        match significant.len() {
            0..=14 => Cell::numbered_id(significant.parse().unwrap_or(0)),
            _ => self.builder.store.add_id(&format!("i{significant}")),
        }
    }

    fn instance(&mut self) -> Result<()> {
        self.parser.statement_start = self.parser.at - 1;
        let position = self.locate(self.parser.statement_start);
        let id = self.parser.digits().map(|digits| self.id(digits))?;
        self.parser.expect(b'=')?;
        if self.parser.peek()? == Some(b'(') {
            return Err(Error::syntax("an instance of several entities at once does not occur in IFC"));
        }
        let name = self.parser.keyword("an entity's name")?;
        let parameters = self.parser.parameters(1)?;
        self.parser.expect(b';')?;

        let entity = self.builder.release.schema().entity(name);
        let handle = match entity {
            Some(entity) => self.builder.begin(entity, id, position),
            None => self.builder.begin_unknown(name, id, position),
        };
        let attributes = entity.map_or(&[][..], |entity| entity.attributes());
        let fits_label = || {
            self.label
                .and_then(|label| label.schema().entity(name))
                .is_some_and(|other| other.attributes().len() == parameters.len())
        };
        if let Some(entity) = entity.filter(|_| {
            parameters.len() > attributes.len() || parameters.len() < attributes.len() && !fits_label()
        }) {
            let (given, wanted) = (parameters.len(), attributes.len());
            let outcome =
                if given < wanted { "the rest are absent" } else { "the rest are kept under `extra`" };
            let message = format!("{} has {wanted} attributes, not {given}; {outcome}", entity.name());
            self.builder.warn(
                Code::AttributeCount,
                Site { position, instance: Some(handle), attribute: None },
                name,
                message,
            );
        }
        for (attribute, parameter) in attributes.iter().zip(&parameters) {
            self.attribute(handle, attribute, parameter, position);
        }
        for parameter in parameters.iter().skip(attributes.len()) {
            let node = self.markup_node(parameter);
            self.builder.keep(Some(handle), PARAMETER_KEY, node, true);
        }
        self.builder.group_warnings();
        Ok(())
    }

    fn attribute(
        &mut self,
        handle: Handle,
        attribute: &'static Attribute,
        parameter: &Parameter<'a>,
        position: Position,
    ) {
        let site = Site { position, instance: Some(handle), attribute: Some(attribute.name()) };
        let misuse = match (&parameter.kind, attribute.is_derived()) {
            (Kind::Unset, false) | (Kind::Derived, true) => return,
            (Kind::Unset, true) => "a derived attribute is written `*`, not `$`",
            (Kind::Derived, false) => "`*` stands for an attribute that is not derived; read as absent",
            _ => {
                let loose = self.loosen(parameter, site);
                let value = self.builder.lower(&loose, attribute.ty(), site);
                return self.builder.set(handle, attribute, value, position);
            }
        };
        self.builder.warn(Code::MisshapenValue, site, misuse, misuse.into());
    }

    fn loosen(&mut self, parameter: &Parameter<'a>, site: Site) -> Loose<'a> {
        match &parameter.kind {
            Kind::Unset => Loose::Nil,
            Kind::Derived => Loose::Raw("*".into()),
            Kind::Number(text) if let Ok(integer) = text.parse() => Loose::Integer(integer),
            Kind::Number(text) => match lexical::real(text) {
                // An integer that is too long would be rounded as a real.
                Some((value, None)) if value.is_finite() && text.contains(['.', 'E', 'e']) => {
                    Loose::Real(value)
                }
                _ => Loose::OddNumber(text),
            },
            Kind::Text(content) => Loose::Text(self.text(content, site)),
            Kind::Word(word) => Loose::Word(word),
            Kind::Binary(digits) => Loose::Binary(digits),
            Kind::Ref(digits) => Loose::Ref(self.id(digits)),
            Kind::Typed(name, inner) => Loose::Typed((*name).into(), Box::new(self.loosen(inner, site))),
            Kind::List(items) => Loose::List(items.iter().map(|item| self.loosen(item, site)).collect()),
        }
    }

    fn text(&mut self, content: &'a [u8], site: Site) -> Cow<'a, str> {
        let (text, oddity) = strings::decode(content);
        match oddity {
            Some(Oddity::Latin1) => self.builder.warn(
                Code::Encoding,
                site,
                "",
                format!("a string is not UTF-8; read as Latin-1: {}", quoted(&text)),
            ),
            Some(Oddity::LoneBackslash) => {
                self.builder.warn(
                    Code::Spelling,
                    site,
                    "\\",
                    format!("a backslash starts no escape, and is kept: {}", quoted(&text)),
                );
            }
            None => {}
        }
        text
    }

    fn source_of(&self, parameter: &Parameter<'a>) -> Cow<'a, str> {
        let bytes = &self.parser.bytes[parameter.span.clone()];
        str::from_utf8(bytes)
            .map_or_else(|_| encoding_rs::WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
    }

    fn markup_node(&mut self, parameter: &Parameter<'a>) -> Cell {
        let (label, items) = match &parameter.kind {
            Kind::Ref(digits) => return self.id(digits),
            Kind::List(items) if parameter.has_references() => (None, &items[..]),
            Kind::Typed(name, inner) if parameter.has_references() => {
                (Some(*name), std::slice::from_ref(&**inner))
            }
            _ => return self.builder.store.add_text(Tag::Text, &self.source_of(parameter)),
        };
        let label = label.map(|name| (LABEL_KEY, self.builder.store.add_text(Tag::Text, name)));
        let parts: Vec<_> =
            label.into_iter().chain(items.iter().map(|item| (ITEM_KEY, self.markup_node(item)))).collect();
        let entries: Vec<_> = parts
            .into_iter()
            .map(|(key, value)| self.builder.store.entry(key, value, key == ITEM_KEY))
            .collect();
        self.builder.store.add_markup(&entries)
    }
}
