//! Builds and simulates the decks of our own studies, and keeps users' text from becoming syntax.

use super::{Ngspice, Vectors, log, raw};
use crate::io::text::excerpt;
use anyhow::{Context, Result, ensure};
use std::fs;

/// A circuit and the analyses to run on it.
#[derive(Clone, Debug, Default)]
pub struct Deck {
    circuit: String,
    commands: String,
    analyses: usize,
}

impl Deck {
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an element or a dot command.
    pub fn line(&mut self, line: impl AsRef<str>) {
        self.circuit.extend([line.as_ref(), "\n"]);
    }

    /// Adds a control command such as `alter` or `save`.
    pub fn command(&mut self, command: impl AsRef<str>) {
        self.commands.extend([command.as_ref(), "\n"]);
    }

    /// Adds an analysis as a control command, such as `ac dec 10 1 1g`. It gives one set of [`Vectors`].
    pub fn analysis(&mut self, analysis: impl AsRef<str>) {
        self.command(analysis);
        // ngspice slows down with every plot that it keeps.
        self.command("if $sim_status\nquit 1\nend\nwrite out.raw\nset appendwrite\ndestroy all");
        self.analyses += 1;
    }

    /// Adds an AC analysis with the given sweep. Its operating point, which costs nothing more, follows as a second set.
    pub fn ac_and_operating_point(&mut self, sweep: &str) {
        self.command(format!("option keepopinfo\nac {sweep}\nif $sim_status\nquit 1\nend"));
        self.command("write out.raw\nset appendwrite\ndestroy $curplot");
        self.analysis("option keepopinfo=0");
        self.analyses += 1;
    }

    /// The whole deck. It writes its plots to `out.raw`, and expects the plugin to be loaded.
    pub fn text(&self) -> String {
        let Self { circuit, commands, .. } = self;
        let settings = "set num_threads=1\nset filetype=binary";
        format!("acmos\n{circuit}.control\n{settings}\n{commands}quit 0\n.endc\n.end\n")
    }
}

impl Ngspice {
    /// Runs the deck and returns one plot per analysis. Several threads may call it at once.
    pub fn simulate(&self, deck: &Deck) -> Result<Vec<Vectors>> {
        let dir = tempfile::tempdir_in(self.scratch()).context("cannot make a temporary folder")?;
        fs::write(dir.path().join("deck.cir"), deck.text()).context("cannot write a temporary deck")?;
        let output =
            self.batch_command().arg("deck.cir").current_dir(&dir).output().context("cannot run ngspice")?;
        let plots = fs::read(dir.path().join("out.raw")).map_or(Ok(Vec::new()), |bytes| raw::parse(&bytes));
        let complete = plots.as_ref().is_ok_and(|plots| plots.len() == deck.analyses);
        ensure!(output.status.success() && complete, "ngspice failed:\n{}", log::reasons(&output));
        plots
    }
}

/// Fails unless `name` can stand as a model's name in a deck.
pub fn check_name(name: &str) -> Result<()> {
    let plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "_.-".contains(c));
    ensure!(
        plain && name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_'),
        "\"{}\" cannot be a model name: start with a letter, and use only letters, digits, _, . and -",
        excerpt(name)
    );
    Ok(())
}

/// Any text as a single comment line, without its line end.
pub fn comment(text: &str) -> String {
    let line = text.replace(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'), " ");
    // Two backslashes at the end would pull the next line into the comment.
    format!("* {}", line.trim_end_matches(|c: char| c == '\\' || c.is_whitespace()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn divider() -> Deck {
        let mut deck = Deck::new();
        deck.line("v1 a 0 2 ac 1\nr1 a b 1k\nr2 b 0 1k\nc1 b 0 1u");
        deck
    }

    #[test]
    fn each_analysis_gives_its_real_or_complex_vectors() {
        let mut deck = divider();
        deck.analysis("dc v1 0 2 1");
        deck.command("alter r2 1e15");
        deck.analysis(format!("ac lin 1 {0} {0}", 1e3 / std::f64::consts::TAU));
        let plots = Ngspice::find().unwrap().simulate(&deck).unwrap();
        assert_eq!(plots[0].real("V(b)").unwrap(), [0.0, 0.5, 1.0]);
        approx::assert_relative_eq!(plots[0].real("v1#branch").unwrap()[2], -1e-3);
        // At the corner frequency, an RC low-pass gives 1/(1 + j).
        assert!((plots[1].complex("b").unwrap()[0] - num_complex::Complex64::new(0.5, -0.5)).norm() < 1e-9);
        assert!(plots[1].real("c").unwrap_err().to_string().contains("no vector c"));
    }

    #[test]
    fn a_failed_analysis_is_an_error_with_the_reason() {
        let mut deck = divider();
        deck.analysis("op");
        deck.analysis("dc v9 0 1 1");
        let error = Ngspice::find().unwrap().simulate(&deck).unwrap_err().to_string();
        assert!(error.contains("v9"), "{error}");
    }

    #[test]
    fn a_comment_with_syntax_stays_text() {
        let mut deck = Deck::new();
        deck.line(comment("#quit 3\nr9 d 0 1\rr8 d 0 1 \\\\"));
        deck.line("v1 d 0 2");
        deck.line("r1 d 0 2k");
        deck.analysis("op");
        let current = Ngspice::find().unwrap().simulate(&deck).unwrap()[0].real("i(v1)").unwrap()[0];
        approx::assert_relative_eq!(current, -1e-3, max_relative = 1e-6);
    }

    #[test]
    fn names_that_would_be_syntax_are_refused() {
        for name in ["", "a b", "a\n.end", "$x", "`a`", "1n", "a=1", "a;b", "a(", "µ"] {
            assert!(check_name(name).is_err(), "{name}");
        }
        check_name("sky130_01v8_N").unwrap();
    }
}
