# Each folder's rules stand beside its code, in a .mk file.
#
#   BUILD=dir        where everything made goes
#   SANITIZE=list    build with -fsanitize=list; give it a BUILD of its own
#   WERROR=1         warnings are errors (the default when CI is set)

BUILD ?= build
PYTHON ?= /usr/bin/python3
CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g
WERROR ?= $(if $(CI),1)

SANITIZE_FLAGS = $(if $(SANITIZE),-fsanitize=$(SANITIZE) -fno-sanitize-recover=all -fno-omit-frame-pointer)
COMMON_FLAGS = -Wall -Wextra -Wshadow -Wvla -Wformat=2 $(if $(WERROR),-Werror) $(SANITIZE_FLAGS) -MMD -MP
ALL_CFLAGS = -std=c11 $(COMMON_FLAGS) $(CFLAGS)
ALL_CXXFLAGS = -std=c++17 $(COMMON_FLAGS) $(CXXFLAGS)
ALL_LDFLAGS = $(SANITIZE_FLAGS) $(LDFLAGS)

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.PHONY: all clean

all: $(BUILD)/cuspon

include solver/solver.mk
-include server/server.mk

clean:
	rm -rf $(BUILD)
