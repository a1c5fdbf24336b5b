/* lisp/compile/generate.c: instructions for variables, closures and control flow. */
#include "lisp/compile/generator.h"
#include "lisp/vm/run.h"

static const struct context for_effect = {.use = FOR_EFFECT};

static struct context for_value(uint32_t slot)
{
    return (struct context){.use = FOR_VALUE, .slot = slot};
}

static struct context for_test(struct label if_true, struct label if_false)
{
    return (struct context){.use = FOR_TEST, .if_true = if_true, .if_false = if_false};
}

/* Emits an instruction that writes its result where `context` wants it. */
static struct line *emit_result(struct generator *generator, enum opcode opcode,
                                const struct node *origin, struct context context)
{
    struct line *line = emit(generator, opcode, origin);
    line->writes = (struct slot_range){result_slot(generator, context), 1};
    return line;
}

uint32_t push_node(struct generator *generator, const struct node *node)
{
    generate_node(generator, node, for_value(generator->top));
    return claim_slot(generator);
}

/* ---- Variables ------------------------------------------------------------------------------- */

static bool is_static(const struct variable *variable)
{
    return variable->function && variable->function->representation == REPRESENT_STATIC;
}

bool is_in_frame(const struct node *node)
{
    return node->kind == NODE_LOCAL && !node->variable->is_assigned && !is_static(node->variable) &&
           !node->variable->location.is_free;
}

uint32_t node_slot(struct generator *generator, const struct node *node)
{
    return is_in_frame(node) ? node->variable->location.index : push_node(generator, node);
}

static void load_free(struct generator *generator, uint32_t slot, const struct variable *variable,
                      const struct node *origin)
{
    struct line *line = emit_result(generator, OP_FREE, origin, for_value(slot));
    line->integers[0] = variable->location.index;
    line->arguments = (struct slot_range){0, 1};
}

uint32_t variable_slot(struct generator *generator, const struct variable *variable,
                       const struct node *origin)
{
    if (!variable->location.is_free)
        return variable->location.index;
    load_free(generator, generator->top, variable, origin);
    return claim_slot(generator);
}

static void generate_local(struct generator *generator, const struct node *node,
                           struct context context)
{
    const struct variable *variable = node->variable;
    uint32_t slot = result_slot(generator, context);
    if (is_static(variable)) {
        deliver_constant(generator, variable->function->procedure, context, node);
        return;
    }
    if (variable->is_assigned) {
        const uint32_t box = variable_slot(generator, variable, node);
        const enum opcode opcode = variable->may_be_uninitialised ? OP_UNBOX_CHECKED : OP_UNBOX;
        struct line *line = emit_result(generator, opcode, node, for_value(slot));
        line->constants[0] = variable->name;
        add_source(generator, line, box);
    } else if (variable->location.is_free) {
        load_free(generator, slot, variable, node);
    } else {
        slot = variable->location.index;
    }
    deliver_slot(generator, slot, context, node);
}

static void generate_assignment(struct generator *generator, const struct node *node)
{
    const uint32_t content = node_slot(generator, node->children[0]);
    struct line *line;
    if (node->kind == NODE_SET_LOCAL) {
        const uint32_t box = variable_slot(generator, node->variable, node);
        line = emit(generator, OP_SET_BOX, node);
        add_source(generator, line, box);
    } else {
        line =
            emit(generator, node->kind == NODE_SET_GLOBAL ? OP_SET_GLOBAL : OP_DEFINE_GLOBAL, node);
        line->constants[0] = node->constant;
    }
    add_source(generator, line, content);
}

static void box_if_assigned(struct generator *generator, const struct variable *variable,
                            const struct node *origin)
{
    const uint32_t slot = variable->location.index;
    if (variable->is_assigned)
        add_source(generator, emit_result(generator, OP_MAKE_BOX, origin, for_value(slot)), slot);
}

static void place_variables(struct variable_list variables, struct location first)
{
    for (size_t i = 0; i < variables.count; i++, first.index++)
        variables.items[i]->location = first;
}

static void bind_parameters(struct generator *generator, const struct node *binder, uint32_t first)
{
    const struct variable_list parameters = binder->function->parameters;
    place_variables(parameters, (struct location){.index = first});
    for (size_t i = 0; i < parameters.count; i++)
        box_if_assigned(generator, parameters.items[i], binder);
}

/* ---- Closures -------------------------------------------------------------------------------- */

/* A variable of a group of closures that has no slot yet. */
static const struct location pending = {.index = UINT32_MAX};

static bool is_pending(const struct variable *variable)
{
    return variable->location.index == pending.index;
}

static uint32_t push_constant(struct generator *generator, struct kept constant,
                              const struct node *origin)
{
    emit_constant(generator, generator->top, constant, origin);
    return claim_slot(generator);
}

static uint32_t captured_slot(struct generator *generator, const struct variable *variable,
                              const struct node *origin)
{
    return is_pending(variable) ? push_constant(generator, keep(generator->space, FALSE), origin)
                                : variable_slot(generator, variable, origin);
}

static void push_captured(struct generator *generator, const struct variable *variable,
                          const struct node *origin)
{
    const uint32_t slot = generator->top;
    emit_move(generator, slot, captured_slot(generator, variable, origin), origin);
    generator->top = slot + 1;
}

/* Calls a primitive on the slots from `first` to the top, and releases them. */
static void call_on_top_slots(struct generator *generator, const char *name, uint32_t first,
                              uint32_t result, const struct node *origin)
{
    struct line *line = emit_result(generator, OP_CALL_PRIMITIVE_0, origin, for_value(result));
    line->primitive = find_primitive(name);
    line->arguments = (struct slot_range){first, generator->top - first};
    line->integers[0] = first;
    line->integers[1] = line->arguments.count;
    generator->top = first;
}

static void make_closure(struct generator *generator, const struct node *lambda, uint32_t result)
{
    const struct variable_list free = lambda->function->free;
    const uint32_t top = generator->top;
    if (free.count > MOST_LISTED_SLOTS) {
        push_constant(generator, lambda->function->code, lambda);
        for (size_t i = 0; i < free.count; i++)
            push_captured(generator, free.items[i], lambda);
        call_on_top_slots(generator, "%closure", top, result, lambda);
        return;
    }
    uint32_t slots[MOST_LISTED_SLOTS];
    for (size_t i = 0; i < free.count; i++)
        slots[i] = captured_slot(generator, free.items[i], lambda);
    struct line *line = emit_result(generator, OP_MAKE_CLOSURE, lambda, for_value(result));
    line->constants[0] = lambda->function->code;
    for (size_t i = 0; i < free.count; i++)
        add_source(generator, line, slots[i]);
    generator->top = top;
}

static void generate_lambda(struct generator *generator, const struct node *lambda,
                            struct context context)
{
    if (lambda->function->representation == REPRESENT_STATIC) {
        deliver_constant(generator, lambda->function->procedure, context, lambda);
        return;
    }
    const uint32_t slot = result_slot(generator, context);
    make_closure(generator, lambda, slot);
    deliver_slot(generator, slot, context, lambda);
}

/* Fills in the closures of its group that were made after this one. */
static void patch_closure(struct generator *generator, const struct node *lambda)
{
    const struct function *function = lambda->function;
    for (size_t i = 0; i < function->free.count; i++) {
        const struct location place = function->free.items[i]->location;
        if (place.is_free || place.index < function->variable->location.index)
            continue;
        const uint32_t first = generator->top;
        push_captured(generator, function->variable, lambda);
        push_constant(generator, keep(generator->space, make_fixnum((intptr_t)i)), lambda);
        push_captured(generator, function->free.items[i], lambda);
        call_on_top_slots(generator, "%set-free!", first, first, lambda);
    }
}

static void generate_fix(struct generator *generator, const struct node *fix)
{
    for (size_t i = 0; i < fix->count; i++)
        fix->children[i]->function->variable->location = pending;
    for (size_t i = 0; i < fix->count; i++) {
        const struct function *function = fix->children[i]->function;
        if (function->representation == REPRESENT_CLOSURE) {
            make_closure(generator, fix->children[i], generator->top);
            function->variable->location = (struct location){.index = claim_slot(generator)};
        }
    }
    for (size_t i = 0; i < fix->count; i++)
        if (fix->children[i]->function->representation == REPRESENT_CLOSURE)
            patch_closure(generator, fix->children[i]);
}

/* ---- Control --------------------------------------------------------------------------------- */

static void generate_bind(struct generator *generator, const struct node *bind)
{
    bind->variable->location = (struct location){.index = push_node(generator, bind->children[0])};
    box_if_assigned(generator, bind->variable, bind);
}

static void generate_receive(struct generator *generator, const struct node *receive)
{
    const struct function *function = receive->function;
    const uint32_t first = push_node(generator, receive->children[0]);
    struct line *line = emit(generator, OP_RECEIVE, receive);
    line->writes = (struct slot_range){first, (uint32_t)function->parameters.count};
    line->integers[0] = (uint32_t)required_count(function);
    line->integers[1] = function->has_rest;
    add_source(generator, line, first);
    generator->top = first + (uint32_t)function->parameters.count;
    bind_parameters(generator, receive, first);
}

static void generate_block(struct generator *generator, const struct node *block,
                           struct context context)
{
    for (size_t i = 0; i + 1 < block->count; i++) {
        const struct node *statement = block->children[i];
        if (statement->kind == NODE_BIND)
            generate_bind(generator, statement);
        else if (statement->kind == NODE_RECEIVE)
            generate_receive(generator, statement);
        else if (statement->kind == NODE_FIX)
            generate_fix(generator, statement);
        else
            generate_node(generator, statement, for_effect);
    }
    generate_node(generator, last_child(block), context);
}

static void generate_cond(struct generator *generator, const struct node *node,
                          struct context context)
{
    const struct label done = make_label(generator);
    const uint32_t top = generator->top;
    for (size_t i = generate_switch(generator, node, context, done); i + 1 < node->count; i += 2) {
        const struct node *test = node->children[i];
        const struct context choice = for_test(make_label(generator), make_label(generator));
        if (test->kind == NODE_BIND) {
            generate_bind(generator, test);
            deliver_slot(generator, top, choice, test);
        } else {
            generate_node(generator, test, choice);
        }
        place_label(generator, choice.if_true);
        generate_node(generator, node->children[i + 1], context);
        emit_jump(generator, done, node);
        place_label(generator, choice.if_false);
        generator->top = top;
    }
    generate_node(generator, last_child(node), context);
    place_label(generator, done);
}

/* `and` and `or`: each operand but the last may end the whole with its own value. */
static void generate_connective(struct generator *generator, const struct node *node,
                                struct context context)
{
    const bool is_or = node->kind == NODE_OR;
    const bool needs_value = is_or && (context.use == FOR_VALUE || context.use == FOR_RETURN);
    const struct label early = make_label(generator);
    const struct label done = make_label(generator);
    for (size_t i = 0; i + 1 < node->count; i++) {
        const struct label onward = make_label(generator);
        const struct context choice = is_or ? for_test(early, onward) : for_test(onward, early);
        generate_node(generator, node->children[i],
                      needs_value ? for_value(generator->top) : choice);
        if (needs_value)
            deliver_slot(generator, generator->top, choice, node);
        place_label(generator, onward);
    }
    generate_node(generator, last_child(node), context);
    emit_jump(generator, done, node);
    place_label(generator, early);
    if (needs_value)
        deliver_slot(generator, generator->top, context, node);
    else
        deliver_constant(generator, keep(generator->space, make_boolean(is_or)), context, node);
    place_label(generator, done);
}

static void generate_loop(struct generator *generator, const struct node *loop,
                          struct context context)
{
    const uint32_t first = generator->top;
    for (size_t i = 0; i + 1 < loop->count; i++)
        push_node(generator, loop->children[i]);
    loop->function->start = make_label(generator);
    place_label(generator, loop->function->start);
    bind_parameters(generator, loop, first);
    generate_node(generator, last_child(loop), context);
}

void generate_node(struct generator *generator, const struct node *node, struct context context)
{
    check_c_stack(generator->space->vm, node->position);
    const uint32_t top = generator->top;
    switch (node->kind) {
    case NODE_CONSTANT:
        deliver_constant(generator, node->constant, context, node);
        break;
    case NODE_LOCAL:
        generate_local(generator, node, context);
        break;
    case NODE_GLOBAL:
        emit_result(generator, OP_GLOBAL, node, context)->constants[0] = node->constant;
        deliver_slot(generator, result_slot(generator, context), context, node);
        break;
    case NODE_SET_LOCAL:
    case NODE_SET_GLOBAL:
    case NODE_DEFINE_GLOBAL:
        generate_assignment(generator, node);
        deliver_constant(generator, keep(generator->space, UNSPECIFIED), context, node);
        break;
    case NODE_LAMBDA:
        generate_lambda(generator, node, context);
        break;
    case NODE_CALL:
        generate_call(generator, node, context);
        break;
    case NODE_PRIMITIVE:
        generate_primitive(generator, node, context);
        break;
    case NODE_COND:
        generate_cond(generator, node, context);
        break;
    case NODE_AND:
    case NODE_OR:
        generate_connective(generator, node, context);
        break;
    case NODE_LOOP:
        generate_loop(generator, node, context);
        break;
    case NODE_CONTINUE:
        generate_continue(generator, node);
        break;
    default:
        generate_block(generator, node, context);
        break;
    }
    generator->top = top;
}

void generate(struct listing *listing)
{
    struct function *function = listing->function;
    const struct node *lambda = function->lambda;
    struct generator generator = {.listing = listing,
                                  .space = listing->space,
                                  .top = 1 + (uint32_t)function->parameters.count};
    if (function->representation == REPRESENT_LIFTED) {
        place_variables(function->free, (struct location){.index = generator.top});
        generator.top += (uint32_t)function->free.count;
    } else {
        place_variables(function->free, (struct location){.is_free = true});
    }
    if (function->variable)
        function->variable->location = (struct location){.index = 0};

    emit(&generator, function->has_rest ? OP_ENTER_REST : OP_ENTER, lambda)->integers[0] =
        (uint32_t)required_count(function);
    function->start = make_label(&generator);
    place_label(&generator, function->start);
    bind_parameters(&generator, lambda, 1);
    generate_node(&generator, lambda->children[0], (struct context){.use = FOR_RETURN});
    /* Never reached, but the labels at the end need a line to stand before. */
    emit(&generator, OP_RETURN_K, lambda);
}
