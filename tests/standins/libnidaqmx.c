/* A stand-in for the NI-DAQmx C library: one device, Dev1, that plays a payload in real time.
   With `simulated` set it also lists SimDev1, as made in NI MAX, which gives a noisy sine. */
#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { OVERRUN = -200279, TIMED_OUT = -200284, UNPLUGGED = -88709, RESERVED = -50103, TOO_FAST = -200081,
       NO_DEVICE = -200220, NO_INPUT = -200170, BAD_VALUE = -200077, NO_PROPERTY = -200452, CONTINUOUS = 10123 };
enum { INPUTS = 8, TIMEBASE_HZ = 24000000 };

typedef struct { int inputs[INPUTS], count, running, simulated; double rate, started; int64_t read, buffer; } Task;

/* The tests set and read these. */
volatile int plugged = 1, simulated, silent, reserved, next_read_error, open_tasks, starts, wiring;
volatile double range_v, highest_rate = 10000;
char product[64] = "USB-6008";
double *payload; /* (INPUTS, payload_length), repeated */
int payload_length;

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec + t.tv_nsec * 1e-9;
}

static int give_text(const char *text, char *out, uint32_t size) {
    if (!size) return strlen(text) + 1;
    snprintf(out, size, "%s", text);
    return 0;
}

#define ARGUMENTS va_list rest; va_start(rest, attribute); void *out = va_arg(rest, void *)
#define TEXT(text) give_text(text, out, va_arg(rest, uint32_t))

int DAQmxGetExtendedErrorInfo(char *out, uint32_t size) { return give_text("Said by the stand-in.", out, size); }

int DAQmxGetSystemInfoAttribute(int attribute, ...) {
    ARGUMENTS;
    if (attribute == 0x193B) return TEXT(!simulated ? (plugged ? "Dev1" : "") : plugged ? "SimDev1, Dev1" : "SimDev1");
    *(uint32_t *)out = attribute == 0x1272 ? 24 : 0;
    return 0;
}

int DAQmxGetDeviceAttribute(const char *name, int attribute, ...) {
    ARGUMENTS;
    int is_simulated = simulated && !strcmp(name, "SimDev1");
    if (!is_simulated && (!plugged || strcmp(name, "Dev1"))) return NO_DEVICE;
    if (attribute == 0x631) return TEXT(product);
    if (attribute == 0x298C || attribute == 0x298D) *(double *)out = highest_rate;
    else if (attribute == 0x22CA) *(uint32_t *)out = is_simulated;
    else if (attribute == 0x298F) *(uint32_t *)out = 0;
    else return NO_PROPERTY;
    return 0;
}

int DAQmxGetTaskAttribute(Task *task, int attribute, ...) {
    ARGUMENTS;
    return attribute == 0x1276 ? TEXT("_unnamedTask<0>") : NO_PROPERTY;
}

int DAQmxGetTimingAttribute(Task *task, int attribute, ...) {
    ARGUMENTS;
    if (attribute != 0x1344) return NO_PROPERTY;
    *(double *)out = task->rate;
    return 0;
}

int DAQmxGetReadAttribute(Task *task, int attribute, ...) {
    ARGUMENTS;
    if (attribute != 0x217B) return NO_PROPERTY;
    *(uint32_t *)out = task->count;
    return 0;
}

int DAQmxCreateTask(const char *name, Task **task) {
    *task = calloc(1, sizeof(Task));
    open_tasks++;
    return 0;
}

int DAQmxCreateAIVoltageChan(Task *task, const char *channel, const char *name, int terminals, double low,
                             double high, int units, const char *scale) {
    int input;
    task->simulated = simulated && sscanf(channel, "SimDev1/ai%d", &input) == 1;
    if (!task->simulated && (!plugged || sscanf(channel, "Dev1/ai%d", &input) != 1)) return NO_DEVICE;
    if (input >= INPUTS || task->count == INPUTS) return NO_INPUT;
    if (high > 20) return BAD_VALUE;
    task->inputs[task->count++] = input;
    wiring = terminals;
    range_v = high;
    return 0;
}

int DAQmxCfgSampClkTiming(Task *task, const char *source, double rate, int edge, int mode, uint64_t samples) {
    if (mode != CONTINUOUS) return BAD_VALUE;
    task->rate = TIMEBASE_HZ / floor(TIMEBASE_HZ / rate);
    task->buffer = samples;
    return 0;
}

int DAQmxStartTask(Task *task) {
    if (reserved || open_tasks > 1) return RESERVED;
    if (task->rate * task->count > highest_rate) return TOO_FAST;
    task->running = 1;
    task->started = now();
    starts++;
    return 0;
}

int DAQmxClearTask(Task *task) {
    free(task);
    open_tasks--;
    return plugged ? 0 : UNPLUGGED;
}

int DAQmxReadAnalogF64(Task *task, int count, double timeout, int by_scan, double *out, uint32_t size, int *got,
                       void *unused) {
    const struct timespec pause = {0, 1000000};
    double deadline = now() + timeout;
    *got = 0;
    if (!task->running || by_scan || count < 1 || size < (uint32_t)(count * task->count)) return BAD_VALUE;
    for (;; nanosleep(&pause, NULL)) {
        int error = next_read_error;
        double waiting = (now() - task->started) * task->rate - task->read;
        if (!plugged && !task->simulated) return UNPLUGGED;
        if (error) return next_read_error = 0, error;
        if (waiting > task->buffer) return OVERRUN;
        if (waiting >= count && !silent) break;
        if (now() > deadline) return TIMED_OUT;
    }
    for (int row = 0; row < task->count; row++)
        for (int i = 0; i < count; i++)
            out[row * count + i] =
                task->simulated ? sin((task->read + i) / task->rate) + 0.03 * rand() / RAND_MAX
                : payload ? payload[task->inputs[row] * payload_length + (task->read + i) % payload_length] : 0;
    task->read += *got = count;
    return 0;
}
