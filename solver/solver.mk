# libcuspon. Programs link $(SOLVER_LIB) and $(SOLVER_LIBS).

SOLVER_SOURCES := $(sort $(wildcard solver/*.c solver/*/*.c))
SOLVER_OBJECTS := $(SOLVER_SOURCES:%.c=$(BUILD)/%.o)
SOLVER_LIB := $(BUILD)/libcuspon.a
SOLVER_LIBS := -lm
SOLVER_CFLAGS := -Isolver -fPIC -fvisibility=hidden -fno-math-errno

# Only the kernels are built for wider instruction sets, and one set is chosen at run time.
$(BUILD)/solver/simd/%.o: SOLVER_CFLAGS += -ffp-contract=fast
ifneq ($(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null)),)
$(BUILD)/solver/simd/avx512.o: SOLVER_CFLAGS += -mavx512f -mavx512dq -mfma
$(BUILD)/solver/simd/avx2.o: SOLVER_CFLAGS += -mavx2 -mfma
endif

$(BUILD)/solver/%.o: solver/%.c
	@mkdir -p $(@D)
	$(CC) $(CPPFLAGS) $(ALL_CFLAGS) $(SOLVER_CFLAGS) -c $< -o $@

$(SOLVER_LIB): $(SOLVER_OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

-include $(SOLVER_OBJECTS:.o=.d)
