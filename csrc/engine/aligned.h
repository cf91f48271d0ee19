#ifndef QF_ALIGNED_H
#define QF_ALIGNED_H

#include <stdint.h>

#define QF_CACHE_LINE 64

/* The first start of a cache line in memory that was allocated with QF_CACHE_LINE bytes to spare. */
static inline void *qf_aligned(void *memory)
{
    return memory ? (char *)memory + (0 - (uintptr_t)memory) % QF_CACHE_LINE : memory;
}

#endif
