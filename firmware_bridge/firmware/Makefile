# Builds the shipped images with Debian's gcc-avr, avr-libc and arduino-core-avr.
OUT ?= images
ARDUINO ?= /usr/share/arduino/hardware/arduino/avr
CORE = $(ARDUINO)/cores/arduino
SKETCH = $(sort $(wildcard seinhuis/*.cpp))
CORE_CXX = $(addprefix $(CORE)/,main.cpp HardwareSerial.cpp HardwareSerial0.cpp Print.cpp abi.cpp)
CORE_C = $(addprefix $(CORE)/,wiring.c wiring_digital.c hooks.c)
FLAGS = -Os -DF_CPU=16000000L -DARDUINO=10807 -DDECIMAL_DIG=__DECIMAL_DIG__ -I $(CORE) \
	-ffunction-sections -fdata-sections -Wl,--gc-sections -fno-exceptions

all: $(OUT)/uno.hex $(OUT)/mega.hex

$(OUT)/uno.hex: CHIP = -mmcu=atmega328p -I $(ARDUINO)/variants/standard
$(OUT)/mega.hex: CHIP = -mmcu=atmega2560 -I $(ARDUINO)/variants/mega

$(OUT)/%.hex: $(wildcard seinhuis/*) Makefile
	avr-g++ $(CHIP) $(FLAGS) -std=gnu++11 -Wall -Wextra -Werror -fsyntax-only -x c++ seinhuis/seinhuis.ino $(SKETCH)
	avr-gcc $(CHIP) $(FLAGS) -w -std=gnu++11 -x c++ seinhuis/seinhuis.ino $(SKETCH) $(CORE_CXX) -x c $(CORE_C) -o $@.elf
	avr-objcopy -O ihex -R .eeprom $@.elf $@
	rm $@.elf
