/* Kim, Jeon, Lee and Yoon (2000): QRS detection on three subbands of an M-channel filter bank. */
#include "kernels/lot.h"

#include <stdlib.h>
#include <string.h>

#include "engine/analysis.h"
#include "threshold.h"

/* A peak of the feature is its largest value within this time. */
#define PEAK_RADIUS_S 0.18
#define KEPT 16 /* frames carried from one batch to the next; over twice the radius at every rate */
#define ROW (QF_ANALYSIS_FRAMES + QF_PAD)

typedef struct {
    qf_analysis analysis;
    qf_threshold rule;
    int64_t frame;
    int radius;
    float bands[4][ROW], feature[2 + ROW], smooth[KEPT + ROW];
} lot;

static void destroy(void *state)
{
    qf_analysis_free(&((lot *)state)->analysis);
    free(state);
}

static void *create(const qf_stream *stream)
{
    const int hop = qf_frame_hop(stream->fs);
    lot *d = calloc(1, sizeof *d);
    if (!d) return NULL;
    if (!qf_analysis_init(&d->analysis, hop)) {
        destroy(d);
        return NULL;
    }
    qf_lot_basis(2 * hop, 4, d->analysis.taps);
    qf_threshold_init(&d->rule, stream);
    d->radius = (int)(PEAK_RADIUS_S * stream->fs / hop);
    return d;
}

static void process(void *state, const qf_stream *stream)
{
    lot *d = state;
    const int hop = d->analysis.hop;
    for (int n; (n = qf_analysis_ready(&d->analysis, stream, d->frame)) > 0; d->frame += n) {
        qf_analysis_run(&d->analysis, stream, 0, d->frame, n, (float *const[4]){d->bands[0], d->bands[1], d->bands[2], d->bands[3]});
        for (int i = 0; i < n; i++) /* eq. 13 */
            d->feature[2 + i] = fabsf(d->bands[1][i]) + fabsf(d->bands[2][i]) + fabsf(d->bands[3][i]);
        for (int i = 0; i < n; i++)
            d->smooth[KEPT + i] = 0.25f * (d->feature[i] + d->feature[i + 2]) + 0.5f * d->feature[i + 1];

        /* The bank, the smoothing and the peak test each lag behind the newest frame. */
        const float *tested = d->smooth + KEPT - d->radius;
        const int64_t centre = (d->frame - 2 - d->radius) * hop;
        int32_t found[QF_ANALYSIS_FRAMES / 2 + 1];
        const int count = stream->kernels->peaks(tested, n, d->radius, 0, found);
        for (int k = 0; k < count; k++)
            qf_threshold_offer(&d->rule, stream, (qf_peak){centre + found[k] * hop, tested[found[k]]});
        qf_threshold_advance(&d->rule, stream, centre + n * hop);

        memmove(d->feature, d->feature + n, 2 * sizeof(float));
        memmove(d->smooth, d->smooth + n, KEPT * sizeof(float));
    }
}

const qf_method qf_lot = {
    .name = "lot",
    .history_s = QF_THRESHOLD_DELAY_S + 1,
    .tail_s = 3,
    .create = create,
    .process = process,
    .destroy = destroy,
};
