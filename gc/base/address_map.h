/* gc/base/address_map.h: a hash table from the addresses of objects to numbers. */
#ifndef MIDDEN_GC_BASE_ADDRESS_MAP_H
#define MIDDEN_GC_BASE_ADDRESS_MAP_H

#include "gc/base/arithmetic.h"
#include "gc/base/worklist.h"

struct gc_map_entry {
    const gc_word *object; /* NULL if the entry is vacant */
    uint64_t number;
};

struct gc_address_map {
    struct gc_map_entry *entries;
    size_t capacity; /* a power of two, or 0 */
    size_t count;
    struct gc_ledger *ledger;
};

typedef bool gc_map_filter(const gc_word *object, const void *context);

static inline bool gc_map_is_crowded(const struct gc_address_map *map)
{
    return 4 * map->count >= 3 * map->capacity;
}

/* Where the object's number is, or NULL. */
uint64_t *gc_map_find(const struct gc_address_map *map, const gc_word *object);

/* The same, but a missing object is entered with 0. NULL if there is no memory for that. */
uint64_t *gc_map_enter(struct gc_address_map *map, const gc_word *object);

/* The object must be in the map. */
void gc_map_remove(struct gc_address_map *map, const gc_word *object);

/* Sizes the table for the entries that `keep` accepts, or for all if it is NULL. Without memory
 * for that, nothing changes. */
bool gc_map_rebuild(struct gc_address_map *map, gc_map_filter *keep, const void *context);

void gc_free_map(struct gc_address_map *map);

#endif
