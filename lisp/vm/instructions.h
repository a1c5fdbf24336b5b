/* lisp/vm/instructions.h: the instruction set. This one table feeds the dispatcher, the compiler's
 * choice of instructions, the assembler, the slow paths and the boot image.
 *
 * An instruction is the address of its handler, then its 32-bit fields two to a word, then its
 * whole-word operands. Its format names the operands:
 *
 *   fields   d  the slot written         s  a slot read         j  a jump, in bytes
 *            i  a small integer          *  a count, and then that many slots read
 *   words    k  a constant               p  a primitive's declaration
 *            m  a move from slot to slot; those of one instruction happen all at once
 *            r  where a call's frame starts, and where the caller's live slots are listed
 *
 * Slots are byte offsets from the frame pointer and integers are fixnums, so that no word but a
 * constant looks like a reference to the collector.
 *
 * An instruction that names a primitive does that primitive's common cases, with the operands as
 * arguments in order. It calls the primitive for the rest, errors included. Where several fit a
 * call, the compiler takes the last.
 */
#ifndef MIDDEN_VM_INSTRUCTIONS_H
#define MIDDEN_VM_INSTRUCTIONS_H

#include "lisp/object/interpreter.h"

enum {
    MOST_FUSED_MOVES = 4,
    MOST_LISTED_SLOTS = 16
};

// clang-format off

/* Passing a variable as an argument costs no instruction of its own. */
#define WITH_MOVES(X, name, before, after)                                                         \
    X(name##_0, "", before after)                                                                \
    X(name##_1, "", before "m" after)                                                            \
    X(name##_2, "", before "mm" after)                                                           \
    X(name##_3, "", before "mmm" after)                                                          \
    X(name##_4, "", before "mmmm" after)

/* A predicate exists only as a pair of branches. */
#define BRANCHES(X, name, primitive, operands)                                                     \
    X(IF_##name, primitive, "j" operands)                                                          \
    X(UNLESS_##name, primitive, "j" operands)

#define COMPARISON(X, name, primitive)                                                             \
    BRANCHES(X, name, primitive, "ss")                                                             \
    BRANCHES(X, name##_K, primitive, "sk")

#define BINARY(X, name, primitive)                                                                 \
    X(name, primitive, "dss")                                                                      \
    X(name##_K, primitive, "dsk")

#define EACH_INSTRUCTION(X)                                                                        \
    X(MOVE, "", "ds")                                                                            \
    X(CONSTANT, "", "dk")                                                                        \
    X(FREE, "", "di")                                                                            \
    X(GLOBAL, "", "dk")                                                                          \
    X(SET_GLOBAL, "", "sk")                                                                      \
    X(DEFINE_GLOBAL, "", "sk")                                                                   \
    X(UNBOX, "", "ds")                                                                           \
    X(UNBOX_CHECKED, "", "dsk")                                                                  \
    X(SET_BOX, "", "ss")                                                                         \
    X(MAKE_BOX, "%box", "ds")                                                                      \
    X(MAKE_CLOSURE, "%closure", "dk*")                                                             \
                                                                                                   \
    X(JUMP, "", "j")                                                                             \
    X(SWITCH, "", "sik")                                                                           \
    X(ARM, "", "j")                                                                                \
    X(RETURN, "", "s")                                                                           \
    X(RETURN_K, "", "k")                                                                         \
    X(RECEIVE, "", "dsii")                                                                       \
    WITH_MOVES(X, LOOP, "j", "")                                                                   \
    WITH_MOVES(X, CALL, "is", "r")                                                                 \
    WITH_MOVES(X, CALL_GLOBAL, "ik", "r")                                                          \
    WITH_MOVES(X, CALL_DIRECT, "ik", "r")                                                          \
    WITH_MOVES(X, CALL_UNLINKED, "ik", "r")                                                        \
    WITH_MOVES(X, TAIL_CALL, "is", "")                                                             \
    WITH_MOVES(X, TAIL_CALL_GLOBAL, "ik", "")                                                      \
    WITH_MOVES(X, TAIL_CALL_DIRECT, "ik", "")                                                      \
    WITH_MOVES(X, TAIL_CALL_UNLINKED, "ik", "")                                                    \
    WITH_MOVES(X, CALL_PRIMITIVE, "diip", "")                                                      \
                                                                                                   \
    X(ENTER, "", "i")                                                                            \
    X(ENTER_REST, "", "i")                                                                       \
    X(ENTER_CASES, "", "")                                                                       \
    X(ENTER_PRIMITIVE, "", "p")                                                                  \
    X(ENTER_APPLY, "", "")                                                                       \
    X(ENTER_CAPTURE, "", "")                                                                     \
    X(ENTER_CONTINUATION, "", "")                                                                \
    X(UNDERFLOW, "", "")                                                                         \
                                                                                                   \
    BINARY(X, ADD, "+")                                                                            \
    BINARY(X, SUBTRACT, "-")                                                                       \
    BINARY(X, MULTIPLY, "*")                                                                       \
    BINARY(X, DIVIDE, "/")                                                                         \
    BINARY(X, QUOTIENT, "quotient")                                                                \
    BINARY(X, REMAINDER, "remainder")                                                              \
    BINARY(X, MODULO, "modulo")                                                                    \
    X(NEGATE, "-", "ds")                                                                           \
    X(ABS, "abs", "ds")                                                                            \
    X(SQRT, "sqrt", "ds")                                                                          \
    X(INEXACT, "inexact", "ds")                                                                    \
    COMPARISON(X, NUMBER_EQUAL, "=")                                                               \
    COMPARISON(X, LESS, "<")                                                                       \
    COMPARISON(X, GREATER, ">")                                                                    \
    COMPARISON(X, AT_MOST, "<=")                                                                   \
    COMPARISON(X, AT_LEAST, ">=")                                                                  \
    BRANCHES(X, ZERO, "zero?", "s")                                                                \
    BRANCHES(X, POSITIVE, "positive?", "s")                                                        \
    BRANCHES(X, NEGATIVE, "negative?", "s")                                                        \
    BRANCHES(X, EVEN, "even?", "s")                                                                \
    BRANCHES(X, ODD, "odd?", "s")                                                                  \
    BRANCHES(X, NUMBER, "number?", "s")                                                            \
                                                                                                   \
    BRANCHES(X, FALSE, "not", "s")                                                                 \
    BRANCHES(X, NULL_LIST, "null?", "s")                                                           \
    BRANCHES(X, PAIR, "pair?", "s")                                                                \
    BRANCHES(X, SYMBOL, "symbol?", "s")                                                            \
    BRANCHES(X, VECTOR, "vector?", "s")                                                            \
    BRANCHES(X, STRING, "string?", "s")                                                            \
    BRANCHES(X, CHARACTER, "char?", "s")                                                           \
    BRANCHES(X, PROCEDURE, "procedure?", "s")                                                      \
    BRANCHES(X, END_OF_FILE, "eof-object?", "s")                                                   \
    COMPARISON(X, EQ, "eq?")                                                                       \
    COMPARISON(X, EQV, "eqv?")                                                                     \
    COMPARISON(X, EQUAL, "equal?")                                                                 \
    COMPARISON(X, CHARACTER_EQUAL, "char=?")                                                       \
    COMPARISON(X, RECORD, "%record?")                                                              \
                                                                                                   \
    BINARY(X, CONS, "cons")                                                                        \
    X(CAR, "car", "ds")                                                                            \
    X(CDR, "cdr", "ds")                                                                            \
    X(CAAR, "caar", "ds")                                                                          \
    X(CADR, "cadr", "ds")                                                                          \
    X(CDAR, "cdar", "ds")                                                                          \
    X(CDDR, "cddr", "ds")                                                                          \
    X(CADDR, "caddr", "ds")                                                                        \
    X(SET_CAR, "set-car!", "ss")                                                                   \
    X(SET_CDR, "set-cdr!", "ss")                                                                   \
    X(MAKE_VECTOR, "vector", "d*")                                                                 \
    X(VECTOR_LENGTH, "vector-length", "ds")                                                        \
    BINARY(X, VECTOR_REF, "vector-ref")                                                            \
    X(K_VECTOR_REF, "vector-ref", "dks")                                                           \
    X(VECTOR_SET, "vector-set!", "sss")                                                            \
    X(VECTOR_SET_K, "vector-set!", "sks")                                                          \
    X(K_VECTOR_SET, "vector-set!", "kss")                                                          \
    X(STRING_LENGTH, "string-length", "ds")                                                        \
    BINARY(X, STRING_REF, "string-ref")                                                            \
    X(CHARACTER_CODE, "char->integer", "ds")                                                       \
    BINARY(X, BYTE_REF, "bytevector-u8-ref")                                                       \
    X(BYTE_SET, "bytevector-u8-set!", "sss")                                                       \
    X(MAKE_RECORD, "%record", "d*")                                                                \
    X(MAKE_RECORD_K, "%record", "dk*")                                                             \
    X(RECORD_REF, "%record-ref", "dsskk")                                                          \
    X(RECORD_REF_K, "%record-ref", "dskkk")                                                        \
    X(RECORD_SET, "%record-set!", "ssskk")                                                         \
    X(RECORD_SET_K, "%record-set!", "sskkk")

#define DECLARE_OPCODE(name, primitive, format) OP_##name,
enum opcode { EACH_INSTRUCTION(DECLARE_OPCODE) OPCODE_COUNT };

// clang-format on

/* The machine's registers are the arguments of every handler, so that they stay in the processor's.
 * `cursor` is that of the allocation window. The result says whether the run goes on. */
#define REGISTERS struct midden *vm, const value *pc, value *fp, uintptr_t cursor
typedef bool instruction_handler(REGISTERS);

#define DECLARE_HANDLER(name, primitive, format) instruction_handler run_##name;
EACH_INSTRUCTION(DECLARE_HANDLER)

struct instruction_kind {
    instruction_handler *handler;
    char name[24];
    char primitive[20]; /* empty if it stands for none */
    char format[12];
};

extern const struct instruction_kind instruction_kinds[OPCODE_COUNT];

static inline value handler_word(enum opcode opcode)
{
    ASSERT(opcode < OPCODE_COUNT, "there is such an instruction");
    return (value)instruction_kinds[opcode].handler;
}

static inline bool is_field_operand(char letter)
{
    return letter == 'd' || letter == 's' || letter == 'j' || letter == 'i' || letter == '*';
}

static inline int32_t field(const value *pc, size_t index)
{
    int32_t content;
    memcpy(&content, (const char *)(pc + 1) + index * sizeof content, sizeof content);
    return content;
}

static inline value pack_fields(int32_t low, int32_t high)
{
    return (value)(uint32_t)low | (value)(uint32_t)high << 32;
}

struct instruction_layout {
    size_t fields;     /* the listed slots included */
    size_t first_word; /* the index of the first whole-word operand */
    size_t size;       /* in words */
};

struct instruction_layout layout_instruction(enum opcode opcode, size_t listed_slots);
struct instruction_layout layout_at(enum opcode opcode, const value *pc);
/* Searches the table, so it is for tools and not for running. */
enum opcode opcode_at(const value *pc);

#endif
