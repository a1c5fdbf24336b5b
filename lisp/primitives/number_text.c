/* lisp/primitives/number_text.c: between numbers and strings. */
#include "lisp/primitives/number_checks.h"

static int optional_radix(struct midden *vm, const value *args, size_t count)
{
    if (count < 2)
        return 10;
    const intptr_t radix = is_fixnum(args[1]) ? fixnum_value(args[1]) : 0;
    expect(vm, radix >= MIN_RADIX && radix <= MAX_RADIX, "a radix from 2 to 36", args[1]);
    return (int)radix;
}

DEFINE_PRIMITIVE(number_to_string, "number->string", "scheme base", ARITY(1, 2),
                 "(number->string z [radix]) writes z so that string->number gives it back.")
{
    const value z = expect_number(vm, args[0]);
    const value text = number_to_text(vm, z, optional_radix(vm, args, count));
    const value string = make_string(vm, text_size(text), false);
    memcpy(narrow_characters(string), text_bytes(text), text_size(text));
    return string;
}

DEFINE_PRIMITIVE(string_to_number, "string->number", "scheme base", ARITY(1, 2),
                 "(string->number string [radix]) is the number that string spells, or #f.")
{
    const value string = expect_string(vm, args[0]);
    const int radix = optional_radix(vm, args, count);
    if (!string_is_wide(string))
        return parse_representable_number(vm, (const char *)narrow_characters(string),
                                          string_length(string), radix);
    const value text = string_to_text(vm, string);
    return parse_representable_number(vm, text_bytes(text), text_size(text), radix);
}
