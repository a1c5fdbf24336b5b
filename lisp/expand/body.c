/* lisp/expand/body.c: bodies, letrec and letrec*.
 *
 * The report explains these with assignments, which would put every variable in a box and make
 * every call an unknown one. Instead, a procedure is bound just before the first code that can
 * reach it, and another variable where it is defined. Only a variable that is mentioned earlier
 * than that needs a box. (Waddell, Sarkar and Dybvig, 2005, describe the idea.) */
#include "lisp/expand/definitions.h"

struct body {
    struct scanner scanner; /* first, so that the scanner's callbacks can find the body */
    struct definition *current;
    bool assigns_together; /* letrec: no variable has its value before all inits have run */
    struct node_list boxes, statements, assignments;
};

void note_mention(struct expander *expander, struct definition *mentioned)
{
    struct definition *current = mentioned->body->current;
    if (current)
        APPEND(&expander->space, &current->mentions, mentioned);
}

static void declare_local(struct scanner *scanner, struct definition *definition, value name)
{
    struct expander *expander = scanner->expander;
    const struct binding *earlier = binding_in_scope(expander, name);
    definition->body = (struct body *)scanner;
    if (earlier && earlier->variable && definition->kind == DEFINES_VARIABLE) {
        /* Defining it again assigns it, as at the top level. */
        const value form = kept_value(&expander->space, definition->form);
        definition->kind = DEFINES_NOTHING;
        definition->form =
            keep(&expander->space, list3(expander->vm, core_name(expander, "set!"), name, form));
        return;
    }
    definition->variable = bind_variable(expander, name);
    expander->latest_binding->definition = definition;
}

static void declare_local_macro(struct scanner *scanner, value name, value macro)
{
    const struct kept kept = keep(&scanner->expander->space, macro);
    bind_name(scanner->expander, name)->macro = kept;
}

static void open_body(struct expander *expander, struct body *body)
{
    *body = (struct body){.scanner = {.expander = expander,
                                      .declare_variable = declare_local,
                                      .declare_macro = declare_local_macro}};
    enter_scope(expander);
}

/* ---- Placing the definitions ----------------------------------------------------------------- */

static bool is_procedure_definition(const struct definition *definition)
{
    return definition->kind == DEFINES_VARIABLE && definition->tree->kind == NODE_LAMBDA &&
           !definition->variable->is_assigned;
}

/* Binds the procedures that `user` can reach and that are not bound yet. */
static void place_procedures(struct body *body, struct definition *user)
{
    struct expander *expander = body->scanner.expander;
    struct definition_list reached = {0};
    struct node_list lambdas = {0};
    for (size_t next = 0; user; user = next < reached.count ? reached.items[next++] : NULL) {
        for (size_t i = 0; i < user->mentions.count; i++) {
            struct definition *mentioned = user->mentions.items[i];
            if (mentioned->is_placed)
                continue;
            if (!is_procedure_definition(mentioned)) {
                mentioned->is_needed_early = true;
                continue;
            }
            mentioned->is_placed = true;
            mentioned->variable->function = mentioned->tree->function;
            mentioned->tree->function->variable = mentioned->variable;
            APPEND(&expander->space, &reached, mentioned);
            ADD_NODE(expander, &lambdas, mentioned->tree);
        }
    }
    if (lambdas.count > 0)
        ADD_NODE(expander, &body->statements, node_here(expander, NODE_FIX, lambdas));
}

static void give_value(struct body *body, const struct definition *definition,
                       struct variable *variable, struct node *tree)
{
    struct expander *expander = body->scanner.expander;
    struct workspace *space = &expander->space;
    /* Re-entering an init of a letrec assigns every variable again, even from a constant. */
    const bool is_constant = tree->kind == NODE_CONSTANT;
    const bool waits = body->assigns_together && (!is_constant || variable->is_assigned);
    if (!definition->is_needed_early && !waits) {
        ADD_NODE(expander, &body->statements, variable_node(space, NODE_BIND, variable, tree));
        return;
    }
    variable->is_assigned = variable->may_be_uninitialised = true;
    const value at_first = waits && is_constant ? kept_value(space, tree->constant) : UNBOUND;
    ADD_NODE(expander, &body->boxes,
             variable_node(space, NODE_BIND, variable, constant_here(expander, at_first)));
    if (waits) {
        struct variable *waiting = make_variable(space, FALSE);
        ADD_NODE(expander, &body->statements, variable_node(space, NODE_BIND, waiting, tree));
        tree = local_here(expander, waiting);
    }
    ADD_NODE(expander, waits ? &body->assignments : &body->statements,
             variable_node(space, NODE_SET_LOCAL, variable, tree));
}

static void give_values(struct body *body, const struct definition *definition)
{
    struct expander *expander = body->scanner.expander;
    struct node *receive = receive_values(expander, definition);
    ADD_NODE(expander, &body->statements, receive);
    struct variable **received = receive->function->parameters.items;
    for (value names = defined_names(expander, definition); names != NIL; names = cdr(names)) {
        struct variable *variable = binding_in_scope(expander, car(names))->variable;
        if (variable)
            give_value(body, definition, variable, local_here(expander, *received));
        received++;
    }
}

static void place(struct body *body, struct definition *definition)
{
    struct expander *expander = body->scanner.expander;
    place_procedures(body, definition);
    if (definition->kind == DEFINES_VARIABLE) {
        give_value(body, definition, definition->variable, definition->tree);
    } else if (definition->kind == DEFINES_VALUES) {
        give_values(body, definition);
    } else {
        for (size_t i = 0; i < body->assignments.count; i++)
            ADD_NODE(expander, &body->statements, body->assignments.items[i]);
        ADD_NODE(expander, &body->statements, definition->tree);
    }
    definition->is_placed = true;
}

static struct node *close_body(struct body *body)
{
    struct expander *expander = body->scanner.expander;
    struct definition_list *all = &body->scanner.found;
    if (all->count == 0 || all->items[all->count - 1]->kind != DEFINES_NOTHING)
        add_definition(&body->scanner, DEFINES_NOTHING, NIL, UNSPECIFIED);
    for (size_t i = 0; i < all->count; i++) {
        body->current = all->items[i];
        body->current->tree = expand_definition(expander, body->current);
    }
    for (size_t i = 0; i < all->count; i++)
        if (!all->items[i]->is_placed && !is_procedure_definition(all->items[i]))
            place(body, all->items[i]);
    leave_scope(expander);

    if (body->boxes.count == 0)
        return node_here(expander, NODE_BLOCK, body->statements);
    for (size_t i = 0; i < body->statements.count; i++)
        ADD_NODE(expander, &body->boxes, body->statements.items[i]);
    return node_here(expander, NODE_BLOCK, body->boxes);
}

/* ---- The forms ------------------------------------------------------------------------------- */

struct node *expand_body(struct expander *expander, value forms)
{
    struct body *body = NEW(&expander->space, struct body);
    open_body(expander, body);
    scan_forms(&body->scanner, forms, SIZE_MAX);
    return close_body(body);
}

static struct node *expand_recursive_let(struct expander *expander, enum special special,
                                         value form)
{
    struct midden *vm = expander->vm;
    struct body *body = NEW(&expander->space, struct body);
    expect_length(expander, special, form, 3, SIZE_MAX);
    expect_length(expander, special, cadr(form), 0, SIZE_MAX);
    open_body(expander, body);
    body->assigns_together = special == SPECIAL_LETREC;
    for (value rest = cadr(form); rest != NIL; rest = cdr(rest)) {
        const value clause = car(rest);
        expect_length(expander, special, clause, 2, 2);
        if (!is_symbol(car(clause)) || binding_in_scope(expander, car(clause)))
            raise_malformed(expander, special, clause);
        add_definition(&body->scanner, DEFINES_VARIABLE, car(clause), cadr(clause));
    }
    add_definition(&body->scanner, DEFINES_NOTHING, NIL,
                   cons(vm, core_name(expander, "let"), cons(vm, NIL, cddr(form))));
    return close_body(body);
}

struct node *expand_letrec(struct expander *expander, value form)
{
    return expand_recursive_let(expander, SPECIAL_LETREC, form);
}

struct node *expand_letrec_star(struct expander *expander, value form)
{
    return expand_recursive_let(expander, SPECIAL_LETREC_STAR, form);
}
