/* gc/observe/path.c: a shortest chain from a root to an object. */
#include "gc/observe/search.h"
#include "gc/trace/finalizers.h"

struct request {
    gc_word *place;
    gc_variable_finder *find_variable;
    struct gc_path *path;
};

/* It takes a search of its own to tell which variables are live. */
static void list_variables(struct gc_search *search, gc_variable_finder *find_variable,
                           struct gc_worklist *variables)
{
    gc_visit_strong_roots(search->heap, &search->visitor);
    gc_finish_search(search);
    for (size_t i = 0; i < gc_find_count(search); i++)
        if (find_variable(gc_find_at(search, i).reference))
            gc_shadow_push(&search->shadow, variables, gc_find_at(search, i).reference);
    gc_restart_search(search);
}

/* Adds one kind of root after another, and returns the kind that reaches the target. */
static enum gc_root_kind search_for(struct gc_search *search, gc_word target)
{
    static const struct {
        enum gc_root_kind kind;
        void (*visit)(struct gc_heap *heap, struct gc_visitor *visitor);
    } rounds[] = {{GC_PRECISE_ROOT, gc_visit_precise_roots},
                  {GC_AMBIGUOUS_ROOT, gc_visit_ambiguous_roots},
                  {GC_FINALIZER_ROOT, gc_visit_finalizable}};
    for (size_t i = 0; i < sizeof rounds / sizeof *rounds; i++) {
        rounds[i].visit(search->heap, &search->visitor);
        gc_finish_search(search);
        if (gc_was_found(search, target) && !search->shadow.lacks_memory)
            return rounds[i].kind;
    }
    return GC_NO_ROOT;
}

static bool is_same_object(gc_word word, gc_word reference)
{
    return gc_is_reference(word) && gc_address_of(word) == gc_address_of(reference);
}

static size_t slot_between(gc_word parent, gc_word child)
{
    gc_word *object = gc_address_of(parent);
    const struct gc_slots slots = gc_object_slots(object);
    if (gc_object_layout(object) != GC_LAYOUT_WEAK)
        for (const gc_word *slot = slots.first; slot < slots.end; slot++)
            if (is_same_object(*slot, child))
                return (size_t)(slot - slots.first);
    return GC_AS_KEY;
}

/* Follows the parents back, and returns the object that the chain starts with. */
static gc_word retrace(struct gc_search *search, gc_word target, struct gc_path *path)
{
    size_t last = 0;
    while (!is_same_object(gc_find_at(search, last).reference, target))
        last++;
    struct gc_find find = gc_find_at(search, last);
    size_t count = 0;
    for (size_t i = find.parent; i != GC_NO_PARENT; i = gc_find_at(search, i).parent)
        count++;
    path->steps = gc_allocate_for_search(search, count, sizeof *path->steps);
    path->step_count = path->steps ? count : 0;
    for (size_t i = path->step_count; i-- > 0;) {
        const struct gc_find parent = gc_find_at(search, find.parent);
        path->steps[i] =
            (struct gc_step){parent.reference, slot_between(parent.reference, find.reference)};
        find = parent;
    }
    return find.reference;
}

static void find_path(struct gc_search *search, void *context)
{
    const struct request *request = context;
    const gc_word target = *request->place;
    if (!gc_is_reference(target))
        return;
    *request->place = 0;
    struct gc_worklist variables = gc_make_worklist(&search->shadow.ledger);
    if (request->find_variable)
        list_variables(search, request->find_variable, &variables);
    for (const gc_word *variable = variables.items; variable != variables.top; variable++)
        gc_visit(&search->visitor, *request->find_variable(*variable));

    struct gc_path path = {.root = search_for(search, target)};
    const gc_word start = path.root == GC_NO_ROOT ? 0 : retrace(search, target, &path);
    for (const gc_word *variable = variables.items;
         path.root == GC_PRECISE_ROOT && variable != variables.top; variable++) {
        if (*request->find_variable(*variable) == start) {
            path.root = GC_VARIABLE_ROOT;
            path.variable = *variable;
        }
    }
    if (path.steps)
        *request->path = path;
    gc_free_worklist(&variables);
    *request->place = target;
}

// NOLINTNEXTLINE(readability-non-const-parameter): it is emptied during the search
enum gc_status gc_find_path(struct gc_mutator *mutator, gc_word *place,
                            gc_variable_finder *find_variable, struct gc_path *path)
{
    *path = (struct gc_path){.root = GC_NO_ROOT};
    return gc_inquire(mutator, find_path, &(struct request){place, find_variable, path});
}
