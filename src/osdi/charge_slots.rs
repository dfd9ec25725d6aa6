//! Keeps ngspice from integrating charges that no device has.
//!
//! For every node that declares a charge, ngspice integrates and checks the step in every instance, even where that
//! node is collapsed. The nodes of the distributed channel and the substrate would thus cost every other card a
//! quarter of its time. ngspice reads the declarations anew in each pass, so they are withdrawn until the first
//! instance needs them. Other hosts read them once, and always see them all.
//!
//! ngspice reserves two states for each declared charge before it calls setup. The module declares two states of its
//! own for each one withdrawn, so that the total never changes and no array can turn out too short.

use super::abi::{OSDI_NONE, OsdiDescriptor03, OsdiNode};
use std::sync::Mutex;

pub struct ChargeSlots {
    descriptor: *mut OsdiDescriptor03,
    nodes: *mut OsdiNode,
    declared: &'static [OsdiNode],
    /// A bit for each node that any instance has needed.
    needed: Mutex<u64>,
}

// SAFETY: the tables are written only under the lock, and only in setup, during which the host does not read them.
unsafe impl Sync for ChargeSlots {}

/// The spare items of a table have no name.
fn has_charge(node: &OsdiNode) -> bool {
    !node.name.is_null() && node.react_residual_off != OSDI_NONE
}

impl ChargeSlots {
    /// The pointers must be those of a writable descriptor and of its table of nodes, which starts as `declared`.
    pub const unsafe fn new(
        descriptor: *mut OsdiDescriptor03,
        nodes: *mut OsdiNode,
        declared: &'static [OsdiNode],
    ) -> Self {
        Self { descriptor, nodes, declared, needed: Mutex::new(0) }
    }

    /// Declares the charges of the nodes in `needed`, and of those that were needed before. The host must be in setup.
    pub unsafe fn require(&self, needed: u64) {
        let Ok(mut known) = self.needed.lock() else { return };
        if needed & !*known == 0 {
            return;
        }
        *known |= needed;
        let mut withdrawn = 0;
        for (index, node) in self.declared.iter().enumerate().filter(|(_, node)| has_charge(node)) {
            let is_needed = *known & 1 << index != 0;
            withdrawn += u32::from(!is_needed);
            // SAFETY: see `new`.
            unsafe {
                (*self.nodes.add(index)).react_residual_off =
                    if is_needed { node.react_residual_off } else { OSDI_NONE }
            }
        }
        // SAFETY: see `new`.
        unsafe { (*self.descriptor).num_states = 2 * withdrawn }
    }
}
