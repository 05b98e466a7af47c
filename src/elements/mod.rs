//! The building's view of a model: each element with its place, type, properties, materials and units, the same
//! in every release.
//!
//! ```
//! use ifcxml::elements::{self, ListFormat, Listing, Selection};
//!
//! let mut model = ifcxml::open("examples/house.ifcxml")?;
//! let walls = Selection::new().entity("IfcWall");
//!
//! // The south wall shares its properties with the north wall, which keeps them.
//! let south = walls.select(&model)?[0].handle();
//! elements::set_property(&mut model, south, "Pset_WallCommon", "FireRating", "REI 90")?;
//!
//! let rating = |wall: &elements::Element<'_>| Some(wall.property("Pset_WallCommon", "FireRating")?.value.to_string());
//! let ratings: Vec<_> = walls.select(&model)?.iter().filter_map(rating).collect();
//! assert_eq!(ratings, ["REI 90", "REI 30"]);
//!
//! elements::write(std::io::stdout(), &[Listing::new(&model, &walls)?], ListFormat::JsonLines)?;
//! # Ok::<(), ifcxml::Error>(())
//! ```
//!
//! | to | see |
//! | --- | --- |
//! | Choose elements | [`Selection`] |
//! | Ask about one | [`Element`], and [`Units`] |
//! | Change its properties | [`set_property`], [`remove_property`] |
//! | Add a project or an element | [`NewProject`], [`NewElement`], [`add_class`] |
//! | List many, as entries or flat rows | [`Listing`], [`Table`], [`write()`] |
//! | Put the edits of a spreadsheet back | [`Spreadsheet`], [`apply()`], [`ApplyOptions`] |

mod apply;
mod authoring;
mod classifications;
mod documents;
mod edit;
mod element;
mod hierarchy;
mod length_unit;
mod list;
mod materials;
mod notes;
mod properties;
mod selection;
mod summary;

pub use crate::semantics::units::{Unit, Units};
pub use apply::{Applied, ApplyError, ApplyOptions, RefusedCell, Spreadsheet, apply};
pub(crate) use apply::{Edited, ValueChange};
pub use authoring::{AddedProject, NewElement, NewProject, add_class};
pub use classifications::Classification;
pub use documents::Document;
pub(crate) use edit::{MemberAddition, add_members};
pub use edit::{remove_property, set_property};
pub use element::Element;
pub use length_unit::LengthUnit;
pub(crate) use list::without_controls;
pub use list::{Cell, Entry, ListFormat, Listing, Table, write};
pub use materials::MaterialPart;
pub use properties::{Bounds, Property, PropertySet, PropertyValue};
pub(crate) use properties::{is_quantity_set, member_attribute, member_name};
pub use selection::Selection;
