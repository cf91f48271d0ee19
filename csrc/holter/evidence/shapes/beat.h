/* A beat as the pass hands it on, once its shape has been scored. */
#ifndef QF_HOLTER_BEAT_H
#define QF_HOLTER_BEAT_H

#include <stdbool.h>
#include <stdint.h>

/* A shape is QF_SHAPE samples of the wave (engine/wave.h, about 90 Hz) in each of two leads, with
 * the beat's mark exactly on sample QF_SHAPE_MARK: 440 ms to either side. */
#define QF_SHAPE_LEADS 2
#define QF_SHAPE 80
#define QF_SHAPE_MARK 40
#define QF_QRS_START (QF_SHAPE_MARK - 9)
#define QF_QRS_LENGTH 20

/* In the input's unit and polarity. The QRS of each lead has a mean of zero; wander stays in. */
typedef struct {
    float lead[QF_SHAPE_LEADS][QF_SHAPE];
} qf_shape;

typedef enum { QF_OWN, QF_VENTRICULAR, QF_NO_BEAT } qf_origin;

/* Times are on the human scale: an animal's recording is slowed down by its species' factor. */
typedef struct {
    int64_t sample;
    double time_s;
    float interval_s;      /* since the beat before; the first beat has that to the second */
    float next_interval_s; /* the last beat has interval_s */
    float wave_hz;
    float confidence; /* the detector's */
    /* A first guess, from this beat's scores alone, for those who cannot wait for decide/labels.c. */
    qf_origin origin;
    float ventricular; /* the probability */
    bool paced;
    bool typical;      /* it has the dominant beat's QRS, and is in line with it */
    bool new_dominant; /* the dominant beat or the leads have just changed: averages start anew */
    const qf_shape *shape;
    const qf_shape *dominant;       /* a running average of about 16 typical beats that were not early */
    int qrs_onset;                  /* the sample of the dominant shape at which its QRS begins */
    int lead[QF_SHAPE_LEADS];       /* the recording's leads that the shapes show */
    float weight[QF_SHAPE_LEADS];   /* how steady each is; they sum to 1, and either may be 0 */
    float qrs_norm[QF_SHAPE_LEADS]; /* of the dominant QRS, above 0: divide by it to lose the unit */
} qf_judged_beat;

#endif
