/* lisp/expand/macros.c: making macros, binding them locally, and calling procedural ones. */
#include "lisp/expand/expander.h"
#include "lisp/expand/program.h"
#include "lisp/object/primitive.h"
#include "lisp/vm/run.h"

/* A call into Scheme takes about as long as this many steps of syntax-rules. */
enum {
    EFFORT_OF_A_TRANSFORMER_CALL = 100
};

value make_macro(struct midden *vm, enum macro_kind kind, value transformer,
                 struct viewpoint viewpoint)
{
    struct macro *macro = ALLOCATE(vm, TYPE_MACRO, struct macro);
    macro->kind = make_fixnum(kind);
    macro->transformer = transformer;
    macro->viewpoint = viewpoint;
    macro->literals = NIL;
    macro->ellipsis = FALSE;
    return tag_object(macro);
}

/* The procedure is evaluated at the top level: local variables have no values yet. */
static value make_procedural_macro(struct expander *expander, value specification,
                                   struct viewpoint viewpoint)
{
    expect_length(expander, SPECIAL_ER_TRANSFORMER, specification, 2, 2);
    expander->client->catch_up(expander);
    const value thunk =
        compile_form(expander->vm, cadr(specification), expander->environment, expander->positions);
    const value procedure = call_scheme(expander->vm, thunk, NIL);
    if (!is_procedure(procedure))
        raise_malformed(expander, SPECIAL_ER_TRANSFORMER, specification);
    return make_macro(expander->vm, MACRO_PROCEDURAL, procedure, viewpoint);
}

value expand_transformer(struct expander *expander, value specification, struct viewpoint viewpoint)
{
    const enum special special = expand_head(expander, &specification);
    if (special == SPECIAL_SYNTAX_RULES)
        return make_syntax_rules(expander, specification, viewpoint);
    if (special == SPECIAL_ER_TRANSFORMER)
        return make_procedural_macro(expander, specification, viewpoint);
    const value synonym =
        is_symbol(specification) ? resolve(expander, specification).binding : FALSE;
    if (!is_macro(synonym))
        raise_syntax_error(expander, list1(expander->vm, specification),
                           "expected syntax-rules or er-macro-transformer, got");
    return synonym;
}

value apply_macro(struct expander *expander, value macro, value form)
{
    struct midden *vm = expander->vm;
    if (as_macro(macro)->kind == make_fixnum(MACRO_RULES))
        return apply_syntax_rules(expander, macro, form);
    spend_effort(expander, EFFORT_OF_A_TRANSFORMER_CALL);
    expander->client->catch_up(expander);
    return call_scheme(vm, hook(vm, HOOK_TRANSFORM),
                       list3(vm, as_macro(macro)->transformer, form, macro));
}

/* Only the macros of a letrec-syntax can see the scope that they are bound in. */
static struct node *expand_syntax_bindings(struct expander *expander, enum special special,
                                           value form)
{
    struct midden *vm = expander->vm;
    expect_length(expander, special, form, 3, SIZE_MAX);
    expect_length(expander, special, cadr(form), 0, SIZE_MAX);
    struct viewpoint viewpoint = current_viewpoint(expander);
    if (special == SPECIAL_LETREC_SYNTAX)
        viewpoint.depth += make_fixnum(1);

    value macros = NIL;
    for (value rest = cadr(form); rest != NIL; rest = cdr(rest)) {
        expect_length(expander, special, car(rest), 2, 2);
        if (!is_symbol(car(car(rest))))
            raise_malformed(expander, special, car(rest));
        const value macro = expand_transformer(expander, cadr(car(rest)), viewpoint);
        macros = cons(vm, cons(vm, car(car(rest)), macro), macros);
    }
    enter_scope(expander);
    for (; macros != NIL; macros = cdr(macros)) {
        const struct kept macro = keep(&expander->space, cdr(car(macros)));
        bind_name(expander, car(car(macros)))->macro = macro;
    }
    struct node *body = expand_body(expander, cddr(form));
    leave_scope(expander);
    return body;
}

struct node *expand_let_syntax(struct expander *expander, value form)
{
    return expand_syntax_bindings(expander, SPECIAL_LET_SYNTAX, form);
}

struct node *expand_letrec_syntax(struct expander *expander, value form)
{
    return expand_syntax_bindings(expander, SPECIAL_LETREC_SYNTAX, form);
}

DEFINE_PRIMITIVE(rename, "%rename", INTERNAL, ARITY(2, 2),
                 "(%rename symbol macro) makes an alias that means what symbol does at the macro.")
{
    vm->who = "rename";
    return make_alias(vm, expect_symbol(vm, args[0]), as_macro(args[1])->viewpoint);
}

DEFINE_PRIMITIVE(compare, "%compare", INTERNAL, ARITY(2, 2),
                 "(%compare a b) says whether two names mean the same where a macro is used.")
{
    if (!vm->expander || !is_symbol(args[0]) || !is_symbol(args[1]))
        return make_boolean(args[0] == args[1]);
    return make_boolean(
        same_meaning(resolve(vm->expander, args[0]), resolve(vm->expander, args[1])));
}

DEFINE_PRIMITIVE(strip, "%strip-aliases", INTERNAL, ARITY(1, 1),
                 "(%strip-aliases form) replaces the names that macros made by plain symbols.")
{
    return strip_aliases(vm, args[0]);
}
