//! Finds the inverse element that carries each attribute which the XSD leaves out.

use crate::{
    Handle, Instance, Model, Value,
    schema::{Attribute, Member, XmlForm},
};

/// `source` is written as a reference inside the child element `child` of `owner`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Carried {
    owner: Handle,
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
    pub fn new(model: &Model) -> Self {
        let (mut carried, mut stranded) = (Vec::new(), foldhash::HashSet::default());
        for source in model.instances() {
            for attribute in
                source.declared().iter().filter(|attribute| attribute.xml_form() == XmlForm::Absent)
            {
                let Some(value) = source.at(attribute.index()) else { continue };
                let start = carried.len();
                let mut carry = |target: Value<'_>| {
                    carrier(source, attribute, target).map(|found| carried.push(found)).is_some()
                };
                let is_whole = match value {
                    Value::List(targets) => !targets.is_empty() && targets.iter().all(&mut carry),
                    target => carry(target),
                };
                carried[start..].sort_unstable();
                if !is_whole || carried[start..].windows(2).any(|pair| pair[0] == pair[1]) {
                    carried.truncate(start);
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
