/* tests/lisp/write_test.c: labels, shortening, depth, and that reading undoes writing. */
#include "tests/lisp/text_fixture.h"

#include "lisp/equal/equal.h"
#include "lisp/number/number.h"

static const struct {
    enum write_style style;
    const char *datum, *text;
} writings[] = {
    {STYLE_WRITE, "(#0=(a) #0# #(#0#))", "((a) (a) #((a)))"},
    {STYLE_SIMPLE, "(#0=(a) #0#)", "((a) (a))"},
    {STYLE_SHARED, "(#0=(a) b . #0#)", "(#0=(a) b . #0#)"},
    {STYLE_WRITE, "(a . #7=(b c . #7#))", "(a . #0=(b c . #0#))"},
    {STYLE_WRITE, "(#0=(x) #1=(#0# #1#) #1#)", "((x) #0=((x) #0#) #0#)"},
    {STYLE_DISPLAY, "#0=#(\"a b\" #\\c |d e| #0#)", "#0=#(a b c d e #0#)"},
    {STYLE_WRITE, "(|| |.| |1| |+i| |-5x| |a'b| |#a| |a\\|\\x0;| |“| λ ->x)",
     "(|| |.| |1| |+i| |-5x| |a'b| |#a| |a\\|\\x0;| |“| λ ->x)"},
    {STYLE_WRITE, "(#\\x0 #\\x1 #\\x7f #\\xa0 #\\xe9)", "(#\\null #\\x1 #\\delete #\\xa0 #\\é)"},
    {STYLE_WRITE, "(() #() #u8() \"\" . -2305843009213693952)",
     "(() #() #u8() \"\" . -2305843009213693952)"},
};

CONFIGURED_TEST(each_style_labels_and_quotes_as_the_report_says, .stress_interval = 1)
{
    ck_assert_str_eq(written(vm, parse_c(vm, writings[row].datum), writings[row].style),
                     writings[row].text);
}

TEXT_TEST(a_record_shows_its_fields_even_in_a_cycle)
{
    const value type = make_filled(vm, TYPE_RECORD_TYPE, 2, intern(vm, "<node>"));
    vector_set(vm, type, 1, parse_c(vm, "#(item next)"));
    const value record = make_filled(vm, TYPE_RECORD, 3, type) - TAG_OBJECT + TAG_RECORD;
    store(vm, &as_record(record)->fields[0], string_from_c(vm, "a"));
    store(vm, &as_record(record)->fields[1], record);
    ck_assert_str_eq(written(vm, list2(vm, type, record), STYLE_WRITE),
                     "(#<record-type node> #0=#<node item: \"a\" next: #0#>)");
}

TEXT_TEST(an_error_object_shows_its_message_and_irritants)
{
    const value message = string_from_c(vm, "bad");
    const value bare = make_error_object(vm, ERROR_GENERAL, message, NIL);
    const value error = make_error_object(vm, ERROR_GENERAL, message, list2(vm, TRUE, bare));
    ck_assert_str_eq(written(vm, error, STYLE_WRITE), "#<error \"bad\" (#t #<error \"bad\">)>");
}

static const char *shortened(struct midden *vm, value v, size_t budget)
{
    const value port = open_output_string(vm);
    write_shortened(vm, port, v, STYLE_WRITE, budget);
    return string_to_c(vm, get_output_string(vm, port));
}

TEXT_TEST(a_shortened_value_keeps_its_brackets)
{
    ck_assert_str_eq(shortened(vm, parse_c(vm, "(1 #(2 3 4 5 6) 7 8)"), 10),
                     "(1 #(2 3 4 ...) ...)");
    ck_assert_str_eq(shortened(vm, parse_c(vm, "(1 2 3)"), 10), "(1 2 3)");
    ck_assert_str_eq(shortened(vm, parse_c(vm, "#0=(a . #0#)"), 40), "#0=(a . #0#)");
    ck_assert_str_eq(shortened(vm, parse_c(vm, "#u8(1 2 3 4 5 6)"), 9), "#u8(1 2 3 ...)");
    ck_assert_uint_lt(strlen(shortened(vm, parse_c(vm, "#e1e5000"), 80)), 90);

    value doubled = NIL;
    for (int i = 0; i < 200; i++)
        doubled = cons(vm, doubled, doubled);
    ck_assert_uint_lt(strlen(shortened(vm, doubled, 80)), 6 * 80);
}

TEXT_TEST(writing_a_long_list_without_sharing_allocates_nothing)
{
    value list = NIL;
    for (int i = 0; i < 100000; i++)
        list = cons(vm, list1(vm, make_fixnum(i)), list);
    const value port = open_output_string(vm);
    port_make_room(vm, port, 1 << 20);
    const uint64_t before = gc_read_stats(vm->heap).allocated_bytes;
    write_value(vm, port, list, STYLE_WRITE);
    ck_assert_uint_eq(gc_read_stats(vm->heap).allocated_bytes, before);
}

static value write_then_read(struct midden *vm, value v, enum write_style style)
{
    return read_datum(vm, open_input_string(vm, value_to_string(vm, v, style)));
}

TEXT_TEST(a_datum_nested_a_million_deep_is_written_and_read)
{
    const value innermost = list1(vm, NIL);
    value deep = innermost;
    for (int i = 0; i < 1000000; i++)
        deep = i % 3 ? list1(vm, deep) : make_vector(vm, 1, deep);
    if (row == 1)
        set_car(vm, innermost, deep);
    ck_assert(values_equal(vm, write_then_read(vm, deep, STYLE_WRITE), deep));
}

/* ---- Random data ----------------------------------------------------------------------------- */

static unsigned seed;

static size_t below(size_t end)
{
    return (size_t)rand_r(&seed) % end;
}

static uint32_t random_character(void)
{
    static const char troublesome[] = "+-.0123456789eixnaf/#|\\\"'; @";
    const uint32_t ends[] = {0x80, 0x100, 0x2100, 0x110000};
    const uint32_t any = (uint32_t)below(ends[below(COUNT_OF(ends))]);
    return below(2) && is_scalar_value(any) ? any
                                            : (uint32_t)troublesome[below(sizeof troublesome - 1)];
}

static value random_string(struct midden *vm)
{
    const value string = make_string(vm, below(5), false);
    for (size_t i = 0; i < string_length(string); i++)
        string_set(vm, string, i, random_character());
    return string;
}

static value random_atom(struct midden *vm)
{
    const value integer = make_integer(vm, (int64_t)(mix_hash(below(RAND_MAX))) >> below(64));
    switch (below(8)) {
    case 0:
        return integer;
    case 1:
        return number_divide(vm, integer, below(2) ? make_fixnum(360) : make_flonum(vm, 7e3));
    case 2:
        return make_character(random_character());
    case 3:
        return random_string(vm);
    case 4: {
        const value bytevector = make_bytes(vm, TYPE_BYTEVECTOR, below(3));
        memset(object_bytes(bytevector), (int)below(256), object_length(bytevector));
        return bytevector;
    }
    case 5:
        return below(2) ? NIL : make_boolean(below(2));
    default:
        return string_to_symbol(vm, random_string(vm));
    }
}

/* Pairs and vectors that hold atoms and each other, so with sharing and cycles. */
static value random_graph(struct midden *vm)
{
    value nodes[8] = {0};
    const size_t count = 1 + below(COUNT_OF(nodes));
    for (size_t i = 0; i < count; i++)
        nodes[i] = below(3) ? cons(vm, NIL, NIL) : make_vector(vm, below(4), NIL);
    for (size_t i = 0; i < count; i++) {
        value *slots = is_pair(nodes[i]) ? &as_pair(nodes[i])->car : vector_items(nodes[i]);
        for (size_t k = 0; k < (is_pair(nodes[i]) ? 2 : object_length(nodes[i])); k++)
            store(vm, &slots[k], below(2) ? nodes[below(count)] : random_atom(vm));
    }
    return nodes[0];
}

CONFIGURED_TEST(reading_undoes_writing, .collector = gc_collector_at((size_t)_i),
                .stress_interval = 997)
{
    seed = (unsigned)row + 1;
    for (int round = 0; round < 5000; round++) {
        const value datum = random_graph(vm);
        const char *text = written(vm, datum, STYLE_SHARED);
        if (!values_equal(vm, write_then_read(vm, datum, STYLE_WRITE), datum))
            ck_abort_msg("write changed %s", text);
        if (strcmp(written(vm, write_then_read(vm, datum, STYLE_SHARED), STYLE_SHARED), text) != 0)
            ck_abort_msg("write-shared changed %s", text);
    }
}

int main(void)
{
    TCase *tests = tcase_create("write");
    tcase_add_loop_test(tests, each_style_labels_and_quotes_as_the_report_says, 0,
                        COUNT_OF(writings));
    tcase_add_test(tests, a_record_shows_its_fields_even_in_a_cycle);
    tcase_add_test(tests, an_error_object_shows_its_message_and_irritants);
    tcase_add_test(tests, a_shortened_value_keeps_its_brackets);
    tcase_add_test(tests, writing_a_long_list_without_sharing_allocates_nothing);
    tcase_add_loop_test(tests, a_datum_nested_a_million_deep_is_written_and_read, 0, 2);
    tcase_add_loop_test(tests, reading_undoes_writing, 0, (int)gc_collector_count());
    return run_test_case("write", tests);
}
