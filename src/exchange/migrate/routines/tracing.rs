//! Routines that replace the curve of an alignment by a polyline, and keep what is measured along it in its place.

use super::{super::twin, Migrator};
use crate::{
    Code, Error, Handle, Instance, OwnedValue, Value,
    diagnostic::Budget,
    geometry::trace::Side,
    semantics::{
        alignment::{Alignments, BasisCurve, Measure, OFFSETS, WORK, is_alignment_curve},
        attributes::{items, number},
        curves::MAX_DEPTH,
        fault::{Fault, Outcome, required},
    },
};
use foldhash::{HashMap, HashSet};
use std::rc::Rc;

#[derive(Default)]
pub(super) struct Memory {
    /// It is made for the first curve that is followed.
    alignments: Option<Alignments>,
    forms: HashMap<Handle, Form>,
    /// The placements that have gone with their parent.
    unplaced: HashSet<Handle>,
}

/// What becomes of a curve.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Kept,
    Polyline,
    /// It stays, but a curve that it is made of becomes a polyline, so its parameter changes.
    OnPolyline,
}

impl<'a> Migrator<'a> {
    pub(super) fn alignments(&mut self) -> (&mut Alignments, &'a Budget) {
        (self.memory.tracing.alignments.get_or_insert_with(|| Alignments::new(self.source)), self.budget)
    }

    pub(super) fn basis_curve(&mut self, curve: Instance<'a>) -> Outcome<Rc<BasisCurve>> {
        let (alignments, budget) = self.alignments();
        alignments.basis_curve(curve, budget)
    }

    /// The value, or else the instance goes with a warning. A fault of the limit ends the migration instead.
    pub(super) fn or_discard<T>(
        &mut self,
        outcome: Outcome<T>,
        instance: Instance<'a>,
        what: &str,
    ) -> Option<T> {
        match outcome {
            Ok(value) => Some(value),
            Err(fault) if fault.code == Code::Limit => {
                self.or_refuse(Err(Error::new(Code::Limit, fault.message).about(instance, None)))
            }
            Err(fault) => {
                self.discard(instance, format_args!("{what}: {}", fault.message));
                None
            }
        }
    }

    fn form_of(&mut self, curve: Instance<'a>, depth: usize) -> Form {
        if let Some(form) = self.memory.tracing.forms.get(&curve.handle()) {
            return *form;
        }

        let mut form = Form::Kept;
        if is_alignment_curve(curve) {
            form = Form::Polyline;
        } else if depth < MAX_DEPTH {
            let parents = curve.follow_all("Segments").filter_map(|segment| segment.follow("ParentCurve"));
            if parents
                .chain(curve.follow("BasisCurve"))
                .any(|part| self.form_of(part, depth + 1) != Form::Kept)
            {
                form = Form::OnPolyline;
            }
        }
        self.memory.tracing.forms.insert(curve.handle(), form);
        form
    }
}

/// The curve of an alignment becomes a polyline. Any other composite curve stays.
pub fn traced<'a>(migrator: &mut Migrator<'a>, curve: Instance<'a>) -> Option<()> {
    if !is_alignment_curve(curve) {
        return None;
    }

    // An ordinary segment may not outlive its only curve.
    for segment in curve.follow_all("Segments").filter(|segment| segment.is_a("IfcCompositeCurveSegment")) {
        if segment.inverse("UsingCurves").nth(1).is_none() {
            migrator.discard(segment, "the segment goes with its curve");
        }
    }

    let basis = migrator.basis_curve(curve).and_then(|basis| {
        let [start, end] = basis.centreline.ends();
        basis.covers(start, end, curve).map(|()| basis)
    });
    let basis = migrator.or_discard(basis, curve, "the curve cannot be traced")?;
    let vertices: Vec<_> = basis.centreline.vertices().iter().map(|vertex| vertex.point).collect();
    migrator.spend(vertices.len(), WORK)?;

    if migrator.new_entity(curve)?.name() != "IfcPolyline" {
        migrator.recast(curve, "IfcPolyline")?;
    }
    let dimension = migrator.alignments().0.dimension(curve, &basis);
    let points = migrator.add_points(&vertices, dimension)?;
    migrator.put(twin(curve), "Points", points)?;

    migrator.report.lost(curve, None, "the curve is traced by a polyline, without any cant");
    Some(())
}

/// A placement along a curve becomes a local one in the same place.
pub fn linear_placement<'a>(migrator: &mut Migrator<'a>, placement: Instance<'a>) -> Option<()> {
    if let Some(position) = placement.follow("CartesianPosition") {
        return migrator.put(twin(placement), "RelativePlacement", twin(position));
    }

    let (alignments, budget) = migrator.alignments();
    let has_cant = Alignments::curve_of(placement).is_some_and(|curve| alignments.has_cant(curve));
    let frame = alignments.linear_axes(placement, budget);
    let Some(frame) = migrator.or_discard(frame, placement, "the placement cannot be found") else {
        discard_dependants(migrator, placement);
        return None;
    };
    if has_cant {
        migrator.report.lost(
            placement,
            None,
            "the placement is neither lifted nor tilted by its curve's cant",
        );
    }

    let axes = migrator.add_axes(&frame)?;
    migrator.put(twin(placement), "RelativePlacement", axes)
}

/// A placement whose parent is lost goes too. Without its parent it would name another place.
fn discard_dependants<'a>(migrator: &mut Migrator<'a>, placement: Instance<'a>) {
    let mut pending = vec![placement];
    while let Some(parent) = pending.pop() {
        for child in parent.inverse("ReferencedByPlacements") {
            if migrator.memory.tracing.unplaced.insert(child.handle()) {
                migrator.discard(child, "the placement is relative to one that cannot be found");
                pending.push(child);
            }
        }
    }
}

/// The ends of a sweep, the trims of a curve and the parameter of a point name the same points as before, where
/// their curve becomes a polyline.
pub fn curve_parameters<'a>(migrator: &mut Migrator<'a>, item: Instance<'a>) -> Option<()> {
    let curve = item.follow("Directrix").or(item.follow("BasisCurve"))?;
    if migrator.form_of(curve, 0) == Form::Kept {
        return None;
    }

    for attribute in ["StartParam", "EndParam", "PointParameter", "Trim1", "Trim2"] {
        if let Some(parameter) = items(item, attribute).into_iter().find_map(Value::as_f64) {
            measure_anew(migrator, item, attribute, curve, Measure::Parameter(parameter))?;
        }
    }
    Some(())
}

pub fn sweep_start<'a>(migrator: &mut Migrator<'a>, solid: Instance<'a>) -> Option<()> {
    sweep_limit(migrator, solid, "StartParam")
}

pub fn sweep_end<'a>(migrator: &mut Migrator<'a>, solid: Instance<'a>) -> Option<()> {
    sweep_limit(migrator, solid, "EndParam")
}

/// IFC4X3 may state where a sweep starts and ends as a length, and IFC4 only as a parameter.
fn sweep_limit<'a>(migrator: &mut Migrator<'a>, solid: Instance<'a>, attribute: &str) -> Option<()> {
    let measure = match solid.get(attribute)? {
        labelled @ Value::Typed(_) => Measure::read(labelled)?,
        bare => Measure::Parameter(bare.as_f64()?),
    };
    let curve = solid.follow("Directrix");
    let is_kept = curve.is_none_or(|curve| migrator.form_of(curve, 0) == Form::Kept);

    match measure {
        Measure::Parameter(parameter) if is_kept => migrator.put(twin(solid), attribute, parameter),
        _ => measure_anew(migrator, solid, attribute, curve?, measure),
    }
}

fn measure_anew<'a>(
    migrator: &mut Migrator<'a>,
    item: Instance<'a>,
    attribute: &str,
    curve: Instance<'a>,
    measure: Measure,
) -> Option<()> {
    let parameter = new_parameter(migrator, item, curve, measure, attribute);
    let Some(parameter) = migrator.or_discard(parameter, item, "its place on its curve cannot be found")?
    else {
        migrator.report.changed(item, Some(attribute), "the value is left out: the curve ends there");
        return Some(());
    };

    let labelled = || OwnedValue::typed("IfcParameterValue", parameter);
    if item.is_a("IfcTrimmedCurve") {
        let trim = |old: Value<'_>| old.as_instance().map_or_else(labelled, |point| twin(point).into());
        migrator.put(
            twin(item),
            attribute,
            items(item, attribute).into_iter().map(trim).collect::<OwnedValue>(),
        )?;
    } else {
        // Only a select takes the label.
        migrator
            .put(twin(item), attribute, parameter)
            .or_else(|| migrator.put(twin(item), attribute, labelled()))?;
    }
    migrator.report.changed(item, Some(attribute), "the value is measured anew, and names the same point");
    Some(())
}

/// `None` stands for the end of a curve that has no parameter, where a sweep needs none.
fn new_parameter<'a>(
    migrator: &mut Migrator<'a>,
    item: Instance<'a>,
    curve: Instance<'a>,
    measure: Measure,
    attribute: &str,
) -> Outcome<Option<f64>> {
    let form = migrator.form_of(curve, 0);
    if form == Form::OnPolyline {
        return Err(Fault::broken(item, "the parameter changes with a curve that this one is made of"));
    }
    let basis = migrator.basis_curve(curve)?;
    let distance = basis.distance(measure, item)?;
    if form == Form::Polyline {
        return Ok(Some(basis.centreline.polyline_parameter(distance)));
    }

    let [start, end] = basis.centreline.ends();
    let default = if attribute == "StartParam" { start } else { end };
    match basis.parameter_at(distance) {
        None if (distance - default).abs() > basis.centreline.slack() => {
            Err(Fault::broken(item, "IFC defines no parameter on its curve"))
        }
        parameter => Ok(parameter),
    }
}

/// In IFC4X3 a distance names the curve that it is measured along.
pub fn distances<'a>(migrator: &mut Migrator<'a>, item: Instance<'a>) -> Option<()> {
    let is_solid = item.is_a("IfcSolidModel");
    let (attribute, curve) =
        if is_solid { ("CrossSectionPositions", "Directrix") } else { ("OffsetValues", "BasisCurve") };
    let curve = migrator.or_discard(required(item, curve), item, "its distances have no curve")?;

    let mut members = Vec::new();
    for old in item.follow_all(attribute) {
        let length = new_length(migrator, old, curve);
        let length = migrator.or_discard(length, item, "its place on its curve cannot be found")?;

        let offsets = OFFSETS.into_iter().filter_map(|name| Some((name, old.get(name)?.into_owned())));
        let place = [
            ("DistanceAlong", OwnedValue::typed("IfcLengthMeasure", length)),
            ("BasisCurve", twin(curve).into()),
        ];
        let mut member = migrator.add("IfcPointByDistanceExpression", offsets.chain(place))?;
        if is_solid {
            member = migrator.add("IfcAxis2PlacementLinear", [("Location", member.into())])?;
        }
        members.push(member);
    }

    migrator.put(twin(item), attribute, members)?;
    migrator.folded.extend(item.follow_all(attribute).map(twin));
    Some(())
}

/// The length along the new form of `curve` that reaches the point of an IfcDistanceExpression.
fn new_length<'a>(
    migrator: &mut Migrator<'a>,
    expression: Instance<'a>,
    curve: Instance<'a>,
) -> Outcome<f64> {
    let is_traced = migrator.form_of(curve, 0) == Form::Polyline;
    let basis = match (migrator.basis_curve(curve), number(expression, "DistanceAlong")) {
        (Ok(basis), _) => basis,
        // The curve stays as it is, though it is of a kind that is not followed.
        (Err(fault), Some(length)) if fault.code == Code::LeftOut && !is_traced => return Ok(length),
        (Err(fault), _) => return Err(fault),
    };
    let distance = basis.distance_of(expression)?;

    let [_, tangent] = basis.centreline.at(distance, Side::Before);
    let shift = tangent.z * number(expression, "OffsetVertical").unwrap_or(0.0);
    if shift.abs() > basis.centreline.tolerance.chord {
        let message = "the offset is square to the slope of the curve, and not upright";
        migrator.report.lost(expression, Some("OffsetVertical"), message);
    }
    Ok(if is_traced { basis.centreline.polyline_length(distance) } else { distance })
}
