//! Small models of solids, written as nested STEP.

use crate::support::*;
use ifcxml::{
    Format, Handle, Limits, Model, ReadOptions,
    topology::{Point, Topology, TopologyOptions},
};

pub const ORIGIN: &str = "<AXIS2PLACEMENT3D(<CARTESIANPOINT((0.,0.,0.))>,$,$)>";
pub const UP: &str = "<DIRECTION((0.,0.,1.))>";

/// STEP instances from text in which `<POLYLINE(…)>` stands for a reference to a fresh IfcPolyline.
pub fn flattened(nested: &str) -> String {
    let (mut open, mut instances) = (vec![String::new()], Vec::new());
    for character in nested.chars() {
        match character {
            '<' => open.push(String::new()),
            '>' => {
                let id = format!("#{}", 1000 + instances.len());
                instances.push(format!("{id}=IFC{};\n", open.pop().unwrap()));
                open.last_mut().unwrap().push_str(&id);
            }
            _ => open.last_mut().unwrap().push(character),
        }
    }
    instances.concat() + &open.concat()
}

/// A valid project in metres and degrees, with the wall `#1` whose body has these items.
pub fn wall_in(schema: &str, kind: &str, items: &str, more: &str) -> Model {
    let tag = if schema == "IFC2X3" { "$" } else { "$,$" };
    let text = format!(
        "#1=IFCWALL('0000000000000000000001',$,$,$,$,<LOCALPLACEMENT($,{ORIGIN})>,<PRODUCTDEFINITIONSHAPE($,$,(#2))>,{tag});
         #2=IFCSHAPEREPRESENTATION(#3,'Body','{kind}',({items}));
         #3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,{ORIGIN},$);
         #4=IFCCONVERSIONBASEDUNIT(<DIMENSIONALEXPONENTS(0,0,0,0,0,0,0)>,.PLANEANGLEUNIT.,'DEGREE',
            <MEASUREWITHUNIT(IFCPLANEANGLEMEASURE(0.017453292519943295),<SIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)>)>);
         #5=IFCPROJECT('0000000000000000000002',$,'Test',$,$,$,$,(#3),<UNITASSIGNMENT((#4,<SIUNIT(*,.LENGTHUNIT.,$,.METRE.)>))>);
         {more}"
    );
    ifcxml::from_str(&step_text(schema, &flattened(&text))).unwrap()
}

pub fn wall(items: &str) -> Model {
    wall_in("IFC4", "SweptSolid", items, "")
}

fn row(numbers: &[f64]) -> String {
    let real = |number: &f64| {
        format!("{number:e}").replace('e', if format!("{number:e}").contains('.') { "E" } else { ".E" })
    };
    numbers.iter().map(real).collect::<Vec<_>>().join(",")
}

pub fn point(coordinates: &[f64]) -> String {
    format!("<CARTESIANPOINT(({}))>", row(coordinates))
}

pub fn direction(ratios: &[f64]) -> String {
    format!("<DIRECTION(({}))>", row(ratios))
}

pub fn at(x: f64, y: f64) -> String {
    format!("<AXIS2PLACEMENT2D({},$)>", point(&[x, y]))
}

pub fn polyline(corners: &[[f64; 2]]) -> String {
    format!("<POLYLINE(({}))>", corners.iter().map(|corner| point(corner)).collect::<Vec<_>>().join(","))
}

pub fn polygon(corners: &[[f64; 2]]) -> String {
    polyline(&[corners, &corners[..1]].concat())
}

pub fn composite(pieces: &[(String, bool)]) -> String {
    let segment = |(curve, sense): &(String, bool)| {
        format!("<COMPOSITECURVESEGMENT(.CONTINUOUS.,.{}.,{curve})>", if *sense { "T" } else { "F" })
    };
    format!("<COMPOSITECURVE(({}),.F.)>", pieces.iter().map(segment).collect::<Vec<_>>().join(","))
}

pub fn trimmed(basis: &str, [from, to]: [f64; 2], sense: &str) -> String {
    format!(
        "<TRIMMEDCURVE({basis},(IFCPARAMETERVALUE({from:?})),(IFCPARAMETERVALUE({to:?})),.{sense}.,.PARAMETER.)>"
    )
}

/// A parameterised profile about the origin, such as `shape("RECTANGLE", "2.,3.")`.
pub fn shape(kind: &str, sizes: &str) -> String {
    format!("<{kind}PROFILEDEF(.AREA.,$,{},{sizes})>", at(0.0, 0.0))
}

pub fn within(curve: &str) -> String {
    format!("<ARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{curve})>")
}

pub fn extruded(profile: &str, depth: f64) -> String {
    format!("<EXTRUDEDAREASOLID({profile},{ORIGIN},{UP},{})>", row(&[depth]))
}

pub fn tapered(start: &str, end: &str, depth: f64) -> String {
    format!("<EXTRUDEDAREASOLIDTAPERED({start},{ORIGIN},{UP},{},{end})>", row(&[depth]))
}

pub fn block([x, y, z]: Point) -> String {
    format!("<BLOCK({ORIGIN},{})>", row(&[x, y, z]))
}

pub fn plane(origin: Point, normal: Point) -> String {
    format!("<PLANE(<AXIS2PLACEMENT3D({},{},<DIRECTION((1.,0.,0.))>)>)>", point(&origin), direction(&normal))
}

pub fn minus(solid: &str, tool: &str) -> String {
    format!("<BOOLEANCLIPPINGRESULT(.DIFFERENCE.,{solid},{tool})>")
}

/// All that lies in front of a plane, or only what lies over a polygon of the xy plane.
pub fn beyond(origin: Point, normal: Point, boundary: &[[f64; 2]]) -> String {
    match boundary {
        [] => format!("<HALFSPACESOLID({},.F.)>", plane(origin, normal)),
        _ => format!(
            "<POLYGONALBOUNDEDHALFSPACE({},.F.,{ORIGIN},{})>",
            plane(origin, normal),
            polygon(boundary)
        ),
    }
}

/// The model again, with a low limit on expansion, which a debug build reaches quickly.
pub fn with_limit(model: &Model, max_expansion: u64) -> Model {
    let mut limits = Limits::default();
    limits.max_expansion = max_expansion;
    ReadOptions::new().limits(limits).read_str(&write(model, Format::Step).0).unwrap()
}

pub fn solids(model: &Model) -> Topology {
    TopologyOptions::new().solids(true).read(model).unwrap()
}

pub fn handle(model: &Model, id: &str) -> Handle {
    model.by_id(id).unwrap().handle()
}

/// The bounds and volume of the first product, which must be complete, face outward and keep every rule.
#[track_caller]
pub fn measured(model: &Model) -> ([Point; 2], f64) {
    let topology = solids(model);
    assert_eq!(topology.validate(model).unwrap(), []);
    for shell in topology.shells() {
        let summary = shell.summary();
        assert!(summary.is_closed && shell.volume() > Some(0.0), "{summary:?}");
    }
    let product = &topology.products(model).unwrap()[0];
    assert_eq!(product.left_out, 0);
    (product.bounds.unwrap(), product.volume.unwrap())
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-7 * expected.abs().max(1.0), "{found} is not {expected}");
}

#[track_caller]
pub fn assert_box(found: [Point; 2], expected: [Point; 2]) {
    let mut pairs = found.as_flattened().iter().zip(expected.as_flattened());
    assert!(pairs.all(|(a, b)| (a - b).abs() < 1e-9), "{found:?} is not {expected:?}");
}

/// The instances that nothing refers to, but for those that stand by themselves or describe another.
pub fn orphans(model: &Model) -> Vec<String> {
    let roots = [
        "IfcRoot",
        "IfcStyledItem",
        "IfcPresentationLayerAssignment",
        "IfcIndexedColourMap",
        "IfcIndexedTextureMap",
    ];
    let orphans = model
        .instances()
        .filter(|each| each.referrers().next().is_none() && !roots.iter().any(|root| each.is_a(root)));
    orphans.map(|orphan| format!("{} {}", orphan.type_name(), orphan.id())).collect()
}
