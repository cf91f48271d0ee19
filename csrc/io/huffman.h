/* The prefix codes in which SCP-ECG stores samples. */
#ifndef QF_HUFFMAN_H
#define QF_HUFFMAN_H

#include <stddef.h>
#include <stdint.h>

typedef enum { QF_HUFFMAN_UNUSED, QF_HUFFMAN_BRANCH, QF_HUFFMAN_VALUE, QF_HUFFMAN_SWITCH } qf_huffman_kind;

/* A node of the trees of all tables; the first table's root is node 0.
 *   branch: the next bit leads to node `first` if it is 0, and to node `second` if it is 1
 *   value:  the sample is `first`, plus the signed number in the next `second` bits (at most 32)
 *   switch: from here on the root is node `first`
 * Every node that is named must exist, and no root may be a switch. */
typedef struct {
    int32_t kind, first, second;
} qf_huffman_node;

/* Decodes up to `count` samples, high bit first, and returns how many: fewer if the bytes end, or if they
 * hold a code that no table has. */
size_t qf_huffman_decode(const uint8_t *bytes, size_t size, const qf_huffman_node *nodes, int64_t *out,
                         size_t count);

#endif
