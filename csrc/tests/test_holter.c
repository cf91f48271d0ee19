/* Runs the Holter pass on drawn beats of two shapes and on damaged signal, at any rate and in any chunks. */
#include <string.h>

#include "check.h"
#include "holter/pass.h"
#include "kernels/vectors.h"

enum { BEATS = 700, ECTOPIC_EVERY = 7 };

typedef struct {
    double fs;
    int leads;
    int length;
    float *samples; /* [length][leads] */
} recording;

static float wave(double time_s, double width_s)
{
    return (float)exp(-0.5 * time_s * time_s / (width_s * width_s));
}

static bool is_ectopic(int beat)
{
    return beat % ECTOPIC_EVERY == 3;
}

/* A beat a second. An ectopic one is early, wide and has no P wave. */
static recording draw(double fs, int leads, int beats)
{
    recording ecg = {.fs = fs, .leads = leads, .length = (int)(beats * fs)};
    ecg.samples = random_floats(ecg.length * leads);
    for (int i = 0; i < ecg.length; i++) {
        const int beat = (int)(i / fs);
        const double t = i / fs - beat - (is_ectopic(beat) ? 0.2 : 0.5);
        const float value =
            is_ectopic(beat) ? 0.5f * wave(t - 0.26, 0.06) - 1.6f * wave(t, 0.035)
                             : 0.12f * wave(t + 0.17, 0.022) + wave(t, 0.011) + 0.25f * wave(t - 0.26, 0.05);
        for (int l = 0; l < leads; l++)
            ecg.samples[i * leads + l] = 0.01f * ecg.samples[i * leads + l] + value / (float)(l + 1);
    }
    return ecg;
}

/* Stretches of NaN, of a constant, of noise and of huge values, in one lead or in all. */
static void damage(recording *ecg)
{
    for (int stretch = 0; stretch < 14 && ecg->length; stretch++) {
        const int start = random_below(ecg->length);
        const int length = random_below((int)((random_below(2) ? 0.2 : 90) * ecg->fs));
        const int only = random_below(2) ? random_below(ecg->leads) : -1;
        const int kind = random_below(4);
        for (int i = start * ecg->leads; i < QF_MIN(start + length, ecg->length) * ecg->leads; i++) {
            const float values[4] = {NAN, 3, 0.6f * random_float() + ecg->samples[i],
                                     1e14f * ecg->samples[i]};
            if (only < 0 || i % ecg->leads == only) ecg->samples[i] = values[kind];
        }
    }
}

static qf_pass *analyse(const qf_kernels *kernels, const recording *ecg, int largest_chunk)
{
    qf_pass *pass;
    CHECK(qf_pass_create(ecg->fs, ecg->leads, kernels, &pass) == QF_OK);
    for (int done = 0; done < ecg->length;) {
        const int wanted = largest_chunk ? random_below(largest_chunk) : ecg->length;
        const int count = QF_MIN(wanted, ecg->length - done);
        /* A copy, so that a sanitizer sees any use of a chunk after its push. */
        const size_t size = (size_t)(count * ecg->leads) * sizeof(float);
        char *chunk = malloc(size + 1);
        CHECK(chunk);
        memcpy(chunk, ecg->samples + done * ecg->leads, size);
        const qf_column first = {chunk, QF_FLOAT32, ecg->leads * (ptrdiff_t)sizeof(float)};
        CHECK(qf_pass_push(pass, first, sizeof(float), count) == QF_OK);
        free(chunk);
        done += count;
    }
    CHECK(qf_pass_flush(pass) == QF_OK);
    CHECK(qf_pass_flush(pass) == QF_FINISHED);
    return pass;
}

static void check_same(const qf_findings *a, const qf_findings *b)
{
    CHECK(a->count == b->count);
    for (size_t i = 0; i < a->count; i++) {
        CHECK(a->sample[i] == b->sample[i] && a->label[i] == b->label[i]);
        CHECK(a->group[i] == b->group[i] && a->paced[i] == b->paced[i]);
    }
    CHECK(a->waves.count == b->waves.count);
    for (size_t i = 0; i < a->waves.count; i++)
        CHECK(!memcmp(a->waves.beats + i, b->waves.beats + i, sizeof(qf_averaged_beat)));
    const qf_span_list *spans = &a->assessment.unreadable;
    CHECK(spans->count == b->assessment.unreadable.count);
    for (size_t i = 0; i < spans->count; i++)
        CHECK(!memcmp(spans->spans + i, b->assessment.unreadable.spans + i, sizeof(qf_time_span)));
}

static void test_labels_and_groups(const qf_kernels *kernels)
{
    const recording ecg = draw(125 + random_below(400), 1 + random_below(4), BEATS);
    qf_pass *pass = analyse(kernels, &ecg, 0);
    const qf_findings *found = qf_pass_findings(pass);
    CHECK(found->count == BEATS);
    for (int beat = 0; beat < BEATS; beat++) {
        CHECK((found->label[beat] == 'V') == is_ectopic(beat));
        CHECK(found->group[beat] == is_ectopic(beat));
        CHECK(!found->paced[beat]);
    }
    qf_pass_destroy(pass);
    free(ecg.samples);
}

static void test_chunks_change_nothing(const qf_kernels *kernels, int beats)
{
    recording ecg = draw(50 + random_below(beats > 100 ? 300 : 8000), 1 + random_below(4), beats);
    damage(&ecg);
    qf_pass *whole = analyse(kernels, &ecg, 0);
    qf_pass *chunked = analyse(kernels, &ecg, (int)((random_below(2) ? 0.5 : 100) * ecg.fs));
    check_same(qf_pass_findings(whole), qf_pass_findings(chunked));
    qf_pass_destroy(whole);
    qf_pass_destroy(chunked);
    free(ecg.samples);
}

/* Whatever is found in damaged signal is in order. The beats reach beyond both ends. */
static void test_waves(const qf_kernels *kernels, bool damaged)
{
    enum { COUNT = 42 };
    recording ecg = draw(damaged ? 50 + random_below(8000) : 360, 1 + random_below(3), COUNT - 2);
    if (damaged) damage(&ecg);
    int64_t beats[COUNT];
    for (int i = 0; i < COUNT; i++) beats[i] = (int64_t)((i - 1 + (is_ectopic(i - 1) ? 0.2 : 0.5)) * ecg.fs);
    const qf_column first = {(const char *)ecg.samples, QF_FLOAT32, ecg.leads * (ptrdiff_t)sizeof(float)};
    const qf_ecg signal = {first, sizeof(float), ecg.leads, ecg.length, ecg.fs};
    float marks_s[COUNT * QF_MARKS];
    CHECK(qf_delineate(kernels, &signal, beats, COUNT, 0, COUNT, marks_s));
    for (int i = 0; i < COUNT; i++) {
        const float *marks = marks_s + i * QF_MARKS;
        for (int mark = 1; mark < QF_MARKS; mark++) CHECK(!(marks[mark] < marks[mark - 1]));
        if (i == 0 || i == COUNT - 1)
            CHECK(isnan(marks[QF_QRS_ONSET]));
        else if (!damaged && !is_ectopic(i - 1))
            CHECK(fabsf(marks[QF_P_PEAK] + 0.17f) < 0.025f && fabsf(marks[QF_T_PEAK] - 0.26f) < 0.025f);
    }
    free(ecg.samples);
}

static void test_rough_log(void)
{
    for (float x = 1e-6f; x < 1e6f; x *= 1.013f) CHECK(fabsf(qf_rough_log(x) - logf(x)) < 0.006f);
}

int main(void)
{
    test_rough_log();
    const qf_kernels *kernels;
    for (int index = 0; (kernels = qf_kernels_available(index)); index++) {
        test_labels_and_groups(kernels);
        for (int trial = 0; trial < 4; trial++) test_waves(kernels, trial > 0);
        for (int beats = 0; beats < 6; beats++) test_chunks_change_nothing(kernels, beats);
        for (int trial = 0; trial < 3; trial++) test_chunks_change_nothing(kernels, BEATS);
        printf("holter: %s passes\n", kernels->name);
    }
    return 0;
}
