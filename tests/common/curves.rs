//! Samples a curve, and measures its shape.

use super::extremes::{highest, largest};

/// `count` equal steps, with both ends.
pub fn steps(from: f64, to: f64, count: usize) -> impl Iterator<Item = f64> + Clone {
    (0..=count).map(move |step| from + (to - from) * step as f64 / count as f64)
}

/// How far a curve comes back after it has turned, at most, as a share of its value there. NaN if it has one.
pub fn rebound(falling: impl Iterator<Item = f64>) -> f64 {
    let mut lowest = f64::INFINITY;
    highest(falling.map(|value| {
        lowest = lowest.min(value);
        (value - lowest) / lowest.abs()
    }))
}

/// The high-order Chebyshev coefficients of `f` on [−1, 1], relative to its size. They are rounding noise for
/// an analytic function, and fall only as a power of their order if any derivative jumps.
pub fn roughness(mut f: impl FnMut(f64) -> f64) -> f64 {
    const POINTS: usize = 128;
    let angles = (0..POINTS).map(|k| std::f64::consts::PI * (k as f64 + 0.5) / POINTS as f64);
    let samples: Vec<(f64, f64)> = angles.map(|angle| (angle, f(angle.cos()))).collect();
    let coefficient =
        |order: u32| samples.iter().map(|(angle, y)| y * (f64::from(order) * angle).cos()).sum();
    let tail: Vec<f64> = (40..48).map(coefficient).collect();
    2.0 * largest(&tail) / POINTS as f64 / largest(samples.iter().map(|(_, y)| y))
}
