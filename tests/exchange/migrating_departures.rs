//! Every instance that goes is named, and the warnings say what happened in the end.

use super::*;
use ifcxml::Code;

/// The code and the message of each warning about one instance.
fn about<'a>(migration: &'a Migration, id: &str) -> Vec<(Code, &'a str)> {
    let own = migration.warnings.iter().filter(|warning| warning.id.as_deref() == Some(id));
    own.map(|warning| (warning.code, warning.message.as_str())).collect()
}

#[test]
fn what_is_valid_alone_outlives_its_last_user() {
    let usage = "#1=IFCMATERIAL('Clay');#2=IFCMATERIALLAYER(#1,0.2,$);#3=IFCMATERIALLAYERSET((#2),'Wall');
                 #4=IFCMATERIALLAYERSETUSAGE(#3,.AXIS2.,.POSITIVE.,0.);";
    let association =
        "#1=IFCMATERIAL('Clay');#2=IFCTYPEOBJECT(ROOT,'T',$,$,$);#3=IFCORGANIZATION($,'Maker',$,$,$);
                       #4=IFCRELASSOCIATES(ROOT,$,$,(#2));";

    for data in [usage, association] {
        let migration = migrated(&ifc2x3(data), Release::Ifc4Add2);
        let stays = |id| migration.model.by_id(id).is_some();

        assert_eq!(["i1", "i2", "i3", "i4"].map(stays), [true, true, true, false]);
        assert_eq!(migration.lost, 1);
    }
}

#[test]
fn the_parts_of_what_is_lost_are_lost_and_its_styles_stay() {
    let model = read(
        Release::Ifc4Add2,
        "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCSPHERICALSURFACE(#2,1.);
         #4=IFCCOLOURRGB($,1.,0.,0.);#5=IFCSURFACESTYLESHADING(#4,$);#6=IFCSURFACESTYLE('Red',.BOTH.,(#5));
         #7=IFCSTYLEDITEM(#3,(#6),$);",
    );
    let migration = migrated(&model, Release::Ifc4Add1);

    assert_eq!(ids(&migration.model), ["i4", "i5", "i6"]);
    assert_eq!((migration.changed, migration.lost), (0, 4));
    assert_eq!(about(&migration, "i1"), [(Code::Lost, "the instance goes with what it belongs to")]);
}

#[test]
fn what_has_a_successor_is_named_and_is_no_loss() {
    let model = ifc2x3(
        "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCDIRECTION((0.,1.,0.));
         #4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#2,#3);",
    );
    let migration = migrated(&model, Release::Ifc4Add2);

    let expected = [(Code::Migrated, "the instance goes, since what used it has another form")];
    assert_eq!((about(&migration, "i3"), migration.lost), (expected.into(), 0));
}

#[test]
fn an_instance_is_said_to_become_only_what_it_ends_as() {
    let arc = "#1=IFCCARTESIANPOINTLIST2D(((1.,0.),(0.,1.),(-1.,0.)));
               #2=IFCINDEXEDPOLYCURVE(#1,(IFCARCINDEX((1,2,3))),$);";
    let migration = migrated(&read(Release::Ifc4Add2, arc), Release::Ifc4);
    let mut messages = about(&migration, "i2");
    messages.retain(|(_, message)| message.contains("becomes"));
    assert_eq!(messages, [(Code::Migrated, "IfcIndexedPolyCurve becomes IfcCompositeCurve")]);

    // The index leads to no point, so the curve goes.
    let migration = read(Release::Ifc4Add2, &arc.replace("2,3)", "2,9)")).migrate(Release::Ifc4).unwrap();
    assert!(migration.model.by_id("i2").is_none());
    assert!(about(&migration, "i2").iter().all(|(code, _)| *code == Code::Lost), "{:?}", migration.warnings);
}
