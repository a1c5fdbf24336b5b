/* lisp/object/table.h: hash tables in the heap whose keys are compared with eq?. */
#ifndef MIDDEN_OBJECT_TABLE_H
#define MIDDEN_OBJECT_TABLE_H

#include "lisp/object/symbol.h"

struct table {
    gc_word header;
    value count;   /* a fixnum */
    value entries; /* a vector of keys and values in turn; an unused key is UNBOUND */
};

static inline struct table *as_table(value v)
{
    ASSERT(has_type(v, TYPE_TABLE), "the value is a table");
    return untag_object(v);
}

static inline size_t table_count(value table)
{
    return (size_t)fixnum_value(as_table(table)->count);
}

/* Of an immediate or a symbol. It is the same from one run to the next. */
static inline uint64_t stable_hash(value v)
{
    return gc_is_reference(v) ? (uint64_t)fixnum_value(as_symbol(v)->hash) : mix_hash(v);
}

/* It stays the same when the object moves. */
static inline uint64_t identity_hash(struct midden *vm, value v)
{
    return !gc_is_reference(v) || is_symbol(v) ? stable_hash(v) : gc_identity_hash(vm->heap, v);
}

/* The entry of this key, or the unused one where it belongs. */
static inline value *table_entry_of(value entries, value key, uint64_t hash)
{
    const size_t mask = object_length(entries) - 1;
    for (size_t i = 2 * hash;; i += 2) {
        value *entry = &vector_items(entries)[i & mask];
        if (entry[0] == key || entry[0] == UNBOUND)
            return entry;
    }
}

value make_table(struct midden *vm, size_t expected_count);
/* Makes room for `more` keys at once. */
void table_reserve(struct midden *vm, value table, size_t more);
/* UNBOUND if the key is absent. Never allocates. */
value table_ref(struct midden *vm, value table, value key);
void table_set(struct midden *vm, value table, value key, value item);

struct table_entry {
    value key, item;
    size_t next;
};

/* Steps through a table that gains no keys meanwhile. Start with a zeroed entry. */
bool table_next(value table, struct table_entry *entry);

#endif
