//! Gives an element a class, or takes one from it.

use super::Editor;
use crate::{
    Code, Handle, Instance, Result,
    elements::classifications::classes_from_templates,
    semantics::relationships::{Kind, holders, upward_where},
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

    /// Takes a class from an object or a type, if that has it itself.
    pub fn unclassify(&mut self, owner: Handle, class: Handle) -> Result<()> {
        let mut relationships = Vec::new();
        for found in upward_where(self.model.at(owner), |kind| kind == Kind::Classification) {
            if found.instance.is_a(ASSOCIATION) && found.relating().any(|relating| relating.handle() == class)
            {
                let is_only_member = found.related().all(|member| member.handle() == owner);
                relationships.push((found.instance.handle(), is_only_member));
            }
        }

        for (relationship, is_only_member) in relationships {
            if is_only_member {
                self.model.remove(relationship)?;
            } else {
                self.model.remove_item(relationship, "RelatedObjects", owner)?;
            }
        }
        Ok(())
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
