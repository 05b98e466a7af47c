//! The words for values and terms in a finding.

use super::condition::{Operator, Path, Start, Step, Term};
use crate::{Value, diagnostic::quoted, validate::operand::Operand};

/// What the rules mean whose conditions would make a poor sentence. The values follow after "but".
const MEANINGS: &[(&[&str], &str)] = &[
    (&["IfcDirection.MagnitudeGreaterZero"], "a direction must have a ratio that is not zero"),
    (
        &["IfcSpatialStructureElement.WR41"],
        "a spatial element must be aggregated into exactly one project or spatial element",
    ),
    (
        &["IfcShapeModel.WR11"],
        "a representation must belong to exactly one product's shape, representation map or shape aspect",
    ),
    (&["IfcGridAxis.WR2"], "a grid axis must be among exactly one of a grid's UAxes, VAxes and WAxes"),
    (
        &["IfcCompositeCurve.WR41", "IfcCompositeCurve.CurveContinuous"],
        "only the last segment's Transition may be DISCONTINUOUS",
    ),
    (
        &["IfcDerivedUnit.WR1"],
        "a derived unit must have several elements, or one with an exponent other than 1",
    ),
    (
        &[
            "IfcWallStandardCase.WR1",
            "IfcWallStandardCase.HasMaterialLayerSetUsage",
            "IfcSlabStandardCase.HasMaterialLayerSetusage",
            "IfcPlateStandardCase.HasMaterialLayerSetUsage",
        ],
        "a standard case must be associated with exactly one IfcMaterialLayerSetUsage",
    ),
    (
        &[
            "IfcBeamStandardCase.HasMaterialProfileSetUsage",
            "IfcColumnStandardCase.HasMaterialProfileSetUsage",
            "IfcMemberStandardCase.HasMaterialProfileSetUsage",
        ],
        "a standard case must be associated with exactly one IfcMaterialProfileSetUsage",
    ),
    (
        &[
            "IfcSweptDiskSolid.DirectrixBounded",
            "IfcFixedReferenceSweptAreaSolid.DirectrixBounded",
            "IfcSurfaceCurveSweptAreaSolid.DirectrixBounded",
            "IfcDirectrixCurveSweptAreaSolid.DirectrixBounded",
        ],
        "a Directrix that is no conic or bounded curve needs both StartParam and EndParam",
    ),
    (
        &["IfcRamp.WR1", "IfcRoof.WR1", "IfcStair.WR1"],
        "an element with parts must have them in one relationship, and no Representation of its own",
    ),
    (
        &[
            "IfcRamp.CorrectShapeDecomposition",
            "IfcRoof.CorrectShapeDecomposition",
            "IfcStair.CorrectShapeDecomposition",
        ],
        "an element with parts must have them in one relationship, and no Body of its own",
    ),
    (
        &["IfcRectangularTrimmedSurface.WR3", "IfcRectangularTrimmedSurface.UsenseCompatible"],
        "on a surface that is not closed in u, Usense must say whether U2 is above U1",
    ),
    (
        &["IfcRectangularTrimmedSurface.WR4", "IfcRectangularTrimmedSurface.VsenseCompatible"],
        "Vsense must say whether V2 is above V1",
    ),
    (
        &["IfcShapeRepresentation.WR22", "IfcShapeRepresentation.NoTopologicalItem"],
        "the only topological items that a shape may have are IfcVertexPoint, IfcEdgeCurve and IfcFaceSurface",
    ),
    (
        &["IfcRelReferencedInSpatialStructure.AllowedRelatedElements"],
        "the only spatial structure element that may be referenced is an IfcSpace",
    ),
    (&["IfcArbitraryOpenProfileDef.WR11"], "an open profile must have the ProfileType CURVE"),
    (&["Ifc2DCompositeCurve.WR1", "IfcBoundaryCurve.IsClosed"], "the curve must be closed"),
    (
        &[
            "IfcTrimmedCurve.WR41",
            "IfcTrimmedCurve.WR42",
            "IfcTrimmedCurve.Trim1ValuesConsistent",
            "IfcTrimmedCurve.Trim2ValuesConsistent",
        ],
        "a trim with two values must have one point and one parameter",
    ),
    (&["IfcCoordinateReferenceSystem.NameOrWKT"], "a reference system needs a Name or one IfcWellKnownText"),
    (&["IfcEdgeLoop.WR1", "IfcEdgeLoop.IsClosed"], "a loop must end at the vertex where it starts"),
    (
        &["IfcPolynomialCurve.ValidCoefficients"],
        "at least two of the three lists of coefficients are required",
    ),
    (
        &["IfcPolynomialCurve.CorrectPositionDim"],
        "Position must be 3D, or 2D for a curve without CoefficientsZ",
    ),
    (&["IfcRigidOperation.SameCoordinateType"], "the coordinates must be both lengths or both plane angles"),
    (&["IfcPixelTexture.PixelAsByteAndSameLength"], "all pixels must have the same whole number of bytes"),
    (&["IfcBlobTexture.RasterCodeByteStream"], "RasterCode must have a whole number of bytes"),
    (&["IfcSectionedSurface.AreaProfileTypes"], "a cross section must have the ProfileType CURVE"),
    (&["IfcDimensionCurve.WR51"], "a dimension curve must be in a draughting callout"),
    (
        &["IfcDimensionCurve.WR52"],
        "a dimension curve may have one terminator at its origin and one at its target",
    ),
    (&["IfcMove.WR2"], "a move must operate on an actor, a piece of equipment or a furnishing element"),
    (
        &["IfcCurveStyle.WR11", "IfcCurveStyle.MeasureOfWidth"],
        "CurveWidth must be an IfcPositiveLengthMeasure, or the IfcDescriptiveMeasure `by layer`",
    ),
];

/// Paths that users know by another name.
const PHRASES: [(&str, &str); 10] = [
    ("IsTypedBy[1].RelatingType", "the assigned type"),
    ("DefinesType[1]", "a type that holds this set"),
    ("Decomposes[1].RelatingObject", "its parent"),
    ("UpperIndexOnKnots", "the number of Knots"),
    ("KnotUUpper", "the number of UKnots"),
    ("KnotVUpper", "the number of VKnots"),
    ("NumberOfHeadings", "the number of heading rows"),
    ("Scl", "Scale"),
    ("Scl2", "Scale2"),
    ("Scl3", "Scale3"),
];

pub fn meaning(rule: &str) -> Option<&'static str> {
    MEANINGS.iter().find(|(rules, _)| rules.contains(&rule)).map(|(_, meaning)| *meaning)
}

/// A term's name, where `item` is that of the current item.
pub fn name(term: &Term, item: &str) -> String {
    match term {
        Term::Literal(value) => value_text(*value),
        Term::Path(path) => path_name(path, path.steps.len(), item),
        Term::Size(list) => format!("the size of {}", name(list, item)),
        Term::Bits(binary) => format!("the number of bits in {}", name(binary, item)),
        Term::TypeOf(inner) => format!("the type of {}", name(inner, item)),
        Term::Arithmetic(operator, operands) => {
            let is_product = |operator| !matches!(operator, Operator::Add | Operator::Subtract);
            let [left, right] = operands.each_ref().map(|operand| match operand {
                Term::Arithmetic(inner, _) if is_product(*operator) && !is_product(*inner) => {
                    format!("({})", name(operand, item))
                }
                _ => name(operand, item),
            });

            let sign = match operator {
                Operator::Add => "+",
                Operator::Subtract => "-",
                Operator::Multiply => "×",
                Operator::Divide => "/",
                Operator::Remainder => "modulo",
            };
            format!("{left} {sign} {right}")
        }
    }
}

/// The name of what the first `count` steps of a path lead to.
pub fn path_name(path: &Path, count: usize, item: &str) -> String {
    let mut text = match path.start {
        Start::Own => String::new(),
        Start::Item => item.into(),
        Start::Attribute(attribute) => attribute.name().into(),
        Start::Users(Some(inverse), _) => inverse.into(),
        Start::Users(None, role) => format!("the set of {} that refer to it", role.source.name()),
    };

    for step in &path.steps[..count] {
        text += &match step {
            Step::Attribute(name) => format!(".{name}"),
            Step::Dim => ".Dim".into(),
            Step::Item(index) => format!("[{}]", index + 1),
            Step::LastItem => "[last]".into(),
        };
    }

    match text.trim_start_matches('.') {
        "" => "the instance".into(),
        text => PHRASES.iter().find(|(path, _)| *path == text).map_or(text, |(_, phrase)| phrase).into(),
    }
}

pub fn shown(operand: Operand<'_>) -> String {
    match operand.value() {
        Some(value) => value_text(value),
        None if operand.is_unset() => "not set".into(),
        None => "not known".into(),
    }
}

pub fn value_text(value: Value<'_>) -> String {
    match value {
        Value::Text(text) | Value::Binary(text) | Value::Raw(text) => quoted(text),
        Value::Ref(instance) => format!("{instance:?}"),
        Value::Typed(typed) => format!("the {} {}", typed.type_name(), value_text(typed.value())),
        Value::List(list) if list.len() > 8 => format!("a list of {}", items(list.len())),
        other => other.to_string(),
    }
}

pub fn items(count: usize) -> String {
    format!("{count} item{}", if count == 1 { "" } else { "s" })
}

/// Such as "A, B or C".
pub fn listed(parts: &[impl AsRef<str>], conjunction: &str) -> String {
    let parts: Vec<_> = parts.iter().map(AsRef::as_ref).collect();

    match parts.split_last() {
        Some((last, before @ [_, ..])) => format!("{} {conjunction} {last}", before.join(", ")),
        _ => parts.concat(),
    }
}

#[test]
fn each_meaning_is_that_of_a_rule() {
    for rule in MEANINGS.iter().flat_map(|(rules, _)| *rules) {
        assert!(super::names().any(|name| name == *rule), "{rule}");
    }
}
