//! Fits an aggregate to a type of the target, where its items may go or give way to others.

use super::{
    Migrator,
    plan::Fate,
    twin,
    values::{Fit, is_named},
};
use crate::{
    Value,
    model::{Cell, Tag},
    schema::{Aggregate, AggregateKind, Type},
};

impl Migrator<'_> {
    pub(super) fn fit_list(&mut self, cell: Cell, from: Type, to: &Aggregate) -> Fit {
        let source = self.source;
        let old_aggregate = from.as_aggregate();
        let item_type = old_aggregate.map_or(from, |aggregate| aggregate.item);

        if cell.is(Tag::Grid) {
            return self.fit_grid(cell, from, to);
        }
        let single = [cell];
        let old_items = if cell.is(Tag::List) { source.store.parts(cell) } else { &single };

        let mut items = Vec::with_capacity(old_items.len());
        let mut is_whole = true;
        let mut add = |fit: Fit| {
            items.extend((fit.cell != Cell::ABSENT).then_some(fit.cell));
            is_whole &= fit.is_whole;
        };
        for &item in old_items {
            match self.given_by(item) {
                Some(given) => {
                    given.into_iter().for_each(|(cell, ty)| add(self.fit_given(cell, ty, to.item)))
                }
                None if is_null_style(source.value(item)) && !admits_null_style(to.item) => {}
                None => add(self.fit(item, item_type, to.item)),
            }
        }

        let is_unchanged = cell.is(Tag::List) && items == old_items;
        if to.unique && !(is_unchanged && old_aggregate.is_some_and(|old| old.unique)) {
            let mut seen = foldhash::HashSet::default();
            items.retain(|item| !item.is(Tag::Ref) || seen.insert(*item));
        }

        let was_in_bounds = old_aggregate.is_none_or(|old| is_in_bounds(old_items.len(), old));
        let is_another_shape = !is_whole && to.kind != AggregateKind::Set && self.is_geometry();
        if was_in_bounds && items.len() < to.min || is_another_shape {
            return Fit::NONE;
        }

        let cell = if is_unchanged && items.len() == old_items.len() {
            cell
        } else {
            self.target.store.add_list(items)
        };
        Fit { cell, is_whole }
    }

    /// Rows of equal length share one flat list.
    fn fit_grid(&mut self, cell: Cell, from: Type, to: &Aggregate) -> Fit {
        let (flat, width) = (self.source.store.parts(cell)[0], self.source.store.parts(cell)[1]);
        let old_items = self.source.store.parts(flat);
        let (from, to) = (from.leaf(), to.item.leaf());

        let mut items = Vec::with_capacity(old_items.len());
        for &item in old_items {
            let fit = self.fit(item, from, to);
            if !fit.is_whole {
                return Fit::NONE;
            }
            items.push(fit.cell);
        }

        if items == old_items {
            return Fit::whole(cell);
        }
        let flat = self.target.store.add_list(items);
        Fit::whole(self.target.store.add_grid(flat, width.payload() as usize))
    }

    fn is_geometry(&self) -> bool {
        self.current
            .is_some_and(|holder| holder.is_a("IfcRepresentationItem") || holder.is_a("IfcProfileDef"))
    }

    /// The values, each with its type, that take the place of a reference to an entity that `gives` them.
    #[inline]
    pub(super) fn given_by(&mut self, cell: Cell) -> Option<Vec<(Cell, Type)>> {
        let giver = self.source.at(cell.as_handle()?);
        let Fate::Gives(paths) = self.plans.of(giver)?.fate else { return None };
        if self.refusal.is_some() {
            return None;
        }
        self.folded.insert(twin(giver));

        let mut given = Vec::new();
        let mut visited = 0;
        for path in paths.split(' ') {
            let (holders, name) = match path.split_once('.') {
                Some((via, name)) => (giver.follow_all(via).collect(), name),
                None => (vec![giver], path),
            };
            visited += holders.len();
            for holder in holders {
                let Some(attribute) = holder.entity().and_then(|entity| entity.attribute(name)) else {
                    continue;
                };
                match holder.slots()[attribute.index()] {
                    Cell::ABSENT => {}
                    list if list.is(Tag::List) => {
                        given.extend(
                            self.source.store.parts(list).iter().map(|item| (*item, attribute.ty().leaf())),
                        );
                    }
                    single => given.push((single, attribute.ty())),
                }
            }
        }
        self.spend(given.len() + visited, "replacing instances by their contents")?;
        given.retain(|(cell, _)| !is_null_style(self.source.value(*cell)));
        Some(given)
    }

    /// What is given does not give in turn, so that no circle is followed.
    pub(super) fn fit_given(&mut self, cell: Cell, from: Type, to: Type) -> Fit {
        match cell.tag() {
            Tag::Ref => self.fit_reference(cell, from, to, false),
            Tag::List | Tag::Grid => Fit::NONE,
            _ => self.fit(cell, from, to),
        }
    }
}

fn is_in_bounds(len: usize, aggregate: &Aggregate) -> bool {
    len >= aggregate.min && aggregate.max.is_none_or(|max| len <= max)
}

/// The null style says that there is no style, as its absence does.
fn is_null_style(value: Value<'_>) -> bool {
    matches!(value, Value::Typed(typed) if typed.type_name() == "IfcNullStyle")
}

fn admits_null_style(ty: Type) -> bool {
    ty.any_alternative(&|member| is_named(member, "IfcNullStyle"))
}
