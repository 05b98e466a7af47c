//! Parses a condition of the table of rules. It is in prefix form:
//!
//! | condition | holds when |
//! | --- | --- |
//! | `all N …`, `any N …`, `odd N …` | All, some or an odd number of the next N conditions do |
//! | `has T`, `lacks T` | The term has a value, or has none |
//! | `is T NAMES`, `isnt T NAMES` | It is of one of these types, or of none |
//! | `= T T`, `!=`, `<`, `<=`, `>`, `>=`; `same`, `other` | The values compare so; the instances are one, or two |
//! | `every T C`, `count MIN MAX T C` | C holds for each item of T, or for so many |
//! | `alike T T` | The second term is the same for each item of the first |
//! | `call NAME N …` | One of the `functions` accepts the next N terms |
//! | `of-type N`, `global` | It is a defined type's Nth rule, or a global one. Other modules check those |
//!
//! | term | meaning |
//! | --- | --- |
//! | `2.5`, `true`, `.WORD`, `'some~text` | A literal |
//! | `Points.1.Dim`, `self`, `it.Name` | A path from the instance, or from the item that a query is at |
//! | `users ENTITY ATTRIBUTE` | What refers to the instance through that attribute |
//! | `size T`, `bits T`, `type T` | The number of items, the number of bits, the type |
//! | `+ T T`, `-`, `*`, `/`, `mod` | Arithmetic |

use super::{
    condition::{Comparison, Condition, Operator, Path, Query, Rule, Start, Step, Term},
    functions,
    table::INTACT,
};
use crate::{
    Code, Value,
    schema::{Entity, Schema, Type},
    validate::operand::Role,
};
use std::str::Split;

/// A rule, with the names in its condition resolved for `entity`.
pub fn rule(
    schema: &'static Schema,
    entity: &'static Entity,
    name: &'static str,
    condition: &'static str,
) -> Rule {
    let words = condition.split(' ');
    let mut parser =
        Parser { schema, entity, words, same_faults: Vec::new(), users: Vec::new(), own_paths: 0 };
    let condition = parser.condition();

    assert!(parser.words.next().is_none(), "{INTACT}");
    Rule { name, condition, same_faults: parser.same_faults, users: parser.users }
}

struct Parser {
    schema: &'static Schema,
    entity: &'static Entity,
    words: Split<'static, char>,
    same_faults: Vec<(Code, &'static str)>,
    users: Vec<&'static Entity>,
    /// How many of the paths so far start at the rule's instance.
    own_paths: usize,
}

impl Parser {
    fn word(&mut self) -> &'static str {
        self.words.next().expect(INTACT)
    }

    fn several<T>(&mut self, one: fn(&mut Self) -> T) -> Vec<T> {
        let count: usize = self.word().parse().expect(INTACT);
        (0..count).map(|_| one(self)).collect()
    }

    fn condition(&mut self) -> Condition {
        match self.word() {
            "all" => Condition::All(self.several(Self::condition)),
            "any" => Condition::Any(self.several(Self::condition)),
            "odd" => Condition::Odd(self.several(Self::condition)),
            word @ ("has" | "lacks") => Condition::Has { wanted: word == "has", term: self.term() },
            word @ ("is" | "isnt") => {
                Condition::Is { wanted: word == "is", term: self.term(), types: self.types() }
            }
            "every" => Condition::Every(self.query()),
            "count" => {
                let min = self.word().parse().expect(INTACT);
                let max = self.word().parse().unwrap_or(usize::MAX);
                let query = self.query();

                self.note_size_of(&query.list);
                Condition::Count(min..=max, query)
            }
            "alike" => Condition::Alike { list: self.term(), feature: self.term() },
            "call" => self.call(),
            word => Condition::Compare(comparison(word), self.term(), self.term()),
        }
    }

    fn types(&mut self) -> Vec<Type> {
        let schema = self.schema;
        let named = |name| schema.named_type(name).map(Type::Named);

        let types =
            self.word().split(',').map(|name| schema.entity(name).map(Type::Entity).or_else(|| named(name)));
        types.collect::<Option<_>>().expect(INTACT)
    }

    fn query(&mut self) -> Query {
        let list = self.term();
        let own_paths = self.own_paths;
        let test = self.condition().into();

        let is_shared = list.whole_attribute().is_none() && self.own_paths == own_paths;
        Query { list, test, is_shared }
    }

    fn call(&mut self) -> Condition {
        let name = self.word();
        let arguments = self.several(Self::term);

        // An item that is there twice has its name or kind twice.
        if name.starts_with("unique-") || name == "unit-assignment" {
            self.same_faults.extend(arguments[0].whole_attribute().map(|list| (Code::AggregateUnique, list)));
        }
        Condition::Call(functions::named(name).expect(INTACT), arguments)
    }

    fn note_size_of(&mut self, list: &Term) {
        if let Some(attribute) = list.whole_attribute() {
            self.same_faults
                .extend([(Code::AggregateSize, attribute), (Code::InverseCardinality, attribute)]);
        }
    }

    fn term(&mut self) -> Term {
        let word = self.word();
        let mut arithmetic = |operator| Term::Arithmetic(operator, [self.term(), self.term()].into());

        match word {
            "+" => arithmetic(Operator::Add),
            "-" => arithmetic(Operator::Subtract),
            "*" => arithmetic(Operator::Multiply),
            "/" => arithmetic(Operator::Divide),
            "mod" => arithmetic(Operator::Remainder),
            "size" => {
                let list = self.term();
                self.note_size_of(&list);
                Term::Size(list.into())
            }
            "bits" => Term::Bits(self.term().into()),
            "type" => Term::TypeOf(self.term().into()),
            "users" => {
                let source = self.schema.entity(self.word()).expect(INTACT);
                let attribute = source.attribute(self.word()).expect(INTACT).index();

                self.own_paths += 1;
                self.users.push(source);
                Term::Path(Path { start: Start::Users(None, Role { source, attribute }), steps: Vec::new() })
            }
            _ => literal(word).map_or_else(|| Term::Path(self.path(word)), Term::Literal),
        }
    }

    fn path(&mut self, word: &'static str) -> Path {
        let mut names = word.split('.');
        let first = names.next().expect(INTACT);
        let mut steps: Vec<_> = names.map(step).collect();

        let explicit = self.entity.attribute(first).filter(|attribute| !attribute.is_derived());
        let start = match (first, explicit, self.entity.inverse(first)) {
            ("it", ..) => return Path { start: Start::Item, steps },
            ("self", ..) => Start::Own,
            (_, Some(attribute), _) => Start::Attribute(attribute),
            (_, _, Some(inverse)) => {
                self.users.push(inverse.source());
                Start::Users(Some(inverse.name()), inverse.into())
            }
            (derived, ..) => {
                steps.insert(0, step(derived));
                Start::Own
            }
        };

        self.own_paths += 1;
        Path { start, steps }
    }
}

fn comparison(word: &str) -> Comparison {
    match word {
        "=" => Comparison::Equal,
        "!=" => Comparison::Unequal,
        "<" => Comparison::Below,
        "<=" => Comparison::AtMost,
        ">" => Comparison::Above,
        ">=" => Comparison::AtLeast,
        "same" => Comparison::SameInstance,
        "other" => Comparison::OtherInstance,
        _ => unreachable!("{INTACT}"),
    }
}

fn literal(word: &'static str) -> Option<Value<'static>> {
    match word.split_at(1) {
        (".", enumerator) => Some(Value::Enum(enumerator)),
        ("'", text) => Some(Value::Text(text.replace('~', " ").leak())),
        _ if word.starts_with(|c: char| c.is_ascii_digit()) => word.parse().ok().map(Value::Real),
        _ => word.parse().ok().map(Value::Boolean),
    }
}

fn step(name: &'static str) -> Step {
    match name {
        "Dim" => Step::Dim,
        "last" => Step::LastItem,
        _ => name.parse::<usize>().map_or(Step::Attribute(name), |place| Step::Item(place - 1)),
    }
}
