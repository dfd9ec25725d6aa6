//! Studies of one transistor in ngspice: RF figures, design tables and the papers' results.

pub mod gains;
