/* lisp/expand/import.c: import sets. Each one evaluates to a table from names to bindings. */
#include "lisp/expand/expander.h"
#include "lisp/expand/library.h"
#include "lisp/vm/run.h"

COLD static noreturn void raise_bad_set(struct expander *expander, value set)
{
    raise_syntax_error(expander, list1(expander->vm, set),
                       "import: expected a library's name, (only set name ...), (except set name "
                       "...), (prefix set name) or (rename set (from to) ...), got");
}

static value expect_exported(struct expander *expander, value set, value names, value name)
{
    if (!is_symbol(name))
        raise_bad_set(expander, set);
    const value binding = table_ref(expander->vm, names, name);
    if (binding == UNBOUND)
        raise_syntax_error(expander,
                           list3(expander->vm, name, intern(expander->vm, "in"), cadr(set)),
                           "import: there is no");
    return binding;
}

static value add_prefix(struct midden *vm, value prefix, value name)
{
    const size_t prefix_size = symbol_name_size(prefix);
    const size_t size = prefix_size + symbol_name_size(name);
    char *bytes = (char *)object_bytes(make_bytes(vm, TYPE_TEXT, size));
    memcpy(bytes, symbol_name(prefix), prefix_size);
    memcpy(bytes + prefix_size, symbol_name(name), symbol_name_size(name));
    return intern_utf8(vm, bytes, size);
}

static value select_only(struct expander *expander, value set, value names)
{
    const value selected = make_table(expander->vm, 0);
    for (value rest = cddr(set); rest != NIL; rest = cdr(rest))
        table_set(expander->vm, selected, car(rest),
                  expect_exported(expander, set, names, car(rest)));
    return selected;
}

static value copy_without(struct midden *vm, value names, value unwanted)
{
    const value copy = make_table(vm, table_count(names));
    for (struct table_entry entry = {0}; table_next(names, &entry);)
        if (table_ref(vm, unwanted, entry.key) == UNBOUND)
            table_set(vm, copy, entry.key, entry.item);
    return copy;
}

static value prefix_all(struct expander *expander, value set, value names)
{
    struct midden *vm = expander->vm;
    if (list_length(set) != 3 || !is_symbol(caddr(set)))
        raise_bad_set(expander, set);
    const value prefixed = make_table(vm, table_count(names));
    for (struct table_entry entry = {0}; table_next(names, &entry);)
        table_set(vm, prefixed, add_prefix(vm, caddr(set), entry.key), entry.item);
    return prefixed;
}

/* All at once, so that two names can be swapped. */
static value rename_some(struct expander *expander, value set, value names)
{
    struct midden *vm = expander->vm;
    const value old = make_table(vm, 0);
    for (value rest = cddr(set); rest != NIL; rest = cdr(rest)) {
        if (list_length(car(rest)) != 2 || !is_symbol(cadr(car(rest))))
            raise_bad_set(expander, set);
        table_set(vm, old, car(car(rest)), expect_exported(expander, set, names, car(car(rest))));
    }
    const value renamed = copy_without(vm, names, old);
    for (value rest = cddr(set); rest != NIL; rest = cdr(rest))
        table_set(vm, renamed, cadr(car(rest)), table_ref(vm, old, car(car(rest))));
    return renamed;
}

static value evaluate_set(struct expander *expander, value set)
{
    check_c_stack(expander->vm, expander->position);
    expander->position = position_of_form(expander, set);
    if (list_length(set) < 2 || !is_pair(cadr(set)))
        return library_exports(expander, set);

    const value names = evaluate_set(expander, cadr(set));
    expander->position = position_of_form(expander, set);
    if (symbol_is(car(set), "only"))
        return select_only(expander, set, names);
    if (symbol_is(car(set), "except"))
        return copy_without(expander->vm, names, select_only(expander, set, names));
    if (symbol_is(car(set), "prefix"))
        return prefix_all(expander, set, names);
    if (symbol_is(car(set), "rename"))
        return rename_some(expander, set, names);
    raise_bad_set(expander, set);
}

static void import_name(struct midden *vm, value environment, value name, value binding)
{
    /* Code entered at the REPL may have mentioned the name before the import. */
    const value earlier = binding_so_far(vm, environment, name);
    if (is_placeholder(earlier) && as_global(earlier)->home == environment && is_global(binding))
        store(vm, &as_global(earlier)->content, as_global(binding)->content);
    set_binding(vm, environment, name, binding);

    const enum special special = special_of((struct meaning){.binding = binding});
    if ((special == SPECIAL_ELLIPSIS || special == SPECIAL_UNDERSCORE) &&
        !symbol_is(name, special_names[special]))
        mark_environment(environment, ENVIRONMENT_RENAMES_MARKERS);
}

void import_all(struct expander *expander, value form)
{
    struct midden *vm = expander->vm;
    if (list_length(form) < 0)
        raise_bad_set(expander, form);
    for (value sets = strip_aliases(vm, cdr(form)); sets != NIL; sets = cdr(sets)) {
        const value names = evaluate_set(expander, car(sets));
        table_reserve(vm, as_environment(expander->environment)->bindings, table_count(names));
        for (struct table_entry entry = {0}; table_next(names, &entry);)
            import_name(vm, expander->environment, entry.key, entry.item);
    }
}
