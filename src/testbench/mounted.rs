//! A device at one size and temperature, and what all its decks have in common.

use super::dut::{Dimensions, Dut};
use crate::io::number::{engineering, spice};
use crate::spice::{Deck, Ngspice, Vectors, comment};
use anyhow::Result;

/// Voltages against the source, with their true signs.
#[derive(Clone, Copy)]
pub struct BenchBias {
    pub vgs: f64,
    pub vds: f64,
    pub vbs: f64,
}

/// One transistor at one temperature.
#[derive(Clone, Copy)]
pub struct Mounted<'a> {
    pub model: &'a Dut,
    pub size: Dimensions,
    /// In °C.
    pub temp: f64,
}

impl Mounted<'_> {
    /// A deck with the model and the temperature, and no circuit yet.
    pub(super) fn deck(&self) -> Deck {
        let mut deck = Deck::new();
        deck.line(comment(&self.describe()));
        deck.line(self.model.card.text.trim_end());
        deck.line(format!(".temp {}\n.option reltol=1e-6 gmin=1e-15", spice(self.temp)));
        deck
    }

    /// Adds one copy of the device, on the nodes of its drain, gate, source and bulk.
    pub(super) fn place(&self, deck: &mut Deck, id: usize, nodes: &str) -> Result<()> {
        deck.line(self.model.instance(id, nodes, self.size)?);
        Ok(())
    }

    pub(super) fn simulate(&self, ngspice: &Ngspice, deck: &Deck) -> Result<Vec<Vectors>> {
        self.model.simulate(ngspice, deck)
    }

    pub fn file_stem(&self) -> String {
        let Dimensions { w, l, nf, .. } = self.size;
        format!("{}_w{}_l{}_nf{nf}_t{}", self.model.label, spice(w), spice(l), spice(self.temp))
    }

    pub fn describe(&self) -> String {
        let (w, l) = (engineering(self.size.w, "m"), engineering(self.size.l, "m"));
        format!("{}, W = {w}, L = {l}, nf = {}, {} °C", self.model.label, self.size.nf, self.temp)
    }
}
