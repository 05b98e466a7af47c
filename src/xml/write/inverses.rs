//! Finds the inverse element that carries each attribute which the XSD leaves out.

use crate::{
    Handle, Instance, Model, Value,
    schema::{Attribute, Member, XmlForm},
};

/// `source` is written as a reference inside the child element `child` of `owner`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Carried {
    pub owner: Handle,
    pub child: u32,
    pub source: Handle,
}

pub(super) struct Inverses {
    /// Sorted.
    carried: Vec<Carried>,
    /// By handle: whether the instance is an owner in `carried`.
    is_owner: Vec<bool>,
    /// Attributes that no inverse can carry whole.
    stranded: foldhash::HashSet<(Handle, usize)>,
}

impl Inverses {
    pub fn new<'a>(model: &Model, sources: impl Iterator<Item = Instance<'a>>) -> Self {
        let (mut carried, mut stranded) = (Vec::new(), foldhash::HashSet::default());
        for source in sources {
            let left_out =
                source.declared().iter().filter(|attribute| attribute.xml_form() == XmlForm::Absent);
            for attribute in left_out {
                if source.at(attribute.index()).is_some() && !carry(source, attribute, &mut carried) {
                    stranded.insert((source.handle(), attribute.index()));
                }
            }
        }

        carried.sort_unstable();
        let mut is_owner = vec![false; model.handle_count()];
        carried.iter().for_each(|found| is_owner[found.owner.index()] = true);
        Self { carried, is_owner, stranded }
    }

    #[inline]
    pub fn carried_by(&self, owner: Handle) -> &[Carried] {
        if !self.is_owner[owner.index()] {
            return &[];
        }
        let from = &self.carried[self.carried.partition_point(|found| found.owner < owner)..];
        &from[..from.iter().take_while(|found| found.owner == owner).count()]
    }

    pub fn is_stranded(&self, source: Handle, attribute: &Attribute) -> bool {
        self.stranded.contains(&(source, attribute.index()))
    }
}

/// Whether the attribute has a value that the XSD leaves out, and inverses carry all of it.
pub(super) fn is_carried(source: Instance<'_>, attribute: &Attribute) -> bool {
    attribute.xml_form() == XmlForm::Absent && carry(source, attribute, &mut Vec::new())
}

/// Adds a carrier for each target of the attribute, or none unless they can carry the whole value.
pub(super) fn carry(source: Instance<'_>, attribute: &Attribute, carried: &mut Vec<Carried>) -> bool {
    let start = carried.len();
    let mut add =
        |target: Value<'_>| carrier(source, attribute, target).map(|found| carried.push(found)).is_some();
    let has_carriers = match source.at(attribute.index()) {
        Some(Value::List(targets)) => !targets.is_empty() && targets.iter().all(&mut add),
        Some(target) => add(target),
        None => false,
    };

    carried[start..].sort_unstable();
    let is_whole = has_carriers && carried[start..].windows(2).all(|pair| pair[0] != pair[1]);
    if !is_whole {
        carried.truncate(start);
    }
    is_whole
}

fn carrier(source: Instance<'_>, attribute: &Attribute, target: Value<'_>) -> Option<Carried> {
    let Value::Ref(owner) = target else { return None };
    let entity = owner.entity()?;
    let child = entity.xml_children().iter().position(|child| {
        let Member::Inverse(index) = child.member else { return false };
        let inverse = &entity.inverses()[index];
        source.is(inverse.source()) && inverse.source_attribute().index() == attribute.index()
    })?;
    Some(Carried { owner: owner.handle(), child: child as u32, source: source.handle() })
}
