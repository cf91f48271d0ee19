#include "gate.h"

#define LONGEST_WAIT 180 /* places since a sure beat: 2 s */
#define MOST_DOUBT 0.35f
#define MOST_RECENT_DOUBT 0.15f
#define FULLEST 0.73f
/* Fast and wide: two intervals in this many places, 103 a minute, of beats this full and this blunt. */
#define FAST_PAIR 105
/* At 170 a minute and above, a sharp complex is no proof of a narrow one. */
#define VERY_FAST_PAIR 64
#define WIDE_FILL 0.57f
#define WIDE_SHARPNESS 1.0f
/* P waves alone are smaller than this share of the remembered beats. */
#define SMALLEST_SHARE 0.45f
/* Bare pacing spikes are at least this sharp. */
#define SPIKE_SHARPNESS 1.15f
/* Spikes that keep this share of the usual mean slope still have their QRS, so only one block of them in so
 * many is judged. */
#define CAPTURED_SHARE 0.85f
#define PACED_BLOCKS 8

bool qf_is_plain(const pulse *beats, const trace *lead, int64_t block)
{
    const block_slopes now = lead->slopes;
    const block_slopes usual = lead->memory.slopes;
    const int64_t last = beats->block_after - 1;
    const bool missing = beats->horizon - beats->last_sure > LONGEST_WAIT;
    const bool doubtful = beats->block.doubt > MOST_DOUBT || beats->recent.doubt > MOST_RECENT_DOUBT;
    const float pair = interval_before(beats, last) + interval_before(beats, last - 1);
    const bool wide = now.fill > WIDE_FILL && now.sharpness < WIDE_SHARPNESS;
    const bool fast = pair < (wide ? FAST_PAIR : VERY_FAST_PAIR);
    /* A standstill that fills the next block may begin in this one. */
    const bool small = QF_MIN(now.peak, slopes_of_block(lead, block + 1)->peak) < SMALLEST_SHARE * usual.peak;
    const bool spiky = now.needle > SPIKE_NEEDLE && now.sharpness > SPIKE_SHARPNESS;
    const bool as_before = lead->memory.blocks > PACED_BLOCKS && now.mean > CAPTURED_SHARE * usual.mean &&
                           now.needle < 2 * usual.needle && block % PACED_BLOCKS;
    return !(missing || doubtful || now.fill > FULLEST || fast || small || (spiky && !as_before));
}
