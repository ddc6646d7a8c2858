/* Second-stage boot. The boot ROM copies these 256 bytes to RAM, checks their CRC and jumps in.
   Plain 03h reads suit every flash chip, and speed is no matter: the program then moves to RAM. */
        .syntax unified
        .thumb
        .section .boot2, "ax"

        .equ SSI, 0x18000000
        .equ CTRLR0, 0x00
        .equ CTRLR1, 0x04
        .equ SSIENR, 0x08
        .equ BAUDR, 0x14
        .equ SPI_CTRLR0, 0xf4
        .equ VTOR, 0xe000ed08
        .equ FLASH_VECTORS, 0x10000100

        ldr r0, =SSI
        movs r2, #0
        str r2, [r0, #SSIENR]           @ the other registers take writes only while it is off
        str r2, [r0, #CTRLR1]           @ one frame a read
        movs r1, #4
        str r1, [r0, #BAUDR]
        ldr r1, =(31 << 16) | (3 << 8)  @ 32-bit frames, EEPROM-read mode, one data line
        str r1, [r0, #CTRLR0]
        ldr r1, =(0x03 << 24) | (2 << 8) | (6 << 2) @ an 8-bit command and a 24-bit address
        movs r2, #SPI_CTRLR0
        str r1, [r0, r2]
        movs r1, #1
        str r1, [r0, #SSIENR]

        ldr r0, =FLASH_VECTORS
        ldr r1, =VTOR
        str r0, [r1]
        ldr r1, [r0]
        mov sp, r1
        ldr r1, [r0, #4]
        bx r1
        .ltorg
