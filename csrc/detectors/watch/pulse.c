#include "pulse.h"

#define LAST_BEATS 6
#define BEAT_REACH (5 * WATCH_BLOCK)
#define RECENT_BLOCKS 5
#define LASTING_BLOCKS 48
#define STEADY_CHANGE 0.12f
#define INTERVAL_GAIN 0.01f
#define LONGEST_USUAL_INTERVAL 200 /* places */

/* The floor keeps a mean from fading into denormal numbers, which are slow. */
static float moved(float mean, float value, float gain)
{
    return mean + gain * (value + 1e-6f - mean);
}

static void follow(pulse_trend *trend, const pulse_trend *block, int blocks)
{
    const float gain = 1 / (float)blocks;
    trend->beats = moved(trend->beats, block->beats, gain);
    trend->sure_beats = moved(trend->sure_beats, block->sure_beats, gain);
    trend->doubt = moved(trend->doubt, block->doubt, gain);
    trend->steady_beats = moved(trend->steady_beats, block->steady_beats, gain);
}

void qf_pulse_step(pulse *beats, int64_t horizon, float doubt)
{
    beats->horizon = horizon;
    beats->block = (pulse_trend){.doubt = doubt};
    beats->block_first = beats->block_after;
    for (; beats->block_after < beats->given; beats->block_after++) {
        const proposal *next = proposal_at(beats, beats->block_after);
        if (next->place >= horizon) break;
        beats->block.beats++;
        if (next->beat.confidence < SURE_BEAT) continue;
        beats->block.sure_beats++;
        beats->last_sure = next->place;
        const float interval = interval_before(beats, beats->block_after);
        const float change = fabsf(interval - interval_before(beats, beats->block_after - 1));
        if (change > STEADY_CHANGE * interval || interval > LONGEST_USUAL_INTERVAL) continue;
        beats->block.steady_beats++;
        beats->usual_interval +=
            (beats->usual_interval > 0 ? INTERVAL_GAIN : 1) * (interval - beats->usual_interval);
    }
    beats->blocks = QF_MIN(beats->blocks + 1, LASTING_BLOCKS);
    follow(&beats->recent, &beats->block, QF_MIN(beats->blocks, RECENT_BLOCKS));
    follow(&beats->lasting, &beats->block, beats->blocks);
}

int64_t qf_first_near(const pulse *beats)
{
    int64_t first = QF_MAX(beats->block_after - LAST_BEATS, 0);
    while (first < beats->block_after && proposal_at(beats, first)->place < beats->horizon - BEAT_REACH)
        first++;
    return first;
}
