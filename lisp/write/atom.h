/* lisp/write/atom.h: writing the values that have no parts. */
#ifndef MIDDEN_WRITE_ATOM_H
#define MIDDEN_WRITE_ATOM_H

#include "lisp/port/port.h"

/* Lives on the C stack. */
struct printer {
    struct midden *vm;
    value port;
    bool displays;
    size_t budget; /* the characters left to write; SIZE_MAX never runs out */
};

static inline void spend(struct printer *printer, size_t size)
{
    printer->budget -= size < printer->budget ? size : printer->budget;
}

static inline void print_character(struct printer *printer, uint32_t character)
{
    spend(printer, 1);
    port_put_character(printer->vm, printer->port, character);
}

void print_c(struct printer *printer, const char *text);
void print_integer(struct printer *printer, intptr_t n);

/* The name of a record type or a field, bare, and without the brackets of <name>. */
void print_name(struct printer *printer, value name);

void print_atom(struct printer *printer, value v);

#endif
