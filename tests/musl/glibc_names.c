/* What Debian's builds of GMP and the other libraries ask of glibc, and musl lacks. musl's headers
 * declare none of it, so midden itself cannot come to use it. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Gives a function of ours a name of glibc's. */
#define STANDS_FOR(name, ours)                                                                     \
    extern __typeof__(ours) ours##_alias __asm__(name) __attribute__((alias(#ours)))

/* ---- The checking variants, without their checks ----------------------------------------------
 */

#define IGNORED __attribute__((unused))

static int print_list(FILE *file, IGNORED int flag, const char *format, va_list arguments)
{
    return vfprintf(file, format, arguments);
}
STANDS_FOR("__vfprintf_chk", print_list);

static int format_list(char *text, size_t size, IGNORED int flag, IGNORED size_t room,
                       const char *format, va_list arguments)
{
    return vsnprintf(text, size, format, arguments);
}
STANDS_FOR("__vsnprintf_chk", format_list);

#define RETURN_WITH_ARGUMENTS(call)                                                                \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    const int result = (call);                                                                     \
    va_end(arguments);                                                                             \
    return result

static int print(FILE *file, IGNORED int flag, const char *format, ...)
{
    RETURN_WITH_ARGUMENTS(vfprintf(file, format, arguments));
}
STANDS_FOR("__fprintf_chk", print);

static int format_bounded(char *text, size_t size, IGNORED int flag, IGNORED size_t room,
                          const char *format, ...)
{
    RETURN_WITH_ARGUMENTS(vsnprintf(text, size, format, arguments));
}
STANDS_FOR("__snprintf_chk", format_bounded);

static int format_unbounded(char *text, IGNORED int flag, IGNORED size_t room, const char *format,
                            ...)
{
    RETURN_WITH_ARGUMENTS(vsprintf(text, format, arguments));
}
STANDS_FOR("__sprintf_chk", format_unbounded);

static void *move_bytes(void *to, const void *from, size_t size, IGNORED size_t room)
{
    return memmove(to, from, size);
}
STANDS_FOR("__memmove_chk", move_bytes);

static void *copy_bytes(void *to, const void *from, size_t size, IGNORED size_t room)
{
    return memcpy(to, from, size);
}
STANDS_FOR("__memcpy_chk", copy_bytes);

static char *copy_text(char *to, const char *from, size_t size, IGNORED size_t room)
{
    return strncpy(to, from, size);
}
STANDS_FOR("__strncpy_chk", copy_text);

static void jump(jmp_buf target, int result)
{
    longjmp(target, result);
}
STANDS_FOR("__longjmp_chk", jump);

/* ---- Threads ----------------------------------------------------------------------------------
 */

char is_single_threaded __asm__("__libc_single_threaded") = 0;

/* For cleanup handlers and the kinds of locks, which make no difference to a test. */
int do_nothing(void)
{
    return 0;
}

/* For the names that a library mentions and no test reaches. */
void never_called(void)
{
    fputs("a function that only glibc has was called\n", stderr);
    abort();
}
