/* lisp/number/integer.c: the four operations on exact integers.
 *
 * Operands that fit are worked on in 128-bit registers. Larger results are written by GMP's mpn
 * layer straight into a new heap object.
 */
#include "lisp/number/integer.h"

static bool both_fixnums(value a, value b)
{
    return is_fixnum(a | b);
}

/* Of a view of at most two limbs. */
static wide_magnitude wide_magnitude_of(const struct integer_view *n)
{
    const wide_magnitude high = n->size == 2 ? n->limbs[1] : 0;
    return high << GMP_NUMB_BITS | n->limbs[0];
}

static int compare_magnitudes(const struct integer_view *a, const struct integer_view *b)
{
    if (a->size != b->size)
        return a->size < b->size ? -1 : 1;
    return mpn_cmp(a->limbs, b->limbs, a->size);
}

size_t integer_bit_length(value n)
{
    struct integer_view view;
    view_integer(&view, n);
    if (view.size == 0)
        return 0;
    return (size_t)(view.size * GMP_NUMB_BITS - __builtin_clzl(view.limbs[view.size - 1]));
}

enum order integer_compare(value a, value b)
{
    if (both_fixnums(a, b))
        return order_of_integers(fixnum_value(a), fixnum_value(b));
    struct integer_view x, y;
    view_integer(&x, a);
    view_integer(&y, b);
    if (x.negative != y.negative)
        return x.negative ? ORDER_LESS : ORDER_GREATER;
    const int difference = compare_magnitudes(&x, &y);
    return order_of_integers(x.negative ? -difference : difference, 0);
}

/* ---- Sums ------------------------------------------------------------------------------------ */

static value add_ordered(struct midden *vm, const struct integer_view *larger,
                         const struct integer_view *smaller)
{
    const bool signs_agree = larger->negative == smaller->negative;
    const mp_size_t size = larger->size;
    if (size <= 2) {
        const wide_magnitude x = wide_magnitude_of(larger), y = wide_magnitude_of(smaller);
        if (!signs_agree || x + y >= x)
            return integer_from_magnitude(vm, signs_agree ? x + y : x - y, larger->negative);
    }
    const value sum = allocate_limbs(vm, size + signs_agree);
    mp_limb_t *limbs = bignum_limbs(sum);
    if (signs_agree)
        limbs[size] = mpn_add(limbs, larger->limbs, size, smaller->limbs, smaller->size);
    else
        mpn_sub(limbs, larger->limbs, size, smaller->limbs, smaller->size);
    return finish_integer(vm, sum, larger->negative);
}

static value add_or_subtract(struct midden *vm, value a, value b, bool subtract)
{
    if (b == EXACT_ZERO)
        return a;
    struct integer_view x, y;
    view_integer(&x, a);
    view_integer(&y, b);
    y.negative ^= subtract;
    return compare_magnitudes(&x, &y) >= 0 ? add_ordered(vm, &x, &y) : add_ordered(vm, &y, &x);
}

value integer_add(struct midden *vm, value a, value b)
{
    if (both_fixnums(a, b))
        return integer_from_wide(vm, fixnum_value(a) + fixnum_value(b));
    return add_or_subtract(vm, a, b, false);
}

value integer_subtract(struct midden *vm, value a, value b)
{
    if (both_fixnums(a, b))
        return integer_from_wide(vm, fixnum_value(a) - fixnum_value(b));
    return add_or_subtract(vm, a, b, true);
}

value integer_negate(struct midden *vm, value n)
{
    return integer_subtract(vm, EXACT_ZERO, n);
}

value integer_abs(struct midden *vm, value n)
{
    return integer_is_negative(n) ? integer_negate(vm, n) : n;
}

/* ---- Products -------------------------------------------------------------------------------- */

static value multiply_ordered(struct midden *vm, const struct integer_view *longer,
                              const struct integer_view *shorter)
{
    const bool negative = longer->negative != shorter->negative;
    if (longer->size == 1 || shorter->size == 0)
        return integer_from_magnitude(vm, (wide_magnitude)longer->limbs[0] * shorter->limbs[0],
                                      negative);
    const mp_size_t size = longer->size + shorter->size;
    if (UNLIKELY(size > UNCHECKED_LIMBS) && shorter->size > 1)
        require_result_bits(vm, (double)size * GMP_NUMB_BITS);

    const value product = allocate_limbs(vm, size);
    mp_limb_t *limbs = bignum_limbs(product);
    if (shorter->size == 1) {
        limbs[size - 1] = mpn_mul_1(limbs, longer->limbs, longer->size, shorter->limbs[0]);
        return finish_integer(vm, product, negative);
    }
    require_scratch(vm, size); /* again, since the heap may have grown into it */
    if (longer->limbs == shorter->limbs)
        mpn_sqr(limbs, longer->limbs, longer->size);
    else
        mpn_mul(limbs, longer->limbs, longer->size, shorter->limbs, shorter->size);
    return finish_integer(vm, product, negative);
}

value integer_multiply(struct midden *vm, value a, value b)
{
    if (both_fixnums(a, b))
        return integer_from_wide(vm, (wide_integer)fixnum_value(a) * fixnum_value(b));
    if (a == EXACT_ONE || b == EXACT_ONE)
        return a == EXACT_ONE ? b : a;
    struct integer_view x, y;
    view_integer(&x, a);
    view_integer(&y, b);
    return x.size >= y.size ? multiply_ordered(vm, &x, &y) : multiply_ordered(vm, &y, &x);
}

value integer_shift_left(struct midden *vm, value n, size_t bits)
{
    if (n == EXACT_ZERO || bits == 0)
        return n;
    if (is_fixnum(n) && bits <= GMP_NUMB_BITS)
        return integer_from_wide(vm, fixnum_value(n) * ((wide_integer)1 << bits));
    require_result_bits(vm, (double)integer_bit_length(n) + (double)bits);
    struct integer_view view;
    struct temporary shifted;
    mpz_mul_2exp(begin_temporary(vm, &shifted), view_as_mpz(&view, n), bits);
    return finish_temporary(vm, &shifted);
}

/* ---- Quotients ------------------------------------------------------------------------------- */

/* The dividend is at least as long as the divisor. */
static struct division divide_views(struct midden *vm, const struct integer_view *x,
                                    const struct integer_view *y)
{
    const bool negative = x->negative != y->negative;
    if (x->size <= 2) {
        const wide_magnitude dividend = wide_magnitude_of(x), divisor = wide_magnitude_of(y);
        ASSERT(divisor != 0, "the caller reports division by zero");
        const wide_magnitude quotient = dividend / divisor;
        return (struct division){
            integer_from_magnitude(vm, quotient, negative),
            integer_from_magnitude(vm, dividend - quotient * divisor, x->negative)};
    }
    const value quotient = allocate_limbs(vm, x->size - y->size + 1);
    const value remainder = allocate_limbs(vm, y->size);
    require_scratch(vm, x->size);
    mpn_tdiv_qr(bignum_limbs(quotient), bignum_limbs(remainder), 0, x->limbs, x->size, y->limbs,
                y->size);
    return (struct division){finish_integer(vm, quotient, negative),
                             finish_integer(vm, remainder, x->negative)};
}

struct division integer_truncate_divide(struct midden *vm, value a, value b)
{
    if (both_fixnums(a, b))
        return (struct division){integer_from_wide(vm, fixnum_value(a) / fixnum_value(b)),
                                 make_fixnum(fixnum_value(a) % fixnum_value(b))};
    struct integer_view x, y;
    view_integer(&x, a);
    view_integer(&y, b);
    return x.size < y.size ? (struct division){EXACT_ZERO, a} : divide_views(vm, &x, &y);
}

value integer_quotient(struct midden *vm, value a, value b)
{
    return b == EXACT_ONE ? a : integer_truncate_divide(vm, a, b).quotient;
}

value integer_remainder(struct midden *vm, value a, value b)
{
    struct integer_view x, y;
    view_integer(&x, a);
    view_integer(&y, b);
    if (y.size > 1)
        return integer_truncate_divide(vm, a, b).remainder;
    const mp_limb_t remainder = x.size <= 2 ? (mp_limb_t)(wide_magnitude_of(&x) % y.limbs[0])
                                            : mpn_mod_1(x.limbs, x.size, y.limbs[0]);
    return integer_from_magnitude(vm, remainder, x.negative);
}

static bool truncation_rounded_up(value remainder, value divisor)
{
    return remainder != EXACT_ZERO &&
           integer_is_negative(remainder) != integer_is_negative(divisor);
}

struct division integer_floor_divide(struct midden *vm, value a, value b)
{
    const struct division truncated = integer_truncate_divide(vm, a, b);
    if (!truncation_rounded_up(truncated.remainder, b))
        return truncated;
    return (struct division){integer_subtract(vm, truncated.quotient, EXACT_ONE),
                             integer_add(vm, truncated.remainder, b)};
}

value integer_modulo(struct midden *vm, value a, value b)
{
    const value remainder = integer_remainder(vm, a, b);
    return truncation_rounded_up(remainder, b) ? integer_add(vm, remainder, b) : remainder;
}
