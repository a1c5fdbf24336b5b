/* lisp/repl/history.h: the file that keeps the REPL's history between runs.
 *
 * It is $XDG_STATE_HOME/midden/history, by default under ~/.local/state. Its first line is
 * "midden history 1". Each further line is an entry, with \n for a line end and \\ for a
 * backslash. Entries are only ever appended, so several REPLs can share the file. A file that is
 * missing, unwritable or of an unknown version is no error, and is left as it is.
 */
#ifndef MIDDEN_REPL_HISTORY_H
#define MIDDEN_REPL_HISTORY_H

typedef void history_entry_function(const char *entry, void *context);

/* Calls `take` for each entry, oldest first. */
void load_history(history_entry_function *take, void *context);
void append_to_history(const char *entry);

#endif
