//! Generated from `include/osdi.h` by `ACMOS_REGENERATE=1 cargo test --test bindings`.

pub const OSDI_NONE: u32 = 4294967295;
pub const PARA_REAL: u32 = 0;
pub const PARA_INTEGER: u32 = 1;
pub const PARA_MODEL: u32 = 0;
pub const PARA_INSTANCE: u32 = 1073741824;
pub const PARA_OPVAR: u32 = 2147483648;
pub const ACCESS_SET: u32 = 1;
pub const ACCESS_INSTANCE: u32 = 4;
pub const ENTRY_RESISTIVE: u32 = 4;
pub const ENTRY_REACTIVE: u32 = 8;
pub const CALC_RESIST_RESIDUAL: u32 = 1;
pub const CALC_REACT_RESIDUAL: u32 = 2;
pub const CALC_RESIST_JACOBIAN: u32 = 4;
pub const CALC_REACT_JACOBIAN: u32 = 8;
pub const CALC_NOISE: u32 = 16;
pub const CALC_OP: u32 = 32;
pub const ENABLE_LIM: u32 = 256;
pub const INIT_LIM: u32 = 512;
pub const ANALYSIS_TRAN: u32 = 8192;
pub const ANALYSIS_IC: u32 = 16384;
pub const EVAL_LIMITED: u32 = 1;
pub const EVAL_FATAL: u32 = 2;
pub const INIT_OUT_OF_BOUNDS: u32 = 1;
pub const LOG_WARNING: u32 = 3;
pub const LOG_ERROR: u32 = 4;
pub const NOISE_WHITE: u32 = 0;
pub const NOISE_FLICKER: u32 = 1;
#[repr(C)]
#[derive(Copy, Clone)]
pub struct OsdiNodePair {
    pub node_1: u32,
    pub node_2: u32,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct OsdiJacobianEntry {
    pub nodes: OsdiNodePair,
    pub react_ptr_off: u32,
    pub flags: u32,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct OsdiNoiseSource {
    pub name: *const ::std::os::raw::c_char,
    pub nodes: OsdiNodePair,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct OsdiNatureRef {
    pub ref_type: u32,
    pub index: u32,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct OsdiNode {
    pub name: *const ::std::os::raw::c_char,
    pub units: *const ::std::os::raw::c_char,
    pub residual_units: *const ::std::os::raw::c_char,
    pub resist_residual_off: u32,
    pub react_residual_off: u32,
    pub resist_limit_rhs_off: u32,
    pub react_limit_rhs_off: u32,
    pub is_flow: bool,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct OsdiParameter {
    pub names: *const *const ::std::os::raw::c_char,
    pub num_alias: u32,
    pub description: *const ::std::os::raw::c_char,
    pub units: *const ::std::os::raw::c_char,
    pub flags: u32,
    pub len: u32,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct OsdiSimParas {
    pub names: *const *const ::std::os::raw::c_char,
    pub values: *const f64,
    pub string_names: *const *const ::std::os::raw::c_char,
    pub string_values: *const *const ::std::os::raw::c_char,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct OsdiSimInfo {
    pub paras: OsdiSimParas,
    pub abstime: f64,
    pub prev_solve: *const f64,
    pub prev_state: *mut f64,
    pub next_state: *mut f64,
    pub flags: u32,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct OsdiInitError {
    pub code: u32,
    pub parameter_id: u32,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct OsdiInitInfo {
    pub flags: u32,
    pub num_errors: u32,
    pub errors: *mut OsdiInitError,
}
pub type OsdiLog = ::std::option::Option<
    unsafe extern "C" fn(handle: *mut ::std::os::raw::c_void, text: *mut ::std::os::raw::c_char, level: u32),
>;
#[repr(C)]
#[derive(Copy, Clone)]
pub struct OsdiDescriptor03 {
    pub name: *const ::std::os::raw::c_char,
    pub num_nodes: u32,
    pub num_terminals: u32,
    pub nodes: *const OsdiNode,
    pub num_jacobian_entries: u32,
    pub jacobian_entries: *const OsdiJacobianEntry,
    pub num_collapsible: u32,
    pub collapsible: *const OsdiNodePair,
    pub collapsed_offset: u32,
    pub noise_sources: *const OsdiNoiseSource,
    pub num_noise_src: u32,
    pub num_params: u32,
    pub num_instance_params: u32,
    pub num_opvars: u32,
    pub param_opvar: *const OsdiParameter,
    pub node_mapping_offset: u32,
    pub jacobian_ptr_resist_offset: u32,
    pub num_states: u32,
    pub state_idx_off: u32,
    pub bound_step_offset: u32,
    pub instance_size: u32,
    pub model_size: u32,
    pub access: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            id: u32,
            flags: u32,
        ) -> *mut ::std::os::raw::c_void,
    >,
    pub setup_model: ::std::option::Option<
        unsafe extern "C" fn(
            handle: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            paras: *const OsdiSimParas,
            result: *mut OsdiInitInfo,
        ),
    >,
    pub setup_instance: ::std::option::Option<
        unsafe extern "C" fn(
            handle: *mut ::std::os::raw::c_void,
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            kelvin: f64,
            num_terminals: u32,
            paras: *const OsdiSimParas,
            result: *mut OsdiInitInfo,
        ),
    >,
    pub eval: ::std::option::Option<
        unsafe extern "C" fn(
            handle: *mut ::std::os::raw::c_void,
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            info: *const OsdiSimInfo,
        ) -> u32,
    >,
    pub load_noise: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            hertz: f64,
            densities: *mut f64,
        ),
    >,
    pub load_residual_resist: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            dst: *mut f64,
        ),
    >,
    pub load_residual_react: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            dst: *mut f64,
        ),
    >,
    pub load_limit_rhs_resist: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            dst: *mut f64,
        ),
    >,
    pub load_limit_rhs_react: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            dst: *mut f64,
        ),
    >,
    pub load_spice_rhs_dc: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            dst: *mut f64,
            prev_solve: *const f64,
        ),
    >,
    pub load_spice_rhs_tran: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            dst: *mut f64,
            prev_solve: *const f64,
            alpha: f64,
        ),
    >,
    pub load_jacobian_resist: ::std::option::Option<
        unsafe extern "C" fn(instance: *mut ::std::os::raw::c_void, model: *mut ::std::os::raw::c_void),
    >,
    pub load_jacobian_react: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            alpha: f64,
        ),
    >,
    pub load_jacobian_tran: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            alpha: f64,
        ),
    >,
}
#[repr(C)]
#[derive(Copy, Clone)]
pub struct OsdiDescriptor {
    pub base: OsdiDescriptor03,
    pub given_flag_model:
        ::std::option::Option<unsafe extern "C" fn(model: *mut ::std::os::raw::c_void, id: u32) -> u32>,
    pub given_flag_instance:
        ::std::option::Option<unsafe extern "C" fn(instance: *mut ::std::os::raw::c_void, id: u32) -> u32>,
    pub num_resistive_jacobian_entries: u32,
    pub num_reactive_jacobian_entries: u32,
    pub write_jacobian_array_resist: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            dst: *mut f64,
        ),
    >,
    pub write_jacobian_array_react: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            dst: *mut f64,
        ),
    >,
    pub num_inputs: u32,
    pub inputs: *const OsdiNodePair,
    pub load_jacobian_with_offset_resist: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            offset: usize,
        ),
    >,
    pub load_jacobian_with_offset_react: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            offset: usize,
        ),
    >,
    pub unknown_nature: *const OsdiNatureRef,
    pub residual_nature: *const OsdiNatureRef,
    pub noise_source_type: *const u32,
    pub load_noise_params: ::std::option::Option<
        unsafe extern "C" fn(
            instance: *mut ::std::os::raw::c_void,
            model: *mut ::std::os::raw::c_void,
            powers: *mut f64,
            exponents: *mut f64,
        ),
    >,
    pub module_flags: u32,
}
