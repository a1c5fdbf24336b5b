/* lisp/expand/program.c: taking forms through the expander and the compiler to the VM. */
#include "lisp/expand/program.h"

#include "lisp/compile/compile.h"
#include "lisp/expand/library.h"
#include "lisp/vm/run.h"

__attribute__((noinline)) static void run_step(struct program *program, struct step step)
{
    struct midden *vm = program->expander.vm;
    struct workspace *space = &program->expander.space;
    const uint64_t captures = vm->machine.captures;
    program->result = UNSPECIFIED;
    const value procedure = compile(space, step.tree, KEEP_TOP_LEVEL_FRAME);
    program->result = ON_CLEAN_STACK(call_scheme(vm, procedure, NIL));

    /* A continuation captured on the way could run the definition again. */
    const enum global_flag outcome =
        captures == vm->machine.captures ? GLOBAL_SETTLED : GLOBAL_ASSIGNED;
    for (value rest = kept_value(space, step.defines); rest != NIL; rest = cdr(rest))
        mark_global(car(rest), outcome);
}

void run_pending_steps(struct program *program)
{
    while (program->steps_run < program->steps.count)
        ON_CLEAN_STACK(run_step(program, program->steps.items[program->steps_run++]));
}

static void catch_up(struct expander *expander)
{
    run_pending_steps((struct program *)expander);
}

static void declare(struct expander *expander, value form)
{
    catch_up(expander);
    if (symbol_is(car(form), "import"))
        import_all(expander, form);
    else
        define_library(expander, form);
}

void open_program(struct midden *vm, struct program *program, value environment, value positions)
{
    static const struct expander_client client = {catch_up, declare};
    *program = (struct program){.result = UNSPECIFIED};
    open_expander(vm, &program->expander, environment, positions, &client);
}

void close_program(struct program *program)
{
    close_expander(&program->expander);
}

struct expansion_job {
    struct program *program;
    value forms;
    enum pace pace;
};

static bool starts_with_import(value forms)
{
    return is_pair(car(forms)) && symbol_is(car(car(forms)), "import");
}

static void expand_job(struct midden *vm, void *context)
{
    struct expansion_job *job = context;
    struct program *program = job->program;
    const value all_forms = job->forms;
    for (bool is_announced = false; job->forms != NIL; job->forms = cdr(job->forms)) {
        /* An import replaces what was announced before it. */
        if (starts_with_import(job->forms)) {
            is_announced = false;
        } else if (!is_announced) {
            announce_definitions(&program->expander, job->forms);
            is_announced = true;
        }
        expand_top_level(&program->expander, job->forms, &program->steps);
        if (job->pace == EXPAND_ALL_FIRST && can_evaluate_more(vm, program->expander.environment)) {
            job->pace = FORM_BY_FORM;
            announce_assignments(&program->expander, all_forms);
        }
        if (job->pace == FORM_BY_FORM)
            run_pending_steps(program);
        if (program->spectator)
            program->spectator->see_result(program->result, program->spectator->context);
    }
}

void expand_forms(struct program *program, value forms, enum pace pace)
{
    struct midden *vm = program->expander.vm;
    struct expansion_job job = {program, forms, pace};
    const enum unwind reason = try_call(vm, expand_job, &job);
    if (reason == UNWIND_NONE)
        return;
    const value raised = vm->roots[ROOT_RAISED];
    if (reason != UNWIND_ERROR || !is_error_of_kind(raised, ERROR_SYNTAX))
        unwind(vm, reason);
    leave_all_scopes(&program->expander);
    run_pending_steps(program);
    raise_object(vm, raised);
}

static value compile_car(struct midden *vm, value cell, value environment, value positions,
                         bool keeps_frame)
{
    struct program program;
    open_program(vm, &program, environment, positions);
    struct expander *expander = &program.expander;
    expand_top_level(expander, cell, &program.steps);

    struct node_list trees = {0};
    for (size_t i = program.steps_run; i < program.steps.count; i++)
        ADD_NODE(expander, &trees, program.steps.items[i].tree);
    const value thunk = compile(&expander->space, node_here(expander, NODE_BLOCK, trees),
                                keeps_frame ? KEEP_TOP_LEVEL_FRAME : ALLOW_TAIL_CALL);
    close_program(&program);
    return thunk;
}

value compile_form(struct midden *vm, value form, value environment, value positions)
{
    return compile_car(vm, list1(vm, form), environment, positions, false);
}

value compile_first_form(struct midden *vm, value forms, value environment, value positions)
{
    return compile_car(vm, forms, environment, positions, true);
}
