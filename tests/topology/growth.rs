//! What a small model multiplies counts against one limit.

use crate::{draft::*, support::*};
use ifcxml::{
    Code, Model,
    topology::{Topology, TopologyOptions},
};

fn limited(data: &str, max_expansion: u64) -> Model {
    with_limit(&step(&flattened(data)), max_expansion)
}

fn repeated(text: &str, count: usize) -> String {
    vec![text; count].join(",")
}

fn ring(count: usize) -> Vec<[f64; 2]> {
    (0..count).map(|step| (step as f64 * std::f64::consts::TAU / count as f64).sin_cos().into()).collect()
}

fn ring_points(count: usize) -> String {
    ring(count).iter().map(|corner| point(corner)).collect::<Vec<_>>().join(",")
}

fn product(id: usize, items: &str) -> String {
    let shape = format!("<PRODUCTDEFINITIONSHAPE($,$,(<SHAPEREPRESENTATION($,'Body',$,({items}))>))>");
    format!("#{id}=IFCWALL('{id}',$,$,$,$,$,{shape},$,$);")
}

/// A product that shows an item ten times over at each level of mapping.
fn mapped(item: &str, levels: usize) -> String {
    let operator = format!("<CARTESIANTRANSFORMATIONOPERATOR3D($,$,{},$,$)>", point(&[0.0; 3]));
    let (mut data, mut items) = (String::new(), item.to_owned());
    for id in 10..10 + levels {
        let map = format!("<REPRESENTATIONMAP({ORIGIN},<SHAPEREPRESENTATION($,$,$,({items}))>)>");
        data += &format!("#{id}=IFCMAPPEDITEM({map},{operator});");
        items = repeated(&format!("#{id}"), 10);
    }
    data + &product(1, &items)
}

#[test]
fn shared_parts_are_refused_by_every_call_that_would_walk_them() {
    const N: usize = 600;
    let big_loop = format!("#1=IFCFACEOUTERBOUND(<POLYLOOP(({}))>,.T.);", ring_points(N));
    let indices = (1..=N).map(|index| index.to_string()).collect::<Vec<_>>().join(",");
    let rows = ring(N).iter().map(|[x, y]| format!("({x:.6},{y:.6},0.)")).collect::<Vec<_>>().join(",");
    let surface = format!("<SURFACEOFLINEAREXTRUSION(<ARBITRARYOPENPROFILEDEF(.CURVE.,$,#1)>,$,{UP},1.)>");
    let curve = format!("#1=IFCPOLYLINE(({}));", ring_points(N));
    let set = |items: String| format!("#9=IFCSHAPEREPRESENTATION($,$,$,({items}));");

    let models = [
        big_loop.clone() + &set(repeated("<FACE((#1))>", N)),
        big_loop + "#2=IFCFACE((#1));" + &set(repeated("<OPENSHELL((#2))>", N)),
        format!("{curve}#2=IFCVERTEXPOINT({});", point(&[0.0, 1.0]))
            + &set(repeated("<EDGECURVE(#2,#2,#1,.T.)>", N)),
        curve + &set(repeated(&format!("<FACESURFACE((),{surface},.T.)>"), N)),
        format!("#1=IFCINDEXEDPOLYGONALFACE(({indices}));#2=IFCCARTESIANPOINTLIST3D(({rows}));")
            + &set(repeated("<POLYGONALFACESET(#2,$,(#1),$)>", N)),
    ];
    for (number, data) in models.iter().enumerate() {
        let model = limited(data, 1000);
        let topology = Topology::from_model(&model);
        let refusals = [
            TopologyOptions::new().read(&model).err(),
            topology.validate(&model).err(),
            topology.products(&model).err(),
            topology.write_svg(&model, std::io::sink()).err(),
            topology.write_obj(&model, std::io::sink()).err(),
        ];
        assert_eq!(refusals.map(|error| error.map(|error| error.code())), [Some(Code::Limit); 5], "{number}");
        assert!(codes(&ifcxml::validate(&model)).contains(&"limit"), "{number}");
    }
    assert!(TopologyOptions::new().read(&limited(&models[0], 1_000_000)).is_ok());
}

#[test]
fn a_model_that_shares_nothing_needs_no_allowance() {
    let model = with_limit(&ifcxml::from_str(include_str!("../../examples/pavilion.ifc")).unwrap(), 0);
    let topology = solids(&model);
    assert_eq!(topology.validate(&model).unwrap(), []);
    assert!(topology.write_obj(&model, std::io::sink()).is_ok());
}

#[test]
fn a_product_with_too_many_items_does_not_cost_the_others() {
    let model = limited(&(mapped(&block([1.0; 3]), 9) + &product(2, &block([2.0; 3]))), 10_000);
    let topology = solids(&model);
    let products = topology.products(&model).unwrap();
    assert_eq!(
        [(products[0].left_out, products[0].volume), (products[1].left_out, products[1].volume)],
        [(1, None), (0, Some(8.0))]
    );

    let findings = topology.validate(&model).unwrap();
    assert!(codes(&findings) == ["limit"] && findings[0].message.contains("max-expansion"), "{findings:?}");
}

#[test]
fn a_shared_profile_counts_for_each_solid() {
    let profile = format!("#2=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{});", polygon(&ring(200)));
    let model = limited(&(profile + &product(1, &repeated(&extruded("#2", 1.0), 200))), 1000);
    let topology = solids(&model);
    assert!((1..200).contains(&topology.shells().len()));
    assert_eq!(topology.products(&model).unwrap()[0].left_out, 200 - topology.shells().len());
    assert!(codes(&topology.validate(&model).unwrap()).iter().all(|code| *code == "limit"));
}

#[test]
fn a_picture_that_repeats_too_much_fails_before_its_first_byte() {
    let face = format!("<FACE((<FACEOUTERBOUND(<POLYLOOP(({}))>,.T.)>))>", ring_points(500));
    let (wires, cubes) =
        (limited(&mapped(&face, 3), 100_000), limited(&mapped(&block([1.0; 3]), 3), 100_000));
    let mut out = Vec::new();
    let refusals = [
        Topology::from_model(&wires).write_svg(&wires, &mut out),
        Topology::from_model(&wires).write_obj(&wires, &mut out),
        solids(&cubes).write_svg(&cubes, &mut out),
    ];
    assert_eq!(refusals.map(|outcome| outcome.unwrap_err().code()), [Code::Limit; 3]);
    assert!(out.is_empty());
    assert_near(solids(&cubes).products(&cubes).unwrap()[0].volume.unwrap(), 1000.0);
}

#[test]
fn overdraw_makes_a_picture_coarser_before_it_is_refused() {
    let model = limited(&mapped(&block([1.0; 3]), 1), 30_000);
    assert_eq!(codes(&solids(&model).write_svg(&model, std::io::sink()).unwrap()), ["limit"]);
}

#[test]
fn grid_axes_of_many_segments_are_not_crossed_pair_by_pair_without_end() {
    let axes = format!("#2=IFCGRIDAXIS($,{},.T.);", polygon(&ring(300)));
    let placement = "<GRIDPLACEMENT(<VIRTUALGRIDINTERSECTION((#2,#2),(0.,0.))>,$)>";
    let wall = product(1, &block([1.0; 3])).replacen("$,$,$,$,$,", &format!("$,$,$,$,{placement},"), 1);
    let model = limited(&(axes + &wall), 1000);
    assert_eq!(codes(&solids(&model).validate(&model).unwrap()), ["limit"]);
}
