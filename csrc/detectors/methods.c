#include <string.h>

#include "engine/method.h"

extern const qf_method qf_cascade, qf_lot, qf_wavelet, qf_map, qf_map_pulses, qf_map_exact_pulses, qf_phase, qf_pan_tompkins;

static const qf_method *const METHODS[] = {
    &qf_cascade, &qf_lot, &qf_wavelet, &qf_map, &qf_map_pulses, &qf_map_exact_pulses, &qf_phase, &qf_pan_tompkins, NULL,
};

const char *qf_method_name(int index) { return METHODS[index] ? METHODS[index]->name : NULL; }

const qf_method *qf_method_named(const char *name)
{
    const qf_method *const *method = METHODS;
    while (*method && strcmp((*method)->name, name) != 0) method++;
    return *method;
}
