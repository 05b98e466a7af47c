//! The outlines of the parameterised profiles, each about the centre of its bounding box.

use super::length;
use crate::{
    Instance,
    geometry::{Curve, Segment, Transform, Vector},
    semantics::{
        attributes::number,
        fault::{Fault, Outcome},
    },
};
use std::{f64::consts::TAU, rc::Rc};

/// Its x and y, and the radius that rounds it.
type Corner = [f64; 3];

pub(super) fn outlines(profile: Instance<'_>, radians_per_unit: f64) -> Outcome<Vec<Vec<Segment>>> {
    let shape = Shape { profile, radians_per_unit };
    let polygons = match profile.type_name() {
        "IfcCircleProfileDef" => return Ok(vec![ellipse([shape.size("Radius")?; 2])]),
        "IfcEllipseProfileDef" => {
            return Ok(vec![ellipse([shape.size("SemiAxis1")?, shape.size("SemiAxis2")?])]);
        }
        "IfcCircleHollowProfileDef" => {
            let radius = shape.size("Radius")?;
            let inner = radius - shape.below("WallThickness", radius)?;
            return Ok(vec![ellipse([radius; 2]), ellipse([inner; 2])]);
        }
        "IfcRectangleProfileDef" | "IfcRoundedRectangleProfileDef" => {
            vec![rectangle(shape.half("XDim")?, shape.half("YDim")?, shape.radius("RoundingRadius")?)]
        }
        "IfcRectangleHollowProfileDef" => shape.hollow_rectangle()?,
        "IfcTrapeziumProfileDef" => vec![shape.trapezium()?],
        "IfcIShapeProfileDef" | "IfcAsymmetricIShapeProfileDef" => vec![shape.i_shape()?],
        "IfcLShapeProfileDef" => vec![shape.l_shape()?],
        "IfcTShapeProfileDef" => vec![shape.t_shape()?],
        "IfcUShapeProfileDef" => vec![shape.u_shape()?],
        "IfcCShapeProfileDef" => vec![shape.c_shape()?],
        "IfcZShapeProfileDef" => vec![shape.z_shape()?],
        "IfcCraneRailAShapeProfileDef" | "IfcCraneRailFShapeProfileDef" => vec![shape.crane_rail()?],
        _ => return Err(Fault::unsupported(profile)),
    };
    let outlines = polygons.iter().map(|corners| rounded(corners)).collect::<Option<_>>();
    outlines.ok_or_else(|| Fault::broken(profile, "its radii do not fit between its corners"))
}

pub(super) fn ellipse(radii: [f64; 2]) -> Vec<Segment> {
    vec![Segment::on(Rc::new(Curve::Conic { frame: Transform::IDENTITY, radii }), 0.0, TAU)]
}

pub(super) fn polygon(corners: &[[f64; 2]]) -> Vec<Segment> {
    let point =
        |index: usize| Vector::xy(corners[index % corners.len()][0], corners[index % corners.len()][1]);
    (0..corners.len()).map(|index| Segment::line(point(index), point(index + 1))).collect()
}

fn rectangle(x: f64, y: f64, radius: f64) -> Vec<Corner> {
    vec![[-x, -y, radius], [x, -y, radius], [x, y, radius], [-x, y, radius]]
}

/// Half an outline, and then its image with x and y multiplied by `signs`.
fn completed(half: &[Corner], signs: [f64; 2]) -> Vec<Corner> {
    let mut image: Vec<_> = half.iter().map(|&[x, y, radius]| [signs[0] * x, signs[1] * y, radius]).collect();
    if signs[0] != signs[1] {
        image.reverse();
    }
    [half, &image].concat()
}

/// A polygon with an arc in each corner that has a radius, unless two arcs overlap.
fn rounded(corners: &[Corner]) -> Option<Vec<Segment>> {
    let count = corners.len();
    let point = |index: usize| Vector::xy(corners[index % count][0], corners[index % count][1]);
    let heading = |index: usize| {
        let side = point(index + 1) - point(index);
        side * (1.0 / side.length())
    };

    // For each corner: how far its arc reaches along both sides, and the arc.
    let fillet = |index: usize| {
        let (radius, inward, outward) = (corners[index][2], heading(index + count - 1), heading(index));
        let turn = inward.cross(outward).z.atan2(inward.dot(outward));
        let reach = radius * (turn.abs() / 2.0).tan();
        if radius == 0.0 || !reach.is_normal() {
            return (0.0, Segment::line(point(index), point(index)));
        }
        let ends = [point(index) - inward * reach, point(index) + outward * reach];
        let centre = ends[0] + inward.turned_left() * radius.copysign(turn);
        (reach, Segment::arc(ends, centre, turn))
    };
    let fillets: Vec<_> = (0..count).map(fillet).collect();

    let mut segments = Vec::with_capacity(2 * count);
    for (index, (reach, arc)) in fillets.iter().enumerate() {
        let (next_reach, next) = &fillets[(index + 1) % count];
        if reach + next_reach > point(index).distance(point(index + 1)) * (1.0 + 1e-7) {
            return None;
        }
        segments.extend([arc.clone(), Segment::line(arc.ends[1], next.ends[0])]);
    }
    Some(segments)
}

struct Shape<'a> {
    profile: Instance<'a>,
    radians_per_unit: f64,
}

impl Shape<'_> {
    fn number(&self, attribute: &str) -> Option<f64> {
        number(self.profile, attribute)
    }

    fn size(&self, attribute: &str) -> Outcome<f64> {
        length(self.profile, attribute)
    }

    fn half(&self, attribute: &str) -> Outcome<f64> {
        Ok(self.size(attribute)? / 2.0)
    }

    /// A thickness that must leave room for the rest.
    fn below(&self, attribute: &str, limit: f64) -> Outcome<f64> {
        let size = Some(self.size(attribute)?).filter(|size| *size < limit);
        size.ok_or_else(|| {
            Fault::broken(self.profile, format!("its {attribute} is too large for its other sizes"))
        })
    }

    fn radius(&self, attribute: &str) -> Outcome<f64> {
        match self.number(attribute) {
            None | Some(0.0) => Ok(0.0),
            Some(_) => self.size(attribute),
        }
    }

    /// The rise of a sloping side for each unit of its run.
    fn slope(&self, attribute: &str) -> f64 {
        self.number(attribute).map_or(0.0, |angle| (angle * self.radians_per_unit).tan())
    }

    fn hollow_rectangle(&self) -> Outcome<Vec<Vec<Corner>>> {
        let (x, y) = (self.half("XDim")?, self.half("YDim")?);
        let wall = self.below("WallThickness", x.min(y))?;
        Ok(vec![
            rectangle(x, y, self.radius("OuterFilletRadius")?),
            rectangle(x - wall, y - wall, self.radius("InnerFilletRadius")?),
        ])
    }

    fn trapezium(&self) -> Outcome<Vec<Corner>> {
        let (bottom, top, y) = (self.size("BottomXDim")?, self.size("TopXDim")?, self.half("YDim")?);
        let offset = self
            .number("TopXOffset")
            .ok_or_else(|| Fault::broken(self.profile, "its TopXOffset is missing"))?;
        let left = -(offset.min(0.0) + bottom.max(offset + top)) / 2.0;
        Ok(vec![
            [left, -y, 0.0],
            [left + bottom, -y, 0.0],
            [left + offset + top, y, 0.0],
            [left + offset, y, 0.0],
        ])
    }

    /// A sloping flange has its thickness at its edge, as IfcOpenShell has it.
    fn i_shape(&self) -> Outcome<Vec<Corner>> {
        const EVEN: [&str; 5] =
            ["OverallWidth", "FlangeThickness", "FilletRadius", "FlangeEdgeRadius", "FlangeSlope"];
        const SUFFIXES: [&str; 5] = ["Width", "Thickness", "FilletRadius", "EdgeRadius", "Slope"];
        let named = |side: &str| SUFFIXES.map(|suffix| format!("{side}Flange{suffix}"));
        // IFC2X3's asymmetric shape has the names of the even one for its bottom flange.
        let bottom =
            if self.number("BottomFlangeWidth").is_some() { named("Bottom") } else { EVEN.map(String::from) };
        let mut top =
            if self.profile.type_name() == "IfcIShapeProfileDef" { bottom.clone() } else { named("Top") };
        if self.number(&top[1]).is_none() {
            top[1].clone_from(&bottom[1]);
        }

        let y = self.half("OverallDepth")?;
        let web = self.below("WebThickness", self.size(&bottom[0])?.min(self.size(&top[0])?))? / 2.0;
        self.below(&top[1], 2.0 * y - self.size(&bottom[1])?)?;
        let flange =
            |[width, thickness, fillet, edge, slope]: &[String; 5], sign: f64| -> Outcome<[Corner; 3]> {
                let (x, thickness, slope) = (self.half(width)?, self.size(thickness)?, self.slope(slope));
                let inside = |at: f64| sign * (y - thickness - (x - at) * slope);
                Ok([
                    [x, sign * y, 0.0],
                    [x, inside(x), self.radius(edge)?],
                    [web, inside(web), self.radius(fillet)?],
                ])
            };

        let (lower, mut upper) = (flange(&bottom, -1.0)?, flange(&top, 1.0)?);
        upper.reverse();
        Ok(completed(&[lower, upper].concat(), [-1.0, 1.0]))
    }

    /// A sloping leg has its thickness at half its length.
    fn l_shape(&self) -> Outcome<Vec<Corner>> {
        let y = self.half("Depth")?;
        let x = if self.number("Width").is_some() { self.half("Width")? } else { y };
        let (thickness, slope) = (self.below("Thickness", 2.0 * x.min(y))?, self.slope("LegSlope"));
        let (fillet, edge) = (self.radius("FilletRadius")?, self.radius("EdgeRadius")?);

        let (upright, level) = (thickness - x, thickness - y);
        let inner_x = (upright - slope * level) / (1.0 - slope * slope);
        Ok(vec![
            [-x, -y, 0.0],
            [x, -y, 0.0],
            [x, level - slope * x, edge],
            [inner_x, level - slope * inner_x, fillet],
            [upright - slope * y, y, edge],
            [-x, y, 0.0],
        ])
    }

    /// The web has its thickness at half the depth, and the flange halfway between the middle and its edge.
    fn t_shape(&self) -> Outcome<Vec<Corner>> {
        let (x, y) = (self.half("FlangeWidth")?, self.half("Depth")?);
        let (web, flange) =
            (self.below("WebThickness", 2.0 * x)? / 2.0, self.below("FlangeThickness", 2.0 * y)?);
        let (web_slope, flange_slope) = (self.slope("WebSlope"), self.slope("FlangeSlope"));

        let underside = |at: f64| y - flange + (at - x / 2.0) * flange_slope;
        let inner_x = (web + web_slope * underside(0.0)) / (1.0 - web_slope * flange_slope);
        let right = [
            [web - web_slope * y, -y, self.radius("WebEdgeRadius")?],
            [inner_x, underside(inner_x), self.radius("FilletRadius")?],
            [x, underside(x), self.radius("FlangeEdgeRadius")?],
            [x, y, 0.0],
        ];
        Ok(completed(&right, [-1.0, 1.0]))
    }

    /// A sloping flange has its thickness at half its width.
    fn u_shape(&self) -> Outcome<Vec<Corner>> {
        let (x, y) = (self.half("FlangeWidth")?, self.half("Depth")?);
        let (web, flange) = (self.below("WebThickness", 2.0 * x)?, self.below("FlangeThickness", y)?);
        let inside = |at: f64| flange - y - at * self.slope("FlangeSlope");
        let lower = [
            [-x, -y, 0.0],
            [x, -y, 0.0],
            [x, inside(x), self.radius("EdgeRadius")?],
            [web - x, inside(web - x), self.radius("FilletRadius")?],
        ];
        Ok(completed(&lower, [1.0, -1.0]))
    }

    fn c_shape(&self) -> Outcome<Vec<Corner>> {
        let (x, y) = (self.half("Width")?, self.half("Depth")?);
        let (wall, girth) = (self.below("WallThickness", x.min(y))?, self.below("Girth", y)?);
        let inner = self.radius("InternalFilletRadius")?;
        let outer = if inner > 0.0 { inner + wall } else { 0.0 };
        let lower = [
            [-x, -y, outer],
            [x, -y, outer],
            [x, girth - y, 0.0],
            [x - wall, girth - y, 0.0],
            [x - wall, wall - y, inner],
            [wall - x, wall - y, inner],
        ];
        Ok(completed(&lower, [1.0, -1.0]))
    }

    fn z_shape(&self) -> Outcome<Vec<Corner>> {
        let (width, y) = (self.size("FlangeWidth")?, self.half("Depth")?);
        let (web, flange) =
            (self.below("WebThickness", width)? / 2.0, self.below("FlangeThickness", 2.0 * y)?);
        let lower = [
            [-web, -y, 0.0],
            [width - web, -y, 0.0],
            [width - web, flange - y, self.radius("EdgeRadius")?],
            [web, flange - y, self.radius("FilletRadius")?],
        ];
        Ok(completed(&lower, [-1.0, -1.0]))
    }

    /// Head and base are thinnest at their edges, and the radius rounds the top of the head.
    fn crane_rail(&self) -> Outcome<Vec<Corner>> {
        let (y, head) = (self.half("OverallHeight")?, self.half("HeadWidth")?);
        let web = self.below("WebThickness", 2.0 * head)? / 2.0;
        let rising = |names: &[&str]| -> Outcome<Vec<f64>> {
            let mut depths = names.iter().map(|name| self.size(name)).collect::<Outcome<Vec<_>>>()?;
            depths.sort_by(f64::total_cmp);
            Ok(depths)
        };

        let (widths, depths) = if self.profile.type_name() == "IfcCraneRailAShapeProfileDef" {
            let widths = vec![self.half("BaseWidth2")?, self.half("BaseWidth4")?, web];
            (widths, rising(&["BaseDepth1", "BaseDepth2", "BaseDepth3"])?)
        } else {
            (vec![head, web], rising(&["BaseDepth1", "BaseDepth2"])?)
        };
        let head_depths = rising(&["HeadDepth2", "HeadDepth3"])?;

        let mut right = vec![[widths[0], -y, 0.0]];
        right.extend(widths.iter().zip(depths).map(|(&x, depth)| [x, depth - y, 0.0]));
        right.extend([
            [web, y - head_depths[1], 0.0],
            [head, y - head_depths[0], 0.0],
            [head, y, self.radius("Radius")?],
        ]);
        Ok(completed(&right, [-1.0, 1.0]))
    }
}
