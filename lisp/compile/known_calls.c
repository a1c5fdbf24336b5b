/* lisp/compile/known_calls.c: rewriting calls to primitives into forms that have instructions. */
#include "lisp/compile/known_calls.h"

#include "lisp/equal/equal.h"
#include "lisp/object/global.h"
#include "lisp/object/table.h"
#include "lisp/vm/code.h"
#include "lisp/vm/run.h"

enum {
    LONGEST_UNROLLED_LIST = 4,
    LONGEST_NESTED_ARITHMETIC = 8,
};

value core_value(struct midden *vm, const char *name)
{
    const value symbol = intern(vm, name);
    const value bindings = as_environment(hook(vm, HOOK_CORE_ENVIRONMENT))->bindings;
    return as_global(table_ref(vm, bindings, symbol))->content;
}

bool has_instruction(value procedure)
{
    const struct primitive *primitive = primitive_of(procedure);
    for (size_t opcode = 0; primitive && opcode < OPCODE_COUNT; opcode++)
        if (strcmp(instruction_kinds[opcode].primitive, primitive->name) == 0)
            return true;
    return false;
}

bool is_primitive_node(const struct workspace *space, const struct node *node, const char *name)
{
    return node->kind == NODE_PRIMITIVE &&
           strcmp(primitive_of(kept_value(space, node->constant))->name, name) == 0;
}

static struct node *binary_node(struct workspace *space, const struct node *like,
                                struct kept primitive, struct node *left, struct node *right)
{
    struct node *node = make_node(space, NODE_PRIMITIVE, like->position, 2);
    node->inlined_calls = like->inlined_calls;
    node->constant = primitive;
    node->children[0] = left;
    node->children[1] = right;
    return rewrite_primitive(space, node);
}

static struct node *nest_to_the_left(struct workspace *space, const struct node *node)
{
    struct node *nested = node->children[0];
    for (size_t i = 1; i < node->count; i++)
        nested = binary_node(space, node, node->constant, nested, node->children[i]);
    return nested;
}

static struct node *unroll_list(struct workspace *space, const struct node *node)
{
    const struct kept cons_procedure = keep(space, core_value(space->vm, "cons"));
    struct node *list = constant_node(space, node->position, NIL);
    for (size_t i = node->count; i > 0; i--)
        list = binary_node(space, node, cons_procedure, node->children[i - 1], list);
    return list;
}

static bool is_one_of(const char *name, const char *const *names)
{
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names != NULL;
}

static bool is_small_constant(const struct node *node)
{
    return node->kind == NODE_CONSTANT && is_fixnum(node->constant.word) &&
           fixnum_value(node->constant.word) == (int32_t)fixnum_value(node->constant.word);
}

/* Small integers only, on which these primitives cannot fail. */
static bool can_fold(const struct node *node, const char *name)
{
    static const char *const total[] = {"+", "-", "*", "=", "<", ">", "<=", ">=", NULL};
    return is_small_constant(node->children[0]) && is_small_constant(node->children[1]) &&
           is_one_of(name, total);
}

static struct node *fold(struct workspace *space, const struct node *node)
{
    const value operands[] = {node->children[0]->constant.word, node->children[1]->constant.word};
    const struct primitive *primitive = primitive_of(kept_value(space, node->constant));
    return constant_node(space, node->position, primitive->function(space->vm, operands, 2));
}

static struct node *rewrite_binary(struct workspace *space, struct node *node, const char *name)
{
    static const char *const commutative[] = {"+",    "*",      "=",      "eq?",
                                              "eqv?", "equal?", "char=?", NULL};
    static const char *const equivalences[] = {"eqv?", "equal?", NULL};

    /* Instructions take their constant second. */
    if (node->children[0]->kind == NODE_CONSTANT && node->children[1]->kind != NODE_CONSTANT &&
        is_one_of(name, commutative)) {
        struct node *constant = node->children[0];
        node->children[0] = node->children[1];
        node->children[1] = constant;
    }
    if (node->children[1]->kind == NODE_CONSTANT && is_one_of(name, equivalences)) {
        const value constant = kept_value(space, node->children[1]->constant);
        if (!gc_is_reference(constant) || is_symbol(constant))
            node->constant = keep(space, core_value(space->vm, "eq?"));
    }
    return node;
}

struct node *rewrite_primitive(struct workspace *space, struct node *node)
{
    static const char *const arithmetic[] = {"+", "-", "*", "/", NULL};
    const char *name = primitive_of(kept_value(space, node->constant))->name;
    if (!space->vm->optimise)
        return node;
    if (strcmp(name, "list") == 0 && node->count <= LONGEST_UNROLLED_LIST)
        return unroll_list(space, node);
    if (strcmp(name, "values") == 0 && node->count == 1 && node->children[0]->count == 0)
        return node->children[0];
    if (node->count == 2)
        return can_fold(node, name) ? fold(space, node) : rewrite_binary(space, node, name);
    if (node->count > 2 && node->count <= LONGEST_NESTED_ARITHMETIC && is_one_of(name, arithmetic))
        return nest_to_the_left(space, node);
    return node;
}

struct node *call_constant(struct workspace *space, struct node *call)
{
    struct node *callee = call->children[0];
    const value procedure = kept_value(space, callee->constant);
    const size_t count = call->count - 1;
    if (is_procedure(procedure) && is_entered_by(procedure, OP_ENTER_CASES)) {
        const value clause = select_clause(procedure, count);
        if (clause != FALSE)
            callee->constant = keep(space, clause);
        return call;
    }
    const struct primitive *primitive = primitive_of(procedure);
    if (!primitive || !arity_allows(primitive->arity, count))
        return call;
    call->kind = NODE_PRIMITIVE;
    call->constant = callee->constant;
    call->children++;
    call->count--;
    return rewrite_primitive(space, call);
}

static bool is_built_in(value global)
{
    return environment_is(as_global(global)->home, ENVIRONMENT_BUILT_IN);
}

struct node *receive_directly(struct workspace *space, value global, const struct node *call)
{
    if (call->count != 3 || call->children[2]->kind != NODE_LAMBDA || !is_built_in(global) ||
        !symbol_is(as_global(global)->name, "call-with-values"))
        return NULL;
    const struct node *consumer = call->children[2];
    struct node *production = make_node(space, NODE_CALL, call->position, 1);
    struct node *receive = make_node(space, NODE_RECEIVE, call->position, 1);
    production->inlined_calls = receive->inlined_calls = call->inlined_calls;
    production->children[0] = call->children[1];
    receive->function = consumer->function;
    receive->children[0] = production;

    struct node *block = make_node(space, NODE_BLOCK, call->position, 2);
    block->children[0] = receive;
    block->children[1] = consumer->children[0];
    return block;
}

static bool is_in_user_code(const struct workspace *space, const struct node *node)
{
    bool found = is_user_position(node->position);
    for (value calls = kept_value(space, node->inlined_calls); calls != NIL; calls = cdr(calls))
        found |= is_user_position((struct position){cdr(car(calls))});
    return found;
}

/* As define-record-type makes them: they have no place of their own, and call nothing of the
 * user's. */
static bool is_placeless_procedure(value global)
{
    const value content = as_global(global)->content;
    return is_procedure(content) && procedure_name(content) == as_global(global)->name &&
           !is_entered_by(content, OP_ENTER_CASES) &&
           as_code(as_procedure(content)->code)->positions == FALSE;
}

bool should_keep_frame(const struct workspace *space, value global, const struct node *call)
{
    /* These promise to make their own last call in tail position. */
    static const char *const transparent[] = {"apply",
                                              "call-with-current-continuation",
                                              "call-with-values",
                                              "eval",
                                              "any",
                                              "every",
                                              "hash-table-ref",
                                              NULL};
    const bool is_placeless = !space->vm->optimise && is_placeless_procedure(global);
    return (is_built_in(global) || is_placeless) && is_in_user_code(space, call) &&
           !is_one_of(symbol_name(as_global(global)->name), transparent);
}
