//! Writes results without losing anything: a file appears whole or not at all, and one that
//! acmos did not write is replaced only on request.

use anyhow::{Context, Result, bail, ensure};
use std::collections::BTreeMap;
use std::fs::{self, Permissions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};
use tempfile::TempPath;

/// Lists the files that acmos wrote in a folder, one `checksum name` a line.
pub const MANIFEST: &str = ".acmos-outputs";

/// Writes the contents of a file, which may be too large to hold in memory.
pub type FileWriter = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + Send + Sync>;

/// A folder of results. Nothing touches the disk before [`Folder::commit`].
pub struct Folder {
    dir: PathBuf,
    force: bool,
    checksums: BTreeMap<String, String>,
    files: BTreeMap<String, FileWriter>,
}

impl Folder {
    /// Prepares to write into `dir`, which need not exist. With `force`, any file may be replaced.
    pub fn open(dir: &Path, force: bool) -> Result<Self> {
        if let Some(existing) = dir.ancestors().find(|path| path.exists()) {
            ensure!(existing.is_dir(), "cannot write to {}: {} is a file", dir.display(), existing.display());
        }
        let manifest = fs::read_to_string(dir.join(MANIFEST)).unwrap_or_default();
        let entries = manifest.lines().filter_map(|line| line.split_once(' '));
        let checksums = entries.map(|(sum, name)| (name.to_owned(), sum.to_owned())).collect();
        Ok(Self { dir: dir.to_owned(), force, checksums, files: BTreeMap::new() })
    }

    /// Where the file `name` will be.
    pub fn path(&self, name: &str) -> PathBuf {
        self.dir.join(name)
    }

    /// Fails if `name` may not be replaced. Lets a long job fail before it starts.
    pub fn check(&self, name: &str) -> Result<()> {
        let inside = Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        ensure!(inside && !name.is_empty() && !name.contains(['\n', '\r']), "{name:?} is not a file name");
        let path = self.path(name);
        refuse_foreign(&path, || {
            let old = Some(checksum_of(|out| io::copy(&mut fs::File::open(&path)?, out).map(drop))?);
            Ok(self.force
                || self.checksums.get(name) == old.as_ref()
                || self.files.get(name).map(checksum_of).transpose()? == old)
        })
    }

    /// Queues a file. `name` is relative to the folder and may contain `/`.
    pub fn add(&mut self, name: impl Into<String>, contents: impl Into<Vec<u8>>) {
        let contents = contents.into();
        self.add_writer(name, Box::new(move |out| out.write_all(&contents)));
    }

    /// [`Self::add`] for contents that are made while they are written.
    pub fn add_writer(&mut self, name: impl Into<String>, writer: FileWriter) {
        self.files.insert(name.into(), writer);
    }

    /// Writes every queued file, or none if one of them is refused or cannot be stored.
    pub fn commit(mut self) -> Result<()> {
        self.files.keys().try_for_each(|name| self.check(name))?;
        let mut staged = Vec::new();
        for (name, writer) in &self.files {
            let file = Staged::new(&self.path(name), writer)?;
            self.checksums.insert(name.clone(), file.checksum.clone());
            staged.push(file);
        }
        let manifest: String = self.checksums.iter().map(|(name, sum)| format!("{sum} {name}\n")).collect();
        staged.push(Staged::new(&self.path(MANIFEST), |out| out.write_all(manifest.as_bytes()))?);
        staged.into_iter().try_for_each(Staged::publish)
    }
}

/// Writes a single file, and its folder if needed. A file with other contents is replaced only if
/// `may_replace` accepts those contents.
pub fn write_file(path: &Path, contents: &[u8], may_replace: impl Fn(&[u8]) -> bool) -> Result<()> {
    // A pipe or /dev/stdout must be written to, not replaced.
    if fs::metadata(path).is_ok_and(|meta| !meta.is_file() && !meta.is_dir()) {
        return fs::write(path, contents).with_context(|| cannot_write(path));
    }
    let names_folder = path.as_os_str().as_encoded_bytes().ends_with(b"/");
    ensure!(!names_folder, "{}: it is a folder", cannot_write(path));
    refuse_foreign(path, || fs::read(path).map(|old| old == contents || may_replace(&old)))?;
    Staged::new(path, |out| out.write_all(contents))?.publish()
}

fn refuse_foreign(path: &Path, may_replace: impl Fn() -> io::Result<bool>) -> Result<()> {
    match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
        Err(error) => return Err(error).with_context(|| cannot_write(path)),
        Ok(meta) if meta.is_dir() => bail!("{}: it is a folder", cannot_write(path)),
        Ok(meta) if meta.is_file() && meta.len() == 0 => return Ok(()),
        Ok(meta) => ensure!(meta.is_file(), "{}: it is not an ordinary file", cannot_write(path)),
    }
    ensure!(
        may_replace().with_context(|| cannot_write(path))?,
        "{} exists, and acmos did not write it or it was edited since; nothing was written. \
         Choose another --out, or add --force to replace it",
        path.display()
    );
    Ok(())
}

/// A complete file that waits beside its destination, so that a rename publishes it. The rename
/// also keeps a simulator alive that has the old plugin mapped.
struct Staged {
    file: TempPath,
    destination: PathBuf,
    checksum: String,
}

impl Staged {
    fn new(path: &Path, writer: impl Fn(&mut dyn Write) -> io::Result<()>) -> Result<Self> {
        // Resolving a symbolic link keeps the link.
        let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path));
        let stage = |destination: PathBuf| -> io::Result<Self> {
            let dir = destination.parent().ok_or(ErrorKind::IsADirectory)?;
            fs::create_dir_all(dir)?;
            let mode =
                fs::metadata(&destination).map_or(Permissions::from_mode(0o666), |old| old.permissions());
            let mut file = tempfile::Builder::new().prefix(".acmos-").permissions(mode).tempfile_in(dir)?;
            let checksum = write_summed(&mut file, &writer)?;
            Ok(Self { file: file.into_temp_path(), destination, checksum })
        };
        destination.and_then(stage).with_context(|| cannot_write(path))
    }

    fn publish(self) -> Result<()> {
        self.file
            .persist(&self.destination)
            .map_err(|e| e.error)
            .with_context(|| cannot_write(&self.destination))
    }
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

/// FNV-1a. It only has to notice an edit, and must not change between releases.
pub fn checksum(bytes: &[u8]) -> String {
    checksum_of(|out| out.write_all(bytes)).expect("a sink takes any write")
}

fn checksum_of(writer: impl Fn(&mut dyn Write) -> io::Result<()>) -> io::Result<String> {
    write_summed(&mut io::sink(), writer)
}

/// Returns the [`checksum`] of what `writer` sent to `out`.
fn write_summed(
    out: &mut dyn Write,
    writer: impl Fn(&mut dyn Write) -> io::Result<()>,
) -> io::Result<String> {
    let mut buffer = BufWriter::new(Summing { out, hash: 0xcbf2_9ce4_8422_2325 });
    writer(&mut buffer)?;
    buffer.flush()?;
    Ok(format!("{:016x}", buffer.get_ref().hash))
}

struct Summing<'a> {
    out: &'a mut dyn Write,
    hash: u64,
}

impl Write for Summing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.out.write(bytes)?;
        let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        self.hash = bytes[..count].iter().fold(self.hash, step);
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn write(dir: &Path, force: bool, files: &[(&str, &str)]) -> Result<()> {
        let mut folder = Folder::open(dir, force)?;
        files.iter().for_each(|&(name, text)| folder.add(name, text));
        folder.commit()
    }

    fn read(path: PathBuf) -> String {
        fs::read_to_string(path).unwrap()
    }

    #[test]
    fn a_second_run_replaces_our_files_even_after_another_command() {
        let root = tempfile::tempdir().unwrap();
        let dir = root.path().join("new/deep");
        write(&dir, false, &[("a b.csv", "1"), ("plots/p.svg", "1")]).unwrap();
        write(&dir, false, &[("other", "1")]).unwrap();
        write(&dir, false, &[("a b.csv", "2"), ("plots/p.svg", "2")]).unwrap();
        assert_eq!(read(dir.join("a b.csv")) + &read(dir.join("plots/p.svg")), "22");
    }

    #[test]
    fn an_edited_or_foreign_file_stops_the_whole_commit_unless_forced() {
        let root = tempfile::tempdir().unwrap();
        let dir = root.path();
        write(dir, false, &[("a", "1"), ("edited", "1")]).unwrap();
        for name in ["edited", "foreign"] {
            fs::write(dir.join(name), "mine").unwrap();
            let error = write(dir, false, &[("a", "2"), (name, "2")]).unwrap_err().to_string();
            assert!(error.contains(name) && error.contains("--force"), "{error}");
            assert_eq!(read(dir.join("a")) + &read(dir.join(name)), "1mine");
            write(dir, true, &[(name, "2")]).unwrap();
            assert_eq!(read(dir.join(name)), "2");
        }
    }

    #[test]
    fn a_failure_leaves_no_partial_results() {
        let root = tempfile::tempdir().unwrap();
        fs::write(root.path().join("z"), "a file where a folder is needed").unwrap();
        assert!(write(root.path(), true, &[("a", "1"), ("z/b", "1")]).is_err());
        assert_eq!(fs::read_dir(root.path()).unwrap().count(), 1);
        assert!(Folder::open(&root.path().join("z/sub"), true).is_err());
    }

    #[test]
    fn names_cannot_leave_the_folder() {
        let root = tempfile::tempdir().unwrap();
        let absolute = root.path().join("x");
        for name in ["../x", absolute.to_str().unwrap(), "", "a\nb"] {
            assert!(write(&root.path().join("out"), true, &[(name, "1")]).is_err(), "{name}");
        }
    }

    #[test]
    fn a_single_file_keeps_its_link_and_asks_before_replacing() {
        let root = tempfile::tempdir().unwrap();
        let (file, link) = (root.path().join("file"), root.path().join("link"));
        write_file(&file, b"1", |_| false).unwrap();
        std::os::unix::fs::symlink(&file, &link).unwrap();
        write_file(&link, b"1", |_| false).unwrap();
        assert!(write_file(&link, b"2", |_| false).is_err());
        write_file(&link, b"2", |old| old == b"1").unwrap();
        assert!(link.is_symlink());
        assert_eq!(read(file), "2");
    }

    #[test]
    fn checksum_matches_the_published_fnv_vector() {
        assert_eq!(checksum(b"foobar"), "85944171f73967e8");
    }
}
