/* tests/lisp/port_test.c: encodings, pipes, dropped ports and output that cannot be written. */
#include "tests/lisp/text_fixture.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#define BYTES(literal) literal, sizeof(literal) - 1

static char path[4096];

static void make_scratch_file(void)
{
    const char *folder = getenv("TMPDIR");
    snprintf(path, sizeof path, "%s/midden-port-XXXXXX", folder ? folder : "/tmp");
    const int descriptor = mkstemp(path);
    ck_assert_int_ge(descriptor, 0);
    close(descriptor);
}

static void remove_scratch_file(void)
{
    unlink(path);
}

static value open_scratch(struct midden *vm, unsigned flags)
{
    return open_file_port(vm, string_from_c(vm, path), flags);
}

static void save(struct midden *vm, const char *bytes, size_t size)
{
    const value port = open_scratch(vm, PORT_OUTPUT | PORT_BINARY);
    port_put_bytes(vm, port, bytes, size);
    close_port(vm, port);
}

static const char *rest_of(struct midden *vm, value port)
{
    const value text = port_read_string(vm, port, SIZE_MAX);
    return text == END_OF_FILE ? "" : string_to_c(vm, text);
}

/* Makes `standard` one end of a new pipe, and returns the other. */
static int pipe_at(int standard)
{
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    const int ours = standard == STDIN_FILENO ? 0 : 1;
    dup2(ends[ours], standard);
    close(ends[ours]);
    return ends[1 - ours];
}

/* ---- Encodings ------------------------------------------------------------------------------- */

static const struct {
    const char *bytes;
    size_t size;
    const char *text;
} encodings[] = {
    {BYTES("xλ😀"), "xλ😀"},
    {BYTES("\xef\xbb\xbfxλ😀"), "xλ😀"},
    {BYTES("\xff\xfex\0\xbb\x03\x3d\xd8\x00\xde"), "xλ😀"},
    {BYTES("\xfe\xff\0x\x03\xbb\xd8\x3d\xde\x00"), "xλ😀"},
    {BYTES("\xef\xbb\xbf"), ""},
    {BYTES(""), ""},
    {BYTES("(\0x\0y\0)\0"), "(xy)"},
    {BYTES("\0(\0x\0y\0)"), "(xy)"},
};

enum {
    ENCODINGS_WITH_MARKS = 5
};

TEXT_TEST(source_and_textual_ports_decode_alike_and_binary_ports_do_not)
{
    save(vm, encodings[row].bytes, encodings[row].size);
    ck_assert_str_eq(string_to_c(vm, read_source_file(vm, path)), encodings[row].text);
    ck_assert_str_eq(rest_of(vm, open_scratch(vm, PORT_INPUT | PORT_TEXTUAL)), encodings[row].text);

    uint8_t bytes[32];
    const value binary = open_scratch(vm, PORT_INPUT | PORT_BINARY);
    ck_assert_uint_eq(port_read_bytes(vm, binary, bytes, sizeof bytes), encodings[row].size);
    ck_assert_mem_eq(bytes, encodings[row].bytes, encodings[row].size);
}

TEXT_TEST(text_that_arrives_a_byte_at_a_time_is_ready_only_in_whole_characters)
{
    const int feed = pipe_at(STDIN_FILENO);
    const value input = vm->roots[ROOT_INPUT_PORT];
    const value seen = open_output_string(vm);
    for (size_t i = 0; i < encodings[row].size; i++) {
        ck_assert_int_eq(write(feed, encodings[row].bytes + i, 1), 1);
        while (port_is_ready(vm, input))
            port_put_character(vm, seen, (uint32_t)port_read_character(vm, input));
    }
    close(feed);
    ck_assert(port_is_ready(vm, input));
    ck_assert_int_eq(port_read_character(vm, input), END_OF_INPUT);
    ck_assert_str_eq(string_to_c(vm, get_output_string(vm, seen)), encodings[row].text);
}

TEXT_TEST(a_line_that_ends_in_cr_does_not_wait_for_its_lf)
{
    const int feed = pipe_at(STDIN_FILENO);
    const value input = vm->roots[ROOT_INPUT_PORT];
    ck_assert_int_eq(write(feed, BYTES("one\r")), 4);
    ck_assert_str_eq(string_to_c(vm, port_read_line(vm, input)), "one");
    ck_assert_int_eq(write(feed, BYTES("\ntwo\n")), 5);
    ck_assert_str_eq(string_to_c(vm, port_read_line(vm, input)), "two");
}

static void read_as_source(struct midden *vm, void *name)
{
    read_source_file(vm, name);
}

static void read_one_character(struct midden *vm, void *port)
{
    port_read_character(vm, *(value *)port);
}

TEXT_TEST(a_latin1_byte_is_reported_with_its_place)
{
    save(vm, BYTES("one\r\ncaf\xe9!"));
    assert_raises(vm, read_as_source, path, ERROR_READ, "in Latin-1 it is \"é\"");
    assert_raised_at(vm, 2, 4);

    const value port = open_scratch(vm, PORT_INPUT | PORT_TEXTUAL);
    ck_assert_str_eq(string_to_c(vm, port_read_string(vm, port, 8)), "one\r\ncaf");
    assert_raises(vm, read_one_character, &port, ERROR_READ, ":2:4: the byte 0xE9");
    ck_assert_str_eq(rest_of(vm, port), "!");
}

TEXT_TEST(a_file_that_ends_inside_a_character_is_an_error)
{
    const char *const cut[] = {"\xce", "\xef\xbb", "\xff\xfex", "\xff\xfe\x3d\xd8"};
    save(vm, cut[row], strlen(cut[row]));
    assert_raises(vm, read_as_source, path, ERROR_READ, "UTF-");
    const value port = open_scratch(vm, PORT_INPUT | PORT_TEXTUAL);
    assert_raises(vm, read_one_character, &port, ERROR_READ, "UTF-");
}

TEXT_TEST(an_unreadable_source_is_a_file_error)
{
    unlink(path);
    assert_raises(vm, read_as_source, path, ERROR_FILE, "No such file");
    assert_raises(vm, read_as_source, ".", ERROR_FILE, "directory");
}

/* ---- No output is lost silently -------------------------------------------------------------- */

static void set_limit(int resource, rlim_t most)
{
    struct rlimit limit;
    ck_assert_int_eq(getrlimit(resource, &limit), 0);
    limit.rlim_cur = most;
    ck_assert_int_eq(setrlimit(resource, &limit), 0);
}

static off_t scratch_size(void)
{
    struct stat status;
    ck_assert_int_eq(stat(path, &status), 0);
    return status.st_size;
}

static void open_and_drop_many(struct midden *vm, void *unused)
{
    (void)unused;
    for (int i = 0; i < 3000; i++)
        ck_assert_int_eq(port_read_byte(vm, open_scratch(vm, PORT_INPUT | PORT_BINARY)), 'k');
}

CONFIGURED_TEST(dropped_ports_give_their_descriptors_back, .collector = gc_collector_at((size_t)_i))
{
    save(vm, BYTES("kept"));
    set_limit(RLIMIT_NOFILE, 64);
    const value kept = open_scratch(vm, PORT_INPUT | PORT_TEXTUAL);
    if (gc_current_collector(vm->heap) == gc_find_collector("zero")) /* it finalizes nothing */
        assert_raises(vm, open_and_drop_many, NULL, ERROR_FILE, strerror(EMFILE));
    else
        open_and_drop_many(vm, NULL);
    ck_assert_str_eq(rest_of(vm, kept), "kept");
}

static void write_and_drop(struct midden *vm, void *text)
{
    port_write_c(vm, open_scratch(vm, PORT_OUTPUT | PORT_TEXTUAL), text);
}

TEXT_TEST(a_dropped_port_is_flushed_in_the_end)
{
    write_and_drop(vm, "hello");
    ck_assert_int_eq(scratch_size(), 0);
    gc_collect(vm->heap, GC_FULL);
    flush_all_ports(vm);
    ck_assert_int_eq(scratch_size(), 5);
}

/* While it runs, no file can grow, as on a full disk. Check itself writes to one. */
static void with_full_disk(struct midden *vm, test_body *body, void *context)
{
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){0, before.rlim_max});
    const enum unwind outcome = try_call(vm, body, context);
    setrlimit(RLIMIT_FSIZE, &before);
    if (outcome != UNWIND_NONE)
        unwind(vm, outcome);
}

static void flush_all(struct midden *vm, void *unused)
{
    (void)unused;
    flush_all_ports(vm);
}

static void flush_one(struct midden *vm, void *port)
{
    port_flush(vm, *(value *)port);
}

static void close_one(struct midden *vm, void *port)
{
    close_port(vm, *(value *)port);
}

static void flush_all_to_full_disk(struct midden *vm, void *unused)
{
    with_full_disk(vm, flush_all, unused);
}

static void close_to_full_disk(struct midden *vm, void *port)
{
    with_full_disk(vm, close_one, port);
}

TEXT_TEST(a_full_disk_is_reported_once)
{
    const value port = open_scratch(vm, PORT_OUTPUT | PORT_TEXTUAL);
    port_write_c(vm, port, "lost at exit");
    assert_raises(vm, flush_all_to_full_disk, NULL, ERROR_FILE, path);
    port_write_c(vm, port, "lost on closing");
    assert_raises(vm, close_to_full_disk, &port, ERROR_FILE, "cannot write");
    flush_all_to_full_disk(vm, NULL);
}

TEXT_TEST(a_closed_pipe_on_standard_output_ends_the_program_quietly)
{
    signal(SIGPIPE, SIG_IGN);
    close(pipe_at(STDOUT_FILENO));
    value port = vm->roots[ROOT_OUTPUT_PORT];
    port_write_c(vm, port, "unheard");
    ck_assert_int_eq(try_call(vm, flush_one, &port), UNWIND_EXIT);
    port_write_c(vm, port, "still unheard");
    flush_all_ports(vm);
}

TEXT_TEST(standard_output_and_error_keep_their_order)
{
    const int heard = pipe_at(STDOUT_FILENO);
    const int standard_error = dup(STDERR_FILENO);
    dup2(STDOUT_FILENO, STDERR_FILENO);
    port_write_c(vm, vm->roots[ROOT_OUTPUT_PORT], "first ");
    port_printf(vm, vm->roots[ROOT_ERROR_PORT], "%s", "second");
    dup2(standard_error, STDERR_FILENO);
    char text[32] = "";
    ck_assert_int_gt(read(heard, text, sizeof text - 1), 0);
    ck_assert_str_eq(text, "first second");
}

int main(void)
{
    TCase *tests = tcase_create("ports");
    tcase_add_checked_fixture(tests, make_scratch_file, remove_scratch_file);
    tcase_add_loop_test(tests, source_and_textual_ports_decode_alike_and_binary_ports_do_not, 0,
                        COUNT_OF(encodings));
    tcase_add_loop_test(tests, text_that_arrives_a_byte_at_a_time_is_ready_only_in_whole_characters,
                        0, ENCODINGS_WITH_MARKS);
    tcase_add_test(tests, a_line_that_ends_in_cr_does_not_wait_for_its_lf);
    tcase_add_test(tests, a_latin1_byte_is_reported_with_its_place);
    tcase_add_loop_test(tests, a_file_that_ends_inside_a_character_is_an_error, 0, 4);
    tcase_add_test(tests, an_unreadable_source_is_a_file_error);
    tcase_add_loop_test(tests, dropped_ports_give_their_descriptors_back, 0,
                        (int)gc_collector_count());
    tcase_add_test(tests, a_dropped_port_is_flushed_in_the_end);
    tcase_add_test(tests, a_full_disk_is_reported_once);
    tcase_add_test(tests, a_closed_pipe_on_standard_output_ends_the_program_quietly);
    tcase_add_test(tests, standard_output_and_error_keep_their_order);
    return run_test_case("ports", tests);
}
