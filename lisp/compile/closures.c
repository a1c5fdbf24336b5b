/* lisp/compile/closures.c: which variables each procedure needs, and how it gets them.
 *
 * A closure is flat: it holds a copy of each free variable, or of its box. A procedure that is only
 * called, and needs few variables, gets them as extra arguments instead; its callers then need
 * those variables, not the procedure. */
#include "lisp/compile/compile.h"
#include "lisp/vm/run.h"

enum {
    MOST_LIFTED_VARIABLES = 3
};

struct planner {
    struct workspace *space;
    struct function_list functions;
    /* Each NODE_FIX and each lambda outside one, outer ones first. */
    struct node_list groups;
    size_t stamp;
};

static void visit(struct planner *planner, struct node *node, struct function *function);

static void mention(struct planner *planner, struct function *function, struct variable *variable)
{
    if (variable->owner != function)
        APPEND(planner->space, &function->mentioned, variable);
}

static void own_parameters(const struct function *binder, struct function *owner)
{
    for (size_t i = 0; i < binder->parameters.count; i++)
        binder->parameters.items[i]->owner = owner;
}

static void remove_duplicates(struct planner *planner, struct variable_list *variables)
{
    const size_t stamp = ++planner->stamp;
    size_t kept = 0;
    for (size_t i = 0; i < variables->count; i++) {
        struct variable *variable = variables->items[i];
        if (variable->stamp != stamp)
            variables->items[kept++] = variable;
        variable->stamp = stamp;
    }
    variables->count = kept;
}

static void visit_lambda(struct planner *planner, struct node *lambda, struct function *outer)
{
    struct function *function = lambda->function;
    function->lambda = lambda;
    APPEND(planner->space, &planner->functions, function);
    own_parameters(function, function);
    visit(planner, lambda->children[0], function);
    remove_duplicates(planner, &function->mentioned);
    for (size_t i = 0; i < function->mentioned.count; i++)
        mention(planner, outer, function->mentioned.items[i]);
}

static void visit(struct planner *planner, struct node *node, struct function *function)
{
    check_c_stack(planner->space->vm, node->position);
    switch (node->kind) {
    case NODE_LOCAL:
    case NODE_SET_LOCAL:
        mention(planner, function, node->variable);
        break;
    case NODE_BIND:
        node->variable->owner = function;
        break;
    case NODE_RECEIVE:
    case NODE_LOOP:
        own_parameters(node->function, function);
        break;
    case NODE_LAMBDA:
        APPEND(planner->space, &planner->groups, node);
        visit_lambda(planner, node, function);
        return;
    case NODE_FIX:
        APPEND(planner->space, &planner->groups, node);
        for (size_t i = 0; i < node->count; i++)
            node->children[i]->function->variable->owner = function;
        for (size_t i = 0; i < node->count; i++)
            visit_lambda(planner, node->children[i], function);
        return;
    default:
        break;
    }
    for (size_t i = 0; i < node->count; i++)
        visit(planner, node->children[i], function);
}

static void need(struct planner *planner, struct function *function, struct variable *variable)
{
    /* A closure finds itself in its frame. */
    if (variable->stamp == planner->stamp || variable == function->variable)
        return;
    variable->stamp = planner->stamp;
    APPEND(planner->space, &function->free, variable);
}

static bool can_be_lifted(const struct planner *planner, const struct function *function)
{
    const struct variable *variable = function->variable;
    return variable && variable->references == variable->calls && !function->has_rest &&
           function->free.count <= MOST_LIFTED_VARIABLES && planner->space->vm->optimise;
}

/* Adds what the function needs, given the present plans of the others. Says whether it changed. */
static bool update_plan(struct planner *planner, struct function *function)
{
    const size_t known = function->free.count;
    remove_duplicates(planner, &function->free);
    for (size_t i = 0; i < function->mentioned.count; i++) {
        struct variable *variable = function->mentioned.items[i];
        const struct function *callee = variable->function;
        if (!callee || callee->representation == REPRESENT_CLOSURE)
            need(planner, function, variable);
        else if (callee != function)
            for (size_t j = 0; j < callee->free.count; j++)
                need(planner, function, callee->free.items[j]);
    }
    if (function->free.count == known)
        return false;
    function->representation =
        can_be_lifted(planner, function) ? REPRESENT_LIFTED : REPRESENT_CLOSURE;
    return true;
}

/* Starts from the hope that none needs anything. Sweeps in both directions, so that a chain of
 * calls settles quickly whichever way it runs. */
static void plan_group(struct planner *planner, const struct node *fix)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < fix->count; i++)
            changed |= update_plan(planner, fix->children[i]->function);
        for (size_t i = fix->count; i > 0; i--)
            changed |= update_plan(planner, fix->children[i - 1]->function);
    }
}

struct function_list plan_closures(struct workspace *space, struct node *lambda)
{
    struct planner planner = {.space = space};
    visit(&planner, lambda, NEW(space, struct function));
    for (size_t i = 0; i < planner.groups.count; i++) {
        const struct node *group = planner.groups.items[i];
        if (group->kind == NODE_FIX)
            plan_group(&planner, group);
        else
            update_plan(&planner, group->function);
    }
    return planner.functions;
}
