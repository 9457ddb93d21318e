// The harness of the benchmark `corpus_c`.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define COUNT 1024
// A branch predictor would learn a shorter chain by heart.
#define LINKS 32768
#define ROUNDS 100
#define EACH_LINK for (int i = 0; i < LINKS; i++)
#define EACH for (int i = 0; i < COUNT; i++)
#define TASK __attribute__((noinline)) void
#define SETUP __attribute__((noinline, cold)) void

typedef void (*Task)(void);
volatile uint64_t sink;

// One of `count` values from `least` on.
static int64_t draw(int64_t least, uint64_t count) {
    static uint64_t state = 1;
    state = state * 6364136223846793005ULL + 1;
    return least + (int64_t)((state >> 11) % count);
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)(time.tv_sec % 100000) * 1e9 + (double)time.tv_nsec;
}

// The tasks take turns, and the fastest round of each counts. They come as two pairs, plain first.
static void race(const char *name, Task tasks[4]) {
    double best[4] = {1e30, 1e30, 1e30, 1e30};
    for (int turn = 0; turn < 4 * ROUNDS; turn++) {
        double start = now();
        for (int repeat = 0; repeat < (turn % 4 < 2 ? 32 : 1); repeat++) tasks[turn % 4]();
        double time = now() - start;
        if (time < best[turn % 4]) best[turn % 4] = time;
    }
    printf("%s %f %f\n", name, best[0] / best[1], best[2] / best[3]);
}
