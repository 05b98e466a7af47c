//! Derived attributes.

use crate::{model, model_in, support::generate};
use ifcxml::Release;

#[test]
fn each_has_the_value_that_the_schema_defines() {
    let model = model(
        "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCCARTESIANPOINT((1.,0.));#3=IFCDIRECTION((0.,2.,0.));
         #4=IFCVERTEXPOINT(#1);#5=IFCVERTEXPOINT(#1);#6=IFCEDGE(#4,#5);#7=IFCORIENTEDEDGE(*,*,#6,.F.);
         #8=IFCDIRECTION((1.,1.,0.));#9=IFCAXIS2PLACEMENT3D(#1,#3,#8);#10=IFCAXIS1PLACEMENT(#1,$);
         #11=IFCCARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM(#3,#8,#1,2.,$,$,5.);
         #12=IFCSIUNIT(*,.FORCEUNIT.,.KILO.,.NEWTON.);#13=IFCDERIVEDUNITELEMENT(#12,-2);
         #14=IFCDERIVEDUNIT((#13),.USERDEFINED.,'u');
         #15=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#9,$);
         #16=IFCGEOMETRICREPRESENTATIONSUBCONTEXT($,$,*,*,*,*,#15,$,.MODEL_VIEW.,$);
         #17=IFCMATERIALLAYER($,0.25,$,$,$,$,$);#18=IFCMATERIALLAYERSET((#17,#17),$,$);
         #19=IFCPOLYLINE((#2,#2));#20=IFCCOMPOSITECURVESEGMENT(.DISCONTINUOUS.,.T.,#19);
         #21=IFCCOMPOSITECURVE((#20),.F.);#22=IFCREVOLVEDAREASOLID($,$,#10,1.);",
    );

    for (id, name, value) in [
        ("i1", "Dim", "3"),
        ("i21", "dim", "2"),
        ("i21", "ClosedCurve", "false"),
        ("i9", "P", "[IfcDirection([1, 0, 0]), IfcDirection([0, 0, -1]), IfcDirection([0, 1, 0])]"),
        ("i11", "U", "[IfcDirection([0, 1, 0]), IfcDirection([1, 0, 0]), IfcDirection([0, 0, 1])]"),
        ("i11", "Scl2", "2"),
        ("i11", "Scl3", "5"),
        ("i12", "Dimensions", "IfcDimensionalExponents(1, 1, -2, 0, 0, 0, 0)"),
        ("i14", "Dimensions", "IfcDimensionalExponents(-2, -2, 4, 0, 0, 0, 0)"),
        ("i16", "CoordinateSpaceDimension", "3"),
        ("i16", "Precision", "0.00001"),
        ("i18", "TotalThickness", "0.5"),
    ] {
        let derived = model.by_id(id).unwrap().derived(name);
        assert_eq!(derived.map(|value| value.to_string()).as_deref(), Some(value), "{name} of {id}");
    }

    let of = |id, name| model.by_id(id).unwrap().derived(name);
    assert_eq!(of("i7", "EdgeStart").unwrap().as_instance(), model.by_id("i5"));
    assert_eq!(of("i22", "AxisLine").unwrap().get("Pnt").unwrap().as_instance(), model.by_id("i1"));
    assert_eq!([of("i6", "EdgeStart"), of("i1", "Colour")], [None, None]);
}

#[test]
fn a_fault_gives_no_value() {
    let model = model_in(
        Release::Ifc2x3,
        "#1=IFCLINE(#9,$);#2=IFCDIRECTION((0.,0.,0.));#3=IFCAXIS1PLACEMENT($,#2);#4=IFCORIENTEDEDGE(*,*,#4,.T.);",
    );
    for (id, name) in [("i1", "Dim"), ("i3", "Z"), ("i4", "EdgeEnd")] {
        assert_eq!(model.by_id(id).unwrap().derived(name), None, "{name}");
    }
}

/// Random values seldom agree with each other as these need.
const DEMANDING: [&str; 11] = [
    "Dim",
    "P",
    "U",
    "Z",
    "AxisLine",
    "BasisSurface",
    "Weights",
    "TrueNorth",
    "EdgeStart",
    "EdgeEnd",
    "ClosedCurve",
];

#[test]
fn every_release_has_all_that_it_declares() {
    for &release in Release::ALL {
        let model = generate::every_entity(release);

        for instance in model.instances() {
            let is_subcontext = instance.is_a("IfcGeometricRepresentationSubContext");

            for name in instance.entity().unwrap().derived_names() {
                let has_value = instance.derived(name).is_some();
                assert!(
                    has_value || DEMANDING.contains(name) || is_subcontext,
                    "{name} of {instance:?} in {release}"
                );
            }
        }
    }
}
