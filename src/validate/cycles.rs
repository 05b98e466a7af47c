//! Finds geometry, placements, units and properties that are defined in terms of themselves, and objects that are
//! parts of themselves.

use super::Findings;
use crate::{
    Code, Handle, Instance, Model,
    schema::{Attribute, Entity},
    semantics::ownership::decomposition,
};

/// The entities that a circle of definitions can run through, with their subtypes.
const NESTING: [&str; 27] = [
    "IfcObjectPlacement",
    "IfcPlacement",
    "IfcPointOnCurve",
    "IfcPointOnSurface",
    "IfcPointByDistanceExpression",
    "IfcCurve",
    "IfcCompositeCurveSegment",
    "IfcCurveSegment",
    "IfcSurface",
    "IfcProfileDef",
    "IfcSubedge",
    "IfcOrientedEdge",
    "IfcBooleanResult",
    "IfcCsgSolid",
    "IfcMappedItem",
    "IfcRepresentationMap",
    "IfcRepresentation",
    "IfcComplexProperty",
    "IfcComplexPropertyTemplate",
    "IfcPhysicalComplexQuantity",
    "IfcConversionBasedUnit",
    "IfcMeasureWithUnit",
    "IfcDerivedUnit",
    "IfcDerivedUnitElement",
    "IfcAppliedValue",
    "IfcClassificationReference",
    "IfcObjectDefinition",
];

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unseen,
    /// On the path from where the search started.
    Open,
    Done,
}

/// The search's stack is explicit, since a chain may be as long as the model.
enum Task {
    Follow { from: Handle, through: &'static Attribute, to: Handle },
    Close(Handle),
}

struct Search<'a> {
    model: &'a Model,
    nests: Vec<bool>,
    objects: Option<&'static Entity>,
    states: Vec<State>,
    tasks: Vec<Task>,
}

pub(super) fn check(model: &Model, findings: &mut Findings) {
    let closing = Search::new(model).closing_references();
    if closing.is_empty() {
        return;
    }

    // Some rules forbid the very reference that closes a circle.
    let with_rule = findings.listed().iter().filter(|finding| finding.rule.is_some());
    let sites = with_rule
        .filter_map(|finding| Some((model.by_id(finding.id.as_deref()?)?, finding.attribute.clone()?)));
    let mut reported: foldhash::HashSet<_> =
        sites.map(|(instance, attribute)| (instance.handle(), attribute)).collect();

    for (from, attribute, to) in closing {
        let name = attribute.name();
        if !reported.insert((from.handle(), name.into())) {
            continue;
        }

        let message = if from == to {
            format!("{name} leads to the instance itself")
        } else if let Some(relationship) = decomposition(from) {
            let parts = relationship.related_attribute();
            let one_of = if parts.ty().as_aggregate().is_some() { "one of " } else { "" };
            format!("{name} is {to:?}, which is itself a part of {one_of}{}", parts.name())
        } else {
            format!("{name} leads to {to:?}, and from there back to this instance")
        };
        findings.error(Code::Cycle, from, Some(name), message);
    }
}

impl<'a> Search<'a> {
    fn new(model: &'a Model) -> Self {
        let schema = model.schema();
        let mut nests = vec![false; schema.entities().len()];
        for entity in NESTING.iter().filter_map(|name| schema.entity(name)) {
            nests[entity.family()].fill(true);
        }

        Self {
            model,
            nests,
            objects: schema.entity("IfcObjectDefinition"),
            states: vec![State::Unseen; model.handle_count()],
            tasks: Vec::new(),
        }
    }

    /// For each circle, the reference that returns to where it was entered.
    fn closing_references(mut self) -> Vec<(Instance<'a>, &'static Attribute, Instance<'a>)> {
        let model = self.model;
        let mut closing = Vec::new();

        for start in model.instances() {
            if self.nests(start) {
                self.open(start);
            }

            while let Some(task) = self.tasks.pop() {
                match task {
                    Task::Close(handle) => self.states[handle.index()] = State::Done,
                    Task::Follow { from, through, to } if self.states[to.index()] == State::Open => {
                        closing.push((model.at(from), through, model.at(to)));
                    }
                    Task::Follow { to, .. } => self.open(model.at(to)),
                }
            }
        }
        closing
    }

    fn nests(&self, instance: Instance<'_>) -> bool {
        instance.entity().is_some_and(|entity| self.nests[usize::from(entity.index())])
    }

    fn open(&mut self, instance: Instance<'a>) {
        let from = instance.handle();
        if self.states[from.index()] != State::Unseen {
            return;
        }

        self.states[from.index()] = State::Open;
        self.tasks.push(Task::Close(from));

        if self.objects.is_some_and(|objects| instance.is(objects)) {
            self.follow_wholes(instance);
        } else {
            self.follow_references(instance);
        }
    }

    fn follow_wholes(&mut self, part: Instance<'a>) {
        for found in self.model.uses_of(part.handle()) {
            let Some(relationship) = self.model.instance(found.source).and_then(decomposition) else {
                continue;
            };
            if found.attribute() != Some(relationship.related_attribute().index()) {
                continue;
            }

            // A rule forbids being one's own direct part.
            let through = relationship.relating_attribute();
            if let Some(whole) = relationship.relating().next().filter(|&whole| whole != part) {
                self.tasks.push(Task::Follow { from: found.source, through, to: whole.handle() });
            }
        }
    }

    fn follow_references(&mut self, instance: Instance<'a>) {
        let from = instance.handle();

        instance.visit_cells(|attribute, cell| {
            let Some((through, to)) = attribute.zip(cell.as_handle()) else { return };
            let target = self.model.at(to);

            // A reference of the wrong type is a finding already.
            let is_admitted =
                || target.entity().is_some_and(|entity| through.ty().leaf().admits_entity(entity));
            if self.states[to.index()] != State::Done && self.nests(target) && is_admitted() {
                self.tasks.push(Task::Follow { from, through, to });
            }
        });
    }
}
