//! Writing a network as Touchstone 1, which every RF tool reads.

use crate::rf::{Network, ParameterSet, TwoPortMatrix};
use std::io::{Result, Write};

/// The network as S-parameters at 50 Ω in full precision, below the `comments`.
pub fn write_touchstone(network: &Network, comments: &[impl AsRef<str>]) -> String {
    let mut bytes = Vec::new();
    stream_touchstone(&mut bytes, network, comments).expect("memory takes any write");
    String::from_utf8_lossy(&bytes).into_owned()
}

/// [`write_touchstone`], line by line.
pub fn stream_touchstone(out: &mut dyn Write, network: &Network, comments: &[impl AsRef<str>]) -> Result<()> {
    // The extra space keeps a comment from being one of the keywords that some tools look for there.
    let comment = |text: &str| format!("!  {}", text.replace(|c: char| c.is_control(), " "));
    comments.iter().try_for_each(|text| writeln!(out, "{}", comment(text.as_ref())))?;
    writeln!(out, "# Hz S RI R 50")?;
    writeln!(out, "! freq ReS11 ImS11 ReS21 ImS21 ReS12 ImS12 ReS22 ImS22")?;
    for (freq, s) in network.points(ParameterSet::S50) {
        let entries = s.transpose().entries().map(|entry| format!("{:e} {:e}", entry.re, entry.im));
        writeln!(out, "{freq} {}", entries.join(" "))?;
    }
    let is_defined = |noise: &&crate::rf::Noise| {
        (noise.nfmin_db + noise.rn).is_finite() && noise.gamma_opt(50.0).is_finite()
    };
    let noise: Vec<_> = network.noise.iter().filter(is_defined).collect();
    // Readers know the noise block only by its step back in frequency.
    if noise.first().zip(network.freq.last()).is_some_and(|(first, &top)| first.freq < top) {
        writeln!(out, "! freq NFmin(dB) |Gopt| angle(Gopt) Rn/50")?;
        for noise in noise {
            let (magnitude, angle) = noise.gamma_opt(50.0).to_polar();
            let values = [noise.nfmin_db, magnitude, angle.to_degrees(), noise.rn / 50.0];
            writeln!(out, "{} {}", noise.freq, values.map(|value| format!("{value:e}")).join(" "))?;
        }
    }
    Ok(())
}
