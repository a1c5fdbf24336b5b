/* lisp/object/interpreter.c: making the object layer and reporting its roots. */
#include "lisp/object/interpreter.h"

#include "lisp/object/error.h"
#include "lisp/object/symbol.h"

#include <stdlib.h>

static void visit_values(struct gc_visitor *visitor, value *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        values[i] = gc_visit(visitor, values[i]);
}

static void visit_roots(struct gc_visitor *visitor, void *context)
{
    struct midden *vm = context;
    visit_values(visitor, vm->roots, ROOT_COUNT);
    visit_values(visitor, vm->results.items, vm->results.count);
    visit_values(visitor, vm->work.items, vm->work.count);
}

static void make_first_objects(struct midden *vm, void *unused)
{
    (void)unused;
    symbols_initialise(vm);
    prepare_out_of_memory_error(vm);
}

enum gc_status objects_create(const struct gc_config *config, struct midden **created)
{
    struct midden *vm = calloc(1, sizeof *vm);
    if (!vm)
        return GC_OUT_OF_MEMORY;
    for (size_t i = 0; i < ROOT_COUNT; i++)
        vm->roots[i] = NIL;
    vm->heap_is_fixed = config->fixed_bytes != 0;

    enum gc_status status = gc_create(config, &vm->heap);
    if (status != GC_OK) {
        free(vm);
        return status;
    }
    status = gc_add_roots(vm->heap, visit_roots, vm);
    if (status == GC_OK && try_call(vm, make_first_objects, NULL) != UNWIND_NONE)
        status = GC_OUT_OF_MEMORY;
    if (status != GC_OK)
        objects_destroy(vm);
    else
        *created = vm;
    return status;
}

void objects_destroy(struct midden *vm)
{
    gc_destroy(vm->heap);
    free(vm->results.items);
    free(vm->work.items);
    free(vm);
}

void value_stack_reserve(struct midden *vm, struct value_stack *stack, size_t capacity)
{
    if (capacity <= stack->capacity)
        return;
    /* A walk over cyclic data must not take the machine's memory in place of the heap's. */
    const size_t most = 2 * gc_read_stats(vm->heap).max_heap_bytes / sizeof(value);
    if (capacity > most)
        raise_out_of_memory(vm);
    const size_t doubled = 2 * stack->capacity + 64;
    if (capacity < doubled)
        capacity = doubled < most ? doubled : most;
    value *items = realloc(stack->items, capacity * sizeof *items);
    if (!items)
        raise_out_of_memory(vm);
    stack->items = items;
    stack->capacity = capacity;
}

value return_values(struct midden *vm, const value *values, size_t count)
{
    if (count == 1)
        return values[0];
    value_stack_reserve(vm, &vm->results, count);
    for (size_t i = 0; i < count; i++)
        vm->results.items[i] = values[i];
    vm->results.count = count;
    return MULTIPLE_VALUES;
}
