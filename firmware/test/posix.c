#include "system.h"

#include <stdio.h>

long system_read(void *bytes, unsigned long count) { return (long)fread(bytes, 1, count, stdin); }

long system_write(const void *bytes, unsigned long count) { return (long)fwrite(bytes, 1, count, stdout); }
