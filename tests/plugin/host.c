/* A small OSDI host for valgrind. Every block has exactly its declared size, and whatever a real host frees is
 * freed here. It drives each module through all entry points, first refused and then repaired. */
#include "osdi.h"

#include <assert.h>
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(OsdiDescriptor03) == 240 && sizeof(OsdiDescriptor) == 352, "descriptor sizes");
_Static_assert(offsetof(OsdiDescriptor03, access) == 128 && offsetof(OsdiDescriptor, inputs) == 288, "offsets");
_Static_assert(sizeof(OsdiNode) == 48 && sizeof(OsdiParameter) == 40 && sizeof(OsdiSimInfo) == 72, "table sizes");

#define AT(type, offset) ((type *)((char *)device->instance + (offset)))

typedef struct {
  const OsdiDescriptor03 *module;
  void *model, *instance;
  int messages;
} Device;

static const char *const PARA_NAMES[] = {"gmin", NULL};
static const double PARA_VALUES[] = {1e-12};
static const OsdiSimParas PARAS = {PARA_NAMES, PARA_VALUES, PARA_NAMES + 1, NULL};

static void log_message(void *handle, char *text, uint32_t level) {
  assert(level == LOG_ERROR && text[strlen(text) - 1] == '\n');
  ((Device *)handle)->messages++;
  free(text);
}

/* Sets the parameter on the model alone, if the module has it. */
static void set(Device *device, const char *name, double value) {
  for (uint32_t id = 0; id < device->module->num_params; id++) {
    const OsdiParameter *parameter = &device->module->param_opvar[id];
    if (strcmp(parameter->names[0], name) != 0) continue;
    void *slot = device->module->access(NULL, device->model, id, ACCESS_SET);
    if (parameter->flags & PARA_INTEGER) *(int32_t *)slot = (int32_t)value;
    else *(double *)slot = value;
  }
}

/* Returns the number of refused parameters. The results start undefined, so the plugin must write them whole. */
static uint32_t set_up(Device *device) {
  const OsdiDescriptor03 *module = device->module;
  OsdiInitInfo model, instance;
  module->setup_model(device, device->model, &PARAS, &model);
  module->setup_instance(device, device->instance, device->model, 300.15, module->num_terminals, &PARAS, &instance);
  assert(model.flags == 0 && (instance.flags != 0) == (model.num_errors != 0));
  for (uint32_t k = 0; k < model.num_errors; k++) assert(model.errors[k].parameter_id < module->num_params);
  free(model.errors);
  free(instance.errors);
  return model.num_errors + instance.num_errors;
}

static void bind(Device *device, double *matrix) {
  const OsdiDescriptor03 *module = device->module;
  for (uint32_t node = 0; node < module->num_nodes; node++) AT(uint32_t, module->node_mapping_offset)[node] = node;
  for (uint32_t k = 0; k < module->num_collapsible; k++)
    if (AT(bool, module->collapsed_offset)[k])
      AT(uint32_t, module->node_mapping_offset)[module->collapsible[k].node_1] = module->collapsible[k].node_2;
  for (uint32_t k = 0; k < module->num_jacobian_entries; k++) {
    const OsdiJacobianEntry *entry = &module->jacobian_entries[k];
    assert(entry->nodes.node_1 < module->num_nodes && entry->nodes.node_2 < module->num_nodes);
    AT(double *, module->jacobian_ptr_resist_offset)[k] = matrix + k;
    if (entry->react_ptr_off != OSDI_NONE) *AT(double *, entry->react_ptr_off) = matrix + k;
  }
}

static double *doubles(uint32_t count) { return calloc(count, sizeof(double)); }

/* Frees the values and returns the sum of their magnitudes. */
static double consume(double *values, uint32_t count) {
  double sum = 0;
  for (uint32_t k = 0; k < count; k++) sum += fabs(values[k]);
  free(values);
  assert(isfinite(sum));
  return sum;
}

/* Evaluates, makes every load call of version 0.3, and returns the size of what they gave. */
static double iterate(Device *device, uint32_t flags, uint32_t *returned) {
  const OsdiDescriptor03 *module = device->module;
  void *instance = device->instance, *model = device->model;
  double *solution = doubles(module->num_nodes), *rhs = doubles(module->num_nodes);
  double *noise = doubles(module->num_noise_src), sum = 0;
  for (uint32_t node = 0; node < module->num_nodes; node++) solution[node] = strchr("dg", *module->nodes[node].name) ? 1 + 0.1 * node : 0;
  OsdiSimInfo info = {PARAS, 0, solution, NULL, NULL, flags};
  *returned = module->eval(device, instance, model, &info);
  module->load_residual_resist(instance, model, rhs);
  module->load_residual_react(instance, model, rhs);
  module->load_limit_rhs_resist(instance, model, rhs);
  module->load_limit_rhs_react(instance, model, rhs);
  module->load_spice_rhs_dc(instance, model, rhs, solution);
  module->load_spice_rhs_tran(instance, model, rhs, solution, 1e9);
  module->load_jacobian_resist(instance, model);
  module->load_jacobian_react(instance, model, 1e9);
  module->load_jacobian_tran(instance, model, 1e9);
  module->load_noise(instance, model, 1e3, noise);
  for (uint32_t k = 0; k < module->num_opvars; k++)
    sum += fabs(*(double *)module->access(instance, model, module->num_params + k, ACCESS_INSTANCE));
  free(solution);
  return sum + consume(rhs, module->num_nodes) + consume(noise, module->num_noise_src);
}

static void call_additions(Device *device, const OsdiDescriptor *module) {
  void *instance = device->instance, *model = device->model;
  uint32_t resistive = module->num_resistive_jacobian_entries, reactive = module->num_reactive_jacobian_entries;
  uint32_t sources = module->base.num_noise_src, given = 0;
  double *g = doubles(resistive), *c = doubles(reactive), *powers = doubles(sources), *exponents = doubles(sources);
  double *densities = doubles(sources);
  module->write_jacobian_array_resist(instance, model, g);
  module->write_jacobian_array_react(instance, model, c);
  module->load_jacobian_with_offset_resist(instance, model, 0);
  module->load_jacobian_with_offset_react(instance, model, 0);
  module->load_noise_params(instance, model, powers, exponents);
  module->base.load_noise(instance, model, 1e3, densities);
  for (uint32_t k = 0; k < sources; k++) {
    assert((module->noise_source_type[k] == NOISE_WHITE) == (exponents[k] == 0));
    assert(fabs(powers[k] / pow(1e3, exponents[k]) - densities[k]) <= 1e-12 * densities[k]);
  }
  for (uint32_t k = 0; k < module->num_inputs; k++) assert(module->inputs[k].node_1 < module->base.num_nodes);
  for (uint32_t k = 0; k < module->base.num_nodes; k++) assert(module->unknown_nature[k].ref_type + module->residual_nature[k].ref_type == 0);
  for (uint32_t id = 0; id < module->base.num_instance_params; id++) {
    assert(!module->given_flag_instance(instance, id));
    given += module->given_flag_model(model, id);
  }
  assert(given == 1 && consume(c, reactive) > 0);
  consume(g, resistive), consume(powers, sources), consume(exponents, sources), consume(densities, sources);
}

static void drive(const OsdiDescriptor03 *module, bool is_0_4) {
  static const struct { const char *name; double value; } CARD[] = {
      {"w", 1e-5}, {"cold", 3e-10}, {"co", 3e-10}, {"mov", -1}, {"vmax", 1e5}, {"lc", 2e-8}, {"theta", 0.3},
      {"k2", 0.01}, {"rg", 5}, {"rs", 5}, {"rd", 5}, {"rb", 5}, {"knqs", 0.1}, {"ignmod", 2}, {"kf", 1e-24},
      {"ldif", 1e-6}, {"cj", 1e-3}, {"cjsw", 1e-10}, {"js", 1e-6}, {"nqsmod", 1}, {"rdbw", 1e-3}, {"cdsw", 1e-10},
  };
  Device device = {module, calloc(1, module->model_size), calloc(1, module->instance_size), 0};
  double *matrix = doubles(module->num_jacobian_entries);
  uint32_t returned;
  assert(module->num_states == 0 && module->bound_step_offset == OSDI_NONE);
  for (size_t k = 0; k < sizeof CARD / sizeof *CARD; k++) set(&device, CARD[k].name, CARD[k].value);

  /* ngspice goes on to load a refused device, whose matrix pointers are null. */
  assert(set_up(&device) == 1 && device.messages > 0);
  assert(iterate(&device, 0xff, &returned) == 0 && returned == EVAL_FATAL);

  set(&device, "mov", 1.03);
  assert(set_up(&device) == 0 && set_up(&device) == 0);
  bind(&device, matrix);
  const uint32_t phases[] = {0xff | ENABLE_LIM | INIT_LIM, 0xff | ENABLE_LIM, 0xff};
  for (int k = 0; k < 3; k++) assert(iterate(&device, phases[k], &returned) > 0 && !(returned & EVAL_FATAL));
  if (is_0_4) call_additions(&device, (const OsdiDescriptor *)module);
  assert(consume(matrix, module->num_jacobian_entries) > 0);
  free(device.model);
  free(device.instance);
}

int main(int count, char **arguments) {
  void *library = count == 2 ? dlopen(arguments[1], RTLD_NOW) : NULL;
  assert(library);
  const uint32_t *major = dlsym(library, "OSDI_VERSION_MAJOR"), *minor = dlsym(library, "OSDI_VERSION_MINOR");
  const uint32_t *modules = dlsym(library, "OSDI_NUM_DESCRIPTORS");
  const uint32_t stride = *minor == 3 ? 240 : *(uint32_t *)dlsym(library, "OSDI_DESCRIPTOR_SIZE");
  const char *descriptors = dlsym(library, "OSDI_DESCRIPTORS");
  *(OsdiLog *)dlsym(library, "osdi_log") = log_message;
  assert(*minor == 3 || stride == 352);
  printf("OSDI %u.%u:", *major, *minor);
  for (uint32_t k = 0; k < *modules; k++) {
    const OsdiDescriptor03 *module = (const OsdiDescriptor03 *)(descriptors + k * stride);
    printf(" %s", module->name);
    drive(module, *minor == 4);
  }
  printf("\n");
  return dlclose(library);
}
