//! Writing a network as Touchstone 1, which every RF tool reads.

use crate::rf::{Network, ParameterSet, TwoPortMatrix};

/// The network as S-parameters at 50 Ω in full precision, below the `comments`.
pub fn write_touchstone(network: &Network, comments: &[impl AsRef<str>]) -> String {
    // The extra space keeps a comment from being one of the keywords that some tools look for there.
    let comment = |text: &str| format!("!  {}", text.replace(|c: char| c.is_control(), " "));
    let mut lines: Vec<String> = comments.iter().map(|text| comment(text.as_ref())).collect();
    lines.push("# Hz S RI R 50".to_owned());
    lines.push("! freq ReS11 ImS11 ReS21 ImS21 ReS12 ImS12 ReS22 ImS22".to_owned());
    for (freq, s) in network.points(ParameterSet::S50) {
        let entries = s.transpose().entries().map(|entry| format!("{:e} {:e}", entry.re, entry.im));
        lines.push(format!("{freq} {}", entries.join(" ")));
    }
    let is_defined = |noise: &&crate::rf::Noise| {
        (noise.nfmin_db + noise.rn).is_finite() && noise.gamma_opt(50.0).is_finite()
    };
    let noise: Vec<_> = network.noise.iter().filter(is_defined).collect();
    // Readers know the noise block only by its step back in frequency.
    if noise.first().zip(network.freq.last()).is_some_and(|(first, &top)| first.freq < top) {
        lines.push("! freq NFmin(dB) |Gopt| angle(Gopt) Rn/50".to_owned());
        for noise in noise {
            let (magnitude, angle) = noise.gamma_opt(50.0).to_polar();
            let values = [noise.nfmin_db, magnitude, angle.to_degrees(), noise.rn / 50.0];
            lines.push(format!("{} {}", noise.freq, values.map(|value| format!("{value:e}")).join(" ")));
        }
    }
    lines.join("\n") + "\n"
}
