/* lisp/compile/generator.h: what the files that generate instructions share.
 *
 * Slots are handed out like a stack. A call's frame starts at the top, and its result arrives
 * there, which is also where the next variable or operand belongs. */
#ifndef MIDDEN_COMPILE_GENERATOR_H
#define MIDDEN_COMPILE_GENERATOR_H

#include "lisp/compile/listing.h"

struct generator {
    struct listing *listing;
    struct workspace *space;
    uint32_t top;
    size_t latest_label_line; /* no jump enters the listing after this line */
};

/* What is to become of an expression's value. */
struct context {
    enum {
        FOR_EFFECT,
        FOR_VALUE,
        FOR_TEST,
        FOR_RETURN,
    } use;
    /* FOR_VALUE. It is written last of all, so the expression may use it for something else. */
    uint32_t slot;
    struct label if_true, if_false; /* FOR_TEST */
};

/* The line stays valid until the next one is emitted. */
struct line *emit(struct generator *generator, enum opcode opcode, const struct node *origin);
void add_source(struct generator *generator, struct line *line, uint32_t slot);
void emit_move(struct generator *generator, uint32_t to, uint32_t from, const struct node *origin);
void emit_constant(struct generator *generator, uint32_t to, struct kept constant,
                   const struct node *origin);
struct label make_label(struct generator *generator);
void place_label(struct generator *generator, struct label label);
void emit_jump(struct generator *generator, struct label label, const struct node *origin);

/* Takes the top slot, which has just been written. */
uint32_t claim_slot(struct generator *generator);
/* Takes the top slot, to be written later. */
uint32_t reserve_slot(struct generator *generator, const struct node *origin);

/* Where an instruction should put a value that is meant for `context`. */
uint32_t result_slot(const struct generator *generator, struct context context);
void deliver_slot(struct generator *generator, uint32_t slot, struct context context,
                  const struct node *origin);
void deliver_constant(struct generator *generator, struct kept constant, struct context context,
                      const struct node *origin);

void generate_node(struct generator *generator, const struct node *node, struct context context);
/* Evaluates into a new top slot. */
uint32_t push_node(struct generator *generator, const struct node *node);
/* A slot with the value: the variable's own if it has one, else a new one. */
uint32_t node_slot(struct generator *generator, const struct node *node);
/* Likewise for a variable as a closure would hold it: boxed, if it is assigned. */
uint32_t variable_slot(struct generator *generator, const struct variable *variable,
                       const struct node *origin);
/* Whether the node is a variable whose value is in the frame. */
bool is_in_frame(const struct node *node);

/* Does the leading clauses of a NODE_COND with one lookup, if enough of them compare one variable
 * with constants. Each result ends by jumping to `done`. Returns how many children that took. */
size_t generate_switch(struct generator *generator, const struct node *cond, struct context context,
                       struct label done);

void generate_primitive(struct generator *generator, const struct node *node,
                        struct context context);
/* A primitive as a call, with its arguments in consecutive slots. */
void generate_primitive_call(struct generator *generator, const struct node *node,
                             struct context context);
void generate_call(struct generator *generator, const struct node *call, struct context context);
void generate_continue(struct generator *generator, const struct node *node);

#endif
