//! What some elements need in order to mean the same on their own, and what nothing in a model needs.

use super::{
    parts::{shaping_parts, with_unseen_parts},
    reach::Reach,
    roles::{Kind, Role, required_inverses, stands_alone},
};
use crate::{Handle, Instance, Model, schema::Attribute};
use foldhash::{HashMap, HashSet};

/// The chosen instances with all that they need and the project, in the model's order. What is not `wanted` is taken
/// to be there already, and brings nothing.
pub(crate) fn needed_by(model: &Model, chosen: &[Handle], is_wanted: &dyn Fn(Handle) -> bool) -> Vec<Handle> {
    let mut search = Search {
        model,
        is_wanted,
        reach: Reach::new(model),
        peers: Peers::default(),
        with_parts: HashSet::default(),
        completed: HashSet::default(),
    };
    search.add_with_parts(chosen);
    search.add(model.by_type("IfcProject").map(Instance::handle).collect());

    // Each round looks only at the objects that the one before has added.
    while !search.reach.new_objects.is_empty() {
        let objects = search.add_what_objects_bring();
        search.add_missing_partners(&objects);
    }
    search.reach.add_holders(is_wanted);
    search.reach.members().collect()
}

struct Search<'a> {
    model: &'a Model,
    is_wanted: &'a dyn Fn(Handle) -> bool,
    reach: Reach<'a>,
    peers: Peers,
    /// The objects whose parts are added.
    with_parts: HashSet<Handle>,
    /// The relationships whose ends are added.
    completed: HashSet<Handle>,
}

impl Search<'_> {
    fn add(&mut self, mut starts: Vec<Handle>) {
        starts.retain(|start| (self.is_wanted)(*start));
        self.reach.spread(starts, self.is_wanted);
    }

    fn add_with_parts(&mut self, wholes: &[Handle]) {
        let all = with_unseen_parts(self.model, wholes, &mut self.with_parts);
        self.add(all);
    }

    /// A type brings all its parts, any other object those that shape it, and each what joins it to its peers. It
    /// returns the objects that it has looked at.
    fn add_what_objects_bring(&mut self) -> Vec<Handle> {
        let mut objects = Vec::new();

        while let Some(handle) = self.reach.new_objects.pop() {
            let object = self.model.at(handle);
            if Role::of(object).kind == Kind::Type {
                self.add_with_parts(&[handle]);
            } else {
                let parts: Vec<_> = shaping_parts(object).map(Instance::handle).collect();
                self.add_with_parts(&parts);
            }

            let joining = self.peers.admit(object, &|end| !(self.is_wanted)(end));
            self.add(joining);
            objects.push(handle);
        }
        objects
    }

    /// The schema allows some objects only in a relationship, such as a group in IFC2X3. One that has none yet
    /// brings the ends of its first.
    fn add_missing_partners(&mut self, objects: &[Handle]) {
        let mut partners = Vec::new();

        for object in objects.iter().map(|object| self.model.at(*object)) {
            for inverse in required_inverses(object) {
                let is_met = object.inverse_of(inverse).any(|source| self.reach.has(source.handle()));
                if !is_met
                    && let Some(relationship) = object.inverse_of(inverse).next()
                    && self.completed.insert(relationship.handle())
                {
                    relationship.visit_cells(|_, cell| partners.extend(cell.as_handle()));
                }
            }
        }
        self.add(partners);
    }
}

/// Tells when a relationship between peers has an object at each of its ends.
#[derive(Default)]
struct Peers {
    /// For each relationship that has been met, the attributes that still wait for an object.
    open_ends: HashMap<Handle, Vec<usize>>,
}

impl Peers {
    /// The relationships that `object` makes whole, together with the objects that were admitted before and those
    /// that are `there` anyway.
    fn admit(&mut self, object: Instance<'_>, is_there: &dyn Fn(Handle) -> bool) -> Vec<Handle> {
        let model = object.model();
        let mut whole = Vec::new();

        for found in model.uses_of(object.handle()) {
            let Some(attribute) = found.attribute() else { continue };
            let relationship = model.at(found.source);
            if !Role::of(relationship).is_between_peers() {
                continue;
            }

            let open =
                self.open_ends.entry(found.source).or_insert_with(|| open_ends(relationship, is_there));
            open.retain(|end| *end != attribute);
            if open.is_empty() {
                whole.push(found.source);
            }
        }
        whole
    }
}

/// The attributes that refer to objects, none of which is `there`.
fn open_ends(relationship: Instance<'_>, is_there: &dyn Fn(Handle) -> bool) -> Vec<usize> {
    let is_open = |attribute: &usize| {
        let mut objects =
            relationship.targets(*attribute).filter(|end| Role::of(*end).is_object()).peekable();
        objects.peek().is_some() && !objects.any(|object| is_there(object.handle()))
    };
    (0..relationship.declared().len()).filter(is_open).collect()
}

/// All that needs no user: what stands alone, what is not understood, and what the model's extra names.
pub(crate) fn roots(model: &Model) -> Vec<Handle> {
    let is_root =
        |found: &Instance<'_>| found.entity().is_none() || found.is_unparsed() || stands_alone(*found);

    let mut roots: Vec<Handle> = model.instances().filter(is_root).map(Instance::handle).collect();
    model.store.visit_targets(model.own_extra_cell(), |target| roots.push(target));
    roots
}

/// What none of the [`roots`] needs, and the relationships that lack an end.
pub(crate) fn unused(model: &Model) -> Vec<Handle> {
    let mut used = Reach::new(model);
    used.spread(roots(model), &|_| true);

    let mut peers = Peers::default();
    while let Some(object) = used.new_objects.pop() {
        let mut joining = peers.admit(model.at(object), &|_| false);
        joining.retain(|relationship| !used.has(*relationship) && !lacks_an_end(model.at(*relationship)));
        used.spread(joining, &|_| true);
    }
    used.add_holders(&|_| true);

    let is_unused = |found: &Instance<'_>| {
        !used.has(found.handle()) || Role::of(*found).kind == Kind::Relationship && lacks_an_end(*found)
    };
    model.instances().filter(is_unused).map(Instance::handle).collect()
}

/// Whether a relationship has nothing at one of its ends, as after [`Model::remove`].
fn lacks_an_end(relationship: Instance<'_>) -> bool {
    let is_end = |attribute: &&Attribute| {
        !attribute.is_optional()
            && attribute.name() != "OwnerHistory"
            && attribute.ty().leaf().holds_references()
    };
    let is_empty = |attribute: &Attribute| {
        let value = relationship.at(attribute.index());
        value.is_none_or(|value| value.as_list().is_some_and(|list| list.is_empty()))
    };
    !relationship.is_unparsed() && relationship.declared().iter().filter(is_end).any(is_empty)
}
