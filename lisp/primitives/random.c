/* lisp/primitives/random.c: the generator beneath SRFI 27. Its state is a bytevector that only
 * that library holds. */
#include "lisp/number/random.h"
#include "lisp/object/primitive.h"

#include <errno.h>
#include <unistd.h>

static inline struct random_state *state_in(value bytevector)
{
    return (struct random_state *)(void *)object_bytes(bytevector);
}

DEFINE_PRIMITIVE(random_state, "%random-state", INTERNAL, ARITY(0, ANY_NUMBER),
                 "(%random-state i ...) is a new state, determined by the exact integers.")
{
    const value state = make_bytes(vm, TYPE_BYTEVECTOR, sizeof(struct random_state));
    random_seed(state_in(state), args, count);
    return state;
}

DEFINE_PRIMITIVE(entropy, "%entropy", INTERNAL, ARITY(0, 0),
                 "(%entropy) is an integer that the system chooses unpredictably.")
{
    vm->who = "random-source-randomize!";
    wide_magnitude bits = 0;
    if (getentropy(&bits, sizeof bits) != 0)
        raise_error(vm, NIL, "the system gave no random bytes: %s", strerror(errno));
    return integer_from_magnitude(vm, bits, false);
}

DEFINE_PRIMITIVE(random_integer, "%random-integer", INTERNAL, ARITY(2, 2),
                 "(%random-integer state n) is the next integer from 0 to n - 1.")
{
    vm->who = "random-integer";
    const value limit = args[1];
    expect(vm, is_exact_integer(limit) && limit != EXACT_ZERO && !integer_is_negative(limit),
           "a positive exact integer", limit);
    return random_integer(vm, state_in(args[0]), limit);
}

DEFINE_PRIMITIVE(random_real, "%random-real", INTERNAL, ARITY(1, 1),
                 "(%random-real state) is the next number between 0 and 1.")
{
    return make_flonum(vm, random_fraction(state_in(args[0])));
}
