/* lisp/compile/simplify.c: one walk that replaces what is known by something cheaper.
 *
 * Constant globals become constants, a lambda that is called on the spot becomes a block, a
 * variable that only names a constant or another variable disappears, and a call to a small
 * constant procedure becomes a copy of its body. */
#include "lisp/compile/compile.h"
#include "lisp/compile/known_calls.h"
#include "lisp/compile/template.h"
#include "lisp/object/global.h"
#include "lisp/vm/code.h"
#include "lisp/vm/run.h"

enum {
    SMALL_TEMPLATE = 36,
    /* A larger one pays when it is given a lambda, which then needs no closure and no call. */
    LARGEST_TEMPLATE = 80,
    DEEPEST_INLINING = 4,
};

struct simplifier {
    struct workspace *space;
    unsigned inlining_depth;
    /* While its lambda is simplified: a constant global, and the variable that stands for it. */
    value defined_global;
    struct variable *self;
    bool is_recursive;
};

static struct node *simplify_node(struct simplifier *pass, struct node *node);

static void simplify_children(struct simplifier *pass, struct node *node, size_t first)
{
    for (size_t i = first; i < node->count; i++)
        node->children[i] = simplify_node(pass, node->children[i]);
}

/* ---- Variables ------------------------------------------------------------------------------- */

/* The constant global that `global` is or stands for, or FALSE. Where the user may yet redefine a
 * built-in name, only instructions are resolved; other calls go through the variable. */
static value find_constant(const struct midden *vm, value global)
{
    const value origin = as_global(global)->origin;
    if (global_is_constant(global))
        return global;
    if (origin == FALSE || global_is(global, GLOBAL_DEFINED | GLOBAL_ASSIGNED) ||
        !global_is_constant(origin))
        return FALSE;
    const bool is_final = global_is_never_assigned(global) ||
                          (vm->optimise && has_instruction(as_global(origin)->content));
    return is_final ? origin : FALSE;
}

static struct node *simplify_global(struct simplifier *pass, struct node *node)
{
    const value global = kept_value(pass->space, node->constant);
    if (global == pass->defined_global) {
        pass->is_recursive = true;
        node->kind = NODE_LOCAL;
        node->variable = pass->self;
        return node;
    }
    const value constant = find_constant(pass->space->vm, global);
    if (constant != FALSE && pass->space->vm->optimise) {
        node->kind = NODE_CONSTANT;
        node->constant = keep(pass->space, as_global(constant)->content);
    }
    return node;
}

static bool is_trivial(const struct node *node)
{
    return node->kind == NODE_CONSTANT ||
           (node->kind == NODE_LOCAL && !node->variable->is_assigned);
}

static struct node *simplify_local(struct node *node)
{
    if (node->variable->replacement)
        *node = *node->variable->replacement;
    return node;
}

/* ---- Blocks ---------------------------------------------------------------------------------- */

/* `init` is simplified already. */
static void add_binding(struct simplifier *pass, struct node_list *block, struct variable *variable,
                        struct node *init)
{
    struct workspace *space = pass->space;
    const bool is_known = !variable->is_assigned && space->vm->optimise;
    if (is_known && is_trivial(init))
        variable->replacement = init;
    else if (is_known && init->kind == NODE_LAMBDA)
        APPEND(space, block, fix_node(space, variable, init));
    else
        APPEND(space, block, variable_node(space, NODE_BIND, variable, init));
}

static struct node *simplify_block(struct simplifier *pass, struct node *node)
{
    struct node_list block = {0};
    for (size_t i = 0; i < node->count; i++) {
        struct node *child = node->children[i];
        if (child->kind == NODE_BIND) {
            add_binding(pass, &block, child->variable, simplify_node(pass, child->children[0]));
            continue;
        }
        child = simplify_node(pass, child);
        if (i + 1 == node->count || !is_trivial(child))
            APPEND(pass->space, &block, child);
    }
    return block_of_list(pass->space, node->position, block);
}

/* The arguments are simplified already, the body is not. An assigned parameter gets its box only
 * after the last argument, or a continuation captured in one would share it between re-entries. */
static struct node *bind_arguments(struct simplifier *pass, const struct node *lambda,
                                   const struct node *call)
{
    struct workspace *space = pass->space;
    const struct variable_list parameters = lambda->function->parameters;
    struct node_list block = {0};
    struct node_list boxings = {0};
    for (size_t i = 0; i < parameters.count; i++) {
        struct variable *variable = parameters.items[i];
        if (variable->is_assigned && i + 1 < parameters.count) {
            variable = make_variable(space, FALSE);
            APPEND(space, &boxings,
                   variable_node(space, NODE_BIND, parameters.items[i],
                                 local_node(space, call->position, variable)));
        }
        add_binding(pass, &block, variable, call->children[1 + i]);
    }
    for (size_t i = 0; i < boxings.count; i++)
        APPEND(space, &block, simplify_node(pass, boxings.items[i]));
    APPEND(space, &block, simplify_node(pass, lambda->children[0]));
    return block_of_list(space, call->position, block);
}

static struct node *simplify_cond(struct simplifier *pass, struct node *node)
{
    size_t kept = 0;
    struct node *otherwise = last_child(node);
    for (size_t i = 0; i + 1 < node->count; i += 2) {
        struct node *test = simplify_node(pass, node->children[i]);
        if (test->kind != NODE_CONSTANT) {
            node->children[kept++] = test;
            node->children[kept++] = simplify_node(pass, node->children[i + 1]);
        } else if (test->constant.word != FALSE) {
            otherwise = node->children[i + 1];
            break;
        }
    }
    node->children[kept] = simplify_node(pass, otherwise);
    node->count = kept + 1;
    return kept == 0 ? node->children[0] : node;
}

/* ---- Calls ----------------------------------------------------------------------------------- */

static bool has_lambda_argument(const struct node *call)
{
    for (size_t i = 1; i < call->count; i++)
        if (call->children[i]->kind == NODE_LAMBDA)
            return true;
    return false;
}

/* A global has a list of templates: one for each clause of a case-lambda that is small enough. */
static value choose_template(const struct simplifier *pass, value global, const struct node *call)
{
    if (pass->inlining_depth == DEEPEST_INLINING)
        return FALSE;
    for (value rest = as_global(global)->template; is_pair(rest); rest = cdr(rest))
        if (template_parameter_count(car(rest)) == call->count - 1 &&
            (template_node_count(car(rest)) <= SMALL_TEMPLATE || has_lambda_argument(call)))
            return car(rest);
    return FALSE;
}

static struct node *inline_call(struct simplifier *pass, value template, const struct node *call)
{
    pass->inlining_depth++;
    struct node *body = bind_arguments(pass, thaw_lambda(pass->space, template, call), call);
    pass->inlining_depth--;
    return body;
}

static struct node *simplify_call(struct simplifier *pass, struct node *call)
{
    struct workspace *space = pass->space;
    struct node *callee = call->children[0];
    const value global = callee->kind == NODE_GLOBAL
                             ? find_constant(space->vm, kept_value(space, callee->constant))
                             : FALSE;
    const bool is_known = global != FALSE && space->vm->optimise;
    struct node *received = is_known ? receive_directly(space, global, call) : NULL;
    if (received)
        return simplify_node(pass, received);

    simplify_children(pass, call, 1);
    if (callee->kind == NODE_LAMBDA && !callee->function->has_rest &&
        callee->function->parameters.count == call->count - 1)
        return bind_arguments(pass, callee, call);

    const value template = is_known ? choose_template(pass, global, call) : FALSE;
    if (template != FALSE)
        return inline_call(pass, template, call);
    call->children[0] = simplify_node(pass, callee);
    if (global != FALSE && should_keep_frame(space, global, call))
        call->keeps_frame = true;
    return call->children[0]->kind == NODE_CONSTANT ? call_constant(space, call) : call;
}

/* ---- Definitions ----------------------------------------------------------------------------- */

static bool is_case_lambda(const struct workspace *space, const struct node *node)
{
    return is_primitive_node(space, node, "%case-lambda");
}

static void save_templates(struct workspace *space, value global, const struct node *procedure)
{
    const bool has_clauses = is_case_lambda(space, procedure);
    struct list_builder templates = EMPTY_LIST_BUILDER;
    for (size_t i = has_clauses; i < (has_clauses ? procedure->count : 1); i++) {
        const struct node *clause = has_clauses ? procedure->children[i] : procedure;
        const value template = freeze_lambda(space, clause, LARGEST_TEMPLATE);
        /* A clause without a template may be the one that a later clause's calls belong to. */
        if (template == FALSE)
            break;
        list_add(space->vm, &templates, template);
    }
    store(space->vm, &as_global(global)->template, templates.first);
}

/* A constant procedure that calls itself does so through a local variable, which makes those calls
 * known ones, and the ones in tail position jumps. */
static struct node *simplify_definition(struct simplifier *pass, struct node *node)
{
    struct workspace *space = pass->space;
    const value global = kept_value(space, node->constant);
    const bool is_constant = global_is_never_assigned(global) && space->vm->optimise;
    if (is_constant && node->children[0]->kind == NODE_LAMBDA) {
        pass->defined_global = global;
        pass->self = make_variable(space, as_global(global)->name);
    }
    struct node *init = node->children[0] = simplify_node(pass, node->children[0]);
    if (pass->is_recursive) {
        struct node *block = make_node(space, NODE_BLOCK, init->position, 2);
        block->children[0] = fix_node(space, pass->self, init);
        block->children[1] = local_node(space, init->position, pass->self);
        node->children[0] = block;
    } else if (is_constant) {
        save_templates(space, global, init);
    }
    pass->defined_global = FALSE;
    pass->is_recursive = false;
    return node;
}

static struct node *simplify_node(struct simplifier *pass, struct node *node)
{
    check_c_stack(pass->space->vm, node->position);
    switch (node->kind) {
    case NODE_LOCAL:
        return simplify_local(node);
    case NODE_GLOBAL:
        return simplify_global(pass, node);
    case NODE_DEFINE_GLOBAL:
        return simplify_definition(pass, node);
    case NODE_CALL:
        return simplify_call(pass, node);
    case NODE_COND:
        return simplify_cond(pass, node);
    case NODE_BLOCK:
        return simplify_block(pass, node);
    case NODE_PRIMITIVE:
        simplify_children(pass, node, 0);
        return rewrite_primitive(pass->space, node);
    default:
        simplify_children(pass, node, 0);
        return node;
    }
}

struct node *simplify(struct workspace *space, struct node *tree)
{
    struct simplifier pass = {.space = space, .defined_global = FALSE};
    return simplify_node(&pass, tree);
}
