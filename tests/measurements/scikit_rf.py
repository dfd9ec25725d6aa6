"""Writes what scikit-rf reads from a Touchstone file, in the columns of gains.csv and noise.csv."""

import sys

import numpy as np
import skrf


def save(path, columns):
    np.savetxt(
        path, np.column_stack(list(columns.values())), delimiter=",", header=",".join(columns), comments=""
    )


for source, stem in zip(sys.argv[1::2], sys.argv[2::2], strict=True):
    network = skrf.Network(source)
    network.renormalize(50)
    columns = {"freq": network.f}
    for row, column in np.ndindex(2, 2):
        entry = network.s[:, row, column]
        columns |= {f"s{row + 1}{column + 1}_re": entry.real, f"s{row + 1}{column + 1}_im": entry.imag}
    save(f"{stem}.csv", columns)
    if network.noisy:
        # scikit-rf gives noise parameters on the network's frequencies.
        freq = network.noise_freq
        noise = skrf.Network(frequency=freq, s=np.zeros((len(freq), 2, 2)), z0=50)
        noise.noise, noise.noise_freq = network.noise, freq
        gamma = {"gamma_opt_re": noise.g_opt.real, "gamma_opt_im": noise.g_opt.imag}
        save(f"{stem}.noise.csv", {"freq": freq.f, "nfmin_db": noise.nfmin_db, "rn": noise.rn} | gamma)
