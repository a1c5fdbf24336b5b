/* lisp/read/read.h: turning text into data.
 *
 * Errors are ERROR_READ, or ERROR_INCOMPLETE when the text ends too soon; the position of the
 * latter is where the list, string or comment opened.
 */
#ifndef MIDDEN_READ_READ_H
#define MIDDEN_READ_READ_H

#include "lisp/object/error.h"

/* The list of every datum in the string `text`, after a first line `#!/...` or `#! ...`.
 *
 * Unless it is FALSE, the table `positions` gains:
 *   the first pair of each list or abbreviation   the packed position of its opening
 *   any other pair whose car is a symbol          the symbol's packed position, negated
 * The list that is returned has no opening, so its first pair counts among the others. */
value read_program(struct midden *vm, value text, size_t source, bool fold_case, value positions);

/* The next datum of an open textual input port, or END_OF_FILE. */
value read_datum(struct midden *vm, value port);

#endif
