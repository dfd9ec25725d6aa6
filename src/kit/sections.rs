//! What each section makes of a device besides its corner: whether it repeats another, and what it draws.

use super::knots::{single, within};
use super::provenance::Provenance;
use super::reference::Reference;
use super::span::Span;
use super::store::Unmeasured;
use super::wrapper::Spread;
use crate::model::Bias;
use crate::spice::Ngspice;
use anyhow::Result;

/// One device in one section.
pub struct SectionTraits {
    pub name: String,
    pub provenance: Provenance,
    /// The position of an earlier section whose device is the same but for its mismatch.
    pub same_as: Option<usize>,
    pub spread: Option<Spread>,
    /// Says so if the kit varies the whole process here.
    pub process_note: Option<String>,
    marks: Vec<f64>,
}

impl SectionTraits {
    pub fn measure(
        ngspice: &Ngspice,
        kit: &Reference,
        span: &Span,
        name: &str,
        earlier: &[Self],
    ) -> Result<Self> {
        let (marks, wrapper, definition) = (nominal_marks(kit, span)?, kit.wrapper, kit.definition());
        let is_same =
            |other: &Self| marks.iter().zip(&other.marks).all(|(a, b)| (a - b).abs() <= 1e-6 * a.abs());
        Ok(Self {
            name: name.into(),
            provenance: Provenance::new(definition, &wrapper.unfollowed),
            same_as: earlier.iter().position(is_same),
            spread: Spread::measure(ngspice, wrapper, definition, span).map_err(Unmeasured)?,
            process_note: Spread::process_note(ngspice, wrapper, definition, span).map_err(Unmeasured)?,
            marks,
        })
    }

    fn is_named_for_mismatch(&self) -> bool {
        const STARTS: [&str; 6] = ["mm", "mc", "mis", "stat", "local", "monte"];
        let mut words = self.name.split(|c: char| !c.is_ascii_alphabetic());
        words.any(|word| STARTS.iter().any(|start| word.starts_with(start)) || word.ends_with("mm"))
    }
}

/// Currents and gate capacitances that tell one corner from another.
fn nominal_marks(kit: &Reference, span: &Span) -> Result<Vec<f64>> {
    let sizes = [0.0, 0.6].map(|share| single(within(span.widths, share), within(span.lengths, share)));
    let biases = [0.5, 1.0].map(|share| Bias { vd: share * span.supply, vg: share * span.supply, vs: 0.0 });
    let currents =
        kit.currents(&sizes, 27.0, &biases)?.into_iter().flat_map(|size| size.readings).map(|all| all[0]);
    let charges = kit.capacitances(&sizes, 27.0, &biases)?.into_iter().flat_map(|size| size.readings);
    Ok(currents.chain(charges.flat_map(|all| [all[0][0], all[1][1]])).collect())
}

/// Switches the draws off in each section that is not meant for mismatch, and returns warnings that say how.
/// One is meant for it if its name says so, or if it has a twin without draws.
pub fn quieten(device: &str, sections: &mut [SectionTraits]) -> Vec<String> {
    let family = |position: usize| sections[position].same_as.unwrap_or(position);
    let is_meant = |position: usize| {
        let is_quiet_twin =
            |other: usize| family(other) == family(position) && sections[other].spread.is_none();
        sections[position].is_named_for_mismatch() || (0..sections.len()).any(is_quiet_twin)
    };
    let stray: Vec<usize> = (0..sections.len()).filter(|&position| !is_meant(position)).collect();
    // Each outcome, with the sections that have it.
    let mut outcomes: Vec<(String, Vec<String>)> = Vec::new();
    for position in stray {
        let section = &mut sections[position];
        let Some(mut spread) = section.spread.take() else { continue };
        let outcome = match spread.switch_off() {
            Some(switch) => {
                section.spread = Some(spread);
                format!("The library draws it only if a deck has `.param {switch}=1` after its .lib line")
            }
            None => "The library has no mismatch there, since the kit has no global switch for it".into(),
        };
        match outcomes.iter_mut().find(|(known, _)| *known == outcome) {
            Some((_, names)) => names.push(section.name.clone()),
            None => outcomes.push((outcome, vec![section.name.clone()])),
        }
    }
    let warning = |(outcome, names): (String, Vec<String>)| {
        format!("{device} draws mismatch by default in section {}. {outcome}", names.join(", "))
    };
    outcomes.into_iter().map(warning).collect()
}
