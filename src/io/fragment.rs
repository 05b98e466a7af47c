//! The entry point for writing one instance.

use crate::{
    Code, Diagnostic, Error, Format, Handle, Instance, Result, WriteOptions,
    model::Warnings,
    semantics::relationships::{self, Kind},
    xml,
};
use foldhash::HashSet;
use std::io::Write;

/// The relationships that say what their related objects are like.
const DESCRIBING: [Kind; 6] =
    [Kind::Properties, Kind::Type, Kind::Material, Kind::Profile, Kind::Classification, Kind::Document];

/// The relationships whose related objects are parts of their relating one.
const COMPOSING: [Kind; 4] = [Kind::Aggregation, Kind::Nesting, Kind::Voiding, Kind::Projection];

impl WriteOptions {
    /// Writes one instance as an ifcXML element, and returns the warnings. Inside it stand all that it refers
    /// to and all that the XSD's inverses hold, such as a wall's openings. The text has no XML declaration and
    /// declares its own namespaces, so it can be a document or go into one.
    ///
    /// Where the XSD has no place inside the instance for something that it refers to, such as the parent of
    /// a sub-context, the element is ifcXML's usual root, with the instance first in it.
    ///
    /// Properties, types, materials, classes, documents, parts and styles for which the XSD has no inverse are left
    /// out, with the warning `not-representable`. IFC2X3's XSD has no inverses at all.
    /// [`Model::extract`](crate::Model::extract) gives a whole model that has them.
    ///
    /// ```
    /// let model = ifcxml::open("examples/house.ifcxml")?;
    /// let placement = model.by_type("IfcLocalPlacement").next().unwrap();
    /// let mut message = b"<Body>".to_vec();
    /// ifcxml::WriteOptions::new().write_fragment(&mut message, placement)?;
    /// message.extend(b"</Body>");
    /// assert!(message.starts_with(b"<Body><IfcLocalPlacement xmlns="));
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn write_fragment(&self, mut writer: impl Write, root: Instance<'_>) -> Result<Vec<Diagnostic>> {
        self.write_fragment_to(&mut writer, root)
    }

    fn write_fragment_to(&self, writer: &mut dyn Write, root: Instance<'_>) -> Result<Vec<Diagnostic>> {
        if self.format.is_some_and(|format| format != Format::Xml) {
            return Err(Error::new(Code::InvalidArgument, "a fragment can only be written as ifcXML"));
        }

        let (mut text, mut warnings) = (Vec::new(), Warnings::default());
        let members = xml::fragment_members(root);
        warn_of_what_is_left_out(root, &members, &mut warnings);
        xml::write_fragment(root, members, self, &mut text, &mut warnings)?;

        let warnings = warnings.finish();
        self.refuse_if_strict(&warnings)?;
        writer.write_all(&text)?;
        writer.flush()?;
        Ok(warnings)
    }
}

fn warn_of_what_is_left_out(root: Instance<'_>, members: &[Handle], warnings: &mut Warnings) {
    let is_member: HashSet<Handle> = members.iter().copied().collect();

    for &member in members {
        let member = root.model().at(member);
        let mut attached: Vec<Instance<'_>> = member.inverse("StyledByItem").collect();
        if member.is_a("IfcObjectDefinition") {
            for relationship in relationships::upward_where(member, |kind| DESCRIBING.contains(&kind)) {
                attached.push(relationship.instance);
            }
            for relationship in relationships::downward(member) {
                if COMPOSING.contains(&relationship.kind) {
                    attached.push(relationship.instance);
                }
            }
        }

        for left_out in attached.into_iter().filter(|instance| !is_member.contains(&instance.handle())) {
            let message = format!(
                "a fragment has no place for its {}, which is left out; `extract` gives a model that has it",
                left_out.type_name()
            );
            warnings.add(Code::NotRepresentable, Some(member), None, &message);
        }
    }
}
