# libcuspon. Programs link $(SOLVER_LIB) and $(SOLVER_LIBS).

SOLVER_SOURCES := $(sort $(wildcard solver/*.c solver/*/*.c))
SOLVER_OBJECTS := $(SOLVER_SOURCES:%.c=$(BUILD)/%.o)
SOLVER_LIB := $(BUILD)/libcuspon.a
SOLVER_LIBS := -llapack -lm
SOLVER_CFLAGS := -Isolver -fPIC -fvisibility=hidden -fno-math-errno

$(BUILD)/solver/%.o: solver/%.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(ALL_CFLAGS) $(SOLVER_CFLAGS) -c $< -o $@

$(SOLVER_LIB): $(SOLVER_OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

-include $(SOLVER_OBJECTS:.o=.d)
