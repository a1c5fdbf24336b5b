# `make help` lists the targets. CC, CPPFLAGS, CFLAGS, LDFLAGS and LDLIBS are respected, and BUILD
# names the folder that receives everything generated. In a cross build, EMULATOR is the command that
# runs what was built.

BUILD ?= build
CFLAGS ?= -O2 -g
CHART_JS ?= /usr/share/javascript/chart.js/chart.min.js

MAKEFLAGS += --no-builtin-rules --no-print-directory
ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell nproc)
endif

ifneq ($(word 2,$(MAKECMDGOALS)),)

# Several goals run one after another, each in parallel within itself, so that `setup` or `clean`
# has finished before the next goal looks at the machine.
.PHONY: $(MAKECMDGOALS) goals-in-order
$(sort $(MAKECMDGOALS)): goals-in-order ; @:
goals-in-order:
	@for goal in $(MAKECMDGOALS); do $(MAKE) "$$goal" || exit; done

else

.DELETE_ON_ERROR:
.SECONDARY:
.PHONY: all help setup setup-dev demo bench bench-auto bench-barrier bench-bdwgc bench-collectors test-benchmarks clean format test test-programs \
	test-aarch64 test-matrix test-tail-calls test-browser test-papers papers picture reference test-reference test-package test-side-by-side \
	test-large test-all test-clang test-sanitizers test-stress test-threads lint lint-format lint-scripts \
	lint-tidy lint-types soak soak-programs test-valgrind fuzz fuzzers always

all: $(BUILD)/midden ## build build/midden

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.* ## \(.*\)/\1\t\2/p' GNUmakefile lisp/packaging/install.mk | expand -t 18

clean: ## remove everything that was built
	rm -rf $(BUILD)

# ---- Packages ------------------------------------------------------------------------------------

PACKAGES := gcc libc6-dev pkg-config libgmp-dev libedit-dev libunistring-dev libjansson-dev check \
	libjs-chart.js
DEV_PACKAGES := clang libclang-rt-dev clang-format clang-tidy shellcheck valgrind guile-3.0 time \
	gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user chezscheme libgc-dev hyperfine chromium \
	pngquant dpkg-dev git g++ man-db
# These are unpacked into the build folder, not installed.
AARCH64_PACKAGES := libgmp10 libgmp-dev libunistring2 libunistring-dev check libsubunit0 \
	libsubunit-dev libedit2 libtinfo6 libbsd0 libmd0 libjansson4 libjansson-dev

setup: ## install the Debian packages that the build and the tests lack
	@.ci/install-packages $(PACKAGES)

setup-dev: ## also install what lint, test-all and bench need
	@.ci/install-packages $(PACKAGES) $(DEV_PACKAGES)

# ---- Sources -------------------------------------------------------------------------------------

files_in = $(sort $(shell find $(1) -type f -name '$(2)' 2>/dev/null))
objects_of = $(patsubst %.c,$(BUILD)/%.o,$(1))

GC_SOURCES := $(call files_in,gc,*.c)
COMMAND_SOURCES := $(call files_in,$(addprefix lisp/,page cli repl lab command),*.c)
STAGE1_SOURCES := $(call files_in,lisp/stage1,*.c)
EMBED_SOURCES := $(call files_in,lisp/embed,*.c)
LISP_SOURCES := $(filter-out $(COMMAND_SOURCES) $(EMBED_SOURCES) $(STAGE1_SOURCES),$(call files_in,lisp,*.c))
SOURCES := $(GC_SOURCES) $(LISP_SOURCES) $(COMMAND_SOURCES) $(EMBED_SOURCES) $(STAGE1_SOURCES)
TEST_SOURCES := $(call files_in,tests,*.c)
EXAMPLE_SOURCES := $(call files_in,docs examples,*.c)
C_FILES := $(SOURCES) $(EXAMPLE_SOURCES) $(TEST_SOURCES)
HEADERS := $(call files_in,examples gc lisp tests,*.h)
BOOT_FILES := $(call files_in,boot,*)
SCRIPTS := $(wildcard .ci/*) $(call files_in,docs examples lisp tests,*sh)

GC_OBJECTS := $(call objects_of,$(GC_SOURCES))
# Never put these in an archive one by one: nothing names a primitive, so the linker would leave it out.
INTERPRETER_OBJECTS := $(GC_OBJECTS) $(call objects_of,$(LISP_SOURCES))
IMAGE := $(BUILD)/boot_image.o
COMMAND_OBJECTS := $(INTERPRETER_OBJECTS) $(call objects_of,$(COMMAND_SOURCES)) $(IMAGE) \
	$(BUILD)/manual_text.o $(BUILD)/page_text.o

# ---- Flags ---------------------------------------------------------------------------------------

LANGUAGE := -std=gnu11 -D_GNU_SOURCE -I. -fno-strict-aliasing
WARNINGS := -Wall -Wextra
# The command and the libraries share their objects. Only what a public header declares is visible.
LINKAGE := -fPIC -fvisibility=hidden -fno-semantic-interposition
COMPILE = $(CC) $(LANGUAGE) $(LINKAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) $(FILE_FLAGS) -MMD -MP
LINK = $(CC) $(CFLAGS) -Wl,--as-needed $(LDFLAGS)
# editline is missing here since the REPL loads it on demand: programs start faster without it.
LIBRARIES = -lgmp -lunistring -lm -ldl -pthread $(LDLIBS)
# The static archive where the compiler finds one, since each shared library slows the start.
JANSSON = $(or $(filter /%,$(shell $(CC) -print-file-name=libjansson.a)),-ljansson)
CHECK_LIBRARIES = $$(pkg-config --libs check)

if_accepted = $(shell $(CC) -Werror $(1) -fsyntax-only -xc /dev/null 2>/dev/null && echo $(1))

# The VM's instruction handlers chain by tail calls where the compiler is sure to make jumps of
# them. In other builds they return to a loop.
ifneq ($(filter -O2 -O3,$(lastword $(filter -O%,$(CFLAGS)))),)
ifeq ($(filter -fsanitize%,$(CC) $(CFLAGS)),)
$(BUILD)/lisp/vm/%.o: FILE_FLAGS = -DMIDDEN_TAIL_CALLS -foptimize-sibling-calls \
	-fno-stack-protector $(call if_accepted,-fcf-protection=none) \
	$(call if_accepted,-fno-tree-slp-vectorize)
endif
endif

# V=1 shows whole commands.
announce = $(if $(V),,@printf '  %-6s%s\n' '$(1)' '$(2)';)

# Rewrites the target only if $(1) differs from what it holds, so that it dates the last change.
record = @mkdir -p $(@D); text='$(subst ','\'',$(1))'; \
	[ "$$text" = "$$(cat $@ 2>/dev/null)" ] || printf '%s\n' "$$text" >$@

$(BUILD)/flags: always
	$(call record,$(CC) $(LANGUAGE) $(LINKAGE) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $(LDLIBS))

$(BUILD)/file-list: always
	$(call record,$(SOURCES) $(BOOT_FILES))

# ---- The interpreter -----------------------------------------------------------------------------

$(BUILD)/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(call announce,CC,$<) $(COMPILE) -c $< -o $@

# The first stage is the interpreter without its built-in libraries, which it compiles.
$(BUILD)/stage1: $(INTERPRETER_OBJECTS) $(call objects_of,$(STAGE1_SOURCES)) $(BUILD)/file-list
	$(call announce,LINK,$@) $(LINK) $(filter %.o,$^) $(LIBRARIES) -o $@

$(BUILD)/boot_image.c: $(BUILD)/stage1 $(BOOT_FILES)
	$(call announce,BOOT,$@) $(EMULATOR) $(BUILD)/stage1 boot $@ $(filter %.sld,$(BOOT_FILES))

$(BUILD)/manual_text.c: lisp/cli/manual_text.sh $(BOOT_FILES) $(BUILD)/file-list
	$(call announce,EMBED,$@) $< $(BOOT_FILES) >$@

# By its checksum, since an installed file keeps the date on which it was packaged.
$(BUILD)/chart-js: always
	$(call record,$(shell cksum '$(CHART_JS)' 2>/dev/null))

$(BUILD)/page_text.c: $(call files_in,lisp/page,*) $(BUILD)/chart-js
	$(call announce,EMBED,$@) lisp/page/embed.sh '$(CHART_JS)' >$@

$(BUILD)/no_page_text.c: lisp/page/embed.sh $(BUILD)/flags
	$(call announce,EMBED,$@) $< $(BUILD)/no-such-file >$@

$(IMAGE) $(addprefix $(BUILD)/,manual_text.o page_text.o no_page_text.o): %.o: %.c $(BUILD)/flags
	$(call announce,CC,$<) $(COMPILE) -c $< -o $@

$(BUILD)/midden: $(COMMAND_OBJECTS)
$(BUILD)/midden-without-chart-js: $(COMMAND_OBJECTS:%/page_text.o=%/no_page_text.o)
$(BUILD)/midden $(BUILD)/midden-without-chart-js:
	$(call announce,LINK,$@) $(LINK) $^ $(JANSSON) $(LIBRARIES) -o $@

demo: $(BUILD)/midden ## run the tour, which switches collectors on a live heap
	@$(BUILD)/midden examples/tour.scm

picture: $(BUILD)/midden ## redraw docs/images/report.png from a fresh comparison
	@docs/images/report.sh $<

$(BUILD)/reference: $(BUILD)/docs/reference.o $(filter-out %/command/main.o,$(COMMAND_OBJECTS))
	$(call announce,LINK,$@) $(LINK) $^ $(JANSSON) $(LIBRARIES) -o $@

$(BUILD)/reference.md: $(BUILD)/reference
	@$(EMULATOR) $< >$@

reference: $(BUILD)/reference.md ## write docs/reference.md from the declarations
	@cp $< docs/

$(BUILD)/probe: $(call objects_of,$(filter examples/experiments/%,$(EXAMPLE_SOURCES))) \
		$(filter-out %/command/main.o,$(COMMAND_OBJECTS))
	$(call announce,LINK,$@) $(LINK) $^ $(JANSSON) $(LIBRARIES) -o $@

papers: $(BUILD)/midden $(BUILD)/probe ## repeat the papers' experiments, and write docs/papers.md
	@examples/experiments/run.sh $(BUILD) full $(BUILD)/papers docs $(or $(ONLY),all)

bench: $(BUILD)/midden ## time the benchmarks beside Guile; options go in BENCH
	@examples/benchmarks/run.sh $(BENCH) $(BUILD)/midden

bench-auto: $(BUILD)/midden ## time auto beside the best fixed collector; ONLY=NAME picks programs
	@examples/benchmarks/auto.sh $< $(ONLY)

bench-barrier: $(BUILD)/midden ## time the benchmarks beside a build without the barrier's check
	@$(MAKE) BUILD=$(BUILD)/no-barrier CPPFLAGS='$(CPPFLAGS) -DGC_NO_BARRIER'
	@examples/benchmarks/run.sh --gc=mark-sweep --only=programs --peers=$(BUILD)/no-barrier/midden \
		$(BENCH) $(BUILD)/midden

$(BUILD)/trees-midden: $(BUILD)/examples/benchmarks/trees.o $(GC_OBJECTS)
	$(call announce,LINK,$@) $(LINK) $^ $(LIBRARIES) -o $@

# Without -I., under which our gc/gc.h would hide Boehm's.
$(BUILD)/trees-boehm: examples/benchmarks/trees.c $(BUILD)/flags
	$(call announce,CC,$<) $(LINK) -std=gnu11 $(WARNINGS) -DWITH_BOEHM $< -lgc -o $@

bench-bdwgc: $(BUILD)/trees-midden $(BUILD)/trees-boehm ## time gc/ from C beside the Boehm collector
	@examples/benchmarks/bdwgc.sh $^

$(BUILD)/bench-collectors: $(BUILD)/examples/benchmarks/collectors.o $(GC_OBJECTS)
	$(call announce,LINK,$@) $(LINK) $^ $(LIBRARIES) -o $@

bench-collectors: $(BUILD)/bench-collectors ## time marking, threads and switches; options go in BENCH
	@$< $(BENCH)

include lisp/packaging/install.mk

# ---- Tests ---------------------------------------------------------------------------------------

# Each NAME_test.c is a Check program; the other C files of its folder support it.
TEST_PROGRAMS := $(patsubst %.c,$(BUILD)/%,$(filter %_test.c,$(TEST_SOURCES)))
support_in = $(call objects_of,$(filter $(1)/%,$(filter-out %_test.c,$(TEST_SOURCES))))

$(filter $(BUILD)/tests/gc/%,$(TEST_PROGRAMS)): $(call support_in,tests/gc) $(GC_OBJECTS)
$(filter $(BUILD)/tests/lisp/%,$(TEST_PROGRAMS)): $(call support_in,tests/lisp) \
	$(INTERPRETER_OBJECTS) $(call objects_of,$(EMBED_SOURCES)) $(IMAGE)
$(filter $(BUILD)/tests/cli/%,$(TEST_PROGRAMS)): $(call support_in,tests/cli)
$(filter $(BUILD)/tests/lab/%,$(TEST_PROGRAMS)): $(call support_in,tests/lab) \
	$(filter-out %/main.o,$(COMMAND_OBJECTS))

# These are clients of the shared libraries, and include the headers by their installed names.
RELEASED_TESTS := $(filter $(BUILD)/tests/released/%,$(TEST_PROGRAMS))
$(RELEASED_TESTS): $(call support_in,tests/cli) $(SHARED_LIBRARIES)
$(RELEASED_TESTS): private LIBRARIES += -Wl,-rpath,'$$ORIGIN/../..'
$(RELEASED_TESTS:=.o): $(BUILD)/include
$(RELEASED_TESTS:=.o): FILE_FLAGS = -I$(BUILD)/include

$(TEST_PROGRAMS): %: %.o
	$(call announce,LINK,$@) $(LINK) $^ $(CHECK_LIBRARIES) $(JANSSON) $(LIBRARIES) -lutil -o $@

test-programs: $(BUILD)/midden $(TEST_PROGRAMS)

test: test-programs ## run the tests; ONLY=TEXT picks those whose path contains TEXT
	@EMULATOR='$(EMULATOR)' tests/run.sh --only='$(ONLY)' $(SELECTION) $(BUILD)

test-all: ## the tests, then the heavy runs below
	@$(MAKE) $(if $(TESTED),,test) test-stress test-side-by-side test-valgrind test-clang
	@$(MAKE) SLICE=2 test-threads
	@$(MAKE) SLICE=6 test-sanitizers test-aarch64

# Each of these keeps only one core busy.
test-side-by-side: test-large test-browser test-package test-benchmarks test-papers test-reference \
	test-tail-calls

test-stress: $(BUILD)/midden ## Scheme tests under --gc-stress, --gc-shuffle and --gc-verify
	@tests/run.sh --only='$(ONLY)' --stress=$(or $(SEED),1) $(BUILD)

test-large: $(BUILD)/midden ## the large and the endless jobs, at full size under every collector
	@MIDDEN_TEST_LARGE=1 TEST_SECONDS=600 tests/run.sh --only=cli/limits_test $(BUILD)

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
	@$(MAKE) BUILD=$(BUILD)/poison CPPFLAGS='$(CPPFLAGS) -DGC_POISON' soak-programs
	@tests/soak.sh $(BUILD)/poison

soak-programs: $(BUILD)/midden $(BUILD)/tests/gc/model_test

test-clang: ## the tests, built with clang -O3
	@$(MAKE) BUILD=$(BUILD)/clang CC=clang CFLAGS='-O3 -g' SELECTION=--rotate=0 test test-tail-calls

SLOWLY := CK_TIMEOUT_MULTIPLIER=10 TEST_SECONDS=600
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all
SLICE ?= 1

test-sanitizers: ## the tests, built with gcc -O0, under AddressSanitizer and UBSan
	@$(SLOWLY) $(MAKE) BUILD=$(BUILD)/sanitizers CFLAGS='-O0 -g $(SANITIZERS)' \
		SELECTION='--rotate=5 --slice=$(SLICE)' test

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

test-matrix: ## the tests with gcc and clang, at -O0 and -O3, with and without sanitizers; slow
	@for compiler in gcc clang; do for flags in -O0 -O3 '-O0 $(SANITIZERS)' '-O3 $(SANITIZERS)'; do \
		echo "$$compiler $$flags"; \
		$(SLOWLY) $(MAKE) BUILD=$(BUILD)/matrix CC=$$compiler CFLAGS="$$flags -g" \
			SELECTION='--rotate=7 --slice=$(SLICE)' test || exit; \
	done; done

test-threads: ## the tests that use threads, under ThreadSanitizer
	@$(SLOWLY) TSAN_OPTIONS='halt_on_error=1 atexit_sleep_ms=0' \
		$(MAKE) BUILD=$(BUILD)/threads CFLAGS='-O1 -g -fsanitize=thread' SELECTION='--threads --slice=$(SLICE)' test

FUZZERS := reader number expander
FUZZ_SECONDS ?= 600

fuzz: ## libFuzzer on the reader, the number parser and the expander, for FUZZ_SECONDS
	@$(MAKE) BUILD=$(BUILD)/fuzz CC=clang CFLAGS='-O1 -g -fsanitize=address,fuzzer-no-link' fuzzers
	@tests/fuzz/run.sh $(BUILD)/fuzz $(FUZZ_SECONDS) $(or $(ONLY),$(FUZZERS))

fuzzers: $(addprefix $(BUILD)/,$(FUZZERS))

$(BUILD)/expander: WRAPS = -Wl,--wrap=call_scheme,--wrap=read_source_file,--wrap=spend_effort
$(addprefix $(BUILD)/,$(FUZZERS)): $(BUILD)/%: $(BUILD)/tests/fuzz/%.o \
		$(BUILD)/tests/fuzz/driver.o $(INTERPRETER_OBJECTS) $(IMAGE)
	$(call announce,LINK,$@) $(LINK) -fsanitize=fuzzer -Wl,--wrap=require_result_bits $(WRAPS) \
		$^ $(LIBRARIES) -o $@

# ---- Lint ----------------------------------------------------------------------------------------

lint: lint-format lint-scripts lint-types lint-tidy ## check formatting, scripts, types and faults

format: ## format all C
	@clang-format -i $(C_FILES) $(HEADERS)

lint-format:
	@clang-format --dry-run --Werror $(C_FILES) $(HEADERS)

lint-scripts:
	@shellcheck --external-sources $(SCRIPTS)

lint-types: $(patsubst %.c,$(BUILD)/lint/%.types,$(SOURCES) $(EXAMPLE_SOURCES))
lint-tidy: $(patsubst %.c,$(BUILD)/lint/%.tidy,$(C_FILES))

# The examples of embedding include the headers by the names under which they are installed.
$(BUILD)/include: $(PUBLIC_HEADERS)
	@install -D -m 644 -t $@/midden $^ && touch $@

$(BUILD)/lint/examples/embedding/% $(BUILD)/lint/tests/released/%: LANGUAGE += -I$(BUILD)/include

$(BUILD)/lint/%.types: %.c $(HEADERS) | $(BUILD)/include
	@mkdir -p $(@D)
	@$(CC) $(LANGUAGE) $(WARNINGS) -Wstrict-prototypes -Wmissing-prototypes -Werror -fsyntax-only $<
	@touch $@

$(BUILD)/lint/%.tidy: %.c $(HEADERS) .clang-tidy | $(BUILD)/include
	@mkdir -p $(@D)
	$(call announce,TIDY,$<) clang-tidy --quiet $< -- $(LANGUAGE) -fno-caret-diagnostics
	@touch $@

-include $(patsubst %.c,$(BUILD)/%.d,$(C_FILES))

endif
