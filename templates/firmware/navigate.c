/* YOUR CODE GOES HERE. As it stands this firmware speaks the protocol, hears nothing, and fails every scenario.
 * Print to stderr as you like: the bench stores it. stdout belongs to the protocol. */
#include "navigate.h"

void navigate_forget(void) {}

/* Ranging. Carrier k (1..200) of transmitter i (1..8) is on line 16 k + i - 1 of the snapshot's FFT. A path of
 * pseudorange r turns it by -2 pi f r / c from its phase in replica.h. Set `heard`, `snr`, `wrapped` and `resolved`. */
static void measure_ranges(const int16_t samples[SNAPSHOT_LENGTH], Range ranges[TRANSMITTERS]) {
  (void)samples;
  (void)ranges;
}

/* Positioning. Set `status`, and with "ok" also `position`, `accuracy`, `clocks`, and each range's `used`. */
static void solve_position(const Setup *setup, double time, Epoch *epoch) {
  (void)setup;
  (void)time;
  epoch->status = "not-implemented";
}

void navigate_epoch(const Setup *setup, double time, const int16_t samples[SNAPSHOT_LENGTH], Epoch *epoch) {
  measure_ranges(samples, epoch->ranges);
  solve_position(setup, time, epoch);
}
