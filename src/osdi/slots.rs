//! Parameter storage that the host writes into directly.

use crate::model::params::{DefaultValue, Params};
use std::ffi::c_void;

#[derive(Clone, Copy)]
#[repr(C)]
union Slot {
    real: f64,
    integer: i32,
}

#[repr(C)]
pub struct Slots<P: Params> {
    values: P::Each<Slot>,
    given: P::Each<bool>,
}

impl<P: Params> Slots<P> {
    /// The address of a parameter's value. The host does the writing, after this returns.
    pub fn address(&mut self, index: usize, for_writing: bool) -> *mut c_void {
        self.given.as_mut()[index] |= for_writing;
        (&raw mut self.values.as_mut()[index]).cast()
    }

    pub fn is_given(&self, index: usize) -> bool {
        self.given.as_ref().get(index) == Some(&true)
    }

    /// Sets the given values in `params`.
    pub fn apply_to(&self, params: &mut P) {
        for (index, (spec, slot)) in P::SPECS.iter().zip(self.values.as_ref()).enumerate() {
            if self.is_given(index) {
                // SAFETY: any bits are a valid value of either type.
                params.set_index(index, unsafe {
                    if spec.integer { f64::from(slot.integer) } else { slot.real }
                });
            }
        }
    }

    /// Fills the other slots from `params`, so that a host that reads them back shows what is in force.
    pub fn show(&mut self, params: &P) {
        for (index, spec) in P::SPECS.iter().enumerate() {
            if !self.is_given(index)
                && (params.is_given(index) || !matches!(spec.default, DefaultValue::Derived(_)))
            {
                let value = params.value(index);
                self.values.as_mut()[index] =
                    if spec.integer { Slot { integer: value as i32 } } else { Slot { real: value } };
            }
        }
    }
}
