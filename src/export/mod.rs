//! Files that follow from the parameter tables. Each has a test that fails when the committed copy is stale.

mod parameter_page;
mod twin_declarations;
