//! Limits that the readers share.

/// A header row, and the comments that describe a device, must be among this many lines.
pub const HEADER_SEARCH: usize = 2000;

/// Instruments report an overflow as a huge number.
pub const OVERFLOW: f64 = 1e30;

/// Of a workbook, a raw file, or a text table that must be rearranged before it is read.
pub const MAX_CELLS: usize = 5_000_000;

pub const MAX_SHEETS: usize = 1000;

/// The most bytes that a workbook may unpack to.
pub const MAX_UNPACKED: usize = 256 << 20;
