/* tests/fuzz/number.c: any text is a number or not, and a number's own text gives it back. */
#include "lisp/number/number.h"
#include "lisp/equal/equal.h"
#include "tests/fuzz/fuzz.h"

struct numeral_case {
    value number;
    int radix;
};

static void check_round_trip(struct midden *vm, void *context)
{
    const struct numeral_case *parsed = context;
    const value text = number_to_text(vm, parsed->number, parsed->radix);
    const value again = parse_number(vm, text_bytes(text), text_size(text), parsed->radix);
    /* Every NaN is written alike, though eqv? tells their signs apart. */
    const bool has_nan = strstr(text_bytes(text), "nan.0");
    if (has_nan ? again == FALSE : !values_eqv(parsed->number, again))
        report_finding("parses back differently", text_bytes(text));
}

void fuzz_one(struct midden *vm, struct fuzz_input input)
{
    const int radixes[] = {10, MIN_RADIX + (int)(input.size % (MAX_RADIX - MIN_RADIX + 1))};
    for (size_t i = 0; i < COUNT_OF(radixes); i++) {
        struct numeral_case parsed = {parse_number(vm, input.bytes, input.size, radixes[i]),
                                      radixes[i]};
        if (parsed.number == FALSE)
            continue;
        if (radixes[i] == 10 && !looks_like_number(input.bytes, input.size))
            report_finding("disagree", "the parser and looks_like_number()");
        require_no_error(vm, check_round_trip, &parsed);
    }
}
