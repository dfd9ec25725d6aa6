//! The usual value among measurements, which an outlier does not move.

/// The middle value, or `None` of nothing.
pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

/// The same, but midway between the two middle values of an even number: for a few values, of which none is to be favoured.
pub fn midpoint(values: impl IntoIterator<Item = f64> + Clone) -> Option<f64> {
    let lower = -median(values.clone().into_iter().map(|value| -value))?;
    Some((lower + median(values)?) / 2.0)
}
