//! The report as text, JSON and a table.

use crate::{END, OFFICE, appended, edited, read};
use ifcxml::diff::{Diff, DiffFormat, DiffOptions};

fn sample() -> Diff {
    let door = appended("#300=IFCDOOR('0ZdJ8kNqL1FQh4cIa0wXr2',$,'=Side\\X\\1B door',$,$,$,$,$,$,$,$,$,$);");
    let edits = [
        ("'REI 90'", "'REI 60'"),
        ("(#82,15.", "(#82,20."),
        (END, &door),
        ("(#150,#198,#208)", "(#150,#198,#208,#300)"),
    ];
    ifcxml::diff(&read(OFFICE), &read(&edited(OFFICE, &edits))).unwrap()
}

fn written(diff: &Diff, format: DiffFormat) -> String {
    let mut bytes = Vec::new();
    diff.write(&mut bytes, format).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn text() {
    let expected = r#"3 changed, 1 added

~ IfcWallType "Brick 240"  2vCZi_5a5MBO_05H08wESh, 4 occurrences
    material_parts.Plaster.thickness: 15 mm → 20 mm  (i83)

~ IfcWall "West wall"  3n8VCSgbDGlhcAx7oolG$a
~ IfcWall "East wall"  0p$kEVNNPL$h8kP3f6uEfF
    Pset_WallCommon.FireRating: "REI 90" → "REI 60"

+ IfcDoor "=Side\u{1b} door" in "First floor"  0ZdJ8kNqL1FQh4cIa0wXr2
"#;
    assert_eq!(sample().to_string(), expected);
    assert!(written(&sample(), DiffFormat::ColouredText).contains("\x1b[31m \"REI 90\"\x1b[0m"));
    assert_eq!(Diff::default().to_string(), "no differences\n");
}

#[test]
fn long_texts_show_where_they_differ() {
    let with = |word: &str| {
        let text = format!("'{} {word} {}'", "a".repeat(100), "z".repeat(100));
        read(&edited(OFFICE, &[("'Reception'", &text)]))
    };
    let report = ifcxml::diff(&with("old"), &with("new")).unwrap().to_string();
    assert!(report.contains(&format!("\"…{} old {}…\" →", "a".repeat(23), "z".repeat(23))), "{report}");
}

#[test]
fn json() {
    let text = written(&sample(), DiffFormat::Json);
    let lines: Vec<_> = text.lines().collect();

    assert_eq!(lines[0], r#"{"format":"ifcxml-diff","version":1,"changes":["#);
    assert_eq!(
        lines[2],
        r#"{"change":"changed","type":"IfcWall","GlobalId":"3n8VCSgbDGlhcAx7oolG$a","Name":"West wall","old_id":"i123","new_id":"i123","differences":[{"path":["properties","Pset_WallCommon","FireRating"],"old":"REI 90","new":"REI 60"}]},"#
    );
    let document: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!(document["changes"][3]["Name"], "=Side\x1b door");
    assert_eq!(
        written(&Diff::default(), DiffFormat::Json),
        "{\"format\":\"ifcxml-diff\",\"version\":1,\"changes\":[]}\n"
    );
}

#[test]
fn csv_has_a_row_for_each_difference() {
    let text = written(&sample(), DiffFormat::Csv);
    let rows: Vec<_> = text.lines().collect();

    assert_eq!(rows.len(), 5);
    assert!(rows[1].contains(r#""material_parts.Plaster.thickness",15.0,"mm",20.0,"mm""#), "{text}");
    assert!(rows[4].starts_with(r#""added","IfcDoor","0ZdJ8kNqL1FQh4cIa0wXr2","'=Side"#), "{text}");
}

#[test]
fn the_thread_count_changes_nothing() {
    let (old, new) = (read(OFFICE), read(crate::support::HOUSE));
    let [one, many] = [1, 4].map(|threads| DiffOptions::new().threads(threads).compare(&old, &new).unwrap());
    assert!(!one.is_empty());
    assert_eq!(one, many);
}

#[test]
fn a_table_is_compared_cell_by_cell_and_the_text_keeps_short() {
    let table = |rows: &[(u32, u32)]| {
        let mut text = "#2=IFCTABLEROW((IFCLABEL('Key'),IFCLABEL('Value')),.T.);".to_owned();
        let mut ids = "#2".to_owned();
        for (key, value) in rows {
            text += &format!("#1{key}=IFCTABLEROW((IFCINTEGER({key}),IFCINTEGER({value})),$);");
            ids += &format!(",#1{key}");
        }
        crate::support::step(&format!("{text}#1=IFCTABLE('T',({ids}),$);"))
    };
    let rows = |count: u32, offset: u32| (1..=count).map(|key| (key, key * 10 + offset)).collect::<Vec<_>>();

    let diff = crate::compare(&table(&rows(20, 0)), &table(&rows(21, 1)));
    let expected = "1 changed

~ IfcTable \"T\"  i1
    Rows.Value: 10 → 11  (i11)
    Rows.Value: 20 → 21  (i12)
    Rows.Value: 30 → 31  (i13)
    … and 17 more
    Rows: added [21, 211]
";
    assert_eq!((diff.to_string().as_str(), diff.changes[0].differences.len()), (expected, 21));

    let swapped = crate::compare(&table(&[(1, 1), (2, 2)]), &table(&[(2, 2), (1, 1)]));
    assert_eq!(swapped.changes[0].differences[0].note.as_deref(), Some("their order differs"));
}
