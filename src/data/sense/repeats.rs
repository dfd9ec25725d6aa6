//! Several readings at one bias: repeats and hysteresis, or the sign of a stepped variable that was lost.

use crate::data::levels::levels;
use crate::data::{Curve, Notes, Point, Quantity, Specimen, Swept, median};
use crate::io::number::engineering_digits;
use crate::io::text::FileError;
use std::collections::BTreeMap;

/// How far readings may differ and still be of one device at one bias.
#[derive(Clone, Copy)]
struct Leeway {
    ratio: f64,
    /// Or by as much as this shift of the threshold makes, in volts.
    shift: f64,
    allows_loops: bool,
}

const OF_ONE_DEVICE: Leeway = Leeway { ratio: 1.2, shift: 0.08, allows_loops: true };
/// Where a column tells the readings apart, they are no repeats.
const OF_ONE_SETTING: Leeway = Leeway { ratio: NOTICEABLE, shift: 0.005, allows_loops: false };
/// Files of one size may be of several devices, which their names do not tell apart.
const OF_LIKE_DEVICES: Leeway = Leeway { ratio: 1.7, shift: 0.25, allows_loops: true };
/// Smaller currents, as a share of the largest, are too sensitive to drift and noise to judge by.
const SIGNIFICANT: f64 = 0.05;
/// A smaller ratio is not worth a note.
const NOTICEABLE: f64 = 1.05;

/// `hidden_step` is an unread column that tells the repeated readings apart.
pub fn within_file(curves: &[&Curve], hidden_step: Option<&str>, notes: &mut Notes) -> Option<FileError> {
    let outcome = "were taken as repeats or hysteresis";
    let leeway = if hidden_step.is_some() { OF_ONE_SETTING } else { OF_ONE_DEVICE };
    let Repeat { low, high, .. } = worst_conflict(curves, leeway, outcome, notes)?;
    let cause = match hidden_step {
        Some(name) => format!("They differ in the column '{name}', which was not read. Say what it is with --columns, or call it 'device', or 'run' for repeats"),
        None => "The file steps something that was not read: a voltage, the temperature, the frequency, the size or the device. \
                 Give it a column, or split the file".to_owned(),
    };
    Some(refusal(high, low, &format!("on line {}", low.1.line), &cause))
}

/// `has_common_bias` is whether one voltage was given for all files, of which each may have its own.
pub fn across_files(specimen: &Specimen, has_common_bias: bool, notes: &mut Notes) -> Option<FileError> {
    let curves: Vec<&Curve> = specimen.curves.iter().filter(|curve| !curve.is_cut).collect();
    curves.iter().find(|curve| curve.file != curves[0].file)?;
    let leeway = if has_common_bias { OF_ONE_DEVICE } else { OF_LIKE_DEVICES };
    let outcome = "were taken as of one device, though they may be in different files";
    let Repeat { low, high, .. } = worst_conflict(&curves, leeway, outcome, notes)?;
    let cause = "The files differ in something that was not read. Put the bias, temperature or size in their \
                 names, as in vds0p05_85C_w10u_l1u, or tell devices apart, as in die1 and die2";
    Some(refusal(high, low, &format!("at {}:{}", low.0.file.display(), low.1.line), cause))
}

type OnCurve<'a> = (&'a Curve, &'a Point);

/// The smallest and the largest reading at one bias.
#[derive(Clone, Copy)]
struct Repeat<'a> {
    low: OnCurve<'a>,
    high: OnCurve<'a>,
    count: usize,
}

impl Repeat<'_> {
    fn ratio(&self) -> f64 {
        self.high.1.value.abs() / self.low.1.value.abs()
    }

    fn is_conflict(&self, leeway: Leeway) -> bool {
        self.ratio() > leeway.ratio
            && !self.is_shifted(leeway)
            && !(leeway.allows_loops && self.is_of_closed_loop())
    }

    fn is_shifted(&self, Leeway { shift, allows_loops, .. }: Leeway) -> bool {
        let covers = |(curve, point): OnCurve| {
            let (low, high) = curve.range();
            let (at, shift) = (
                Swept::Gate.voltage(point.bias),
                shift.max(if allows_loops { 0.02 * (high - low) } else { 0.0 }),
            );
            let change = |volts: f64| (curve.value_at(volts) / point.value).abs().ln().abs();
            curve.swept == Swept::Gate && change(at - shift).max(change(at + shift)) >= self.ratio().ln()
        };
        covers(self.low) && covers(self.high)
    }

    /// The two branches of a hysteresis meet where the sweep turns, however far apart they are elsewhere.
    fn is_of_closed_loop(&self) -> bool {
        let (low, high) = (self.low.0, self.high.0);
        let end = |curve: &Curve| curve.points[curve.points.len() - 1].value.abs();
        // An instrument may read the turning point only once.
        let gap = if low.points.len() == high.points.len() + 1 { 0.15 } else { 0.03 };
        // Capacitances that differ in a lost voltage can meet too, so only a single loop of theirs passes.
        let is_loop = if low.quantity == Quantity::DrainCurrent {
            self.count.is_multiple_of(2)
        } else {
            self.count == 2 && self.is_shifted(OF_LIKE_DEVICES)
        };
        is_loop && low.points.len() > 3 && (end(high) / end(low)).ln().abs() < gap
    }
}

/// `None` if conflicts are too few to be more than stray readings.
fn worst_conflict<'a>(
    curves: &[&'a Curve],
    leeway: Leeway,
    outcome: &str,
    notes: &mut Notes,
) -> Option<Repeat<'a>> {
    let mut alike: BTreeMap<(Quantity, u8), Vec<&Curve>> = BTreeMap::new();
    for curve in curves.iter().filter(|curve| !curve.quantity.is_leakage() && !is_noise(curve)) {
        alike.entry((curve.quantity, curve.swept as u8)).or_default().push(curve);
    }
    alike.into_iter().find_map(|((quantity, _), curves)| {
        let repeats = repeats(&curves);
        let conflicts = repeats.iter().filter(|repeat| repeat.is_conflict(leeway));
        // Capacitances agree in accumulation, and again in inversion, whatever else differs.
        let share = if quantity.bridge().is_some() { 0.1 } else { 0.3 };
        let readings: usize = conflicts.clone().map(|repeat| repeat.count).sum();
        let all: usize = curves.iter().map(|curve| curve.points.len()).sum();
        let is_systematic = readings >= 6.min(all.div_ceil(2))
            && conflicts.clone().count() as f64 >= share * repeats.len() as f64;
        let usual = median(repeats.iter().map(Repeat::ratio))?;
        if !is_systematic && (usual > NOTICEABLE || readings > 0) {
            let text = format!("different readings of {} at one bias {outcome}", quantity.symbol());
            notes.about(&repeats[0].high.0.file, text);
        }
        let difference = |repeat: &Repeat| repeat.high.1.value.abs() - repeat.low.1.value.abs();
        conflicts.filter(|_| is_systematic).copied().max_by(|a, b| difference(a).total_cmp(&difference(b)))
    })
}

/// As of an open contact, where no fall of the current shows the floor.
fn is_noise(curve: &Curve) -> bool {
    let bends = curve.points.windows(3).map(|p| (p[0].value - 2.0 * p[1].value + p[2].value).abs());
    curve.points.len() > 5 && median(bends).is_some_and(|bend| bend > 0.2 * curve.largest())
}

fn repeats<'a>(curves: &[&'a Curve]) -> Vec<Repeat<'a>> {
    let readings: Vec<OnCurve> =
        curves.iter().flat_map(|&curve| curve.points.iter().map(move |point| (curve, point))).collect();
    let volts = Swept::ALL.map(|swept| Vec::from_iter(readings.iter().map(|r| swept.voltage(r.1.bias))));
    let levels = levels(&volts.each_ref().map(Vec::as_slice));
    let (place, size) = (|i: usize| [0, 1, 2].map(|v| levels[v][i]), |i: usize| readings[i].1.value.abs());
    let mut order: Vec<usize> = (0..readings.len()).collect();
    order.sort_by(|&a, &b| place(a).cmp(&place(b)).then(size(a).total_cmp(&size(b))));
    let largest = order.iter().filter(|&&i| readings[i].1.counted).map(|&i| size(i)).fold(0.0, f64::max);
    let repeat = |same: &[usize]| {
        // Among many readings, the extremes are noise.
        let [low, high] = [same.len() / 6, same.len() - 1 - same.len() / 6].map(|rank| readings[same[rank]]);
        let is_significant = high.1.counted && high.1.value.abs() >= SIGNIFICANT * largest;
        (same.len() > 1 && is_significant).then_some(Repeat { low, high, count: same.len() })
    };
    order.chunk_by(|&a, &b| place(a) == place(b)).filter_map(repeat).collect()
}

fn refusal((curve, point): OnCurve, other: OnCurve, place: &str, cause: &str) -> FileError {
    let what = if curve.quantity.bridge().is_some() { "capacitances" } else { "currents" };
    let unit = curve.quantity.unit();
    let [own, other] = [point, other.1].map(|point| engineering_digits(point.value.abs(), unit, 3));
    let symbol = curve.quantity.symbol();
    let message = format!("one bias has several {what}: {symbol} is {own} here and {other} {place}. {cause}");
    FileError::at(&curve.file, point.line, message)
}
