//! Reads the generated tables. They are compiled in and a test reads all of each, so a fault here is a bug.
//!
//! A table has one line for each declaration, with clauses between `|` and words between spaces:
//!
//! | clause | meaning |
//! | --- | --- |
//! | `T name`, then `is TYPE`, `enum WORDS` or `select NAMES` | A named type |
//! | `range ITEM LOW HIGH`, `one-of WORDS`, `same-sign ITEMS` | Its WHERE rules |
//! | `xsd-lacks entity` | A member of a select that the XSD leaves out |
//! | `E name N` | An entity. The next N lines are its subtypes |
//! | `of name`, `abstract` | Its supertype; whether it is abstract |
//! | `has name TYPE`, `may name TYPE` | A required or optional attribute; `@name` is an XML attribute |
//! | `derive name`, `inverse name MIN MAX entity attribute`, `unique NAMES` | As in EXPRESS |
//! | `rows name HINT` | See [`RowHint`] |
//! | `no-element` | The XSD has a type for the entity, but no element |
//! | `restrict` | The inherited child elements do not apply |
//! | `child name FORM FLAGS` | A child element, in the XSD's order |
//! | `items name MIN MAX [cType]` | How many items, flattened, the XSD allows in an attribute |

use super::{
    Aggregate, AggregateKind, Attribute, Child, Declaration, Definition, Entity, Inverse, Member, NamedType,
    Release, RowHint, Rule, Schema, Type, Width, XmlForm, XmlItems, entity, types,
};
use std::{ops::Bound, str::FromStr, sync::OnceLock};

const INTACT: &str = "the generated tables are intact";

pub(super) fn declarations(release: Release, table: &'static str) -> (Vec<Entity>, Vec<NamedType>) {
    let (mut entities, mut types) = (Vec::with_capacity(900), Vec::with_capacity(450));
    for line in table.lines().skip(1) {
        let (head, clauses) = line.split_once('|').unwrap_or((line, ""));
        match head[2..].split_once(' ') {
            Some((name, count)) => {
                let (index, descendant_count) = (entities.len() as u16, number(count));
                entities.push(Entity {
                    name,
                    release,
                    index,
                    descendant_count,
                    clauses,
                    body: OnceLock::new(),
                });
            }
            None => {
                let index = types.len() as u16;
                types.push(NamedType { name: &head[2..], release, index, clauses, body: OnceLock::new() });
            }
        }
    }
    (entities, types)
}

fn number<T: FromStr>(word: &str) -> T {
    word.parse().ok().expect(INTACT)
}

fn split(clauses: &'static str) -> impl Iterator<Item = Vec<&'static str>> {
    clauses.split_terminator('|').map(|clause| clause.split(' ').collect())
}

fn parse_type(schema: &Schema, words: &[&str]) -> Type {
    let width = || words.get(1).map(|max| Width { max: number(max), fixed: words.len() > 2 });
    let aggregate = |kind| {
        let marked_unique = words[3] == "UNIQUE";
        let item = parse_type(schema, &words[3 + usize::from(marked_unique)..]);
        let (min, max, unique) =
            (number(words[1]), words[2].parse().ok(), marked_unique || kind == AggregateKind::Set);
        Type::Aggregate(Box::leak(Box::new(Aggregate { kind, min, max, unique, item })))
    };
    match words[0] {
        "BOOLEAN" => Type::Boolean,
        "LOGICAL" => Type::Logical,
        "INTEGER" => Type::Integer,
        "REAL" => Type::Real,
        "NUMBER" => Type::Number,
        "STRING" => Type::String(width()),
        "BINARY" => Type::Binary(width()),
        "LIST" => aggregate(AggregateKind::List),
        "SET" => aggregate(AggregateKind::Set),
        "BAG" => aggregate(AggregateKind::Bag),
        "ARRAY" => aggregate(AggregateKind::Array),
        name => match schema.declaration(name).expect(INTACT) {
            Declaration::Entity(entity) => Type::Entity(entity),
            Declaration::Type(named) => Type::Named(named),
        },
    }
}

pub(super) fn type_body(schema: &Schema, clauses: &'static str) -> types::Body {
    let mut clauses = split(clauses);
    let definition = match clauses.next().expect(INTACT).split_first().expect(INTACT) {
        (&"enum", words) => Definition::Enumeration(words.to_vec().leak()),
        (&"select", names) => Definition::Select(
            names.iter().map(|name| parse_type(schema, &[name])).collect::<Vec<_>>().leak(),
        ),
        (_, words) => Definition::Defined(parse_type(schema, words)),
    };
    let bound = |word: &str| match word[1..].strip_prefix('=') {
        Some(value) => Bound::Included(number(value)),
        None => word[1..].parse().map_or(Bound::Unbounded, Bound::Excluded),
    };
    let (gaps, rules): (Vec<_>, Vec<_>) = clauses.partition(|words| words[0] == "xsd-lacks");
    let missing_from_xsd = gaps.iter().map(|words| schema.entity(words[1]).expect(INTACT)).collect();
    let rules = rules.into_iter().map(|words| match words[..] {
        ["range", item, low, high] => {
            Rule::Range { item: item.parse().ok(), low: bound(low), high: bound(high) }
        }
        ["same-sign", items] => Rule::SameSign { items: number(items) },
        _ => Rule::OneOf(words[1..].to_vec()),
    });
    types::Body { definition, rules: rules.collect(), missing_from_xsd }
}

pub(super) fn entity_body(schema: &Schema, clauses: &'static str) -> entity::Body {
    let mut body = entity::Body::default();
    for words in split(clauses) {
        let place = |name: &str| body.attributes.iter().position(|attribute| attribute.name == name);
        match words[..] {
            ["of", name] => {
                let supertype = schema.entity(name).expect(INTACT);
                body = entity::Body { lacks_element: false, ..supertype.body().clone() };
                (body.supertype, body.is_abstract, body.unique_rules) = (Some(supertype), false, Vec::new());
            }
            ["abstract"] => body.is_abstract = true,
            ["no-element"] => body.lacks_element = true,
            [need @ ("has" | "may"), name, ref ty @ ..] => {
                let ty = parse_type(schema, ty);
                body.attributes.push(Attribute {
                    name: name.trim_start_matches('@'),
                    index: body.attributes.len(),
                    ty,
                    base: ty.base(),
                    optional: need == "may",
                    derived: false,
                    xml_form: if name.starts_with('@') { XmlForm::Attribute } else { XmlForm::Absent },
                    row_hint: None,
                    xml_items: None,
                });
            }
            ["derive", name] => {
                if let Some(index) = place(name) {
                    body.attributes[index].derived = true;
                }
                if !body.derived.contains(&name) {
                    body.derived.push(name);
                }
            }
            ["inverse", name, min, max, source, source_attribute] => {
                let (min, max, source) =
                    (number(min), max.parse().ok(), schema.entity(source).expect(INTACT));
                body.inverses.push(Inverse { name, min, max, source, source_attribute });
            }
            ["unique", ref names @ ..] => {
                body.unique_rules.push(names.iter().map(|name| place(name).expect(INTACT)).collect());
            }
            ["rows", name, ref hint @ ..] => {
                let index = place(name).expect(INTACT);
                body.attributes[index].row_hint = Some(match *hint {
                    ["knots", multiplicities, degree] => RowHint::Knots { multiplicities, degree },
                    ["like", via, attribute] => RowHint::Like { via, attribute },
                    _ => RowHint::OnePer(hint[1]),
                });
            }
            ["items", name, min, max, ref container_type @ ..] => {
                let (index, container_type) = (place(name).expect(INTACT), container_type.first().copied());
                body.attributes[index].xml_items =
                    Some(XmlItems { min: number(min), max: max.parse().ok(), container_type });
            }
            ["restrict"] => {
                for child in body.children.drain(..) {
                    if let Member::Explicit(index) = child.member {
                        body.attributes[index].xml_form = XmlForm::Absent;
                    }
                }
            }
            ["child", name, form, ref flags @ ..] => add_child(&mut body, name, form, flags),
            _ => unreachable!("{INTACT}"),
        }
    }
    body
}

fn add_child(body: &mut entity::Body, name: &str, form: &str, flags: &[&str]) {
    let form = match form {
        "text" => XmlForm::Text,
        "direct" => XmlForm::Direct,
        "rows" => XmlForm::Rows,
        _ => XmlForm::Container,
    };
    let member = match body.attributes.iter_mut().find(|attribute| attribute.name == name) {
        Some(attribute) => {
            attribute.xml_form = form;
            Member::Explicit(attribute.index)
        }
        None => Member::Inverse(body.inverses.iter().position(|inverse| inverse.name == name).expect(INTACT)),
    };
    let [required, nillable, repeats] = ["required", "nil", "many"].map(|flag| flags.contains(&flag));
    body.children.push(Child { member, form, required, nillable, repeats });
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Entities, abstract entities, named types, then declared explicit, inverse and XSD-less attributes.
    fn census(schema: &Schema) -> [usize; 6] {
        let mut counts = [schema.entities().len(), 0, schema.named_types().len(), 0, 0, 0];
        for entity in schema.entities() {
            let own = &entity.attributes()[entity.supertype().map_or(0, |s| s.attributes().len())..];
            counts[1] += usize::from(entity.is_abstract());
            counts[3] += own.len();
            counts[4] += entity.inverses().len() - entity.supertype().map_or(0, |s| s.inverses().len());
            counts[5] += own.iter().filter(|attribute| attribute.xml_form() == XmlForm::Absent).count();
        }
        counts
    }

    #[test]
    fn the_tables_hold_every_declaration() {
        let counts: Vec<_> = Release::ALL.iter().map(|release| census(release.schema())).collect();
        let expected = [
            [653, 97, 327, 1320, 115, 0],
            [766, 123, 391, 1475, 149, 8],
            [768, 123, 397, 1480, 152, 15],
            [776, 123, 398, 1491, 153, 21],
            [776, 123, 397, 1491, 153, 21],
            [801, 130, 400, 1542, 158, 21],
            [816, 129, 407, 1554, 160, 21],
            [876, 133, 436, 1644, 165, 21],
        ];
        assert_eq!(counts, expected);
    }

    #[test]
    fn every_name_in_the_tables_resolves() {
        for schema in Release::ALL.iter().map(|release| release.schema()) {
            let rules: usize = schema.named_types().iter().map(|ty| ty.rules().len()).sum();
            assert!((24..=25).contains(&rules), "{schema:?} has {rules} type rules");
            for entity in schema.entities() {
                assert_eq!(schema.entity(&entity.name().to_uppercase()), Some(entity));
                assert!(entity.subtypes().iter().all(|sub| sub.supertype().is_some_and(|s| s.is_a(entity))));
                for inverse in entity.inverses() {
                    assert_eq!(inverse.source_attribute().name(), inverse.source_attribute);
                }
            }
        }
    }
}
