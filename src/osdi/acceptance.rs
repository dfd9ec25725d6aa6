//! Tells which of an instance's evaluations were at an accepted solution.
//!
//! No host says so. It shows in what the host does next: it linearises, moves on in time, or starts another solve.

use super::abi::*;

/// ngspice gives up on a solve after this many iterations, or after more if its options say so.
const FEWEST_BEFORE_GIVING_UP: u32 = 100;

#[derive(Clone, Copy, PartialEq, Default)]
pub enum Purpose {
    /// An iteration of an operating point or a DC sweep.
    #[default]
    Static,
    /// An iteration of the operating point that a transient starts from.
    TransientStart,
    /// An iteration of a time step. ngspice also takes such steps, with its clock stopped, to find an operating point.
    TimeStep,
    /// The small-signal values of an operating point that has been found.
    Linearisation,
}

impl Purpose {
    /// Nothing for a call that says nothing about acceptance, as in harmonic balance.
    pub fn of(flags: u32) -> Option<Self> {
        let has = |flag: u32| flags & flag != 0;
        match (has(ENABLE_LIM), has(ANALYSIS_TRAN)) {
            (true, false) => Some(Self::Static),
            (true, true) if has(CALC_REACT_JACOBIAN) => Some(Self::TimeStep),
            (true, true) => Some(Self::TransientStart),
            (false, _) => (has(CALC_REACT_JACOBIAN) && !has(CALC_RESIST_RESIDUAL | CALC_REACT_RESIDUAL))
                .then_some(Self::Linearisation),
        }
    }

    fn is_transient(self) -> bool {
        matches!(self, Self::TransientStart | Self::TimeStep)
    }
}

/// One evaluation.
#[derive(Clone, Copy, Default)]
pub struct Iteration {
    pub purpose: Purpose,
    /// The host starts from nothing: a new analysis, a new curve, or a fallback after a failure.
    pub starts_afresh: bool,
    /// The instance refused to call it converged.
    pub is_limited: bool,
    pub time: f64,
    pub gmin: f64,
    pub source_scale: f64,
    /// The address of the host's solution.
    pub vector: usize,
}

/// The last evaluation, and how the host came to it.
#[derive(Default)]
pub struct Progress {
    last: Iteration,
    /// Only ngspice is known well enough to tell its solves apart. It swaps two vectors after each iteration
    /// but a solve's last, so a new solve is one that finds the same vector again.
    knows_solves: bool,
    /// Of the present solve.
    iterations: u32,
    /// The solve only leads to another: a step of gmin.
    is_stepping: bool,
    /// The solve replaces a rejected time step, so it is short of the transient's end.
    is_retry: bool,
    has_clock: bool,
}

/// An evaluation was at an accepted solution.
#[derive(Clone, Copy)]
pub struct Accepted {
    /// In a transient.
    pub time: Option<f64>,
}

impl Progress {
    pub fn new(host_is_ngspice: bool) -> Self {
        Self { knows_solves: host_is_ngspice, ..Self::default() }
    }

    /// Moves on to `next`, and returns what that says of the evaluation before it.
    pub fn advance(&mut self, next: Iteration) -> Option<Accepted> {
        let last = self.last;
        let is_new_solve = next.starts_afresh || next.vector == last.vector;
        let accepted = if next.starts_afresh {
            self.ending()
        } else if last.purpose.is_transient() && next.purpose.is_transient() {
            let moves_on = next.time > last.time;
            self.has_clock |= moves_on;
            (moves_on && !last.is_limited).then_some(Accepted { time: Some(last.time) })
        } else if !is_new_solve || !is_same(last.gmin, next.gmin) || last.source_scale != next.source_scale {
            None
        } else if last.purpose == Purpose::Static && next.purpose == Purpose::Static {
            // A sweep goes on only from a point that converged, in however many iterations.
            self.may_have_converged().then_some(Accepted { time: None })
        } else {
            self.ending()
        };

        if is_new_solve {
            self.iterations = 0;
            self.is_stepping = !next.starts_afresh && !is_same(last.gmin, next.gmin);
            self.is_retry = !next.starts_afresh && next.time < last.time && next.purpose.is_transient();
        }
        self.has_clock &= !next.starts_afresh;
        (self.last, self.iterations) = (next, self.iterations.saturating_add(1));
        accepted
    }

    /// What the last evaluation was if none follows from it: the analysis has either finished or failed.
    pub fn ending(&self) -> Option<Accepted> {
        let is_complete = match self.last.purpose {
            Purpose::Static => self.last.source_scale == 1.0,
            Purpose::TimeStep => !self.is_retry,
            Purpose::TransientStart | Purpose::Linearisation => false,
        };
        (is_complete && self.may_have_converged() && self.iterations <= FEWEST_BEFORE_GIVING_UP)
            .then_some(Accepted { time: self.has_clock.then_some(self.last.time) })
    }

    /// ngspice never accepts a solve's first iteration.
    fn may_have_converged(&self) -> bool {
        self.knows_solves && self.iterations > 1 && !self.last.is_limited && !self.is_stepping
    }
}

/// Stepping comes back to the circuit's own gmin only within rounding.
fn is_same(gmin: f64, other: f64) -> bool {
    (gmin - other).abs() <= 1e-9 * gmin
}
