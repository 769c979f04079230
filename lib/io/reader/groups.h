/* The chain keys that a reader has met, in the order it met them. */
#ifndef VSI_IO_READER_GROUPS_H
#define VSI_IO_READER_GROUPS_H

#include "io/reader/batch.h"

typedef struct vsi_group {
    vsi_chain_key key;
    uint64_t last_row; /* counted over all sources from 1; 0 until they have been scouted */
    vsi_batch *batch;  /* while it is being gathered */
} vsi_group;

/* All zeros is the empty set. */
typedef struct vsi_groups {
    vsi_group *items;
    size_t count, capacity, latest;
    uint32_t *slots; /* a hash table of 1 + the index of an item */
    size_t slot_count;
} vsi_groups;

/* Finds or adds the group of `key`. The pointer holds until the next call. */
vs_status vsi_groups_find(vsi_groups *groups, const vsi_chain_key *key, vsi_group **group);
void vsi_groups_clear(vsi_groups *groups);

#endif
