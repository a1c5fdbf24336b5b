/* lisp/compile/template.c: trees as vectors.
 *
 * A template is its node count, its parameter count, and then its nodes in prefix order. A variable
 * is described where it is bound, and is a number wherever it is used. */
#include "lisp/compile/template.h"

enum {
    NODE_COUNT_INDEX,
    PARAMETER_COUNT_INDEX,
    FIRST_NODE_INDEX,
};

enum {
    FLAG_ASSIGNED = 1 << 0,
    FLAG_MAY_BE_UNINITIALISED = 1 << 1,
};

static bool has_constant(enum node_kind kind)
{
    return kind == NODE_CONSTANT || kind == NODE_GLOBAL || kind == NODE_SET_GLOBAL ||
           kind == NODE_DEFINE_GLOBAL || kind == NODE_PRIMITIVE;
}

static bool has_at_most(const struct node *node, size_t *allowance)
{
    if (*allowance == 0)
        return false;
    --*allowance;
    for (size_t i = 0; i < node->count; i++)
        if (!has_at_most(node->children[i], allowance))
            return false;
    return true;
}

struct freezer {
    struct workspace *space;
    struct list_builder items;
    struct variable_list variables;
    bool is_closed;
};

static void put(struct freezer *freezer, value item)
{
    list_add(freezer->space->vm, &freezer->items, item);
}

static void put_number(struct freezer *freezer, size_t number)
{
    put(freezer, make_fixnum((intptr_t)number));
}

static void put_binding(struct freezer *freezer, struct variable *variable)
{
    variable->template_number = (uint32_t)freezer->variables.count;
    APPEND(freezer->space, &freezer->variables, variable);
    put(freezer, kept_value(freezer->space, variable->name));
    put_number(freezer, (variable->is_assigned ? FLAG_ASSIGNED : 0U) |
                            (variable->may_be_uninitialised ? FLAG_MAY_BE_UNINITIALISED : 0U));
}

static void put_use(struct freezer *freezer, const struct variable *variable)
{
    const size_t number = variable->template_number;
    if (number >= freezer->variables.count || freezer->variables.items[number] != variable)
        freezer->is_closed = false;
    put_number(freezer, number);
}

static void put_function(struct freezer *freezer, const struct function *function)
{
    put(freezer, kept_value(freezer->space, function->name));
    put_number(freezer, function->has_rest);
    put_number(freezer, function->parameters.count);
    for (size_t i = 0; i < function->parameters.count; i++)
        put_binding(freezer, function->parameters.items[i]);
}

static void put_node(struct freezer *freezer, const struct node *node)
{
    put_number(freezer, 2U * node->kind + node->keeps_frame);
    put_number(freezer, node->count);
    put(freezer, node->position.packed);
    put(freezer, kept_value(freezer->space, node->inlined_calls));
    if (has_constant(node->kind))
        put(freezer, kept_value(freezer->space, node->constant));
    else if (node->kind == NODE_LOCAL || node->kind == NODE_SET_LOCAL)
        put_use(freezer, node->variable);
    else if (node->kind == NODE_BIND)
        put_binding(freezer, node->variable);
    else if (node->kind == NODE_LAMBDA || node->kind == NODE_RECEIVE)
        put_function(freezer, node->function);
    else if (node->kind == NODE_FIX)
        for (size_t i = 0; i < node->count; i++)
            put_binding(freezer, node->children[i]->function->variable);
    for (size_t i = 0; i < node->count; i++)
        put_node(freezer, node->children[i]);
}

value freeze_lambda(struct workspace *space, const struct node *lambda, size_t most_nodes)
{
    size_t allowance = most_nodes;
    if (lambda->kind != NODE_LAMBDA || lambda->function->has_rest ||
        !has_at_most(lambda, &allowance))
        return FALSE;
    struct freezer freezer = {.space = space, .items = EMPTY_LIST_BUILDER, .is_closed = true};
    put_number(&freezer, most_nodes - allowance);
    put_number(&freezer, lambda->function->parameters.count);
    put_node(&freezer, lambda);
    return freezer.is_closed ? list_to_vector(space->vm, freezer.items.first) : FALSE;
}

size_t template_node_count(value template)
{
    return (size_t)fixnum_value(vector_items(template)[NODE_COUNT_INDEX]);
}

size_t template_parameter_count(value template)
{
    return (size_t)fixnum_value(vector_items(template)[PARAMETER_COUNT_INDEX]);
}

struct thawer {
    struct workspace *space;
    const value *next;
    struct variable_list variables;
    struct kept outer_calls; /* the call being inlined, and those that it is within */
    intptr_t finished_calls; /* how many inlined calls made the lambda; they have returned */
};

static size_t take_number(struct thawer *thawer)
{
    return (size_t)fixnum_value(*thawer->next++);
}

static struct variable *take_binding(struct thawer *thawer)
{
    struct variable *variable = make_variable(thawer->space, *thawer->next++);
    const size_t flags = take_number(thawer);
    variable->is_assigned = flags & FLAG_ASSIGNED;
    variable->may_be_uninitialised = flags & FLAG_MAY_BE_UNINITIALISED;
    APPEND(thawer->space, &thawer->variables, variable);
    return variable;
}

static struct variable *take_use(struct thawer *thawer)
{
    const size_t number = take_number(thawer);
    ASSERT(number < thawer->variables.count, "a template binds every variable that it uses");
    return thawer->variables.items[number];
}

static struct function *take_function(struct thawer *thawer)
{
    struct function *function = NEW(thawer->space, struct function);
    function->name = keep(thawer->space, *thawer->next++);
    function->has_rest = take_number(thawer);
    for (size_t count = take_number(thawer); count > 0; count--)
        APPEND(thawer->space, &function->parameters, take_binding(thawer));
    return function;
}

static struct kept take_inlined_calls(struct thawer *thawer, struct kept outer_calls)
{
    struct workspace *space = thawer->space;
    value calls = *thawer->next++;
    if (calls == NIL)
        return outer_calls;
    struct list_builder all = EMPTY_LIST_BUILDER;
    for (intptr_t left = list_length(calls); left > thawer->finished_calls;
         left--, calls = cdr(calls))
        list_add(space->vm, &all, car(calls));
    return keep(space, list_finish(space->vm, &all, kept_value(space, outer_calls)));
}

static struct node *take_node(struct thawer *thawer)
{
    const size_t kind_and_flag = take_number(thawer);
    const size_t count = take_number(thawer);
    const struct position position = {*thawer->next++};
    struct node *node = make_node(thawer->space, kind_and_flag / 2, position, count);
    node->keeps_frame = kind_and_flag % 2;
    node->inlined_calls = take_inlined_calls(thawer, thawer->outer_calls);

    const size_t first_bound = thawer->variables.count;
    if (has_constant(node->kind))
        node->constant = keep(thawer->space, *thawer->next++);
    else if (node->kind == NODE_LOCAL || node->kind == NODE_SET_LOCAL)
        node->variable = take_use(thawer);
    else if (node->kind == NODE_BIND)
        node->variable = take_binding(thawer);
    else if (node->kind == NODE_LAMBDA || node->kind == NODE_RECEIVE)
        node->function = take_function(thawer);
    else if (node->kind == NODE_FIX)
        for (size_t i = 0; i < count; i++)
            take_binding(thawer);
    if (node->kind == NODE_LAMBDA)
        node->function->inlined_depth =
            (size_t)list_length(kept_value(thawer->space, node->inlined_calls));

    for (size_t i = 0; i < count; i++) {
        node->children[i] = take_node(thawer);
        if (node->kind == NODE_FIX) {
            struct variable *variable = thawer->variables.items[first_bound + i];
            variable->function = node->children[i]->function;
            variable->function->variable = variable;
        }
    }
    return node;
}

struct node *thaw_lambda(struct workspace *space, value template, const struct node *call)
{
    /* The lambda's name follows the four words that every node starts with. */
    const value *root = vector_items(template) + FIRST_NODE_INDEX;
    const value this_call = cons(space->vm, root[4], call->position.packed);
    const value calls = cons(space->vm, this_call, kept_value(space, call->inlined_calls));
    struct thawer thawer = {.space = space,
                            .next = root,
                            .outer_calls = keep(space, calls),
                            .finished_calls = list_length(root[3])};
    return take_node(&thawer);
}
