/* lisp/primitives/gc.c: (midden gc): switching, tuning and watching the collector. */
#include "lisp/primitives/gc.h"

#include "lisp/object/primitive.h"
#include "lisp/port/finalize.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <strings.h>

#define LIBRARY "midden gc"

/* ---- Wording --------------------------------------------------------------------------------- */

PRINTF_LIKE(2) static void extend(struct phrase *phrase, const char *format, ...)
{
    const size_t used = strlen(phrase->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(phrase->text + used, sizeof phrase->text - used, format, arguments);
    va_end(arguments);
}

struct phrase name_collectors(void)
{
    struct phrase names = {""};
    for (size_t i = 0; i < gc_collector_count(); i++)
        extend(&names, "%s%s", i ? ", " : "", gc_collector_name(gc_collector_at(i)));
    return names;
}

struct phrase name_gc_options(void)
{
    struct phrase names = {""};
    for (size_t i = 0; i < gc_option_count(); i++)
        extend(&names, "%s%s", i ? ", " : "", gc_option_at(i)->name);
    return names;
}

struct phrase describe_settings(const struct gc_option *option, const char *booleans)
{
    struct phrase settings = {""};
    switch (option->type) {
    case GC_OPTION_INTEGER:
    case GC_OPTION_BYTES:
        extend(&settings, "%s from %" PRId64 " to %" PRId64,
               option->type == GC_OPTION_BYTES ? "a number of bytes" : "an integer",
               option->minimum, option->maximum);
        break;
    case GC_OPTION_BOOLEAN:
        extend(&settings, "%s", booleans);
        break;
    case GC_OPTION_CHOICE:
        for (size_t i = 0; option->choices[i]; i++)
            extend(&settings, "%s%s", i ? " or " : "", option->choices[i]);
        break;
    }
    return settings;
}

struct phrase describe_violation(const struct gc_violation *violation)
{
    struct phrase description = {""};
    extend(&description, "the invariant \"%s\" is broken", violation->invariant);
    if (violation->object)
        extend(&description, ", object %p", violation->object);
    if (violation->slot)
        extend(&description, ", slot %p", (const void *)violation->slot);
    if (violation->detail)
        extend(&description, ": %s", violation->detail);
    return description;
}

int64_t find_choice(const struct gc_option *option, const char *name)
{
    for (int64_t i = 0; option->choices[i]; i++)
        if (strcasecmp(option->choices[i], name) == 0)
            return i;
    return -1;
}

/* ---- Collectors ------------------------------------------------------------------------------ */

static const char *expect_name(struct midden *vm, value name)
{
    if (is_string(name))
        return string_to_c(vm, name);
    return symbol_name(expect_symbol(vm, name));
}

static value collector_symbol(struct midden *vm, const struct gc_collector *collector)
{
    return intern(vm, gc_collector_name(collector));
}

DEFINE_PRIMITIVE(gc_algorithm, "gc-algorithm", LIBRARY, ARITY(0, 0),
                 "(gc-algorithm) is the name of the current collector.")
{
    return collector_symbol(vm, gc_current_collector(vm->heap));
}

DEFINE_PRIMITIVE(gc_algorithms, "gc-algorithms", LIBRARY, ARITY(0, 0),
                 "(gc-algorithms) lists the names of the collectors.")
{
    struct list_builder names = EMPTY_LIST_BUILDER;
    for (size_t i = 0; i < gc_collector_count(); i++)
        list_add(vm, &names, collector_symbol(vm, gc_collector_at(i)));
    return names.first;
}

DEFINE_PRIMITIVE(gc_set_algorithm, "gc-set-algorithm", LIBRARY, ARITY(1, 1),
                 "(gc-set-algorithm name) hands the live heap to another collector, and returns "
                 "the name of the previous one.")
{
    const struct gc_collector *next = gc_find_collector(expect_name(vm, args[0]));
    if (!next)
        raise_error(vm, list1(vm, args[0]), "expected one of the collectors %s; got",
                    name_collectors().text);
    const value previous = collector_symbol(vm, gc_current_collector(vm->heap));
    const enum gc_status status = gc_switch_collector(vm->heap, next);
    if (status != GC_OK)
        raise_error_of_kind(vm, ERROR_MEMORY, NIL, "cannot switch to %s: %s",
                            gc_collector_name(next), gc_status_message(status));
    return previous;
}

DEFINE_PRIMITIVE(gc_collect, "gc-collect", LIBRARY, ARITY(0, 0),
                 "(gc-collect) does one collection, of the kind that the collector would do next.")
{
    gc_collect(vm->heap, GC_ORDINARY);
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(gc, "gc", LIBRARY, ARITY(0, 0),
                 "(gc) does a full collection, which leaves no unreachable object.")
{
    collect_and_finalize(vm);
    return UNSPECIFIED;
}

/* ---- Options --------------------------------------------------------------------------------- */

void add_entry(struct midden *vm, struct list_builder *entries, const char *key, value v)
{
    list_add(vm, entries, cons(vm, intern(vm, key), v));
}

static const struct gc_option *expect_option(struct midden *vm, value key)
{
    const struct gc_option *option = gc_find_option(expect_name(vm, key));
    if (!option)
        raise_error(vm, list1(vm, key), "expected one of the options %s; got",
                    name_gc_options().text);
    return option;
}

static value option_value(struct midden *vm, const struct gc_option *option)
{
    const int64_t setting = gc_get_option(vm->heap, option);
    if (option->type == GC_OPTION_BOOLEAN)
        return make_boolean(setting != 0);
    if (option->type == GC_OPTION_CHOICE)
        return intern(vm, option->choices[setting]);
    return make_fixnum(setting);
}

/* Whether `v` has the option's type; the library checks the range. */
static bool convert_setting(const struct gc_option *option, value v, int64_t *setting)
{
    if (option->type == GC_OPTION_BOOLEAN) {
        *setting = v == TRUE;
        return is_boolean(v);
    }
    if (option->type == GC_OPTION_CHOICE) {
        *setting = is_symbol(v) ? find_choice(option, symbol_name(v)) : -1;
        return *setting >= 0;
    }
    *setting = is_fixnum(v) ? fixnum_value(v) : 0;
    return is_fixnum(v);
}

DEFINE_PRIMITIVE(gc_options, "gc-options", LIBRARY, ARITY(0, 0),
                 "(gc-options) is an association list of the collectors' options and their values.")
{
    struct list_builder entries = EMPTY_LIST_BUILDER;
    for (size_t i = 0; i < gc_option_count(); i++)
        add_entry(vm, &entries, gc_option_at(i)->name, option_value(vm, gc_option_at(i)));
    return entries.first;
}

DEFINE_PRIMITIVE(gc_option, "gc-option", LIBRARY, ARITY(1, 1),
                 "(gc-option key) is the value of an option.")
{
    return option_value(vm, expect_option(vm, args[0]));
}

DEFINE_PRIMITIVE(gc_set_option, "gc-set-option", LIBRARY, ARITY(2, 2),
                 "(gc-set-option key value) sets an option, which keeps its value across switches.")
{
    const struct gc_option *option = expect_option(vm, args[0]);
    int64_t setting;
    if (!convert_setting(option, args[1], &setting) ||
        gc_set_option(vm->heap, option, setting) != GC_OK)
        raise_error(vm, list1(vm, args[1]), "%s must be %s, got", option->name,
                    describe_settings(option, "#t or #f").text);
    return UNSPECIFIED;
}

/* ---- Observation ----------------------------------------------------------------------------- */

enum {
    MOST_FIGURES = 64
};

/* All counts are read before any is allocated, so that they describe one moment. */
struct figures {
    struct {
        char name[48];
        uint64_t count;
    } items[MOST_FIGURES];
    size_t count;
};

static void note_figure(const char *name, uint64_t figure, void *context)
{
    struct figures *figures = context;
    if (figures->count == MOST_FIGURES)
        return;
    snprintf(figures->items[figures->count].name, sizeof figures->items[0].name, "%s", name);
    figures->items[figures->count++].count = figure;
}

static void note_common_figures(const struct gc_stats *stats, struct figures *figures)
{
    note_figure("collections", stats->collections, figures);
    note_figure("full-collections", stats->full_collections, figures);
    note_figure("switches", stats->switches, figures);
    note_figure("allocated-bytes", stats->allocated_bytes, figures);
    note_figure("used-bytes", stats->used_bytes, figures);
    note_figure("heap-bytes", stats->heap_bytes, figures);
    note_figure("max-heap-bytes", stats->max_heap_bytes, figures);
    note_figure("metadata-bytes", stats->metadata_bytes, figures);
    note_figure("resident-bytes", stats->resident_bytes, figures);
    note_figure("moved-objects", stats->moved_objects, figures);
    note_figure("pinned-objects", stats->pinned_objects, figures);
}

DEFINE_PRIMITIVE(gc_stats, "gc-stats", LIBRARY, ARITY(0, 0),
                 "(gc-stats) is an association list of what the collectors have done so far.")
{
    const struct gc_collector *collector = gc_working_collector(vm->heap);
    const struct gc_stats stats = gc_read_stats(vm->heap);
    struct figures figures = {.count = 0};
    note_common_figures(&stats, &figures);
    gc_each_collector_figure(vm->heap, note_figure, &figures);

    struct list_builder entries = EMPTY_LIST_BUILDER;
    add_entry(vm, &entries, "algorithm", collector_symbol(vm, collector));
    add_entry(vm, &entries, "gc-seconds", make_flonum(vm, stats.gc_seconds));
    add_entry(vm, &entries, "max-pause-seconds", make_flonum(vm, stats.max_pause_seconds));
    add_entry(vm, &entries, "last-pause-seconds", make_flonum(vm, stats.last_pause_seconds));
    for (size_t i = 0; i < figures.count; i++)
        add_entry(vm, &entries, figures.items[i].name,
                  make_fixnum((intptr_t)figures.items[i].count));
    return entries.first;
}

static void keep_first_violation(const struct gc_violation *violation, void *context)
{
    struct phrase *first = context;
    if (!first->text[0])
        *first = describe_violation(violation);
}

DEFINE_PRIMITIVE(gc_verify, "gc-verify", LIBRARY, ARITY(0, 0),
                 "(gc-verify) checks the whole heap and returns #t, or raises an error that names "
                 "the broken invariant.")
{
    struct phrase first = {""};
    const size_t violations = gc_verify(vm->heap, keep_first_violation, &first);
    if (violations > 0)
        raise_error(vm, NIL, "%s (%zu in all)", first.text, violations);
    return TRUE;
}

DEFINE_PRIMITIVE(gc_address, "gc-address", LIBRARY, ARITY(1, 1),
                 "(gc-address object) is the address that object has now.")
{
    /* A fixnum is the address shifted left, so the result itself pins nothing. */
    const value object = expect(vm, gc_is_reference(args[0]), "an object in the heap", args[0]);
    return make_fixnum((intptr_t)gc_address_of(object));
}
