//! Comparisons that say what differed, and the numerical tools behind expected values.

/// The largest magnitude; NaN if there is one.
pub fn largest<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    values
        .into_iter()
        .fold(0.0, |most, value| if value.abs() > most || value.is_nan() { value.abs() } else { most })
}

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
