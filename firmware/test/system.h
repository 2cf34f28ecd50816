/* Standard input and output, which posix.c gives on the host and emulation/start_*.S under QEMU. */
#ifndef SYSTEM_H
#define SYSTEM_H

long system_read(void *bytes, unsigned long count);
long system_write(const void *bytes, unsigned long count);

#endif
