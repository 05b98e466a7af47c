//! Materials, classifications, documents, groups, and the templates of catalogues.

use super::*;
use serde_json::json;

#[test]
fn every_form_of_material_assignment_gives_its_materials() {
    let parts = "
        #10=IFCMATERIAL('Oak'); #11=IFCMATERIAL('Glass'); #12=IFCCIRCLEPROFILEDEF(.AREA.,'R10',$,10.);
        #20=IFCMATERIALLAYER(#10,20.); #21=IFCMATERIALLAYER($,5.,.T.,'Air'); #22=IFCMATERIALLAYERSET((#20,#21,#20));
        #30=IFCMATERIALPROFILE($,$,#10,#12); #31=IFCMATERIALPROFILESET($,$,(#30));
        #32=IFCMATERIALPROFILE($,$,#11); #33=IFCMATERIALPROFILESET($,$,(#32));
        #40=IFCMATERIALCONSTITUENT('Pane',$,#11,0.75);";

    let oak = json!({"material": "Oak", "thickness": 20.0});
    let layers = json!([oak, {"name": "Air", "thickness": 5.0}, oak]);
    let bar =
        json!({"material": "Oak", "profile": {"id": "i12", "type": "IfcCircleProfileDef", "Name": "R10"}});
    let pane = json!([{"material": "Glass", "name": "Pane", "fraction": 0.75}]);

    for (assigned, materials, material_parts) in [
        ("('Steel')", json!(["Steel"]), json!(null)),
        ("LIST((#11,#10))", json!(["Glass", "Oak"]), json!(null)),
        ("LAYER(#10,20.)", json!(["Oak"]), json!([oak])),
        ("LAYERWITHOFFSETS(#10,20.)", json!(["Oak"]), json!([oak])),
        ("LAYERSET((#20,#21,#20))", json!(["Oak"]), layers.clone()),
        ("LAYERSETUSAGE(#22)", json!(["Oak"]), layers),
        ("PROFILE($,$,#10,#12)", json!(["Oak"]), json!([bar])),
        ("PROFILESET($,$,(#30))", json!(["Oak"]), json!([bar])),
        ("PROFILESETUSAGE(#31)", json!(["Oak"]), json!([bar])),
        (
            "PROFILESETUSAGETAPERING(#31,$,$,#33)",
            json!(["Oak", "Glass"]),
            json!([bar, {"material": "Glass"}]),
        ),
        ("CONSTITUENT('Pane',$,#11,0.75)", json!(["Glass"]), pane.clone()),
        ("CONSTITUENTSET($,$,(#40))", json!(["Glass"]), pane),
    ] {
        let model = model(&format!(
            "#1=IFCBEAM(..); #2=IFCMATERIAL{assigned}; #3=IFCRELASSOCIATESMATERIAL(..,$,$,(#1),#2); {parts}"
        ));
        let beam = entry(&model, "i1");
        assert_eq!(
            (&beam["materials"], &beam["material_parts"]),
            (&materials, &material_parts),
            "{assigned}"
        );
    }
}

#[test]
fn materials_fall_back_to_the_type() {
    let model = model(
        "#1=IFCWALL(..); #2=IFCWALL(..); #3=IFCWALLTYPE(..); #4=IFCRELDEFINESBYTYPE(..,$,$,(#1,#2),#3);
         #5=IFCMATERIAL('Brick'); #6=IFCRELASSOCIATESMATERIAL(..,$,$,(#3),#5);
         #7=IFCMATERIAL('Stone'); #8=IFCRELASSOCIATESMATERIAL(..,$,$,(#2),#7);",
    );

    for (id, material) in [("i1", "Brick"), ("i2", "Stone")] {
        assert_eq!(entry(&model, id)["materials"], json!([material]));
        assert_eq!(
            names(element(&model, id).materials().iter().filter_map(|part| part.material)),
            [material]
        );
    }
}

#[test]
fn a_class_follows_its_chain_and_overrides_the_types_in_its_system() {
    let model = model(
        "#1=IFCWALL(..); #2=IFCWALLTYPE(..); #3=IFCRELDEFINESBYTYPE(..,$,$,(#1),#2);
         #10=IFCCLASSIFICATION($,$,$,'Costs'); #11=IFCCLASSIFICATIONREFERENCE($,'330','Walls',#10);
         #12=IFCCLASSIFICATIONREFERENCE($,'331','Bearing walls',#11); #13=IFCRELASSOCIATESCLASSIFICATION(..,$,$,(#1),#12);
         #14=IFCRELASSOCIATESCLASSIFICATION(..,$,$,(#2),#11);
         #20=IFCCLASSIFICATION($,$,$,'Trades'); #21=IFCCLASSIFICATIONREFERENCE($,'012',$,#20);
         #22=IFCRELASSOCIATESCLASSIFICATION(..,$,$,(#2),#21);",
    );

    let expected = json!([{"system": "Costs", "code": "331", "name": "Bearing walls"}, {"system": "Trades", "code": "012"}]);
    assert_eq!(entry(&model, "i1")["classifications"], expected);

    let classes = element(&model, "i1").classifications();
    assert_eq!(names(classes[0].class.ancestors()), ["Walls", "Costs"]);
    assert_eq!(classes.len(), 2);
}

#[test]
fn ifc2x3_has_notations_and_leads_from_a_document_to_its_reference() {
    let model = model_of(
        "IFC2X3",
        "#1=IFCWALL(..); #2=IFCCLASSIFICATION('Us','1',$,'Costs'); #3=IFCCLASSIFICATIONNOTATIONFACET('331');
         #4=IFCCLASSIFICATIONITEM(#3,#2,'Bearing walls'); #5=IFCCLASSIFICATIONNOTATION((#3));
         #6=IFCRELASSOCIATESCLASSIFICATION(..,$,$,(#1),#5);
         #7=IFCDOCUMENTREFERENCE('plan.pdf'); #8=IFCDOCUMENTINFORMATION('A-1','Plan',$,(#7));
         #9=IFCRELASSOCIATESDOCUMENT(..,$,$,(#1),#8);",
    );

    let wall = entry(&model, "i1");
    assert_eq!(wall["classifications"], json!([{"system": "Costs", "code": "331", "name": "Bearing walls"}]));
    assert_eq!(
        wall["documents"],
        json!([{"id": "i8", "code": "A-1", "name": "Plan", "location": "plan.pdf"}])
    );
}

#[test]
fn an_element_has_its_documents_those_of_its_type_and_its_groups() {
    let model = model(
        "#1=IFCPUMP(..); #2=IFCPUMPTYPE(..); #3=IFCRELDEFINESBYTYPE(..,$,$,(#1),#2);
         #4=IFCDOCUMENTINFORMATION('M-1','Manual',$,'manual.pdf'); #5=IFCDOCUMENTREFERENCE($,$,$,'Page 4',#4);
         #6=IFCRELASSOCIATESDOCUMENT(..,$,$,(#2),#5);
         #7=IFCDOCUMENTREFERENCE('test.pdf'); #8=IFCRELASSOCIATESDOCUMENT(..,$,$,(#1),#7);
         #9=IFCDISTRIBUTIONSYSTEM(..,'Heating'); #10=IFCRELASSIGNSTOGROUPBYFACTOR(..,$,$,(#1),$,#9,0.5);",
    );

    let pump = entry(&model, "i1");
    let documents = json!([
        {"id": "i7", "location": "test.pdf"},
        {"id": "i5", "code": "M-1", "name": "Manual", "description": "Page 4", "location": "manual.pdf"},
    ]);
    assert_eq!(pump["documents"], documents);
    assert_eq!(pump["groups"], json!([{"id": "i9", "type": "IfcDistributionSystem", "Name": "Heating"}]));
    assert_eq!(element(&model, "i1").documents().len(), 2);
}

const CATALOGUE: &str = "
    #1=IFCCLASSIFICATION($,$,$,'Plant'); #2=IFCCLASSIFICATIONREFERENCE($,'460','Conveyors',#1);
    #3=IFCCLASSIFICATIONREFERENCE($,'461','Lifts',#2);
    #4=IFCPROPERTYSETTEMPLATE(..,'Lift data',$,$,$,(#5,#6)); #7=IFCRELASSOCIATESCLASSIFICATION(..,$,$,(#4),#3);
    #5=IFCSIMPLEPROPERTYTEMPLATE(..,'Load',$,.P_SINGLEVALUE.,'IfcReal',$,$,#8); #8=IFCSIUNIT(*,.MASSUNIT.,.KILO.,.GRAM.);
    #6=IFCSIMPLEPROPERTYTEMPLATE(..,'Drive',$,.P_ENUMERATEDVALUE.,$,$,#9);
    #9=IFCPROPERTYENUMERATION('Drives',(IFCLABEL('Rope'),IFCLABEL('Hydraulic')));
    #10=IFCTRANSPORTELEMENTTYPE(..,'L 630',$,$,(#11)); #11=IFCPROPERTYSET(..,$,$,(#12));
    #12=IFCPROPERTYSINGLEVALUE('Load',$,IFCREAL(630.)); #13=IFCRELDEFINESBYTEMPLATE(..,$,$,(#11),#4);";

#[test]
fn a_template_has_its_set_class_unit_and_allowed_values() {
    let model = model(CATALOGUE);
    let [load, drive] = ["i5", "i6"].map(|id| entry(&model, id));

    assert_eq!((&load["property_set"], &load["unit"]), (&json!("Lift data"), &json!("kg")));
    assert_eq!(load["classifications"], json!([{"system": "Plant", "code": "461", "name": "Lifts"}]));
    assert_eq!(drive["values"], json!(["Rope", "Hydraulic"]));
}

#[test]
fn a_class_lists_the_templates_that_it_calls_for() {
    let model = model(CATALOGUE);
    let lifts = entry(&model, "i3");

    assert_eq!(lifts["parent"], "i2");
    assert_eq!(
        (&lifts["templates"][0]["Name"], &lifts["templates"][1]["Name"]),
        (&json!("Load"), &json!("Drive"))
    );

    let classes = Selection::new().entity("IfcClassificationReference");
    let tree = "IfcClassification Plant\n└─ 460 Conveyors\n   └─ 461 Lifts\n";
    assert_eq!(written(&model, &classes, ListFormat::Tree), tree);
}

#[test]
fn a_product_takes_a_missing_set_name_unit_and_class_from_the_template() {
    for (written, value) in [("IFCREAL(630.)", json!(630.0)), ("IFCLABEL('630')", json!("630"))] {
        let model = model(&CATALOGUE.replace("IFCREAL(630.)", written));
        let product = entry(&model, "i10");

        assert_eq!(product["properties"], json!({"Lift data": {"Load": value}}));
        assert_eq!(product["units"], json!({"Lift data": {"Load": "kg"}}));
        assert_eq!(product["classifications"], json!([{"system": "Plant", "code": "461", "name": "Lifts"}]));
        assert_eq!(element(&model, "i10").classifications()[0].code, Some("461"));
    }

    let classified = model(&format!("{CATALOGUE} #20=IFCRELASSOCIATESCLASSIFICATION(..,$,$,(#10),#2);"));
    let expected = json!([{"system": "Plant", "code": "460", "name": "Conveyors"}]);
    assert_eq!(entry(&classified, "i10")["classifications"], expected);
}

#[test]
fn a_library_holds_what_it_declares() {
    let model = model(&format!(
        "{CATALOGUE} #20=IFCPROJECTLIBRARY(..,'Range'); #21=IFCRELDECLARES(..,$,$,#20,(#10));"
    ));
    let range = Selection::new().within("Range");

    assert_eq!(names(range.select(&model).unwrap()), ["L 630", "Range"]);
    let tree = "IfcProjectLibrary Range (1)\n└─ 1 IfcTransportElementType\n";
    assert_eq!(written(&model, &range, ListFormat::Tree), tree);
}
