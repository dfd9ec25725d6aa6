//! Keeps each measurement on disk, so that an interrupted run resumes.

use crate::io::output::{checksum, write_file};
use anyhow::Result;
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

const FOLDER: &str = ".acmos-measured";
const SUFFIX: &str = ".f64";

/// A file for each measurement, named after all that decides it. It holds the numbers, then their checksum.
pub struct Store {
    folder: PathBuf,
    /// What decides every measurement besides its deck.
    setting: String,
    used: Mutex<BTreeSet<PathBuf>>,
    resumed: AtomicUsize,
}

impl Store {
    pub fn new(out: &Path, setting: String) -> Self {
        Self { folder: out.join(FOLDER), setting, used: Mutex::default(), resumed: AtomicUsize::new(0) }
    }

    /// What `measure` gave when it last ran with this description, or else what it gives now.
    pub fn remember(
        &self,
        description: &str,
        measure: impl FnOnce() -> Result<Vec<f64>>,
    ) -> Result<Vec<f64>> {
        let path = self.folder.join(checksum((self.setting.clone() + description).as_bytes()) + SUFFIX);
        let is_new = self.used.lock().unwrap_or_else(PoisonError::into_inner).insert(path.clone());
        if let Some(values) = fs::read(&path).ok().as_deref().and_then(decoded) {
            self.resumed.fetch_add(usize::from(is_new), Relaxed);
            return Ok(values);
        }
        let values = measure()?;
        let mut bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        bytes.extend(checksum(&bytes).bytes());
        write_file(&path, &bytes, |_| true)?;
        Ok(values)
    }

    /// How many measurements came from an earlier run, and how many there were.
    pub fn resumed(&self) -> (usize, usize) {
        (self.resumed.load(Relaxed), self.used.lock().unwrap_or_else(PoisonError::into_inner).len())
    }

    /// Deletes the measurements that this run had no use for.
    pub fn prune(self) {
        let used = self.used.into_inner().unwrap_or_else(PoisonError::into_inner);
        for path in fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
            if path.to_string_lossy().ends_with(SUFFIX) && !used.contains(&path) {
                // A file that stays costs only its space.
                let _ = fs::remove_file(path);
            }
        }
    }
}

fn decoded(bytes: &[u8]) -> Option<Vec<f64>> {
    let (numbers, stated) = bytes.split_last_chunk::<16>()?;
    let values = numbers.as_chunks().0.iter().map(|&chunk| f64::from_le_bytes(chunk));
    (checksum(numbers).as_bytes() == stated).then(|| values.collect())
}
