//! A library of acmos devices that stands in for the transistors of a foundry's kit.

mod card_lines;
pub mod check;
pub mod fit;
pub mod knots;
pub mod library;
pub mod order;
pub mod port;
pub mod porting;
pub mod prepared;
pub mod provenance;
pub mod reference;
pub mod sections;
pub mod span;
pub mod store;
pub mod swap;
pub mod sweeps;
pub mod wrapper;
