/* lisp/expand/define_library.c: the declarations of a library, its body and its exports. */
#include "lisp/expand/library.h"
#include "lisp/expand/placeholders.h"
#include "lisp/expand/program.h"
#include "lisp/object/primitive.h"
#include "lisp/vm/run.h"

struct library_job {
    struct program program;
    value library; /* a placeholder, by which a cycle of imports is noticed */
    struct list_builder export_forms;
    struct list_builder body;
    struct cleanup cleanup;
};

static void add_all(struct midden *vm, struct list_builder *list, value items)
{
    for (; items != NIL; items = cdr(items))
        list_add(vm, list, car(items));
}

static void take_declarations(struct library_job *job, value declarations)
{
    struct expander *expander = &job->program.expander;
    struct midden *vm = expander->vm;
    check_c_stack(vm, expander->position);
    for (; declarations != NIL; declarations = cdr(declarations)) {
        const value form = car(declarations);
        const value keyword = list_length(form) > 0 ? car(form) : FALSE;
        expander->position = position_of_form(expander, form);
        if (symbol_is(keyword, "export"))
            list_add(vm, &job->export_forms, form);
        else if (symbol_is(keyword, "import"))
            import_all(expander, form);
        else if (symbol_is(keyword, "begin"))
            add_all(vm, &job->body, cdr(form));
        else if (symbol_is(keyword, "include") || symbol_is(keyword, "include-ci"))
            add_all(vm, &job->body,
                    read_included(expander, form, symbol_is(keyword, "include-ci")));
        else if (symbol_is(keyword, "include-library-declarations"))
            take_declarations(job, read_included(expander, form, false));
        else if (symbol_is(keyword, "cond-expand"))
            take_declarations(job, choose_by_features(expander, form));
        else
            raise_syntax_error(expander, list1(vm, form),
                               "define-library: expected export, import, begin, include, "
                               "include-ci, include-library-declarations or cond-expand, got");
    }
}

/* ---- Which variables stay constant ----------------------------------------------------------- */

static void presume_assigned(value binding, value environment)
{
    if (is_global(binding) && as_global(binding)->home == environment)
        mark_global(binding, GLOBAL_ASSIGNED);
}

static void presume_name_assigned(value part, void *context)
{
    struct expander *expander = context;
    if (is_symbol(part))
        presume_assigned(resolve(expander, part).binding, expander->environment);
}

static void notice_set(value part, void *found)
{
    *(bool *)found |= symbol_is(part, "set!");
}

/* A use of the library's macros, expanded long after this, may assign any variable that they name.
 * The built-in libraries do so only by a `set!` in the macro itself. */
static void allow_for_macros(struct expander *expander)
{
    struct midden *vm = expander->vm;
    const value environment = expander->environment;
    const bool is_built_in = environment_is(environment, ENVIRONMENT_BUILT_IN);
    bool may_name_any = false;
    for (value rest = expander->defined_macros; rest != NIL; rest = cdr(rest)) {
        const struct macro *macro = as_macro(car(rest));
        bool may_assign = !is_built_in;
        each_part(vm, macro->transformer, notice_set, &may_assign);
        if (may_assign)
            each_part(vm, macro->transformer, presume_name_assigned, expander);
        may_name_any |= may_assign && macro->kind == make_fixnum(MACRO_PROCEDURAL);
    }
    for (struct table_entry entry = {0};
         may_name_any && table_next(as_environment(environment)->bindings, &entry);)
        presume_assigned(entry.item, environment);
}

/* ---- Exports --------------------------------------------------------------------------------- */

static void add_export(struct expander *expander, value exports, value specification)
{
    struct midden *vm = expander->vm;
    value inner = specification;
    value outer = specification;
    if (list_length(specification) == 3 && symbol_is(car(specification), "rename")) {
        inner = cadr(specification);
        outer = caddr(specification);
    }
    if (!is_symbol(inner) || !is_symbol(outer))
        raise_syntax_error(expander, list1(vm, specification),
                           "export: expected a name or (rename inner outer), got");
    const value binding = find_binding(vm, expander->environment, inner);
    if (binding == FALSE || is_placeholder(binding)) {
        /* The body may show the cause, such as a `define` that was not imported. */
        expander->client->catch_up(expander);
        raise_syntax_error(expander, list1(vm, inner),
                           "export: the library neither defines nor imports");
    }
    table_set(vm, exports, outer, binding);
}

/* A primitive names its own library, so no export list repeats it. */
static void export_primitives(struct midden *vm, value exports, value key)
{
    for (size_t i = 0; i < primitive_count(); i++) {
        if (symbol_is(key, primitive_at(i)->library)) {
            const value name = intern(vm, primitive_at(i)->name);
            table_set(vm, exports, name, find_binding(vm, hook(vm, HOOK_CORE_ENVIRONMENT), name));
        }
    }
}

static value collect_exports(struct library_job *job)
{
    struct expander *expander = &job->program.expander;
    const value exports = make_table(expander->vm, 0);
    if (is_first_stage(expander->vm))
        export_primitives(expander->vm, exports, as_library(job->library)->key);
    for (value forms = job->export_forms.first; forms != NIL; forms = cdr(forms)) {
        for (value rest = cdr(car(forms)); rest != NIL; rest = cdr(rest)) {
            expander->position = position_of_form(expander, car(forms));
            expander->position = position_of_car(expander, rest);
            add_export(expander, exports, car(rest));
        }
    }
    return exports;
}

/* Also after an error, so that the library can be mended and imported again. */
static void forget_placeholder(void *context)
{
    const struct library_job *job = context;
    forget_library(job->program.expander.vm, job->library);
}

void define_library(struct expander *expander, value form)
{
    struct midden *vm = expander->vm;
    if (list_length(form) < 2)
        raise_syntax_error(expander, list1(vm, form),
                           "expected (define-library name declaration ...), got");
    form = strip_aliases(vm, form);
    const value key = library_key(expander, cadr(form));
    const value environment = make_environment(vm, is_first_stage(vm) ? ENVIRONMENT_BUILT_IN : 0);

    struct library_job job = {.export_forms = EMPTY_LIST_BUILDER, .body = EMPTY_LIST_BUILDER};
    open_program(vm, &job.program, environment, expander->positions);
    job.program.expander.file = expander->file;
    job.program.expander.position = expander->position;
    job.library = register_library(vm, key, FALSE);
    push_cleanup(vm, &job.cleanup, forget_placeholder, &job);

    take_declarations(&job, cddr(form));
    expand_forms(&job.program, job.body.first, EXPAND_ALL_FIRST);
    const value exports = collect_exports(&job);
    allow_for_macros(&job.program.expander);
    mark_environment(environment, ENVIRONMENT_SEALED);
    forget_placeholders(vm, environment);
    run_pending_steps(&job.program);

    pop_cleanup(vm);
    register_library(vm, key, exports);
    close_program(&job.program);
}
