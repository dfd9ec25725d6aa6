//! Maxima that keep a NaN. `f64::max` drops it, so a curve of NaN would pass any bound.

/// The highest value; NaN if there is one, or if there are no values.
pub fn highest(values: impl IntoIterator<Item = f64>) -> f64 {
    let higher = |most: f64, value: f64| if value > most || value.is_nan() { value } else { most };
    values.into_iter().reduce(higher).unwrap_or(f64::NAN)
}

/// The largest magnitude; NaN if there is one, and 0 if there are no values.
pub fn largest<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    highest(values.into_iter().map(|value| value.abs()).chain([0.0]))
}
