#include "huffman.h"

static int bit_at(const uint8_t *bytes, size_t position)
{
    return bytes[position / 8] >> (7 - position % 8) & 1;
}

static int64_t signed_bits(const uint8_t *bytes, size_t position, size_t width)
{
    int64_t value = width ? -bit_at(bytes, position) : 0;
    for (size_t i = 1; i < width; i++) value = 2 * value + bit_at(bytes, position + i);
    return value;
}

size_t qf_huffman_decode(const uint8_t *bytes, size_t size, const qf_huffman_node *nodes, int64_t *out,
                         size_t count)
{
    const qf_huffman_node *root = nodes;
    size_t position = 0;
    size_t done = 0;
    while (done < count) {
        const qf_huffman_node *node = root;
        while (node->kind == QF_HUFFMAN_BRANCH && position < 8 * size)
            node = nodes + (bit_at(bytes, position++) ? node->second : node->first);
        if (node->kind == QF_HUFFMAN_SWITCH) {
            root = nodes + node->first;
            continue;
        }
        const size_t width = (size_t)node->second;
        if (node->kind != QF_HUFFMAN_VALUE || position + width > 8 * size) break;
        out[done++] = node->first + signed_bits(bytes, position, width);
        position += width;
    }
    return done;
}
