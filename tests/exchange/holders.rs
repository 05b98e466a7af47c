//! Parts that the schema allows only in a holder, where a shape uses the part alone.

use super::*;

/// In each case, #20 is the part and #21 and #22 both hold it.
const CASES: [&str; 2] = [
    "#10=IFCCARTESIANPOINT((0.,0.));#11=IFCAXIS2PLACEMENT2D(#10,$);#12=IFCCIRCLE(#11,10.);
     #20=IFCCURVESEGMENT(.DISCONTINUOUS.,#11,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(5.),#12);
     #21=IFCCOMPOSITECURVE((#20),.F.);#22=IFCCOMPOSITECURVE((#20),.F.);",
    "#10=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.)),$);#20=IFCINDEXEDPOLYGONALFACE((1,2,3));
     #21=IFCPOLYGONALFACESET(#10,$,(#20),$);#22=IFCPOLYGONALFACESET(#10,$,(#20),$);",
];

/// The shape of the element `Part` is the part, and that of `Whole` is the second holder.
const ELEMENTS: &str = "
    #1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);#3=IFCLOCALPLACEMENT($,#2);
    #4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#2,$);
    #30=IFCSHAPEREPRESENTATION(#4,'Axis','Other',(#20));#31=IFCPRODUCTDEFINITIONSHAPE($,$,(#30));
    #32=IFCKERB('0000000000000000000032',$,'Part',$,$,#3,#31,$,$);
    #40=IFCSHAPEREPRESENTATION(#4,'Axis','Other',(#22));#41=IFCPRODUCTDEFINITIONSHAPE($,$,(#40));
    #42=IFCKERB('0000000000000000000042',$,'Whole',$,$,#3,#41,$,$);";

fn models() -> impl Iterator<Item = Model> {
    CASES.iter().map(|case| read(Release::Ifc4x3Add2, &format!("{case}{ELEMENTS}"))).inspect(assert_valid)
}

/// Which of the part and its holders a valid model has.
#[track_caller]
fn present(model: &Model) -> Vec<&'static str> {
    assert_valid(model);
    ["i20", "i21", "i22"].into_iter().filter(|id| model.by_id(id).is_some()).collect()
}

#[test]
fn a_part_brings_one_holder_unless_it_has_one() {
    for model in models() {
        let [part, whole] = ["i32", "i42"].map(|id| handle(&model, id));
        assert_eq!(present(&model.extract([part]).unwrap()), ["i20", "i21"]);
        assert_eq!(present(&model.extract([part, whole]).unwrap()), ["i20", "i22"]);

        let mut target = Model::new(model.release());
        target.import(&model, [part]).unwrap();
        assert_valid(&target);
    }
}

#[test]
fn the_last_holder_stays_as_long_as_its_part_is_used() {
    for mut model in models() {
        model.prune();
        assert_eq!(present(&model), ["i20", "i22"]);

        model.remove_elements([handle(&model, "i42")]).unwrap();
        assert_eq!(present(&model), ["i20", "i22"]);
        assert_eq!(model.prune(), 0);

        model.remove_elements([handle(&model, "i32")]).unwrap();
        assert_eq!(ids(&model), [""; 0]);
    }
}

#[test]
fn a_part_goes_when_its_last_holder_has_to() {
    for mut model in models() {
        model.remove_elements([handle(&model, "i21")]).unwrap();
        assert_eq!(present(&model), ["i20", "i22"]);

        model.remove_elements([handle(&model, "i22")]).unwrap();
        assert_eq!(present(&model), [""; 0]);
    }
}
