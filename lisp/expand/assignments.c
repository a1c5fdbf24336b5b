/* lisp/expand/assignments.c: guessing from a program's text which names it will assign.
 *
 * Scopes and quotations are ignored: a name that is wrongly presumed assigned only costs time. */
#include "lisp/expand/expander.h"
#include "lisp/object/table.h"

struct search {
    struct expander *expander;
    value assigners; /* a table of the names of forms that may assign an operand */
    bool has_met_one;
};

static bool is_assigner(const struct search *search, value name)
{
    return is_symbol(name) && table_ref(search->expander->vm, search->assigners, name) != UNBOUND;
}

static void notice_assigner(value part, void *context)
{
    struct search *search = context;
    search->has_met_one |= is_assigner(search, part) || symbol_is(part, "define");
}

/* A macro may assign if its definition mentions a form that does. */
static void notice_macro(value part, void *context)
{
    struct search *search = context;
    if (!is_pair(part) || !is_pair(cdr(part)) ||
        !(symbol_is(car(part), "define-syntax") || symbol_is(car(part), "define-macro")))
        return;
    const value name = is_pair(cadr(part)) ? car(cadr(part)) : cadr(part);
    search->has_met_one = false;
    each_part(search->expander->vm, cdr(cdr(part)), notice_assigner, search);
    if (search->has_met_one && is_symbol(name))
        table_set(search->expander->vm, search->assigners, name, TRUE);
}

static void presume_assigned(struct expander *expander, value name)
{
    const value binding = is_symbol(name) ? resolve(expander, name).binding : FALSE;
    if (is_global(binding) && as_global(binding)->home == expander->environment)
        mark_global(binding, GLOBAL_ASSIGNED);
}

/* A name, or clauses that start with names. */
static void presume_target(struct expander *expander, value operand)
{
    presume_assigned(expander, operand);
    if (list_length(operand) > 0)
        for (; operand != NIL && is_pair(car(operand)); operand = cdr(operand))
            presume_assigned(expander, car(car(operand)));
}

static void notice_assignment(value part, void *context)
{
    const struct search *search = context;
    if (!is_pair(part) || !is_assigner(search, car(part)) || list_length(part) < 2)
        return;
    presume_target(search->expander, cadr(part));
    if (!symbol_is(car(part), "set!") && !symbol_is(car(part), "fluid-let"))
        for (value rest = cdr(cdr(part)); rest != NIL; rest = cdr(rest))
            presume_target(search->expander, car(rest));
}

void announce_assignments(struct expander *expander, value forms)
{
    struct midden *vm = expander->vm;
    struct search search = {expander, make_table(vm, 0), false};
    table_set(vm, search.assigners, intern(vm, "set!"), TRUE);
    table_set(vm, search.assigners, intern(vm, "fluid-let"), TRUE);
    each_part(vm, forms, notice_macro, &search);
    each_part(vm, forms, notice_assignment, &search);
}
