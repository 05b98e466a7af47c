//! Fills in the attribute that a relationship leaves out when it stands under an inverse.

use super::{Link, finish::Finisher};
use crate::{
    Code,
    model::{Cell, Handle, Record, Tag},
    schema::Attribute,
};

impl Finisher {
    pub fn fill_in_inverses(&mut self, links: Vec<Link>) {
        let mut fills = Vec::with_capacity(links.len());
        for link in links {
            let owner = *self.forwards.get(&link.owner).unwrap_or(&link.owner);
            self.model.records[owner.index()].flags |= Record::SHARED;
            let relationship = self.resolved(link.relationship);
            let source = relationship.as_handle().map(|handle| self.model.at(handle));
            match source.filter(|source| source.is(link.inverse.source())) {
                Some(source) => fills.push((source.handle(), link.inverse.source_attribute().index(), owner)),
                None => self.keep_unusable(owner, &link, relationship),
            }
        }
        // Grouping makes one pass over each list enough, however many members it gains.
        fills.sort_by_key(|&(source, index, _)| (source, index));
        for run in fills.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (source, index, _) = run[0];
            let attribute = &self.model.at(source).declared()[index];
            self.fill_in(source, attribute, run.iter().map(|&(_, _, owner)| owner));
        }
    }

    fn fill_in(
        &mut self,
        source: Handle,
        attribute: &Attribute,
        owners: impl ExactSizeIterator<Item = Handle>,
    ) {
        let held = *self.slot(source, attribute.index());
        let is_aggregate = attribute.ty().as_aggregate().is_some();
        let mut known = foldhash::HashSet::default();
        self.model.store.visit(held, &mut |cell| known.extend(cell.as_handle()));
        let is_alone = owners.len() == 1 && known.is_empty();
        let mut missing: Vec<_> =
            owners.filter(|&owner| is_alone || known.insert(owner)).map(Cell::reference).collect();
        if is_aggregate && !missing.is_empty() {
            let listed = if held.is(Tag::List) { self.model.store.parts(held).to_vec() } else { Vec::new() };
            let list = self.model.store.add_list(listed.into_iter().chain(missing));
            missing = vec![list];
        }
        let mut is_free = held == Cell::ABSENT || held == Cell::NIL || is_aggregate && held.is(Tag::List);
        for value in missing {
            if std::mem::take(&mut is_free) {
                *self.slot(source, attribute.index()) = value;
            } else {
                let message = || {
                    format!(
                        "an inverse gives {} a second value, which is kept under `extra`",
                        attribute.name()
                    )
                };
                self.warn(Code::RepeatedAttribute, source, Some(attribute), message);
                self.keep(source, attribute.name(), value, false);
            }
        }
    }

    /// Keeps what stood under an inverse but is not of the entity that the inverse is declared with.
    fn keep_unusable(&mut self, owner: Handle, link: &Link, value: Cell) {
        let (name, source) = (link.inverse.name(), link.inverse.source().name());
        self.warn(Code::UnknownContent, owner, None, || {
            format!("{name} holds no {source}; kept under `extra`")
        });
        let node = match value.tag() {
            Tag::Ref | Tag::NumberedId | Tag::NamedId => value,
            _ => {
                let text = self.model.value(value).to_string();
                self.model.store.add_text(Tag::Text, &text)
            }
        };
        self.keep(owner, name, node, true);
    }
}
