//! The one way in which a gain is extended to unity: along the lowest line of −20 dB per decade that it follows.
//!
//! A real transistor's U steepens towards fmax, so that line touches it at the top of the range. A quasi-static
//! model's levels off, and the line leaves it before that. Either way no other line ends nearer to the crossing.

use std::ops::RangeInclusive;

/// An extrapolation may span this ratio of frequencies.
const LONGEST_REACH: f64 = 100.0;
/// Slopes in dB per decade: those to look for first, and those that will do. Leakage flattens a gain from below,
/// and a line through that bend would end too early.
const SLOPES: [RangeInclusive<f64>; 2] = [-25.0..=-19.6, -25.0..=-16.0];
/// A stretch whose slope is less certain than this, in dB per decade, shows nothing.
const NOISIEST_SLOPE: f64 = 6.0;
/// How far the gain may later sink below its line, as a natural logarithm.
const DEEPEST_SAG: f64 = 0.1;
const FEWEST_POINTS: usize = 3;

/// Why a gain cannot be extended.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum NoAsymptote {
    OffSlope,
    TooFar,
}

/// Where the line reaches one, for amplitude ratios above one against rising frequency. Negative ones, which stand
/// for a negative U, lie on no line.
pub fn unity_of_asymptote(points: &[(f64, f64)]) -> Result<f64, NoAsymptote> {
    let stretches = stretches(points);
    let mut failure = NoAsymptote::OffSlope;
    for slopes in &SLOPES {
        let on_slope = stretches.iter().filter(|stretch| stretch.may_fall_at(slopes));
        if on_slope.clone().next().is_some() {
            failure = NoAsymptote::TooFar;
        }
        let near = on_slope.filter(|stretch| stretch.level - stretch.top <= LONGEST_REACH.ln());
        let Some(line) = near.min_by(|a, b| a.ceiling().total_cmp(&b.ceiling())) else { continue };
        let sags = |later: &Stretch| later.top > line.top && later.ceiling() < line.level - DEEPEST_SAG;
        return if stretches.iter().any(sags) { Err(NoAsymptote::OffSlope) } else { Ok(line.level.exp()) };
    }
    Err(failure)
}

/// A straight line through about an octave of ln(gain × frequency) against ln(frequency).
struct Stretch {
    top: f64,
    /// At the top.
    level: f64,
    level_sigma: f64,
    /// Of the gain itself, in dB per decade.
    slope: f64,
    slope_sigma: f64,
}

impl Stretch {
    /// Medians keep single bad points of a measurement out. `noise` is that of one point.
    fn fit(points: &[(f64, f64)], noise: f64) -> Option<Self> {
        let (top, half) = (points.last()?.0, points.len() / 2);
        let centre =
            |part: &[(f64, f64)]| (median(part.iter().map(|p| p.0)), median(part.iter().map(|p| p.1)));
        let ((x0, y0), (x1, y1)) = (centre(&points[..half]), centre(&points[points.len() - half..]));
        let rise = (y1 - y0) / (x1 - x0);
        let level_sigma = 2.5 * noise / (points.len() as f64).sqrt();
        let stretch = Self {
            top,
            level: median(points.iter().map(|(x, y)| y + rise * (top - x))),
            level_sigma,
            slope: 20.0 * (rise - 1.0),
            slope_sigma: 20.0 * level_sigma / (x1 - x0),
        };
        (stretch.level.is_finite() && stretch.slope_sigma < NOISIEST_SLOPE).then_some(stretch)
    }

    fn may_fall_at(&self, slopes: &RangeInclusive<f64>) -> bool {
        self.slope + self.slope_sigma >= *slopes.start() && self.slope - self.slope_sigma <= *slopes.end()
    }

    /// The highest that the level is likely to be, so that noise cannot make a stretch the lowest.
    fn ceiling(&self) -> f64 {
        self.level + 2.0 * self.level_sigma
    }
}

/// Overlapping stretches, from the top of the range downward.
fn stretches(points: &[(f64, f64)]) -> Vec<Stretch> {
    const OCTAVE: f64 = std::f64::consts::LN_2;
    let product = |freq: f64, gain: f64| if gain > 0.0 { (freq * gain).ln() } else { f64::INFINITY };
    let logs: Vec<_> = points.iter().map(|&(freq, gain)| (freq.ln(), product(freq, gain))).collect();
    let (mut stretches, mut end) = (Vec::new(), logs.len());
    while end >= FEWEST_POINTS.min(logs.len()).max(2) {
        let top = logs[end - 1].0;
        let start =
            logs.partition_point(|point| point.0 < top - OCTAVE).min(end.saturating_sub(FEWEST_POINTS));
        let around = &logs[start.saturating_sub(FEWEST_POINTS)..logs.len().min(end + FEWEST_POINTS)];
        stretches.extend(Stretch::fit(&logs[start..end], noise(around)));
        end = logs.partition_point(|point| point.0 < top - OCTAVE / 4.0);
    }
    stretches
}

/// The standard deviation of one point, from how far each lies off the line through its neighbours.
fn noise(points: &[(f64, f64)]) -> f64 {
    /// The median of that distance for Gaussian noise on an even grid.
    const MEDIAN_DISTANCE: f64 = 0.826;
    let distance = |p: &[(f64, f64)]| {
        let share = (p[1].0 - p[0].0) / (p[2].0 - p[0].0);
        (p[0].1 + share * (p[2].1 - p[0].1) - p[1].1).abs()
    };
    if points.len() < 3 { 0.0 } else { median(points.windows(3).map(distance)) / MEDIAN_DISTANCE }
}

/// Of at least one value. What is no number counts as infinite.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.map(|value| if value.is_nan() { f64::INFINITY } else { value }).collect();
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}
