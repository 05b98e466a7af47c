//! Changing one element's properties, and no other's.

mod checks;
mod classes;
mod editor;
mod inherited_unit;
mod labels;
mod members;
mod new_set;
mod own_set;
mod recipe;
mod values;

pub(super) use editor::Editor;
pub(super) use labels::label_of;
pub(crate) use members::{MemberAddition, add_members};
pub(super) use recipe::{ENUMERATED, LIST, NewValue, SINGLE};
pub(super) use values::{Address, names_quantities};

use crate::{Key, Model, OwnedValue, Result};

/// Gives an element a property or quantity, or changes one. What it shares with other elements is copied first, so
/// that they keep their values, and so does its type. A call that fails changes nothing, nor does one that gives a
/// property of the element the value that it has.
///
/// - A plain value keeps the type and unit that the property has, on the element or its type, if it fits them.
///   Otherwise it is an `IfcLabel`, `IfcBoolean`, `IfcInteger` or `IfcReal`, with a [warning](Model::edit_warnings).
///   [`OwnedValue::typed`] names another type. A unit that the type has from its library or template is named on the
///   element's copy.
/// - A list makes a list property, a handle a reference property, and [`OwnedValue::Nil`] or NaN one without a
///   value. An enumerated property stays one. A quantity cannot be without a value, and is removed.
/// - A value that the schema forbids is an error: one outside its enumeration or its type's range, or a negative
///   quantity.
/// - A missing set is added. It holds quantities if the type's does, or if its name is `BaseQuantities` or starts
///   with `Qto_`. A quantity that is added needs a typed value.
///
/// The element may be an object, a type, a material or a profile.
///
/// ```
/// use ifcxml::{OwnedValue, elements::{Element, set_property}};
///
/// let mut model = ifcxml::open("examples/house.ifcxml")?;
/// let wall = model.by_id("south").unwrap().handle();
/// set_property(&mut model, wall, "Pset_WallCommon", "ThermalTransmittance", 0.18)?;
/// set_property(&mut model, wall, "Qto_WallBaseQuantities", "Length", OwnedValue::typed("IfcLengthMeasure", 6.0))?;
///
/// let wall = Element::new(model.instance(wall).unwrap());
/// assert_eq!(wall.quantity("Length").unwrap().value.to_string(), "6");
/// # Ok::<(), ifcxml::Error>(())
/// ```
pub fn set_property(
    model: &mut Model,
    element: impl Key,
    set: &str,
    name: &str,
    value: impl Into<OwnedValue>,
) -> Result<()> {
    let owner = model.require(element)?.handle();
    let address = Address { owner, set, is_quantity: None, name, below: &[] };
    set_plain_value(model, address, value.into())
}

fn set_plain_value(model: &mut Model, address: Address<'_>, value: OwnedValue) -> Result<()> {
    let outcome = model.atomically(|model| Editor::new(model).set_value(address, &NewValue::plain(value)));
    outcome.map_err(|error| error.about(model.at(address.owner), None))
}

/// Takes a property or quantity from an element, and says whether it had one of its own. Other elements keep theirs,
/// and one of the same name on its type shows again.
///
/// A set goes with its last member. A class that the element had through the set's template is then assigned to it.
pub fn remove_property(model: &mut Model, element: impl Key, set: &str, name: &str) -> Result<bool> {
    let owner = model.require(element)?.handle();
    remove_value(model, Address { owner, set, is_quantity: None, name, below: &[] })
}

fn remove_value(model: &mut Model, address: Address<'_>) -> Result<bool> {
    let outcome = model.atomically(|model| Editor::new(model).remove_value(address));
    outcome.map_err(|error| error.about(model.at(address.owner), None))
}
