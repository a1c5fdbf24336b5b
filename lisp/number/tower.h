/* lisp/number/tower.h: operations on numbers of any kind. The caller has checked the types. */
#ifndef MIDDEN_NUMBER_TOWER_H
#define MIDDEN_NUMBER_TOWER_H

#include "lisp/number/double.h"

#include <math.h>

static inline value real_part(value z)
{
    return is_complex(z) ? as_complex(z)->real : z;
}

static inline value imaginary_part(value z)
{
    return is_complex(z) ? as_complex(z)->imaginary : EXACT_ZERO;
}

static inline bool number_is_exact(value z)
{
    return !is_flonum(real_part(z));
}

static inline bool real_is_finite(value x)
{
    return !is_flonum(x) || isfinite(flonum_value(x));
}

static inline bool real_is_nan(value x)
{
    return is_flonum(x) && isnan(flonum_value(x));
}

static inline bool real_is_zero(value x)
{
    return x == EXACT_ZERO || (is_flonum(x) && flonum_value(x) == 0);
}

static inline bool real_is_negative(value x)
{
    return is_flonum(x) ? flonum_value(x) < 0 : rational_is_negative(x);
}

/* Unlike real_is_negative(), it holds for -0.0. */
static inline bool has_minus_sign(value x)
{
    return is_flonum(x) ? signbit(flonum_value(x)) && !real_is_nan(x) : rational_is_negative(x);
}

static inline bool number_is_zero(value z)
{
    return real_is_zero(real_part(z)) && real_is_zero(imaginary_part(z));
}

/* Of any value: whether it is an integer, exact or not. */
static inline bool is_integer(value v)
{
    if (!is_flonum(v))
        return is_exact_integer(v);
    return real_is_finite(v) && flonum_value(v) == floor(flonum_value(v));
}

/* ---- arithmetic.c ---------------------------------------------------------------------------- */

COLD noreturn void raise_division_by_zero(struct midden *vm);

typedef value number_operation(struct midden *vm, value a, value b);

/* Multiplies or divides, where one operand is inexact and the other extreme (see extreme.h). */
value product_with_extreme(struct midden *vm, value a, value b, number_operation *operation);

value number_negate(struct midden *vm, value z);
value real_abs(struct midden *vm, value x);
value real_round(struct midden *vm, value x, enum rounding rounding);

/* By their exact values, so that comparison is transitive. */
enum order real_compare(struct midden *vm, value a, value b);
bool numbers_equal(struct midden *vm, value a, value b);

/* Raises an error for an infinity or a NaN. */
value number_to_exact(struct midden *vm, value z);
value number_to_inexact(struct midden *vm, value z);

/* ---- complex.c ------------------------------------------------------------------------------- */

value make_rectangular(struct midden *vm, value real, value imaginary);
value make_polar(struct midden *vm, value magnitude, value angle);
value make_inexact_complex(struct midden *vm, double _Complex z);
value narrow_complex(struct midden *vm, long double _Complex z);
double _Complex number_to_c_complex(value z);

/* At least one operand is complex. */
value complex_add(struct midden *vm, value a, value b);
value complex_subtract(struct midden *vm, value a, value b);
value complex_multiply(struct midden *vm, value a, value b);
value complex_divide(struct midden *vm, value a, value b);

value squared_magnitude(struct midden *vm, value exact);
value number_magnitude(struct midden *vm, value z);
value number_angle(struct midden *vm, value z);
/* The angle of the point (x, y). */
value real_atan2(struct midden *vm, value y, value x);

/* ---- power.c --------------------------------------------------------------------------------- */

/* Exact operands give an exact result where there is one. */
value number_sqrt(struct midden *vm, value z);
value number_expt(struct midden *vm, value base, value exponent);
value number_log(struct midden *vm, value z);
value number_log_in_base(struct midden *vm, value z, value base);

#endif
