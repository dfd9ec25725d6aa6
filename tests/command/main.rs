//! `acmos plugin` and `acmos run`, as a user runs them.

#[path = "../common/mod.rs"]
mod common;
