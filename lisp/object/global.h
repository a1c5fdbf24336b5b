/* lisp/object/global.h: variables at the top level, and the environments that hold them. */
#ifndef MIDDEN_OBJECT_GLOBAL_H
#define MIDDEN_OBJECT_GLOBAL_H

#include "lisp/object/object.h"

enum environment_flag {
    /* A name that it lacks is looked for among the built-in libraries. */
    ENVIRONMENT_OPEN = 1 << 0,
    /* All the code that can define or assign its variables has been expanded. */
    ENVIRONMENT_SEALED = 1 << 1,
    ENVIRONMENT_BUILT_IN = 1 << 2,
    /* The REPL has used it. */
    ENVIRONMENT_INTERACTIVE = 1 << 3,
    /* It has imported the `...` or `_` of syntax-rules under another name. */
    ENVIRONMENT_RENAMES_MARKERS = 1 << 4,
};

struct environment {
    gc_word header;
    value bindings; /* a table from identifiers to globals and macros, imported ones included */
    value flags;
    value placeholders;      /* a weak vector, or FALSE; see expand/placeholders.h */
    value placeholder_count; /* of its slots that have been used */
};

enum global_flag {
    GLOBAL_DEFINED = 1 << 0,   /* a definition has been expanded */
    GLOBAL_ASSIGNED = 1 << 1,  /* so has a set! or a second definition */
    GLOBAL_SETTLED = 1 << 2,   /* the definition has run, and no continuation can run it again */
    GLOBAL_ANNOUNCED = 1 << 3, /* a definition comes later in the file */
};

struct global {
    gc_word header;
    value content; /* or UNBOUND */
    value name;
    value home; /* the environment that may define and assign it */
    value flags;
    value origin;   /* the global whose value it has until it gets its own, or FALSE */
    value template; /* what calls to it may be replaced with, or FALSE; see compile/template.h */
    value mentions; /* while it looks like a mistake: (position local-name ...) for each use */
};

static inline struct environment *as_environment(value v)
{
    ASSERT(has_type(v, TYPE_ENVIRONMENT), "the value is an environment");
    return untag_object(v);
}

static inline bool is_global(value v)
{
    return has_type(v, TYPE_GLOBAL);
}

static inline struct global *as_global(value v)
{
    ASSERT(is_global(v), "the value is a global");
    return untag_object(v);
}

static inline bool environment_is(value environment, enum environment_flag flag)
{
    return fixnum_value(as_environment(environment)->flags) & flag;
}

static inline void mark_environment(value environment, enum environment_flag flag)
{
    as_environment(environment)->flags |= make_fixnum(flag);
}

static inline bool global_is(value global, enum global_flag flag)
{
    return fixnum_value(as_global(global)->flags) & flag;
}

static inline void mark_global(value global, enum global_flag flag)
{
    as_global(global)->flags |= make_fixnum(flag);
}

static inline bool global_is_never_assigned(value global)
{
    return !global_is(global, GLOBAL_ASSIGNED) &&
           environment_is(as_global(global)->home, ENVIRONMENT_SEALED);
}

static inline bool global_is_constant(value global)
{
    return global_is(global, GLOBAL_SETTLED) && global_is_never_assigned(global);
}

#endif
