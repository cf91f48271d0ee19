# Builds and tests the C core without Python, with warnings as errors.
# Set CC and RUN to cross-compile and emulate, EXTRA for more flags, and OUT to keep builds apart.
OUT ?= ../build/c
FLAGS := -std=c11 -O2 -ffp-contract=off -I. -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wvla -Werror $(EXTRA)
HEADERS := $(shell find . -name '*.h' -o -name '*.inc')
OBJECTS := $(patsubst ./%.c,$(OUT)/%.o,$(shell find . -name '*.c' ! -path './tests/*'))
TESTS := $(patsubst %.c,$(OUT)/%,$(wildcard tests/test_*.c))

.PHONY: all objects test
.SECONDARY:

all: $(TESTS)

objects: $(OBJECTS) $(TESTS:=.o)

test: $(TESTS)
	@set -e; for program in $(TESTS); do echo $(RUN) $$program; $(RUN) $$program; done

$(OUT)/%.o: %.c $(HEADERS)
	@mkdir -p $(@D)
	@$(CC) $(FLAGS) -c $< -o $@

$(TESTS): %: %.o $(OBJECTS)
	@$(CC) $(EXTRA) $^ -lm -o $@
