/* Warnings and refusals on standard error. */
#ifndef MIDDEN_LAB_MESSAGES_H
#define MIDDEN_LAB_MESSAGES_H

#include "lisp/object/error.h"

#include <stdio.h>

/* A line on standard error. give_up() then ends the process as after a wrong call. */
PRINTF_LIKE(1) void warn_user(const char *format, ...);
PRINTF_LIKE(1) noreturn void give_up(const char *format, ...);

/* Writes text from outside so that it cannot steer a terminal. */
void put_harmlessly(const char *text, FILE *file);

#endif
