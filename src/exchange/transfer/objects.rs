//! Compares the attributes of an object or a template that both models have.

use super::{
    content::{BOOKKEEPING, says_something},
    places::is_place,
    plan::Planner,
    positions::Side,
    report::{disagreement, shown},
    twins::identity,
};
use crate::{
    Instance, Result,
    schema::Attribute,
    semantics::ownership::{Kind, Role},
};

/// What a project or a library has in these is matched on its own.
const OF_CONTEXTS: [&str; 2] = ["UnitsInContext", "RepresentationContexts"];

impl<'a> Planner<'a> {
    /// For a rooted instance other than a relationship, and its counterpart.
    pub(super) fn compare(&mut self, theirs: Instance<'a>, ours: Instance<'a>) -> Result<()> {
        let role = Role::of(theirs);
        if self.part.asks_for(theirs) && (role.is_object() || role.kind == Kind::Template) {
            let is_project = theirs.type_name() == "IfcProject";
            self.plan.joined += usize::from(role.is_object() && !is_project);

            // The target's project stands in for any other, without being the same thing.
            if !is_project || identity(theirs) == identity(ours) {
                self.compare_attributes(theirs, ours)?;
            }
            self.compare_sets(theirs, ours)?;
        }
        self.compare_links(theirs, ours);
        Ok(())
    }

    fn compare_attributes(&mut self, theirs: Instance<'a>, ours: Instance<'a>) -> Result<()> {
        if theirs.entity() != ours.entity() {
            let clause =
                disagreement("the entity", Some(ours.type_name().into()), Some(theirs.type_name().into()));
            self.report.conflict(theirs, None, &clause);
        }
        let is_in_place = self.compare_positions(theirs, ours);

        // One entity is the other or a subtype of it, so their first attributes are the same.
        for attribute in theirs.declared().iter().take(ours.declared().len()).skip(BOOKKEEPING) {
            let (index, name) = (attribute.index(), attribute.name());
            let Some(their_value) = theirs.at(index).filter(|value| says_something(*value)) else { continue };
            if OF_CONTEXTS.contains(&name) || name == "HasPropertySets" {
                continue;
            }

            let Some(our_value) = ours.at(index).filter(|value| says_something(*value)) else {
                self.offer(theirs, ours, attribute, is_in_place);
                continue;
            };
            let is_compared = name == "ObjectPlacement" || name == "Elevation" && is_place(theirs);
            if is_compared
                || self.their_contents.of_attribute(theirs, index)
                    == self.our_contents.of_attribute(ours, index)
            {
                continue;
            }

            if name == "HasPropertyTemplates" {
                self.compare_templates(theirs, ours, attribute)?;
            } else {
                let clause = disagreement(name, shown(Some(our_value)), shown(Some(their_value)));
                self.report.conflict(theirs, Some(name), &clause);
            }
        }

        if !theirs.extra().is_empty()
            && self.their_contents.of_extra(theirs) != self.our_contents.of_extra(ours)
        {
            self.report.conflict(theirs, None, &disagreement("what the schema has no place for", None, None));
        }
        Ok(())
    }

    /// It returns whether their placements agree.
    fn compare_positions(&mut self, theirs: Instance<'a>, ours: Instance<'a>) -> bool {
        let distance = self.positions.distance(theirs, ours);

        if let Some(their_elevation) = self.positions.elevation(Side::Theirs, theirs)
            && let Some(our_elevation) = self.positions.elevation(Side::Ours, ours)
            && !their_elevation.agrees_with(our_elevation)
        {
            let [in_target, in_source] = our_elevation
                .against(their_elevation)
                .map(|metres| metres.map(|metres| format!("{metres:.3} m")));
            self.report.conflict(
                theirs,
                Some("Elevation"),
                &disagreement("the elevation", in_target, in_source),
            );
        } else if let Some(metres) = distance {
            // Each program chooses its own origin for a site, a building or a storey.
            let is_mere_origin =
                identity(theirs) != identity(ours) && theirs.follow("Representation").is_none();
            if !is_mere_origin {
                let how =
                    if metres < 0.0005 { "turned or shifted".into() } else { format!("{metres:.3} m away") };
                let clause = format!("in the source it lies {how} from its place in the target");
                self.report.conflict(theirs, Some("ObjectPlacement"), &clause);
            }
        }
        distance.is_none()
    }

    /// For an attribute that only the source gives a value.
    fn offer(
        &mut self,
        theirs: Instance<'a>,
        ours: Instance<'a>,
        attribute: &'static Attribute,
        is_in_place: bool,
    ) {
        // A shape and its placement only make sense together.
        let fits = match attribute.name() {
            "ObjectPlacement" => ours.follow("Representation").is_none(),
            "Representation" => {
                is_in_place
                    && (theirs.follow("ObjectPlacement").is_some()
                        || ours.follow("ObjectPlacement").is_none())
            }
            "Elevation" => self.positions.agree(theirs, ours),
            _ => true,
        };

        if !fits {
            let clause = format!("the source's {} does not fit its place in the target", attribute.name());
            self.report.conflict(theirs, Some(attribute.name()), &clause);
        } else if self.may_gain(theirs, &|| attribute.name().into()) {
            self.plan.attributes.push((theirs.handle(), attribute.index()));
            theirs.visit_targets(attribute.index(), |target| self.plan.starts.push(target));
        }
    }
}
