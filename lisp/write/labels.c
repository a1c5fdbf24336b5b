/* lisp/write/labels.c: depth-first walks over data, on the work stack.
 *
 * A cycle always leads back to an object that the walk is still inside, so labelling those objects
 * is enough for writing to end. That takes a table of all objects; a cheaper walk comes first, and
 * shows for most data that there is no cycle.
 */
#include "lisp/write/labels.h"

/* In the table, beside TRUE. */
enum {
    BEING_WALKED = NIL,
    WALKED = FALSE,
};

/* Walks the data as a tree, without allocating. On a cycle such a walk repeats itself, which
 * Brent's method notices; sharing can look the same. */
static bool may_have_cycle(struct midden *vm, value root, size_t most_objects)
{
    const size_t base = vm->work.count;
    value milestone = FALSE;
    size_t steps = 0;
    for (push_part(vm, root, 0); vm->work.count > base;) {
        size_t index = (size_t)fixnum_value(work_pop(vm));
        value object = work_pop(vm);
        for (struct parts parts = parts_of(object); index < parts.count;) {
            const value part = parts.items[index++];
            if (parts_of(part).count == 0)
                continue;
            if (part == milestone || steps == most_objects) {
                vm->work.count = base;
                return true;
            }
            if ((steps & (steps + 1)) == 0)
                milestone = part;
            steps++;
            poll_interrupt(vm);
            if (index < parts.count)
                push_part(vm, object, index);
            object = part;
            parts = parts_of(part);
            index = 0;
        }
    }
    return false;
}

struct search {
    struct midden *vm;
    enum label_rule rule;
    value table;
    bool found;
};

static void enter(struct search *search, value object)
{
    struct midden *vm = search->vm;
    if (parts_of(object).count == 0)
        return;
    const value state = table_ref(vm, search->table, object);
    if (state == UNBOUND) {
        table_set(vm, search->table, object, BEING_WALKED);
        push_part(vm, object, 0);
    } else if (state == BEING_WALKED || search->rule == LABEL_SHARING) {
        table_set(vm, search->table, object, TRUE);
        search->found = true;
    }
}

static void take_step(struct search *search)
{
    struct midden *vm = search->vm;
    const size_t index = (size_t)fixnum_value(work_pop(vm));
    const value object = work_pop(vm);
    const struct parts parts = parts_of(object);
    if (index < parts.count) {
        push_part(vm, object, index + 1);
        enter(search, parts.items[index]);
    } else if (table_ref(vm, search->table, object) == BEING_WALKED) {
        table_set(vm, search->table, object, WALKED);
    }
}

value find_labels(struct midden *vm, value root, enum label_rule rule, size_t most_objects)
{
    if (parts_of(root).count == 0 ||
        (rule == LABEL_CYCLES && !may_have_cycle(vm, root, most_objects)))
        return FALSE;

    const size_t base = vm->work.count;
    struct search search = {.vm = vm, .rule = rule, .table = make_table(vm, 8)};
    enter(&search, root);
    while (vm->work.count > base && table_count(search.table) <= most_objects) {
        poll_interrupt(vm);
        take_step(&search);
    }
    vm->work.count = base;
    return search.found ? search.table : FALSE;
}
