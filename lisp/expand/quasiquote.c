/* lisp/expand/quasiquote.c: templates become calls that build only the parts that vary. */
#include "lisp/expand/expander.h"
#include "lisp/vm/run.h"

enum {
    LONGEST_CHAIN_OF_CONSES = 8
};

/* Each of these returns NULL for a template with nothing to evaluate. */
static struct node *expand_template(struct expander *expander, value template, size_t level);

static bool is_use_of(struct expander *expander, value template, enum special keyword)
{
    return is_pair(template) && is_pair(cdr(template)) && cddr(template) == NIL &&
           is_keyword(expander, car(template), keyword);
}

static bool is_quotation(struct expander *expander, value template)
{
    return is_use_of(expander, template, SPECIAL_UNQUOTE) ||
           is_use_of(expander, template, SPECIAL_UNQUOTE_SPLICING) ||
           is_use_of(expander, template, SPECIAL_QUASIQUOTE);
}

static struct node *or_quoted(struct expander *expander, struct node *tree, value template)
{
    return tree ? tree : constant_here(expander, strip_aliases(expander->vm, template));
}

static struct node *call_core(struct expander *expander, const char *name,
                              struct node *const *arguments, size_t count)
{
    struct node_list call = start_core_call(expander, name);
    for (size_t i = 0; i < count; i++)
        ADD_NODE(expander, &call, arguments[i]);
    return node_here(expander, NODE_CALL, call);
}

/* Turns the elements gathered since the last splice into one more list to append. */
static void end_run(struct expander *expander, struct node_list *lists, struct node_list *run)
{
    if (run->count > 0)
        ADD_NODE(expander, lists, call_core(expander, "list", run->items, run->count));
    run->count = 0;
}

static struct node *join(struct expander *expander, struct node_list lists, struct node_list run,
                         struct node *tail)
{
    if (run.count > LONGEST_CHAIN_OF_CONSES)
        end_run(expander, &lists, &run);
    while (run.count > 0) {
        struct node *const pair[] = {run.items[--run.count], tail};
        tail = call_core(expander, "cons", pair, 2);
    }
    if (lists.count == 0)
        return tail;
    /* A splice at the very end is shared, and may be no list. */
    if (tail->kind != NODE_CONSTANT || tail->constant.word != NIL)
        ADD_NODE(expander, &lists, tail);
    return call_core(expander, "append", lists.items, lists.count);
}

/* A vector's elements have no tail, so `(a unquote b)` is three symbols there. */
static struct node *expand_elements(struct expander *expander, value template, size_t level,
                                    bool may_have_tail)
{
    struct node_list lists = {0};
    struct node_list run = {0};
    bool varies = false;
    if (list_length(template) == CIRCULAR_LIST)
        return NULL;
    for (; is_pair(template) && !(may_have_tail && is_quotation(expander, template));
         template = cdr(template)) {
        const value element = car(template);
        if (level == 0 && is_use_of(expander, element, SPECIAL_UNQUOTE_SPLICING)) {
            end_run(expander, &lists, &run);
            ADD_NODE(expander, &lists, expand_car(expander, cdr(element)));
            varies = true;
        } else {
            struct node *tree = expand_template(expander, element, level);
            varies |= tree != NULL;
            ADD_NODE(expander, &run, or_quoted(expander, tree, element));
        }
    }
    struct node *tail = expand_template(expander, template, level);
    return varies || tail ? join(expander, lists, run, or_quoted(expander, tail, template)) : NULL;
}

static struct node *expand_quotation(struct expander *expander, value template, size_t level)
{
    const bool goes_deeper = is_keyword(expander, car(template), SPECIAL_QUASIQUOTE);
    if (level == 0 && is_keyword(expander, car(template), SPECIAL_UNQUOTE))
        return expand_car(expander, cdr(template));
    if (level == 0 && !goes_deeper)
        raise_syntax_error(expander, list1(expander->vm, template),
                           "unquote-splicing belongs inside a list:");
    struct node *rest =
        expand_elements(expander, cdr(template), goes_deeper ? level + 1 : level - 1, false);
    struct node *const pair[] = {or_quoted(expander, NULL, car(template)), rest};
    return rest ? call_core(expander, "cons", pair, 2) : NULL;
}

static struct node *expand_template(struct expander *expander, value template, size_t level)
{
    check_c_stack(expander->vm, expander->position);
    spend_effort(expander, 1);
    if (is_quotation(expander, template))
        return expand_quotation(expander, template, level);
    if (is_pair(template))
        return expand_elements(expander, template, level, true);
    if (!is_vector(template))
        return NULL;
    struct node *list =
        expand_elements(expander, vector_to_list(expander->vm, template), level, false);
    return list ? call_core(expander, "list->vector", &list, 1) : NULL;
}

struct node *expand_quasiquote(struct expander *expander, value form)
{
    expect_length(expander, SPECIAL_QUASIQUOTE, form, 2, 2);
    return or_quoted(expander, expand_template(expander, cadr(form), 0), cadr(form));
}
