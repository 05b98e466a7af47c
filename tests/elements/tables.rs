//! Rows and columns, and their CSV.

use super::*;
use ifcxml::{
    chrono::NaiveDate,
    elements::{Cell, Table},
};

fn table(model: &Model, entity: &str) -> Table {
    Table::new(&[Listing::new(model, &Selection::new().entity(entity)).unwrap()])
}

fn column(table: &Table, heading: &str) -> Vec<Cell> {
    let place = table.columns().iter().position(|found| found == heading);
    let place = place.unwrap_or_else(|| panic!("no {heading} in {:?}", table.columns()));
    table.rows().map(|row| row[place].clone()).collect()
}

#[test]
fn a_table_has_a_column_for_each_property_with_its_unit() {
    let table = table(&office(), "IfcWall");
    let row = table.rows().next().unwrap();
    let south: Vec<_> =
        table.columns().iter().zip(row).map(|(heading, cell)| format!("{heading}: {cell}")).collect();

    assert_eq!(table.columns()[..3], ["id", "type", "GlobalId"]);
    assert_eq!(
        south[3..],
        [
            "Name: South wall",
            "parent: i20",
            "parent_name: Ground floor",
            "storey: Ground floor",
            "type_object: Brick 240",
            "predefined_type: SOLIDWALL",
            "materials: Brick; Plaster",
            "material_parts: Brick 225 mm; Plaster 15 mm",
            "classification_system: DIN 276",
            "classification_code: 331",
            "classification_name: Tragende Außenwände",
            "Pset_WallCommon.IsExternal: true",
            "Pset_WallCommon.FireRating: REI 30",
            "Pset_WallCommon.ThermalTransmittance [W/(m²·K)]: 0.24",
            "Qto_WallBaseQuantities.Length [mm]: 8480",
        ]
    );
}

#[test]
fn cells_have_types_and_parts_have_columns() {
    let model = wall_with(
        "#10,#11,#12,#13,#14,#15",
        "#10=IFCPROPERTYSINGLEVALUE('Code',$,IFCLABEL('007')); #11=IFCPROPERTYSINGLEVALUE('Count',$,IFCINTEGER(7));
         #12=IFCPROPERTYSINGLEVALUE('Built',$,IFCDATE('2001-02-03'));
         #13=IFCPROPERTYBOUNDEDVALUE('Range',$,IFCREAL(9.),IFCREAL(1.));
         #14=IFCCOMPLEXPROPERTY('Inner',$,$,(#11)); #15=IFCPROPERTYSINGLEVALUE('Open');",
    );
    let table = table(&model, "IfcWall");

    for (heading, cell) in [
        ("Set.Code", Cell::Text("007".into())),
        ("Set.Count", Cell::Integer(7)),
        ("Set.Built", Cell::Date(NaiveDate::from_ymd_opt(2001, 2, 3).unwrap())),
        ("Set.Range.lower", Cell::Real(1.0)),
        ("Set.Range.upper", Cell::Real(9.0)),
        ("Set.Inner.Count", Cell::Integer(7)),
        ("Set.Open", Cell::Empty),
    ] {
        assert_eq!(column(&table, heading), [cell]);
    }
}

#[test]
fn headings_that_would_repeat_are_numbered() {
    let model = wall_with(
        "#10",
        "#10=IFCPROPERTYSINGLEVALUE('A.B',$,IFCINTEGER(1)); #11=IFCPROPERTYSINGLEVALUE('B',$,IFCINTEGER(2));
         #12=IFCPROPERTYSET(..,'Set.A',$,(#11)); #13=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1),#12);",
    );
    let table = table(&model, "IfcWall");

    assert_eq!(column(&table, "Set.A.B"), [Cell::Integer(1)]);
    assert_eq!(column(&table, "Set.A.B#2"), [Cell::Integer(2)]);
}

#[test]
fn a_complex_property_and_a_name_with_a_dot_keep_both_values() {
    let model = wall_with(
        "#10,#11",
        "#10=IFCPROPERTYSINGLEVALUE('A.B',$,IFCINTEGER(1)); #11=IFCCOMPLEXPROPERTY('A',$,$,(#12));
         #12=IFCPROPERTYSINGLEVALUE('B',$,IFCINTEGER(2));",
    );
    let table = table(&model, "IfcWall");

    assert_eq!(column(&table, "Set.A.B"), [Cell::Integer(1)]);
    assert_eq!(column(&table, "Set.A.B#2"), [Cell::Integer(2)]);
}

#[test]
fn several_models_give_one_table_with_a_column_for_each_unit() {
    let with_unit = |prefix: &str| {
        let data = "#10=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(2.),#11);";
        wall_with("#10", &format!("{data} #11=IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.);"))
    };
    let (first, second) = (with_unit("$"), with_unit(".MILLI."));
    let listing = |model, name| Listing::new(model, &Selection::new()).unwrap().file(name);
    let table = Table::new(&[listing(&first, "a.ifc"), listing(&second, "b.ifc")]);

    assert_eq!(table.columns()[0], "file");
    assert_eq!(column(&table, "file"), [Cell::Text("a.ifc".into()), Cell::Text("b.ifc".into())]);
    assert_eq!(column(&table, "Set.Width [m]"), [Cell::Real(2.0), Cell::Empty]);
    assert_eq!(column(&table, "Set.Width [mm]"), [Cell::Empty, Cell::Real(2.0)]);
}

#[test]
fn text_in_csv_is_quoted_and_is_no_formula() {
    for (value, field) in [
        ("IFCLABEL('=1+1')", "\"'=1+1\""),
        ("IFCLABEL('+49 30')", "\"'+49 30\""),
        ("IFCLABEL('-x')", "\"'-x\""),
        ("IFCLABEL('@SUM(A1)')", "\"'@SUM(A1)\""),
        ("IFCLABEL(' =1')", "\"' =1\""),
        ("IFCLABEL('''=1')", "\"''=1\""),
        ("IFCLABEL('a;\"b\",c\\X\\0Ad')", "\"a;\"\"b\"\",c\nd\""),
        ("IFCLABEL('007')", "\"007\""),
        ("IFCREAL(-1.5)", "-1.5"),
    ] {
        let model = wall_with("#10", &format!("#10=IFCPROPERTYSINGLEVALUE('P',$,{value});"));
        let csv = written(&model, &Selection::new(), ListFormat::Csv);
        assert!(csv.starts_with("\u{feff}\"id\",") && csv.ends_with(&format!(",{field}\r\n")), "{csv}");
    }
}

#[test]
fn an_empty_selection_is_still_a_document_and_a_table() {
    let (model, pumps) = (office(), Selection::new().entity("IfcPump"));

    let document: Value = serde_json::from_str(&written(&model, &pumps, ListFormat::Json)).unwrap();
    assert_eq!(document["elements"], Value::Array(Vec::new()));
    assert_eq!(written(&model, &pumps, ListFormat::JsonLines), "");
    assert_eq!(written(&model, &pumps, ListFormat::Csv), "\u{feff}\"id\",\"type\",\"Name\"\r\n");
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    let wall = |number: usize| {
        let (id, name) = (10 * number, number % 700);
        format!(
            "#{id}1=IFCWALL(..); #{id}2=IFCPROPERTYSINGLEVALUE('P{name}',$,IFCINTEGER({number}));
             #{id}3=IFCPROPERTYSET(..,'Set',$,(#{id}2,#{id}2)); #{id}4=IFCRELDEFINESBYPROPERTIES(..,$,$,(#{id}1),#{id}3);"
        )
    };
    let model = model(&(1..=1500).map(wall).collect::<String>());

    for format in [ListFormat::Json, ListFormat::Csv] {
        let [one, four] = [1, 4].map(|threads| {
            let listings = [Listing::new(&model, &Selection::new()).unwrap().threads(threads)];
            let mut bytes = Vec::new();
            elements::write(&mut bytes, &listings, format).unwrap();
            (bytes, listings[0].warnings().to_vec())
        });
        assert!(one == four, "{format:?}");
        assert_eq!((one.0.split(|byte| *byte == b'\n').count() > 1500, one.1[0].count), (true, 1500));
    }
}
