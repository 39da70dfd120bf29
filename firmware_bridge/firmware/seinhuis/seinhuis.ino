// The seinhuis firmware, for Uno, Nano and Mega. It knows pins and nothing of railways: the host
// configures it at each connection. docs/protocol.md describes the messages.

#include <Arduino.h>
#include <avr/eeprom.h>
#include <avr/wdt.h>

#include "bus.h"
#include "expanders.h"
#include "frames.h"
#include "pins.h"
#include "servos.h"

namespace {

const uint8_t VERSION = 4;
const uint16_t DEADLINE_MS = 500;
const uint8_t NAME_LENGTH = 16;
const uint8_t NAME_FORMAT = 1;  // in EEPROM byte 0, with the name after it

enum Message : uint8_t {
  HELLO = 1, NAME, INPUT_PIN, LEVEL_PIN, PULSE_PIN, SERVO_PIN, ARM, SET, BEAT, THROTTLE_PIN, EXPANDER
};
enum Reply : uint8_t { IDENTITY = 0x81, STATUS, FAULT };
enum Phase : uint8_t { SAFE, STARTING, ARMED };
enum Flag : uint8_t { ACTIVE_LOW = 1, BOUNCE = 2, HOLD = 4, BRIEF = 8, ADOPT = 16 };

volatile bool armed = false;
bool mayArm = false;  // only once after each hello, so that a late ARM cannot undo a trip
bool statusDue = false;
uint8_t expected = 0;  // the number of the next frame
uint16_t lastBeat = 0;
expanders::Fault fault = {expanders::NONE, 0};  // that disarmed the board

uint16_t wordAt(const uint8_t *bytes) { return bytes[0] | (uint16_t)bytes[1] << 8; }

void goSafe() {
  armed = false;
  pins::goSafe();
  servos::goSafe();
}

void sendIdentity() {
  uint8_t reply[3 + NAME_LENGTH] = {IDENTITY, VERSION, NUM_DIGITAL_PINS};
  if (eeprom_read_byte(nullptr) == NAME_FORMAT) eeprom_read_block(reply + 3, (const void *)1, NAME_LENGTH);
  frames::send(reply, sizeof reply);
}

uint8_t statusLength() { return 3 + (expanders::endOfPins() + 7) / 8; }

// Answers with the phase and the inputs. After a fault on the bus it tells of that instead, until the next HELLO.
void sendStatus() {
  Phase phase = SAFE;
  if (armed) phase = servos::starting() || expanders::starting() ? STARTING : ARMED;
  uint8_t reply[3 + pins::INPUT_BYTES] = {STATUS, expected, phase};
  memcpy(reply + 3, pins::inputs, pins::INPUT_BYTES);
  const uint8_t trouble[] = {FAULT, fault.address, fault.trouble};
  if (fault.trouble) {
    frames::send(trouble, sizeof trouble);
  } else {
    frames::send(reply, statusLength());
  }
  pins::reported();
  statusDue = false;
}

void greet() {
  goSafe();
  pins::forget();
  servos::forget();
  expanders::forget();
  fault.trouble = expanders::NONE;
  expected = 0;
  mayArm = true;
  sendIdentity();
}

bool exists(uint8_t pin) {
  return pin >= 2 && pin < expanders::endOfPins() && (pin < NUM_DIGITAL_PINS || pin >= expanders::FIRST_PIN);
}

void attach(uint8_t place, uint8_t address) {
  if (place >= expanders::MOST || !expanders::attach(place, address)) return;
  const uint8_t first = expanders::FIRST_PIN + place * expanders::PINS_EACH;
  for (uint8_t pin = first; pin < first + expanders::PINS_EACH; ++pin) servos::drop(pin);
  pins::vacate(first, expanders::PINS_EACH);
}

void configure(uint8_t type, const uint8_t *body, uint8_t length) {
  const uint8_t pin = body[0], flags = body[1];
  if (length < 2 || !exists(pin)) return;
  if (type != SERVO_PIN) servos::drop(pin);
  if (type == INPUT_PIN && length == 2) {
    pins::asInput(pin, flags & ACTIVE_LOW, flags & BRIEF);
  } else if (type == LEVEL_PIN && length == 4) {
    pins::asLevel(pin, flags & ACTIVE_LOW, body[2], body[3], flags & ADOPT);
  } else if (type == PULSE_PIN && length == 4) {
    pins::asPulse(pin, flags & ACTIVE_LOW, wordAt(body + 2));
  } else if (type == THROTTLE_PIN && length == 2 && pin < NUM_DIGITAL_PINS) {
    pins::asThrottle(pin);
  } else if (type == SERVO_PIN && length == 12) {
    const servos::Setting setting = {wordAt(body + 2), wordAt(body + 4),      wordAt(body + 6),
                                     wordAt(body + 8), (flags & BOUNCE) != 0, (flags & HOLD) != 0};
    pins::asServo(pin);
    servos::configure(pin, setting, wordAt(body + 10));
    if (armed) servos::move(pin, wordAt(body + 10));
  }
}

void obey(uint8_t type, const uint8_t *body, uint8_t length) {
  if (type == BEAT && length == 2) {
    lastBeat = millis();
    pins::alignFlashing(wordAt(body));
  } else if (type == SET && length == 3) {
    if (armed && exists(body[0])) {
      pins::set(body[0], body[1]);
      servos::move(body[0], wordAt(body + 1));
    }
  } else if (type == ARM && mayArm) {
    mayArm = false;
    pins::arm();
    servos::arm();
    expanders::arm();
    lastBeat = millis();
    armed = true;
  } else if (type == NAME && length == NAME_LENGTH && !armed) {
    eeprom_update_block(body, (void *)1, NAME_LENGTH);
    eeprom_update_byte(nullptr, NAME_FORMAT);
  } else if (type == EXPANDER && length == 2 && !armed) {
    attach(body[0], body[1]);
  } else if ((type >= INPUT_PIN && type <= SERVO_PIN) || type == THROTTLE_PIN) {
    configure(type, body, length);
  }
}

// All frames but HELLO are numbered, and taken only in turn.
// So a heartbeat counts only if nothing before it was lost.
void receive(const uint8_t *frame, uint8_t length) {
  if (length == 1 && frame[0] == HELLO) return greet();
  if (length >= 2 && frame[1] == expected) {
    ++expected;
    obey(frame[0], frame + 2, length - 2);
  }
  statusDue = true;
}

void readInputs() {
  if (pins::readInputs()) statusDue = true;
}

// The expanders are served while the board is safe too, since their outputs have to get there.
void serveExpanders(uint16_t now) {
  const expanders::Fault found = expanders::tick(now, pins::inputs + pins::OWN_INPUT_BYTES, statusDue);
  if (found.trouble && armed) {
    goSafe();
    fault = found;
    statusDue = true;
  }
}

}  // namespace

// The main loop has hung. The watchdog never resets the chip, because the old Nano bootloader would not return.
ISR(WDT_vect) {
  goSafe();
  servos::jumpToSafe();
  sei();  // The servos' pulses go on while the expanders are told.
  expanders::flush();
}

void setup() {
  cli();
  MCUSR = 0;
  wdt_reset();
  WDTCSR = _BV(WDCE) | _BV(WDE);
  WDTCSR = _BV(WDIE) | _BV(WDP2);  // interrupt only, after 250 ms
  sei();
  Serial.begin(115200);
  servos::begin();
  expanders::begin();
  bus::betweenBytes = readInputs;
  sendIdentity();
}

void loop() {
  wdt_reset();
  frames::poll(receive);
  const uint16_t now = millis();
  if (armed && (uint16_t)(now - lastBeat) > DEADLINE_MS) {
    goSafe();
    statusDue = true;
  }
  pins::tick(now);
  // A busy lap on a Mega is so long that one look at the inputs would cut a short pulse too short.
  readInputs();
  servos::tick(now);
  readInputs();
  serveExpanders(now);
  if (statusDue && frames::hasRoom(statusLength())) sendStatus();
}
