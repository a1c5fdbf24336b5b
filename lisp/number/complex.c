/* lisp/number/complex.c: complex numbers, exact and inexact. */
#include "lisp/number/extreme.h"

#include <complex.h>

value make_rectangular(struct midden *vm, value real, value imaginary)
{
    if (imaginary == EXACT_ZERO)
        return real;
    if (is_flonum(real) != is_flonum(imaginary)) {
        real = number_to_inexact(vm, real);
        imaginary = number_to_inexact(vm, imaginary);
    }
    struct complex_number *z = ALLOCATE(vm, TYPE_COMPLEX, struct complex_number);
    z->real = real;
    z->imaginary = imaginary;
    return tag_object(z);
}

value make_inexact_complex(struct midden *vm, double complex z)
{
    return make_rectangular(vm, make_flonum(vm, creal(z)), make_flonum(vm, cimag(z)));
}

value narrow_complex(struct midden *vm, long double complex z)
{
    return make_inexact_complex(vm, (double complex)z);
}

double complex number_to_c_complex(value z)
{
    return __builtin_complex(real_to_double(real_part(z)), real_to_double(imaginary_part(z)));
}

/* A tiny angle is its own sine, and a huge magnitude may make up for it. */
COLD static value make_extreme_polar(struct midden *vm, value magnitude, value angle)
{
    const long double turn = angle_to_wide(vm, angle);
    const value cosine = make_flonum(vm, (double)cosl(turn));
    const value sine = fabsl(turn) < DBL_MIN ? angle : make_flonum(vm, (double)sinl(turn));
    return make_rectangular(vm, number_multiply(vm, magnitude, cosine),
                            number_multiply(vm, magnitude, sine));
}

value make_polar(struct midden *vm, value magnitude, value angle)
{
    if (angle == EXACT_ZERO || magnitude == EXACT_ZERO)
        return magnitude;
    if (real_is_extreme(magnitude) || real_is_extreme(angle))
        return make_extreme_polar(vm, magnitude, angle);
    const double radius = real_to_double(magnitude), turn = real_to_double(angle);
    return make_inexact_complex(vm, __builtin_complex(radius * cos(turn), radius * sin(turn)));
}

/* A real operand has no imaginary part to add, not even a zero that could change a sign. */
value complex_add(struct midden *vm, value a, value b)
{
    const value real = number_add(vm, real_part(a), real_part(b));
    if (!is_complex(a) || !is_complex(b))
        return make_rectangular(vm, real, imaginary_part(is_complex(a) ? a : b));
    return make_rectangular(vm, real, number_add(vm, imaginary_part(a), imaginary_part(b)));
}

value complex_subtract(struct midden *vm, value a, value b)
{
    const value real = number_subtract(vm, real_part(a), real_part(b));
    if (!is_complex(a))
        return make_rectangular(vm, real, number_negate(vm, imaginary_part(b)));
    return make_rectangular(vm, real, number_subtract(vm, imaginary_part(a), imaginary_part(b)));
}

static value multiply_by_real(struct midden *vm, value z, value x)
{
    return make_rectangular(vm, number_multiply(vm, real_part(z), x),
                            number_multiply(vm, imaginary_part(z), x));
}

static inline bool is_extreme_beside_inexact(value a, value b)
{
    return number_is_exact(a) != number_is_exact(b) && is_extreme(number_is_exact(a) ? a : b);
}

value complex_multiply(struct midden *vm, value a, value b)
{
    if (!is_complex(a) || !is_complex(b))
        return is_complex(a) ? multiply_by_real(vm, a, b) : multiply_by_real(vm, b, a);
    if (is_extreme_beside_inexact(a, b))
        return product_with_extreme(vm, a, b, number_multiply);
    if (!number_is_exact(a) || !number_is_exact(b))
        return make_inexact_complex(vm, number_to_c_complex(a) * number_to_c_complex(b));
    const value p = real_part(a), q = imaginary_part(a), r = real_part(b), s = imaginary_part(b);
    return make_rectangular(
        vm, rational_subtract(vm, rational_multiply(vm, p, r), rational_multiply(vm, q, s)),
        rational_add(vm, rational_multiply(vm, p, s), rational_multiply(vm, q, r)));
}

value squared_magnitude(struct midden *vm, value exact)
{
    const value x = real_part(exact), y = imaginary_part(exact);
    return rational_add(vm, rational_multiply(vm, x, x), rational_multiply(vm, y, y));
}

value complex_divide(struct midden *vm, value a, value b)
{
    if (!is_complex(b))
        return make_rectangular(vm, number_divide(vm, real_part(a), b),
                                number_divide(vm, imaginary_part(a), b));
    if (is_extreme_beside_inexact(a, b))
        return product_with_extreme(vm, a, b, number_divide);
    if (!number_is_exact(a) || !number_is_exact(b))
        return make_inexact_complex(vm, number_to_c_complex(a) / number_to_c_complex(b));
    const value conjugate =
        make_rectangular(vm, real_part(b), rational_negate(vm, imaginary_part(b)));
    return number_divide(vm, complex_multiply(vm, a, conjugate), squared_magnitude(vm, b));
}

value number_magnitude(struct midden *vm, value z)
{
    if (!is_complex(z))
        return real_abs(vm, z);
    if (number_is_exact(z))
        return number_sqrt(vm, squared_magnitude(vm, z));
    return make_flonum(vm, cabs(number_to_c_complex(z)));
}

value real_atan2(struct midden *vm, value y, value x)
{
    if (y == EXACT_ZERO && !is_flonum(x) && !rational_is_negative(x))
        return EXACT_ZERO;
    if (real_is_extreme(y) || real_is_extreme(x))
        return make_flonum(vm, (double)cargl(scale_point(x, y).fraction));
    return make_flonum(vm, atan2(real_to_double(y), real_to_double(x)));
}

value number_angle(struct midden *vm, value z)
{
    return real_atan2(vm, imaginary_part(z), real_part(z));
}
