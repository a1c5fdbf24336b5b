/* tests/fuzz/reader.c: any text is read or refused, and what was read survives write and read. */
#include "lisp/equal/equal.h"
#include "lisp/object/table.h"
#include "lisp/port/port.h"
#include "lisp/read/read.h"
#include "lisp/write/write.h"
#include "tests/fuzz/fuzz.h"

static void check_round_trip(struct midden *vm, void *context)
{
    const value datum = *(const value *)context;
    const value text = value_to_string(vm, datum, STYLE_SHARED);
    const value again = read_datum(vm, open_input_string(vm, text));
    /* Every NaN is written alike, though equal? tells their signs apart. */
    if (!values_equal(vm, datum, again) && !strstr(string_to_c(vm, text), "nan.0"))
        report_finding("reads back differently", string_to_c(vm, text));
}

static void read_from_port(struct midden *vm, void *text)
{
    const value port = open_input_string(vm, *(const value *)text);
    for (value datum; (datum = read_datum(vm, port)) != END_OF_FILE;)
        require_no_error(vm, check_round_trip, &datum);
}

void fuzz_one(struct midden *vm, struct fuzz_input input)
{
    value text = string_from_utf8(vm, input.bytes, input.size);
    try_call(vm, read_from_port, &text);
    const size_t source = register_source(vm, string_from_c(vm, "input"), text);
    read_program(vm, text, source, true, make_table(vm, 0));
}
