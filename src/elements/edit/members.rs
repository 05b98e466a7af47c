//! Adds properties that are in the model already to the sets of elements.

use super::{Editor, own_set::OwnSet};
use crate::{
    Handle, Model, OwnedValue, Result,
    elements::properties::{member_attribute, set_name},
};

/// Properties or quantities that one set gains, for one of its owners.
pub(crate) struct MemberAddition {
    pub owner: Handle,
    pub set: Handle,
    pub members: Vec<Handle>,
}

/// A set that others have too is copied first. Call this inside [`Model::atomically`].
pub(crate) fn add_members(model: &mut Model, additions: &[MemberAddition]) -> Result<()> {
    let mut editor = Editor::new(model);

    for addition in additions {
        let Some(set) = editor.model.instance(addition.set) else { continue };
        let namesakes = OwnSet::all(editor.model.at(addition.owner), set_name(set));
        let own = namesakes.into_iter().find(|own| own.set == addition.set);
        let Some((own, attribute)) = own.zip(member_attribute(set)) else { continue };

        let mut members = own.members(editor.model);
        members.extend(addition.members.iter().copied().map(OwnedValue::from));
        own.change(&mut editor, vec![(attribute, Some(members.into()))])?;
    }
    Ok(())
}
