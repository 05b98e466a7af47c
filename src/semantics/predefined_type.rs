//! Which predefined type counts for an occurrence.

use super::{attributes::text, relationships::type_of};
use crate::Instance;

const NOT_DEFINED: &str = "NOTDEFINED";

/// What IFC2X3 has in the place of `PredefinedType`.
const FORMER_NAMES: [(&str, &str); 8] = [
    ("IfcRamp", "ShapeType"),
    ("IfcRoof", "ShapeType"),
    ("IfcStair", "ShapeType"),
    ("IfcReinforcingBar", "BarRole"),
    ("IfcTransportElement", "OperationType"),
    ("IfcElectricDistributionPoint", "DistributionPointFunction"),
    ("IfcInventory", "InventoryType"),
    ("IfcProcedure", "ProcedureType"),
];

/// The type's, and the instance's own only where the type has none or says `NOTDEFINED`.
pub(crate) fn predefined_type(instance: Instance<'_>) -> Option<&str> {
    let of_type = type_of(instance).and_then(stated);
    match of_type {
        None | Some(NOT_DEFINED) => stated(instance).or(of_type),
        defined => defined,
    }
}

fn stated(instance: Instance<'_>) -> Option<&str> {
    let former = FORMER_NAMES.iter().find(|(entity, _)| *entity == instance.type_name());
    text(instance, "PredefinedType").or_else(|| text(instance, former?.1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::semantics::testing::step_model;

    #[test]
    fn the_type_counts_unless_it_says_nothing() {
        for (of_type, own, expected) in [
            (".ROOF.", ".FLOOR.", Some("ROOF")),
            (".ROOF.", ".NOTDEFINED.", Some("ROOF")),
            (".ROOF.", "$", Some("ROOF")),
            (".USERDEFINED.", ".FLOOR.", Some("USERDEFINED")),
            (".NOTDEFINED.", ".FLOOR.", Some("FLOOR")),
            ("$", ".FLOOR.", Some("FLOOR")),
            (".NOTDEFINED.", "$", Some("NOTDEFINED")),
            ("$", "$", None),
        ] {
            let data = format!(
                "#1=IFCSLAB('1',$,$,$,$,$,$,$,{own}); #2=IFCSLABTYPE('2',$,$,$,$,$,$,$,$,{of_type});
                 #3=IFCRELDEFINESBYTYPE('3',$,$,$,(#1),#2);"
            );
            let model = step_model("IFC4", &data);
            assert_eq!(predefined_type(model.by_id("i1").unwrap()), expected, "{of_type} {own}");
        }
    }
}
