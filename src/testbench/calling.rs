//! How a transistor is called: the names and units of its sizes, and the order of its terminals.

/// The parameter that takes a length or an area.
#[derive(Clone, Debug, PartialEq)]
pub struct SizeParam {
    pub name: String,
    /// The metres, or square metres, in one of its units.
    pub unit: f64,
}

impl SizeParam {
    pub fn new(name: &str, unit: f64) -> Self {
        Self { name: name.into(), unit }
    }

    /// Its name and value in a call, for a size in SI units.
    pub fn given(&self, size: f64) -> (String, f64) {
        (self.name.clone(), size / self.unit)
    }
}

/// How a model is given several fingers.
#[derive(Clone, Debug, PartialEq)]
pub enum Fingers {
    /// By this parameter, with `w` the total.
    Total(String),
    /// By this parameter, with `w` the width of one.
    Each(String),
    /// As devices in parallel.
    Copies,
    Impossible,
}

impl Fingers {
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Total(name) | Self::Each(name) => Some(name),
            Self::Copies => Some("m"),
            Self::Impossible => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Calling {
    pub width: SizeParam,
    pub length: SizeParam,
    pub fingers: Fingers,
    /// The drain's area and perimeter, then the source's.
    pub junctions: [Option<SizeParam>; 4],
    /// Whether those are of one finger.
    pub has_junctions_per_finger: bool,
    /// For each terminal, its place among drain, gate, source and bulk.
    pub terminals: [usize; 4],
    /// 1 for an NMOS and -1 for a PMOS.
    pub polarity: f64,
}

impl Calling {
    pub const USUAL_TERMINALS: [usize; 4] = [0, 1, 2, 3];
    /// The usual name of each of [`Self::junctions`], and the power of a length that it is.
    pub const USUAL_JUNCTIONS: [(&str, i32); 4] = [("ad", 2), ("pd", 1), ("as", 2), ("ps", 1)];

    /// The width, length and fingers of a call, for a total width and a length in metres.
    pub fn sizes(&self, w: f64, l: f64, nf: f64) -> Vec<(String, f64)> {
        let w = if matches!(self.fingers, Fingers::Each(_) | Fingers::Copies) { w / nf } else { w };
        let count = self.fingers.name().map(|name| (name.to_owned(), nf));
        [self.width.given(w), self.length.given(l)].into_iter().chain(count).collect()
    }

    /// The junction sizes of a call, for those totals that are known.
    pub fn junction_sizes(&self, totals: [Option<f64>; 4], nf: f64) -> Vec<(String, f64)> {
        let shares = if self.has_junctions_per_finger { nf } else { 1.0 };
        let given =
            |(param, total): (&Option<SizeParam>, Option<f64>)| Some(param.as_ref()?.given(total? / shares));
        self.junctions.iter().zip(totals).filter_map(given).collect()
    }
}

/// The nodes of drain, gate, source and bulk, in the order of `terminals`.
pub(super) fn wired(nodes: &str, terminals: [usize; 4]) -> String {
    let nodes: Vec<_> = nodes.split_whitespace().collect();
    terminals.map(|place| nodes[place]).join(" ")
}
