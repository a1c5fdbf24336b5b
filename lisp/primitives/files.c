/* lisp/primitives/files.c: opening, finding and deleting files (R7RS sections 6.13.1 and 6.14). */
#include "lisp/primitives/ports.h"

#include <errno.h>
#include <unistd.h>

static value expect_file_name(struct midden *vm, value v)
{
    return expect(vm, is_string(v), "a string that names a file", v);
}

DEFINE_PRIMITIVE(open_input_file, "open-input-file", "scheme file", ARITY(1, 1),
                 "(open-input-file name) returns a port that reads a file of UTF-8 or UTF-16.")
{
    return open_file_port(vm, expect_file_name(vm, args[0]), PORT_INPUT | PORT_TEXTUAL);
}

DEFINE_PRIMITIVE(open_binary_input_file, "open-binary-input-file", "scheme file", ARITY(1, 1),
                 "(open-binary-input-file name) returns a port that reads the bytes of a file.")
{
    return open_file_port(vm, expect_file_name(vm, args[0]), PORT_INPUT | PORT_BINARY);
}

DEFINE_PRIMITIVE(open_output_file, "open-output-file", "scheme file", ARITY(1, 1),
                 "(open-output-file name) makes or empties a file, and returns a port that "
                 "writes UTF-8 to it.")
{
    return open_file_port(vm, expect_file_name(vm, args[0]), PORT_OUTPUT | PORT_TEXTUAL);
}

DEFINE_PRIMITIVE(open_binary_output_file, "open-binary-output-file", "scheme file", ARITY(1, 1),
                 "(open-binary-output-file name) makes or empties a file, and returns a port that "
                 "writes bytes to it.")
{
    return open_file_port(vm, expect_file_name(vm, args[0]), PORT_OUTPUT | PORT_BINARY);
}

DEFINE_PRIMITIVE(file_exists, "file-exists?", "scheme file", ARITY(1, 1),
                 "(file-exists? name) tells whether there is a file or a folder of that name.")
{
    return make_boolean(access(path_to_c(vm, expect_file_name(vm, args[0])), F_OK) == 0);
}

DEFINE_PRIMITIVE(delete_file, "delete-file", "scheme file", ARITY(1, 1),
                 "(delete-file name) deletes a file, or raises a file error.")
{
    const char *path = path_to_c(vm, expect_file_name(vm, args[0]));
    if (unlink(path) != 0)
        raise_error_of_kind(vm, ERROR_FILE, NIL, "cannot delete \"%.1000s\": %s", path,
                            strerror(errno));
    return UNSPECIFIED;
}
