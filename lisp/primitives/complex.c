/* lisp/primitives/complex.c: (scheme complex). */
#include "lisp/primitives/number_checks.h"

DEFINE_PRIMITIVE(make_rectangular, "make-rectangular", "scheme complex", ARITY(2, 2),
                 "(make-rectangular x y) is the number x + yi.")
{
    const value real = expect_real(vm, args[0]);
    return make_rectangular(vm, real, expect_real(vm, args[1]));
}

DEFINE_PRIMITIVE(make_polar, "make-polar", "scheme complex", ARITY(2, 2),
                 "(make-polar magnitude angle) is the number with that magnitude and angle.")
{
    const value magnitude = expect_real(vm, args[0]);
    return make_polar(vm, magnitude, expect_real(vm, args[1]));
}

DEFINE_PRIMITIVE(real_part, "real-part", "scheme complex", ARITY(1, 1),
                 "(real-part z) is the real part of z.")
{
    return real_part(expect_number(vm, args[0]));
}

DEFINE_PRIMITIVE(imag_part, "imag-part", "scheme complex", ARITY(1, 1),
                 "(imag-part z) is the imaginary part of z.")
{
    return imaginary_part(expect_number(vm, args[0]));
}

DEFINE_PRIMITIVE(magnitude, "magnitude", "scheme complex", ARITY(1, 1),
                 "(magnitude z) is the distance of z from zero.")
{
    return number_magnitude(vm, expect_number(vm, args[0]));
}

DEFINE_PRIMITIVE(angle, "angle", "scheme complex", ARITY(1, 1),
                 "(angle z) is the angle of z, from -pi to pi.")
{
    return number_angle(vm, expect_number(vm, args[0]));
}
