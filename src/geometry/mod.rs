//! Vectors, transforms, curves and surfaces as mathematics. Nothing here knows IFC or a model.

mod bounding_box;
mod circle;
pub(crate) mod curve;
pub(crate) mod polygon;
pub(crate) mod segment;
pub(crate) mod span;
mod spline;
mod transform;
pub(crate) mod triangulation;
mod vector;

pub(crate) use bounding_box::BoundingBox;
pub(crate) use circle::Circle;
pub(crate) use curve::Curve;
pub(crate) use polygon::Facet;
pub(crate) use segment::{Segment, TrimmedCurve};
pub(crate) use span::Span;
pub(crate) use spline::Spline;
pub(crate) use transform::Transform;
pub(crate) use vector::Vector;
