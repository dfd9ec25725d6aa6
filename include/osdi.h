/* The Open Source Device Interface, versions 0.3 and 0.4, as far as acmos uses it.
 * src/osdi/abi.rs is generated from this file; see docs/development.md. */
#ifndef ACMOS_OSDI_H
#define ACMOS_OSDI_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An absent offset, or ground as a node. */
#define OSDI_NONE 0xffffffffu

/* OsdiParameter.flags */
#define PARA_REAL 0u
#define PARA_INTEGER 1u
#define PARA_MODEL 0u
#define PARA_INSTANCE 0x40000000u
#define PARA_OPVAR 0x80000000u

/* The flags of access() */
#define ACCESS_SET 1u
#define ACCESS_INSTANCE 4u

/* OsdiJacobianEntry.flags */
#define ENTRY_RESISTIVE 4u
#define ENTRY_REACTIVE 8u

/* OsdiSimInfo.flags */
#define CALC_RESIST_RESIDUAL 0x1u
#define CALC_REACT_RESIDUAL 0x2u
#define CALC_RESIST_JACOBIAN 0x4u
#define CALC_REACT_JACOBIAN 0x8u
#define CALC_NOISE 0x10u
#define CALC_OP 0x20u
#define ENABLE_LIM 0x100u
#define INIT_LIM 0x200u
#define ANALYSIS_TRAN 0x2000u
#define ANALYSIS_IC 0x4000u

/* What eval() returns, and OsdiInitInfo.flags */
#define EVAL_LIMITED 1u
#define EVAL_FATAL 2u

#define INIT_OUT_OF_BOUNDS 1u

#define LOG_WARNING 3u
#define LOG_ERROR 4u

#define NOISE_WHITE 0u
#define NOISE_FLICKER 1u

typedef struct OsdiNodePair {
  uint32_t node_1, node_2;
} OsdiNodePair;

typedef struct OsdiJacobianEntry {
  OsdiNodePair nodes; /* row, column */
  uint32_t react_ptr_off;
  uint32_t flags;
} OsdiJacobianEntry;

typedef struct OsdiNoiseSource {
  const char *name;
  OsdiNodePair nodes;
} OsdiNoiseSource;

typedef struct OsdiNatureRef {
  uint32_t ref_type, index;
} OsdiNatureRef;

typedef struct OsdiNode {
  const char *name, *units, *residual_units;
  uint32_t resist_residual_off, react_residual_off;
  uint32_t resist_limit_rhs_off, react_limit_rhs_off;
  bool is_flow;
} OsdiNode;

typedef struct OsdiParameter {
  const char *const *names; /* the name, then the aliases */
  uint32_t num_alias;
  const char *description, *units;
  uint32_t flags, len;
} OsdiParameter;

typedef struct OsdiSimParas {
  const char *const *names; /* ends in a null pointer */
  const double *values;
  const char *const *string_names;
  const char *const *string_values;
} OsdiSimParas;

typedef struct OsdiSimInfo {
  OsdiSimParas paras;
  double abstime;
  const double *prev_solve;
  double *prev_state, *next_state;
  uint32_t flags;
} OsdiSimInfo;

typedef struct OsdiInitError {
  uint32_t code, parameter_id;
} OsdiInitError;

typedef struct OsdiInitInfo {
  uint32_t flags, num_errors;
  OsdiInitError *errors; /* from malloc; the host frees it */
} OsdiInitInfo;

/* The host stores its logger in the library's symbol osdi_log. The text comes from malloc. */
typedef void (*OsdiLog)(void *handle, char *text, uint32_t level);

/* The whole of a 0.3 descriptor: 240 bytes. */
typedef struct OsdiDescriptor03 {
  const char *name;
  uint32_t num_nodes, num_terminals;
  const OsdiNode *nodes;
  uint32_t num_jacobian_entries;
  const OsdiJacobianEntry *jacobian_entries;
  uint32_t num_collapsible;
  const OsdiNodePair *collapsible;
  uint32_t collapsed_offset;
  const OsdiNoiseSource *noise_sources;
  uint32_t num_noise_src;
  uint32_t num_params, num_instance_params, num_opvars;
  const OsdiParameter *param_opvar;
  uint32_t node_mapping_offset, jacobian_ptr_resist_offset;
  uint32_t num_states, state_idx_off, bound_step_offset;
  uint32_t instance_size, model_size;

  void *(*access)(void *instance, void *model, uint32_t id, uint32_t flags);
  void (*setup_model)(void *handle, void *model, const OsdiSimParas *paras, OsdiInitInfo *result);
  void (*setup_instance)(void *handle, void *instance, void *model, double kelvin, uint32_t num_terminals,
                         const OsdiSimParas *paras, OsdiInitInfo *result);
  uint32_t (*eval)(void *handle, void *instance, void *model, const OsdiSimInfo *info);
  void (*load_noise)(void *instance, void *model, double hertz, double *densities);
  void (*load_residual_resist)(void *instance, void *model, double *dst);
  void (*load_residual_react)(void *instance, void *model, double *dst);
  void (*load_limit_rhs_resist)(void *instance, void *model, double *dst);
  void (*load_limit_rhs_react)(void *instance, void *model, double *dst);
  void (*load_spice_rhs_dc)(void *instance, void *model, double *dst, const double *prev_solve);
  void (*load_spice_rhs_tran)(void *instance, void *model, double *dst, const double *prev_solve, double alpha);
  void (*load_jacobian_resist)(void *instance, void *model);
  void (*load_jacobian_react)(void *instance, void *model, double alpha);
  void (*load_jacobian_tran)(void *instance, void *model, double alpha);
} OsdiDescriptor03;

/* A 0.4 descriptor: 352 bytes. */
typedef struct OsdiDescriptor {
  OsdiDescriptor03 base;
  uint32_t (*given_flag_model)(void *model, uint32_t id);
  uint32_t (*given_flag_instance)(void *instance, uint32_t id);
  uint32_t num_resistive_jacobian_entries, num_reactive_jacobian_entries;
  void (*write_jacobian_array_resist)(void *instance, void *model, double *dst);
  void (*write_jacobian_array_react)(void *instance, void *model, double *dst);
  uint32_t num_inputs;
  const OsdiNodePair *inputs;
  void (*load_jacobian_with_offset_resist)(void *instance, void *model, size_t offset);
  void (*load_jacobian_with_offset_react)(void *instance, void *model, size_t offset);
  const OsdiNatureRef *unknown_nature, *residual_nature;
  const uint32_t *noise_source_type;
  void (*load_noise_params)(void *instance, void *model, double *powers, double *exponents);
  uint32_t module_flags;
} OsdiDescriptor;

#endif
