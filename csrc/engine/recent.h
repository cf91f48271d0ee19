/* The recent history of a quantity, such as RR intervals or beat heights. */
#ifndef QF_RECENT_H
#define QF_RECENT_H

#define QF_RECENT 8

typedef struct {
    float values[QF_RECENT];
    unsigned next;
} qf_recent;

static inline void qf_recent_fill(qf_recent *recent, float value)
{
    for (int i = 0; i < QF_RECENT; i++) recent->values[i] = value;
}

static inline void qf_recent_add(qf_recent *recent, float value) { recent->values[recent->next++ % QF_RECENT] = value; }

static inline float qf_recent_mean(const qf_recent *recent)
{
    const float *v = recent->values;
    return (((v[0] + v[4]) + (v[1] + v[5])) + ((v[2] + v[6]) + (v[3] + v[7]))) / QF_RECENT;
}

#endif
