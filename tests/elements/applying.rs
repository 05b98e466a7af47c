//! What an edited cell does to a model.

use super::{editing::properties, *};
use elements::{ApplyOptions, Cell, Spreadsheet, Table, apply};
use ifcxml::{Code, Format, chrono::NaiveDate};
use proptest::{prelude::*, test_runner::RngSeed};
use serde_json::json;

pub const UNITS: &str = "#90=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.); #91=IFCUNITASSIGNMENT((#90));
    #92=IFCPROJECT(..,'P',$,$,$,$,$,#91); #93=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);";

fn text(text: &str) -> Cell {
    Cell::Text(text.into())
}

pub fn snapshot(model: &Model) -> String {
    ifcxml::to_string(model, Format::Json).unwrap()
}

fn sheet(rows: &[(&str, &[(&str, Cell)])]) -> Spreadsheet {
    Spreadsheet::from_rows(rows.iter().map(|(id, cells)| {
        let named = cells.iter().map(|(heading, cell)| (heading.to_string(), cell.clone()));
        [("id".to_owned(), text(id))].into_iter().chain(named).collect()
    }))
}

fn edit(model: &mut Model, id: &str, cells: &[(&str, Cell)]) {
    apply(model, &sheet(&[(id, cells)])).unwrap();
}

/// The refused cells. It checks that the model is as it was.
pub fn refusals(model: &mut Model, sheet: &Spreadsheet) -> Vec<String> {
    let before = snapshot(model);
    let error = apply(model, sheet).unwrap_err();
    assert_eq!(snapshot(model), before);
    error.cells().iter().map(ToString::to_string).collect()
}

fn rows_of(model: &Model) -> Vec<Vec<(String, Cell)>> {
    let table = Table::new(&[Listing::new(model, &Selection::new()).unwrap()]);
    table.rows().map(|row| table.columns().iter().cloned().zip(row.into_iter().cloned()).collect()).collect()
}

fn stored(model: &Model, id: &str, set: &str, name: &str) -> Value {
    serde_json::to_value(element(model, id).property(set, name).unwrap().instance).unwrap()
}

/// Wall `#1` has a property of each kind, and wall `#4` has none.
pub fn every_kind() -> Model {
    wall_with(
        "#10,#11,#12,#13,#14,#15,#16,#17,#18,#19,#20,#21",
        &format!(
            "{UNITS} #4=IFCWALL(..,'Bare');
             #10=IFCPROPERTYSINGLEVALUE('Code',$,IFCIDENTIFIER('007')); #11=IFCPROPERTYSINGLEVALUE('Count',$,IFCINTEGER(7));
             #12=IFCPROPERTYSINGLEVALUE('Built',$,IFCDATE('2001-02-03')); #13=IFCPROPERTYSINGLEVALUE('Fixed',$,IFCBOOLEAN(.T.));
             #14=IFCPROPERTYSINGLEVALUE('Gap',$,IFCPOSITIVELENGTHMEASURE(2.5),#93);
             #15=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCLENGTHMEASURE(9.),$);
             #16=IFCPROPERTYENUMERATEDVALUE('State',$,(IFCLABEL('new')),#30);
             #17=IFCPROPERTYLISTVALUE('Sizes',$,(IFCREAL(1.5),IFCREAL(-2.))); #18=IFCCOMPLEXPROPERTY('Inner',$,'U',(#11,#10));
             #19=IFCPROPERTYTABLEVALUE('Curve',$,(IFCREAL(1.)),(IFCREAL(2.)));
             #20=IFCPROPERTYREFERENCEVALUE('Maker',$,$,#31); #21=IFCPROPERTYSINGLEVALUE('Note [x]',$,IFCTEXT('a;=1+1;b'));
             #30=IFCPROPERTYENUMERATION('States',(IFCLABEL('new'),IFCLABEL('old; worn'),IFCLABEL('gone')));
             #31=IFCORGANIZATION($,'Acme');"
        ),
    )
}

#[test]
fn the_models_own_rows_change_nothing() {
    for mut model in [office(), every_kind(), model(editing::SHARING)] {
        let (before, sheet) = (snapshot(&model), Spreadsheet::from_rows(rows_of(&model)));
        let applied = apply(&mut model, &sheet).unwrap();
        assert!(applied.diff().is_empty() && applied.warnings.is_empty());
        assert_eq!(snapshot(&model), before);
    }
}

#[test]
fn a_cell_takes_the_type_and_unit_of_what_it_replaces_or_of_its_column() {
    let typed = |name: &str, value: Value| json!({"type": name, "value": value});
    let day = NaiveDate::from_ymd_opt(2026, 1, 31).unwrap();

    for (heading, cell, attribute, expected) in [
        ("Code", Cell::Integer(8), "NominalValue", typed("IfcIdentifier", json!("8"))),
        ("Count", Cell::Real(8.0), "NominalValue", typed("IfcInteger", json!(8))),
        ("Built", Cell::Date(day), "NominalValue", typed("IfcDate", json!("2026-01-31"))),
        ("Built", text("31.01.2026"), "NominalValue", typed("IfcDate", json!("2026-01-31"))),
        ("Fixed", text("FAUX"), "NominalValue", typed("IfcBoolean", json!(false))),
        ("Gap [cm]", text("0,3"), "NominalValue", typed("IfcPositiveLengthMeasure", json!(0.3))),
        ("Range.upper [mm]", Cell::Integer(8), "UpperBoundValue", typed("IfcLengthMeasure", json!(8.0))),
        ("Range.lower [m]", Cell::Real(0.002), "LowerBoundValue", typed("IfcLengthMeasure", json!(2.0))),
        (
            "Sizes",
            text("3; 4.5"),
            "ListValues",
            json!([typed("IfcReal", json!(3.0)), typed("IfcReal", json!(4.5))]),
        ),
        (
            "State",
            text("Old; worn; gone"),
            "EnumerationValues",
            json!([typed("IfcLabel", json!("old; worn")), typed("IfcLabel", json!("gone"))]),
        ),
        ("Note [x]", text("b"), "NominalValue", typed("IfcText", json!("b"))),
    ] {
        for id in ["i1", "i4"] {
            let mut model = every_kind();
            edit(&mut model, id, &[(&format!("Set.{heading}"), cell.clone())]);

            let name =
                if heading.starts_with("Note") { heading } else { heading.split(['.', ' ']).next().unwrap() };
            let property = stored(&model, id, "Set", name);
            assert_eq!(property[attribute], expected, "{id} {heading}");
            assert_eq!(property["Unit"].is_null(), name != "Gap");
            assert_eq!(property["EnumerationReference"].is_null(), name != "State");
        }
    }
}

#[test]
fn a_member_of_a_complex_property_is_copied_alone() {
    let mut model = every_kind();
    edit(&mut model, "i1", &[("Set.Inner.Count", Cell::Integer(8))]);

    let set = properties(&model, "i1")["Set"].take();
    assert_eq!(json!([set["Inner"], set["Count"]]), json!([{"Count": 8, "Code": "007"}, 7]));
}

#[test]
fn a_new_column_takes_its_type_from_its_template_its_unit_or_its_cells() {
    let mut model = wall_with(
        "#10",
        &format!(
            "{UNITS} #10=IFCPROPERTYSINGLEVALUE('Open'); #20=IFCPROPERTYSETTEMPLATE(..,'Set',$,$,$,(#21,#22));
             #21=IFCSIMPLEPROPERTYTEMPLATE(..,'Open',$,.P_SINGLEVALUE.,'IfcBoolean');
             #22=IFCSIMPLEPROPERTYTEMPLATE(..,'Load',$,.P_SINGLEVALUE.,'IfcReal',$,$,#23);
             #23=IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.); #24=IFCRELDEFINESBYTEMPLATE(..,$,$,(#2),#20);"
        ),
    );
    let cells = [
        ("Set.Open", text("ja"), "IfcBoolean", json!(true)),
        ("Set.Load [t]", Cell::Real(1.5), "IfcReal", json!(1500.0)),
        ("New.Width [ft]", Cell::Integer(1), "IfcLengthMeasure", json!(304.8)),
        ("New.Power [kW]", text("2"), "IfcPowerMeasure", json!(2000.0)),
        ("New.Heat [°C]", Cell::Integer(20), "IfcThermodynamicTemperatureMeasure", json!(293.15)),
        ("New.Room", text("12"), "IfcLabel", json!("12")),
        ("New.Year", Cell::Integer(1999), "IfcInteger", json!(1999)),
    ];
    let mut row: Vec<_> = cells.iter().map(|(heading, cell, ..)| (*heading, cell.clone())).collect();
    row.extend([("Qto_Wall.Area [cm2]", Cell::Integer(5000)), ("New.Flag [A]", text("red"))]);
    edit(&mut model, "i1", &row);

    for (heading, _, type_name, value) in cells {
        let (set, name) = heading.split(' ').next().unwrap().split_once('.').unwrap();
        assert_eq!(
            stored(&model, "i1", set, name)["NominalValue"],
            json!({"type": type_name, "value": value})
        );
    }
    assert_eq!(stored(&model, "i1", "Qto_Wall", "Area")["AreaValue"], 0.5);
    assert_eq!(properties(&model, "i1")["New"]["Flag [A]"], "red");

    let again = apply(&mut model, &sheet(&[("i1", &row)])).unwrap();
    assert_eq!(again.diff().to_string(), "no differences\n");
}

#[test]
fn a_property_in_two_units_has_one_value_in_each_row() {
    let in_two_units = || {
        let mut model = every_kind();
        edit(&mut model, "i4", &[("Set.Gap [m]", Cell::Real(0.004))]);
        model
    };
    let mut model = in_two_units();
    assert_eq!(entry(&model, "i4")["units"]["Set"]["Gap"], "mm");

    // Neither row has its value in the one column that is left.
    let both =
        sheet(&[("i1", &[("Set.Gap [mm]", Cell::Empty)]), ("i4", &[("Set.Gap [mm]", Cell::Integer(4))])]);
    assert!(apply(&mut model, &both).unwrap().diff().is_empty());

    edit(&mut model, "i1", &[("Set.Gap [cm]", Cell::Empty), ("Set.Gap [mm]", Cell::Integer(30))]);
    assert_eq!(properties(&model, "i1")["Set"]["Gap"], 3.0);

    let twice = sheet(&[("i1", &[("Set.Gap [cm]", Cell::Integer(3)), ("Set.Gap [mm]", Cell::Integer(40))])]);
    assert_eq!(
        refusals(&mut model, &twice),
        ["rows!C2: rows!B2 has a value for the same property; keep one of them"]
    );
}

#[test]
fn an_emptied_cell_leaves_no_value() {
    let mut model = office();
    let emptied = ["Pset_WallCommon.FireRating", "Qto_WallBaseQuantities.Length [mm]", "Name"];
    edit(&mut model, "i102", &emptied.map(|heading| (heading, Cell::Empty)));

    let wall = entry(&model, "i102");
    assert_eq!(
        json!([wall["properties"]["Pset_WallCommon"]["FireRating"], wall["quantities"], wall["Name"]]),
        json!([null, null, null])
    );
    assert_eq!(properties(&model, "i111")["Pset_WallCommon"]["FireRating"], "REI 30");
    assert_eq!((ifcxml::validate(&model), model.edit_warnings()), (Vec::new(), Vec::new()));
}

#[test]
fn an_edit_in_a_types_row_reaches_the_rows_that_were_not_edited() {
    const RATING: &str = "Pset_WallCommon.FireRating";
    let mut model = office();
    let rows = [("i79", "REI 45"), ("i102", "REI 30"), ("i111", "REI 60")]
        .map(|(id, rating)| (id, [(RATING, text(rating))]));
    apply(&mut model, &sheet(&rows.each_ref().map(|(id, cells)| (*id, &cells[..])))).unwrap();

    let ratings =
        ["i79", "i102", "i111"].map(|id| properties(&model, id)["Pset_WallCommon"]["FireRating"].take());
    assert_eq!(ratings, ["REI 45", "REI 45", "REI 60"]);
}

#[test]
fn the_report_is_that_of_diff() {
    let (old, mut new) = (office(), office());
    let rows = sheet(&[
        (
            "i181",
            &[("Tag", text("008")), ("OverallHeight [m]", Cell::Real(2.2)), ("PredefinedType", text("gate"))],
        ),
        ("i102", &[("Pset_WallCommon.FireRating", text("REI 60")), ("classification_code", text("330"))]),
        ("i79", &[("Pset_WallCommon.IsExternal", Cell::Boolean(false))]),
        ("i123", &[("Pset_WallCommon.FireRating", Cell::Empty), ("Survey.Done", Cell::Boolean(true))]),
        ("i132", &[("classification_code", text("332")), ("classification_name", text("Nichttragend"))]),
    ]);
    let by_path = |mut diff: ifcxml::diff::Diff| {
        diff.changes.iter_mut().for_each(|change| change.differences.sort_by(|a, b| a.path.cmp(&b.path)));
        diff
    };

    let dry = ApplyOptions::new().dry_run(true).apply(&mut new, &rows).unwrap();
    assert_eq!(snapshot(&new), snapshot(&old));
    assert_eq!(apply(&mut new, &rows).unwrap().diff(), dry.diff());
    assert_eq!(by_path(dry.diff()), by_path(ifcxml::diff(&old, &new).unwrap()));
    assert_eq!(ifcxml::validate(&new), []);
}

#[test]
fn classes_are_set_by_their_codes() {
    let codes_of = |model: &Model, id| -> Vec<String> {
        let classes = element(model, id).classifications();
        classes.iter().map(|class| format!("{} {}", class.system.unwrap(), class.code.unwrap())).collect()
    };

    for schema in ["IFC2X3", "IFC4"] {
        let mut model = model_of(schema, "#1=IFCWALL(..); #2=IFCWALL(..);");
        let both = [("classification_system", text("A; B")), ("classification_code", text("1.10; 2"))];
        apply(&mut model, &sheet(&[("i1", &both), ("i2", &both)])).unwrap();
        assert_eq!(model.by_type("IfcClassificationReference").count(), 2);

        edit(&mut model, "i1", &[("classification_code", text("2"))]);
        assert_eq!([codes_of(&model, "i1"), codes_of(&model, "i2")], [vec!["B 2"], vec!["A 1.10", "B 2"]]);
        edit(&mut model, "i1", &[("classification_code", Cell::Empty)]);
        assert_eq!(codes_of(&model, "i1"), [""; 0]);
        edit(&mut model, "i1", &[("classification_code", Cell::Real(1.1))]);
        assert_eq!(codes_of(&model, "i1"), ["A 1.10"]);
    }
}

#[test]
fn each_cell_that_cannot_be_applied_is_named_with_its_cause() {
    for (mut model, id, heading, cell, words) in [
        (office(), "i102", "storey", text("Roof"), "cannot be edited"),
        (office(), "i102", "materials", Cell::Empty, "cannot be edited"),
        (office(), "i102", "room", text("001"), "cannot be edited"),
        (office(), "i102", "type_object.Name", text("Other"), "cannot be edited"),
        (office(), "i102", "type", text("IfcSlab"), "which element"),
        (office(), "i102", "Remarks", text("x"), "`Set.Property`"),
        (office(), "i102", "PredefinedType", text("TALL"), "SOLIDWALL"),
        (office(), "i102", "PredefinedType", text("USERDEFINED"), "`ObjectType`"),
        (office(), "i102", "ObjectPlacement", text("i95"), "cannot hold"),
        (office(), "i102", "classification_code", Cell::Empty, "through its type"),
        (office(), "i102", "classification_name", text("Walls"), "not renamed"),
        (office(), "i102", "Qto_WallBaseQuantities.Length [kg]", Cell::Integer(1), "cannot be converted"),
        (office(), "i102", "Qto_WallBaseQuantities.Length [ell]", Cell::Integer(1), "not known"),
        (office(), "i102", "Qto_WallBaseQuantities.Length [mm]", Cell::Integer(-1), "negative"),
        (office(), "i102", "Qto_WallBaseQuantities.Other", Cell::Integer(1), "needs the unit"),
        (every_kind(), "i1", "Set.Count", Cell::Real(1.5), "whole number"),
        (every_kind(), "i1", "Set.Count [m]", Cell::Integer(1), "has none"),
        (every_kind(), "i1", "Set.Gap [cm]", text("wide"), "not a number"),
        (every_kind(), "i1", "Set.Fixed", text("maybe"), "true or false"),
        (every_kind(), "i1", "Set.Built", text("01/02/2026"), "ambiguous"),
        (every_kind(), "i1", "Set.State", text("lost"), "enumeration"),
        (every_kind(), "i1", "Set.Curve", text("1"), "cannot hold"),
        (every_kind(), "i1", "Set.Maker", text("Other"), "refers"),
        (every_kind(), "i1", "Set.Range", Cell::Integer(1), "IfcPropertyBoundedValue"),
        (every_kind(), "i4", "Set.Inner.Count", Cell::Integer(1), "no complex property"),
    ] {
        let found = refusals(&mut model, &sheet(&[(id, &[("Name", text("Edited")), (heading, cell)])]));
        assert!(
            matches!(&found[..], [only] if only.starts_with("rows!C2: ") && only.contains(words)),
            "{found:?}"
        );
    }
}

#[test]
fn a_type_keeps_a_name_and_a_user_defined_kind_gets_one() {
    let mut model = office();
    let nameless = sheet(&[("i79", &[("Name", Cell::Empty)])]);
    assert_eq!(refusals(&mut model, &nameless), ["rows!B2: an IfcWallType requires a name"]);

    edit(&mut model, "i79", &[("PredefinedType", text("USERDEFINED")), ("ElementType", text("Gabion"))]);
    assert_eq!(element(&model, "i102").predefined_type(), Some("USERDEFINED"));
}

#[test]
fn a_predefined_set_is_edited_only_where_it_is() {
    const DEPTH: &str = "IfcDoorLiningProperties.LiningDepth";
    let mut model = model(
        "#1=IFCDOORTYPE(..,'A',$,$,(#2)); #2=IFCDOORLININGPROPERTIES(..,$,$,120.); #3=IFCDOOR(..); #4=IFCDOOR(..);
         #5=IFCRELDEFINESBYTYPE(..,$,$,(#3),#1);",
    );
    let doors = sheet(&[("i3", &[(DEPTH, Cell::Integer(90))]), ("i4", &[(DEPTH, Cell::Integer(90))])]);
    assert_eq!(refusals(&mut model, &doors).len(), 2);

    edit(&mut model, "i1", &[(DEPTH, Cell::Integer(90)), ("IfcDoorLiningProperties.CasingDepth", text("5"))]);
    assert_eq!(
        properties(&model, "i3"),
        json!({"IfcDoorLiningProperties": {"LiningDepth": 90.0, "CasingDepth": 5.0}})
    );
}

#[test]
fn rows_are_matched_by_global_id_by_id_or_by_a_key() {
    let twins = || {
        support::step(
            "#1=IFCWALL('A',$,$,$,$,$,$,'007',$); #2=IFCWALL('B',$,$,$,$,$,$,'T',$); #3=IFCWALL('B',$,$,$,$,$,$,'T',$);
             #4=IFCWALL($,$,$,$,$,$,$,$,$);",
        )
    };
    let named = |key: Option<&str>, cells: &[(&str, Cell)]| {
        let mut model = twins();
        let row = cells
            .iter()
            .cloned()
            .chain([("Name", text("Here"))])
            .map(|(heading, cell)| (heading.to_owned(), cell));
        let options = key.into_iter().fold(ApplyOptions::new(), ApplyOptions::key);
        match options.apply(&mut model, &Spreadsheet::from_rows([row.collect()])) {
            Ok(_) => named(&model, "Here").id().to_string(),
            Err(error) => error.to_string(),
        }
    };

    assert_eq!(named(None, &[("id", text("i77")), ("GlobalId", text("A"))]), "i1");
    assert_eq!(named(None, &[("id", text("i3")), ("GlobalId", text("B"))]), "i3");
    assert_eq!(named(None, &[("id", text("i4")), ("GlobalId", Cell::Empty)]), "i4");
    assert_eq!(named(Some("Tag"), &[("Tag", Cell::Integer(7))]), "i1");
    assert!(named(None, &[("GlobalId", text("B"))]).starts_with("rows!A2: several elements"));
    assert!(named(None, &[("id", text("i1")), ("GlobalId", text("C"))]).starts_with("rows!B2: no element"));
    assert!(named(Some("Tag"), &[("Tag", text("T"))]).starts_with("rows!A2: 2 elements"));
    assert!(named(None, &[("Tag", text("T"))]).starts_with("no sheet has a column"));
}

#[test]
fn one_edited_id_is_refused_and_those_of_a_new_export_are_passed_over() {
    let mut model = office();
    let mut rows = rows_of(&model);
    rows[1][0].1 = text("i9001");
    assert!(
        refusals(&mut model, &Spreadsheet::from_rows(rows.clone()))[0]
            .starts_with("rows!A3: the column `id`")
    );

    rows[2][0].1 = text("i9002");
    let applied = apply(&mut model, &Spreadsheet::from_rows(rows)).unwrap();
    assert_eq!(
        applied.warnings.iter().map(|warning| warning.code).collect::<Vec<_>>(),
        [Code::UnknownContent]
    );
}

#[test]
fn two_rows_of_one_element_must_agree() {
    let mut model = office();
    let rows = |second| sheet(&[("i102", &[("Name", text("A"))]), ("i102", &[("Name", text(second))])]);
    assert_eq!(refusals(&mut model, &rows("B")), ["rows!B3: rows!B2 gives the same element another value"]);
    assert_eq!(apply(&mut model, &rows("A")).unwrap().diff().changes[0].differences.len(), 1);
}

#[test]
fn a_numbered_heading_keeps_its_property_when_rows_are_deleted() {
    let mut model = wall_with(
        "#10",
        "#10=IFCPROPERTYSINGLEVALUE('A.B',$,IFCINTEGER(1)); #11=IFCPROPERTYSINGLEVALUE('B',$,IFCINTEGER(2));
         #12=IFCPROPERTYSET(..,'Set.A',$,(#11)); #13=IFCRELDEFINESBYPROPERTIES(..,$,$,(#4),#12); #4=IFCWALL(..);",
    );
    edit(&mut model, "i4", &[("Set.A.B", Cell::Empty), ("Set.A.B#2", Cell::Integer(3))]);
    assert_eq!(properties(&model, "i4"), json!({"Set.A": {"B": 3}}));
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 60,
        rng_seed: RngSeed::Fixed(26),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The walls of `SHARING` share sets and properties in every way. The type's row is left alone.
    #[test]
    fn the_model_lists_as_the_edited_sheet(
        schema in prop::sample::select(vec!["IFC2X3", "IFC4", "IFC4X3_ADD2"]),
        edits in prop::collection::vec((0..5usize, 0..3usize, prop::option::of(0..3i64)), 1..12),
    ) {
        let mut model = model_of(schema, editing::SHARING);
        let mut rows = rows_of(&model);
        for (row, column, value) in edits {
            let cell = rows[row].iter_mut().find(|(heading, _)| heading == ["A.P", "A.Q", "B.P"][column]).unwrap();
            cell.1 = value.map_or(Cell::Empty, Cell::Integer);
        }

        let mut reversed = model.clone();
        apply(&mut model, &Spreadsheet::from_rows(rows.clone())).unwrap();
        apply(&mut reversed, &Spreadsheet::from_rows(rows.iter().rev().cloned())).unwrap();
        prop_assert_eq!(snapshot(&reversed), snapshot(&model));

        let by_heading = |rows: Vec<Vec<(String, Cell)>>| -> Vec<std::collections::BTreeMap<_, _>> {
            rows.into_iter().map(|row| row.into_iter().collect()).collect()
        };
        prop_assert_eq!(by_heading(rows_of(&model)), by_heading(rows));
    }
}
