/* lisp/repl/names.c: the names that the REPL knows. */
#include "lisp/repl/names.h"

#include "lisp/expand/environment.h"
#include "lisp/toplevel/toplevel.h"
#include "lisp/vm/image.h"

static bool has_meaning(value binding)
{
    return is_global(binding) ? as_global(binding)->content != UNBOUND : binding != FALSE;
}

static bool matches(const char *name, const char *part, bool anywhere)
{
    return anywhere ? strcasestr(name, part) != NULL : strncmp(name, part, strlen(part)) == 0;
}

void gather_names(struct midden *vm, const char *part, bool anywhere, struct word_set *names)
{
    const value bindings = as_environment(interaction_environment(vm))->bindings;
    for (struct table_entry entry = {0}; table_next(bindings, &entry);)
        if (has_meaning(entry.item) && matches(symbol_name(entry.key), part, anywhere))
            add_to_set(names, symbol_name(entry.key));
    for (struct catalogue_entry entry = {0}; next_catalogue_entry(vm, &entry);)
        if (entry.name && matches(entry.name, part, anywhere))
            add_to_set(names, entry.name);
}

value binding_at_prompt(struct midden *vm, value name)
{
    const value binding = find_binding(vm, interaction_environment(vm), name);
    return has_meaning(binding) ? binding : FALSE;
}

value binding_in_use(struct midden *vm, value name)
{
    const value binding =
        table_ref(vm, as_environment(interaction_environment(vm))->bindings, name);
    return binding != UNBOUND && has_meaning(binding) ? binding : FALSE;
}
