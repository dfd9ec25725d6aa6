//! Our own two modules from cards written on the spot, read through their operating-point values.

use crate::spice::{Deck, Ngspice, Vectors};
use anyhow::Result;

/// A card, and one instance of it. Source and bulk are at ground; an overlap lies between gate and drain.
pub struct Probed {
    pub name: String,
    /// The card's `name=value` pairs.
    pub card: String,
    pub w: f64,
    /// Without a length it is the overlap alone.
    pub l: Option<f64>,
}

/// A terminal that the bench can sweep.
#[derive(Clone, Copy)]
pub enum Stepped {
    Gate,
    Drain,
}

/// The operating-point values of all devices along one sweep.
pub struct Readings {
    pub voltages: Vec<f64>,
    vectors: Vectors,
}

impl Readings {
    pub fn of(&self, device: &str, output: &str) -> Result<Vec<f64>> {
        self.vectors.real(&format!("@n{device}[{output}]"))
    }
}

/// Runs each sweep from its first voltage to its second, and returns the deck's text too. While one
/// terminal is swept, the gate is at `vg` or the drain at 0.
pub fn sweep(
    ngspice: &Ngspice,
    devices: &[Probed],
    outputs: &[&str],
    vg: f64,
    sweeps: &[(Stepped, f64, f64)],
) -> Result<(Vec<Readings>, String)> {
    let mut deck = Deck::new();
    deck.line(format!("vg g 0 {vg}\nvd d 0 0"));
    deck.command("save d g");
    for Probed { name, card, w, l } in devices {
        deck.line(match l {
            Some(l) => format!(".model {name} acmos {card}\nn{name} d g 0 0 {name} w={w:e} l={l:e}"),
            None => format!(".model {name} acmos_ov {card}\nn{name} g d {name} w={w:e}"),
        });
        let saved: Vec<_> = outputs.iter().map(|output| format!("@n{name}[{output}]")).collect();
        deck.command(format!("save {}", saved.join(" ")));
    }
    let node = |stepped| match stepped {
        Stepped::Gate => "g",
        Stepped::Drain => "d",
    };
    for &(stepped, from, to) in sweeps {
        // A binary fraction as the step lands exactly on both ends.
        deck.analysis(format!("dc v{} {from} {to} 0.015625", node(stepped)));
    }
    let read = |(vectors, sweep): (Vectors, &(Stepped, f64, f64))| {
        Ok(Readings { voltages: vectors.real(node(sweep.0))?, vectors })
    };
    let readings = ngspice.simulate(&deck)?.into_iter().zip(sweeps).map(read).collect::<Result<_>>()?;
    Ok((readings, deck.text()))
}

/// A subcircuit of the transistor `core` behind a gate resistor, with the `overlap` model from gate to drain.
pub fn macro_model(name: &str, defaults: &str, ohms: f64, core: &str, overlap: &str) -> String {
    format!(
        ".subckt {name} d g s b {defaults}\nrg g gi {ohms}\n\
         n1 d gi s b {core} w={{w}} l={{l}} nf={{nf}}\nn2 gi d {overlap} w={{w}}\n.ends\n"
    )
}
