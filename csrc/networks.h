/* Every network by name, for the trainers. A new one needs a line here. */
#ifndef QF_NETWORKS_H
#define QF_NETWORKS_H

#include <string.h>

#include "nn/network.h"

#define QF_LIST_NETWORK(listed)                                                                              \
    extern qf_network qf_##listed##_network;                                                                 \
    if (!strcmp(name, #listed)) return &qf_##listed##_network

static inline qf_network *qf_network_named(const char *name)
{
    QF_LIST_NETWORK(glance);
    QF_LIST_NETWORK(watch);
    QF_LIST_NETWORK(signal);
    QF_LIST_NETWORK(signal_costs);
    QF_LIST_NETWORK(whole);
    QF_LIST_NETWORK(kin);
    QF_LIST_NETWORK(label);
    QF_LIST_NETWORK(label_costs);
    QF_LIST_NETWORK(block);
    QF_LIST_NETWORK(block_costs);
    QF_LIST_NETWORK(rhythm);
    QF_LIST_NETWORK(flutter);
    QF_LIST_NETWORK(summary);
    QF_LIST_NETWORK(rhythm_costs);
    QF_LIST_NETWORK(cascade_screen);
    QF_LIST_NETWORK(cascade_filters);
    QF_LIST_NETWORK(cascade_shape);
    QF_LIST_NETWORK(cascade_context);
    QF_LIST_NETWORK(waves);
    return NULL;
}

#endif
