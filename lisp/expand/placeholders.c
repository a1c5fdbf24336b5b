/* lisp/expand/placeholders.c: a weak vector of globals, probed linearly by their names.
 *
 * An unused slot is FALSE. That of a dead global is GC_BROKEN until the vector is rebuilt. */
#include "lisp/expand/placeholders.h"

#include "lisp/object/table.h"
#include "lisp/object/weak.h"

enum {
    FEWEST_SLOTS = 8
};

static value slot_content(const struct midden *vm, value slots, size_t index)
{
    return load_weak(vm, &vector_items(slots)[index]);
}

/* Of the slot that holds the name's global, or of the unused one where it belongs. */
static size_t index_of(const struct midden *vm, value slots, value symbol)
{
    const size_t mask = object_length(slots) - 1;
    for (size_t i = stable_hash(symbol) & mask;; i = (i + 1) & mask) {
        const value global = slot_content(vm, slots, i);
        if (global == FALSE || (global != GC_BROKEN && as_global(global)->name == symbol))
            return i;
    }
}

value find_placeholder(const struct midden *vm, value environment, value symbol)
{
    const value slots = as_environment(environment)->placeholders;
    return slots == FALSE ? FALSE : slot_content(vm, slots, index_of(vm, slots, symbol));
}

static void insert(struct midden *vm, struct environment *environment, value global)
{
    const value slots = environment->placeholders;
    store(vm, &vector_items(slots)[index_of(vm, slots, as_global(global)->name)], global);
    environment->placeholder_count += make_fixnum(1);
}

static size_t capacity_of(value slots)
{
    return slots == FALSE ? 0 : object_length(slots);
}

static void rebuild(struct midden *vm, struct environment *environment)
{
    const value old = environment->placeholders;
    size_t alive = 0;
    for (size_t i = 0; i < capacity_of(old); i++)
        alive += gc_is_reference(slot_content(vm, old, i));
    size_t capacity = FEWEST_SLOTS;
    while (capacity < 3 * alive)
        capacity *= 2;

    const value slots = make_filled(vm, TYPE_WEAK_VECTOR, capacity, FALSE);
    store(vm, &environment->placeholders, slots);
    environment->placeholder_count = make_fixnum(0);
    for (size_t i = 0; i < capacity_of(old); i++) {
        const value global = slot_content(vm, old, i);
        if (gc_is_reference(global))
            insert(vm, environment, global);
    }
}

void add_placeholder(struct midden *vm, value environment, value global)
{
    struct environment *fields = as_environment(environment);
    if (3 * (size_t)fixnum_value(fields->placeholder_count) >=
        2 * capacity_of(fields->placeholders))
        rebuild(vm, fields);
    insert(vm, fields, global);
}

void forget_placeholders(struct midden *vm, value environment)
{
    store(vm, &as_environment(environment)->placeholders, FALSE);
}
