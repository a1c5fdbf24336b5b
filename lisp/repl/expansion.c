/* lisp/repl/expansion.c: ,expand, which turns the expander's tree back into a form. */
#include "lisp/expand/expander.h"
#include "lisp/read/read.h"
#include "lisp/repl/commands.h"
#include "lisp/repl/results.h"
#include "lisp/toplevel/toplevel.h"
#include "lisp/vm/run.h"

#include <stdio.h>

enum {
    EXPANSION_CHARACTERS = 20000
};

struct namer {
    struct midden *vm;
    struct workspace *space;
    value taken; /* a table of the names in use */
    value names; /* a table from variables, as C pointers, to their names */
};

/* ---- Names. Hygiene shows as a number on each variable whose name is taken. ------------------ */

static void reserve_global_names(const struct namer *namer, const struct node *node)
{
    check_c_stack(namer->vm, node->position);
    if (node->kind == NODE_GLOBAL || node->kind == NODE_SET_GLOBAL)
        table_set(namer->vm, namer->taken,
                  as_global(kept_value(namer->space, node->constant))->name, TRUE);
    for (size_t i = 0; i < node->count; i++)
        reserve_global_names(namer, node->children[i]);
}

static value name_of(const struct namer *namer, const struct variable *variable)
{
    struct midden *vm = namer->vm;
    value name = table_ref(vm, namer->names, wrap_pointer(variable));
    if (name != UNBOUND)
        return name;
    const value written = kept_value(namer->space, variable->name);
    const char *stem = is_symbol(written) ? symbol_name(written) : "temporary";
    name = intern(vm, stem);
    for (size_t number = 1; table_ref(vm, namer->taken, name) != UNBOUND; number++) {
        char text[128];
        snprintf(text, sizeof text, "%.100s.%zu", stem, number);
        name = intern(vm, text);
    }
    table_set(vm, namer->taken, name, TRUE);
    table_set(vm, namer->names, wrap_pointer(variable), name);
    return name;
}

static value parameters_of(const struct namer *namer, const struct function *function)
{
    struct list_builder names = EMPTY_LIST_BUILDER;
    for (size_t i = 0; i < required_count(function); i++)
        list_add(namer->vm, &names, name_of(namer, function->parameters.items[i]));
    return list_finish(namer->vm, &names,
                       function->has_rest
                           ? name_of(namer, function->parameters.items[required_count(function)])
                           : NIL);
}

/* ---- Forms ----------------------------------------------------------------------------------- */

static value form_of(const struct namer *namer, const struct node *node);

static value headed(const struct namer *namer, const char *keyword, value rest)
{
    return cons(namer->vm, intern(namer->vm, keyword), rest);
}

static value forms_of_children(const struct namer *namer, const struct node *node)
{
    struct list_builder forms = EMPTY_LIST_BUILDER;
    for (size_t i = 0; i < node->count; i++)
        list_add(namer->vm, &forms, form_of(namer, node->children[i]));
    return forms.first;
}

static value form_of_constant(const struct namer *namer, value constant)
{
    if (is_procedure(constant) && is_symbol(procedure_name(constant)))
        return procedure_name(constant);
    const bool needs_quote = is_pair(constant) || is_symbol(constant) || constant == NIL;
    return needs_quote ? headed(namer, "quote", list1(namer->vm, constant)) : constant;
}

static bool binds(const struct node *node)
{
    return node->kind == NODE_BIND || node->kind == NODE_RECEIVE || node->kind == NODE_FIX;
}

static value bindings_of(const struct namer *namer, const struct node *node)
{
    struct list_builder bindings = EMPTY_LIST_BUILDER;
    for (size_t i = 0; i < node->count; i++) {
        const struct node *init = node->children[i];
        const value target = node->kind == NODE_RECEIVE ? parameters_of(namer, node->function)
                             : node->kind == NODE_BIND  ? name_of(namer, node->variable)
                                                        : name_of(namer, init->function->variable);
        list_add(namer->vm, &bindings, list2(namer->vm, target, form_of(namer, init)));
    }
    return bindings.first;
}

/* The forms of a block from `first` on. A statement that binds encloses those after it. */
static value statements_of(const struct namer *namer, const struct node *block, size_t first)
{
    struct midden *vm = namer->vm;
    check_c_stack(vm, block->position);
    struct list_builder forms = EMPTY_LIST_BUILDER;
    for (; first < block->count && !binds(block->children[first]); first++)
        list_add(vm, &forms, form_of(namer, block->children[first]));
    if (first == block->count)
        return forms.first;
    const enum node_kind kind = block->children[first]->kind;
    struct list_builder bindings = EMPTY_LIST_BUILDER;
    const char *keyword = kind == NODE_FIX ? "letrec" : kind == NODE_BIND ? "let" : "let-values";
    for (value rest = bindings_of(namer, block->children[first++]); rest != NIL; rest = cdr(rest))
        list_add(vm, &bindings, car(rest));
    for (; kind == NODE_BIND && block->children[first]->kind == NODE_BIND; first++) {
        list_add(vm, &bindings, car(bindings_of(namer, block->children[first])));
        keyword = "let*";
    }
    list_add(vm, &forms,
             headed(namer, keyword, cons(vm, bindings.first, statements_of(namer, block, first))));
    return forms.first;
}

static value body_of(const struct namer *namer, const struct node *node)
{
    return node->kind == NODE_BLOCK ? statements_of(namer, node, 0)
                                    : list1(namer->vm, form_of(namer, node));
}

/* The clauses of a conditional from `first` on, as nested ifs. */
static value form_of_clauses(const struct namer *namer, const struct node *node, size_t first)
{
    struct midden *vm = namer->vm;
    check_c_stack(vm, node->position);
    const struct node *test = node->children[first];
    if (first + 1 == node->count)
        return form_of(namer, test);
    const value bindings = binds(test) ? bindings_of(namer, test) : NIL;
    const value condition = binds(test) ? car(car(bindings)) : form_of(namer, test);
    const value consequent = form_of(namer, node->children[first + 1]);
    const value alternative = form_of_clauses(namer, node, first + 2);
    const value form = headed(
        namer, "if",
        cons(vm, condition,
             cons(vm, consequent, alternative == UNSPECIFIED ? NIL : list1(vm, alternative))));
    return binds(test) ? headed(namer, "let", list2(vm, bindings, form)) : form;
}

static value form_of(const struct namer *namer, const struct node *node)
{
    struct midden *vm = namer->vm;
    check_c_stack(vm, node->position);
    switch (node->kind) {
    case NODE_CONSTANT:
        return form_of_constant(namer, kept_value(namer->space, node->constant));
    case NODE_LOCAL:
        return name_of(namer, node->variable);
    case NODE_GLOBAL:
        return as_global(kept_value(namer->space, node->constant))->name;
    case NODE_SET_LOCAL:
        return headed(namer, "set!",
                      cons(vm, name_of(namer, node->variable), forms_of_children(namer, node)));
    case NODE_SET_GLOBAL:
    case NODE_DEFINE_GLOBAL:
        return headed(namer, node->kind == NODE_SET_GLOBAL ? "set!" : "define",
                      cons(vm, as_global(kept_value(namer->space, node->constant))->name,
                           forms_of_children(namer, node)));
    case NODE_LAMBDA: {
        const value parameters = parameters_of(namer, node->function);
        return headed(namer, "lambda", cons(vm, parameters, body_of(namer, last_child(node))));
    }
    case NODE_PRIMITIVE:
        return cons(vm, procedure_name(kept_value(namer->space, node->constant)),
                    forms_of_children(namer, node));
    case NODE_COND:
        return form_of_clauses(namer, node, 0);
    case NODE_AND:
    case NODE_OR:
        return headed(namer, node->kind == NODE_AND ? "and" : "or", forms_of_children(namer, node));
    case NODE_BLOCK: {
        const value forms = statements_of(namer, node, 0);
        return cdr(forms) == NIL ? car(forms) : headed(namer, "begin", forms);
    }
    default: /* a call: loops come from a later pass, and what binds stands in a block */
        return forms_of_children(namer, node);
    }
}

/* ---- The command ----------------------------------------------------------------------------- */

static void run_nothing(__attribute__((unused)) struct expander *expander)
{
}

static void refuse_declaration(struct expander *expander, value form)
{
    raise_syntax_error(expander, list1(expander->vm, car(form)),
                       ",expand takes an expression or a definition, not");
}

/* So that expanding a definition defines nothing. */
static value copy_of_environment(struct midden *vm, value environment)
{
    const value copy =
        make_environment(vm, (unsigned)fixnum_value(as_environment(environment)->flags));
    for (struct table_entry entry = {0}; table_next(as_environment(environment)->bindings, &entry);)
        set_binding(vm, copy, entry.key, entry.item);
    return copy;
}

void show_expansion(struct repl_state *state, struct text argument)
{
    static const struct expander_client client = {run_nothing, refuse_declaration};
    struct midden *vm = state->console->vm;
    const value text = string_from_c(vm, argument.bytes), positions = make_table(vm, 0);
    const size_t source = register_source(vm, string_from_c(vm, "<repl>"), text);
    struct expander expander;
    open_expander(vm, &expander, copy_of_environment(vm, interaction_environment(vm)), positions,
                  &client);
    struct step_list steps = {0};
    for (value rest = read_program(vm, text, source, false, positions); rest != NIL;
         rest = cdr(rest))
        expand_top_level(&expander, rest, &steps);
    for (size_t i = 0; i < steps.count; i++) {
        const struct namer namer = {vm, &expander.space, make_table(vm, 0), make_table(vm, 0)};
        reserve_global_names(&namer, steps.items[i].tree);
        write_laid_out(vm, state->console->output, "", form_of(&namer, steps.items[i].tree),
                       EXPANSION_CHARACTERS);
    }
    close_expander(&expander);
}
