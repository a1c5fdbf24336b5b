/* tests/lisp/number_arithmetic_test.c: exact arithmetic against GMP's own integers and ratios. */
#include "lisp/number/tower.h"
#include "tests/lisp/bare_interpreter.h"

enum {
    ROUNDS = 20000
};

static const char *show(value number)
{
    return text_bytes(number_to_text(vm, number, 10));
}

/* Mostly at or near the edge of a fixnum or of a limb, where carries and signs go wrong. */
static value random_integer(mpz_t n)
{
    static const unsigned sizes[] = {0,  1,  5,  30, 31,  32,  53,  60,
                                     61, 62, 63, 64, 127, 128, 192, 700};
    const unsigned bits = sizes[random_below(COUNT_OF(sizes))];
    mpz_set_ui(n, 0);
    if (random_below(2)) {
        mpz_setbit(n, bits);
        mpz_add_ui(n, n, random_below(5));
        mpz_sub_ui(n, n, 2);
    } else {
        for (unsigned i = 0; i <= bits / 64; i++) {
            mpz_mul_2exp(n, n, 64);
            mpz_add_ui(n, n, random_bits());
        }
        mpz_tdiv_r_2exp(n, n, bits);
    }
    if (random_below(2))
        mpz_neg(n, n);
    return integer_from_mpz(vm, n);
}

static value rational_from_mpq(mpq_t q)
{
    return make_reduced_rational(vm, integer_from_mpz(vm, mpq_numref(q)),
                                 integer_from_mpz(vm, mpq_denref(q)));
}

static value random_rational(mpq_t q)
{
    random_integer(mpq_numref(q));
    if (random_integer(mpq_denref(q)) == EXACT_ZERO)
        mpz_set_ui(mpq_denref(q), 1);
    mpq_canonicalize(q);
    return rational_from_mpq(q);
}

static void check_integer(const char *operation, value got, mpz_t expected)
{
    struct integer_view view;
    const bool is_small = mpz_fits_slong_p(expected) && fits_fixnum(mpz_get_si(expected));
    REQUIRE(is_exact_integer(got) && is_fixnum(got) == is_small &&
                mpz_cmp(view_as_mpz(&view, got), expected) == 0,
            "%s gave %s, not %s", operation, show(got), mpz_get_str(NULL, 10, expected));
    const value copy = integer_from_mpz(vm, expected);
    REQUIRE(numbers_eqv(got, copy) && number_hash(got) == number_hash(copy),
            "%s gave a %s that is unlike another", operation, show(got));
}

static void check_rational(const char *operation, value got, mpq_t expected)
{
    REQUIRE(is_ratio(got) == (mpz_cmp_ui(mpq_denref(expected), 1) != 0), "%s gave %s", operation,
            show(got));
    check_integer(operation, numerator_of(got), mpq_numref(expected));
    check_integer(operation, denominator_of(got), mpq_denref(expected));
}

START_TEST(integer_operations_agree_with_gmp)
{
    static const struct {
        const char *name;
        value (*ours)(struct midden *, value, value);
        void (*theirs)(mpz_ptr, mpz_srcptr, mpz_srcptr);
        bool divides;
    } operations[] = {
        {"+", number_add, mpz_add, false},
        {"-", number_subtract, mpz_sub, false},
        {"*", number_multiply, mpz_mul, false},
        {"gcd", integer_gcd, mpz_gcd, false},
        {"lcm", integer_lcm, mpz_lcm, false},
        {"quotient", integer_quotient, mpz_tdiv_q, true},
        {"remainder", integer_remainder, mpz_tdiv_r, true},
        {"modulo", integer_modulo, mpz_fdiv_r, true},
    };
    mpz_t x, y, expected;
    mpz_inits(x, y, expected, NULL);
    for (int round = 0; round < ROUNDS; round++) {
        const value a = random_integer(x), b = random_integer(y);
        for (size_t i = 0; i < COUNT_OF(operations); i++) {
            if (operations[i].divides && b == EXACT_ZERO)
                continue;
            operations[i].theirs(expected, x, y);
            check_integer(operations[i].name, operations[i].ours(vm, a, b), expected);
        }
        REQUIRE(integer_compare(a, b) == order_of_integers(mpz_cmp(x, y), 0), "order of %s and %s",
                show(a), show(b));
        check_integer("a + b - b", number_subtract(vm, number_add(vm, a, b), b), x);
        if (b == EXACT_ZERO)
            continue;
        check_integer("a * b / b", number_divide(vm, number_multiply(vm, a, b), b), x);
        mpz_fdiv_q(expected, x, y);
        check_integer("floor/", integer_floor_divide(vm, a, b).quotient, expected);
    }
    mpz_clears(x, y, expected, NULL);
}
END_TEST

START_TEST(powers_and_roots_agree_with_gmp)
{
    mpz_t x, expected;
    mpz_inits(x, expected, NULL);
    for (int round = 0; round < ROUNDS; round++) {
        const value a = random_integer(x), magnitude = integer_abs(vm, a);
        const unsigned long degree = 1 + random_below(round % 50 ? 5 : 130);
        const value power = number_expt(vm, a, make_fixnum((intptr_t)degree));
        mpz_pow_ui(expected, x, degree);
        check_integer("expt", power, expected);
        mpz_mul(expected, x, x);
        check_integer("square", number_multiply(vm, a, a), expected);
        const value square = integer_from_mpz(vm, expected);
        mpz_abs(x, x);
        check_integer("root", integer_exact_root(vm, integer_abs(vm, power), degree), x);
        check_integer("sqrt", number_sqrt(vm, square), x);
        mpz_sqrt(expected, x);
        check_integer("integer sqrt", integer_sqrt(vm, magnitude), expected);
        if (a == EXACT_ZERO)
            continue;
        mpz_sub_ui(x, x, 1);
        check_integer("just below", integer_sqrt(vm, integer_subtract(vm, square, EXACT_ONE)), x);
    }
    mpz_clears(x, expected, NULL);
}
END_TEST

START_TEST(ratio_operations_agree_with_gmp)
{
    mpq_t x, y, expected;
    mpq_inits(x, y, expected, NULL);
    for (int round = 0; round < ROUNDS; round++) {
        const value a = random_rational(x), b = random_rational(y);
        mpq_add(expected, x, y);
        check_rational("+", number_add(vm, a, b), expected);
        mpq_sub(expected, x, y);
        check_rational("-", number_subtract(vm, a, b), expected);
        mpq_mul(expected, x, y);
        check_rational("*", number_multiply(vm, a, b), expected);
        REQUIRE(number_subtract(vm, a, a) == EXACT_ZERO, "%s less itself", show(a));
        REQUIRE(real_compare(vm, a, b) == order_of_integers(mpq_cmp(x, y), 0), "order of %s and %s",
                show(a), show(b));
        if (b == EXACT_ZERO)
            continue;
        mpq_div(expected, x, y);
        check_rational("/", number_divide(vm, a, b), expected);
    }
    mpq_clears(x, y, expected, NULL);
}
END_TEST

static value distance(value exact, double x)
{
    return real_abs(vm, number_subtract(vm, exact, double_to_exact(vm, x)));
}

START_TEST(an_exact_number_converts_to_the_nearest_double_and_compares_exactly)
{
    mpq_t q, rounded;
    mpq_inits(q, rounded, NULL);
    for (int round = 0; round < ROUNDS; round++) {
        random_rational(q);
        if (round % 4 == 0)
            mpq_div_2exp(q, q, 1000 + random_below(100));
        const value exact = rational_from_mpq(q);
        const double x = real_to_double(exact);
        mpq_set_d(rounded, x);
        check_rational("exact", double_to_exact(vm, x), rounded);
        REQUIRE(real_compare(vm, exact, make_flonum(vm, x)) ==
                    order_of_integers(mpq_cmp(q, rounded), 0),
                "order of %s and its double", show(exact));
        const unsigned allowed =
            ORDER_LESS | (decompose_double(x).significand & 1 ? 0 : ORDER_EQUAL);
        for (int side = -1; side <= 1; side += 2) {
            const value rival = distance(exact, nextafter(x, side * HUGE_VAL));
            REQUIRE(real_compare(vm, distance(exact, x), rival) & allowed, "%s became %a",
                    show(exact), x);
        }
    }
    mpq_clears(q, rounded, NULL);
}
END_TEST

static void raise_to_power(struct midden *interpreter, void *operands)
{
    const char *const *texts = operands;
    number_expt(interpreter, parse_number(interpreter, texts[0], strlen(texts[0]), 10),
                parse_number(interpreter, texts[1], strlen(texts[1]), 10));
}

START_TEST(a_hopeless_power_is_refused_before_any_work)
{
    static const char *powers[][2] = {
        {"3", "#e1e12"},          {"2", "#e1e30"},           {"1/3", "#e-1e12"},
        {"1+i", "#e1e12"},        {"3/5+4/5i", "#e1e12"},    {"4", "1000000000001/2"},
        {"#e1e99999999999", "1"}, {"#e1e-99999999999", "1"}, {"3", "600000000"},
    };
    for (size_t i = 0; i < COUNT_OF(powers); i++) {
        const uint64_t before = gc_read_stats(vm->heap).allocated_bytes;
        ck_assert_int_eq(try_call(vm, raise_to_power, powers[i]), UNWIND_ERROR);
        ck_assert_uint_lt(gc_read_stats(vm->heap).allocated_bytes - before, 1 << 20);
        ck_assert_ptr_null(vm->cleanups);
    }
}
END_TEST

int main(void)
{
    const TTest *const tests[] = {
        integer_operations_agree_with_gmp,
        powers_and_roots_agree_with_gmp,
        ratio_operations_agree_with_gmp,
        an_exact_number_converts_to_the_nearest_double_and_compares_exactly,
        a_hopeless_power_is_refused_before_any_work,
    };
    return run_tests("number arithmetic", tests, COUNT_OF(tests));
}
