//! Finds the property that a name stands for, and gives it a value for one element.

use super::{
    Editor, NewValue,
    checks::{attributes_of, check_changed},
    editor::Changes,
    inherited_unit::{self, SetOf},
    labels::{fitted, is_no_value, label_of},
    own_set::{OwnSet, replaced},
    recipe::{Basis, Recipe, requires_value},
};
use crate::{
    Code, Error, Handle, Instance, OwnedValue, Result,
    diagnostic::quoted,
    elements::{
        Element, PropertyValue,
        properties::{SetReader, is_property_attribute, is_quantity_set, member_attribute, member_name},
    },
    schema::NamedType,
    semantics::{attributes::items, ownership},
};

/// One property or quantity of an element, by the names under which it is listed.
#[derive(Debug, Clone, Copy)]
pub(in crate::elements) struct Address<'n> {
    pub owner: Handle,
    pub set: &'n str,
    /// Whether the set holds quantities, if the caller knows. An element may have both kinds under one name.
    pub is_quantity: Option<bool>,
    pub name: &'n str,
    /// The way on from a complex property to one of its members.
    pub below: &'n [String],
}

impl Address<'_> {
    fn sets_of(self, owner: Instance<'_>) -> Vec<OwnSet> {
        let mut sets = OwnSet::all(owner, self.set);
        if let Some(is_quantity) = self.is_quantity {
            sets.retain(|own| is_quantity_set(owner.model().at(own.set)) == is_quantity);
        }
        sets
    }
}

/// One call of [`Editor::set_value`].
#[derive(Clone, Copy)]
struct Task<'t> {
    address: Address<'t>,
    new: &'t NewValue,
    is_quantity: bool,
    inherited_label: Option<&'static NamedType>,
    /// The unit that an inherited property has only on the type.
    inherited_unit: Option<Handle>,
}

impl Editor<'_> {
    pub fn set_value(&mut self, address: Address<'_>, new: &NewValue) -> Result<()> {
        let Address { owner, set, name, .. } = address;
        if set.is_empty() || name.is_empty() {
            return Err(Error::new(Code::InvalidArgument, "a property and its set need names"));
        }

        let model = &*self.model;
        let namesakes = address.sets_of(model.at(owner));
        let holders = OwnSet::holders(model, &namesakes, name);
        let own = holders.last().map(|(own, _)| own).or(namesakes.last()).copied();
        if let Some(own) = own.filter(|own| own.is_predefined(model)) {
            return self.set_predefined(own, address, &new.value);
        }

        let type_object = Element(model.at(owner)).type_object();
        let of_type = type_object.map_or_else(Vec::new, |type_object| address.sets_of(type_object.0));
        if own.is_none() && of_type.iter().any(|inherited| inherited.is_predefined(model)) {
            return Err(Error::new(
                Code::InvalidArgument,
                format!("{set} belongs to the type; set it there"),
            ));
        }
        let inherited = OwnSet::holders(model, &of_type, name).pop();

        let is_quantity = match own.as_ref().or(of_type.last()) {
            Some(known) => is_quantity_set(model.at(known.set)),
            None => address.is_quantity.unwrap_or(names_quantities(set)),
        };
        let inherited_label = inherited.and_then(|(_, member)| label_of(model.at(member)));
        let mut task = Task { address, new, is_quantity, inherited_label, inherited_unit: None };

        let basis = holders.last().copied().or(inherited).map(|(_, member)| model.at(member));
        if is_no_value(&new.value) && address.below.is_empty() && basis.map_or(is_quantity, requires_value) {
            return self.take_value(address, holders, inherited.map(|(_, member)| member));
        }
        if !holders.is_empty() {
            return self.change_own(task, holders);
        }

        let member = match inherited.zip(type_object) {
            Some(((type_set, member), type_object)) => {
                let from = SetOf { set: Some(model.at(type_set.set)), owner: type_object.0 };
                let to = SetOf { set: own.map(|own| model.at(own.set)), owner: model.at(owner) };
                task.inherited_unit = inherited_unit::to_name(model.at(member), from, to, self.units);
                self.take_over(task, member)?
            }
            None if address.below.is_empty() => self.add_member(task, name)?,
            None => return Err(no_complex_property(name)),
        };
        match own {
            Some(own) => own.add_member(self, member),
            None => self.add_set(owner, is_quantity, set, member),
        }
    }

    /// Takes every property of that name from the owner, and says whether it had one.
    pub fn remove_value(&mut self, address: Address<'_>) -> Result<bool> {
        let mut had_it = false;
        loop {
            let namesakes = address.sets_of(self.model.at(address.owner));
            if let Some(own) = namesakes.iter().find(|own| own.has_attribute(self.model, address.name)) {
                self.change_predefined(*own, vec![(address.name, None)])?;
                return Ok(true);
            }

            // A numbered name such as `Width#2` passes on to the next property once its holder has gone.
            let find = if had_it { OwnSet::named } else { OwnSet::holders };
            let Some((own, member)) = find(self.model, &namesakes, address.name).pop() else {
                return Ok(had_it);
            };
            own.replace_member(self, member, None)?;
            had_it = true;
        }
    }

    /// Leaves the owner without a value, where a property without one is against the schema.
    fn take_value(
        &mut self,
        address: Address<'_>,
        holders: Vec<(OwnSet, Handle)>,
        inherited: Option<Handle>,
    ) -> Result<()> {
        let has_value = |member: Handle| {
            let property = SetReader::default().read_member(self.model.at(member), None, address.owner);
            !property.value.to_string().is_empty()
        };
        let Some(shown) =
            holders.last().map(|(_, member)| *member).or(inherited).filter(|shown| has_value(*shown))
        else {
            return Ok(());
        };

        let entity = self.model.at(shown).type_name().to_owned();
        if inherited.is_some_and(has_value) {
            let message = format!("an {entity} requires a value, and without one the element has its type's");
            return Err(Error::new(Code::MissingAttribute, message));
        }
        self.remove_value(address)?;
        if !self.refuses_losses {
            self.warn(address, &format!("an {entity} requires a value, so it is removed"));
        }
        Ok(())
    }

    fn set_predefined(&mut self, own: OwnSet, address: Address<'_>, value: &OwnedValue) -> Result<()> {
        let Address { set, name, .. } = address;
        if !is_property_attribute(name) {
            return Err(Error::new(Code::InvalidArgument, format!("{name} is no property of {set}")));
        }

        let attribute = self.model.at(own.set).entity().and_then(|entity| entity.attribute(name));
        let fitting = attribute.and_then(|attribute| fitted(value, attribute.ty()));
        let value = (!is_no_value(value)).then(|| fitting.unwrap_or_else(|| value.clone()));
        self.change_predefined(own, vec![(name, value)])
    }

    fn change_predefined(&mut self, own: OwnSet, mut changes: Changes<'_>) -> Result<()> {
        self.drop_idle(own.set, &mut changes);
        if changes.is_empty() {
            return Ok(());
        }
        let changed = attributes_of(&changes);
        let set = own.change(self, changes)?;
        check_changed(self.model.at(set), &changed)
    }

    /// Changes the property in each of the owner's sets that has it.
    fn change_own(&mut self, task: Task<'_>, holders: Vec<(OwnSet, Handle)>) -> Result<()> {
        for (index, (own, old)) in holders.into_iter().enumerate() {
            // Copying one set ties the later ones to the owner anew.
            let own = if index == 0 {
                Some(own)
            } else {
                let namesakes = task.address.sets_of(self.model.at(task.address.owner));
                namesakes.into_iter().find(|own| own.members(self.model).contains(&old.into()))
            };
            let Some(own) = own else { continue };

            let is_private = own.is_sole_holder_of(self.model, old);
            let new = self.with_value_below(task, old, is_private, task.address.below)?;
            if new != old {
                own.replace_member(self, old, Some(new))?;
            }
        }
        Ok(())
    }

    /// Adds the element's own form of a property of its type. It does so even for the same value, which the element
    /// then keeps whatever becomes of the type's.
    fn take_over(&mut self, task: Task<'_>, inherited: Handle) -> Result<Handle> {
        if task.inherited_unit.is_some() && !task.address.below.is_empty() {
            let message =
                "the complex property has other units on the type than it would have here; set it there";
            return Err(Error::new(Code::UnitMismatch, message));
        }
        let member = self.with_value_below(task, inherited, false, task.address.below)?;
        if member == inherited { self.copy(task.address.owner, inherited, Vec::new()) } else { Ok(member) }
    }

    /// Like [`Self::with_value`], for what lies `below` a complex property. The recursion is as deep as that way.
    fn with_value_below(
        &mut self,
        task: Task<'_>,
        member: Handle,
        is_private: bool,
        below: &[String],
    ) -> Result<Handle> {
        let Some((name, further)) = below.split_first() else {
            return self.with_value(task, member, is_private);
        };

        let complex = self.model.at(member);
        let listed = SetReader::default().read_member(complex, None, task.address.owner);
        let (Some(attribute), PropertyValue::Complex(members)) = (member_attribute(complex), &listed.value)
        else {
            return Err(no_complex_property(&listed.name));
        };
        let mut all: Vec<_> = items(complex, attribute).into_iter().map(|item| item.into_owned()).collect();

        let old = members.iter().find(|found| found.name == *name).map(|found| found.instance.handle());
        match old {
            Some(old) if all.contains(&old.into()) => {
                let is_private = is_private && ownership::is_private_to(self.model.at(old), complex);
                let new = self.with_value_below(task, old, is_private, further)?;
                if new == old {
                    return Ok(member);
                }
                all = replaced(all, old, Some(new));
            }
            None if further.is_empty() => all.push(self.add_member(task, name)?.into()),
            _ => return Err(no_complex_property(name)),
        }

        let changes = vec![(attribute, Some(all.into()))];
        let changed = self.change_or_copy(task.address.owner, member, is_private, changes)?;
        if let Some(old) = old {
            self.discard(old)?;
        }
        Ok(changed)
    }

    /// The instance that has the new value: `member` itself if it has that already or can be changed in place.
    fn with_value(&mut self, task: Task<'_>, member: Handle, is_private: bool) -> Result<Handle> {
        let old = self.model.at(member);
        let basis = Basis { property: Some(old), inherited_label: task.inherited_label };
        let mut recipe = Recipe::new(self.model.schema(), basis, task.is_quantity, task.new)?;
        if let Some(unit) = task.inherited_unit.filter(|_| recipe.keeps_unit) {
            recipe.name_unit(unit)?;
        }

        let fits = recipe.fits(old);
        let name = member_name(old).to_owned();
        if let Some(loss) = &recipe.loss {
            if self.refuses_losses {
                let message = format!("the element has this property as an {}", old.type_name());
                return Err(Error::new(Code::WrongType, message));
            }
            self.warn(task.address, loss);
        }
        if !fits {
            return self.add_from(recipe, &name);
        }

        self.drop_idle(member, &mut recipe.changes);
        if recipe.changes.is_empty() {
            return Ok(member);
        }
        let changed = attributes_of(&recipe.changes);
        let new = self.change_or_copy(task.address.owner, member, is_private, recipe.changes)?;
        check_changed(self.model.at(new), &changed)?;
        Ok(new)
    }

    /// Adds a property to the model, but to no set.
    fn add_member(&mut self, task: Task<'_>, name: &str) -> Result<Handle> {
        let recipe = Recipe::new(self.model.schema(), Basis::default(), task.is_quantity, task.new)?;
        self.add_from(recipe, name)
    }

    fn add_from(&mut self, recipe: Recipe, name: &str) -> Result<Handle> {
        let mut changed = attributes_of(&recipe.changes);
        changed.push("Name");

        let mut values = vec![("Name", OwnedValue::from(name))];
        for (attribute, value) in recipe.changes {
            values.extend(value.map(|value| (attribute, value)));
        }
        let member = self.model.add(recipe.entity, values)?;
        check_changed(self.model.at(member), &changed)?;
        Ok(member)
    }

    fn warn(&mut self, address: Address<'_>, message: &str) {
        let property = format!("{}.{}", address.set, address.name);
        self.model.warn(Code::Lost, Some(address.owner), Some(&property), message);
    }
}

/// Whether a new set of this name holds quantities.
pub(in crate::elements) fn names_quantities(set: &str) -> bool {
    set == "BaseQuantities" || set.starts_with("Qto_")
}

fn no_complex_property(name: &str) -> Error {
    Error::new(
        Code::InvalidArgument,
        format!("the element has no complex property {} to hold it", quoted(name)),
    )
}
