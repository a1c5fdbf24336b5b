/* lisp/read/file.h: reading the forms of a source file. */
#ifndef MIDDEN_READ_FILE_H
#define MIDDEN_READ_FILE_H

#include "lisp/object/error.h"

/* The forms in a file. If it cannot be read, the error is placed at `wanted_at`. */
value read_file_forms(struct midden *vm, const char *path, bool fold_case, value positions,
                      struct position wanted_at);
const char *join_path(struct midden *vm, const char *folder, size_t folder_size, const char *name);

#endif
