/* lisp/vm/image.c: copying segments of the boot image into the heap.
 *
 * ROOT_SEGMENTS has, for each segment that is loaded, a vector of its objects and then its root. */
#include "lisp/vm/image.h"

#include "lisp/object/global.h"
#include "lisp/object/library.h"
#include "lisp/object/table.h"
#include "lisp/vm/code.h"

#include <stdlib.h>

static const struct image_header *header_of(const struct midden *vm)
{
    return (const struct image_header *)vm->image->words;
}

/* In words of the image. */
static size_t record_size(const uint64_t *record)
{
    if (record[0] == IMAGE_PAIR)
        return 3;
    const size_t prefix = record[0] == IMAGE_SYMBOL;
    const size_t length = gc_header_length(record[prefix]);
    const bool is_bytes = gc_header_layout(record[prefix]) == GC_LAYOUT_BYTES;
    return prefix + 1 + (is_bytes ? (length + sizeof *record - 1) / sizeof *record : length);
}

/* Its references are filled in once all objects exist. */
static value make_blank_object(struct midden *vm, const uint64_t *record)
{
    if (record[0] == IMAGE_PAIR)
        return cons(vm, NIL, NIL);
    if (record[0] == IMAGE_SYMBOL)
        return intern_utf8(vm, (const char *)(record + 2), gc_header_length(record[1]) - 1);

    const enum type type = (enum type)gc_header_type(record[0]);
    const size_t length = gc_header_length(record[0]);
    const bool is_bytes = layout_of_type(type) == GC_LAYOUT_BYTES;
    const value object = is_bytes ? make_bytes(vm, type, length) : make_filled(vm, type, length, 0);
    *gc_address_of(object) = record[0];
    if (is_bytes)
        memcpy(object_bytes(object), record + 1, length);
    return object;
}

static value decode(const value *segments, uint64_t word)
{
    const uint32_t index = (uint32_t)(word >> IMAGE_INDEX_SHIFT);
    if (gc_is_reference(word)) {
        const value object = vector_items(segments[word >> IMAGE_SEGMENT_SHIFT])[index];
        return (value)gc_address_of(object) | (word & GC_TAG_MASK);
    }
    if ((word & GC_TAG_MASK) != IMAGE_ESCAPE_TAG)
        return word;
    return (uint8_t)word == IMAGE_HANDLER ? handler_word(index) : wrap_pointer(primitive_at(index));
}

static void fill_object(struct midden *vm, value object, const uint64_t *record)
{
    const bool is_cell = record[0] == IMAGE_PAIR;
    if (record[0] == IMAGE_SYMBOL || (!is_cell && gc_header_layout(record[0]) == GC_LAYOUT_BYTES))
        return;
    const value *segments = vector_items(vm->roots[ROOT_SEGMENTS]);
    value *slots = gc_address_of(object) + !is_cell;
    const size_t count = record_size(record) - 1;
    for (size_t i = 0; i < count; i++)
        store(vm, &slots[i], decode(segments, record[1 + i]));
}

/* Returns its root. */
static value load_segment(struct midden *vm, size_t number)
{
    ASSERT(number < header_of(vm)->segment_count, "the image has this segment");
    const struct image_segment *segment =
        (const struct image_segment *)(vm->image->words + header_of(vm)->entries[number].place);
    const size_t count = segment->object_count;
    value objects = vector_items(vm->roots[ROOT_SEGMENTS])[number];
    if (objects != FALSE)
        return vector_items(objects)[count];
    for (size_t earlier = 0; earlier < number; earlier++)
        if (segment->needed >> earlier & 1)
            load_segment(vm, earlier);

    objects = make_vector(vm, count + 1, FALSE);
    const uint64_t *record = segment->objects;
    for (size_t i = 0; i < count; i++, record += record_size(record))
        vector_set(vm, objects, i, make_blank_object(vm, record));
    vector_set(vm, vm->roots[ROOT_SEGMENTS], number, objects);
    record = segment->objects;
    for (size_t i = 0; i < count; i++, record += record_size(record))
        fill_object(vm, vector_items(objects)[i], record);
    vector_set(vm, objects, count, decode(vector_items(vm->roots[ROOT_SEGMENTS]), segment->root));
    return vector_items(objects)[count];
}

void load_image_core(struct midden *vm)
{
    vm->roots[ROOT_SEGMENTS] = make_vector(vm, header_of(vm)->segment_count, FALSE);
    vm->roots[ROOT_HOOKS] = load_segment(vm, 0);
}

value image_library(struct midden *vm, value key)
{
    const struct image_header *header = header_of(vm);
    for (size_t number = 1; number < header->segment_count; number++)
        if (header->entries[number].hash == as_symbol(key)->hash)
            return load_segment(vm, number);
    return FALSE;
}

static int compare_hash(const void *hash, const void *entry)
{
    const uint64_t a = *(const uint64_t *)hash;
    const uint64_t b = ((const struct image_entry *)entry)->hash;
    return (a > b) - (a < b);
}

value find_built_in_provider(struct midden *vm, value symbol)
{
    if (is_first_stage(vm))
        return FALSE;
    const struct image_header *header = header_of(vm);
    const uint64_t hash = as_symbol(symbol)->hash;
    const struct image_entry *entry = bsearch(&hash, header->entries + header->segment_count,
                                              header->name_count, sizeof *entry, compare_hash);
    if (!entry)
        return FALSE;
    const value library = load_segment(vm, entry->place);
    return table_ref(vm, as_library(library)->exports, symbol) == UNBOUND ? FALSE : library;
}

value find_built_in_binding(struct midden *vm, value environment, value symbol)
{
    if (!environment_is(environment, ENVIRONMENT_OPEN))
        return FALSE;
    const value library = find_built_in_provider(vm, symbol);
    return library == FALSE ? FALSE : table_ref(vm, as_library(library)->exports, symbol);
}

bool borrow_built_in_value(struct midden *vm, value global)
{
    const value built_in =
        find_built_in_binding(vm, as_global(global)->home, as_global(global)->name);
    if (is_global(built_in))
        store(vm, &as_global(global)->content, as_global(built_in)->content);
    return as_global(global)->content != UNBOUND;
}

value image_libraries(struct midden *vm)
{
    value libraries = NIL;
    for (size_t number = header_of(vm)->segment_count - 1; number > 0; number--)
        libraries = cons(vm, load_segment(vm, number), libraries);
    return libraries;
}

value loaded_image_libraries(struct midden *vm)
{
    value libraries = NIL;
    for (size_t number = header_of(vm)->segment_count - 1; number > 0; number--)
        if (vector_items(vm->roots[ROOT_SEGMENTS])[number] != FALSE)
            libraries = cons(vm, load_segment(vm, number), libraries);
    return libraries;
}

bool next_catalogue_entry(const struct midden *vm, struct catalogue_entry *entry)
{
    if (is_first_stage(vm))
        return false;
    const char *latest = entry->name ? entry->name : entry->library;
    const char *line = latest ? latest + strlen(latest) + 1 : vm->image->catalogue;
    if (line[0] == '(')
        *entry = (struct catalogue_entry){.library = line + 1};
    else
        entry->name = line;
    return line[0] != '\0';
}

const char *find_in_catalogue(const struct midden *vm, const char *name)
{
    for (struct catalogue_entry entry = {0}; next_catalogue_entry(vm, &entry);)
        if (entry.name && strcmp(entry.name, name) == 0)
            return entry.library;
    return NULL;
}
