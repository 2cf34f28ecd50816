/* Entry point and test/system.h as Linux system calls, for qemu-riscv32. */
    .macro function name
    .global \name
    .type \name, @function
\name:
    .endm

    .macro transfer name, number, descriptor
    function \name
    mv a2, a1
    mv a1, a0
    li a0, \descriptor
    li a7, \number
    ecall
    ret
    .size \name, . - \name
    .endm

    .text
    transfer system_read, 63, 0
    transfer system_write, 64, 1

    function _start
    call main
    li a7, 93
    ecall
    .size _start, . - _start
