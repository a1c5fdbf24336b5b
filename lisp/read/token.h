/* lisp/read/token.h: cutting text into tokens (R7RS section 7.1.1). */
#ifndef MIDDEN_READ_TOKEN_H
#define MIDDEN_READ_TOKEN_H

#include "lisp/port/port.h"

enum token_kind {
    TOKEN_END,
    TOKEN_ATOM,
    TOKEN_LIST,         /* the datum is the bracket that will close it, as a character */
    TOKEN_VECTOR,       /* likewise */
    TOKEN_BYTEVECTOR,   /* likewise */
    TOKEN_CLOSE,        /* the datum is the bracket */
    TOKEN_ABBREVIATION, /* the datum is the symbol that it stands for, such as quote */
    TOKEN_DOT,
    TOKEN_DATUM_COMMENT,
    TOKEN_LABEL,     /* #n=; the datum is n */
    TOKEN_REFERENCE, /* #n#; likewise */
};

struct token {
    enum token_kind kind;
    value datum;
    struct position position;
};

/* Lives on the C stack. */
struct scanner {
    struct midden *vm;
    value port;
    value spelling;        /* an output string port that gathers the token */
    size_t source;         /* 0 if there is no text to quote: messages then spell out the place */
    struct position start; /* of the token */
};

struct scanner make_scanner(struct midden *vm, value port, size_t source);

/* Looks no further than the character that ends the token, so it never waits needlessly. */
struct token next_token(struct scanner *scanner);

COLD PRINTF_LIKE(4) noreturn
    void raise_read_error(const struct scanner *scanner, enum error_kind kind,
                          struct position position, const char *format, ...);

#endif
