/* lisp/primitives/gc.h: wording about the collectors that (midden gc) and the command line share.
 */
#ifndef MIDDEN_PRIMITIVES_GC_H
#define MIDDEN_PRIMITIVES_GC_H

#include "lisp/object/object.h"

/* Part of a message. Text that does not fit is dropped. */
struct phrase {
    char text[640];
};

/* "mark-sweep, mark-split, ..." */
struct phrase name_collectors(void);
struct phrase name_gc_options(void);
/* "an integer from 0 to 16". `booleans` is how the caller's users spell those. */
struct phrase describe_settings(const struct gc_option *option, const char *booleans);
struct phrase describe_violation(const struct gc_violation *violation);

/* The index of `name` among the option's choices, or -1. */
int64_t find_choice(const struct gc_option *option, const char *name);

/* Adds (key . v) to an association list, with `key` as a symbol. */
void add_entry(struct midden *vm, struct list_builder *entries, const char *key, value v);

#endif
