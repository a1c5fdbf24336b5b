/* Each scan of gc/heap/metadata.h against a plain loop. */
#include <string.h>

#include "gc/base/address_map.h"
#include "gc/heap/metadata.h"
#include "tests/gc/support.h"

enum {
    GROUPS = 4,
    COUNT = GROUPS * GC_GROUP_GRANULES,
    SINGLE_BIT_TABLES = COUNT * 8,
    TABLES = SINGLE_BIT_TABLES + 500,
};

static _Alignas(GC_GROUP_GRANULES) uint8_t table[COUNT];

/* First every table that has one bit set, then random ones. Returns bits to look for. */
static uint8_t fill_table(size_t which)
{
    memset(table, 0, sizeof table);
    if (which < SINGLE_BIT_TABLES) {
        table[which / 8] = (uint8_t)(1 << which % 8);
        return which % 3 ? table[which / 8] : (uint8_t)~table[which / 8];
    }
    for (size_t i = 0; i < COUNT; i++)
        table[i] = (uint8_t)gc_mix_bits(which * COUNT + i);
    return (uint8_t)which;
}

START_TEST(a_mask_has_a_bit_for_each_matching_byte)
{
    for (size_t which = 0; which < TABLES; which++) {
        const uint8_t bits = fill_table(which);
        for (const uint8_t *group = table; group < table + COUNT; group += GC_GROUP_GRANULES) {
            uint64_t expected = 0;
            for (size_t i = 0; i < GC_GROUP_GRANULES; i++)
                expected |= (uint64_t)((group[i] & bits) != 0) << i;
            ck_assert_uint_eq(gc_group_mask(group, bits), expected);
            ck_assert_uint_eq(gc_shared_group_mask(group, bits), expected);
        }
    }
}
END_TEST

START_TEST(a_search_sees_every_byte_of_its_groups_and_no_other)
{
    for (size_t which = 0; which < TABLES; which++) {
        const uint8_t bits = fill_table(which);
        for (size_t count = 0; count <= COUNT; count += GC_GROUP_GRANULES) {
            bool expected = false;
            for (size_t i = 0; i < count; i++)
                expected |= (table[i] & bits) != 0;
            ck_assert_int_eq(gc_metadata_any(table, count, bits), expected);
        }
    }
}
END_TEST

START_TEST(clearing_changes_only_the_bits_and_groups_asked_for)
{
    for (size_t which = 0; which < TABLES; which++) {
        const uint8_t bits = fill_table(which);
        const size_t count = which % (GROUPS + 1) * GC_GROUP_GRANULES;
        uint8_t expected[COUNT];
        for (size_t i = 0; i < COUNT; i++)
            expected[i] = i < count ? table[i] & ~bits : table[i];
        gc_metadata_clear_bits(table, count, bits);
        ck_assert_mem_eq(table, expected, COUNT);
    }
}
END_TEST

START_TEST(filtering_keeps_only_bytes_with_a_sign)
{
    for (size_t which = 0; which < TABLES; which++) {
        const uint8_t signs = fill_table(which);
        const uint8_t kept = (uint8_t)gc_mix_bits(which);
        const size_t count = which % (GROUPS + 1) * GC_GROUP_GRANULES;
        uint8_t expected[COUNT];
        memcpy(expected, table, COUNT);
        for (size_t i = 0; i < count; i++)
            expected[i] = table[i] & signs ? table[i] & kept : 0;
        gc_metadata_filter(table, count, signs, kept);
        ck_assert_mem_eq(table, expected, COUNT);
    }
}
END_TEST

int main(void)
{
    TCase *tests = make_tests();
    tcase_add_test(tests, a_mask_has_a_bit_for_each_matching_byte);
    tcase_add_test(tests, a_search_sees_every_byte_of_its_groups_and_no_other);
    tcase_add_test(tests, clearing_changes_only_the_bits_and_groups_asked_for);
    tcase_add_test(tests, filtering_keeps_only_bytes_with_a_sign);
    return run_tests("vector", tests);
}
