//! A warning about content that another release has names that release and `--schema`.

use crate::support::*;
use ifcxml::{Model, ReadOptions, Release};

const ROAD: &str = "#1=IFCROAD($,$,$,$,$,$,$,$,$,$);";

fn messages(model: &Model) -> Vec<&str> {
    model.warnings().iter().map(|warning| warning.message.as_str()).collect()
}

#[test]
fn the_named_release_reads_the_file_without_a_warning() {
    use Release::*;
    let xml = |body| attribute_layout(Ifc4Add2, body);

    for (text, release) in [
        (step_text("IFC4", ROAD), Ifc4x3Add2),
        (step_text("IFC4", "#1=IFCMATERIAL('a');"), Ifc2x3),
        (step_text("IFC2X3", "#1=IFCMATERIAL('a',$,$);"), Ifc4Add2),
        (step_text("IFC4", "#1=IFCBEAM($,$,$,$,$,$,$,$,.CORNICE.);"), Ifc4x3Add2),
        (step_text("IFC2X3", "#1=IFCMEASUREWITHUNIT(IFCDATE('2020-01-02'),$);"), Ifc4Add2),
        (step_text("IFC4", "#1=IFCTRIANGULATEDFACESET($,$,$,((1,2,3)),((1,1,1)));"), Ifc4Add1),
        (xml("<IfcRoad/>"), Ifc4x3Add2),
        (xml("<IfcBeam PredefinedType='cornice'/>"), Ifc4x3Add2),
        (xml("<IfcTriangulatedFaceSet NormalIndex='1 1 1'/>"), Ifc4Add1),
        (r#"{"schema":"IFC2X3","data":[{"type":"IfcMaterial","Category":"a"}]}"#.into(), Ifc4Add2),
    ] {
        let model = ifcxml::from_str(&text).unwrap();
        let hint = format!("try --schema {release}");
        assert!(matches!(messages(&model)[..], [only] if only.ends_with(&hint)), "{:?}", messages(&model));

        let findings = ifcxml::validate(&model);
        assert!(findings.iter().any(|finding| finding.message.ends_with(&hint)), "{findings:?}");
        assert_eq!(ReadOptions::new().release(release).read_str(&text).unwrap().warnings(), []);
    }
}

#[test]
fn the_rest_of_the_file_chooses_among_releases() {
    let chimney = "#2=IFCCHIMNEY($,$,$,$,$,$,$,$,$);";
    let model = ifcxml::from_str(&step_text("IFC2X3", &format!("{ROAD}{chimney}"))).unwrap();
    assert_eq!(model.warnings().len(), 2);
    assert!(messages(&model).iter().all(|message| message.ends_with("try --schema IFC4X3_ADD2")));
}

#[test]
fn a_release_that_fits_the_rest_worse_is_named_but_not_advised() {
    let data = "#1=IFCMATERIAL('a');#2=IFCCALENDARDATE(1,2,2020);#3=IFCCHIMNEY($,$,$,$,$,$,$,$,$);";
    let model = ifcxml::from_str(&step_text("IFC2X3", data)).unwrap();
    assert!(messages(&model)[0].ends_with("with --schema IFC4_ADD2 other instances would not"));
}

#[test]
fn content_that_no_release_has_names_none() {
    let model = step("#1=IFCWAL();#2=IFCMATERIAL('a',$);#3=IFCSIUNIT(*,$,$,.YARD.);#4=IFCCIRCLE($,'a');");
    assert_eq!(model.warnings().len(), 4);
    assert!(!messages(&model).concat().contains("--schema"), "{:?}", messages(&model));
}
