//! Compares the property and quantity sets of an object that both models have.

use super::{
    content::{Content, says_something},
    plan::Planner,
    report::{disagreement, label, shown},
};
use crate::{
    Handle, Instance, Result,
    elements::{MemberAddition, member_attribute, member_name},
    schema::Attribute,
    semantics::{
        attributes::text,
        relationships::{self, Kind},
    },
};
use foldhash::{HashMap, HashSet};
use std::rc::Rc;

const WORK: &str = "comparing the property sets";

/// How the members of one of their sets differ from those of its namesake in the target.
#[derive(Default)]
pub(super) struct Difference {
    /// Those with a name that the target's lacks.
    new: Vec<Handle>,
    /// Those that say something else than their namesake, each with the words for that.
    conflicts: Vec<(Handle, String)>,
}

/// By their set and ours. Many objects may share both.
pub(super) type SetComparisons = HashMap<(Handle, Handle), Rc<Difference>>;

/// The sets of one of the target's objects.
#[derive(Default)]
struct OurSets<'a> {
    contents: HashSet<Option<Content>>,
    /// `None` once the set has been compared, lest it gain one property twice.
    by_name: HashMap<(&'a str, &'a str), Option<Instance<'a>>>,
    /// Those of its type.
    inherited: HashMap<(&'a str, &'a str), Instance<'a>>,
}

/// The entity and name by which a set is its object's only one. A list of properties without a name has none.
fn name_of(set: Instance<'_>) -> Option<(&str, &str)> {
    let name = text(set, "Name").or(member_attribute(set).is_none().then_some(""))?;
    Some((set.type_name(), name))
}

impl<'a> Planner<'a> {
    pub(super) fn compare_sets(&mut self, theirs: Instance<'a>, ours: Instance<'a>) -> Result<()> {
        let definitions: Vec<_> =
            relationships::upward_where(theirs, |kind| kind == Kind::Properties).collect();
        let listed: Vec<_> = theirs.follow_all("HasPropertySets").collect();
        if definitions.is_empty() && listed.is_empty() {
            return Ok(());
        }

        let mut our_sets = OurSets::default();
        for set in relationships::relating(ours, Kind::Properties).chain(ours.follow_all("HasPropertySets")) {
            our_sets.contents.insert(self.our_contents.of(set));
            our_sets.by_name.extend(name_of(set).map(|name| (name, Some(set))));
        }
        if let Some(our_type) = relationships::type_of(ours) {
            for set in our_type.follow_all("HasPropertySets") {
                our_sets.inherited.extend(name_of(set).map(|name| (name, set)));
            }
        }

        for definition in definitions {
            if self.plan.excluded.contains(&definition.instance.handle())
                && !self.links.is_blocked(definition.instance)
            {
                continue;
            }
            let mut new = Vec::new();
            for set in definition.relating() {
                if self.is_new(set, [theirs, ours], &mut our_sets)? {
                    new.push(set);
                }
            }

            if !new.is_empty() && new.len() == definition.relating().count() {
                self.offer_link(definition.instance, theirs);
                continue;
            }
            for set in new {
                let clause = format!(
                    "{} is left out, since the source ties it to a set that the target has",
                    label(set)
                );
                self.report.conflict(theirs, None, &clause);
            }
        }

        let list = ours.entity().and_then(|entity| entity.attribute("HasPropertySets"));
        for set in listed {
            if let Some(list) = list
                && self.is_new(set, [theirs, ours], &mut our_sets)?
                && self.may_gain(theirs, &|| label(set))
            {
                self.plan.items.push((theirs.handle(), list.index(), set.handle()));
                self.plan.starts.push(set.handle());
            }
        }
        Ok(())
    }

    /// Whether the target's object has no such set. If it has one of that name, their members are compared.
    fn is_new(
        &mut self,
        set: Instance<'a>,
        [theirs, ours]: [Instance<'a>; 2],
        our_sets: &mut OurSets<'a>,
    ) -> Result<bool> {
        if our_sets.contents.contains(&self.their_contents.of(set)) {
            return Ok(false);
        }

        // A property of the object's own would hide the value that it has from its type.
        let inherited = name_of(set).and_then(|name| our_sets.inherited.get(&name).copied());
        let against_type = match inherited.zip(member_attribute(set)) {
            Some((inherited, attribute)) => self.compare_members(set, inherited, attribute)?,
            None => Rc::default(),
        };

        let Some(namesake) = name_of(set).and_then(|name| our_sets.by_name.get_mut(&name)) else {
            self.report_conflicts(theirs, &against_type)?;
            if !against_type.conflicts.is_empty() && !against_type.new.is_empty() {
                let clause = format!("{} is left out, since it would hide values of the type", label(set));
                self.report.conflict(theirs, None, &clause);
            }
            return Ok(against_type.conflicts.is_empty());
        };

        let Some((namesake, attribute)) = namesake.take().zip(member_attribute(set)) else {
            self.report.conflict(theirs, None, &disagreement(&label(set), None, None));
            return Ok(false);
        };
        let difference = self.compare_members(set, namesake, attribute)?;
        self.report_conflicts(theirs, &difference)?;

        self.budget.spend(difference.new.len() + against_type.conflicts.len(), WORK)?;
        let hiding: HashMap<_, _> =
            against_type.conflicts.iter().map(|(member, clause)| (*member, clause)).collect();
        let mut members = Vec::new();
        for &member in &difference.new {
            match hiding.get(&member) {
                Some(clause) => self.report.conflict(theirs, None, clause),
                None => members.push(member),
            }
        }

        let gained = || format!("further members of {}", label(set));
        if !members.is_empty() && self.may_gain(theirs, &gained) {
            // Each owner of a shared set gets a copy of it.
            self.budget.spend(namesake.follow_all(attribute).count(), WORK)?;
            self.plan.starts.extend(&members);
            self.plan.members.push(MemberAddition { owner: ours.handle(), set: namesake.handle(), members });
        }
        Ok(false)
    }

    /// The template of a set gains the templates of further properties.
    pub(super) fn compare_templates(
        &mut self,
        theirs: Instance<'a>,
        ours: Instance<'a>,
        list: &Attribute,
    ) -> Result<()> {
        let difference = self.compare_members(theirs, ours, list.name())?;
        self.report_conflicts(theirs, &difference)?;

        if !difference.new.is_empty() && self.may_gain(theirs, &|| "further templates".into()) {
            self.plan.starts.extend(&difference.new);
            self.plan
                .items
                .extend(difference.new.iter().map(|member| (theirs.handle(), list.index(), *member)));
        }
        Ok(())
    }

    fn report_conflicts(&mut self, theirs: Instance<'a>, difference: &Difference) -> Result<()> {
        self.budget.spend(difference.conflicts.len(), WORK)?;
        difference.conflicts.iter().for_each(|(_, clause)| self.report.conflict(theirs, None, clause));
        Ok(())
    }

    fn compare_members(
        &mut self,
        theirs: Instance<'a>,
        ours: Instance<'a>,
        attribute: &str,
    ) -> Result<Rc<Difference>> {
        let key = (theirs.handle(), ours.handle());
        if let Some(known) = self.sets.get(&key) {
            return Ok(Rc::clone(known));
        }

        let (mut contents, mut handles, mut by_name) =
            (HashSet::default(), HashSet::default(), HashMap::default());
        for member in ours.follow_all(attribute) {
            contents.insert(self.our_contents.of(member));
            handles.insert(member.handle());
            by_name.insert(member_name(member), member);
        }
        self.budget.spend(handles.len() + theirs.follow_all(attribute).count(), WORK)?;

        let mut difference = Difference::default();
        for member in theirs.follow_all(attribute) {
            // A template that both have is compared on its own.
            let is_listed = self.counterpart(member).is_some_and(|found| handles.contains(&found.handle()));
            if is_listed || contents.contains(&self.their_contents.of(member)) {
                continue;
            }
            match by_name.get(member_name(member)) {
                Some(&namesake) => {
                    let clause = self.conflict_of_members(theirs, member, namesake);
                    difference.conflicts.push((member.handle(), clause));
                }
                None => difference.new.push(member.handle()),
            }
        }

        let difference = Rc::new(difference);
        self.sets.insert(key, Rc::clone(&difference));
        Ok(difference)
    }

    fn conflict_of_members(&mut self, set: Instance<'a>, theirs: Instance<'a>, ours: Instance<'a>) -> String {
        let what = format!("{}.{}", text(set, "Name").unwrap_or_default(), member_name(theirs));
        if theirs.entity() != ours.entity() {
            return disagreement(&what, Some(ours.type_name().into()), Some(theirs.type_name().into()));
        }

        let is_value = |attribute: &&Attribute| {
            attribute.name().ends_with("Value") || attribute.name().ends_with("Values")
        };
        let differing = theirs.declared().iter().filter(is_value).map(Attribute::index).find(|&index| {
            self.their_contents.of_attribute(theirs, index) != self.our_contents.of_attribute(ours, index)
        });
        let value =
            |member: Instance<'_>| shown(member.at(differing?).filter(|value| says_something(*value)));
        disagreement(&what, value(ours), value(theirs))
    }
}
