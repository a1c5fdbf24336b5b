/* lisp/expand/splicing.c: cond-expand and include, which stand for other forms. */
#include "lisp/expand/expander.h"
#include "lisp/expand/library.h"
#include "lisp/read/file.h"
#include "lisp/vm/run.h"

static bool requirement_holds(struct expander *expander, value requirement)
{
    struct midden *vm = expander->vm;
    check_c_stack(vm, expander->position);
    if (is_symbol(requirement))
        return symbol_is(requirement, "else") ||
               list_contains(vm->roots[ROOT_FEATURES], requirement);

    const size_t length = expect_length(expander, SPECIAL_COND_EXPAND, requirement, 1, SIZE_MAX);
    const value head = car(requirement);
    if (length == 2 && symbol_is(head, "not"))
        return !requirement_holds(expander, cadr(requirement));
    if (length == 2 && symbol_is(head, "library"))
        return library_exists(expander, cadr(requirement));
    const bool is_or = symbol_is(head, "or");
    if (!is_or && !symbol_is(head, "and"))
        raise_malformed(expander, SPECIAL_COND_EXPAND, requirement);
    for (value rest = cdr(requirement); rest != NIL; rest = cdr(rest))
        if (requirement_holds(expander, car(rest)) == is_or)
            return is_or;
    return !is_or;
}

value choose_by_features(struct expander *expander, value form)
{
    expect_length(expander, SPECIAL_COND_EXPAND, form, 1, SIZE_MAX);
    for (value clauses = cdr(form); clauses != NIL; clauses = cdr(clauses)) {
        expect_length(expander, SPECIAL_COND_EXPAND, car(clauses), 1, SIZE_MAX);
        if (requirement_holds(expander, strip_aliases(expander->vm, car(car(clauses)))))
            return cdr(car(clauses));
    }
    return NIL;
}

/* A relative name starts from the folder of the file that has the `include`. */
static const char *included_path(struct expander *expander, value name)
{
    struct midden *vm = expander->vm;
    const char *path = string_to_c(vm, name);
    const size_t source = position_source(expander->position);
    const value includer = source ? source_name(vm, source) : expander->file;
    if (path[0] == '/' || includer == FALSE)
        return path;
    const char *includer_path = string_to_c(vm, includer);
    const char *slash = strrchr(includer_path, '/');
    return slash ? join_path(vm, includer_path, (size_t)(slash - includer_path), path) : path;
}

value read_included(struct expander *expander, value form, bool fold_case)
{
    /* Reading a file costs far more than a step, and one may include itself. */
    enum {
        EFFORT_OF_A_FILE = 10000
    };
    struct midden *vm = expander->vm;
    const enum special special = fold_case ? SPECIAL_INCLUDE_CI : SPECIAL_INCLUDE;
    struct list_builder forms = EMPTY_LIST_BUILDER;
    expect_length(expander, special, form, 2, SIZE_MAX);
    if (expander->positions == FALSE)
        expander->positions = make_table(vm, 0);
    for (value names = cdr(form); names != NIL; names = cdr(names)) {
        if (!is_string(car(names)))
            raise_malformed(expander, special, form);
        spend_effort(expander, EFFORT_OF_A_FILE);
        value included = read_file_forms(vm, included_path(expander, car(names)), fold_case,
                                         expander->positions, expander->position);
        for (; included != NIL; included = cdr(included))
            list_add(vm, &forms, car(included));
    }
    return forms.first;
}

static value as_begin(struct expander *expander, value forms)
{
    return cons(expander->vm, core_name(expander, "begin"), forms);
}

value rewrite_cond_expand(struct expander *expander, value form)
{
    return as_begin(expander, choose_by_features(expander, form));
}

value rewrite_include(struct expander *expander, value form)
{
    return as_begin(expander, read_included(expander, form, false));
}

value rewrite_include_ci(struct expander *expander, value form)
{
    return as_begin(expander, read_included(expander, form, true));
}
