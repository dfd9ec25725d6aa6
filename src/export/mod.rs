//! Files that follow from the parameter tables. Each has a test that fails when the committed copy is stale.

mod headings;
mod parameter_page;
mod twin;
mod twin_map;
mod twin_scaling;
