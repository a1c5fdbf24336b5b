/* lisp/cli/console.h: an interpreter as the person at the terminal sees it. */
#ifndef MIDDEN_CLI_CONSOLE_H
#define MIDDEN_CLI_CONSOLE_H

#include "lisp/object/error.h"

/* It lives on the C stack, which keeps the ports alive. They are the standard ones, whatever the
 * program has made current. */
struct console {
    struct midden *vm;
    value input, output, errors;
};

/* If a call ended in an error, prints it after the output that came before it, and returns
 * UNWIND_ERROR. Any other ending is returned as it is. */
enum unwind console_show_error(const struct console *console, enum unwind ending);

/* try_call(), and then console_show_error(). */
enum unwind console_try(const struct console *console,
                        void (*body)(struct midden *vm, void *context), void *context);

/* Flushes every open port, and reports output that was lost. */
enum unwind console_flush_ports(const struct console *console);

/* Writes each value of `result` on a line of its own, and nothing for UNSPECIFIED. May raise. */
void console_write_result(const struct console *console, value result);

/* Ends the line of output that is open, if any, and flushes. May raise. */
void console_end_line(const struct console *console);

#endif
