/* lisp/object/hash_table.c: adding to, removing from and resizing the tables of hash_table.h. */
#include "lisp/object/hash_table.h"

enum {
    SMALLEST_CAPACITY = 4,
    LARGEST_CAPACITY = 1 << 30,
    SPARSEST = 8, /* a table shrinks when less than one part in so many is in use */
    ENTRY_WORDS = sizeof(struct hash_entry) / sizeof(value),
};

static void set_link(struct hash_entry *entry, uint32_t hash, uint32_t next)
{
    entry->link = ((value)next << HASH_BITS | hash) << FIXNUM_SHIFT;
}

/* There must be room. `key` and `item` are the entry's fields as they are stored. */
static void append(struct midden *vm, struct hash_table *table, uint32_t hash, value key,
                   value item)
{
    table->used += make_fixnum(1);
    table->count += make_fixnum(1);
    const uint32_t number = (uint32_t)fixnum_value(table->used);
    struct hash_entry *entry = hash_table_entry(table, number);
    uint32_t *bucket = hash_table_bucket(table, hash);
    set_link(entry, hash, *bucket);
    *bucket = number;
    store(vm, &entry->key, key);
    store(vm, &entry->item, item);
}

static void unlink_entry(struct midden *vm, struct hash_table *table, struct hash_entry *entry)
{
    uint32_t *bucket = hash_table_bucket(table, entry_hash(entry));
    struct hash_entry *before = hash_table_entry(table, *bucket);
    if (before == entry) {
        *bucket = entry_next(entry);
    } else {
        while (hash_table_entry(table, entry_next(before)) != entry)
            before = hash_table_entry(table, entry_next(before));
        set_link(before, entry_hash(before), entry_next(entry));
    }
    store(vm, &entry->key, UNBOUND);
    store(vm, &entry->item, UNBOUND);
    table->count -= make_fixnum(1);
}

/* Leaves the table as it was if memory runs out. */
static void replace_storage(struct midden *vm, struct hash_table *table, size_t capacity)
{
    if (capacity > LARGEST_CAPACITY)
        raise_out_of_memory(vm);
    const value entries = make_vector(vm, capacity * ENTRY_WORDS, UNBOUND);
    const value buckets = make_bytes(vm, TYPE_BYTEVECTOR, capacity * sizeof(uint32_t));
    memset(object_bytes(buckets), 0, object_length(buckets));
    store(vm, &table->entries, entries);
    store(vm, &table->buckets, buckets);
    table->used = table->count = make_fixnum(0);
}

/* Moves the live entries to storage with room for at least half as many again. */
static void rebuild(struct midden *vm, struct hash_table *table)
{
    const size_t size = hash_table_size(vm, table);
    size_t capacity = SMALLEST_CAPACITY;
    while (capacity < size + size / 2)
        capacity *= 2;

    const struct hash_entry *old = hash_table_entry(table, 1);
    const intptr_t used = fixnum_value(table->used);
    replace_storage(vm, table, capacity);
    for (intptr_t i = 0; i < used; i++)
        if (entry_is_live(table, &old[i]))
            append(vm, table, entry_hash(&old[i]), old[i].key, old[i].item);
}

value make_hash_table(struct midden *vm, enum key_kind kind, bool weak, value equivalence,
                      value hash_function)
{
    struct hash_table *table = ALLOCATE(vm, TYPE_HASH_TABLE, struct hash_table);
    *table = (struct hash_table){.header = table->header,
                                 .kind = make_fixnum(kind),
                                 .weak = make_boolean(weak),
                                 .equivalence = equivalence,
                                 .hash_function = hash_function};
    replace_storage(vm, table, SMALLEST_CAPACITY);
    return tag_object(table);
}

value copy_hash_table(struct midden *vm, const struct hash_table *table)
{
    const value copy = make_hash_table(vm, hash_table_kind(table), table->weak != FALSE,
                                       table->equivalence, table->hash_function);
    replace_storage(vm, as_hash_table(copy), hash_table_capacity(table));
    for (uint32_t number = 1; number <= fixnum_value(table->used); number++) {
        struct hash_entry *entry = hash_table_entry(table, number);
        if (entry_is_live(table, entry))
            hash_table_add(vm, as_hash_table(copy), entry_hash(entry), entry_key(table, entry),
                           *entry_item(table, entry));
    }
    return copy;
}

void hash_table_add(struct midden *vm, struct hash_table *table, uint32_t hash, value key,
                    value item)
{
    ASSERT(hash <= HASH_MASK, "the hash fits in an entry");
    if (UNLIKELY((size_t)fixnum_value(table->used) == hash_table_capacity(table)))
        rebuild(vm, table);
    if (table->weak == FALSE)
        append(vm, table, hash, key, item);
    else
        append(vm, table, hash, make_ephemeron(vm, key, item), UNBOUND);
}

void hash_table_remove(struct midden *vm, struct hash_table *table, struct hash_entry *entry)
{
    unlink_entry(vm, table, entry);
    if ((size_t)fixnum_value(table->count) < hash_table_capacity(table) / SPARSEST)
        rebuild(vm, table);
}

/* Keys die only in collections, so one sweep after each is enough. */
static void sweep_dead_keys(struct midden *vm, struct hash_table *table)
{
    const struct gc_stats stats = gc_read_stats(vm->heap);
    const value now = make_fixnum((intptr_t)(stats.collections + stats.switches));
    if (table->swept_at == now)
        return;
    table->swept_at = now;
    for (uint32_t number = (uint32_t)fixnum_value(table->used); number > 0; number--) {
        struct hash_entry *entry = hash_table_entry(table, number);
        if (entry->key != UNBOUND && ephemeron_is_broken(entry->key))
            unlink_entry(vm, table, entry);
    }
}

size_t hash_table_size(struct midden *vm, struct hash_table *table)
{
    if (table->weak != FALSE)
        sweep_dead_keys(vm, table);
    return (size_t)fixnum_value(table->count);
}
