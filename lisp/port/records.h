/* lisp/port/records.h: a stream of records, such as a log's, which standard ports may write to too.
 *
 * There a record goes between two lines of the program's. While one of those is half written, the
 * records wait for its end. The line is broken only if too many wait, or on a terminal, where
 * typing may have ended it.
 */
#ifndef MIDDEN_PORT_RECORDS_H
#define MIDDEN_PORT_RECORDS_H

#include "lisp/port/port.h"

struct record_stream;

/* NULL if memory is short. The descriptor stays the caller's. If others may write there too, each
 * record is made to end a line. */
struct record_stream *open_record_stream(int descriptor, bool is_shared);
/* The ports that shared it must be gone. */
void free_record_stream(struct record_stream *stream);

/* Says that a standard output port leads to the same place as the stream. */
void share_record_stream(struct record_stream *stream, value port);

/* Both return 0 or an `errno`. They never raise, and a collection may be under way. */
int write_record(struct record_stream *stream, const char *bytes, size_t size);
/* Writes the records that wait, even if that breaks a line. */
int flush_records(struct record_stream *stream);

#endif
