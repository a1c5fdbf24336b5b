/* lisp/cli/console.c: results and errors on the standard ports. */
#include "lisp/cli/console.h"

#include "lisp/diagnostics/print_error.h"
#include "lisp/port/port.h"
#include "lisp/write/write.h"

#include <unistd.h>

void console_end_line(const struct console *console)
{
    if (port_is_mid_line(console->output))
        port_write_c(console->vm, console->output, "\n");
    port_flush(console->vm, console->output);
}

static void finish_output(struct midden *vm, void *context)
{
    const struct console *console = context;
    if (isatty(STDOUT_FILENO))
        console_end_line(console);
    port_flush(vm, console->output);
    if (port_is_mid_line(console->errors))
        port_write_c(vm, console->errors, "\n");
}

enum unwind console_show_error(const struct console *console, enum unwind ending)
{
    struct midden *vm = console->vm;
    if (!ended_in_error(ending))
        return ending;

    const value raised = vm->roots[ROOT_RAISED], trace = vm->roots[ROOT_TRACE];
    vm->who = NULL;
    if (ended_in_error(try_call(vm, finish_output, (void *)console)))
        print_error(vm, console->errors);
    vm->roots[ROOT_RAISED] = raised;
    vm->roots[ROOT_TRACE] = trace;
    print_error(vm, console->errors);
    return UNWIND_ERROR;
}

enum unwind console_try(const struct console *console,
                        void (*body)(struct midden *vm, void *context), void *context)
{
    console->vm->who = NULL;
    return console_show_error(console, try_call(console->vm, body, context));
}

static void flush_ports(struct midden *vm, __attribute__((unused)) void *context)
{
    flush_all_ports(vm);
}

enum unwind console_flush_ports(const struct console *console)
{
    return console_try(console, flush_ports, NULL);
}

void console_write_result(const struct console *console, value result)
{
    struct midden *vm = console->vm;
    if (result == UNSPECIFIED)
        return;
    const size_t count = result == MULTIPLE_VALUES ? vm->results.count : 1;
    for (size_t i = 0; i < count; i++) {
        const value v = result == MULTIPLE_VALUES ? vm->results.items[i] : result;
        if (port_is_mid_line(console->output))
            port_write_c(vm, console->output, "\n");
        write_value(vm, console->output, v, STYLE_WRITE);
        port_write_c(vm, console->output, "\n");
    }
    vm->results.count = 0;
}
