#include "lisp/lab/statistics.h"

#include <math.h>
#include <stdlib.h>

void add_to_sample(struct sample *sample, double number)
{
    sample->least = sample->count ? fmin(sample->least, number) : number;
    sample->greatest = sample->count ? fmax(sample->greatest, number) : number;
    const double distance = number - sample->mean;
    sample->mean += distance / (double)++sample->count;
    sample->squares += distance * (number - sample->mean);
}

double standard_deviation(const struct sample *sample)
{
    return sample->count > 1 ? sqrt(sample->squares / (double)(sample->count - 1)) : 0;
}

/* The chance that Student's T is further from zero than `t`. Putting t = sqrt(freedom) cot(angle)
 * turns the density into sin(angle)^(freedom - 1), and the endless tail into a short interval that
 * the midpoint rule can sum. */
static double student_tails(double t, double freedom)
{
    enum {
        STEPS = 4000
    };
    const double step = atan2(sqrt(freedom), fabs(t)) / STEPS;
    double area = 0;
    for (int i = 0; i < STEPS; i++)
        area += step * pow(sin((i + 0.5) * step), freedom - 1);
    return fmin(1, area * M_2_SQRTPI * exp(lgamma((freedom + 1) / 2) - lgamma(freedom / 2)));
}

double welch_p_value(const struct sample *a, const struct sample *b)
{
    const double variance_a = pow(standard_deviation(a), 2) / (double)a->count;
    const double variance_b = pow(standard_deviation(b), 2) / (double)b->count;
    const double variance = variance_a + variance_b;
    if (variance == 0)
        return a->mean == b->mean;
    const double freedom = 1 / (pow(variance_a / variance, 2) / (double)(a->count - 1) +
                                pow(variance_b / variance, 2) / (double)(b->count - 1));
    return student_tails((a->mean - b->mean) / sqrt(variance), freedom);
}

double discovery_threshold(double *p_values, size_t count, double rate)
{
    sort_numbers(p_values, count);
    for (size_t rank = count; rank > 0; rank--)
        if (p_values[rank - 1] <= rate * (double)rank / (double)count)
            return p_values[rank - 1];
    return -1;
}

static int by_size(const void *a, const void *b)
{
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

void sort_numbers(double *numbers, size_t count)
{
    qsort(numbers, count, sizeof *numbers, by_size);
}

double percentile(const double *sorted, size_t count, unsigned percent)
{
    return sorted[(count * percent + 99) / 100 - 1];
}
