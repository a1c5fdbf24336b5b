/* lisp/expand/environment.c: looking up and defining top-level names.
 *
 * An import shares the library's own global. An open environment instead gets a global of its own
 * for each built-in name that it uses, so that a later definition changes only its own code. */
#include "lisp/expand/environment.h"

#include "lisp/expand/placeholders.h"
#include "lisp/vm/image.h"

value make_environment(struct midden *vm, unsigned flags)
{
    const value bindings = make_table(vm, 0);
    struct environment *environment = ALLOCATE(vm, TYPE_ENVIRONMENT, struct environment);
    environment->bindings = bindings;
    environment->flags = make_fixnum(flags);
    environment->placeholders = FALSE;
    environment->placeholder_count = make_fixnum(0);
    return tag_object(environment);
}

value make_global(struct midden *vm, value environment, value name)
{
    struct global *global = ALLOCATE(vm, TYPE_GLOBAL, struct global);
    global->content = UNBOUND;
    global->name = name;
    global->home = environment;
    global->flags = make_fixnum(0);
    global->origin = FALSE;
    global->template = FALSE;
    global->mentions = NIL;
    return tag_object(global);
}

void set_binding(struct midden *vm, value environment, value symbol, value binding)
{
    table_set(vm, as_environment(environment)->bindings, symbol, binding);
}

static value add_global(struct midden *vm, value environment, value symbol, value origin)
{
    const value global = make_global(vm, environment, symbol);
    if (is_global(origin)) {
        as_global(global)->origin = origin;
        as_global(global)->content = as_global(origin)->content;
    }
    set_binding(vm, environment, symbol, global);
    return global;
}

value find_binding(struct midden *vm, value environment, value symbol)
{
    const value own = table_ref(vm, as_environment(environment)->bindings, symbol);
    if (own != UNBOUND)
        return own;
    const value built_in = find_built_in_binding(vm, environment, symbol);
    if (is_global(built_in))
        return add_global(vm, environment, symbol, built_in);
    if (built_in != FALSE)
        set_binding(vm, environment, symbol, built_in);
    return built_in;
}

value find_or_add_binding(struct midden *vm, value environment, value symbol)
{
    value binding = find_binding(vm, environment, symbol);
    if (binding == FALSE)
        binding = find_placeholder(vm, environment, symbol);
    if (binding == FALSE) {
        binding = make_global(vm, environment, symbol);
        add_placeholder(vm, environment, binding);
    }
    return binding;
}

value binding_so_far(struct midden *vm, value environment, value symbol)
{
    const value binding = table_ref(vm, as_environment(environment)->bindings, symbol);
    return binding != UNBOUND ? binding : find_placeholder(vm, environment, symbol);
}

value own_global(struct midden *vm, value environment, value symbol)
{
    const value binding = binding_so_far(vm, environment, symbol);
    /* Code that relies on a constant keeps it, even if `eval` defines the name again. */
    if (!is_global(binding) || as_global(binding)->home != environment ||
        global_is_constant(binding))
        return add_global(vm, environment, symbol, binding);
    set_binding(vm, environment, symbol, binding);
    return binding;
}

static bool is_mentioned_but_not_own(struct midden *vm, value environment, const char *name)
{
    const value binding = table_ref(vm, as_environment(environment)->bindings, intern(vm, name));
    return is_global(binding) && (as_global(binding)->home != environment ||
                                  !global_is(binding, GLOBAL_DEFINED | GLOBAL_ANNOUNCED));
}

bool can_evaluate_more(struct midden *vm, value environment)
{
    static const char *const gateways[] = {"eval", "load", "interaction-environment"};
    for (size_t i = 0; environment_is(environment, ENVIRONMENT_OPEN) && i < COUNT_OF(gateways); i++)
        if (is_mentioned_but_not_own(vm, environment, gateways[i]))
            return true;
    return false;
}
