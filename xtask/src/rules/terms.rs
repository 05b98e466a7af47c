//! Lowers the values that a rule speaks of, and resolves its names.

use super::{condition::Term, errata, expression::Expression};
use crate::{
    express::{Definition, Entity},
    release::Release,
};
use anyhow::{Context, Result, bail};

/// What the names in a rule can mean.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub release: &'a Release,
    pub entity: &'a Entity,
    /// The variable of the innermost query. Those of outer queries are out of reach.
    pub item: Option<&'a str>,
}

impl Scope<'_> {
    pub fn term(self, expression: &Expression) -> Result<Term> {
        let apply = |operator, operands: &[&Expression]| {
            let operands = operands.iter().map(|operand| self.term(operand));
            Ok(Term::Apply(operator, operands.collect::<Result<_>>()?))
        };

        match expression {
            Expression::Number(number) => Ok(Term::Literal(number.to_string())),
            Expression::Text(text) => Ok(Term::Literal(format!("'{}", text.replace(' ', "~")))),
            Expression::Name(name) => self.name(name),
            Expression::Field(owner, name) => self.field(owner, name),
            Expression::Index(list, place) => match &**place {
                Expression::Number(place) => self.step(list, &place.to_string()),
                // A loop's number of edges.
                Expression::Name(name) if name == "Ne" => self.step(list, "last"),
                other => bail!("cannot index by {other:?}"),
            },
            Expression::Binary(operator @ ("+" | "-" | "*" | "/"), left, right) => {
                apply(*operator, &[left, right])
            }
            Expression::Binary("MOD", left, right) => apply("mod", &[left, right]),
            Expression::Call(function, arguments) => match (function.as_str(), &arguments[..]) {
                // No rule asks for the last index of an ARRAY, where the two would differ.
                ("SIZEOF" | "HIINDEX", [list]) => apply("size", &[list]),
                ("BLENGTH", [binary]) => apply("bits", &[binary]),
                ("TYPEOF", [value]) => apply("type", &[value]),
                ("USEDIN", [Expression::Name(own), Expression::Text(role)]) if own == "SELF" => {
                    self.users(role)
                }
                ("IfcAssociatedSurface", [curve]) => self.step(curve, "BasisSurface"),
                _ => bail!("cannot lower a call of {function}"),
            },
            other => bail!("cannot lower {other:?} as a value"),
        }
    }

    /// The entity or named type that a text such as `'SCHEMA.NAME'` stands for.
    pub fn type_name(self, expression: &Expression) -> Result<String> {
        let Expression::Text(qualified) = expression else { bail!("{expression:?} names no type") };
        let (_, name) = qualified.split_once('.').context("a type's name starts with its schema's")?;

        self.declared(errata::type_name(name))
    }

    fn declared(self, name: &str) -> Result<String> {
        let entities = self.release.entities.iter().map(|entity| &entity.name);
        let types = self.release.types.iter().map(|ty| &ty.name);

        spelling(name, entities.chain(types)).with_context(|| format!("there is no type {name}"))
    }

    fn name(self, name: &str) -> Result<Term> {
        let own_members = self.release.lineage(self.entity).into_iter().flat_map(members);

        if self.item.is_some_and(|item| item.eq_ignore_ascii_case(name)) {
            Ok(Term::Path(vec!["it".into()]))
        } else if name == "SELF" {
            Ok(Term::Path(vec!["self".into()]))
        } else if let "TRUE" | "FALSE" = name {
            Ok(Term::Literal(name.to_lowercase()))
        } else if let Some(member) = spelling(name, own_members) {
            Ok(Term::Path(vec!["self".into(), member]))
        } else {
            enumerator(name, self.release.types.iter().map(|ty| &ty.definition))
        }
    }

    fn field(self, owner: &Expression, name: &str) -> Result<Term> {
        if let Expression::Name(owner) = owner
            && let Some(ty) = self.release.named_type(owner)
        {
            return enumerator(name, [&ty.definition].into_iter());
        }

        let member = spelling(name, self.release.entities.iter().flat_map(members));
        self.step(owner, &member.with_context(|| format!("no entity has an attribute {name}"))?)
    }

    fn step(self, owner: &Expression, step: &str) -> Result<Term> {
        let Term::Path(mut steps) = self.term(owner)? else { bail!("cannot take {step} of {owner:?}") };

        steps.push(step.into());
        Ok(Term::Path(steps))
    }

    /// What refers to the instance in a role: its inverse attribute for that, if it has one.
    fn users(self, role: &str) -> Result<Term> {
        let [_, entity, attribute] = role.split('.').collect::<Vec<_>>()[..] else {
            bail!("{role} is no role")
        };
        let entity = self.declared(entity)?;
        let source = self.release.entity(&entity).context("a role starts with an entity")?;
        let attribute = spelling(attribute, members(source)).context("a role ends with an attribute")?;

        let mut inverses = self.release.lineage(self.entity).into_iter().flat_map(|each| &each.inverses);
        Ok(match inverses.find(|inverse| inverse.entity == entity && inverse.attribute == attribute) {
            Some(inverse) => Term::Path(vec!["self".into(), inverse.name.clone()]),
            None => Term::Users { entity, attribute },
        })
    }
}

/// The names of an entity's own explicit, inverse and derived attributes.
fn members(entity: &Entity) -> impl Iterator<Item = &String> {
    let explicit = entity.attributes.iter().map(|attribute| &attribute.name);
    let inverse = entity.inverses.iter().map(|inverse| &inverse.name);

    explicit.chain(inverse).chain(&entity.derived)
}

/// EXPRESS ignores letter case, and the rules make use of that.
fn spelling<'a>(name: &str, mut known: impl Iterator<Item = &'a String>) -> Option<String> {
    known.find(|known| known.eq_ignore_ascii_case(name)).cloned()
}

fn enumerator<'a>(name: &str, definitions: impl Iterator<Item = &'a Definition>) -> Result<Term> {
    let words = definitions.flat_map(|definition| match definition {
        Definition::Enumeration(words) => &words[..],
        _ => &[],
    });
    let word = spelling(name, words).with_context(|| format!("{name} is no attribute or enumerator"))?;

    Ok(Term::Literal(format!(".{word}")))
}
