//! The edges of a binned model's bins.

use super::definition::Definition;
use super::statement::Statement;
use crate::io::number::parse_spice;

impl Definition {
    /// The lengths and the finger widths at which a `.model` starts or ends, in metres.
    pub fn bin_edges(&self) -> [Vec<f64>; 2] {
        let models = self.needed.iter().filter(|line| line.model_type().is_some());
        let mut edges = [Vec::new(), Vec::new()];
        for field in models.flat_map(Statement::scan_fields) {
            if let Some(axis) = ["lmin", "lmax", "wmin", "wmax"].iter().position(|name| field.name == *name) {
                edges[axis / 2].extend(field.value.and_then(|value| parse_spice(&value).ok()));
            }
        }
        edges
    }
}
