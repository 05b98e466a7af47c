//! The model: instances and their values in a few flat arenas.

pub(crate) mod batch;
pub(crate) mod build;
mod bulk;
mod cell;
mod checked;
mod copy;
mod edit;
pub(crate) mod format;
pub(crate) mod global_id;
mod global_id_index;
mod header;
mod id;
mod instance;
mod journal;
pub(crate) mod kept;
pub(crate) mod key;
pub(crate) mod lexical;
pub(crate) mod markup;
mod open_list;
mod owned;
pub(crate) mod provenance;
mod read_options;
mod referrers;
mod set_entity;
mod set_extra;
mod store;
pub(crate) mod time;
mod value;
mod warnings;

pub(crate) use cell::{Cell, Shift, Tag};
pub(crate) use copy::{CopiedIds, HandleMap};
pub use format::Format;
pub use global_id::GlobalId;
use global_id_index::GlobalIdIndex;
pub use header::{Header, Layout, Source};
pub use id::Id;
pub(crate) use id::Spelling;
pub use instance::Instance;
pub use key::{Handle, Key};
pub use owned::OwnedValue;
pub use read_options::ReadOptions;
pub(crate) use referrers::Use;
pub(crate) use store::Store;
pub use value::{Extra, List, ListIter, Typed, Value};
pub(crate) use warnings::Warnings;

use crate::{
    Code, Diagnostic, Error, Limits, Position, Release, Result,
    diagnostic::{Budget, quoted},
    schema::{Entity, Schema},
};
use std::{fmt, sync::OnceLock};

/// The fixed part of an instance.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    id: Cell,
    /// The first of its cells, one for each attribute. An unknown entity has one, for its name.
    slots: u32,
    /// Line zero stands for an instance that no file held.
    position: Position,
    entity: u16,
    flags: u8,
}

impl Record {
    const UNKNOWN_ENTITY: u16 = u16::MAX;

    const REMOVED: u8 = 1;
    const HAS_EXTRA: u8 = 2;
    /// While reading: the content of a reference, whose `id` is the target's.
    const RESTATEMENT: u8 = 4;
    /// While reading: something other than its parent element refers to it.
    const SHARED: u8 = 8;
    /// Neither a file nor a caller gave it its id.
    const MADE_UP_ID: u8 = 16;

    #[inline]
    fn has(&self, flag: u8) -> bool {
        self.flags & flag != 0
    }

    fn slot_count(&self, schema: &Schema) -> usize {
        schema.entities().get(usize::from(self.entity)).map_or(1, |entity| entity.attributes().len())
    }
}

/// An IFC model of any release: its instances, in the file's order, and its header.
///
/// ```
/// use ifcxml::{Model, Release};
///
/// let mut model = Model::new(Release::Ifc4Add2);
/// let point = model.add("IfcCartesianPoint", [("Coordinates", [0.0, 0.0, 2.5].into())])?;
/// let vertex = model.add("IfcVertexPoint", [("VertexGeometry", point.into())])?;
///
/// let geometry = model.instance(vertex).and_then(|vertex| vertex.follow("VertexGeometry")).unwrap();
/// assert_eq!(geometry.get("Coordinates").unwrap().to_string(), "[0, 0, 2.5]");
/// assert_eq!(model.by_type("IfcTopologicalRepresentationItem").count(), 1);
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Clone)]
pub struct Model {
    pub(crate) provenance: provenance::Provenance,
    schema: &'static Schema,
    header: Header,
    pub(crate) source: Source,
    pub(crate) kept: kept::Kept,
    pub(crate) warnings: Vec<Diagnostic>,
    edit_warnings: Option<Warnings>,
    /// Those that it was read with, which also bound the jobs that are done on it.
    pub(crate) limits: Limits,
    pub(crate) fault_sites: Vec<(build::FaultSite, Position)>,
    /// What the warnings of reading say about other releases, for the findings that repeat them.
    pub(crate) release_hints: Vec<(Handle, Code, build::ReleaseHint)>,
    records: Vec<Record>,
    removed: usize,
    pub(crate) store: Store,
    /// The store's size when it last held no overwritten values.
    compact_bytes: usize,
    open_lists: foldhash::HashMap<referrers::Use, open_list::OpenList>,
    extras: foldhash::HashMap<Handle, Cell>,
    own_extra: Cell,
    /// Instances whose id another had first, with that id.
    renamed: Vec<(Handle, String)>,
    /// For each instance that was given another id, the number in its first.
    first_id_numbers: foldhash::HashMap<Handle, Option<u64>>,
    /// False only if no reference dangles.
    may_dangle: bool,
    ids: id::IdIndex,
    global_ids: OnceLock<GlobalIdIndex>,
    referrers: OnceLock<referrers::Referrers>,
    journal: journal::Journal,
}

impl Model {
    /// An empty model.
    pub fn new(release: Release) -> Self {
        Self {
            provenance: provenance::Provenance::new(),
            schema: release.schema(),
            header: Header::default(),
            source: Source::default(),
            kept: kept::Kept::default(),
            warnings: Vec::new(),
            edit_warnings: None,
            limits: Limits::default(),
            fault_sites: Vec::new(),
            release_hints: Vec::new(),
            records: Vec::new(),
            removed: 0,
            store: Store::default(),
            compact_bytes: 0,
            open_lists: Default::default(),
            extras: Default::default(),
            own_extra: Cell::span(Tag::Markup, 0, 0),
            renamed: Vec::new(),
            first_id_numbers: Default::default(),
            may_dangle: false,
            ids: id::IdIndex::default(),
            global_ids: OnceLock::new(),
            referrers: OnceLock::new(),
            journal: Default::default(),
        }
    }

    /// The release whose tables the model follows.
    pub fn release(&self) -> Release {
        self.schema.release()
    }

    /// That release's declarations.
    pub fn schema(&self) -> &'static Schema {
        self.schema
    }

    /// The header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The header, for editing.
    pub fn header_mut(&mut self) -> &mut Header {
        self.journal.note(|| journal::Entry::Header(Box::new(self.header.clone())));
        &mut self.header
    }

    /// How the input was written.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// Every repair and oddity that reading met, with repeats grouped. Edits have [their own](Self::edit_warnings).
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// What one job may multiply out of this model.
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.limits.max_expansion, self.store.cells.len())
    }

    /// What the file held outside its header and instances.
    pub fn extra(&self) -> Extra<'_> {
        Extra { model: self, cells: self.store.parts(self.own_extra) }
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.records.len() - self.removed
    }

    /// Whether there are no instances.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Every instance, in the order of definition.
    pub fn instances(&self) -> impl Iterator<Item = Instance<'_>> + Clone {
        self.instances_in(0..self.records.len())
    }

    /// The instance that a handle or typed reference leads to, unless it was removed or is another model's.
    #[inline]
    pub fn instance(&self, key: impl Key) -> Option<Instance<'_>> {
        let address = key.address();
        if self.is_foreign(address) {
            return None;
        }

        let by_number =
            || self.ids.get(Id(Spelling::Numbered(address.number()?)), &self.records, &self.store);
        let handle = address.handle().or_else(by_number)?;
        let record = self.records.get(handle.index())?;
        (!record.has(Record::REMOVED)).then(|| self.at(handle))
    }

    #[inline]
    pub(crate) fn is_foreign(&self, address: key::Address) -> bool {
        let origins = self.provenance.origins();
        match address.handle() {
            Some(handle) => !origins.admits(handle),
            None => ![provenance::Origin::ANY, origins.first()].contains(&address.origin()),
        }
    }

    /// The instance with this id, such as `i12`.
    pub fn by_id(&self, id: &str) -> Option<Instance<'_>> {
        self.ids.get(Id::parse(id), &self.records, &self.store).map(|handle| self.at(handle))
    }

    /// The first instance with this GlobalId.
    pub fn by_global_id(&self, global_id: &str) -> Option<Instance<'_>> {
        let index = self.global_ids.get_or_init(|| GlobalIdIndex::new(self));
        index.get(self, global_id).map(|handle| self.at(handle))
    }

    /// The instances of an entity and of its subtypes. The name may be in any letter case. One that the release
    /// lacks finds only unknown entities of that name: [`Self::try_by_type`] tells.
    pub fn by_type<'a>(&'a self, name: &str) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        let (entity, name) = (self.schema.entity(name), name.to_owned());
        self.instances().filter(move |instance| match entity {
            Some(entity) => instance.is(entity),
            None => instance.entity().is_none() && instance.type_name().eq_ignore_ascii_case(&name),
        })
    }

    /// The instances of an entity, without those of its subtypes.
    pub fn by_exact_type<'a>(&'a self, name: &str) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        let entity: Option<&Entity> = self.schema.entity(name);
        self.by_type(name).filter(move |instance| instance.entity() == entity)
    }

    /// The instance at a handle that is known to be in use.
    #[inline]
    pub(crate) fn at(&self, handle: Handle) -> Instance<'_> {
        Instance { model: self, handle }
    }

    pub(crate) fn require(&self, key: impl Key) -> Result<Instance<'_>> {
        self.instance(key).ok_or_else(|| self.leads_nowhere(key.address()))
    }

    #[cold]
    fn leads_nowhere(&self, address: key::Address) -> Error {
        let record = address.handle().and_then(|handle| self.records.get(handle.index()));
        match (record, address.handle(), address.number()) {
            _ if self.is_foreign(address) => {
                Error::new(Code::InvalidArgument, "the handle or reference belongs to another model")
            }
            (Some(record), _, number) => {
                let code = if number.is_some() { Code::DanglingReference } else { Code::InvalidArgument };
                let id = quoted(&Id::of(record.id, &self.store).to_string());
                Error::new(code, format!("the instance {id} was removed"))
            }
            (None, None, Some(number)) => Error::dangling(Id(Spelling::Numbered(number))),
            _ => Error::new(Code::InvalidArgument, "the handle leads to no instance of this model"),
        }
    }

    /// One more than the highest handle's index, for sizing tables by instance.
    pub(crate) fn handle_count(&self) -> usize {
        self.records.len()
    }

    pub(crate) fn instances_in(
        &self,
        range: std::ops::Range<usize>,
    ) -> impl Iterator<Item = Instance<'_>> + Clone {
        let live = range.clone().zip(&self.records[range]).filter(|(_, record)| !record.has(Record::REMOVED));
        live.map(|(index, _)| self.at(Handle::from_index(index)))
    }

    /// Runs of handles that are about equal in work, and the same at any thread count.
    pub(crate) fn batches(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        const CELLS: u32 = 32 * 1024;
        let mut start = 0;
        std::iter::from_fn(move || {
            let rest = self.records.get(start..).filter(|rest| !rest.is_empty())?;
            let rest = &rest[..rest.len().min(CELLS as usize)];
            let len = rest.partition_point(|record| record.slots.saturating_sub(rest[0].slots) < CELLS);
            // An instance that changed its entity has its cells out of order.
            let len = len.max(1);
            start += len;
            Some(start - len..start)
        })
    }

    /// The input's namespace, where the release alone would not bring it back.
    pub(crate) fn kept_namespace(&self) -> Option<&str> {
        let namespace = self.source.namespace.as_deref();
        namespace.filter(|uri| self.release() == Release::Ifc4Add2Tc1 && *uri == Release::FIRST_TC1_NAMESPACE)
    }

    pub(crate) fn renamed(&self) -> &[(Handle, String)] {
        &self.renamed
    }

    /// Numbers that no id and no dangling reference uses, in rising order.
    pub(crate) fn unused_id_numbers(&self) -> impl Iterator<Item = u64> {
        self.ids.unused_numbers()
    }

    pub(crate) fn may_dangle(&self) -> bool {
        self.may_dangle
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("release", &self.release())
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/editing.md")]
struct EditingExamples;
