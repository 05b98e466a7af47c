//! Vectors, transforms, curves and surfaces as mathematics. Nothing here knows IFC or a model.

mod bounding_box;
mod circle;
pub(crate) mod curve;
#[cfg(feature = "solids")]
pub(crate) mod overlap;
mod plane;
pub(crate) mod polygon;
pub(crate) mod segment;
pub(crate) mod span;
mod spline;
mod surface;
mod transform;
pub(crate) mod triangulation;
mod unrolled;
mod vector;

pub(crate) use bounding_box::BoundingBox;
pub(crate) use circle::Circle;
pub(crate) use curve::Curve;
pub(crate) use plane::Plane;
pub(crate) use polygon::Facet;
pub(crate) use segment::{Segment, TrimmedCurve};
pub(crate) use span::Span;
pub(crate) use spline::Spline;
pub(crate) use surface::{Extrusion, Surface};
pub(crate) use transform::Transform;
pub(crate) use unrolled::Unrolled;
pub(crate) use vector::Vector;

#[cfg(test)]
mod tests;
