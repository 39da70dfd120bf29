// The lines are worked by hand and not by the processor's TWI unit. That unit can lock up after a glitch, and cannot
// clock a chip out of a byte that was broken off.
#include "bus.h"

#include <Arduino.h>
#include <util/delay.h>

namespace bus {

void (*betweenBytes)() = nullptr;

namespace {

#if NUM_DIGITAL_PINS > 20
#define BUS_LEVEL PORTD
#define BUS_DIRECTION DDRD
#define BUS_READING PIND
const uint8_t DATA = _BV(1), CLOCK = _BV(0);
#else
#define BUS_LEVEL PORTC
#define BUS_DIRECTION DDRC
#define BUS_READING PINC
const uint8_t DATA = _BV(4), CLOCK = _BV(5);
#endif

const uint8_t PATIENCE_US = 100;  // for the clock line to rise
const uint8_t BITS_AND_ANSWER = 9;

bool stuck = false;

// With a constant line each of these is one instruction, so a servo's interrupt on the same port cannot come between.
template <uint8_t line>
void pullLow() {
  BUS_LEVEL &= ~line;
  BUS_DIRECTION |= line;
}

template <uint8_t line>
void letGo() {
  BUS_DIRECTION &= ~line;
}

void pause() { _delay_us(5); }

bool isDataHigh() { return BUS_READING & DATA; }

void raiseClock() {
  pause();
  letGo<CLOCK>();
  for (uint8_t waited = 0; !stuck && !(BUS_READING & CLOCK); ++waited) {
    stuck = waited == PATIENCE_US;
    _delay_us(1);
  }
  pause();
}

// Sends one bit, and gives what the line read meanwhile. A chip can answer only over a 1.
bool exchange(bool bit) {
  if (bit) {
    letGo<DATA>();
  } else {
    pullLow<DATA>();
  }
  raiseClock();
  const bool heard = isDataHigh();
  pullLow<CLOCK>();
  return heard;
}

void stop() {
  pullLow<CLOCK>();
  pullLow<DATA>();
  raiseClock();
  letGo<DATA>();
  pause();
}

// Begins a transfer.
// A chip that was broken off in a byte holds the data line low, until it has been clocked to the end of that byte.
void start() {
  letGo<DATA>();
  raiseClock();
  for (uint8_t pulses = 0; pulses < BITS_AND_ANSWER && !isDataHigh(); ++pulses) {
    pullLow<CLOCK>();
    raiseClock();
  }
  stuck |= !isDataHigh();
  pullLow<DATA>();
  pause();
  pullLow<CLOCK>();
}

// Sends a byte, and says whether a chip has taken it.
bool send(uint8_t value) {
  for (uint8_t mask = 0x80; mask && !stuck; mask >>= 1) {
    const bool bit = value & mask;
    stuck |= exchange(bit) != bit;
  }
  const bool taken = !stuck && !exchange(true);
  if (betweenBytes) betweenBytes();
  return taken;
}

uint8_t receive(bool isLast) {
  uint8_t value = 0;
  for (uint8_t bits = 0; bits < 8; ++bits) value = value << 1 | exchange(true);
  exchange(isLast);
  if (betweenBytes) betweenBytes();
  return value;
}

bool select(uint8_t address, uint8_t firstRegister) {
  stuck = false;
  start();
  return send(address << 1) && send(firstRegister);
}

// Ends a transfer, and says how it went.
// A data line that got stuck on the way reads as a row of answers and zeros, so it must be seen to rise at the end.
Result finish(bool answered) {
  stop();
  return stuck || !isDataHigh() ? STUCK : answered ? DONE : NO_ANSWER;
}

}  // namespace

Result write(uint8_t address, uint8_t firstRegister, const uint8_t *bytes, uint8_t count) {
  bool answered = select(address, firstRegister);
  while (answered && count--) answered = send(*bytes++);
  return finish(answered);
}

Result read(uint8_t address, uint8_t firstRegister, uint8_t *bytes, uint8_t count) {
  bool answered = select(address, firstRegister);
  if (answered) {
    start();
    answered = send(address << 1 | 1);
  }
  while (answered && count--) *bytes++ = receive(count == 0);
  return finish(answered);
}

}  // namespace bus
