//! Lowers WHERE rules to the project's own form. A rule of a shape that is not known here stops the generator.
//!
//! A rule of an entity is parsed (`expression`), turned into a `condition` (`lower`), shortened (`simplify`) and,
//! where the published text has a slip, corrected (`errata`).

mod condition;
mod errata;
pub mod expression;
mod lower;
pub mod of_types;
mod simplify;
mod terms;

use crate::{express::Entity, release::Release};
use anyhow::Result;
use expression::Expression;

/// One rule of `entity`, as the words of the rule table.
pub fn lower(release: &Release, entity: &Entity, label: &str, rule: &Expression) -> Result<String> {
    let scope = terms::Scope { release, entity, item: None };
    let condition = simplify::simplify(scope.condition(rule)?);

    Ok(errata::corrected(&entity.name, label, condition)?.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lowered(rule: &str) -> Result<String> {
        let express = format!(
            "TYPE Lay = ENUMERATION OF (LEFT, USERDEFINED); END_TYPE;
             ENTITY Knot; Size : REAL; END_ENTITY;
             ENTITY Bend SUBTYPE OF (Knot); END_ENTITY;
             ENTITY Rope; Twist : OPTIONAL Lay; Note : OPTIONAL STRING; Knots : LIST [1:?] OF Knot;
             WHERE W : {rule}; END_ENTITY;"
        );
        let types = ["Knot", "Bend", "Rope"].map(|name| format!("<complexType name='{name}'/>")).concat();
        let xsd = format!("<schema xmlns='http://www.w3.org/2001/XMLSchema'>{types}</schema>");
        let release = Release::new("TEST", &express, &xsd)?;
        let rope = release.entity("Rope").unwrap();

        lower(&release, rope, "W", &rope.rules[0].1)
    }

    #[test]
    fn lowers_each_shape() {
        for (rule, expected) in [
            ("NOT EXISTS(twist) OR (Twist = Lay.Left) OR EXISTS(Note)", "any 2 = Twist .LEFT has Note"),
            ("(Twist <> LEFT) OR ((Twist = LEFT) AND EXISTS(Note))", "any 2 != Twist .LEFT has Note"),
            ("SIZEOF(QUERY(k <* Knots | NOT ('T.BEND' IN TYPEOF(k)))) = 0", "every Knots is it Bend"),
            ("SIZEOF(QUERY(k <* Knots | k.Size > 1.)) <= 2", "count 0 2 Knots > it.Size 1"),
            ("SIZEOF(QUERY(k <* Knots | k.Size <> Knots[1].Size)) = 0", "alike Knots it.Size"),
            ("{0 < Knots[2].Size / 2 <= 9}", "all 2 > / Knots.2.Size 2 0 <= / Knots.2.Size 2 9"),
            ("Note IN ['a b', 'c']", "any 2 = Note 'a~b = Note 'c"),
        ] {
            assert_eq!(lowered(rule).unwrap(), expected, "{rule}");
        }
    }

    #[test]
    fn refuses_what_it_cannot_lower() {
        for rule in [
            "IsSound(SELF)",
            "EXISTS(Colour)",
            "'T.HITCH' IN TYPEOF(Knots[1])",
            "SIZEOF(['T.KNOT', 'T.BEND'] * TYPEOF(Knots[1])) = 1",
            "Note LIKE 'a*'",
            "SIZEOF(QUERY(a <* Knots | SIZEOF(QUERY(b <* Knots | a.Size > b.Size)) = 0)) = 0",
        ] {
            assert!(lowered(rule).is_err(), "{rule}");
        }
    }
}
