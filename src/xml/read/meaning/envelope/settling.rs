//! Collects what names the release, and settles it at the first instance.

use super::Envelope;
use crate::{
    Layout, Position, Release,
    model::build::Builder,
    xml::{
        is_foreign,
        read::meaning::{context::Context, element::Element, release::Witness, unknown},
    },
};

impl Envelope {
    pub(super) fn note(&mut self, witness: Witness, label: Option<&str>) {
        if let Some(labels) = &mut self.labels {
            labels.note(witness, label);
        }
    }

    pub(super) fn note_labels(&mut self, element: &Element<'_>) {
        let location = element.named("schemaLocation").or(element.named("noNamespaceSchemaLocation"));
        self.note(Witness::SchemaLocation, location);
        for uri in
            element.namespaces_in_scope().filter(|&uri| !is_foreign(uri) || Some(uri) == element.namespace())
        {
            self.note(Witness::OtherNamespace, Some(uri));
        }
    }

    /// Settles the release if an element outside the schema needs the tables.
    pub fn settle_release_for(&mut self, element: &Element<'_>, cx: &mut Context<'_, '_>) {
        if !self.is_settled() && unknown::may_be_instance(element) {
            self.settle_release(None, cx.cursor.position(), cx.builder);
        }
    }

    /// Fixes the release at the first instance, whose namespace is given, or at the end of a document that has none.
    pub fn settle_release(&mut self, namespace: Option<&str>, position: Position, builder: &mut Builder) {
        let Some(mut labels) = self.labels.take() else { return };
        if namespace.is_some() {
            labels.note(Witness::InstanceNamespace, namespace);
            self.source.namespace = namespace.map(Into::into);
        }

        match (self.forced, labels.choose(), self.default) {
            (Some(release), _, _) | (_, Some((release, None)), _) | (_, None, Some(release)) => {
                builder.release = release;
            }
            (_, Some((release, draft)), _) => {
                builder.release = release;
                builder.warn_nearest_release(position, draft);
            }
            (None, None, None) => {
                builder.release = self.fragment.unwrap_or(usual_release(self.layout));
                builder.warn_nearest_release(position, self.source.namespace.as_deref());
            }
        }
    }
}

fn usual_release(layout: Layout) -> Release {
    if layout == Layout::Element { Release::Ifc2x3 } else { Release::Ifc4Add2 }
}
