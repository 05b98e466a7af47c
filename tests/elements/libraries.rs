//! What comes from a project library keeps that library's units.

use super::*;
use ifcxml::{
    Code, OwnedValue,
    elements::{Units, set_property},
};
use serde_json::json;

/// A project in millimetres with the wall `#30`, whose type `#20` is in a library in inches.
const WALL: &str = "
    #1=IFCPROJECT(..,$,$,$,$,$,$,#2); #2=IFCUNITASSIGNMENT((#3)); #3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
    #10=IFCPROJECTLIBRARY(..,'Imperial',$,$,$,$,$,#11); #11=IFCUNITASSIGNMENT((#12));
    #12=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'inch',#13); #13=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(25.4),#3);
    #14=IFCRELDECLARES(..,$,$,#10,(#20)); #20=IFCWALLTYPE(..,'Type',$,$,(#21,#25));
    #21=IFCPROPERTYSET(..,'Sizes',$,(#22,#23,#24)); #22=IFCPROPERTYSINGLEVALUE('Width',$,IFCLENGTHMEASURE(4.));
    #23=IFCPROPERTYENUMERATEDVALUE('Course',$,(IFCLENGTHMEASURE(3.))); #24=IFCPROPERTYSINGLEVALUE('Note',$,IFCLABEL('x'));
    #25=IFCELEMENTQUANTITY(..,'Amounts',$,$,(#26)); #26=IFCQUANTITYLENGTH('Height',$,$,96.);
    #30=IFCWALL(..,'Wall'); #31=IFCRELDEFINESBYTYPE(..,$,$,(#30),#20);";

const LAYERS: &str = "
    #40=IFCMATERIAL('Brick'); #41=IFCMATERIALLAYER(#40,4.); #42=IFCMATERIALLAYERSET((#41));
    #43=IFCRELASSOCIATESMATERIAL(..,$,$,(#20),#42);";

#[test]
fn layers_have_the_unit_of_where_they_come_from() {
    let usage = "#50=IFCMATERIALLAYERSETUSAGE(#42); #51=IFCRELASSOCIATESMATERIAL(..,$,$,(#30),#50);";
    let own = "#50=IFCMATERIALLAYER(#40,4.); #51=IFCRELASSOCIATESMATERIAL(..,$,$,(#30),#50);";

    for (more, symbol) in [("", "in"), (usage, "in"), (own, "mm")] {
        let model = model(&format!("{WALL} {LAYERS} {more}"));
        let parts = json!([{"material": "Brick", "thickness": 4.0, "unit": symbol}]);
        assert_eq!(entry(&model, "i30")["material_parts"], parts);

        let csv = written(&model, &Selection::new().id("i30"), ListFormat::Csv);
        assert!(csv.contains(&format!("\"Brick 4 {symbol}\"")), "{csv}");

        let unit = element(&model, "i30").materials()[0].thickness_unit(&Units::of(&model));
        assert_eq!(unit.unwrap().symbol(), symbol);
    }
}

#[test]
fn so_have_materials_profiles_and_declared_sets() {
    let model = model(&format!(
        "{WALL} {LAYERS} #44=IFCMATERIALPROPERTIES('Mix',$,(#45),#40);
         #45=IFCPROPERTYSINGLEVALUE('Grain',$,IFCLENGTHMEASURE(1.));
         #46=IFCCIRCLEPROFILEDEF(.AREA.,$,$,2.); #47=IFCMATERIALPROFILE($,$,#40,#46);
         #48=IFCRELASSOCIATESMATERIAL(..,$,$,(#20),#47);
         #50=IFCPROPERTYSET(..,'Stock',$,(#51)); #51=IFCPROPERTYSINGLEVALUE('Gap',$,IFCLENGTHMEASURE(1.));
         #52=IFCRELDECLARES(..,$,$,#10,(#50)); #53=IFCRELDEFINESBYPROPERTIES(..,$,$,(#30),#50);"
    ));

    assert_eq!(entry(&model, "i40")["units"]["Mix"]["Grain"], "in");
    assert_eq!(entry(&model, "i30")["units"]["Stock"]["Gap"], "in");
    for (id, heading) in
        [("i46", "Radius [in]"), ("i41", "LayerThickness [in]"), ("i22", "NominalValue [in]")]
    {
        let csv = written(&model, &Selection::new().id(id), ListFormat::Csv);
        assert!(csv.contains(heading), "{csv}");
    }
}

#[test]
fn an_edit_keeps_the_unit_that_the_property_has_on_the_type() {
    let mut model = model(WALL);
    let wall = element(&model, "i30").handle();
    set_property(&mut model, wall, "Sizes", "Width", 5.0).unwrap();
    set_property(&mut model, wall, "Amounts", "Height", 100.0).unwrap();
    set_property(&mut model, wall, "Sizes", "Note", "y").unwrap();
    set_property(&mut model, wall, "Sizes", "Depth", OwnedValue::typed("IfcLengthMeasure", 7.0)).unwrap();

    let units = json!({"Sizes": {"Width": "in", "Depth": "mm", "Course": "in"}, "Amounts": {"Height": "in"}});
    assert_eq!(entry(&model, "i30")["units"], units);
    assert_eq!(entry(&model, "i30")["properties"]["Sizes"]["Width"], 5.0);
    assert_eq!(element(&model, "i22").get("Unit"), None);
}

#[test]
fn an_edit_names_no_unit_that_the_project_gives_anyway() {
    let mut model = model(&WALL.replace("IFCUNITASSIGNMENT((#12))", "IFCUNITASSIGNMENT((#3))"));
    let wall = element(&model, "i30").handle();
    set_property(&mut model, wall, "Sizes", "Width", 5.0).unwrap();
    assert_eq!(element(&model, "i30").property("Sizes", "Width").unwrap().instance.get("Unit"), None);
}

#[test]
fn an_edit_keeps_the_unit_of_the_types_template() {
    let mut model = model(&format!(
        "{WALL} #60=IFCPROPERTYSETTEMPLATE(..,'Sizes',$,$,$,(#61)); #61=IFCSIMPLEPROPERTYTEMPLATE(..,'Note',$,$,$,$,$,#12);
         #62=IFCRELDEFINESBYTEMPLATE(..,$,$,(#21),#60);"
    ));
    let wall = element(&model, "i30").handle();
    set_property(&mut model, wall, "Sizes", "Note", "1.5").unwrap();
    assert_eq!(entry(&model, "i30")["units"]["Sizes"]["Note"], "in");
}

#[test]
fn an_enumerated_value_that_would_change_its_unit_is_refused() {
    let mut model = model(WALL);
    let (wall, before) = (element(&model, "i30").handle(), model.len());
    let error = set_property(&mut model, wall, "Sizes", "Course", 2.0).unwrap_err();
    assert_eq!((error.code(), model.len()), (Code::UnitMismatch, before));
}
