//! `ifcxml elements`.
