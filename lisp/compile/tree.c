/* lisp/compile/tree.c: making and inspecting nodes. */
#include "lisp/compile/tree.h"

struct node *node_of_list(struct workspace *space, enum node_kind kind, struct position position,
                          struct node_list children)
{
    struct node *node = NEW(space, struct node);
    node->kind = kind;
    node->position = position;
    node->inlined_calls = keep(space, NIL);
    node->count = children.count;
    node->children = children.items;
    return node;
}

struct node *make_node(struct workspace *space, enum node_kind kind, struct position position,
                       size_t count)
{
    const struct node_list children = {NEW_ARRAY(space, struct node *, count), count, count};
    return node_of_list(space, kind, position, children);
}

struct node *block_of_list(struct workspace *space, struct position position,
                           struct node_list statements)
{
    return statements.count == 1 ? statements.items[0]
                                 : node_of_list(space, NODE_BLOCK, position, statements);
}

struct node *constant_node(struct workspace *space, struct position position, value constant)
{
    struct node *node = make_node(space, NODE_CONSTANT, position, 0);
    node->constant = keep(space, constant);
    return node;
}

struct node *local_node(struct workspace *space, struct position position,
                        struct variable *variable)
{
    struct node *node = make_node(space, NODE_LOCAL, position, 0);
    node->variable = variable;
    return node;
}

struct node *variable_node(struct workspace *space, enum node_kind kind, struct variable *variable,
                           struct node *child)
{
    struct node *node = make_node(space, kind, child->position, 1);
    node->inlined_calls = child->inlined_calls;
    node->variable = variable;
    node->children[0] = child;
    return node;
}

struct node *fix_node(struct workspace *space, struct variable *variable, struct node *lambda)
{
    ASSERT(lambda->kind == NODE_LAMBDA, "the node is a lambda");
    struct node *fix = make_node(space, NODE_FIX, lambda->position, 1);
    fix->children[0] = lambda;
    variable->function = lambda->function;
    lambda->function->variable = variable;
    return fix;
}

struct variable *make_variable(struct workspace *space, value name)
{
    struct variable *variable = NEW(space, struct variable);
    variable->name = keep(space, name);
    return variable;
}

bool is_tail_child(const struct node *node, size_t index)
{
    ASSERT(index < node->count, "the node has this child");
    const bool is_last = index + 1 == node->count;
    switch (node->kind) {
    case NODE_COND:
        return is_last || index % 2 == 1;
    case NODE_AND:
    case NODE_OR:
    case NODE_BLOCK:
    case NODE_LOOP:
        return is_last;
    default:
        return false;
    }
}

struct function *known_callee(const struct node *call)
{
    if (call->kind != NODE_CALL || call->children[0]->kind != NODE_LOCAL)
        return NULL;
    struct function *function = call->children[0]->variable->function;
    const bool fits =
        function && !function->has_rest && function->parameters.count == call->count - 1;
    return fits ? function : NULL;
}
