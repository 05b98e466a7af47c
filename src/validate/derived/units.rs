//! The dimensions that a unit's instances state.

use crate::{
    Instance,
    semantics::units::dimensions::{self, Exponents},
    validate::operand::Operand,
};

/// The dimensions of a named or derived unit.
pub fn exponents(unit: Instance<'_>) -> Option<Exponents> {
    let own = Operand::from(unit);

    if unit.is_a("IfcSIUnit") {
        return dimensions::of_si_unit(own.get("Name").text()?);
    }
    if unit.is_a("IfcDerivedUnit") {
        return product(own.get("Elements"));
    }

    let given = own.get("Dimensions").instance()?;
    let powers = given.declared().iter().map(|power| Operand::read(given, power).value()?.as_i64());
    powers.collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// An element's unit is a named one, so this recurses no further.
fn product(elements: Operand<'_>) -> Option<Exponents> {
    elements.len()?;

    let mut total: Exponents = [0; 7];
    for element in elements.items() {
        let power = element.get("Exponent").value()?.as_i64()?;
        let of_unit = exponents(element.get("Unit").instance()?)?;

        for (sum, exponent) in total.iter_mut().zip(of_unit) {
            *sum = sum.checked_add(exponent.checked_mul(power)?)?;
        }
    }
    Some(total)
}
