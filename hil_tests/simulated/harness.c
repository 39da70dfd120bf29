// Runs a firmware image under simavr. harness.h describes the interface.
#include "harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <avr_eeprom.h>
#include <avr_extint.h>
#include <avr_ioport.h>
#include <avr_uart.h>
#include <avr_watchdog.h>
#include <sim_avr.h>
#include <sim_hex.h>

enum { CYCLES_PER_US = 16, PORTS = 12, TRAP = 0x7000, LINE_BYTES = 4096, MOST_RAM = 0x2200 };
enum { MCUSR_ADDRESS = 0x54, BY_RESET_PIN = 2 };
enum { NAME_FORMAT = 1, NAME_LENGTH = 16 };  // as the firmware keeps its name in the EEPROM

// One pin that is driven from outside for a while, and the level that it has afterwards.
struct spike {
  struct port *port;
  int bit, after;
};

// Eight pins, as the chip drives them and as they are driven from outside.
struct port {
  struct chip *chip;
  int number;
  uint8_t level, direction, driven, outside;
  struct spike spikes[8];
};

// The processor as it was when the firmware last fed its watchdog, which it does once in each lap of its main loop.
struct lap {
  avr_cycle_count_t began, undisturbed_until;
  avr_cycle_count_t idle_cycles;  // the length of a lap that is known to change nothing, or 0
  avr_flashaddr_t pc;
  uint8_t sreg[8], ram[MOST_RAM];
};

// The simulated chip with its surroundings. It starts with a simavr peripheral, which sees the watchdog being fed.
struct chip {
  avr_io_t peripheral;
  avr_t *avr;
  chip_listener listener;
  uint64_t epoch;  // the time at which simavr's count of cycles was 0
  uint64_t last_byte;
  int may_send;  // the UART has room for a byte
  int stopped;   // the listener has ended the run
  int lapped;    // the firmware has just fed its watchdog
  int plods;     // idle laps are run and not skipped
  size_t sent, queued;
  uint8_t line[LINE_BYTES];
  struct port ports[PORTS];
  struct lap lap;
  struct bus bus;
  int sda, scl;
};

uint64_t chip_time(const struct chip *chip) { return chip->epoch + chip->avr->cycle / CYCLES_PER_US; }

uint64_t chip_last_byte(const struct chip *chip) { return chip->last_byte; }

static avr_irq_t *port_irq(const struct port *port, int which) {
  return avr_io_getirq(port->chip->avr, AVR_IOCTL_IOPORT_GETIRQ('A' + port->number), which);
}

static avr_irq_t *uart_irq(struct chip *chip, int which) {
  return avr_io_getirq(chip->avr, AVR_IOCTL_UART_GETIRQ('0'), which);
}

// Makes avr_run return after the present instruction.
static void end_burst(avr_t *avr) { avr->run_cycle_count = avr->run_cycle_limit = 1; }

// Something has come in or gone out, so this lap of the main loop is not an idle one.
static void disturb(struct chip *chip) { chip->lap.undisturbed_until = chip->lap.idle_cycles = 0; }

static void announce(struct chip *chip, int source, int value) {
  disturb(chip);
  chip->stopped |= chip->listener(source, value, chip_time(chip));
  end_burst(chip->avr);
}

static void drive(struct port *port, int bit, int level);

static int pulls_low(const struct chip *chip, int source) {
  const struct port *port = &chip->ports[source / 8];
  return (port->direction & ~port->level) >> source % 8 & 1;
}

static void follow_bus(struct chip *chip) {
  disturb(chip);
  bus_follow(&chip->bus, pulls_low(chip, chip->sda), pulls_low(chip, chip->scl), chip->avr->cycle);
  drive(&chip->ports[chip->sda / 8], chip->sda % 8, chip->bus.sda);
  drive(&chip->ports[chip->scl / 8], chip->scl % 8, chip->bus.scl);
}

struct bus *chip_attach_bus(struct chip *chip, int sda, int scl, bus_devices devices) {
  chip->bus = bus_at_rest(devices);
  chip->sda = sda;
  chip->scl = scl;
  follow_bus(chip);
  return &chip->bus;
}

// Takes the new value of a port's registers, and tells the bus or the listener of each pin that has changed.
static void report(struct port *port, uint8_t level, uint8_t direction) {
  const uint8_t changed = (port->direction ^ direction) | ((port->level ^ level) & direction);
  port->level = level;
  port->direction = direction;
  for (int bit = 0; bit < 8; bit++) {
    const int source = port->number * 8 + bit;
    if (!(changed >> bit & 1)) continue;
    if (port->chip->bus.devices && (source == port->chip->sda || source == port->chip->scl)) {
      follow_bus(port->chip);
    } else {
      const int is_output = direction >> bit & 1;
      announce(port->chip, source, is_output ? level >> bit & 1 : NOT_DRIVEN);
    }
  }
}

static void on_level(avr_irq_t *irq, uint32_t value, void *port) {
  (void)irq;
  report(port, value, ((struct port *)port)->direction);
}

static void on_direction(avr_irq_t *irq, uint32_t value, void *port) {
  (void)irq;
  report(port, ((struct port *)port)->level, value);
}

static void on_byte(avr_irq_t *irq, uint32_t value, void *chip) {
  (void)irq;
  announce(chip, SERIAL_LINE, value & 0xFF);
}

static void on_room(avr_irq_t *irq, uint32_t value, void *chip) {
  (void)irq, (void)value;
  ((struct chip *)chip)->may_send = 1;
  end_burst(((struct chip *)chip)->avr);
}

static void on_full(avr_irq_t *irq, uint32_t value, void *chip) {
  (void)irq, (void)value;
  ((struct chip *)chip)->may_send = 0;
}

static int on_request(avr_io_t *peripheral, uint32_t request, void *unused) {
  (void)unused;
  if (request == AVR_IOCTL_WATCHDOG_RESET) {
    ((struct chip *)peripheral)->lapped = 1;
    end_burst(peripheral->avr);
  }
  return -1;  // The request goes on to the other peripherals.
}

static void never_sleep(avr_t *avr, avr_cycle_count_t cycles) { (void)avr, (void)cycles; }

// Drives a pin from outside. simavr is told that the level is external, or the firmware's next write would undo it.
static void drive(struct port *port, int bit, int level) {
  port->driven |= 1 << bit;
  port->outside = (port->outside & ~(1 << bit)) | level << bit;
  avr_ioport_external_t outside = {.name = 'A' + port->number, .mask = port->driven, .value = port->outside};
  avr_ioctl(port->chip->avr, AVR_IOCTL_IOPORT_SET_EXTERNAL('A' + port->number), &outside);
  avr_irq_t *irq = port_irq(port, bit);
  irq->flags |= IRQ_FLAG_INIT;
  avr_raise_irq(irq, level);
}

static avr_cycle_count_t end_spike(avr_t *avr, avr_cycle_count_t when, void *what) {
  (void)avr, (void)when;
  const struct spike *spike = what;
  drive(spike->port, spike->bit, spike->after);
  return 0;
}

static void reset(struct chip *chip) {
  avr_t *avr = chip->avr;
  const uint64_t before = chip_time(chip);
  avr_reset(avr);
  chip->epoch = before - avr->cycle / CYCLES_PER_US;
  avr->data[MCUSR_ADDRESS] = BY_RESET_PIN;  // A bootloader listens only after such a reset.
  uint32_t flags = 0;
  avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &flags);
  chip->may_send = 1;
  // simavr would otherwise look at each low interrupt pin on every cycle, though the firmware uses none.
  for (int number = 0; number < EXTINT_COUNT; number++) avr_extint_set_strict_lvl_trig(avr, number, 0);
  for (struct port *port = chip->ports; port < chip->ports + PORTS; port++) {
    if (!port_irq(port, 0)) continue;
    report(port, 0, 0);
    for (int which = 0; which < IOPORT_IRQ_COUNT; which++) port_irq(port, which)->flags |= IRQ_FLAG_INIT;
    for (int bit = 0; bit < 8; bit++) {
      if (port->driven >> bit & 1) drive(port, bit, port->outside >> bit & 1);
    }
  }
}

// With a time, the pin takes the other level after that.
static void set_input(struct port *port, int bit, int level, int microseconds) {
  avr_t *avr = port->chip->avr;
  struct spike *spike = &port->spikes[bit];
  drive(port, bit, level);
  *spike = (struct spike){port, bit, !level};
  avr_cycle_timer_cancel(avr, end_spike, spike);
  if (microseconds) avr_cycle_timer_register_usec(avr, microseconds, end_spike, spike);
}

// Traps the main loop, once the processor is outside any interrupt and has interrupts enabled.
static void hang(avr_t *avr) {
  end_burst(avr);
  while (!avr->sreg[S_I] || avr->interrupts.running_ptr) avr_run(avr);
  memcpy(avr->flash + TRAP, "\xff\xcf", 2);  // This is a jump to itself.
  avr->pc = TRAP;
}

int chip_obey(struct chip *chip, const char *line) {
  avr_t *avr = chip->avr;
  char letter, name[1 + NAME_LENGTH + 1] = {NAME_FORMAT};
  int bit, level, microseconds = 0;
  disturb(chip);
  if (sscanf(line, "in %c %d %d %d", &letter, &bit, &level, &microseconds) >= 3) {
    set_input(&chip->ports[letter - 'A'], bit, level, microseconds);
  } else if (sscanf(line, "name %16s", name + 1) == 1) {
    avr_eeprom_desc_t stored = {.ee = (uint8_t *)name, .offset = 0, .size = 1 + NAME_LENGTH};
    avr_ioctl(avr, AVR_IOCTL_EEPROM_SET, &stored);
  } else if (sscanf(line, "jam %d %d", &chip->bus.sda_jammed, &chip->bus.scl_jammed) == 2) {
    follow_bus(chip);
  } else if (!strcmp(line, "reset")) {
    reset(chip);
  } else if (!strcmp(line, "hang")) {
    hang(avr);
  } else if (!strcmp(line, "plod")) {
    chip->plods = 1;
  } else {
    return 0;
  }
  return 1;
}

void chip_receive(struct chip *chip, const uint8_t *bytes, size_t count) {
  for (size_t i = 0; i < count && chip->queued - chip->sent < LINE_BYTES; i++)
    chip->line[chip->queued++ % LINE_BYTES] = bytes[i];
}

static void feed_uart(struct chip *chip) {
  while (chip->may_send && chip->sent < chip->queued) {
    disturb(chip);
    chip->last_byte = chip_time(chip);
    avr_raise_irq(uart_irq(chip, UART_IRQ_INPUT), chip->line[chip->sent++ % LINE_BYTES]);
  }
}

static avr_cycle_count_t next_timer(const avr_t *avr, avr_cycle_count_t at_most) {
  const avr_cycle_timer_slot_t *first = avr->cycle_timers.timer;
  return first && first->when < at_most ? first->when : at_most;
}

// A lap that nothing disturbed, and that left every register and all memory as it was, will repeat until the next
// timer is due. Those repeats are counted without being run, so every edge still comes on the same cycle.
static void skip_idle_laps(struct chip *chip, avr_cycle_count_t end) {
  avr_t *avr = chip->avr;
  struct lap *lap = &chip->lap;
  const size_t size = avr->ramend + 1;
  if (avr->pc != lap->pc || memcmp(avr->sreg, lap->sreg, sizeof lap->sreg) || memcmp(avr->data, lap->ram, size)) {
    lap->pc = avr->pc;
    memcpy(lap->sreg, avr->sreg, sizeof lap->sreg);
    memcpy(lap->ram, avr->data, size);
    lap->idle_cycles = 0;
  } else if (avr->cycle < lap->undisturbed_until) {
    lap->idle_cycles = avr->cycle - lap->began;
  }
  const avr_cycle_count_t due = next_timer(avr, end);
  if (lap->idle_cycles && !avr->interrupt_state && due > avr->cycle + lap->idle_cycles) {
    avr->cycle += (due - avr->cycle - 1) / lap->idle_cycles * lap->idle_cycles;
    avr_ioctl(avr, AVR_IOCTL_WATCHDOG_RESET, NULL);
  }
  lap->began = avr->cycle;
  lap->undisturbed_until = avr->interrupt_state ? 0 : next_timer(avr, UINT64_MAX);
}

uint64_t chip_run(struct chip *chip, uint64_t until) {
  avr_t *avr = chip->avr;
  chip->stopped = 0;
  while (!chip->stopped && chip_time(chip) < until) {
    feed_uart(chip);
    const avr_cycle_count_t before = avr->cycle, end = (until - chip->epoch) * CYCLES_PER_US;
    const avr_cycle_count_t due = next_timer(avr, end);
    avr->run_cycle_count = avr->run_cycle_limit = due > before && !chip->plods ? due - before : 1;
    chip->lapped = 0;
    avr_run(avr);
    if (avr->state == cpu_Crashed || avr->state == cpu_Done) avr->cycle = end;
    if (chip->lapped && !chip->plods && !chip->stopped) skip_idle_laps(chip, end);
  }
  return chip_time(chip);
}

static int load(avr_t *avr, const char *file) {
  ihex_chunk_p chunks = NULL;
  const int count = read_ihex_chunks(file, &chunks);
  if (count <= 0) return 0;
  avr->reset_pc = chunks[0].baseaddr;
  for (int i = count - 1; i >= 0; i--) {
    if (chunks[i].baseaddr <= avr->flashend) {
      const uint32_t room = avr->flashend + 1 - chunks[i].baseaddr;  // Debian's Optiboot overruns the flash.
      memcpy(avr->flash + chunks[i].baseaddr, chunks[i].data, chunks[i].size < room ? chunks[i].size : room);
    }
    free(chunks[i].data);
  }
  free(chunks);
  return 1;
}

static void log_nothing(avr_t *avr, const int level, const char *format, va_list arguments) {
  (void)avr, (void)level, (void)format, (void)arguments;
}

struct chip *chip_open(const char *mcu, const char *firmware, const char *bootloader, uint64_t time,
                       chip_listener listener) {
  avr_global_logger_set(log_nothing);
  avr_t *avr = avr_make_mcu_by_name(mcu);
  if (!avr || avr->ramend >= MOST_RAM || avr_init(avr)) return NULL;
  if ((firmware && !load(avr, firmware)) || (bootloader && !load(avr, bootloader))) return NULL;
  struct chip *chip = calloc(1, sizeof *chip);
  if (!chip) return NULL;
  chip->avr = avr;
  chip->epoch = time;
  chip->listener = listener;
  chip->peripheral = (avr_io_t){.kind = "laps", .ioctl = on_request};
  avr_register_io(avr, &chip->peripheral);
  avr->frequency = CYCLES_PER_US * 1000000;
  avr->sleep = never_sleep;
  avr->codeend = avr->flashend;
  for (int number = 0; number < PORTS; number++) {
    struct port *port = &chip->ports[number];
    port->chip = chip;
    port->number = number;
    if (!port_irq(port, 0)) continue;
    avr_irq_register_notify(port_irq(port, IOPORT_IRQ_REG_PORT), on_level, port);
    avr_irq_register_notify(port_irq(port, IOPORT_IRQ_DIRECTION_ALL), on_direction, port);
  }
  avr_irq_register_notify(uart_irq(chip, UART_IRQ_OUTPUT), on_byte, chip);
  avr_irq_register_notify(uart_irq(chip, UART_IRQ_OUT_XON), on_room, chip);
  avr_irq_register_notify(uart_irq(chip, UART_IRQ_OUT_XOFF), on_full, chip);
  reset(chip);
  return chip;
}

void chip_close(struct chip *chip) {
  avr_terminate(chip->avr);
  free(chip->avr);
  free(chip);
}
