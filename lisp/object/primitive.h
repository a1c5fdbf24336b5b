/* lisp/object/primitive.h: declaring a procedure written in C, and checking its arguments. */
#ifndef MIDDEN_OBJECT_PRIMITIVE_H
#define MIDDEN_OBJECT_PRIMITIVE_H

#include "lisp/object/symbol.h"

/* `args` has `count` values, already checked against the arity. They are roots. */
typedef value primitive_function(struct midden *vm, const value *args, size_t count);

struct arity {
    uint32_t minimum, maximum;
};

#define ANY_NUMBER UINT32_MAX
#define ARITY(least, most) .arity = {.minimum = (least), .maximum = (most)}

struct primitive {
    primitive_function *function;
    const char *name;
    const char *library; /* the built-in library that exports it, such as "scheme base" */
    struct arity arity;
    const char *documentation;
};

/* The library of the primitives that only boot/ uses. Their names start with %. */
#define INTERNAL "midden core"

/* Declares a primitive; its body follows, and sees `vm`, `args` and `count`. The linker gathers
 * the declarations, so there is no list to keep. Code in boot/ sees every primitive through
 * (midden core). The documentation is a sentence that starts with a sample call. */
#define DEFINE_PRIMITIVE(c_name, scheme_name, library_name, argument_counts, text)                 \
    static primitive_function primitive_##c_name;                                                  \
    static const struct primitive declaration_##c_name = {.function = primitive_##c_name,          \
                                                          .name = (scheme_name),                   \
                                                          .library = (library_name),               \
                                                          argument_counts,                         \
                                                          .documentation = (text)};                \
    static const struct primitive *const entry_##c_name                                            \
        __attribute__((used, section("midden_primitives"))) = &declaration_##c_name;               \
    static value primitive_##c_name(__attribute__((unused)) struct midden *vm,                     \
                                    __attribute__((unused)) const value *args,                     \
                                    __attribute__((unused)) size_t count)

size_t primitive_count(void);
const struct primitive *primitive_at(size_t index);

/* ---- Checks. Each returns its argument, unwrapped where that helps, or raises an error. ------ */

static inline value expect(struct midden *vm, bool holds, const char *expected, value v)
{
    if (UNLIKELY(!holds))
        raise_wrong_type(vm, expected, v);
    return v;
}

static inline value expect_pair(struct midden *vm, value v)
{
    return expect(vm, is_pair(v), "a pair", v);
}

static inline value expect_vector(struct midden *vm, value v)
{
    return expect(vm, is_vector(v), "a vector", v);
}

static inline value expect_bytevector(struct midden *vm, value v)
{
    return expect(vm, is_bytevector(v), "a bytevector", v);
}

static inline value expect_string(struct midden *vm, value v)
{
    return expect(vm, is_string(v), "a string", v);
}

static inline value expect_symbol(struct midden *vm, value v)
{
    return expect(vm, is_symbol(v), "a symbol", v);
}

static inline value expect_procedure(struct midden *vm, value v)
{
    return expect(vm, is_procedure(v), "a procedure", v);
}

static inline uint32_t expect_character(struct midden *vm, value v)
{
    return character_value(expect(vm, is_character(v), "a character", v));
}

static inline uint8_t expect_byte(struct midden *vm, value v)
{
    const bool is_byte = is_fixnum(v) && (uintptr_t)fixnum_value(v) <= UINT8_MAX;
    return (uint8_t)fixnum_value(expect(vm, is_byte, "an exact integer from 0 to 255", v));
}

/* A length or a count. */
static inline size_t expect_size(struct midden *vm, value v)
{
    const bool is_size = is_fixnum(v) && fixnum_value(v) >= 0;
    return (size_t)fixnum_value(
        expect(vm, is_size, "a small exact integer that is not negative", v));
}

COLD noreturn void raise_bad_index(struct midden *vm, value index, size_t first, size_t end);

/* An index from `first` up to, but not including, `end`. */
static inline size_t expect_index_in(struct midden *vm, value v, size_t first, size_t end)
{
    if (UNLIKELY(!is_fixnum(v) || (size_t)fixnum_value(v) < first ||
                 (size_t)fixnum_value(v) >= end))
        raise_bad_index(vm, v, first, end);
    return (size_t)fixnum_value(v);
}

static inline size_t expect_index_below(struct midden *vm, value v, size_t end)
{
    return expect_index_in(vm, v, 0, end);
}

/* Returns the length of the proper list `v`. */
size_t expect_list(struct midden *vm, value v);

struct range {
    size_t start, end;
};

/* The optional start and end at args[first] and after it, within a sequence of `length`. */
struct range expect_range(struct midden *vm, const value *args, size_t count, size_t first,
                          size_t length);

/* The index `at` of a copying procedure, with room for `range` in a sequence of `length`. */
size_t expect_destination(struct midden *vm, value at, size_t length, struct range range);

#endif
