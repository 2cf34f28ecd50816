# test/detect.c for each chip's processor, as a Linux program that QEMU's user mode can run.

CROSS := $(STRICT) $(INCLUDES) -O2 -ffreestanding
OBJECTS := $(DETECTOR:.c=.o) test/detect.o
RISCV := riscv64-unknown-elf-gcc -march=rv32imc -mabi=ilp32

# clang knows no ESP32, but its back end does. Without register windows it links with the LX106's libgcc.
# That back end crashes on some of its own combined instructions, and misaligns literals unless it writes assembly.
$(BUILD)/esp32/%.o: %.c $(HEADERS)
	@mkdir -p $(@D)
	clang-22 --target=xtensa $(CROSS) -S -emit-llvm $< -o $(@:.o=.ll)
	llc-22 -O2 -mcpu=esp32 -mattr=-windowed -combiner-disabled $(@:.o=.ll) -o $(@:.o=.s)
	llvm-mc-22 -triple=xtensa -mcpu=esp32 -filetype=obj $(@:.o=.s) -o $@

$(BUILD)/esp32.elf: emulation/start_esp32.S $(OBJECTS:%=$(BUILD)/esp32/%)
	xtensa-lx106-elf-gcc -nostdlib -static -Wl,--no-relax,-z,noexecstack $^ -lgcc -o $@

$(BUILD)/esp32c3/%.o: %.c $(HEADERS)
	@mkdir -p $(@D)
	$(RISCV) $(CROSS) -c $< -o $@

$(BUILD)/esp32c3.elf: emulation/start_esp32c3.S $(OBJECTS:%=$(BUILD)/esp32c3/%)
	$(RISCV) -nostdlib -static -Wl,--no-relax,--no-warn-rwx-segments $^ -lgcc -o $@
