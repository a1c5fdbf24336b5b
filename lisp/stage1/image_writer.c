/* lisp/stage1/image_writer.c: walking the libraries' objects into segments. */
#include "lisp/stage1/image_writer.h"

#include "lisp/compile/workspace.h"
#include "lisp/object/library.h"
#include "lisp/object/table.h"
#include "lisp/vm/code.h"
#include "lisp/vm/image.h"

#include <inttypes.h>
#include <stdlib.h>

struct name {
    struct image_entry entry;
    unsigned rank;
};

struct writer {
    struct midden *vm;
    struct workspace space;
    ARRAY_OF(uint64_t) words; /* of the segments */
    ARRAY_OF(struct image_entry) directory;
    ARRAY_OF(struct name) names;
    value places; /* from each object to its segment and index */

    /* Of the segment being written. */
    struct list_builder queue;
    uint64_t object_count;
    uint64_t needed;
};

static void put(struct writer *writer, uint64_t word)
{
    APPEND(&writer->space, &writer->words, word);
}

static bool is_interned_symbol(const struct writer *writer, value v)
{
    return is_symbol(v) && is_interned(writer->vm, v);
}

static uint64_t encode(struct writer *writer, value v)
{
    if (!gc_is_reference(v))
        return v;
    const uint64_t current = writer->directory.count;
    value place = table_ref(writer->vm, writer->places, v);
    const uint64_t owner = place >> IMAGE_SEGMENT_SHIFT;
    /* Sharing a name is no reason to load another library. */
    if (place == UNBOUND || (owner != 0 && owner != current && is_interned_symbol(writer, v))) {
        place = current << IMAGE_SEGMENT_SHIFT | writer->object_count++ << IMAGE_INDEX_SHIFT;
        table_set(writer->vm, writer->places, v, place);
        list_add(writer->vm, &writer->queue, v);
    }
    writer->needed |= (uint64_t)1 << (place >> IMAGE_SEGMENT_SHIFT);
    return place | (v & GC_TAG_MASK);
}

static void put_bytes(struct writer *writer, value object)
{
    const size_t size = object_length(object);
    put(writer, object_header(object));
    for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
        uint64_t word = 0;
        memcpy(&word, object_bytes(object) + at, size - at < sizeof word ? size - at : sizeof word);
        put(writer, word);
    }
}

static uint64_t encode_primitive(value word)
{
    uint64_t index = 0;
    while (wrap_pointer(primitive_at(index)) != word)
        index++;
    return index << IMAGE_INDEX_SHIFT | IMAGE_PRIMITIVE;
}

/* Replaces the C addresses in the copy of a code object, which starts with its header. */
static void encode_instructions(value code, uint64_t *copy)
{
    const value *start = untag_object(code);
    const value *end = start + 1 + object_length(code);
    for (const value *pc = as_code(code)->words; pc < end && *pc != END_OF_INSTRUCTIONS;) {
        const enum opcode opcode = opcode_at(pc);
        const struct instruction_layout layout = layout_at(opcode, pc);
        uint64_t *words = copy + (pc - start);
        words[0] = (uint64_t)opcode << IMAGE_INDEX_SHIFT | IMAGE_HANDLER;
        if (strchr(instruction_kinds[opcode].format, 'p'))
            words[layout.first_word] = encode_primitive(pc[layout.first_word]);
        pc += layout.size;
    }
}

static void put_object(struct writer *writer, value object)
{
    const value *words = gc_address_of(object);
    if (is_pair(object)) {
        put(writer, IMAGE_PAIR);
        put(writer, encode(writer, car(object)));
        put(writer, encode(writer, cdr(object)));
    } else if (is_interned_symbol(writer, object)) {
        put(writer, IMAGE_SYMBOL);
        put_bytes(writer, as_symbol(object)->name);
    } else if (has_type(object, TYPE_PORT)) {
        raise_error(writer->vm, NIL, "a built-in library must not keep a port");
    } else if (gc_header_layout(words[0]) == GC_LAYOUT_BYTES) {
        put_bytes(writer, object);
    } else {
        const size_t start = writer->words.count;
        put(writer, words[0]);
        for (size_t i = 1; i <= gc_header_length(words[0]); i++)
            put(writer, encode(writer, words[i]));
        if (has_type(object, TYPE_CODE))
            encode_instructions(object, writer->words.items + start);
    }
}

static void put_segment(struct writer *writer, value root, uint64_t hash)
{
    const size_t start = writer->words.count;
    if (writer->directory.count == MOST_SEGMENTS)
        raise_error(writer->vm, NIL, "the image has room for %d libraries", MOST_SEGMENTS - 1);
    writer->queue = EMPTY_LIST_BUILDER;
    writer->object_count = writer->needed = 0;
    put(writer, 0);
    put(writer, 0);
    put(writer, encode(writer, root));
    for (value rest = writer->queue.first; rest != NIL; rest = cdr(rest))
        put_object(writer, car(rest));

    struct image_segment *segment = (struct image_segment *)(writer->words.items + start);
    segment->object_count = writer->object_count;
    segment->needed = writer->needed;
    APPEND(&writer->space, &writer->directory, {hash, start});
}

/* Of libraries that export the same name, the one of lowest rank provides it. */
static unsigned rank_of(value key)
{
    static const char *const prefixes[] = {"scheme base", "scheme r5rs", "scheme ", "midden "};
    static const unsigned ranks[] = {0, 4, 1, 2};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        if (strncmp(symbol_name(key), prefixes[i], strlen(prefixes[i])) == 0)
            return ranks[i];
    return 3;
}

static int compare_names(const void *left, const void *right)
{
    const struct name *a = left;
    const struct name *b = right;
    if (a->entry.hash != b->entry.hash)
        return a->entry.hash < b->entry.hash ? -1 : 1;
    return a->rank != b->rank ? (int)a->rank - (int)b->rank
                              : (int)a->entry.place - (int)b->entry.place;
}

static void keep_best_providers(struct writer *writer)
{
    struct name *names = writer->names.items;
    size_t kept = 0;
    if (writer->names.count > 0)
        qsort(names, writer->names.count, sizeof *names, compare_names);
    for (size_t i = 0; i < writer->names.count; i++)
        if (kept == 0 || names[i].entry.hash != names[kept - 1].entry.hash)
            names[kept++] = names[i];
    writer->names.count = kept;
}

static void print_pair(FILE *file, uint64_t first, uint64_t second)
{
    fprintf(file, "%#" PRIx64 ", %#" PRIx64 ",\n", first, second);
}

static void print_image(const struct writer *writer, FILE *file)
{
    const size_t header_words = 2 * (1 + writer->directory.count + writer->names.count);
    fputs("/* Generated from boot/ by the first stage. */\n"
          "#include \"lisp/vm/image.h\"\n\nstatic const uint64_t words[] = {\n",
          file);
    print_pair(file, writer->directory.count, writer->names.count);
    for (size_t i = 0; i < writer->directory.count; i++)
        print_pair(file, writer->directory.items[i].hash,
                   header_words + writer->directory.items[i].place);
    for (size_t i = 0; i < writer->names.count; i++)
        print_pair(file, writer->names.items[i].entry.hash, writer->names.items[i].entry.place);
    for (size_t i = 0; i < writer->words.count; i++)
        fprintf(file, "%#" PRIx64 ",%c", writer->words.items[i], i % 8 == 7 ? '\n' : ' ');
    fputs("};\n\n", file);
}

static void print_line(FILE *file, const char *start, value symbol)
{
    fputs(start, file);
    for (const char *next = symbol_name(symbol); *next; next++)
        fprintf(file, "'\\%o',", (unsigned char)*next);
    fputs("0,\n", file);
}

static bool provides(const struct writer *writer, uint64_t segment, value symbol)
{
    for (size_t i = 0; i < writer->names.count; i++)
        if (writer->names.items[i].entry.hash == as_symbol(symbol)->hash)
            return writer->names.items[i].entry.place == segment;
    return false;
}

static void print_catalogue(const struct writer *writer, value libraries, FILE *file)
{
    fputs("static const char catalogue[] = {\n", file);
    for (uint64_t segment = 1; libraries != NIL; libraries = cdr(libraries), segment++) {
        const struct library *library = as_library(car(libraries));
        if (is_internal_library(library->key))
            continue;
        print_line(file, "'(',", library->key);
        for (struct table_entry entry = {0}; table_next(library->exports, &entry);)
            if (provides(writer, segment, entry.key))
                print_line(file, "", entry.key);
    }
    fputs("0};\n\n", file);
}

void write_image(struct midden *vm, value libraries, FILE *file)
{
    struct writer writer = {.vm = vm, .places = make_table(vm, 0)};
    open_workspace(vm, &writer.space);
    put_segment(&writer, vm->roots[ROOT_HOOKS], 0);
    for (value rest = libraries; rest != NIL; rest = cdr(rest)) {
        const struct library *library = as_library(car(rest));
        for (struct table_entry entry = {0};
             !is_internal_library(library->key) && table_next(library->exports, &entry);)
            APPEND(&writer.space, &writer.names,
                   {{as_symbol(entry.key)->hash, writer.directory.count}, rank_of(library->key)});
        put_segment(&writer, car(rest), as_symbol(library->key)->hash);
    }
    keep_best_providers(&writer);
    print_image(&writer, file);
    print_catalogue(&writer, libraries, file);
    fputs("const struct boot_image midden_boot_image = {words, COUNT_OF(words), catalogue};\n",
          file);
    pop_cleanup(vm);
}
