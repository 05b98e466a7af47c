//! Decides what is copied, and what the target's own objects gain.

use super::{
    Rules,
    content::Contents,
    counterparts::Inventory,
    links::{self, Links},
    moves::Moves,
    part::Part,
    places::is_place,
    positions::Positions,
    report::{Report, label},
    sets::SetComparisons,
    twins::identity,
};
use crate::{
    Code, Handle, Instance, Model, Result,
    diagnostic::Budget,
    elements::MemberAddition,
    model::HandleMap,
    semantics::{
        attributes::text,
        ownership::{self, Kind, Role},
    },
};
use foldhash::HashSet;

/// Handles are those of the part, unless they are said to be the target's.
pub(super) struct Plan {
    /// What each instance of the part is in the target.
    pub found: HandleMap,
    /// In the part's order.
    pub copies: Vec<Handle>,
    /// What has to be in the target, with all that it needs.
    pub starts: Vec<Handle>,
    /// What must not be copied.
    pub excluded: HashSet<Handle>,
    /// The members of a relationship that the target has, and that join it there: each relationship and member.
    pub links: HashSet<(Handle, Handle)>,
    /// The attributes that an object lacks in the target.
    pub attributes: Vec<(Handle, usize)>,
    /// The items that such an attribute gains: each object, attribute and item.
    pub items: Vec<(Handle, usize, Handle)>,
    /// The properties that a set gains. Its owner and the set are the target's.
    pub members: Vec<MemberAddition>,
    /// The attributes of copied contexts that get an instance of the target, or none.
    pub context_values: Vec<(Handle, usize, Option<Handle>)>,
    /// The copies with a value in this attribute that has to be unique, and that the target has.
    pub renamed: Vec<(Handle, usize)>,
    pub moves: Moves,
    pub joined: usize,
}

/// "Theirs" is of the part, and "ours" of the target.
pub(super) struct Planner<'a> {
    pub part: &'a Part,
    pub target: &'a Model,
    pub rules: Rules,
    pub their_contents: Contents<'a>,
    pub our_contents: Contents<'a>,
    pub positions: Positions<'a>,
    pub links: Links<'a>,
    pub sets: SetComparisons,
    pub budget: Budget,
    pub report: &'a mut Report,
    pub plan: Plan,
}

impl<'a> Planner<'a> {
    /// `is_converted` says whether the numbers of the part have been through a change of units.
    pub fn new(
        part: &'a Part,
        target: &'a Model,
        rules: Rules,
        positions: Positions<'a>,
        is_converted: bool,
        report: &'a mut Report,
    ) -> Self {
        let plan = Plan {
            found: HandleMap::dense(&part.model),
            copies: Vec::new(),
            starts: Vec::new(),
            excluded: HashSet::default(),
            links: HashSet::default(),
            attributes: Vec::new(),
            items: Vec::new(),
            members: Vec::new(),
            context_values: Vec::new(),
            renamed: Vec::new(),
            moves: Moves::default(),
            joined: 0,
        };
        let stated_values = part.model.store.cells.len() + target.store.cells.len();

        Self {
            part,
            target,
            rules,
            their_contents: Contents::new(&part.model, is_converted),
            our_contents: Contents::new(target, is_converted),
            positions,
            links: Links::default(),
            sets: SetComparisons::default(),
            budget: Budget::new(target.limits.max_expansion, stated_values),
            report,
            plan,
        }
    }

    pub fn plan(mut self) -> Result<Plan> {
        let part = self.part;
        let (theirs, ours) = (Inventory::of(&part.model), Inventory::of(self.target));
        self.find_counterparts(&theirs, &ours)?;
        self.adopt_georeference(&theirs);
        self.block_relationships(&theirs);

        for &instance in &theirs.rooted {
            if Role::of(instance).kind != Kind::Relationship
                && let Some(counterpart) = self.counterpart(instance)
            {
                self.compare(instance, counterpart)?;
            }
        }

        // A chosen object that the target has may bring parts. Of a whole source, those are chosen themselves.
        let is_start = |handle: &&Handle| !part.is_whole || self.plan.found.get(**handle).is_none();
        let chosen: Vec<_> = part.chosen.iter().filter(is_start).copied().collect();
        self.plan.starts.extend(chosen);
        self.plan.find_copies(&part.model);

        self.settle_links();
        self.keep_in_place();
        self.find_clashes(&theirs);
        Ok(self.plan)
    }

    pub fn pair(&mut self, theirs: Instance<'_>, ours: Instance<'_>) {
        self.plan.found.insert(theirs.handle(), ours.handle());
    }

    pub fn counterpart(&self, theirs: Instance<'_>) -> Option<Instance<'a>> {
        Some(self.target.at(self.plan.found.get(theirs.handle())?))
    }

    pub fn say_the_same(&mut self, theirs: Instance<'_>, ours: Instance<'_>) -> bool {
        let content = self.their_contents.of(theirs);
        content.is_some() && content == self.our_contents.of(ours)
    }

    /// Whether the target's object may gain something, which only a merge allows. An import reports what it leaves.
    pub fn may_gain(&mut self, theirs: Instance<'_>, what: &dyn Fn() -> String) -> bool {
        if !self.rules.merges {
            let clause =
                format!("the target's stays as it is, without the source's {}; a merge adds that", what());
            self.report.conflict(theirs, None, &clause);
        }
        self.rules.merges
    }

    /// Finds the copies that have a GlobalId, or a name that has to be unique, which the target has too.
    fn find_clashes(&mut self, theirs: &Inventory<'a>) {
        let is_copy = |instance: &&Instance<'_>| self.plan.is_copy(instance.handle());
        let copies: Vec<_> = theirs.rooted.iter().chain(&theirs.resources).filter(is_copy).copied().collect();

        for &copy in &copies {
            let global_id = identity(copy);
            let Some(holder) = global_id.and_then(|global_id| self.target.by_global_id(global_id)) else {
                continue;
            };
            self.plan.renamed.push((copy.handle(), 0));

            let is_asked_for = self.rules.keeps_places_apart && is_place(copy);
            if Role::of(copy).is_object() && !is_asked_for {
                let other = label(holder);
                let clause = format!("the target has this GlobalId on {other}, so the copy gets a new one");
                self.report.conflict(copy, Some("GlobalId"), &clause);
            }
        }

        for entity in self.target.schema().entities() {
            for rule in entity.unique_rules() {
                let &[index] = rule.as_slice() else { continue };
                let attribute = entity.attributes()[index].name();
                if attribute == "GlobalId" {
                    continue;
                }
                let mut clashes: Vec<_> = copies.iter().copied().filter(|copy| copy.is(entity)).collect();
                if clashes.is_empty() {
                    continue;
                }

                let in_use: HashSet<_> =
                    self.target.by_type(entity.name()).map(|ours| text(ours, attribute)).collect();
                clashes
                    .retain(|copy| text(*copy, attribute).is_some_and(|name| in_use.contains(&Some(name))));
                self.plan.renamed.extend(clashes.iter().map(|copy| (copy.handle(), index)));

                let message = format!(
                    "the target has another {} with this {attribute}, so the copy's gets a suffix",
                    entity.name()
                );
                self.report.warn(Code::UniqueRule, &clashes, &message);
            }
        }
    }
}

impl Plan {
    pub fn is_copy(&self, handle: Handle) -> bool {
        self.copies.binary_search(&handle).is_ok()
    }

    /// Whether some of the values of an instance come into the target.
    pub fn takes_values_of(&self, handle: Handle) -> bool {
        self.is_copy(handle) || self.attributes.binary_search_by_key(&handle, |(object, _)| *object).is_ok()
    }

    pub fn find_copies(&mut self, part: &Model) {
        let is_wanted = |handle| self.found.get(handle).is_none() && !self.excluded.contains(&handle);
        self.copies = ownership::needed_by(part, &self.starts, &is_wanted);
    }

    /// Makes the edits in the part that come before copying.
    pub fn prepare(&mut self, part: &mut Model) -> Result<()> {
        if !self.moves.is_empty() || !self.context_values.is_empty() {
            for &(context, attribute, _) in &self.context_values {
                part.unset(context, part.at(context).declared()[attribute].name())?;
            }
            std::mem::take(&mut self.moves).apply(part)?;

            self.found.cover(part);
            self.find_copies(part);
        }

        // The target may have refused all the members that a relationship was wanted for.
        let mut emptied = HashSet::default();
        for copy in self.copies.iter().map(|copy| part.at(*copy)) {
            if Role::of(copy).is_between_peers()
                && let Some(attribute) = links::member_list(copy)
                && !copy.targets(attribute).any(|member| self.joins(copy.handle(), member.handle()))
            {
                emptied.insert(copy.handle());
            }
        }
        self.copies.retain(|copy| !emptied.contains(copy));
        Ok(())
    }

    /// Whether a member of a relationship or layer joins it in the target.
    pub fn joins(&self, relationship: Handle, member: Handle) -> bool {
        self.is_copy(member) || self.links.contains(&(relationship, member))
    }
}
