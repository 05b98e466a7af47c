//! A WHERE rule that only the target has is met, or a warning names it.

use super::*;
use ifcxml::Code;

/// A wall with two solids, #12 and #14, in the shape #13. The styled item #34 paints the first.
const PAINTED_WALL: &str = "
    #1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#7=IFCLOCALPLACEMENT($,#2);
    #3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#2,$);#11=IFCDIRECTION((0.,0.,1.));
    #8=IFCCARTESIANPOINT((0.,0.));#9=IFCAXIS2PLACEMENT2D(#8,$);#10=IFCRECTANGLEPROFILEDEF(.AREA.,$,#9,2.,3.);
    #12=IFCEXTRUDEDAREASOLID(#10,#2,#11,1.);#14=IFCEXTRUDEDAREASOLID(#10,#2,#11,2.);
    #13=IFCSHAPEREPRESENTATION(#3,'Body','SweptSolid',(#12,#14));#20=IFCPRODUCTDEFINITIONSHAPE($,$,(#13));
    #21=IFCWALL(ROOT,'Wall',$,$,#7,#20,$);#30=IFCCOLOURRGB($,1.,0.,0.);#31=IFCSURFACESTYLESHADING(#30);
    #32=IFCSURFACESTYLE('Red',.BOTH.,(#31));#33=IFCPRESENTATIONSTYLEASSIGNMENT((#32));
    #34=IFCSTYLEDITEM(#12,(#33),$);";

const MATERIALS: &str = "
    #1=IFCMATERIAL('Concrete');#2=IFCMATERIAL('Steel');#3=IFCMATERIALLIST((#1,#2));#4=IFCMATERIALLAYER(#1,0.2,$);
    #5=IFCMATERIALLAYERSET((#4),'Floor');#6=IFCMATERIALLAYERSETUSAGE(#5,.AXIS3.,.POSITIVE.,0.);
    #10=IFCSLAB(ROOT,'A',$,$,$,$,$,$);#11=IFCSLAB(ROOT,'B',$,$,$,$,$,$);";

const LATER: [Release; 3] = [Release::Ifc4, Release::Ifc4Add2, Release::Ifc4x3Add2];

fn members(model: &Model, id: &str, attribute: &str) -> Vec<String> {
    model.by_id(id).unwrap().follow_all(attribute).map(|member| member.id().to_string()).collect()
}

fn type_of<'a>(model: &'a Model, id: &str) -> Instance<'a> {
    let [typing] = model.by_id(id).unwrap().inverse("IsTypedBy").collect::<Vec<_>>()[..] else {
        panic!("{id}")
    };
    typing.follow("RelatingType").unwrap()
}

/// The instance and the rule of each warning that has one.
fn announced_rules(migration: &Migration) -> Vec<(&str, &str)> {
    migration.losses().filter_map(|loss| Some((loss.id.as_deref()?, loss.rule.as_deref()?))).collect()
}

#[test]
fn a_rule_that_cannot_be_met_is_named() {
    let slabs =
        "#20=IFCRELASSOCIATESMATERIAL(ROOT,$,$,(#10),#2);#21=IFCRELASSOCIATESMATERIAL(ROOT,$,$,(#10),#6);";
    let lining = "#1=IFCDOORLININGPROPERTIES(ROOT,$,$,0.1,$,$,$,$,$,$,$,$,$,$);
                  #2=IFCDOORSTYLE(ROOT,'D',$,$,(#1),$,$,.NOTDEFINED.,.NOTDEFINED.,.F.,.F.);";
    let annotation = "#1=IFCMATERIAL('Ink');#2=IFCANNOTATION(ROOT,$,$,$,$,$);
                      #3=IFCRELASSOCIATESMATERIAL(ROOT,$,$,(#2),#1);";

    for (data, id, rule) in [
        ("#1=IFCDIRECTION((0.,0.));", "i1", "IfcDirection.MagnitudeGreaterZero"),
        (&format!("{MATERIALS}{slabs}"), "i10", "IfcBuildingElement.MaxOneMaterialAssociation"),
        (lining, "i1", "IfcDoorLiningProperties.WR31"),
        (annotation, "i3", "IfcRelAssociatesMaterial.AllowedElements"),
    ] {
        let model = ifc2x3(data);
        assert_valid(&model);

        let migration = model.migrate(Release::Ifc4Add2).unwrap();
        assert_eq!(announced_rules(&migration), [(id, rule)]);
        assert_eq!(findings(&migration.model).len(), 1);
    }
}

#[test]
fn an_old_fault_excuses_only_itself() {
    // A rule that is renamed, one that is reworded, and one instance with both an old fault and a new one.
    let model = ifc2x3(
        "#1=IFCBUILDINGELEMENTPROXY(ROOT,$,$,$,$,$,$,$);#2=IFCPERSON($,$,$,$,$,$,$,$);
         #3=IFCOPENINGELEMENT(ROOT,$,$,$,$,$,$);#4=IFCANNOTATION(ROOT,$,$,$,$,$);#5=IFCMATERIAL('Air');
         #6=IFCRELASSOCIATESMATERIAL(ROOT,$,$,(#3,#4),#5);#7=IFCRELVOIDSELEMENT(ROOT,$,$,#1,#3);",
    );
    let migration = model.migrate(Release::Ifc4Add2).unwrap();

    assert_eq!((findings(&model).len(), findings(&migration.model).len()), (3, 4));
    assert_eq!(announced_rules(&migration), [("i6", "IfcRelAssociatesMaterial.AllowedElements")]);
}

#[test]
fn a_new_circle_is_announced() {
    let model = ifc2x3(
        "#1=IFCCLASSIFICATIONNOTATIONFACET('1');#2=IFCCLASSIFICATIONITEM(#1,$,'A');#3=IFCCLASSIFICATIONITEM(#1,$,'B');
         #4=IFCCLASSIFICATIONITEMRELATIONSHIP(#2,(#3));#5=IFCCLASSIFICATIONITEMRELATIONSHIP(#3,(#2));",
    );
    assert_valid(&model);

    let migration = model.migrate(Release::Ifc4Add2).unwrap();
    assert_eq!(migration.losses().map(|loss| loss.code).collect::<Vec<_>>(), [Code::Cycle]);
}

#[test]
fn a_layer_lists_geometry() {
    let plain = |id, items| format!("#{id}=IFCPRESENTATIONLAYERASSIGNMENT('L{id}',$,({items}),$);");
    let styled = |items| format!("#40=IFCPRESENTATIONLAYERWITHSTYLE('S',$,({items}),$,.T.,.F.,.F.,(#32));");

    for (layers, expected, lost) in [
        (plain(40, "#34"), vec!["i12"], 0),
        (plain(40, "#13,#34,#12"), vec!["i13", "i12"], 0),
        (styled("#13,#34"), vec!["i12", "i14"], 0),
        (styled("#13") + &plain(41, "#12"), vec!["i14"], 0),
        (plain(40, "#34,#14") + &plain(41, "#12"), vec!["i14"], 1),
    ] {
        for release in LATER {
            let migration = migrated(&ifc2x3(&format!("{PAINTED_WALL}{layers}")), release);
            assert_eq!(members(&migration.model, "i40", "AssignedItems"), expected, "{layers}");
            assert_eq!(migration.lost, lost, "{layers}");
        }
    }
}

#[test]
fn a_layer_of_styles_alone_is_lost() {
    let layer = "#35=IFCSTYLEDITEM($,(#33),$);#40=IFCPRESENTATIONLAYERASSIGNMENT('L',$,(#35),$);";
    let migration = migrated(&ifc2x3(&format!("{PAINTED_WALL}{layer}")), Release::Ifc4Add2);

    assert!(migration.model.by_id("i40").is_none() && migration.model.by_id("i35").is_some());
    assert!(migration.losses().all(|loss| loss.id.as_deref() == Some("i40")));
    assert_eq!(migration.lost, 2);
}

#[test]
fn priorities_keep_their_order_across_a_joint() {
    let joint = |relating, related| {
        ifc2x3(&format!(
            "#1=IFCWALL(ROOT,$,$,$,$,$,$);#2=IFCWALL(ROOT,$,$,$,$,$,$);
             #3=IFCRELCONNECTSPATHELEMENTS(ROOT,$,$,$,#1,#2,({relating}),({related}),.ATEND.,.ATSTART.);"
        ))
    };
    let priorities = |migration: &Migration| {
        assert_eq!(migration.lost, 0);
        let joint = migration.model.by_id("i3").unwrap();
        format!("{} {}", joint.get("RelatingPriorities").unwrap(), joint.get("RelatedPriorities").unwrap())
    };

    for (relating, related, release, expected) in [
        ("20,100", "", Release::Ifc4Add2, "[20, 100] []"),
        ("900,50", "901,900,-1", Release::Ifc4Add2, "[75, 50] [100, 75, 25]"),
        ("300", "", Release::Ifc4x3Add2, "[100] []"),
        ("20", "100", Release::Ifc4, "[0.2] [1]"),
        ("200", "300", Release::Ifc4, "[0.5] [1]"),
    ] {
        assert_eq!(priorities(&migrated(&joint(relating, related), release)), expected);
    }

    let ratios = migrated(&joint("20", "35"), Release::Ifc4).model;
    assert_eq!(priorities(&migrated(&ratios, Release::Ifc4Add2)), "[20] [35]");
}

#[test]
fn a_type_becomes_the_entity_that_its_occurrences_demand() {
    let model = ifc2x3(
        "#1=IFCPILE(ROOT,$,$,$,$,$,$,.FRICTION.,$);#2=IFCTYPEPRODUCT(ROOT,'Bored',$,$,$,$,'T1');
         #3=IFCRELDEFINESBYTYPE(ROOT,$,$,(#1),#2);#4=IFCMEMBER(ROOT,$,$,$,$,$,$);
         #5=IFCBEAMTYPE(ROOT,'Brace',$,$,$,$,$,$,.JOIST.);#6=IFCRELDEFINESBYTYPE(ROOT,$,$,(#4),#5);",
    );
    for release in LATER {
        let migration = migrated(&model, release);
        let new = &migration.model;

        assert_eq!(migration.lost, 0);
        assert_eq!(
            line(new, "i2"),
            "IFCPILETYPE('0000000000000000000002',#94,'Bored',$,$,$,$,'T1',$,.NOTDEFINED.)"
        );
        assert!(
            line(new, "i5").starts_with("IFCMEMBERTYPE(")
                && line(new, "i5").ends_with("'JOIST',.USERDEFINED.)")
        );
        assert_eq!(names(new, "IfcPropertySet"), ["IFC2X3_IfcBeamType"]);
    }
}

#[test]
fn occurrences_of_several_kinds_get_a_type_each() {
    let model = ifc2x3(
        "#1=IFCBEAM(ROOT,$,$,$,$,$,$);#2=IFCMEMBER(ROOT,$,$,$,$,$,$);#3=IFCMEMBER(ROOT,$,$,$,$,$,$);
         #4=IFCBEAMTYPE(ROOT,'IPE 200',$,$,(#7),$,$,$,.BEAM.);#5=IFCRELDEFINESBYTYPE(ROOT,$,$,(#1,#2,#3),#4);
         #6=IFCPROPERTYSINGLEVALUE('Grade',$,IFCLABEL('S235'),$);#7=IFCPROPERTYSET(ROOT,'Steel',$,(#6));
         #8=IFCMATERIAL('Steel');#9=IFCRELASSOCIATESMATERIAL(ROOT,$,$,(#4),#8);",
    );
    for release in LATER {
        let new = migrated(&model, release).model;
        let copy = type_of(&new, "i2");

        assert_eq!(type_of(&new, "i1"), new.by_id("i4").unwrap());
        assert_eq!(
            (copy.type_name(), name_of(copy), copy),
            ("IfcMemberType", "IPE 200", type_of(&new, "i3"))
        );
        assert_eq!(members(&new, &copy.id().to_string(), "HasPropertySets"), ["i7"]);
        assert_eq!(members(&new, "i9", "RelatedObjects"), ["i4".into(), copy.id().to_string()]);
    }
}

#[test]
fn a_type_that_was_wrong_before_stays_as_it_is() {
    let data = "#1=IFCMEMBER(G,$,$,$,$,$,$,$,$);#2=IFCBEAMTYPE(G,$,'B',$,$,$,$,$,$,.BEAM.);
                #3=IFCRELDEFINESBYTYPE(G,$,$,$,(#1),#2);";
    let model = read(Release::Ifc4Add2, &with_global_ids(data));
    assert_eq!(model.migrate(Release::Ifc4x3Add2).unwrap().warnings, []);
}

#[test]
fn the_quantities_of_a_set_differ_in_name() {
    let model = ifc2x3(
        "#1=IFCQUANTITYLENGTH('Width',$,$,1.);#2=IFCQUANTITYLENGTH('Width',$,$,1.);#3=IFCQUANTITYLENGTH('Width',$,$,2.);
         #4=IFCQUANTITYLENGTH('Width (2)',$,$,3.);#5=IFCQUANTITYLENGTH('Width',$,$,4.);
         #6=IFCELEMENTQUANTITY(ROOT,'Base',$,$,(#1,#2,#3,#4,#5));#7=IFCELEMENTQUANTITY(ROOT,'Other',$,$,(#5));",
    );
    let migration = migrated(&model, Release::Ifc4Add2);
    let quantities = |id| -> Vec<_> {
        let all = migration.model.by_id(id).unwrap().follow_all("Quantities");
        all.map(|quantity| format!("{}={}", name_of(quantity), quantity.get("LengthValue").unwrap()))
            .collect()
    };

    assert_eq!(quantities("i6"), ["Width=1", "Width (3)=2", "Width (2)=3", "Width (4)=4"]);
    assert_eq!((quantities("i7"), migration.lost), (vec!["Width=4".into()], 0));
}

#[test]
fn an_element_has_one_material_association() {
    for (first, second, expected) in [
        (1, 1, "IfcMaterial"),
        (1, 6, "IfcMaterialLayerSetUsage"),
        (5, 6, "IfcMaterialLayerSetUsage"),
        (3, 2, "IfcMaterialList"),
        (1, 2, "IfcMaterialConstituentSet"),
    ] {
        let model = ifc2x3(&format!(
            "{MATERIALS}#20=IFCRELASSOCIATESMATERIAL(ROOT,$,$,(#10,#11),#{first});
             #21=IFCRELASSOCIATESMATERIAL(ROOT,$,$,(#10,#11),#{second});"
        ));
        let new = migrated(&model, Release::Ifc4Add2).model;

        let [association] = new.by_type("IfcRelAssociatesMaterial").collect::<Vec<_>>()[..] else { panic!() };
        let material = association.follow("RelatingMaterial").unwrap();
        assert_eq!((material.type_name(), association.follow_all("RelatedObjects").count()), (expected, 2));

        let parts =
            material.follow_all("MaterialConstituents").map(|part| name_of(part.follow("Material").unwrap()));
        let joined = if expected == "IfcMaterialConstituentSet" { &["Concrete", "Steel"][..] } else { &[] };
        assert_eq!(parts.collect::<Vec<_>>(), joined);
    }
}

#[test]
fn other_rules_of_one_release_alone_are_met() {
    let corners = "#1=IFCCARTESIANPOINTLIST2D(((0.,0.),(1.,0.),(0.,1.)),$);
        #2=IFCINDEXEDPOLYCURVE(#1,(IFCLINEINDEX((1,2,3,1))),$);#3=IFCCARTESIANPOINT((0.,0.,0.));
        #4=IFCAXIS2PLACEMENT3D(#3,$,$);#5=IFCPLANE(#4);#6=IFCPOLYGONALBOUNDEDHALFSPACE(#5,.T.,#4,#2);";
    let set_of_a_type = "#1=IFCPROPERTYSINGLEVALUE('A',$,$,$);#2=IFCPROPERTYSET(G,$,'S',$,(#1));
        #3=IFCTYPEOBJECT(G,$,'T',$,$,$);
        #4=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#3),#2);";
    let door = "#1=IFCDOOR(G,$,'Hatch',$,$,$,$,$,$,$,.USERDEFINED.,$,$);";
    let loads = "#1=IFCSTRUCTURALLOADGROUP(ROOT,'Crane',$,$,.LOAD_GROUP.,.VARIABLE_Q.,.USERDEFINED.,$,$);
        #2=IFCWALL(ROOT,$,$,$,$,$,$);#3=IFCRELASSIGNSTOGROUP(ROOT,$,$,(#2),$,#1);";

    for (model, release, id, expected) in [
        (read(Release::Ifc4x3Add2, corners), Release::Ifc4Add2, "i2", "IFCPOLYLINE("),
        (read(Release::Ifc4Add1, &with_global_ids(set_of_a_type)), Release::Ifc4Add2, "i3", "'T',$,$,(#2))"),
        (read(Release::Ifc4Add2, &with_global_ids(door)), Release::Ifc4x3Add2, "i1", "'Hatch',$,'Hatch'"),
        (ifc2x3(loads), Release::Ifc4Add2, "i1", "'Crane',$,'Crane'"),
        (
            ifc2x3("#1=IFCCURVESTYLE('Thin',$,$,$);"),
            Release::Ifc4Add2,
            "i1",
            "IFCDESCRIPTIVEMEASURE('by layer')",
        ),
    ] {
        let migration = migrated(&model, release);
        let new = line(&migration.model, id);
        assert!(new.contains(expected) && migration.lost == 0, "{new}: {:?}", migration.warnings);
    }
}
