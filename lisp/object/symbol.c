/* lisp/object/symbol.c: the symbol table.
 *
 * It is a weak vector with linear probing. The collector turns the slot of a dead symbol into
 * GC_BROKEN, which serves as a tombstone until the table is rebuilt. */
#include "lisp/object/symbol.h"

#include "lisp/object/weak.h"

enum {
    SMALLEST_TABLE = 2048
};

uint64_t hash_bytes(const void *bytes, size_t size)
{
    const uint8_t *next = bytes;
    uint64_t hash = size;
    uint64_t word;
    for (; size >= sizeof word; size -= sizeof word, next += sizeof word) {
        memcpy(&word, next, sizeof word);
        hash = mix_hash(hash ^ word);
    }
    for (word = 0; size > 0; size--)
        word = word << 8 | *next++;
    return mix_hash(mix_hash(hash ^ word));
}

void symbols_initialise(struct midden *vm)
{
    vm->roots[ROOT_SYMBOLS] = make_filled(vm, TYPE_WEAK_VECTOR, SMALLEST_TABLE, FALSE);
}

/* The slot that holds this name, or the empty one at which the search ended. */
static value *find_slot(const struct midden *vm, value table, value hash, const char *bytes,
                        size_t size)
{
    const size_t mask = object_length(table) - 1;
    for (size_t i = (size_t)fixnum_value(hash);; i++) {
        value *slot = &vector_items(table)[i & mask];
        const value symbol = load_weak(vm, slot);
        if (symbol == FALSE)
            return slot;
        if (symbol != GC_BROKEN && as_symbol(symbol)->hash == hash &&
            symbol_name_size(symbol) == size && memcmp(symbol_name(symbol), bytes, size) == 0)
            return slot;
    }
}

static value *slot_for_symbol(const struct midden *vm, value table, value symbol)
{
    return find_slot(vm, table, as_symbol(symbol)->hash, symbol_name(symbol),
                     symbol_name_size(symbol));
}

static size_t count_symbols(const struct midden *vm, value table)
{
    size_t count = 0;
    for (size_t i = 0; i < object_length(table); i++)
        count += gc_is_reference(load_weak(vm, &vector_items(table)[i]));
    return count;
}

/* No search passes an empty slot. So from one on, each symbol can be entered again in its turn. */
static void clear_tombstones(struct midden *vm, value table)
{
    const size_t length = object_length(table);
    size_t start = 0;
    while (load_weak(vm, &vector_items(table)[start]) != FALSE)
        start++;
    for (size_t i = start; i < start + length; i++) {
        value *slot = &vector_items(table)[i & (length - 1)];
        const value symbol = load_weak(vm, slot);
        if (gc_is_reference(symbol)) {
            store(vm, slot, FALSE);
            store(vm, slot_for_symbol(vm, table, symbol), symbol);
        } else {
            *slot = FALSE;
        }
    }
}

static void rebuild_table(struct midden *vm)
{
    const value old = vm->roots[ROOT_SYMBOLS];
    const size_t alive = count_symbols(vm, old);
    size_t capacity = SMALLEST_TABLE;
    while (capacity < 3 * alive)
        capacity *= 2;

    /* A table that has been filled will be again. Each new one would survive the nursery, which
     * would therefore grow, and hold more dead symbols for the next table. */
    const bool is_large =
        4 * object_length(old) * sizeof(value) > gc_read_stats(vm->heap).heap_bytes;
    if (capacity == object_length(old) || (capacity < object_length(old) && !is_large)) {
        clear_tombstones(vm, old);
        vm->symbol_slots_used = alive;
        return;
    }

    const value table = make_filled(vm, TYPE_WEAK_VECTOR, capacity, FALSE);
    vm->symbol_slots_used = 0;
    for (size_t i = 0; i < object_length(old); i++) {
        const value symbol = load_weak(vm, &vector_items(old)[i]);
        if (gc_is_reference(symbol)) {
            store(vm, slot_for_symbol(vm, table, symbol), symbol);
            vm->symbol_slots_used++;
        }
    }
    vm->roots[ROOT_SYMBOLS] = table;
}

static value make_symbol(struct midden *vm, const char *bytes, size_t size, value hash)
{
    const value name = make_text(vm, bytes, size);
    struct symbol *symbol = ALLOCATE(vm, TYPE_SYMBOL, struct symbol);
    symbol->name = name;
    symbol->hash = hash;
    symbol->binding = wrap_pointer(NULL);
    return tag_object(symbol);
}

value intern_utf8(struct midden *vm, const char *bytes, size_t size)
{
    const value hash = make_fixnum((intptr_t)(hash_bytes(bytes, size) >> 3));
    const value found = load_weak(vm, find_slot(vm, vm->roots[ROOT_SYMBOLS], hash, bytes, size));
    if (found != FALSE)
        return found;

    const value symbol = make_symbol(vm, bytes, size, hash);
    if (3 * vm->symbol_slots_used > 2 * object_length(vm->roots[ROOT_SYMBOLS]))
        rebuild_table(vm);
    store(vm, slot_for_symbol(vm, vm->roots[ROOT_SYMBOLS], symbol), symbol);
    vm->symbol_slots_used++;
    return symbol;
}

value intern(struct midden *vm, const char *name)
{
    return intern_utf8(vm, name, strlen(name));
}

value string_to_symbol(struct midden *vm, value string)
{
    const value text = string_to_text(vm, string);
    return intern_utf8(vm, text_bytes(text), text_size(text));
}

value symbol_to_string(struct midden *vm, value identifier)
{
    return string_from_utf8(vm, symbol_name(identifier), symbol_name_size(identifier));
}

value make_uninterned_symbol(struct midden *vm, const char *name)
{
    return make_symbol(vm, name, strlen(name), next_identifier_hash(vm));
}

bool is_interned(const struct midden *vm, value symbol)
{
    return load_weak(vm, slot_for_symbol(vm, vm->roots[ROOT_SYMBOLS], symbol)) == symbol;
}
