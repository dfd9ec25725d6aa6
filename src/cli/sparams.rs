//! `acmos sparams`

use super::columns::ColumnArgs;
use crate::io::number;
use crate::io::text::FileError;
use crate::measure::{self, Deembedding};
use crate::study::{Results, sparams};
use anyhow::{Result, bail};
use std::path::PathBuf;

/// Find fT, fmax, Gmax and Cgd in measured S-parameters
#[derive(clap::Args)]
pub struct Args {
    /// Two-port Touchstone, CITI, MDIF, MDM or CSV files, or folders of them; port 1 is the gate
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    columns: ColumnArgs,
    #[command(flatten)]
    fixture: FixtureArgs,
    /// Frequency of the summary's Gmax and K; the nearest measured one is used [default: 10g]
    #[arg(long, value_name = "HZ", value_parser = number::parse_positive)]
    spot: Option<f64>,
    #[command(flatten)]
    out: super::OutArgs,
}

/// The options of every command that reads S-parameters.
#[derive(clap::Args)]
pub(super) struct FixtureArgs {
    /// Open dummy, to remove the pads
    #[arg(long, value_name = "FILE")]
    open: Option<PathBuf>,
    /// Short dummy, to remove the leads as well
    #[arg(long, value_name = "FILE", requires = "open")]
    short: Option<PathBuf>,
    /// The two-port data to use from MDM files that hold several, such as S_deemb
    #[arg(long, value_name = "NAME")]
    dataset: Option<String>,
    /// Port 2 is the gate, in the dummies too
    #[arg(long)]
    swap_ports: bool,
}

impl FixtureArgs {
    pub(super) fn read(&self) -> Result<Deembedding, FileError> {
        let fixture = Deembedding::read(self.open.as_deref(), self.short.as_deref(), self.dataset.clone())?;
        Ok(if self.swap_ports { fixture.swapping_ports() } else { fixture })
    }
}

pub fn run(args: Args) -> Result<()> {
    Results::publish(args.out.folder()?, || {
        let fixture = args.fixture.read()?;
        let measure::FoundTables { tables, mut notes } =
            measure::read_all(&args.files, &args.columns.hints(&args.files, &[]))?;
        if let Some(other) =
            tables.iter().find(|table| table.networks.is_empty() && args.files.contains(&table.path))
        {
            bail!(FileError::new(&other.path, "the file holds no S-parameters"));
        }

        let two_ports = fixture.two_ports(&tables, &mut notes)?;
        if two_ports.is_empty() {
            bail!(FileError::new(&args.files[0], "no S-parameters of a device were found"));
        }
        drop(tables);
        Ok(sparams::study(two_ports, fixture.method(), args.spot, &notes))
    })
}
