//! Long aggregates that are edited one member at a time.
//!
//! Any other edit writes a whole value anew, which would make a run of such edits quadratic. So the first one
//! moves the aggregate to cells of its own, with room to grow, and later ones work there in place.

use super::{
    Cell, Handle, Instance, Key, Model, OwnedValue, Store, Tag, edit,
    journal::{Entry, Journal},
    referrers::Use,
};
use crate::{Code, Error, Result, schema::Aggregate};
use std::{
    collections::{BTreeSet, VecDeque},
    ops::Range,
};

/// Shorter aggregates are cheap to copy.
const MIN_LEN: usize = 32;

#[derive(Clone)]
pub(super) struct OpenList {
    /// Where the items lie in the store.
    items: Range<usize>,
    /// Where the room after them ends.
    room_end: usize,
    /// A rising number for each item, which outlasts the shifts of its position.
    serials: VecDeque<usize>,
    /// The target and serial of each item that is a reference.
    members: BTreeSet<(Handle, usize)>,
    /// Whether some reference lies inside an item, where `members` does not see it.
    has_inner_references: bool,
}

impl OpenList {
    fn new(store: &mut Store, list: Cell) -> Self {
        let items = store.parts(list).to_vec();
        let start = store.cells.len();
        let room_end = start + 2 * items.len();
        store.cells.resize(room_end, Cell::ABSENT);

        let mut open = Self {
            items: start..start,
            room_end,
            serials: VecDeque::new(),
            members: BTreeSet::new(),
            has_inner_references: false,
        };
        items.into_iter().for_each(|item| open.push(store, item));
        open
    }

    fn is_full(&self) -> bool {
        self.items.end == self.room_end
    }

    fn push(&mut self, store: &mut Store, item: Cell) {
        store.cells[self.items.end] = item;
        self.items.end += 1;

        let serial = self.serials.back().map_or(0, |last| last + 1);
        self.serials.push_back(serial);
        match item.as_handle() {
            Some(target) => drop(self.members.insert((target, serial))),
            None => store.visit(item, &mut |cell| self.has_inner_references |= cell.is(Tag::Ref)),
        }
    }

    /// Takes out every reference to `target`, and closes each gap from the nearer end.
    fn remove(&mut self, store: &mut Store, journal: &mut Journal, target: Handle) {
        while let Some(&member) = self.members.range((target, 0)..=(target, usize::MAX)).next() {
            self.members.remove(&member);
            let position = self.serials.partition_point(|&serial| serial < member.1);
            self.serials.remove(position);

            let Range { start, end } = self.items;
            let index = start + position;
            let (moved, to) = if position < self.items.len() / 2 {
                self.items.start += 1;
                (start..index, start + 1)
            } else {
                self.items.end -= 1;
                (index + 1..end, index)
            };
            journal.note(|| Entry::ListItem { index, item: store.cells[index], moved: moved.clone(), to });
            store.cells.copy_within(moved, to);
        }
    }
}

fn aggregate_of(instance: Instance<'_>, attribute: &str) -> Result<(Use, &'static Aggregate)> {
    let attribute = edit::settable(instance.try_entity()?, attribute)?;
    let Some(aggregate) = attribute.ty().as_aggregate() else {
        return Err(Error::new(Code::WrongType, format!("{} is not an aggregate", attribute.ty())));
    };
    Ok((Use::new(instance.handle, Some(attribute.index())), aggregate))
}

impl Model {
    /// Adds an item to the end of an aggregate. An absent or nil one starts empty.
    ///
    /// ```
    /// # let mut model = ifcxml::Model::new(ifcxml::Release::Ifc4Add2);
    /// let line = model.add("IfcPolyline", [])?;
    /// for x in [0.0, 1.0, 2.0] {
    ///     let point = model.add("IfcCartesianPoint", [("Coordinates", [x, 0.0].into())])?;
    ///     model.append(line, "Points", point)?;
    /// }
    /// assert_eq!(model.instance(line).unwrap().follow_all("Points").count(), 3);
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn append(&mut self, instance: impl Key, attribute: &str, item: impl Into<OwnedValue>) -> Result<()> {
        let handle = self.require(instance)?.handle();
        self.append_to(handle, attribute, &item.into())
            .map_err(|error| error.about(self.at(handle), Some(attribute)))
    }

    fn append_to(&mut self, handle: Handle, attribute: &str, item: &OwnedValue) -> Result<()> {
        let (site, aggregate) = aggregate_of(self.at(handle), attribute)?;
        let list = match self.cell_at(site) {
            Cell::ABSENT | Cell::NIL => Cell::span(Tag::List, 0, 0),
            list if list.is(Tag::List) => list,
            grid if grid.is(Tag::Grid) => self.store.rows_of(grid),
            other => {
                let message = format!("the attribute holds {}, not a list", self.value(other).describe());
                return Err(Error::new(Code::WrongType, message));
            }
        };
        let len = self.store.parts(list).len();
        let item = self.encode(item, aggregate.item, 1)?;
        edit::check_capacity(self.records.len(), self.store.cells.len() + 2 * len + 1)?;

        if len < MIN_LEN {
            let items = [self.store.parts(list), &[item]].concat();
            let longer = self.store.add_list(items);
            self.replace(site, longer);
        } else {
            let open = self.open_lists.remove(&site).filter(|open| !open.is_full());
            let mut open = open.unwrap_or_else(|| self.open(list));
            open.push(&mut self.store, item);
            self.put_back(site, open);
            if let Some(referrers) = self.referrers.get_mut() {
                referrers.add(&self.store, site, item);
            }
        }
        self.compact_if_wasteful();
        Ok(())
    }

    /// Takes every reference to `member` out of an aggregate. The member stays in the model.
    pub fn remove_item(&mut self, instance: impl Key, attribute: &str, member: impl Key) -> Result<()> {
        let (instance, member) = (self.require(instance)?, self.require(member)?.handle());
        let (site, _) =
            aggregate_of(instance, attribute).map_err(|error| error.about(instance, Some(attribute)))?;

        if !self.remove_in_place(site, &[member]) {
            self.remove_by_copy(site, &foldhash::HashSet::from_iter([member]));
        }
        self.compact_if_wasteful();
        Ok(())
    }

    /// Takes instances out of the aggregate at `site`. Returns false if writing the value anew is cheaper,
    /// or is the only way.
    pub(super) fn remove_in_place(&mut self, site: Use, members: &[Handle]) -> bool {
        let list = self.cell_at(site);
        if !list.is(Tag::List) || self.store.parts(list).len() < MIN_LEN * members.len() {
            return false;
        }

        let mut open = self.open_lists.remove(&site).unwrap_or_else(|| self.open(list));
        if open.has_inner_references {
            return false;
        }
        for &member in members {
            open.remove(&mut self.store, &mut self.journal, member);
            if let Some(referrers) = self.referrers.get_mut() {
                referrers.remove(site, member);
            }
        }
        self.put_back(site, open);
        true
    }

    fn open(&mut self, list: Cell) -> OpenList {
        let before = self.store.bytes();
        let open = OpenList::new(&mut self.store, list);
        // Compacting closes the list again, so the move itself must not bring that about.
        self.compact_bytes += self.store.bytes() - before;
        open
    }

    fn put_back(&mut self, site: Use, open: OpenList) {
        self.remember(site.source);
        self.provenance.count_edit();
        let list = self.store.span(Tag::List, open.items.start, open.items.len());
        if let Some(index) = site.attribute() {
            self.store.cells[self.records[site.source.index()].slots as usize + index] = list;
        }
        self.open_lists.insert(site, open);
    }
}
