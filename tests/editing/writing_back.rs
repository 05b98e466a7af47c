//! Whatever a struct of one's own can read, `insert_from` and `update_from` can write.

use crate::support::*;
use ifcxml::{Code, Model, Release};
use serde::{Deserialize, Serialize};
use serde_json::json;

#[derive(Serialize, Deserialize, Debug, Clone, PartialEq)]
struct Property<T> {
    name: String,
    nominal_value: T,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Line {
    points: Vec<Point>,
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Point {
    coordinates: (f64, f64),
}

fn read<T: for<'de> Deserialize<'de>>(model: &Model, id: &str) -> T {
    model.by_id(id).unwrap().deserialize().unwrap()
}

fn update(model: &mut Model, id: &str, value: &impl Serialize) -> ifcxml::Result<()> {
    model.update_from(model.by_id(id).unwrap().handle(), value)
}

#[test]
fn a_plain_value_in_a_select_keeps_its_type() {
    let mut model = step("#1=IFCPROPERTYSINGLEVALUE('U',$,IFCTHERMALTRANSMITTANCEMEASURE(0.24),$);");
    let property = Property { nominal_value: 0.2, ..read(&model, "i1") };
    update(&mut model, "i1", &property).unwrap();
    assert_eq!(
        instance(&model, "i1")["NominalValue"],
        json!({"type": "IfcThermalTransmittanceMeasure", "value": 0.2})
    );
}

#[test]
fn a_plain_value_in_a_new_select_gets_the_usual_type() {
    let mut model = Model::new(Release::Ifc4Add2);
    for (value, ty) in [
        (json!(true), "IfcBoolean"),
        (json!(3), "IfcInteger"),
        (json!(0.5), "IfcReal"),
        (json!("Oak"), "IfcLabel"),
        (json!("x".repeat(256)), "IfcText"),
    ] {
        let property = Property { name: "P".into(), nominal_value: &value };
        let handle = model.insert_from("IfcPropertySingleValue", &property).unwrap();
        assert_eq!(json!(model.instance(handle))["NominalValue"], json!({"type": ty, "value": value}));
    }
}

#[test]
fn a_nested_struct_changes_its_instance_in_place() {
    #[derive(Serialize, Deserialize)]
    struct Set {
        has_properties: Vec<Property<serde_json::Value>>,
    }

    let mut model = ifcxml::from_str(HOUSE).unwrap();
    let (before, id) = (canonical(&model), model.by_type("IfcPropertySet").next().unwrap().id().to_string());
    let mut set: Set = read(&model, &id);
    update(&mut model, &id, &set).unwrap();
    assert_eq!(canonical(&model), before);

    set.has_properties[1].nominal_value = json!("REI 90");
    update(&mut model, &id, &set).unwrap();
    let expected: Vec<_> = before.iter().map(|line| line.replacen("REI 30", "REI 90", 1)).collect();
    assert_eq!(canonical(&model), expected);

    set.has_properties.push(Property { name: "Load".into(), nominal_value: json!(true) });
    update(&mut model, &id, &set).unwrap();
    assert_eq!((model.len(), read::<Set>(&model, &id).has_properties.len()), (before.len() + 1, 4));
}

#[test]
fn changing_a_shared_value_leaves_its_other_users_alone() {
    let mut model = step(
        "#1=IFCCARTESIANPOINT((0.,0.));#2=IFCCARTESIANPOINT((1.,0.));#3=IFCPOLYLINE((#1,#2,#1));#4=IFCVERTEXPOINT(#1);",
    );
    let mut line: Line = read(&model, "i3");
    line.points.iter_mut().for_each(|point| point.coordinates.1 = 5.0);
    update(&mut model, "i3", &line).unwrap();

    assert_eq!(read::<Line>(&model, "i3"), line);
    assert_eq!(instance(&model, "i1")["Coordinates"], json!([0.0, 0.0]));
    assert_eq!(instance(&model, "i3")["Points"], json!([{"ref": "i5"}, {"ref": "i2"}, {"ref": "i5"}]));
}

#[test]
fn nested_structs_are_inserted_together_or_not_at_all() {
    let mut model = Model::new(Release::Ifc2x3);
    let line = Line { points: vec![Point { coordinates: (0.0, 1.0) }, Point { coordinates: (2.0, 3.0) }] };
    let handle = model.insert_from("IfcPolyline", &line).unwrap();
    assert_eq!((model.instance(handle).unwrap().deserialize::<Line>().unwrap(), model.len()), (line, 3));

    let before = json(&model);
    let faulty = json!({"Points": [{"Coordinates": [7, 7]}, {"Coordinates": [true]}]});
    assert_eq!(model.insert_from("IfcPolyline", &faulty).unwrap_err().code(), Code::WrongType);
    assert_eq!(model.update_from(handle, &faulty).unwrap_err().code(), Code::WrongType);
    assert_eq!(json(&model), before);
}

#[test]
fn a_struct_that_fits_several_entities_must_name_one() {
    let mut model = Model::new(Release::Ifc4Add2);
    let error = model.insert_from("IfcVertexPoint", &json!({"VertexGeometry": {}})).unwrap_err();
    assert!(error.to_string().contains("name it after its entity"), "{error}");
}

#[test]
fn a_struct_goes_back_through_an_inverse() {
    #[derive(Serialize, Deserialize)]
    struct Wall {
        contained_in_structure: Vec<Containment>,
    }
    #[derive(Serialize, Deserialize)]
    struct Containment {
        relating_structure: Storey,
    }
    #[derive(Serialize, Deserialize)]
    struct Storey {
        name: String,
    }

    let mut model = ifcxml::from_str(HOUSE).unwrap();
    let (len, mut wall) = (model.len(), read::<Wall>(&model, "south"));
    wall.contained_in_structure[0].relating_structure.name = "Cellar".into();
    update(&mut model, "south", &wall).unwrap();

    let neighbour: Wall = read(&model, "north");
    assert_eq!((&*neighbour.contained_in_structure[0].relating_structure.name, model.len()), ("Cellar", len));
}

#[test]
fn every_instance_goes_back_as_the_json_that_it_reads_as() {
    for text in [HOUSE, ELEMENT_LAYOUT, CURVES] {
        let original = ifcxml::from_str(text).unwrap();
        let mut model = original.clone();
        for instance in original.instances() {
            let value: serde_json::Value = instance.deserialize().unwrap();
            instance.attributes().for_each(|(each, _)| model.unset(instance.handle(), each.name()).unwrap());
            model.update_from(instance.handle(), &value).unwrap();
        }
        assert_same(&model, &original);
    }
}
