/* lisp/stage1/main.c: the first stage, which compiles boot/ into the boot image.
 *
 *   stage1 FOLDER OUTPUT.c FOLDER/a/b.sld ...
 */
#include "lisp/object/library.h"
#include "lisp/object/primitive.h"
#include "lisp/port/port.h"
#include "lisp/stage1/image_writer.h"
#include "lisp/toplevel/toplevel.h"
#include "lisp/write/write.h"

#include <stdlib.h>

struct build {
    const char *folder;
    char **files;
    const char *current_file;
    FILE *output;
};

static void import_library_at(struct midden *vm, const char *relative_path)
{
    const value text = open_output_string(vm);
    port_printf(vm, text, "(import (only (");
    for (const char *next = relative_path; *next && *next != '.'; next++)
        port_put_byte(vm, text, *next == '/' ? ' ' : (uint8_t)*next);
    port_printf(vm, text, ")))");
    run_source(vm, string_from_c(vm, "stage1"), get_output_string(vm, text), RUN_PROGRAM);
}

/* A library is registered when it is finished, and so after those that it imports. */
static value libraries_by_dependency(struct midden *vm)
{
    value libraries = NIL;
    for (value rest = vm->roots[ROOT_LIBRARIES]; rest != NIL; rest = cdr(rest))
        if (!symbol_is(as_library(car(rest))->key, INTERNAL))
            libraries = cons(vm, car(rest), libraries);
    return libraries;
}

static void build_image(struct midden *vm, void *context)
{
    struct build *build = context;
    add_library_folder(vm, build->folder, PATH_BACK);
    for (char **file = build->files; *file; file++) {
        build->current_file = *file;
        import_library_at(vm, *file + strlen(build->folder) + 1);
    }
    write_image(vm, libraries_by_dependency(vm), build->output);
}

static void print_error(struct midden *vm, void *context)
{
    const struct build *build = context;
    const value port = vm->roots[ROOT_ERROR_PORT];
    const value raised = vm->roots[ROOT_RAISED];
    port_printf(vm, port, "while compiling %s or a library that it imports: ", build->current_file);
    if (is_error_object(raised))
        port_printf(vm, port, "line %zu: ",
                    position_line((struct position){as_error_object(raised)->position}));
    write_value(vm, port, raised, STYLE_WRITE);
    port_printf(vm, port, "\n");
    flush_all_ports(vm);
}

int main(int count, char **arguments)
{
    if (count < 3) {
        fputs("usage: stage1 FOLDER OUTPUT.c LIBRARY-FILE...\n", stderr);
        return 2;
    }
    struct build build = {arguments[1], arguments + 3, "", fopen(arguments[2], "w")};
    struct midden *vm;
    if (!build.output || interpreter_create(&(struct interpreter_config){0}, &vm) != GC_OK) {
        perror("stage1");
        return EXIT_FAILURE;
    }
    const bool is_built = try_call(vm, build_image, &build) == UNWIND_NONE;
    if (!is_built)
        try_call(vm, print_error, &build);
    interpreter_destroy(vm);
    if (fclose(build.output) == 0 && is_built)
        return EXIT_SUCCESS;
    remove(arguments[2]);
    return EXIT_FAILURE;
}
