//! fT from a few samples of a simulated current gain.

use super::Unity;
use super::asymptote::Touching;

/// Steps that each interval is filled with.
const STEPS: i32 = 10;
/// Enough samples for four poles and four zeros.
const NEIGHBOURS: usize = 9;

/// Where |h21| falls through one, as a grid ten times as fine would show it. The samples must be free of noise,
/// and start at a frequency so low that a transistor with any gain has it there.
pub fn ft_of_smooth_gain(samples: &[(f64, f64)]) -> Unity {
    let gains = |index: usize| samples[index].1 > 1.0;
    if !(0..samples.len()).any(gains) {
        return Unity::find(samples, Touching::Last);
    } else if samples[0].1 <= 1.0 {
        return Unity::Off;
    }
    let intervals = 0..samples.len() - 1;
    let crossing = intervals.clone().find(|&index| gains(index) && !gains(index + 1));
    let intervals = crossing.map_or(intervals, |index| index..index + 1);
    let end = samples[intervals.end];
    let filled: Vec<_> = intervals.flat_map(|index| fill(samples, index)).chain([end]).collect();
    Unity::find(&filled, Touching::Last)
}

/// The sample at `index` and the steps up to the next. In a lumped circuit, |h21|² is a ratio of polynomials in f².
fn fill(samples: &[(f64, f64)], index: usize) -> impl Iterator<Item = (f64, f64)> {
    let ((f0, g0), (f1, g1)) = (samples[index], samples[index + 1]);
    let mut nearest: Vec<usize> = (0..samples.len()).collect();
    nearest.sort_by_key(|&other| (2 * other).abs_diff(2 * index + 1));
    let squared = |&other: &usize| ((samples[other].0 / f0).powi(2), samples[other].1.powi(2));
    let fraction = ContinuedFraction::through(nearest.iter().take(NEIGHBOURS).map(squared).collect());
    let between = (1..STEPS).map(move |step| {
        let ratio = (f1 / f0).powf(f64::from(step) / f64::from(STEPS));
        (f0 * ratio, fraction.at(ratio * ratio).sqrt())
    });
    let is_plausible = move |&(_, gain): &(f64, f64)| (0.5 * g0.min(g1)..2.0 * g0.max(g1)).contains(&gain);
    [(f0, g0)].into_iter().chain(between.filter(is_plausible))
}

/// Thiele's rational interpolation: each node with its inverse difference.
struct ContinuedFraction(Vec<(f64, f64)>);

impl ContinuedFraction {
    fn through(mut points: Vec<(f64, f64)>) -> Self {
        for level in 1..points.len() {
            let (x0, y0) = points[level - 1];
            points[level..].iter_mut().for_each(|(x, y)| *y = (*x - x0) / (*y - y0));
        }
        // An infinite difference means that the terms before it are exact.
        points.truncate(points.iter().take_while(|point| point.1.is_finite()).count());
        Self(points)
    }

    fn at(&self, x: f64) -> f64 {
        self.0.iter().rev().fold(f64::INFINITY, |rest, (node, difference)| difference + (x - node) / rest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    fn sampled(per_decade: i32, gain: &dyn Fn(f64) -> f64) -> Vec<(f64, f64)> {
        let grid = (0..=13 * per_decade).map(|step| 10f64.powf(f64::from(step) / f64::from(per_decade)));
        grid.map(|freq| (freq, gain(freq))).collect()
    }

    #[test]
    fn two_samples_a_decade_give_the_ft_of_twenty() {
        let gains: [&dyn Fn(f64) -> f64; 5] = [
            &|f| 7e9 / f,
            &|f| (40e9 / f).hypot(0.9),
            &|f| (2e3 / f.hypot(30.0)).hypot(0.4),
            &|f| (5e9 / f).hypot(0.3) * (f / 8e9).hypot(1.0) / (f / 3e9).hypot(1.0) / (f / 9e10).hypot(1.0),
            &|f| (300e9 / f).hypot(1.5),
        ];
        for gain in gains {
            let (found, dense) =
                (ft_of_smooth_gain(&sampled(2, gain)), Unity::find(&sampled(20, gain), Touching::Last));
            assert_eq!(found.method(), dense.method());
            assert_relative_eq!(
                found.hertz().unwrap_or(0.0),
                dense.hertz().unwrap_or(0.0),
                max_relative = 1e-7
            );
        }
    }

    #[test]
    fn without_gain_at_low_frequency_there_is_no_ft() {
        assert_eq!(ft_of_smooth_gain(&sampled(2, &|_| 0.5)), Unity::NoGain);
        let resonance = |f: f64| 0.5 / (1.0 - (f / 1.1e10).powi(2)).abs();
        assert_eq!(ft_of_smooth_gain(&sampled(2, &resonance)), Unity::Off);
        assert_eq!(ft_of_smooth_gain(&sampled(2, &|_| f64::INFINITY)), Unity::Undefined);
    }
}
