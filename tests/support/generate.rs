//! Models made from the schema tables: one of every entity, or at random.

use ifcxml::{
    Handle, Model, OwnedValue, Release,
    schema::{Definition, Entity, Type},
};
use proptest::{
    prelude::Rng,
    test_runner::{Config, RngAlgorithm, RngSeed, TestRng},
};

/// Quick, and the same on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(10303), failure_persistence: None, ..Config::default() }
}

pub const AWKWARD_TEXTS: [&str; 16] = [
    "",
    " ",
    "1",
    "true",
    "NaN",
    " two  words ",
    "\"'",
    "<a>&amp;</a>",
    "]]>",
    r"C:\X2\00E4\X0\\S\",
    "line\nfeed\r\n\ttab",
    "Größe 😀",
    "\u{7f}\u{85}\u{9b}31m",
    "#1=$*);/*",
    "\u{feff}\u{2028}",
    "_x0020_",
];
const AWKWARD_REALS: [f64; 11] = [
    0.0,
    -0.0,
    0.1,
    -1e-320,
    1e21,
    f64::MAX,
    f64::MIN_POSITIVE,
    1.0 / 3.0,
    f64::NAN,
    f64::INFINITY,
    f64::NEG_INFINITY,
];

pub struct Generator {
    rng: TestRng,
    /// Whether to use nil, odd texts and reals, and lists that ignore their bounds.
    is_awkward: bool,
    /// Whether a reference gets a target of its own, where it would choose among those that were made.
    grows: bool,
    made: Vec<(&'static Entity, Handle)>,
    pub model: Model,
}

/// An instance of every concrete entity, with every attribute set to a value of its type.
pub fn every_entity(release: Release) -> Model {
    let mut generator = Generator::new(release, 0, false);
    release
        .schema()
        .entities()
        .iter()
        .filter(|entity| !entity.is_abstract())
        .for_each(|entity| generator.add(entity));
    generator.fill();
    generator.model
}

/// About forty instances with awkward values, shared targets and cycles.
pub fn random_model(release: Release, seed: u64) -> Model {
    let mut generator = Generator::new(release, seed, true);
    let entities = release.schema().entities();
    let favourites = [
        "IfcRelDefinesByProperties",
        "IfcTelecomAddress",
        "IfcPropertyListValue",
        "IfcPixelTexture",
        "IfcWall",
    ];
    let with_rows = entities.iter().filter(|entity| {
        entity.attributes().iter().any(|attribute| {
            attribute.ty().as_aggregate().is_some_and(|outer| outer.item.as_aggregate().is_some())
        })
    });
    let others: Vec<_> = (0..25).map(|_| &entities[generator.below(entities.len())]).collect();
    let chosen =
        favourites.iter().filter_map(|name| release.schema().entity(name)).chain(with_rows).chain(others);
    chosen.filter(|entity| !entity.is_abstract()).for_each(|entity| generator.add(entity));
    generator.fill();
    generator.model.header_mut().author = Some(generator.text());
    generator.model
}

impl Generator {
    pub fn new(release: Release, seed: u64, is_awkward: bool) -> Self {
        let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
        Self { rng, is_awkward, grows: false, made: Vec::new(), model: Model::new(release) }
    }

    pub fn below(&mut self, limit: usize) -> usize {
        self.rng.next_u32() as usize % limit
    }

    /// An instance with every attribute set, and then what it refers to, with only the required ones.
    pub fn tree_of(mut self, root: &'static Entity) -> Model {
        self.grows = true;
        self.add(root);

        let mut filled = 0;
        while let Some(&(entity, handle)) = self.made.get(filled) {
            for attribute in entity.attributes().iter().filter(|attribute| !attribute.is_derived()) {
                if filled == 0 || !attribute.is_optional() {
                    let value = self.value(attribute.ty());
                    self.model.set(handle, attribute.name(), value).unwrap();
                }
            }
            filled += 1;
        }
        self.model
    }

    /// Adds the kind of `wanted` that needs the fewest references. A tree that has grown shares its instances.
    fn simplest(&mut self, wanted: &'static Entity) -> Handle {
        let known = self.made.iter().rfind(|(entity, _)| entity.is_a(wanted));
        if let Some(&(_, handle)) = known.filter(|_| self.made.len() >= 8) {
            return handle;
        }

        let references = |entity: &&Entity| {
            let required =
                entity.attributes().iter().filter(|each| !each.is_optional() && !each.is_derived());
            required.filter(|each| matches!(each.ty().base(), Type::Entity(_) | Type::Aggregate(_))).count()
        };
        let kinds = [wanted].into_iter().chain(wanted.subtypes());
        self.add(kinds.filter(|entity| !entity.is_abstract()).min_by_key(references).unwrap());
        self.made[self.made.len() - 1].1
    }

    fn add(&mut self, entity: &'static Entity) {
        self.made.push((entity, self.model.add(entity.name(), []).unwrap()));
    }

    /// Makes awkward values for a model that exists.
    pub fn editing(model: Model, seed: u64) -> Self {
        let mut generator = Self::new(model.release(), seed, true);
        generator.model = model;
        generator.take_stock();
        generator
    }

    /// Reads the entities again, after an edit that removed an instance or changed its entity.
    pub fn take_stock(&mut self) {
        self.made = self.model.instances().filter_map(|each| Some((each.entity()?, each.handle()))).collect();
    }

    pub fn add_filled(&mut self, entity: &'static Entity) {
        if !entity.is_abstract() {
            self.add(entity);
            self.fill_from(self.made.len() - 1);
        }
    }

    fn fill(&mut self) {
        self.fill_from(0);
    }

    fn fill_from(&mut self, first: usize) {
        for (entity, handle) in self.made.clone().into_iter().skip(first) {
            for attribute in entity.attributes().iter().filter(|attribute| !attribute.is_derived()) {
                if !self.is_awkward || self.below(6) > 0 {
                    let value = self.value(attribute.ty());
                    self.model.set(handle, attribute.name(), value).unwrap();
                }
            }
        }
    }

    pub fn text(&mut self) -> String {
        (0..=self.below(2)).map(|_| AWKWARD_TEXTS[self.below(AWKWARD_TEXTS.len())]).collect()
    }

    pub fn value(&mut self, ty: Type) -> OwnedValue {
        let is_awkward = self.is_awkward;
        match ty.base() {
            _ if is_awkward && self.below(12) == 0 => OwnedValue::Nil,
            Type::Logical if self.below(3) == 0 => OwnedValue::Unknown,
            Type::Boolean | Type::Logical => (self.below(2) == 0).into(),
            Type::Integer if is_awkward => ((self.rng.next_u64() as i64) >> self.below(64)).into(),
            Type::Integer => (1 + self.below(3) as i64).into(),
            Type::Real | Type::Number if is_awkward && self.below(2) == 0 => {
                f64::from_bits(self.rng.next_u64()).into()
            }
            Type::Real | Type::Number if is_awkward => AWKWARD_REALS[self.below(AWKWARD_REALS.len())].into(),
            Type::Real | Type::Number => (self.below(1000) as f64 / 1000.0).into(),
            Type::String(_) if is_awkward => self.text().into(),
            Type::String(_) => format!("{:022}", self.rng.next_u32()).into(),
            Type::Binary(_) => OwnedValue::Binary(
                ["00A1B", "0", "0F", "23B"][if is_awkward { self.below(4) } else { 0 }].into(),
            ),
            Type::Entity(wanted) if self.grows => self.simplest(wanted).into(),
            Type::Entity(wanted) => {
                let fitting: Vec<_> = self
                    .made
                    .iter()
                    .filter(|(entity, _)| entity.is_a(wanted))
                    .map(|(_, handle)| *handle)
                    .collect();
                fitting
                    .get(self.below(fitting.len().max(1)))
                    .map_or(OwnedValue::Dangling("i999999".into()), |&handle| handle.into())
            }
            Type::Aggregate(aggregate) => {
                let len = if is_awkward && self.below(3) == 0 { self.below(5) } else { aggregate.min.max(1) };
                (0..len).map(|_| self.value(aggregate.item)).collect()
            }
            Type::Named(named) => match named.definition() {
                Definition::Enumeration(words) => words[self.below(words.len())].into(),
                Definition::Select(members) => match members[self.below(members.len())] {
                    Type::Named(member) if !matches!(member.definition(), Definition::Select(_)) => {
                        OwnedValue::typed(member.name(), self.value(Type::Named(member)))
                    }
                    member => self.value(member),
                },
                other => unreachable!("{other:?} is no base"),
            },
            other => unreachable!("{other} has no generator"),
        }
    }
}
