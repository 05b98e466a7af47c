//! The derived attribute `Dim`: whether something lies in a plane or in space.

use crate::{
    Instance, Model, Release,
    schema::{Attribute, Schema},
    validate::operand::Operand,
};
use std::sync::{
    OnceLock,
    atomic::{AtomicU8, Ordering::Relaxed},
};

/// Where an entity's dimension comes from.
#[derive(Clone, Copy)]
enum Source<A> {
    Undefined,
    Fixed(u8),
    SizeOf(A),
    /// The instance in an attribute, or the first in an aggregate.
    Like(A),
    /// Space if the first attribute is set, or else like the second.
    Polynomial(A, A),
}

use Source::{Fixed, Like, Polynomial, SizeOf, Undefined};

/// A row holds for the entity's subtypes too, until a later row says otherwise.
const SOURCES: &[(&str, Source<&str>)] = &[
    ("IfcCartesianPoint", SizeOf("Coordinates")),
    ("IfcPointOnCurve", Like("BasisCurve")),
    ("IfcPointByDistanceExpression", Like("BasisCurve")),
    ("IfcPointOnSurface", Like("BasisSurface")),
    ("IfcCartesianPointList2D", Fixed(2)),
    ("IfcCartesianPointList3D", Fixed(3)),
    ("IfcDirection", SizeOf("DirectionRatios")),
    ("IfcVector", Like("Orientation")),
    ("IfcPlacement", Like("Location")),
    ("IfcCartesianTransformationOperator", Like("LocalOrigin")),
    ("IfcLine", Like("Pnt")),
    ("IfcConic", Like("Position")),
    ("IfcSpiral", Like("Position")),
    ("IfcPolyline", Like("Points")),
    ("IfcIndexedPolyCurve", Like("Points")),
    ("IfcTrimmedCurve", Like("BasisCurve")),
    ("IfcBSplineCurve", Like("ControlPointsList")),
    ("IfcPolynomialCurve", Polynomial("CoefficientsZ", "Position")),
    ("IfcCompositeCurve", Like("Segments")),
    ("IfcCompositeCurveSegment", Like("ParentCurve")),
    ("IfcCurveSegment", Like("ParentCurve")),
    ("IfcCurveSegment2D", Fixed(2)),
    ("IfcOffsetCurve2D", Fixed(2)),
    ("IfcOffsetCurve3D", Fixed(3)),
    ("IfcOffsetCurveByDistances", Fixed(3)),
    ("IfcGradientCurve", Fixed(3)),
    ("IfcSegmentedReferenceCurve", Fixed(3)),
    ("IfcAlignmentCurve", Fixed(3)),
    ("IfcPcurve", Fixed(3)),
    ("IfcSurface", Fixed(3)),
    ("IfcGeometricSet", Like("Elements")),
    ("IfcBooleanResult", Like("FirstOperand")),
    ("IfcBoundingBox", Fixed(3)),
    ("IfcCsgPrimitive3D", Fixed(3)),
    ("IfcFaceBasedSurfaceModel", Fixed(3)),
    ("IfcHalfSpaceSolid", Fixed(3)),
    ("IfcSectionedSpine", Fixed(3)),
    ("IfcShellBasedSurfaceModel", Fixed(3)),
    ("IfcSolidModel", Fixed(3)),
    ("IfcTessellatedFaceSet", Fixed(3)),
];

const IFC2X3_SOURCES: &[(&str, Source<&str>)] = &[
    ("IfcElementarySurface", Like("Position")),
    ("IfcSweptSurface", Like("Position")),
    ("IfcCurveBoundedPlane", Like("BasisSurface")),
    ("IfcRectangularTrimmedSurface", Like("BasisSurface")),
];

/// Chains longer than this are remembered, so that no link is walked twice.
const SHORT_CHAIN: usize = 12;

/// In the memory: a chain that has not been walked, and one that gives no dimension.
const NOT_WALKED: u8 = 0;
const NO_DIM: u8 = u8::MAX;

pub struct Dims<'a> {
    model: &'a Model,
    by_entity: &'static [Source<&'static Attribute>],
    /// One entry for each instance. Threads that meet in a chain write the same answers.
    memory: OnceLock<Vec<AtomicU8>>,
}

enum Link<'a> {
    End(Option<u8>),
    Next(Instance<'a>),
}

impl<'a> Dims<'a> {
    pub fn new(model: &'a Model) -> Self {
        type Table = Vec<Source<&'static Attribute>>;
        static TABLES: [OnceLock<Table>; Release::ALL.len()] = [const { OnceLock::new() }; _];

        let by_entity = TABLES[model.release() as usize].get_or_init(|| sources(model.schema()));
        Self { model, by_entity, memory: OnceLock::new() }
    }

    #[inline]
    pub fn of(&self, start: Instance<'a>) -> Option<u8> {
        let mut instance = start;
        for _ in 0..SHORT_CHAIN {
            match self.link(instance) {
                Link::End(dim) => return dim,
                Link::Next(next) => instance = next,
            }
        }
        self.of_long_chain(instance)
    }

    #[cold]
    fn of_long_chain(&self, mut instance: Instance<'a>) -> Option<u8> {
        let fresh = || (0..self.model.handle_count()).map(|_| AtomicU8::new(NOT_WALKED)).collect();
        let memory = self.memory.get_or_init(fresh);

        let mut walked = Vec::new();
        let dim = loop {
            let place = instance.handle().index();
            // A circle returns to the link halfway along the walk, at the latest after going round twice.
            let is_circle = walked.get(walked.len() / 2) == Some(&place);

            match (memory[place].load(Relaxed), self.link(instance)) {
                (NOT_WALKED, Link::Next(next)) if !is_circle => instance = next,
                (NOT_WALKED, Link::End(Some(dim))) => break dim,
                (NOT_WALKED, _) => break NO_DIM,
                (known, _) => break known,
            }
            walked.push(place);
        };

        walked.iter().for_each(|&place| memory[place].store(dim, Relaxed));
        Some(dim).filter(|&dim| dim != NO_DIM)
    }

    #[inline]
    fn link(&self, instance: Instance<'a>) -> Link<'a> {
        let like = |attribute| {
            let target = match Operand::read(instance, attribute) {
                list @ Operand::List(..) => list.item(0),
                single => single,
            };
            target.instance().map_or(Link::End(None), Link::Next)
        };

        match instance.entity().map_or(Undefined, |entity| self.by_entity[usize::from(entity.index())]) {
            Undefined => Link::End(None),
            Fixed(dim) => Link::End(Some(dim)),
            SizeOf(attribute) => Link::End(match Operand::read(instance, attribute) {
                Operand::List(list, bounds) if (bounds.min..=3).contains(&list.len()) => {
                    Some(list.len() as u8)
                }
                _ => None,
            }),
            Polynomial(z, position) if Operand::read(instance, z).is_unset() => like(position),
            Polynomial(..) => Link::End(Some(3)),
            Like(attribute) => like(attribute),
        }
    }
}

/// The source for each entity of a release.
fn sources(schema: &Schema) -> Vec<Source<&'static Attribute>> {
    let own_rows = if schema.release() == Release::Ifc2x3 { IFC2X3_SOURCES } else { &[] };
    let mut table = vec![Undefined; schema.entities().len()];

    for &(name, source) in SOURCES.iter().chain(own_rows) {
        let Some(entity) = schema.entity(name).filter(|entity| entity.derived_names().contains(&"Dim"))
        else {
            continue;
        };
        let attribute = |name| entity.attribute(name).expect("the entity has the attribute");

        table[entity.family()].fill(match source {
            Undefined => Undefined,
            Fixed(dim) => Fixed(dim),
            SizeOf(name) => SizeOf(attribute(name)),
            Like(name) => Like(attribute(name)),
            Polynomial(z, position) => Polynomial(attribute(z), attribute(position)),
        });
    }
    table
}
