//! Where several devices share size and temperature: the card's error against their centre, apart from their scatter.

use super::plots;
use crate::data::{Centre, Dataset, Quantity, midpoint};
use crate::fit::predict::Modelled;
use crate::fit::score::{Rms, Score};
use crate::report::{Cell, Column, Page, Table};

/// The card at one centre.
struct Centred {
    centre: Centre,
    modelled: Modelled,
    error: f64,
    scatter: Rms,
}

/// The drain currents' errors, split into the card's share and that of the devices.
pub struct Scatter {
    groups: Vec<Centred>,
    /// The position and the error of each transistor that is no suspect.
    devices: Vec<(usize, f64)>,
}

impl Scatter {
    pub fn of(dataset: &Dataset, modelled: &[Modelled]) -> Self {
        let centred = |centre: Centre| {
            let first = centre.members[0];
            let curves = dataset.specimens[first].curves.iter().zip(&modelled[first].curves);
            let curves = curves.filter(|(curve, _)| curve.quantity == Quantity::DrainCurrent);
            let modelled =
                Modelled { curves: curves.map(|(_, values)| values.clone()).collect(), spectra: Vec::new() };
            let error = Score::of(&centre.specimen, &modelled, Quantity::DrainCurrent).value.percent();
            Centred { scatter: Rms::of(&centre.deviations), centre, modelled, error }
        };
        let sound = dataset.specimens.iter().zip(modelled).enumerate().filter(|(_, (s, _))| !s.is_suspect);
        let errors =
            sound.map(|(index, (s, own))| (index, Score::of(s, own, Quantity::DrainCurrent).value.percent()));
        Self {
            groups: Centre::all(dataset).into_iter().map(centred).collect(),
            devices: errors.filter(|(_, error)| error.is_finite()).collect(),
        }
    }

    fn group_of(&self, specimen: usize) -> Option<&Centred> {
        self.groups.iter().find(|group| group.centre.members.contains(&specimen))
    }

    pub fn columns() -> [Column; 3] {
        [
            Column::number("like_devices", "Like devices", "").decimals(0),
            Column::number("centre_error", "Error at their centre", "%").decimals(1),
            Column::number("scatter", "Their scatter", "%").decimals(1),
        ]
    }

    /// For [`Self::columns`]; empty but for a device that has its like.
    pub fn cells(&self, specimen: Option<usize>) -> [Cell; 3] {
        let values =
            |group: &Centred| [group.centre.members.len() as f64, group.error, group.scatter.percent()];
        specimen.and_then(|specimen| self.group_of(specimen)).map_or([f64::NAN; 3], values).map(Cell::from)
    }

    /// `None` if no two devices are alike.
    pub fn sentence(&self) -> Option<String> {
        let pooled = self.groups.iter().map(|group| group.scatter).reduce(Rms::merge)?;
        let alone = self.devices.iter().filter(|(index, _)| self.group_of(*index).is_none());
        let of_sizes: Vec<f64> =
            alone.map(|device| device.1).chain(self.groups.iter().map(|g| g.error)).collect();
        Some(format!(
            "Median Id error: {:.1} % against the centre of each size and temperature ({}), and {:.1} % against each \
             device ({}). Like devices scatter by {:.1} % about their centre.",
            midpoint(of_sizes.iter().copied())?,
            of_sizes.len(),
            midpoint(self.devices.iter().map(|device| device.1))?,
            self.devices.len(),
            pooled.percent()
        ))
    }

    pub fn table(&self) -> Option<Table> {
        let mut table = Table::new([Column::text("size", "Size")].into_iter().chain(Self::columns()));
        for Centred { centre, .. } in &self.groups {
            table
                .row([centre.specimen.label().into()].into_iter().chain(self.cells(Some(centre.members[0]))));
        }
        (!self.groups.is_empty()).then_some(table)
    }

    pub fn section(&self, page: &mut Page) {
        let Some(table) = self.table() else { return };
        page.subheading("Devices of one size").note(
            "A card has one curve for all devices of a size. Their centre is the median of their drain currents at \
             each bias, and their scatter the RMS of ln(measured/centre), which no card can follow.",
        );
        page.table(&table);
        for Centred { centre, modelled, .. } in &self.groups {
            let title =
                format!("{}: the centre of {} devices", centre.specimen.label(), centre.members.len());
            page.folded(&title, |page| {
                page.plots(&plots::of(&centre.specimen, &modelled.curves));
            });
        }
    }
}
