//! The elements around the instances: the root, the header, and what names the release.

use super::{
    events::Reader,
    namespaces::Space,
    state::{FieldText, Frame, State},
    tag::{Kind, Name, Tag},
};
use crate::{
    Code, Error, Format, Header, Layout, Release, Result, Source,
    diagnostic::quoted,
    xml::{CONTAINER_ATTRIBUTES, is_header},
};

/// What can name the release, the most trusted first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Witness {
    /// Revit declares the IFC2x2 namespace for every release, so `schema_name` outranks it.
    SchemaName,
    InstanceNamespace,
    ContainerNamespace,
    Configuration,
    SchemaLocation,
    OtherNamespace,
}

#[derive(Clone)]
pub(super) struct Envelope {
    pub header: Header,
    pub source: Source,
    pub forced: Option<Release>,
    /// The caller's release for a document that names none.
    pub default: Option<Release>,
    /// For a fragment: a release that has the root's entity.
    pub fragment: Option<Release>,
    /// Until the release is settled: the labels that name one.
    labels: Option<Vec<(Witness, String)>>,
}

impl Envelope {
    pub fn new(forced: Option<Release>) -> Self {
        let source = Source { format: Some(Format::Xml), ..Source::default() };
        Self {
            header: Header::default(),
            source,
            forced,
            default: None,
            fragment: None,
            labels: Some(Vec::new()),
        }
    }

    fn note(&mut self, witness: Witness, label: Option<&str>) {
        if let (Some(labels), Some(label)) = (&mut self.labels, label) {
            let words = label.split_ascii_whitespace().filter(|word| Release::nearest(word).is_some());
            labels.extend(words.map(|word| (witness, word.into())));
        }
    }
}

/// The release that the labels name, and if they name none exactly, the label that came nearest.
fn choose(labels: &mut [(Witness, String)]) -> Option<(Release, Option<&str>)> {
    labels.sort_by_key(|(witness, label)| (label.to_ascii_uppercase().contains("2X2"), *witness));
    let mut named = labels.iter().filter_map(|(_, label)| Some((Release::nearest(label)?, label.as_str())));
    let ((release, is_exact), label) = named.next()?;
    if label.eq_ignore_ascii_case("IFC4") {
        let editions = [Release::Ifc4, Release::Ifc4Add1, Release::Ifc4Add2Tc1];
        let edition = named.next().filter(|((edition, is_exact), _)| *is_exact && editions.contains(edition));
        return Some((edition.map_or(release, |((edition, _), _)| edition), None));
    }
    Some((release, (!is_exact).then_some(label)))
}

impl<'a> Reader<'a> {
    pub fn open_in_envelope(&mut self, tag: &mut Tag<'a>) -> Result<()> {
        let (name, parent) = (tag.name.local, self.state.frames.last().copied());
        let is = |known: &str| name.eq_ignore_ascii_case(known);
        let is_ours = tag.name.space == Space::Ifc;
        let frame = match parent {
            Some(Frame::Container) if name.starts_with("Ifc") && is_ours => return self.open_top_level(tag),
            None if let Some(release) = self.release_of_fragment(tag) => {
                return self.open_fragment(tag, release);
            }
            None => self.open_root(tag)?,
            Some(Frame::Description) => Frame::Description,
            Some(Frame::Header)
                if is_ours
                    && let Some((field, _)) =
                        Header::default().fields().into_iter().find(|(field, _)| is(field)) =>
            {
                self.keep_envelope_attributes(tag, field, &[]);
                Frame::HeaderField(field, FieldText::Plain)
            }
            Some(Frame::Document | Frame::Container) if is_ours && is_header(name) => {
                self.refuse_to_guess()?;
                self.keep_envelope_attributes(tag, "header", &[]);
                Frame::Header
            }
            Some(Frame::Document) if is("uos") || is("ifcXML") => self.open_container(tag),
            Some(Frame::Document) if is_ours && (is("express") || is("schema_population")) => {
                self.state.envelope.note(Witness::SchemaName, tag.named("schema_name"));
                Frame::Description
            }
            Some(Frame::Document | Frame::Container) => return self.open_top_level(tag),
            _ => return self.open_unknown_element(tag, None, ""),
        };
        self.state.frames.push(frame);
        Ok(())
    }

    /// A worker builds instances only, so it leaves the header to the parser.
    fn refuse_to_guess(&self) -> Result<()> {
        if self.state.is_guessing { Err(Error::syntax("a header follows")) } else { Ok(()) }
    }

    /// If the root is an entity's element: a release that has the entity.
    fn release_of_fragment(&self, tag: &Tag<'a>) -> Option<Release> {
        let name = tag.type_name().unwrap_or(tag.name.local);
        let is_root = self.state.envelope.source.layout.is_none();
        if !is_root || name.eq_ignore_ascii_case("ifcXML") || !crate::xml::looks_like_entity(name) {
            return None;
        }

        let likeliest = [Release::Ifc4Add2, Release::Ifc4x3Add2, Release::Ifc2x3];
        let mut releases = likeliest.iter().chain(Release::ALL).copied();
        let named = || Some(Release::nearest(self.state.namespaces.uri(tag.name.prefix)?)?.0);
        releases.find(|release| release.schema().entity(name).is_some()).or_else(named)
    }

    fn open_fragment(&mut self, tag: &mut Tag<'a>, release: Release) -> Result<()> {
        self.note_labels(tag);
        tag.name.space = Space::Ifc;
        self.state.envelope.fragment = Some(release);
        self.settle_release(Some(tag));

        let layout =
            if self.builder.release == Release::Ifc2x3 { Layout::Element } else { Layout::Attribute };
        self.state.envelope.source.layout = Some(layout);
        self.open_top_level(tag)
    }

    fn open_root(&mut self, tag: &mut Tag<'a>) -> Result<Frame> {
        if self.state.envelope.source.layout.is_some() {
            return Err(Error::syntax(format!("{} follows the root element", quoted(tag.name.local))));
        }
        let name = tag.name.local.to_ascii_lowercase();
        let layout = match name.as_str() {
            "ifcxml" => Layout::Attribute,
            "iso_10303_28" | "uos" => Layout::Element,
            _ => {
                let hint = match name.as_str() {
                    "ifc" => {
                        "; this looks like IfcConvert's own XML, which is a summary: convert the .ifc file instead"
                    }
                    _ => "",
                };
                let root = quoted(tag.name.local);
                let message = format!(
                    "not ifcXML: the root element is {root}, not `ifcXML`, `iso_10303_28` or an entity{hint}"
                );
                return Err(Error::new(Code::UnknownFormat, message));
            }
        };
        self.state.envelope.source.layout = Some(layout);
        if name != "iso_10303_28" {
            return Ok(self.open_container(tag));
        }
        self.note_labels(tag);
        self.keep_envelope_attributes(tag, "", &["version"]);
        Ok(Frame::Document)
    }

    fn open_container(&mut self, tag: &Tag<'a>) -> Frame {
        self.note_labels(tag);
        let State { envelope, namespaces, containers, .. } = &mut *self.state;
        *containers += 1;
        envelope.note(Witness::ContainerNamespace, namespaces.uri(tag.name.prefix));
        envelope.note(Witness::Configuration, tag.named("configuration"));
        envelope.note(Witness::SchemaLocation, tag.named("express"));
        if *containers == 1 {
            envelope.source.namespace = namespaces.uri(tag.name.prefix).map(Into::into);
            envelope.source.description =
                tag.named("description").filter(|text| !text.is_empty()).map(Into::into);
        }
        self.keep_envelope_attributes(tag, "", &CONTAINER_ATTRIBUTES);
        Frame::Container
    }

    fn note_labels(&mut self, tag: &Tag<'a>) {
        let State { envelope, namespaces, .. } = &mut *self.state;
        namespaces.adopt(tag.name.prefix);
        envelope.note(
            Witness::SchemaLocation,
            tag.named("schemaLocation").or(tag.named("noNamespaceSchemaLocation")),
        );
        namespaces.uris().for_each(|uri| envelope.note(Witness::OtherNamespace, Some(uri)));
    }

    fn keep_envelope_attributes(&mut self, tag: &Tag<'a>, element: &str, known: &[&str]) {
        let is_known = |name: Name<'_>| name.space != Space::Foreign && known.contains(&name.local);
        for attribute in tag.data().filter(|attribute| !is_known(attribute.name)) {
            self.keep_stray_attribute(attribute, None, element);
        }
    }

    fn open_top_level(&mut self, tag: &Tag<'a>) -> Result<()> {
        if tag.name.space != Space::Ifc {
            return self.open_unknown_element(tag, None, "");
        }
        if self.state.envelope.labels.is_some() {
            self.settle_release(Some(tag));
        }
        let (entity, name) = self.entity_of(tag, None);
        let is_bare_reference =
            tag.target().is_some() && !tag.has(Kind::Data) && !tag.has(Kind::Id) && tag.is_empty;
        if is_bare_reference || entity.is_none() && !crate::xml::looks_like_entity(name) && !tag.has(Kind::Id)
        {
            return self.open_unknown_element(tag, None, "");
        }
        self.open_instance(tag, entity, name, false);
        Ok(())
    }

    /// Fixes the release at the first instance, or at the end of a file that has none.
    pub fn settle_release(&mut self, first: Option<&Tag<'a>>) {
        let State { envelope, namespaces, .. } = &mut *self.state;
        if let Some(namespace) =
            first.and_then(|tag| namespaces.uri(tag.name.prefix)).filter(|_| envelope.labels.is_some())
        {
            envelope.note(Witness::InstanceNamespace, Some(namespace));
            envelope.source.namespace = Some(namespace.into());
        }
        let Some(mut labels) = envelope.labels.take() else { return };
        let usual =
            if envelope.source.layout == Some(Layout::Element) { Release::Ifc2x3 } else { Release::Ifc4Add2 };
        let (release, doubt) = match (envelope.forced, choose(&mut labels)) {
            (Some(release), _) | (_, Some((release, None))) => (release, None),
            (_, Some((release, Some(label)))) => (release, Some(Some(label))),
            (_, None) if let Some(default) = envelope.default => (default, None),
            (_, None) => (envelope.fragment.unwrap_or(usual), Some(None)),
        };
        self.builder.release = release;
        if let Some(label) = doubt {
            let position = self.here();
            self.builder.warn_nearest_release(position, label);
        }
        if let Some(Frame::Container) = self.state.frames.last() {
            let mut lookout = self.state.clone();
            lookout.namespaces.leave(lookout.open_starts.len());
            self.state.lookout = Some(Box::new(lookout));
        }
    }

    pub fn close_in_envelope(&mut self, frame: Option<Frame>) -> bool {
        if let Some(Frame::HeaderField(name, kind)) = frame
            && !(kind == FieldText::Absent && self.state.text.is_empty())
            && let Some(field) = self.state.envelope.header.field_mut(name)
        {
            // IfcDoc puts each field's text on a line of its own.
            let text = &self.state.text;
            let is_padded = name == "time_stamp" || text.starts_with('\n') && text.ends_with([' ', '\t']);
            let text = if is_padded && kind != FieldText::Exact { text.trim_ascii() } else { text };
            match field {
                Some(earlier) => earlier.extend(["\n", text]),
                None => *field = Some(text.into()),
            }
        }
        false
    }

    pub fn end_document(&mut self) -> Result<()> {
        if let Some(open) = self.state.innermost_name().map(String::from_utf8_lossy) {
            return Err(Error::syntax(format!("the file is cut short: {} is not closed", quoted(&open))));
        }
        self.keep_stray_text().map_err(|error| error.at(self.state.last_site))?;
        if self.state.envelope.source.layout.is_none() {
            return Err(Error::syntax("the file is cut short: it has no root element"));
        }
        self.settle_release(None);
        Ok(())
    }
}
