//! The elements around the instances: the root, the header, and what names the release.

use super::{
    context::Context,
    element::{Element, EntityName, Kind},
    instance::{InstanceFrame, Standing},
    release::{self, Labels, Witness},
    spaces::Space,
    stack::{Frame, Opened},
    unknown,
};
use crate::{
    Code, Error, Format, Header, Layout, Position, Release, Result, Source,
    diagnostic::quoted,
    model::{Cell, build::Builder},
    xml::{ABSENT_FIELD, CONTAINER_ATTRIBUTES, is_header, looks_like_entity, read::syntax::Text},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// `iso_10303_28`.
    Document,
    /// `uos` or `ifcXML`, whose children are instances.
    Container,
    Header,
    HeaderField {
        name: &'static str,
        /// Whether the element is there only because the XSD requires it.
        is_marked_absent: bool,
    },
    /// `express` or `schema_population`, which describe the schema and not the model.
    Description,
}

/// An element at the top, or inside a [`Part`].
pub(super) struct Child {
    pub opened: Opened,
    /// Whether its namespace counts as IFC's from here on, whatever the URI.
    pub lends_namespace: bool,
}

pub(super) struct Envelope {
    header: Header,
    source: Source,
    layout: Layout,
    /// The caller's release, whatever the document says.
    forced: Option<Release>,
    /// The caller's release for a document that names none.
    default: Option<Release>,
    /// What names a release, until that is settled.
    labels: Option<Labels>,
    /// For a fragment: a release that has the root's entity.
    fragment: Option<Release>,
    has_container: bool,
    /// Whether a mark in the header says that its next field is absent.
    is_next_absent: bool,
}

impl Envelope {
    pub fn new(forced: Option<Release>, default: Option<Release>) -> Self {
        Self {
            header: Header::default(),
            source: Source { format: Some(Format::Xml), ..Source::default() },
            layout: Layout::Attribute,
            forced,
            default,
            labels: Some(Labels::default()),
            fragment: None,
            has_container: false,
            is_next_absent: false,
        }
    }

    /// One that stands for an envelope that has been read, and has settled the release.
    pub fn settled(layout: Layout) -> Self {
        Self { layout, labels: None, ..Self::new(None, None) }
    }

    #[inline]
    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn is_settled(&self) -> bool {
        self.labels.is_none()
    }

    pub fn is_fragment(&self) -> bool {
        self.fragment.is_some()
    }

    pub fn into_parts(self) -> (Header, Source) {
        (self.header, Source { layout: Some(self.layout), ..self.source })
    }

    /// Opens a child of `parent`, or without one the root.
    pub fn open_child(
        &mut self,
        parent: Option<Part>,
        element: &Element<'_>,
        cx: &mut Context<'_, '_>,
    ) -> Result<Child> {
        let Some(parent) = parent else {
            return Ok(Child { opened: self.open_root(element, cx)?, lends_namespace: true });
        };

        let part = self.open_part(parent, element, cx);
        let opened = match (part, parent) {
            (Some(part), _) => Opened::One(Frame::Envelope(part)),
            (None, Part::Document | Part::Container) if element.is_ifc() => {
                self.open_top_level(element, cx)?
            }
            (None, _) => self.open_unknown(element, cx)?,
        };
        Ok(Child { opened, lends_namespace: part == Some(Part::Container) })
    }

    fn open_root(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Result<Opened> {
        let is = |known: &str| element.name().eq_ignore_ascii_case(known);
        let part = if is("iso_10303_28") {
            self.layout = Layout::Element;
            self.note_labels(element);
            keep_attributes(element, "", &["version"], cx);
            Part::Document
        } else if is("ifcXML") || is("uos") {
            self.layout = if is("uos") { Layout::Element } else { Layout::Attribute };
            self.open_container(element, cx)
        } else {
            return self.open_fragment(element, cx);
        };
        Ok(Opened::One(Frame::Envelope(part)))
    }

    /// Opens a root that is an entity's element.
    fn open_fragment(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Result<Opened> {
        self.fragment = Some(release_of_fragment(element).ok_or_else(|| not_ifcxml(element.name()))?);
        self.note_labels(element);
        self.settle_release(element.namespace(), cx.cursor.position(), cx.builder);

        self.layout = usual_layout(cx.builder.release);
        cx.layout = self.layout;
        self.open_top_level(element, cx)
    }

    /// The part of the envelope that a child of `parent` is, if it is one.
    fn open_part(&mut self, parent: Part, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Option<Part> {
        let is = |known: &str| element.name().eq_ignore_ascii_case(known);
        let is_marked_absent = std::mem::take(&mut self.is_next_absent);
        match parent {
            Part::Description => Some(Part::Description),
            Part::Document if is("uos") || is("ifcXML") => Some(self.open_container(element, cx)),
            _ if !element.is_ifc() => None,
            Part::Document | Part::Container if is_header(element.name()) => {
                keep_attributes(element, "header", &[], cx);
                Some(Part::Header)
            }
            Part::Document if is("express") || is("schema_population") => {
                self.note(Witness::SchemaName, element.named("schema_name"));
                Some(Part::Description)
            }
            Part::Header => {
                let (name, _) = self.header.fields().into_iter().find(|(name, _)| is(name))?;
                keep_attributes(element, name, &[], cx);
                Some(Part::HeaderField { name, is_marked_absent })
            }
            _ => None,
        }
    }

    fn open_container(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Part {
        self.note_labels(element);
        self.note(Witness::ContainerNamespace, element.namespace());
        self.note(Witness::Configuration, element.named("configuration"));
        self.note(Witness::SchemaLocation, element.named("express"));

        if !self.has_container {
            self.has_container = true;
            self.source.namespace = element.namespace().map(Into::into);
            self.source.description =
                element.named("description").filter(|text| !text.is_empty()).map(Into::into);
        }
        keep_attributes(element, "", &CONTAINER_ATTRIBUTES, cx);
        Part::Container
    }

    /// Opens an element that stands where instances do.
    fn open_top_level(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Result<Opened> {
        if !self.is_settled() {
            self.settle_release(element.namespace(), cx.cursor.position(), cx.builder);
        }

        let entity = element.entity(None, cx);
        let is_instance = match entity {
            _ if element.bare_target().is_some() => false,
            EntityName::Known(_) => true,
            EntityName::Unknown(name) => looks_like_entity(name) || element.has(Kind::Id),
        };
        if !is_instance {
            return self.open_unknown(element, cx);
        }
        Ok(Opened::One(Frame::Instance(InstanceFrame::open(element, entity, Standing::Alone, cx))))
    }

    #[cold]
    fn open_unknown(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Result<Opened> {
        unknown::warn(element, None, "", cx);
        self.settle_release_for(element, cx);
        unknown::open(element, None, "", cx)
    }

    /// The mark of an absent field stands before that field, or inside it.
    pub fn read_instruction(&mut self, part: &mut Part, content: &str) {
        match part {
            _ if content != ABSENT_FIELD => {}
            Part::Header => self.is_next_absent = true,
            Part::HeaderField { is_marked_absent, .. } => *is_marked_absent = true,
            _ => {}
        }
    }

    pub fn close(&mut self, part: Part, text: &Text<'_>) {
        let Part::HeaderField { name, is_marked_absent } = part else { return };
        if is_marked_absent && text.is_empty() && !text.starts_escaped() {
            return;
        }

        // IfcDoc puts each field's text on a line of its own.
        let mut value = text.as_str();
        let is_padded = name == "time_stamp" || value.starts_with('\n') && value.ends_with([' ', '\t']);
        if is_padded && !text.starts_escaped() {
            value = value.trim_ascii();
        }

        match self.header.field_mut(name) {
            Some(Some(earlier)) => earlier.extend(["\n", value]),
            Some(field) => *field = Some(value.into()),
            None => {}
        }
    }

    fn note(&mut self, witness: Witness, label: Option<&str>) {
        if let Some(labels) = &mut self.labels {
            labels.note(witness, label);
        }
    }

    fn note_labels(&mut self, element: &Element<'_>) {
        let location = element.named("schemaLocation").or(element.named("noNamespaceSchemaLocation"));
        self.note(Witness::SchemaLocation, location);
        for uri in element.namespaces_in_scope() {
            self.note(Witness::OtherNamespace, Some(uri));
        }
    }

    /// Settles the release if an element outside the schema needs the tables.
    pub fn settle_release_for(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) {
        if !self.is_settled() && unknown::may_be_instance(element) {
            self.settle_release(None, cx.cursor.position(), cx.builder);
        }
    }

    /// Fixes the release at the first instance, whose namespace is given, or at the end of a document that has none.
    pub fn settle_release(&mut self, namespace: Option<&str>, position: Position, builder: &mut Builder) {
        let Some(mut labels) = self.labels.take() else { return };
        if namespace.is_some() {
            labels.note(Witness::InstanceNamespace, namespace);
            self.source.namespace = namespace.map(Into::into);
        }

        match (self.forced, labels.choose(), self.default) {
            (Some(release), _, _) | (_, Some((release, None)), _) | (_, None, Some(release)) => {
                builder.release = release;
            }
            (_, Some((release, draft)), _) => {
                builder.release = release;
                builder.warn_nearest_release(position, draft);
            }
            (None, None, None) => {
                builder.release = self.fragment.unwrap_or(usual_release(self.layout));
                builder.warn_nearest_release(position, None);
            }
        }
    }
}

fn usual_release(layout: Layout) -> Release {
    if layout == Layout::Element { Release::Ifc2x3 } else { Release::Ifc4Add2 }
}

fn usual_layout(release: Release) -> Layout {
    if release == Release::Ifc2x3 { Layout::Element } else { Layout::Attribute }
}

/// If the element is an entity's: a release that has the entity, or else the one that its namespace names.
fn release_of_fragment(element: &Element<'_>) -> Option<Release> {
    let name = element.type_name().unwrap_or(element.name());
    if !looks_like_entity(name) {
        return None;
    }
    release::with_entity(name).or_else(|| Some(Release::nearest(element.namespace()?)?.0))
}

fn not_ifcxml(root: &str) -> Error {
    let mut message = format!(
        "not ifcXML: the root element is {}, not `ifcXML`, `iso_10303_28` or an entity",
        quoted(root)
    );
    if root.eq_ignore_ascii_case("ifc") {
        message +=
            "; this looks like IfcConvert's own XML, which is a summary: convert the .ifc file instead";
    }
    Error::new(Code::UnknownFormat, message)
}

/// Keeps in the model's extra the attributes of a part that are not `known` to describe it.
fn keep_attributes(element: &Element<'_>, within: &str, known: &[&str], cx: &mut Context<'_, '_>) {
    for attribute in element.data() {
        let is_known = element.space_of(attribute) != Space::Foreign && known.contains(&attribute.name.local);
        if !is_known {
            cx.keep_stray_attribute(element, attribute, None, within);
        }
    }
}

/// A reference or a nil among the instances belongs to no attribute, so the model's extra holds it.
#[cold]
pub(super) fn keep_top_level_reference(written_name: &str, value: Cell, cx: &mut Context<'_, '_>) {
    let name = written_name.rsplit(':').next().unwrap_or_default();
    let site = cx.site(None);
    let message = format!("{} defines no instance; kept under `extra`", quoted(name));
    cx.builder.warn(Code::UnknownContent, site, name, message);

    let value = if value == Cell::NIL { unknown::nil_markup(&mut cx.builder.store) } else { value };
    cx.builder.keep(None, name, value, true);
}
