/* lisp/expand/expander.h: from forms to trees, hygienically.
 *
 * A macro replaces each name in its template by an alias: a new symbol that remembers the name it
 * stands for and where the macro was defined. If the expansion binds the alias, it is that binding,
 * which no name of the user's can refer to. Otherwise it means what the original meant at the
 * macro's definition (Clinger and Rees, 1991).
 */
#ifndef MIDDEN_EXPAND_EXPANDER_H
#define MIDDEN_EXPAND_EXPANDER_H

#include "lisp/compile/tree.h"
#include "lisp/expand/environment.h"
#include "lisp/expand/special_forms.h"

/* Where a name is looked up: among the local scopes down to `depth`, then in `environment`. A macro
 * is used only within the scopes that it was defined in, so a depth identifies one of them. */
struct viewpoint {
    value environment;
    value depth; /* a fixnum */
};

struct alias {
    struct symbol symbol;
    value original;
    struct viewpoint viewpoint;
    value definition; /* the global or macro, if a top-level form has defined the alias itself */
};

enum macro_kind {
    MACRO_SPECIAL,    /* `transformer` is an enum special */
    MACRO_RULES,      /* a list of (pattern template) */
    MACRO_PROCEDURAL, /* a procedure of a form, rename and compare */
};

struct macro {
    gc_word header;
    value kind;
    value transformer;
    struct viewpoint viewpoint;
    value literals;
    value ellipsis; /* FALSE for the usual one */
};

/* A local meaning of a name. Each name heads the chain of its own, so a lookup takes constant time
 * however many scopes are open. */
struct binding {
    struct binding *shadowed;
    struct binding *previous; /* the one that the expander made before it */
    const struct expander *owner;
    uint32_t depth;
    struct kept name;
    struct variable *variable; /* or NULL, and then it is */
    struct kept macro;
    struct definition *definition; /* if a body or a letrec defines it */
};

/* What the expander needs of the top level that drives it. */
struct expander_client {
    /* Runs the forms expanded so far, since a transformer may call what they define. */
    void (*catch_up)(struct expander *expander);
    /* Carries out an `import` or a `define-library`. */
    void (*declare)(struct expander *expander, value form);
};

/* Lives on the C stack, which keeps its values alive. */
struct expander {
    struct midden *vm;
    struct workspace space;
    const struct expander_client *client;
    value environment;
    value positions;      /* a table from read_program(), or FALSE */
    value file;           /* the name of a built-in library's file, whose positions lack it */
    value defined_macros; /* a list of those defined at the top level */
    value suspect; /* the undefined operator of the outermost call being expanded, or FALSE */

    struct position position; /* of the innermost form that has one */
    struct binding *latest_binding;
    uint32_t depth;   /* of scopes */
    uint32_t nesting; /* of forms */
    size_t effort;    /* spent on macros in this top-level form */

    struct expander *outer;
    struct cleanup cleanup;
};

void open_expander(struct midden *vm, struct expander *expander, value environment, value positions,
                   const struct expander_client *client);
void close_expander(struct expander *expander);

/* A top-level form, or a part of a top-level `begin`. */
struct step {
    struct node *tree;
    struct kept defines; /* a list of globals */
};

struct step_list {
    struct step *items;
    size_t count, capacity;
};

/* Expands the form that is the car of `cell`. */
void expand_top_level(struct expander *expander, value cell, struct step_list *steps);
/* Makes the program's own definitions among `forms` hide built-in names from the start. */
void announce_definitions(struct expander *expander, value forms);

/* ---- assignments.c --------------------------------------------------------------------------- */

/* For a program that goes form by form: keeps its code from relying on a built-in name that one of
 * its `forms` may assign later, by itself or through one of their macros. */
void announce_assignments(struct expander *expander, value forms);

/* ---- scope.c --------------------------------------------------------------------------------- */

static inline bool is_alias(value v)
{
    return is_symbol(v) && object_length(v) == sizeof(struct alias) / sizeof(value) - 1;
}

static inline struct alias *as_alias(value v)
{
    ASSERT(is_alias(v), "the value is an alias");
    return untag_object(v);
}

static inline struct macro *as_macro(value v)
{
    ASSERT(has_type(v, TYPE_MACRO), "the value is a macro");
    return untag_object(v);
}

static inline bool is_macro(value v)
{
    return has_type(v, TYPE_MACRO);
}

struct meaning {
    struct binding *local; /* or NULL */
    value binding;         /* a macro, local or not; a global; or FALSE */
    value symbol;          /* unless it is local: the name that was looked up, and where */
    value environment;
};

struct viewpoint current_viewpoint(const struct expander *expander);
struct meaning resolve_from(struct expander *expander, value name, struct viewpoint viewpoint);
struct meaning resolve(struct expander *expander, value name);
bool same_meaning(struct meaning a, struct meaning b);
enum special special_of(struct meaning meaning);
/* Whether `form` is a name for this keyword. */
bool is_keyword(struct expander *expander, value form, enum special keyword);
bool is_keyword_from(struct expander *expander, value form, enum special keyword,
                     struct viewpoint viewpoint);

value make_alias(struct midden *vm, value name, struct viewpoint viewpoint);
/* A name that means what `name` does in (midden core), wherever it is put. */
value core_name(struct expander *expander, const char *name);
value original_symbol(value name);

void enter_scope(struct expander *expander);
void leave_scope(struct expander *expander);
void leave_all_scopes(struct expander *expander);
/* The binding of `name` in the innermost scope itself, or NULL. */
struct binding *binding_in_scope(const struct expander *expander, value name);
struct binding *bind_name(struct expander *expander, value name);
/* Raises an error if `name` is no name, or is bound in this scope already. */
struct variable *bind_variable(struct expander *expander, value name);

/* ---- syntax.c -------------------------------------------------------------------------------- */

extern const char *const special_names[SPECIAL_COUNT];
extern const char *const special_usages[SPECIAL_COUNT];

COLD PRINTF_LIKE(3) noreturn
    void raise_syntax_error(struct expander *expander, value irritants, const char *format, ...);
/* Says how the special form at hand is written, and which part of it was not. */
COLD noreturn void raise_malformed(struct expander *expander, enum special special, value part);
/* Returns the length of the list `part` of the special form at hand. */
size_t expect_length(struct expander *expander, enum special special, value part, size_t least,
                     size_t most);

/* Where the car of `cell` was written; the enclosing form's position if that is not known. */
struct position position_of_car(struct expander *expander, value cell);
struct position position_of_form(struct expander *expander, value form);

/* The datum with its aliases replaced by the symbols that they stand for. */
value strip_aliases(struct midden *vm, value datum);
/* Calls `visit` on the datum and on everything in it. It may be deep or cyclic. */
void each_part(struct midden *vm, value datum, void (*visit)(value part, void *context),
               void *context);
/* Counts work done by macros, and stops one that never ends. */
void spend_effort(struct expander *expander, size_t effort);

/* ---- expand.c -------------------------------------------------------------------------------- */

/* Applies macros and rewrites until the form is none; says which special form it then is. */
enum special expand_head(struct expander *expander, value *form);
struct node *expand(struct expander *expander, value form);
struct node *expand_car(struct expander *expander, value cell);
/* Appends the tree of each form in the proper list `forms`. */
void expand_each(struct expander *expander, value forms, struct node_list *trees);
/* Without forms, its value is unspecified. */
struct node *expand_sequence(struct expander *expander, value forms);

struct node *node_here(struct expander *expander, enum node_kind kind, struct node_list children);
struct node *constant_here(struct expander *expander, value constant);
struct node *local_here(struct expander *expander, struct variable *variable);
/* The start of a call to a procedure of (midden core). */
struct node_list start_core_call(struct expander *expander, const char *name);

#define ADD_NODE(expander, list, node) APPEND(&(expander)->space, list, node)

#define DECLARE_EXPRESSION(name, text, function, ...)                                              \
    struct node *function(struct expander *expander, value form);
#define DECLARE_REWRITE(name, text, function, ...)                                                 \
    value function(struct expander *expander, value form);
#define DECLARE_NOTHING(...)
EACH_SPECIAL_FORM(DECLARE_EXPRESSION, DECLARE_REWRITE, DECLARE_NOTHING)

/* ---- procedures.c and body.c ----------------------------------------------------------------- */

/* Binds the parameters in the current scope. */
struct function *bind_parameters(struct expander *expander, value parameters);
struct node *expand_procedure(struct expander *expander, value parameters, value body);
/* Gives an anonymous procedure the name of its variable. */
struct node *name_procedure(struct expander *expander, struct node *tree, value name);

struct node *expand_body(struct expander *expander, value forms);
/* Records that the definition being expanded mentions this one. */
void note_mention(struct expander *expander, struct definition *mentioned);

/* ---- macros.c, syntax_rules.c and splicing.c ------------------------------------------------- */

value make_macro(struct midden *vm, enum macro_kind kind, value transformer,
                 struct viewpoint viewpoint);
value expand_transformer(struct expander *expander, value specification,
                         struct viewpoint viewpoint);
value apply_macro(struct expander *expander, value macro, value form);
value make_syntax_rules(struct expander *expander, value specification, struct viewpoint viewpoint);
value apply_syntax_rules(struct expander *expander, value macro, value form);

/* The forms of the clause whose requirement holds. */
value choose_by_features(struct expander *expander, value form);
/* The forms in the files that an `include` form names. */
value read_included(struct expander *expander, value form, bool fold_case);

#endif
