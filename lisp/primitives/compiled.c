/* lisp/primitives/compiled.c: the primitives behind closures, boxes, case-lambda and records.
 * Only generated code calls them, so they check only what comes from the user. */
#include "lisp/vm/code.h"

DEFINE_PRIMITIVE(box, "%box", INTERNAL, ARITY(1, 1), "(%box obj) makes a variable's box.")
{
    return make_filled(vm, TYPE_BOX, 1, args[0]);
}

/* An object of `type` and `tag` that holds the arguments. */
static value gather(struct midden *vm, enum type type, enum tag tag, const value *args,
                    size_t count)
{
    const value object = make_filled(vm, type, count, FALSE);
    store_many(vm, vector_items(object), args, count);
    return object - TAG_OBJECT + tag;
}

DEFINE_PRIMITIVE(closure, "%closure", INTERNAL, ARITY(1, ANY_NUMBER),
                 "(%closure code free ...) makes a closure.")
{
    return gather(vm, TYPE_PROCEDURE, TAG_PROCEDURE, args, count);
}

DEFINE_PRIMITIVE(set_free, "%set-free!", INTERNAL, ARITY(3, 3),
                 "(%set-free! closure index obj) completes closures that refer to each other.")
{
    store(vm, &as_procedure(args[0])->free[fixnum_value(args[1])], args[2]);
    return UNSPECIFIED;
}

DEFINE_PRIMITIVE(same_code, "%same-code?", INTERNAL, ARITY(2, 2),
                 "(%same-code? obj closure) says whether obj came from the same lambda.")
{
    return make_boolean(is_procedure(args[0]) &&
                        as_procedure(args[0])->code == as_procedure(args[1])->code);
}

DEFINE_PRIMITIVE(free, "%free", INTERNAL, ARITY(2, 2),
                 "(%free closure index) returns one of its free values.")
{
    return as_procedure(args[0])->free[fixnum_value(args[1])];
}

DEFINE_PRIMITIVE(case_lambda, "%case-lambda", INTERNAL, ARITY(1, ANY_NUMBER),
                 "(%case-lambda name clause ...) makes a procedure that calls the first that fits.")
{
    const value code = make_entry_code(vm, args[0], OP_ENTER_CASES);
    const value procedure = gather(vm, TYPE_PROCEDURE, TAG_PROCEDURE, args, count);
    store(vm, &as_procedure(procedure)->code, code);
    return procedure;
}

DEFINE_PRIMITIVE(make_record_type, "%make-record-type", INTERNAL, ARITY(2, 2),
                 "(%make-record-type name field-names) makes a new type.")
{
    return gather(vm, TYPE_RECORD_TYPE, TAG_OBJECT, args, count);
}

DEFINE_PRIMITIVE(record, "%record", INTERNAL, ARITY(1, ANY_NUMBER),
                 "(%record type field ...) makes a record.")
{
    return gather(vm, TYPE_RECORD, TAG_RECORD, args, count);
}

DEFINE_PRIMITIVE(is_instance, "%record?", INTERNAL, ARITY(2, 2),
                 "(%record? obj type) says whether obj is a record of that type.")
{
    return make_boolean(is_record(args[0]) && as_record(args[0])->type == args[1]);
}

/* `args` is a record, its type, a field's index and the accessor's name. */
static value *expect_field(struct midden *vm, const value *args)
{
    if (!is_record(args[0]) || as_record(args[0])->type != args[1]) {
        vm->who = symbol_name(args[3]);
        raise_error(vm, list1(vm, args[0]), "expected a record of type %.200s, got",
                    symbol_name(as_record_type(args[1])->name));
    }
    return &as_record(args[0])->fields[fixnum_value(args[2])];
}

DEFINE_PRIMITIVE(record_ref, "%record-ref", INTERNAL, ARITY(4, 4),
                 "(%record-ref record type index who) returns a field.")
{
    return *expect_field(vm, args);
}

DEFINE_PRIMITIVE(record_set, "%record-set!", INTERNAL, ARITY(5, 5),
                 "(%record-set! obj record type index who) puts obj in a field.")
{
    store(vm, expect_field(vm, args + 1), args[0]);
    return UNSPECIFIED;
}
