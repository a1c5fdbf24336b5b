/* The page of charts that `compare --html` and `report --html` write. */
#ifndef MIDDEN_PAGE_PAGE_H
#define MIDDEN_PAGE_PAGE_H

#include <jansson.h>
#include <stdbool.h>
#include <stdio.h>

/* False if Chart.js was missing when midden was built. */
bool page_is_available(void);

/* It ends at the end of a line. */
const char *chart_js_version(void);

/* Writes one HTML file that needs nothing beside it, from results in the format "midden-results".
 * Returns false if the page is not available or the file could not be written. */
bool write_page(FILE *file, const json_t *results);

#endif
