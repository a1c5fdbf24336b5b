/* lisp/primitives/extensions.c: what (midden syntax) and (midden textbook) need from C. */
#include "lisp/object/primitive.h"

#include <inttypes.h>
#include <stdio.h>
#include <time.h>

DEFINE_PRIMITIVE(gensym, "gensym", "midden syntax", ARITY(0, 1),
                 "(gensym [prefix]) makes a symbol that is eq? to no other.")
{
    const char *prefix = "g";
    if (count > 0 && is_symbol(args[0]))
        prefix = symbol_name(args[0]);
    else if (count > 0)
        prefix = string_to_c(vm, expect(vm, is_string(args[0]), "a string or a symbol", args[0]));

    /* The dot keeps the name of (gensym "a1") apart from every name of (gensym "a"). */
    const size_t size = strlen(prefix) + sizeof ".18446744073709551615";
    char *name = (char *)object_bytes(make_bytes(vm, TYPE_TEXT, size));
    snprintf(name, size, "%s.%" PRIu64, prefix, (uint64_t)++vm->serial);
    return make_uninterned_symbol(vm, name);
}

DEFINE_PRIMITIVE(runtime, "runtime", "midden textbook", ARITY(0, 0),
                 "(runtime) is the processor time used so far, in seconds.")
{
    return make_flonum(vm, (double)clock() / CLOCKS_PER_SEC);
}
