/* The arithmetic behind the table and its statement about noise. */
#ifndef MIDDEN_LAB_STATISTICS_H
#define MIDDEN_LAB_STATISTICS_H

#include <stddef.h>

struct sample {
    size_t count;
    double mean, least, greatest;
    double squares; /* the sum of the squared distances from the mean */
};

void add_to_sample(struct sample *sample, double number);
double standard_deviation(const struct sample *sample);

/* Welch's t-test, two-sided: the chance of means this far apart if the true ones are equal. Each
 * sample needs two numbers or more. */
double welch_p_value(const struct sample *a, const struct sample *b);

/* Benjamini and Hochberg (1995): the greatest of the p-values that counts as a discovery at this
 * false discovery rate, or -1 if none does. Sorts them. */
double discovery_threshold(double *p_values, size_t count, double rate);

void sort_numbers(double *numbers, size_t count);

/* By nearest rank, so it is always one of the numbers. `count` and `percent` are positive. */
double percentile(const double *sorted, size_t count, unsigned percent);

#endif
