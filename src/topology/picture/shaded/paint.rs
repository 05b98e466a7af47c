//! The colour of a face: a tint for its kind of product, darker as it turns from the light.

use crate::{Instance, geometry::Vector, semantics::attributes::has_text};

const SHADES: u8 = 12;
/// Towards the light, as the viewer has it: from the upper right and the front.
const LIGHT: Vector = Vector::new(0.30, -0.78, 0.55);

/// The first is for all other products.
const TINTS: [(&[&str], [u8; 3]); 7] = [
    (&[], [214, 220, 228]),
    (&["IfcWall"], [250, 241, 224]),
    (&["IfcRoof"], [214, 138, 112]),
    (&["IfcWindow", "IfcPlate", "IfcCurtainWall", "IfcSpace"], [178, 214, 238]),
    (&["IfcDoor", "IfcFurnishingElement"], [222, 184, 135]),
    (&["IfcBeam", "IfcColumn", "IfcMember", "IfcRailing"], [150, 172, 198]),
    (&["IfcSite", "IfcGeographicElement"], [196, 220, 176]),
];

/// An index into [`TINTS`].
#[derive(Clone, Copy)]
pub(super) struct Tint(u8);

impl Tint {
    pub fn of(product: Option<Instance<'_>>) -> Self {
        let Some(product) = product else { return Self(0) };
        let is_roof = has_text(product, "PredefinedType", "roof");
        let is_a = |entity: &&str| product.is_a(entity) || (is_roof && *entity == "IfcRoof");

        let index = TINTS.iter().position(|(entities, _)| entities.iter().any(is_a));
        Self(index.unwrap_or(0) as u8)
    }

    /// The paint for a face with this normal, whichever of its sides is seen. It is never zero.
    pub fn paint(self, normal: Vector) -> u8 {
        let light = normal.dot(LIGHT) / normal.length() * normal.z.signum();
        let shade = ((light + 0.5) / 1.5 * f64::from(SHADES)) as u8;
        1 + self.0 * SHADES + shade.min(SHADES - 1)
    }
}

pub(super) fn colour(paint: u8) -> String {
    let (tint, shade) = (usize::from((paint - 1) / SHADES), (paint - 1) % SHADES);
    let brightness = 0.66 + 0.34 * f64::from(shade) / f64::from(SHADES - 1);
    let [red, green, blue] = TINTS[tint].1.map(|channel| (f64::from(channel) * brightness).round() as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}
