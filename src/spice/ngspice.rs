//! Finds ngspice, proves that it loads the plugin, and starts it with the plugin loaded.

use super::log;
use crate::io::embedded;
use anyhow::{Context, Result, bail};
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use tempfile::TempDir;

const HOW_TO_INSTALL: &str = "acmos needs ngspice with OSDI support, best version 44 or later.
  Debian 12:  enable bookworm-backports, then: sudo apt install -t bookworm-backports ngspice
  Elsewhere:  install the ngspice package, or build it from https://ngspice.sourceforge.io
              with ./configure --enable-osdi
In a checkout of acmos, scripts/setup does this. Set ACMOS_NGSPICE to use a program that is not on PATH.";

/// The version of the OSDI interface that a plugin is built for.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Flavour {
    /// For ngspice 44 and later, and VACASK
    #[value(name = "0.4")]
    Osdi04,
    /// For ngspice 39 to 43
    #[value(name = "0.3")]
    Osdi03,
}

impl Flavour {
    /// The plugin's file contents.
    pub fn plugin(self) -> &'static [u8] {
        match self {
            Self::Osdi04 => embedded::PLUGIN_0_4,
            Self::Osdi03 => embedded::PLUGIN_0_3,
        }
    }
}

/// An ngspice that is known to load the plugin.
pub struct Ngspice {
    program: PathBuf,
    /// Holds the plugin and the start-up script that loads it.
    scratch: TempDir,
}

impl Ngspice {
    /// Takes the program that `ACMOS_NGSPICE` names, or `ngspice` on the path.
    pub fn find() -> Result<Self> {
        Self::with_plugins(&[])
    }

    /// [`Self::find`], with other OSDI plugins loaded after ours.
    pub fn with_plugins(others: &[PathBuf]) -> Result<Self> {
        let named = std::env::var_os("ACMOS_NGSPICE").filter(|name| !name.is_empty());
        let mut program = named.map_or_else(|| PathBuf::from("ngspice"), PathBuf::from);
        if program.components().count() > 1 {
            program = std::path::absolute(program)?;
        }
        let ngspice = Self { program, scratch: scratch_folder()? };
        let version = ngspice.version()?;
        let flavour = match version {
            Some(old @ ..39) => bail!("ngspice {old} is too old for OSDI plugins.\n{HOW_TO_INSTALL}"),
            Some(39..44) => Flavour::Osdi03,
            _ => Flavour::Osdi04,
        };
        let plugin = ngspice.scratch().join("acmos.osdi");
        fs::write(&plugin, flavour.plugin()).context("cannot write the plugin to a temporary folder")?;
        let scripts = ngspice.probe(&plugin, version)?;
        let mut plugins = vec![plugin];
        for (index, other) in others.iter().enumerate() {
            plugins.push(ngspice.adopt(other, index).with_context(|| format!("--osdi {}", other.display()))?);
        }
        ngspice
            .write_start_up(&plugins, scripts.as_deref())
            .context("cannot write ngspice's start-up script")?;
        Ok(ngspice)
    }

    /// A folder that lives as long as `self`.
    pub fn scratch(&self) -> &Path {
        self.scratch.path()
    }

    /// `ngspice -b`, which will have loaded the plugin before it reads any deck.
    pub(super) fn batch_command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.arg("-b").env("SPICE_SCRIPTS", self.scratch()).stdin(Stdio::null());
        command
    }

    fn output(&self, args: &[&str]) -> Result<Output> {
        let program = self.program.display();
        match Command::new(&self.program).args(args).current_dir(self.scratch()).output() {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                bail!("{program} was not found.\n{HOW_TO_INSTALL}")
            }
            result => result.with_context(|| format!("cannot run {program}")),
        }
    }

    /// What it says of its version and build.
    pub fn banner(&self) -> Result<String> {
        Ok(String::from_utf8_lossy(&self.output(&["--version"])?.stdout).into())
    }

    fn version(&self) -> Result<Option<u32>> {
        Ok(major_version(&self.banner()?))
    }

    /// Simulates one transistor, because OSDI is a build option that the version does not reveal.
    /// Returns the folder of ngspice's own start-up script.
    fn probe(&self, plugin: &Path, version: Option<u32>) -> Result<Option<PathBuf>> {
        let deck = format!(
            "probe\n.model probe acmos\nv1 d 0 1\nn1 d d 0 0 probe w=1u l=1u\n.control\npre_osdi {}\n\
             set num_threads=1\nforeach folder $sourcepath\necho \"scripts=$folder\"\nend\n\
             op\nprint i(v1)\nquit\n.endc\n.end\n",
            plugin.display()
        );
        fs::write(self.scratch().join("probe.cir"), deck).context("cannot write a temporary deck")?;
        let output = self.output(&["-n", "-b", "probe.cir"])?;
        let stdout = String::from_utf8_lossy(&output.stdout);
        if stdout.contains("i(v1) = -") {
            let folders = stdout.lines().filter_map(|line| line.strip_prefix("scripts=")).map(PathBuf::from);
            return Ok(folders
                .filter(|folder| folder.is_absolute())
                .find(|folder| folder.join("spinit").is_file()));
        }
        let name = version.map_or_else(|| self.program.display().to_string(), |v| format!("ngspice {v}"));
        let reasons = log::reasons(&output);
        if reasons.contains("no such command") {
            bail!("{name} was built without OSDI, so it cannot load the plugin.\n{HOW_TO_INSTALL}");
        } else if reasons.contains("failed to map segment") {
            bail!(
                "{name} may not load {}. Set TMPDIR to a folder that is not mounted noexec",
                plugin.display()
            );
        }
        bail!("{name} did not load the OSDI plugin:\n{reasons}\n{HOW_TO_INSTALL}")
    }

    /// Gives a user's plugin a path that needs no quoting, and proves that ngspice loads it.
    fn adopt(&self, plugin: &Path, index: usize) -> Result<PathBuf> {
        let target = plugin.canonicalize().context("cannot read the file")?;
        let link = self.scratch().join(format!("other{index}.osdi"));
        std::os::unix::fs::symlink(target, &link).context("cannot link it into a temporary folder")?;
        let deck =
            format!("load\n.control\npre_osdi {}\nset num_threads=1\nquit\n.endc\n.end\n", link.display());
        fs::write(self.scratch().join("probe.cir"), deck).context("cannot write a temporary deck")?;
        let output = self.output(&["-n", "-b", "probe.cir"])?;
        if output.status.code().is_none()
            || String::from_utf8_lossy(&output.stderr).lines().any(log::reports_load_error)
        {
            let reasons = log::reasons(&output).replace(&*link.to_string_lossy(), &plugin.to_string_lossy());
            bail!("ngspice cannot load it. Verilog-A must be compiled first, with OpenVAF:\n{reasons}");
        }
        Ok(link)
    }

    /// Extends ngspice's start-up script. That leaves a user's deck and `.spiceinit` as they are,
    /// so that includes, line numbers and settings work as in plain ngspice.
    fn write_start_up(&self, plugins: &[PathBuf], scripts: Option<&Path>) -> std::io::Result<()> {
        let mut start_up = Vec::new();
        if let Some(scripts) = scripts {
            start_up = fs::read(scripts.join("spinit"))?;
            for entry in fs::read_dir(scripts)?.flatten() {
                let link = self.scratch().join(entry.file_name());
                if entry.file_name() != "spinit" && !link.exists() {
                    std::os::unix::fs::symlink(entry.path(), link)?;
                }
            }
        }
        // Threads cost far more than the model does.
        start_up.extend(b"\nset num_threads=1\n");
        start_up
            .extend(plugins.iter().flat_map(|plugin| format!("osdi {}\n", plugin.display()).into_bytes()));
        fs::write(self.scratch().join("spinit"), start_up)
    }
}

/// A temporary folder whose path needs no quoting, which ngspice's command language cannot be trusted with.
fn scratch_folder() -> Result<TempDir> {
    let is_plain = |path: &Path| {
        let plain_text = |text: &str| text.chars().all(|c| c.is_ascii_alphanumeric() || "/._-".contains(c));
        path.is_absolute() && path.to_str().is_some_and(plain_text)
    };
    let parent = Some(std::env::temp_dir()).filter(|path| is_plain(path)).unwrap_or_else(|| "/tmp".into());
    let folder = tempfile::Builder::new().prefix("acmos-").tempdir_in(&parent);
    folder.with_context(|| format!("cannot make a temporary folder in {}", parent.display()))
}

fn major_version(banner: &str) -> Option<u32> {
    let (_, rest) = banner.split_once("ngspice-").or_else(|| banner.split_once("revision "))?;
    rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::major_version;

    #[test]
    fn reads_the_version_from_each_form_of_banner() {
        assert_eq!(major_version("******\n** ngspice-44.2 : Circuit level simulation program"), Some(44));
        assert_eq!(major_version("** ngspice-46+ : Circuit"), Some(46));
        assert_eq!(major_version("ngspice compiled from ngspice revision 27\n"), Some(27));
        assert_eq!(major_version("something else"), None);
    }
}
