//! Works out what has to go with some instances, so that what stays is whole and nothing stays that only they used.

use super::{
    reach::Reach,
    roles::{Kind, Role, is_declared, required_inverses, stands_alone},
};
use crate::{Handle, Instance, Model, model::Use, schema::AggregateKind};
use foldhash::{HashMap, HashSet};

/// All that has to go with some instances.
pub(crate) struct Removal {
    /// By handle.
    is_doomed: Vec<bool>,
    /// Each attribute that refers to something that goes, once, also in an instance that goes for it.
    pub broken_uses: Vec<Use>,
    /// Those of the broken uses that their source cannot do without.
    pub fatal_uses: Vec<Use>,
    /// How many instances each broken use still refers to.
    targets_left: HashMap<Use, usize>,
    /// How many instances each has left in a required inverse, by the inverse's name.
    holders_left: HashMap<(Handle, &'static str), usize>,
}

impl Removal {
    /// `released` are instances that have lost a user, and go if that was their last.
    pub fn plan(model: &Model, doomed: Vec<Handle>, released: Vec<Handle>) -> Self {
        Self::plan_keeping(model, doomed, released, &|_| false)
    }

    /// Like [`Self::plan`], but what `stays` counts as used, with all that it brings. It goes only if it cannot do
    /// without something that is doomed.
    pub fn plan_keeping(
        model: &Model,
        doomed: Vec<Handle>,
        released: Vec<Handle>,
        stays: &dyn Fn(Instance<'_>) -> bool,
    ) -> Self {
        let mut removal = Self {
            is_doomed: vec![false; model.handle_count()],
            broken_uses: Vec::new(),
            fatal_uses: Vec::new(),
            targets_left: HashMap::default(),
            holders_left: HashMap::default(),
        };
        removal.doom(model, doomed);

        let unused = removal.left_unused(model, released, stays);
        removal.doom(model, unused);
        removal
    }

    /// Returns the number of instances that went.
    pub fn apply(self, model: &mut Model) -> usize {
        let mut holders: Vec<_> = self.broken_uses.iter().map(|broken| broken.source).collect();
        holders.retain(|holder| !self.has(*holder));
        holders.sort_unstable();
        holders.dedup();

        let count = self.is_doomed.iter().filter(|is_doomed| **is_doomed).count();
        if count > 0 {
            model.remove_marked(&self.is_doomed, &holders);
        }
        count
    }

    pub fn has(&self, handle: Handle) -> bool {
        self.is_doomed[handle.index()]
    }

    /// Returns false if it was doomed already.
    fn mark(&mut self, handle: Handle) -> bool {
        !std::mem::replace(&mut self.is_doomed[handle.index()], true)
    }

    /// Dooms the instances, and in turn each that cannot do without one of them.
    fn doom(&mut self, model: &Model, mut unvisited: Vec<Handle>) {
        unvisited.retain(|handle| self.mark(*handle));

        while let Some(handle) = unvisited.pop() {
            let gone = model.at(handle);

            for found in model.uses_of(handle) {
                // The model's own extra is no instance.
                let Some(source) = model.instance(found.source) else { continue };
                if self.has(found.source) {
                    continue;
                }
                let targets_left = self.take_target_from(source, found);
                if cannot_do_without(source, found, gone, targets_left) {
                    self.fatal_uses.push(found);
                    self.mark(found.source);
                    unvisited.push(found.source);
                }
            }

            for orphan in self.orphans_of(gone) {
                if self.mark(orphan) {
                    unvisited.push(orphan);
                }
            }
        }
    }

    /// Notes that an attribute loses one of its targets, and returns how many it has left.
    fn take_target_from(&mut self, source: Instance<'_>, broken: Use) -> usize {
        let left = self.targets_left.entry(broken).or_insert_with(|| {
            self.broken_uses.push(broken);
            let mut targets = HashSet::default();
            if let Some(attribute) = broken.attribute() {
                source.visit_targets(attribute, |target| targets.extend([target]));
            }
            targets.len()
        });
        *left = left.saturating_sub(1);
        *left
    }

    /// The objects that the schema does not allow without a relationship such as `gone`, or the parts that it does
    /// not allow without such a holder, if that was their last.
    fn orphans_of(&mut self, gone: Instance<'_>) -> Vec<Handle> {
        let (model, role) = (gone.model(), Role::of(gone));

        let mut members = Vec::new();
        for attribute in 0..gone.declared().len() {
            if role.held.contains(&attribute) {
                gone.visit_targets(attribute, |part| members.push((part, attribute)));
            } else if role.kind == Kind::Relationship {
                let objects = gone.targets(attribute).filter(|end| Role::of(*end).kind == Kind::Object);
                members.extend(objects.map(|object| (object.handle(), attribute)));
            }
        }
        members.retain(|(member, _)| !self.has(*member));
        members.sort_unstable();
        members.dedup();

        let mut orphans = Vec::new();
        for (handle, attribute) in members {
            let member = model.at(handle);
            for inverse in required_inverses(member) {
                if gone.is(inverse.source()) && inverse.source_attribute().index() == attribute {
                    let left = self.holders_left.entry((handle, inverse.name()));
                    let left = left.or_insert_with(|| member.inverse_of(inverse).count());
                    *left = left.saturating_sub(1);
                    if *left == 0 {
                        orphans.push(handle);
                    }
                }
            }
        }
        orphans
    }

    /// What the doomed and `released` bring with them, and nothing else does.
    fn left_unused(
        &self,
        model: &Model,
        mut released: Vec<Handle>,
        stays: &dyn Fn(Instance<'_>) -> bool,
    ) -> Vec<Handle> {
        let may_go = |handle: Handle| {
            let instance = model.at(handle);
            let needs_a_user = match Role::of(instance).kind {
                Kind::Type => !is_declared(instance),
                _ => !stands_alone(instance),
            };
            needs_a_user && !stays(instance)
        };
        let all = || model.instances().map(Instance::handle);

        released.retain(|handle| !stands_alone(model.at(*handle)) && !stays(model.at(*handle)));
        let mut in_doubt = Reach::new(model);
        in_doubt.spread(all().filter(|handle| self.has(*handle)).chain(released), &may_go);
        in_doubt.add_holders(&may_go);

        let is_spared = |handle: Handle| !self.has(handle);
        let mut used = Reach::new(model);
        used.spread(all().filter(|handle| !in_doubt.has(*handle)), &is_spared);
        used.add_holders(&is_spared);

        in_doubt.members().filter(|handle| !used.has(*handle) && is_spared(*handle)).collect()
    }
}

/// Whether `source` has to go once an attribute of it has lost `gone`, and has this many targets left.
fn cannot_do_without(source: Instance<'_>, broken: Use, gone: Instance<'_>, targets_left: usize) -> bool {
    let role = Role::of(source);
    let Some(index) = broken.attribute() else { return false };
    if role.is_object() {
        return false;
    }

    let attribute = &source.declared()[index];
    let is_end = role.kind == Kind::Relationship && Role::of(gone).is_object();
    let is_needed = !attribute.is_optional() || role.anchor == Some(index) || is_end;
    match attribute.ty().as_aggregate() {
        // Without one of its points or segments, a curve would be another curve.
        Some(aggregate) if role.kind == Kind::Geometry && aggregate.kind != AggregateKind::Set => true,
        Some(aggregate) => is_needed && targets_left < aggregate.min,
        None => is_needed && targets_left == 0,
    }
}
