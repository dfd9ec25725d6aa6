//! A deck and its includes as one file, in which each line remembers where the user wrote it.

use super::netlist::Netlist;
use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

/// One physical line of a netlist.
pub struct SourceLine<'a> {
    /// Its position among [`Netlist::inclusions`].
    pub inclusion: usize,
    pub file: &'a Arc<Path>,
    pub number: usize,
    pub text: Cow<'a, str>,
    /// Whether it stands between `.control` and `.endc`.
    pub is_command: bool,
}

impl SourceLine<'_> {
    /// The first word, in lower case.
    pub fn keyword(&self) -> String {
        self.text.split_whitespace().next().unwrap_or_default().to_lowercase()
    }

    /// Whether ngspice passes over it. It runs `*#` lines as commands.
    pub fn is_comment(&self) -> bool {
        let text = self.text.trim_start();
        text.is_empty() || text.starts_with('*') && !text.starts_with("*#")
    }
}

impl Netlist {
    /// The title, then every line that is no comment, as ngspice meets them. An include gives its own
    /// lines, unless `line_for` has one line to stand for it.
    pub fn lines(&self, line_for: impl Fn(usize) -> Option<String>) -> Vec<SourceLine<'_>> {
        let mut lines = Vec::new();
        self.add_lines(0, &line_for, &mut lines);
        let mut in_control = false;
        for line in lines.iter_mut().skip(1) {
            let keyword =
                if line.text.trim_start().starts_with('.') { line.keyword() } else { String::new() };
            line.is_command = in_control && keyword != ".endc";
            in_control = line.is_command || keyword == ".control";
        }
        lines
    }

    /// The lines of `.control` blocks as they were written. A statement has lost what follows ` $`.
    pub fn command_lines(&self) -> impl Iterator<Item = SourceLine<'_>> {
        let lines = self.lines(|inclusion| self.inclusions[inclusion].commands.is_empty().then(String::new));
        lines.into_iter().filter(|line| line.is_command)
    }

    fn add_lines<'a>(
        &'a self,
        inclusion: usize,
        line_for: &impl Fn(usize) -> Option<String>,
        lines: &mut Vec<SourceLine<'a>>,
    ) {
        let own = &self.inclusions[inclusion];
        let mut children = own.children.iter().peekable();
        for (number, text) in (1..).zip(own.text.lines()) {
            let line = |text| SourceLine { inclusion, file: &own.file, number, text, is_command: false };
            if let Some((span, child)) = children.peek().filter(|(span, _)| span.contains(&number)) {
                if number == *span.end() {
                    match line_for(*child) {
                        Some(text) => lines.push(line(text.into())),
                        None => self.add_lines(*child, line_for, lines),
                    }
                    children.next();
                }
            } else if own.section.is_none() || own.sections.iter().any(|span| span.contains(&number)) {
                let is_end = text.trim().eq_ignore_ascii_case(".end");
                let line = line(text.into());
                if lines.is_empty() || !(line.is_comment() || is_end) {
                    lines.push(line);
                }
            }
        }
    }
}

/// The text of a deck that is being put together.
#[derive(Default)]
pub struct Flat {
    text: String,
    origins: Vec<(Arc<Path>, usize)>,
}

impl Flat {
    /// Adds one line or several, for the line `number` of `file`.
    pub fn push(&mut self, text: &str, file: &Arc<Path>, number: usize) {
        for line in text.split('\n') {
            self.text.extend([line, "\n"]);
            self.origins.push((file.clone(), number));
        }
    }

    pub fn text(&self) -> String {
        // A script is all commands.
        format!("{}{}", self.text, if self.text.starts_with("*ng_script") { "" } else { ".end\n" })
    }

    /// One of ngspice's messages about this deck, which it read from `path`, with the user's file and
    /// line in place of its line number.
    pub fn located(&self, message: &str, path: &str) -> Option<String> {
        // ngspice 46 gives two numbers for an expression, of which the second counts the file's lines.
        const FORMS: [&str; 8] = [
            "new internal line no. ",
            "etlist line no. ",
            "ine no. ",
            "ine no ",
            "line number ",
            " on line ",
            " in line ",
            "See line ",
        ];
        let (before, rest) =
            FORMS.iter().find_map(|form| message.find(form).map(|at| message.split_at(at + form.len())))?;
        let (digits, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
        let (file, number) = self.origins.get(digits.parse::<usize>().ok()?.checked_sub(1)?)?;
        let before = before
            .split_once(" netlist line no. ")
            .map_or(before.into(), |(start, _)| format!("{start} line "));
        let file = file.to_string_lossy();
        Some(if after.contains(path) {
            format!("{before}{number}{}", after.replace(path, &file))
        } else {
            format!("{before}{number} of {file}{after}")
        })
    }
}
