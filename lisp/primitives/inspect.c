/* lisp/primitives/inspect.c: (midden gc): what is in the heap, and why.
 *
 * A result from gc/inspect.h holds bare references. Those that are needed go onto the work stack,
 * where they are roots, before anything is allocated.
 */
#include "gc/inspect.h"
#include "lisp/object/global.h"
#include "lisp/object/primitive.h"
#include "lisp/primitives/gc.h"

#include <stdlib.h>

#define LIBRARY "midden gc"

static void expect_answer(struct midden *vm, enum gc_status status)
{
    if (status != GC_OK)
        raise_error_of_kind(vm, ERROR_MEMORY, NIL, "no memory for the search of the heap%s",
                            gc_get_option(vm->heap, gc_find_option("work-list-limit"))
                                ? " within the option work-list-limit"
                                : "");
}

static value make_count(uint64_t count)
{
    return make_fixnum((intptr_t)count);
}

static value make_row(struct midden *vm, value key, struct gc_amount amount)
{
    return list3(vm, key, make_count(amount.objects), make_count(amount.bytes));
}

/* ---- Types ----------------------------------------------------------------------------------- */

/* The interpreter's own types start with %, which keeps them apart from a program's records. */
static const char *const type_names[TYPE_COUNT] = {
    [TYPE_VECTOR] = "vector",
    [TYPE_STRING] = "string",
    [TYPE_SYMBOL] = "symbol",
    [TYPE_RATIO] = "ratio",
    [TYPE_COMPLEX] = "complex",
    [TYPE_PROCEDURE] = "procedure",
    [TYPE_RECORD] = "record",
    [TYPE_RECORD_TYPE] = "record-type",
    [TYPE_ERROR] = "error-object",
    [TYPE_PORT] = "port",
    [TYPE_TABLE] = "%table",
    [TYPE_HASH_TABLE] = "hash-table",
    [TYPE_HASH_WALK] = "%hash-walk",
    [TYPE_BOX] = "%box",
    [TYPE_CODE] = "%code",
    [TYPE_FRAMES] = "%frames",
    [TYPE_GLOBAL] = "%global",
    [TYPE_MACRO] = "%macro",
    [TYPE_ENVIRONMENT] = "%environment",
    [TYPE_LIBRARY] = "%library",
    [TYPE_BYTEVECTOR] = "bytevector",
    [TYPE_NARROW_CHARACTERS] = "%characters",
    [TYPE_WIDE_CHARACTERS] = "%wide-characters",
    [TYPE_TEXT] = "%text",
    [TYPE_BIGNUM] = "bignum",
    [TYPE_FLONUM] = "flonum",
    [TYPE_WEAK_VECTOR] = "%weak-vector",
    [TYPE_WEAK_BOX] = "weak-box",
    [TYPE_EPHEMERON] = "ephemeron",
    [TYPE_WEAK_ENTRIES] = "%weak-entries",
};

/* NIL for a pair, the type's name for a record, and else the type plus one. An ambiguous root has
 * lost its tag, so this and all below go by the header. */
static value classify(value object)
{
    if (is_pair(object))
        return NIL;
    const void *address = gc_address_of(object);
    const enum type type = object_type(tag_object(address));
    if (type == TYPE_RECORD)
        return as_record_type(((const struct record *)address)->type)->name;
    return make_fixnum(type + 1);
}

static value class_name(struct midden *vm, value class)
{
    if (is_symbol(class))
        return class;
    return intern(vm, class == NIL ? "pair" : type_names[fixnum_value(class) - 1]);
}

COLD static value take_census(struct midden *vm)
{
    struct gc_census census;
    expect_answer(vm, gc_take_census(vm->heap, classify, &census));
    struct cleanup cleanup;
    push_cleanup(vm, &cleanup, free, census.rows);
    for (size_t i = 0; i < census.row_count; i++)
        work_push(vm, census.rows[i].kind);
    value rows = NIL;
    for (size_t i = census.row_count; i-- > 0;)
        rows = cons(vm, make_row(vm, class_name(vm, work_pop(vm)), census.rows[i].live), rows);
    pop_cleanup(vm);
    return rows;
}

DEFINE_PRIMITIVE(gc_census, "gc-census", LIBRARY, ARITY(0, 0),
                 "(gc-census) lists (type objects bytes) for the live objects, the most bytes "
                 "first. Records are counted under the names of their types.")
{
    return ON_CLEAN_STACK(take_census(vm));
}

/* ---- Paths ----------------------------------------------------------------------------------- */

static const value *find_global(value object)
{
    return has_type(object, TYPE_GLOBAL) ? &as_global(object)->content : NULL;
}

/* The name of a record's field or of a global variable, or else the number of the slot. */
static value label_slot(struct gc_step step)
{
    if (step.slot == GC_AS_KEY)
        return FALSE;
    if (find_global(step.object) && step.slot == 0)
        return as_global(step.object)->name;
    if (is_symbol(classify(step.object))) {
        const struct record *record = (const struct record *)gc_address_of(step.object);
        const value names = as_record_type(record->type)->field_names;
        if (step.slot > 0 && step.slot <= object_length(names))
            return vector_items(names)[step.slot - 1];
    }
    return make_count(step.slot);
}

/* Pushes the class, the label and the length of each run of equal steps. */
static void push_runs(struct midden *vm, const struct gc_path *path)
{
    for (size_t first = 0, end = 0; first < path->step_count; first = end) {
        const value class = classify(path->steps[first].object);
        const value label = label_slot(path->steps[first]);
        while (end < path->step_count && classify(path->steps[end].object) == class &&
               label_slot(path->steps[end]) == label)
            end++;
        work_push(vm, class);
        work_push(vm, label);
        work_push(vm, make_count(end - first));
    }
}

/* A name that a macro has introduced is no ordinary symbol, and must not reach the program. */
static value plain_symbol(struct midden *vm, value identifier)
{
    return intern_utf8(vm, symbol_name(identifier), symbol_name_size(identifier));
}

static value name_link(struct midden *vm, value class, value label)
{
    if (label == FALSE)
        return intern(vm, "as-key");
    if (class == NIL)
        return intern(vm, label == make_fixnum(0) ? "car" : "cdr");
    return is_symbol(label) ? plain_symbol(vm, label) : label;
}

static value pop_run(struct midden *vm)
{
    const value length = work_pop(vm);
    const value label = work_pop(vm);
    const value class = work_pop(vm);
    const value link = name_link(vm, class, label);
    const value type = class_name(vm, class);
    return length == make_fixnum(1) ? list2(vm, type, link) : list3(vm, type, link, length);
}

COLD static value describe_path(struct midden *vm, const value *args)
{
    static const char *const root_names[] = {[GC_VARIABLE_ROOT] = "global",
                                             [GC_PRECISE_ROOT] = "interpreter",
                                             [GC_AMBIGUOUS_ROOT] = "c-stack",
                                             [GC_FINALIZER_ROOT] = "finalizer"};
    /* The argument is read only afterwards, so that no copy of it is on the C stack. */
    struct gc_path path;
    expect_answer(vm, gc_find_path(vm->heap, (value *)args, find_global, &path));
    expect(vm, gc_is_reference(args[0]), "an object in the heap", args[0]);
    if (path.root == GC_NO_ROOT)
        return FALSE;

    struct cleanup cleanup;
    push_cleanup(vm, &cleanup, free, path.steps);
    const value name = path.root == GC_VARIABLE_ROOT ? as_global(path.variable)->name : FALSE;
    const size_t bottom = vm->work.count;
    push_runs(vm, &path);
    pop_cleanup(vm);
    value steps = NIL;
    while (vm->work.count > bottom)
        steps = cons(vm, pop_run(vm), steps);

    struct list_builder entries = EMPTY_LIST_BUILDER;
    add_entry(vm, &entries, "root", intern(vm, root_names[path.root]));
    if (name != FALSE)
        add_entry(vm, &entries, "name", plain_symbol(vm, name));
    add_entry(vm, &entries, "ambiguous", make_boolean(path.root == GC_AMBIGUOUS_ROOT));
    add_entry(vm, &entries, "steps", steps);
    return entries.first;
}

DEFINE_PRIMITIVE(gc_path_to, "gc-path-to", LIBRARY, ARITY(1, 1),
                 "(gc-path-to object) describes a shortest chain from a root to object, or is #f "
                 "if only this call holds it.")
{
    return ON_CLEAN_STACK(describe_path(vm, args));
}

/* ---- Measurements ---------------------------------------------------------------------------- */

COLD static value describe_levels(struct midden *vm)
{
    struct gc_garbage_levels garbage;
    expect_answer(vm, gc_measure_garbage_levels(vm->heap, &garbage));
    struct cleanup cleanup;
    push_cleanup(vm, &cleanup, free, garbage.levels);
    value levels = NIL;
    for (size_t level = garbage.level_count; level-- > 0;)
        levels = cons(vm, make_row(vm, make_count(level), garbage.levels[level]), levels);
    pop_cleanup(vm);

    struct list_builder entries = EMPTY_LIST_BUILDER;
    add_entry(vm, &entries, "levels", levels);
    add_entry(vm, &entries, "cyclic-objects", make_count(garbage.cyclic.objects));
    add_entry(vm, &entries, "cyclic-bytes", make_count(garbage.cyclic.bytes));
    add_entry(vm, &entries, "live-objects", make_count(garbage.live.objects));
    add_entry(vm, &entries, "live-bytes", make_count(garbage.live.bytes));
    return entries.first;
}

DEFINE_PRIMITIVE(gc_garbage_levels, "gc-garbage-levels", LIBRARY, ARITY(0, 0),
                 "(gc-garbage-levels) is an association list that counts the dead objects by the "
                 "longest chain of dead objects that leads to them, with cycles apart.")
{
    return ON_CLEAN_STACK(describe_levels(vm));
}

COLD static value describe_conservatism(struct midden *vm)
{
    struct gc_conservatism price;
    struct gc_page_pinning pages;
    expect_answer(vm, gc_measure_page_pinning(vm->heap, &price, &pages));
    struct list_builder entries = EMPTY_LIST_BUILDER;
    add_entry(vm, &entries, "stack-words", make_count(price.stack_words));
    add_entry(vm, &entries, "ambiguous-roots", make_count(price.ambiguous_roots));
    add_entry(vm, &entries, "accepted-roots", make_count(price.accepted_roots));
    add_entry(vm, &entries, "pinned-objects", make_count(price.pinned.objects));
    add_entry(vm, &entries, "pinned-bytes", make_count(price.pinned.bytes));
    add_entry(vm, &entries, "pinned-lines", make_count(price.pinned_lines));
    add_entry(vm, &entries, "pinned-blocks", make_count(price.pinned_blocks));
    add_entry(vm, &entries, "used-lines", make_count(price.used_lines));
    add_entry(vm, &entries, "used-blocks", make_count(price.used_blocks));
    add_entry(vm, &entries, "live-objects", make_count(price.live.objects));
    add_entry(vm, &entries, "live-bytes", make_count(price.live.bytes));
    add_entry(vm, &entries, "retained-objects", make_count(price.retained.objects));
    add_entry(vm, &entries, "retained-bytes", make_count(price.retained.bytes));
    add_entry(vm, &entries, "pinned-pages", make_count(pages.pinned_pages));
    add_entry(vm, &entries, "used-pages", make_count(pages.used_pages));
    add_entry(vm, &entries, "neighbour-objects", make_count(pages.neighbours.objects));
    add_entry(vm, &entries, "neighbour-bytes", make_count(pages.neighbours.bytes));
    return entries.first;
}

DEFINE_PRIMITIVE(gc_conservatism, "gc-conservatism", LIBRARY, ARITY(0, 0),
                 "(gc-conservatism) is an association list of what the words of the C stack pin "
                 "and keep alive.")
{
    return ON_CLEAN_STACK(describe_conservatism(vm));
}
