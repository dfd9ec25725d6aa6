//! Pairs the analyses and vectors of two runs, and measures how far apart they are.

use crate::spice::Vectors;
use num_complex::Complex64;
use std::collections::{HashMap, HashSet, VecDeque};

/// A response this far below its peak is rounding, or a notch, and its decibels say nothing.
const FLOOR: f64 = 1e-6;

/// One analysis of both runs.
pub struct AnalysisPair<'a> {
    pub title: String,
    /// The name of the swept quantity, if there is more than one point.
    pub swept: Option<&'a str>,
    /// Those that the deck asks for come first, then the top level's, each from the largest difference down.
    pub differences: Vec<Difference<'a>>,
}

/// One vector of one run.
#[derive(Clone, Copy)]
pub struct Waveform<'a> {
    pub x: &'a [Complex64],
    pub y: &'a [Complex64],
}

pub struct Difference<'a> {
    pub name: &'a str,
    pub foundry: Waveform<'a>,
    pub ours: Waveform<'a>,
    /// Whether magnitudes are compared in decibels, as over frequency.
    pub in_decibels: bool,
    /// The swept quantity, the foundry's value and ours, where they are furthest apart.
    pub worst: [f64; 3],
    pub rms: f64,
    /// The largest difference as a share of the foundry's largest magnitude.
    pub share: f64,
    is_requested: bool,
}

impl<'a> AnalysisPair<'a> {
    /// Pairs the nth analysis of each kind.
    pub fn all(foundry: &'a [Vectors], ours: &'a [Vectors], requests: &str) -> Vec<Self> {
        let requested: HashSet<_> =
            requests.split(|c: char| c.is_whitespace() || "(),=*/+-'\"".contains(c)).collect();
        let mut waiting: HashMap<_, (usize, VecDeque<_>)> = HashMap::new();
        ours.iter().for_each(|plot| waiting.entry(&plot.name).or_default().1.push_back(plot));
        let pair = |theirs: &'a Vectors| {
            let (count, rest) = waiting.get_mut(&theirs.name)?;
            let ours = rest.pop_front()?;
            *count += 1;
            let kind = theirs.name.split(" - ").next().unwrap_or_default();
            let title = if *count > 1 { format!("{kind} {count}") } else { kind.into() };
            Self::new(title, theirs, ours, &requested)
        };
        foundry.iter().filter_map(pair).collect()
    }

    fn new(
        title: String,
        foundry: &'a Vectors,
        ours: &'a Vectors,
        requested: &HashSet<&str>,
    ) -> Option<Self> {
        let ((scale, their_x), (_, our_x)) = (foundry.vectors.first()?, ours.vectors.first()?);
        let swept = (their_x.len() > 1 || scale == "frequency").then_some(scale.as_str());
        let by_name: HashMap<_, _> = ours.vectors.iter().map(|(name, values)| (name, values)).collect();
        let compared = foundry.vectors.iter().skip(swept.is_some().into()).filter_map(|(name, theirs)| {
            let ours = by_name
                .get(name)
                .filter(|ours| ours.len() == our_x.len() && theirs.len() == their_x.len())?;
            // Without a sweep, the first vector is an ordinary one.
            let our_x = if swept.is_some() { our_x } else { their_x };
            let traces = [Waveform { x: their_x, y: theirs }, Waveform { x: our_x, y: ours }];
            let bare = name.split_once('(').map_or(name.as_str(), |(_, inside)| inside.trim_end_matches(')'));
            Difference::new(name, traces, swept, requested.contains(bare))
        });
        let mut differences: Vec<_> = compared.collect();
        let rank =
            |one: &Difference| (!one.is_requested, one.name.contains('.'), !one.name.starts_with("v("));
        differences.sort_by(|a, b| rank(a).cmp(&rank(b)).then(b.share.total_cmp(&a.share)));
        Some(Self { title, swept, differences })
    }

    /// Without the sources and supplies, which are the same in both runs.
    pub fn notable(&self) -> impl Iterator<Item = &Difference<'a>> {
        let all_agree = self.differences.iter().all(|one| one.share <= FLOOR);
        self.differences.iter().filter(move |one| one.share > FLOOR || all_agree)
    }
}

impl<'a> Difference<'a> {
    fn new(
        name: &'a str,
        [foundry, ours]: [Waveform<'a>; 2],
        swept: Option<&str>,
        is_requested: bool,
    ) -> Option<Self> {
        let in_decibels = swept == Some("frequency");
        let mut this =
            Self { name, foundry, ours, in_decibels, worst: [0.0; 3], rms: 0.0, share: 0.0, is_requested };
        let points = this.points();
        let apart = |point: &[f64; 3]| (point[2] - point[1]).abs();
        this.worst = *points.iter().max_by(|a, b| apart(a).total_cmp(&apart(b)))?;
        // Time steps crowd at the edges, so there each point counts by its step.
        let weight = |at: usize| match swept {
            Some("time") => points[(at + 1).min(points.len() - 1)][0] - points[at.saturating_sub(1)][0],
            _ => 1.0,
        };
        let sum: f64 = points.iter().enumerate().map(|(at, point)| weight(at) * apart(point).powi(2)).sum();
        this.rms = (sum / (0..points.len()).map(weight).sum::<f64>()).sqrt();
        let largest = if in_decibels {
            foundry.y.iter().zip(ours.y).map(|(theirs, ours)| (ours - theirs).norm()).fold(0.0, f64::max)
        } else {
            apart(&this.worst)
        };
        this.share = if largest == 0.0 { 0.0 } else { largest / foundry.peak() };
        Some(this)
    }

    /// The swept quantity, the foundry's value and ours. Where the two runs took different steps, each is
    /// interpolated to the other's, as far as both reach.
    pub fn points(&self) -> Vec<[f64; 3]> {
        let Self { foundry, ours, .. } = *self;
        if self.in_decibels {
            let floor = FLOOR * foundry.peak();
            let all =
                foundry.x.iter().zip(foundry.y).zip(ours.y).filter(|((_, theirs), _)| theirs.norm() > floor);
            return all.map(|((x, theirs), ours)| [x.re, decibels(*theirs), decibels(*ours)]).collect();
        }
        if foundry.x == ours.x || !foundry.x.is_sorted_by_key(|x| x.re) {
            return foundry
                .x
                .iter()
                .zip(foundry.y)
                .zip(ours.y)
                .map(|((x, a), b)| [x.re, a.re, b.re])
                .collect();
        }
        let mut steps: Vec<f64> = foundry.x.iter().chain(ours.x).map(|x| x.re).collect();
        steps.sort_by(f64::total_cmp);
        steps.dedup();
        steps.into_iter().filter_map(|x| Some([x, foundry.at(x)?, ours.at(x)?])).collect()
    }

    pub fn unit(&self) -> &'static str {
        match self.name.get(..2) {
            _ if self.in_decibels => "dB",
            Some("v(") if !self.name.contains('@') || self.name.contains("[v") => "V",
            Some("i(") => "A",
            _ => "",
        }
    }
}

pub fn decibels(value: Complex64) -> f64 {
    20.0 * value.norm().log10()
}

impl Waveform<'_> {
    fn peak(&self) -> f64 {
        self.y.iter().map(|y| y.norm()).fold(0.0, f64::max)
    }

    fn at(&self, x: f64) -> Option<f64> {
        let next = self.x.partition_point(|known| known.re < x);
        let (x1, y1) = (self.x.get(next)?.re, self.y[next].re);
        if x1 == x {
            return Some(y1);
        }
        let (x0, y0) = (self.x[next.checked_sub(1)?].re, self.y[next - 1].re);
        Some(y0 + (y1 - y0) * (x - x0) / (x1 - x0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn different_time_steps_are_no_difference_and_a_pulse_between_them_is() {
        let run = |time: &[f64], ramp: &[f64], pulse: &[f64]| {
            let vector =
                |(name, values): (&str, &[f64])| (name.into(), values.iter().map(Complex64::from).collect());
            let vectors = [("time", time), ("v(ramp)", ramp), ("v(pulse)", pulse)].map(vector).into();
            [Vectors { name: "Transient Analysis".into(), vectors }]
        };
        let foundry = run(&[0.0, 4.0], &[0.0, 8.0], &[2.0, 2.0]);
        let ours = run(&[0.0, 1.0, 2.0, 4.0], &[0.0, 2.0, 4.0, 8.0], &[2.0, 3.0, 2.0, 2.0]);
        let pairs = AnalysisPair::all(&foundry, &ours, "");
        let [pulse, ramp] = &pairs[0].differences[..] else { panic!() };
        assert_eq!((pulse.worst, pulse.share, pulse.rms), ([1.0, 2.0, 3.0], 0.5, 0.5));
        assert_eq!((ramp.name, ramp.share), ("v(ramp)", 0.0));
    }
}
