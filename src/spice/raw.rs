//! Reads ngspice's binary raw files.

use anyhow::{Context, Result, bail, ensure};
use num_complex::Complex64;

/// The vectors of one analysis.
#[derive(Clone, Debug, Default)]
pub struct Vectors {
    /// ngspice's name for the analysis, such as `AC Analysis`.
    pub name: String,
    /// Names and values. In a sweep the first is the swept quantity.
    pub vectors: Vec<(String, Vec<Complex64>)>,
}

impl Vectors {
    /// A vector by any of its spellings: `out` or `v(out)`, `i(v1)` or `v1#branch`, `@n1[gm]`.
    pub fn complex(&self, name: &str) -> Result<&[Complex64]> {
        Ok(&self.vectors[self.position(name)?].1)
    }

    /// The place of that vector in `vectors`.
    pub fn position(&self, name: &str) -> Result<usize> {
        let wanted = canonical(name);
        match self.vectors.iter().position(|(name, _)| canonical(name) == wanted) {
            Some(position) => Ok(position),
            None => {
                let names: Vec<&str> = self.vectors.iter().map(|(name, _)| name.as_str()).take(40).collect();
                bail!("the {} has no vector {name}, only {}", self.name, names.join(", "))
            }
        }
    }

    /// The real part of a vector.
    pub fn real(&self, name: &str) -> Result<Vec<f64>> {
        Ok(self.complex(name)?.iter().map(|value| value.re).collect())
    }
}

/// ngspice wraps a name in `v()` or `i()` by the vector's unit when it writes it.
fn canonical(name: &str) -> String {
    let name = name.to_lowercase();
    let inside = |prefix| name.strip_prefix(prefix)?.strip_suffix(')');
    let bare = inside("v(").or(inside("i(")).unwrap_or(&name);
    let is_branch = name.starts_with("i(") && bare.starts_with(['v', 'l', 'e', 'h', 'b']);
    if is_branch && !bare.ends_with("#branch") { format!("{bare}#branch") } else { bare.to_owned() }
}

/// Every plot of a raw file, in order.
pub fn parse(mut bytes: &[u8]) -> Result<Vec<Vectors>> {
    const DATA_MARK: &[u8] = b"\nBinary:\n";
    let mut plots = Vec::new();
    while !bytes.is_empty() {
        let end = bytes.windows(DATA_MARK.len()).position(|window| window == DATA_MARK);
        let end = end.context("the raw file has no binary data")?;
        let header = String::from_utf8_lossy(&bytes[..end]);
        bytes = &bytes[end + DATA_MARK.len()..];
        plots.push(read_plot(&header, &mut bytes)?);
    }
    Ok(plots)
}

/// Reads the values that `header` announces, and moves `data` past them.
fn read_plot(header: &str, data: &mut &[u8]) -> Result<Vectors> {
    let (fields, variables) = header.split_once("\nVariables:\n").context("the raw file has no variables")?;
    let field = |key: &str| {
        let value = fields.lines().find_map(|line| line.strip_prefix(key));
        value.map(str::trim).with_context(|| format!("the raw file lacks {key}"))
    };
    let points: usize = field("No. Points:")?.parse().context("the raw file has a bad point count")?;
    let value_size = if field("Flags:")?.contains("complex") { 16 } else { 8 };
    let row_size = variables.lines().count() * value_size;
    ensure!(points.saturating_mul(row_size) <= data.len(), "the raw file is cut short");
    let (rows, rest) = data.split_at(points * row_size);
    *data = rest;

    let mut vectors = Vec::new();
    for (column, line) in variables.lines().enumerate() {
        let name = line.trim_start().split('\t').nth(1).context("the raw file has a nameless variable")?;
        // A vector shorter than the plot is padded, and states its own length.
        let own_length = line.split_once("dims=").and_then(|(_, dims)| dims.trim().parse().ok());
        let values = rows.chunks_exact(row_size).take(own_length.unwrap_or(points)).map(|row| {
            let (parts, _) = row[column * value_size..][..value_size].as_chunks::<8>();
            Complex64::new(
                f64::from_ne_bytes(parts[0]),
                parts.get(1).map_or(0.0, |&im| f64::from_ne_bytes(im)),
            )
        });
        vectors.push((name.to_owned(), values.collect()));
    }
    Ok(Vectors { name: field("Plotname:")?.to_owned(), vectors })
}
