/* tests/lisp/read_test.c: what the reader accepts, what it says of the rest, and positions. */
#include "tests/lisp/text_fixture.h"

enum {
    SOURCE = 7
};

/* A program, and its list of forms as write-shared shows it. */
static const char *const readings[][2] = {
    {"", "()"},
    {"(a . b) (a . (b c)) (a b . ())", "((a . b) (a b c) (a b))"},
    {"[let ([x 1]) #[x]]", "((let ((x 1)) #(x)))"},
    {"'a `(b ,c ,@d)", "((quote a) (quasiquote (b (unquote c) (unquote-splicing d))))"},
    {"#t #true #F #FALSE", "(#t #t #f #f)"},
    {"1 -2 +3 #x1F #e1.5 #i1/2 .5 + - ... 1+", "(1 -2 3 31 3/2 0.5 0.5 + - ... 1+)"},
    {"#\\a #\\x #\\x41 #\\( #\\  #\\space #\\λ", "(#\\a #\\x #\\A #\\( #\\space #\\space #\\λ)"},
    {"(#\\))(#\\;)#\\(a", "((#\\)) (#\\;) #\\( a)"},
    {"\"\\a\\b\\t\\n\\r\\\"\\\\\\|\\x3bb;\"", "(\"\\a\\b\\t\\n\\r\\\"\\\\|λ\")"},
    {"\"a\\  \r\n \tb\\\rc\"", "(\"abc\")"},
    {"\"a\r\nb\rc\nd\"", "(\"a\\nb\\nc\\nd\")"},
    {"\"“\u00a0”\" ; “\u00a0”", "(\"“\\xa0;”\")"},
    {"a|b c|d\"e\"f;g", "(a |b c| d \"e\" f)"},
    {"a ;b\rc\fd", "(a c d)"},
    {"#| a #| b |# ||# c #;d #; #;e f (g #;h . #;i j #;k) '#;l m", "(c (g . j) (quote m))"},
    {"#u8(0 #xff #;1) #U8()", "(#u8(0 255) #u8())"},
    {"Ab #!fold-case Ab Straße |Ab| #\\A #\\TAB #!no-fold-case Ab",
     "(Ab ab strasse Ab #\\A #\\tab Ab)"},
    {"#!/usr/bin/env midden\ra", "(a)"},
    {"#! /bin/midden (\na", "(a)"},
    {"#5=(a #5# . #5#) #5=#(#5# '#5#)", "(#0=(a #0# . #0#) #1=#(#1# (quote #1#)))"},
    {"#0=(#1=#0# #1#)", "(#0=(#0# #0#))"},
    {"(#0=(a) #0# #0=(b) #0#)", "((#0=(a) #0# #1=(b) #1#))"},
};

static value read_c_program(struct midden *vm, const char *text, value positions)
{
    return read_program(vm, string_from_c(vm, text), SOURCE, false, positions);
}

CONFIGURED_TEST(text_reads_as_the_report_says, .stress_interval = 1)
{
    const value forms = read_c_program(vm, readings[row][0], make_table(vm, 0));
    ck_assert_str_eq(written(vm, forms, STYLE_SHARED), readings[row][1]);
}

static const struct {
    const char *text;
    enum error_kind kind;
    size_t line, column;
    const char *message;
} faults[] = {
    {"(a\n  (b c)", ERROR_INCOMPLETE, 1, 1, "parenthesis is never closed"},
    {"a\r\n\r [b .", ERROR_INCOMPLETE, 3, 2, "bracket is never closed"},
    {"λλ \"abc\n", ERROR_INCOMPLETE, 1, 4, "string is never closed"},
    {"\"abc\\", ERROR_INCOMPLETE, 1, 1, "string is never closed"},
    {"\"\\x4", ERROR_INCOMPLETE, 1, 1, "string is never closed"},
    {" |abc", ERROR_INCOMPLETE, 1, 2, "symbol is never closed"},
    {"#| #| |#", ERROR_INCOMPLETE, 1, 1, "comment is never closed"},
    {"a '", ERROR_INCOMPLETE, 1, 3, "must follow"},
    {"#;", ERROR_INCOMPLETE, 1, 1, "must follow #;"},
    {"#\\", ERROR_INCOMPLETE, 1, 1, "must follow"},
    {"(a))", ERROR_READ, 1, 4, "unexpected )"},
    {"(a\n b]", ERROR_READ, 2, 3, "line 1, column 1"},
    {"a . b", ERROR_READ, 1, 3, "unexpected dot"},
    {"(. a)", ERROR_READ, 1, 2, "unexpected dot"},
    {"#(a . b)", ERROR_READ, 1, 5, "unexpected dot"},
    {"(a .)", ERROR_READ, 1, 5, "must follow the dot"},
    {"(a . b c)", ERROR_READ, 1, 8, "only one datum"},
    {"(a ')", ERROR_READ, 1, 4, "must follow"},
    {"#u8(1 256)", ERROR_READ, 1, 7, "0 to 255"},
    {"#u8 (1)", ERROR_READ, 1, 1, "parenthesis must follow"},
    {"\"a\\qb\"", ERROR_READ, 1, 3, "unknown escape \\q"},
    {"\"\\x41\"", ERROR_READ, 1, 2, "semicolon"},
    {"\"\\xD800;\"", ERROR_READ, 1, 2, "no character"},
    {"\"a\\ b\"", ERROR_READ, 1, 3, "last thing on its line"},
    {"#\\x100000000041", ERROR_READ, 1, 1, "no character"},
    {"#\\SPACE", ERROR_READ, 1, 1, "#!fold-case"},
    {"#tru", ERROR_READ, 1, 1, "unknown syntax #tru"},
    {"#", ERROR_READ, 1, 1, "unknown syntax #"},
    {"#xZ", ERROR_READ, 1, 1, "not a valid number"},
    {"1/0", ERROR_READ, 1, 1, "not a valid number"},
    {" #e1e99999999999", ERROR_READ, 1, 2, "too large"},
    {"#!what", ERROR_READ, 1, 1, "unknown directive"},
    {"#0=(a) #0#", ERROR_READ, 1, 8, "no label"},
    {"#0=#1=#0#", ERROR_READ, 1, 1, "nothing but itself"},
    {"#99999999999999999999=a", ERROR_READ, 1, 1, "too long"},
    {"(define\u00a0x)", ERROR_READ, 1, 8, "no-break space"},
    {"(display “hi”)", ERROR_READ, 1, 10, "curly quote"},
    {"’a", ERROR_READ, 1, 1, "curly quote"},
    {"a\x01", ERROR_READ, 1, 2, "control character"},
    {"#lang racket\n", ERROR_READ, 1, 1, "#lang"},
};

static void read_context(struct midden *vm, void *text)
{
    read_c_program(vm, text, FALSE);
}

TEXT_TEST(a_fault_is_reported_with_its_place_and_cause)
{
    assert_raises(vm, read_context, faults[row].text, faults[row].kind, faults[row].message);
    assert_raised_at(vm, faults[row].line, faults[row].column);
}

static intptr_t packed(size_t line, size_t column)
{
    return fixnum_value(make_position(SOURCE, line, column).packed);
}

TEXT_TEST(lists_and_symbols_get_their_positions)
{
    const value table = make_table(vm, 0);
    const value forms = read_c_program(vm, "(f \"λ\" x\r\n  'y) z", table);
    const value call = car(forms);
    const value quotation = cadr(cddr(call));
    ck_assert_int_eq(fixnum_value(table_ref(vm, table, call)), packed(1, 1));
    ck_assert_int_eq(fixnum_value(table_ref(vm, table, cddr(call))), -packed(1, 8));
    ck_assert_int_eq(fixnum_value(table_ref(vm, table, quotation)), packed(2, 3));
    ck_assert_int_eq(fixnum_value(table_ref(vm, table, cdr(quotation))), -packed(2, 4));
    ck_assert_int_eq(fixnum_value(table_ref(vm, table, cdr(forms))), -packed(2, 7));
    ck_assert_uint_eq(table_count(table), 5);
}

static void read_from_port(struct midden *vm, void *port)
{
    if (read_datum(vm, *(value *)port) == END_OF_FILE)
        *(value *)port = FALSE;
}

TEXT_TEST(any_text_gives_data_or_read_errors_and_then_ends)
{
    static const char *const pieces[] = {"(",  ")",   "[",   "]",   "#",   "\\", "\"", "|", ";",
                                         "#;", "#0=", "#0#", "#1=", "#1#", ".",  " ",  "'", ",@",
                                         "x",  "1",   "λ",   "\r",  "\n",  "u8", "!",  "e", "“"};
    unsigned seed = 1;
    for (int round = 0; round < 20000; round++) {
        const value text = open_output_string(vm);
        for (int i = 0; i < 12; i++)
            port_write_c(vm, text, pieces[(size_t)rand_r(&seed) % COUNT_OF(pieces)]);
        value port = open_input_string(vm, get_output_string(vm, text));
        for (size_t reads = 0; port != FALSE; reads++) {
            if (reads > port_output_size(text))
                ck_abort_msg("the reader is stuck");
            if (try_call(vm, read_from_port, &port) != UNWIND_NONE &&
                !is_error_of_kind(vm->roots[ROOT_RAISED], ERROR_READ) &&
                !is_error_of_kind(vm->roots[ROOT_RAISED], ERROR_INCOMPLETE))
                ck_abort_msg("not a read error: %s", raised_message(vm));
        }
    }
}

int main(void)
{
    TCase *tests = tcase_create("read");
    tcase_add_loop_test(tests, text_reads_as_the_report_says, 0, COUNT_OF(readings));
    tcase_add_loop_test(tests, a_fault_is_reported_with_its_place_and_cause, 0, COUNT_OF(faults));
    tcase_add_test(tests, lists_and_symbols_get_their_positions);
    tcase_add_test(tests, any_text_gives_data_or_read_errors_and_then_ends);
    return run_test_case("read", tests);
}
