//! Which instance each item of a list of structs is written to.

use crate::support::*;
use ifcxml::Model;
use serde_json::{Value, json};

const SET: &str = "
    #1=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
    #2=IFCPROPERTYSINGLEVALUE('Width','clear width',IFCLENGTHMEASURE(900.),#1);
    #3=IFCPROPERTYSINGLEVALUE('Mass',$,IFCMASSMEASURE(42.),$);
    #4=IFCPROPERTYSET('0000000000000000000004',$,'Data',$,(#2,#3));";

const LAYERS: &str = "
    #1=IFCMATERIAL('Brick',$,$);#2=IFCMATERIALLAYER(#1,100.,$,$,$,$,$);
    #5=IFCMATERIAL('Wool',$,$);#3=IFCMATERIALLAYER(#5,200.,$,$,$,$,$);#4=IFCMATERIALLAYERSET((#2,#3),$,$);";

/// Writes a list of #4, and gives the ids of its items and the codes of the warnings.
fn write_list(model: &mut Model, attribute: &str, items: Vec<Value>) -> (String, String) {
    model.update_from(model.by_id("i4").unwrap().handle(), &json!({attribute: items})).unwrap();
    let ids: Vec<_> =
        model.by_id("i4").unwrap().follow_all(attribute).map(|item| item.id().to_string()).collect();
    (ids.join(" "), codes(&model.take_edit_warnings()).join(" "))
}

fn properties(items: &[(&str, f64)]) -> Vec<Value> {
    items.iter().map(|(name, value)| json!({"name": name, "nominal_value": value})).collect()
}

#[test]
fn a_new_item_has_nothing_of_the_one_that_went() {
    let mut model = step(SET);
    write_list(&mut model, "HasProperties", properties(&[("Mass", 42.0), ("Price", 99.0)]));

    let value = json!({"type": "IfcReal", "value": 99.0});
    assert_eq!(
        instance(&model, "i5"),
        json!({"id": "i5", "type": "IfcPropertySingleValue", "Name": "Price", "NominalValue": value})
    );
    assert!(model.by_id("i2").is_none() && model.by_id("i1").is_some());
}

#[test]
fn an_item_is_known_by_its_name() {
    for (items, ids, warnings) in [
        (&[("Mass", 43.0), ("Width", 800.0)][..], "i3 i2", ""),
        (&[("Mass", 43.0)], "i3", ""),
        (&[("Price", 1.0), ("Width", 800.0), ("Mass", 43.0)], "i5 i2 i3", ""),
        (&[("Price", 99.0), ("Mass", 42.0)], "i5 i3", "ambiguous-item"),
        (&[("Breadth", 900.0), ("Mass", 42.0)], "i2 i3", "ambiguous-item"),
    ] {
        assert_eq!(
            write_list(&mut step(SET), "HasProperties", properties(items)),
            (ids.into(), warnings.into())
        );
    }
}

#[test]
fn an_item_with_an_id_may_be_renamed_and_stays_when_it_is_dropped() {
    let mut model = step(SET);
    let items = vec![json!({"id": "i3", "name": "Weight", "nominal_value": 50.0})];
    assert_eq!(write_list(&mut model, "HasProperties", items), ("i3".into(), String::new()));
    assert_eq!(instance(&model, "i3")["NominalValue"]["type"], "IfcMassMeasure");
    assert_eq!(model.len(), 4);
}

#[test]
fn a_position_counts_only_where_nothing_has_moved() {
    for (thicknesses, ids, warnings) in [
        (&[150.0, 200.0][..], "i2 i3", ""),
        (&[200.0, 200.0], "i2 i3", ""),
        (&[200.0, 100.0], "i3 i2", ""),
        (&[200.0, 50.0], "i3 i6", "ambiguous-item"),
        (&[100.0, 10.0, 200.0], "i2 i6 i3", ""),
    ] {
        let items = thicknesses.iter().map(|thickness| json!({"LayerThickness": thickness})).collect();
        assert_eq!(write_list(&mut step(LAYERS), "MaterialLayers", items), (ids.into(), warnings.into()));
    }
}

#[test]
fn a_global_id_names_its_instance_wherever_that_stood() {
    let mut model = step(
        "#1=IFCWALL('0000000000000000000001',$,'South',$,$,$,$,$,$);#2=IFCWALL('0000000000000000000002',$,'North',$,$,$,$,$,$);
         #4=IFCRELASSIGNSTOGROUP('0000000000000000000004',$,$,$,(#1),$,$);",
    );
    let items = vec![json!({"GlobalId": "0000000000000000000002", "Name": "Garden"})];
    assert_eq!(write_list(&mut model, "RelatedObjects", items).0, "i2");
    assert_eq!((&instance(&model, "i2")["Name"], model.len()), (&json!("Garden"), 3));
}

#[test]
fn a_failed_update_leaves_no_warning() {
    let mut model = step(SET);
    let before = json(&model);
    let faulty = json!({"HasProperties": properties(&[("Price", 99.0), ("Mass", 42.0)]), "Name": [1]});
    assert!(model.update_from(model.by_id("i4").unwrap().handle(), &faulty).is_err());
    assert_eq!((json(&model), model.edit_warnings()), (before, vec![]));
}
