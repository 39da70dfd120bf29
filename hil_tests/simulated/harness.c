// Runs a firmware image under simavr in real time, with UART0 on a pty.
//
//   harness MCU IMAGE.hex [BOOTLOADER.hex]
//
// It prints "pty PATH", and then "pin PORT BIT LEVEL MICROSECONDS" whenever the chip drives a pin
// differently; LEVEL is 0, 1, or z for an input. It takes these lines on standard input:
//   in PORT BIT LEVEL [MICROSECONDS]   drive an input, for good or for so long
//   name TEXT                          put a board's name in the EEPROM
//   time                               answer "time NOW LAST", where LAST is when a byte last came in
//   upload                             reset when avrdude first calls, as its DTR pulse would
//   reset, hang                        brown out; trap the main loop
#define _GNU_SOURCE
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#include <avr_eeprom.h>
#include <avr_extint.h>
#include <avr_ioport.h>
#include <avr_uart.h>
#include <sim_avr.h>
#include <sim_hex.h>

enum { CYCLES_PER_US = 16, SLICE_US = 100, PORTS = 12, TRAP = 0x7000 };

static avr_t *avr;
static int pty, may_send = 1, awaits_upload;
static unsigned long long last_byte_us, us_before_reset;
static struct port {
  uint8_t level, direction, driven, outside;
} ports[PORTS];

static unsigned long long now_us(void) { return us_before_reset + avr->cycle / CYCLES_PER_US; }

static avr_irq_t *port_irq(int port, int which) { return avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ('A' + port), which); }

static avr_irq_t *uart_irq(int which) { return avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), which); }

static void report(int port, uint8_t level, uint8_t direction) {
  struct port *p = &ports[port];
  const uint8_t changed = (p->direction ^ direction) | ((p->level ^ level) & direction);
  p->level = level;
  p->direction = direction;
  for (int bit = 0; bit < 8; bit++) {
    if (changed >> bit & 1)
      printf("pin %c %d %c %llu\n", 'A' + port, bit, direction >> bit & 1 ? '0' + (level >> bit & 1) : 'z', now_us());
  }
}

static void on_level(avr_irq_t *irq, uint32_t value, void *port) {
  (void)irq;
  report((intptr_t)port, value, ports[(intptr_t)port].direction);
}

static void on_direction(avr_irq_t *irq, uint32_t value, void *port) {
  (void)irq;
  report((intptr_t)port, ports[(intptr_t)port].level, value);
}

static void on_byte(avr_irq_t *irq, uint32_t value, void *unused) {
  (void)irq, (void)unused;
  const uint8_t byte = value;
  if (write(pty, &byte, 1) < 0) return;  // nobody is reading
}

static void on_flow(avr_irq_t *irq, uint32_t value, void *open) {
  (void)irq, (void)value;
  may_send = open != NULL;
}

static void never_sleep(avr_t *chip, avr_cycle_count_t cycles) { (void)chip, (void)cycles; }

// The firmware's next write to the port would undo a level that was only raised.
static void drive(int port, int bit, int level) {
  struct port *p = &ports[port];
  p->driven |= 1 << bit;
  p->outside = (p->outside & ~(1 << bit)) | level << bit;
  avr_ioport_external_t outside = {.name = 'A' + port, .mask = p->driven, .value = p->outside};
  avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL('A' + port), &outside);
  avr_irq_t *irq = port_irq(port, bit);
  irq->flags |= IRQ_FLAG_INIT;
  avr_raise_irq(irq, level);
}

static avr_cycle_count_t end_spike(avr_t *chip, avr_cycle_count_t when, void *what) {
  (void)chip, (void)when;
  const intptr_t code = (intptr_t)what;
  drive(code >> 4, code >> 1 & 7, !(code & 1));
  return 0;
}

static void quieten_uart(void) {
  uint32_t flags = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
  may_send = 1;
}

static void reset(void) {
  const unsigned long long before = now_us();
  avr_reset(avr);
  us_before_reset = before - avr->cycle / CYCLES_PER_US;
  avr->data[0x54] = 2;  // MCUSR: by the reset pin, so that a bootloader listens
  quieten_uart();
  // simavr would otherwise look at each low interrupt pin on every cycle, though the firmware uses none.
  for (int number = 0; number < EXTINT_COUNT; number++) avr_extint_set_strict_lvl_trig(avr, number, 0);
  for (int port = 0; port < PORTS; port++) {
    if (!port_irq(port, 0)) continue;
    report(port, 0, 0);
    for (int which = 0; which < IOPORT_IRQ_COUNT; which++) port_irq(port, which)->flags |= IRQ_FLAG_INIT;
    for (int bit = 0; bit < 8; bit++) {
      if (ports[port].driven >> bit & 1) drive(port, bit, ports[port].outside >> bit & 1);
    }
  }
}

static void obey(const char *line) {
  char port, name[18] = {1};
  int bit, level, microseconds = 0;
  if (sscanf(line, "in %c %d %d %d", &port, &bit, &level, &microseconds) >= 3) {
    const intptr_t code = (port - 'A') << 4 | bit << 1 | level;
    drive(port - 'A', bit, level);
    if (microseconds) avr_cycle_timer_register_usec(avr, microseconds, end_spike, (void *)code);
  } else if (sscanf(line, "name %16s", name + 1) == 1) {
    avr_eeprom_desc_t stored = {.ee = (uint8_t *)name, .offset = 0, .size = 17};
    avr_ioctl(avr, AVR_IOCTL_EEPROM_SET, &stored);
  } else if (!strcmp(line, "time")) {
    printf("time %llu %llu\n", now_us(), last_byte_us);
  } else if (!strcmp(line, "reset")) {
    reset();
  } else if (!strcmp(line, "upload")) {
    awaits_upload = 1;
  } else if (!strcmp(line, "hang")) {
    while (!avr->sreg[S_I]) avr_run(avr);
    memcpy(avr->flash + TRAP, "\xff\xcf", 2);  // a jump to itself
    avr->pc = TRAP;
  }
}

static int read_commands(void) {
  static char line[80];
  static size_t length;
  char input[256];
  const ssize_t count = read(0, input, sizeof input);
  for (ssize_t i = 0; i < count; i++) {
    line[length] = input[i] == '\n' ? '\0' : input[i];
    if (input[i] == '\n') obey(line);
    length = input[i] == '\n' ? 0 : (length + 1) % sizeof line;
  }
  return count > 0;
}

static uint32_t load(const char *file) {
  ihex_chunk_p chunks = NULL;
  const int count = read_ihex_chunks(file, &chunks);
  if (count <= 0) exit(2);
  uint32_t start = chunks[0].baseaddr;
  for (int i = count - 1; i >= 0; i--) {
    if (chunks[i].baseaddr > avr->flashend) continue;
    const uint32_t room = avr->flashend + 1 - chunks[i].baseaddr;  // Debian's Optiboot overruns the flash
    memcpy(avr->flash + chunks[i].baseaddr, chunks[i].data, chunks[i].size < room ? chunks[i].size : room);
  }
  return start;
}

static long long wall_us(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec * 1000000LL + t.tv_nsec / 1000;
}

static void open_pty(void) {
  struct termios raw;
  pty = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (pty < 0 || grantpt(pty) || unlockpt(pty)) exit(2);
  const int far_end = open(ptsname(pty), O_RDWR | O_NOCTTY);  // stays open, so that the pty outlives its users
  tcgetattr(far_end, &raw);
  cfmakeraw(&raw);
  tcsetattr(far_end, TCSANOW, &raw);
  printf("pty %s\n", ptsname(pty));
}

int main(int argc, char **argv) {
  if (argc < 3 || !(avr = avr_make_mcu_by_name(argv[1]))) return 2;
  avr_init(avr);
  avr->frequency = CYCLES_PER_US * 1000000;
  avr->sleep = never_sleep;
  avr->log = LOG_NONE;
  for (int i = 2; i < argc; i++) avr->reset_pc = load(argv[i]);
  avr->codeend = avr->flashend;
  for (intptr_t port = 0; port < PORTS; port++) {
    if (!port_irq(port, 0)) continue;
    avr_irq_register_notify(port_irq(port, IOPORT_IRQ_REG_PORT), on_level, (void *)port);
    avr_irq_register_notify(port_irq(port, IOPORT_IRQ_DIRECTION_ALL), on_direction, (void *)port);
  }
  avr_irq_register_notify(uart_irq(UART_IRQ_OUTPUT), on_byte, NULL);
  avr_irq_register_notify(uart_irq(UART_IRQ_OUT_XON), on_flow, avr);
  avr_irq_register_notify(uart_irq(UART_IRQ_OUT_XOFF), on_flow, NULL);
  reset();
  open_pty();

  for (long long start = wall_us();;) {
    const avr_cycle_count_t end = avr->cycle + SLICE_US * CYCLES_PER_US;
    for (int steps = 0; avr->cycle < end && steps < SLICE_US * CYCLES_PER_US; steps++) avr_run(avr);
    fflush(stdout);
    long long ahead = (long long)now_us() - (wall_us() - start);
    if (ahead < -20000) start += -ahead - 20000;  // after a stall it does not race to catch up
    const struct timespec wait = {0, ahead > 0 ? (ahead < 1000 ? ahead : 1000) * 1000 : 0};
    struct pollfd sources[] = {{0, POLLIN, 0}, {pty, may_send ? POLLIN : 0, 0}};
    ppoll(sources, 2, &wait, NULL);
    if (sources[0].revents && !read_commands()) return 0;
    for (uint8_t byte; may_send && (sources[1].revents & POLLIN) && read(pty, &byte, 1) == 1;) {
      last_byte_us = now_us();
      if (awaits_upload && (byte == '0' || byte == 0x1B)) {
        awaits_upload = 0;
        reset();
        for (const unsigned long long ready = now_us() + 400000; now_us() < ready;) avr_run(avr);
      }
      avr_raise_irq(uart_irq(UART_IRQ_INPUT), byte);
    }
  }
}
