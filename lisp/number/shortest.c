/* lisp/number/shortest.c: the shortest decimal for a double, by Schubfach (Giulietti, 2020).
 *
 * The reals that round to a double form an interval. Measured in units of the greatest power of
 * ten that is no wider, it holds at least one integer and at most one multiple of ten. So the
 * answer is that multiple, or else one of the two integers around the double.
 *
 * The paper scales by a table of approximate powers. We scale exactly instead: in 128 bits for
 * magnitudes from about 1e-11 to 1e16, and with GMP for the rest.
 */
#include "lisp/number/double.h"

#include <math.h>
#include <stdlib.h>

enum {
    GREATEST_LIMB_POWER_OF_FIVE = 27
};

#define LOG10_OF_TWO 0.30102999566398120
#define LOG10_OF_THREE_QUARTERS (-0.12493873660829995)

/* In quarters of a unit, rounded to odd: such a value compares with any even integer as the exact
 * one does. */
struct interval {
    uint64_t low, middle, high;
};

static uint64_t scale_with_gmp(uint64_t n, long twos, long fives, mpz_srcptr power_of_five)
{
    mpz_t scaled;
    mpz_init_set_ui(scaled, n);
    bool dropped = false;
    if (fives >= 0) {
        mpz_mul(scaled, scaled, power_of_five);
        dropped = (long)mpz_scan1(scaled, 0) < -twos;
    }
    if (twos >= 0)
        mpz_mul_2exp(scaled, scaled, (mp_bitcnt_t)twos);
    else
        mpz_tdiv_q_2exp(scaled, scaled, (mp_bitcnt_t)-twos);
    if (fives < 0) {
        dropped = !mpz_divisible_p(scaled, power_of_five);
        mpz_tdiv_q(scaled, scaled, power_of_five);
    }
    const uint64_t result = mpz_get_ui(scaled) | dropped;
    mpz_clear(scaled);
    return result;
}

static uint64_t scale_in_registers(uint64_t n, long twos, uint64_t power_of_five)
{
    const wide_magnitude product = (wide_magnitude)n * power_of_five;
    if (twos >= 0)
        return (uint64_t)(product << twos);
    const wide_magnitude kept = product >> -twos;
    return (uint64_t)kept | (kept << -twos != product);
}

/* Multiplies by 2^twos * 5^fives. At most one of the exponents is negative. */
static struct interval scale_interval(struct interval around, long twos, long fives)
{
    if (fives >= 0 && fives <= GREATEST_LIMB_POWER_OF_FIVE) {
        uint64_t power = 1;
        for (long i = 0; i < fives; i++)
            power *= 5;
        return (struct interval){scale_in_registers(around.low, twos, power),
                                 scale_in_registers(around.middle, twos, power),
                                 scale_in_registers(around.high, twos, power)};
    }
    mpz_t power;
    mpz_init(power);
    mpz_ui_pow_ui(power, 5, (unsigned long)labs(fives));
    const struct interval scaled = {scale_with_gmp(around.low, twos, fives, power),
                                    scale_with_gmp(around.middle, twos, fives, power),
                                    scale_with_gmp(around.high, twos, fives, power)};
    mpz_clear(power);
    return scaled;
}

static bool contains(struct interval around, uint64_t units)
{
    return around.low <= 4 * units && 4 * units <= around.high;
}

static uint64_t choose_digits(struct interval around)
{
    const uint64_t below = around.middle / 4, above = below + 1;
    const uint64_t ten_below = below - below % 10, ten_above = ten_below + 10;
    if (contains(around, ten_below))
        return ten_below;
    if (contains(around, ten_above))
        return ten_above;
    if (contains(around, below) != contains(around, above))
        return contains(around, below) ? below : above;
    const uint64_t halfway = 4 * below + 2;
    return around.middle < halfway || (around.middle == halfway && below % 2 == 0) ? below : above;
}

struct scaled shortest_decimal(double x)
{
    const struct scaled binary = decompose_double(x);
    /* Below a power of two the doubles are twice as dense. */
    const bool is_lopsided = binary.significand == (uint64_t)1 << (DBL_MANT_DIG - 1) &&
                             binary.exponent > LEAST_BINARY_EXPONENT;
    const long unit = (long)floor((double)binary.exponent * LOG10_OF_TWO +
                                  (is_lopsided ? LOG10_OF_THREE_QUARTERS : 0));
    const uint64_t middle = 4 * binary.significand;
    struct interval around = {middle - (is_lopsided ? 1 : 2), middle, middle + 2};
    around = scale_interval(around, binary.exponent - unit, -unit);
    /* Ties round to even, so an odd double does not own the ends of its interval. */
    around.low += binary.significand & 1;
    around.high -= binary.significand & 1;

    struct scaled decimal = {choose_digits(around), unit};
    for (; decimal.significand % 10 == 0; decimal.significand /= 10)
        decimal.exponent++;
    return decimal;
}
