/* tests/lisp/number_text_test.c: reading and writing numbers, against the C library. */
#include "lisp/number/tower.h"
#include "tests/lisp/bare_interpreter.h"

#include <stdio.h>

enum {
    ROUNDS = 40000
};

static value parse(const char *text, int radix)
{
    return parse_number(vm, text, strlen(text), radix);
}

static void check_round_trip(value number, int radix)
{
    const char *text = text_bytes(number_to_text(vm, number, radix));
    const value back = parse(text, radix);
    REQUIRE(back != FALSE && numbers_eqv(back, number), "%s changed in radix %d", text, radix);
}

static double random_double(void)
{
    switch (random_below(3)) {
    case 0:
        return (double)(1 + random_below(1000000)) / 1000;
    case 1:
        return ldexp((double)(random_bits() | 1), (int)random_below(120) - 110);
    default:
        return ldexp((double)(random_bits() | (uint64_t)1 << 63), (int)random_below(2097) - 1137);
    }
}

static double decimal_value(uint64_t significand, long exponent)
{
    char text[64];
    snprintf(text, sizeof text, "%lue%ld", significand, exponent);
    return strtod(text, NULL);
}

static void check_shortest(double x)
{
    const struct scaled decimal = shortest_decimal(x);
    REQUIRE(decimal_value(decimal.significand, decimal.exponent) == x, "%a changed", x);
    for (uint64_t up = 0; up <= 1; up++)
        REQUIRE(decimal_value(decimal.significand / 10 + up, decimal.exponent + 1) != x,
                "%a has a shorter form", x);

    /* printf() gives the nearest decimal of a length, which must be ours if it reads back. */
    char ours[32], nearest[48];
    const int length = snprintf(ours, sizeof ours, "%lu", decimal.significand);
    snprintf(nearest, sizeof nearest, "%#.*e", length - 1, x);
    REQUIRE(strtod(nearest, NULL) != x ||
                (nearest[0] == ours[0] && memcmp(nearest + 2, ours + 1, length - 1) == 0),
            "%s is nearer than %s", nearest, ours);
    check_round_trip(make_flonum(vm, x), 10);
}

START_TEST(a_double_is_written_with_the_fewest_and_nearest_digits)
{
    for (int round = 0; round < ROUNDS; round++)
        check_shortest(random_double());
    for (int exponent = LEAST_BINARY_EXPONENT + 1; exponent < DBL_MAX_EXP; exponent++) {
        const double power = ldexp(1, exponent);
        check_shortest(nextafter(power, 0));
        check_shortest(power);
        check_shortest(nextafter(power, HUGE_VAL));
    }
    for (long exponent = -323; exponent <= 308; exponent++)
        check_shortest(decimal_value(1, exponent));
    check_shortest(DBL_MAX);
}
END_TEST

START_TEST(a_decimal_is_read_as_the_nearest_double)
{
    for (int round = 0; round < ROUNDS; round++) {
        char text[96];
        const long reach = round % 2 ? 25 : 340;
        snprintf(text, sizeof text, "#e%lu.%lue%ld", random_bits() >> random_below(64),
                 random_bits() >> random_below(64), (long)random_below(2 * reach) - reach);
        const double expected = strtod(text + 2, NULL);
        REQUIRE(flonum_value(parse(text + 2, 10)) == expected, "%s was misread", text + 2);
        REQUIRE(real_to_double(parse(text, 10)) == expected, "%s was misrounded", text);
    }
}
END_TEST

static value random_real(void)
{
    const value small = make_integer(vm, (int64_t)random_bits() >> random_below(64));
    switch (random_below(5)) {
    case 0:
        return make_fixnum((intptr_t)random_below(3) - 1);
    case 1:
        return make_flonum(vm, random_below(2) ? random_double() : -random_double());
    case 2:
        return number_expt(vm, small, make_fixnum(5));
    case 3:
        return number_divide(vm, small, make_unsigned_integer(vm, random_bits() | 1));
    default:
        return small;
    }
}

START_TEST(every_kind_of_number_reads_back_in_every_radix)
{
    for (int radix = MIN_RADIX; radix <= MAX_RADIX; radix++) {
        for (int round = 0; round < 100; round++) {
            check_round_trip(random_real(), radix);
            check_round_trip(make_rectangular(vm, random_real(), random_real()), radix);
        }
        check_round_trip(make_flonum(vm, -DBL_TRUE_MIN), radix);
        check_round_trip(make_flonum(vm, -DBL_MAX), radix);
    }
    check_round_trip(parse("-inf.00", 36), 36);
}
END_TEST

START_TEST(whatever_is_read_looks_like_a_number_and_reads_back)
{
    static const char *const pieces[] = {"0", "1",  "97", "+",  "-", ".",     "/",     "e", "i",
                                         "@", "#e", "#i", "#x", "#", "inf.0", "nan.0", "a"};
    size_t numbers = 0;
    for (int round = 0; round < 5 * ROUNDS; round++) {
        char text[64] = "", *end = text;
        for (size_t left = random_below(7); left > 0; left--)
            end = stpcpy(end, pieces[random_below(COUNT_OF(pieces))]);
        const value number = parse(text, 10);
        if (number == FALSE || real_is_nan(real_part(number)) ||
            real_is_nan(imaginary_part(number)))
            continue;
        numbers++;
        REQUIRE(looks_like_number(text, strlen(text)), "%s is a number", text);
        check_round_trip(number, 10);
    }
    ck_assert_uint_gt(numbers, 1000);
}
END_TEST

START_TEST(looking_at_a_numeral_does_not_evaluate_it)
{
    ck_assert(looks_like_number("#e1e99999999999", 15));
    ck_assert(looks_like_number("1/0", 3));
    ck_assert(looks_like_number("12x", 2));
    ck_assert(!looks_like_number("12x", 3));
    ck_assert(!looks_like_number("1\0002", 3));
    ck_assert(!looks_like_number("+", 1));
}
END_TEST

int main(void)
{
    const TTest *const tests[] = {
        a_double_is_written_with_the_fewest_and_nearest_digits,
        a_decimal_is_read_as_the_nearest_double,
        every_kind_of_number_reads_back_in_every_radix,
        whatever_is_read_looks_like_a_number_and_reads_back,
        looking_at_a_numeral_does_not_evaluate_it,
    };
    return run_tests("number text", tests, COUNT_OF(tests));
}
