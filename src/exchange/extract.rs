//! Makes a whole model of some elements.

use super::{
    handles_of,
    links::{Kind, Links},
    placements,
    reach::Reach,
};
use crate::{Handle, Instance, Key, Model, Result, elements::Selection, model::transfer::CopiedIds};

impl Model {
    /// A whole model of these elements: with their types, properties, materials, classifications, styles, layers,
    /// openings and parts, their groups and chain of parents, and the project with its units and contexts.
    /// Relationships are trimmed to what is kept. Ids, GlobalIds and the header stay.
    ///
    /// [`extract_selection`](Self::extract_selection) chooses the elements by entity and place.
    ///
    /// ```
    /// let model = ifcxml::open("examples/house.ifcxml")?;
    /// let wall = model.by_type("IfcWall").next().unwrap();
    ///
    /// let part = model.extract([wall.handle()])?;
    /// assert_eq!(part.by_type("IfcWall").count(), 1);
    /// assert!(part.by_global_id(wall.global_id().unwrap()).is_some());
    /// assert!(ifcxml::validate(&part).is_empty());
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn extract(&self, elements: impl IntoIterator<Item = impl Key>) -> Result<Model> {
        let chosen = handles_of(self, elements)?;
        Ok(Extract::of(&Links::of(self), &chosen)?.model)
    }

    /// Like [`extract`](Self::extract), for the elements that a selection chooses. One that is unrestricted takes
    /// all that [`prune`](Self::prune) would leave, such as templates and instances of unknown entities.
    ///
    /// ```
    /// use ifcxml::elements::Selection;
    ///
    /// let model = ifcxml::open("examples/office.ifc")?;
    /// let part = model.extract_selection(&Selection::new().entity("IfcWall").within("First floor"))?;
    /// assert_eq!(part.by_type("IfcWall").count(), 1);
    /// # Ok::<(), ifcxml::Error>(())
    /// ```
    pub fn extract_selection(&self, selection: &Selection) -> Result<Model> {
        let links = Links::of(self);
        let chosen = if selection.is_unrestricted() {
            links.roots()
        } else {
            selection.select(self)?.iter().map(|element| element.handle()).collect()
        };
        Ok(Extract::of(&links, &chosen)?.model)
    }
}

pub(super) struct Extract {
    pub model: Model,
    /// By handle in `model`, the instance that it is a copy of. Placements that were made anew come after these.
    pub originals: Vec<Handle>,
}

impl Extract {
    pub fn of(links: &Links<'_>, chosen: &[Handle]) -> Result<Self> {
        let source = links.model;
        let originals = gather(links, chosen, |_| true);

        let mut model = source.emptied(source.release());
        let mut places = vec![None; source.handle_count()];
        model.copy_from(source, &originals, &mut places, CopiedIds::Same)?;
        placements::rebase(&mut model)?;

        Ok(Self { model, originals })
    }
}

/// All that the chosen instances bring with them, in the model's order. What is not `wanted` is taken to be there
/// already, and brings nothing.
pub(super) fn gather(
    links: &Links<'_>,
    chosen: &[Handle],
    is_wanted: impl Fn(Handle) -> bool,
) -> Vec<Handle> {
    let model = links.model;
    let mut reach = Reach::new(links);
    let add = |reach: &mut Reach<'_>, mut starts: Vec<Handle>| {
        starts.retain(|start| is_wanted(*start));
        reach.spread(starts, &is_wanted);
    };

    add(&mut reach, links.with_parts(chosen));
    add(&mut reach, model.by_type("IfcProject").map(Instance::handle).collect());

    let types: Vec<_> = reach.members().filter(|member| links.role(*member).kind == Kind::Type).collect();
    add(&mut reach, links.with_parts(&types));

    // The schema allows some objects only in a relationship, such as a group in IFC2X3.
    let mut is_checked = vec![false; model.handle_count()];
    loop {
        let joining = reach.joining(|end| !is_wanted(end));
        add(&mut reach, joining);
        reach.add_holders(&is_wanted);

        let objects = reach.members().filter(|member| links.role(*member).kind == Kind::Object);
        let unchecked = objects.filter(|object| !std::mem::replace(&mut is_checked[object.index()], true));
        let needed: Vec<_> =
            unchecked.flat_map(|object| missing_partners(model.at(object), &reach)).collect();
        if needed.is_empty() {
            return reach.members().collect();
        }
        add(&mut reach, needed);
    }
}

/// The ends of a relationship that an object needs and does not have yet.
fn missing_partners(object: Instance<'_>, reach: &Reach<'_>) -> Vec<Handle> {
    let mut partners = Vec::new();

    for inverse in object.entity().into_iter().flat_map(|entity| entity.inverses()) {
        let is_met = || object.inverse_of(inverse).any(|source| reach.has(source.handle()));
        if inverse.min() > 0
            && !is_met()
            && let Some(relationship) = object.inverse_of(inverse).next()
        {
            relationship.visit_cells(|_, cell| partners.extend(cell.as_handle()));
        }
    }
    partners
}
