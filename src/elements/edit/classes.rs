//! Gives an element a class.

use super::Editor;
use crate::{
    Code, Handle, Instance, Result, elements::classifications::classes_from_templates,
    semantics::relationships::holders,
};

const ASSOCIATION: &str = "IfcRelAssociatesClassification";

impl Editor<'_> {
    /// Gives an object or a type a class that it lacks, through the relationship that others have it by if there is one.
    pub fn classify(&mut self, owner: Handle, class: Handle) -> Result<()> {
        let is_about_objects = |relationship: &Instance<'_>| {
            relationship
                .follow_all("RelatedObjects")
                .next()
                .is_some_and(|first| first.is_a("IfcObjectDefinition"))
        };
        let known =
            holders(self.model.at(class), ASSOCIATION, "RelatingClassification").find(is_about_objects);

        if let Some(relationship) = known.map(Instance::handle) {
            return self.model.append(relationship, "RelatedObjects", owner);
        }
        let purpose = self.model.at(class).id().to_string();
        let values = vec![("RelatedObjects", [owner].into()), ("RelatingClassification", class.into())];
        self.add_rooted(owner, ASSOCIATION, &purpose, values).map(drop)
    }

    pub(super) fn template_classes(&self, owner: Handle) -> Vec<Handle> {
        classes_from_templates(self.model.at(owner)).into_iter().map(Instance::handle).collect()
    }

    /// Keeps the [classes](Self::template_classes) that the owner had `before` it lost a set with a template.
    pub(super) fn keep_classes(&mut self, owner: Handle, before: Vec<Handle>) -> Result<()> {
        let mut message =
            String::from("a set went with its last property, and so did its link to a template");

        if self.template_classes(owner) != before {
            message += "; the template's class is assigned to the element in its place";
            // One class of its own hides those of all its templates.
            for class in before {
                self.classify(owner, class)?;
            }
        }
        self.model.warn(Code::Lost, Some(owner), None, &message);
        Ok(())
    }
}
