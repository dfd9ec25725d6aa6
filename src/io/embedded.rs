//! What the command carries, so that it needs no checkout: the plugin from `build.rs`, the cards, the kit
//! libraries and the symbols.

pub const PLUGIN_0_4: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/osdi_0_4/acmos.osdi"));
pub const PLUGIN_0_3: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/osdi_0_3/acmos.osdi"));

/// Files by name, with their text.
pub type Files = &'static [(&'static str, &'static str)];

macro_rules! files {
    ($folder:literal: $($name:literal),*) => {
        &[$(($name, include_str!(concat!("../../ngspice-plugin/", $folder, "/", $name)))),*]
    };
}

pub const CARDS: Files = files!("cards": "sg13g2.lib", "sky130.lib");
pub static KITS: Files = files!(".": "kits/sky130.lib", "kits/sg13g2_lv.lib", "kits/sg13g2_hv.lib");
pub const SYMBOLS: Files = files!("xschem": "acmos_nmos.sym", "acmos_pmos.sym", "acmos_ov.sym");
