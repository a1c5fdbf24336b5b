/* lisp/read/file.c: reading the forms of a source file. */
#include "lisp/read/file.h"

#include "lisp/port/port.h"
#include "lisp/read/read.h"

struct file_job {
    const char *path;
    value text;
};

static void read_text(struct midden *vm, void *context)
{
    struct file_job *job = context;
    job->text = read_source_file(vm, job->path);
}

value read_file_forms(struct midden *vm, const char *path, bool fold_case, value positions,
                      struct position wanted_at)
{
    struct file_job job = {.path = path};
    vm->who = NULL;
    const enum unwind reason = try_call(vm, read_text, &job);
    if (reason == UNWIND_ERROR && is_error_of_kind(vm->roots[ROOT_RAISED], ERROR_FILE))
        as_error_object(vm->roots[ROOT_RAISED])->position = wanted_at.packed;
    if (reason != UNWIND_NONE)
        unwind(vm, reason);
    const size_t source =
        is_first_stage(vm) ? 0 : register_source(vm, string_from_c(vm, path), job.text);
    return read_program(vm, job.text, source, fold_case, positions);
}

const char *join_path(struct midden *vm, const char *folder, size_t folder_size, const char *name)
{
    const size_t name_bytes = strlen(name) + 1;
    char *path = (char *)object_bytes(make_bytes(vm, TYPE_TEXT, folder_size + 1 + name_bytes));
    memcpy(path, folder, folder_size);
    path[folder_size] = '/';
    memcpy(path + folder_size + 1, name, name_bytes);
    return path;
}
