# `make run` generates the header, and builds and runs the program. `make check` fails if the header is stale.
# The code is planned for TARGET, and is right on any processor, so this example runs on the host.

FLOORGEN ?= floorgen
TARGET ?= cortex-m0
BUILD ?= build
CFLAGS ?= -std=c99 -O2 -Wall -Wextra -Werror

GENERATE = $(FLOORGEN) generate units.floorgen --target $(TARGET) --out $(BUILD)/units.h

$(BUILD)/thermostat: main.c $(BUILD)/units.h
	$(CC) $(CFLAGS) -I$(BUILD) main.c -o $@

$(BUILD)/units.h: units.floorgen
	$(GENERATE)

run: $(BUILD)/thermostat
	$(BUILD)/thermostat

check:
	$(GENERATE) --check

.PHONY: run check
