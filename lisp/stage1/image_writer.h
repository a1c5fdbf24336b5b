/* lisp/stage1/image_writer.h: writing the boot image that vm/image.h describes. */
#ifndef MIDDEN_STAGE1_IMAGE_WRITER_H
#define MIDDEN_STAGE1_IMAGE_WRITER_H

#include "lisp/object/interpreter.h"

#include <stdio.h>

/* Writes C source. `libraries` is a list in which each comes after those that it imports. */
void write_image(struct midden *vm, value libraries, FILE *file);

#endif
