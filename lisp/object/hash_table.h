/* lisp/object/hash_table.h: the storage of the hash tables that programs use.
 *
 * Entries lie in the order of their insertion, so a table is walked in the same order under every
 * collector. Each bucket is a chain through them. An entry keeps its hash, so growing never looks
 * at a key, and nothing here hashes or compares keys: that is the caller's part.
 *
 * Removal unlinks an entry at once, so lookups never pass over the holes that it leaves. Adding
 * and removing may close the holes, which renumbers the entries.
 *
 * The entries of a weak table are ephemerons. One whose key has died is a hole too, though it stays
 * in its chain until the holes are closed.
 */
#ifndef MIDDEN_OBJECT_HASH_TABLE_H
#define MIDDEN_OBJECT_HASH_TABLE_H

#include "lisp/object/weak.h"

enum key_kind {
    KEYS_EQ,
    KEYS_EQV,
    KEYS_EQUAL,
    KEYS_STRING,
    KEYS_STRING_CI,
    KEYS_CUSTOM, /* hashed and compared in Scheme */
};

enum {
    HASH_BITS = 31,
    HASH_MASK = 0x7fffffff,
};

struct hash_entry {
    value key;  /* GC_BROKEN in a hole */
    value item; /* in a hole, may be a fixnum: all from here up to that entry are holes */
    value link; /* a fixnum: the number of the next entry in the chain, above the hash */
};

_Static_assert(sizeof(struct hash_entry) == GC_EPHEMERON_ENTRY_WORDS * sizeof(value),
               "a weak table's entries are as the collector expects them");

struct hash_table {
    gc_word header;
    value kind;       /* a fixnum: enum key_kind */
    value weak;       /* a boolean */
    value entries;    /* a vector of struct hash_entry, numbered from 1 */
    value buckets;    /* bytes: for each of a power of two of chains, its first entry or 0 */
    value used;       /* a fixnum: the entries, holes included */
    value count;      /* a fixnum: without the holes, though keys may have died since */
    value counted_at; /* a fixnum: the number of collections when the live keys were counted */
    value journal;    /* while a walk may be under way, what it must be told; else FALSE */
    value equivalence, hash_function;
};

static inline bool is_hash_table(value v)
{
    return has_type(v, TYPE_HASH_TABLE);
}

static inline struct hash_table *as_hash_table(value v)
{
    ASSERT(is_hash_table(v), "the value is a hash table");
    return untag_object(v);
}

static inline enum key_kind hash_table_kind(const struct hash_table *table)
{
    return (enum key_kind)fixnum_value(table->kind);
}

static inline size_t hash_table_capacity(const struct hash_table *table)
{
    return object_length(table->buckets) / sizeof(uint32_t);
}

static inline uint32_t *hash_table_bucket(const struct hash_table *table, uint32_t hash)
{
    uint32_t *buckets = (uint32_t *)(void *)object_bytes(table->buckets);
    return &buckets[hash & (hash_table_capacity(table) - 1)];
}

static inline struct hash_entry *entry_at(value entries, uint32_t number)
{
    return (struct hash_entry *)vector_items(entries) + (number - 1);
}

static inline struct hash_entry *hash_table_entry(const struct hash_table *table, uint32_t number)
{
    ASSERT(number >= 1 && number <= hash_table_capacity(table),
           "the table has an entry of this number");
    return entry_at(table->entries, number);
}

static inline uint32_t entry_hash(const struct hash_entry *entry)
{
    return (uint32_t)(entry->link >> FIXNUM_SHIFT) & HASH_MASK;
}

static inline uint32_t entry_next(const struct hash_entry *entry)
{
    return (uint32_t)(entry->link >> (FIXNUM_SHIFT + HASH_BITS));
}

static inline value entry_key(const struct midden *vm, const struct hash_entry *entry)
{
    return load_weak(vm, &entry->key);
}

static inline value entry_item(const struct midden *vm, const struct hash_entry *entry)
{
    return load_weak(vm, &entry->item);
}

static inline bool entry_is_live(const struct midden *vm, const struct hash_entry *entry)
{
    return entry_key(vm, entry) != GC_BROKEN;
}

value make_hash_table(struct midden *vm, enum key_kind kind, bool weak, value equivalence,
                      value hash_function);
value copy_hash_table(struct midden *vm, const struct hash_table *table);

/* The key must be absent, and the hash within HASH_MASK. */
void hash_table_add(struct midden *vm, struct hash_table *table, uint32_t hash, value key,
                    value item);
void hash_table_replace(struct midden *vm, struct hash_table *table, struct hash_entry *entry,
                        value item);
void hash_table_remove(struct midden *vm, struct hash_table *table, struct hash_entry *entry);

/* Keys that a collection has found dead do not count. Never allocates. */
size_t hash_table_size(struct midden *vm, struct hash_table *table);

#endif
