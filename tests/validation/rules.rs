//! The WHERE rules, and what their findings say.

use crate::{kinds, model, model_in, support::*, with_rules};
use ifcxml::{Code, Release, ValidateOptions, validate};

/// Points and directions that the cases share.
const GEOMETRY: &str = "
    #101=IFCCARTESIANPOINT((0.,0.));#102=IFCCARTESIANPOINT((0.,0.,0.));#103=IFCCARTESIANPOINT((1.,0.,0.));
    #104=IFCDIRECTION((0.,0.,1.));#105=IFCDIRECTION((1.,0.,0.));
    #106=IFCAXIS2PLACEMENT2D(#101,$);#107=IFCAXIS2PLACEMENT3D(#102,$,$);
    #108=IFCCIRCLEPROFILEDEF(.AREA.,$,#106,1.);#109=IFCPOLYLINE((#102,#103));#110=IFCPLANE(#107);
    #111=IFCCIRCLE(#106,1.);";

/// The instances, the one rule that they break, and its message.
const CASES: &[(&str, &str, &str)] = &[
    (
        "#1=IFCWALL(ROOT,$,$,$,$,$,$,.USERDEFINED.);",
        "IfcWall.CorrectPredefinedType",
        "PredefinedType is USERDEFINED, so ObjectType is required",
    ),
    (
        "#1=IFCWALL(ROOT,$,$,$,$,$,$,$);#2=IFCBEAMTYPE(ROOT,'B',$,$,$,$,$,$,.BEAM.);
         #3=IFCRELDEFINESBYTYPE(ROOT,$,$,(#1),#2);",
        "IfcWall.CorrectTypeAssigned",
        "the assigned type must be an IfcWallType, but is IfcBeamType i2",
    ),
    ("#1=IFCPROJECT(ROOT,$,$,$,$,$,$,$);", "IfcProject.HasName", "Name is required"),
    (
        "#1=IFCDIRECTION((0.,-0.,0.));",
        "IfcDirection.MagnitudeGreaterZero",
        "a direction must have a ratio that is not zero, but DirectionRatios is [0, -0, 0]",
    ),
    (
        "#1=IFCAXIS2PLACEMENT3D(#101,$,$);",
        "IfcAxis2Placement3D.LocationIs3D",
        "Location must be 3D, but is the 2D IfcCartesianPoint i101",
    ),
    (
        "#1=IFCAXIS2PLACEMENT3D(#102,#104,$);",
        "IfcAxis2Placement3D.AxisAndRefDirProvision",
        "Axis is set, so RefDirection is required",
    ),
    (
        "#1=IFCDIRECTION((0.,0.,-2.));#2=IFCAXIS2PLACEMENT3D(#102,#104,#1);",
        "IfcAxis2Placement3D.AxisToRefDirPosition",
        "Axis and RefDirection may not be parallel, but are [0, 0, 1] and [0, 0, -2]",
    ),
    (
        "#1=IFCPOLYLINE((#102,#103,#101));",
        "IfcPolyline.SameDim",
        "all items of Points must have the same dimension, but Points[1] is the 3D IfcCartesianPoint i102 and \
         Points[3] is the 2D IfcCartesianPoint i101",
    ),
    (
        "#1=IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,2.,2.5);",
        "IfcCircleHollowProfileDef.WR1",
        "WallThickness must be below Radius, but WallThickness is 2.5 and Radius is 2",
    ),
    (
        "#1=IFCEXTRUDEDAREASOLID(#108,$,#105,1.);",
        "IfcExtrudedAreaSolid.ValidExtrusionDirection",
        "ExtrudedDirection may not lie in the profile's plane, but is [1, 0, 0]",
    ),
    (
        "#1=IFCSIUNIT(*,.AREAUNIT.,$,.METRE.);",
        "IfcNamedUnit.WR1",
        "UnitType is AREAUNIT, so Name must be SQUARE_METRE, but is METRE",
    ),
    (
        "#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#2=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
         #3=IFCUNITASSIGNMENT((#1,#2));",
        "IfcUnitAssignment.WR01",
        "Units may have one LENGTHUNIT, but has IfcSIUnit i1 and IfcSIUnit i2",
    ),
    (
        "#1=IFCPROPERTYSINGLEVALUE('U',$,$,$);#2=IFCPROPERTYSINGLEVALUE('U',$,$,$);
         #3=IFCPROPERTYSET(ROOT,'P',$,(#1,#2));",
        "IfcPropertySet.UniquePropertyNames",
        "the names of the items of HasProperties must differ, but IfcPropertySingleValue i1 and \
         IfcPropertySingleValue i2 are both `U`",
    ),
    (
        "#1=IFCPERSON('p',$,$,$,$,$,$,$);#2=IFCORGANIZATION($,'o',$,$,$);#3=IFCPERSONANDORGANIZATION(#1,#2,$);
         #4=IFCAPPLICATION(#2,'1','a','a');#5=IFCOWNERHISTORY(#3,#4,$,.ADDED.,$,$,$,0);",
        "IfcOwnerHistory.CorrectChangeAction",
        "ChangeAction is ADDED, so LastModifiedDate is required",
    ),
    (
        "#1=IFCSITE(ROOT,$,$,$,$,$,$,$,$,$,$,$,$);",
        "IfcSpatialStructureElement.WR41",
        "a spatial element must be aggregated into exactly one project or spatial element, but Decomposes is empty",
    ),
    (
        "#1=IFCWALLSTANDARDCASE(ROOT,$,$,$,$,$,$,$);#2=IFCMATERIAL('Oak',$,$);
         #3=IFCRELASSOCIATESMATERIAL(ROOT,$,$,(#1),#2);",
        "IfcWallStandardCase.HasMaterialLayerSetUsage",
        "a standard case must be associated with exactly one IfcMaterialLayerSetUsage, but \
         HasAssociations[1].RelatingMaterial is IfcMaterial i2",
    ),
    (
        "#1=IFCCOLOURRGB($,1.,0.,0.);#2=IFCSURFACESTYLESHADING(#1,$);#3=IFCSURFACESTYLESHADING(#1,$);
         #4=IFCSURFACESTYLE($,.BOTH.,(#2,#3));",
        "IfcSurfaceStyle.MaxOneShading",
        "Styles must have at most 1 IfcSurfaceStyleShading, but has 2 (IfcSurfaceStyleShading i2, \
         IfcSurfaceStyleShading i3)",
    ),
    (
        "#1=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#107,$);
         #2=IFCSHAPEREPRESENTATION(#1,'Axis','Curve2D',(#109));#3=IFCREPRESENTATIONMAP(#107,#2);",
        "IfcShapeRepresentation.CorrectItemsForType",
        "RepresentationType is `Curve2D`, so each item must be 2D, but one is the 3D IfcPolyline i109",
    ),
    (
        "#1=IFCBSPLINECURVEWITHKNOTS(1,(#102,#103),.UNSPECIFIED.,.F.,.F.,(2,1),(0.,1.),.UNSPECIFIED.);",
        "IfcBSplineCurveWithKnots.ConsistentBSpline",
        "Degree is 1 and there are 2 control points, so KnotMultiplicities must add up to 4, but add up to 3",
    ),
    (
        "#1=IFCRATIONALBSPLINESURFACEWITHKNOTS(1,1,((#102,#103),(#102,#103)),.UNSPECIFIED.,.F.,.F.,.F.,(2,2),(2,2),
         (0.,1.),(0.,1.),.UNSPECIFIED.,((1.,1.),(0.,1.)));",
        "IfcRationalBSplineSurfaceWithKnots.WeightValuesGreaterZero",
        "every weight must be above 0, but WeightsData[2][1] is 0",
    ),
    (
        "#1=IFCPROPERTYENUMERATION('E',(IFCLABEL('a')),$);#2=IFCPROPERTYENUMERATEDVALUE('P',$,(IFCLABEL('b')),#1);",
        "IfcPropertyEnumeratedValue.WR21",
        "EnumerationReference is set, so each of EnumerationValues must be a value of IfcPropertyEnumeration i1, \
         but the IfcLabel `b` is not",
    ),
    (
        "#1=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#107,$);#2=IFCAXIS2PLACEMENT3D(#103,$,$);
         #3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Plan',3,$,#2,$);
         #4=IFCGEOMETRICREPRESENTATIONSUBCONTEXT($,$,*,*,*,*,#3,$,.PLAN_VIEW.,$);",
        "IfcRepresentationContextSameWCS",
        "all contexts must have one coordinate system, but the origin is [1.0, 0.0, 0.0] here and [0.0, 0.0, 0.0] \
         in IfcGeometricRepresentationContext i1 on line 2",
    ),
];

/// The rules that a model breaks, with the shared geometry.
fn broken(release: Release, data: &str) -> Vec<String> {
    let findings = with_rules(&model_in(release, &format!("{data}{GEOMETRY}")));
    findings.into_iter().filter_map(|finding| finding.rule).collect()
}

fn breaks(release: Release, data: &str, rule: &str) -> bool {
    broken(release, data).iter().any(|name| name == rule)
}

#[test]
fn a_finding_says_what_is_wrong_and_shows_the_values() {
    for &(data, rule, message) in CASES {
        let model = model(&format!("{data}{GEOMETRY}"));
        let findings = with_rules(&model);

        assert_eq!(kinds(&findings), [rule]);
        assert_eq!((findings[0].code, findings[0].message.as_str()), (Code::WhereRule, message));
        assert!(findings[0].id.is_some() && findings[0].position.is_some(), "{rule}");
        assert_eq!(validate(&model), [], "{rule} is opt-in");
    }
}

#[test]
fn each_release_has_its_own_rules() {
    for &release in Release::ALL {
        let label = if release == Release::Ifc2x3 { "WR1" } else { "LocationIs3D" };
        assert_eq!(
            broken(release, "#1=IFCAXIS2PLACEMENT3D(#101,$,$);"),
            [format!("IfcAxis2Placement3D.{label}")]
        );
        assert_eq!(broken(release, "#1=IFCDIRECTION((0.,0.));").is_empty(), release == Release::Ifc2x3);
    }
}

#[test]
fn only_false_breaks_a_rule() {
    for data in [
        // A comparison with an unset value is UNKNOWN.
        "#1=IFCSWEPTDISKSOLID(#109,1.,$,$,$);",
        "#1=IFCPROPERTYBOUNDEDVALUE('P',$,IFCREAL(1.),$,$,$);",
        "#1=IFCPROPERTYTABLEVALUE('P',$,(IFCREAL(1.)),$,$,$,$,$);",
        // So is the verdict on a type of representation that the schema does not list.
        "#1=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#107,$);
         #2=IFCSHAPEREPRESENTATION(#1,'Body','Sketch',(#109));#3=IFCREPRESENTATIONMAP(#107,#2);",
        "#1=IFCSIMPLEPROPERTYTEMPLATE(ROOT,$,$,$,$,$,$,$,$,$,$);#2=IFCSIMPLEPROPERTYTEMPLATE(ROOT,$,$,$,$,$,$,$,$,$,$);
         #3=IFCPROPERTYSETTEMPLATE(ROOT,'T',$,$,$,(#1,#2));",
    ] {
        assert_eq!(with_rules(&model(&format!("{data}{GEOMETRY}"))), [], "{data}");
    }
}

#[test]
fn values_and_instances_are_compared_as_the_rule_says() {
    let seam = |location| {
        format!(
            "#1=IFCAXIS2PLACEMENT3D({location},$,$);#2=IFCPLANE(#1);#3=IFCPCURVE(#110,#111);#4=IFCPCURVE(#2,#111);
             #5=IFCSEAMCURVE(#109,(#3,#4),.CURVE3D.);#6=IFCINTERSECTIONCURVE(#109,(#3,#4),.CURVE3D.);"
        )
    };
    assert_eq!(broken(Release::Ifc4Add2, &seam("#102")), ["IfcIntersectionCurve.DistinctSurfaces"]);
    assert_eq!(broken(Release::Ifc4Add2, &seam("#103")), ["IfcSeamCurve.SameSurface"]);

    let dependency = |other| {
        format!(
            "#1=IFCPROPERTYSINGLEVALUE('U',$,$,$);#2=IFCPROPERTYSINGLEVALUE('U',$,$,$);
             #3=IFCPROPERTYDEPENDENCYRELATIONSHIP($,$,#1,{other},$);"
        )
    };
    assert_eq!(
        [dependency("#1"), dependency("#2")].map(|data| broken(Release::Ifc4Add2, &data).len()),
        [1, 0]
    );
}

#[test]
fn a_composite_curve_lies_on_one_surface_throughout() {
    let curve = |surface| {
        format!(
            "#1=IFCPLANE(#107);#2=IFCPCURVE(#110,#111);#3=IFCPCURVE({surface},#111);
             #4=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#2);#5=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#3);
             #6=IFCCOMPOSITECURVEONSURFACE((#4,#5),.F.);"
        )
    };
    let verdicts = ["#110", "#1"]
        .map(|surface| breaks(Release::Ifc4Add2, &curve(surface), "IfcCompositeCurveOnSurface.SameSurface"));
    assert_eq!(verdicts, [false, true]);
}

#[test]
fn slips_in_the_published_rules_are_checked_as_meant() {
    for (release, data) in [
        (
            Release::Ifc4Add2,
            "#1=IFCTRANSFORMER(ROOT,$,$,$,$,$,$,$);#2=IFCTRANSFORMERTYPE(ROOT,'T',$,$,$,$,$,$,.VOLTAGE.);
             #3=IFCRELDEFINESBYTYPE(ROOT,$,$,(#1),#2);",
        ),
        (
            Release::Ifc4x3Add2,
            "#1=IFCSWEPTDISKSOLID(#109,1.,$,$,$);#2=IFCHALFSPACESOLID(#110,.T.);
             #3=IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,#1,#2);",
        ),
        (Release::Ifc2x3, "#1=IFCSIUNIT(*,.ELECTRICCAPACITANCEUNIT.,$,.FARAD.);"),
        (Release::Ifc4x3Add2, "#1=IFCPRESENTATIONLAYERWITHSTYLE('L',$,(#109),$,.T.,.F.,.F.,());"),
        (
            Release::Ifc4,
            "#1=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#107,$);#2=IFCCARTESIANPOINTLIST3D(((0.,0.,0.)));
             #3=IFCTRIANGULATEDFACESET(#2,$,$,((1,1,1)),$);#4=IFCSHAPEREPRESENTATION(#1,'Body','SurfaceOrSolidModel',(#3));
             #5=IFCREPRESENTATIONMAP(#107,#4);",
        ),
    ] {
        assert_eq!(broken(release, data), [""; 0], "{data}");
    }

    let equal_systems =
        "#1=IFCAXIS2PLACEMENT3D(#102,$,$);#2=IFCGEOMETRICREPRESENTATIONCONTEXT($,$,3,0.1,#1,$);
                         #3=IFCGEOMETRICREPRESENTATIONCONTEXT($,$,3,0.2,#107,$);";
    assert_eq!(broken(Release::Ifc4Add2, equal_systems), [""; 0]);
    assert_eq!(validate(&model_in(Release::Ifc4x2, GEOMETRY)), []);

    let third_area = "#1=IFCSURFACEREINFORCEMENTAREA($,(1.,1.,-1.),$,$);";
    assert_eq!(broken(Release::Ifc4Add2, third_area), ["IfcSurfaceReinforcementArea.NonnegativeArea1"]);

    let void = |face| {
        format!(
            "#1=IFCPOLYLOOP((#102,#103,#102));#2=IFCFACEBOUND(#1,.T.);#3={face}((#2),#110,.T.);
             #4=IFCCLOSEDSHELL((#3));#5=IFCADVANCEDBREPWITHVOIDS(#4,(#4));"
        )
    };
    let rule = "IfcAdvancedBrepWithVoids.VoidsHaveAdvancedFaces";
    let verdicts =
        ["IFCADVANCEDFACE", "IFCFACESURFACE"].map(|face| breaks(Release::Ifc4Add2, &void(face), rule));
    assert_eq!(verdicts, [false, true]);
}

#[test]
fn a_rule_that_another_check_covers_has_one_finding() {
    for (data, code, rule) in [
        (
            "#1=IFCVERTEXPOINT(#102);#2=IFCVERTEXPOINT(#103);#3=IFCEDGE(#1,#2);#4=IFCORIENTEDEDGE(*,*,#3,.T.);
             #5=IFCEDGELOOP((#4));",
            Code::LoopClosed,
            "IfcEdgeLoop.IsClosed",
        ),
        (
            "#1=IFCPROJECT(ROOT,'A',$,$,$,$,$,$);#2=IFCPROJECT(ROOT,'B',$,$,$,$,$,$);",
            Code::SingleProject,
            "IfcSingleProjectInstance",
        ),
        ("#1=IFCCIRCLE(#106,0.);", Code::ValueRange, "IfcPositiveLengthMeasure.WR1"),
        (
            "#1=IFCPROPERTYSINGLEVALUE('U',$,$,$);#2=IFCPROPERTYSET(ROOT,'P',$,(#1,#1));",
            Code::AggregateUnique,
            "IfcPropertySet.UniquePropertyNames",
        ),
        (
            "#1=IFCPROJECT(ROOT,'A',$,$,$,$,$,$);#2=IFCSITE(ROOT,$,$,$,$,$,$,$,$,$,$,$,$);
             #3=IFCRELAGGREGATES(ROOT,$,$,#1,(#2));#4=IFCRELAGGREGATES(ROOT,$,$,#1,(#2));",
            Code::InverseCardinality,
            "IfcSpatialStructureElement.WR41",
        ),
    ] {
        let findings = with_rules(&model(&format!("{data}{GEOMETRY}")));
        assert_eq!((kinds(&findings), findings[0].code), (vec![rule], code));
    }
}

#[test]
fn codes_and_rules_can_be_ignored() {
    let model = model("#1=IFCPROJECT(ROOT,$,$,$,$,$,$,$);#2=IFCDIRECTION((0.,0.));#3=IFCCIRCLE($,0.);");
    let without = |names: &[&str]| {
        let options = ValidateOptions::new().rules(true).ignore(["header"]).ignore(names.iter().copied());
        options.validate(&model).map(|findings| kinds(&findings).join(" "))
    };

    assert_eq!(
        without(&["ifcproject.hasname", "missing-attribute"]).unwrap(),
        "IfcDirection.MagnitudeGreaterZero IfcPositiveLengthMeasure.WR1"
    );
    assert_eq!(without(&["where-rule", "IfcPositiveLengthMeasure.WR1"]).unwrap(), "missing-attribute");
    assert_eq!(
        without(&["IfcProject.HasNme"]).unwrap_err().to_string(),
        "`IfcProject.HasNme` is neither a code nor a rule; did you mean `IfcProject.HasName`?"
    );
}

#[test]
fn the_header_of_step_is_checked_with_the_rules() {
    let text = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION($,'2;1');\nFILE_SCHEMA(('IFC4'));\nENDSEC;DATA;ENDSEC;END-ISO-10303-21;";
    let model = ifcxml::from_str(text).unwrap();
    let findings = ValidateOptions::new().rules(true).validate(&model).unwrap();

    let found: Vec<_> =
        findings.iter().map(|finding| (finding.code, finding.position.unwrap().line)).collect();
    assert_eq!(found, [(Code::Header, 3), (Code::Header, 5)]);
    assert_eq!(validate(&model), []);
}

#[test]
fn an_empty_list_in_xml_counts_as_absent() {
    let findings = with_rules(&ifc4(
        "<IfcPerson Identification='p' MiddleNames=''/><IfcPostalAddress AddressLines=''/>",
    ));
    let rules: Vec<_> = findings.iter().filter_map(|finding| finding.rule.as_deref()).collect();
    assert_eq!(rules, ["IfcPostalAddress.WR1"]);
}

#[test]
fn the_findings_do_not_depend_on_threads() {
    let direction = |number: usize| format!("#{number}=IFCDIRECTION(({}.,0.));", number % 1000);
    let model = model(&(1..=40_000).map(direction).collect::<String>());

    let [one, four] = [1, 4].map(|threads| {
        ValidateOptions::new().rules(true).ignore(["header"]).threads(threads).validate(&model).unwrap()
    });
    assert_eq!((one.len(), one), (40, four));
}

#[test]
fn each_fault_of_an_advanced_face_names_its_own_rule() {
    for (edge, surface, expected) in [
        ("IFCEDGECURVE(#1,#2,#109,.T.)", "#110", vec![]),
        ("IFCEDGECURVE(#1,#2,#109,.T.)", "#10", vec!["IfcAdvancedFace.ApplicableSurface"]),
        ("IFCEDGECURVE(#1,#2,#9,.T.)", "#110", vec!["IfcAdvancedFace.ApplicableEdgeCurves"]),
        ("IFCEDGE(#1,#2)", "#110", vec!["IfcAdvancedFace.RequiresEdgeCurve"]),
    ] {
        let model = model(&format!(
            "{GEOMETRY}#1=IFCVERTEXPOINT(#102);#2=IFCVERTEXPOINT(#103);#3={edge};
             #4=IFCORIENTEDEDGE(*,*,#3,.T.);#5=IFCEDGELOOP((#4));#6=IFCFACEBOUND(#5,.T.);
             #7=IFCADVANCEDFACE((#6),{surface},.T.);
             #9=IFCOFFSETCURVE3D(#109,0.,.F.,#104);#10=IFCCURVEBOUNDEDPLANE(#110,#109,());"
        ));

        let mut findings = validate(&model);
        findings.retain(|finding| finding.code == Code::AdvancedFace);
        assert_eq!(kinds(&findings), expected, "{edge} on {surface}");
    }
}
