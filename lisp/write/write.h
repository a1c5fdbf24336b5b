/* lisp/write/write.h: turning data into text, on a textual output port. */
#ifndef MIDDEN_WRITE_WRITE_H
#define MIDDEN_WRITE_WRITE_H

#include "lisp/object/error.h"

enum write_style {
    STYLE_DISPLAY, /* labels cycles; strings, characters and symbols stand bare */
    STYLE_WRITE,   /* labels cycles */
    STYLE_SHARED,  /* labels all that occurs twice */
    STYLE_SIMPLE,  /* labels nothing, so it never ends on a cycle */
};

void write_value(struct midden *vm, value port, value v, enum write_style style);

/* For messages: after about `budget` characters, "..." stands for the rest. */
void write_shortened(struct midden *vm, value port, value v, enum write_style style, size_t budget);

/* A new string of what write_value() writes. */
value value_to_string(struct midden *vm, value v, enum write_style style);

#endif
