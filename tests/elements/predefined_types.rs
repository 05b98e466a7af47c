//! The predefined type that counts, in entries and tables.

use super::*;
use serde_json::json;

#[test]
fn the_types_counts_and_the_occurrence_keeps_its_own_attribute() {
    let model = model(
        "#1=IFCSLAB(..,$,$,$,$,$,$,.NOTDEFINED.); #2=IFCSLAB(..,$,$,$,$,$,$,.FLOOR.); #3=IFCSLAB(..);
         #4=IFCSLABTYPE(..,'Flat',$,$,$,$,$,$,.ROOF.); #5=IFCRELDEFINESBYTYPE(..,$,$,(#1),#4);
         #6=IFCSLABTYPE(..,'Any',$,$,$,$,$,$,.NOTDEFINED.); #7=IFCRELDEFINESBYTYPE(..,$,$,(#2),#6);",
    );

    let both = |entry: &Value| json!([entry["PredefinedType"], entry["predefined_type"]]);
    let found: Vec<_> = entries(&model, &Selection::new()).iter().map(both).collect();
    let expected = json!([
        ["NOTDEFINED", "ROOF"],
        ["FLOOR", "FLOOR"],
        [null, null],
        ["ROOF", "ROOF"],
        ["NOTDEFINED", "NOTDEFINED"]
    ]);
    assert_eq!(json!(found), expected);

    let csv = written(&model, &Selection::new().id("i1"), ListFormat::Csv);
    assert!(csv.contains(r#""PredefinedType","type_object","predefined_type""#), "{csv}");
    assert!(csv.ends_with("\"NOTDEFINED\",\"Flat\",\"ROOF\"\r\n"), "{csv}");
}

#[test]
fn ifc2x3_has_it_on_the_type_alone_or_under_another_name() {
    let model = model_of(
        "IFC2X3",
        "#1=IFCFLOWTERMINAL(..); #2=IFCSANITARYTERMINALTYPE(..,$,$,$,$,$,$,$,.SINK.);
         #3=IFCRELDEFINESBYTYPE(..,$,$,(#1),#2); #4=IFCROOF(..,$,$,$,$,$,$,.GABLE_ROOF.);
         #5=IFCDOOR(..); #6=IFCDOORSTYLE(..,$,$,$,$,$,$,.REVOLVING.); #7=IFCRELDEFINESBYTYPE(..,$,$,(#5),#6);",
    );
    let found = ["i1", "i4", "i5"].map(|id| element(&model, id).predefined_type());
    assert_eq!(found, [Some("SINK"), Some("GABLE_ROOF"), None]);
}
