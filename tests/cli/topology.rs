//! `ifcxml topology`.

use super::*;

#[test]
fn topology_reports_in_each_format() {
    let folder = Folder::with(&[("house", HOUSE), ("lintel", ELEMENT_LAYOUT)]);
    let lintel = folder.json("topology lintel --format json");
    assert_eq!(
        lintel["edges"],
        json!([{"id": "i20", "start": "i21", "end": "i23", "length": 1200.0, "self_loop": false}])
    );
    assert_eq!(
        json!([lintel["edge_features"][1]["host"], lintel["edge_features"][1]["radius"]]),
        json!(["i10", 8.0])
    );
    assert!(
        folder
            .run("topology house")
            .out
            .contains("front-body  IfcPolygonalFaceSet  24        36     14     yes     1")
    );
    for (name, start) in [("a.SVG", "<svg"), ("a.obj", "# ifcxml"), ("a.json", "{"), ("a.txt", "56 vertices")]
    {
        assert_eq!(folder.run(&format!("topology house -o {name}")).status, 0);
        assert!(folder.read(name).starts_with(start.as_bytes()) && !folder.read(name).contains(&0x1B));
    }
}
