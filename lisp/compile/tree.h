/* lisp/compile/tree.h: the core language, which the expander makes and the compiler's passes
 * rewrite.
 *
 * Variables are objects, not names, so code can be moved without capturing any. Conditionals and
 * blocks take any number of children, so a long `cond` or `let*` makes a wide tree, not a deep one.
 */
#ifndef MIDDEN_COMPILE_TREE_H
#define MIDDEN_COMPILE_TREE_H

#include "lisp/compile/workspace.h"

enum node_kind {
    /*                     has        children */
    NODE_CONSTANT,      /* constant */
    NODE_LOCAL,         /* variable */
    NODE_GLOBAL,        /* constant (the global) */
    NODE_SET_LOCAL,     /* variable   the value */
    NODE_SET_GLOBAL,    /* constant   the value */
    NODE_DEFINE_GLOBAL, /* constant   the value */
    NODE_LAMBDA,        /* function   the body */
    NODE_CALL,          /*            the procedure, then the arguments */
    NODE_PRIMITIVE,     /* constant   the arguments */
    NODE_COND,          /*            tests and results in turn, then the last result */
    NODE_AND,           /*            two or more operands */
    NODE_OR,            /*            two or more operands */
    NODE_BLOCK,         /*            statements, then the result */
    NODE_LOOP,          /* function   the first arguments, then the body */
    NODE_CONTINUE,      /* function   the next arguments; in tail position within its loop */

    /* Statements that bind variables for the rest of their block. A NODE_BIND may also be a test of
     * a NODE_COND, and then binds for that test's result. */
    NODE_BIND,    /*       variable   the value */
    NODE_RECEIVE, /*       function   an expression with a value for each parameter */
    NODE_FIX,     /*                  lambdas, each bound to its function's variable */
};

struct location {
    bool is_free;   /* in the closure, not in the frame */
    uint32_t index; /* of the free value or of the slot */
};

struct call_site {
    struct node *call;
    struct function *caller;
    struct call_site *next;
};

struct variable {
    struct kept name;
    bool is_assigned;          /* so it lives in a box */
    bool may_be_uninitialised; /* a letrec variable that is mentioned before its value is known */
    struct function *function; /* if a NODE_FIX binds it */

    /* Each of these belongs to the pass that fills it in. */
    struct node *replacement;     /* simplify.c */
    uint32_t template_number;     /* template.c */
    uint32_t references, calls;   /* loops.c; calls are references with the right arguments */
    struct call_site *call_sites; /* loops.c */
    struct function *owner;       /* closures.c */
    size_t stamp;                 /* closures.c */
    struct location location;     /* generate.c, within the function at hand */
};

struct variable_list {
    struct variable **items;
    size_t count, capacity;
};

enum representation {
    REPRESENT_STATIC,  /* needs no free variables: its procedure is a constant */
    REPRESENT_LIFTED,  /* is only ever called, and gets its free variables as further arguments */
    REPRESENT_CLOSURE, /* is made at run time, with copies of its free variables */
};

struct label {
    uint32_t number;
};

struct function {
    struct kept name; /* a symbol, FALSE, or TRUE for a form at top level */
    struct variable_list parameters;
    bool has_rest;             /* the last parameter takes a list */
    struct variable *variable; /* if a NODE_FIX binds it */
    size_t inlined_depth;      /* how many inlined calls its lambda is within */

    struct function *parent;            /* loops.c */
    uint32_t loop_depth;                /* loops.c */
    const struct call_site *loop_entry; /* loops.c: if it is a loop, but the optimiser is off */
    struct node *lambda;                /* closures.c */
    struct variable_list mentioned;     /* closures.c: the variables of others that occur in it */
    struct variable_list free;          /* closures.c: those that it needs at run time */
    enum representation representation; /* closures.c */
    struct kept code, procedure;        /* compile.c; the procedure if it is static */
    struct label start;                 /* generate.c */
};

struct node {
    enum node_kind kind;
    bool keeps_frame; /* of a call: is never made as a tail call */
    struct position position;
    struct kept inlined_calls; /* see struct code_position */
    union {
        struct kept constant;
        struct variable *variable;
        struct function *function;
    };
    size_t count;
    struct node **children;
};

struct node_list {
    struct node **items;
    size_t count, capacity;
};

/* Its children are NULL. */
struct node *make_node(struct workspace *space, enum node_kind kind, struct position position,
                       size_t count);
/* Takes over the list's array. */
struct node *node_of_list(struct workspace *space, enum node_kind kind, struct position position,
                          struct node_list children);
/* A block, unless there is only the result. */
struct node *block_of_list(struct workspace *space, struct position position,
                           struct node_list statements);
struct node *constant_node(struct workspace *space, struct position position, value constant);
struct node *local_node(struct workspace *space, struct position position,
                        struct variable *variable);
/* A NODE_BIND or NODE_SET_LOCAL. */
struct node *variable_node(struct workspace *space, enum node_kind kind, struct variable *variable,
                           struct node *child);
/* Binds one lambda. */
struct node *fix_node(struct workspace *space, struct variable *variable, struct node *lambda);
struct variable *make_variable(struct workspace *space, value name);

static inline struct node *last_child(const struct node *node)
{
    return node->children[node->count - 1];
}

static inline size_t required_count(const struct function *function)
{
    return function->parameters.count - function->has_rest;
}

/* Whether child `index` gives the value of `node`, with nothing left to do. */
bool is_tail_child(const struct node *node, size_t index);

/* The local function that a call names with the right number of arguments, or NULL. */
struct function *known_callee(const struct node *call);

#endif
