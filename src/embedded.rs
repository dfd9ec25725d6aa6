//! The plugin, as `build.rs` built it.

pub const PLUGIN_0_4: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/osdi_0_4/acmos.osdi"));
pub const PLUGIN_0_3: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/osdi_0_3/acmos.osdi"));
