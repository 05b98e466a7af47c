//! The building's view of a model: hierarchy, types, properties and units.
