//! Which unit the value of an edited cell gets.

use super::{EditedCell, Targets, types::label_of_origin};
use crate::{
    Handle, Instance, Result,
    elements::apply::units::Conversion,
    schema::NamedType,
    semantics::units::{UnitClues, UnitSource, kind_of_measure, template_unit},
};

/// The unit of a new value.
#[derive(Default)]
pub(super) struct TargetUnit {
    pub conversion: Option<Conversion>,
    /// The unit that the property has to name.
    pub to_name: Option<Handle>,
    pub symbol: Option<String>,
}

impl<'d> Targets<'d> {
    /// What gives the value its unit if the property names no other.
    pub(super) fn unit_clues(
        &mut self,
        cell: EditedCell<'_, 'd>,
        path: &[String],
        value_label: Option<&NamedType>,
        enumeration: Option<Instance<'d>>,
    ) -> UnitClues<'d> {
        let kind = value_label.and_then(|measure| kind_of_measure(self.model.release(), measure));
        let owner = Some(cell.element.handle());

        match cell.origin {
            // A property without a value has no measure yet, and so no unit from its type's library.
            Some(origin) if origin.property.is_inherited && label_of_origin(origin).is_none() => {
                UnitClues { kind, owner, ..origin.property.unit_clues() }
            }
            Some(origin) => UnitClues { kind, ..origin.property.unit_clues() },
            None => UnitClues {
                stated: enumeration.and_then(|enumeration| enumeration.get("Unit")),
                kind,
                owner: self
                    .own_set(cell)
                    .filter(|set| self.sets.is_declared_by_library(*set))
                    .map(Instance::handle)
                    .or(owner),
                template: self.own_template(cell, path).and_then(|template| template_unit(template, false)),
                holder: None,
            },
        }
    }

    pub(super) fn unit(
        &mut self,
        cell: EditedCell<'_, 'd>,
        clues: UnitClues<'d>,
        measure: Option<&NamedType>,
        may_name: bool,
    ) -> Result<TargetUnit> {
        let units = &self.listing.units;
        let own = units.find(clues);
        let unchanged =
            TargetUnit { symbol: own.map(|own| own.unit.symbol().to_owned()), ..TargetUnit::default() };
        let Some(heading) = cell.column.unit.as_ref().filter(|_| cell.entered.is_some()) else {
            return Ok(unchanged);
        };
        if unchanged.symbol.as_ref() == Some(&heading.symbol) {
            return Ok(unchanged);
        }

        // A new value takes the unit of the others in its column, unless it has one from its property or its template.
        let is_free = own.is_none_or(|own| {
            cell.column.is_listed && matches!(own.source, UnitSource::Project | UnitSource::Library)
        });
        let of_column = cell.column.sample.and_then(|sample| units.find(sample.property.unit_clues()));
        let definition = of_column
            .filter(|found| found.unit.symbol() == heading.symbol)
            .and_then(|found| found.definition);
        let fits_measure = clues.kind.is_none() || heading.to_si(self.model, measure).is_ok();
        let to_name =
            definition.or(heading.definition.filter(|_| fits_measure)).filter(|_| may_name && is_free);

        match own {
            _ if to_name.is_some() => {
                Ok(TargetUnit { to_name, symbol: Some(heading.symbol.clone()), conversion: None })
            }
            Some(own) => Ok(TargetUnit {
                conversion: Some(self.converter.between(self.model, heading, own)?),
                ..unchanged
            }),
            None => Ok(TargetUnit { conversion: Some(heading.to_si(self.model, measure)?), ..unchanged }),
        }
    }
}
