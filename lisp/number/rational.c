/* lisp/number/rational.c: exact rationals.
 *
 * Common factors are cancelled before multiplying (Henrici, 1956), so the terms of small ratios
 * stay fixnums and the greatest common divisors of large ones are taken of short operands.
 */
#include "lisp/number/rational.h"

/* Two integers without a common factor. */
struct fraction {
    value numerator, denominator;
};

static struct fraction fraction_of(value q)
{
    return (struct fraction){numerator_of(q), denominator_of(q)};
}

static struct fraction cancel(struct midden *vm, value numerator, value denominator)
{
    const value common = integer_gcd(vm, numerator, denominator);
    return (struct fraction){integer_quotient(vm, numerator, common),
                             integer_quotient(vm, denominator, common)};
}

value make_reduced_rational(struct midden *vm, value numerator, value denominator)
{
    if (denominator == EXACT_ONE)
        return numerator;
    struct ratio *ratio = ALLOCATE(vm, TYPE_RATIO, struct ratio);
    ratio->numerator = numerator;
    ratio->denominator = denominator;
    return tag_object(ratio);
}

enum order rational_compare(struct midden *vm, value a, value b)
{
    if (rational_is_negative(a) != rational_is_negative(b))
        return rational_is_negative(a) ? ORDER_LESS : ORDER_GREATER;
    const struct fraction x = fraction_of(a), y = fraction_of(b);
    return integer_compare(integer_multiply(vm, x.numerator, y.denominator),
                           integer_multiply(vm, y.numerator, x.denominator));
}

static value combine(struct midden *vm, value a, value b,
                     value (*operation)(struct midden *vm, value a, value b))
{
    if (!is_ratio(a) && !is_ratio(b))
        return operation(vm, a, b);
    const struct fraction x = fraction_of(a), y = fraction_of(b);
    const value common = integer_gcd(vm, x.denominator, y.denominator);
    const value x_rest = integer_quotient(vm, x.denominator, common);
    const value y_rest = integer_quotient(vm, y.denominator, common);
    const value numerator = operation(vm, integer_multiply(vm, x.numerator, y_rest),
                                      integer_multiply(vm, y.numerator, x_rest));
    /* Only a factor that the denominators shared can divide the new numerator. */
    const value factor = integer_gcd(vm, numerator, common);
    return make_reduced_rational(
        vm, integer_quotient(vm, numerator, factor),
        integer_multiply(vm, x_rest, integer_quotient(vm, y.denominator, factor)));
}

value rational_add(struct midden *vm, value a, value b)
{
    return combine(vm, a, b, integer_add);
}

value rational_subtract(struct midden *vm, value a, value b)
{
    return combine(vm, a, b, integer_subtract);
}

static value multiply_fractions(struct midden *vm, struct fraction x, struct fraction y)
{
    const struct fraction first = cancel(vm, x.numerator, y.denominator);
    const struct fraction second = cancel(vm, y.numerator, x.denominator);
    return make_reduced_rational(vm, integer_multiply(vm, first.numerator, second.numerator),
                                 integer_multiply(vm, first.denominator, second.denominator));
}

value rational_multiply(struct midden *vm, value a, value b)
{
    if (!is_ratio(a) && !is_ratio(b))
        return integer_multiply(vm, a, b);
    return multiply_fractions(vm, fraction_of(a), fraction_of(b));
}

static struct fraction invert(struct midden *vm, value q)
{
    if (!rational_is_negative(q))
        return (struct fraction){denominator_of(q), numerator_of(q)};
    return (struct fraction){integer_negate(vm, denominator_of(q)),
                             integer_negate(vm, numerator_of(q))};
}

value rational_divide(struct midden *vm, value a, value b)
{
    if (is_fixnum(a) && is_fixnum(b) && fixnum_value(a) % fixnum_value(b) == 0)
        return make_integer(vm, fixnum_value(a) / fixnum_value(b));
    return multiply_fractions(vm, fraction_of(a), invert(vm, b));
}

value rational_negate(struct midden *vm, value q)
{
    return make_reduced_rational(vm, integer_negate(vm, numerator_of(q)), denominator_of(q));
}

static bool rounds_up(struct midden *vm, value ratio, struct division floored,
                      enum rounding rounding)
{
    if (rounding != ROUND_TO_EVEN)
        return rounding == ROUND_UP || (rounding == ROUND_TO_ZERO && rational_is_negative(ratio));
    const value doubled = integer_add(vm, floored.remainder, floored.remainder);
    const enum order to_half = integer_compare(doubled, denominator_of(ratio));
    return to_half == ORDER_GREATER || (to_half == ORDER_EQUAL && integer_is_odd(floored.quotient));
}

value rational_round(struct midden *vm, value q, enum rounding rounding)
{
    if (!is_ratio(q))
        return q;
    const struct division floored = integer_floor_divide(vm, numerator_of(q), denominator_of(q));
    return integer_add(vm, floored.quotient, make_fixnum(rounds_up(vm, q, floored, rounding)));
}

/* The last two convergents of a continued fraction. */
struct convergents {
    struct fraction latest, previous;
};

static void add_term(struct midden *vm, struct convergents *c, value term)
{
    const struct fraction next = {
        integer_add(vm, integer_multiply(vm, term, c->latest.numerator), c->previous.numerator),
        integer_add(vm, integer_multiply(vm, term, c->latest.denominator),
                    c->previous.denominator)};
    c->previous = c->latest;
    c->latest = next;
}

/* Follows the continued fractions of both ends for as long as they agree. */
static value simplest_positive_rational(struct midden *vm, value low, value high)
{
    struct convergents convergents = {{EXACT_ONE, EXACT_ZERO}, {EXACT_ZERO, EXACT_ONE}};
    for (;;) {
        const value least_integer = rational_round(vm, low, ROUND_UP);
        if (rational_compare(vm, least_integer, high) != ORDER_GREATER) {
            add_term(vm, &convergents, least_integer);
            return make_reduced_rational(vm, convergents.latest.numerator,
                                         convergents.latest.denominator);
        }
        const value whole = integer_subtract(vm, least_integer, EXACT_ONE);
        add_term(vm, &convergents, whole);
        const value next_low = rational_divide(vm, EXACT_ONE, rational_subtract(vm, high, whole));
        high = rational_divide(vm, EXACT_ONE, rational_subtract(vm, low, whole));
        low = next_low;
        poll_interrupt(vm);
    }
}

value simplest_rational(struct midden *vm, value low, value high)
{
    if (rational_is_negative(high))
        return rational_negate(vm, simplest_positive_rational(vm, rational_negate(vm, high),
                                                              rational_negate(vm, low)));
    return rational_is_negative(low) ? EXACT_ZERO : simplest_positive_rational(vm, low, high);
}
