/* lisp/repl/disassembly.c: ,disassemble, which reads code by the table of instructions. */
#include "lisp/expand/environment.h"
#include "lisp/port/port.h"
#include "lisp/repl/commands.h"
#include "lisp/repl/names.h"
#include "lisp/repl/results.h"
#include "lisp/vm/trace.h"
#include "lisp/write/write.h"

#include <ctype.h>

enum {
    CONSTANT_CHARACTERS = 40,
    MNEMONIC_COLUMNS = 22,
};

struct lister {
    struct midden *vm;
    value port;
    struct list_builder codes; /* those listed, and those still to be */
};

static void add_code(struct lister *lister, value code)
{
    if (!list_contains(lister->codes.first, code))
        list_add(lister->vm, &lister->codes, code);
}

static void write_code_name(const struct lister *lister, value code)
{
    const value name = as_code(code)->name;
    port_write_c(lister->vm, lister->port, is_symbol(name) ? symbol_name(name) : "lambda");
}

/* An inner procedure of the user's has no other name under which it could be asked for. */
static void write_callee(struct lister *lister, value code)
{
    const value name = as_code(code)->name;
    const value global = is_symbol(name) ? binding_at_prompt(lister->vm, name) : FALSE;
    const value namesake = is_global(global) ? as_global(global)->content : FALSE;
    if (is_user_position((struct position){position_at(code, 0).position}) &&
        !(is_procedure(namesake) && as_procedure(namesake)->code == code))
        add_code(lister, code);
    port_write_c(lister->vm, lister->port, "<");
    write_code_name(lister, code);
    port_write_c(lister->vm, lister->port, ">");
}

static void write_constant(struct lister *lister, value constant)
{
    if (is_procedure(constant) || has_type(constant, TYPE_CODE)) {
        write_callee(lister, is_procedure(constant) ? as_procedure(constant)->code : constant);
        return;
    }
    if (is_symbol(constant) || is_pair(constant) || constant == NIL)
        port_write_c(lister->vm, lister->port, "'");
    write_shortened(lister->vm, lister->port,
                    is_global(constant) ? as_global(constant)->name : constant, STYLE_WRITE,
                    CONSTANT_CHARACTERS);
}

static int slot_number(int32_t bytes)
{
    return bytes / (int)sizeof(value);
}

static void write_word(struct lister *lister, char letter, const value *word)
{
    struct midden *vm = lister->vm;
    if (letter == 'k')
        write_constant(lister, *word);
    else if (letter == 'p')
        port_write_c(vm, lister->port, ((const struct primitive *)unwrap_pointer(*word))->name);
    else if (letter == 'm')
        port_printf(vm, lister->port, "r%d=r%d", slot_number(field(word - 1, 0)),
                    slot_number(field(word - 1, 1)));
    else
        port_printf(vm, lister->port, "frame at r%d",
                    slot_number((int32_t)return_word_before(word + 1)->frame_bytes));
}

static void write_instruction(struct lister *lister, const value *pc, const value *start)
{
    struct midden *vm = lister->vm;
    const struct instruction_kind *kind = &instruction_kinds[opcode_at(pc)];
    const struct instruction_layout layout = layout_at(opcode_at(pc), pc);
    port_printf(vm, lister->port, "%5td  ", pc - start);
    for (const char *letter = kind->name; *letter; letter++)
        port_put_byte(vm, lister->port, *letter == '_' ? '-' : (uint8_t)tolower(*letter));

    size_t fields = 0, words = layout.first_word;
    for (const char *letter = kind->format; *letter; letter++) {
        if (*letter == '*') {
            while (++fields < layout.fields)
                port_printf(vm, lister->port, ", r%d", slot_number(field(pc, fields)));
            continue;
        }
        if (letter == kind->format)
            port_printf(vm, lister->port, "%*s", MNEMONIC_COLUMNS - (int)strlen(kind->name), "");
        else
            port_write_c(vm, lister->port, ", ");
        if (!is_field_operand(*letter))
            write_word(lister, *letter, pc + words++);
        else if (*letter == 'j')
            port_printf(vm, lister->port, "to %td", pc - start + slot_number(field(pc, fields++)));
        else if (*letter == 'i')
            port_printf(vm, lister->port, "%d", field(pc, fields++) >> FIXNUM_SHIFT);
        else
            port_printf(vm, lister->port, "r%d", slot_number(field(pc, fields++)));
    }
    port_write_c(vm, lister->port, "\n");
}

static void write_code(struct lister *lister, value code)
{
    write_code_name(lister, code);
    port_write_c(lister->vm, lister->port, ":\n");
    const value *start = as_code(code)->words, *end = vector_items(code) + object_length(code);
    write_instruction(lister, start, start);
    for (const value *pc = start + ENTRY_WORDS; pc < end && *pc != END_OF_INSTRUCTIONS;
         pc += layout_at(opcode_at(pc), pc).size) {
        poll_interrupt(lister->vm);
        write_instruction(lister, pc, start);
    }
}

void show_disassembly(struct repl_state *state, struct text argument)
{
    struct midden *vm = state->console->vm;
    const value procedure = evaluate_text(vm, argument);
    vm->who = ",disassemble";
    expect_procedure(vm, procedure);
    struct lister lister = {vm, state->console->output, EMPTY_LIST_BUILDER};
    add_code(&lister, as_procedure(procedure)->code);
    for (size_t i = 0; is_entered_by(procedure, OP_ENTER_CASES) && i < free_count(procedure); i++)
        add_code(&lister, as_procedure(as_procedure(procedure)->free[i])->code);
    for (value rest = lister.codes.first; rest != NIL; rest = cdr(rest))
        write_code(&lister, car(rest));
}
