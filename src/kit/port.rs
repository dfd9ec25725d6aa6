//! Takes one of a kit's devices through measurement and fit, in each section that was asked for.

use super::fit::{Corner, Typical};
use super::order::KitOrder;
use super::prepared::Prepared;
use super::reference::Reference;
use super::sections::{SectionTraits, quieten};
use super::span::Span;
use super::store::Store;
use super::sweeps::Levels;
use super::wrapper::Wrapper;
use crate::spice::{Definition, Ngspice};
use anyhow::{Context, Result};

/// Who hears of each step as it begins, and of each warning as it arises.
#[derive(Clone, Copy)]
pub struct Listener<'a> {
    pub begin: &'a (dyn Fn(&str) + Sync),
    pub warn: &'a (dyn Fn(&str) + Sync),
}

impl Listener<'_> {
    /// `reason` names the device.
    pub fn leave(self, reason: &str) {
        (self.warn)(&format!("left to the foundry's model: {reason}"));
    }
}

pub struct Ported {
    pub name: String,
    /// The order's, as far as the kit has models.
    pub span: Span,
    pub wrapper: Wrapper,
    pub levels: Levels,
    pub sections: Vec<SectionTraits>,
    /// The cards of each section.
    pub corners: Vec<Corner>,
    pub warnings: Vec<String>,
}

impl Ported {
    /// How many steps [`Self::fit`] begins.
    pub fn steps(device: &Prepared, order: &KitOrder) -> usize {
        Typical::STEPS + usize::from(device.wrapper.has_rf_mode()) + 2 * order.sections.len() - 1
    }

    /// `definitions` has the device in each section of `order`.
    pub fn fit(
        Prepared { name, span, wrapper, mut warnings, .. }: Prepared,
        definitions: &[Definition],
        (ngspice, store): (&Ngspice, &Store),
        order: &KitOrder,
        listener: Listener,
    ) -> Result<Self> {
        let begin = |step: &str| (listener.begin)(&format!("{name}: {step}"));
        let at = |position: usize| format!("in section {}", order.sections[position]);
        let kit = |position: usize| Reference::new(ngspice, store, &wrapper, definitions[position].clone());

        // Every section is tried before the long fit, so that one that does not simulate shows early.
        let mut sections = Vec::new();
        for (position, section) in order.sections.iter().enumerate() {
            begin(&format!("trying section {section}"));
            let traits = kit(position)
                .and_then(|kit| SectionTraits::measure(ngspice, &kit, &span, section, &sections));
            sections.push(traits.with_context(|| at(position))?);
        }
        for warning in quieten(&name, &mut sections) {
            (listener.warn)(&warning);
            warnings.push(warning);
        }

        let typical = Typical::fit(&kit(0)?, &span, &begin).with_context(|| at(0))?;
        let mut corners = vec![typical.corner.clone()];
        for (position, section) in sections.iter().enumerate().skip(1) {
            begin(&format!("fitting section {}", section.name));
            corners.push(match section.same_as {
                Some(earlier) => corners[earlier].clone(),
                None => typical.at_corner(&kit(position)?).with_context(|| at(position))?,
            });
        }
        Ok(Self { name, span, wrapper, levels: typical.levels, sections, corners, warnings })
    }
}
