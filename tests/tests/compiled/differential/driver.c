// Answers calls, as mod.rs describes them, on the host or on an AVR under simulator.c.

#include <stdbool.h>
#include <stdint.h>

#include "functions.inc"

#ifdef __AVR__
#include <avr/io.h>

// The simulator stops at the end of its input.
static bool receive(uint64_t *words) {
    for (unsigned at = 0; at < 8 * WORDS; at++) ((uint8_t *)words)[at] = GPIOR1;
    return true;
}

static void send(const uint64_t *words) {
    for (unsigned at = 0; at < 8 * WORDS; at++) GPIOR2 = ((const uint8_t *)words)[at];
}
#else
#include <stdio.h>

static bool receive(uint64_t *words) { return fread(words, 8, WORDS, stdin) == WORDS; }

// It flushes so that a crash is laid to the right call.
static void send(const uint64_t *words) {
    fwrite(words, 8, WORDS, stdout);
    fflush(stdout);
}
#endif

int main(void) {
    uint64_t call[WORDS];
    while (receive(call)) {
        uint64_t answer[WORDS] = {1};
        switch ((unsigned)call[0]) {
#include "cases.inc"
        }
        send(answer);
    }
    return 0;
}
