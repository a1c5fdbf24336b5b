/* lisp/embed/values.c: converting between an embedder's data and Scheme's. */
#include "lisp/embed/host.h"
#include "lisp/number/limbs.h"
#include "lisp/object/primitive.h"
#include "lisp/write/write.h"

#include <stdlib.h>

struct conversion {
    enum {
        FROM_INTEGER,
        FROM_DOUBLE,
        FROM_STRING,
        FROM_ARRAY,
        TO_CHARACTERS,
        TO_WRITTEN,
    } kind;
    union {
        int64_t integer;
        double number;
        const char *text;
        const value *items;
        value object;
    };
    size_t count;
    value result;
};

/* The array may be anywhere, so its items are roots while the list is made. */
value list_from_host(struct midden *vm, const value *items, size_t count)
{
    for (size_t i = 0; i < count; i++)
        work_push(vm, expect_made(vm, items[i]));
    value list = NIL;
    while (count-- > 0)
        list = cons(vm, work_pop(vm), list);
    return list;
}

static value converted(struct midden *vm, const struct conversion *job)
{
    switch (job->kind) {
    case FROM_INTEGER:
        return make_integer(vm, job->integer);
    case FROM_DOUBLE:
        return make_flonum(vm, job->number);
    case FROM_STRING:
        return string_from_c(vm, expect_text(vm, job->text));
    case FROM_ARRAY:
        return list_from_host(vm, job->items, job->count);
    case TO_CHARACTERS:
        return string_to_text(vm, expect_string(vm, expect_made(vm, job->object)));
    case TO_WRITTEN:
        break;
    }
    return string_to_text(vm, value_to_string(vm, expect_made(vm, job->object), STYLE_WRITE));
}

static void run_conversion(struct midden *vm, void *context)
{
    struct conversion *job = context;
    job->result = converted(vm, job);
}

static value convert(struct midden *vm, struct conversion job)
{
    return enter_interpreter(vm, run_conversion, &job) == MIDDEN_OK ? job.result : MIDDEN_FAILED;
}

midden_value midden_from_boolean(bool truth)
{
    return make_boolean(truth);
}

midden_value midden_from_integer(struct midden *scheme, int64_t integer)
{
    return fits_fixnum(integer)
               ? make_fixnum(integer)
               : convert(scheme, (struct conversion){FROM_INTEGER, .integer = integer});
}

midden_value midden_from_double(struct midden *scheme, double number)
{
    return convert(scheme, (struct conversion){FROM_DOUBLE, .number = number});
}

midden_value midden_from_string(struct midden *scheme, const char *utf8)
{
    return convert(scheme, (struct conversion){FROM_STRING, .text = utf8});
}

midden_value midden_from_array(struct midden *scheme, const midden_value *items, size_t count)
{
    return convert(scheme, (struct conversion){FROM_ARRAY, .items = items, .count = count});
}

midden_value midden_unspecified(void)
{
    return UNSPECIFIED;
}

bool midden_is_true(midden_value object)
{
    return object != FALSE && object != MIDDEN_FAILED;
}

bool midden_to_integer(midden_value object, int64_t *integer)
{
    if (is_fixnum(object)) {
        *integer = fixnum_value(object);
        return true;
    }
    if (!is_bignum(object) || bignum_size(object) > 1)
        return false;
    const wide_integer magnitude = bignum_limbs(object)[0];
    const wide_integer whole = bignum_is_negative(object) ? -magnitude : magnitude;
    if (whole < INT64_MIN || whole > INT64_MAX)
        return false;
    *integer = (int64_t)whole;
    return true;
}

bool midden_to_double(midden_value object, double *number)
{
    if (is_real(object))
        *number = real_to_double(object);
    return is_real(object);
}

bool midden_to_pair(midden_value object, midden_value *first, midden_value *rest)
{
    if (!is_pair(object))
        return false;
    *first = car(object);
    *rest = cdr(object);
    return true;
}

static char *convert_to_text(struct midden *vm, struct conversion job)
{
    const value text = convert(vm, job);
    if (text == MIDDEN_FAILED)
        return NULL;
    char *copy = strdup(text_bytes(text));
    if (!copy)
        note_failure(vm->host, MIDDEN_NO_MEMORY);
    return copy;
}

char *midden_to_string(struct midden *scheme, midden_value object)
{
    return convert_to_text(scheme, (struct conversion){TO_CHARACTERS, .object = object});
}

char *midden_write(struct midden *scheme, midden_value object)
{
    return convert_to_text(scheme, (struct conversion){TO_WRITTEN, .object = object});
}
