//! `ifcxml extract` and `convert --migrate`.
