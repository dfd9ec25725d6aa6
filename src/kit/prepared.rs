//! Reads the kit and finds how its devices are called. Most that can be wrong with an order shows here, within seconds.

use super::order::KitOrder;
use super::span::Span;
use super::wrapper::{Wrapper, WrapperError};
use crate::io::number::engineering;
use crate::spice::{Definition, Ngspice};
use anyhow::{Result, bail};
use rayon::prelude::*;

/// Of the further sections' text, in bytes. What goes beyond is read again when its turn comes.
const MOST_KEPT: usize = 40 << 20;

/// A device that has a wrapper, and is ready to be fitted.
pub struct Prepared {
    pub name: String,
    /// The order's, as far as the kit has models.
    pub span: Span,
    pub wrapper: Wrapper,
    pub warnings: Vec<String>,
    /// Its definitions in the first sections.
    kept: Vec<Definition>,
}

impl Prepared {
    /// Hands over its definition in each section.
    pub(super) fn take_definitions(&mut self, order: &KitOrder) -> Result<Vec<Definition>> {
        let mut definitions = std::mem::take(&mut self.kept);
        for section in &order.sections[definitions.len()..] {
            definitions.push(order.read(section)?.subcircuit(&self.name)?);
        }
        Ok(definitions)
    }
}

/// The devices that can be followed, and for each other one the reason. Calls `begin` with the name of each step.
pub fn prepare(
    ngspice: &Ngspice,
    order: &KitOrder,
    begin: &(dyn Fn(&str) + Sync),
) -> Result<(Vec<Prepared>, Vec<String>)> {
    let (mut definitions, mut bytes) = (vec![Vec::new(); order.devices.len()], 0);
    for name in &order.sections {
        begin(&format!("reading section {name}"));
        let section = order.read(name)?;
        for (device, kept) in order.devices.iter().zip(&mut definitions) {
            let definition = section.subcircuit(device)?;
            bytes += definition.text.len();
            kept.extend((kept.is_empty() || bytes <= MOST_KEPT).then_some(definition));
        }
    }
    let of_device = |(name, kept): (&String, Vec<Definition>)| {
        begin(&format!("{name}: finding how it is called"));
        let (span, warnings) = within_bins(order.span, &kept[0])?;
        let wrapper = Wrapper::find(ngspice, &kept[0], &span)?;
        Ok(Prepared { name: name.clone(), span, wrapper, warnings, kept })
    };
    let (mut prepared, mut left) = (Vec::new(), Vec::new());
    for result in order.devices.par_iter().zip(definitions).map(of_device).collect::<Vec<Result<_>>>() {
        match result {
            Ok(device) => prepared.push(device),
            Err(error) if matches!(error.downcast_ref(), Some(WrapperError::CannotFollow { .. })) => {
                left.push(error.to_string())
            }
            Err(error) => {
                return Err(error.context(format!("{}, section {}", order.lib.display(), order.sections[0])));
            }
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
