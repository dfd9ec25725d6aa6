//! Keeps each measurement on disk, so that an interrupted run resumes.

use crate::io::output::{checksum, write_file};
use anyhow::{Result, anyhow};
use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

const FOLDER: &str = ".acmos-measured";
const SUFFIX: &str = ".f64";

/// The kit does not simulate, or its measurement cannot be kept. Unlike a fit that fails, this ends the command.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Unmeasured(pub anyhow::Error);

/// A file for each measurement, named after all that decides it. It holds the numbers, then their checksum.
/// The default one keeps nothing, and is for models other than the kit's.
#[derive(Default)]
pub struct Store {
    folder: Option<PathBuf>,
    /// What decides every measurement besides its deck.
    setting: String,
    used: Mutex<BTreeSet<PathBuf>>,
    resumed: AtomicUsize,
    is_closed: AtomicBool,
}

impl Store {
    pub fn new(out: &Path, setting: String) -> Self {
        Self { folder: Some(out.join(FOLDER)), setting, ..Self::default() }
    }

    /// What `measure` gave when it last ran with this description, or else what it gives now.
    pub fn remember(
        &self,
        description: &str,
        measure: impl FnOnce() -> Result<Vec<f64>>,
    ) -> Result<Vec<f64>> {
        let Some(folder) = &self.folder else { return measure() };
        if self.is_closed.load(Relaxed) {
            return Err(Unmeasured(anyhow!("the run has ended")).into());
        }
        let path = folder.join(checksum((self.setting.clone() + description).as_bytes()) + SUFFIX);
        let is_new = self.used.lock().unwrap_or_else(PoisonError::into_inner).insert(path.clone());
        if let Some(values) = fs::read(&path).ok().as_deref().and_then(decoded) {
            self.resumed.fetch_add(usize::from(is_new), Relaxed);
            return Ok(values);
        }
        let values = measure().map_err(Unmeasured)?;
        let mut bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        bytes.extend(checksum(&bytes).bytes());
        write_file(&path, &bytes, |_| true).map_err(Unmeasured)?;
        Ok(values)
    }

    /// Makes every later measurement fail, so that the other devices' work ends soon after one's has.
    pub fn close(&self) {
        self.is_closed.store(true, Relaxed);
    }

    /// How many measurements came from an earlier run, and how many there were.
    pub fn resumed(&self) -> (usize, usize) {
        (self.resumed.load(Relaxed), self.used.lock().unwrap_or_else(PoisonError::into_inner).len())
    }

    /// Deletes the measurements that this run had no use for.
    pub fn prune(self) {
        let used = self.used.into_inner().unwrap_or_else(PoisonError::into_inner);
        let entries = self.folder.iter().flat_map(fs::read_dir).flatten().flatten();
        for path in entries.map(|entry| entry.path()) {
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
