//! A fitted device, with all that the check found.

use super::biases::TrialBiases;
use super::both::BothModels;
use super::portrait::Portrait;
use super::sizes::TrialSizes;
use super::trial::CornerTrial;
use crate::kit::library;
use crate::kit::port::Ported;
use crate::kit::reference::Reference;
use crate::kit::store::{Store, Unmeasured};
use crate::spice::{Definition, Ngspice, ParsedSection};
use anyhow::{Context, Result};
use std::io::Write;
use tempfile::NamedTempFile;

/// In °C. Every corner is tried at the first, and the first corner at the others too.
const TEMPERATURES: [f64; 3] = [27.0, -40.0, 125.0];
/// How many sizes the RF mode of a further corner is tried at.
const CORNER_RADIO_SIZES: usize = 2;

pub struct Checked {
    pub ported: Ported,
    /// The edges of the bands of length, and of those of width.
    pub edges: [Vec<f64>; 2],
    pub biases: TrialBiases,
    /// The first is of the first section at room temperature, as are the portraits.
    pub trials: Vec<CornerTrial>,
    pub portraits: Vec<Portrait>,
}

impl Checked {
    /// `definitions` has the kit's device in each section.
    pub fn new(ported: Ported, definitions: &[Definition], ngspice: &Ngspice, store: &Store) -> Result<Self> {
        let Ported { name, span, wrapper, levels, sections, .. } = &ported;
        let file = written(&ported).context("cannot write a temporary library").map_err(Unmeasured)?;
        let (sizes, biases) = (TrialSizes::new(span, wrapper.takes_fingers()), TrialBiases::new(*levels));
        let radio = if wrapper.has_rf_mode() { &sizes.radio[..] } else { &[] };
        let (mut trials, mut portraits, unkept) = (Vec::new(), Vec::new(), Store::default());
        for (section, definition) in sections.iter().zip(definitions).filter(|(own, _)| own.same_as.is_none())
        {
            let mut check = || {
                let ours = ParsedSection::read(file.path(), Some(&section.name))?.subcircuit(name)?;
                let both = BothModels {
                    kit: Reference::new(ngspice, store, wrapper, definition.clone())?,
                    ours: Reference::new(ngspice, &unkept, wrapper, ours)?,
                };
                let trial = |celsius, radio| {
                    CornerTrial::run(&both, (&section.name, celsius), [&sizes.plain, radio], &biases)
                };
                if trials.is_empty() {
                    let [room, cold, hot] = TEMPERATURES;
                    trials.extend([trial(room, radio)?, trial(cold, &[])?, trial(hot, &[])?]);
                    portraits = Portrait::take(&both, span, room, &biases)?;
                } else {
                    trials.push(trial(TEMPERATURES[0], &radio[..radio.len().min(CORNER_RADIO_SIZES)])?);
                }
                anyhow::Ok(())
            };
            check().with_context(|| format!("in section {}", section.name))?;
        }
        Ok(Self { ported, edges: sizes.edges, biases, trials, portraits })
    }
}

/// The library with this device alone, so that the check sees what a user's deck will.
fn written(ported: &Ported) -> std::io::Result<NamedTempFile> {
    let mut file = tempfile::Builder::new().prefix("acmos-").suffix(".lib").tempfile()?;
    file.write_all(library::text(&[ported], &[], "the kit").as_bytes())?;
    Ok(file)
}
