/* Fetches the caller's next samples into the cache while the present ones are worked on. Memory is slower
 * than the loop that converts it, so the fetching has to be spread over the other work. */
#ifndef QF_FETCH_H
#define QF_FETCH_H

#include "aligned.h"
#include "lead.h"

#if defined(_MSC_VER) && defined(_M_X64)
#include <xmmintrin.h>
#endif

static inline void qf_fetch_samples(qf_lead *lead, int samples)
{
    if (!lead->upcoming.address) return;
    const uintptr_t end = lead->upcoming.address + (uintptr_t)(samples * lead->upcoming.bytes_per_sample);
    for (uintptr_t line = lead->upcoming.address; line < end; line += QF_CACHE_LINE) {
#if defined(__GNUC__)
        __builtin_prefetch((const void *)line, 0, 2);
#elif defined(_MSC_VER) && defined(_M_X64)
        _mm_prefetch((const char *)line, _MM_HINT_T1);
#endif
    }
    lead->upcoming.address = end;
}

#endif
