/* lisp/expand/definitions.c: the two passes over a body or a top-level form. */
#include "lisp/expand/definitions.h"

value defined_names(struct expander *expander, const struct definition *definition)
{
    struct list_builder list = EMPTY_LIST_BUILDER;
    value names = kept_value(&expander->space, definition->names);
    for (; is_pair(names); names = cdr(names))
        list_add(expander->vm, &list, car(names));
    if (names != NIL)
        list_add(expander->vm, &list, names);
    return list.first;
}

struct definition *add_definition(struct scanner *scanner, enum definition_kind kind, value names,
                                  value form)
{
    struct expander *expander = scanner->expander;
    struct definition *definition = NEW(&expander->space, struct definition);
    definition->kind = kind;
    definition->position = expander->position;
    definition->names = keep(&expander->space, names);
    definition->form = keep(&expander->space, form);
    APPEND(&expander->space, &scanner->found, definition);

    for (names = defined_names(expander, definition); names != NIL; names = cdr(names)) {
        if (!is_symbol(car(names)))
            raise_syntax_error(expander, list1(expander->vm, car(names)),
                               "expected a name to define, got");
        scanner->declare_variable(scanner, definition, car(names));
    }
    return definition;
}

static void scan_define(struct scanner *scanner, value form)
{
    struct expander *expander = scanner->expander;
    struct midden *vm = expander->vm;
    expect_length(expander, SPECIAL_DEFINE, form, 2, SIZE_MAX);
    value target = cadr(form);
    value body = cddr(form);
    /* (define ((name a) b) ...) is a procedure that returns a procedure. */
    for (; is_pair(target) && body != NIL; target = car(target)) {
        spend_effort(expander, 100);
        body = list1(vm, cons(vm, core_name(expander, "lambda"), cons(vm, cdr(target), body)));
    }
    if (!is_symbol(target) || (body != NIL && cdr(body) != NIL))
        raise_malformed(expander, SPECIAL_DEFINE, form);
    if (body != NIL && is_symbol(car(body)))
        expander->position = position_of_car(expander, body);
    add_definition(scanner, DEFINES_VARIABLE, target, body == NIL ? UNSPECIFIED : car(body));
}

static void scan_define_values(struct scanner *scanner, value form)
{
    expect_length(scanner->expander, SPECIAL_DEFINE_VALUES, form, 3, 3);
    if (list_length(cadr(form)) == CIRCULAR_LIST)
        raise_malformed(scanner->expander, SPECIAL_DEFINE_VALUES, form);
    add_definition(scanner, DEFINES_VALUES, cadr(form), caddr(form));
}

static void scan_define_syntax(struct scanner *scanner, value form)
{
    struct expander *expander = scanner->expander;
    expect_length(expander, SPECIAL_DEFINE_SYNTAX, form, 3, 3);
    if (!is_symbol(cadr(form)))
        raise_malformed(expander, SPECIAL_DEFINE_SYNTAX, form);
    scanner->declare_macro(scanner, cadr(form),
                           expand_transformer(expander, caddr(form), current_viewpoint(expander)));
}

/* No library exports these two, so they are known by name. */
static bool is_declaration(struct expander *expander, value form)
{
    if (!is_pair(form) ||
        !(symbol_is(car(form), "import") || symbol_is(car(form), "define-library")))
        return false;
    const struct meaning meaning = resolve(expander, car(form));
    return !meaning.local && (meaning.binding == FALSE || is_placeholder(meaning.binding));
}

static void scan_other(struct scanner *scanner, value form)
{
    struct expander *expander = scanner->expander;
    if (!is_declaration(expander, form))
        add_definition(scanner, DEFINES_NOTHING, NIL, form);
    else if (scanner->is_top_level)
        expander->client->declare(expander, form);
    else
        raise_syntax_error(expander, NIL, "%s belongs at the top level", symbol_name(car(form)));
}

void scan_forms(struct scanner *scanner, value forms, size_t most)
{
    struct expander *expander = scanner->expander;
    struct midden *vm = expander->vm;
    const struct position outermost = expander->position;
    struct position enclosing = outermost;
    value interrupted = NIL; /* for each open `begin`: (position . the forms after it) */
    for (;;) {
        for (; forms == NIL && interrupted != NIL; interrupted = cdr(interrupted)) {
            enclosing.packed = car(car(interrupted));
            forms = cdr(car(interrupted));
        }
        if (forms == NIL || (interrupted == NIL && most-- == 0))
            break;
        expander->position = enclosing;
        expander->position = position_of_car(expander, forms);
        value form = car(forms);
        forms = cdr(forms);

        switch (expand_head(expander, &form)) {
        case SPECIAL_BEGIN:
            spend_effort(expander, 40 * expect_length(expander, SPECIAL_BEGIN, form, 1, SIZE_MAX));
            interrupted = cons(vm, cons(vm, enclosing.packed, forms), interrupted);
            enclosing = expander->position;
            forms = cdr(form);
            break;
        case SPECIAL_DEFINE:
            scan_define(scanner, form);
            break;
        case SPECIAL_DEFINE_VALUES:
            scan_define_values(scanner, form);
            break;
        case SPECIAL_DEFINE_SYNTAX:
            scan_define_syntax(scanner, form);
            break;
        default:
            scan_other(scanner, form);
            break;
        }
    }
    expander->position = outermost;
}

struct node *expand_definition(struct expander *expander, const struct definition *definition)
{
    const struct position outer = expander->position;
    expander->position = definition->position;
    struct node *tree = expand(expander, kept_value(&expander->space, definition->form));
    expander->position = outer;
    if (definition->kind == DEFINES_VARIABLE)
        name_procedure(expander, tree, kept_value(&expander->space, definition->names));
    return tree;
}

struct node *receive_values(struct expander *expander, const struct definition *definition)
{
    struct node *receive = make_node(&expander->space, NODE_RECEIVE, definition->position, 1);
    receive->children[0] = definition->tree;
    enter_scope(expander);
    receive->function = bind_parameters(expander, kept_value(&expander->space, definition->names));
    leave_scope(expander);
    return receive;
}
