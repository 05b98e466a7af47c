//! What a kept element depends on, though it does not refer to it.

use super::*;
use ifcxml::Code;

/// A project, the axes #4 at the origin, the context #6, and the unit cube #9.
const BASE: &str = "
    #1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);#2=IFCUNITASSIGNMENT((#1));
    #3=IFCCARTESIANPOINT((0.,0.,0.));#4=IFCAXIS2PLACEMENT3D(#3,$,$);#5=IFCDIRECTION((0.,0.,1.));
    #6=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#4,$);#7=IFCPROJECT(G,$,'Project',$,$,$,$,(#6),#2);
    #8=IFCRECTANGLEPROFILEDEF(.AREA.,$,#13,1.,1.);#9=IFCEXTRUDEDAREASOLID(#8,#4,#5,1.);
    #10=IFCSHAPEREPRESENTATION(#6,'Body','SweptSolid',(#9));#11=IFCPRODUCTDEFINITIONSHAPE($,$,(#10));
    #12=IFCCARTESIANPOINT((0.,0.));#13=IFCAXIS2PLACEMENT2D(#12,$);";

/// A grid #39 at x = 100 with a quarter turn, whose axes cross at (3, 4), and the placement #41 there.
const GRID: &str = "
    #30=IFCCARTESIANPOINT((0.,4.));#31=IFCCARTESIANPOINT((9.,4.));#32=IFCPOLYLINE((#30,#31));
    #33=IFCCARTESIANPOINT((3.,0.));#34=IFCCARTESIANPOINT((3.,9.));#35=IFCPOLYLINE((#33,#34));
    #36=IFCGRIDAXIS('A',#32,.T.);#37=IFCGRIDAXIS('1',#35,.T.);
    #26=IFCCARTESIANPOINT((100.,0.,0.));#27=IFCDIRECTION((0.,1.,0.));#28=IFCAXIS2PLACEMENT3D(#26,#5,#27);
    #38=IFCLOCALPLACEMENT($,#28);#39=IFCGRID(G,$,'Grid',$,$,#38,$,(#36),(#37),$,$);
    #40=IFCVIRTUALGRIDINTERSECTION((#36,#37),(0.,0.));#41=IFCGRIDPLACEMENT(#40,$);";

const COLUMN_ON_GRID: &str = "#42=IFCCOLUMN(G,$,'Column',$,$,#41,#11,$,$);";

fn model(release: Release, data: &str) -> Model {
    read(release, &with_global_ids(&format!("{BASE}{data}")))
}

fn extract(model: &Model, id: &str) -> Model {
    model.extract([handle(model, id)]).unwrap()
}

fn present<'a>(model: &Model, ids: &[&'a str]) -> Vec<&'a str> {
    ids.iter().copied().filter(|id| model.by_id(id).is_some()).collect()
}

/// The least corner of each product that has a body, to a millimetre.
#[track_caller]
fn corners(model: &Model) -> Vec<[f64; 3]> {
    let topology = ifcxml::topology::TopologyOptions::new().solids(true).read(model).unwrap();
    let products = topology.products(model).unwrap();
    assert!(products.iter().all(|product| product.left_out == 0));
    products.iter().map(|product| product.bounds.unwrap()[0].map(|x| (x * 1e3).round() / 1e3)).collect()
}

/// An assembly #20 with a hole #21 and a projection #22, a wall #23 in it with a doorway #24, the wall's part #25,
/// and another wall #26 with an opening #27.
const ASSEMBLY: &str = "
    #20=IFCELEMENTASSEMBLY(G,$,$,$,$,$,$,$,$,$);#21=IFCVOIDINGFEATURE(G,$,$,$,$,$,$,$,$);
    #22=IFCPROJECTIONELEMENT(G,$,$,$,$,$,$,$,$);#23=IFCWALL(G,$,$,$,$,$,$,$,$);
    #24=IFCOPENINGELEMENT(G,$,$,$,$,$,$,$,$);#25=IFCBUILDINGELEMENTPART(G,$,$,$,$,$,$,$,$);
    #26=IFCWALL(G,$,$,$,$,$,$,$,$);#27=IFCOPENINGELEMENT(G,$,$,$,$,$,$,$,$);
    #30=IFCRELVOIDSELEMENT(G,$,$,$,#20,#21);#31=IFCRELPROJECTSELEMENT(G,$,$,$,#20,#22);
    #32=IFCRELAGGREGATES(G,$,$,$,#20,(#23,#26));#33=IFCRELVOIDSELEMENT(G,$,$,$,#23,#24);
    #34=IFCRELAGGREGATES(G,$,$,$,#23,(#25));#35=IFCRELVOIDSELEMENT(G,$,$,$,#26,#27);";

#[test]
fn every_parent_brings_its_openings_and_projections() {
    let model = model(Release::Ifc4Add2, ASSEMBLY);
    let all = ["i20", "i21", "i22", "i23", "i24", "i25", "i26", "i27"];

    let part = extract(&model, "i25");
    assert_valid(&part);
    assert_eq!(present(&part, &all), all[..6]);
    assert_eq!(present(&extract(&model, "i27"), &all), ["i20", "i21", "i22", "i26", "i27"]);

    let mut target = Model::new(model.release());
    target.import(&model, [handle(&model, "i25")]).unwrap();
    assert_eq!(target.by_type("IfcFeatureElement").count(), 3);
}

#[test]
fn an_alignment_that_comes_as_a_parent_brings_its_layout() {
    let data = "
        #19=IFCLOCALPLACEMENT($,#4);#20=IFCALIGNMENT(G,$,$,$,$,#19,$,$);#21=IFCALIGNMENT(G,$,$,$,$,#19,$,$);
        #22=IFCALIGNMENTHORIZONTAL(G,$,$,$,$,$,$);#23=IFCALIGNMENTSEGMENT(G,$,$,$,$,$,$,#24);
        #24=IFCALIGNMENTHORIZONTALSEGMENT($,$,#12,0.,0.,0.,10.,$,.LINE.);#25=IFCREFERENT(G,$,$,$,$,$,$,$);
        #30=IFCRELAGGREGATES(G,$,$,$,#20,(#21));#31=IFCRELNESTS(G,$,$,$,#20,(#22));
        #32=IFCRELNESTS(G,$,$,$,#22,(#23));#33=IFCRELNESTS(G,$,$,$,#20,(#25));";
    let part = extract(&model(Release::Ifc4x3Add2, data), "i21");
    assert_eq!(present(&part, &["i20", "i22", "i23", "i24", "i25"]), ["i20", "i22", "i23", "i24"]);
}

/// In each case #20 is an element, and #29 only refers to something of it.
const DESCRIPTIONS: [(Release, &str); 3] = [
    (
        Release::Ifc4Add2,
        "#20=IFCCOLUMN(G,$,$,$,$,$,#11,$,$);#21=IFCIMAGETEXTURE(.T.,.T.,$,$,$,'brick.png');
         #22=IFCSURFACESTYLEWITHTEXTURES((#21));#23=IFCSURFACESTYLE($,.BOTH.,(#22));#24=IFCSTYLEDITEM(#9,(#23),$);
         #29=IFCTEXTURECOORDINATEGENERATOR((#21),'COORD',$);",
    ),
    (
        Release::Ifc2x3,
        "#20=IFCANNOTATION(G,$,$,$,$,$,#21);#21=IFCPRODUCTDEFINITIONSHAPE($,$,(#22));
         #22=IFCSHAPEREPRESENTATION(#6,$,$,(#23));#23=IFCLINEARDIMENSION((#25));#24=IFCLINEARDIMENSION((#25));
         #25=IFCDIMENSIONCURVE($,(),$);#29=IFCDIMENSIONPAIR('chained',$,#23,#24);",
    ),
    (
        Release::Ifc2x3,
        "#20=IFCANNOTATION(G,$,$,$,$,$,#21);#21=IFCPRODUCTDEFINITIONSHAPE($,$,(#22));
         #22=IFCSHAPEREPRESENTATION(#6,$,$,(#25));#25=IFCDIMENSIONCURVE($,(),$);
         #29=IFCDIMENSIONCURVETERMINATOR($,(),$,#25,.ORIGIN.);",
    ),
];

#[test]
fn a_description_comes_stays_and_goes_with_its_subject() {
    for (release, data) in DESCRIPTIONS {
        let mut model = model(release, data);
        assert!(extract(&model, "i20").by_id("i29").is_some(), "{data}");

        model.prune();
        assert!(model.by_id("i29").is_some(), "{data}");

        model.remove_elements([handle(&model, "i20")]).unwrap();
        assert_eq!(ids(&model), ["i1", "i2", "i3", "i4", "i6", "i7"], "{data}");
    }
}

#[test]
fn what_stands_on_a_removed_grid_stays_where_it_is() {
    let in_ifc4x3 = GRID.replace("IFCGRIDPLACEMENT(", "IFCGRIDPLACEMENT(#38,");
    for (release, grid) in [(Release::Ifc4Add2, GRID), (Release::Ifc4x3Add2, &in_ifc4x3)] {
        let mut model = model(release, &format!("{grid}{COLUMN_ON_GRID}"));
        assert_eq!(corners(&model), [[95.5, 2.5, 0.0]]);
        assert_eq!(corners(&extract(&model, "i42")), [[95.5, 2.5, 0.0]]);

        // The grid, its two axes with their six instances, and the intersection.
        assert_eq!(model.remove_elements([handle(&model, "i39")]).unwrap(), 10);
        assert_valid(&model);
        assert_eq!(corners(&model), [[95.5, 2.5, 0.0]]);
        assert_eq!(model.prune(), 0);
    }
}

#[test]
fn a_grid_may_stand_on_another_that_goes_too() {
    let second = "
        #50=IFCGRIDAXIS('B',#32,.T.);#51=IFCGRIDAXIS('2',#35,.T.);#52=IFCGRID(G,$,$,$,$,#41,$,(#50),(#51),$,$);
        #53=IFCVIRTUALGRIDINTERSECTION((#50,#51),(0.,0.));#54=IFCGRIDPLACEMENT(#53,$);
        #55=IFCCOLUMN(G,$,$,$,$,#54,#11,$,$);";

    for grids in [&["i39"][..], &["i52"], &["i39", "i52"]] {
        let mut model = model(Release::Ifc4Add2, &format!("{GRID}{second}"));
        let grids: Vec<_> = grids.iter().map(|id| handle(&model, id)).collect();
        model.remove_elements(grids).unwrap();
        assert_valid(&model);
        assert_eq!(corners(&model), [[91.5, 5.5, 0.0]]);
    }
}

#[test]
fn in_ifc2x3_no_placement_is_left_idle_on_a_grid() {
    let grid = GRID.replace("(#37),$,$)", "(#37),$)");
    let data =
        "#42=IFCCOLUMN(G,$,$,$,$,#41,$,$);#43=IFCLOCALPLACEMENT(#41,#4);#44=IFCBEAM(G,$,$,$,$,#43,#11,$);";

    for (gone, placements) in [(&["i39"][..], 2), (&["i42"], 2), (&["i39", "i42"], 1)] {
        let mut model = model(Release::Ifc2x3, &format!("{grid}{data}"));
        let gone: Vec<_> = gone.iter().map(|id| handle(&model, id)).collect();
        model.remove_elements(gone).unwrap();

        assert_eq!(corners(&model), [[95.5, 2.5, 0.0]]);
        assert_eq!(model.by_type("IfcObjectPlacement").count(), placements);
        assert_eq!(model.by_type("IfcProduct").count(), placements);
    }
}

#[test]
fn a_grid_stays_if_what_stands_on_it_cannot_be_placed_anew() {
    let parallel = GRID.replace("'1',#35", "'1',#32");
    let mut model = model(Release::Ifc4Add2, &format!("{parallel}{COLUMN_ON_GRID}"));
    let before = model.clone();

    let error = model.remove_elements([handle(&model, "i39")]).unwrap_err();
    assert_eq!((error.code(), error.diagnostic().id.as_deref()), (Code::NotRepresentable, Some("i41")));
    support::assert_same(&model, &before);

    model.remove_elements([handle(&model, "i39"), handle(&model, "i42")]).unwrap();
    assert_eq!(model.by_type("IfcProduct").count(), 0);
}

#[test]
fn what_stands_on_a_removed_alignment_stays_where_it_is() {
    let data = "
        #20=IFCCARTESIANPOINT((100.,0.,0.));#21=IFCAXIS2PLACEMENT3D(#20,$,$);#22=IFCLOCALPLACEMENT($,#21);
        #23=IFCPOLYLINE((#3,#20));#24=IFCSHAPEREPRESENTATION(#6,'Axis','Curve3D',(#23));
        #25=IFCPRODUCTDEFINITIONSHAPE($,$,(#24));#26=IFCALIGNMENT(G,$,$,$,$,#22,#25,$);
        #30=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(7.),$,$,$,#23);#31=IFCAXIS2PLACEMENTLINEAR(#30,$,$);
        #32=IFCCARTESIANPOINT((7.,0.,0.));#33=IFCAXIS2PLACEMENT3D(#32,$,$);#34=IFCLINEARPLACEMENT(#22,#31,#33);
        #35=IFCSIGN(G,$,$,$,$,#34,#11,$,$);#36=IFCRELPOSITIONS(G,$,$,$,#26,(#35));";
    let mut model = model(Release::Ifc4x3Add2, data);
    assert_eq!(corners(&extract(&model, "i35")), [[106.5, -0.5, 0.0]]);

    model.remove_elements([handle(&model, "i26")]).unwrap();
    assert_valid(&model);
    assert_eq!(corners(&model), [[106.5, -0.5, 0.0]]);
    assert_eq!(present(&model, &["i23", "i24", "i36"]), ["i23"]);
}

#[test]
fn a_chain_of_groups_comes_whole_and_goes_whole_in_ifc2x3() {
    let group = |number: usize| {
        let next = number + 1;
        format!(
            "#{number}=IFCGROUP(G,$,$,$,$);#{}=IFCRELASSIGNSTOGROUP(G,$,$,$,(#{next}),$,#{number});",
            number + 5000
        )
    };
    let groups: String = (1000..3000).map(group).collect();
    let mut model = model(Release::Ifc2x3, &format!("{groups}#3000=IFCWALL(G,$,$,$,$,$,$,$);"));

    assert_eq!(extract(&model, "i1000").by_type("IfcObject").count(), 1 + 2001);
    assert_eq!(model.remove_elements([handle(&model, "i3000")]).unwrap(), 4001);
}

#[test]
fn a_group_without_members_is_not_removed_with_a_group_that_it_is_in() {
    let data =
        "#20=IFCGROUP(G,$,$,$,$);#21=IFCGROUP(G,$,$,$,$);#22=IFCRELASSIGNSTOGROUP(G,$,$,$,(#21),$,#20);";
    let mut model = model(Release::Ifc2x3, data);
    model.remove_elements([handle(&model, "i20")]).unwrap();
    assert_eq!(present(&model, &["i20", "i21", "i22"]), ["i21"]);
}
