/* Short decimal text that reads back as the same double. */
#ifndef VSI_CORE_SHORTEST_H
#define VSI_CORE_SHORTEST_H

#include <stddef.h>

enum {
    VSI_SHORTEST_SIZE = 32
};

/* Writes a finite value as a JSON number, such as 0.1, 2500 or 1.5e-12. Returns the length. */
size_t vsi_format_shortest(double value, char text[VSI_SHORTEST_SIZE]);

#endif
