//! The forms that other readers of STEP need.

use crate::{data_section, support::*};
use ifcxml::{Code, Format, Release};

#[test]
fn an_optional_list_that_may_not_be_empty_is_unset() {
    let model = json_model(
        "IFC4_ADD2",
        r#"{"type":"IfcPerson","MiddleNames":[],"Roles":[]},{"type":"IfcPolyline","Points":[]}"#,
    );
    assert_eq!(data_section(&model), "#1=IFCPERSON($,$,$,$,$,$,$,$);\n#2=IFCPOLYLINE(());");
}

#[test]
fn an_early_edition_of_ifc4_is_padded_where_that_is_enough() {
    let (early, usual) = (Release::Ifc4.schema(), Release::Ifc4Add2Tc1.schema());
    let mut padded = 0;

    for entity in early.entities().iter().filter(|entity| !entity.is_abstract()) {
        let Some(wanted) = usual.entity(entity.name()).map(|other| other.attributes().len()) else {
            continue;
        };
        if wanted == entity.attributes().len() {
            continue;
        }

        let model = json_model("IFC4", &format!(r#"{{"type":"{}"}}"#, entity.name()));
        assert_eq!(data_section(&model).split(',').count(), wanted, "{}", entity.name());

        let again = through(&model, Format::Step);
        assert_same(&model, &again);
        assert_eq!(again.warnings(), []);
        padded += 1;
    }
    assert!(padded > 0);
}

#[test]
fn a_value_that_others_would_misplace_earns_a_warning_with_the_remedy() {
    for release in ["IFC4", "IFC4_ADD1"] {
        let mesh = |more: &str| {
            json_model(
                release,
                &format!(r#"{{"type":"IfcTriangulatedFaceSet","CoordIndex":[[1,2,3]]{more}}}"#),
            )
        };
        assert_eq!(write(&mesh(""), Format::Step).1, []);

        let model = mesh(r#","NormalIndex":[[1,1,1]]"#);
        let [warning] = &write(&model, Format::Step).1[..] else { panic!("one warning is expected") };
        assert_eq!((warning.code, warning.attribute.as_deref()), (Code::ReleaseLabel, Some("NormalIndex")));
        assert!(warning.message.contains("PnIndex") && warning.message.contains("--migrate"), "{warning}");
        assert_same(&model, &through(&model, Format::Step));
    }
}

#[test]
fn a_header_string_past_the_standard_length_earns_a_warning() {
    for (len, expected) in [(256, &[][..]), (257, &["header"])] {
        let model = ifc4(&format!("<header><name>{}</name></header>", "ä".repeat(len)));
        assert_eq!(codes(&write(&model, Format::Step).1), expected);
        assert_same(&model, &through(&model, Format::Step));
    }
}
