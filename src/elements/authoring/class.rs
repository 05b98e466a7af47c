//! Classes and their systems.

use super::{invalid, rooted::add_complete};
use crate::{
    Handle, Instance, Model, Release, Result,
    elements::Element,
    semantics::attributes::{any_text, text},
};

/// The class with this code in the classification system of this name, for [`NewElement::class`](super::NewElement::class).
/// The class and the system are added unless the model has them.
///
/// It passes over the whole model, so keep the result.
pub fn add_class(model: &mut Model, system: &str, code: &str, name: &str) -> Result<Handle> {
    if system.is_empty() || code.is_empty() {
        return Err(invalid("a class needs a system and a code"));
    }

    let is_system =
        |found: Instance<'_>| found.is_a("IfcClassification") && text(found, "Name") == Some(system);
    for class in model.by_type("IfcClassificationReference") {
        let has_code = any_text(class, &["Identification", "ItemReference"]) == Some(code);
        if has_code && Element::new(class).ancestors().any(|above| is_system(above.instance())) {
            return Ok(class.handle());
        }
    }

    let known_system =
        model.by_type("IfcClassification").find(|found| is_system(*found)).map(Instance::handle);
    model.atomically(|model| {
        let source = match known_system {
            Some(known) => known,
            None => add_complete(model, "IfcClassification", vec![("Name", system.into())])?,
        };

        let code_attribute =
            if model.release() == Release::Ifc2x3 { "ItemReference" } else { "Identification" };
        let mut values = vec![(code_attribute, code.into()), ("ReferencedSource", source.into())];
        if !name.is_empty() {
            values.push(("Name", name.into()));
        }
        add_complete(model, "IfcClassificationReference", values)
    })
}
