//! Extracts, imports and migrates.
