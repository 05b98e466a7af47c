//! An edit of a property changes what was asked and nothing else, and says what it could not keep.

use super::{
    editing::{SHARING, properties, remove, set},
    *,
};
use ifcxml::{Code, Format, OwnedValue};
use serde_json::json;

const CENTIMETRE: &str = "#11=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);";

fn text(model: &Model) -> String {
    ifcxml::to_string(model, Format::Json).unwrap()
}

fn wall_with_value(value: &str) -> Model {
    wall_with("#10", &format!("#10=IFCPROPERTYSINGLEVALUE('P','About P',{value},$);"))
}

fn property(model: &Model) -> Value {
    serde_json::to_value(element(model, "i1").property("Set", "P").unwrap().instance).unwrap()
}

fn wall_with_quantity() -> Model {
    model(
        "#1=IFCWALL(..); #2=IFCELEMENTQUANTITY(..,'Set',$,$,(#4,#5)); #3=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1),#2);
         #4=IFCQUANTITYLENGTH('P',$,$,2.); #5=IFCQUANTITYAREA('Q',$,$,3.);",
    )
}

#[test]
fn the_value_that_a_shared_property_has_changes_nothing() {
    for value in [0.into(), 0.0.into(), OwnedValue::typed("ifcinteger", 0)] {
        let mut model = model(SHARING);
        let before = text(&model);
        for id in ["i1", "i3", "i4", "i6"] {
            set(&mut model, id, if id == "i4" { "B" } else { "A" }, "P", value.clone()).unwrap();
        }
        assert_eq!(text(&model), before);
    }
}

#[test]
fn the_value_that_a_shared_predefined_set_has_changes_nothing() {
    let mut model = model(
        "#1=IFCDOORTYPE(..,'A',$,$,(#3)); #2=IFCDOORTYPE(..,'B',$,$,(#3)); #3=IFCDOORLININGPROPERTIES(..,$,$,120.);",
    );
    let before = text(&model);
    set(&mut model, "i1", "IfcDoorLiningProperties", "LiningDepth", 120).unwrap();
    set(&mut model, "i1", "IfcDoorLiningProperties", "CasingDepth", f64::NAN).unwrap();
    assert_eq!(text(&model), before);
}

#[test]
fn a_value_keeps_the_unit_of_its_types_library() {
    let mut model = model(
        "#1=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.); #2=IFCUNITASSIGNMENT((#1));
         #3=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.); #4=IFCUNITASSIGNMENT((#3));
         #5=IFCPROJECT(..,'P',$,$,$,$,$,#2); #6=IFCPROJECTLIBRARY(..,'L',$,$,$,$,$,#4);
         #7=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(0.24),$); #8=IFCPROPERTYSET(..,'Data',$,(#7));
         #9=IFCWALLTYPE(..,'T',$,$,(#8)); #10=IFCRELDECLARES(..,$,$,#6,(#9));
         #11=IFCWALL(..); #12=IFCRELDEFINESBYTYPE(..,$,$,(#11),#9);",
    );
    set(&mut model, "i11", "Data", "Width", 0.3).unwrap();

    let wall = entry(&model, "i11");
    assert_eq!(
        json!([wall["properties"]["Data"]["Width"], wall["units"]["Data"]["Width"]]),
        json!([0.3, "m"])
    );
}

#[test]
fn the_same_edits_give_the_same_bytes_and_distinct_global_ids() {
    let edited = || {
        let mut model = model(SHARING);
        for id in ["i1", "i2", "i3", "i4", "i5", "i6"] {
            set(&mut model, id, "A", "P", 7).unwrap();
            set(&mut model, id, "New", "P", 8).unwrap();
        }
        model
    };
    assert_eq!(text(&edited()), text(&edited()));
    assert!(!codes(&ifcxml::validate(&edited())).contains(&"unique-rule"));
}

#[test]
fn the_numbers_of_a_table_with_blanks_fit_their_types() {
    for (old, new, type_name, expected) in [
        ("IFCBOOLEAN(.F.)", OwnedValue::from(1.0), "IfcBoolean", json!(true)),
        ("IFCBOOLEAN(.T.)", 0.into(), "IfcBoolean", json!(false)),
        ("IFCLOGICAL(.T.)", "UNKNOWN".into(), "IfcLogical", json!("UNKNOWN")),
        ("IFCINTEGER(1)", 2.0.into(), "IfcInteger", json!(2)),
        ("IFCTIMESTAMP(1)", 2.0.into(), "IfcTimeStamp", json!(2)),
        ("IFCCOMPLEXNUMBER((1.,2.))", [3.0, 4.0].into(), "IfcComplexNumber", json!([3.0, 4.0])),
    ] {
        let mut model = wall_with_value(old);
        set(&mut model, "i1", "Set", "P", new).unwrap();
        assert_eq!(property(&model)["NominalValue"], json!({"type": type_name, "value": expected}));
        assert_eq!(model.edit_warnings(), []);
    }
}

#[test]
fn nan_is_no_value() {
    for nan in [f64::NAN.into(), OwnedValue::typed("IfcReal", f64::NAN)] {
        let mut model = wall_with_value("IFCREAL(1.)");
        set(&mut model, "i1", "Set", "P", nan).unwrap();
        assert_eq!(element(&model, "i10").get("NominalValue"), None);
    }

    let mut model = wall_with_value("$");
    set(&mut model, "i1", "Set", "P", [1.0, f64::NAN]).unwrap();
    assert_eq!(properties(&model, "i1")["Set"]["P"], json!([1.0]));
}

#[test]
fn a_quantity_without_a_value_is_removed() {
    let mut model = wall_with_quantity();
    set(&mut model, "i1", "Set", "P", f64::NAN).unwrap();
    set(&mut model, "i1", "Set", "Absent", f64::NAN).unwrap();

    assert_eq!(entry(&model, "i1")["quantities"], json!({"Set": {"Q": 3.0}}));
    assert_eq!(codes(&model.edit_warnings()), ["lost"]);
}

#[test]
fn a_property_that_loses_its_type_or_kind_gives_a_warning_and_keeps_its_description() {
    for (old, new, type_name) in [
        (
            "IFCPROPERTYSINGLEVALUE('P','About P',IFCLENGTHMEASURE(1.),#11)",
            OwnedValue::from("wide"),
            "IfcLabel",
        ),
        ("IFCPROPERTYSINGLEVALUE('P','About P',IFCDATE('2026-01-31'),$)", "soon".into(), "IfcLabel"),
        ("IFCPROPERTYSINGLEVALUE('P','About P',IFCINTEGER(1),$)", 2.5.into(), "IfcReal"),
        ("IFCPROPERTYBOUNDEDVALUE('P','About P',IFCREAL(2.),IFCREAL(1.))", 3.0.into(), "IfcReal"),
        ("IFCCOMPLEXPROPERTY('P','About P','Use',(#12))", 3.into(), "IfcInteger"),
    ] {
        let mut model =
            wall_with("#10", &format!("#10={old}; {CENTIMETRE} #12=IFCPROPERTYSINGLEVALUE('Q',$,$,$);"));
        set(&mut model, "i1", "Set", "P", new).unwrap();

        let found = property(&model);
        assert_eq!(
            json!([found["NominalValue"]["type"], found["Description"]]),
            json!([type_name, "About P"])
        );
        let [warning] = &model.edit_warnings()[..] else { panic!("no warning for {old}") };
        assert_eq!((warning.code, warning.subject().unwrap().as_str()), (Code::Lost, "Set.P in IfcWall i1"));
    }
}

#[test]
fn a_property_without_a_value_keeps_its_unit_and_takes_its_types_measure() {
    let mut model = wall_with(
        "#10,#12",
        &format!(
            "#10=IFCPROPERTYSINGLEVALUE('P',$,$,$); {CENTIMETRE} #12=IFCPROPERTYSINGLEVALUE('Q',$,$,#11);
             #20=IFCWALLTYPE(..,'T',$,$,(#21)); #21=IFCPROPERTYSET(..,'Set',$,(#22));
             #22=IFCPROPERTYSINGLEVALUE('P',$,IFCAREAMEASURE(1.),$); #23=IFCRELDEFINESBYTYPE(..,$,$,(#1),#20);"
        ),
    );
    set(&mut model, "i1", "Set", "P", 2).unwrap();
    set(&mut model, "i1", "Set", "Q", "1,5").unwrap();

    assert_eq!(property(&model)["NominalValue"]["type"], "IfcAreaMeasure");
    assert_eq!(entry(&model, "i1")["units"]["Set"]["Q"], "cm");
}

#[test]
fn a_list_of_integers_and_reals_has_one_type() {
    let mut model = wall_with_value("IFCINTEGER(1)");
    set(&mut model, "i1", "Set", "P", vec![OwnedValue::from(1), 2.5.into()]).unwrap();

    let real = |value: f64| json!({"type": "IfcReal", "value": value});
    assert_eq!(property(&model)["ListValues"], json!([real(1.0), real(2.5)]));
}

#[test]
fn a_value_that_the_schema_forbids_is_refused() {
    let enumerated = || {
        wall_with(
            "#10",
            "#10=IFCPROPERTYENUMERATEDVALUE('P',$,(IFCLABEL('NEW')),#11);
             #11=IFCPROPERTYENUMERATION('Status',(IFCLABEL('NEW'),IFCLABEL('OLD')),$);",
        )
    };
    for (mut model, value, code, words) in [
        (enumerated(), OwnedValue::from("NWE"), Code::ValueRange, "`NEW`, `OLD`"),
        (wall_with_value("IFCPOSITIVELENGTHMEASURE(1.)"), 0.into(), Code::ValueRange, "above 0"),
        (wall_with_quantity(), (-1).into(), Code::ValueRange, "negative"),
        (wall_with_value("$"), OwnedValue::typed("IfcDate", "soon"), Code::DateTime, "2026-12-18"),
        (wall_with_value("$"), OwnedValue::typed("IfcLabel", "x".repeat(256)), Code::StringWidth, "255"),
        (wall_with_value("$"), vec![OwnedValue::from(1), "two".into()].into(), Code::WrongType, "one type"),
    ] {
        let before = text(&model);
        let error = set(&mut model, "i1", "Set", "P", value).unwrap_err();
        assert!(error.code() == code && error.to_string().contains(words), "{error:?}");
        assert_eq!((text(&model), model.edit_warnings()), (before, Vec::new()));
    }
}

#[test]
fn what_the_schema_requires_cannot_be_removed() {
    let mut model =
        model("#1=IFCDOORTYPE(..,'A',$,$,(#2)); #2=IFCDOORPANELPROPERTIES(..,$,$,$,.SWINGING.,$,.LEFT.);");
    let door = element(&model, "i1").handle();
    let error = elements::remove_property(&mut model, door, "IfcDoorPanelProperties", "PanelOperation");
    assert_eq!(error.unwrap_err().code(), Code::MissingAttribute);

    let mut model = wall_with_value("$");
    let own_set = element(&model, "i2").handle();
    assert_eq!(
        elements::remove_property(&mut model, own_set, "Set", "P").unwrap_err().code(),
        Code::AggregateSize
    );
}

#[test]
fn a_repeated_name_is_edited_as_it_is_listed() {
    let members = |values: [i32; 3]| {
        let lines = (10..)
            .zip(values)
            .map(|(id, value)| format!("#{id}=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER({value}));"));
        wall_with("#10,#11,#12", &lines.collect::<String>())
    };

    let mut model = members([1, 2, 1]);
    set(&mut model, "i1", "Set", "P", 5).unwrap();
    assert_eq!(properties(&model, "i1"), json!({"Set": {"P#2": 2, "P": 5}}));
    set(&mut model, "i1", "Set", "P#2", 6).unwrap();
    assert_eq!((properties(&model, "i1"), model.len()), (json!({"Set": {"P#2": 6, "P": 5}}), 6));

    let mut model = members([1, 2, 3]);
    assert!(remove(&mut model, "i1", "Set", "P#2"));
    assert_eq!(properties(&model, "i1"), json!({"Set": {"P#2": 2, "P": 3}}));
}

#[test]
fn the_class_of_a_template_outlasts_the_last_property_of_its_set() {
    let mut model = model(
        "#1=IFCPUMP(..); #2=IFCPUMP(..); #3=IFCPROPERTYSINGLEVALUE('P',$,$,$);
         #10=IFCPROPERTYSET(..,'A',$,(#3)); #11=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1,#2),#10);
         #12=IFCPROPERTYSETTEMPLATE(..,'A'); #13=IFCRELDEFINESBYTEMPLATE(..,$,$,(#10),#12);
         #14=IFCCLASSIFICATIONREFERENCE($,'421'); #15=IFCRELASSOCIATESCLASSIFICATION(..,$,$,(#12),#14);
         #20=IFCPROPERTYSET(..,'B',$,(#3)); #21=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1),#20);
         #22=IFCPROPERTYSETTEMPLATE(..,'B'); #23=IFCRELDEFINESBYTEMPLATE(..,$,$,(#20),#22);
         #24=IFCCLASSIFICATIONREFERENCE($,'422'); #25=IFCRELASSOCIATESCLASSIFICATION(..,$,$,(#22),#24);",
    );
    let classes = |model: &Model| ["i1", "i2"].map(|id| entry(model, id)["classifications"].take());
    let (before, findings) = (classes(&model), ifcxml::validate(&model));

    assert!(remove(&mut model, "i1", "A", "P") && remove(&mut model, "i2", "A", "P"));
    assert_eq!(classes(&model), before);
    assert!(ifcxml::validate(&model).iter().all(|finding| findings.contains(finding)));
    assert_eq!(model.edit_warnings().iter().map(|warning| warning.count).collect::<Vec<_>>(), [2]);
}

#[test]
fn a_property_that_many_sets_share_is_taken_from_each_in_turn() {
    let mut data = String::from("#1=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(0));");
    for wall in (10..1000).step_by(10) {
        let (set, relationship) = (wall + 1, wall + 2);
        data += &format!(
            "#{wall}=IFCWALL(..); #{set}=IFCPROPERTYSET(..,'A',$,(#1));
             #{relationship}=IFCRELDEFINESBYPROPERTIES(..,$,$,(#{wall}),#{set});"
        );
    }
    let mut model = model(&data);
    let before = model.len();

    for wall in (10..1000).step_by(10) {
        set(&mut model, &format!("i{wall}"), "A", "P", wall).unwrap();
    }
    assert!((10..1000).step_by(10).all(|wall| properties(&model, &format!("i{wall}"))["A"]["P"] == wall));
    assert_eq!(model.len(), before + 98);
}

#[test]
#[ignore = "needs the corpus"]
fn clearing_the_empty_properties_of_a_cafm_model_keeps_every_class() {
    let path = support::corpus_paths().into_iter().find(|path| path.ends_with("Musterdatei.ifcxml")).unwrap();
    let mut model = ifcxml::open(path).unwrap();
    let classified = |model: &Model| {
        let objects = model.by_type("IfcObject").map(Element::new);
        objects.filter(|object| !object.classifications().is_empty()).count()
    };
    let before = classified(&model);

    let mut empty = Vec::new();
    for object in model.by_type("IfcObject") {
        for set in Element::new(object).property_sets() {
            for property in set.properties.iter().filter(|property| property.value.to_string().is_empty()) {
                empty.push((object.handle(), set.name.to_string(), property.name.to_string()));
            }
        }
    }
    assert!(before > 1000 && empty.len() > 1000);
    for (object, set, name) in empty {
        elements::remove_property(&mut model, object, &set, &name).unwrap();
    }
    assert_eq!(classified(&model), before);
}

#[test]
fn a_new_set_takes_any_owner_history_where_it_requires_one_and_the_element_has_none() {
    for (schema, expected) in [("IFC2X3", Some("i9")), ("IFC4", None)] {
        let mut model = model_of(
            schema,
            "#1=IFCWALL(..); #2=IFCWALL('1000000000000000000000',#99);
             #9=IFCOWNERHISTORY($,$,$,.NOCHANGE.,$,$,$,0);",
        );
        for id in ["i1", "i2"] {
            set(&mut model, id, "New", "P", 1).unwrap();
        }

        for entity in ["IfcPropertySet", "IfcRelDefinesByProperties"] {
            assert_eq!(model.by_type(entity).count(), 2);
            for added in model.by_type(entity) {
                let history = added.follow("OwnerHistory").map(|history| history.id().to_string());
                assert_eq!(history.as_deref(), expected, "{entity} in {schema}");
            }
        }
    }
}
