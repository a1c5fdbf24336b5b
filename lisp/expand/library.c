/* lisp/expand/library.c: where a library comes from: memory, the boot image, or a file. */
#include "lisp/expand/library.h"

#include "lisp/expand/program.h"
#include "lisp/port/port.h"
#include "lisp/read/file.h"
#include "lisp/vm/image.h"
#include "lisp/write/write.h"

#include <unistd.h>

static const char *join_parts(struct midden *vm, value name, const char *between, const char *end)
{
    const value port = open_output_string(vm);
    for (; name != NIL; name = cdr(name)) {
        write_value(vm, port, car(name), STYLE_DISPLAY);
        port_write_c(vm, port, cdr(name) == NIL ? end : between);
    }
    return string_to_c(vm, get_output_string(vm, port));
}

value library_key(struct expander *expander, value name)
{
    struct midden *vm = expander->vm;
    bool is_valid = list_length(name) > 0;
    for (value rest = name; is_valid && rest != NIL; rest = cdr(rest))
        is_valid = is_symbol(car(rest)) || (is_fixnum(car(rest)) && fixnum_value(car(rest)) >= 0);
    if (!is_valid)
        raise_syntax_error(expander, list1(vm, name),
                           "expected a library's name, such as (scheme base), got");
    return intern(vm, join_parts(vm, name, " ", ""));
}

static value find_in_memory(struct midden *vm, value key)
{
    if (!is_first_stage(vm) && is_internal_library(key))
        return FALSE;
    for (value rest = vm->roots[ROOT_LIBRARIES]; rest != NIL; rest = cdr(rest))
        if (as_library(car(rest))->key == key)
            return car(rest);
    return is_first_stage(vm) ? FALSE : image_library(vm, key);
}

/* NULL if no folder has it. */
static const char *find_file(struct midden *vm, value name)
{
    const char *relative = join_parts(vm, name, "/", ".sld");
    for (value rest = vm->roots[ROOT_LIBRARY_PATH]; rest != NIL; rest = cdr(rest)) {
        const char *folder = string_to_c(vm, car(rest));
        const char *path =
            strcmp(folder, ".") == 0 ? relative : join_path(vm, folder, strlen(folder), relative);
        if (access(path, F_OK) == 0)
            return path;
    }
    return NULL;
}

bool library_exists(struct expander *expander, value name)
{
    struct midden *vm = expander->vm;
    return find_in_memory(vm, library_key(expander, name)) != FALSE || find_file(vm, name);
}

COLD static noreturn void raise_missing(struct expander *expander, value name, value key)
{
    struct midden *vm = expander->vm;
    const value folders = vm->roots[ROOT_LIBRARY_PATH];
    raise_syntax_error(expander, NIL,
                       "no library (%.200s): it is not built in, and %.200s is in none of the "
                       "folders searched: %.500s; add one with -I",
                       symbol_name(key), join_parts(vm, name, "/", ".sld"),
                       folders == NIL ? "there are none" : join_parts(vm, folders, ", ", ""));
}

/* The libraries still being loaded are in ROOT_LIBRARIES, the latest first. */
COLD static noreturn void raise_cycle(struct expander *expander, value library)
{
    struct midden *vm = expander->vm;
    value chain = list1(vm, as_library(library)->key);
    for (value rest = vm->roots[ROOT_LIBRARIES]; car(rest) != library; rest = cdr(rest))
        if (as_library(car(rest))->exports == FALSE)
            chain = cons(vm, as_library(car(rest))->key, chain);
    chain = cons(vm, as_library(library)->key, chain);
    raise_syntax_error(expander, NIL, "libraries import each other: (%.900s)",
                       join_parts(vm, chain, ") imports (", ""));
}

static void load_file(struct midden *vm, const char *path, struct position wanted_at)
{
    const value positions = make_table(vm, 0);
    const value forms = read_file_forms(vm, path, false, positions, wanted_at);
    struct program program;
    open_program(vm, &program, make_environment(vm, ENVIRONMENT_OPEN), positions);
    program.expander.file = string_from_c(vm, path);
    expand_forms(&program, forms, FORM_BY_FORM);
    close_program(&program);
}

value library_exports(struct expander *expander, value name)
{
    struct midden *vm = expander->vm;
    const value key = library_key(expander, name);
    value library = find_in_memory(vm, key);
    if (library == FALSE) {
        const char *path = find_file(vm, name);
        if (!path)
            raise_missing(expander, name, key);
        load_file(vm, path, expander->position);
        library = find_in_memory(vm, key);
        if (library == FALSE)
            raise_syntax_error(expander, list1(vm, name), "%.500s does not define the library",
                               path);
    }
    if (as_library(library)->exports == FALSE)
        raise_cycle(expander, library);
    return as_library(library)->exports;
}
