/* lisp/primitives/evaluation.c: environments, and turning data and files into running code. */
#include "lisp/expand/library.h"
#include "lisp/expand/program.h"
#include "lisp/object/primitive.h"
#include "lisp/read/file.h"
#include "lisp/toplevel/toplevel.h"

static value optional_environment(struct midden *vm, const value *args, size_t count)
{
    if (count < 2)
        return interaction_environment(vm);
    return expect(vm, has_type(args[1], TYPE_ENVIRONMENT), "an environment", args[1]);
}

DEFINE_PRIMITIVE(compile, "%compile", INTERNAL, ARITY(1, 2),
                 "(%compile form [environment]) returns a procedure that evaluates form.")
{
    vm->who = "eval";
    return compile_form(vm, args[0], optional_environment(vm, args, count), FALSE);
}

DEFINE_PRIMITIVE(environment, "environment", "scheme eval", ARITY(0, ANY_NUMBER),
                 "(environment import-set ...) makes an environment that has those imports.")
{
    const value environment = make_environment(vm, 0);
    const value sets = list_from_array(vm, args, count);
    struct program program;
    open_program(vm, &program, environment, FALSE);
    import_all(&program.expander, cons(vm, intern(vm, "import"), sets));
    close_program(&program);
    return environment;
}

DEFINE_PRIMITIVE(interaction_environment, "interaction-environment", "scheme repl", ARITY(0, 0),
                 "(interaction-environment) returns the environment of the REPL.")
{
    return interaction_environment(vm);
}

DEFINE_PRIMITIVE(
    read_forms, "%read-forms", INTERNAL, ARITY(1, 2),
    "(%read-forms file [environment]) returns its forms, their positions, and where they run.")
{
    vm->who = "load";
    const value environment = optional_environment(vm, args, count);
    const char *path = string_to_c(vm, expect_string(vm, args[0]));
    const value positions = make_table(vm, 0);
    const value forms = read_file_forms(vm, path, false, positions, NO_POSITION);
    struct program program;
    open_program(vm, &program, environment, positions);
    announce_definitions(&program.expander, forms);
    close_program(&program);
    return return_values(vm, (const value[]){forms, positions, environment}, 3);
}

DEFINE_PRIMITIVE(compile_first, "%compile-first", INTERNAL, ARITY(3, 3),
                 "(%compile-first forms positions environment) is %compile for a file's next form.")
{
    return compile_first_form(vm, args[0], args[2], args[1]);
}

DEFINE_PRIMITIVE(features, "features", "scheme base", ARITY(0, 0),
                 "(features) returns the list of the features that cond-expand knows.")
{
    return list_reverse(vm, list_reverse(vm, vm->roots[ROOT_FEATURES]));
}
