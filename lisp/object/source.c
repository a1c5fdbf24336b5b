/* lisp/object/source.c: the texts that positions refer to.
 *
 * ROOT_SOURCES is a vector of the number of sources and then a (name . text) pair for each. */
#include "lisp/object/source.h"

#include "lisp/object/object.h"
#include "lisp/object/string.h"

static value source_entry(const struct midden *vm, size_t source)
{
    ASSERT(source < object_length(vm->roots[ROOT_SOURCES]), "the source was registered");
    return vector_items(vm->roots[ROOT_SOURCES])[source];
}

size_t register_source(struct midden *vm, value name, value text)
{
    if (vm->roots[ROOT_SOURCES] == NIL)
        vm->roots[ROOT_SOURCES] = make_vector(vm, 8, make_fixnum(0));
    const size_t latest = (size_t)fixnum_value(source_entry(vm, 0));

    /* A file that is loaded over and over is kept once. */
    if (latest > 0 && strings_equal(name, source_name(vm, latest)) &&
        strings_equal(text, source_text(vm, latest)))
        return latest;
    const size_t source = latest + 1;
    if (source >> POSITION_SOURCE_BITS)
        return 0;

    if (source == object_length(vm->roots[ROOT_SOURCES]))
        vm->roots[ROOT_SOURCES] = grow_vector(vm, vm->roots[ROOT_SOURCES], 2 * source);
    const value entry = cons(vm, name, text);
    vector_set(vm, vm->roots[ROOT_SOURCES], source, entry);
    vector_set(vm, vm->roots[ROOT_SOURCES], 0, make_fixnum((intptr_t)source));
    return source;
}

value source_name(const struct midden *vm, size_t source)
{
    return car(source_entry(vm, source));
}

value source_text(const struct midden *vm, size_t source)
{
    return cdr(source_entry(vm, source));
}
