//! Changes to the header's fields.

use super::{
    Editor,
    new_markup::{Spot, qualified},
};
use crate::xml::{
    ABSENT_FIELD, is_header,
    write::{document::ENVELOPE_NAMESPACE, edited::tree::Node},
};

impl Editor<'_> {
    pub(super) fn change_header(&mut self, changed: &[&'static str]) -> Option<()> {
        if changed.is_empty() {
            return Some(());
        }

        let container = self.container()?;
        let root =
            self.tree.parent(container).filter(|&node| self.tree.is_document(node)).unwrap_or(container);
        let header_in =
            |parent| self.tree.children(parent).find(|&node| is_header(self.tree.local_name(node)));
        let existing = header_in(root).or_else(|| header_in(container));

        let header = existing.or_else(|| self.add_header(root))?;
        for (name, text) in self.plan.model.header().fields() {
            if existing.is_none() || changed.contains(&name) {
                self.change_field(header, name, text)?;
            }
        }
        Some(())
    }

    fn add_header(&mut self, root: Node) -> Option<Node> {
        let text = if self.plan.has_element_layout { "<ex:iso_10303_28_header/>" } else { "<header/>" };
        self.put(text, Spot::Inside { parent: root, after: None })
    }

    fn change_field(&mut self, header: Node, name: &'static str, text: Option<&str>) -> Option<()> {
        let nodes: Vec<_> = self.tree.children_named(header, name).collect();
        nodes.iter().for_each(|&node| self.remove_absent_mark(node));

        // Only IFC2X3's published envelope requires every field.
        let namespace = self.tree.namespace(header, self.tree.prefix(header));
        let requires_all = self.plan.has_element_layout && namespace.as_deref() == Some(ENVELOPE_NAMESPACE);
        let is_written = text.is_some() || requires_all && name != "time_stamp";
        let content = self.write(None, Some(name), |writer| {
            writer.check_header_field(name, text, requires_all);
            writer.padded_text(text.unwrap_or_default());
        });

        nodes.iter().skip(usize::from(is_written)).for_each(|&node| self.tree.remove(node));
        if !is_written {
            return Some(());
        }

        let node = nodes.first().copied().or_else(|| self.add_field(header, name))?;
        self.tree.set_text(node, &content);
        if text.is_none() {
            self.tree[node].lead.to_mut().push_str(&absent_mark());
        }
        Some(())
    }

    fn add_field(&mut self, header: Node, name: &str) -> Option<Node> {
        let fields = self.plan.model.header().fields();
        let rank = |name: &str| fields.iter().position(|(field, _)| field.eq_ignore_ascii_case(name));
        let after =
            self.tree.children(header).filter(|&field| rank(self.tree.local_name(field)) < rank(name)).last();

        let node = self.put(&format!("<{name}/>"), Spot::Inside { parent: header, after })?;
        if let Some(sibling) = after.filter(|&sibling| self.tree.declarations(sibling).next().is_none()) {
            self.tree.rename(node, &qualified(self.tree.prefix(sibling), name));
        }
        Some(node)
    }

    /// The mark stands before the field, or in older files inside it.
    fn remove_absent_mark(&mut self, field: Node) {
        let element = &mut self.tree[field];
        for gap in [&mut element.lead, &mut element.tail] {
            *gap = gap.replace(&absent_mark(), "").into();
        }
    }
}

fn absent_mark() -> String {
    format!("<?{ABSENT_FIELD}?>")
}
