// Runs a simulated ATmega in real time, with UART0 on a pty.
//
//   real_time MCU FIRMWARE.hex BOOTLOADER.hex CLOCK      (an image may be the empty string)
//
// It prints "pty PATH", and then "pin SOURCE LEVEL MICROSECONDS" whenever the chip drives a pin differently. On
// standard input it takes the lines of chip_obey, and these:
//   time     answer "time NOW LAST", where LAST is when a byte last came in
//   upload   reset when avrdude first calls, as its DTR pulse would
//   bus SDA SCL                 make these two pins an I2C bus. It prints "write ADDRESS REGISTER BYTE..." of it
//   poke ADDRESS REGISTER BYTE  there is a chip at that address, and this is what that register reads
//   wait 0|1   whether it waits for a busy host, as it does at first
//   fine     keep within 0.1 ms of the wall clock and not 1 ms, as a benchmark needs
//
// CLOCK is a file that it shares with paced.py.
#define _GNU_SOURCE
#include <fcntl.h>
#include <glob.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include "harness.h"

enum { SLICE_US = 1000, FINE_SLICE_US = 100, LOOK_US = 5000 };
enum { MOST_BEHIND_US = 20000, LEEWAY_US = 200000, BOOT_US = 400000 };

// The chip's time, for a host that keeps to it, and the id of that process, or 0 if there is none.
static volatile struct { uint64_t time, host; } *shared;
static struct chip *chip;
static int pty, awaits_upload, is_patient = 1, slice = SLICE_US;

static int on_event(int source, int value, uint64_t time) {
  const uint8_t byte = value;
  if (source != SERIAL_LINE) {
    printf("pin %d %d %llu\n", source, value, (unsigned long long)time);
  } else if (write(pty, &byte, 1) < 0) {
    return 0;  // Nobody is reading.
  }
  return 0;
}

// The chips on the bus only remember what is written. What that does is left to the test's models.
static struct { int is_there; uint8_t registers[256]; } devices[128];

static int on_bus(int event, int byte) {
  static uint8_t address, next, count, written[32];
  if (event == BUS_ADDRESS) {
    address = byte >> 1;
    return devices[address].is_there;
  }
  if (event == BUS_READ) return devices[address].registers[next++];
  if (event == BUS_WRITE) {
    if (count) {
      devices[address].registers[next++] = byte;
    } else {
      next = byte;  // The first byte chooses the register.
    }
    if (count < sizeof written) written[count++] = byte;
    return 1;
  }
  if (count > 1) {
    printf("write %d", address);
    for (int i = 0; i < count; i++) printf(" %d", written[i]);
    printf("\n");
  }
  count = 0;
  return 0;
}

static void obey(const char *line) {
  int patience, sda, scl, address, which, byte;
  if (!strcmp(line, "time")) {
    printf("time %llu %llu\n", (unsigned long long)chip_time(chip), (unsigned long long)chip_last_byte(chip));
  } else if (!strcmp(line, "upload")) {
    awaits_upload = 1;
  } else if (!strcmp(line, "fine")) {
    slice = FINE_SLICE_US;
  } else if (sscanf(line, "wait %d", &patience) == 1) {
    is_patient = patience;
  } else if (sscanf(line, "bus %d %d", &sda, &scl) == 2) {
    chip_attach_bus(chip, sda, scl, on_bus);
  } else if (sscanf(line, "poke %d %d %d", &address, &which, &byte) == 3) {
    devices[address & 127].is_there = 1;
    devices[address & 127].registers[which & 255] = byte;
  } else if (*line && !chip_obey(chip, line)) {
    exit(2);
  }
}

// Obeys each whole line on standard input, and says whether that is still open.
static int read_commands(void) {
  static char line[80];
  static size_t length;
  char input[256];
  const ssize_t count = read(0, input, sizeof input);
  for (ssize_t i = 0; i < count; i++) {
    if (input[i] == '\n') {
      line[length] = '\0';
      obey(line);
      length = 0;
    } else {
      line[length] = input[i];
      length = (length + 1) % sizeof line;
    }
  }
  return count > 0;
}

static void read_pty(void) {
  uint8_t bytes[512];
  const ssize_t count = read(pty, bytes, sizeof bytes);
  if (count <= 0) return;
  const int is_avrdude = bytes[0] == '0' || bytes[0] == 0x1B;  // the first byte of STK500, version 1 or 2
  if (awaits_upload && is_avrdude) {
    awaits_upload = 0;
    chip_obey(chip, "reset");
    chip_run(chip, chip_time(chip) + BOOT_US);
  }
  chip_receive(chip, bytes, count);
}

static void read_proc(const char *task, const char *name, char *text, size_t size) {
  char path[128];
  snprintf(path, sizeof path, "%s/%s", task, name);
  FILE *file = fopen(path, "r");
  const size_t length = file ? fread(text, 1, size - 1, file) : 0;
  text[length] = '\0';
  if (file) fclose(file);
}

// Says whether a thread of this process, or of a child such as avrdude, is at work or waits for a core or the disk.
static int has_work(long process) {
  char pattern[64], text[256];
  glob_t tasks = {0};
  int found = 0;
  snprintf(pattern, sizeof pattern, "/proc/%ld/task/*", process);
  glob(pattern, GLOB_NOSORT, NULL, &tasks);
  for (size_t i = 0; i < tasks.gl_pathc && !found; i++) {
    read_proc(tasks.gl_pathv[i], "stat", text, sizeof text);
    found = strstr(text, ") R ") || strstr(text, ") D ");
    read_proc(tasks.gl_pathv[i], "children", text, sizeof text);
    char *rest = text;
    for (long child; !found && (child = strtol(rest, &rest, 10));) found = has_work(child);
  }
  globfree(&tasks);
  return found;
}

// The chip waits for a host that has been silent for a while only because it has not had its turn. It does not wait
// for one that is asleep, frozen or dead.
static int waits_for_host(void) {
  static uint64_t next_look;
  if (!is_patient) return 0;
  if (!shared->host || chip_time(chip) < chip_last_byte(chip) + LEEWAY_US || chip_time(chip) < next_look) return 0;
  if (has_work(shared->host)) return 1;
  next_look = chip_time(chip) + LOOK_US;
  return 0;
}

static long long wall_us(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static void open_pty(void) {
  struct termios raw;
  pty = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (pty < 0 || grantpt(pty) || unlockpt(pty)) exit(2);
  const int far_end = open(ptsname(pty), O_RDWR | O_NOCTTY);  // It stays open, so that the pty outlives its users.
  tcgetattr(far_end, &raw);
  cfmakeraw(&raw);
  tcsetattr(far_end, TCSANOW, &raw);
  printf("pty %s\n", ptsname(pty));
}

int main(int argc, char **argv) {
  if (argc != 5) return 2;
  shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED, open(argv[4], O_RDWR), 0);
  chip = chip_open(argv[1], *argv[2] ? argv[2] : NULL, *argv[3] ? argv[3] : NULL, 0, on_event);
  if (shared == MAP_FAILED || !chip) return 2;
  open_pty();

  long long start = wall_us();
  for (;;) {
    const int waits = waits_for_host();
    if (!waits) shared->time = chip_run(chip, chip_time(chip) + slice);
    fflush(stdout);
    long long ahead = (long long)chip_time(chip) - (wall_us() - start);
    if (ahead < -MOST_BEHIND_US) start += -ahead - MOST_BEHIND_US;  // After a stall it does not race to catch up.
    if (ahead > MOST_BEHIND_US) start -= ahead - MOST_BEHIND_US;
    const long long lead = ahead > 0 ? ahead : 0;
    const struct timespec wait = {0, (waits ? LOOK_US : lead) * 1000};
    struct pollfd sources[] = {{0, POLLIN, 0}, {pty, POLLIN, 0}};
    ppoll(sources, 2, &wait, NULL);
    if (sources[0].revents && !read_commands()) return 0;
    if (sources[1].revents & POLLIN) read_pty();
  }
}
