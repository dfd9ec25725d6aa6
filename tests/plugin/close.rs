//! Comparisons that say what differed, and the numerical tools behind expected values.

pub use crate::common::curves::{roughness, steps};
pub use crate::common::extremes::{highest, largest};

/// Asserts that `actual` is within `relative` of `expected`, plus an optional absolute `floor`.
#[macro_export]
macro_rules! assert_close {
    ($actual:expr, $expected:expr, $relative:expr $(, floor = $floor:expr)? $(; $($context:tt)+)?) => {{
        let (actual, expected): (f64, f64) = ($actual, $expected);
        assert!(
            (actual - expected).abs() <= $relative * expected.abs() $(+ $floor)?,
            "{} is {actual:e}, not {expected:e} (off by {:.1e}) {}",
            stringify!($actual),
            actual / expected - 1.0,
            String::new() $(+ &format!($($context)+))?,
        );
    }};
}

/// Asserts that two lists agree within `relative` of the largest expected value.
#[track_caller]
pub fn assert_all_close(actual: &[f64], expected: &[f64], relative: f64, context: impl std::fmt::Debug) {
    assert_eq!(actual.len(), expected.len(), "{context:?}");
    let floor = relative * largest(expected);
    for (index, (&actual, &expected)) in actual.iter().zip(expected).enumerate() {
        assert_close!(actual, expected, 0.0, floor = floor; "at {index} of {context:?}");
    }
}

/// Five-point Gauss-Legendre quadrature on equal panels.
pub fn integral(from: f64, to: f64, panels: usize, mut f: impl FnMut(f64) -> f64) -> f64 {
    let (spread, root) = (2.0 * (10.0f64 / 7.0).sqrt(), 13.0 * 70f64.sqrt());
    let (near, far) = ((5.0 - spread).sqrt() / 3.0, (5.0 + spread).sqrt() / 3.0);
    let (heavy, light) = ((322.0 + root) / 900.0, (322.0 - root) / 900.0);
    let rule = [(-far, light), (-near, heavy), (0.0, 128.0 / 225.0), (near, heavy), (far, light)];
    let half = (to - from) / panels as f64 / 2.0;
    let middles = (0..panels).map(|panel| from + (2 * panel + 1) as f64 * half);
    middles
        .flat_map(|middle| rule.map(|(at, weight)| (middle + at * half, weight * half)))
        .map(|(x, w)| w * f(x))
        .sum()
}

/// The derivatives at 0 of a list of values, by central differences of fourth order.
pub fn slopes(step: f64, mut f: impl FnMut(f64) -> Vec<f64>) -> Vec<f64> {
    let [far_left, left, right, far_right] = [-2.0, -1.0, 1.0, 2.0].map(|k| f(k * step));
    (0..left.len())
        .map(|i| (8.0 * (right[i] - left[i]) - (far_right[i] - far_left[i])) / (12.0 * step))
        .collect()
}
