/* lisp/primitives/ports.h: checking an argument that is a port. */
#ifndef MIDDEN_PRIMITIVES_PORTS_H
#define MIDDEN_PRIMITIVES_PORTS_H

#include "lisp/object/primitive.h"
#include "lisp/port/port.h"

COLD noreturn void raise_wrong_port(struct midden *vm, unsigned flags, value got);

/* A port that has all of `flags`. */
static inline value expect_port(struct midden *vm, value v, unsigned flags)
{
    if (UNLIKELY(!is_port(v) || !port_has(v, flags)))
        raise_wrong_port(vm, flags, v);
    return v;
}

/* The open port at args[at], or else the current one in the direction of `flags`. */
static inline value optional_port(struct midden *vm, const value *args, size_t count, size_t at,
                                  unsigned flags)
{
    const enum root current = flags & PORT_INPUT ? ROOT_INPUT_PORT : ROOT_OUTPUT_PORT;
    return expect_port(vm, count > at ? args[at] : vm->roots[current], flags | PORT_OPEN);
}

#endif
