#include "memory.h"

#define KIN_BEFORE 6
#define VALID_BEATS 96
/* The habits of the outermost kin reach this many beats further. */
#define MARGIN_BEATS 8
#define DENSITY_OF_A_RUN (-0.3f)

void qf_memories_init(qf_kin_memories *memories)
{
    memories->of_dominant.reign = 0;
    for (int i = 0; i < QF_REMEMBERED_KIN; i++) memories->of_others[i].reign = 0;
}

qf_kin_memory *qf_recall_kin(qf_kin_memories *memories, const qf_dominant *dominant, qf_window *window,
                             int64_t number)
{
    const int32_t group = qf_window_beat(window, number)->group;
    const bool is_dominant = group == dominant->group;
    qf_kin_memory *memory =
        is_dominant ? &memories->of_dominant : memories->of_others + group % QF_REMEMBERED_KIN;
    if (memory->reign == dominant->reign && memory->group == group && number < memory->valid_until)
        return memory;

    int64_t first = number;
    for (int back = 0; back < KIN_BEFORE; back++) {
        const int32_t step = qf_window_beat(window, first)->to_earlier_kin;
        if (!step || first - step < number - QF_LOOK_BACK + MARGIN_BEATS) break;
        first -= step;
    }
    qf_describe_kin(window, first, QF_MIN(window->arrived, number + QF_LOOK_AHEAD - MARGIN_BEATS),
                    &memory->kin);
    memory->group = group;
    memory->reign = dominant->reign;
    /* In a run the kin are soon passed, and the rate may change. */
    const bool in_run = !is_dominant && memory->kin.inputs.habits.density > DENSITY_OF_A_RUN;
    const bool in_doubt = memory->kin.ventricular_score > QF_PLAIN_KIN_SCORE && memory->kin.paced_score < 0;
    memory->valid_until = number + (in_run || (is_dominant && in_doubt) ? QF_MOST_KIN : VALID_BEATS);
    memory->contrasted = false;
    return memory;
}
