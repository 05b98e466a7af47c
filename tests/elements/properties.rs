//! Every kind of property, and what a type passes down.

use super::*;
use serde_json::json;

#[test]
fn an_element_overrides_its_type_one_property_at_a_time() {
    let model = office();
    let wall = named(&model, "West wall");

    let found = entry(&model, &wall.id().to_string());
    assert_eq!(
        found["properties"],
        json!({"Pset_WallCommon": {"FireRating": "REI 90", "IsExternal": true, "ThermalTransmittance": 0.24}})
    );
    assert_eq!(found["quantities"], json!({"Qto_WallBaseQuantities": {"Length": 5000.0}}));
    assert_eq!(
        found["units"],
        json!({"Pset_WallCommon": {"ThermalTransmittance": "W/(m²·K)"}, "Qto_WallBaseQuantities": {"Length": "mm"}})
    );

    let is_inherited = |name| wall.property("Pset_WallCommon", name).unwrap().is_inherited;
    assert_eq!((is_inherited("FireRating"), is_inherited("IsExternal")), (false, true));
    assert!(wall.property("Pset_WallCommon", "Combustible").is_none());
}

#[test]
fn each_kind_of_property_has_its_shape() {
    let others = "#20=IFCORGANIZATION($,'Acme'); #21=IFCPROPERTYSINGLEVALUE('Inner',$,IFCINTEGER(7));";

    for (property, value, words) in [
        ("SINGLEVALUE('P',$,IFCLABEL('007'))", json!("007"), "007"),
        ("SINGLEVALUE('P',$,IFCBOOLEAN(.F.))", json!(false), "false"),
        ("SINGLEVALUE('P',$,IFCLOGICAL(.U.))", json!("UNKNOWN"), "UNKNOWN"),
        ("SINGLEVALUE('P',$,IFCCOMPLEXNUMBER((1.5,2.5)))", json!([1.5, 2.5]), "1.5; 2.5"),
        ("SINGLEVALUE('P',$,$)", json!(null), ""),
        ("ENUMERATEDVALUE('P',$,(IFCLABEL('NEW')))", json!(["NEW"]), "NEW"),
        ("LISTVALUE('P',$,(IFCINTEGER(1),IFCINTEGER(2)))", json!([1, 2]), "1; 2"),
        (
            "BOUNDEDVALUE('P',$,IFCREAL(9.5),IFCREAL(1.5),$,IFCREAL(4.5))",
            json!({"lower": 1.5, "upper": 9.5, "set_point": 4.5}),
            "lower: 1.5; upper: 9.5; set_point: 4.5",
        ),
        (
            "TABLEVALUE('P',$,(IFCINTEGER(1),IFCINTEGER(2)),(IFCLABEL('a'),IFCLABEL('b')),$,$,$,.LINEAR.)",
            json!({"defining": [1, 2], "defined": ["a", "b"], "interpolation": "LINEAR"}),
            "1 → a; 2 → b",
        ),
        (
            "REFERENCEVALUE('P',$,$,#20)",
            json!({"id": "i20", "type": "IfcOrganization", "Name": "Acme", "text": "Acme"}),
            "Acme",
        ),
    ] {
        let model = wall_with("#10", &format!("#10=IFCPROPERTY{property}; {others}"));
        assert_eq!(entry(&model, "i1")["properties"], json!({"Set": {"P": value}}), "{property}");
        assert_eq!(element(&model, "i1").property("Set", "P").unwrap().value.to_string(), words);
        assert!(warnings(&model).is_empty());
    }
}

#[test]
fn complex_properties_and_quantities_nest_with_their_units() {
    let model = wall_with(
        "#10",
        "#10=IFCCOMPLEXPROPERTY('Outer',$,'use',(#11)); #11=IFCCOMPLEXPROPERTY('Inner',$,'use',(#12));
         #12=IFCPROPERTYSINGLEVALUE('Gap',$,IFCLENGTHMEASURE(4.),#13); #13=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);
         #20=IFCELEMENTQUANTITY(..,'Layers',$,$,(#21)); #21=IFCPHYSICALCOMPLEXQUANTITY('Core',$,(#22),'layer');
         #22=IFCQUANTITYLENGTH('Width',$,#13,24.); #23=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1),#20);",
    );

    let wall = entry(&model, "i1");
    assert_eq!(wall["properties"], json!({"Set": {"Outer": {"Inner": {"Gap": 4.0}}}}));
    assert_eq!(wall["quantities"], json!({"Layers": {"Core": {"Width": 24.0}}}));
    assert_eq!(
        wall["units"],
        json!({"Set": {"Outer": {"Inner": {"Gap": "cm"}}}, "Layers": {"Core": {"Width": "cm"}}})
    );
}

#[test]
fn one_relationship_may_hold_several_sets() {
    let model = model(
        "#1=IFCWALL(..); #2=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(1));
         #3=IFCPROPERTYSET(..,'A',$,(#2)); #4=IFCPROPERTYSET(..,'B',$,(#2));
         #5=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1),IFCPROPERTYSETDEFINITIONSET((#3,#4)));",
    );
    assert_eq!(entry(&model, "i1")["properties"], json!({"A": {"P": 1}, "B": {"P": 1}}));
}

#[test]
fn predefined_sets_go_by_their_entity_and_are_numbered() {
    let model = model(
        "#1=IFCDOOR(..); #2=IFCDOORTYPE(..,'Double',$,$,(#3,#4,#5)); #6=IFCRELDEFINESBYTYPE(..,$,$,(#1),#2);
         #3=IFCDOORLININGPROPERTIES(..,$,$,120.);
         #4=IFCDOORPANELPROPERTIES(..,$,$,$,.SWINGING.,0.6,.LEFT.);
         #5=IFCDOORPANELPROPERTIES(..,$,$,$,.FIXEDPANEL.,0.4,.RIGHT.);
         #7=IFCPROJECT(..,$,$,$,$,$,$,#8); #8=IFCUNITASSIGNMENT((#9)); #9=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);",
    );

    let door = entry(&model, "i1");
    let expected = json!({
        "IfcDoorLiningProperties": {"LiningDepth": 120.0},
        "IfcDoorPanelProperties": {"PanelOperation": "SWINGING", "PanelWidth": 0.6, "PanelPosition": "LEFT"},
        "IfcDoorPanelProperties#2": {"PanelOperation": "FIXEDPANEL", "PanelWidth": 0.4, "PanelPosition": "RIGHT"},
    });
    assert_eq!(door["properties"], expected);
    assert_eq!(door["units"], json!({"IfcDoorLiningProperties": {"LiningDepth": "mm"}}));
    assert!(warnings(&model).is_empty());
}

#[test]
fn materials_and_profiles_have_properties() {
    let ifc4 = model(
        "#1=IFCMATERIAL('Steel'); #2=IFCCIRCLEPROFILEDEF(.AREA.,'R10',$,10.);
         #3=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(1));
         #4=IFCMATERIALPROPERTIES('OfSteel',$,(#3),#1); #5=IFCPROFILEPROPERTIES('OfBar',$,(#3),#2);",
    );
    assert_eq!(entry(&ifc4, "i1")["properties"], json!({"OfSteel": {"P": 1}}));
    assert_eq!(entry(&ifc4, "i2")["properties"], json!({"OfBar": {"P": 1}}));

    let ifc2x3 = model_of(
        "IFC2X3",
        "#1=IFCMATERIAL('Steel'); #2=IFCCIRCLEPROFILEDEF(.AREA.,'R10',$,10.);
         #3=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(1));
         #4=IFCEXTENDEDMATERIALPROPERTIES(#1,(#3),$,'OfSteel'); #5=IFCGENERALMATERIALPROPERTIES(#1,$,$,7850.);
         #6=IFCGENERALPROFILEPROPERTIES($,#2,2.5);",
    );
    assert_eq!(
        entry(&ifc2x3, "i1")["properties"],
        json!({"OfSteel": {"P": 1}, "IfcGeneralMaterialProperties": {"MassDensity": 7850.0}})
    );
    assert_eq!(
        entry(&ifc2x3, "i2")["properties"],
        json!({"IfcGeneralProfileProperties": {"PhysicalWeight": 2.5}})
    );
}

#[test]
fn ifc2x3_has_overriding_properties_and_entities_for_dates() {
    let model = model_of(
        "IFC2X3",
        "#1=IFCWALL(..); #2=IFCPROPERTYSET(..,'Set',$,(#3,#4)); #3=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(1));
         #4=IFCPROPERTYREFERENCEVALUE('Built',$,$,#5); #5=IFCCALENDARDATE(3,2,2001);
         #6=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(2)); #7=IFCRELOVERRIDESPROPERTIES(..,$,$,(#1),#2,(#6));",
    );
    assert_eq!(entry(&model, "i1")["properties"], json!({"Set": {"P": 2, "Built": "2001-02-03"}}));
    assert!(warnings(&model).is_empty());
}
