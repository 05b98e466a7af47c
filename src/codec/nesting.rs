//! Decides where each instance is defined in nested output.
