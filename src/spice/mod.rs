//! Everything about ngspice: finding and running it, and its decks, cards and raw files.

mod raw;

pub use raw::Plot;
