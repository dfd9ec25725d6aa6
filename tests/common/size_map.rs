//! The size map's parameters as the plugin names them, and random maps.

use super::cards::{Case, Declared, Random, declared};
use super::host::{Kind, Module};
use std::sync::OnceLock;

/// The cells that one parameter has in one shape, such as `vto_l1w1` to `vto_l12w8`.
pub type Block = &'static [Declared];

/// What a knot or a cell has in common with its row or block: its name without the numbers of knots.
pub fn family(name: &str) -> String {
    let (stem, place) = name.rsplit_once('_').unwrap_or(("", name));
    format!("{stem} {}", place.replace(|letter: char| letter.is_ascii_digit(), ""))
}

/// The knots of the length, those of the width, then each block.
fn families() -> &'static [Vec<Declared>] {
    static FAMILIES: OnceLock<Vec<Vec<Declared>>> = OnceLock::new();
    FAMILIES.get_or_init(|| {
        let mut all = declared(Module::acmos(), Kind::Model);
        all.retain(|parameter| parameter.is_of_map);
        all.chunk_by(|one, other| family(&one.name) == family(&other.name)).map(<[_]>::to_vec).collect()
    })
}

/// Of the length and of the width.
pub fn knots() -> [&'static [Declared]; 2] {
    [&families()[0], &families()[1]]
}

pub fn blocks() -> impl Iterator<Item = Block> {
    families()[2..].iter().map(Vec::as_slice)
}

impl Random {
    /// The case with any number of knots around plausible sizes, and every cell slightly off 0.
    pub fn with_map(&mut self, case: &Case) -> Case {
        self.mapped(case, [0.1e-6, 0.3e-6], [1.05, 2.5], |random, cell| {
            5e-3 * random.between(cell.min, cell.max)
        })
    }

    /// The same with knots from the closest to far apart, and `share` of the cells anywhere in their ranges.
    pub fn with_wild_map(&mut self, case: &Case, share: f64) -> Case {
        let steps = self.pick(&[[1.0011, 1.002], [1.0011, 3.0], [2.0, 1e3]]);
        self.mapped(
            case,
            [1e-9, 1e-4],
            steps,
            |random, cell| {
                if random.unit() < share { random.extreme(cell) } else { 0.0 }
            },
        )
    }

    fn mapped(
        &mut self,
        case: &Case,
        first: [f64; 2],
        steps: [f64; 2],
        value: impl Fn(&mut Self, &Declared) -> f64,
    ) -> Case {
        let mut case = case.clone();
        for row in knots() {
            let (mut size, any) = (self.decades(first[0], first[1]), self.between(0.0, row.len() as f64));
            for knot in &row[..self.pick(&[any as usize, row.len()])] {
                if size <= knot.max {
                    case.card.0.insert(knot.name.clone(), size);
                }
                size *= self.decades(steps[0], steps[1]);
            }
        }
        case.card.0.extend(blocks().flatten().map(|cell| (cell.name.clone(), value(self, cell))));
        case
    }
}
