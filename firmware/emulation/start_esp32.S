/* Entry point and test/system.h as Linux system calls, for qemu-xtensa, in the call0 convention. */
    .macro function name
    .align 4
    .global \name
    .type \name, @function
\name:
    .endm

    /* The assembler is the LX106's, which lacks this instruction. */
    .macro system_call number
    movi a2, \number
    .byte 0x00, 0x50, 0x00
    .endm

    .macro transfer name, number, descriptor
    function \name
    mov a4, a3
    mov a3, a2
    movi a6, \descriptor
    system_call \number
    ret
    .size \name, . - \name
    .endm

    .text
    transfer system_read, 12, 0
    transfer system_write, 13, 1

    function _start
    call0 main
    mov a6, a2
    system_call 118
    .size _start, . - _start
