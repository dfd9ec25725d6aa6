//! Writes one structure as a MATLAB level 5 file, which MATLAB, Octave and SciPy read.

use std::io::{Result, Write};

const INT8: u32 = 1;
const UINT16: u32 = 4;
const INT32: u32 = 5;
const UINT32: u32 = 6;
const DOUBLE: u32 = 9;
const MATRIX: u32 = 14;
const STRUCTURE_CLASS: u32 = 2;
const CHARACTER_CLASS: u32 = 4;
const DOUBLE_CLASS: u32 = 6;
const NAME_BYTES: usize = 32;
const TAG_BYTES: usize = 8;

pub enum MatlabField<'a> {
    Text(&'a str),
    /// The dimensions, of which there are at least two, and the value at each place. The first index runs fastest.
    Numbers(Vec<usize>, Box<dyn Fn(usize) -> f64 + 'a>),
}

impl MatlabField<'_> {
    /// What comes before the values, and the number of their bytes.
    fn start(&self) -> (Vec<u8>, usize) {
        match self {
            Self::Text(text) => {
                let units: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                (
                    [array_header(CHARACTER_CLASS, &[1, units.len() / 2], ""), element(UINT16, &units)]
                        .concat(),
                    0,
                )
            }
            Self::Numbers(shape, _) => {
                let bytes = size_of::<f64>() * shape.iter().product::<usize>();
                ([array_header(DOUBLE_CLASS, shape, ""), tag(DOUBLE, bytes)].concat(), bytes)
            }
        }
    }
}

/// The names must be MATLAB's, and the whole less than 4 GiB.
pub fn write_structure(out: &mut dyn Write, name: &str, fields: &[(&str, MatlabField)]) -> Result<()> {
    write!(out, "{:<116}", "MATLAB 5.0 MAT-file, written by acmos")?;
    out.write_all(b"\0\0\0\0\0\0\0\0\0\x01IM")?;
    let names: String = fields.iter().map(|(name, _)| format!("{name:\0<NAME_BYTES$}")).collect();
    // MATLAB wants this one number in the short form, which shares eight bytes with its tag.
    let name_length = [INT32 | (4 << 16), NAME_BYTES as u32].map(u32::to_le_bytes).concat();
    let header =
        [array_header(STRUCTURE_CLASS, &[1, 1], name), name_length, element(INT8, names.as_bytes())].concat();
    let starts: Vec<_> = fields.iter().map(|(_, field)| field.start()).collect();
    let body: usize = starts.iter().map(|(start, bytes)| TAG_BYTES + start.len() + bytes).sum();
    out.write_all(&[tag(MATRIX, header.len() + body), header].concat())?;
    for ((_, field), (start, bytes)) in fields.iter().zip(starts) {
        out.write_all(&[tag(MATRIX, start.len() + bytes), start].concat())?;
        if let MatlabField::Numbers(_, value) = field {
            (0..bytes / size_of::<f64>()).try_for_each(|place| out.write_all(&value(place).to_le_bytes()))?;
        }
    }
    Ok(())
}

fn array_header(class: u32, shape: &[usize], name: &str) -> Vec<u8> {
    let flags = [class, 0].map(u32::to_le_bytes).concat();
    let shape: Vec<u8> = shape.iter().flat_map(|&size| (size as u32).to_le_bytes()).collect();
    [element(UINT32, &flags), element(INT32, &shape), element(INT8, name.as_bytes())].concat()
}

fn tag(kind: u32, bytes: usize) -> Vec<u8> {
    [kind, bytes as u32].map(u32::to_le_bytes).concat()
}

fn element(kind: u32, data: &[u8]) -> Vec<u8> {
    let mut bytes = [&tag(kind, data.len()), data].concat();
    bytes.resize(bytes.len().next_multiple_of(TAG_BYTES), 0);
    bytes
}
