//! One set of one element, and how it is made that element's alone.

use super::{Editor, editor::Changes};
use crate::{
    Code, Error, Handle, Instance, Model, OwnedValue, Result,
    elements::{
        notes::Notes,
        properties::{
            Attachment, SetReader, Sets, Tie, attachments, is_property_attribute, member_attribute,
            member_name, set_name, template_of,
        },
    },
    semantics::{attributes::items, ownership, relationships::Relationship},
};

/// An [`Attachment`] that does not borrow the model.
#[derive(Clone, Copy)]
pub(super) struct OwnSet {
    owner: Handle,
    pub set: Handle,
    tie: Tie,
}

impl OwnSet {
    /// The owner's sets that are listed under `name`.
    pub fn all(owner: Instance<'_>, name: &str) -> Vec<Self> {
        let own =
            |found: &Attachment<'_>| Self { owner: owner.handle(), set: found.set.handle(), tie: found.tie };
        let all = attachments(owner);
        let (listed, predefined): (Vec<&Attachment<'_>>, Vec<_>) =
            all.iter().partition(|found: &&Attachment<'_>| member_attribute(found.set).is_some());

        // The second predefined set of a kind is listed as `IfcDoorPanelProperties#2`.
        let (entity, number) = name.split_once('#').unwrap_or((name, "1"));
        let mut of_entity = predefined.into_iter().filter(|found| found.set.type_name() == entity);
        let numbered = number.parse::<usize>().ok().and_then(|number| of_entity.nth(number.checked_sub(1)?));

        listed.into_iter().filter(|found| set_name(found.set) == name).chain(numbered).map(own).collect()
    }

    pub fn is_predefined(self, model: &Model) -> bool {
        member_attribute(model.at(self.set)).is_none()
    }

    /// Whether it is a predefined set with a value under this name.
    pub fn has_attribute(self, model: &Model, name: &str) -> bool {
        self.is_predefined(model)
            && is_property_attribute(name)
            && model.at(self.set).attributes().any(|(attribute, _)| attribute.name() == name)
    }

    /// Each member of the sets that has this name, with its set.
    pub fn named(model: &Model, sets: &[Self], name: &str) -> Vec<(Self, Handle)> {
        Self::members_where(model, sets, &|member| member_name(member) == name)
    }

    /// The members that are listed as the one property `name`, each with its set. Of several with one name, these are
    /// the last and those that say the same. Any other is listed with a number, such as `Width#2`.
    pub fn holders(model: &Model, sets: &[Self], name: &str) -> Vec<(Self, Handle)> {
        let mut named = Self::named(model, sets, name);

        if let [_, .., (last_set, last)] = named[..] {
            let mut reader = SetReader::default();
            let mut read = |member: Handle| reader.read_member(model.at(member), None, last_set.owner);
            let listed = read(last);
            named.retain(|(_, member)| read(*member) == listed);
        }
        let Some(first_set) = sets.first().filter(|_| named.is_empty() && name.contains('#')) else {
            return named;
        };

        let listed = Sets::of(model.at(first_set.owner), &mut SetReader::default(), &mut Notes::default());
        for set in listed.properties.iter().chain(&listed.quantities) {
            for property in set.properties.iter().filter(|property| property.name == name) {
                named.extend(Self::members_where(model, sets, &|member| member == property.instance).pop());
            }
        }
        named
    }

    fn members_where(
        model: &Model,
        sets: &[Self],
        is_wanted: &dyn Fn(Instance<'_>) -> bool,
    ) -> Vec<(Self, Handle)> {
        let mut found = Vec::new();
        for &own in sets {
            for member in own.members(model) {
                match member {
                    OwnedValue::Ref(member) if is_wanted(model.at(member)) => found.push((own, member)),
                    _ => {}
                }
            }
        }
        found
    }

    /// The members as the owner has them, dangling ones included.
    pub fn members(self, model: &Model) -> Vec<OwnedValue> {
        let set = model.at(self.set);
        let listed = member_attribute(set).map_or_else(Vec::new, |attribute| items(set, attribute));
        let mut members: Vec<_> = listed.into_iter().map(|member| member.into_owned()).collect();

        for overriding in (Attachment { set, tie: self.tie }).overrides() {
            members.retain(|member| !is_named(model, member, member_name(overriding)));
            members.push(overriding.handle().into());
        }
        members
    }

    /// Whether changing `member` in place would touch this owner alone.
    pub fn is_sole_holder_of(self, model: &Model, member: Handle) -> bool {
        !self.is_shared(model) && ownership::is_private_to(model.at(member), model.at(self.set))
    }

    pub fn add_member(self, editor: &mut Editor<'_>, member: Handle) -> Result<()> {
        let set = editor.model.at(self.set);
        let attribute = member_attribute(set).unwrap_or_default();
        if set.get(attribute).is_some_and(|members| members.as_list().is_some())
            && !self.is_shared(editor.model)
        {
            return editor.model.append(self.set, attribute, member);
        }

        let mut members = self.members(editor.model);
        members.push(member.into());
        self.change(editor, vec![(attribute, Some(members.into()))]).map(drop)
    }

    /// Puts `new` in the place of `old`, or else takes `old` out. The set goes with its last member.
    pub fn replace_member(self, editor: &mut Editor<'_>, old: Handle, new: Option<Handle>) -> Result<()> {
        let attribute = member_attribute(editor.model.at(self.set)).unwrap_or_default();
        let members = replaced(self.members(editor.model), old, new);

        if !members.is_empty() {
            self.change(editor, vec![(attribute, Some(members.into()))])?;
        } else if self.set == self.owner {
            let message = "a set requires a property, and this is its last; remove the set instead";
            return Err(Error::new(Code::AggregateSize, message));
        } else {
            self.remove(editor)?;
        }
        editor.discard(old)
    }

    fn remove(self, editor: &mut Editor<'_>) -> Result<()> {
        let has_template = template_of(editor.model.at(self.set)).is_some();
        let classes = has_template.then(|| editor.template_classes(self.owner));

        self.detach(editor)?;
        editor.discard(self.set)?;
        match classes {
            Some(classes) => editor.keep_classes(self.owner, classes),
            None => Ok(()),
        }
    }

    /// Changes the set, or else a copy that takes its place for this owner. It returns the one that has the changes.
    pub fn change(self, editor: &mut Editor<'_>, changes: Changes<'_>) -> Result<Handle> {
        if !self.is_shared(editor.model) {
            editor.model.set_all(self.set, changes)?;
            return Ok(self.set);
        }

        let later = self.later_namesakes(editor.model);
        let private = editor.copy(self.owner, self.set, changes)?;
        self.replace_by(editor, private)?;

        // The copy comes last among the owner's sets, and the order decides between repeated names.
        for set in later {
            let current =
                attachments(editor.model.at(self.owner)).into_iter().find(|found| found.set.handle() == set);
            if let Some(tie) = current.map(|current| current.tie) {
                Self { set, tie, ..self }.replace_by(editor, set)?;
            }
        }
        editor.discard(self.set)?;
        Ok(private)
    }

    fn later_namesakes(self, model: &Model) -> Vec<Handle> {
        let all = attachments(model.at(self.owner)).into_iter().map(|found| found.set);
        let later = all.skip_while(|set| set.handle() != self.set).filter(|set| set.handle() != self.set);
        later.filter(|set| set_name(*set) == set_name(model.at(self.set))).map(Instance::handle).collect()
    }

    fn relation(self, model: &Model) -> Option<Relationship<'_>> {
        match self.tie {
            Tie::Relationship(relationship) => Relationship::of(model.at(relationship)),
            Tie::Listed | Tie::Direct => None,
        }
    }

    /// Whether another element has the set, or the owner has it with overrides.
    fn is_shared(self, model: &Model) -> bool {
        let set = model.at(self.set);
        let has_overrides = || !Attachment { set, tie: self.tie }.overrides().is_empty();
        self.tie != Tie::Direct && (has_overrides() || !ownership::is_private_to(set, model.at(self.owner)))
    }

    /// Puts `set` in the place of this one, after all the owner's other sets.
    fn replace_by(self, editor: &mut Editor<'_>, set: Handle) -> Result<()> {
        if self.tie == Tie::Listed {
            editor.model.remove_item(self.owner, "HasPropertySets", self.set)?;
            return editor.model.append(self.owner, "HasPropertySets", set);
        }

        // A copy of the set has the overrides among its members.
        let has_overrides =
            !Attachment { set: editor.model.at(self.set), tie: self.tie }.overrides().is_empty();
        if has_overrides && set != self.set {
            editor.relate(self.owner, set)?;
        } else {
            self.relate_likewise(editor, set)?;
        }
        self.detach(editor)
    }

    /// Gives the owner `set` through a copy of this set's relationship.
    fn relate_likewise(self, editor: &mut Editor<'_>, set: Handle) -> Result<()> {
        let Some(relation) = self.relation(editor.model) else { return Ok(()) };

        let changes = vec![
            (relation.related_attribute().name(), Some([self.owner].into())),
            (relation.relating_attribute().name(), Some(set.into())),
        ];
        editor.copy(self.owner, relation.instance.handle(), changes).map(drop)
    }

    /// Takes the set from the owner, and from nobody else.
    fn detach(self, editor: &mut Editor<'_>) -> Result<()> {
        if self.tie == Tie::Listed {
            editor.model.remove_item(self.owner, "HasPropertySets", self.set)?;
            let is_empty = items(editor.model.at(self.owner), "HasPropertySets").is_empty();
            return if is_empty { editor.model.unset(self.owner, "HasPropertySets") } else { Ok(()) };
        }
        let Some(relation) = self.relation(editor.model) else { return Ok(()) };

        let relationship = relation.instance.handle();
        let attribute = relation.related_attribute().name();
        let is_only_member = relation.related().all(|member| member.handle() == self.owner);
        let overrides: Vec<_> =
            relation.instance.follow_all("OverridingProperties").map(Instance::handle).collect();

        // From IFC4 on, one relationship may hold several sets.
        let others: Vec<_> =
            relation.relating().map(Instance::handle).filter(|set| *set != self.set).collect();
        others.into_iter().try_for_each(|set| self.relate_likewise(editor, set))?;

        if is_only_member {
            editor.model.remove(relationship)?;
            overrides.into_iter().try_for_each(|property| editor.discard(property))
        } else {
            editor.model.remove_item(relationship, attribute, self.owner)
        }
    }
}

fn is_named(model: &Model, member: &OwnedValue, name: &str) -> bool {
    matches!(member, OwnedValue::Ref(handle) if member_name(model.at(*handle)) == name)
}

/// The members with `new` in the place of `old`, or else without `old`.
pub(super) fn replaced(members: Vec<OwnedValue>, old: Handle, new: Option<Handle>) -> Vec<OwnedValue> {
    let replace =
        |member| if member == OwnedValue::Ref(old) { new.map(OwnedValue::Ref) } else { Some(member) };
    members.into_iter().filter_map(replace).collect()
}
