//! Copies instances from one model to another in bulk.
