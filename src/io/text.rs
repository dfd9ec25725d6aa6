//! Reading users' text files: one size limit, one decoder, and errors that name the file and line.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

/// The largest file that is read, in bytes.
pub const SIZE_LIMIT: u64 = 64 << 20;

/// A problem with a file; it prints as `path:line: message`.
#[derive(Debug, Clone, PartialEq)]
pub struct FileError {
    pub path: PathBuf,
    /// Counted from 1.
    pub line: Option<usize>,
    pub message: String,
}

impl FileError {
    /// A problem with the file as a whole.
    pub fn new(path: &Path, message: impl fmt::Display) -> Self {
        Self { path: path.to_owned(), line: None, message: message.to_string() }
    }

    /// A problem on one line.
    pub fn at(path: &Path, line: usize, message: impl fmt::Display) -> Self {
        Self { line: Some(line), ..Self::new(path, message) }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.path.display(), self.message),
            None => write!(f, "{}: {}", self.path.display(), self.message),
        }
    }
}

impl std::error::Error for FileError {}

/// Reads and [`decode`]s a text file of at most [`SIZE_LIMIT`] bytes.
pub fn read(path: &Path) -> Result<String, FileError> {
    decode(path, &read_bytes(path)?)
}

/// Reads a file of at most [`SIZE_LIMIT`] bytes.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, FileError> {
    let too_large =
        || FileError::new(path, format!("the file is over the limit of {} MiB", SIZE_LIMIT >> 20));
    let unreadable = |error: std::io::Error| FileError::new(path, format!("cannot read the file: {error}"));
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > SIZE_LIMIT {
        return Err(too_large());
    }
    // Pipes report no length, so the read is capped as well.
    let mut bytes = Vec::new();
    file.take(SIZE_LIMIT + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > SIZE_LIMIT {
        return Err(too_large());
    }
    Ok(bytes)
}

/// Decodes UTF-8, UTF-16 (with or without a byte-order mark) or Latin-1, with `\n` for every line end.
pub fn decode(path: &Path, bytes: &[u8]) -> Result<String, FileError> {
    if let Some(kind) = binary_kind(bytes) {
        return Err(FileError::new(path, format!("this is {kind}")));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // Two CRs come from converting a file twice; a final Ctrl-Z from old instruments.
    let mut text = Cow::from(text.trim_end_matches('\u{1a}'));
    for (from, to) in [("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), ("\u{feff}", "")] {
        if text.contains(from) {
            text = text.replace(from, to).into();
        }
    }
    match text.find('\0') {
        Some(at) => {
            let line = 1 + text[..at].matches('\n').count();
            Err(FileError::at(path, line, "a zero byte: the file is damaged, or it is not text"))
        }
        None => Ok(text.into_owned()),
    }
}

fn binary_kind(bytes: &[u8]) -> Option<&'static str> {
    const WORKBOOK: &str = "a spreadsheet workbook or a zip archive: save or unpack it as text (CSV)";
    match bytes {
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => Some(WORKBOOK),
        [0x1f, 0x8b, ..] => Some("a gzip archive: unpack it first"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some("UTF-32 text: save it as UTF-8"),
        _ => None,
    }
}

/// Measurement files are mostly ASCII, so UTF-16 shows as a zero in every other byte.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(1024)];
    let mostly_zero =
        |offset| 4 * head.iter().skip(offset).step_by(2).filter(|&&b| b == 0).count() > head.len();
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => encoding_rs::UTF_8,
        _ => WINDOWS_1252,
    }
}

/// The start of a piece of a file, short and without control characters, to quote in a message.
pub fn excerpt(text: &str) -> String {
    const LENGTH: usize = 60;
    let mut characters = text.trim().chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(LENGTH).collect();
    if characters.next().is_some() { start + "..." } else { start }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = "L = 0.18 µm\nT = 27 °C\n";

    fn decoded(bytes: &[u8]) -> Result<String, String> {
        decode(Path::new("a.csv"), bytes).map_err(|error| error.to_string())
    }

    #[test]
    fn every_encoding_and_line_end_gives_the_same_text() {
        for line_end in ["\n", "\r\n", "\r"] {
            let plain = SAMPLE.replace('\n', line_end);
            let latin1: Vec<u8> = plain.chars().map(|c| c as u8).collect();
            assert_eq!(decoded(&latin1).unwrap(), SAMPLE);
            for text in [format!("\u{feff}{plain}"), plain] {
                let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
                let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
                for bytes in [text.as_bytes(), &little, &big] {
                    assert_eq!(decoded(bytes).unwrap(), SAMPLE);
                }
            }
        }
    }

    #[test]
    fn binary_files_are_named() {
        assert!(decoded(b"PK\x03\x04....").unwrap_err().starts_with("a.csv: this is a spreadsheet"));
        assert!(decoded(b"vg,id\n0.1,1e-9\n0.2\0").unwrap_err().starts_with("a.csv:3: a zero byte"));
    }

    #[test]
    fn a_file_past_the_limit_is_refused() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(SIZE_LIMIT + 1).unwrap();
        assert_eq!(read(file.path()).unwrap_err().message, "the file is over the limit of 64 MiB");
    }
}
