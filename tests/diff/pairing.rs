//! Objects without a GlobalId, with a repeated one, or with a new one on each export.

use crate::{OFFICE, assert_equal, between, compare, edited, lines, read, scramble::scrambled, support};
use ifcxml::{Model, diff::PairedBy};

/// The office with each GlobalId replaced.
fn with_global_ids(text: &str, replace: impl Fn(usize) -> Option<String>) -> Model {
    let mut model = read(text);
    let rooted: Vec<_> = model.by_type("IfcRoot").map(|instance| instance.handle()).collect();
    for (index, handle) in rooted.into_iter().enumerate() {
        match replace(index) {
            Some(global_id) => model.set(handle, "GlobalId", global_id).unwrap(),
            None => model.unset(handle, "GlobalId").unwrap(),
        }
    }
    model
}

/// Many copies of the office under fresh ids, with the same GlobalIds. `edit` gives each copy's text.
fn tiled(count: usize, edit: impl Fn(usize, &str) -> String) -> Model {
    let data = &OFFICE[OFFICE.find("#1=").unwrap()..OFFICE.rfind("ENDSEC").unwrap()];
    let tiles: String =
        (1..=count).map(|tile| edit(tile, data).replace('#', &format!("#{tile}000"))).collect();
    support::step(&tiles)
}

fn doors(global_id: impl Fn(usize) -> String, places: &[u32]) -> String {
    let mut text = String::new();
    for (index, x) in places.iter().enumerate() {
        let id = index + 1;
        text += &format!(
            "#{id}1=IFCCARTESIANPOINT(({x}.,0.,0.));#{id}2=IFCAXIS2PLACEMENT3D(#{id}1,$,$);#{id}3=IFCLOCALPLACEMENT($,#{id}2);
            #{id}4=IFCDOOR({},$,'Door',$,$,#{id}3,$,$,$,$,$,$,$);",
            global_id(index)
        );
    }
    text
}

#[test]
fn objects_without_global_ids() {
    let old = with_global_ids(OFFICE, |_| None);
    assert_equal(&old, &scrambled(&old, 3));

    let renamed = with_global_ids(&edited(OFFICE, &[("'West wall'", "'Garden wall'")]), |_| None);
    let diff = compare(&old, &scrambled(&renamed, 4));
    assert_eq!(lines(&diff), ["IfcWall Garden wall: Name: West wall > Garden wall"]);
    assert_eq!(diff.changes[0].paired_by, Some(PairedBy::Relations));
}

#[test]
fn one_global_id_for_everything() {
    let same = |_| Some("0000000000000000000000".to_owned());
    let old = with_global_ids(OFFICE, same);
    assert_equal(&old, &scrambled(&old, 5));

    let new = with_global_ids(&edited(OFFICE, &[("'Reception'", "'Lobby'")]), same);
    assert_eq!(lines(&compare(&old, &scrambled(&new, 6))), ["IfcSpace 001: LongName: Reception > Lobby"]);
}

#[test]
fn new_global_ids_are_a_difference_of_their_own() {
    let edits = [("'Entrance',", "'Front door',"), ("'Reception'", "'Lobby'")];
    let new = with_global_ids(&edited(OFFICE, &edits), |index| Some(format!("{index:022}")));
    let diff = compare(&read(OFFICE), &new);

    let others: Vec<_> = lines(&diff).into_iter().filter(|line| !line.contains(": GlobalId: ")).collect();
    assert_eq!(
        others,
        ["IfcSpace 001: LongName: Reception > Lobby", "IfcDoor Front door: Name: Entrance > Front door"]
    );
    assert_eq!(diff.changes.len(), new.by_type("IfcObjectDefinition").count());

    let method =
        |name| diff.changes.iter().find(|change| change.name.as_deref() == Some(name)).unwrap().paired_by;
    assert_eq!(
        ["Front door", "001", "Roof"].map(method),
        [PairedBy::Tag, PairedBy::Place, PairedBy::Content].map(Some)
    );
}

#[test]
fn equal_doors_are_told_apart_by_their_places() {
    let none = |_| "$".to_owned();
    assert!(between(&doors(none, &[1, 2, 3]), &doors(none, &[3, 1, 2])).is_empty());
    assert_eq!(between(&doors(none, &[1, 2, 3]), &doors(none, &[3, 1])), ["Removed IfcDoor Door"]);
    assert_eq!(
        between(&doors(none, &[1, 2, 3]), &doors(none, &[3, 1, 5])),
        ["IfcDoor Door: placement.Location: [2, 0, 0] > [5, 0, 0]"]
    );

    // Which of the two went where is anyone's guess.
    let diff = between(&doors(none, &[1, 2, 3]), &doors(none, &[3, 4, 5]));
    assert_eq!(
        diff,
        ["Added IfcDoor Door", "Added IfcDoor Door", "Removed IfcDoor Door", "Removed IfcDoor Door"]
    );
}

#[test]
fn two_tags_are_two_things() {
    let door = |number| format!("#1=IFCDOOR('{number:022}',$,'Door',$,$,$,$,'{number}',$,$,$,$,$);");
    assert_eq!(between(&door(1), &door(2)), ["Added IfcDoor Door", "Removed IfcDoor Door"]);
}

#[test]
fn copies_of_a_whole_building_are_not_mixed() {
    let old = tiled(12, |_, text| text.to_owned());
    assert_equal(&old, &scrambled(&old, 7));

    let new = tiled(12, |tile, text| match tile {
        3 => edited(text, &[("'First floor'", "'Loft'")]),
        8 => edited(text, &[("'Gypsum block'", "'Timber'"), ("((0.,0.,3000.))", "((0.,0.,3100.))")]),
        _ => text.to_owned(),
    });
    let expected = [
        "Added IfcMaterial Timber",
        "IfcBuildingStorey First floor: placement.Location: [0, 0, 3000] mm > [0, 0, 3100] mm",
        "IfcBuildingStorey Loft: Name: First floor > Loft",
        "IfcWallType Partition 100: materials: [Gypsum block] > [Timber]",
    ];
    let sorted = |diff| {
        let mut lines = lines(&diff);
        lines.sort();
        lines
    };

    let diff = compare(&old, &new);
    assert!(diff.changes[..3].iter().all(|change| change.old_id == change.new_id), "{diff}");
    assert_eq!(sorted(diff), expected);
    assert_eq!(sorted(ifcxml::diff(&old, &scrambled(&new, 8)).unwrap()), expected);
}

#[test]
fn a_move_between_two_copies_is_seen() {
    let storeys = |first: &str, second: &str| {
        format!(
            "#1=IFCBUILDINGSTOREY($,$,'S',$,$,$,$,$,$,$);#2=IFCBUILDINGSTOREY($,$,'S',$,$,$,$,$,$,$);
            #3=IFCWALL($,$,'W',$,$,$,$,$,$);#4=IFCWALL($,$,'W',$,$,$,$,$,$);#5=IFCWALL($,$,'W',$,$,$,$,$,$);#6=IFCWALL($,$,'W',$,$,$,$,$,$);
            #7=IFCRELCONTAINEDINSPATIALSTRUCTURE($,$,$,$,({first}),#1);#8=IFCRELCONTAINEDINSPATIALSTRUCTURE($,$,$,$,({second}),#2);"
        )
    };
    assert!(between(&storeys("#3", "#4,#5,#6"), &storeys("#3,#5,#6", "#4")).is_empty());
    assert_eq!(between(&storeys("#3,#4", "#5,#6"), &storeys("#3", "#4,#5,#6")), ["IfcWall W: parent: S > S"]);
}

#[test]
fn nested_objects_have_an_order() {
    let tasks = |order: &str| {
        let task = |id: u8| format!("#{id}=IFCTASK('{id:022}',$,'T{id}',$,$,$,$,$,$,.F.,$,$,$);");
        format!("{}#9=IFCRELNESTS($,$,$,$,#1,({order}));", (1..=4).map(task).collect::<String>())
    };
    assert_eq!(between(&tasks("#2,#3"), &tasks("#3,#2")), ["IfcTask T1: children: [T2, T3] > [T3, T2]"]);
    assert_eq!(between(&tasks("#2,#3"), &tasks("#2,#4,#3")), ["IfcTask T4: parent: - > T1"]);

    let split = format!("{}#10=IFCRELNESTS($,$,$,$,#1,(#4));", tasks("#2,#3"));
    assert!(between(&tasks("#2,#3,#4"), &split).is_empty());
    assert_eq!(between(&tasks("#3,#2,#4"), &split).len(), 1);
}

#[test]
fn a_new_template_names_its_set() {
    let catalogue = |members: &str, more: &str| {
        support::step(&format!(
            "#1=IFCPROPERTYSETTEMPLATE('0000000000000000000001',$,'Door data',$,$,$,({members}));
            #2=IFCSIMPLEPROPERTYTEMPLATE('0000000000000000000002',$,'Width',$,$,$,$,$,$,$,$,$);{more}"
        ))
    };
    let height = "#3=IFCSIMPLEPROPERTYTEMPLATE('0000000000000000000003',$,'Height',$,$,$,$,$,$,$,$,$);";

    let diff = compare(&catalogue("#2", ""), &catalogue("#2,#3", height));
    assert_eq!(lines(&diff), ["Added IfcSimplePropertyTemplate Height"]);
    assert_eq!(diff.changes[0].parent_name.as_deref(), Some("Door data"));

    let diff = compare(&catalogue("#2", height), &catalogue("#2,#3", height));
    assert_eq!(lines(&diff), ["IfcPropertySetTemplate Door data: templates: - > Height"]);
}
