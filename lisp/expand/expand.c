/* lisp/expand/expand.c: expressions: variables, constants, calls, and choosing a special form. */
#include "lisp/compile/known_calls.h"
#include "lisp/expand/expander.h"
#include "lisp/vm/run.h"

enum {
    DEEPEST_NESTING = 10000,
    EFFORT_OF_A_MACRO_USE = 40,
};

#define FUNCTION_OF(name, text, function, ...) [SPECIAL_##name] = (function),
#define NOTHING(...)
static struct node *(*const expressions[SPECIAL_COUNT + 1])(struct expander *, value) = {
    EACH_SPECIAL_FORM(FUNCTION_OF, NOTHING, NOTHING)};
static value (*const rewrites[SPECIAL_COUNT + 1])(struct expander *, value) = {
    EACH_SPECIAL_FORM(NOTHING, FUNCTION_OF, NOTHING)};

static void release_expander(void *context)
{
    struct expander *expander = context;
    leave_all_scopes(expander);
    expander->vm->expander = expander->outer;
}

void open_expander(struct midden *vm, struct expander *expander, value environment, value positions,
                   const struct expander_client *client)
{
    *expander = (struct expander){.vm = vm,
                                  .client = client,
                                  .environment = environment,
                                  .positions = positions,
                                  .file = FALSE,
                                  .defined_macros = NIL,
                                  .suspect = FALSE,
                                  .outer = vm->expander};
    open_workspace(vm, &expander->space);
    push_cleanup(vm, &expander->cleanup, release_expander, expander);
    vm->expander = expander;
}

void close_expander(struct expander *expander)
{
    pop_cleanup(expander->vm);
    pop_cleanup(expander->vm);
}

/* ---- Making nodes ---------------------------------------------------------------------------- */

struct node *node_here(struct expander *expander, enum node_kind kind, struct node_list children)
{
    return kind == NODE_BLOCK ? block_of_list(&expander->space, expander->position, children)
                              : node_of_list(&expander->space, kind, expander->position, children);
}

struct node *constant_here(struct expander *expander, value constant)
{
    return constant_node(&expander->space, expander->position, constant);
}

struct node *local_here(struct expander *expander, struct variable *variable)
{
    return local_node(&expander->space, expander->position, variable);
}

struct node_list start_core_call(struct expander *expander, const char *name)
{
    struct node_list call = {0};
    ADD_NODE(expander, &call, constant_here(expander, core_value(expander->vm, name)));
    return call;
}

/* ---- Variables ------------------------------------------------------------------------------- */

/* Keeps the names of the nearest local variables, one of which may have been misspelt. */
static void note_suspect_mention(struct expander *expander, value global)
{
    enum {
        MOST_NAMES = 64
    };
    struct midden *vm = expander->vm;
    if (!is_user_position(expander->position) || !expander->latest_binding)
        return;
    struct list_builder mention = EMPTY_LIST_BUILDER;
    list_add(vm, &mention, expander->position.packed);
    const struct binding *binding = expander->latest_binding;
    for (size_t seen = 0; binding && seen < MOST_NAMES; seen++, binding = binding->previous) {
        const value name = kept_value(&expander->space, binding->name);
        if (!is_alias(name))
            list_add(vm, &mention, name);
    }
    store(vm, &as_global(global)->mentions, cons(vm, mention.first, as_global(global)->mentions));
}

static struct node *expand_variable(struct expander *expander, value name)
{
    const struct meaning meaning = resolve(expander, name);
    if (is_macro(meaning.binding))
        raise_syntax_error(expander, list1(expander->vm, name),
                           "expected a variable, got the syntax keyword");
    if (meaning.local) {
        if (meaning.local->definition)
            note_mention(expander, meaning.local->definition);
        return local_here(expander, meaning.local->variable);
    }
    const value global =
        meaning.binding != FALSE
            ? meaning.binding
            : find_or_add_binding(expander->vm, meaning.environment, meaning.symbol);
    if (is_suspect(global))
        note_suspect_mention(expander, global);
    struct node *node = constant_here(expander, global);
    node->kind = NODE_GLOBAL;
    return node;
}

static void allow_assignment(struct expander *expander, value name, value global)
{
    if (as_global(global)->home != resolve(expander, name).environment)
        raise_syntax_error(expander, list1(expander->vm, name),
                           "set!: an imported variable cannot be assigned:");
    if (global_is_never_assigned(global))
        raise_syntax_error(expander, list1(expander->vm, name),
                           "set!: the code that defines it relies on this being constant:");
    mark_global(global, GLOBAL_ASSIGNED);
}

/* The report lets a REPL assign an imported name. The library keeps its own variable. */
static void take_over_import(struct expander *expander, value name)
{
    const struct meaning meaning = resolve(expander, name);
    if (is_global(meaning.binding) && as_global(meaning.binding)->home != meaning.environment &&
        environment_is(meaning.environment, ENVIRONMENT_INTERACTIVE))
        own_global(expander->vm, meaning.environment, meaning.symbol);
}

struct node *expand_set(struct expander *expander, value form)
{
    expect_length(expander, SPECIAL_SET, form, 3, 3);
    if (!is_symbol(cadr(form)))
        raise_malformed(expander, SPECIAL_SET, form);
    take_over_import(expander, cadr(form));
    struct node *node = expand_car(expander, cdr(form));
    if (node->kind == NODE_LOCAL) {
        node->kind = NODE_SET_LOCAL;
        node->variable->is_assigned = true;
    } else {
        node->kind = NODE_SET_GLOBAL;
        allow_assignment(expander, cadr(form), kept_value(&expander->space, node->constant));
    }
    node->count = 1;
    node->children = NEW(&expander->space, struct node *);
    node->children[0] = name_procedure(expander, expand_car(expander, cddr(form)), cadr(form));
    return node;
}

/* ---- Simple forms ---------------------------------------------------------------------------- */

struct node *expand_quote(struct expander *expander, value form)
{
    expect_length(expander, SPECIAL_QUOTE, form, 2, 2);
    return constant_here(expander, strip_aliases(expander->vm, cadr(form)));
}

void expand_each(struct expander *expander, value forms, struct node_list *trees)
{
    for (; is_pair(forms); forms = cdr(forms))
        ADD_NODE(expander, trees, expand_car(expander, forms));
}

struct node *expand_sequence(struct expander *expander, value forms)
{
    struct node_list trees = {0};
    expand_each(expander, forms, &trees);
    return trees.count ? node_here(expander, NODE_BLOCK, trees)
                       : constant_here(expander, UNSPECIFIED);
}

struct node *expand_begin(struct expander *expander, value form)
{
    expect_length(expander, SPECIAL_BEGIN, form, 1, SIZE_MAX);
    return expand_sequence(expander, cdr(form));
}

struct node *expand_syntax_error(struct expander *expander, value form)
{
    expect_length(expander, SPECIAL_SYNTAX_ERROR, form, 2, SIZE_MAX);
    if (!is_string(cadr(form)))
        raise_malformed(expander, SPECIAL_SYNTAX_ERROR, form);
    raise_syntax_error(expander, cddr(form), "%s", string_to_c(expander->vm, cadr(form)));
}

/* Generated code has no place of its own, so its errors are reported where it is called. */
struct node *expand_unplaced(struct expander *expander, value form)
{
    expander->position = NO_POSITION;
    return expand(expander, cadr(form));
}

/* What looks like a call may be a use of a macro that is misspelt or not imported. Its operands
 * then make no sense, so the operator is evaluated before them, and shares the blame for their
 * syntax. */
static struct node *expand_suspect_call(struct expander *expander, value form,
                                        struct node_list call)
{
    const value outer = expander->suspect;
    if (outer == FALSE)
        expander->suspect = kept_value(&expander->space, call.items[0]->constant);
    expand_each(expander, cdr(form), &call);
    expander->suspect = outer;

    struct node *check =
        constant_here(expander, kept_value(&expander->space, call.items[0]->constant));
    check->kind = NODE_GLOBAL;
    check->position = call.items[0]->position;
    struct node_list block = {0};
    ADD_NODE(expander, &block, check);
    ADD_NODE(expander, &block, node_here(expander, NODE_CALL, call));
    return node_here(expander, NODE_BLOCK, block);
}

static struct node *expand_call(struct expander *expander, value form)
{
    if (list_length(form) < 0)
        raise_syntax_error(expander, list1(expander->vm, form),
                           "expected a call, which is a proper list, got");
    struct node_list children = {0};
    struct node *callee = expand_car(expander, form);
    ADD_NODE(expander, &children, callee);
    if (callee->kind == NODE_GLOBAL && is_suspect(kept_value(&expander->space, callee->constant)))
        return expand_suspect_call(expander, form, children);
    expand_each(expander, cdr(form), &children);
    return node_here(expander, NODE_CALL, children);
}

/* ---- Dispatch -------------------------------------------------------------------------------- */

enum special expand_head(struct expander *expander, value *form)
{
    while (is_pair(*form) && is_symbol(car(*form))) {
        expander->position = position_of_form(expander, *form);
        const struct meaning meaning = resolve(expander, car(*form));
        if (!is_macro(meaning.binding))
            break;
        const enum special special = special_of(meaning);
        if (special != NOT_SPECIAL && !rewrites[special])
            return special;
        spend_effort(expander, EFFORT_OF_A_MACRO_USE);
        *form = rewrites[special] ? rewrites[special](expander, *form)
                                  : apply_macro(expander, meaning.binding, *form);
    }
    expander->position = position_of_form(expander, *form);
    return NOT_SPECIAL;
}

COLD static noreturn void raise_misplaced(struct expander *expander, enum special special,
                                          value form)
{
    const bool is_definition = special == SPECIAL_DEFINE || special == SPECIAL_DEFINE_VALUES ||
                               special == SPECIAL_DEFINE_SYNTAX;
    raise_syntax_error(expander, list1(expander->vm, form),
                       is_definition ? "%s: a definition belongs at the top level or in a body, "
                                       "not in an expression:"
                                     : "%s: this keyword means nothing here:",
                       special_names[special]);
}

static struct node *expand_form(struct expander *expander, value form)
{
    const enum special special = expand_head(expander, &form);
    if (expressions[special])
        return expressions[special](expander, form);
    if (special != NOT_SPECIAL)
        raise_misplaced(expander, special, form);
    if (is_pair(form))
        return expand_call(expander, form);
    if (is_symbol(form))
        return expand_variable(expander, form);
    if (form == NIL)
        raise_syntax_error(expander, NIL, "() is not an expression; the empty list is '()");
    return constant_here(expander, strip_aliases(expander->vm, form));
}

struct node *expand(struct expander *expander, value form)
{
    const struct position outer = expander->position;
    if (++expander->nesting > DEEPEST_NESTING)
        raise_syntax_error(expander, NIL,
                           "code is nested more than %d deep, or a macro expands forever",
                           DEEPEST_NESTING);
    check_c_stack(expander->vm, outer);
    spend_effort(expander, 1);
    struct node *tree = expand_form(expander, form);
    expander->nesting--;
    expander->position = outer;
    return tree;
}

struct node *expand_car(struct expander *expander, value cell)
{
    const struct position outer = expander->position;
    if (is_symbol(car(cell)))
        expander->position = position_of_car(expander, cell);
    struct node *tree = expand(expander, car(cell));
    expander->position = outer;
    return tree;
}
