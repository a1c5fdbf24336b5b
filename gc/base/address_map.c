#include "gc/base/address_map.h"

#include <string.h>

enum {
    SMALLEST_CAPACITY = 64
};

/* The object's entry, or the vacant one where it belongs. */
static struct gc_map_entry *probe(const struct gc_address_map *map, const gc_word *object)
{
    const size_t mask = map->capacity - 1;
    size_t index = gc_mix_bits((uintptr_t)object) & mask;
    while (map->entries[index].object && map->entries[index].object != object)
        index = (index + 1) & mask;
    return &map->entries[index];
}

uint64_t *gc_map_find(const struct gc_address_map *map, const gc_word *object)
{
    if (map->count == 0)
        return NULL;
    struct gc_map_entry *entry = probe(map, object);
    return entry->object ? &entry->number : NULL;
}

uint64_t *gc_map_enter(struct gc_address_map *map, const gc_word *object)
{
    GC_ASSERT(object, "NULL marks a vacant entry, and is no key");
    if (gc_map_is_crowded(map) && !gc_map_rebuild(map, NULL, NULL))
        return NULL;
    struct gc_map_entry *entry = probe(map, object);
    if (!entry->object) {
        entry->object = object;
        map->count++;
    }
    return &entry->number;
}

/* Each later entry of the run moves into the gap, unless its search starts after that. */
void gc_map_remove(struct gc_address_map *map, const gc_word *object)
{
    const size_t mask = map->capacity - 1;
    size_t gap = (size_t)(probe(map, object) - map->entries);
    GC_ASSERT(map->entries[gap].object, "the object is in the map");
    for (size_t at = (gap + 1) & mask; map->entries[at].object; at = (at + 1) & mask) {
        const size_t home = gc_mix_bits((uintptr_t)map->entries[at].object) & mask;
        if (((at - home) & mask) >= ((at - gap) & mask)) {
            map->entries[gap] = map->entries[at];
            gap = at;
        }
    }
    map->entries[gap] = (struct gc_map_entry){NULL, 0};
    map->count--;
}

static bool is_kept(struct gc_map_entry entry, gc_map_filter *keep, const void *context)
{
    return entry.object && (!keep || keep(entry.object, context));
}

bool gc_map_rebuild(struct gc_address_map *map, gc_map_filter *keep, const void *context)
{
    struct gc_address_map rebuilt = {.capacity = SMALLEST_CAPACITY, .ledger = map->ledger};
    rebuilt.count = map->count;
    for (size_t i = 0; keep && i < map->capacity; i++)
        rebuilt.count -= map->entries[i].object && !is_kept(map->entries[i], keep, context);
    while (rebuilt.capacity < 2 * rebuilt.count)
        rebuilt.capacity *= 2;

    const size_t bytes = rebuilt.capacity * sizeof *rebuilt.entries;
    rebuilt.entries = gc_ledger_resize(map->ledger, NULL, 0, bytes);
    if (!rebuilt.entries)
        return false;
    memset(rebuilt.entries, 0, bytes);
    for (size_t i = 0; i < map->capacity; i++)
        if (is_kept(map->entries[i], keep, context))
            *probe(&rebuilt, map->entries[i].object) = map->entries[i];
    gc_free_map(map);
    *map = rebuilt;
    return true;
}

void gc_free_map(struct gc_address_map *map)
{
    gc_ledger_resize(map->ledger, map->entries, map->capacity * sizeof *map->entries, 0);
    *map = (struct gc_address_map){.ledger = map->ledger};
}
