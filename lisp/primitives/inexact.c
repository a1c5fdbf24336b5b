/* lisp/primitives/inexact.c: (scheme inexact). Where an exact argument has an exact result, as
 * in (exp 0), that is the result. */
#include "lisp/primitives/number_checks.h"

#include <complex.h>

typedef double real_function(double x);
typedef double complex complex_function(double complex z);

static inline value apply_function(struct midden *vm, value z, real_function *of_real,
                                   complex_function *of_complex)
{
    if (LIKELY(is_flonum(z)))
        return make_flonum(vm, of_real(flonum_value(z)));
    if (is_complex(expect_number(vm, z)))
        return make_inexact_complex(vm, of_complex(number_to_c_complex(z)));
    return make_flonum(vm, of_real(real_to_double(z)));
}

/* For asin and acos, which are complex outside [-1, 1]. The report's formulas approach the cut on
 * the right from below, and that on the left from above. */
static value apply_inverse(struct midden *vm, value z, real_function *of_real,
                           complex_function *of_complex)
{
    const double x = is_real(z) ? real_to_double(z) : 0;
    if (fabs(x) > 1)
        return make_inexact_complex(vm, of_complex(__builtin_complex(x, copysign(0, -x))));
    return apply_function(vm, z, of_real, of_complex);
}

DEFINE_PRIMITIVE(exp, "exp", "scheme inexact", ARITY(1, 1), "(exp z) is e raised to the power z.")
{
    return args[0] == EXACT_ZERO ? EXACT_ONE : apply_function(vm, args[0], exp, cexp);
}

DEFINE_PRIMITIVE(sin, "sin", "scheme inexact", ARITY(1, 1), "(sin z) is the sine of z.")
{
    return args[0] == EXACT_ZERO ? EXACT_ZERO : apply_function(vm, args[0], sin, csin);
}

DEFINE_PRIMITIVE(cos, "cos", "scheme inexact", ARITY(1, 1), "(cos z) is the cosine of z.")
{
    return args[0] == EXACT_ZERO ? EXACT_ONE : apply_function(vm, args[0], cos, ccos);
}

DEFINE_PRIMITIVE(tan, "tan", "scheme inexact", ARITY(1, 1), "(tan z) is the tangent of z.")
{
    return args[0] == EXACT_ZERO ? EXACT_ZERO : apply_function(vm, args[0], tan, ctan);
}

DEFINE_PRIMITIVE(asin, "asin", "scheme inexact", ARITY(1, 1), "(asin z) is the arcsine of z.")
{
    return args[0] == EXACT_ZERO ? EXACT_ZERO : apply_inverse(vm, args[0], asin, casin);
}

DEFINE_PRIMITIVE(acos, "acos", "scheme inexact", ARITY(1, 1), "(acos z) is the arccosine of z.")
{
    return args[0] == EXACT_ONE ? EXACT_ZERO : apply_inverse(vm, args[0], acos, cacos);
}

DEFINE_PRIMITIVE(atan, "atan", "scheme inexact", ARITY(1, 2),
                 "(atan z) is the arctangent of z; (atan y x) is the angle of the point (x, y).")
{
    if (count == 1)
        return args[0] == EXACT_ZERO ? EXACT_ZERO : apply_function(vm, args[0], atan, catan);
    const value y = expect_real(vm, args[0]), x = expect_real(vm, args[1]);
    if (y == EXACT_ZERO && x == EXACT_ZERO)
        raise_error(vm, NIL, "the point (0, 0) has no angle");
    return real_atan2(vm, y, x);
}

static value log_in_base(struct midden *vm, value z, value base)
{
    /* A quotient of logarithms would miss (log 1000 10) by a rounding error. */
    const double x = is_real(z) ? real_to_double(z) : 0;
    const double radix = is_real(base) ? real_to_double(base) : 0;
    if (isnormal(x) && x > 0 && (radix == 2 || radix == 10))
        return make_flonum(vm, radix == 2 ? log2(x) : log10(x));
    return number_divide(vm, number_log(vm, z), number_log(vm, base));
}

DEFINE_PRIMITIVE(log, "log", "scheme inexact", ARITY(1, 2),
                 "(log z) is the natural logarithm of z; (log z base) is that in another base.")
{
    const value z = expect_number(vm, args[0]);
    return count == 1 ? number_log(vm, z) : log_in_base(vm, z, expect_number(vm, args[1]));
}

DEFINE_PRIMITIVE(sqrt, "sqrt", "scheme inexact", ARITY(1, 1),
                 "(sqrt z) is the principal square root of z, exact where z and the root are.")
{
    return number_sqrt(vm, expect_number(vm, args[0]));
}
