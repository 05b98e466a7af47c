//! What breaks the schema is kept, warned of, and written back.

use crate::support::*;
use ifcxml::{Code, Format, ReadOptions};
use serde_json::json;

#[test]
fn each_oddity_is_kept_and_written_back() {
    for (body, code, expected) in [
        ("<IfcWall id='x' Colour='red'/>", "unknown-attribute", json!({"extra": {"Colour": "red"}})),
        (
            "<IfcWall id='x'><A>1</A><A/><B c='2'>3</B><A>4</A></IfcWall>",
            "unknown-attribute",
            json!({"extra": {"A": ["1", ""], "B": [{"c": "2", "#text": "3"}], "A#2": ["4"]}}),
        ),
        (
            "<IfcWall id='x'><Name lang='de'>W</Name></IfcWall>",
            "unknown-attribute",
            json!({"Name": "W", "extra": {"Name.lang": "de"}}),
        ),
        ("<IfcWall id='x'> words </IfcWall>", "unknown-content", json!({"extra": {"#text": "words"}})),
        (
            "<IfcFuture id='x' A='1'><B><IfcWall id='w'/></B></IfcFuture>",
            "unknown-entity",
            json!({"extra": {"A": "1", "B": [{"IfcWall": [{"ref": "w"}]}]}}),
        ),
        ("<ifcwall id='x' NAME='w'/>", "letter-case", json!({"Name": "w"})),
        ("<IfcCircle id='x' Radius='1,639E-05'/>", "decimal-comma", json!({"Radius": 1.639e-5})),
        ("<IfcCircle id='x' Radius='NAN(SNAN)'/>", "spelling", json!({"Radius": "NaN"})),
        ("<IfcCircle id='x' Radius='1.234,5'/>", "wrong-type", json!({"Radius": {"raw": "1.234,5"}})),
        ("<IfcCircle id='x' Radius='1e999'/>", "wrong-type", json!({"Radius": {"raw": "1e999"}})),
        ("<IfcCircle id='x'><Radius/></IfcCircle>", "wrong-type", json!({"Radius": {"raw": ""}})),
        ("<IfcOwnerHistory id='x' CreationDate='12.'/>", "spelling", json!({"CreationDate": 12})),
        (
            "<IfcOwnerHistory id='x' CreationDate='1.000'/>",
            "wrong-type",
            json!({"CreationDate": {"raw": "1.000"}}),
        ),
        (
            "<IfcDirection id='x' DirectionRatios='1 up'/>",
            "wrong-type",
            json!({"DirectionRatios": [1.0, {"raw": "up"}]}),
        ),
        (
            "<IfcDirection id='x' DirectionRatios='1, 2.5, 3'/>",
            "spelling",
            json!({"DirectionRatios": [1.0, 2.5, 3.0]}),
        ),
        (
            "<IfcCartesianPointList2D id='x' CoordList='1 2 3'/>",
            "list-shape",
            json!({"CoordList": [[1.0, 2.0], [3.0]]}),
        ),
        (
            "<IfcPropertySingleValue id='x'><NominalValue>5</NominalValue></IfcPropertySingleValue>",
            "wrong-type",
            json!({"NominalValue": {"raw": "5"}}),
        ),
        (
            "<IfcPropertySingleValue id='x'><NominalValue><IfcNew>5</IfcNew></NominalValue></IfcPropertySingleValue>",
            "unknown-type",
            json!({"NominalValue": {"type": "IfcNew", "value": "5"}}),
        ),
        (
            "<IfcEdge id='x'><EdgeStart ref='gone'/></IfcEdge>",
            "dangling-reference",
            json!({"EdgeStart": {"ref": "gone"}}),
        ),
        (
            "<IfcEdge id='x'><EdgeStart href='other.xml#v' xsi:nil='true'/></IfcEdge>",
            "dangling-reference",
            json!({"EdgeStart": {"ref": "other.xml#v"}}),
        ),
        (
            "<IfcWall id='x' Name='a'><Name>b</Name></IfcWall>",
            "repeated-attribute",
            json!({"Name": "a", "extra": {"Name": "b"}}),
        ),
        ("<IfcWall id='x'><Name xsi:nil='true'>a</Name></IfcWall>", "nil-with-content", json!({"Name": "a"})),
        ("<IfcWall ref='x' Name='a'/>", "reference-with-content", json!({"Name": "a"})),
        (
            "<IfcWall ref='x' Name='a' Tag='t'/><IfcWall id='x' Name='a'/>",
            "reference-with-content",
            json!({"Name": "a", "extra": {"Tag": "t"}}),
        ),
        ("<IfcWall id='x' ref='y'/>", "unknown-attribute", json!({"extra": {"ref": "y"}})),
        (
            "<IfcGeometricRepresentationSubContext id='x' Precision='1'/>",
            "derived-attribute",
            json!({"extra": {"Precision": 1.0}}),
        ),
    ] {
        let model = ifc4(body);
        let mut found = instance(&model, "x");
        found.as_object_mut().unwrap().retain(|key, _| key != "id" && key != "type");
        assert_eq!((found, model.warnings()[0].code.as_str()), (expected, code), "{body}");
        assert_same(&model, &through(&model, Format::Xml));
        assert_same(&model, &through(&model, Format::Json));
    }
}

#[test]
fn all_the_oddities_together_survive_xml_and_json() {
    let model = ifcxml::from_str(ODDITIES).unwrap();
    let again = through(&through(&model, Format::Json), Format::Xml);
    assert_same(&model, &again);
    assert_eq!(write(&model, Format::Xml).0, write(&again, Format::Xml).0);
    assert_eq!((model.len(), model.extra().len()), (15, 3));
}

#[test]
fn the_second_of_two_equal_ids_is_renamed() {
    let model = ifc4("<IfcVertex id='i7'/><IfcEdge id='e'><EdgeStart id='i7'/><EdgeEnd ref='i7'/></IfcEdge>");
    assert_eq!(
        instance(&model, "e"),
        json!({"id": "e", "type": "IfcEdge", "EdgeStart": {"ref": "i8"}, "EdgeEnd": {"ref": "i7"}})
    );
    assert_eq!(codes(model.warnings()), ["duplicate-id"]);
}

#[test]
fn a_fresh_id_never_captures_a_dangling_reference() {
    let model = ifc4(
        "<IfcEdge><EdgeStart ref='i1'/></IfcEdge><IfcWall id='i12345678901234567890123'/><IfcWall id='i01'/>",
    );
    let ids: Vec<_> = model.instances().map(|instance| instance.id().to_string()).collect();
    assert_eq!(ids, ["i2", "i12345678901234567890123", "i01"]);
}

#[test]
fn content_that_only_echoes_its_target_adds_no_instances() {
    let unit = |id: &str, exponent: &str| {
        format!(
            "<IfcDerivedUnit {id}><Elements><IfcDerivedUnitElement {exponent}/></Elements></IfcDerivedUnit>"
        )
    };
    let definition = unit("id='u'", "Exponent='2'");
    assert_eq!(ifc4(&(definition.clone() + &unit("ref='u'", ""))).len(), 2);
    let differing = ifc4(&(definition + &unit("ref='u'", "Exponent='3'")));
    assert_eq!(
        (differing.len(), &instance(&differing, "u")["extra"]),
        (3, &json!({"Elements": [{"ref": "i2"}]}))
    );
    assert_same(&differing, &through(&differing, Format::Xml));
}

#[test]
fn a_reference_may_name_a_value() {
    let property = |id: &str, value: &str| {
        format!(
            "<IfcPropertySingleValue id='{id}'><NominalValue>{value}</NominalValue></IfcPropertySingleValue>"
        )
    };
    let model = ifc2x3(
        &(property("a", "<IfcLabel ref='v' xsi:nil='true'/>")
            + &property("b", "<IfcLabel id='v'>oak</IfcLabel>")),
    );
    assert_eq!(instance(&model, "a")["NominalValue"], json!({"type": "IfcLabel", "value": "oak"}));
}

#[test]
fn repeats_are_grouped_under_the_first() {
    let model = ifc4(
        "<IfcWall Name='ü'/><IfcDirection id='d' DirectionRatios='0,24 0,5'/>\n<IfcCircle Radius='1,5'/>",
    );
    let [warning] = model.warnings() else { panic!("{:?}", model.warnings()) };
    assert_eq!((warning.count, warning.position.map(|at| (at.line, at.column))), (3, Some((2, 41))));
    let expected = "warning[decimal-comma]: read `0,24` as `0.24` (and 2 more) at line 2, column 41, DirectionRatios in IfcDirection d";
    assert_eq!(warning.to_string(), expected);
    assert_eq!(ReadOptions::new().strict(true).read_str(ODDITIES).unwrap_err().code(), Code::Strict);
}
