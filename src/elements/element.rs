//! An instance, seen as part of a building.

use crate::{Instance, semantics::attributes::text};
use std::{fmt, ops::Deref};

/// Any instance, with its place in the building and all that describes it. It derefs to the [`Instance`].
///
/// ```
/// use ifcxml::elements::Element;
///
/// let model = ifcxml::open("examples/house.ifcxml")?;
/// let wall = Element::new(model.by_type("IfcWall").next().unwrap());
/// assert_eq!(wall.name(), Some("South wall"));
/// assert_eq!(wall.property("Pset_WallCommon", "FireRating").unwrap().value.to_string(), "REI 30");
/// assert_eq!(wall.storey().unwrap().name(), Some("Ground floor"));
/// # Ok::<(), ifcxml::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Element<'a>(pub(super) Instance<'a>);

impl<'a> Element<'a> {
    /// The view of an instance. It costs nothing; the first question indexes the model's references.
    pub fn new(instance: Instance<'a>) -> Self {
        Self(instance)
    }

    /// The instance itself.
    pub fn instance(self) -> Instance<'a> {
        self.0
    }

    /// Its `Name`.
    pub fn name(self) -> Option<&'a str> {
        text(self.0, "Name")
    }
}

impl<'a> Deref for Element<'a> {
    type Target = Instance<'a>;

    fn deref(&self) -> &Instance<'a> {
        &self.0
    }
}

impl fmt::Debug for Element<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
