/* lisp/compile/generate_switch.c: `case`, and conditionals like it, without a search. */
#include "lisp/compile/generator.h"
#include "lisp/compile/known_calls.h"
#include "lisp/object/table.h"

/* A few comparisons are quicker than a lookup. */
enum {
    FEWEST_KEYS = 5
};

struct comparisons {
    struct node *const *nodes;
    size_t count;
};

static struct comparisons comparisons_of(const struct node *cond, size_t index)
{
    const struct node *test = cond->children[index];
    return test->kind == NODE_OR ? (struct comparisons){test->children, test->count}
                                 : (struct comparisons){&cond->children[index], 1};
}

/* The variable that `node` compares with a symbol or an immediate, or NULL. */
static const struct node *compared_variable(const struct workspace *space, const struct node *node)
{
    if (!is_primitive_node(space, node, "eq?") || node->children[0]->kind != NODE_LOCAL ||
        node->children[1]->kind != NODE_CONSTANT)
        return NULL;
    const value constant = kept_value(space, node->children[1]->constant);
    return !gc_is_reference(constant) || is_symbol(constant) ? node->children[0] : NULL;
}

static bool all_compare(const struct workspace *space, struct comparisons comparisons,
                        const struct variable *variable)
{
    for (size_t i = 0; i < comparisons.count; i++) {
        const struct node *compared = compared_variable(space, comparisons.nodes[i]);
        if (!compared || compared->variable != variable)
            return false;
    }
    return true;
}

static value make_arm_table(struct workspace *space, const struct node *cond, size_t arms,
                            size_t keys)
{
    /* Roomy, so that most lookups end at their first probe; and backwards, so that the first
     * clause with a key wins. */
    const value table = make_table(space->vm, 2 * keys);
    for (size_t arm = arms; arm-- > 0;) {
        const struct comparisons comparisons = comparisons_of(cond, 2 * arm);
        for (size_t i = 0; i < comparisons.count; i++)
            table_set(space->vm, table,
                      kept_value(space, comparisons.nodes[i]->children[1]->constant),
                      make_fixnum((intptr_t)arm));
    }
    return table;
}

size_t generate_switch(struct generator *generator, const struct node *cond, struct context context,
                       struct label done)
{
    struct workspace *space = generator->space;
    const struct node *key =
        cond->count > 1 ? compared_variable(space, comparisons_of(cond, 0).nodes[0]) : NULL;
    size_t arms = 0;
    size_t keys = 0;
    while (key && 2 * arms + 1 < cond->count &&
           all_compare(space, comparisons_of(cond, 2 * arms), key->variable))
        keys += comparisons_of(cond, 2 * arms++).count;
    if (keys < FEWEST_KEYS)
        return 0;

    const struct kept table = keep(space, make_arm_table(space, cond, arms, keys));
    const uint32_t top = generator->top;
    const uint32_t slot = node_slot(generator, key);
    struct line *line = emit(generator, OP_SWITCH, cond);
    line->integers[0] = (uint32_t)arms;
    line->constants[0] = table;
    add_source(generator, line, slot);
    generator->top = top;

    const struct label otherwise = make_label(generator);
    struct label *labels = NEW_ARRAY(generator->listing->scratch, struct label, arms);
    for (size_t arm = 0; arm < arms; arm++) {
        labels[arm] = make_label(generator);
        emit(generator, OP_ARM, cond)->target = labels[arm].number;
    }
    emit_jump(generator, otherwise, cond);
    for (size_t arm = 0; arm < arms; arm++) {
        place_label(generator, labels[arm]);
        generate_node(generator, cond->children[2 * arm + 1], context);
        emit_jump(generator, done, cond);
    }
    place_label(generator, otherwise);
    return 2 * arms;
}
