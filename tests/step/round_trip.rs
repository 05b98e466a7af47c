//! STEP in and out.

use crate::{data_section, support::*};
use ifcxml::{Code, Format, Release};
use serde_json::json;

#[test]
fn every_kind_of_parameter_comes_back_as_it_was() {
    let data = r#"#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#7=IFCPROPERTYLISTVALUE('it''s \X2\00E4\X0\',$,(IFCLOGICAL(.U.),IFCBOOLEAN(.T.),IFCREAL(1.E-7),IFCBINARY("23B"),IFCCOMPLEXNUMBER((-0.,2.5))),#1);
#3=IFCCARTESIANPOINTLIST2D(((0.,1.),(2.,3.)));
#4=IFCFUTURE('a',#1,(1,(#7),LABELLED(#3)),.B.);
#5=IFCMATERIAL('m',$,$,'surplus');
#6=IFCEDGE(#99,$);"#;
    let model = step(data);
    assert_eq!(codes(model.warnings()), ["unknown-entity", "attribute-count", "dangling-reference"]);
    assert_eq!(data_section(&model), data);
    assert_eq!(data_section(&through(&through(&model, Format::Xml), Format::Json)), data);
}

#[test]
fn comments_spaces_and_letter_case_change_no_value() {
    let model = step("/* #9=IFCWALL(); */ #001 = IfcDirection /* ' */ ( ( 1 , +.5e1 ) ) ;");
    assert_eq!(
        json(&model)["data"],
        json!([{"id": "i1", "type": "IfcDirection", "DirectionRatios": [1.0, 5.0]}])
    );
    assert_eq!(codes(model.warnings()), ["letter-case", "spelling"]);
}

#[test]
fn the_header_maps_onto_the_eight_fields() {
    let header = "FILE_DESCRIPTION(('a','b'),'2;1');\nFILE_NAME('n','2026-01-02T03:04:05',('x','y'),(''),'p','s','z');\nFILE_SCHEMA(('IFC2X3'));";
    let model =
        ifcxml::from_str(&format!("ISO-10303-21;HEADER;{header}ENDSEC;DATA;ENDSEC;END-ISO-10303-21;"))
            .unwrap();
    let expected = json!({"name": "n", "time_stamp": "2026-01-02T03:04:05", "author": "x\ny", "preprocessor_version": "p",
        "originating_system": "s", "authorization": "z", "documentation": "a\nb"});
    assert_eq!(json(&model)["header"], expected);
    assert!(write(&through(&model, Format::Xml), Format::Step).0.contains(header));
}

#[test]
fn schema_names_give_the_nearest_release() {
    let draft = ifcxml::from_str(&step_text("IFC4X3_RC1", "")).unwrap();
    assert_eq!((draft.release(), codes(draft.warnings())), (Release::Ifc4x3Add2, vec!["nearest-release"]));
    assert_eq!(step("").release(), Release::Ifc4Add2);
    assert_eq!(error_of(&step_text("AUTOMOTIVE_DESIGN", "")).0, Code::UnknownFormat);
}

#[test]
fn a_withdrawn_release_is_labelled_as_one_that_readers_know() {
    for (data, label) in [
        (r#"{"type":"IfcWall"}"#, "IFC4"),
        (r#"{"type":"IfcBridge"}"#, "IFC4X3_ADD2"),
        (r#"{"type":"IfcCartesianPointList2D"},{"type":"IfcSlabStandardCase"}"#, "IFC4"),
        (r#"{"type":"IfcAlignmentCurve"}"#, "IFC4X2"),
    ] {
        let model = json_model("IFC4X2", data);
        assert!(write(&model, Format::Step).0.contains(&format!("FILE_SCHEMA(('{label}'))")), "{data}");
        assert_same(&model, &through(&model, Format::Step));
        assert_eq!(through(&model, Format::Step).warnings(), []);
    }
}

#[test]
fn what_step_cannot_hold_is_warned_of() {
    let model = ifc4("<IfcCircle id='c' Radius='NaN' Colour='red'/><IfcSIUnit id='i5' Name='yard'/>");
    assert_eq!(data_section(&model), "#6=IFCCIRCLE($,$);\n#5=IFCSIUNIT(*,$,$,$);");
    assert_eq!(
        codes(&write(&model, Format::Step).1),
        ["id-replaced", "not-representable", "not-representable", "not-representable"]
    );
    assert_eq!(ifcxml::to_string(&model, Format::Step).unwrap_err().code(), Code::Strict);
}

#[test]
fn text_in_an_extra_cannot_add_instances() {
    let model = json_model(
        "IFC4_ADD2",
        r#"{"type":"IfcNew);#9=IFCWALL(","extra":{"step-parameter":["1);#8=IFCWALL("]}}"#,
    );
    assert_eq!(data_section(&model), "#1=UNKNOWN();");
}
