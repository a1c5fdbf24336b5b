/* lisp/object/object.h: allocation, and the plain containers.
 *
 * Every function that allocates may collect, and raises an error when memory is exhausted. Values
 * in C locals need no protection; a value in memory from malloc does. A new object must be filled
 * before the next allocation, so compute its contents first.
 */
#ifndef MIDDEN_OBJECT_OBJECT_H
#define MIDDEN_OBJECT_OBJECT_H

#include "lisp/object/error.h"

/* An object with its header set and its payload uninitialised. */
static inline void *allocate(struct midden *vm, enum type type, size_t length)
{
    gc_word *object =
        length <= GC_MAX_LENGTH ? gc_allocate(vm->heap, make_header(type, length)) : NULL;
    if (UNLIKELY(!object))
        raise_out_of_memory(vm);
    return object;
}

/* For a struct of a header and values. */
#define ALLOCATE(vm, type, structure) allocate(vm, type, sizeof(structure) / sizeof(value) - 1)

/* Every store into the heap but those that fill a small, new object. */
static inline void store(struct midden *vm, value *slot, value v)
{
    gc_store(vm->heap, slot, v);
}

/* Copies values into one object, through the barrier. The ranges may overlap. */
void store_many(struct midden *vm, value *slots, const value *values, size_t count);

/* An object of `length` words, each `fill`. */
value make_filled(struct midden *vm, enum type type, size_t length, value fill);

/* ---- Pairs ----------------------------------------------------------------------------------- */

struct pair {
    value car, cdr;
};

static inline bool is_pair(value v)
{
    return has_tag(v, TAG_PAIR);
}

static inline struct pair *as_pair(value v)
{
    ASSERT(is_pair(v), "the value is a pair");
    return (struct pair *)(v - TAG_PAIR);
}

static inline value car(value pair)
{
    return as_pair(pair)->car;
}

static inline value cdr(value pair)
{
    return as_pair(pair)->cdr;
}

static inline value cadr(value list)
{
    return car(cdr(list));
}

static inline value cddr(value list)
{
    return cdr(cdr(list));
}

static inline value caddr(value list)
{
    return car(cddr(list));
}

static inline void set_car(struct midden *vm, value pair, value v)
{
    store(vm, &as_pair(pair)->car, v);
}

static inline void set_cdr(struct midden *vm, value pair, value v)
{
    store(vm, &as_pair(pair)->cdr, v);
}

static inline value cons(struct midden *vm, value first, value rest)
{
    const value pair = gc_allocate_cell(vm->heap, first, rest);
    if (UNLIKELY(!pair))
        raise_out_of_memory(vm);
    return pair;
}

static inline value list1(struct midden *vm, value a)
{
    return cons(vm, a, NIL);
}

static inline value list2(struct midden *vm, value a, value b)
{
    return cons(vm, a, list1(vm, b));
}

static inline value list3(struct midden *vm, value a, value b, value c)
{
    return cons(vm, a, list2(vm, b, c));
}

/* Builds a list from the front. Start from EMPTY_LIST_BUILDER; the list is `first`. */
struct list_builder {
    value first, last;
};

#define EMPTY_LIST_BUILDER ((struct list_builder){NIL, NIL})

/* Ends the list with `tail`, and returns it. */
static inline value list_finish(struct midden *vm, struct list_builder *list, value tail)
{
    if (list->last == NIL)
        list->first = tail;
    else
        set_cdr(vm, list->last, tail);
    return list->first;
}

static inline void list_add(struct midden *vm, struct list_builder *list, value item)
{
    const value pair = list1(vm, item);
    list_finish(vm, list, pair);
    list->last = pair;
}

enum {
    IMPROPER_LIST = -1,
    CIRCULAR_LIST = -2
};

/* The length of a proper list, or one of the above. */
intptr_t list_length(value list);
value list_from_array(struct midden *vm, const value *items, size_t count);
value list_reverse(struct midden *vm, value list);
bool list_contains(value list, value item);

/* ---- Vectors, bytevectors and boxes ---------------------------------------------------------- */

static inline bool is_vector(value v)
{
    return has_type(v, TYPE_VECTOR);
}

/* The payload of any object of words that has TAG_OBJECT. */
static inline value *vector_items(value v)
{
    ASSERT(layout_of_type(object_type(v)) != GC_LAYOUT_BYTES, "the value is an object of words");
    return (value *)untag_object(v) + 1;
}

static inline void vector_set(struct midden *vm, value vector, size_t index, value item)
{
    ASSERT(index < object_length(vector), "the index is within the vector");
    store(vm, &vector_items(vector)[index], item);
}

static inline value make_vector(struct midden *vm, size_t length, value fill)
{
    return make_filled(vm, TYPE_VECTOR, length, fill);
}

/* `items` is on the C stack, among the roots, or in a heap object. */
value vector_from_array(struct midden *vm, const value *items, size_t count);
/* A longer copy, filled up with FALSE. */
value grow_vector(struct midden *vm, value vector, size_t length);
/* `list` is proper. */
value list_to_vector(struct midden *vm, value list);
value vector_to_list(struct midden *vm, value vector);

static inline bool is_bytevector(value v)
{
    return has_type(v, TYPE_BYTEVECTOR);
}

/* The payload of any object of bytes. */
static inline uint8_t *object_bytes(value v)
{
    ASSERT(layout_of_type(object_type(v)) == GC_LAYOUT_BYTES, "the value is an object of bytes");
    return (uint8_t *)untag_object(v) + sizeof(gc_word);
}

/* An object of uninitialised bytes. */
static inline value make_bytes(struct midden *vm, enum type type, size_t length)
{
    ASSERT(layout_of_type(type) == GC_LAYOUT_BYTES, "objects of this type hold bytes");
    return tag_object(allocate(vm, type, length));
}

/* Holds a variable that is assigned. */
struct box {
    gc_word header;
    value content;
};

static inline struct box *as_box(value v)
{
    ASSERT(has_type(v, TYPE_BOX) || has_type(v, TYPE_WEAK_BOX), "the value is a box");
    return untag_object(v);
}

/* ---- Doubles --------------------------------------------------------------------------------- */

static inline bool is_flonum(value v)
{
    return is_immediate_flonum(v) || has_type(v, TYPE_FLONUM);
}

static inline double flonum_value(value v)
{
    ASSERT(is_flonum(v), "the value is a double");
    if (LIKELY(is_immediate_flonum(v)))
        return decode_flonum(v);
    double number;
    memcpy(&number, object_bytes(v), sizeof number);
    return number;
}

value box_flonum(struct midden *vm, double number);

static inline value make_flonum(struct midden *vm, double number)
{
    const value encoded = encode_flonum(number);
    return LIKELY(is_immediate_flonum(encoded)) ? encoded : box_flonum(vm, number);
}

/* ---- Records --------------------------------------------------------------------------------- */

struct record_type {
    gc_word header;
    value name;        /* a symbol */
    value field_names; /* a vector of symbols; empty if the fields are not to be shown */
};

struct record {
    gc_word header;
    value type;
    value fields[];
};

static inline bool is_record(value v)
{
    return has_tag(v, TAG_RECORD);
}

static inline struct record *as_record(value v)
{
    ASSERT(is_record(v), "the value is a record");
    return (struct record *)(v - TAG_RECORD);
}

static inline struct record_type *as_record_type(value v)
{
    ASSERT(has_type(v, TYPE_RECORD_TYPE), "the value is a record type");
    return untag_object(v);
}

/* ---- Procedures ------------------------------------------------------------------------------ */

/* Closures, primitives and continuations alike: the code says what the free values mean. */
struct procedure {
    gc_word header;
    value code;
    value free[];
};

static inline bool is_procedure(value v)
{
    return has_tag(v, TAG_PROCEDURE);
}

static inline struct procedure *as_procedure(value v)
{
    ASSERT(is_procedure(v), "the value is a procedure");
    return (struct procedure *)(v - TAG_PROCEDURE);
}

/* Instructions are ordinary words in the heap, so constants inside them are traced like any
 * other slot; see vm/code.h. */
struct code {
    gc_word header;
    value arity;     /* the argument count that may skip the entry check, or -1; a fixnum */
    value name;      /* a symbol, or FALSE */
    value positions; /* a vector that maps instructions to source text, or FALSE */
    value words[];
};

static inline struct code *as_code(value v)
{
    ASSERT(has_type(v, TYPE_CODE), "the value is a code object");
    return untag_object(v);
}

/* A procedure whose free values are all FALSE. */
value make_procedure(struct midden *vm, value code, size_t free_count);

/* A symbol, or FALSE. */
static inline value procedure_name(value procedure)
{
    return as_code(as_procedure(procedure)->code)->name;
}

#endif
