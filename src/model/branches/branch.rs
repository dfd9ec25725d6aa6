//! The declaration of a branch. Matrix entries, collapsing, noise sources and stamps all follow from it.

use super::node::{Ends, Node};
use std::ffi::CStr;

/// What a branch's current or charge is a function of.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Depends {
    /// The branch has none.
    Nothing,
    /// The three voltages between the channel's nodes.
    Bias,
    /// It is proportional to its part's `CONTROLS`.
    Controls,
    Both,
}

impl Depends {
    pub const fn on_bias(self) -> bool {
        matches!(self, Self::Bias | Self::Both)
    }

    pub const fn on_controls(self) -> bool {
        matches!(self, Self::Controls | Self::Both)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spectrum {
    White,
    PowerLaw,
}

#[derive(Clone, Copy, Debug)]
pub struct NoiseSource {
    pub name: &'static CStr,
    pub spectrum: Spectrum,
}

#[derive(Clone, Copy, Debug)]
pub struct Branch {
    pub ends: Ends,
    pub current: Depends,
    pub charge: Depends,
    pub noise: Option<NoiseSource>,
    /// Whether the first end joins the second where the branch is not live. Otherwise it is then open.
    pub collapses: bool,
}

impl Branch {
    pub const fn new(from: Node, to: Node) -> Self {
        Self {
            ends: (from, to),
            current: Depends::Nothing,
            charge: Depends::Nothing,
            noise: None,
            collapses: false,
        }
    }

    /// A conductance that gives `inner` a voltage of its own. Its ends must be its part's control.
    pub const fn series(inner: Node, outer: Node) -> Self {
        Self { collapses: true, ..Self::new(inner, outer).current(Depends::Controls) }
    }

    pub const fn current(self, current: Depends) -> Self {
        Self { current, ..self }
    }

    pub const fn charge(self, charge: Depends) -> Self {
        Self { charge, ..self }
    }

    pub const fn noise(self, name: &'static CStr, spectrum: Spectrum) -> Self {
        Self { noise: Some(NoiseSource { name, spectrum }), ..self }
    }
}
