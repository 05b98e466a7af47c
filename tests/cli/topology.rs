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

const PAVILION: &str = include_str!("../../examples/pavilion.ifc");

#[test]
fn solids_are_built_on_request_and_otherwise_counted() {
    let folder = Folder::with(&[("pavilion", PAVILION), ("house", HOUSE)]);
    let plain = folder.run("topology pavilion --format json");
    assert!(plain.err.contains("left out 18 solids") && plain.err.contains("--solids"), "{}", plain.err);
    assert!(plain.status == 0 && !plain.out.contains("products"));
    assert_eq!([folder.run("topology pavilion -q").err, folder.run("topology house").err], [""; 2]);

    let report = folder.json("topology pavilion --solids --format json");
    assert_eq!((&report["totals"]["shells"], &report["findings"]), (&json!(18), &json!([])));
    assert_eq!(report["shells"][0]["type"], "IfcExtrudedAreaSolid");
    let terrace = report["products"][0].as_object().unwrap();
    assert_eq!((&terrace["type"], &terrace["left_out"], terrace.len()), (&json!("IfcSlab"), &json!(0), 5));
    assert!(terrace["bounds"][0] == json!([-1.0, -4.5, -0.45]) && terrace["volume"].is_f64());
    assert!(folder.run("topology pavilion --solids").out.contains("15 products with a body, 0 incomplete"));
}

#[test]
fn type_and_within_choose_products() {
    let folder = Folder::with(&[("pavilion", PAVILION), ("house", HOUSE)]);
    let walls = folder.json("topology pavilion --solids --type IfcWall --within Pavilion --format json");
    assert_eq!((walls["products"].as_array().unwrap().len(), &walls["totals"]["shells"]), (5, &json!(5)));
    assert!(
        folder
            .run("topology pavilion --solids --type IfcWall --format svg")
            .out
            .contains("class=\"opening\"")
    );
    assert_eq!(folder.json("topology house --type IfcRoof --format json")["totals"]["shells"], 1);

    let misspelt = folder.run("topology pavilion --solids --type IfcWal -o a.svg");
    assert!(
        misspelt.status == 2 && misspelt.err.contains("IfcWall") && !folder.0.path().join("a.svg").exists()
    );
}

#[test]
fn a_selection_confines_the_edge_features_and_says_when_it_is_empty() {
    let folder = Folder::with(&[("lintel", ELEMENT_LAYOUT)]);
    for (entity, count) in [("IfcBuildingElement", 2), ("IfcRoundedEdgeFeature", 1), ("IfcPile", 0)] {
        let outcome = folder.run(&format!("topology lintel --type {entity} --to json"));
        let report: Value = serde_json::from_str(&outcome.out).unwrap();

        assert_eq!(report["edge_features"].as_array().unwrap().len(), count, "{entity}");
        assert_eq!(outcome.err.contains("choose no product of lintel"), count == 0, "{}", outcome.err);
    }
}

#[test]
fn a_report_never_replaces_a_model() {
    let folder = Folder::with(&[("house", HOUSE), ("other.IFC", PAVILION)]);
    for arguments in ["-o ./house", "-o house --format svg", "-o other.IFC"] {
        let outcome = folder.run(&format!("topology house {arguments}"));
        assert!(outcome.status == 2 && outcome.err.contains("would replace the model"), "{}", outcome.err);
    }
    assert_eq!((folder.read("house"), folder.read("other.IFC")), (HOUSE.into(), PAVILION.into()));
    assert_eq!(folder.run("topology house -o report.xml").status, 0);
}

#[test]
fn findings_that_are_not_shown_point_to_the_call_that_lists_them() {
    let spheres: String = (9001..9030).map(|id| format!("#{id}=IFCSPHERE($,1.);\n")).collect();
    let folder = Folder::with(&[("spheres", &PAVILION.replacen("DATA;", &format!("DATA;\n{spheres}"), 1))]);
    let text = folder.run("topology spheres --solids").out;
    assert!(text.contains("more of left-out; --format json lists every one"), "{text}");

    let report = folder.json("topology spheres --solids --format json");
    assert_eq!(report["findings"].as_array().unwrap().len(), 29);
}

#[test]
fn the_text_has_names_and_units_and_starts_with_what_is_faulty() {
    let faulty = "\
#9001=IFCCARTESIANPOINT((0.,0.,0.)); #9002=IFCCARTESIANPOINT((1.,0.,0.)); #9003=IFCCARTESIANPOINT((0.,1.,0.));
#9004=IFCPOLYLOOP((#9001,#9002,#9003)); #9005=IFCFACEOUTERBOUND(#9004,.T.); #9006=IFCFACE((#9005));
#9007=IFCCLOSEDSHELL((#9006)); #9008=IFCFACETEDBREP(#9007); #9009=IFCSPHERE($,1.);
#9010=IFCSHAPEREPRESENTATION($,'Body','Brep',(#9008,#9009)); #9011=IFCPRODUCTDEFINITIONSHAPE($,$,(#9010));
#9012=IFCPLATE('0000000000000000009012',$,'Torn sail',$,$,$,#9011,$,$);
ENDSEC;";
    let (data, end) = PAVILION.rsplit_once("ENDSEC;").unwrap();
    let folder = Folder::with(&[("torn", &format!("{data}{faulty}{end}"))]);
    let text = folder.run("topology torn --solids").out;

    let table = |start: &str| text.lines().skip_while(|line| !line.starts_with(start)).collect::<Vec<_>>();
    let (shells, products) = (table("shell "), table("product "));
    assert!(shells[1].starts_with("i9007") && shells[1].ends_with("Torn sail"), "{text}");
    assert!(products[0].contains("size [m]") && products[0].contains("volume [m³]"), "{text}");
    assert!(products[1].starts_with("i9012") && products[1].contains("Torn sail"), "{text}");
    assert!(folder.run("topology torn").out.contains("Torn sail"));
}
