use super::*;
use crate::semantics::testing::step_model;

/// #5 is a quarter circle of radius 1,000, which takes 556 chords of 1 mm. #6 has it once, and #7 three times.
fn model() -> Model {
    let data = "
        #1=IFCCARTESIANPOINT((0.,0.));#2=IFCAXIS2PLACEMENT2D(#1,$);#3=IFCCIRCLE(#2,1000.);
        #5=IFCCURVESEGMENT(.CONTINUOUS.,#2,IFCLENGTHMEASURE(0.),IFCPARAMETERVALUE(1.5707963267948966),#3);
        #6=IFCCOMPOSITECURVE((#5),.F.);#7=IFCCOMPOSITECURVE((#5,#5,#5),.F.);";
    step_model("IFC4X3_ADD2", data)
}

#[test]
fn a_shared_segment_is_traced_once() {
    let model = model();
    let (mut alignments, segment) = (Alignments::new(&model), model.by_id("i5").unwrap());

    let first = alignments.trace(segment, 0, &Budget::new(556, 0)).unwrap();
    let again = alignments.trace(segment, 0, &Budget::new(0, 0)).unwrap();
    assert!(Rc::ptr_eq(&first, &again));
    assert_eq!(first.station_count(), 557);
}

#[test]
fn each_use_of_a_segment_counts() {
    let model = model();
    let code = |id| {
        let outcome = Alignments::new(&model).basis_curve(model.by_id(id).unwrap(), &Budget::new(2000, 0));
        outcome.err().map(|fault| fault.code)
    };
    assert_eq!((code("i6"), code("i7")), (None, Some(Code::Limit)));
}

#[test]
fn a_segment_that_is_stated_by_an_angle_has_that_parameter() {
    let model = model();
    let curve = model.by_id("i6").unwrap();
    let basis = Alignments::new(&model).basis_curve(curve, &model.budget()).unwrap();

    assert!((basis.distance(Measure::Parameter(0.5), curve).unwrap() - 500.0).abs() < 1e-9);
    assert!((basis.parameter_at(250.0).unwrap() - 0.25).abs() < 1e-12);
    assert!(basis.distance(Measure::Parameter(2.0), curve).is_err());
}
