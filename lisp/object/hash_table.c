/* lisp/object/hash_table.c: adding to, removing from and resizing the tables of hash_table.h. */
#include "lisp/object/hash_table.h"

#include "lisp/object/hash_walk.h"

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

/* There must be room. */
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
    store(vm, &entry->key, GC_BROKEN);
    store(vm, &entry->item, make_fixnum(0));
    table->count -= make_fixnum(1);
}

static void forget_entries(struct hash_table *table)
{
    memset(object_bytes(table->buckets), 0, object_length(table->buckets));
    table->used = table->count = make_fixnum(0);
}

/* Leaves the table as it was if memory runs out. */
static void replace_storage(struct midden *vm, struct hash_table *table, size_t capacity)
{
    if (capacity > LARGEST_CAPACITY)
        raise_out_of_memory(vm);
    const enum type type = table->weak == FALSE ? TYPE_VECTOR : TYPE_WEAK_ENTRIES;
    const value entries = make_filled(vm, type, capacity * ENTRY_WORDS, UNBOUND);
    const value buckets = make_bytes(vm, TYPE_BYTEVECTOR, capacity * sizeof(uint32_t));
    store(vm, &table->entries, entries);
    store(vm, &table->buckets, buckets);
    store(vm, &table->journal, FALSE); /* walks go on in the former storage */
    forget_entries(table);
}

/* The entries may be the table's own, since they only move down. */
static void append_live_entries(struct midden *vm, struct hash_table *table,
                                const struct hash_entry *entries, size_t count)
{
    for (const struct hash_entry *entry = entries; entry < entries + count; entry++)
        if (entry_is_live(vm, entry))
            append(vm, table, entry_hash(entry), entry_key(vm, entry), entry_item(vm, entry));
}

/* With room for at least half as many again. */
static size_t fitting_capacity(struct midden *vm, struct hash_table *table)
{
    const size_t size = hash_table_size(vm, table);
    size_t capacity = SMALLEST_CAPACITY;
    while (capacity < size + size / 2)
        capacity *= 2;
    return capacity;
}

static size_t storage_bytes(size_t capacity)
{
    return capacity * (sizeof(struct hash_entry) + sizeof(uint32_t));
}

static bool is_large_beside_heap(const struct midden *vm, size_t capacity)
{
    return 8 * storage_bytes(capacity) > gc_read_stats(vm->heap).heap_bytes;
}

/* Its keys may all be dead, even the old ones. A large table is worth a trace to find out, and the
 * storage that it is about to ask for would soon bring one on anyway. */
static void collect_before_growing(struct midden *vm, size_t capacity)
{
    const struct gc_stats stats = gc_read_stats(vm->heap);
    if (is_large_beside_heap(vm, capacity) ||
        2 * storage_bytes(capacity) + stats.used_bytes > stats.max_heap_bytes)
        gc_collect(vm->heap, GC_FULL);
}

/* A weak table that has been filled will be again, however few of its keys are left now. */
static bool can_keep_storage(const struct midden *vm, const struct hash_table *table,
                             size_t fitting)
{
    const size_t present = hash_table_capacity(table);
    const bool will_refill = table->weak != FALSE && (size_t)fixnum_value(table->used) == present;
    return table->journal == FALSE && (fitting == present || (fitting < present && will_refill &&
                                                              !is_large_beside_heap(vm, present)));
}

/* Closes the holes, and gives the table a fitting size. */
static void rebuild(struct midden *vm, struct hash_table *table)
{
    if (table->weak != FALSE && fitting_capacity(vm, table) > hash_table_capacity(table))
        collect_before_growing(vm, fitting_capacity(vm, table));
    const size_t capacity = fitting_capacity(vm, table);
    const bool keeps_storage = can_keep_storage(vm, table, capacity);
    struct hash_entry *old = hash_table_entry(table, 1);
    const size_t used = (size_t)fixnum_value(table->used);
    if (keeps_storage)
        forget_entries(table);
    else
        replace_storage(vm, table, capacity);
    append_live_entries(vm, table, old, used);
    for (size_t i = (size_t)fixnum_value(table->used); keeps_storage && i < used; i++) {
        store(vm, &old[i].key, GC_BROKEN);
        store(vm, &old[i].item, UNBOUND);
    }
}

value make_hash_table(struct midden *vm, enum key_kind kind, bool weak, value equivalence,
                      value hash_function)
{
    struct hash_table *table = ALLOCATE(vm, TYPE_HASH_TABLE, struct hash_table);
    *table = (struct hash_table){.header = table->header,
                                 .kind = make_fixnum(kind),
                                 .weak = make_boolean(weak),
                                 .journal = FALSE,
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
    append_live_entries(vm, as_hash_table(copy), hash_table_entry(table, 1),
                        (size_t)fixnum_value(table->used));
    return copy;
}

void hash_table_add(struct midden *vm, struct hash_table *table, uint32_t hash, value key,
                    value item)
{
    ASSERT(hash <= HASH_MASK, "the hash fits in an entry");
    if (UNLIKELY((size_t)fixnum_value(table->used) == hash_table_capacity(table)))
        rebuild(vm, table);
    append(vm, table, hash, key, item);
}

void hash_table_replace(struct midden *vm, struct hash_table *table, struct hash_entry *entry,
                        value item)
{
    const bool must_rebuild = UNLIKELY(table->journal != FALSE) && !tell_walks(vm, table, entry);
    store(vm, &entry->item, item);
    if (must_rebuild)
        rebuild(vm, table);
}

void hash_table_remove(struct midden *vm, struct hash_table *table, struct hash_entry *entry)
{
    const bool must_rebuild = UNLIKELY(table->journal != FALSE) && !tell_walks(vm, table, entry);
    unlink_entry(vm, table, entry);
    if (must_rebuild || (size_t)fixnum_value(table->count) < hash_table_capacity(table) / SPARSEST)
        rebuild(vm, table);
}

/* Keys die only in collections, so one count after each is enough. */
static void count_live_keys(struct midden *vm, struct hash_table *table)
{
    const struct gc_stats stats = gc_read_stats(vm->heap);
    const value now = make_fixnum((intptr_t)(stats.collections + stats.switches));
    if (table->counted_at == now)
        return;
    intptr_t count = 0;
    for (uint32_t number = (uint32_t)fixnum_value(table->used); number > 0; number--)
        count += entry_is_live(vm, hash_table_entry(table, number));
    table->count = make_fixnum(count);
    table->counted_at = now;
}

size_t hash_table_size(struct midden *vm, struct hash_table *table)
{
    if (table->weak != FALSE)
        count_live_keys(vm, table);
    return (size_t)fixnum_value(table->count);
}
