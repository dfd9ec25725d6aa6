//! Every parameter, declared once. The plugin's tables, validation, the Verilog-A declarations and the
//! reference page all come from these lines. `declare.rs` explains their form.

use super::{DefaultValue, Params, Spec};

/// Declares a model card: the groups that both modules have, around the module's own.
macro_rules! card {
    ($(#[$doc:meta])* $set:ident, $given:ident { $($before:tt)* } overlap { $($after:tt)* }) => {
        parameters! { $(#[$doc])* $set, $given {
            "Polarity" {
                r#type as int = 1,     "",    [-1, 1],         "1 for NMOS, -1 for PMOS";
                nmos as int   = 0,     "",    [0, 1],          "The bare word nmos means type=1";
                pmos as int   = 0,     "",    [0, 1],          "The bare word pmos means type=-1";
            }
            $($before)*
            "Overlap" {
                ovmod as int  = 1,     "",    [0, 3],          "Overlap law: 0 constant, 1 physical, 2 BSIM4, 3 diode";
                cgdo          = 0,     "F/m", [0, 1e-3],       "Laws 0 and 2: constant gate-drain capacitance";
                cpgd          = 0,     "F/m", [0, 1e-3],       "Law 1: fringe capacitance";
                cold          = 0,     "F/m", [0, 1e-3],       "Law 1: oxide capacitance over the drain extension";
                co            = 0,     "F/m", [0, 1e-3],       "Law 1: depletion capacitance at zero bias; 0 for no depletion";
                vfbo          = -0.6,  "V",   [-100, -0.001],  "Law 1: flat-band voltage of the drain extension";
                mov           = 1,     "",    [0.1, 5],        "Law 1: grading coefficient";
                ovsmooth      = 0,     "V",   [0, 2],          "Law 1: width over which the corner at flat band is rounded";
                cgdl          = 0,     "F/m", [0, 1e-3],       "Law 2: bias-dependent capacitance";
                ckappad       = 0.6,   "V",   [0.001, 100],    "Law 2: voltage scale of the bias dependence";
                cjov          = 0,     "F/m", [0, 1e-3],       "Law 3: capacitance at zero bias";
                vjov          = 1,     "V",   [0.01, 100],     "Law 3: built-in potential";
                mjov          = 0.5,   "",    [0, 3],          "Law 3: grading coefficient";
            }
            $($after)*
        }}
    };
}

card! {
    /// A model card of `acmos`.
    Card, CardGiven {
        "Core" {
            tox           = 4e-9,  "m",       [1e-10, 1e-5],   "Electrical oxide thickness";
            vto ["vt0"]   = ? "0.5 times type", "V", [-20, 20], "Threshold voltage of a long, wide device; negative for an ordinary PMOS";
            gamma         = 0.5,   "V^0.5",   [0, 10],         "Body factor";
            phi           = 0.8,   "V",       [0.05, 3],       "Surface potential at threshold";
            u0 ["uo"]     = 0.04,  "m^2/Vs",  [1e-6, 10],      "Low-field mobility";
            vmax          = 0,     "m/s",     [0, 1e12],       "Saturation velocity; 0 for none";
            sigma         = 0,     "",        [0, 0.5],        "Drain-induced barrier lowering";
            lc            = 0,     "m",       [0, 1e-3],       "Length scale of channel-length modulation";
            vclm          = 0.2,   "V",       [0.001, 100],    "Voltage scale of channel-length modulation";
            dl            = 0,     "m",       [-1e-4, 1e-4],   "Added to the drawn length";
            dw            = 0,     "m",       [-1e-4, 1e-4],   "Added to the drawn width of each finger";
            tnom          = 27,    "degC",    [-270, 700],     "Temperature at which the card's values hold";
        }
        "Threshold and slope" {
            k2            = 0,     "",        [-1, 1],         "Fall of the threshold, linear in body bias";
            k3            = 0,     "1/V",     [-1, 1],         "Fall of the threshold, quadratic in body bias";
            vbmax         = 4,     "V",       [1, 100],        "Body bias at which k2, k3, sigmab and nb level off";
            sigmab        = 0,     "1/V",     [-1, 1],         "Change of sigma with body bias";
            sigmai        = 0,     "",        [0, 0.5],        "Drain feedback that acts only in inversion, as with pocket implants";
            dits          = 0,     "V",       [0, 1],          "Fall of the threshold over the first vdits of drain bias";
            vdits         = 0.2,   "V",       [0.01, 10],      "Voltage scale of dits";
            n0            = 0,     "",        [-0.5, 5],       "Extra subthreshold slope factor";
            nd            = 0,     "1/V",     [-1, 1],         "Relative change of the slope factor with drain bias";
            nb            = 0,     "1/V",     [-1, 1],         "Relative change of the slope factor with body bias";
        }
        "Mobility and saturation" {
            theta         = 0,     "1/V",     [0, 100],        "Mobility loss, linear in inversion charge";
            theta2        = 0,     "1/V^2",   [0, 100],        "Mobility loss, quadratic in inversion charge";
            thetab        = 0,     "V^-0.5",  [-10, 10],       "Mobility loss with depletion charge";
            thetac        = 0,     "",        [0, 100],        "Mobility loss by Coulomb scattering";
            vcoul         = 0.1,   "V",       [0.001, 10],     "Inversion charge, over the oxide capacitance, that screens Coulomb scattering";
            nsat          = 0,     "",        [0, 5],          "Extra bulk charge along the channel, which lowers the saturation voltage";
            kclm          = 1,     "",        [0.1, 10],       "Multiplies the drain bias at which channel-length modulation sets in";
        }
        "Charges" {
            vacc          = 0,     "V",       [0, 2],          "Extra width of the passage from accumulation to depletion";
            dvtq          = 0,     "V",       [0, 1],          "How much earlier the channel holds charge than it conducts";
            factq         = 1,     "",        [0.01, 100],     "Multiplies the intrinsic charges";
            factov        = 1,     "",        [0, 100],        "Multiplies both overlap charges";
            cfr           = 0,     "F/m",     [0, 1e-3],       "Outer fringe capacitance at each gate edge, added to any overlap law";
        }
        "Size laws" {
            lref          = 1e-7,  "m",       [1e-9, 1e-2],    "Drawn length at which a length term has its stated value; the terms level off below it";
            wref          = 1e-7,  "m",       [1e-9, 1e-2],    "Drawn finger width at which a width term has its stated value; the terms level off below it";
            haloexp       = 0.5,   "",        [0.1, 1],        "Power of 1/L in the _halo terms";
            sceexp        = 3,     "",        [1, 6],          "Power of 1/L in the _sce terms";
            edgeexp       = 0.5,   "",        [0.1, 1],        "Power of 1/W in the _edge terms";
        }
        "Threshold and slope against size" {
            vto_l         = 0,     "V",       [-10, 10],       "Threshold shift as 1/L";
            vto_halo      = 0,     "V",       [-10, 10],       "Threshold shift by pocket implants (reverse short-channel effect)";
            vto_sce       = 0,     "V",       [-10, 10],       "Threshold shift of short channels (roll-off, if negative)";
            vto_w         = 0,     "V",       [-10, 10],       "Threshold shift of narrow fingers, as 1/W";
            vto_edge      = 0,     "V",       [-10, 10],       "Threshold shift as 1/W^edgeexp (isolation stress)";
            vto_lw        = 0,     "V",       [-10, 10],       "Threshold shift as 1/(L*W)";
            vto_small     = 0,     "V",       [-10, 10],       "Threshold shift as halo times edge";
            gamma_l       = 0,     "",        [-10, 10],       "Relative change of the body factor as 1/L (charge sharing, if negative)";
            gamma_halo    = 0,     "",        [-10, 10],       "Relative change of the body factor as 1/L^haloexp (pocket implants)";
            gamma_sce     = 0,     "",        [-10, 10],       "Relative change of the body factor as 1/L^sceexp (short channel)";
            gamma_w       = 0,     "",        [-10, 10],       "Relative change of the body factor as 1/W";
            phi_l         = 0,     "",        [-10, 10],       "Relative change of phi as 1/L";
            phi_halo      = 0,     "",        [-10, 10],       "Relative change of phi as 1/L^haloexp (pocket implants)";
            n0_l          = 0,     "",        [-10, 10],       "Relative change of the slope factor as 1/L";
            n0_halo       = 0,     "",        [-10, 10],       "Relative change of the slope factor as 1/L^haloexp (pocket implants)";
            n0_sce        = 0,     "",        [-10, 10],       "Relative change of the slope factor as 1/L^sceexp (short channel)";
            n0_w          = 0,     "",        [-10, 10],       "Relative change of the slope factor as 1/W";
            k2_l          = 0,     "",        [-1, 1],         "Change of k2 as 1/L";
            k2_halo       = 0,     "",        [-1, 1],         "Change of k2 as 1/L^haloexp (pocket implants)";
            k2_sce        = 0,     "",        [-1, 1],         "Change of k2 as 1/L^sceexp (short channel)";
            k2_w          = 0,     "",        [-1, 1],         "Change of k2 as 1/W";
            k2_lw         = 0,     "",        [-1, 1],         "Change of k2 as 1/(L*W)";
            k2_small      = 0,     "",        [-1, 1],         "Change of k2 as halo times edge";
            k3_l          = 0,     "1/V",     [-1, 1],         "Change of k3 as 1/L";
            k3_halo       = 0,     "1/V",     [-1, 1],         "Change of k3 as 1/L^haloexp (pocket implants)";
            nb_l          = 0,     "1/V",     [-1, 1],         "Change of nb as 1/L";
            nb_sce        = 0,     "1/V",     [-1, 1],         "Change of nb as 1/L^sceexp (short channel)";
            nd_l          = 0,     "1/V",     [-1, 1],         "Change of nd as 1/L";
            nd_sce        = 0,     "1/V",     [-1, 1],         "Change of nd as 1/L^sceexp (short channel)";
            sigma_l       = 0,     "",        [0, 0.5],        "Barrier lowering as 1/L";
            sigma_sce     = 0,     "",        [0, 0.5],        "Barrier lowering as 1/L^sceexp (short channel)";
            sigmab_l      = 0,     "1/V",     [-1, 1],         "Change of sigmab as 1/L";
            sigmab_sce    = 0,     "1/V",     [-1, 1],         "Change of sigmab as 1/L^sceexp (short channel)";
            sigmai_l      = 0,     "",        [-10, 10],       "Relative change of sigmai as 1/L";
            sigmai_halo   = 0,     "",        [-10, 10],       "Relative change of sigmai as 1/L^haloexp (pocket implants)";
            sigmai_w      = 0,     "",        [-10, 10],       "Relative change of sigmai as 1/W";
            dits_l        = 0,     "",        [-10, 10],       "Relative change of dits as 1/L";
            dits_halo     = 0,     "",        [-10, 10],       "Relative change of dits as 1/L^haloexp (pocket implants)";
            dits_w        = 0,     "",        [-10, 10],       "Relative change of dits as 1/W";
            vdits_halo    = 0,     "",        [-10, 10],       "Relative change of vdits as 1/L^haloexp (pocket implants)";
        }
        "Mobility and saturation against size" {
            u0_l          = 0,     "",        [-10, 10],       "Relative change of the mobility as 1/L";
            u0_halo       = 0,     "",        [-10, 10],       "Relative change of the mobility as 1/L^haloexp (pocket implants)";
            u0_sce        = 0,     "",        [-10, 10],       "Relative change of the mobility as 1/L^sceexp (short channel)";
            u0_w          = 0,     "",        [-10, 10],       "Relative change of the mobility as 1/W";
            u0_edge       = 0,     "",        [-10, 10],       "Relative change of the mobility as 1/W^edgeexp (isolation stress)";
            u0_lw         = 0,     "",        [-10, 10],       "Relative change of the mobility as 1/(L*W)";
            u0_small      = 0,     "",        [-10, 10],       "Relative change of the mobility as halo times edge";
            theta_l       = 0,     "",        [-10, 10],       "Relative change of theta as 1/L";
            theta_halo    = 0,     "",        [-10, 10],       "Relative change of theta as 1/L^haloexp (pocket implants)";
            theta_w       = 0,     "",        [-10, 10],       "Relative change of theta as 1/W";
            theta_lw      = 0,     "",        [-10, 10],       "Relative change of theta as 1/(L*W)";
            theta2_l      = 0,     "",        [-10, 10],       "Relative change of theta2 as 1/L";
            theta2_halo   = 0,     "",        [-10, 10],       "Relative change of theta2 as 1/L^haloexp (pocket implants)";
            theta2_w      = 0,     "",        [-10, 10],       "Relative change of theta2 as 1/W";
            thetab_l      = 0,     "V^-0.5",  [-10, 10],       "Change of thetab as 1/L";
            thetab_halo   = 0,     "V^-0.5",  [-10, 10],       "Change of thetab as 1/L^haloexp (pocket implants)";
            thetab_w      = 0,     "V^-0.5",  [-10, 10],       "Change of thetab as 1/W";
            thetac_l      = 0,     "",        [-10, 10],       "Relative change of thetac as 1/L";
            thetac_halo   = 0,     "",        [-10, 10],       "Relative change of thetac as 1/L^haloexp (pocket implants)";
            thetac_w      = 0,     "",        [-10, 10],       "Relative change of thetac as 1/W";
            thetac_edge   = 0,     "",        [-10, 10],       "Relative change of thetac as 1/W^edgeexp (isolation stress)";
            vcoul_halo    = 0,     "",        [-10, 10],       "Relative change of vcoul as 1/L^haloexp (pocket implants)";
            vmax_l        = 0,     "",        [-10, 10],       "Relative change of the saturation velocity as 1/L";
            vmax_halo     = 0,     "",        [-10, 10],       "Relative change of the saturation velocity as 1/L^haloexp (pocket implants)";
            vmax_w        = 0,     "",        [-10, 10],       "Relative change of the saturation velocity as 1/W";
            nsat_l        = 0,     "",        [-10, 10],       "Relative change of nsat as 1/L";
            nsat_halo     = 0,     "",        [-10, 10],       "Relative change of nsat as 1/L^haloexp (pocket implants)";
            nsat_w        = 0,     "",        [-10, 10],       "Relative change of nsat as 1/W";
            lc_l          = 0,     "",        [-10, 10],       "Relative change of lc as 1/L";
            lc_halo       = 0,     "",        [-10, 10],       "Relative change of lc as 1/L^haloexp (pocket implants)";
            lc_w          = 0,     "",        [-10, 10],       "Relative change of lc as 1/W";
            vclm_l        = 0,     "",        [-10, 10],       "Relative change of vclm as 1/L";
            vclm_halo     = 0,     "",        [-10, 10],       "Relative change of vclm as 1/L^haloexp (pocket implants)";
            kclm_halo     = 0,     "",        [-10, 10],       "Relative change of kclm as 1/L^haloexp (pocket implants)";
        }
        "Charges against size" {
            vacc_l        = 0,     "",        [-10, 10],       "Relative change of vacc as 1/L";
            dvtq_l        = 0,     "",        [-10, 10],       "Relative change of dvtq as 1/L";
            factq_l       = 0,     "",        [-10, 10],       "Relative change of the intrinsic charges as 1/L";
            factq_sce     = 0,     "",        [-10, 10],       "Relative change of the intrinsic charges as 1/L^sceexp (short channel)";
            factov_l      = 0,     "",        [-10, 10],       "Relative change of the overlap charges as 1/L";
            cfr_l         = 0,     "",        [-10, 10],       "Relative change of cfr as 1/L";
        }
        "Temperature" {
            vto_t         = 0,     "V/K",     [-0.05, 0.05],   "Rise of the threshold with temperature; about -1e-3 for either polarity";
            vto_tl        = 0,     "V/K",     [-0.05, 0.05],   "Change of vto_t as 1/L";
            vto_thalo     = 0,     "V/K",     [-0.05, 0.05],   "Change of vto_t as 1/L^haloexp";
            vto_tw        = 0,     "V/K",     [-0.05, 0.05],   "Change of vto_t as 1/W";
            k2_t          = 0,     "1/K",     [-0.01, 0.01],   "Rise of k2 with temperature";
            u0_t          = 0,     "",        [-10, 10],       "Temperature exponent of the mobility; about -1.5";
            u0_tl         = 0,     "",        [-10, 10],       "Change of u0_t as 1/L";
            vmax_t        = 0,     "",        [-10, 10],       "Temperature exponent of the saturation velocity";
            phi_t         = 0,     "",        [-10, 10],       "Temperature exponent of phi";
            n0_t          = 0,     "",        [-10, 10],       "Temperature exponent of the slope factor";
            theta_t       = 0,     "",        [-10, 10],       "Temperature exponent of theta";
            theta2_t      = 0,     "",        [-10, 10],       "Temperature exponent of theta2";
            thetac_t      = 0,     "",        [-10, 10],       "Temperature exponent of thetac";
            lc_t          = 0,     "",        [-10, 10],       "Temperature exponent of lc";
            dits_t        = 0,     "",        [-10, 10],       "Temperature exponent of dits";
        }
    } overlap {
        "Source-side and bulk overlap" {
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
            cgbo          = 0,        "F/m",  [0, 1e-3],       "Gate-bulk capacitance per length of each finger";
        }
        "Resistances" {
            rg            = 0,     "Ohm",     [0, 1e9],        "Gate resistance that does not scale";
            rshg          = 0,     "Ohm/sq",  [0, 1e6],        "Sheet resistance of the gate";
            rgcon         = 0,     "Ohm",     [0, 1e9],        "Resistance of one gate contact";
            ngcon as int  = 1,     "",        [1, 2],          "Ends of each gate finger that are contacted";
            knqs          = 0,     "",        [0, 10],         "Share of the channel's resistance that the gate sees; 1/12 in theory";
            rs            = 0,     "Ohm",     [0, 1e9],        "Source resistance that does not scale";
            rd            = 0,     "Ohm",     [0, 1e9],        "Drain resistance that does not scale";
            rsw           = 0,     "Ohm*m",   [0, 1e3],        "Source resistance times width";
            rdw           = @rsw,  "Ohm*m",   [0, 1e3],        "Drain resistance times width";
            tcr           = 0,     "1/K",     [-0.02, 0.02],   "Relative rise of the source and drain resistances with temperature";
            rb            = 0,     "Ohm",     [0, 1e9],        "Substrate resistance that does not scale";
            rbw           = 0,     "Ohm*m",   [0, 1e3],        "Substrate resistance times width";
        }
        "Junctions" {
            ldif          = 0,     "m",       [0, 1e-3],       "Length of a source or drain diffusion, for default areas and perimeters";
            cj            = 0,     "F/m^2",   [0, 1],          "Bottom capacitance at zero bias";
            pb            = 0.8,   "V",       [0.05, 10],      "Bottom built-in potential";
            mj            = 0.5,   "",        [0, 2],          "Bottom grading coefficient";
            cjsw          = 0,     "F/m",     [0, 1e-3],       "Sidewall capacitance at zero bias";
            pbsw          = @pb,   "V",       [0.05, 10],      "Sidewall built-in potential";
            mjsw          = 0.33,  "",        [0, 2],          "Sidewall grading coefficient";
            fc            = 0.5,   "",        [0, 0.95],       "Forward bias, as a share of the potential, beyond which the capacitance is linear";
            js            = 0,     "A/m^2",   [0, 1e3],        "Bottom saturation current";
            jsw           = 0,     "A/m",     [0, 1],          "Sidewall saturation current";
            nj            = 1,     "",        [0.5, 10],       "Emission coefficient";
            eg            = 1.12,  "V",       [0, 4],          "Activation energy of the saturation current";
            xti           = 3,     "",        [-10, 20],       "Temperature exponent of the saturation current";
            tcj           = 0,     "1/K",     [-0.01, 0.01],   "Relative rise of cj with temperature";
            tcjsw         = @tcj,  "1/K",     [-0.01, 0.01],   "Relative rise of cjsw with temperature";
            tpb           = 0,     "V/K",     [-0.01, 0.01],   "Fall of pb with temperature";
            tpbsw         = @tpb,  "V/K",     [-0.01, 0.01],   "Fall of pbsw with temperature";
        }
        "Noise" {
            nhot          = 0,     "",        [0, 100],        "Excess of the channel's thermal noise at full velocity saturation";
            kf            = 0,     "V^2*F",   [0, 1e-12],      "Flicker noise: the gate-referred density at 1 Hz times the oxide capacitance";
            ef            = 1,     "",        [0.1, 3],        "Frequency exponent of flicker noise";
            ignmod as int = 0,     "",        [0, 2],          "Induced gate noise: 0 none, 1 uncorrelated, 2 correlated with the drain's (one more node)";
        }
    }
}

parameters! {
    /// An instance line of `acmos`.
    Instance, InstanceGiven {
        "Instance" {
            w              = 1e-6,         "m",    [1e-9, 100],   "Drawn width of all fingers together";
            l              = 1e-6,         "m",    [1e-9, 1],     "Drawn length";
            nf as int      = 1,            "",     [1, 1e6],      "Number of fingers";
            m ["$mfactor"] = 1,            "",     [0, 1e12],     "Number of such devices in parallel";
            ad             = ? "from ldif", "m^2", [0, 1],        "Area of the drain junction";
            r#as           = ? "from ldif", "m^2", [0, 1],        "Area of the source junction";
            pd             = ? "from ldif", "m",   [0, 1e3],      "Perimeter of the drain junction, with the gate edge";
            ps             = ? "from ldif", "m",   [0, 1e3],      "Perimeter of the source junction, with the gate edge";
            temp           = ? "the circuit's", "degC", [-270, 700], "Temperature of the device";
            dtemp          = 0,            "K",    [-1000, 1000], "Added to the temperature";
            delvto         = 0,            "V",    [-20, 20],     "Added to vto";
            factuo         = 1,            "",     [1e-6, 1e3],   "Multiplies u0";
        }
    }
}

card! {
    /// A model card of `acmos_ov`.
    OverlapCard, OverlapCardGiven {} overlap {}
}

parameters! {
    /// An instance line of `acmos_ov`.
    OverlapInstance, OverlapInstanceGiven {
        "Instance" {
            w              = 1,            "m",    [1e-9, 1e6],   "Width; leave it at 1 to give the card's capacitances as totals";
            m ["$mfactor"] = 1,            "",     [0, 1e12],     "Number of such devices in parallel";
        }
    }
}
