//! Runs a user's deck, unchanged, with the plugin loaded.

use super::netlist::{ANALYSES, Netlist};
use super::statement::Statement;
use super::{Ngspice, log};
use anyhow::{Context, Result, bail, ensure};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{ChildStderr, ChildStdout, Stdio};

/// A copy of a deck to run in its place, and the way back from the copy's words to the deck's.
pub struct Rewritten<'a> {
    pub path: &'a Path,
    /// Whether its commands run its dot analyses.
    pub runs_itself: bool,
    /// For each line of ngspice's error output.
    pub message: &'a (dyn Fn(&str) -> String + Sync),
    /// For each line of its standard output.
    pub result: &'a (dyn Fn(&[u8]) -> Vec<u8> + Sync),
}

/// A deck that has been read and is ready to run.
pub struct Batch {
    path: PathBuf,
    netlist: Netlist,
}

impl Batch {
    pub fn read(path: &Path) -> Result<Self> {
        let netlist = Netlist::deck(path)?;
        ensure!(path.is_file(), "{}: a deck must be an ordinary file", path.display());
        for (position, file) in netlist.files.iter().enumerate() {
            if let Some(form) = unreadable_form(&std::fs::read(file).unwrap_or_default(), position == 0) {
                bail!(
                    "{}: ngspice cannot read {form}. Save the file as plain UTF-8 with LF or CRLF line ends",
                    file.display()
                );
            }
        }
        Ok(Self { path: path.to_owned(), netlist })
    }

    pub fn netlist(&self) -> &Netlist {
        &self.netlist
    }

    /// Whether the deck has analyses and no way to show their results. Plain ngspice skips those.
    pub fn discards_results(&self) -> bool {
        const PRINTING: [&str; 6] = [".print", ".plot", ".four", ".fourier", ".meas", ".measure"];
        let prints = self.netlist.statements.iter().any(|line| PRINTING.contains(&line.keyword().as_str()));
        let is_silent = |analysis: String| analysis != ".op" && analysis != ".tf";
        !prints && !self.control_simulates() && self.netlist.dot_analyses().any(is_silent)
    }

    fn control_simulates(&self) -> bool {
        let mut keywords = self.netlist.commands.iter().map(Statement::keyword);
        keywords.any(|keyword| keyword == "run" || ANALYSES.contains(&keyword.as_str()))
    }

    /// The acmos plugins that the deck asks for and that are absent. Ours stands in for them.
    fn absent_plugins(&self) -> Vec<&str> {
        let loads = self
            .netlist
            .commands
            .iter()
            .filter(|line| ["pre_osdi", "osdi"].contains(&line.keyword().as_str()));
        let files = loads.flat_map(|line| line.arguments().into_iter().map(move |file| (line, file)));
        let is_ours = |file: &str| file.rsplit('/').next().is_some_and(|name| name.contains("acmos"));
        files
            .filter(|&(line, file)| is_ours(file) && self.netlist.search.locate(&line.file, file).is_err())
            .map(|(_, file)| file)
            .collect()
    }

    /// Runs the deck and passes ngspice's output through. With `keep_raw`, returns the raw file of
    /// its dot analyses.
    pub fn run(&self, ngspice: &Ngspice, keep_raw: bool) -> Result<Option<Vec<u8>>> {
        self.run_as(ngspice, keep_raw, None, &mut std::io::stdout())
    }

    /// Runs `copy` as if it stood in the deck's folder, with ngspice's standard output going to `results`.
    pub fn run_rewritten(
        &self,
        ngspice: &Ngspice,
        keep_raw: bool,
        copy: &Rewritten,
        results: &mut (dyn Write + Send),
    ) -> Result<Option<Vec<u8>>> {
        self.run_as(ngspice, keep_raw, Some(copy), results)
    }

    fn run_as(
        &self,
        ngspice: &Ngspice,
        keep_raw: bool,
        copy: Option<&Rewritten>,
        results: &mut (dyn Write + Send),
    ) -> Result<Option<Vec<u8>>> {
        let raw = ngspice.scratch().join("deck.raw");
        let mut command = ngspice.batch_command();
        // Never /dev/null or a user's path: ngspice deletes the raw file when nothing was written to it.
        if keep_raw || self.discards_results() && !copy.is_some_and(|copy| copy.runs_itself) {
            command.arg("-r").arg(&raw);
        }
        // The leading `./` keeps a name such as `-a.cir` from being an option.
        let is_option = self.path.as_os_str().as_encoded_bytes().starts_with(b"-");
        let path = if is_option { Path::new(".").join(&self.path) } else { self.path.clone() };
        match copy {
            // ngspice joins its files, and looks beside the first for `.spiceinit` and for data. A folder reads as empty.
            Some(copy) => command.arg(Path::new(".").join(&path).with_file_name(".")).arg(copy.path),
            None => command.arg(path),
        };
        let mut child =
            command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().context("cannot run ngspice")?;
        let (stdout, stderr) =
            child.stdout.take().zip(child.stderr.take()).context("cannot read from ngspice")?;
        let mut unloaded = Vec::new();
        let (plugin_error, verdict) = std::thread::scope(|scope| {
            let plugin_error = scope.spawn(|| relay_results(stdout, copy, results));
            let verdict = self.relay_messages(stderr, copy, &mut unloaded);
            (plugin_error.join().ok().flatten(), verdict)
        });
        let status = child.wait().context("cannot wait for ngspice")?;

        if matches!(verdict, Verdict::Failed(_)) || !status.success() {
            unloaded.iter().for_each(|line| eprintln!("{line}"));
        }
        let deck = self.path.display();
        match verdict {
            Verdict::Failed(line) => match plugin_error {
                Some(reason) => bail!("{deck}: the simulation failed: {reason}"),
                None => bail!("{deck}: the simulation failed ({line}); the reason is above"),
            },
            Verdict::FalseAlarm if status.code().is_some() => {}
            _ if status.success() => {}
            _ if !self.netlist.has_dot_analyses() && !self.control_simulates() => {
                bail!(
                    "{deck}: nothing was simulated. Add an analysis such as .op; the first line is only a title"
                )
            }
            _ => bail!("{deck}: ngspice ended with {status}"),
        }
        let read_raw = || {
            std::fs::read(raw)
                .with_context(|| format!("{deck}: the deck quit before ngspice wrote a raw file"))
        };
        keep_raw.then(read_raw).transpose()
    }

    /// Passes ngspice's error output on, and judges the run by it. A copy may not need the plugins that
    /// its deck names, so the complaints about those go to `unloaded`.
    fn relay_messages(
        &self,
        stderr: ChildStderr,
        copy: Option<&Rewritten>,
        unloaded: &mut Vec<String>,
    ) -> Verdict {
        let absent_plugins = self.absent_plugins();
        let mut verdict = Verdict::Silent;
        for bytes in BufReader::new(stderr).split(b'\n').map_while(Result::ok) {
            let line = String::from_utf8_lossy(&bytes);
            if log::reports_load_error(&line) && absent_plugins.iter().any(|file| line.contains(file)) {
                continue;
            }
            if copy.is_some() && (log::reports_load_error(&line) || log::sums_up_load_errors(&line)) {
                unloaded.push(line.into_owned());
                continue;
            }
            let line = copy.map_or(line.to_string(), |copy| (copy.message)(&line));
            if verdict == Verdict::Silent
                && line.starts_with("Note: No \".plot\"")
                && self.control_simulates()
            {
                verdict = Verdict::FalseAlarm;
                continue;
            }
            if verdict == Verdict::Silent && log::reports_failure(&line) {
                verdict = Verdict::Failed(line.trim().to_owned());
            }
            // Losing the messages is no reason to stop the simulation.
            let _ = writeln!(std::io::stderr(), "{line}");
        }
        verdict
    }
}

/// The forms of text that we can read and ngspice cannot. In a deck, a byte-order mark only joins the title.
fn unreadable_form(bytes: &[u8], has_title: bool) -> Option<&'static str> {
    if bytes.contains(&0) {
        Some("UTF-16")
    } else if bytes.contains(&b'\r') && !bytes.contains(&b'\n') {
        Some("lines that end in CR alone")
    } else {
        (!has_title && bytes.starts_with("\u{feff}".as_bytes())).then_some("a byte-order mark")
    }
}

/// What ngspice's error output says about a run.
#[derive(PartialEq)]
enum Verdict {
    Silent,
    /// The first line that reports a failure.
    Failed(String),
    /// Older versions say that nothing ran, and exit with 1, after any `.control` block that does not quit.
    FalseAlarm,
}

/// Passes ngspice's standard output on, and returns the plugin's first error in it.
fn relay_results(mut from: ChildStdout, copy: Option<&Rewritten>, to: &mut dyn Write) -> Option<String> {
    let (mut buffer, mut line, mut plugin_error) = ([0; 8192], Vec::new(), None);
    // Not by lines: the progress display has no line ends.
    while let Ok(length @ 1..) = from.read(&mut buffer) {
        let mut shown = if copy.is_some() { Vec::new() } else { buffer[..length].to_vec() };
        for piece in buffer[..length].split_inclusive(|byte| b"\r\n".contains(byte)) {
            line.extend(piece);
            if matches!(line.last(), Some(b'\r' | b'\n')) {
                plugin_error = plugin_error.or_else(|| log::plugin_error(&String::from_utf8_lossy(&line)));
                shown.extend(copy.iter().flat_map(|copy| (copy.result)(&line)));
                line.clear();
            }
        }
        let _ = to.write_all(&shown).and_then(|()| to.flush());
    }
    let _ = to.write_all(&copy.map_or(Vec::new(), |copy| (copy.result)(&line)));
    plugin_error
}
