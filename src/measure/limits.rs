//! Limits that the readers share.

/// A header row, and the comments that describe a device, must be among this many lines.
pub const HEADER_SEARCH: usize = 2000;

/// Instruments report an overflow as a huge number.
pub const OVERFLOW: f64 = 1e30;
