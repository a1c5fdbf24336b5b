/* lisp/object/symbol.h: symbols, interned in a weak table so that unused ones are collected. */
#ifndef MIDDEN_OBJECT_SYMBOL_H
#define MIDDEN_OBJECT_SYMBOL_H

#include "lisp/object/string.h"

/* An alias, a name that a macro has introduced, is a symbol with more fields; see expander.h. */
struct symbol {
    gc_word header;
    value name;    /* a text */
    value hash;    /* a fixnum; of an interned symbol, it depends on the name alone */
    value binding; /* the expander's innermost binding of this name: a C pointer, or 0 */
};

static inline bool is_symbol(value v)
{
    return has_type(v, TYPE_SYMBOL);
}

static inline struct symbol *as_symbol(value v)
{
    ASSERT(is_symbol(v), "the value is a symbol");
    return untag_object(v);
}

/* UTF-8. It may contain NULs; see symbol_name_size(). */
static inline const char *symbol_name(value identifier)
{
    return text_bytes(as_symbol(identifier)->name);
}

static inline size_t symbol_name_size(value identifier)
{
    return text_size(as_symbol(identifier)->name);
}

static inline bool symbol_is(value v, const char *name)
{
    return is_symbol(v) && symbol_name_size(v) == strlen(name) && strcmp(symbol_name(v), name) == 0;
}

void symbols_initialise(struct midden *vm);
value intern_utf8(struct midden *vm, const char *bytes, size_t size);
value intern(struct midden *vm, const char *name);
value string_to_symbol(struct midden *vm, value string);
value symbol_to_string(struct midden *vm, value identifier);

/* A symbol that is eq? to no other. */
value make_uninterned_symbol(struct midden *vm, const char *name);
bool is_interned(const struct midden *vm, value symbol);

uint64_t hash_bytes(const void *bytes, size_t size);

static inline uint64_t mix_hash(uint64_t bits)
{
    bits *= 0x9e3779b97f4a7c15;
    return bits ^ bits >> 32;
}

/* A hash for a new identifier that is not interned. */
static inline value next_identifier_hash(struct midden *vm)
{
    return make_fixnum((intptr_t)(mix_hash(++vm->serial) >> 3));
}

#endif
