//! Code that can be compiled for more than one kind of CPU.

use crate::math::Lanes;

pub trait Kernel<A, B> {
    /// Must be inlined, to take on the features of its caller.
    fn run<L: Lanes>(&mut self, a: A, b: B) -> u32;

    #[inline(never)]
    fn run_portable(&mut self, a: A, b: B) -> u32 {
        self.run::<[f64; 4]>(a, b)
    }
}
