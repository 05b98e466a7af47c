//! Changing one element's properties, and no other's.

mod copy;
mod inherited_unit;
mod own_set;
mod recipe;

use super::{
    Element,
    properties::{is_property_attribute, is_quantity_set, member_name},
};
use crate::{Code, Error, Handle, Key, Model, OwnedValue, Result};
use inherited_unit::SetOf;
use own_set::{OwnSet, new_set_entity};
use recipe::Recipe;

/// Gives an element a property or quantity, or changes one. What it shares with other elements is copied first, so
/// that they keep their values, and so does its type. A call that fails changes nothing.
///
/// - A plain value keeps the type and unit that the property has, on the element or its type, if it fits them.
///   Otherwise it is an `IfcLabel`, `IfcBoolean`, `IfcInteger` or `IfcReal`. [`OwnedValue::typed`] names another.
///   A unit that the type has from its library or template is named on the element's copy.
/// - A list makes a list property, a handle a reference property, and [`OwnedValue::Nil`] one without a value. An
///   enumerated property stays one.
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
    let outcome = model.atomically(|model| set_value(model, owner, set, name, value.into()));
    outcome.map_err(|error| error.about(model.at(owner), None))
}

/// Takes a property or quantity from an element, and says whether it had one of its own. Other elements keep theirs,
/// and one of the same name on its type shows again. A set goes with its last member.
pub fn remove_property(model: &mut Model, element: impl Key, set: &str, name: &str) -> Result<bool> {
    let owner = model.require(element)?.handle();
    model.atomically(|model| remove_value(model, owner, set, name))
}

fn remove_value(model: &mut Model, owner: Handle, set: &str, name: &str) -> Result<bool> {
    let mut had_it = false;
    while let Some(own) = OwnSet::all(model.at(owner), set).into_iter().rfind(|own| own.has(model, name)) {
        if own.is_predefined(model) {
            own.change(model, vec![(name, None)])?;
        } else {
            let (gone, kept) =
                own.members(model).into_iter().partition(|member| is_named(model, member, name));
            own.set_members(model, kept)?;
            discard_members(model, gone)?;
        }
        had_it = true;
    }
    Ok(had_it)
}

fn set_value(model: &mut Model, owner: Handle, set: &str, name: &str, value: OwnedValue) -> Result<()> {
    if set.is_empty() || name.is_empty() {
        return Err(Error::new(Code::InvalidArgument, "a property and its set need names"));
    }

    let namesakes = OwnSet::all(model.at(owner), set);
    let own = namesakes.iter().rfind(|own| own.has(model, name)).or(namesakes.last()).copied();
    if let Some(own) = own.filter(|own| own.is_predefined(model)) {
        if !is_property_attribute(name) {
            return Err(Error::new(Code::InvalidArgument, format!("{name} is no property of {set}")));
        }
        return own.change(model, vec![(name, Some(value).filter(|value| *value != OwnedValue::Nil))]);
    }

    let type_object = Element(model.at(owner)).type_object();
    let of_type = type_object.map_or_else(Vec::new, |type_object| OwnSet::all(type_object.0, set));
    if own.is_none() && of_type.iter().any(|inherited| inherited.is_predefined(model)) {
        return Err(Error::new(Code::InvalidArgument, format!("{set} belongs to the type; set it there")));
    }

    let holds_quantities = match own.as_ref().or(of_type.last()) {
        Some(known) => is_quantity_set(model.at(known.set)),
        None => set == "BaseQuantities" || set.starts_with("Qto_"),
    };
    let old = own.and_then(|own| own.member(model, name));
    let inherited =
        of_type.iter().rev().find_map(|of_type| Some((of_type.set, of_type.member(model, name)?)));
    let basis = old.or(inherited.map(|(_, member)| member));
    let mut recipe =
        Recipe::new(model.schema(), basis.map(|basis| model.at(basis)), holds_quantities, value)?;

    if let (None, Some((type_set, member)), Some(type_object)) = (old, inherited, type_object)
        && recipe.keeps_unit
    {
        let from = SetOf { set: Some(model.at(type_set)), owner: type_object.0 };
        let to = SetOf { set: own.map(|own| model.at(own.set)), owner: model.at(owner) };
        if let Some(unit) = inherited_unit::to_name(model.at(member), from, to) {
            recipe.name_unit(unit)?;
        }
    }

    match (own, old) {
        (Some(own), Some(old)) if recipe.fits(model.at(old)) && own.is_sole_holder_of(model, old) => {
            model.set_all(old, recipe.changes)
        }
        (Some(own), _) => {
            let member = recipe.add(model, basis, name)?;
            put_member(model, own, old, member)
        }
        (None, _) => {
            let entity = new_set_entity(model.at(owner), holds_quantities)?;
            let member = recipe.add(model, basis, name)?;
            own_set::add(model, owner, entity, set, member)
        }
    }
}

/// Puts `member` in the place of `old`, or else at the end.
fn put_member(model: &mut Model, own: OwnSet, old: Option<Handle>, member: Handle) -> Result<()> {
    let mut members = own.members(model);
    match old.map(OwnedValue::Ref) {
        Some(old) => {
            members.iter_mut().filter(|found| **found == old).for_each(|found| *found = member.into())
        }
        None => members.push(member.into()),
    }

    own.set_members(model, members)?;
    old.map_or(Ok(()), |old| copy::discard(model, old))
}

fn is_named(model: &Model, member: &OwnedValue, name: &str) -> bool {
    matches!(member, OwnedValue::Ref(handle) if member_name(model.at(*handle)) == name)
}

fn discard_members(model: &mut Model, members: Vec<OwnedValue>) -> Result<()> {
    members.into_iter().try_for_each(|member| match member {
        OwnedValue::Ref(handle) => copy::discard(model, handle),
        _ => Ok(()),
    })
}
