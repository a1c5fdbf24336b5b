/* lisp/expand/records.c: define-record-type, as definitions of one-line procedures.
 *
 * Each is a single instruction once it has been inlined. They find the type through a hidden
 * variable, so the type's name may be the constructor's too. */
#include "lisp/expand/expander.h"

struct record_syntax {
    struct expander *expander;
    value type;   /* the hidden variable */
    value fields; /* a list of names */
    struct list_builder definitions;
};

#define FORM(record, ...)                                                                          \
    list_from_array((record)->expander->vm, (const value[]){__VA_ARGS__},                          \
                    sizeof((const value[]){__VA_ARGS__}) / sizeof(value))

static value core(const struct record_syntax *record, const char *name)
{
    return core_name(record->expander, name);
}

static value quoted(const struct record_syntax *record, value datum)
{
    return FORM(record, core(record, "quote"), datum);
}

static value expect_name(const struct record_syntax *record, value name)
{
    if (!is_symbol(name))
        raise_malformed(record->expander, SPECIAL_DEFINE_RECORD_TYPE, name);
    return name;
}

static void define(struct record_syntax *record, value name, value expression)
{
    list_add(record->expander->vm, &record->definitions,
             FORM(record, core(record, "define"), expect_name(record, name), expression));
}

static void define_procedure(struct record_syntax *record, value name, value parameters, value body)
{
    const value lambda = FORM(record, core(record, "lambda"), parameters, body);
    define(record, name, FORM(record, core(record, "%unplaced"), lambda));
}

static value field_names(struct record_syntax *record, value clauses)
{
    struct expander *expander = record->expander;
    struct list_builder names = EMPTY_LIST_BUILDER;
    for (; clauses != NIL; clauses = cdr(clauses)) {
        const value clause = car(clauses);
        if (!is_symbol(clause))
            expect_length(expander, SPECIAL_DEFINE_RECORD_TYPE, clause, 1, 3);
        const value name = expect_name(record, is_pair(clause) ? car(clause) : clause);
        if (list_contains(names.first, name))
            raise_syntax_error(expander, list1(expander->vm, name),
                               "define-record-type: a field is named twice:");
        list_add(expander->vm, &names, name);
    }
    return names.first;
}

/* A bare name takes all the fields. */
static void define_constructor(struct record_syntax *record, value specification)
{
    struct expander *expander = record->expander;
    struct midden *vm = expander->vm;
    if (is_symbol(specification))
        specification = cons(vm, specification, record->fields);
    expect_length(expander, SPECIAL_DEFINE_RECORD_TYPE, specification, 1, SIZE_MAX);
    const value parameters = cdr(specification);
    for (value rest = parameters; rest != NIL; rest = cdr(rest))
        if (!list_contains(record->fields, car(rest)))
            raise_syntax_error(expander, list1(vm, car(rest)),
                               "define-record-type: the constructor names an unknown field:");

    struct list_builder call = EMPTY_LIST_BUILDER;
    list_add(vm, &call, core(record, "%record"));
    list_add(vm, &call, record->type);
    for (value rest = record->fields; rest != NIL; rest = cdr(rest))
        list_add(vm, &call, list_contains(parameters, car(rest)) ? car(rest) : FALSE);
    define_procedure(record, car(specification), parameters, call.first);
}

static void define_accessors(struct record_syntax *record, value procedures, value index)
{
    const value instance = core(record, "record");
    const value content = core(record, "content");
    if (procedures == NIL)
        return;
    define_procedure(record, car(procedures), FORM(record, instance),
                     FORM(record, core(record, "%record-ref"), instance, record->type, index,
                          quoted(record, car(procedures))));
    if (cdr(procedures) == NIL)
        return;
    define_procedure(record, cadr(procedures), FORM(record, instance, content),
                     FORM(record, core(record, "%record-set!"), content, instance, record->type,
                          index, quoted(record, cadr(procedures))));
}

value rewrite_record_type(struct expander *expander, value form)
{
    expect_length(expander, SPECIAL_DEFINE_RECORD_TYPE, form, 4, SIZE_MAX);
    const value name = cadr(form);
    const value constructor = caddr(form);
    const value predicate = cadr(cddr(form));
    value clauses = cddr(cddr(form));
    struct record_syntax record = {.expander = expander, .definitions = EMPTY_LIST_BUILDER};
    record.type = make_alias(expander->vm, expect_name(&record, name), current_viewpoint(expander));
    record.fields = field_names(&record, clauses);

    const bool is_opaque = environment_is(expander->environment, ENVIRONMENT_BUILT_IN);
    define(&record, record.type,
           FORM(&record, core(&record, "%make-record-type"), quoted(&record, name),
                quoted(&record, list_to_vector(expander->vm, is_opaque ? NIL : record.fields))));
    if (name != (is_pair(constructor) ? car(constructor) : constructor))
        define(&record, name, record.type);
    if (constructor != FALSE)
        define_constructor(&record, constructor);
    if (predicate != FALSE) {
        const value object = core(&record, "object");
        define_procedure(&record, predicate, FORM(&record, object),
                         FORM(&record, core(&record, "%record?"), object, record.type));
    }
    for (intptr_t index = 0; clauses != NIL; index++, clauses = cdr(clauses))
        if (is_pair(car(clauses)))
            define_accessors(&record, cdr(car(clauses)), make_fixnum(index));
    return cons(expander->vm, core(&record, "begin"), record.definitions.first);
}
