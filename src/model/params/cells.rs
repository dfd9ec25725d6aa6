//! The parameters of the size map, which are too many to declare one by one. See `docs/scaling.md`.

use super::spec::{DefaultValue, Group, Spec, text};

pub const LENGTH_KNOTS: usize = 12;
pub const WIDTH_KNOTS: usize = 8;
/// One finger is the first knot, and has no cell.
pub const FINGER_KNOTS: [f64; 5] = [1.0, 2.0, 3.0, 8.0, 64.0];
/// The knots stand before all cells.
pub const KNOTS: usize = LENGTH_KNOTS + WIDTH_KNOTS;

/// Which cells a parameter has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellShape {
    /// One for each length with each width.
    Surface,
    Lengths,
    Widths,
    Fingers,
}

impl CellShape {
    pub const fn cells(self) -> usize {
        match self {
            Self::Surface => LENGTH_KNOTS * WIDTH_KNOTS,
            Self::Lengths => LENGTH_KNOTS,
            Self::Widths => WIDTH_KNOTS,
            Self::Fingers => FINGER_KNOTS.len() - 1,
        }
    }
}

/// Cells that add to the terms of one parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellBlock {
    /// That parameter's position in its table.
    pub of: usize,
    pub follows_temperature: bool,
    pub shape: CellShape,
}

/// A name with its NUL, and its length.
#[derive(Clone, Copy)]
pub struct Spelling([u8; 20], usize);

impl Spelling {
    const EMPTY: Self = Self([0; _], 0);

    const fn and(mut self, more: &str) -> Self {
        self.0.split_at_mut(self.1).1.split_at_mut(more.len()).0.copy_from_slice(more.as_bytes());
        Self(self.0, self.1 + more.len())
    }

    /// For numbers below 100.
    const fn numbered(mut self, number: usize) -> Self {
        if number >= 10 {
            self = self.numbered(number / 10);
        }
        self.0[self.1] = b'0' + (number % 10) as u8;
        Self(self.0, self.1 + 1)
    }
}

/// Of the knots and the cells together.
pub const fn count(blocks: &[CellBlock]) -> usize {
    let (mut count, mut block) = (if blocks.is_empty() { 0 } else { KNOTS }, 0);
    while block < blocks.len() {
        count += blocks[block].shape.cells();
        block += 1;
    }
    count
}

/// `lknot1`, `wknot1`, then such as `vto_l1w1`, `vto_t_l1w1`, `lc_l1`, `lc_w1` and `cfr_nf2`.
pub const fn spellings<const N: usize>(declared: &[Spec], blocks: &[CellBlock]) -> [Spelling; N] {
    let (mut all, mut next, mut block) = ([Spelling::EMPTY; N], 0, 0);
    while next < N && next < KNOTS {
        all[next] = match next.checked_sub(LENGTH_KNOTS) {
            None => Spelling::EMPTY.and("lknot").numbered(next + 1),
            Some(knot) => Spelling::EMPTY.and("wknot").numbered(knot + 1),
        };
        next += 1;
    }
    while block < blocks.len() {
        let CellBlock { of, follows_temperature, shape } = blocks[block];
        let stem = Spelling::EMPTY.and(text(declared[of].c_names[0]));
        let (stem, mut cell) = (stem.and(if follows_temperature { "_t_" } else { "_" }), 0);
        while cell < shape.cells() {
            all[next] = match shape {
                CellShape::Surface => {
                    stem.and("l").numbered(cell / WIDTH_KNOTS + 1).and("w").numbered(cell % WIDTH_KNOTS + 1)
                }
                CellShape::Lengths => stem.and("l").numbered(cell + 1),
                CellShape::Widths => stem.and("w").numbered(cell + 1),
                CellShape::Fingers => stem.and("nf").numbered(FINGER_KNOTS[cell + 1] as usize),
            };
            (next, cell) = (next + 1, cell + 1);
        }
        block += 1;
    }
    all
}

pub const fn names<const N: usize>(spellings: &'static [Spelling; N]) -> [&'static str; N] {
    let (mut names, mut next) = ([""; N], 0);
    while next < N {
        let Ok(name) = str::from_utf8(spellings[next].0.split_at(spellings[next].1 + 1).0) else {
            panic!("names are ASCII")
        };
        names[next] = name;
        next += 1;
    }
    names
}

const KNOT: Spec = Spec {
    c_names: &[],
    c_unit: "m\0",
    c_description: "Drawn size at a knot of the size map; 0 for none\0",
    group: Group::SizeMap,
    default: DefaultValue::Value(0.0),
    integer: false,
    min: 0.0,
    max: 100.0,
    law: None,
    term: None,
    prior: None,
};

/// The declared parameters, then the knots, then the cells of each block.
pub const fn appended<const N: usize>(
    declared: &[Spec],
    blocks: &[CellBlock],
    mut names: &'static [&'static str],
) -> [Spec; N] {
    let (mut all, mut next, mut block) = ([KNOT; N], N - names.len() + KNOTS, 0);
    let (own, mut added) = all.split_at_mut(declared.len());
    own.copy_from_slice(declared);
    while let [spec, others @ ..] = added {
        (spec.c_names, names) = names.split_at(1);
        added = others;
    }
    while block < blocks.len() {
        let CellBlock { of, follows_temperature, shape } = blocks[block];
        let law = declared[of].law.expect("only a parameter that scales has cells");
        let (end, (min, max)) = (next + shape.cells(), law.term_range(follows_temperature));
        while next < end {
            let c_names = all[next].c_names;
            all[next] =
                Spec { c_names, c_unit: "\0", c_description: "Cell of the size map\0", min, max, ..KNOT };
            next += 1;
        }
        block += 1;
    }
    all
}
