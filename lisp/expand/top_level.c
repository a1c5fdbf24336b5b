/* lisp/expand/top_level.c: forms outside any scope, whose definitions make globals. */
#include "lisp/expand/definitions.h"
#include "lisp/vm/run.h"

/* A name that a macro introduced holds its own definition, where no other name can find it. */
static value global_for(struct expander *expander, value name)
{
    struct midden *vm = expander->vm;
    if (!is_alias(name))
        return own_global(vm, expander->environment, name);
    const value known = as_alias(name)->definition;
    if (is_global(known) && !global_is_constant(known))
        return known;
    const value global = make_global(vm, expander->environment, original_symbol(name));
    store(vm, &as_alias(name)->definition, global);
    return global;
}

static void declare_global(struct scanner *scanner, struct definition *definition, value name)
{
    (void)definition;
    const value global = global_for(scanner->expander, name);
    mark_global(global, global_is(global, GLOBAL_DEFINED) ? GLOBAL_ASSIGNED : GLOBAL_DEFINED);
    store(scanner->expander->vm, &as_global(global)->mentions, NIL);
}

static void declare_top_level_macro(struct scanner *scanner, value name, value macro)
{
    struct expander *expander = scanner->expander;
    if (is_alias(name))
        store(expander->vm, &as_alias(name)->definition, macro);
    else
        set_binding(expander->vm, expander->environment, name, macro);
    expander->defined_macros = cons(expander->vm, macro, expander->defined_macros);
}

static struct node *define_global(struct expander *expander, value global, struct node *tree)
{
    struct node *node = make_node(&expander->space, NODE_DEFINE_GLOBAL, tree->position, 1);
    node->constant = keep(&expander->space, global);
    node->children[0] = tree;
    return node;
}

static struct step make_step(struct expander *expander, struct definition *definition)
{
    struct list_builder globals = EMPTY_LIST_BUILDER;
    for (value names = defined_names(expander, definition); names != NIL; names = cdr(names))
        list_add(expander->vm, &globals, global_for(expander, car(names)));

    struct node *tree = definition->tree = expand_definition(expander, definition);
    if (definition->kind == DEFINES_VARIABLE) {
        tree = define_global(expander, car(globals.first), tree);
    } else if (definition->kind == DEFINES_VALUES) {
        struct node_list block = {0};
        ADD_NODE(expander, &block, receive_values(expander, definition));
        struct variable **received = block.items[0]->function->parameters.items;
        for (value rest = globals.first; rest != NIL; rest = cdr(rest))
            ADD_NODE(expander, &block,
                     define_global(expander, car(rest), local_here(expander, *received++)));
        ADD_NODE(expander, &block, constant_here(expander, UNSPECIFIED));
        tree = node_here(expander, NODE_BLOCK, block);
    }
    return (struct step){tree, keep(&expander->space, globals.first)};
}

void expand_top_level(struct expander *expander, value cell, struct step_list *steps)
{
    struct scanner scanner = {.expander = expander,
                              .declare_variable = declare_global,
                              .declare_macro = declare_top_level_macro,
                              .is_top_level = true};
    expander->effort = 0;
    scan_forms(&scanner, cell, 1);
    /* A macro definition has a value too, for the REPL. */
    if (scanner.found.count == 0)
        add_definition(&scanner, DEFINES_NOTHING, NIL, UNSPECIFIED);
    for (size_t i = 0; i < scanner.found.count; i++)
        APPEND(&expander->space, steps, make_step(expander, scanner.found.items[i]));
}

static void announce(struct expander *expander, value name)
{
    if (is_symbol(name) && !is_alias(name))
        mark_global(own_global(expander->vm, expander->environment, name), GLOBAL_ANNOUNCED);
}

/* (define-record-type name (constructor field ...) predicate (field procedure ...) ...) */
static void announce_record_type(struct expander *expander, value parts)
{
    for (size_t index = 0; parts != NIL; index++, parts = cdr(parts)) {
        const value part = car(parts);
        if (index < 3)
            announce(expander, is_pair(part) ? car(part) : part);
        else if (list_length(part) > 0)
            for (value names = cdr(part); names != NIL; names = cdr(names))
                announce(expander, car(names));
    }
}

/* Follows cars or cdrs through a definition's target, which may be circular. */
static void announce_target(struct expander *expander, value target, enum special special)
{
    for (; is_pair(target); target = special == SPECIAL_DEFINE ? car(target) : cdr(target)) {
        spend_effort(expander, 10);
        announce(expander, car(target));
    }
    announce(expander, target);
}

/* The name is checked first, since resolving another could load a library before its time. */
static bool starts_with(struct expander *expander, value form, enum special special)
{
    return symbol_is(car(form), special_names[special]) &&
           special_of(resolve(expander, car(form))) == special;
}

void announce_definitions(struct expander *expander, value forms)
{
    check_c_stack(expander->vm, expander->position);
    for (; forms != NIL; forms = cdr(forms)) {
        const value form = car(forms);
        if (list_length(form) < 2)
            continue;
        if (starts_with(expander, form, SPECIAL_DEFINE))
            announce_target(expander, cadr(form), SPECIAL_DEFINE);
        else if (starts_with(expander, form, SPECIAL_DEFINE_VALUES))
            announce_target(expander, cadr(form), SPECIAL_DEFINE_VALUES);
        else if (starts_with(expander, form, SPECIAL_DEFINE_RECORD_TYPE))
            announce_record_type(expander, cdr(form));
        else if (starts_with(expander, form, SPECIAL_BEGIN))
            announce_definitions(expander, cdr(form));
    }
}
