/* The commands `midden compare` and `midden report`. */
#ifndef MIDDEN_LAB_LAB_H
#define MIDDEN_LAB_LAB_H

/* Each takes the words after its name, which end with NULL, and returns the exit status. */
int compare_command(char *const *words);
int report_command(char *const *words);

#endif
