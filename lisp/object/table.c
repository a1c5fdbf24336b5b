/* lisp/object/table.c: open addressing with linear probing, at most two thirds full. */
#include "lisp/object/table.h"

static value make_entries(struct midden *vm, size_t count)
{
    size_t capacity = 4;
    while (2 * capacity < 3 * count + 1)
        capacity *= 2;
    return make_vector(vm, 2 * capacity, UNBOUND);
}

value make_table(struct midden *vm, size_t expected_count)
{
    const value entries = make_entries(vm, expected_count);
    struct table *table = ALLOCATE(vm, TYPE_TABLE, struct table);
    table->count = make_fixnum(0);
    table->entries = entries;
    return tag_object(table);
}

static value *find_entry(struct midden *vm, value entries, value key)
{
    return table_entry_of(entries, key, identity_hash(vm, key));
}

static void fill_entry(struct midden *vm, value *entry, value key, value item)
{
    store(vm, &entry[0], key);
    store(vm, &entry[1], item);
}

static bool has_room(value table, size_t more)
{
    return 3 * (table_count(table) + more) < object_length(as_table(table)->entries);
}

void table_reserve(struct midden *vm, value table, size_t more)
{
    if (has_room(table, more))
        return;
    const value entries = make_entries(vm, table_count(table) + more);
    for (struct table_entry old = {0}; table_next(table, &old);)
        fill_entry(vm, find_entry(vm, entries, old.key), old.key, old.item);
    store(vm, &as_table(table)->entries, entries);
}

value table_ref(struct midden *vm, value table, value key)
{
    return find_entry(vm, as_table(table)->entries, key)[1];
}

void table_set(struct midden *vm, value table, value key, value item)
{
    ASSERT(key != UNBOUND, "the key is not the mark of an unused entry");
    value *entry = find_entry(vm, as_table(table)->entries, key);
    if (entry[0] == UNBOUND) {
        if (!has_room(table, 1)) {
            table_reserve(vm, table, 1);
            entry = find_entry(vm, as_table(table)->entries, key);
        }
        as_table(table)->count += make_fixnum(1);
    }
    fill_entry(vm, entry, key, item);
}

bool table_next(value table, struct table_entry *entry)
{
    const value entries = as_table(table)->entries;
    while (entry->next < object_length(entries)) {
        entry->key = vector_items(entries)[entry->next++];
        entry->item = vector_items(entries)[entry->next++];
        if (entry->key != UNBOUND)
            return true;
    }
    return false;
}
