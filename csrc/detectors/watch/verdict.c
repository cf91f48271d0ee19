#include "verdict.h"

#include "nn/network.h"

#define ATTENTION QF_VERDICTS
#define FAINTEST_IS_FALSE (QF_VERDICTS + 1)

/* The probability at which a verdict begins, and below which it ends. */
typedef struct {
    float enter, leave;
} thresholds;

static const thresholds VENTRICULAR = {0.55f, 0.2f};
static const thresholds DISORDER = {0.62f, 0.35f};
static const thresholds STANDSTILL = {0.7f, 0.3f};
static const thresholds ARTEFACT = {0.7f, 0.15f};
#define DISORDER_GAIN 0.4f
#define FIRST_DISORDER 0.4f
/* Fibrillation takes the beats away, so it needs more than a tachycardia does: this probability, or the
 * disorder that three blocks of it build up. */
#define FIBRILLATION_DANGER 0.85f
#define LASTING_DISORDER 0.82f
/* Artefact can hide true beats, which `detect` keeps unless they are this unlikely. */
#define HOPELESS_ORDINARY 0.1f

static bool holds(thresholds limits, bool held, float probability)
{
    return probability > (held ? limits.leave : limits.enter);
}

/* The leads' log-odds, averaged with a softmax of their attention. */
static judgement fuse(const float *outputs, int stride, int views)
{
    judgement fused = {.verdict = QF_ORDINARY};
    float attention[MOST_VIEWS] = {0};
    for (int v = 0; v < views; v++) attention[v] = outputs[v * stride + ATTENTION];
    qf_softmax(attention, views);
    float faintest_is_false = 0;
    for (int v = 0; v < views; v++) {
        faintest_is_false += attention[v] * outputs[v * stride + FAINTEST_IS_FALSE];
        for (int i = 0; i < QF_VERDICTS; i++)
            fused.probabilities[i] += attention[v] * outputs[v * stride + i];
        if (attention[v] > attention[fused.view]) fused.view = v;
    }
    qf_softmax(fused.probabilities, QF_VERDICTS);
    fused.drops_faintest = faintest_is_false > 0;
    return fused;
}

judgement qf_judge(const judgement *last, const float *outputs, int stride, int views)
{
    judgement now = fuse(outputs, stride, views);
    const float *p = now.probabilities;
    const bool was_ventricular = last->verdict == QF_TACHYCARDIA || last->verdict == QF_FIBRILLATION;
    if (holds(VENTRICULAR, was_ventricular, danger_of(&now))) {
        const float share = p[QF_FIBRILLATION] / danger_of(&now);
        const float before = was_ventricular ? last->disorder : FIRST_DISORDER;
        const bool fibrillated = last->verdict == QF_FIBRILLATION;
        now.disorder = before + DISORDER_GAIN * (share - before);
        now.drops_beats =
            holds(DISORDER, fibrillated, now.disorder) &&
            (fibrillated || danger_of(&now) > FIBRILLATION_DANGER || now.disorder > LASTING_DISORDER);
        now.verdict = now.drops_beats ? QF_FIBRILLATION : QF_TACHYCARDIA;
    } else if (holds(STANDSTILL, last->verdict == QF_STANDSTILL, p[QF_STANDSTILL])) {
        now.verdict = QF_STANDSTILL;
        now.drops_beats = p[QF_STANDSTILL] > p[QF_ORDINARY];
    } else if (holds(ARTEFACT, last->verdict == QF_ARTEFACT, p[QF_ARTEFACT])) {
        now.verdict = QF_ARTEFACT;
        now.drops_beats = p[QF_ORDINARY] < HOPELESS_ORDINARY;
    }
    return now;
}
