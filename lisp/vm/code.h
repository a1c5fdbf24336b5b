/* lisp/vm/code.h: what a code object holds.
 *
 *   an entry instruction    checks the arguments; a call that knows their count skips it
 *   the body
 *   END_OF_INSTRUCTIONS, and its own offset, so that an instruction can find its code object
 *   safepoints              which slots are live wherever a collection can happen
 *
 * Nothing in it is an absolute address but handlers and primitives, so it moves like any object.
 * Offsets are in bytes from the header.
 */
#ifndef MIDDEN_VM_CODE_H
#define MIDDEN_VM_CODE_H

#include "lisp/object/primitive.h"
#include "lisp/vm/instructions.h"

enum {
    ENTRY_WORDS = 2,
    SLOTS_PER_MASK = 62, /* a mask is a fixnum */
    MOST_MASKS = 16,
    /* A slot beyond these counts as live while it is below `top`. That keeps the tables linear in
     * the size of a procedure with thousands of variables. */
    MASKED_SLOTS = SLOTS_PER_MASK * MOST_MASKS,
};

struct safepoint {
    uint32_t offset; /* of its instruction; for a call in progress, of the call's last word */
    uint32_t top;    /* no slot from here on is live */
    value masks[];
};

static inline size_t mask_count(size_t top)
{
    return top >= MASKED_SLOTS ? MOST_MASKS : (top + SLOTS_PER_MASK - 1) / SLOTS_PER_MASK;
}

static inline value mask_bit(size_t slot)
{
    return make_fixnum(1) << slot % SLOTS_PER_MASK;
}

static inline bool slot_is_live(const struct safepoint *safepoint, size_t slot)
{
    if (LIKELY(slot < SLOTS_PER_MASK))
        return safepoint->masks[0] & make_fixnum(1) << slot;
    return slot >= MASKED_SLOTS || safepoint->masks[slot / SLOTS_PER_MASK] & mask_bit(slot);
}

/* The last word of a call, just before the address that it returns to. */
struct return_word {
    uint32_t frame_bytes;     /* from the caller's frame pointer to the callee's */
    uint32_t safepoint_bytes; /* from this word to its safepoint */
};

static inline const struct return_word *return_word_before(const value *return_address)
{
    return (const struct return_word *)(return_address - 1);
}

static inline const struct safepoint *safepoint_of_return(const value *return_address)
{
    const struct return_word *word = return_word_before(return_address);
    return (const struct safepoint *)((const char *)word + word->safepoint_bytes);
}

static inline value code_of_return(const value *return_address)
{
    return tag_object((const char *)(return_address - 1) -
                      safepoint_of_return(return_address)->offset);
}

/* These two never read the object, so they serve while a collector is moving it. */
static inline size_t offset_in_code(value code, const value *pc)
{
    return (size_t)((const char *)pc - (const char *)untag_object(code));
}

static inline const value *address_in_code(value code, size_t offset)
{
    ASSERT(offset % sizeof(value) == 0, "instructions start at whole words");
    return (const value *)((const char *)untag_object(code) + offset);
}

/* These two search, in time proportional to the code's size. */
value code_of_instruction(const value *pc);
const struct safepoint *safepoint_of_instruction(const value *pc);

/* code.positions is a vector of these, by rising offset. Each holds until the next. */
struct code_position {
    value offset;
    value position;
    /* The inlined calls that it is within, innermost first: (name . position of the call). */
    value inlined_calls;
};

/* Two names that are no procedure's. Code so named is a `do` loop with a frame of its own. */
#define PART_OF_CALLER NIL
/* An inlined call so named gives built-in code the place of the user's call that it came from. */
#define LENT_PLACE UNSPECIFIED

/* Its words are zero. */
value make_code(struct midden *vm, value name, size_t word_count);
/* Code that is only an entry instruction, which does all the work. */
value make_entry_code(struct midden *vm, value name, enum opcode entry);
value make_primitive_procedure(struct midden *vm, const struct primitive *primitive);

/* NULL if `v` is no primitive. */
const struct primitive *primitive_of(value v);
const struct primitive *find_primitive(const char *name);

/* Of a lambda or a primitive. Other procedures take any count, and check it themselves. */
struct arity procedure_arity(value procedure);

static inline bool arity_allows(struct arity arity, size_t count)
{
    return count >= arity.minimum && (arity.maximum == ANY_NUMBER || count <= arity.maximum);
}

static inline size_t free_count(value procedure)
{
    return gc_header_length(as_procedure(procedure)->header) - 1;
}

static inline bool is_entered_by(value procedure, enum opcode entry)
{
    return as_code(as_procedure(procedure)->code)->words[0] == handler_word(entry);
}

/* The clause of a case-lambda that takes `count` arguments, or FALSE. */
value select_clause(value procedure, size_t count);
bool procedure_accepts(value procedure, size_t count);

#endif
