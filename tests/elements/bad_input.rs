//! Broken models give a result and a warning, and lose no value.

use super::*;
use serde_json::json;

#[test]
fn dangling_references_cost_only_themselves() {
    let model = wall_with(
        "#90,#10,#11",
        "#10=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(2.),#91); #11=IFCPROPERTYREFERENCEVALUE('Maker',$,$,#92);
         #12=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1),#93); #13=IFCRELDEFINESBYTYPE(..,$,$,(#1),#94);
         #14=IFCRELASSOCIATESMATERIAL(..,$,$,(#1),#95); #15=IFCRELAGGREGATES(..,$,$,#96,(#1));
         #16=IFCSPACE(..); #17=IFCRELCONTAINEDINSPATIALSTRUCTURE(..,$,$,(#97,#1),#16);",
    );

    let expected = json!({
        "id": "i1", "type": "IfcWall", "GlobalId": "0000000000000000000001", "Name": "Wall", "parent": "i16",
        "properties": {"Set": {"Width": 2.0, "Maker": {"id": "i92"}}},
    });
    assert_eq!(entry(&model, "i1"), expected);
    assert!(codes(model.warnings()).contains(&"dangling-reference"));
}

#[test]
fn a_circle_of_parents_ends() {
    let model = model(
        "#1=IFCBUILDINGSTOREY(..,'Storey'); #2=IFCSPACE(..,'Room'); #3=IFCWALL(..,'Wall'); #4=IFCSLAB(..,'Slab');
         #5=IFCRELAGGREGATES(..,$,$,#1,(#2)); #6=IFCRELAGGREGATES(..,$,$,#2,(#1));
         #7=IFCRELCONTAINEDINSPATIALSTRUCTURE(..,$,$,(#3),#2); #8=IFCRELAGGREGATES(..,$,$,#4,(#4));",
    );

    let place = |entry: &Value| json!([entry["parent"], entry["storey"]]);
    let places: Vec<_> = entries(&model, &Selection::new()).iter().map(place).collect();
    assert_eq!(json!(places), json!([["i2", null], ["i1", "Storey"], ["i2", "Storey"], ["i4", null]]));
    assert_eq!(warnings(&model), ["cycle"]);

    assert_eq!(names(element(&model, "i3").ancestors()), ["Room", "Storey"]);
    assert_eq!(names(Selection::new().within("Room").select(&model).unwrap()), ["Storey", "Room", "Wall"]);

    let tree = written(&model, &Selection::new(), ListFormat::Tree);
    assert!(["Storey", "Room", "1 IfcWall", "1 IfcSlab"].iter().all(|word| tree.contains(word)), "{tree}");
}

#[test]
fn a_circle_of_classes_ends() {
    let model = model(
        "#1=IFCWALL(..); #2=IFCCLASSIFICATIONREFERENCE($,'A',$,#3); #3=IFCCLASSIFICATIONREFERENCE($,'B',$,#2);
         #4=IFCRELASSOCIATESCLASSIFICATION(..,$,$,(#1),#2);",
    );
    assert_eq!(entry(&model, "i1")["classifications"], json!([{"code": "A"}]));
    assert_eq!(warnings(&model), ["cycle"]);
}

#[test]
fn a_long_chain_of_parents_needs_no_stack() {
    let link = |id: usize| {
        format!("#{id}=IFCSPACE(..); #{}=IFCRELAGGREGATES(..,$,$,#{},(#{id}));", id + 100_000, id - 1)
    };
    let chain: String = (2..=5000).map(link).collect();
    let model = model(&format!("#1=IFCBUILDINGSTOREY(..,'Top'); {chain}"));

    let all = entries(&model, &Selection::new().within("Top"));
    assert_eq!((all.len(), &all[4999]["storey"]), (5000, &json!("Top")));
    assert_eq!(written(&model, &Selection::new(), ListFormat::Tree).lines().count(), 5000);
}

#[test]
fn a_complex_property_that_holds_itself_keeps_its_values() {
    let model = wall_with(
        "#10",
        "#10=IFCCOMPLEXPROPERTY('A',$,$,(#11)); #11=IFCCOMPLEXPROPERTY('B',$,$,(#10,#12));
         #12=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(1));",
    );

    let inner = &entry(&model, "i1")["properties"]["Set"]["A"]["B"];
    assert_eq!((&inner["P"], &inner["A"]["id"]), (&json!(1), &json!("i10")));
    assert_eq!(warnings(&model), ["cycle"]);
}

#[test]
fn complex_properties_that_are_deep_or_double_at_each_level_stay_small() {
    let deep = |id: usize| format!("#{id}=IFCCOMPLEXPROPERTY('C{id}',$,$,(#{}));", id + 2);
    let doubling = |id: usize| {
        let next = id - id % 2 + 2;
        format!("#{id}=IFCCOMPLEXPROPERTY('C{id}',$,$,(#{next},#{}));", next + 1)
    };

    for (levels, end) in
        [((10..10_000).map(deep).collect::<String>(), 10_000), ((10..50).map(doubling).collect(), 50)]
    {
        let leaves = format!(
            "#{end}=IFCPROPERTYSINGLEVALUE('P',$,IFCLABEL('leaf')); #{}=IFCPROPERTYSINGLEVALUE('Q');",
            end + 1
        );
        let model = wall_with("#10", &(levels + &leaves));

        for format in [ListFormat::JsonLines, ListFormat::Csv] {
            let text = written(&model, &Selection::new(), format);
            assert!(text.contains("\"leaf\"") && text.len() < 500_000, "{} bytes", text.len());
        }
        assert_eq!(warnings(&model), ["limit"]);
    }
}

#[test]
fn repeated_names_keep_every_value() {
    let model = wall_with(
        "#10,#11,#12,#13",
        "#10=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(1)); #11=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(2));
         #12=IFCPROPERTYSINGLEVALUE('P#2',$,IFCINTEGER(3)); #13=IFCPROPERTYSINGLEVALUE('Same',$,IFCINTEGER(4));
         #20=IFCPROPERTYSET(..,'Set',$,(#21,#22)); #21=IFCPROPERTYSINGLEVALUE('P',$,IFCINTEGER(5));
         #22=IFCPROPERTYSINGLEVALUE('Same',$,IFCINTEGER(4)); #23=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1),#20);",
    );

    assert_eq!(
        entry(&model, "i1")["properties"],
        json!({"Set": {"P": 5, "P#2": 3, "P#3": 1, "P#4": 2, "Same": 4}})
    );
    assert_eq!(warnings(&model), ["repeated-name"; 3]);
}

#[test]
fn what_has_no_name_goes_by_its_entity() {
    let model = model(
        "#1=IFCWALL(..); #2=IFCPROPERTYSET(..,$,$,(#4)); #3=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1),#2);
         #4=IFCPROPERTYSINGLEVALUE($,$,IFCINTEGER(1));",
    );
    assert_eq!(entry(&model, "i1")["properties"], json!({"IfcPropertySet": {"IfcPropertySingleValue": 1}}));
}

#[test]
fn a_raw_value_stays_as_text() {
    let model = support::ifc4(
        r#"<IfcDoor id="door" OverallHeight="tall"><IsDefinedBy><IfcRelDefinesByProperties><RelatingPropertyDefinition>
             <IfcPropertySet Name="Set"><HasProperties>
               <IfcPropertySingleValue Name="Width"><NominalValue>
                 <IfcLengthMeasure-wrapper>about 3</IfcLengthMeasure-wrapper></NominalValue></IfcPropertySingleValue>
               <IfcPropertySingleValue Name="Ratio"><NominalValue>
                 <IfcReal-wrapper>INF</IfcReal-wrapper></NominalValue></IfcPropertySingleValue>
               <IfcPropertySingleValue Name="Mood"><NominalValue>
                 <IfcMood-wrapper>calm</IfcMood-wrapper></NominalValue></IfcPropertySingleValue>
             </HasProperties></IfcPropertySet>
           </RelatingPropertyDefinition></IfcRelDefinesByProperties></IsDefinedBy></IfcDoor>"#,
    );

    let door = entry(&model, "door");
    assert_eq!(door["OverallHeight"], "tall");
    assert_eq!(door["properties"], json!({"Set": {"Width": "about 3", "Ratio": "INF", "Mood": "calm"}}));
    assert!(codes(model.warnings()).contains(&"wrong-type"));

    let csv = written(&model, &Selection::new(), ListFormat::Csv);
    assert!(csv.ends_with("\"tall\",\"about 3\",\"INF\",\"calm\"\r\n"), "{csv}");
}

#[test]
fn a_misplaced_instance_is_listed_with_a_warning() {
    let model = wall_with(
        "#10",
        "#10=IFCMATERIAL('Oak'); #11=IFCPROPERTYSINGLEVALUE('Loose',$,IFCINTEGER(1));
         #12=IFCRELDEFINESBYPROPERTIES(..,$,$,(#1),#11);",
    );

    let properties = &entry(&model, "i1")["properties"];
    assert_eq!(properties["Set"]["Oak"]["id"], "i10");
    assert_eq!(properties["IfcPropertySingleValue"], json!({"Loose": 1}));
    assert_eq!(warnings(&model), ["wrong-reference"; 2]);
}

#[test]
fn nan_is_no_value_as_in_step() {
    let model = support::json_model(
        "IFC4",
        r#"{"id":"i1","type":"IfcDoorType","Name":"Door","HasPropertySets":[{"type":"IfcPropertySet","Name":"Set",
            "HasProperties":[{"type":"IfcPropertySingleValue","Name":"P","NominalValue":{"type":"IfcReal","value":"NaN"}}]}]},
           {"id":"i2","type":"IfcBuildingStorey","Elevation":"NaN"}"#,
    );

    let all = entries(&model, &Selection::new());
    assert_eq!(all[0]["properties"], json!({"Set": {"P": null}}));
    assert_eq!(all[1], json!({"id": "i2", "type": "IfcBuildingStorey"}));
    assert_eq!(all, entries(&support::through(&model, ifcxml::Format::Step), &Selection::new()));
}
