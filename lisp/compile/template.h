/* lisp/compile/template.h: small lambdas kept in the heap, to be inlined in later code. */
#ifndef MIDDEN_COMPILE_TEMPLATE_H
#define MIDDEN_COMPILE_TEMPLATE_H

#include "lisp/compile/tree.h"

/* FALSE if the lambda has more than `most_nodes` nodes, or uses a variable from outside. */
value freeze_lambda(struct workspace *space, const struct node *lambda, size_t most_nodes);

size_t template_node_count(value template);
size_t template_parameter_count(value template);

/* A new copy, with variables of its own, whose nodes say that they were inlined at `call`. */
struct node *thaw_lambda(struct workspace *space, value template, const struct node *call);

#endif
