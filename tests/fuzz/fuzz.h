/* tests/fuzz/fuzz.h: what a libFuzzer target gives the driver, and gets from it. */
#ifndef MIDDEN_TESTS_FUZZ_H
#define MIDDEN_TESTS_FUZZ_H

#include "lisp/object/string.h"
#include "lisp/toplevel/toplevel.h"

struct fuzz_input {
    const char *bytes;
    size_t size;
};

/* Each target defines it. It may raise, as bad input should. */
void fuzz_one(struct midden *vm, struct fuzz_input input);

/* Calls `check`, and makes a finding of any error but exhausted memory or too large a number. */
void require_no_error(struct midden *vm, void (*check)(struct midden *vm, void *context),
                      void *context);
noreturn void report_finding(const char *what, const char *text);

#endif
