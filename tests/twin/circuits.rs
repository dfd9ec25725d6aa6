//! The twin in ngspice, in place of the plugin.

use crate::common::golden;
use crate::twin;

#[test]
fn every_netlist_matches_its_goldens() {
    let names = golden::netlists();
    let failures: Vec<String> = names.iter().filter_map(|name| golden::compare(twin(), name).err()).collect();
    assert!(!names.is_empty() && failures.is_empty(), "{}", failures.join("\n"));
}
