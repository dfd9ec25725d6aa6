//! Reads ngspice's raw files, binary or ASCII.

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
    const BINARY: &[u8; 9] = b"\nBinary:\n";
    const ASCII: &[u8; 9] = b"\nValues:\n";
    let mut plots = Vec::new();
    while !bytes.is_empty() {
        let end = bytes.windows(BINARY.len()).position(|window| window == BINARY || window == ASCII);
        let (header, rest) = bytes.split_at(end.context("the raw file has no data")?);
        bytes = &rest[BINARY.len()..];
        let read_values = if rest.starts_with(BINARY) { binary_values } else { ascii_values };
        plots.push(read_plot(&String::from_utf8_lossy(header), &mut bytes, read_values)?);
    }
    Ok(plots)
}

/// Appends this many points, complex or not, to the vectors, and moves the data past them.
type ValueReader = fn(&mut &[u8], usize, bool, &mut [(String, Vec<Complex64>)]) -> Result<()>;

/// Reads the values that `header` announces, and moves `data` past them.
fn read_plot(header: &str, data: &mut &[u8], read_values: ValueReader) -> Result<Vectors> {
    let (fields, variables) = header.split_once("\nVariables:\n").context("the raw file has no variables")?;
    let field = |key: &str| {
        let value = fields.lines().find_map(|line| line.strip_prefix(key));
        value.map(str::trim).with_context(|| format!("the raw file lacks {key}"))
    };
    let points: usize = field("No. Points:")?.parse().context("the raw file has a bad point count")?;
    let mut vectors = Vec::new();
    for line in variables.lines() {
        let name = line.trim_start().split('\t').nth(1).context("the raw file has a nameless variable")?;
        vectors.push((name.to_owned(), Vec::new()));
    }
    read_values(data, points, field("Flags:")?.contains("complex"), &mut vectors)?;
    for (line, (_, values)) in variables.lines().zip(&mut vectors) {
        // A vector shorter than the plot is padded, and states its own length.
        let own_length = line.split_once("dims=").and_then(|(_, dims)| dims.trim().parse().ok());
        values.truncate(own_length.unwrap_or(points));
    }
    Ok(Vectors { name: field("Plotname:")?.to_owned(), vectors })
}

fn binary_values(
    data: &mut &[u8],
    points: usize,
    is_complex: bool,
    vectors: &mut [(String, Vec<Complex64>)],
) -> Result<()> {
    let value_size = if is_complex { 16 } else { 8 };
    let row_size = vectors.len() * value_size;
    let rows = data.split_off(..points.saturating_mul(row_size)).context("the raw file is cut short")?;
    for (column, (_, values)) in vectors.iter_mut().enumerate() {
        values.extend(rows.chunks_exact(row_size).map(|row| {
            let (parts, _) = row[column * value_size..][..value_size].as_chunks::<8>();
            Complex64::new(
                f64::from_ne_bytes(parts[0]),
                parts.get(1).map_or(0.0, |&im| f64::from_ne_bytes(im)),
            )
        }));
    }
    Ok(())
}

/// Each point is its number and then its values; a complex one is `re,im`.
fn ascii_values(
    data: &mut &[u8],
    points: usize,
    _: bool,
    vectors: &mut [(String, Vec<Complex64>)],
) -> Result<()> {
    let mut word = || {
        let rest = data.trim_ascii_start();
        // Without a blank after it, the last number may have lost digits.
        let end = rest.iter().position(u8::is_ascii_whitespace).context("the raw file is cut short")?;
        *data = rest[end..].trim_ascii_start();
        anyhow::Ok(str::from_utf8(&rest[..end]).unwrap_or_default())
    };
    for point in 0..points {
        ensure!(word()?.parse() == Ok(point), "point {point} of the raw file is out of place");
        for (_, values) in vectors.iter_mut() {
            let word = word()?;
            let (re, im) = word.split_once(',').unwrap_or((word, "0"));
            let value = re.parse().ok().zip(im.parse().ok()).map(|(re, im)| Complex64::new(re, im));
            values.push(value.with_context(|| format!("point {point} of the raw file has a bad number"))?);
        }
    }
    Ok(())
}
