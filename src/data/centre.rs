//! The centre of transistors that share size and temperature, and their scatter about it.

use super::{Dataset, Kind, Point, Quantity, Specimen, Swept};
use std::collections::BTreeMap;

/// Two or more transistors that a card cannot tell apart.
pub struct Centre {
    /// Positions among the dataset's specimens. The first lends its biases to `specimen`.
    pub members: Vec<usize>,
    /// Has the median drain current at each bias. Unlike a mean, that keeps the shape of one transistor's curves.
    pub specimen: Specimen,
    /// ln(measured/centre) at each of the members' points that count.
    pub deviations: Vec<f64>,
}

/// The kind of sweep, and the bias in millivolts.
type Place = (u8, [i64; 3]);

fn place(swept: Swept, point: &Point) -> Place {
    (swept as u8, point.millivolts())
}

impl Centre {
    /// Without the suspects, and without devices that were measured at different biases.
    pub fn all(dataset: &Dataset) -> Vec<Self> {
        let specimens = &dataset.specimens;
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (index, specimen) in specimens.iter().enumerate() {
            match groups.iter_mut().find(|group| specimen.is_like(&specimens[group[0]])) {
                _ if specimen.kind != Kind::Transistor || specimen.is_suspect => {}
                Some(group) => group.push(index),
                None => groups.push(vec![index]),
            }
        }
        groups.into_iter().filter_map(|members| Self::of(specimens, members)).collect()
    }

    fn of(specimens: &[Specimen], mut members: Vec<usize>) -> Option<Self> {
        members.sort_by_key(|&member| std::cmp::Reverse(specimens[member].points().count()));
        let mut readings: BTreeMap<Place, BTreeMap<usize, Point>> = BTreeMap::new();
        for &member in &members {
            for curve in specimens[member].main_curves() {
                for point in &curve.points {
                    readings.entry(place(curve.swept, point)).or_default().insert(member, *point);
                }
            }
        }
        let mut specimen = Specimen { site: String::new(), ..specimens[members[0]].clone() };
        specimen.curves.retain(|curve| curve.quantity == Quantity::DrainCurrent);
        let mut deviations = Vec::new();
        for curve in &mut specimen.curves {
            for point in &mut curve.points {
                // Readings below the floor take part too, or the weaker devices would be missing there.
                let mut all: Vec<Point> = readings[&place(curve.swept, point)].values().copied().collect();
                all.sort_by(|a, b| a.value.total_cmp(&b.value));
                let (low, high) = (all[(all.len() - 1) / 2], all[all.len() / 2]);
                let is_shared = all.len() > 1 && 2 * all.len() > members.len();
                let value = (low.value * high.value).abs().sqrt().copysign(high.value);
                *point = Point::new(point.bias, value, is_shared && low.counted && high.counted, point.line);
                let counted = all.iter().filter(|own| point.counted && own.counted);
                deviations.extend(counted.map(|own| (own.value / value).ln()));
            }
        }
        let own_points = specimens[members[0]].points().filter(|point| point.counted).count();
        let is_common = 2 * specimen.points().filter(|point| point.counted).count() > own_points;
        is_common.then_some(Self { members, specimen, deviations })
    }
}
