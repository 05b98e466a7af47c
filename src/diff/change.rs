//! The result of a comparison.

use crate::OwnedValue;

/// All that differs between two models. It displays as the report for people.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Diff {
    /// What was changed, in the new model's order, then what was added, then what was removed.
    pub changes: Vec<Change>,
    /// How many more changes lie outside the entities and places that were chosen.
    pub left_out: usize,
}

impl Diff {
    /// Whether there is no change.
    pub fn is_empty(&self) -> bool {
        self.changes.is_empty()
    }
}

/// What happened to one element, type, template, class, material, document or other instance.
///
/// What describes it is taken from the new model, unless it was removed.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Change {
    /// Whether it was changed, added or removed.
    pub kind: ChangeKind,
    /// Its entity, such as `IfcWall`.
    pub type_name: String,
    /// Its GlobalId.
    pub global_id: Option<String>,
    /// Its name.
    pub name: Option<String>,
    /// The code of a class, or the identification or location of a document.
    pub code: Option<String>,
    /// Its id in the old model.
    pub old_id: Option<String>,
    /// Its id in the new model.
    pub new_id: Option<String>,
    /// The name of its parent, of its broader class, or of its set's template. It is given for what was added or
    /// removed, and for an object that no GlobalId identifies.
    pub parent_name: Option<String>,
    /// How the old one was found to be the new one, unless by a GlobalId that each model has once.
    pub paired_by: Option<PairedBy>,
    /// For a changed type: how many occurrences it has.
    pub occurrences: Option<usize>,
    /// What differs. It is empty for what was added or removed.
    pub differences: Vec<Difference>,
}

impl Change {
    pub(super) fn new(kind: ChangeKind, type_name: &str) -> Self {
        Self {
            kind,
            type_name: type_name.to_owned(),
            global_id: None,
            name: None,
            code: None,
            old_id: None,
            new_id: None,
            parent_name: None,
            paired_by: None,
            occurrences: None,
            differences: Vec::new(),
        }
    }
}

/// The three kinds of [`Change`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ChangeKind {
    /// Both models have it, and it differs.
    Changed,
    /// Only the new model has it.
    Added,
    /// Only the old model has it.
    Removed,
}

impl ChangeKind {
    pub(super) fn as_str(self) -> &'static str {
        match self {
            Self::Changed => "changed",
            Self::Added => "added",
            Self::Removed => "removed",
        }
    }
}

/// What two instances have in common that makes them one, where no GlobalId does.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PairedBy {
    /// Their entity and name.
    Name,
    /// The system and code of a class, or the identification or location of a document.
    Code,
    /// Their entity and `Tag`.
    Tag,
    /// All that they hold.
    Content,
    /// Their entity, name and placement.
    Place,
    /// Their entity, name and parent.
    Parent,
    /// What they are related to, or used by.
    Relations,
    /// Their entity, of which no other instance was left.
    Entity,
    /// Their order in the files, since nothing else tells them from others.
    Order,
}

impl PairedBy {
    pub(super) fn as_str(self) -> &'static str {
        match self {
            Self::Name => "name",
            Self::Code => "code",
            Self::Tag => "tag",
            Self::Content => "content",
            Self::Place => "place",
            Self::Parent => "parent",
            Self::Relations => "relations",
            Self::Entity => "entity",
            Self::Order => "order",
        }
    }
}

/// One value that differs.
///
/// A reference is given as the name of what it leads to. A value is [`OwnedValue::Typed`] only if its type differs
/// too.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// Where it stands: an attribute, a key of `ifcxml elements`, `placement` or `shape`, and then the way into that.
    pub path: Vec<String>,
    /// The old value, in the old model's unit.
    pub old: Option<OwnedValue>,
    /// The new value, in the new model's unit.
    pub new: Option<OwnedValue>,
    /// The symbol of the old value's unit.
    pub old_unit: Option<String>,
    /// The symbol of the new value's unit.
    pub new_unit: Option<String>,
    /// The id of the old instance that holds the value, where the path does not lead to just one.
    pub old_id: Option<String>,
    /// The same in the new model.
    pub new_id: Option<String>,
    /// What the values do not show, for a person.
    pub note: Option<String>,
}
