/* lisp/primitives/text.h: what the primitives on characters and strings share. */
#ifndef MIDDEN_PRIMITIVES_TEXT_H
#define MIDDEN_PRIMITIVES_TEXT_H

#include "lisp/object/primitive.h"

/* A comparison such as <= is the set of orders that it accepts. */
enum text_order {
    TEXT_BEFORE = 1 << 0,
    TEXT_SAME = 1 << 1,
    TEXT_AFTER = 1 << 2,
};

static inline enum text_order order_of_difference(intptr_t difference)
{
    if (difference == 0)
        return TEXT_SAME;
    return difference < 0 ? TEXT_BEFORE : TEXT_AFTER;
}

/* Checks an argument, and returns what is compared in its place. */
typedef value text_key(struct midden *vm, value argument);
typedef enum text_order text_comparison(value a, value b);

static inline __attribute__((always_inline)) value
compare_neighbours(struct midden *vm, const value *args, size_t count, text_key *key,
                   text_comparison *compare, unsigned accepted)
{
    bool holds = true;
    value previous = key(vm, args[0]);
    for (size_t i = 1; i < count; i++) {
        const value next = key(vm, args[i]);
        holds = holds && (compare(previous, next) & accepted);
        previous = next;
    }
    return make_boolean(holds);
}

#define DEFINE_COMPARISON(c_name, name, library, key, compare, accepted, text)                     \
    DEFINE_PRIMITIVE(c_name, name, library, ARITY(1, ANY_NUMBER),                                  \
                     "(" name " a b ...) tells whether " text ".")                                 \
    {                                                                                              \
        return compare_neighbours(vm, args, count, key, compare, accepted);                        \
    }

/* Defines PREFIX=?, PREFIX<?, PREFIX>?, PREFIX<=? and PREFIX>=?. */
#define DEFINE_COMPARISONS(c_prefix, prefix, library, key, compare, things)                        \
    DEFINE_COMPARISON(c_prefix##_equal, prefix "=?", library, key, compare, TEXT_SAME,             \
                      things " are all the same")                                                  \
    DEFINE_COMPARISON(c_prefix##_less, prefix "<?", library, key, compare, TEXT_BEFORE,            \
                      things " increase")                                                          \
    DEFINE_COMPARISON(c_prefix##_greater, prefix ">?", library, key, compare, TEXT_AFTER,          \
                      things " decrease")                                                          \
    DEFINE_COMPARISON(c_prefix##_at_most, prefix "<=?", library, key, compare,                     \
                      TEXT_BEFORE | TEXT_SAME, things " never decrease")                           \
    DEFINE_COMPARISON(c_prefix##_at_least, prefix ">=?", library, key, compare,                    \
                      TEXT_AFTER | TEXT_SAME, things " never increase")

static inline uint32_t ascii_upcase(uint32_t character)
{
    return character >= 'a' && character <= 'z' ? character - ('a' - 'A') : character;
}

static inline uint32_t ascii_downcase(uint32_t character)
{
    return character >= 'A' && character <= 'Z' ? character + ('a' - 'A') : character;
}

/* What string-foldcase returns. Checks that it is given a string. */
value folded_string(struct midden *vm, value string);

/* A new string, narrow if it can be. */
value string_from_code_points(struct midden *vm, const uint32_t *characters, size_t length);

#endif
