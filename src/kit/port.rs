//! Takes a kit's devices through measurement and fit, in each section that was asked for.

use super::fit::{Corner, Typical};
use super::knots::{single, within};
use super::reference::Reference;
use super::span::Span;
use super::store::Store;
use super::wrapper::{Spread, Wrapper, WrapperError};
use crate::io::number::engineering;
use crate::model::Bias;
use crate::spice::{Definition, Ngspice, ParsedSection};
use anyhow::{Context, Result, bail};
use std::path::PathBuf;

/// What the user asks for. Names are in lower case.
pub struct KitOrder {
    pub lib: PathBuf,
    /// The first is fitted whole, and the others as changes to it.
    pub sections: Vec<String>,
    pub devices: Vec<String>,
    pub span: Span,
}

/// One device in one section.
pub struct SectionFit {
    pub name: String,
    pub definition: Definition,
    pub corner: Corner,
    /// The position of an earlier section whose device is the same but for its mismatch.
    pub same_as: Option<usize>,
    pub spread: Option<Spread>,
}

pub struct Ported {
    pub name: String,
    /// The order's, as far as the kit has models.
    pub span: Span,
    pub wrapper: Wrapper,
    pub typical: Typical,
    pub sections: Vec<SectionFit>,
    pub warnings: Vec<String>,
}

/// A device that has a wrapper, and is ready to be fitted.
pub struct Prepared {
    name: String,
    span: Span,
    wrapper: Wrapper,
    definitions: Vec<Definition>,
    warnings: Vec<String>,
}

/// The devices that can be followed, and for each other one the reason. All that can be wrong with an order shows here.
pub fn prepare(ngspice: &Ngspice, order: &KitOrder) -> Result<(Vec<Prepared>, Vec<String>)> {
    let mut definitions = vec![Vec::new(); order.devices.len()];
    for name in &order.sections {
        let section = ParsedSection::read(&order.lib, Some(name))?;
        for (device, all) in order.devices.iter().zip(&mut definitions) {
            all.push(section.subcircuit(device)?);
        }
    }
    let (mut prepared, mut left) = (Vec::new(), Vec::new());
    for (name, definitions) in order.devices.iter().cloned().zip(definitions) {
        let (span, warnings) = within_bins(order.span, &definitions[0])?;
        match Wrapper::find(ngspice, &definitions[0], &span) {
            Ok(wrapper) => prepared.push(Prepared { name, span, wrapper, definitions, warnings }),
            Err(error) if matches!(error.downcast_ref(), Some(WrapperError::CannotFollow { .. })) => {
                left.push(error.to_string())
            }
            Err(error) => return Err(error.context(order.lib.display().to_string())),
        }
    }
    Ok((prepared, left))
}

/// The part of `span` for which a binned device has models, and a warning for each end that this moves.
fn within_bins(mut span: Span, definition: &Definition) -> Result<(Span, Vec<String>)> {
    let (mut warnings, name) = (Vec::new(), &definition.name);
    let both = |range: [f64; 2]| range.map(|size| engineering(size, "m")).join(" to ");
    for ((flag, range), edges) in
        [("--l", &mut span.lengths), ("--w", &mut span.widths)].into_iter().zip(definition.bin_edges())
    {
        let ends = [f64::min, f64::max].map(|pick| edges.iter().copied().reduce(pick));
        let [Some(least), Some(most)] = ends else { continue };
        if least >= most || range[0] >= least * 0.999 && range[1] < most {
            continue;
        }
        // A bin ends just below its upper edge.
        let kept = [range[0].max(least), range[1].min(most * 0.9995)];
        if kept[0] > kept[1] {
            bail!(
                "{flag} {} is outside the kit's models of {name}, which cover {}",
                both(*range),
                both([least, most])
            );
        }
        if range[0] < least * 0.999 || range[1] > most * 1.001 {
            warnings.push(format!(
                "{name} is fitted for {flag} {}: the kit has no model for the rest of {}",
                both(kept),
                both(*range)
            ));
        }
        *range = kept;
    }
    Ok((span, warnings))
}

impl Prepared {
    /// How often [`Self::fit`] calls `begin`.
    pub fn steps(&self) -> usize {
        Typical::STEPS + usize::from(self.wrapper.has_rf_mode()) + self.definitions.len()
    }

    /// Calls `begin` with the name of each step.
    pub fn fit(
        self,
        ngspice: &Ngspice,
        store: &Store,
        order: &KitOrder,
        begin: &(dyn Fn(&str) + Sync),
    ) -> Result<Ported> {
        let Self { name, span, wrapper, definitions, mut warnings } = self;
        let begin = |step: &str| begin(&format!("{name}: {step}"));
        let at = |section: &str| format!("{name} in section {section}");
        let first = Reference::new(ngspice, store, &wrapper, definitions[0].clone())?;
        let typical = Typical::fit(&first, &span, &begin).with_context(|| at(&order.sections[0]))?;
        let (mut sections, mut marks) = (Vec::<SectionFit>::new(), Vec::<Vec<f64>>::new());
        for (section, definition) in order.sections.iter().zip(definitions) {
            begin(&format!("section {section}"));
            let mut fit = || {
                let kit = Reference::new(ngspice, store, &wrapper, definition.clone())?;
                let own = nominal_marks(&kit, &span)?;
                let same_as = marks
                    .iter()
                    .position(|other| own.iter().zip(other).all(|(a, b)| (a - b).abs() <= 1e-6 * a.abs()));
                marks.push(own);
                let corner = match same_as {
                    Some(earlier) => sections[earlier].corner.clone(),
                    None if sections.is_empty() => typical.corner.clone(),
                    None => typical.at_corner(&kit)?,
                };
                let spread = Spread::measure(ngspice, &wrapper, &definition, &span)?;
                anyhow::Ok(SectionFit {
                    name: section.clone(),
                    definition: definition.clone(),
                    corner,
                    same_as,
                    spread,
                })
            };
            let fitted = fit().with_context(|| at(section))?;
            sections.push(fitted);
        }
        warnings.extend(quieten(&mut sections).map(|section| {
            format!(
                "{} draws mismatch by default. The library does not, unless a deck sets the kit's switch",
                at(&section)
            )
        }));
        Ok(Ported { name, span, wrapper, typical, sections, warnings })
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

/// Switches the draws off in each section that is not meant for mismatch, and returns the names of those.
/// One is meant for it if its name says so, or if it has a twin without draws.
fn quieten(sections: &mut [SectionFit]) -> impl Iterator<Item = String> + use<> {
    let family = |position: usize| sections[position].same_as.unwrap_or(position);
    let is_meant = |position: usize| {
        let words = || sections[position].name.split(|c: char| !c.is_ascii_alphabetic());
        words().any(|word| {
            ["mm", "mc", "mis", "stat", "local", "monte"].iter().any(|start| word.starts_with(start))
                || word.ends_with("mm")
        }) || (0..sections.len())
            .any(|other| family(other) == family(position) && sections[other].spread.is_none())
    };
    let stray: Vec<usize> = (0..sections.len())
        .filter(|&position| sections[position].spread.is_some() && !is_meant(position))
        .collect();
    let names: Vec<String> = stray.iter().map(|&position| sections[position].name.clone()).collect();
    for position in stray {
        sections[position].spread = sections[position].spread.take().filter(|_| false);
    }
    names.into_iter()
}
