//! The one way in which a gain is extended to unity: along a line of −20 dB per decade that it follows.

use std::f64::consts::LN_2 as OCTAVE;

/// An extrapolation may span this ratio of frequencies.
const LONGEST_REACH: f64 = 100.0;
/// The slopes in dB per decade that count as near −20.
const STEEPEST: f64 = -25.0;
const SHALLOWEST: f64 = -16.0;
/// Over a ratio of frequencies this small, a steeper fall changes little.
const SHORT_REACH: f64 = 1.5;
/// Leakage flattens a gain from below, and a line through that bend ends too early. Steeper stretches come first.
const PAST_THE_BEND: f64 = -19.6;
/// A stretch whose slope is less certain than this shows nothing.
const NOISIEST_SLOPE: f64 = 6.0;
/// How far the gain may later sink below its line, as a natural logarithm.
const DEEPEST_SAG: f64 = 0.1;
const FEWEST_POINTS: usize = 3;

/// Which line ends nearest to the true crossing, where a gain bends through several.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Touching {
    /// For h21, which truly levels off, as current feeds through Cgd.
    Last,
    /// For U. A transistor's steepens towards fmax, and only a quasi-static model's levels off.
    Lowest,
}

/// Why a gain cannot be extended.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum NoAsymptote {
    OffSlope,
    TooFar,
}

/// Where the line reaches one, for amplitude ratios above one against rising frequency. Negative ones, which stand
/// for a negative U, lie on no line.
pub fn unity_of_asymptote(points: &[(f64, f64)], touching: Touching) -> Result<f64, NoAsymptote> {
    let stretches = stretches(points);
    let runs = stretches.chunk_by(|a, b| a.is_on_slope() && b.is_on_slope() && a.top - b.top <= a.span);
    // Calibration errors at low frequency can follow the slope by chance, but not for long.
    let is_lasting = |run: &[Stretch]| run[0].top - run[run.len() - 1].top >= 2.0 * OCTAVE;
    let runs = runs.filter(|run| run[0].is_on_slope()).enumerate();
    let mut lines: Vec<_> =
        runs.filter(|(nth, run)| *nth == 0 || is_lasting(run)).flat_map(|(_, run)| run).collect();
    if lines.is_empty() {
        return Err(NoAsymptote::OffSlope);
    }
    lines.retain(|line| line.reach() <= LONGEST_REACH);
    let rank = |line: &Stretch| (line.slope - line.slope_sigma > PAST_THE_BEND, line.ceiling());
    let line = match touching {
        Touching::Last => lines.first().copied(),
        Touching::Lowest => {
            lines.into_iter().reduce(|best, line| if rank(line) < rank(best) { line } else { best })
        }
    };
    let line = line.ok_or(NoAsymptote::TooFar)?;
    let sags = |later: &Stretch| later.top > line.top && later.ceiling() < line.level - DEEPEST_SAG;
    if stretches.iter().any(sags) { Err(NoAsymptote::OffSlope) } else { Ok(line.level.exp()) }
}

/// A straight line through about an octave of ln(gain × frequency) against ln(frequency).
struct Stretch {
    top: f64,
    span: f64,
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
            span: top - points[0].0,
            level: median(points.iter().map(|(x, y)| y + rise * (top - x))),
            level_sigma,
            slope: 20.0 * (rise - 1.0),
            slope_sigma: 20.0 * level_sigma / (x1 - x0),
        };
        (stretch.level.is_finite() && stretch.slope_sigma < NOISIEST_SLOPE).then_some(stretch)
    }

    /// The ratio of frequencies that an extrapolation from here spans.
    fn reach(&self) -> f64 {
        (self.level - self.top).exp()
    }

    fn is_on_slope(&self) -> bool {
        self.slope - self.slope_sigma <= SHALLOWEST
            && (self.slope + self.slope_sigma >= STEEPEST || self.reach() < SHORT_REACH)
    }

    /// The highest that the level is likely to be, so that noise cannot make a stretch the lowest.
    fn ceiling(&self) -> f64 {
        self.level + 2.0 * self.level_sigma
    }
}

/// Overlapping stretches, from the top of the range downward.
fn stretches(points: &[(f64, f64)]) -> Vec<Stretch> {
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
