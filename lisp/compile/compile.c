/* lisp/compile/compile.c: the passes, in order. */
#include "lisp/compile/compile.h"

#include "lisp/compile/listing.h"

static struct node *wrap_in_thunk(struct workspace *space, struct node *tree,
                                  enum top_level_call last_call)
{
    if (last_call == KEEP_TOP_LEVEL_FRAME) {
        struct variable *result = make_variable(space, FALSE);
        struct node *block = make_node(space, NODE_BLOCK, tree->position, 2);
        block->children[0] = variable_node(space, NODE_BIND, result, tree);
        block->children[1] = local_node(space, tree->position, result);
        tree = block;
    }
    struct node *thunk = make_node(space, NODE_LAMBDA, tree->position, 1);
    thunk->function = NEW(space, struct function);
    thunk->function->name = keep(space, TRUE);
    thunk->children[0] = tree;
    return thunk;
}

/* Procedures refer to each other's code, so all code objects exist before any is filled. */
static void assemble_all(struct workspace *space, struct function_list functions,
                         struct listing *listings)
{
    for (size_t i = 0; i < functions.count; i++) {
        const struct function *function = functions.items[i];
        const value code = allocate_code(&listings[i]);
        keep_at(space, function->code, code);
        if (function->representation == REPRESENT_STATIC)
            keep_at(space, function->procedure, make_procedure(space->vm, code, 0));
    }
    for (size_t i = 0; i < functions.count; i++)
        assemble(&listings[i], kept_value(space, functions.items[i]->code));
}

value compile(struct workspace *space, struct node *tree, enum top_level_call last_call)
{
    struct node *thunk = wrap_in_thunk(space, simplify(space, tree), last_call);
    find_loops(space, thunk);
    const struct function_list functions = plan_closures(space, thunk);
    for (size_t i = 0; i < functions.count; i++) {
        functions.items[i]->code = keep_later(space);
        functions.items[i]->procedure = keep_later(space);
    }

    /* The listings are most of the memory, and nothing needs them afterwards. */
    struct workspace scratch;
    open_workspace(space->vm, &scratch);
    struct listing *listings = NEW_ARRAY(&scratch, struct listing, functions.count);
    for (size_t i = 0; i < functions.count; i++) {
        listings[i] =
            (struct listing){.space = space, .scratch = &scratch, .function = functions.items[i]};
        generate(&listings[i]);
        straighten_jumps(&listings[i]);
        find_live_slots(&listings[i]);
    }
    assemble_all(space, functions, listings);
    pop_cleanup(space->vm);
    return kept_value(space, thunk->function->procedure);
}
