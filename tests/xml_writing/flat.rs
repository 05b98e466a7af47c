//! The forms that the XML writer chooses.

use crate::support::*;
use ifcxml::{Code, Error, Format, Model, Release, WriteOptions};
use std::fs;

/// The instances' XML without indentation, and the causes of its `beyond-xsd` warnings.
fn written(schema: &str, data: &str) -> (String, Vec<String>) {
    let model = json_model(schema, data);
    assert_same(&model, &through(&model, Format::Xml));
    let (text, warnings) = write(&model, Format::Xml);
    let causes = warnings.into_iter().filter(|warning| warning.code == Code::BeyondXsd);
    (text.lines().map(str::trim).collect(), causes.filter_map(|warning| warning.attribute).collect())
}

#[test]
fn values_take_the_form_of_the_xsd() {
    let point = r#"{"id":"p","type":"IfcCartesianPoint","Coordinates":[0.1,-0.0]}"#;
    for (schema, data, expected) in [
        ("IFC4_ADD2", point, r#"<IfcCartesianPoint id="p" Coordinates="0.1 -0.0"/>"#),
        (
            "IFC2X3",
            point,
            r#"<Coordinates ex:cType="list"><IfcLengthMeasure pos="0">0.1</IfcLengthMeasure><IfcLengthMeasure pos="1">-0.0<"#,
        ),
        (
            "IFC4_ADD2",
            &format!(r#"{point},{{"type":"IfcVertexPoint","VertexGeometry":{{"ref":"p"}}}}"#),
            r#"<VertexGeometry xsi:type="IfcCartesianPoint" ref="p" xsi:nil="true"/>"#,
        ),
        (
            "IFC4X3_ADD2",
            r#"{"type":"IfcMirroredProfileDef","ParentProfile":null}"#,
            r#"<IfcDerivedProfileDef xsi:type="IfcMirroredProfileDef" id="i1">"#,
        ),
        (
            "IFC4_ADD2",
            r#"{"type":"IfcEdge","EdgeStart":null}"#,
            r#"<IfcEdge id="i1"><EdgeStart xsi:nil="true"/></IfcEdge>"#,
        ),
        (
            "IFC2X3",
            r#"{"type":"IfcEdge","EdgeStart":null}"#,
            r#"<EdgeStart><IfcVertex xsi:nil="true"/></EdgeStart>"#,
        ),
        (
            "IFC4_ADD2",
            r#"{"type":"IfcWall","Name":"a\n\t<\"","PredefinedType":"SHEAR"}"#,
            r#"Name="a&#10;&#9;&lt;&quot;" PredefinedType="shear""#,
        ),
        (
            "IFC4_ADD2",
            r#"{"type":"IfcCartesianPointList2D","CoordList":[[1,2],[3,4]]}"#,
            r#"CoordList="1.0 2.0 3.0 4.0""#,
        ),
        (
            "IFC4_ADD2",
            r#"{"type":"IfcIndexedPolygonalFaceWithVoids","InnerCoordIndices":[[1,2,3]]}"#,
            "<Seq-IfcPositiveInteger-wrapper>1 2 3</",
        ),
        (
            "IFC4_ADD2",
            r#"{"type":"IfcStructuralLoadConfiguration","Values":[{"type":"IfcStructuralLoadTemperature"}],"Locations":[[1],[2]]}"#,
            r#"<Locations ifc:arraySize="2 1">"#,
        ),
        (
            "IFC4_ADD2",
            r#"{"type":"IfcStructuralLoadConfiguration","Values":[{"type":"IfcStructuralLoadTemperature"}],"Locations":[[1],[2,3]]}"#,
            r#"pos="1 1">3.0<"#,
        ),
        (
            "IFC4_ADD2",
            r#"{"type":"IfcBlobTexture","RasterCode":"23B"}"#,
            r#"<RasterCode xsi:type="IfcBinary" extraBits="2">EC</RasterCode>"#,
        ),
        (
            "IFC4_ADD2",
            r#"{"id":"s","type":"IfcSite"},{"id":"r","type":"IfcRelAggregates","RelatingObject":{"ref":"s"},"RelatedObjects":[{"ref":"s"}]}"#,
            r#"<IfcSite id="s"><IsDecomposedBy><IfcRelAggregates ref="r" xsi:nil="true"/></IsDecomposedBy></IfcSite><IfcRelAggregates id="r"><RelatedObjects>"#,
        ),
    ] {
        let (text, causes) = written(schema, data);
        assert!(text.contains(expected) && causes.is_empty(), "{text} {causes:?}");
    }
}

#[test]
fn what_no_valid_xml_holds_is_kept_with_a_warning() {
    let opening = r#"{"type":"IfcRelVoidsElement","RelatingBuildingElement":{"ref":"w"},"RelatedOpeningElement":{"type":"IfcOpeningElement"}}"#;
    let two_openings = format!(r#"{{"id":"w","type":"IfcWall"}},{opening},{opening}"#);
    assert_eq!(
        [written("IFC4X2", &two_openings).1, written("IFC4X3_ADD2", &two_openings).1].concat(),
        [""; 0]
    );
    let twice = |host: &str, relationship: &str| {
        format!(r#"{{"id":"w","type":"{host}"}},{relationship},{relationship}"#)
    };
    let projection = r#"{"type":"IfcRelProjectsElement","RelatingElement":{"ref":"w"}}"#;
    let filling = r#"{"type":"IfcRelFillsElement","RelatingOpeningElement":{"ref":"w"}}"#;
    for (schema, data, attribute) in [
        (
            "IFC4_ADD2_TC1",
            r#"{"type":"IfcRelDefinesByObject","RelatingObject":{"type":"IfcWall"}}"#,
            "RelatingObject",
        ),
        ("IFC4_ADD2_TC1", &two_openings, "HasOpenings"),
        ("IFC4_ADD2_TC1", &twice("IfcWall", projection), "HasProjections"),
        ("IFC4_ADD2_TC1", &twice("IfcOpeningElement", filling), "HasFillings"),
        (
            "IFC4_ADD2_TC1",
            r#"{"type":"IfcShapeAspect","PartOfProductDefinitionShape":{"type":"IfcRepresentationMap"}}"#,
            "PartOfProductDefinitionShape",
        ),
        (
            "IFC4_ADD2_TC1",
            r#"{"type":"IfcMapConversion","SourceCRS":{"type":"IfcProjectedCRS"}}"#,
            "SourceCRS",
        ),
        ("IFC4_ADD2_TC1", r#"{"type":"IfcStyledItem","Item":{"type":"IfcOrientedEdge"}}"#, "Item"),
        (
            "IFC4_ADD2_TC1",
            r#"{"type":"IfcProfileProperties","ProfileDefinition":{"type":"IfcMirroredProfileDef"}}"#,
            "ProfileDefinition",
        ),
        (
            "IFC4X3_ADD2",
            r#"{"type":"IfcTextureCoordinateIndicesWithVoids","InnerTexCoordIndices":[[1,2,3],[4,5,6,7]]}"#,
            "InnerTexCoordIndices",
        ),
        (
            "IFC4_ADD2_TC1",
            r#"{"type":"IfcTelecomAddress","TelephoneNumbers":["+44 20 7946"]}"#,
            "TelephoneNumbers",
        ),
        ("IFC4_ADD2_TC1", r#"{"type":"IfcPixelTexture","Pixel":["23B"]}"#, "Pixel"),
        ("IFC4_ADD2_TC1", r#"{"type":"IfcWall","Name":null}"#, "Name"),
        ("IFC4_ADD2_TC1", r#"{"type":"IfcTriangulatedFaceSet","PnIndex":[[1,2],[3]]}"#, "PnIndex"),
        (
            "IFC4",
            r#"{"type":"IfcRelDefinesByProperties","RelatedObjects":[{"type":"IfcWall"},{"type":"IfcSlab"}]}"#,
            "RelatedObjects",
        ),
    ] {
        assert!(written(schema, data).1.contains(&attribute.into()), "{data}");
        let mut out = Vec::new();
        let error = WriteOptions::new()
            .format(Format::Xml)
            .strict(true)
            .write(&mut out, &json_model(schema, data))
            .unwrap_err();
        assert_eq!((error.code(), out.len()), (Code::Strict, 0));
    }
}

#[test]
fn a_character_that_xml_lacks_gets_a_stand_in_where_there_can_be_a_warning() {
    let mut model = json_model(
        "IFC4",
        r#"{"id":"w","type":"IfcWall","Name":"\u001b[31m","Tag":"a\uffff\ufffd","extra":{"Note":["\u0000"]}}"#,
    );
    model.header_mut().author = Some("\u{b}".into());

    let (text, warnings) = write(&model, Format::Xml);
    let again = ifcxml::from_str(&text).unwrap();
    let wall = instance(&again, "w");
    assert_eq!(
        [&wall["Name"], &wall["Tag"], &wall["extra"]["Note"][0]],
        ["\u{fffd}[31m", "a\u{fffd}\u{fffd}", "\u{fffd}"]
    );
    assert_eq!(again.header().author.as_deref(), Some("\u{fffd}"));

    let replaced: Vec<_> = warnings.iter().filter(|warning| warning.code == Code::IllegalCharacter).collect();
    let attributes: Vec<_> = replaced.iter().map(|warning| warning.attribute.as_deref()).collect();
    assert_eq!(attributes, [Some("author"), Some("Name"), Some("Tag"), None]);
    assert!(replaced[1].message.contains("U+001B") && replaced[1].id.as_deref() == Some("w"));

    let mut out = Vec::new();
    let error = WriteOptions::new().format(Format::Xml).strict(true).write(&mut out, &model).unwrap_err();
    assert_eq!((error.code(), out.len()), (Code::Strict, 0));
    assert_eq!(ifcxml::to_string(&model, Format::Xml).unwrap_err().code(), Code::IllegalCharacter);
}

#[test]
fn illegal_ids_are_replaced_repeatably() {
    let model = json_model(
        "IFC4",
        r#"{"id":"1$x","type":"IfcVertex"},{"id":"i4","type":"IfcEdge","EdgeStart":{"ref":"1$x"}},{"id":"é.1","type":"IfcVertex"}"#,
    );
    let again = through(&model, Format::Xml);
    assert_eq!(
        again.instances().map(|instance| instance.id().to_string()).collect::<Vec<_>>(),
        ["i5", "i4", "é.1"]
    );
    assert_eq!(again.by_id("i4").unwrap().follow("EdgeStart"), again.by_id("i5"));
    assert_eq!(codes(&write(&model, Format::Xml).1), ["id-replaced"]);
}

#[test]
fn the_namespace_is_the_releases_own_unless_one_is_given() {
    let first_tc1 = "http://www.buildingsmart-tech.org/ifc/IFC4/Add2TC1";
    let model = through(&ifcxml::from_str(&format!("<ifcXML xmlns='{first_tc1}'/>")).unwrap(), Format::Json);
    assert_eq!(through(&model, Format::Xml).source().namespace.as_deref(), Some(first_tc1));
    for &release in Release::ALL {
        assert_eq!(
            through(&Model::new(release), Format::Xml).source().namespace.as_deref(),
            Some(release.namespace())
        );
        let (mut model, mut out) = (Model::new(release), Vec::new());
        model.add("IfcWall", []).unwrap();
        WriteOptions::new().format(Format::Xml).namespace("urn:a&b").write(&mut out, &model).unwrap();
        let again = ifcxml::from_slice(&out).unwrap();
        assert_eq!(
            (again.source().namespace.as_deref(), again.release(), again.len()),
            (Some("urn:a&b"), release, 1)
        );
    }
}

#[test]
fn a_partial_header_stays_partial_where_the_xsd_requires_every_field() {
    let mut model = Model::new(Release::Ifc2x3);
    model.header_mut().time_stamp = Some("2026-01-02T03:04:05".into());
    model.header_mut().author = Some(String::new());
    assert_same(&model, &through(&model, Format::Xml));
    let (text, warnings) = write(&model, Format::Xml);
    assert!(text.contains("<ex:documentation") && warnings.is_empty());
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.IFCXML");
    ifcxml::save(&path, &ifcxml::from_str(HOUSE).unwrap()).unwrap();
    let before = fs::read(&path).unwrap();
    let failure = ifcxml::save_with(&path, |out| {
        out.write_all(&[b'x'; 100_000])?;
        Err::<(), Error>(std::io::Error::other("disk full").into())
    });
    assert_eq!(failure.unwrap_err().to_string(), "disk full");
    assert_eq!((fs::read(&path).unwrap(), folder.path().read_dir().unwrap().count()), (before, 1));
    assert_eq!(
        ifcxml::save(folder.path().join("model.txt"), &Model::new(Release::Ifc4)).unwrap_err().code(),
        Code::UnknownFormat
    );
}

#[cfg(unix)]
#[test]
fn saving_keeps_a_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (real, link) = (folder.path().join("real.json"), folder.path().join("link.json"));
    fs::write(&real, "old").unwrap();
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real.json", &link).unwrap();
    ifcxml::save(&link, &Model::new(Release::Ifc4)).unwrap();
    assert!(link.is_symlink() && ifcxml::open(&real).is_ok());
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
