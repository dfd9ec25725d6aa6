//! Finds the file that an include means, as ngspice does.

use crate::io::text::excerpt;
use std::env;
use std::path::{Path, PathBuf};

/// The folders to try besides the working folder and that of the including file.
#[derive(Clone, Debug, Default)]
pub struct SearchPath {
    /// Before the including file's folder.
    pub first: Vec<PathBuf>,
    pub last: Vec<PathBuf>,
}

impl SearchPath {
    /// The file that a statement in `including` means by `name`, or why there is none.
    pub fn locate(&self, including: &Path, name: &str) -> Result<PathBuf, String> {
        let path = expand(name)?;
        let folders = self.first.iter().map(PathBuf::as_path).chain(including.parent());
        let folders = folders.chain(self.last.iter().map(PathBuf::as_path));
        let mut candidates = std::iter::once(path.clone()).chain(folders.map(|folder| folder.join(&path)));
        candidates.find(|candidate| candidate.exists()).ok_or_else(|| {
            let shown: String =
                path.to_string_lossy().replace(char::is_control, " ").chars().take(250).collect();
            let places = " in the working folder, on the sourcepath or beside this file";
            format!("cannot find {shown}{}", if path.is_absolute() { "" } else { places })
        })
    }
}

/// Replaces a leading `~`, and up to two leading folders that are variables, as in `$PDK_ROOT/$PDK/`.
fn expand(name: &str) -> Result<PathBuf, String> {
    const MOST_VARIABLES: usize = 2;
    let read = |name: &str| {
        let value = Some(name).filter(|name| !name.is_empty() && !name.contains('=')).and_then(env::var_os);
        value.ok_or_else(|| format!("the environment variable {} is not set", excerpt(name)))
    };
    if let Some(rest) = name.strip_prefix("~/") {
        return Ok(Path::new(&read("HOME")?).join(rest.trim_start_matches('/')));
    }
    let (mut path, mut rest) = (std::ffi::OsString::new(), name);
    for _ in 0..MOST_VARIABLES {
        let Some(text) = rest.strip_prefix('$') else { break };
        let (variable, after) = text.split_once('/').unwrap_or((text, ""));
        path.push(read(variable)?);
        path.push(if after.is_empty() { "" } else { "/" });
        rest = after;
    }
    path.push(rest);
    Ok(path.into())
}
