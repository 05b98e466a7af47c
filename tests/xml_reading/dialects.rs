//! The ways in which exporters write well-meant ifcXML.

use crate::support::*;
use ifcxml::{Layout, ReadOptions, Release};
use serde_json::json;

#[test]
fn an_edge_reads_with_every_kind_of_end() {
    let attribute_layout = ifc4(
        r#"<IfcEdge id="in-place"><EdgeStart xsi:type="IfcVertexPoint" id="a"/><EdgeEnd id="b"/></IfcEdge>
        <IfcEdge id="by-ref"><EdgeStart ref="a" xsi:nil="true"/><EdgeEnd href="later" xsi:nil="true"/></IfcEdge>
        <IfcEdge id="nil"><EdgeStart xsi:nil="true"/><EdgeEnd xsi:type="IfcVertexPoint" xsi:nil="1"></EdgeEnd></IfcEdge>
        <IfcEdge id="absent"/>
        <IfcEdge id="loop"><EdgeStart ref="a"/><EdgeEnd ref="a"></EdgeEnd></IfcEdge>
        <IfcVertex id="later"/>"#,
    );
    let element_layout = ifc2x3(
        r#"<IfcEdge id="in-place"><EdgeStart><IfcVertexPoint id="a"/></EdgeStart><EdgeEnd><IfcVertex id="b"/></EdgeEnd></IfcEdge>
        <IfcEdge id="by-ref"><EdgeStart><IfcVertex ref="a" nil="true"/></EdgeStart><EdgeEnd><IfcVertex ref="later"/></EdgeEnd></IfcEdge>
        <IfcEdge id="nil"><EdgeStart xsi:nil="true"/><EdgeEnd><IfcVertex xsi:nil="true"/></EdgeEnd></IfcEdge>
        <IfcEdge id="absent"/>
        <IfcEdge id="loop"><EdgeStart><IfcVertex ref="a"/></EdgeStart><EdgeEnd><IfcVertex ref="a"></IfcVertex></EdgeEnd></IfcEdge>
        <IfcVertex id="later"/>"#,
    );
    let expected = json!([
        {"id": "in-place", "type": "IfcEdge", "EdgeStart": {"ref": "a"}, "EdgeEnd": {"ref": "b"}},
        {"id": "a", "type": "IfcVertexPoint"},
        {"id": "b", "type": "IfcVertex"},
        {"id": "by-ref", "type": "IfcEdge", "EdgeStart": {"ref": "a"}, "EdgeEnd": {"ref": "later"}},
        {"id": "nil", "type": "IfcEdge", "EdgeStart": null, "EdgeEnd": null},
        {"id": "absent", "type": "IfcEdge"},
        {"id": "loop", "type": "IfcEdge", "EdgeStart": {"ref": "a"}, "EdgeEnd": {"ref": "a"}},
        {"id": "later", "type": "IfcVertex"},
    ]);
    for model in [attribute_layout, element_layout] {
        assert_eq!((&json(&model)["data"], model.warnings()), (&expected, &[][..]));
    }
}

#[test]
fn subtypes_stand_wherever_an_edge_may() {
    for name in ["IfcEdge", "IfcEdgeCurve", "IfcOrientedEdge", "IfcSubedge"] {
        let models = [
            ifc4(&format!(r#"<IfcSubedge id="s"><ParentEdge xsi:type="{name}"/></IfcSubedge>"#)),
            ifc4(&format!(
                r#"<IfcSubedge id="s"><ParentEdge xmlns:n0="{}" xsi:type="n0:{name}"/></IfcSubedge>"#,
                Release::Ifc4Add2.namespace()
            )),
            ifc2x3(&format!(r#"<IfcSubedge id="s"><ParentEdge><{name}/></ParentEdge></IfcSubedge>"#)),
        ];
        for model in models {
            let parent = model.by_id("s").unwrap().follow("ParentEdge").unwrap();
            assert_eq!((parent.type_name(), parent.is_a("IfcEdge"), model.warnings().len()), (name, true, 0));
        }
    }
}

#[test]
fn edge_features_have_their_inherited_attributes() {
    let model = ifcxml::from_str(ELEMENT_LAYOUT).unwrap();
    let chamfer = json!({"id": "i11", "type": "IfcChamferEdgeFeature", "GlobalId": "0lintel000000000000002", "OwnerHistory": {"ref": "i1"},
        "Name": "Chamfer", "Tag": "C1", "FeatureLength": 1200.0, "Width": 15.0, "Height": 10.5});
    assert_eq!(instance(&model, "i11"), chamfer);
    assert_eq!([&instance(&model, "i12")["FeatureLength"], &instance(&model, "i12")["Radius"]], [300.0, 8.0]);
    assert_eq!(model.by_type("IfcEdgeFeature").count(), 2);
    assert_eq!(model.header().date_time().unwrap().to_utc().to_string(), "2026-03-04 04:06:07 UTC");
}

#[test]
fn text_is_exact() {
    for (xml, text) in [
        ("1", "1"),
        ("", ""),
        ("  ", "  "),
        (" a &amp; b &#37;&#x1F600; ", " a & b %😀 "),
        ("&lt; &gt;", "< >"),
        ("a<![CDATA[ <b>&amp;]]]]><![CDATA[> ]]>c", "a <b>&amp;]]> c"),
        (" <!-- no --> a<?pi?> ", "  a "),
        ("a\r\nb\rc&#13;", "a\nb\nc\r"),
    ] {
        assert_eq!(
            instance(&ifc2x3(&format!("<IfcMaterial id='m'><Name>{xml}</Name></IfcMaterial>")), "m")["Name"],
            text
        );
    }
    for (xml, text) in
        [("1", "1"), ("a&#xD;&#xA;b&#9;", "a\r\nb\t"), ("a\r\nb\tc", "a b c"), ("&apos;\">", "'\">")]
    {
        assert_eq!(instance(&ifc4(&format!("<IfcMaterial id = 'm' Name='{xml}' />")), "m")["Name"], text);
    }
}

#[test]
fn values_read_in_every_form() {
    let measures = |tag: &str, places: &[&str]| -> String {
        places.iter().enumerate().map(|(value, pos)| format!("<{tag} {pos}>{value}</{tag}>")).collect()
    };
    let (in_order, shuffled) = (
        measures("IfcLengthMeasure-wrapper", &["", "", "", ""]),
        measures("IfcLengthMeasure", &["pos='2'", "pos='0'", "pos='1'"]),
    );
    let in_grid = measures("IfcLengthMeasure-wrapper", &["pos='1 0'", "pos='0 0'", "pos='0 1'"]);
    let two_loads = "<Values><IfcStructuralLoadSingleForce/><IfcStructuralLoadSingleForce/></Values>";
    for (entity, content, attribute, expected) in [
        (
            "IfcDirection",
            "DirectionRatios=' 0.  1.E-05 -.75 +2 -0. INF'>",
            "DirectionRatios",
            json!([0.0, 1e-5, -0.75, 2.0, -0.0, "INF"]),
        ),
        (
            "IfcCartesianPoint",
            &format!("><Coordinates>{shuffled}</Coordinates>"),
            "Coordinates",
            json!([1.0, 2.0, 0.0]),
        ),
        ("IfcCartesianPoint", "><Coordinates>1 2</Coordinates>", "Coordinates", json!([1.0, 2.0])),
        ("IfcCartesianPointList2D", "CoordList='0 1 2 3'>", "CoordList", json!([[0.0, 1.0], [2.0, 3.0]])),
        (
            "IfcTriangulatedFaceSet",
            "CoordIndex='1 22 333 +4 5  123456789012345678'>",
            "CoordIndex",
            json!([[1, 22, 333], [4, 5, 123456789012345678i64]]),
        ),
        ("IfcTriangulatedFaceSet", "PnIndex='' Closed='1'>", "PnIndex", json!([])),
        (
            "IfcStructuralLoadConfiguration",
            &format!("><Locations arraySize='4 1'>{in_order}</Locations>"),
            "Locations",
            json!([[0.0], [1.0], [2.0], [3.0]]),
        ),
        (
            "IfcStructuralLoadConfiguration",
            &format!("><Locations>{in_order}</Locations>{two_loads}"),
            "Locations",
            json!([[0.0, 1.0], [2.0, 3.0]]),
        ),
        (
            "IfcStructuralLoadConfiguration",
            &format!("><Locations>{in_grid}</Locations>"),
            "Locations",
            json!([[1.0, 2.0], [0.0]]),
        ),
        (
            "IfcIndexedPolygonalFaceWithVoids",
            "><InnerCoordIndices><Seq-IfcPositiveInteger-wrapper>1 2 3</Seq-IfcPositiveInteger-wrapper></InnerCoordIndices>",
            "InnerCoordIndices",
            json!([[1, 2, 3]]),
        ),
        (
            "IfcIndexedPolyCurve",
            "><Segments><IfcArcIndex-wrapper>1 2 3</IfcArcIndex-wrapper></Segments>",
            "Segments",
            json!([{"type": "IfcArcIndex", "value": [1, 2, 3]}]),
        ),
        (
            "IfcSite",
            "><RefLatitude><long-wrapper>51</long-wrapper><integer-wrapper>30</integer-wrapper></RefLatitude>",
            "RefLatitude",
            json!([51, 30]),
        ),
        (
            "IfcSite",
            "><RefLatitude><IfcCompoundPlaneAngleMeasure>51 30</IfcCompoundPlaneAngleMeasure></RefLatitude>",
            "RefLatitude",
            json!([51, 30]),
        ),
        ("IfcPerson", "MiddleNames='a b'>", "MiddleNames", json!(["a", "b"])),
        (
            "IfcPostalAddress",
            "><AddressLines><IfcLabel-wrapper> a b</IfcLabel-wrapper></AddressLines>",
            "AddressLines",
            json!([" a b"]),
        ),
        (
            "IfcPropertySingleValue",
            "><NominalValue><IfcLogical>unknown</IfcLogical></NominalValue>",
            "NominalValue",
            json!({"type": "IfcLogical", "value": "UNKNOWN"}),
        ),
        (
            "IfcPropertySingleValue",
            "><NominalValue xsi:type='IfcLabel'>1</NominalValue>",
            "NominalValue",
            json!({"type": "IfcLabel", "value": "1"}),
        ),
        (
            "IfcLocalPlacement",
            "><RelativePlacement xsi:type='IfcAxis2Placement3D'/>",
            "RelativePlacement",
            json!({"ref": "i1"}),
        ),
        (
            "IfcLocalPlacement",
            "><RelativePlacement><IfcAxis2Placement3D/></RelativePlacement>",
            "RelativePlacement",
            json!({"ref": "i1"}),
        ),
        (
            "IfcRelDefinesByProperties",
            "><RelatedObjects xsi:type='IfcSite'/><RelatedObjects ref='i9'/></IfcRelDefinesByProperties><IfcWall id='i9'/><IfcRelDefinesByProperties>",
            "RelatedObjects",
            json!([{"ref": "i10"}, {"ref": "i9"}]),
        ),
        ("IfcBlobTexture", "><RasterCode>0a\n1B</RasterCode>", "RasterCode", json!("00A1B")),
        ("IfcBlobTexture", "><RasterCode extraBits='2'>EC</RasterCode>", "RasterCode", json!("23B")),
        ("IfcPixelTexture", "Pixel='FF 00'>", "Pixel", json!(["0FF", "000"])),
    ] {
        let model = ifc4(&format!("<{entity} id='x' {content}</{entity}>"));
        assert_eq!(
            (instance(&model, "x")[attribute].to_string(), model.warnings()),
            (expected.to_string(), &[][..]),
            "{content}"
        );
    }
}

#[test]
fn a_spline_grid_takes_its_shape_from_the_knots() {
    let (points, weights) =
        ("<IfcCartesianPoint/>".repeat(6), "<IfcReal-wrapper>1</IfcReal-wrapper>".repeat(6));
    let model = ifc4(&format!(
        "<IfcRationalBSplineSurfaceWithKnots id='s' UDegree='2' UMultiplicities='3 3'>
        <ControlPointsList>{points}</ControlPointsList><WeightsData>{weights}</WeightsData></IfcRationalBSplineSurfaceWithKnots>"
    ));
    assert_eq!(instance(&model, "s")["WeightsData"], json!([[1.0, 1.0], [1.0, 1.0], [1.0, 1.0]]));
    assert_eq!(instance(&model, "s")["ControlPointsList"][2], json!([{"ref": "i5"}, {"ref": "i6"}]));
}

#[test]
fn a_relationship_under_an_inverse_is_filled_in() {
    let model = ifc4(
        r#"<IfcWall id="a">
          <IsTypedBy id="typing"><RelatingType xsi:type="IfcWallType" id="type"/></IsTypedBy>
          <HasOpenings><RelatedOpeningElement xsi:type="IfcOpeningElement" id="hole"/></HasOpenings>
        </IfcWall>
        <IfcWall id="b"><IsTypedBy ref="typing" xsi:nil="true"/><IsDefinedBy><IfcRelDefinesByProperties ref="both"/></IsDefinedBy></IfcWall>
        <IfcRelDefinesByProperties id="both"><RelatedObjects><IfcWall ref="b"/></RelatedObjects></IfcRelDefinesByProperties>"#,
    );
    assert_eq!(instance(&model, "typing")["RelatedObjects"], json!([{"ref": "a"}, {"ref": "b"}]));
    assert_eq!(instance(&model, "both")["RelatedObjects"], json!([{"ref": "b"}]));
    let voids = model.by_id("hole").unwrap().inverse("VoidsElements").next().unwrap();
    assert_eq!((voids.follow("RelatingBuildingElement"), model.warnings()), (model.by_id("a"), &[][..]));
}

#[test]
fn the_release_and_the_layout_are_detected_apart() {
    let revit = |schema: &str| {
        format!(
            r#"<doc:iso_10303_28 xmlns:doc="urn:oid:1.0.10303.28.2.1.3"><doc:express schema_name="{schema}"/><doc:schema_population/>
            <uos xmlns="http://www.iai-tech.org/ifcXML/IFC2x2/FINAL"><IfcWall/></uos></doc:iso_10303_28>"#
        )
    };
    let root = |attributes: &str| format!("<ifcXML {attributes}><IfcWall/></ifcXML>");
    for (text, release, layout, warnings) in [
        (revit("IFC2X3"), Release::Ifc2x3, Layout::Element, &[][..]),
        (revit("IFC4"), Release::Ifc4Add2, Layout::Element, &[]),
        (revit("IFC2X2_FINAL"), Release::Ifc2x3, Layout::Element, &["nearest-release"]),
        (
            "<iso_10303_28><uos configuration='i-ifc2x4_rc2'/></iso_10303_28>".into(),
            Release::Ifc4,
            Layout::Element,
            &["nearest-release"],
        ),
        (
            root("xmlns='http://www.buildingsmart-tech.org/ifc/IFC4x2/final'"),
            Release::Ifc4x2,
            Layout::Attribute,
            &[],
        ),
        (
            root("xmlns='https://standards.buildingsmart.org/IFC/RELEASE/IFC4/3/DEV/abc'"),
            Release::Ifc4x3Add2,
            Layout::Attribute,
            &["nearest-release"],
        ),
        (root(&format!("{XSI} xsi:schemaLocation='../IFC4x1.xsd'")), Release::Ifc4x1, Layout::Attribute, &[]),
        (root(""), Release::Ifc4Add2, Layout::Attribute, &["nearest-release"]),
    ] {
        let model = ifcxml::from_str(&text).unwrap();
        assert_eq!(
            (model.release(), model.source().layout, &codes(model.warnings())[..]),
            (release, Some(layout), warnings),
            "{text}"
        );
    }
    assert_eq!(
        ReadOptions::new().release(Release::Ifc4x1).read_str(&revit("IFC4")).unwrap().release(),
        Release::Ifc4x1
    );
}

#[test]
fn namespaces_count_by_uri_and_not_by_prefix() {
    let text = format!(
        r#"<a:ifcXML xmlns:a="{}" xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:xsi="urn:other"><a:IfcEdge id="e">
        <a:EdgeStart i:type="a:IfcVertexPoint" xsi:type="x"/><a:EdgeEnd i:nil="true"/></a:IfcEdge><xsi:IfcWall/></a:ifcXML>"#,
        Release::Ifc4.namespace()
    );
    let expected = json!([
        {"id": "e", "type": "IfcEdge", "EdgeStart": {"ref": "i1"}, "EdgeEnd": null},
        {"id": "i1", "type": "IfcVertexPoint", "extra": {"{urn:other}type": "x"}},
    ]);
    let document = json(&ifcxml::from_str(&text).unwrap());
    assert_eq!((&document["data"], &document["extra"]), (&expected, &json!({"{urn:other}IfcWall": [""]})));
}

#[test]
fn header_fields_come_in_any_order_and_may_be_padded() {
    let model = ifc4(
        "<header><author>a</author><time_stamp>\n2019-03-24T14:01:00\t</time_stamp><name> b </name><author>c</author></header>",
    );
    assert_eq!(
        json(&model)["header"],
        json!({"name": " b ", "time_stamp": "2019-03-24T14:01:00", "author": "a\nc"})
    );
    assert_eq!(
        (model.header().naive_date_time().unwrap().to_string(), model.header().date_time()),
        ("2019-03-24 14:01:00".into(), None)
    );
}

#[test]
fn a_mark_before_or_inside_an_empty_header_field_makes_it_absent() {
    for (fields, author, organization) in [
        ("<?ifcxml absent?><author/><organization/>", None, Some("")),
        ("<author><?ifcxml absent?></author><organization/>", None, Some("")),
        ("<?ifcxml absent?><author>A</author><organization/>", Some("A"), Some("")),
        ("<?other absent?><author/>", Some(""), None),
    ] {
        let model = ifc4(&format!("<header>{fields}</header>"));
        let header = model.header();
        assert_eq!((header.author.as_deref(), header.organization.as_deref()), (author, organization));
    }
}
