//! A new project, with its units, contexts and spatial structure.

use super::{NewElement, geometry, rooted};
use crate::{Code, Error, GlobalId, Handle, Model, Result, elements::LengthUnit};

/// A project to add to a model that has none, with a site, a building and its storeys.
///
/// ```
/// use ifcxml::{Model, Release, elements::{LengthUnit, NewProject}};
///
/// let mut model = Model::new(Release::Ifc4x3Add2);
/// let house = NewProject::new("House")
///     .length_unit(LengthUnit::Millimetre)
///     .storey("Ground floor", 0.0)
///     .storey("First floor", 2800.0)
///     .add_to(&mut model)?;
/// assert!(model.instance(house.storeys[1]).unwrap().is_a("IfcBuildingStorey"));
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct NewProject {
    name: String,
    global_id: Option<GlobalId>,
    length_unit: LengthUnit,
    storeys: Vec<(String, f64)>,
}

/// The instances that [`NewProject::add_to`] has added.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct AddedProject {
    /// The `IfcProject`.
    pub project: Handle,
    /// The `IfcSite`, which is named `Site`.
    pub site: Handle,
    /// The `IfcBuilding`, which has the project's name.
    pub building: Handle,
    /// Each `IfcBuildingStorey`, in the order given.
    pub storeys: Vec<Handle>,
}

impl NewProject {
    /// A project in metres, without storeys.
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), global_id: None, length_unit: LengthUnit::Metre, storeys: Vec::new() }
    }

    /// The project's GlobalId, from which those of all its elements are derived. By default it is derived from the
    /// name, so two projects of one name need this to be told apart.
    pub fn global_id(self, global_id: GlobalId) -> Self {
        Self { global_id: Some(global_id), ..self }
    }

    /// The unit of all lengths. Areas and volumes are in square and cubic metres, or feet for feet and inches.
    pub fn length_unit(self, length_unit: LengthUnit) -> Self {
        Self { length_unit, ..self }
    }

    /// Adds a storey at an elevation above the building's origin.
    pub fn storey(mut self, name: &str, elevation: f64) -> Self {
        self.storeys.push((name.into(), elevation));
        self
    }

    /// Adds all of it, or nothing if it fails. A model can have only one project.
    pub fn add_to(&self, model: &mut Model) -> Result<AddedProject> {
        if let Some(known) = model.by_type("IfcProject").next() {
            return Err(Error::new(Code::SingleProject, "the model has a project already").about(known, None));
        }

        model.atomically(|model| {
            let project = self.add_project(model)?;
            let site = NewElement::new("IfcSite", "Site").within(project).add_to(model)?;
            let building = NewElement::new("IfcBuilding", &self.name).within(site).add_to(model)?;

            let mut storeys = Vec::new();
            for (name, elevation) in &self.storeys {
                let storey = NewElement::new("IfcBuildingStorey", name).within(building);
                storeys.push(storey.at([0.0, 0.0, *elevation]).add_to(model)?);
            }
            Ok(AddedProject { project, site, building, storeys })
        })
    }

    fn add_project(&self, model: &mut Model) -> Result<Handle> {
        let units = self.add_units(model)?;
        let context = geometry::add_contexts(model, self.length_unit.factor())?;

        let mut values = vec![
            ("Name", self.name.as_str().into()),
            ("UnitsInContext", units.into()),
            ("RepresentationContexts", [context].into()),
        ];
        if let Some(global_id) = &self.global_id {
            values.push(("GlobalId", global_id.clone().into()));
        }
        if rooted::project_needs_history(model.release()) {
            values.push(("OwnerHistory", rooted::any_owner_history(model)?.into()));
        }
        rooted::add_object(model, "IfcProject", &format!("IfcProject {}", self.name), values)
    }

    fn add_units(&self, model: &mut Model) -> Result<Handle> {
        let of_areas = match self.length_unit {
            LengthUnit::Foot | LengthUnit::Inch => LengthUnit::Foot,
            _ => LengthUnit::Metre,
        };
        let units = vec![
            self.length_unit.add_unit(model, 1)?,
            of_areas.add_unit(model, 2)?,
            of_areas.add_unit(model, 3)?,
            model.add("IfcSIUnit", vec![("UnitType", "PLANEANGLEUNIT".into()), ("Name", "RADIAN".into())])?,
        ];
        model.add("IfcUnitAssignment", vec![("Units", units.into())])
    }
}
