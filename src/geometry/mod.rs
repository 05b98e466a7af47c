//! Vectors, transforms, curves and surfaces as mathematics. Nothing here knows IFC or a model.

// Only solids use planes, and some of what segments and polygons can do.
#![cfg_attr(not(feature = "solids"), allow(dead_code, unused_imports))]

mod bounding_box;
pub(crate) mod centreline;
mod circle;
pub(crate) mod curve;
pub(crate) mod loft;
pub(crate) mod overlap;
mod plane;
pub(crate) mod polygon;
pub(crate) mod polynomial;
pub(crate) mod segment;
pub(crate) mod smooth_curve;
pub(crate) mod span;
pub(crate) mod spiral;
mod spline;
mod surface;
pub(crate) mod trace;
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
