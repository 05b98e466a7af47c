//! Keeps what no attribute takes in an instance's extra, in a form that goes back to STEP.

use super::{instances::Instances, place::Place};
use crate::{
    Code,
    model::{Cell, Handle, Tag, build::Site},
    step::{
        ITEM_KEY, LABEL_KEY, NAMELESS, PARAMETER_KEY, UNPARSED_KEY, UNPARSED_REFERENCES_KEY,
        syntax::{Kind, Parameter, Statement, Unparsed, joined, lossless_text, reference_spans},
    },
};

impl Instances {
    #[cold]
    pub(super) fn unparsed(
        &mut self,
        statement: &Statement<'_>,
        unparsed: Unparsed<'_>,
        place: &mut Place<'_>,
    ) {
        let name = unparsed.name.map_or(NAMELESS.into(), joined);
        let (handle, _) = self.begin(statement, &name, place);

        let cause = unparsed.fault.message(statement.text);
        self.keep_unparsed(handle, unparsed.text, &cause, place.at(unparsed.fault.offset));
    }

    /// The references are kept beside the text, so that they follow their targets to new ids.
    pub(super) fn keep_unparsed(&mut self, handle: Handle, text: &[u8], cause: &str, site: Site) {
        let message = format!("an instance cannot be parsed, and is kept as text under `extra`: {cause}");
        self.builder.warn(Code::UnparsedInstance, site, cause, message);

        self.builder.keep_text(Some(handle), UNPARSED_KEY, &lossless_text(text));
        for digits in reference_spans(text) {
            let id = self.id(&text[digits]);
            self.builder.keep(Some(handle), UNPARSED_REFERENCES_KEY, id, true);
        }
    }

    #[cold]
    pub(super) fn keep_parameters<'a>(
        &mut self,
        handle: Handle,
        parameters: impl Iterator<Item = Parameter<'a>>,
        statement: &Statement<'_>,
    ) {
        for parameter in parameters {
            let node = self.markup_node(parameter, statement.repairs.is_empty());
            self.builder.keep(Some(handle), PARAMETER_KEY, node, true);
        }
    }

    /// `is_sound` says that the text has no slip, and so can be kept as it is.
    fn markup_node(&mut self, parameter: Parameter<'_>, is_sound: bool) -> Cell {
        let (label, list) = match parameter.kind() {
            Kind::Ref => return self.id(parameter.bytes()),
            Kind::List if parameter.holds(Kind::Ref) => (None, parameter),
            Kind::Typed if parameter.holds(Kind::Ref) => (Some(parameter.label()), parameter.arguments()),
            _ if is_sound => return self.builder.store.add_text(Tag::Text, &joined(parameter.bytes())),
            _ => return self.builder.store.add_text(Tag::Text, &parameter.respelled()),
        };

        let mut entries = Vec::new();
        if let Some(label) = label {
            let label = self.builder.store.add_text(Tag::Text, &label);
            entries.push(self.builder.store.entry(LABEL_KEY, label, false));
        }
        for item in list.items() {
            let node = self.markup_node(item, is_sound);
            entries.push(self.builder.store.entry(ITEM_KEY, node, true));
        }
        self.builder.store.add_markup(&entries)
    }
}
