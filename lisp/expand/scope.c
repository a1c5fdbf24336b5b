/* lisp/expand/scope.c: local scopes, aliases, and finding out what a name means. */
#include "lisp/expand/expander.h"
#include "lisp/vm/run.h"

static struct binding *innermost_binding(value name)
{
    return unwrap_pointer(as_symbol(name)->binding);
}

struct viewpoint current_viewpoint(const struct expander *expander)
{
    return (struct viewpoint){expander->environment, make_fixnum(expander->depth)};
}

/* The bindings of an expander further out, which is waiting for a transformer, do not count. */
static struct binding *find_local(const struct expander *expander, value name, value depth)
{
    struct binding *binding = innermost_binding(name);
    while (binding && binding->owner == expander && binding->depth > fixnum_value(depth))
        binding = binding->shadowed;
    return binding && binding->owner == expander ? binding : NULL;
}

struct meaning resolve_from(struct expander *expander, value name, struct viewpoint viewpoint)
{
    for (;;) {
        struct binding *local = find_local(expander, name, viewpoint.depth);
        if (local)
            return (struct meaning){local, kept_value(&expander->space, local->macro), FALSE,
                                    FALSE};
        if (!is_alias(name))
            return (struct meaning){NULL, find_binding(expander->vm, viewpoint.environment, name),
                                    name, viewpoint.environment};

        const struct alias *alias = as_alias(name);
        if (is_global(alias->definition))
            return (struct meaning){NULL, alias->definition, name,
                                    as_global(alias->definition)->home};
        if (alias->definition != FALSE)
            return (struct meaning){NULL, alias->definition, name, FALSE};
        name = alias->original;
        viewpoint.environment = alias->viewpoint.environment;
        if (alias->viewpoint.depth < viewpoint.depth)
            viewpoint.depth = alias->viewpoint.depth;
    }
}

struct meaning resolve(struct expander *expander, value name)
{
    return resolve_from(expander, name, current_viewpoint(expander));
}

/* What the name is bound to, or the name itself if it is bound to nothing. */
static value denotation(struct meaning meaning)
{
    if (meaning.binding == FALSE || is_placeholder(meaning.binding))
        return meaning.symbol;
    if (is_global(meaning.binding) && !global_is(meaning.binding, GLOBAL_DEFINED))
        return as_global(meaning.binding)->origin;
    return meaning.binding;
}

bool same_meaning(struct meaning a, struct meaning b)
{
    return a.local || b.local ? a.local == b.local : denotation(a) == denotation(b);
}

enum special special_of(struct meaning meaning)
{
    if (!is_macro(meaning.binding) || as_macro(meaning.binding)->kind != make_fixnum(MACRO_SPECIAL))
        return NOT_SPECIAL;
    return (enum special)fixnum_value(as_macro(meaning.binding)->transformer);
}

/* A program that imports `cond` but not `else` still means the keyword. */
bool is_keyword_from(struct expander *expander, value form, enum special keyword,
                     struct viewpoint viewpoint)
{
    if (!is_symbol(form))
        return false;
    const struct meaning meaning = resolve_from(expander, form, viewpoint);
    return special_of(meaning) == keyword ||
           (!meaning.local && meaning.binding == FALSE && symbol_is(form, special_names[keyword]));
}

bool is_keyword(struct expander *expander, value form, enum special keyword)
{
    return is_keyword_from(expander, form, keyword, current_viewpoint(expander));
}

value make_alias(struct midden *vm, value name, struct viewpoint viewpoint)
{
    struct alias *alias = ALLOCATE(vm, TYPE_SYMBOL, struct alias);
    alias->symbol.name = as_symbol(name)->name;
    alias->symbol.hash = next_identifier_hash(vm);
    alias->symbol.binding = wrap_pointer(NULL);
    alias->original = name;
    alias->viewpoint = viewpoint;
    alias->definition = FALSE;
    return tag_object(alias);
}

value core_name(struct expander *expander, const char *name)
{
    struct midden *vm = expander->vm;
    return make_alias(vm, intern(vm, name),
                      (struct viewpoint){hook(vm, HOOK_CORE_ENVIRONMENT), make_fixnum(0)});
}

value original_symbol(value name)
{
    while (is_alias(name))
        name = as_alias(name)->original;
    return name;
}

void enter_scope(struct expander *expander)
{
    expander->depth++;
}

static void unbind_beyond_depth(struct expander *expander)
{
    struct binding *binding = expander->latest_binding;
    for (; binding && binding->depth > expander->depth; binding = binding->previous)
        as_symbol(kept_value(&expander->space, binding->name))->binding =
            wrap_pointer(binding->shadowed);
    expander->latest_binding = binding;
}

void leave_scope(struct expander *expander)
{
    expander->depth--;
    unbind_beyond_depth(expander);
}

void leave_all_scopes(struct expander *expander)
{
    expander->depth = 0;
    unbind_beyond_depth(expander);
}

struct binding *binding_in_scope(const struct expander *expander, value name)
{
    struct binding *binding = innermost_binding(name);
    return binding && binding->owner == expander && binding->depth == expander->depth ? binding
                                                                                      : NULL;
}

struct binding *bind_name(struct expander *expander, value name)
{
    struct binding *binding = NEW(&expander->space, struct binding);
    *binding = (struct binding){.shadowed = innermost_binding(name),
                                .previous = expander->latest_binding,
                                .owner = expander,
                                .depth = expander->depth,
                                .name = keep(&expander->space, name),
                                .macro = keep(&expander->space, FALSE)};
    as_symbol(name)->binding = wrap_pointer(binding);
    expander->latest_binding = binding;
    return binding;
}

struct variable *bind_variable(struct expander *expander, value name)
{
    if (!is_symbol(name))
        raise_syntax_error(expander, list1(expander->vm, name), "expected a variable's name, got");
    if (binding_in_scope(expander, name))
        raise_syntax_error(expander, list1(expander->vm, name), "a variable is bound twice:");
    struct variable *variable = make_variable(&expander->space, original_symbol(name));
    bind_name(expander, name)->variable = variable;
    return variable;
}
