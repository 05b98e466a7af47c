//! Throughput on generated models of about 10 MB of ifcXML: `cargo bench`.
#![allow(missing_docs)]

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use ifcxml::{
    Format, Model, OwnedValue, Release,
    topology::{ShellKind, Topology},
};

/// A point of a wavy sheet, with coordinates that need all their digits.
fn point(row: usize, column: usize) -> [f64; 3] {
    [row as f64 / 7.0, column as f64 / 7.0, (row as f64).sin() * (column as f64).cos()]
}

/// The corners of a sheet's squares, as indices into its `side` × `side` points.
fn squares(side: usize) -> impl Iterator<Item = [usize; 4]> {
    (0..side * (side - 1))
        .filter(move |at| at % side < side - 1)
        .map(move |at| [at, at + 1, at + side + 1, at + side])
}

fn brep(release: Release, side: usize) -> Model {
    let (mut topology, mut model) = (Topology::new(), Model::new(release));
    let vertices: Vec<_> =
        (0..side * side).map(|at| topology.add_vertex(point(at / side, at % side))).collect();
    let loops: Vec<_> =
        squares(side).map(|corners| topology.add_polygon(corners.map(|at| vertices[at]))).collect();
    let faces: Vec<_> = loops.into_iter().map(|outer| topology.add_face(outer, [])).collect();
    topology.add_shell(ShellKind::Open, faces);
    topology.write_to(&mut model).unwrap();
    model
}

fn mesh() -> Model {
    let (mut model, side) = (Model::new(Release::Ifc4Add2), 60);
    for _ in 0..35 {
        let points: OwnedValue = (0..side * side).map(|at| point(at / side, at % side)).collect();
        let triangles = squares(side)
            .flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]])
            .map(|corners| corners.map(|at| at as i64 + 1));
        let list = model.add("IfcCartesianPointList3D", [("CoordList", points)]).unwrap();
        model
            .add(
                "IfcTriangulatedFaceSet",
                [("Coordinates", list.into()), ("CoordIndex", triangles.collect())],
            )
            .unwrap();
    }
    model
}

fn properties() -> Model {
    let mut model = Model::new(Release::Ifc4Add2);
    for number in 0..50_000 {
        let value = OwnedValue::typed("IfcLabel", format!("Wartung alle {number} Tage"));
        model
            .add("IfcPropertySingleValue", [("Name", "Prüfintervall".into()), ("NominalValue", value)])
            .unwrap();
    }
    model
}

fn throughput(criterion: &mut Criterion) {
    let models = [
        ("brep", brep(Release::Ifc4Add2, 110)),
        ("brep-ifc2x3", brep(Release::Ifc2x3, 90)),
        ("mesh", mesh()),
        ("properties", properties()),
    ];
    for (name, model) in &models {
        let mut group = criterion.benchmark_group(*name);
        for format in [Format::Xml, Format::Json, Format::Step] {
            let text = ifcxml::to_string(model, format).unwrap();
            if format == Format::Xml {
                // Every rate counts the model's size as ifcXML, so that they compare.
                group.sample_size(10).throughput(Throughput::Bytes(text.len() as u64));
            }
            group.bench_function(format!("read {format}"), |bencher| {
                bencher.iter(|| ifcxml::from_str(&text).unwrap())
            });
            group.bench_function(format!("write {format}"), |bencher| {
                bencher.iter(|| ifcxml::to_writer(std::io::sink(), model, format).unwrap())
            });
        }
        group.bench_function("topology", |bencher| bencher.iter(|| Topology::from_model(model)));
        group.bench_function("validate", |bencher| bencher.iter(|| ifcxml::validate(model)));
        group.finish();
    }
}

criterion_group!(benches, throughput);
criterion_main!(benches);
