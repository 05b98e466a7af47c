//! The elements around the instances: the root, the header, and what names the release.

mod settling;

use super::{
    context::Context,
    element::{Element, EntityName, Kind},
    instance::{InstanceFrame, Standing},
    release::{Labels, Witness},
    root::{Root, layout_of_fragment, not_ifcxml},
    spaces::Space,
    stack::{Frame, Opened},
    unknown,
};
use crate::{
    Code, Error, Format, Header, Layout, Position, ReadOptions, Release, Result, Source,
    diagnostic::quoted,
    model::Cell,
    xml::{
        ABSENT_FIELD, CONTAINER_ATTRIBUTES, blank_field, is_header, looks_like_entity, read::syntax::Text,
    },
};

/// The XML attributes of a [`Part::Description`].
const DESCRIPTION_ATTRIBUTES: [&str; 8] = [
    "external",
    "schema_name",
    "schema_identifier",
    "schema_version",
    "schemaLocation",
    "governing_schema",
    "governed_sections",
    "determination_method",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// An element of a document that has ifcXML embedded in it.
    Outside,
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
    /// Whether ifcXML may stand anywhere in the document.
    is_embedded: bool,
    /// Whether an element has been met that could be the root of ifcXML.
    has_root: bool,
    has_container: bool,
    /// Whether a mark in the header says that its next field is absent.
    is_next_absent: bool,
}

impl Envelope {
    pub fn new(options: &ReadOptions, default: Option<Release>) -> Self {
        Self {
            header: Header::default(),
            source: Source { format: Some(Format::Xml), ..Source::default() },
            layout: Layout::Attribute,
            forced: options.release,
            default,
            labels: Some(Labels::default()),
            fragment: None,
            is_embedded: options.embedded,
            has_root: false,
            has_container: false,
            is_next_absent: false,
        }
    }

    /// One that stands for an envelope that has been read, and has settled the release.
    pub fn settled(layout: Layout) -> Self {
        Self { layout, labels: None, ..Self::new(&ReadOptions::new(), None) }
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

    /// Refuses a document in which no ifcXML was found.
    pub fn check_found(&self) -> Result<()> {
        let message = "not ifcXML: no element in the document is `ifcXML`, `iso_10303_28` or an entity";
        if self.has_root { Ok(()) } else { Err(Error::new(Code::UnknownFormat, message).at(Position::START)) }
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
        let Some(parent) = parent.filter(|&parent| parent != Part::Outside) else {
            return self.open_outermost(element, cx);
        };

        element.warn_of_odd_names(cx);
        let part = self.open_part(parent, element, cx);
        let is_top_level = part.is_none() && matches!(parent, Part::Document | Part::Container);
        let is_first_instance = is_top_level && self.is_first_instance_in_odd_namespace(element);

        let opened = match part {
            Some(part) => Opened::One(Frame::Envelope(part)),
            None if is_top_level && element.is_ifc() || is_first_instance => {
                self.open_top_level(element, cx)?
            }
            None => self.open_unknown(element, cx)?,
        };
        Ok(Child { opened, lends_namespace: part == Some(Part::Container) || is_first_instance })
    }

    /// A file may have its instances in a copy of IFC's schema, under a namespace that names the release.
    fn is_first_instance_in_odd_namespace(&self, element: &Element<'_>) -> bool {
        let named = || Release::nearest(element.namespace()?);
        !self.is_settled()
            && !element.is_ifc()
            && named().is_some_and(|(release, _)| release.schema().entity(element.name()).is_some())
    }

    /// Opens an element that no ifcXML encloses.
    fn open_outermost(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Result<Child> {
        let Some(root) = Root::of(element) else {
            if !self.is_embedded {
                return Err(not_ifcxml(element.name()));
            }
            return Ok(Child { opened: Opened::One(Frame::Envelope(Part::Outside)), lends_namespace: false });
        };

        element.warn_of_odd_names(cx);
        let opened = self.open_root(root, element, cx)?;
        self.has_root = true;
        Ok(Child { opened, lends_namespace: true })
    }

    fn open_root(&mut self, root: Root, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Result<Opened> {
        let part = match root {
            Root::Document => {
                self.layout = Layout::Element;
                self.note_labels(element);
                keep_attributes(element, "", &["version"], cx);
                Part::Document
            }
            Root::Container(layout) => {
                self.layout = layout;
                self.open_container(element, cx)
            }
            Root::Entity(release) => return self.open_fragment(release, element, cx),
        };
        Ok(Opened::One(Frame::Envelope(part)))
    }

    /// Opens a root that is the element of an entity, which `release` has.
    fn open_fragment(
        &mut self,
        release: Release,
        element: &Element<'_>,
        cx: &mut Context<'_, '_>,
    ) -> Result<Opened> {
        if !self.has_root {
            self.fragment = Some(release);
            self.note_labels(element);
            self.settle_release(element.namespace(), cx.cursor.position(), cx.builder);
            self.layout = layout_of_fragment(element, cx.builder.release);
            cx.layout = self.layout;
        }
        self.open_top_level(element, cx)
    }

    /// The part of the envelope that a child of `parent` is, if it is one.
    fn open_part(&mut self, parent: Part, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Option<Part> {
        let is = |known: &str| element.name().eq_ignore_ascii_case(known);
        let is_marked_absent = std::mem::take(&mut self.is_next_absent);
        match parent {
            Part::Document if is("uos") || is("ifcXML") => Some(self.open_container(element, cx)),
            _ if !element.is_ifc() => None,
            Part::Document | Part::Container if is_header(element.name()) => {
                keep_attributes(element, "header", &[], cx);
                Some(Part::Header)
            }
            Part::Document if is("express") || is("schema_population") => {
                self.note(Witness::SchemaName, element.named("schema_name"));
                keep_attributes(element, element.name(), &DESCRIPTION_ATTRIBUTES, cx);
                Some(Part::Description)
            }
            Part::Header => {
                let (name, _) = self.header.fields().into_iter().find(|(name, _)| is(name))?;
                keep_attributes(element, name, &[], cx);
                Some(Part::HeaderField { name, is_marked_absent: is_marked_absent || element.is_nil() })
            }
            _ => None,
        }
    }

    fn open_container(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) -> Part {
        self.note_labels(element);
        self.note(Witness::ContainerNamespace, element.namespace());
        self.note(Witness::Configuration, element.named("configuration"));
        self.note(Witness::SchemaLocation, element.named("express"));

        let description = element.named("description").filter(|text| !text.is_empty());
        if !self.has_container {
            self.has_container = true;
            self.source.namespace = element.namespace().map(Into::into);
            self.source.description = description.map(Into::into);
        }

        // The model has room for one description.
        let mut known = CONTAINER_ATTRIBUTES.to_vec();
        if description.is_some() && description != self.source.description.as_deref() {
            known.retain(|&name| name != "description");
        }
        keep_attributes(element, "", &known, cx);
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
            Part::Header if let Some((name, text)) = blank_field::parse(content) => {
                if let Some(field) = self.header.field_mut(name) {
                    field.get_or_insert(text);
                }
            }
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
}

/// Keeps in the model's extra the attributes of a part that are not `known` to describe it.
fn keep_attributes(element: &Element<'_>, within: &str, known: &[&str], cx: &mut Context<'_, '_>) {
    for (kind, attribute) in element.attributes() {
        let is_known = match kind {
            Kind::Data => {
                element.space_of(attribute) != Space::Foreign
                    && known.contains(&element.name_of(attribute).local)
            }
            Kind::Type => element.type_name() == Some(element.name()),
            Kind::Id | Kind::Nil | Kind::Hint | Kind::Declaration => true,
            _ => false,
        };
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
