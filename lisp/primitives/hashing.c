/* lisp/primitives/hashing.c: the hash functions of SRFI 69. */
#include "lisp/primitives/hashing.h"

#include "lisp/number/integer.h"
#include "lisp/primitives/text.h"

#define LIBRARY "srfi 69"

enum {
    /* Data is hashed as the tree that it unfolds to, for so many steps at most. Cyclic data that
     * is equal? unfolds to the same tree, wherever its cycles close. */
    MOST_STEPS = 1 << 18,
    BYTES_PER_STEP = 8,
    PAIR_MARK = 0x5bd1e995,
};

static bool needs_wide_characters(value string)
{
    for (size_t i = 0; i < string_length(string); i++)
        if (wide_characters(string)[i] > LAST_NARROW_CHARACTER)
            return true;
    return false;
}

static uint64_t contents_hash(value bytes)
{
    return hash_bytes(object_bytes(bytes), object_length(bytes));
}

uint64_t string_hash(struct midden *vm, value string)
{
    if (UNLIKELY(string_is_wide(string)) && !needs_wide_characters(string))
        string = string_from_code_points(vm, wide_characters(string), string_length(string));
    return contents_hash(string_characters(string));
}

/* Of anything but a pair or a vector. */
static inline uint64_t leaf_hash(struct midden *vm, value v)
{
    if (is_string(v))
        return string_hash(vm, v);
    return is_bytevector(v) ? contents_hash(v) : eqv_hash(vm, v);
}

static inline size_t leaf_steps(value v)
{
    if (is_string(v))
        return string_length(v) / BYTES_PER_STEP;
    return is_bytevector(v) ? object_length(v) / BYTES_PER_STEP : 0;
}

static inline bool is_container(value v)
{
    return is_pair(v) || is_vector(v);
}

/* What waits on the work stack is a value and FALSE, or a vector and the index to go on from. */
static inline void postpone(struct midden *vm, value v, value index)
{
    work_push(vm, v);
    work_push(vm, index);
}

static value take_postponed(struct midden *vm)
{
    const value index = work_pop(vm);
    const value v = work_pop(vm);
    if (index == FALSE)
        return v;
    if ((size_t)fixnum_value(index) + 1 < object_length(v))
        postpone(vm, v, index + make_fixnum(1));
    return vector_items(v)[fixnum_value(index)];
}

static uint64_t container_hash(struct midden *vm, value v)
{
    const size_t work_base = vm->work.count;
    uint64_t hash = 0;
    for (size_t steps = 0; steps < MOST_STEPS; steps++) {
        if (is_pair(v) && is_container(car(v))) {
            hash = mix_hash(hash + PAIR_MARK);
            postpone(vm, cdr(v), FALSE);
            v = car(v);
        } else if (is_pair(v)) {
            hash = mix_hash((hash + PAIR_MARK) ^ leaf_hash(vm, car(v)));
            steps += leaf_steps(car(v));
            v = cdr(v);
        } else {
            hash = mix_hash(hash ^ (is_vector(v) ? object_header(v) : leaf_hash(vm, v)));
            steps += leaf_steps(v);
            if (is_vector(v) && object_length(v) > 0)
                postpone(vm, v, make_fixnum(0));
            if (vm->work.count == work_base)
                break;
            v = take_postponed(vm);
        }
    }
    vm->work.count = work_base;
    return hash;
}

uint64_t equal_hash(struct midden *vm, value v)
{
    return is_container(v) ? container_hash(vm, v) : leaf_hash(vm, v);
}

/* A fixnum below the optional bound in args[1]. */
static value bounded(struct midden *vm, uint64_t hash, const value *args, size_t count)
{
    const intptr_t whole = (intptr_t)(hash & FIXNUM_MAX);
    if (count < 2 || (is_bignum(args[1]) && !bignum_is_negative(args[1])))
        return make_fixnum(whole);
    expect(vm, is_fixnum(args[1]) && fixnum_value(args[1]) > 0, "a positive exact integer",
           args[1]);
    return make_fixnum(whole % fixnum_value(args[1]));
}

DEFINE_PRIMITIVE(hash, "hash", LIBRARY, ARITY(1, 2),
                 "(hash obj [bound]) is the same for objects that are equal?.")
{
    return bounded(vm, equal_hash(vm, args[0]), args, count);
}

DEFINE_PRIMITIVE(string_hash, "string-hash", LIBRARY, ARITY(1, 2),
                 "(string-hash string [bound]) is the same for strings that are string=?.")
{
    return bounded(vm, string_hash(vm, expect_string(vm, args[0])), args, count);
}

DEFINE_PRIMITIVE(string_ci_hash, "string-ci-hash", LIBRARY, ARITY(1, 2),
                 "(string-ci-hash string [bound]) is the same for strings that are string-ci=?.")
{
    return bounded(vm, string_hash(vm, folded_string(vm, args[0])), args, count);
}

DEFINE_PRIMITIVE(hash_by_identity, "hash-by-identity", LIBRARY, ARITY(1, 2),
                 "(hash-by-identity obj [bound]) is the same for objects that are eqv?, and stays "
                 "so when they change or move.")
{
    return bounded(vm, eqv_hash(vm, args[0]), args, count);
}
