/* lisp/object/source.h: places in source text. */
#ifndef MIDDEN_OBJECT_SOURCE_H
#define MIDDEN_OBJECT_SOURCE_H

#include "lisp/object/interpreter.h"

/* A source number, a line and a column, packed into a fixnum. Lines and columns count from 1, in
 * characters. Source 0 is the built-in libraries, or text of no known origin. */
struct position {
    value packed;
};

#define NO_POSITION ((struct position){0})

enum {
    POSITION_COLUMN_BITS = 17,
    POSITION_LINE_BITS = 24,
    POSITION_SOURCE_BITS = 20,
};

static inline struct position make_position(size_t source, size_t line, size_t column)
{
    const size_t last_line = ((size_t)1 << POSITION_LINE_BITS) - 1;
    const size_t last_column = ((size_t)1 << POSITION_COLUMN_BITS) - 1;
    const size_t row = source << POSITION_LINE_BITS | (line < last_line ? line : last_line);
    const size_t place =
        row << POSITION_COLUMN_BITS | (column < last_column ? column : last_column);
    return (struct position){make_fixnum((intptr_t)place)};
}

static inline size_t position_column(struct position position)
{
    return (size_t)fixnum_value(position.packed) & (((size_t)1 << POSITION_COLUMN_BITS) - 1);
}

static inline size_t position_line(struct position position)
{
    return (size_t)fixnum_value(position.packed) >> POSITION_COLUMN_BITS &
           (((size_t)1 << POSITION_LINE_BITS) - 1);
}

static inline size_t position_source(struct position position)
{
    return (size_t)fixnum_value(position.packed) >> (POSITION_COLUMN_BITS + POSITION_LINE_BITS);
}

static inline bool is_user_position(struct position position)
{
    return position_source(position) != 0;
}

/* Keeps a text and its name, both strings, for error messages; returns its source number. */
size_t register_source(struct midden *vm, value name, value text);
value source_name(const struct midden *vm, size_t source);
value source_text(const struct midden *vm, size_t source);

#endif
