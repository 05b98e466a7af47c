//! What the parser remembers from one chunk to the next.

use super::{envelope::Envelope, namespaces::Namespaces};
use crate::{
    Layout, Limits, Position, ReadOptions, Release,
    model::{Cell, Handle, build::Mark, markup::Entry},
    schema::{Attribute, Entity, Inverse, NamedType, Type},
};

#[derive(Clone)]
pub(super) struct State {
    pub limits: Limits,
    pub encoding: &'static str,
    pub envelope: Envelope,
    pub namespaces: Namespaces,
    /// The names of the open elements, end to end, and where each starts.
    pub open_names: Vec<u8>,
    pub open_starts: Vec<usize>,
    /// What the open elements mean. An attribute's element that is also its value has two frames.
    pub frames: Vec<Frame>,
    /// The values so far of all open slots.
    pub items: Vec<Item>,
    /// The entries so far of all open markup.
    pub entries: Vec<Entry>,
    /// The text since the last tag.
    pub text: String,
    /// What to roll back to if the innermost instance stays without content.
    pub tentative: Option<Mark>,
    /// Where the next chunk starts.
    pub position: Position,
    /// The last tag, attribute or stray text of the chunks before.
    pub last_site: Position,
    /// How many `uos` or `ifcXML` elements have been opened.
    pub containers: usize,
    /// The state before the first instance, from which workers read ahead.
    pub lookout: Option<Box<State>>,
    pub is_guessing: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Frame {
    /// `iso_10303_28`.
    Document,
    /// `uos` or `ifcXML`, whose children are instances.
    Container,
    Header,
    HeaderField(&'static str, FieldText),
    /// `express` or `schema_population`, which describe the schema and not the model.
    Description,
    Instance(InstanceFrame),
    Slot(Slot),
    Markup(MarkupFrame),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FieldText {
    /// White space around it may be layout.
    Plain,
    /// It starts with a character reference or CDATA, so its white space is meant.
    Exact,
    /// The element is there only because the XSD requires it.
    Absent,
}

#[derive(Clone, Copy)]
pub(super) struct InstanceFrame {
    pub handle: Handle,
    pub entity: Option<&'static Entity>,
    /// What the parent gets: the handle, or the id that the element refers to.
    pub value: Cell,
    pub is_nil: bool,
    pub pos: Pos,
    /// Whether the element is also that of the frame below.
    pub shares_element: bool,
    /// An aggregate whose element is repeated for each item, and where its items start.
    pub collecting: Option<(&'static Attribute, usize)>,
}

impl InstanceFrame {
    #[inline]
    pub fn new(handle: Handle, entity: Option<&'static Entity>, shares_element: bool) -> Self {
        let value = Cell::reference(handle);
        Self { handle, entity, value, is_nil: false, pos: Pos::NONE, shares_element, collecting: None }
    }
}

/// An element that holds a value: that of an attribute, or an item of one.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub owner: Handle,
    pub name: &'static str,
    pub role: Role,
    /// The declared type, and its [`Type::base`].
    pub ty: Type,
    pub base: Type,
    pub first_item: usize,
    pub pos: Pos,
    /// An id on a value's element, which references may name.
    pub id: Cell,
    /// The last number of a two-dimensional `arraySize`, or the `extraBits` of a binary; else zero.
    pub size: u32,
    pub depth: u8,
    pub is_nil: bool,
    pub has_rows: bool,
    pub shares_element: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    Attribute(&'static Attribute),
    /// One item of an aggregate attribute whose element is repeated.
    Collected,
    Inverse(&'static Inverse),
    Item,
    /// A `Seq-` element, which is a list whatever its type.
    Row,
    Typed(&'static NamedType),
    /// Labelled with a name that the release lacks: a value's type, or with children an entity.
    Unknown(Cell),
}

#[derive(Clone, Copy)]
pub(super) struct MarkupFrame {
    pub owner: Option<Handle>,
    pub key: Cell,
    pub first_entry: usize,
    pub depth: usize,
    /// The instance that the element turned out to define or refer to.
    pub held: Cell,
    /// The writer escapes the name of a `ref` that is no reference.
    pub has_escaped_name: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Item {
    pub value: Cell,
    pub pos: Pos,
}

/// An item's `pos`, in an order that sorts by row and then by place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Pos {
    /// Counts from one; zero where `pos` has a single number.
    pub row: u32,
    pub place: u32,
}

impl Pos {
    pub const NONE: Self = Self { row: u32::MAX, place: u32::MAX };
}

impl State {
    pub fn new(options: &ReadOptions, encoding: &'static str) -> Self {
        Self {
            limits: options.limits,
            encoding,
            envelope: Envelope::new(options.release),
            namespaces: Namespaces::default(),
            open_names: Vec::new(),
            open_starts: Vec::new(),
            frames: Vec::new(),
            items: Vec::new(),
            entries: Vec::new(),
            text: String::new(),
            tentative: None,
            position: Position::START,
            last_site: Position::START,
            containers: 0,
            lookout: None,
            is_guessing: false,
        }
    }

    /// A stand-in until the file has named its release. Its tables are not loaded.
    pub fn release_guess(&self) -> Release {
        self.envelope.forced.unwrap_or(Release::Ifc4Add2)
    }

    pub fn has_attribute_layout(&self) -> bool {
        self.envelope.source.layout == Some(Layout::Attribute)
    }

    pub fn is_between_instances_of(&self, container: usize) -> bool {
        matches!(self.frames.last(), Some(Frame::Container))
            && self.containers == container
            && self.text.is_empty()
    }

    pub fn innermost_name(&self) -> Option<&[u8]> {
        self.open_starts.last().map(|&start| &self.open_names[start..])
    }

    /// Whether white space at the start of the next text could be data.
    #[inline]
    pub fn wants_text(&self) -> bool {
        match self.frames.last() {
            Some(Frame::Slot(slot)) => {
                matches!(slot.base, Type::String(_)) || matches!(slot.role, Role::Unknown(_))
            }
            Some(Frame::Markup(_) | Frame::HeaderField(..)) => true,
            _ => false,
        }
    }
}
