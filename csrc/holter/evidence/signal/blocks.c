#include "blocks.h"

#include <stdlib.h>

#define LARGEST_NOISE 10.0f
#define LONGEST_INTERVAL_S 12.0f
/* The remembered QRS follows a rise more readily than a fall, which may be a standstill. */
#define RISING_GAIN 0.15f
#define FALLING_GAIN 0.03f
/* The most of each in a plain block. */
#define PLAIN_DOUBT 0.15f
#define PLAIN_INTERVAL_S 1.7f
#define PLAIN_FALL 0.2f /* of the measures against the QRS, where a half is no change */
#define CLEAN_NOISE 0.17f

/* The slopes of recent blocks with a QRS; zero before there are any. */
typedef struct {
    float steepest, mean;
    bool proven;
} qrs_memory;

/* What the beats say of a block. */
typedef struct {
    int count;
    float least_confidence, longest_s, largest_change;
} block_beats;

static uint8_t as_byte(float share)
{
    return (uint8_t)(UINT8_MAX * qf_limit(share, 0, 1) + 0.5f);
}

/* A half where there is nothing to compare with. */
static float against(float size, float usual)
{
    return usual > 0 ? size / (size + usual) : 0.5f;
}

/* Once beats have been proven, only proven ones count. */
static void remember(qrs_memory *memory, const qf_stretch *stretch, const uint8_t *measures)
{
    const bool proven = measures[QF_MEASURE(proven)];
    const bool sure = measures[QF_MEASURE(beats)] && measures[QF_MEASURE(least_confidence)] > UINT8_MAX / 2;
    if (!sure || stretch->verdict != QF_ORDINARY || (memory->proven && !proven)) return;
    float gain = stretch->steepest_slope > memory->steepest ? RISING_GAIN : FALLING_GAIN;
    if (proven != memory->proven || memory->steepest == 0) gain = 1;
    memory->steepest += gain * (stretch->steepest_slope - memory->steepest);
    memory->mean += gain * (stretch->mean_slope - memory->mean);
    memory->proven = proven;
}

/* The interval before a beat, in samples. The recording's ends count as beats. */
static float interval_before(const qf_signal_evidence *evidence, size_t beat)
{
    const qf_results *found = &evidence->found;
    const int64_t end = beat < found->beat_count ? found->beats[beat].sample : evidence->gaps.length;
    return (float)(end - (beat ? found->beats[beat - 1].sample : 0));
}

/* `next` is the first beat that is not before the block, and moves on to the first after it. */
static block_beats beats_of(const qf_signal_evidence *evidence, size_t block, size_t *next)
{
    const qf_results *found = &evidence->found;
    const int64_t end = block + 1 < found->stretch_count ? found->stretches[block + 1].start : INT64_MAX;
    block_beats seen = {.least_confidence = 1};
    float interval = interval_before(evidence, *next);
    float longest = interval;
    for (; *next < found->beat_count && found->beats[*next].sample < end; ++*next) {
        const float following = interval_before(evidence, *next + 1);
        const float change = fabsf(following - interval) / (following + interval);
        if (*next > 0 && *next + 1 < found->beat_count)
            seen.largest_change = QF_MAX(seen.largest_change, change);
        seen.least_confidence = QF_MIN(seen.least_confidence, found->beats[*next].confidence);
        seen.count++;
        longest = QF_MAX(longest, following);
        interval = following;
    }
    seen.longest_s = longest / (float)evidence->fs;
    return seen;
}

static float root_of_chance(const qf_stretch *stretch, qf_verdict verdict)
{
    return sqrtf((float)stretch->chances[verdict - 1] * (1.0f / UINT8_MAX));
}

/* All but the measures against the later QRS. */
static block_measures measure(const qf_signal_evidence *evidence, size_t block, block_beats beats,
                              const qrs_memory *earlier)
{
    const qf_stretch *stretch = evidence->found.stretches + block;
    const qf_contact contact =
        block < evidence->contact.count ? evidence->contact.blocks[block] : (qf_contact){0};
    const qf_time_span time = {qf_block_start_s(evidence, block), qf_block_start_s(evidence, block + 1)};
    const bool is_last = block + 1 == evidence->found.stretch_count;
    const float qrs = earlier->steepest / (float)evidence->contact.leads;
    const double missing_s = stretch->live < 1 ? qf_spans_covered_s(&evidence->gaps.spans, time) : 0;
    return (block_measures){
        .tachycardia = root_of_chance(stretch, QF_TACHYCARDIA),
        .vf = root_of_chance(stretch, QF_FIBRILLATION),
        .standstill = root_of_chance(stretch, QF_STANDSTILL),
        .artefact = root_of_chance(stretch, QF_ARTEFACT),
        .called_tachycardia = stretch->verdict == QF_TACHYCARDIA,
        .called_beatless = stretch->verdict == QF_FIBRILLATION || stretch->verdict == QF_STANDSTILL,
        .doubt = qf_squashed(stretch->doubt, 0.3f),
        .noise = qf_squashed(QF_MIN(stretch->noise, LARGEST_NOISE), 0.2f),
        .peak = qf_squashed(QF_MIN(stretch->peak, LARGEST_NOISE), 1),
        .lost = is_last ? 0 : 1 - stretch->live,
        .missing = missing_s > 0 ? (float)(missing_s / (time.end - time.start)) : 0,
        .beats = qf_squashed((float)beats.count, 3),
        .least_confidence = 1 - qf_squashed(1 - beats.least_confidence, 1 - QF_SURE_CONFIDENCE),
        .longest_interval = qf_squashed(QF_MIN(beats.longest_s, LONGEST_INTERVAL_S), 2),
        .irregularity = beats.largest_change,
        .slope_over_earlier = against(stretch->steepest_slope, earlier->steepest),
        .fill = qf_squashed(stretch->mean_slope, 0.15f * stretch->steepest_slope),
        .jump = qrs > 0 ? qf_squashed(contact.jump, qrs) : 0,
        .roughness = qrs > 0 ? qf_squashed(contact.roughness, 0.2f * qrs) : 0,
    };
}

static void measure_forward(const qf_signal_evidence *evidence, qf_signal_block *blocks)
{
    qrs_memory earlier = {0};
    size_t next_beat = 0;
    size_t next_proof = 0;
    for (size_t i = 0; i < evidence->found.stretch_count; i++) {
        const qf_stretch *stretch = evidence->found.stretches + i;
        const block_beats beats = beats_of(evidence, i, &next_beat);
        const double middle_s = (qf_block_start_s(evidence, i) + qf_block_start_s(evidence, i + 1)) / 2;
        const bool proven = qf_lies_inside(&evidence->heart.proven, &next_proof, middle_s);
        block_measures measured = measure(evidence, i, beats, &earlier);
        measured.proven = proven;
        float shares[QF_BLOCK_MEASURES];
        memcpy(shares, &measured, sizeof shares);
        for (int m = 0; m < QF_BLOCK_MEASURES; m++) blocks[i].measures[m] = as_byte(shares[m]);
        const bool sure = proven && stretch->verdict == QF_ORDINARY && stretch->doubt < PLAIN_DOUBT;
        blocks[i].clean = sure && stretch->noise < CLEAN_NOISE;
        blocks[i].plain = sure && beats.longest_s < PLAIN_INTERVAL_S &&
                          (!beats.count || measured.slope_over_earlier > PLAIN_FALL);
        remember(&earlier, stretch, blocks[i].measures);
    }
}

/* A recording that opens in a standstill has only the later beats to tell its P waves by. */
static void measure_backward(const qf_results *found, qf_signal_block *blocks)
{
    qrs_memory later = {0};
    for (size_t i = found->stretch_count; i-- > 0;) {
        const qf_stretch *stretch = found->stretches + i;
        uint8_t *measures = blocks[i].measures;
        const float slope = against(stretch->steepest_slope, later.steepest);
        measures[QF_MEASURE(slope_over_later)] = as_byte(slope);
        measures[QF_MEASURE(mean_over_later)] = as_byte(against(stretch->mean_slope, later.mean));
        blocks[i].plain &= !measures[QF_MEASURE(beats)] || slope > PLAIN_FALL;
        remember(&later, stretch, measures);
    }
}

qf_signal_block *qf_measure_blocks(const qf_signal_evidence *evidence)
{
    qf_signal_block *blocks = malloc((evidence->found.stretch_count + 1) * sizeof *blocks);
    if (!blocks) return NULL;
    measure_forward(evidence, blocks);
    measure_backward(&evidence->found, blocks);
    return blocks;
}
