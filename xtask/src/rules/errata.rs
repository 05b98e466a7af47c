//! Slips in the published rules, which are checked as they were meant. `docs/validation.md` lists them.

use super::condition::{Condition, Term};
use anyhow::{Result, bail};

/// The right spelling of a type's name.
pub fn type_name(published: &str) -> &str {
    match published {
        "IFCTRANFORMERTYPE" => "IfcTransformerType",
        "IFCSWEPTDISCSOLID" => "IfcSweptDiskSolid",
        other => other,
    }
}

pub fn corrected(entity: &str, label: &str, published: Condition) -> Result<Condition> {
    match (entity, label) {
        // As published, it demands a face that is not advanced in every void.
        ("IfcAdvancedBrepWithVoids", "VoidsHaveAdvancedFaces") => match published {
            Condition::Every(voids, test) if matches!(*test, Condition::Count { .. }) => {
                Ok(Condition::Every(voids, test.negated()?.into()))
            }
            other => bail!("the correction does not fit `{other}`"),
        },
        // As published, they test the first area twice, and never the third.
        ("IfcSurfaceReinforcementArea", "NonnegativeArea1" | "NonnegativeArea2") => {
            let attribute = label.replace("NonnegativeArea", "SurfaceReinforcement");
            let test = Condition::Compare(">=", Term::Path(vec!["it".into()]), Term::Literal("0".into()));

            Ok(Condition::Every(Term::Path(vec!["self".into(), attribute]), test.into()))
        }
        _ => Ok(published),
    }
}
