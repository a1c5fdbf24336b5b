/* The arithmetic of `midden compare`, against values that have a closed form. */
#include "lisp/lab/statistics.h"

#include "tests/run_cases.h"

#include <math.h>

static struct sample pair_of(double first, double second)
{
    struct sample sample = {0};
    add_to_sample(&sample, first);
    add_to_sample(&sample, second);
    return sample;
}

START_TEST(the_deviation_survives_a_large_mean)
{
    struct sample sample = {0};
    for (int i = 1; i <= 5; i++)
        add_to_sample(&sample, 1e9 + i);
    ck_assert_double_eq_tol(standard_deviation(&sample), sqrt(2.5), 1e-6);
    ck_assert_double_eq(sample.least, 1e9 + 1);
    ck_assert_double_eq(sample.greatest, 1e9 + 5);
}
END_TEST

/* Two pairs of equal spread have two degrees of freedom; beside a constant, a pair has one. */
START_TEST(welch_follows_the_t_distribution)
{
    const double shift = 0.75 * _i;
    const struct sample base = pair_of(0, 2), shifted = pair_of(shift, shift + 2);
    const struct sample constant = pair_of(shift + 1, shift + 1);
    const double t = shift / sqrt(2);
    ck_assert_double_eq_tol(welch_p_value(&base, &shifted), 1 - t / sqrt(2 + t * t), 1e-4);
    ck_assert_double_eq_tol(welch_p_value(&base, &constant), 1 - atan(shift) * 2 / M_PI, 1e-4);
}
END_TEST

START_TEST(constants_differ_only_if_unequal)
{
    const struct sample one = pair_of(1, 1), two = pair_of(2, 2);
    ck_assert_double_eq(welch_p_value(&one, &one), 1);
    ck_assert_double_eq(welch_p_value(&one, &two), 0);
}
END_TEST

START_TEST(a_discovery_carries_the_smaller_p_values_with_it)
{
    double some[] = {0.9, 0.036, 0.02, 0.03}, none[] = {0.03, 0.9};
    ck_assert_double_eq(discovery_threshold(some, 4, 0.05), 0.036);
    ck_assert_double_eq(discovery_threshold(none, 2, 0.05), -1);
}
END_TEST

START_TEST(percentiles_go_by_nearest_rank)
{
    double numbers[200];
    for (int i = 0; i < 200; i++)
        numbers[i] = 200 - i;
    sort_numbers(numbers, 200);
    ck_assert_double_eq(percentile(numbers, 200, 99), 198);
    ck_assert_double_eq(percentile(numbers, 5, 50), 3);
    ck_assert_double_eq(percentile(numbers, 1, 99), 1);
}
END_TEST

int main(void)
{
    TCase *tests = tcase_create("all");
    tcase_add_test(tests, the_deviation_survives_a_large_mean);
    tcase_add_loop_test(tests, welch_follows_the_t_distribution, 0, 20);
    tcase_add_test(tests, constants_differ_only_if_unequal);
    tcase_add_test(tests, a_discovery_carries_the_smaller_p_values_with_it);
    tcase_add_test(tests, percentiles_go_by_nearest_rank);
    return run_cases("statistics", tests);
}
