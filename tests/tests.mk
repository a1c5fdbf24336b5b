# The tests, in this build and in others. GNUmakefile includes this.

.PHONY: test-programs test test-unrotated test-all test-side-by-side test-stress test-large test-benchmarks \
	test-browser test-package test-reference test-papers test-tail-calls test-valgrind soak \
	soak-programs test-clang test-sanitizers test-aarch64 test-musl test-matrix test-threads fuzz fuzzers

CHECK_LIBRARIES = $$(pkg-config --libs check)

# Each NAME_test.c is a Check program; the other C files of its folder support it.
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(filter %_test.c,$(TEST_SOURCES)))
support_in = $(call objects_of,$(filter $(1)/%,$(filter-out %_test.c,$(TEST_SOURCES))))

$(filter $(BUILD)/tests/gc/%,$(TEST_PROGRAMS)): $(call support_in,tests/gc) $(GC_OBJECTS)
$(filter $(BUILD)/tests/lisp/%,$(TEST_PROGRAMS)): $(call support_in,tests/lisp) \
	$(INTERPRETER_OBJECTS) $(call objects_of,$(EMBED_SOURCES)) $(IMAGE)
$(filter $(BUILD)/tests/cli/%,$(TEST_PROGRAMS)): $(call support_in,tests/cli)
$(filter $(BUILD)/tests/lab/%,$(TEST_PROGRAMS)): $(call support_in,tests/lab) $(COMMAND_PARTS)

# These are clients of the shared libraries, and include the headers by their installed names.
RELEASED_TESTS := $(filter $(BUILD)/tests/released/%,$(TEST_PROGRAMS))
$(RELEASED_TESTS): $(call support_in,tests/cli) $(SHARED_LIBRARIES)
$(RELEASED_TESTS): private LIBRARIES += -Wl,-rpath,'$$ORIGIN/../..'
$(RELEASED_TESTS:=.o): $(BUILD)/include
$(RELEASED_TESTS:=.o): FILE_FLAGS = -I$(BUILD)/include

$(TEST_PROGRAMS): %: %.o
	$(call announce,LINK,$@) $(LINK) $^ $(CHECK_LIBRARIES) $(JANSSON) $(LIBRARIES) -lutil -o $@

test-programs: $(BUILD)/midden $(TEST_PROGRAMS)

# The collectors take turns, to keep the time down. TURN=1 and TURN=2 run the other combinations.
SELECTION ?= $(if $(ONLY),,--rotate=$(or $(TURN),0) --stride=3)

test: test-programs ## run the tests; ONLY=TEXT picks those whose path contains TEXT
	@EMULATOR='$(EMULATOR)' tests/run.sh --only='$(ONLY)' $(SELECTION) $(BUILD)

test-unrotated: ## the tests, with every combination of programs, collectors and options
	@$(MAKE) SELECTION= test

test-all: ## those, then the heavy runs below
	@$(MAKE) test-unrotated test-stress test-side-by-side test-valgrind test-clang
	@$(MAKE) SLICE=4 test-threads
	@$(MAKE) SLICE=6 test-sanitizers test-musl
	@$(MAKE) SLICE=12 test-aarch64

# Each of these keeps only one core busy.
test-side-by-side: test-large test-browser test-package test-benchmarks test-papers test-reference \
	test-tail-calls

test-stress: $(BUILD)/midden ## Scheme tests under --gc-stress, --gc-shuffle and --gc-verify
	@tests/run.sh --only='$(ONLY)' --stress=$(or $(SEED),1) $(BUILD)

test-large: $(BUILD)/midden ## the large and the endless jobs, at full size under every collector
	@MIDDEN_TEST_LARGE=1 TEST_SECONDS=600 tests/run.sh --only=$(or $(ONLY),cli/limits_test) $(BUILD)

test-benchmarks: $(BUILD)/midden ## check that the benchmarks print the same with the optimiser off
	@for program in examples/benchmarks/*.scm examples/benchmarks/phased/*.scm; do \
		optimised=$$($< $$program) && plain=$$($< --no-optimise $$program) && \
			[ "$$optimised" = "$$plain" ] || { echo "FAIL $$program"; exit 1; }; \
	done

test-browser: $(BUILD)/midden $(BUILD)/midden-without-chart-js ## check the report's page in headless Chromium
	@tests/browser/run.sh $^

test-package: ## install from a clone and from a Debian package, and build the examples against them
	@tests/package.sh

test-reference: $(BUILD)/reference.md ## check that docs/reference.md is up to date
	@diff docs/reference.md $< || { echo 'run make reference'; exit 1; }

test-papers: $(BUILD)/midden $(BUILD)/probe ## the papers' experiments at a tiny scale
	@tests/papers.sh $(BUILD)

test-tail-calls: $(BUILD)/midden ## check that the VM's handlers jump to each other
	@OBJDUMP=$$($(CC) -print-prog-name=objdump) tests/tail_calls.sh $<

test-valgrind: $(BUILD)/midden ## Scheme tests under valgrind, one for each collector
	@tests/valgrind.sh $(BUILD)

soak: ## stress with fresh seeds and options and poisoned free memory, for SOAK_SECONDS
	@$(MAKE) BUILD=$(BUILD)/poison CPPFLAGS='$(CPPFLAGS) $(CHECKING) -DGC_POISON' soak-programs
	@tests/soak.sh $(BUILD)/poison

soak-programs: $(BUILD)/midden $(BUILD)/tests/gc/model_test

test-clang: ## the tests, built with clang -O3
	@$(MAKE) BUILD=$(BUILD)/clang CC=clang CFLAGS='-O3 -g' SELECTION=--rotate=0 test test-tail-calls

SLOWLY := CK_TIMEOUT_MULTIPLIER=10 TEST_SECONDS=600
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all $(CHECKING)
SLICE ?= 1

test-sanitizers: ## the tests, built with gcc -O0, under AddressSanitizer and UBSan
	@$(SLOWLY) $(MAKE) BUILD=$(BUILD)/sanitizers CFLAGS='-O0 -g $(SANITIZERS)' \
		SELECTION='--rotate=5 --slice=$(SLICE)' test

# These are unpacked into the build folder, not installed. libunistring's number differs from one
# release of Debian to the next, so a pattern of apt's finds it.
AARCH64_PACKAGES := libgmp10 libgmp-dev '?name(^libunistring[0-9]+$$)' libunistring-dev check \
	libsubunit0 libsubunit-dev libedit2 libtinfo6 libbsd0 libmd0 libjansson4 libjansson-dev
SYSROOT := $(abspath $(BUILD))/aarch64-packages
SYSROOT_LIBRARIES := $(SYSROOT)/usr/lib/aarch64-linux-gnu:$(SYSROOT)/lib/aarch64-linux-gnu

$(SYSROOT)/unpacked:
	@.ci/unpack-packages arm64 $(@D) $(AARCH64_PACKAGES)
	@touch $@

test-aarch64: $(SYSROOT)/unpacked ## the tests, built for AArch64 with gcc -O3, under qemu-user
	@$(SLOWLY) $(MAKE) BUILD=$(BUILD)/aarch64 CC=aarch64-linux-gnu-gcc CFLAGS='-O3 -g' \
		CPPFLAGS='-isystem $(SYSROOT)/usr/include -isystem $(SYSROOT)/usr/include/aarch64-linux-gnu' \
		LDFLAGS='-L$(SYSROOT)/usr/lib/aarch64-linux-gnu' \
		EMULATOR='qemu-aarch64 -L /usr/aarch64-linux-gnu -E LD_LIBRARY_PATH=$(SYSROOT_LIBRARIES)' \
		SELECTION='--rotate=3 --slice=$(SLICE)' test test-tail-calls

BORROWED := $(abspath $(BUILD))/musl-libraries

test-musl: ## the tests, built and run with musl in place of glibc
	@.ci/install-packages musl-tools
	@tests/musl/borrow_libraries.sh $(BORROWED)
	@$(MAKE) BUILD=$(BUILD)/musl CC=musl-gcc CPPFLAGS='-isystem $(BORROWED)/include' \
		LDFLAGS='-L$(BORROWED)/lib -Wl,-rpath,$(BORROWED)/lib,--allow-shlib-undefined' \
		LDLIBS='-Wl,--no-as-needed -lglibc-names' SELECTION='--rotate=1 --slice=$(SLICE)' test

test-matrix: ## the tests with gcc and clang, at -O0 and -O3, with and without sanitizers; slow
	@for compiler in gcc clang; do for flags in -O0 -O3 '-O0 $(SANITIZERS)' '-O3 $(SANITIZERS)'; do \
		echo "$$compiler $$flags"; \
		$(SLOWLY) $(MAKE) BUILD=$(BUILD)/matrix CC=$$compiler CFLAGS="$$flags -g" \
			SELECTION='--rotate=7 --slice=$(SLICE)' test || exit; \
	done; done

test-threads: ## the tests that use threads, under ThreadSanitizer
	@$(SLOWLY) TSAN_OPTIONS='halt_on_error=1 atexit_sleep_ms=0' \
		$(MAKE) BUILD=$(BUILD)/threads CFLAGS='-O1 -g -fsanitize=thread $(CHECKING)' \
		SELECTION='--threads --slice=$(SLICE)' test

FUZZERS := reader number expander
FUZZ_SECONDS ?= 600

fuzz: ## libFuzzer on the reader, the number parser and the expander, for FUZZ_SECONDS
	@$(MAKE) BUILD=$(BUILD)/fuzz CC=clang \
		CFLAGS='-O1 -g -fsanitize=address,fuzzer-no-link $(CHECKING)' fuzzers
	@tests/fuzz/run.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(or $(ONLY),$(FUZZERS))

fuzzers: $(addprefix $(BUILD)/,$(FUZZERS))

$(BUILD)/expander: WRAPS = -Wl,--wrap=call_scheme,--wrap=read_source_file,--wrap=spend_effort
$(addprefix $(BUILD)/,$(FUZZERS)): $(BUILD)/%: $(BUILD)/tests/fuzz/%.o \
		$(BUILD)/tests/fuzz/driver.o $(INTERPRETER_OBJECTS) $(IMAGE)
	$(call announce,LINK,$@) $(LINK) -fsanitize=fuzzer -Wl,--wrap=require_result_bits $(WRAPS) \
		$^ $(LIBRARIES) -o $@
