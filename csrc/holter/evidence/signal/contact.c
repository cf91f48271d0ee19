#include "contact.h"

#include <math.h>
#include <stdlib.h>

/* A probe's samples come at about this rate, at which hum bends them most of the way. */
#define PROBE_HZ 300.0
#define ROUGHNESS_WEIGHT 2.0f /* against a jump */

bool qf_contact_init(qf_contact_meter *meter, double fs, int leads, int64_t block_length)
{
    *meter = (qf_contact_meter){.leads = leads, .block_length = block_length};
    meter->spacing = QF_MAX(llround(fs / PROBE_HZ), 1);
    meter->probed = malloc((size_t)leads * sizeof *meter->probed);
    for (int l = 0; meter->probed && l < leads; l++) meter->probed[l].baseline = NAN;
    return meter->probed != NULL;
}

void qf_contact_free(qf_contact_meter *meter)
{
    free(meter->probed);
    free(meter->blocks);
}

/* Of three probes, one at least lies between the waves. Both measures are NaN where samples are missing. */
static qf_contact measure(qf_probed_lead *lead)
{
    double levels[QF_PROBES];
    double roughness = INFINITY;
    double sum = 0;
    for (int probe = 0; probe < QF_PROBES; probe++) {
        const double *x = lead->samples + probe * QF_PROBE_SAMPLES;
        const double bends = fabs(x[0] - 2 * x[1] + x[2]) + fabs(x[1] - 2 * x[2] + x[3]);
        roughness = QF_MIN(roughness, bends);
        levels[probe] = 0.25 * (x[0] + x[1] + x[2] + x[3]);
        sum += fabs(levels[probe]);
    }
    if (!(sum < QF_LARGEST_SAMPLE)) return (qf_contact){NAN, NAN};
    const double lower = QF_MIN(levels[0], levels[1]);
    const double higher = QF_MAX(levels[0], levels[1]);
    const double median = QF_MAX(lower, QF_MIN(higher, levels[2]));
    const double jump = fabs(median - lead->baseline);
    lead->baseline = median;
    return (qf_contact){(float)jump, (float)QF_MIN(roughness, QF_LARGEST_SAMPLE)};
}

static bool is_constant(const qf_probed_lead *lead)
{
    for (int i = 1; i < QF_PROBES * QF_PROBE_SAMPLES; i++)
        if (lead->samples[i] != lead->samples[0]) return false;
    return true;
}

static bool close_block(qf_contact_meter *meter)
{
    if (meter->count == meter->capacity) {
        const size_t wanted = 2 * meter->capacity + 64;
        qf_contact *larger = realloc(meter->blocks, wanted * sizeof *larger);
        if (!larger) return false;
        meter->blocks = larger;
        meter->capacity = wanted;
    }
    qf_contact best = {0};
    float least = INFINITY;
    for (int l = 0; l < meter->leads; l++) {
        const qf_contact own = measure(meter->probed + l);
        const float trouble = own.jump + ROUGHNESS_WEIGHT * own.roughness;
        if (!(trouble < least) || (trouble == 0 && is_constant(meter->probed + l))) continue;
        best = own;
        least = trouble;
    }
    meter->blocks[meter->count++] = best;
    meter->taken = 0;
    return true;
}

/* The probes are unevenly apart, so that no heart rate puts a QRS in each. */
static int64_t next_position(const qf_contact_meter *meter)
{
    static const int SIXTEENTHS[QF_PROBES] = {2, 6, 13};
    const int64_t sixteenths = 16 * (int64_t)meter->count + SIXTEENTHS[meter->taken / QF_PROBE_SAMPLES];
    return sixteenths * meter->block_length / 16 + meter->taken % QF_PROBE_SAMPLES * meter->spacing;
}

bool qf_contact_push(qf_contact_meter *meter, qf_column first, ptrdiff_t lead_stride, int64_t n)
{
    for (int64_t at; (at = next_position(meter) - meter->length) < n;) {
        const int left = QF_PROBE_SAMPLES - meter->taken % QF_PROBE_SAMPLES;
        const int count = at + left * meter->spacing < n ? left : 1;
        for (int l = 0; l < meter->leads; l++) {
            const qf_column lead = {first.data + l * lead_stride, first.type, first.stride};
            for (int i = 0; i < count; i++)
                meter->probed[l].samples[meter->taken + i] =
                    qf_column_at(lead, (ptrdiff_t)(at + i * meter->spacing));
        }
        meter->taken += count;
        if (meter->taken == QF_PROBES * QF_PROBE_SAMPLES && !close_block(meter)) return false;
    }
    meter->length += n;
    return true;
}
