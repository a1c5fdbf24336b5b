/* lisp/expand/syntax.c: forms as data: their shapes, their positions, and the aliases in them. */
#include "lisp/expand/expander.h"

#include <stdarg.h>
#include <stdio.h>

enum {
    /* A walk that gets this far starts to remember where it has been, in case of a cycle. */
    UNCHECKED_STEPS = 4096,
    MOST_EFFORT = 100 * 1000 * 1000,
};

#define TEXT_OF(name, text, ...) text,
const char *const special_names[SPECIAL_COUNT] = {EACH_SPECIAL_FORM(TEXT_OF, TEXT_OF, TEXT_OF)};

#define USAGE_OF(name, text, function, usage, summary) usage,
#define KEYWORD_USAGE_OF(name, text, usage, summary) usage,
const char *const special_usages[SPECIAL_COUNT] = {
    EACH_SPECIAL_FORM(USAGE_OF, USAGE_OF, KEYWORD_USAGE_OF)};

void raise_syntax_error(struct expander *expander, value irritants, const char *format, ...)
{
    char message[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    struct midden *vm = expander->vm;
    const value error = make_error_object(vm, ERROR_SYNTAX, string_from_c(vm, message),
                                          strip_aliases(vm, irritants));
    as_error_object(error)->position = expander->position.packed;
    as_error_object(error)->unbound = expander->suspect;
    raise_object(vm, error);
}

void raise_malformed(struct expander *expander, enum special special, value part)
{
    expander->position = position_of_form(expander, part);
    raise_syntax_error(expander, list1(expander->vm, part), "%s: expected %s, but found",
                       special_names[special], special_usages[special]);
}

size_t expect_length(struct expander *expander, enum special special, value part, size_t least,
                     size_t most)
{
    const intptr_t length = list_length(part);
    if (length < 0 || (size_t)length < least || (size_t)length > most)
        raise_malformed(expander, special, part);
    return (size_t)length;
}

/* Positive for the list that starts at `pair`, negative for the symbol in it, else 0. */
static intptr_t recorded_position(struct expander *expander, value pair)
{
    if (expander->positions == FALSE)
        return 0;
    const value recorded = table_ref(expander->vm, expander->positions, pair);
    return is_fixnum(recorded) ? (intptr_t)recorded : 0;
}

struct position position_of_form(struct expander *expander, value form)
{
    const intptr_t recorded = is_pair(form) ? recorded_position(expander, form) : 0;
    return recorded > 0 ? (struct position){(value)recorded} : expander->position;
}

struct position position_of_car(struct expander *expander, value cell)
{
    const intptr_t recorded = is_symbol(car(cell)) ? recorded_position(expander, cell) : 0;
    return recorded < 0 ? (struct position){(value)-recorded}
                        : position_of_form(expander, car(cell));
}

static bool is_container(value datum)
{
    return is_pair(datum) || is_vector(datum);
}

struct contents {
    value *items;
    size_t count;
};

static struct contents contents_of(value container)
{
    return is_pair(container)
               ? (struct contents){&as_pair(container)->car, 2}
               : (struct contents){vector_items(container), object_length(container)};
}

void each_part(struct midden *vm, value datum, void (*visit)(value part, void *context),
               void *context)
{
    const size_t bottom = vm->work.count;
    value seen = FALSE;
    work_push(vm, datum);
    for (size_t steps = 0; vm->work.count > bottom; steps++) {
        datum = work_pop(vm);
        visit(datum, context);
        if (!is_container(datum))
            continue;
        if (steps >= UNCHECKED_STEPS) {
            seen = seen == FALSE ? make_table(vm, 0) : seen;
            if (table_ref(vm, seen, datum) != UNBOUND)
                continue;
            table_set(vm, seen, datum, TRUE);
        }
        const struct contents contents = contents_of(datum);
        for (size_t i = contents.count; i > 0; i--)
            work_push(vm, contents.items[i - 1]);
    }
}

static void notice_alias(value part, void *found)
{
    *(bool *)found |= is_alias(part);
}

/* A container's copy is shallow at first, and waits on the work stack to be finished. */
static value start_copy(struct midden *vm, value copies, value datum)
{
    if (!is_container(datum))
        return original_symbol(datum);
    value copy = table_ref(vm, copies, datum);
    if (copy != UNBOUND)
        return copy;
    copy = is_pair(datum) ? cons(vm, car(datum), cdr(datum))
                          : vector_from_array(vm, vector_items(datum), object_length(datum));
    table_set(vm, copies, datum, copy);
    work_push(vm, copy);
    return copy;
}

value strip_aliases(struct midden *vm, value datum)
{
    bool has_alias = false;
    each_part(vm, datum, notice_alias, &has_alias);
    if (!has_alias)
        return datum;

    const size_t bottom = vm->work.count;
    const value copies = make_table(vm, 0);
    const value stripped = start_copy(vm, copies, datum);
    while (vm->work.count > bottom) {
        const struct contents contents = contents_of(work_pop(vm));
        for (size_t i = 0; i < contents.count; i++)
            store(vm, &contents.items[i], start_copy(vm, copies, contents.items[i]));
    }
    return stripped;
}

void spend_effort(struct expander *expander, size_t effort)
{
    poll_interrupt(expander->vm);
    expander->effort += effort;
    if (expander->effort > MOST_EFFORT)
        raise_syntax_error(expander, NIL,
                           "a macro seems to expand forever: this form has taken more than "
                           "100 million steps");
}
