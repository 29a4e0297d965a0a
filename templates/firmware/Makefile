# Builds the firmware for this computer, as the program `receiver`.
CFLAGS ?= -O2 -std=c99 -Wall -Wextra
VERSION ?= $(shell git describe --always --dirty 2>/dev/null || echo 0.1.0)

receiver: $(wildcard *.c *.h)
	$(CC) $(CFLAGS) -DVERSION='"$(VERSION)"' -o $@ $(filter %.c,$^) -lm
