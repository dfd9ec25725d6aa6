//! Every parameter, declared once. The plugin's tables, validation, the size and temperature laws, the fitter's
//! priors, the twin's generated blocks and the reference page all come from here. `declare.rs` explains the form.

use super::cells::{CellBlock, CellShape::*};
use super::declare::{parameters, term};
use super::prior::{Needs::*, Stage::*};
use super::set::Params;
use super::spec::{DefaultValue, Group, Spec};
use super::terms::{ScalingLaw::*, SizeTerm};

const GATE: &[usize] =
    &[Param::rg as usize, Param::rshg as usize, Param::rgcon as usize, Param::rint as usize];
const BULK: &[usize] = &[Param::rb as usize, Param::rbw as usize, Param::rbf as usize];

/// Declares a model card: the groups that both modules have, around the module's own.
macro_rules! card {
    ($(#[$doc:meta])* $set:ident, $given:ident, $id:ident $(, $local:ident, $blocks:ident)? { $($before:tt)* } overlap { $($after:tt)* }) => {
        parameters! { $(#[$doc])* $set, $given, $id $(, $local, $blocks)? {
            Polarity {
                r#type as int = 1,     "",    [-1, 1],         "1 for NMOS, -1 for PMOS";
                nmos as int   = 0,     "",    [0, 1],          "The bare word nmos means type=1";
                pmos as int   = 0,     "",    [0, 1],          "The bare word pmos means type=-1";
            }
            $($before)*
            Overlap {
                ovmod as int  = 1,     "",    [0, 3],          "Overlap law: 0 constant, 1 physical, 2 BSIM4, 3 diode";
                cgdo          = 0,     "F/m", [0, 1e-3],       "Laws 0 and 2: constant gate-drain capacitance",
                                fit Charges.given(OverlapLaw(&[0, 2]), [2.5e-10, 0.0, 3e-9, 3e-10]);
                cpgd          = 0,     "F/m", [0, 1e-3],       "Law 1: fringe capacitance",
                                fit Charges.given(OverlapLaw(&[1]), [1.2e-10, 0.0, 2e-9, 1e-10]);
                cold          = 0,     "F/m", [0, 1e-3],       "Law 1: oxide capacitance over the drain extension",
                                fit Charges.given(OverlapLaw(&[1]), [2.5e-10, 1e-12, 2e-9, 1.5e-10]);
                co            = 0,     "F/m", [0, 1e-3],       "Law 1: depletion capacitance at zero bias; 0 for no depletion",
                                fit Charges.given(OverlapLaw(&[1]), [8e-10, 2e-11, 2e-8, 2e-9]);
                vfbo          = -0.6,  "V",   [-100, -0.001],  "Law 1: flat-band voltage of the drain extension",
                                fit Charges.given(OverlapLaw(&[1]), [-0.6, -1.5, -0.1, 0.3]);
                mov           = 1,     "",    [0.1, 5],        "Law 1: grading coefficient",
                                fit Charges.given(OverlapLaw(&[1]), [1.0, 0.3, 3.0, 0.4]);
                ovsmooth      = 0,     "V",   [0, 2],          "Law 1: width over which the corner at flat band is rounded";
                cgdl          = 0,     "F/m", [0, 1e-3],       "Law 2: bias-dependent capacitance",
                                fit Charges.given(OverlapLaw(&[2]), [1e-10, 0.0, 3e-9, 2e-10]);
                ckappad       = 0.6,   "V",   [0.001, 100],    "Law 2: voltage scale of the bias dependence",
                                fit Charges.given(OverlapLaw(&[2]), [0.6, 0.02, 10.0, 1.0]);
                cjov          = 0,     "F/m", [0, 1e-3],       "Law 3: capacitance at zero bias",
                                fit Charges.given(OverlapLaw(&[3]), [3.5e-10, 0.0, 3e-9, 3e-10]);
                vjov          = 1,     "V",   [0.01, 100],     "Law 3: built-in potential",
                                fit Charges.given(OverlapLaw(&[3]), [1.0, 0.2, 10.0, 1.0]);
                mjov          = 0.5,   "",    [0, 3],          "Law 3: grading coefficient",
                                fit Charges.given(OverlapLaw(&[3]), [0.3, 0.0, 1.0, 0.3]);
            }
            $($after)*
        }}
    };
}

card! {
    /// A model card of `acmos`.
    Card, CardGiven, Param, Local, BLOCKS {
        Core {
            tox           = 4e-9,  "m",       [1e-10, 1e-5],   "Electrical oxide thickness",
                            fit Charges.given(GateCapacitance, [2.7e-9, 5e-10, 2e-7, 3e-9]).supply(1.0).assumed();
            vto ["vt0"]   = ? "0.5 times type", "V", [-20, 20], "Threshold voltage of a long, wide device; negative for an ordinary PMOS",
                            scales Shift(10.0, 0.05), [l, halo, sce, w, edge, lw, small, t ~ Temperature.given(Temperatures, [-8e-4, -5e-3, 1e-3, 1e-3]).terms(5e-4), tl, thalo, tw],
                            fit Electrostatics.given(Gate, [0.4, -20.0, 20.0, 1.0]).terms(0.15).supply(0.5);
            gamma         = 0.5,   "V^0.5",   [0, 10],         "Body factor",
                            scales Factor, [l, halo, sce, w],
                            fit Electrostatics.given(Gate, [0.35, 0.05, 4.0, 0.12]).terms(0.5).supply(0.5);
            phi           = 0.8,   "V",       [0.05, 3],       "Surface potential at threshold",
                            scales Factor, [l, halo, t ~ Temperature.given(Temperatures, [-0.3, -1.0, 0.0, 0.2])],
                            fit Electrostatics.given(Gate, [0.9, 0.6, 1.25, 0.08]).terms(0.1);
            u0 ["uo"]     = 0.04,  "m^2/Vs",  [1e-6, 10],      "Low-field mobility",
                            scales Factor, [l, halo, sce, w, edge, lw, small, t ~ Temperature.given(Temperatures, [-1.5, -3.0, 0.0, 0.7]).terms(0.7), tl],
                            fit Mobility.given(Currents, [0.04, 0.001, 0.3, 0.02]).terms(0.7).holes(0.3);
            vmax          = 0,     "m/s",     [0, 1e12],       "Saturation velocity; 0 for none",
                            scales Factor, [l, halo, w, t ~ Temperature.given(Temperatures, [-0.3, -2.0, 1.0, 0.5])],
                            fit Saturation.given(Currents, [1.1e5, 2e4, 6e5, 4e4]).terms(0.5);
            sigma         = 0,     "",        [0, 0.5],        "Drain-induced barrier lowering",
                            scales Barrier, [l, sce],
                            fit Saturation.given(Currents, [0.002, 0.0, 0.3, 0.05]).terms(0.05);
            lc            = 0,     "m",       [0, 1e-3],       "Length scale of channel-length modulation",
                            scales Factor, [l, halo, w, t ~ Temperature.given(Temperatures, [0.0, -2.0, 2.0, 0.7])],
                            fit Saturation.given(Currents, [4e-8, 0.0, 2e-6, 1e-7]).terms(1.0).supply(1.0);
            vclm          = 0.2,   "V",       [0.001, 100],    "Voltage scale of channel-length modulation",
                            scales Factor, [l, halo],
                            fit Saturation.given(Currents, [0.2, 0.005, 5.0, 0.3]).terms(1.0).supply(0.5);
            dl            = 0,     "m",       [-1e-4, 1e-4],   "Added to the drawn length",
                            fit Radio.given(OneGateOfUnknownOxide, [0.0, -1e-6, 0.0, 1e-7]).supply(1.0);
            dw            = 0,     "m",       [-1e-4, 1e-4],   "Added to the drawn width of each finger";
            tnom          = 27,    "degC",    [-270, 700],     "Temperature at which the card's values hold";
        }
        Threshold {
            k2            = 0,     "",        [-1, 1],         "Fall of the threshold, linear in body bias",
                            scales Shift(1.0, 0.01), [l, halo, sce, w, lw, small, t ~ Temperature.given(WarmBodyBias, [0.0, -1e-3, 1e-3, 1e-4])],
                            fit Mobility.given(BodyBias, [0.0, -0.5, 0.5, 0.1]).terms(0.1);
            k3            = 0,     "1/V",     [-1, 1],         "Fall of the threshold, quadratic in body bias",
                            scales Shift(1.0, 0.0), [l, halo],
                            fit Mobility.given(BodyBias, [0.0, -0.2, 0.2, 0.05]).terms(0.05).supply(-1.0);
            vbmax         = 4,     "V",       [1, 100],        "Body bias at which k2, k3, sigmab and nb level off";
            sigmab        = 0,     "1/V",     [-1, 1],         "Change of sigma with body bias",
                            scales Shift(1.0, 0.0), [l, sce],
                            fit Saturation.given(BodyBias, [0.0, -0.02, 0.15, 0.03]).terms(0.03).supply(-1.0);
            sigmai        = 0,     "",        [0, 0.5],        "Drain feedback that acts only in inversion, as with pocket implants",
                            scales Factor, [l, halo, w],
                            fit Saturation.given(Currents, [0.002, 0.0, 0.1, 0.02]).terms(1.5);
            dits          = 0,     "V",       [0, 1],          "Fall of the threshold over the first vdits of drain bias",
                            scales Factor, [l, halo, w, t ~ Temperature.given(Temperatures, [0.0, -3.0, 3.0, 1.0])],
                            fit Saturation.given(Currents, [0.005, 0.0, 0.3, 0.03]).terms(1.5);
            vdits         = 0.2,   "V",       [0.01, 10],      "Voltage scale of dits",
                            scales Factor, [halo],
                            fit Saturation.given(Currents, [0.35, 0.1, 3.0, 0.3]).terms(0.5).supply(0.5);
            ditsb         = 0,     "1/V",     [0, 3],          "Relative rise of dits with body bias",
                            scales Factor, [halo],
                            fit Saturation.given(BodyBias, [0.3, 0.0, 2.0, 0.4]).terms(0.5).supply(-1.0);
            vinv          = 0,     "V",       [-1, 1],         "Overdrive at which sigmai and the knee set in, and nweak fades",
                            scales Shift(1.0, 0.0), [halo],
                            fit Saturation.given(Currents, [0.06, -0.1, 0.3, 0.06]).terms(0.06);
            n0            = 0,     "",        [-0.5, 5],       "Extra subthreshold slope factor",
                            scales SlopeFactor, [l, halo, sce, w, t ~ Temperature.given(Temperatures, [0.0, -0.5, 0.5, 0.2])],
                            fit Electrostatics.given(Gate, [0.05, -0.1, 2.0, 0.2]).terms(0.2);
            nd            = 0,     "1/V",     [-1, 1],         "Relative change of the slope factor with drain bias",
                            scales Shift(1.0, 0.0), [l, sce],
                            fit Saturation.given(Currents, [0.0, 0.0, 0.3, 0.05]).terms(0.05).rising().supply(-1.0);
            nb            = 0,     "1/V",     [-1, 1],         "Relative change of the slope factor with body bias",
                            scales Shift(1.0, 0.0), [l, sce],
                            fit Mobility.given(BodyBias, [0.0, -0.2, 0.3, 0.05]).terms(0.05).supply(-1.0);
        }
        Mobility {
            theta         = 0,     "1/V",     [0, 100],        "Mobility loss, linear in inversion charge",
                            scales Factor, [l, halo, w, lw, t ~ Temperature.given(Temperatures, [-1.0, -4.0, 2.0, 1.0])],
                            fit Mobility.given(Currents, [0.2, 0.0, 10.0, 0.5]).terms(1.0).supply(-1.0);
            theta2        = 0,     "1/V^2",   [0, 100],        "Mobility loss, quadratic in inversion charge",
                            scales Factor, [l, halo, w, t ~ Temperature.given(Temperatures, [-0.5, -4.0, 2.0, 1.0])],
                            fit Mobility.given(Currents, [0.2, 0.0, 5.0, 0.5]).terms(1.0).supply(-2.0);
            thetab        = 0,     "V^-0.5",  [-10, 10],       "Mobility loss with depletion charge",
                            scales Shift(10.0, 0.0), [l, halo, w],
                            fit Mobility.given(Currents, [0.2, -0.3, 1.5, 0.3]).terms(0.3);
            thetas        = 0,     "1/V",     [-1, 1],         "Mobility loss with body bias",
                            scales Shift(1.0, 0.0), [l, halo],
                            fit Mobility.given(BodyBias, [0.05, -0.3, 0.5, 0.12]).terms(0.1).supply(-0.5);
            thetac        = 0,     "",        [0, 100],        "Mobility loss by Coulomb scattering",
                            scales Factor, [l, halo, w, edge, t ~ Temperature.given(Temperatures, [-1.5, -4.0, 2.0, 1.0])],
                            fit Mobility.given(Currents, [0.6, 0.0, 6.0, 1.0]).terms(1.0);
            vcoul         = 0.1,   "V",       [0.001, 10],     "Inversion charge, over the oxide capacitance, that screens Coulomb scattering",
                            scales Factor, [halo],
                            fit Mobility.given(Currents, [0.11, 0.05, 0.5, 0.05]).terms(0.5);
            kcoul         = 0,     "",        [0, 1],          "Charge that screens Coulomb scattering: 0 at the source end, 1 the mean",
                            scales Factor, [],
                            fit Saturation.given(Currents, [0.5, 0.0, 1.0, 0.4]);
            nsat          = 0,     "",        [0, 5],          "Extra bulk charge along the channel, which lowers the saturation voltage",
                            scales Factor, [l, halo, w],
                            fit Saturation.given(Currents, [0.1, 0.0, 0.8, 0.15]).terms(1.0);
            kclm          = 1,     "",        [0.1, 10],       "Multiplies the drain bias at which channel-length modulation sets in",
                            scales Factor, [halo],
                            fit Saturation.given(Currents, [0.8, 0.3, 2.5, 0.3]).terms(0.5);
        }
        Saturation {
            nweak         = 0,     "",        [0, 4],          "Hastens saturation in weak inversion; 1 undoes what n0 and nsat do to it",
                            scales Factor, [],
                            fit Saturation.given(Currents, [1.0, 0.0, 3.0, 0.6]);
            kknee         = 0,     "",        [0, 10],         "Rounds the knee of the output curves, at 1/kknee of the saturation voltage; 0 for none",
                            scales Factor, [l, halo, w],
                            fit Saturation.given(Currents, [1.2, 0.0, 3.0, 0.4]).terms(0.3);
            nknee         = 6,     "",        [0.1, 100],      "That saturation voltage in weak inversion, in thermal voltages",
                            scales Factor, [halo],
                            fit Saturation.given(Currents, [7.0, 1.5, 25.0, 4.0]).terms(0.5);
            sknee         = 0.2,   "",        [0, 3],          "Softness of that knee, from 0 for a sharp one to about 1",
                            scales Factor, [l, halo],
                            fit Saturation.given(Currents, [0.2, 0.0, 1.5, 0.4]).terms(1.0);
            clmi          = 0,     "",        [0, 10],         "Rise of the saturated current in moderate inversion, beside that by lc",
                            scales Factor, [l, halo, w],
                            fit Saturation.given(Currents, [0.1, 0.0, 1.5, 0.3]).terms(1.0);
            clmw          = 0,     "",        [0, 10],         "The same in weak inversion",
                            scales Factor, [l, halo],
                            fit Saturation.given(Currents, [0.01, 0.0, 1.5, 0.2]).terms(1.0);
            qclm          = 3,     "",        [0.1, 100],      "Charge density at which clmi acts most; 1 is the threshold",
                            scales Factor, [halo],
                            fit Saturation.given(Currents, [3.0, 0.4, 20.0, 3.0]).terms(0.7);
        }
        Charges {
            kpoly         = 0,     "1/V",     [0, 10],         "Polysilicon depletion: Cox^2/(q*eps_si*N) of a gate with the doping N",
                            scales Factor, [l, w, t],
                            fit Charges.given(GateCapacitance, [0.01, 0.0, 0.5, 0.06]).terms(0.5).supply(-2.0);
            vacc          = 0,     "V",       [0, 2],          "Extra width of the passage from accumulation to depletion",
                            scales Factor, [l],
                            fit Charges.given(GateCapacitance, [0.24, 0.0, 0.8, 0.1]).terms(0.5).assumed();
            dvtq          = 0,     "V",       [0, 1],          "How much earlier the channel holds charge than it conducts",
                            scales Factor, [l],
                            fit Charges.given(CapacitanceAndCurrents, [0.01, 0.0, 0.045, 0.03]).terms(1.0);
            kqsat         = 0,     "",        [0, 100],        "Charge that carriers hold in saturation, in units of Id*L/vmax",
                            scales Factor, [l],
                            fit Radio.given(ChannelEnds, [0.5, 0.0, 3.0, 0.7]).terms(0.5);
            factq         = 1,     "",        [0.01, 100],     "Multiplies the intrinsic charges",
                            scales Factor, [l ~ Charges.given(KnownOxideOneGate, [0.0, -2.0, 1.0, 0.4]), sce],
                            fit Charges.given(KnownOxideOneSize, [1.0, 0.2, 2.0, 0.3]).terms_alone(0.4);
            factov        = 1,     "",        [0, 100],        "Multiplies both overlap charges",
                            scales Factor, [l],
                            fit Charges.given(Never, [1.0, 0.0, 100.0, 0.15]).terms_alone(0.15);
            cfr           = 0,     "F/m",     [0, 1e-3],       "Outer fringe capacitance at each gate edge, added to any overlap law",
                            scales Factor, [l],
                            fit Charges.given(CapacitanceLengths, [3e-11, 0.0, 5e-10, 1e-10]).terms(3.0);
        }
        Leakage {
            jgc           = 0,     "A/(m*V)^2", [0, 1e12],       "Tunnelling from the gate to the channel",
                            scales Factor, [l, halo, w, edge, t ~ Leakage.given(Temperatures, [0.3, -2.0, 4.0, 0.5])],
                            fit Leakage.given(Currents, [30.0, 1e-9, 1e10, 4.0]).logarithmic().terms(1.0);
            kgc           = 0,     "1/V",     [0, 100],        "Rise of that with the field of the depletion charge",
                            scales Factor, [l],
                            fit Leakage.given(Currents, [2.0, 0.01, 100.0, 1.0]).logarithmic();
            jgov          = 0,     "S/m",     [0, 1e4],        "Tunnelling through each overlap",
                            scales Factor, [w, t ~ Leakage.given(Temperatures, [0.4, -2.0, 4.0, 0.5])],
                            fit Leakage.given(Currents, [5e-7, 1e-18, 100.0, 4.0]).logarithmic();
            jgb           = 0,     "A/(m*V)^2", [0, 1e12],       "Tunnelling from the gate to the bulk in accumulation",
                            scales Factor, [t ~ Leakage.given(Temperatures, [0.3, -2.0, 4.0, 0.5])],
                            fit Leakage.given(Currents, [10.0, 1e-9, 1e10, 4.0]).logarithmic();
            jgv           = 0,     "A/(m*V)^2", [0, 1e12],       "Tunnelling to the bulk from the valence band, in strong inversion",
                            scales Factor, [t ~ Leakage.given(Temperatures, [0.3, -2.0, 4.0, 0.5])],
                            fit Leakage.given(Currents, [2.0, 1e-9, 1e10, 4.0]).logarithmic();
            vgv           = 1.1,   "V",       [0.1, 100],      "Voltage across the oxide at which jgv sets in",
                            scales Factor, [t ~ Leakage.given(Temperatures, [-0.1, -1.0, 1.0, 0.1])],
                            fit Leakage.given(Currents, [1.1, 0.6, 3.0, 0.2]);
            vtun          = 1,     "V",       [0.05, 100],     "Voltage at which the oxide is four times as transparent as at 0",
                            scales Factor, [l],
                            fit Leakage.given(Currents, [1.2, 0.1, 10.0, 0.5]).logarithmic();
            jgidl         = 0,     "S/m",     [0, 1e9],        "Gate-induced drain and source leakage",
                            scales Factor, [l, w, t ~ Leakage.given(Temperatures, [2.0, -8.0, 10.0, 3.0])],
                            fit Leakage.given(Currents, [0.01, 1e-12, 1e7, 4.0]).logarithmic().terms(0.15);
            vgidl         = 15,    "V",       [0.5, 1e3],      "Voltage in the exponent of that leakage",
                            scales Factor, [l, t ~ Leakage.given(Temperatures, [-0.2, -2.0, 1.0, 0.3])],
                            fit Leakage.given(Currents, [15.0, 2.0, 200.0, 0.5]).logarithmic().supply(1.0);
            vfbgidl       = 0,     "V",       [-10, 10],       "Drain-gate voltage at which it starts",
                            scales Shift(10.0, 0.0), [l],
                            fit Leakage.given(Currents, [0.0, -1.0, 2.0, 0.3]);
            kgidl         = 0,     "",        [0, 10],         "Share of the drain-bulk voltage that adds to the drain-gate voltage",
                            scales Factor, [l],
                            fit Leakage.given(Currents, [0.04, 0.0, 1.0, 0.1]);
            aii           = 0,     "1/V",     [0, 1e6],        "Impact ionisation",
                            scales Factor, [l, halo, w, t ~ Leakage.given(Temperatures, [2.0, -6.0, 10.0, 3.0])],
                            fit Leakage.given(Currents, [3.0, 1e-6, 1e5, 4.0]).logarithmic().terms(2.0);
            bii           = 15,    "V",       [0.5, 1e3],      "Voltage in the exponent of impact ionisation",
                            scales Factor, [l, t ~ Leakage.given(Temperatures, [0.0, -1.0, 1.0, 0.2])],
                            fit Leakage.given(Currents, [15.0, 2.0, 200.0, 0.4]).logarithmic().terms(0.2).supply(0.5).holes(1.4);
            kii           = 1,     "",        [0, 10],         "Share of the unsaturated channel's drop that does not heat the carriers",
                            scales Factor, [l],
                            fit Leakage.given(Currents, [0.7, 0.0, 3.0, 0.5]).terms(0.5);
            cii           = 0,     "1/V",     [0, 100],        "Relative rise of bii with that drop",
                            scales Factor, [l],
                            fit Leakage.given(Currents, [0.3, 0.0, 5.0, 0.7]).terms(0.7).supply(-1.0);
            dii           = 0,     "1/V",     [-1, 1],         "Relative rise of bii with body bias",
                            scales Shift(1.0, 0.0), [l],
                            fit Leakage.given(BodyBias, [0.0, -0.3, 0.3, 0.05]).terms(0.03);
            vii           = 100,   "V",       [0.01, 1e4],     "Voltage at which that drop levels off",
                            scales Factor, [l, t ~ Leakage.given(Temperatures, [0.0, -3.0, 3.0, 0.7])],
                            fit Leakage.given(Currents, [4.0, 0.05, 1e3, 1.5]).logarithmic().terms(2.0).supply(1.0);
        }
        SizeLaws {
            lref          = 1e-7,  "m",       [1e-9, 1e-2],    "Drawn length at which a length term has its stated value; the terms level off below it";
            wref          = 1e-7,  "m",       [1e-9, 1e-2],    "Drawn finger width at which a width term has its stated value; the terms level off below it";
            ltop          = 0,     "m",       [0, 1],          "Drawn length above which the length terms level off; 0 for none";
            wtop          = 0,     "m",       [0, 100],        "Drawn finger width above which the width terms level off; 0 for none";
            haloexp       = 0.5,   "",        [0.1, 1],        "Power of 1/L in the _halo terms",
                            fit Saturation.given(ManyLengths, [0.35, 0.2, 0.8, 0.2]);
            sceexp        = 3,     "",        [1, 6],          "Power of 1/L in the _sce terms",
                            fit Saturation.given(ManyLengths, [3.0, 1.5, 6.0, 1.0]);
            edgeexp       = 0.5,   "",        [0.1, 1],        "Power of 1/W in the _edge terms",
                            fit Saturation.given(ManyWidths, [0.4, 0.15, 0.8, 0.2]);
        }
    } overlap {
        SourceOverlap {
            cgso          = @cgdo,    "F/m",  [0, 1e-3],       "cgdo of the source side";
            cpgs          = @cpgd,    "F/m",  [0, 1e-3],       "cpgd of the source side";
            cold_s        = @cold,    "F/m",  [0, 1e-3],       "cold of the source side";
            co_s          = @co,      "F/m",  [0, 1e-3],       "co of the source side";
            vfbo_s        = @vfbo,    "V",    [-100, -0.001],  "vfbo of the source side";
            mov_s         = @mov,     "",     [0.1, 5],        "mov of the source side";
            cgsl          = @cgdl,    "F/m",  [0, 1e-3],       "cgdl of the source side";
            ckappas       = @ckappad, "V",    [0.001, 100],    "ckappad of the source side";
            cjov_s        = @cjov,    "F/m",  [0, 1e-3],       "cjov of the source side";
            vjov_s        = @vjov,    "V",    [0.01, 100],     "vjov of the source side";
            mjov_s        = @mjov,    "",     [0, 3],          "mjov of the source side";
            cgbo          = 0,        "F/m",  [0, 1e-3],       "Gate-bulk capacitance per length of each finger",
                            fit Radio.given(TwoPorts, [0.0, 0.0, 1e-7, 5e-10]);
        }
        Resistances {
            rg            = 0,     "Ohm",     [0, 1e9],        "Gate resistance that does not scale",
                            fit Radio.given(TwoPorts, [5.0, 0.01, 1e5, 30.0]).unless(GATE);
            rshg          = 0,     "Ohm/sq",  [0, 1e6],        "Sheet resistance of the gate",
                            fit Radio.given(TwoPortSizes, [5.0, 0.0, 1e4, 20.0]).unless(GATE);
            rgcon         = 0,     "Ohm",     [0, 1e9],        "Resistance of one gate contact",
                            fit Radio.given(TwoPortFingers, [0.0, 0.0, 1e4, 50.0]).unless(GATE);
            ngcon as int  = 1,     "",        [1, 2],          "Ends of each gate finger that are contacted";
            knqs          = 0,     "",        [0, 10],         "Share of the channel's resistance that the gate sees; 1/12 in theory",
                            fit Radio.given(Never, [0.0, 0.0, 0.5, 0.1]);
            rs            = 0,     "Ohm",     [0, 1e9],        "Source resistance that does not scale",
                            fit Series.given(Never, [0.0, 0.0, 1e4, 5.0]);
            rd            = 0,     "Ohm",     [0, 1e9],        "Drain resistance that does not scale",
                            fit Series.given(Never, [0.0, 0.0, 1e4, 5.0]);
            rsw           = 0,     "Ohm*m",   [0, 1e3],        "Source resistance times width",
                            fit Series.given(ChannelEnds, [2e-4, 2e-6, 0.1, 6.5e-5]).supply(1.0).holes(2.0).unless(&[Param::rs as usize]);
            rdw           = @rsw,  "Ohm*m",   [0, 1e3],        "Drain resistance times width",
                            fit Series.given(ChannelEnds, [2e-4, 2e-6, 0.1, 6.5e-5]).supply(1.0).holes(2.0).unless(&[Param::rd as usize, Param::rsw as usize]);
            rsh           = 0,     "Ohm/sq",  [0, 1e6],        "Sheet resistance of the diffusions, for nrd and nrs";
            tcr           = 0,     "1/K",     [-0.02, 0.02],   "Relative rise of the source and drain resistances with temperature";
            rfold as int  = 0,     "",        [0, 1],          "1 folds the source and drain resistances into the channel, which saves their nodes";
            rb            = 0,     "Ohm",     [0, 1e9],        "Substrate resistance that does not scale",
                            fit Radio.given(TwoPortSizes, [0.0, 0.0, 1e5, 100.0]).unless(BULK);
            rbw           = 0,     "Ohm*m",   [0, 1e3],        "Substrate resistance times width",
                            fit Radio.given(ChannelEnds, [2e-3, 1e-5, 1.0, 1e-2]).unless(BULK);
        }
        Radio {
            nqsmod as int = 0,     "",        [0, 1],          "Channel: 0 quasi-static, 1 distributed (three more nodes; replaces knqs and ignmod)",
                            fit Radio.given(TwoPorts, [0.0, 0.0, 1.0, 1.0]);
            rint          = 0,     "Ohm*m^2", [0, 1e-3],       "Interface resistance of the gate, times its area",
                            fit Radio.given(TwoPortSizes, [0.0, 0.0, 1e-9, 3e-11]).unless(GATE);
            rbf           = 0,     "Ohm",     [0, 1e9],        "Substrate resistance of one finger that does not fall with its width",
                            fit Radio.given(TwoPortFingers, [0.0, 0.0, 1e6, 1e3]).unless(BULK);
            rdbw          = 0,     "Ohm*m",   [0, 1e3],        "Resistance between a drain junction and the inner bulk, times its width (one more node)",
                            fit Radio.given(TwoPorts, [5e-4, 1e-5, 1.0, 5e-3]);
            rsbw          = @rdbw, "Ohm*m",   [0, 1e3],        "The same of a source junction";
            factrg        = 1,     "",        [0.01, 100],     "Multiplies the gate resistance",
                            scales Factor, [],
                            fit Radio.given(Never, [1.0, 0.01, 100.0, 1.0]).terms(1.0);
            factrb        = 1,     "",        [0.01, 100],     "Multiplies the substrate resistance",
                            scales Factor, [],
                            fit Radio.given(Never, [1.0, 0.01, 100.0, 1.0]).terms(1.0);
            factrj        = 1,     "",        [0.01, 100],     "Multiplies the resistances under the junctions",
                            scales Factor, [],
                            fit Radio.given(Never, [1.0, 0.01, 100.0, 1.0]).terms(1.0);
            cdsw          = 0,     "F/m",     [0, 1e-3],       "Drain-source capacitance outside the channel",
                            fit Radio.given(ChannelEnds, [3e-11, 0.0, 1e-8, 2e-10]);
        }
        Junctions {
            ldif          = 0,     "m",       [0, 1e-3],       "Length of a source or drain diffusion, for default areas and perimeters",
                            fit Radio.given(UnknownDiffusions, [4e-7, 1e-8, 5e-5, 5e-7]).supply(0.5);
            ldifo         = @ldif, "m",       [0, 1e-3],       "The same of the two outer diffusions";
            difmod as int = 0,     "",        [0, 1],          "1 gives an area or perimeter of 0 its default too";
            cj            = 0,     "F/m^2",   [0, 1],          "Bottom capacitance at zero bias",
                            fit Junctions.given(JunctionOfKnownArea, [1e-3, 1e-6, 0.02, 2e-3]);
            pb            = 0.8,   "V",       [0.05, 10],      "Bottom built-in potential",
                            fit Junctions.given(JunctionCapacitance, [0.8, 0.3, 1.5, 0.2]);
            mj            = 0.5,   "",        [0, 2],          "Bottom grading coefficient",
                            fit Junctions.given(JunctionCapacitance, [0.4, 0.1, 0.9, 0.2]);
            cjsw          = 0,     "F/m",     [0, 1e-3],       "Sidewall capacitance at zero bias",
                            fit Junctions.given(SidewallCapacitance, [5e-11, 0.0, 2e-9, 2e-10]);
            cjswg         = @cjsw, "F/m",     [0, 1e-3],       "The same along the gate edge";
            pbsw          = @pb,   "V",       [0.05, 10],      "Sidewall built-in potential";
            mjsw          = 0.33,  "",        [0, 2],          "Sidewall grading coefficient";
            fc            = 0.5,   "",        [0, 0.95],       "Forward bias, as a share of the potential, beyond which the capacitance is linear";
            js            = 0,     "A/m^2",   [0, 1e3],        "Bottom saturation current",
                            fit Junctions.given(JunctionCurrent, [1e-7, 1e-14, 1.0, 1e-6]);
            jsw           = 0,     "A/m",     [0, 1],          "Sidewall saturation current",
                            fit Junctions.given(SidewallCurrent, [1e-14, 0.0, 1e-6, 1e-12]);
            jswg          = @jsw,  "A/m",     [0, 1],          "The same along the gate edge";
            nj            = 1,     "",        [0.5, 10],       "Emission coefficient",
                            fit Junctions.given(JunctionCurrent, [1.0, 0.9, 2.5, 0.2]);
            eg            = 1.12,  "V",       [0, 4],          "Activation energy of the saturation current",
                            fit Junctions.given(JunctionCurrentTemperatures, [1.12, 0.4, 2.0, 0.2]);
            xti           = 3,     "",        [-10, 20],       "Temperature exponent of the saturation current";
            tcj           = 0,     "1/K",     [-0.01, 0.01],   "Relative rise of cj with temperature",
                            fit Junctions.given(JunctionCapacitanceTemperatures, [8e-4, -2e-3, 5e-3, 1e-3]);
            tcjsw         = @tcj,  "1/K",     [-0.01, 0.01],   "Relative rise of cjsw with temperature";
            tpb           = 0,     "V/K",     [-0.01, 0.01],   "Fall of pb with temperature",
                            fit Junctions.given(JunctionCapacitanceTemperatures, [1.5e-3, 0.0, 5e-3, 1e-3]);
            tpbsw         = @tpb,  "V/K",     [-0.01, 0.01],   "Fall of pbsw with temperature";
        }
        Noise {
            nhot          = 0,     "",        [0, 100],        "Excess of the channel's thermal noise at full velocity saturation",
                            scales Factor, [],
                            fit Noise.given(AnyNoise, [0.5, 0.0, 100.0, 3.0]);
            factnw        = 1,     "",        [0.01, 100],     "Multiplies that noise in saturation, in weak inversion",
                            scales Factor, [],
                            fit Noise.given(Never, [1.0, 0.1, 10.0, 0.3]).terms(0.3);
            factni        = 1,     "",        [0.01, 100],     "The same in strong inversion",
                            scales Factor, [],
                            fit Noise.given(Never, [1.0, 0.1, 10.0, 0.5]).terms(0.5);
            kf            = 0,     "V^2*F",   [0, 1e-12],      "Flicker noise: the gate-referred density at 1 Hz times the oxide capacitance",
                            scales Factor, [t],
                            fit Noise.given(NoiseSpectra, [1e-25, 0.0, 1e-18, 1e-24]);
            kfq           = 0,     "",        [-3, 3],         "Power of 1 + q, the inversion charge density, that flicker noise follows",
                            scales Shift(3.0, 0.0), [],
                            fit Noise.given(Never, [0.0, -2.0, 2.0, 0.5]).terms(0.3);
            kfv           = 0,     "1/V",     [0, 100],        "Relative rise of flicker noise's voltage with the inversion charge",
                            scales Factor, [],
                            fit Noise.given(Never, [0.3, 0.0, 30.0, 1.0]).terms(1.0);
            ef            = 1,     "",        [0.1, 3],        "Frequency exponent of flicker noise",
                            fit Noise.given(NoiseSpectra, [1.0, 0.5, 2.0, 0.2]);
            ignmod as int = 0,     "",        [0, 2],          "Induced gate noise: 0 none, 1 uncorrelated, 2 correlated with the drain's (one more node)",
                            fit Noise.given(NoiseParameters, [0.0, 0.0, 2.0, 1.0]);
        }
        Limits {
            voxmax        = 0,     "V",       [0, 1e4],        "Largest voltage across the gate oxide, beyond which a device warns; 0 for none";
            vdsmax        = 0,     "V",       [0, 1e4],        "The same between drain and source";
            vjmax         = 0,     "V",       [0, 1e4],        "The same in reverse across a junction";
        }
        Reporting {
            opsign as int = 0,     "",        [0, 1],          "1 reports a PMOS's operating point with the signs of an NMOS and its lower end as the source, as PSP does";
        }
    }
}

/// For each shape, the parameters that have such cells, and after a semicolon those whose `_t` term has.
macro_rules! blocks {
    ($($shape:ident: $($name:ident)* ; $($warm:ident)*,)+) => {
        &[$(
            $(CellBlock { of: Param::$name as usize, follows_temperature: false, shape: $shape },)*
            $(CellBlock { of: Param::$warm as usize, follows_temperature: true, shape: $shape },)*
        )+]
    };
}

/// The size map.
pub const BLOCKS: &[CellBlock] = blocks! {
    Surface: vto u0 n0 k2 sigma vmax theta theta2 nsat lc sigmai dits clmi kknee thetac vclm kf; vto u0,
    Lengths: gamma k3 sigmab vdits ditsb vinv nd nb thetab thetas vcoul kclm nweak nknee sknee clmw qclm kcoul
        dvtq kqsat factq factov cfr kpoly vacc jgc jgidl aii bii kii nhot factnw factni kfq kfv factrg factrb factrj;
        vmax theta n0 thetac k2 lc,
    Widths: gamma k3 vdits vinv nb thetab thetas vcoul kclm nknee sknee clmw qclm
        factq factov cfr jgc jgov jgidl aii factni factrg factrb factrj; vmax theta n0 thetac,
    Fingers: vto u0 factq factov cfr factrg factrb factrj;,
};

parameters! {
    /// An instance line of `acmos`.
    Instance, InstanceGiven, InstanceParam {
        Instance {
            w              = 1e-6,         "m",    [1e-9, 100],   "Drawn width of all fingers together";
            l              = 1e-6,         "m",    [1e-9, 1],     "Drawn length";
            nf ["ng"] as int = 1,          "",     [1, 1e6],      "Number of fingers";
            m ["$mfactor"] = 1,            "",     [0, 1e12],     "Number of such devices in parallel";
            ad             = ? "from ldif", "m^2", [0, 1],        "Area of the drain junction";
            r#as           = ? "from ldif", "m^2", [0, 1],        "Area of the source junction";
            pd             = ? "from ldif", "m",   [0, 1e3],      "Perimeter of the drain junction, with the gate edge";
            ps             = ? "from ldif", "m",   [0, 1e3],      "Perimeter of the source junction, with the gate edge";
            nrd            = 0,            "",     [0, 1e6],      "Squares of drain diffusion, each of rsh";
            nrs            = 0,            "",     [0, 1e6],      "Squares of source diffusion, each of rsh";
            temp           = ? "the circuit's", "degC", [-270, 700], "Temperature of the device";
            dtemp          = 0,            "K",    [-1000, 1000], "Added to the temperature";
            delvto         = 0,            "V",    [-20, 20],     "Added to vto";
            factuo         = 1,            "",     [1e-6, 1e3],   "Multiplies u0";
            mult           = 1,            "",     [0, 1e12],     "No effect: schematics repeat m here. Any other value draws a warning";
            sa             = 0,            "m",    [0, 1e6],      "No effect: distance from the gate to the isolation on one side";
            sb             = 0,            "m",    [0, 1e6],      "No effect: the same on the other side";
            sd             = 0,            "m",    [0, 1e6],      "No effect: distance between fingers";
        }
    }
}

card! {
    /// A model card of `acmos_ov`.
    OverlapCard, OverlapCardGiven, OverlapParam {} overlap {}
}

parameters! {
    /// An instance line of `acmos_ov`.
    OverlapInstance, OverlapInstanceGiven, OverlapInstanceParam {
        Instance {
            w              = 1,            "m",    [1e-9, 1e6],   "Width; leave it at 1 to give the card's capacitances as totals";
            m ["$mfactor"] = 1,            "",     [0, 1e12],     "Number of such devices in parallel";
        }
    }
}
