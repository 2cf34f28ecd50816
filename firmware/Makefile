# The firmware's C away from the ESP32, whose image is built in esp32/. First: . scripts/env.sh
#
#   make host    the application against rcl, with a recording as its sensor
#
# BUILD is the folder for one model. Its gait_model.h is exported with the arguments in EXPORT.

BUILD ?= ../build/firmware
EXPORT ?= rsvm

# Without fused multiply-add, every target computes the same bits.
STRICT := -std=c99 -Wall -Wextra -Werror -Wshadow -Wconversion -Wdouble-promotion -ffp-contract=off
INCLUDES := -I$(BUILD) -Idetector -Iapp -Ihost
# Older address sanitizers crash at random in position-independent programs on newer kernels.
SANITIZERS ?= -no-pie -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
HOST_CC = $(CC) $(STRICT) $(INCLUDES) $(SANITIZERS) -O1 -g -D_POSIX_C_SOURCE=200809L

HEADERS := $(BUILD)/gait_model.h $(wildcard */*.h) Makefile emulation/targets.mk
DETECTOR := $(wildcard detector/*.c)
SENSING := $(DETECTOR) app/lsm6dsm.c app/sensing.c host/recorded_sensor.c
SOURCES = $(filter %.c,$^)

.PHONY: host always
.DELETE_ON_ERROR:
.SECONDARY:

host: $(BUILD)/shoe

# Exported every time, as a model may have been retrained, but replaced only if it differs. EXPORT= keeps it.
$(BUILD)/gait_model.h: $(if $(EXPORT),always)
	@mkdir -p $(@D)
	gait-phase export-c $(EXPORT) >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

# Programs that the tests drive through standard input and output.

$(BUILD)/detect: test/detect.c test/posix.c $(DETECTOR) $(HEADERS)
	$(HOST_CC) $(SOURCES) -o $@

$(BUILD)/sense: test/sense.c $(SENSING) $(HEADERS)
	$(HOST_CC) $(SOURCES) -o $@

$(BUILD)/stamp: test/stamp.c app/stamp_clock.c $(HEADERS)
	$(HOST_CC) $(SOURCES) -o $@

$(BUILD)/libfloat_math.so: test/math_exports.c detector/float_math.c $(HEADERS)
	$(CC) $(STRICT) $(INCLUDES) -O2 -shared -fPIC $(SOURCES) -o $@

$(BUILD)/freestanding.o: $(DETECTOR) $(HEADERS)
	$(CC) $(STRICT) $(INCLUDES) -O2 -ffreestanding -fno-stack-protector -nostdlib -r $(SOURCES) -o $@

$(BUILD)/shoe: $(sort $(SENSING) $(wildcard app/*.c host/*.c)) $(HEADERS)
	$(HOST_CC) $(SOURCES) -pthread $$(python host/rcl_flags.py) -o $@

include emulation/targets.mk
