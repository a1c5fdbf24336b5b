/* lisp/expand/definitions.h: finding the definitions in a sequence of forms.
 *
 * A body is expanded in two passes. The first expands each form just far enough to see whether it
 * is a definition, and declares the names. The second expands the rest, when all are in scope. */
#ifndef MIDDEN_EXPAND_DEFINITIONS_H
#define MIDDEN_EXPAND_DEFINITIONS_H

#include "lisp/expand/expander.h"

enum definition_kind {
    DEFINES_NOTHING, /* an expression */
    DEFINES_VARIABLE,
    DEFINES_VALUES,
};

struct definition {
    enum definition_kind kind;
    struct position position;
    struct kept names; /* the variable, or the parameters */
    struct kept form;  /* the expression that gives the value */
    struct node *tree;

    /* The rest is for body.c. */
    struct body *body;
    struct variable *variable;
    ARRAY_OF(struct definition *) mentions;
    bool is_placed;
    bool is_needed_early; /* mentioned by code that runs, or is closed over, before it */
};

struct definition_list {
    struct definition **items;
    size_t count, capacity;
};

struct scanner {
    struct expander *expander;
    struct definition_list found;
    void (*declare_variable)(struct scanner *scanner, struct definition *definition, value name);
    void (*declare_macro)(struct scanner *scanner, value name, value macro);
    bool is_top_level;
};

/* The first pass, over the first `most` of the list `forms`. */
void scan_forms(struct scanner *scanner, value forms, size_t most);
struct definition *add_definition(struct scanner *scanner, enum definition_kind kind, value names,
                                  value form);
/* The second pass, for one definition. */
struct node *expand_definition(struct expander *expander, const struct definition *definition);

/* A list of the names that it defines. */
value defined_names(struct expander *expander, const struct definition *definition);
/* A NODE_RECEIVE of the definition's tree into new variables, one for each of those names. */
struct node *receive_values(struct expander *expander, const struct definition *definition);

#endif
