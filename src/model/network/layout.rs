//! What follows from the list of parts: the rows and slopes of a tangent, the matrix entries, the pairs of nodes
//! that can collapse, and the noise sources.

use super::list::PARTS;
use super::roster::{Roster, const_for};
use crate::model::branches::{Branch, Depends, Ends, MOST_CONTROLS, Node, NoiseSource};

/// A set of branches.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Branches(u64);

impl Branches {
    pub const NONE: Self = Self(0);

    pub const fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline(always)]
    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline(always)]
    pub const fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline(always)]
    pub const fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// Which of a branch's two amounts is meant.
#[derive(Clone, Copy, PartialEq)]
pub enum Carries {
    Current,
    Charge,
}

impl Carries {
    pub const fn is_charge(self) -> bool {
        matches!(self, Self::Charge)
    }

    const fn of(self, branch: &Branch) -> Depends {
        if self.is_charge() { branch.charge } else { branch.current }
    }
}

/// A branch in its place in the list.
#[derive(Clone, Copy)]
pub struct Listed {
    pub branch: Branch,
    /// The set of it alone.
    pub alone: Branches,
    part: usize,
    /// Its position in its part.
    position: usize,
}

pub const BRANCHES: Roster<Listed> = {
    let mut branches = Roster::EMPTY;
    const_for!((part, declared) in PARTS => {
        assert!(declared.controls.len() <= MOST_CONTROLS);
        let mut position = 0;
        while position < declared.branches.len() {
            let alone = Branches(1 << branches.len);
            branches.push(Listed { branch: declared.branches[position], alone, part, position });
            position += 1;
        }
    });
    branches
};

/// A node whose current or charge is not just linear in the controls, with the branches that make it so.
#[derive(Clone, Copy)]
pub struct NodeRow {
    pub node: Node,
    pub users: Branches,
}

/// The rows of the channel's four nodes come first, and are always there.
pub const BLOCK: usize = 4;
pub const CURRENT_ROWS: Roster<NodeRow> = rows(Carries::Current);
pub const CHARGE_ROWS: Roster<NodeRow> = rows(Carries::Charge);

const fn rows(carries: Carries) -> Roster<NodeRow> {
    let (mut rows, mut turn) = (Roster::EMPTY, 0);
    while turn < Node::COUNT {
        // The terminals follow the block, since common cards have a row there.
        let index = if turn < BLOCK {
            turn + Node::TERMINALS
        } else if turn < BLOCK + Node::TERMINALS {
            turn - BLOCK
        } else {
            turn
        };
        let (node, mut users) = (Node::ALL[index], Branches::NONE);
        const_for!((_index, Listed { branch, alone, .. }) in BRANCHES => {
            let depends = carries.of(&branch);
            let needs_row = depends.on_bias() || carries.is_charge() && depends.on_controls();
            if needs_row && (same(branch.ends.0, node) || same(branch.ends.1, node)) {
                users = users.with(alone);
            }
        });
        if turn < BLOCK || users.meets(users) {
            rows.push(NodeRow { node, users });
        }
        turn += 1;
    }
    rows
}

pub const fn row_of(rows: &Roster<NodeRow>, node: Node) -> Option<usize> {
    const_for!((row, known) in rows => {
        if same(known.node, node) {
            return Some(row);
        }
    });
    None
}

const fn same(a: Node, b: Node) -> bool {
    a as usize == b as usize
}

/// The rows of a branch's two ends.
const fn end_rows(rows: &Roster<NodeRow>, (from, to): Ends) -> Option<(usize, usize)> {
    match (row_of(rows, from), row_of(rows, to)) {
        (Some(from), Some(to)) => Some((from, to)),
        _ => None,
    }
}

/// The derivative of one branch's current or charge by one of its part's controls.
#[derive(Clone, Copy)]
pub struct Slope {
    pub of: Listed,
    pub carries: Carries,
    pub control: Ends,
    /// Of a charge's two ends, in `CHARGE_ROWS`.
    pub rows: Option<(usize, usize)>,
    /// The control's position in its part.
    position: usize,
}

pub const SLOPES: Roster<Slope> = {
    let mut slopes = Roster::EMPTY;
    const_for!((_index, of) in BRANCHES => {
        let (controls, mut turn) = (PARTS.at(of.part).controls, 0);
        while turn < 2 * controls.len() {
            let (carries, position) = ([Carries::Current, Carries::Charge][turn % 2], turn / 2);
            if carries.of(&of.branch).on_controls() {
                let rows = if carries.is_charge() { end_rows(&CHARGE_ROWS, of.branch.ends) } else { None };
                slopes.push(Slope { of, carries, control: controls[position], rows, position });
            }
            turn += 1;
        }
    });
    slopes
};

/// The branches whose current or charge depends on a control.
pub const fn controlled(carries: Carries) -> Branches {
    let mut branches = Branches::NONE;
    const_for!((_index, Listed { branch, alone, .. }) in BRANCHES => {
        if carries.of(&branch).on_controls() {
            branches = branches.with(alone);
        }
    });
    branches
}

/// All branches of the parts that put charge on a node outside the block. Cards without them take a shorter path.
pub const FURTHER: Branches = {
    let mut branches = Branches::NONE;
    const_for!((row, NodeRow { users, .. }) in CHARGE_ROWS => {
        const_for!((part, _) in PARTS => {
            if row >= BLOCK && of_part(part).meets(users) {
                branches = branches.with(of_part(part));
            }
        });
    });
    branches
};

/// The nodes from this one on have only `FURTHER` branches.
pub const FIRST_FURTHER_NODE: usize = {
    let mut first = Node::TERMINALS + BLOCK;
    const_for!((_index, Listed { branch, alone, .. }) in BRANCHES => {
        let (from, to) = (branch.ends.0 as usize, branch.ends.1 as usize);
        while !alone.meets(FURTHER) && (from >= first || to >= first) {
            first += 1;
        }
    });
    first
};

/// The branches that change neither the DC solution nor the capacitances at low frequencies.
pub const RESTING: Branches = {
    let mut branches = Branches::NONE;
    const_for!((part, declared) in PARTS => {
        if declared.rests_at_dc {
            branches = branches.with(of_part(part));
        }
    });
    branches
};

const fn of_part(part: usize) -> Branches {
    let mut branches = Branches::NONE;
    const_for!((_index, listed) in BRANCHES => {
        if listed.part == part {
            branches = branches.with(listed.alone);
        }
    });
    branches
}

/// The branches that give a node outside the block a current.
pub const BEYOND_BLOCK: Branches = {
    let mut branches = controlled(Carries::Current);
    const_for!((row, NodeRow { users, .. }) in CURRENT_ROWS => {
        if row >= BLOCK {
            branches = branches.with(users);
        }
    });
    branches
};

/// The controls that a tangent holds for only while they stay still, with the branches that are not linear in them.
pub const WATCHED: Roster<(Ends, Branches)> = {
    let mut watched = Roster::EMPTY;
    const_for!((part, declared) in PARTS => {
        let (mut users, mut control) = (Branches::NONE, 0);
        const_for!((_index, listed) in BRANCHES => {
            if listed.part == part && listed.branch.current.on_bias() {
                users = users.with(listed.alone);
            }
        });
        while control < declared.controls.len() && users.meets(users) {
            watched.push((declared.controls[control], users));
            control += 1;
        }
    });
    watched
};

/// Where a part's results go.
pub struct Places<const PART: usize>;

/// A branch's current or charge, to be added to one row and taken from another.
#[derive(Clone, Copy)]
pub struct Sum {
    pub branch: usize,
    pub carries: Carries,
    pub rows: (usize, usize),
}

impl<const PART: usize> Places<PART> {
    pub const BRANCHES: Branches = of_part(PART);

    pub const SUMS: Roster<Sum> = {
        let mut sums = Roster::EMPTY;
        const_for!((_index, Listed { branch, part, position, .. }) in BRANCHES => {
            if part == PART && branch.current.on_bias() {
                let rows = end_rows(&CURRENT_ROWS, branch.ends).unwrap();
                sums.push(Sum { branch: position, carries: Carries::Current, rows });
            }
            if part == PART && branch.charge.on_bias() {
                let rows = end_rows(&CHARGE_ROWS, branch.ends).unwrap();
                sums.push(Sum { branch: position, carries: Carries::Charge, rows });
            }
        });
        sums
    };

    /// The position in `SLOPES`, and the branch, amount and control within the part.
    pub const SLOPES: Roster<(usize, usize, Carries, usize)> = {
        let mut slopes = Roster::EMPTY;
        const_for!((index, slope) in SLOPES => {
            if slope.of.part == PART {
                slopes.push((index, slope.of.position, slope.carries, slope.position));
            }
        });
        slopes
    };
}

/// A place in the matrix, and whether it has a conductance and a capacitance.
#[derive(Clone, Copy)]
pub struct MatrixEntry {
    pub row: Node,
    pub column: Node,
    pub is_resistive: bool,
    pub is_reactive: bool,
}

/// The reactive entries come first.
pub const ENTRIES: Roster<MatrixEntry> = {
    const fn add(entries: &mut Roster<MatrixEntry>, row: Node, column: Node, carries: Carries) {
        if same(column, Node::Ground) {
            return;
        }
        let mut index = 0;
        while let Some(known) = entries.get(index)
            && !(same(known.row, row) && same(known.column, column))
        {
            index += 1;
        }
        if index == entries.len {
            entries.push(MatrixEntry { row, column, is_resistive: false, is_reactive: carries.is_charge() });
        }
        entries.at_mut(index).is_resistive |= !carries.is_charge();
    }

    const fn add_all(entries: &mut Roster<MatrixEntry>, rows: &Roster<NodeRow>, carries: Carries) {
        const_for!((_index, row) in rows => {
            let mut column = 0;
            while column < Node::INNER.len() {
                add(entries, row.node, Node::INNER[column], carries);
                column += 1;
            }
        });
        const_for!((_index, slope) in SLOPES => {
            if slope.carries.is_charge() == carries.is_charge() {
                let ((from, to), (plus, minus)) = (slope.of.branch.ends, slope.control);
                add(entries, from, plus, carries);
                add(entries, from, minus, carries);
                add(entries, to, plus, carries);
                add(entries, to, minus, carries);
            }
        });
    }

    let mut entries = Roster::EMPTY;
    add_all(&mut entries, &CHARGE_ROWS, Carries::Charge);
    add_all(&mut entries, &CURRENT_ROWS, Carries::Current);
    entries
};

/// The branches whose first end joins the second where they are not live.
pub const COLLAPSIBLE: Roster<Listed> = {
    let mut pairs = Roster::EMPTY;
    const_for!((_index, listed) in BRANCHES => {
        if listed.branch.collapses {
            pairs.push(listed);
        }
    });
    pairs
};

/// Every voltage that the device depends on.
pub const INPUTS: Roster<Ends> = {
    let (mut inputs, [drain, gate, source, bulk]) = (Roster::EMPTY, Node::INNER);
    inputs.extend(&[(drain, bulk), (gate, bulk), (source, bulk)]);
    const_for!((_index, declared) in PARTS => {
        inputs.extend(declared.controls);
    });
    inputs
};

/// In the order of `Device::noise`.
pub const NOISE_SOURCES: Roster<(NoiseSource, Ends)> = {
    let mut sources = Roster::EMPTY;
    const_for!((_index, Listed { branch, .. }) in BRANCHES => {
        if let Some(source) = branch.noise {
            sources.push((source, branch.ends));
        }
    });
    sources
};
