//! Columns with unknown names that tell apart the readings at one bias.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

/// With one of these in its name, a column only counts the passes of one measurement, or describes a reading.
const BOOKKEEPING: [&str; 18] = [
    "run", "index", "idx", "time", "date", "rep", "cycle", "dir", "sweep", "pass", "iter", "loop", "point",
    "count", "status", "range", "trial", "scan",
];

pub fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Whether a column takes a few values, and most biases are read at several of them. Each row has a [`digest`] in both.
pub fn is_hidden_step(name: &str, cells: &[u64], biases: &[u64]) -> bool {
    let name = name.to_lowercase();
    let distinct = |digests: &[u64]| HashSet::<_>::from_iter(digests).len();
    !BOOKKEEPING.iter().any(|word| name.contains(word))
        && 3 * distinct(cells) <= cells.len()
        && 2 * HashSet::<_>::from_iter(cells.iter().zip(biases)).len() > 3 * distinct(biases)
}
