//! Between the editions of IFC4.

use super::*;

const SQUARE: &str = "#1=IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(1.,1.,0.),(0.,1.,0.)));";

#[test]
fn polygons_become_triangles_of_their_colour() {
    let data = "#2=IFCINDEXEDPOLYGONALFACE((1,2,3,4));#3=IFCPOLYGONALFACESET(#1,$,(#2),(4,3,2,1));
                #4=IFCCOLOURRGBLIST(((1.,0.,0.),(0.,1.,0.)));#5=IFCINDEXEDCOLOURMAP(#3,$,#4,(2));";
    let migration = migrated(&read(Release::Ifc4Add2, &format!("{SQUARE}{data}")), Release::Ifc4Add1);
    assert_eq!(
        (migration.lost, line(&migration.model, "i5").as_str()),
        (0, "IFCINDEXEDCOLOURMAP(#3,$,#4,(2,2))")
    );

    // Each triangle runs clockwise, as the polygon does.
    let triangles = migration.model.by_id("i3").unwrap().get("CoordIndex").unwrap().as_list().unwrap();
    for triangle in triangles {
        let corners: Vec<_> =
            triangle.as_list().unwrap().iter().map(|index| index.as_i64().unwrap()).collect();
        assert_eq!((0..3).filter(|at| corners[*at] > corners[(at + 1) % 3]).count(), 2);
    }
    assert_eq!(triangles.len(), 2);
}

#[test]
fn normals_keep_their_corners_both_ways() {
    let data = "#2=IFCTRIANGULATEDFACESET(#1,((0.,0.,1.),(0.,1.,0.)),$,((1,2,3),(1,3,4)),((1,1,1),(1,2,2)));";
    let up = migrated(&read(Release::Ifc4Add1, &format!("{SQUARE}{data}")), Release::Ifc4Add2).model;

    let normals = "((0.,0.,1.),(0.,0.,1.),(0.,0.,1.),(0.,1.,0.),(0.,1.,0.))";
    assert_eq!(
        line(&up, "i2"),
        format!("IFCTRIANGULATEDFACESET(#1,{normals},$,((1,2,3),(1,4,5)),(1,2,3,3,4))")
    );

    let down = migrated(&up, Release::Ifc4Add1).model;
    let mesh = down.by_id("i2").unwrap();
    assert_eq!(mesh.get("CoordIndex").unwrap().to_string(), "[[1, 2, 3], [1, 3, 4]]");
    assert_eq!(mesh.get("NormalIndex").unwrap().to_string(), "[[1, 2, 3], [1, 4, 5]]");
}

#[test]
fn an_indexed_curve_keeps_its_arcs() {
    let data = "#1=IFCCARTESIANPOINTLIST2D(((0.,0.),(2.,2.),(4.,0.)));
                #2=IFCINDEXEDPOLYCURVE(#1,(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,1))),$);#3=IFCINDEXEDPOLYCURVE(#1,$,$);";
    let migration = migrated(&read(Release::Ifc4Add2, data), Release::Ifc4);
    let model = &migration.model;
    assert_eq!((migration.lost, model.by_id("i3").unwrap().follow_all("Points").count()), (0, 3));

    let arc =
        model.by_id("i2").unwrap().follow_all("Segments").next().unwrap().follow("ParentCurve").unwrap();
    let circle = arc.follow("BasisCurve").unwrap();
    let centre = circle.follow("Position").unwrap().follow("Location").unwrap();
    assert_eq!(arc.get("SenseAgreement").unwrap().as_bool(), Some(false));
    assert_eq!(circle.get("Radius").unwrap().as_f64(), Some(2.0));
    assert_eq!(centre.get("Coordinates").unwrap().to_string(), "[2, 0]");
}

#[test]
fn the_edition_of_2013_has_ratios_for_priorities_and_one_object_for_each_relationship() {
    let mut model = office();
    let layer = model.by_id("i81").unwrap().handle();
    model.set(layer, "Priority", 25).unwrap();

    let old = migrated(&model, Release::Ifc4).model;
    assert_eq!(old.by_id("i81").unwrap().get("Priority").unwrap().as_f64(), Some(0.25));
    assert_eq!(old.by_id("i155").unwrap().referrers().count(), 2);

    let back = migrated(&old, Release::Ifc4Add2).model;
    assert_eq!(line(&back, "i81"), line(&model, "i81"));
}

#[test]
fn an_empty_list_counts_as_an_absent_one() {
    let data = "#2=IFCINDEXEDPOLYGONALFACE((1,2,3));#3=IFCPOLYGONALFACESET(#1,$,(#2),());
                #4=IFCINDEXEDPOLYCURVE(#1,(),$);#5=IFCTRIANGULATEDFACESET(#1,$,$,((1,2,3)),());";
    let model = support::step(&format!("{SQUARE}{data}"));
    let migration = model.migrate(Release::Ifc4).unwrap();

    assert_eq!(migration.losses().next(), None);
    assert_eq!(migration.model.by_id("i3").unwrap().get("CoordIndex").unwrap().as_list().unwrap().len(), 1);
    assert_eq!(migration.model.by_id("i4").unwrap().follow_all("Points").count(), 4);
}
