#include "servos.h"

#include <util/atomic.h>

#include "expanders.h"

namespace servos {
namespace {

const uint8_t PER_BANK = 12;
const uint8_t BANKS = NUM_DIGITAL_PINS > 20 ? 2 : 1;
const uint8_t OWN = BANKS * PER_BANK;  // The places after these are for the servos on expanders.
const uint8_t PLACES = OWN + (NUM_DIGITAL_PINS > 20 ? 48 : 12);
const uint8_t TICKS_PER_US = 2;
const uint16_t FRAME_TICKS = 20000u * TICKS_PER_US;
const uint16_t GAP_TICKS = 200;
const uint16_t START_GAP_MS = 150;  // between first pulses, to spare the supply
const uint16_t REST_MS = 500;       // of pulses after a move, in which a bounce also fits
const uint16_t REBOUND_MS = 200;
const uint8_t STEP_MS = 10;

// One servo, with its pulse and the move that it is making.
struct Servo {
  uint8_t pin;  // 0 for a free place
  volatile uint8_t *port;
  uint8_t mask;
  volatile uint16_t ticks;  // of its pulse; 0 for none
  Setting setting;
  uint16_t width;  // in microseconds; 0 until its first pulse
  uint16_t from, to, onceArmed;
  uint16_t since, duration;  // of its move, in milliseconds
  bool wanted : 1, waiting : 1, moving : 1;
} table[PLACES];

// The servos that share one compare register of Timer1. They get their pulses one after another, once in each frame.
struct Bank {
  volatile uint8_t *port;  // of the coming edge
  uint8_t mask, next;
  uint16_t ticks;  // of the pulse that the coming edge starts; 0 if it ends one
  uint32_t spent;  // the ticks of this frame so far
} banks[BANKS];

uint16_t lastStart = 0;

// Makes one edge, and then lets other interrupts in while it works out the next, so that they keep their time.
inline void pulseNext(uint8_t number, volatile uint16_t &compare) {
  Bank &bank = banks[number];
  if (bank.port) *bank.port = bank.ticks ? *bank.port | bank.mask : *bank.port & ~bank.mask;
  sei();
  uint16_t wait = bank.ticks ? bank.ticks : GAP_TICKS;
  bank.spent += wait;
  if (bank.ticks) {
    bank.ticks = 0;
  } else {
    bank.port = nullptr;
    while (bank.next < PER_BANK && !bank.ticks) {
      const Servo &servo = table[number * PER_BANK + bank.next++];
      bank.ticks = servo.ticks;
      if (bank.ticks) {
        bank.port = servo.port;
        bank.mask = servo.mask;
      }
    }
    if (!bank.ticks) {
      if (bank.spent < FRAME_TICKS) wait += FRAME_TICKS - bank.spent;
      bank.next = bank.spent = 0;
    }
  }
  ATOMIC_BLOCK(ATOMIC_FORCEON) { compare += wait; }
}

void pulse(Servo &servo, uint16_t width) {
  if (servo.pin >= NUM_DIGITAL_PINS) return expanders::setWidth(servo.pin, width, servo.setting.low);
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { servo.ticks = width * TICKS_PER_US; }
}

void emit(Servo &servo, uint16_t width) {
  servo.width = constrain(width, servo.setting.low, servo.setting.high);
  pulse(servo, servo.width);
}

void silence(Servo &servo) { pulse(servo, 0); }

void release(Servo &servo) {
  silence(servo);
  servo.pin = servo.width = 0;
  servo.wanted = servo.waiting = servo.moving = false;
}

Servo *find(uint8_t pin) {
  for (Servo &servo : table) {
    if (servo.pin == pin) return &servo;
  }
  return nullptr;
}

// Finds a place for a new servo: a free one, or else one whose servo has not been configured again.
Servo *placeFor(uint8_t pin) {
  const bool isOwn = pin < NUM_DIGITAL_PINS;
  Servo *unwanted = nullptr;
  for (Servo *servo = isOwn ? table : table + OWN; servo < table + (isOwn ? OWN : PLACES); ++servo) {
    if (!servo->pin) return servo;
    if (!servo->wanted && !unwanted) unwanted = servo;
  }
  return unwanted;
}

void headFor(Servo &servo, uint16_t width) {
  servo.to = constrain(width, servo.setting.low, servo.setting.high);
  if (!servo.width) return;  // it has not started, and its first pulse will be this one
  servo.from = servo.width;
  const uint16_t range = servo.setting.high - servo.setting.low;
  const uint16_t distance = abs((int16_t)(servo.to - servo.from));
  servo.duration =
      distance < range ? (uint32_t)servo.setting.milliseconds * distance / range : servo.setting.milliseconds;
  servo.since = millis();
  servo.moving = true;
}

// How far along the move, from 0 to 1024: eased at both ends, or falling freely and rebounding twice.
int16_t progress(const Servo &servo, uint16_t elapsed) {
  const bool falls = servo.setting.bounce && servo.to == servo.setting.safe;
  if (elapsed < servo.duration) {
    const uint32_t part = ((uint32_t)elapsed << 10) / servo.duration;
    return falls ? part * part >> 10 : part * part * (3072 - 2 * part) >> 20;
  }
  elapsed -= servo.duration;
  if (!falls || elapsed >= 2 * REBOUND_MS) return 1024;
  const uint32_t inRebound = elapsed % REBOUND_MS;
  const uint32_t height = elapsed < REBOUND_MS ? 140 : 50;
  return 1024 - 4 * height * inRebound * (REBOUND_MS - inRebound) / ((uint32_t)REBOUND_MS * REBOUND_MS);
}

void animate(Servo &servo, uint16_t now) {
  const uint16_t elapsed = now - servo.since;
  emit(servo, servo.from + (int32_t)(int16_t)(servo.to - servo.from) * progress(servo, elapsed) / 1024);
  if (elapsed >= servo.duration + REST_MS) {
    servo.moving = false;
    if (!servo.setting.hold) silence(servo);
  }
}

}  // namespace

void begin() {
  TCCR1A = 0;
  TCCR1B = _BV(CS11);
  TIMSK1 = BANKS > 1 ? _BV(OCIE1A) | _BV(OCIE1B) : _BV(OCIE1A);
}

void configure(uint8_t pin, const Setting &setting, uint16_t widthOnceArmed) {
  if (setting.low < 500 || setting.high > 2500 || setting.low > setting.high) return;
  Servo *servo = find(pin);
  if (!servo) servo = placeFor(pin);
  if (!servo) return;
  if (servo->pin != pin) release(*servo);
  if (pin < NUM_DIGITAL_PINS && !servo->pin) {
    servo->port = portOutputRegister(digitalPinToPort(pin));
    servo->mask = digitalPinToBitMask(pin);
  }
  servo->pin = pin;
  servo->setting = setting;
  servo->onceArmed = widthOnceArmed;
  servo->wanted = true;
}

void drop(uint8_t pin) {
  Servo *servo = find(pin);
  if (servo) release(*servo);
}

void forget() {
  for (Servo &servo : table) servo.wanted = false;
}

void arm() {
  for (Servo &servo : table) {
    if (!servo.wanted) {
      release(servo);
    } else {
      servo.waiting = !servo.width;
      headFor(servo, servo.onceArmed);
    }
  }
}

bool starting() {
  for (const Servo &servo : table) {
    if (servo.waiting) return true;
  }
  return false;
}

void move(uint8_t pin, uint16_t width) {
  Servo *servo = pin ? find(pin) : nullptr;
  if (servo) headFor(*servo, width);
}

void goSafe() {
  for (Servo &servo : table) {
    if (servo.pin && servo.setting.safe) {
      if (servo.to != servo.setting.safe) headFor(servo, servo.setting.safe);
    } else if (servo.moving) {
      headFor(servo, servo.width);
    } else {
      servo.waiting = false;
    }
  }
}

void jumpToSafe() {
  for (Servo &servo : table) {
    if (servo.width && servo.setting.safe) emit(servo, servo.setting.safe);
  }
}

// Each call moves one servo on, so that the inputs are never left unread for long.
void tick(uint16_t now) {
  static uint16_t roundStart = 0;
  static uint8_t turn = 0;
  if (turn == PLACES) {
    if ((uint16_t)(now - roundStart) < STEP_MS) return;
    roundStart = now;
    turn = 0;
  }
  while (turn < PLACES - 1 && !table[turn].waiting && !table[turn].moving) ++turn;
  Servo &servo = table[turn++];
  if (servo.waiting && (uint16_t)(now - lastStart) >= START_GAP_MS) {
    lastStart = now;
    servo.waiting = false;
    servo.width = servo.to;
    headFor(servo, servo.to);
  }
  if (servo.moving) animate(servo, millis());
}

}  // namespace servos

ISR(TIMER1_COMPA_vect) { servos::pulseNext(0, OCR1A); }

#if NUM_DIGITAL_PINS > 20
ISR(TIMER1_COMPB_vect) { servos::pulseNext(1, OCR1B); }
#endif
