//! The paths by which a deck reads and alters a transistor, such as `@m.x1.m1[gm]`, in the foundry's
//! spelling and in ours.

use crate::io::text::excerpt;
use crate::model::network::operating_point::OUTPUTS;
use crate::model::params::{Instance, Params, Spec};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

/// BSIM's names for values that we report under another. Its transcapacitances have the opposite sign of ours.
const OF_BUILT_IN: [(&str, &str); 17] = [
    ("cgso", "cgsol"),
    ("cgdo", "cgdol"),
    ("cgbo", "cgbol"),
    ("capbd", "cjd"),
    ("capbs", "cjs"),
    ("cdg", "cdgb"),
    ("cds", "cdsb"),
    ("cdb", "cdbb"),
    ("cgd", "cgdb"),
    ("cgs", "cgsb"),
    ("cgb", "cgbb"),
    ("csd", "csdb"),
    ("csg", "csgb"),
    ("csb", "csbb"),
    ("cbd", "cbdb"),
    ("cbg", "cbgb"),
    ("cbs", "cbsb"),
];
/// PSP's name, which is that of a parameter in our card.
const OF_PLUGIN: [(&str, &str); 1] = [("rg", "rgate")];
/// The width of a column of `print`, less the `@`. ngspice cuts longer names off.
const COLUMN: usize = 14;

#[derive(Default)]
pub struct Paths {
    /// In the foundry's spelling, each with the metres in its unit of size if it is an M device.
    pub replaced: BTreeMap<String, Option<f64>>,
    /// The other M and N instances, which may have the same inner names.
    pub others: BTreeSet<String>,
}

/// A path in a line, and the name in the brackets after it.
struct Mention<'a> {
    path: &'a str,
    value: Option<&'a str>,
}

impl Paths {
    /// A line of the deck in our spelling. `unknown` gets a message for each thing that it asks for and that we lack.
    pub fn ours<'a>(&self, line: &'a str, unknown: &mut Vec<String>) -> Cow<'a, str> {
        respell(line, |Mention { path, value }| {
            let Some(scale) = self.meant_by(path) else {
                unknown.extend(self.instead_of(path).map(|own| {
                    format!(
                        "acmos has no {} in the replaced device, whose one transistor is {}",
                        excerpt(path),
                        excerpt(own)
                    )
                }));
                return None;
            };
            let value = value.map(str::to_lowercase).map(|value| {
                let alias = aliases(scale).iter().find(|(theirs, _)| *theirs == value);
                alias.map_or(value, |(_, ours)| (*ours).into())
            });
            let lacking = value.as_ref().filter(|value| !value.contains('$') && !is_readable(value));
            unknown.extend(
                lacking.map(|name| format!("acmos reports no operating-point value {}", excerpt(name))),
            );
            Some((if scale.is_some() { with_letter(path, 'm', 'n') } else { path.into() }, value))
        })
    }

    /// A line of ngspice's output in the foundry's spelling.
    pub fn theirs<'a>(&self, line: &'a str) -> Cow<'a, str> {
        respell(line, |Mention { path, value }| {
            let lower = Some(path.to_lowercase()).filter(|lower| lower.starts_with("n."))?;
            let built_in = with_letter(&lower, 'n', 'm');
            let is_cut = path.len() >= COLUMN && value.is_none() && {
                let starts =
                    |next: Option<&String>, start: &str| next.is_some_and(|next| next.starts_with(start));
                starts(self.replaced.range(built_in.clone()..).next().map(|(next, _)| next), &built_in)
                    && !starts(self.others.range(lower.clone()..).next(), &lower)
            };
            let scale = self.replaced.get(&lower).or(self.replaced.get(&built_in)).copied();
            let scale = scale.or(is_cut.then_some(Some(1.0)))?;
            let alias =
                |value| aliases(scale).iter().find(|(_, ours)| *ours == value).map_or(value, |pair| pair.0);
            let path = if scale.is_some() { with_letter(path, 'n', 'm') } else { path.into() };
            Some((path, value.map(|value| alias(value).into())))
        })
    }

    /// The same for a file, which may have binary data between its lines.
    pub fn theirs_in_file(&self, bytes: &[u8]) -> Vec<u8> {
        let mut restored = Vec::with_capacity(bytes.len());
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            match std::str::from_utf8(piece) {
                Ok(line) if line.contains("n.") => restored.extend(self.theirs(line).as_bytes()),
                _ => restored.extend(piece),
            }
        }
        restored
    }

    /// Our transistor, if `path` leads to any other inside a replaced device.
    fn instead_of(&self, path: &str) -> Option<&String> {
        let lower = path.to_lowercase();
        let calls =
            lower.strip_prefix("m.").or(lower.strip_prefix("n.")).filter(|_| !path.contains(['$', '#']))?;
        let mut starts = calls
            .match_indices('.')
            .flat_map(|(at, _)| ["m", "n"].map(|letter| format!("{letter}.{}", &calls[..=at])));
        starts.find_map(|start| {
            let (own, _) = self.replaced.range(start.clone()..).next()?;
            own.strip_prefix(&start)
                .is_some_and(|name| !name.contains('.') && own[2..] != *calls)
                .then_some(own)
        })
    }

    /// Whether a replaced device has this value under another name than the foundry's.
    pub fn is_renamed(&self, value: &str) -> bool {
        let renames = |&scale: &Option<f64>| {
            aliases(scale).iter().any(|(theirs, _)| theirs.eq_ignore_ascii_case(value))
        };
        self.replaced.values().any(renames)
    }

    /// Whether a path of the deck means a replaced device, and then that device's entry in `replaced`.
    /// A path with variables must fit no other device.
    pub fn meant_by(&self, path: &str) -> Option<Option<f64>> {
        let path = path.to_lowercase();
        let Some((head, _)) = path.split_once(['$', '{']) else {
            // A variable may hold a path without its letter.
            return self.replaced.get(&path).or_else(|| self.replaced.get(&format!("m.{path}"))).copied();
        };
        let head = Some(head).filter(|head| head.starts_with("m.") || head.starts_with("n."));
        let tail = path.rfind('.').map(|at| &path[at..]).filter(|tail| !tail.contains('$'));
        head.or(tail)?;
        let fits =
            |known: &String| known.starts_with(head.unwrap_or("")) && known.ends_with(tail.unwrap_or(""));
        let (_, &scale) = self.replaced.iter().find(|(known, _)| fits(known))?;
        (!self.others.iter().any(fits)).then_some(scale)
    }
}

fn aliases(built_in_scale: Option<f64>) -> &'static [(&'static str, &'static str)] {
    if built_in_scale.is_some() { &OF_BUILT_IN } else { &OF_PLUGIN }
}

fn is_readable(name: &str) -> bool {
    OUTPUTS.iter().any(|output| output.c_name.strip_suffix('\0') == Some(name))
        || Instance::SPECS.iter().flat_map(Spec::names).any(|known| known == name)
}

/// A path names its element's letter twice: first of all, and in the element's own name, last.
pub fn with_letter(path: &str, from: char, to: char) -> String {
    let mut letters: Vec<char> = path.chars().collect();
    let first = (letters.get(1) == Some(&'.')).then_some(0);
    let last = letters.iter().rposition(|&c| c == '.').map(|dot| dot + 1);
    for at in first.into_iter().chain(last) {
        match letters.get_mut(at) {
            Some(letter) if *letter == from => *letter = to,
            Some(letter) if *letter == from.to_ascii_uppercase() => *letter = to.to_ascii_uppercase(),
            _ => {}
        }
    }
    letters.into_iter().collect()
}

/// `line` with each word that has a dot, and the name in brackets after it, as `new` spells them.
fn respell(line: &str, mut new: impl FnMut(Mention) -> Option<(String, Option<String>)>) -> Cow<'_, str> {
    let is_in_path = |c: char| c.is_alphanumeric() || "_.${}#".contains(c);
    let (mut changed, mut copied, mut at) = (String::new(), 0, 0);
    while let Some(start) = line[at..].find(is_in_path).map(|offset| at + offset) {
        at = start;
        let value = loop {
            at += line[at..].find(|c| !is_in_path(c)).unwrap_or(line.len() - at);
            match line[at..].strip_prefix('[').and_then(|rest| rest.split_once(']')) {
                // An instance of an array, as in `x1[3].m1`.
                Some((index, rest)) if rest.starts_with('.') => at += index.len() + 2,
                found => break found.map(|(value, _)| value),
            }
        };
        let path = &line[start..at];
        if path.contains('.')
            && !path.starts_with(|c: char| c.is_ascii_digit())
            && let Some((new_path, new_value)) = new(Mention { path, value })
        {
            changed.extend([&line[copied..start], &new_path]);
            changed.extend(new_value.map(|value| format!("[{value}]")));
            at += value.map_or(0, |value| value.len() + 2);
            copied = at;
        }
    }
    if copied == 0 { line.into() } else { (changed + &line[copied..]).into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_replaced_instances_change_their_spelling() {
        let replaced = [("m.x1.m0", Some(1e-6)), ("m.xamp[2].xinput.m0", Some(1e-6)), ("n.x3.n0", None)];
        let paths = Paths {
            replaced: replaced.map(|(path, scale)| (path.into(), scale)).into(),
            others: ["m.x2.m0".into(), "n.x4.n0".into()].into(),
        };
        let mut unknown = Vec::new();
        for (theirs, ours) in [
            ("print @M.X1.M0[gm]/@m.x2.m0[cgs] 1.5", "print @N.X1.N0[gm]/@m.x2.m0[cgs] 1.5"),
            (
                "let c=@m.xamp[2].xinput.m0[cgs]+@m.x1.m0[cgso]",
                "let c=@n.xamp[2].xinput.n0[cgsb]+@n.x1.n0[cgsol]",
            ),
            (
                "i(@n.x3.n0[rg]) @n.x4.n0[rgate] @m.x1.m0[qinv]",
                "i(@n.x3.n0[rgate]) @n.x4.n0[rgate] @n.x1.n0[qinv]",
            ),
        ] {
            assert_eq!(paths.ours(theirs, &mut unknown), ours);
            assert_eq!(paths.theirs(ours), theirs);
        }
        assert_eq!(unknown, ["acmos reports no operating-point value qinv"]);
        assert_eq!(paths.theirs("Index @n.xamp[2].xinp"), "Index @m.xamp[2].xinp");
        assert_eq!(
            paths.ours("@m.xamp{$i}.m0[gm] @m.x{$i}.m0[gm]", &mut unknown),
            "@n.xamp{$i}.n0[gm] @m.x{$i}.m0[gm]"
        );
    }
}
