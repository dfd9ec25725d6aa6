//! The comment line before each subcircuit of a library, which says what the subcircuit stands in for.

use crate::spice::{Definition, comment};

const MARK: &str = "stands in for:";

#[derive(Clone, Debug, PartialEq)]
pub struct Provenance {
    pub device: String,
    /// Of the foundry's definition, in the section that was fitted.
    pub fingerprint: String,
    /// The `.option scale` under which the foundry's device was measured.
    pub scale: f64,
    /// The instance parameters that the foundry's device obeys, and that ours accepts but ignores.
    pub unfollowed: Vec<String>,
}

impl Provenance {
    pub fn new(definition: &Definition, unfollowed: &[String]) -> Self {
        Self {
            device: definition.name.clone(),
            fingerprint: definition.fingerprint().map(|found| found.digest).unwrap_or_default(),
            scale: definition.scale,
            unfollowed: unfollowed.iter().map(|name| name.to_lowercase()).collect(),
        }
    }

    /// One line, without its line end.
    pub fn comment(&self) -> String {
        let Self { device, fingerprint, scale, unfollowed } = self;
        let unfollowed = unfollowed.join(",");
        comment(&format!("{MARK} {device} fingerprint={fingerprint} scale={scale:e} ignores={unfollowed}"))
    }

    /// Reads a line that [`Self::comment`] wrote. It passes over keys that a later release may add.
    pub fn read(line: &str) -> Option<Self> {
        let mut words = line.strip_prefix('*')?.trim_start().strip_prefix(MARK)?.split_whitespace();
        let device = words.next()?.to_lowercase();
        let value = |key: &str| words.clone().find_map(|word| word.strip_prefix(key)?.strip_prefix('='));
        let unfollowed = value("ignores")?.split(',').filter(|name| !name.is_empty());
        Some(Self {
            device,
            fingerprint: value("fingerprint")?.to_owned(),
            scale: value("scale")?.parse().ok()?,
            unfollowed: unfollowed.map(str::to_lowercase).collect(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_comment_reads_back_and_tells_corners_apart() {
        let dir = tempfile::tempdir().unwrap();
        let section = |name: &str, vto: &str| {
            format!(
                ".lib {name}\n.option scale=1u\n.param v={vto}\n.subckt fet d g s b\nm1 d g s b core\n\
                 .model core nmos vto=v\n.ends\n.endl\n"
            )
        };
        let kit = dir.path().join("kit.lib");
        std::fs::write(&kit, section("tt", "0.4") + &section("ss", "0.5") + &section("ll", "400m")).unwrap();
        let of = |section, unfollowed: &[String]| {
            Provenance::new(&Definition::read(&kit, Some(section), "fet").unwrap(), unfollowed)
        };
        for typical in [of("tt", &[]), of("tt", &["sa".into(), "SB".into()])] {
            assert_eq!(Provenance::read(&typical.comment()).as_ref(), Some(&typical));
            assert_eq!(typical.scale, 1e-6);
        }
        assert_eq!(of("tt", &[]), of("ll", &[]));
        assert_ne!(of("tt", &[]), of("ss", &[]));
    }
}
