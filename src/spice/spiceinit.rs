//! The settings in a user's `.spiceinit` that change how ngspice reads a deck.

use crate::io::number::parse_spice;
use crate::io::text;
use std::env;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub struct Spiceinit {
    /// Further folders to look for includes in.
    pub sourcepath: Vec<PathBuf>,
    /// Whether `ngbehavior` asks for HSPICE's rules.
    pub follows_hspice: bool,
    /// It overrides `.option scale`.
    pub scale: Option<f64>,
}

impl Spiceinit {
    /// Reads the one file that ngspice would take for a deck in `folder`.
    pub fn find(folder: &Path) -> Self {
        let named = |variable| env::var_os(variable).map(PathBuf::from);
        let folders = [Some(folder.to_owned()), named("SPICE_USERINIT_DIR"), Some(".".into()), named("HOME")];
        let mut files =
            folders.into_iter().flatten().flat_map(|f| [f.join(".spiceinit"), f.join("spice.rc")]);
        let mut settings = Self { sourcepath: Vec::from_iter(named("NGSPICE_INPUT_DIR")), ..Self::default() };
        let text = files.find(|file| file.is_file()).and_then(|file| text::read(&file).ok());
        for line in text.unwrap_or_default().lines() {
            if let Some(("set" | "setcs", rest)) = line.trim().split_once(char::is_whitespace) {
                settings.set(rest);
            }
        }
        settings
    }

    /// Applies what follows `set`: names, each with a word or a list in parentheses as its value.
    pub fn set(&mut self, mut line: &str) {
        while let Some((names, rest)) = line.split_once('=') {
            let rest = rest.trim_start();
            let split = match rest.strip_prefix('(') {
                Some(list) => list.split_once(')'),
                None => rest.split_once(char::is_whitespace),
            };
            let (value, after) = split.unwrap_or((rest, ""));
            match names.split_whitespace().next_back() {
                Some("sourcepath") => self.sourcepath = words(value).flat_map(|w| self.folders(w)).collect(),
                Some("ngbehavior") => self.follows_hspice = value.contains("hs"),
                Some("scale") => self.scale = parse_spice(value).ok(),
                _ => {}
            }
            line = after;
        }
    }

    fn folders(&self, word: &str) -> Vec<PathBuf> {
        if word == "$sourcepath" {
            return self.sourcepath.clone();
        }
        let expand = |part: &str| {
            let name = if part == "~" { Some("HOME") } else { part.strip_prefix('$') };
            name.and_then(|name| env::var(name.trim_matches(['{', '}'])).ok()).unwrap_or_else(|| part.into())
        };
        vec![word.split('/').map(expand).collect::<Vec<_>>().join("/").into()]
    }
}

/// Double quotes hold a word together.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let split =
        |(index, part)| if index % 2 == 1 { vec![part] } else { str::split_whitespace(part).collect() };
    text.split('"').enumerate().flat_map(split)
}
