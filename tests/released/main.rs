//! Cards and result folders of version 0.1.0 keep working. The files here are that version's, and never change.

#[path = "../common/mod.rs"]
mod common;

mod cards;
mod folder;
