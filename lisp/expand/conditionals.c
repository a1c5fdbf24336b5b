/* lisp/expand/conditionals.c: if, when, unless, and, or, cond and case. */
#include "lisp/expand/expander.h"

/* `clauses` holds tests and results; `otherwise` may be NULL. */
static struct node *finish_cond(struct expander *expander, struct node_list clauses,
                                struct node *otherwise)
{
    ADD_NODE(expander, &clauses, otherwise ? otherwise : constant_here(expander, UNSPECIFIED));
    return node_here(expander, NODE_COND, clauses);
}

struct node *expand_if(struct expander *expander, value form)
{
    struct node_list parts = {0};
    expect_length(expander, SPECIAL_IF, form, 3, 4);
    expand_each(expander, cdr(form), &parts);
    return parts.count == 3 ? node_here(expander, NODE_COND, parts)
                            : finish_cond(expander, parts, NULL);
}

struct node *expand_when(struct expander *expander, value form)
{
    struct node_list clause = {0};
    expect_length(expander, SPECIAL_WHEN, form, 2, SIZE_MAX);
    ADD_NODE(expander, &clause, expand_car(expander, cdr(form)));
    ADD_NODE(expander, &clause, expand_body(expander, cddr(form)));
    return finish_cond(expander, clause, NULL);
}

struct node *expand_unless(struct expander *expander, value form)
{
    struct node_list clause = {0};
    expect_length(expander, SPECIAL_UNLESS, form, 2, SIZE_MAX);
    ADD_NODE(expander, &clause, expand_car(expander, cdr(form)));
    ADD_NODE(expander, &clause, constant_here(expander, UNSPECIFIED));
    return finish_cond(expander, clause, expand_body(expander, cddr(form)));
}

static struct node *connect(struct expander *expander, enum node_kind kind,
                            struct node_list operands)
{
    if (operands.count == 0)
        return constant_here(expander, make_boolean(kind == NODE_AND));
    return operands.count == 1 ? operands.items[0] : node_here(expander, kind, operands);
}

struct node *expand_and(struct expander *expander, value form)
{
    struct node_list operands = {0};
    expect_length(expander, SPECIAL_AND, form, 1, SIZE_MAX);
    expand_each(expander, cdr(form), &operands);
    return connect(expander, NODE_AND, operands);
}

struct node *expand_or(struct expander *expander, value form)
{
    struct node_list operands = {0};
    expect_length(expander, SPECIAL_OR, form, 1, SIZE_MAX);
    expand_each(expander, cdr(form), &operands);
    return connect(expander, NODE_OR, operands);
}

static bool has_arrow(struct expander *expander, value clause)
{
    return is_pair(cdr(clause)) && is_keyword(expander, cadr(clause), SPECIAL_ARROW);
}

static struct node *expand_arrow(struct expander *expander, enum special special, value clause,
                                 struct variable *argument)
{
    struct node_list call = {0};
    expect_length(expander, special, clause, 3, 3);
    ADD_NODE(expander, &call, expand_car(expander, cddr(clause)));
    ADD_NODE(expander, &call, local_here(expander, argument));
    return node_here(expander, NODE_CALL, call);
}

/* Whether the first of `clauses` is the `else` clause, which must then be the last. */
static bool starts_with_else(struct expander *expander, enum special special, value clauses)
{
    expect_length(expander, special, car(clauses), special == SPECIAL_CASE ? 2 : 1, SIZE_MAX);
    if (!is_keyword(expander, car(car(clauses)), SPECIAL_ELSE))
        return false;
    if (cdr(clauses) != NIL) {
        expander->position = position_of_form(expander, cadr(clauses));
        raise_syntax_error(expander, list1(expander->vm, cadr(clauses)),
                           "%s: a clause follows the else clause:", special_names[special]);
    }
    return true;
}

static void add_cond_clause(struct expander *expander, struct node_list *clauses, value clause)
{
    struct node *test = expand_car(expander, clause);
    if (cdr(clause) != NIL && !has_arrow(expander, clause)) {
        ADD_NODE(expander, clauses, test);
        ADD_NODE(expander, clauses, expand_body(expander, cdr(clause)));
        return;
    }
    struct variable *outcome = make_variable(&expander->space, FALSE);
    ADD_NODE(expander, clauses, variable_node(&expander->space, NODE_BIND, outcome, test));
    ADD_NODE(expander, clauses,
             cdr(clause) == NIL ? local_here(expander, outcome)
                                : expand_arrow(expander, SPECIAL_COND, clause, outcome));
}

struct node *expand_cond(struct expander *expander, value form)
{
    struct node_list clauses = {0};
    expect_length(expander, SPECIAL_COND, form, 1, SIZE_MAX);
    for (value rest = cdr(form); rest != NIL; rest = cdr(rest)) {
        expander->position = position_of_form(expander, car(rest));
        if (starts_with_else(expander, SPECIAL_COND, rest))
            return finish_cond(expander, clauses, expand_body(expander, cdr(car(rest))));
        add_cond_clause(expander, &clauses, car(rest));
    }
    return finish_cond(expander, clauses, NULL);
}

static struct node *match_data(struct expander *expander, struct variable *key, value data)
{
    struct node_list tests = {0};
    expect_length(expander, SPECIAL_CASE, data, 0, SIZE_MAX);
    for (; data != NIL; data = cdr(data)) {
        struct node_list call = start_core_call(expander, "eqv?");
        ADD_NODE(expander, &call, local_here(expander, key));
        ADD_NODE(expander, &call, constant_here(expander, strip_aliases(expander->vm, car(data))));
        ADD_NODE(expander, &tests, node_here(expander, NODE_CALL, call));
    }
    return connect(expander, NODE_OR, tests);
}

static struct node *expand_case_result(struct expander *expander, value clause,
                                       struct variable *key)
{
    return has_arrow(expander, clause) ? expand_arrow(expander, SPECIAL_CASE, clause, key)
                                       : expand_body(expander, cdr(clause));
}

struct node *expand_case(struct expander *expander, value form)
{
    expect_length(expander, SPECIAL_CASE, form, 2, SIZE_MAX);
    struct variable *key = make_variable(&expander->space, FALSE);
    struct node_list block = {0};
    ADD_NODE(expander, &block,
             variable_node(&expander->space, NODE_BIND, key, expand_car(expander, cdr(form))));

    struct node_list clauses = {0};
    struct node *otherwise = NULL;
    for (value rest = cddr(form); rest != NIL; rest = cdr(rest)) {
        expander->position = position_of_form(expander, car(rest));
        if (starts_with_else(expander, SPECIAL_CASE, rest)) {
            otherwise = expand_case_result(expander, car(rest), key);
        } else {
            ADD_NODE(expander, &clauses, match_data(expander, key, car(car(rest))));
            ADD_NODE(expander, &clauses, expand_case_result(expander, car(rest), key));
        }
    }
    ADD_NODE(expander, &block, finish_cond(expander, clauses, otherwise));
    return node_here(expander, NODE_BLOCK, block);
}
