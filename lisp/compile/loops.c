/* lisp/compile/loops.c: local procedures that are entered from one place become loops there.
 *
 * If every mention of a procedure is a call, and all calls but one are tail calls from its own
 * body, then it always returns to that one call. Its body can stand there, and the other calls
 * become jumps. That covers named `let`, `do`, and helpers that are called once. */
#include "lisp/compile/compile.h"
#include "lisp/vm/run.h"

/* Bounds how much deeper a chain of helpers can make the tree. */
enum {
    DEEPEST_NESTING = 32
};

static size_t count_tail_calls(struct node *node, struct function *function, bool rewrite)
{
    if (known_callee(node) == function) {
        if (rewrite) {
            node->kind = NODE_CONTINUE;
            node->function = function;
            node->children++;
            node->count--;
        }
        return 1;
    }
    size_t calls = 0;
    for (size_t i = 0; i < node->count; i++)
        if (is_tail_child(node, i))
            calls += count_tail_calls(node->children[i], function, rewrite);
    return calls;
}

static bool is_within(const struct function *inner, const struct function *outer)
{
    while (inner && inner != outer)
        inner = inner->parent;
    return inner != NULL;
}

/* The one call from outside, or NULL if the lambda is no loop. */
static const struct call_site *find_only_entry(const struct node *lambda)
{
    struct function *function = lambda->function;
    const struct variable *variable = function->variable;
    if (variable->references != variable->calls || function->loop_depth >= DEEPEST_NESTING ||
        variable->calls != count_tail_calls(lambda->children[0], function, false) + 1)
        return NULL;
    const struct call_site *site = variable->call_sites;
    while (site && is_within(site->caller, function))
        site = site->next;
    return site;
}

static void make_loop(const struct node *lambda, const struct call_site *entry)
{
    struct function *function = lambda->function;
    struct node *loop = entry->call;
    count_tail_calls(lambda->children[0], function, true);
    loop->kind = NODE_LOOP;
    loop->function = function;
    memmove(loop->children, loop->children + 1, (loop->count - 1) * sizeof(struct node *));
    loop->children[loop->count - 1] = lambda->children[0];

    function->parent = entry->caller;
    uint32_t depth = function->loop_depth;
    for (struct function *outer = entry->caller; outer; outer = outer->parent)
        if (outer->loop_depth < ++depth)
            outer->loop_depth = depth;
}

/* Absorbing one procedure of a group can make a loop of another, as with even? and odd?. */
static void dissolve_group(struct node *fix)
{
    for (size_t before = SIZE_MAX; fix->count < before;) {
        before = fix->count;
        fix->count = 0;
        for (size_t i = 0; i < before; i++) {
            struct node *lambda = fix->children[i];
            const struct call_site *entry = find_only_entry(lambda);
            if (entry)
                make_loop(lambda, entry);
            else if (lambda->function->variable->references > 0)
                fix->children[fix->count++] = lambda;
        }
    }
}

/* Without the optimiser they stay procedures, but a backtrace still tells whose loops they are. */
static void note_loops(const struct node *fix)
{
    for (size_t i = 0; i < fix->count; i++) {
        struct function *function = fix->children[i]->function;
        const struct call_site *entry = find_only_entry(fix->children[i]);
        if (entry && entry->caller == function->parent)
            function->loop_entry = entry;
    }
}

static void note_call(struct workspace *space, struct node *call, struct function *caller)
{
    struct variable *variable = call->children[0]->variable;
    struct call_site *site = NEW(space, struct call_site);
    *site = (struct call_site){.call = call, .caller = caller, .next = variable->call_sites};
    variable->call_sites = site;
    variable->calls++;
}

static void visit(struct workspace *space, struct node *node, struct function *function)
{
    check_c_stack(space->vm, node->position);
    if (node->kind == NODE_LOCAL) {
        node->variable->references++;
    } else if (node->kind == NODE_LAMBDA) {
        node->function->parent = function;
        function = node->function;
    } else if (known_callee(node)) {
        note_call(space, node, function);
    }
    for (size_t i = 0; i < node->count; i++)
        visit(space, node->children[i], function);

    /* By the end of their block, every mention of these procedures has been counted. */
    for (size_t i = node->kind == NODE_BLOCK ? node->count : 0; i > 0; i--) {
        struct node *child = node->children[i - 1];
        if (child->kind == NODE_FIX && space->vm->optimise)
            dissolve_group(child);
        else if (child->kind == NODE_FIX)
            note_loops(child);
    }
}

void find_loops(struct workspace *space, struct node *lambda)
{
    visit(space, lambda, NULL);
}
