#include "spikes.h"

#include "kernels/vectors.h"

static float log_over(float size, float to)
{
    return qf_log_ratio(size * size, to * to);
}

qf_spike qf_find_spike(qf_sharp_stretch *stretch, int64_t mark)
{
    const qf_held_samples *held = stretch->held;
    const int length = QF_ROUND_UP(qf_samples_in(held, QF_SPIKE_BEFORE_S + QF_SPIKE_AFTER_S), 4);
    const int before = qf_samples_in(held, QF_SPIKE_BEFORE_S);
    qf_spike best = {0};
    for (int l = 0; l < held->leads; l++) {
        if (!qf_sharp_measure(stretch, l, mark - before, length)) continue;
        const qf_sharp_event event = qf_sharpest(stretch);
        const float salience = log_over(event.sharpness, qf_mean(stretch->sharpness, length));
        if (salience <= best.salience) continue;
        best = (qf_spike){
            .measured = 1,
            .salience = salience,
            .narrowness = log_over(event.sharpness, event.range),
            .height = log_over(event.sharpness, qf_peak_to_peak(stretch->samples, length)),
            .time_s = (float)((event.at - before) / held->fs),
        };
    }
    return best;
}
