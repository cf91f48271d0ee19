#include <string.h>

#include "engine/method.h"

extern const qf_method qf_cascade, qf_lot, qf_wavelet, qf_map, qf_map_pulses, qf_map_exact_pulses, qf_phase,
    qf_pan_tompkins;
extern const qf_method qf_paper_lot, qf_paper_lot_whole_hop, qf_paper_map, qf_paper_map_exact;
extern const qf_method qf_paper_phase, qf_paper_pan_tompkins, qf_max_mean_pan_tompkins, qf_slope;
extern const qf_method qf_paper_wavelet, qf_paper_wavelet_haar, qf_paper_wavelet_db4, qf_paper_wavelet_db8;

static const qf_method *const METHODS[] = {
    &qf_cascade,
    &qf_lot,
    &qf_wavelet,
    &qf_map,
    &qf_map_pulses,
    &qf_map_exact_pulses,
    &qf_phase,
    &qf_pan_tompkins,
    &qf_paper_lot,
    &qf_paper_lot_whole_hop,
    &qf_paper_map,
    &qf_paper_map_exact,
    &qf_paper_phase,
    &qf_paper_pan_tompkins,
    &qf_max_mean_pan_tompkins,
    &qf_slope,
    &qf_paper_wavelet,
    &qf_paper_wavelet_haar,
    &qf_paper_wavelet_db4,
    &qf_paper_wavelet_db8,
    NULL,
};

const char *qf_method_name(int index)
{
    return METHODS[index] ? METHODS[index]->name : NULL;
}

const qf_method *qf_method_named(const char *name)
{
    const qf_method *const *method = METHODS;
    while (*method && strcmp((*method)->name, name) != 0) method++;
    return *method;
}
