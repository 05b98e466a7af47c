//! The edits that a spreadsheet asks for, and how they are made.

use super::{
    classes::{ClassEditor, WantedClass},
    findings::{At, Findings},
    spelling::agree,
};
use crate::{
    Code, Error, Handle, Instance, Model, OwnedValue, Result, Value,
    elements::{
        Element, Units,
        edit::{Address, Editor, NewValue},
    },
    semantics::{
        attributes::{has_text, is_missing},
        relationships::{self, Kind},
    },
};

pub(super) struct Edit {
    pub at: At,
    pub owner: Handle,
    pub action: Action,
    pub change: ValueChange,
}

pub(super) enum Action {
    Attribute(&'static str, Option<OwnedValue>),
    /// `path` has the complex properties around it, and then its own name.
    Property {
        set: String,
        is_quantity: bool,
        path: Vec<String>,
        new: NewValue,
    },
    Classes(Vec<WantedClass>),
}

/// One value before and after, without its type.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct ValueChange {
    /// In the keys of `ifcxml elements`.
    pub path: Vec<String>,
    /// The element's own value. One that it only inherited is not its to change.
    pub old: Option<OwnedValue>,
    pub new: Option<OwnedValue>,
    pub unit: Option<String>,
}

/// An element whose row was edited, or a class that was added, as it is afterwards.
#[derive(Debug, Clone, Default)]
pub(crate) struct Edited {
    pub type_name: String,
    pub id: String,
    pub global_id: Option<String>,
    pub name: Option<String>,
    /// For a class: its code, and the name of its system.
    pub code: Option<String>,
    pub system: Option<String>,
    /// For a type.
    pub occurrences: Option<usize>,
    /// There are none for what was added.
    pub values: Vec<ValueChange>,
}

impl Edited {
    pub(super) fn new(instance: Instance<'_>) -> Self {
        Self {
            type_name: instance.type_name().to_owned(),
            id: instance.id().to_string(),
            global_id: instance.global_id().map(str::to_owned),
            name: Element(instance).name().map(str::to_owned),
            occurrences: instance
                .is_a("IfcTypeObject")
                .then(|| relationships::related(instance, Kind::Type).count()),
            ..Self::default()
        }
    }
}

/// When an edit is made, from the first to the last.
#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// An override takes its unit from the type as that was.
    Values,
    Types,
    /// What an element loses may be what its type has just lost.
    LossesAndClasses,
}

impl Edit {
    fn stage(&self, model: &Model) -> Stage {
        if model.at(self.owner).is_a("IfcTypeObject") {
            Stage::Types
        } else if self.change.new.is_none() || matches!(self.action, Action::Classes(_)) {
            Stage::LossesAndClasses
        } else {
            Stage::Values
        }
    }
}

/// Makes the edits, and goes on after one that fails so that all of those are found.
pub(super) fn make(
    model: &mut Model,
    units: &Units,
    mut edits: Vec<Edit>,
    findings: &mut Findings<'_>,
) -> Vec<Edited> {
    // In the model's order, the result does not depend on how the sheet is sorted, and shared lists shrink from one end.
    let rank = |action: &Action| match action {
        Action::Attribute(..) => 0,
        Action::Classes(_) => 1,
        Action::Property { .. } => 2,
    };
    edits.sort_by(|a, b| {
        (a.owner, rank(&a.action), &a.change.path).cmp(&(b.owner, rank(&b.action), &b.change.path))
    });

    let mut editor = Editor::new(model);
    (editor.units, editor.refuses_losses) = (Some(units), true);
    let mut classes = ClassEditor::default();

    for stage in [Stage::Values, Stage::Types, Stage::LossesAndClasses] {
        for edit in &mut edits {
            if edit.stage(editor.model) == stage
                && let Err(reason) = make_one(&mut editor, &mut classes, edit)
            {
                findings.refuse(edit.at, reason);
            }
        }
    }

    for edit in &edits {
        if let Action::Attribute(name, _) = edit.action
            && let Err(reason) = check_names(model.at(edit.owner), name)
        {
            findings.refuse(edit.at, reason);
        }
    }

    let mut edited: Vec<Edited> = Vec::new();
    let mut last_owner = None;
    for edit in edits.into_iter().filter(|edit| edit.change.old != edit.change.new) {
        if last_owner.replace(edit.owner) != Some(edit.owner) {
            edited.push(Edited::new(model.at(edit.owner)));
        }
        if let Some(element) = edited.last_mut() {
            element.values.push(edit.change);
        }
    }
    edited.append(&mut classes.added);
    edited
}

fn make_one(editor: &mut Editor<'_>, classes: &mut ClassEditor, edit: &mut Edit) -> Result<()> {
    let owner = edit.owner;
    match &edit.action {
        Action::Attribute(name, value) => editor.set_attribute(owner, name, value.clone()),
        Action::Property { set, is_quantity, path, new } => {
            let address =
                Address { owner, set, is_quantity: Some(*is_quantity), name: &path[0], below: &path[1..] };
            editor.set_value(address, new)
        }
        Action::Classes(wanted) => {
            let change = classes.set(editor, owner, wanted)?;
            (edit.change.old, edit.change.new) = (change.old, change.new);
            Ok(())
        }
    }
}

/// Holds the two kinds of WHERE rule that an ordinary edit of a sheet would break. One cell of the row may mend what
/// another has broken, so this comes after all edits.
fn check_names(element: Instance<'_>, edited: &str) -> Result<()> {
    const NAMED: [&str; 6] =
        ["IfcTypeObject", "IfcProject", "IfcProxy", "IfcBuildingElementProxy", "IfcTask", "IfcProcedure"];
    const OWN_TYPE: [&str; 4] = ["ObjectType", "ElementType", "ProcessType", "ResourceType"];

    if edited == "Name" && element.get("Name").is_none() && NAMED.iter().any(|entity| element.is_a(entity)) {
        return Err(Error::new(Code::WhereRule, format!("an {} requires a name", element.type_name())));
    }

    let Some(own_type) = OWN_TYPE
        .into_iter()
        .find(|name| element.entity().is_some_and(|entity| entity.attribute(name).is_some()))
    else {
        return Ok(());
    };
    if ["PredefinedType", own_type].contains(&edited)
        && has_text(element, "PredefinedType", "USERDEFINED")
        && element.get(own_type).is_none()
    {
        return Err(Error::new(
            Code::WhereRule,
            format!("USERDEFINED requires a name for the kind in `{own_type}`"),
        ));
    }
    Ok(())
}

/// A value without its type, unless it is missing.
pub(super) fn plain(value: Value<'_>) -> Option<OwnedValue> {
    match value.untyped() {
        value if is_missing(value) => None,
        Value::List(list) => Some(OwnedValue::List(list.iter().filter_map(plain).collect())),
        Value::Enum(text) | Value::Raw(text) | Value::Binary(text) => Some(text.into()),
        other => Some(other.into_owned()),
    }
}

/// Like [`plain`], for a value that was read from a cell.
pub(super) fn as_shown(value: &OwnedValue) -> OwnedValue {
    match value {
        OwnedValue::Enum(text) | OwnedValue::Binary(text) => text.as_str().into(),
        OwnedValue::Typed(_, inner) => as_shown(inner),
        OwnedValue::List(items) => items.iter().map(as_shown).collect(),
        other => other.clone(),
    }
}

/// Whether two plain values are the same, as far as a spreadsheet can tell.
pub(super) fn is_same(old: &OwnedValue, new: &OwnedValue) -> bool {
    match (old, new) {
        // A conversion there and back may cost the last digit.
        (OwnedValue::Real(old), OwnedValue::Real(new)) => {
            agree(*old, *new) || (old - new).abs() < 5e-14 * old.abs()
        }
        (OwnedValue::List(old), OwnedValue::List(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| is_same(old, new))
        }
        _ => old == new,
    }
}
