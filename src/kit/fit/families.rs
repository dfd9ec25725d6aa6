//! The parameters that are fitted together.

use crate::model::params::Param::{self, *};

pub const CHANNEL: &[Param] = &[
    vto, gamma, phi, u0, vmax, sigma, lc, vclm, k2, k3, sigmab, sigmai, dits, vdits, ditsb, vinv, n0, nd, nb,
    theta, theta2, thetab, thetas, thetac, vcoul, kcoul, nsat, kclm, nweak, kknee, nknee, sknee, clmi, clmw,
    qclm,
];
/// These would make gds negative below threshold if they were. So their own value is 0, and their cells are positive.
pub const ALL_CELLS: &[Param] = &[sigma, sigmab, nd];
pub const CHARGES: &[Param] = &[kpoly, vacc, dvtq, kqsat, factq, factov, cfr];
pub const OVERLAP: &[Param] = &[cgdo, cgdl, ckappad];
pub const DEPLETION: &[Param] = &[cj, pb, mj, cjsw, cjswg, pbsw, mjsw, ldif, ldifo, tcj, tcjsw, tpb];
pub const DIODES: &[Param] = &[js, jsw, jswg, nj, eg];
pub const NOISE: &[Param] = &[nhot, factnw, factni, kf, kfq, kfv, ef];
/// Each of these switches one current on.
pub const LEAKS: &[Param] = &[jgc, jgov, jgb, jgv, jgidl, aii];
pub const LEAK_SHAPES: &[Param] = &[kgc, vgv, vtun, vgidl, vfbgidl, kgidl, bii, kii, cii, dii, vii];
pub const NETWORK: &[Param] =
    &[rg, rshg, rgcon, rint, rb, rbw, rbf, rdbw, cdsw, cgbo, factrg, factrb, factrj];
