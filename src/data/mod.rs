//! What measurement tables mean for a transistor: curves of known quantities, with the signs of an NMOS.

mod capacitance;
mod centre;
mod compliance;
mod current;
mod curve;
mod dataset;
mod floor;
mod gate_diode;
mod junction;
mod leakage;
mod leakage_floor;
mod lengths;
mod load;
mod median;
mod notes;
mod orientation;
mod quantity;
mod reading;
mod response;
mod screen;
mod site;
mod specimen;
mod spectra;

pub use centre::Centre;
pub use curve::{Curve, Point, Swept};
pub use dataset::Dataset;
pub use load::{load, load_deembedded, of_polarity};
pub use median::{median, midpoint};
pub use notes::Notes;
pub use quantity::{Kind, Quantity};
pub use reading::Stated;
pub use response::{Response, Spectra, admittance_scatter};
pub use specimen::{Size, Specimen, length};
