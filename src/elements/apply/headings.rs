//! Finds what a heading stands for, among the columns that the model would give.

use super::{
    compare::Dialect,
    damage::ascii_outline,
    findings::misread,
    table::{SheetTable, split_unit},
    units::HeadingUnit,
};
use crate::{
    Result,
    elements::{
        Cell, PropertyValue, Units,
        edit::names_quantities,
        list::{Draft, Origin, Section, fixed_column, names_further_column},
    },
    schema::suggest,
};
use foldhash::HashMap;

pub(super) const CLASS_COLUMNS: [&str; 3] =
    ["classification_system", "classification_code", "classification_name"];

/// What an edit in a column would change.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    Attribute,
    Property {
        is_quantity: bool,
    },
    /// One of [`CLASS_COLUMNS`].
    Class(usize),
    /// `id`, `parent` and `GlobalId`, which a new export may change.
    Identity,
    /// It describes other instances, or follows from other columns.
    Described,
    /// It says nothing about the model.
    Ignored,
}

/// The headings of the model's own table.
#[derive(Default)]
pub(super) struct KnownHeadings(HashMap<String, usize>);

impl KnownHeadings {
    /// Adds those of the draft. A number such as `#2` depends on what was listed, so a heading that is known keeps
    /// its column unless `renumbers`.
    pub fn learn(&mut self, draft: &Draft<'_>, renumbers: bool) {
        if renumbers {
            self.0.clear();
        }
        for (index, heading) in draft.headings() {
            self.0.entry(heading.trim().to_owned()).or_insert(index);
        }
    }

    /// The headings of properties that are not known.
    pub fn lacking<'t>(&self, tables: &'t [SheetTable<'_>]) -> Vec<&'t str> {
        let mut lacking = Vec::new();
        for table in tables {
            let headings = table.headings.iter().map(|(_, heading)| heading.as_str());
            lacking
                .extend(headings.filter(|heading| heading.contains('.') && !self.0.contains_key(*heading)));
        }
        lacking
    }
}

/// The model's table, indexed for the headings of any sheet.
pub(super) struct ModelColumns<'d> {
    draft: &'d Draft<'d>,
    pub units: &'d Units,
    known: KnownHeadings,
    /// For each column, the first that differs from it only in its unit.
    pub families: Vec<usize>,
    /// A property for each column, with a value if any has one.
    samples: Vec<Option<&'d Origin<'d>>>,
    /// The same for each family, with a unit if any has one.
    family_samples: HashMap<usize, usize>,
    /// For each family, whether a row has a real there.
    pub has_reals: Vec<bool>,
    by_title: HashMap<String, usize>,
    by_lower_case_title: HashMap<String, usize>,
    by_outline: HashMap<String, Vec<String>>,
    /// Whether each set holds quantities.
    sets: HashMap<&'d str, bool>,
}

impl<'d> ModelColumns<'d> {
    pub fn new(draft: &'d Draft<'d>, units: &'d Units, known: KnownHeadings) -> Self {
        let count = draft.columns.len();
        let mut this = Self {
            draft,
            units,
            known,
            families: Vec::new(),
            samples: vec![None; count],
            family_samples: HashMap::default(),
            has_reals: vec![false; count],
            by_title: HashMap::default(),
            by_lower_case_title: HashMap::default(),
            by_outline: HashMap::default(),
            sets: HashMap::default(),
        };

        for (column, origin) in draft.origins.iter().flatten().flatten() {
            if this.samples[*column].is_none_or(|sample| !has_value(sample) && has_value(origin)) {
                this.samples[*column] = Some(origin);
            }
        }

        let mut first_of_family = HashMap::default();
        for (index, column) in draft.columns.iter().enumerate() {
            let family = *first_of_family.entry(column.without_unit()).or_insert(index);
            this.families.push(family);

            let rank = |index: usize| {
                (this.samples[index].is_some_and(has_value), draft.columns[index].unit.is_some())
            };
            let best = this.family_samples.entry(family).or_insert(index);
            if rank(index) > rank(*best) {
                *best = index;
            }
            this.by_title.entry(column.title()).or_insert(family);
            this.by_lower_case_title.entry(column.title().to_lowercase()).or_insert(family);
            if matches!(column.section, Section::Property | Section::Quantity) {
                this.sets.entry(&column.set).or_insert(column.section == Section::Quantity);
            }
        }

        for (column, cell) in draft.rows.iter().flatten() {
            this.has_reals[this.families[*column]] |= matches!(cell, Cell::Real(_));
        }
        for (_, heading) in draft.headings().into_iter().filter(|(_, heading)| !heading.is_ascii()) {
            // The headings of a sheet are trimmed too.
            let heading = heading.trim();
            this.by_outline.entry(ascii_outline(heading)).or_default().push(heading.to_owned());
        }
        this
    }

    /// The family of the columns that a heading names.
    pub fn family_named(&self, heading: &str) -> Option<usize> {
        let exact = self.known.0.get(heading).map(|index| self.families[*index]);
        exact.or_else(|| {
            self.by_title
                .get(heading)
                .or_else(|| self.by_lower_case_title.get(&heading.to_lowercase()))
                .copied()
        })
    }

    pub fn set_of(&self, column: usize) -> &'d str {
        &self.draft.columns[column].set
    }

    pub fn unit_of(&self, column: usize) -> Option<&'d str> {
        self.draft.columns[column].unit.as_deref()
    }

    /// The indexes of a family's columns.
    fn members(&self, family: usize) -> impl Iterator<Item = usize> {
        (family..self.families.len()).filter(move |index| self.families[*index] == family)
    }

    /// The unit of one of a family's columns that is `symbol` in some letter case.
    fn unit_like(&self, family: usize, symbol: &str) -> Option<&'d str> {
        let mut units = self.members(family).filter_map(|index| self.unit_of(index));
        units.find(|own| own.to_uppercase() == symbol.to_uppercase())
    }

    /// A property for a heading such as `Set.Range.lower`, where the model shows only another bound.
    fn other_bound(&self, title: &str) -> Option<&'d Origin<'d>> {
        let (property, _) =
            title.rsplit_once('.').filter(|(_, bound)| BOUNDS.iter().any(|(key, _)| key == bound))?;
        let mut titles =
            BOUNDS.iter().map(|(key, _)| format!("{property}.{key}")).chain([property.to_owned()]);
        titles.find_map(|title| {
            let sample = self.samples[self.family_samples[self.by_title.get(&title)?]];
            sample.filter(|sample| sample.property.instance.type_name() == "IfcPropertyBoundedValue")
        })
    }

    /// The set and the name of a property that no element has. Both may have dots, so a set of the model comes first.
    fn split_new<'h>(&self, title: &'h str) -> Option<(&'h str, &'h str)> {
        let mut splits = title.rmatch_indices('.').map(|(dot, _)| (&title[..dot], &title[dot + 1..]));
        let (set, name) =
            splits.find(|(set, _)| self.sets.contains_key(set)).or_else(|| title.split_once('.'))?;
        (!set.is_empty() && !name.is_empty() && !name.starts_with(' ')).then_some((set, name))
    }

    pub fn suggestion(&self, heading: &str) -> String {
        suggest::hint(heading, self.known.0.keys().map(String::as_str), |_| false)
    }
}

/// Each bound's word in a heading, with its attribute.
pub(super) const BOUNDS: [(&str, &str); 3] =
    [("lower", "LowerBoundValue"), ("upper", "UpperBoundValue"), ("set_point", "SetPointValue")];

fn has_value(origin: &Origin<'_>) -> bool {
    origin.property.value != PropertyValue::Empty
}

/// What one heading stands for.
pub(super) struct Meaning<'d> {
    pub role: Role,
    pub set: String,
    pub name: String,
    pub family: Option<usize>,
    pub unit: Option<String>,
    pub is_listed: bool,
    pub sample: Option<&'d Origin<'d>>,
}

impl<'d> Meaning<'d> {
    pub fn of(heading: &str, has_numbers: bool, dialect: Dialect, model: &ModelColumns<'d>) -> Result<Self> {
        if let Some(&column) = model.known.0.get(heading) {
            return Ok(Self::listed(column, model));
        }
        for known in model.by_outline.get(&ascii_outline(heading)).into_iter().flatten() {
            if dialect.is_garbled(heading, known)
                && let Some(&column) = model.known.0.get(known)
            {
                return Ok(Self::listed(column, model));
            }
            if dialect.is_misread(heading, known) {
                return Err(misread(known));
            }
        }

        // The brackets may be part of a name.
        if let Some(family) = model.family_named(heading) {
            return Ok(Self::of_family(family, None, model));
        }
        let (title, unit) = split_unit(heading).map_or((heading, None), |(title, unit)| (title, Some(unit)));
        if let Some(family) = model.family_named(title) {
            // The letter case of a unit counts, as in `mW` and `MW`, unless the whole heading has lost its own.
            let is_recased = !model.by_title.contains_key(title);
            let listed_unit = unit.filter(|_| is_recased).and_then(|unit| model.unit_like(family, unit));
            return Ok(Self::of_family(family, listed_unit.or(unit), model));
        }
        if let Some(name) = fixed_column(heading) {
            return Ok(Self::unlisted(role_of_fixed(name), "", name));
        }
        if names_further_column(heading) {
            return Ok(Self::unlisted(Role::Described, "", heading));
        }

        let is_unit = |unit: &&str| {
            !title.contains('.') || has_numbers && HeadingUnit::new(unit, model.units).is_known()
        };
        let (title, unit) = if unit.as_ref().is_some_and(is_unit) { (title, unit) } else { (heading, None) };
        let mut meaning = match model.split_new(title) {
            Some((set, name)) => {
                let is_quantity = model.sets.get(set).copied().unwrap_or(names_quantities(set));
                Self {
                    sample: model.other_bound(title),
                    ..Self::unlisted(Role::Property { is_quantity }, set, name)
                }
            }
            None if title.eq_ignore_ascii_case("GlobalId") => Self::unlisted(Role::Identity, "", "GlobalId"),
            None => Self::unlisted(Role::Attribute, "", title),
        };
        meaning.unit = unit.map(str::to_owned);
        Ok(meaning)
    }

    pub fn unlisted(role: Role, set: &str, name: &str) -> Self {
        Self {
            role,
            set: set.into(),
            name: name.into(),
            family: None,
            unit: None,
            is_listed: false,
            sample: None,
        }
    }

    fn listed(index: usize, model: &ModelColumns<'d>) -> Self {
        let column = &model.draft.columns[index];
        let role = match column.section {
            Section::Property | Section::Quantity => {
                Role::Property { is_quantity: column.section == Section::Quantity }
            }
            Section::Further(_) => Role::Described,
            Section::Attribute => Role::Attribute,
            Section::Leading(_) if column.name == "Name" => Role::Attribute,
            Section::Leading(_) | Section::Related(_) => role_of_fixed(&column.name),
        };

        let family = model.families[index];
        let own_sample = model.samples[index].filter(|sample| has_value(sample));
        Self {
            family: Some(family),
            unit: column.unit.clone(),
            is_listed: true,
            sample: own_sample.or(model.samples[model.family_samples[&family]]),
            ..Self::unlisted(role, &column.set, &column.name)
        }
    }

    /// For a heading that differs from the model's in its letter case or its unit.
    fn of_family(family: usize, unit: Option<&str>, model: &ModelColumns<'d>) -> Self {
        let mut members = model.members(family);
        match members.find(|index| model.unit_of(*index) == unit && model.draft.columns[*index].is_filled()) {
            Some(index) => Self::listed(index, model),
            None => Self {
                unit: unit.map(str::to_owned),
                is_listed: false,
                ..Self::listed(model.family_samples[&family], model)
            },
        }
    }
}

fn role_of_fixed(name: &str) -> Role {
    match name {
        "id" | "parent" | "GlobalId" => Role::Identity,
        "file" => Role::Ignored,
        _ => CLASS_COLUMNS.iter().position(|own| *own == name).map_or(Role::Described, Role::Class),
    }
}
