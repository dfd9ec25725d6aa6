//! What a line of a `.control` block does that a copy of the deck has to know about.

use super::paths::Paths;
use std::ops::Range;

/// One physical line, without its comment.
pub struct ControlLine<'a> {
    text: &'a str,
    /// In lower case.
    pub keyword: String,
    /// Where each word after the keyword lies, with its quotes.
    words: Vec<Range<usize>>,
}

pub struct AlteredSize<'a> {
    /// The path with the size's name.
    target: &'a str,
    pub path: &'a str,
    /// Of the metre, in its unit.
    power: i32,
    value: &'a str,
}

impl<'a> ControlLine<'a> {
    pub fn new(line: &'a str) -> Self {
        let (mut words, mut quote, mut end) = (Vec::<Range<usize>>::new(), None, line.len());
        for (at, c) in line.char_indices() {
            if quote.is_none() && (c == ';' || line[at..].starts_with(" $ ")) {
                end = at;
                break;
            }
            if quote.is_some() || !c.is_whitespace() {
                // `>` is a word of its own, even without spaces.
                let joins = |last: &Range<usize>| {
                    last.end == at && (quote.is_some() || (c == '>') == line[..at].ends_with('>'))
                };
                match words.last_mut().filter(|last| joins(last)) {
                    Some(last) => last.end += c.len_utf8(),
                    None => words.push(at..at + c.len_utf8()),
                }
            }
            quote = if quote == Some(c) { None } else { quote.or(Some(c).filter(|c| "\"'`".contains(*c))) };
        }
        let keyword = if words.is_empty() { String::new() } else { line[words.remove(0)].to_lowercase() };
        Self { text: &line[..end], keyword, words }
    }

    pub fn arguments(&self) -> impl Iterator<Item = &'a str> {
        self.words.iter().map(|word| &self.text[word.clone()])
    }

    /// The line with some of its arguments exchanged.
    pub fn with_arguments(&self, mut new: impl FnMut(usize, &str) -> Option<String>) -> String {
        let mut line = self.text.to_owned();
        for (index, word) in self.words.iter().enumerate().rev() {
            if let Some(new) = new(index, &self.text[word.clone()]) {
                line.replace_range(word.clone(), &new);
            }
        }
        line
    }

    /// The position among the arguments of the file that it writes.
    pub fn written_file(&self) -> Option<usize> {
        const WRITERS: [&str; 8] =
            ["write", "wrdata", "wrs2p", "wrnodev", "hardcopy", "gnuplot", "snsave", "run"];
        const COMPARERS: [&str; 7] = ["if", "while", "dowhile", "stop", "define", "circbyline", "shell"];
        let position = match self.keyword.as_str() {
            keyword if WRITERS.contains(&keyword) => 0,
            keyword if COMPARERS.contains(&keyword) => return None,
            _ => self.arguments().position(|word| word.starts_with('>'))? + 1,
        };
        (position < self.words.len()).then_some(position)
    }

    /// An `alter` of a replaced M device's size, in metres: `.option scale` does not reach ours.
    pub fn altered_in_metres(&self, paths: &Paths) -> Option<String> {
        let AlteredSize { target, path, power, value } = self.altered_size()?;
        Some(format!("alter {target} = ( {} ) * {:e}", value.trim(), paths.meant_by(path)??.powi(power)))
    }

    pub fn altered_size(&self) -> Option<AlteredSize<'a>> {
        let rest = self.text[self.words.first().filter(|_| self.keyword == "alter")?.start..].trim_end();
        let (target, value) = rest.split_once('=').or_else(|| rest.rsplit_once(char::is_whitespace))?;
        let (path, name) = match target.trim_end().strip_prefix('@') {
            Some(target) => target.strip_suffix(']')?.rsplit_once('[')?,
            None => target.split_once(char::is_whitespace)?,
        };
        let power = match name.trim().to_lowercase().as_str() {
            "w" | "l" | "pd" | "ps" => 1,
            "ad" | "as" => 2,
            _ => return None,
        };
        Some(AlteredSize { target, path, power, value })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_written_file_is_found_behind_quotes_and_comments() {
        for (line, file) in [
            ("WRITE \"a b.raw\" v(a)", Some("\"a b.raw\"")),
            ("echo \"a > b\">>$name ; > c", Some("$name")),
            ("print v(a) $ > note", None),
            ("if a > b", None),
            ("run", None),
        ] {
            let line = ControlLine::new(line);
            assert_eq!(line.written_file().and_then(|at| line.arguments().nth(at)), file);
        }
    }
}
