#include "io/reader/groups.h"

#include "core/error.h"
#include "core/memory.h"
#include "io/reader/read_limits.h"

static uint32_t *slot_of(const vsi_groups *groups, const vsi_chain_key *key)
{
    for (size_t i = (size_t)(vsi_hash(VSI_HASH_START, key, sizeof *key) >> 20);; i++) {
        uint32_t *slot = &groups->slots[i & (groups->slot_count - 1)];
        if (*slot == 0 || memcmp(&groups->items[*slot - 1].key, key, sizeof *key) == 0)
            return slot;
    }
}

static vs_status make_room(vsi_groups *groups)
{
    vsi_group *items = vsi_grow(groups->items, &groups->capacity, groups->count + 1, sizeof *items);
    if (items == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    groups->items = items;
    if (groups->slot_count >= 2 * groups->capacity)
        return VS_OK;
    size_t count = 16;
    while (count < 2 * groups->capacity)
        count *= 2;
    uint32_t *slots = vsi_allocate_zeroed(count, sizeof *slots);
    if (slots == NULL)
        return VS_ERROR_OUT_OF_MEMORY;
    vsi_free(groups->slots);
    groups->slots = slots;
    groups->slot_count = count;
    for (size_t i = 0; i < groups->count; i++)
        *slot_of(groups, &items[i].key) = (uint32_t)i + 1;
    return VS_OK;
}

vs_status vsi_groups_find(vsi_groups *groups, const vsi_chain_key *key, vsi_group **group)
{
    if (groups->count == 0 || memcmp(&groups->items[groups->latest].key, key, sizeof *key) != 0) {
        VSI_TRY(make_room(groups));
        uint32_t *slot = slot_of(groups, key);
        if (*slot == 0) {
            if (groups->count == VSI_MAX_CHAINS)
                return VSI_FAIL(VS_ERROR_LIMIT, "there are more than the limit of %d chains",
                                VSI_MAX_CHAINS);
            groups->items[groups->count++] = (vsi_group){.key = *key};
            *slot = (uint32_t)groups->count;
        }
        groups->latest = *slot - 1;
    }
    *group = &groups->items[groups->latest];
    return VS_OK;
}

void vsi_groups_clear(vsi_groups *groups)
{
    for (size_t i = 0; i < groups->count; i++)
        vsi_batch_free(groups->items[i].batch);
    vsi_free(groups->items);
    vsi_free(groups->slots);
}
