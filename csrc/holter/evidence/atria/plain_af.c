/* The textbook signs of AF: intervals without a pattern, and no P wave. The network has met few patients
 * with AF in two leads, and alone it misses plain AF in some new ones. */
#include "around.h"
#include "inputs.h"

#define REACH 8
/* Each sign grows from 0 at the first value of its input to 1 at the second. */
#define STEADY_JITTER 0.4f
#define IRREGULAR_JITTER 0.52f
#define PRESENT_P_LIKENESS 0.35f
#define ABSENT_P_LIKENESS 0.15f
/* False and missed beats mimic both signs. */
#define HEAVY_DOUBT 0.2f
#define SLIGHT_DOUBT 0.08f

enum { LIKENESS, DOUBT, MEASURES };

void qf_plain_af(const qf_beat_rhythm_inputs *inputs, int count, float *scratch, float *out)
{
    float *measures = scratch;
    float *means = measures + count * MEASURES;
    float *weight = means + count * MEASURES;
    float *totals = weight + count;
    for (int i = 0; i < count; i++) {
        /* The offsets keep fading sums from becoming subnormal. */
        measures[i * MEASURES + LIKENESS] = inputs[i].waves.half[QF_P_NEAR].like_lasting + 1e-6f;
        measures[i * MEASURES + DOUBT] = inputs[i].waves.doubt + 1e-6f;
        weight[i] = inputs[i].timing.ventricular_label > 0 ? QF_LEAST_WEIGHT : 1;
    }
    qf_mean_around(measures, weight, count, MEASURES, REACH, 1e-6f, totals, means);
    for (int i = 0; i < count; i++) {
        const float irregular = qf_ramp(inputs[i].timing.jitter, STEADY_JITTER, IRREGULAR_JITTER);
        const float no_p_wave =
            qf_ramp(means[i * MEASURES + LIKENESS], PRESENT_P_LIKENESS, ABSENT_P_LIKENESS);
        const float sure = qf_ramp(means[i * MEASURES + DOUBT], HEAVY_DOUBT, SLIGHT_DOUBT);
        out[i] = inputs[i].waves.present * irregular * no_p_wave * sure;
    }
}
