//! What came from STEP goes back to STEP.

use crate::{data_section, support::*};
use ifcxml::{Format, Model};

fn label(model: &Model) -> String {
    let text = write(model, Format::Step).0;
    text.split_once("FILE_SCHEMA(('").unwrap().1.split_once('\'').unwrap().0.into()
}

#[test]
fn a_token_of_the_wrong_type_goes_back_also_through_json() {
    for data in [
        "#1=IFCSIUNIT(*,.FUTUREUNIT.,$,.METRE.);",
        "#1=IFCSIUNIT(*,'LENGTHUNIT',$,'metre');",
        "#1=IFCSIUNIT(*,IFCOTHERENUM(.A.),12,.METRE.);",
        "#1=IFCOWNERHISTORY($,$,$,$,$,$,$,1600000000.25);",
        "#1=IFCOWNERHISTORY($,$,$,$,99999999999999999999,$,$,'today');",
        "#1=IFCCIRCLE(.T.,'2.5');",
        "#1=IFCDIRECTION((1.,1.E999,1.2.3));",
        "#1=IFCMEASUREWITHUNIT(IFCTEXT,$);",
        "#1=IFCMEASUREWITHUNIT(IFCREAL(),2.5);",
        "#1=IFCMEASUREWITHUNIT(IFCBOOLEAN(.U.),'text');",
        "#1=IFCMEASUREWITHUNIT(IFCFUTUREMEASURE(2.5),IFCFUTURELABEL('2.5'));",
        "#1=IFCMEASUREWITHUNIT(IFCFUTUREENUM(.A.),IFCFUTURELIST((1,2)));",
    ] {
        let model = step(data);
        assert_ne!(model.warnings(), [], "{data}");
        assert_eq!((data_section(&model), write(&model, Format::Step).1), (data.into(), vec![]));
        assert_eq!(data_section(&through(&model, Format::Json)), data);
    }
}

#[test]
fn an_unknown_enumerator_and_a_fraction_go_back_through_ifcxml() {
    let data = "#1=IFCOWNERHISTORY($,$,$,.FUTURE.,$,$,$,1600000000.25);";
    assert_eq!(data_section(&through(&step(data), Format::Xml)), data);
}

#[test]
fn a_value_for_a_derived_attribute_goes_back() {
    let data = "#1=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);\n#2=IFCSIUNIT(#1,.LENGTHUNIT.,$,.METRE.);";
    assert_eq!(data_section(&step(data)), data);
}

#[test]
fn nan_and_infinity_go_back_with_a_warning() {
    let model = step("#1=IFCCARTESIANPOINTLIST2D(((1.,-nan(ind)),(1.#INF,-inf)));");
    assert_eq!(data_section(&model), "#1=IFCCARTESIANPOINTLIST2D(((1.,+NAN),(+INF,-INF)));");
    assert_eq!(codes(&write(&model, Format::Step).1), ["spelling"]);
    assert_same(&model, &through(&model, Format::Step));
}

#[test]
fn a_further_header_entry_goes_back() {
    let entry = "FILE_POPULATION('IFC4','all',$);";
    let model =
        ifcxml::from_str(&step_text("IFC4", "").replacen("ENDSEC", &format!("{entry}ENDSEC"), 1)).unwrap();
    assert!(write(&through(&model, Format::Json), Format::Step).0.contains(entry));
}

#[test]
fn a_draft_keeps_its_label_unless_every_instance_fits() {
    let fitting = "#1=IFCMATERIAL('a',$,$);";
    assert_eq!(label(&ifcxml::from_str(&step_text("IFC4X3_RC2", fitting)).unwrap()), "IFC4X3_ADD2");

    for misfit in [
        "#2=IFCDRAFTONLY('a',#1);",
        "#2=IFCVERTEXPOINT($,'more');",
        "#2=IFCSIUNIT(*,.DRAFTUNIT.,$,.METRE.);",
        "#2=IFCMEASUREWITHUNIT(IFCDRAFTMEASURE(1.5),$);",
        "#2=IFCCIRCLE($);",
    ] {
        let data = format!("{fitting}\n{misfit}");
        let draft = ifcxml::from_str(&step_text("IFC4X3_RC2", &data)).unwrap();
        assert_eq!(codes(&write(&draft, Format::Step).1), ["release-label"], "{misfit}");

        for model in [through(&draft, Format::Json), through(&draft, Format::Xml), draft] {
            assert_eq!((label(&model), data_section(&model)), ("IFC4X3_RC2".into(), data.clone()));
        }
    }
}

#[test]
fn a_draft_loses_its_label_with_its_last_misfit() {
    let mut model = ifcxml::from_str(&step_text("IFC4X3_RC2", "#1=IFCDRAFTONLY();")).unwrap();
    model.remove(model.by_id("i1").unwrap().handle()).unwrap();
    assert_eq!((label(&model), write(&model, Format::Step).1), ("IFC4X3_ADD2".into(), vec![]));
}
