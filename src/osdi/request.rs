//! What the host passes to one evaluation.

/// `Nodes` holds each node's place in the host's solution.
pub struct EvalRequest<'a, Nodes> {
    pub flags: u32,
    /// It changes from one iteration to the next during gmin stepping.
    pub gmin: f64,
    solution: *const f64,
    nodes: &'a Nodes,
}

impl<'a, Nodes: AsRef<[u32]>> EvalRequest<'a, Nodes> {
    /// For as long as the request lives, `solution` must be readable at each index in `nodes`.
    #[inline(always)]
    pub unsafe fn new(flags: u32, gmin: f64, solution: *const f64, nodes: &'a Nodes) -> Self {
        Self { flags, gmin, solution, nodes }
    }

    #[inline(always)]
    pub fn voltage(&self, node: usize) -> f64 {
        // SAFETY: see `new`.
        unsafe { *self.solution.add(self.nodes.as_ref()[node] as usize) }
    }
}
