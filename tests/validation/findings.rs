//! The schema's rules.

use crate::support::*;
use ifcxml::{Severity, validate};

const GUID: &str = "GlobalId='0000000000000000000001'";

#[test]
fn the_fixtures_are_valid() {
    assert_eq!(
        [HOUSE, ELEMENT_LAYOUT, CURVES].map(|text| validate(&ifcxml::from_str(text).unwrap())),
        [[], [], []]
    );
}

#[test]
fn each_rule_has_its_finding() {
    let value = |ty: &str, text: &str| {
        format!(
            "<IfcMeasureWithUnit><ValueComponent><{ty}-wrapper>{text}</{ty}-wrapper></ValueComponent><UnitComponent><IfcMonetaryUnit Currency='EUR'/></UnitComponent></IfcMeasureWithUnit>"
        )
    };
    let project = |digit| format!("<IfcProject GlobalId='000000000000000000000{digit}'/>");
    let parent = |digit| {
        format!(
            "<IfcRelAggregates GlobalId='000000000000000000000{digit}'><RelatingObject ref='w'/><RelatedObjects><IfcWall ref='w'/></RelatedObjects></IfcRelAggregates>"
        )
    };
    let point = "<IfcCartesianPoint id='p' Coordinates='0 0'/>";
    for (body, code, message) in [
        ("<IfcWall/>", "missing-attribute", "GlobalId is required, but is absent"),
        (
            "<IfcVertexPoint><VertexGeometry xsi:nil='true'/></IfcVertexPoint>",
            "missing-attribute",
            "VertexGeometry is required, but is nil",
        ),
        ("<IfcCurve/>", "abstract-entity", "IfcCurve is abstract: use one of its subtypes"),
        ("<IfcWal/>", "unknown-entity", "IFC4_ADD2 has no entity `IfcWal`; did you mean `IfcWall`?"),
        (
            "<IfcTrackElement/>",
            "unknown-entity",
            "IFC4_ADD2 has no entity `IfcTrackElement`; it would fit IFC4X3_ADD2: try --schema IFC4X3_ADD2",
        ),
        (
            &format!("<IfcWall {GUID} Nmae='a'/>"),
            "unknown-attribute",
            "IfcWall has no attribute `Nmae`; did you mean `Name`?",
        ),
        (
            &value("IfcLable", "a"),
            "unknown-type",
            "IFC4_ADD2 has no type `IfcLable`; did you mean `IfcLabel`?",
        ),
        (
            "<IfcSIUnit UnitType='lengthunit' Name='meter'/>",
            "wrong-type",
            "`meter` is not a value of IfcSIUnitName; did you mean `METRE`?",
        ),
        (
            &value("IfcLineIndex", "1 2"),
            "wrong-type",
            "a value of type IfcLineIndex is not a value of IfcValue",
        ),
        (
            "<IfcVertexPoint id='v'><VertexGeometry ref='v'/></IfcVertexPoint>",
            "wrong-reference",
            "a reference to IfcVertexPoint v is not a value of IfcPoint",
        ),
        (
            "<IfcVertexPoint><VertexGeometry ref='gone'/></IfcVertexPoint>",
            "dangling-reference",
            "no instance has the id `gone`",
        ),
        (&point.repeat(2), "duplicate-id", "the id `p` is also that of IfcCartesianPoint p on line 2"),
        (
            "<IfcDirection DirectionRatios='1'/>",
            "aggregate-size",
            "the aggregate must have 2 to 3 items, not 1",
        ),
        (
            "<IfcCartesianPointList2D CoordList='1 2 3'/>",
            "aggregate-size",
            "a row must have exactly 2 items, not 1",
        ),
        (
            &format!(
                "{point}<IfcGeometricSet><Elements><IfcPoint ref='p'/><IfcPoint ref='p'/></Elements></IfcGeometricSet>"
            ),
            "aggregate-unique",
            "the items must differ, but a reference to IfcCartesianPoint p is there twice",
        ),
        (
            &format!("<IfcWall id='w' {GUID}/>{}{}", parent(2), parent(3)),
            "inverse-cardinality",
            "at most 1 IfcRelAggregates must refer to this through RelatedObjects, but 2 do",
        ),
        (
            &format!("<IfcOpeningElement {GUID}/>"),
            "inverse-cardinality",
            "exactly 1 IfcRelVoidsElement must refer to this through RelatedOpeningElement, but 0 do",
        ),
        (
            &value("IfcLabel", &"ü".repeat(256)),
            "string-width",
            "IfcLabel holds at most 255 characters, not 256",
        ),
        (
            &value("IfcPositiveLengthMeasure", "0"),
            "value-range",
            "IfcPositiveLengthMeasure must be above 0, but is `0`",
        ),
        (
            &value("IfcNormalisedRatioMeasure", "1.5"),
            "value-range",
            "IfcNormalisedRatioMeasure must be at least 0 and at most 1, but is `1.5`",
        ),
        (
            &value("IfcCompoundPlaneAngleMeasure", "1 60 0"),
            "value-range",
            "IfcCompoundPlaneAngleMeasure must have item 2 above -60 and below 60, but is `[1, 60, 0]`",
        ),
        (
            &value("IfcCompoundPlaneAngleMeasure", "1 -1 0"),
            "value-range",
            "IfcCompoundPlaneAngleMeasure must have one sign throughout, but is `[1, -1, 0]`",
        ),
        (
            "<IfcTextStyleTextModel TextAlign='up'/>",
            "value-range",
            "IfcTextAlignment must be one of left, right, center, justify, but is `up`",
        ),
        (
            "<IfcWall GlobalId='4000000000000000000000'/>",
            "global-id",
            "`4000000000000000000000` is not an IfcGloballyUniqueId, which is 22 of 0-9, A-Z, a-z, _ and $, the first 0 to 3",
        ),
        (
            &format!("<IfcWall {GUID}/><IfcSlab {GUID}/>"),
            "unique-rule",
            "GlobalId must be unique, but IfcWall i1 on line 2 has the same",
        ),
        (
            &value("IfcDate", "18.12.2026"),
            "date-time",
            "`18.12.2026` is not an IfcDate, which is a day like 2026-12-18",
        ),
        (
            &value("IfcDuration", "2 days"),
            "date-time",
            "`2 days` is not an IfcDuration, which is a duration like P2DT4H30M",
        ),
        (
            &(project(1) + &project(2)),
            "single-project",
            "a model has one project, and IfcProject i1 on line 2 is another",
        ),
    ] {
        let errors = validate(&ifc4(body)).into_iter().filter(|finding| finding.severity == Severity::Error);
        let errors: Vec<_> = errors
            .map(|finding| {
                (finding.code.as_str(), finding.message, finding.position.unwrap().line, finding.id.is_some())
            })
            .collect();
        assert_eq!(errors, [(code, message.into(), 2, true)]);
    }
    assert_eq!(validate(&ifc4(&value("IfcLabel", &"ü".repeat(255)))), []);
}

#[test]
fn every_repeat_is_a_finding_of_its_own() {
    let findings = validate(&ifc4(&"<IfcCartesianPoint Coordinates='0 0'\n Colour='red'/>\n".repeat(3)));
    assert_eq!(findings.iter().map(|finding| finding.position.unwrap().line).collect::<Vec<_>>(), [3, 5, 7]);
}

#[test]
fn an_empty_optional_list_is_an_error_only_in_step() {
    let severities = |model| validate(&model).iter().map(|finding| finding.severity).collect::<Vec<_>>();
    assert_eq!(severities(ifc4("<IfcPerson MiddleNames=''/>")), [Severity::Warning]);
    assert_eq!(severities(step("#1=IFCPERSON($,$,$,(),$,$,$,$);")), [Severity::Error]);
    assert_eq!(
        codes(&validate(&step("#1=IFCPERSON($);#2=IFCSIUNIT($,.LENGTHUNIT.,*,.METRE.);"))),
        ["attribute-count", "spelling", "misshapen-value"]
    );
}

#[test]
fn findings_past_the_limit_are_counted_by_code() {
    let mut limits = ifcxml::Limits::default();
    limits.max_findings = 2;
    let text = attribute_layout(ifcxml::Release::Ifc4, &("<IfcWall/>".repeat(5) + "<IfcCurve/>"));
    let findings = validate(&ifcxml::ReadOptions::new().limits(limits).read_str(&text).unwrap());
    let found: Vec<_> = findings.iter().map(|finding| (finding.code.as_str(), finding.count)).collect();
    assert_eq!(
        found,
        [
            ("missing-attribute", 1),
            ("missing-attribute", 1),
            ("missing-attribute", 3),
            ("abstract-entity", 1)
        ]
    );
}

#[test]
fn a_repaired_model_is_clean() {
    let mut model = step("#1=IFCCARTESIANPOINT((0.,0.),4);");
    assert_eq!(codes(&validate(&model)), ["attribute-count"]);
    let point = model.by_id("i1").unwrap().handle();
    model.clear_extra(point).unwrap();
    assert_eq!(validate(&model), []);
}
