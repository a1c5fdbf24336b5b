/* lisp/expand/procedures.c: lambda, case-lambda, and the forms that bind without recursion. */
#include "lisp/compile/known_calls.h"
#include "lisp/expand/expander.h"

static struct function *make_function(struct expander *expander)
{
    struct function *function = NEW(&expander->space, struct function);
    function->name = keep(&expander->space, FALSE);
    return function;
}

/* A circular list of parameters binds some name twice, so this ends. */
struct function *bind_parameters(struct expander *expander, value parameters)
{
    struct function *function = make_function(expander);
    for (; is_pair(parameters); parameters = cdr(parameters))
        APPEND(&expander->space, &function->parameters, bind_variable(expander, car(parameters)));
    function->has_rest = parameters != NIL;
    if (function->has_rest)
        APPEND(&expander->space, &function->parameters, bind_variable(expander, parameters));
    return function;
}

static struct node *binder_node(struct expander *expander, enum node_kind kind,
                                struct function *function, struct node *child)
{
    struct node *node = make_node(&expander->space, kind, expander->position, 1);
    node->function = function;
    node->children[0] = child;
    return node;
}

struct node *expand_procedure(struct expander *expander, value parameters, value body)
{
    enter_scope(expander);
    struct function *function = bind_parameters(expander, parameters);
    struct node *lambda = binder_node(expander, NODE_LAMBDA, function, expand_body(expander, body));
    leave_scope(expander);
    return lambda;
}

struct node *expand_lambda(struct expander *expander, value form)
{
    expect_length(expander, SPECIAL_LAMBDA, form, 3, SIZE_MAX);
    return expand_procedure(expander, cadr(form), cddr(form));
}

/* (%case-lambda name clause ...) */
struct node *expand_case_lambda(struct expander *expander, value form)
{
    struct node_list operands = {0};
    expect_length(expander, SPECIAL_CASE_LAMBDA, form, 1, SIZE_MAX);
    ADD_NODE(expander, &operands, constant_here(expander, FALSE));
    for (value rest = cdr(form); rest != NIL; rest = cdr(rest)) {
        expect_length(expander, SPECIAL_CASE_LAMBDA, car(rest), 2, SIZE_MAX);
        ADD_NODE(expander, &operands, expand_procedure(expander, car(car(rest)), cdr(car(rest))));
    }
    struct node *node = node_here(expander, NODE_PRIMITIVE, operands);
    node->constant = keep(&expander->space, core_value(expander->vm, "%case-lambda"));
    return node;
}

struct node *name_procedure(struct expander *expander, struct node *tree, value name)
{
    if (tree->kind == NODE_LAMBDA) {
        tree->function->name = keep(&expander->space, original_symbol(name));
    } else if (is_primitive_node(&expander->space, tree, "%case-lambda")) {
        tree->children[0]->constant = keep(&expander->space, original_symbol(name));
        for (size_t i = 1; i < tree->count; i++)
            name_procedure(expander, tree->children[i], name);
    }
    return tree;
}

/* ---- let and do ------------------------------------------------------------------------------ */

/* The init of a (variable init ...) clause. */
static struct node *expand_init(struct expander *expander, enum special special, value clause)
{
    expect_length(expander, special, clause, 2, special == SPECIAL_DO ? 3 : 2);
    struct node *init = expand_car(expander, cdr(clause));
    return is_symbol(car(clause)) ? name_procedure(expander, init, car(clause)) : init;
}

/* A call to the inits of `clauses` whose operator is still missing; lists their variables too. */
static struct node *start_let_call(struct expander *expander, enum special special, value clauses,
                                   value *variables)
{
    struct list_builder names = EMPTY_LIST_BUILDER;
    struct node_list call = {0};
    expect_length(expander, special, clauses, 0, SIZE_MAX);
    ADD_NODE(expander, &call, NULL);
    for (; clauses != NIL; clauses = cdr(clauses)) {
        ADD_NODE(expander, &call, expand_init(expander, special, car(clauses)));
        list_add(expander->vm, &names, car(car(clauses)));
    }
    *variables = names.first;
    return node_here(expander, NODE_CALL, call);
}

/* Binds `self` to a lambda that may mention it, and makes it the operator of `call`. */
static struct node *call_recursively(struct expander *expander, struct variable *self,
                                     struct node *lambda, struct node *call)
{
    struct workspace *space = &expander->space;
    struct node_list block = {0};
    if (!self->is_assigned) {
        ADD_NODE(expander, &block, fix_node(space, self, lambda));
        call->children[0] = local_here(expander, self);
        ADD_NODE(expander, &block, call);
        return node_here(expander, NODE_BLOCK, block);
    }
    /* The first call is to the lambda, even if an init returns again after `self` has changed. */
    ADD_NODE(expander, &block,
             variable_node(space, NODE_BIND, self, constant_here(expander, FALSE)));
    ADD_NODE(expander, &block, variable_node(space, NODE_SET_LOCAL, self, lambda));
    ADD_NODE(expander, &block, local_here(expander, self));
    call->children[0] = node_here(expander, NODE_BLOCK, block);
    return call;
}

static struct node *expand_named_let(struct expander *expander, value form)
{
    value variables;
    expect_length(expander, SPECIAL_LET, form, 4, SIZE_MAX);
    struct node *call = start_let_call(expander, SPECIAL_LET, caddr(form), &variables);
    enter_scope(expander);
    struct variable *self = bind_variable(expander, cadr(form));
    struct node *lambda = expand_procedure(expander, variables, cdr(cddr(form)));
    leave_scope(expander);
    return call_recursively(expander, self, name_procedure(expander, lambda, cadr(form)), call);
}

struct node *expand_let(struct expander *expander, value form)
{
    value variables;
    expect_length(expander, SPECIAL_LET, form, 3, SIZE_MAX);
    if (is_symbol(cadr(form)))
        return expand_named_let(expander, form);
    struct node *call = start_let_call(expander, SPECIAL_LET, cadr(form), &variables);
    call->children[0] = expand_procedure(expander, variables, cddr(form));
    return call;
}

/* (if test (begin result ...) (begin command ... (self step ...))) */
static struct node *expand_do_body(struct expander *expander, value form, struct variable *self)
{
    struct node_list choice = {0};
    ADD_NODE(expander, &choice, expand_car(expander, caddr(form)));
    ADD_NODE(expander, &choice, expand_sequence(expander, cdr(caddr(form))));

    struct node_list iteration = {0};
    ADD_NODE(expander, &iteration, expand_body(expander, cdr(cddr(form))));
    struct node_list again = {0};
    ADD_NODE(expander, &again, local_here(expander, self));
    for (value clauses = cadr(form); clauses != NIL; clauses = cdr(clauses)) {
        const value step = cddr(car(clauses));
        ADD_NODE(expander, &again, expand_car(expander, step == NIL ? car(clauses) : step));
    }
    ADD_NODE(expander, &iteration, node_here(expander, NODE_CALL, again));
    ADD_NODE(expander, &choice, node_here(expander, NODE_BLOCK, iteration));
    return node_here(expander, NODE_COND, choice);
}

struct node *expand_do(struct expander *expander, value form)
{
    value variables;
    expect_length(expander, SPECIAL_DO, form, 3, SIZE_MAX);
    expect_length(expander, SPECIAL_DO, caddr(form), 1, SIZE_MAX);
    struct node *call = start_let_call(expander, SPECIAL_DO, cadr(form), &variables);
    struct variable *self = make_variable(&expander->space, FALSE);
    enter_scope(expander);
    struct function *function = bind_parameters(expander, variables);
    struct node *body = expand_do_body(expander, form, self);
    leave_scope(expander);
    return call_recursively(expander, self, binder_node(expander, NODE_LAMBDA, function, body),
                            call);
}

/* ---- let*, let-values and let*-values -------------------------------------------------------- */

/* Ends a block with the body of `form`, and leaves the scopes down to `depth`. */
static struct node *finish_block(struct expander *expander, struct node_list block, value form,
                                 uint32_t depth)
{
    ADD_NODE(expander, &block, expand_body(expander, cddr(form)));
    while (expander->depth > depth)
        leave_scope(expander);
    return node_here(expander, NODE_BLOCK, block);
}

static value clauses_of(struct expander *expander, enum special special, value form)
{
    expect_length(expander, special, form, 3, SIZE_MAX);
    expect_length(expander, special, cadr(form), 0, SIZE_MAX);
    return cadr(form);
}

struct node *expand_let_star(struct expander *expander, value form)
{
    const uint32_t depth = expander->depth;
    struct node_list block = {0};
    for (value rest = clauses_of(expander, SPECIAL_LET_STAR, form); rest != NIL; rest = cdr(rest)) {
        struct node *init = expand_init(expander, SPECIAL_LET_STAR, car(rest));
        enter_scope(expander);
        struct variable *variable = bind_variable(expander, car(car(rest)));
        ADD_NODE(expander, &block, variable_node(&expander->space, NODE_BIND, variable, init));
    }
    return finish_block(expander, block, form, depth);
}

/* Its parameters are still missing. */
static struct node *start_receive(struct expander *expander, enum special special, value clause)
{
    expect_length(expander, special, clause, 2, 2);
    struct node *receive =
        binder_node(expander, NODE_RECEIVE, NULL, expand_car(expander, cdr(clause)));
    receive->position = position_of_form(expander, clause);
    return receive;
}

/* An assigned variable gets its box only after the last init, or a continuation captured in a later
 * one would share the box between re-entries. */
static void postpone_boxes(struct expander *expander, struct function *receiver,
                           struct node_list *block)
{
    for (size_t i = 0; i < receiver->parameters.count; i++) {
        struct variable *variable = receiver->parameters.items[i];
        if (!variable->is_assigned)
            continue;
        struct variable *received = make_variable(&expander->space, FALSE);
        receiver->parameters.items[i] = received;
        ADD_NODE(
            expander, block,
            variable_node(&expander->space, NODE_BIND, variable, local_here(expander, received)));
    }
}

struct node *expand_let_values(struct expander *expander, value form)
{
    const value clauses = clauses_of(expander, SPECIAL_LET_VALUES, form);
    struct node_list block = {0};
    for (value rest = clauses; rest != NIL; rest = cdr(rest))
        ADD_NODE(expander, &block, start_receive(expander, SPECIAL_LET_VALUES, car(rest)));
    enter_scope(expander);
    value rest = clauses;
    for (size_t i = 0; i < block.count; i++, rest = cdr(rest))
        block.items[i]->function = bind_parameters(expander, car(car(rest)));
    struct node *body = expand_body(expander, cddr(form));
    leave_scope(expander);
    for (size_t i = 0, inits = block.count; i + 1 < inits; i++)
        postpone_boxes(expander, block.items[i]->function, &block);
    ADD_NODE(expander, &block, body);
    return node_here(expander, NODE_BLOCK, block);
}

struct node *expand_let_star_values(struct expander *expander, value form)
{
    const uint32_t depth = expander->depth;
    struct node_list block = {0};
    for (value rest = clauses_of(expander, SPECIAL_LET_STAR_VALUES, form); rest != NIL;
         rest = cdr(rest)) {
        struct node *receive = start_receive(expander, SPECIAL_LET_STAR_VALUES, car(rest));
        enter_scope(expander);
        receive->function = bind_parameters(expander, car(car(rest)));
        ADD_NODE(expander, &block, receive);
    }
    return finish_block(expander, block, form, depth);
}
