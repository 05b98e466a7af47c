//! What scripts for IfcOpenShell expect of a model and its instances, or else where to find it.

use crate::{errors::Result, instance::Instance, model::Model};
use foldhash::HashSet;
use ifcxml::Value;
use pyo3::{exceptions::PyAttributeError, prelude::*};
use std::collections::VecDeque;

const BY_WAY_OF_IFCOPENSHELL: &str = "`model.to_ifcopenshell()` gives a copy that has it";

/// Names of `ifcopenshell.entity_instance` that an instance lacks.
const OF_INSTANCES: [&str; 8] = [
    "attribute_name",
    "attribute_type",
    "compare",
    "get_info_2",
    "is_entity",
    "to_string",
    "walk",
    "wrapped_data",
];

/// `createIfcWall` and its like, or an error that says what to use.
pub fn model_attribute<'py>(model: &Bound<'py, Model>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    let py = model.py();
    if let Some(entity) = name.strip_prefix("create").filter(|entity| entity.starts_with("Ifc")) {
        return py.import("functools")?.call_method1("partial", (model.getattr("create_entity")?, entity));
    }

    let advice = match name {
        "add" => "; `import_elements` and `merge` bring elements from another model".into(),
        "schema_identifier" | "schema_version" => "; `schema` names the release".into(),
        "get_total_inverses" => "; use `len(model.get_inverse(instance))`".into(),
        _ if name.starts_with('_') => String::new(),
        _ => format!("; if it is IfcOpenShell's, {BY_WAY_OF_IFCOPENSHELL}"),
    };
    Err(PyAttributeError::new_err(format!("'ifcxml.Model' object has no attribute '{name}'{advice}")))
}

/// Fails for a name that only IfcOpenShell's instances have.
pub fn check_instance_attribute(name: &str) -> Result<()> {
    if OF_INSTANCES.contains(&name) {
        let message = format!("`{name}` is IfcOpenShell's; {BY_WAY_OF_IFCOPENSHELL}");
        return Err(ifcxml::Error::new(ifcxml::Code::UnknownAttribute, message).into());
    }
    Ok(())
}

/// An instance and all that it refers to, directly or not, each once.
pub fn traverse(
    this: &Bound<'_, Model>,
    start: &Instance,
    max_levels: Option<usize>,
    breadth_first: bool,
) -> Result<Vec<Instance>> {
    // Depth first, an instance may be met by a long way before a short one, and what lies below it be cut off.
    let breadth_first = breadth_first || max_levels.is_some();

    let model = this.get().read(this.py());
    let mut pending = VecDeque::from([(start.in_model(&model)?, 0)]);
    let mut seen = HashSet::default();
    let mut found = Vec::new();

    while let Some((instance, level)) = pending.pop_front() {
        if !seen.insert(instance.handle()) {
            continue;
        }
        found.push(Instance::new(this, instance));
        if max_levels == Some(level) {
            continue;
        }

        let mut targets = Vec::new();
        for (_, value) in instance.attributes() {
            collect_targets(value, &mut targets);
        }
        if breadth_first {
            pending.extend(targets.into_iter().map(|target| (target, level + 1)));
        } else {
            for target in targets.into_iter().rev() {
                pending.push_front((target, level + 1));
            }
        }
    }
    Ok(found)
}

/// The depth of a value is bounded when it is read or set.
fn collect_targets<'a>(value: Value<'a>, targets: &mut Vec<ifcxml::Instance<'a>>) {
    match value.untyped() {
        Value::Ref(target) => targets.push(target),
        Value::List(items) => items.iter().for_each(|item| collect_targets(item, targets)),
        _ => {}
    }
}
