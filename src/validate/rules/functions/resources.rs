//! Functions about units, dates, styles and assignments.

use super::Call;
use crate::{
    Instance,
    semantics::units::dimensions,
    validate::{
        derived::units,
        operand::Operand,
        rules::wording::{listed, shown},
    },
};

pub fn dimensions(call: &Call<'_, '_>) -> Option<String> {
    let (unit, kind) = (call.own(), call.argument(0).text()?);
    let (si_names, expected) = dimensions::of_kind(kind)?;
    let found = units::exponents(unit).filter(|found| *found != expected)?;

    Some(if unit.is_a("IfcSIUnit") {
        let name = shown(Operand::named(unit, "Name"));
        format!("UnitType is {kind}, so Name must be {}, but is {name}", listed(si_names, "or"))
    } else {
        format!("UnitType is {kind}, so the exponents of Dimensions must be {expected:?}, but are {found:?}")
    })
}

pub fn unit_assignment(call: &Call<'_, '_>) -> Option<String> {
    let mut firsts = foldhash::HashMap::default();

    call.argument(0).instances().find_map(|unit| {
        let kind = if unit.is_a("IfcMonetaryUnit") {
            "currency"
        } else {
            Operand::named(unit, "UnitType").text()?
        };
        let first = firsts.insert(kind, unit).filter(|_| kind != "USERDEFINED")?;

        Some(format!("Units may have one {kind}, but has {first:?} and {unit:?}"))
    })
}

pub fn calendar_date(call: &Call<'_, '_>) -> Option<String> {
    let part = |name| Operand::named(call.own(), name).value()?.as_i64();
    let (day, month) = (part("DayComponent")?, part("MonthComponent"));
    let is_leap = |year: i64| year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

    let days = match month {
        Some(4 | 6 | 9 | 11) => 30,
        Some(2) if part("YearComponent").is_none_or(is_leap) => 29,
        Some(2) => 28,
        _ => 31,
    };
    (!(1..=days).contains(&day))
        .then(|| format!("DayComponent must be 1 to {days} in this month, but is {day}"))
}

pub fn local_time(call: &Call<'_, '_>) -> Option<String> {
    let seconds = Operand::named(call.own(), "SecondComponent").number()?;

    Operand::named(call.own(), "MinuteComponent")
        .is_unset()
        .then(|| format!("SecondComponent is {seconds}, so MinuteComponent is required"))
}

pub fn fill_styles(call: &Call<'_, '_>) -> Option<String> {
    const EXTERNAL: &str = "IfcExternallyDefinedHatchStyle";

    let styles = || call.argument(0).instances();
    let first_of = |entity| styles().find(|style| style.is_a(entity));
    let is_colour =
        |style: &Instance<'_>| style.is_a("IfcColourSpecification") || style.is_a("IfcPreDefinedColour");

    if let Some(external) = first_of(EXTERNAL)
        && let Some(other) = styles().find(|&other| other != external)
    {
        return Some(format!(
            "an external hatch style must stand alone, but {external:?} stands with {other:?}"
        ));
    }
    if let [first, second, ..] = styles().filter(is_colour).collect::<Vec<_>>()[..] {
        return Some(format!("a fill has one colour, but this has {first:?} and {second:?}"));
    }

    let (hatching, tiles) = (first_of("IfcFillAreaStyleHatching")?, first_of("IfcFillAreaStyleTiles")?);
    Some(format!("a fill is hatched or tiled, but this has both {hatching:?} and {tiles:?}"))
}

pub fn assigned_objects(call: &Call<'_, '_>) -> Option<String> {
    let kind = call.argument(0).text()?;

    // Each kind but NOTDEFINED is the name of an entity.
    let entity = call.own().model().schema().entity(&format!("Ifc{kind}"))?;
    let stray = call.argument(1).instances().find(|object| !object.is(entity))?;

    let name = entity.name();
    Some(format!(
        "RelatedObjectsType is {kind}, so each of RelatedObjects must be an {name}, but one is {stray:?}"
    ))
}
