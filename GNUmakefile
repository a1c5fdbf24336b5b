# `make help` lists the targets. CC, CPPFLAGS, CFLAGS, LDFLAGS and LDLIBS are respected, and BUILD
# names the folder that receives everything generated. In a cross build, EMULATOR is the command that
# runs what was built. This file has what all jobs share, and PARTS names the files of their rules.

BUILD ?= build
CFLAGS ?= -O2 -g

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
.PHONY: all help clean setup setup-dev always

all: $(BUILD)/midden ## build build/midden

help: ## list the targets
	@sed -n 's/^\([a-z0-9-]*\):.* ## \(.*\)/\1\t\2/p' GNUmakefile $(PARTS) | expand -t 18

clean: ## remove everything that was built
	rm -rf $(BUILD)

# ---- Packages ------------------------------------------------------------------------------------

PACKAGES := gcc libc6-dev pkg-config libgmp-dev libedit-dev libunistring-dev libjansson-dev check \
	libjs-chart.js
DEV_PACKAGES := clang libclang-rt-dev clang-format clang-tidy shellcheck valgrind guile-3.0 time \
	gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user chezscheme libgc-dev hyperfine chromium \
	pngquant dpkg-dev lintian git g++ man-db musl-tools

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
BOOT_FILES := $(call files_in,boot,*)

GC_OBJECTS := $(call objects_of,$(GC_SOURCES))

# ---- Flags ---------------------------------------------------------------------------------------

LANGUAGE := -std=gnu11 -D_GNU_SOURCE -I. -fno-strict-aliasing
WARNINGS := -Wall -Wextra
# Turns the assertions on.
CHECKING := -DGC_CHECKING
# The command and the libraries share their objects. Only what a public header declares is visible.
LINKAGE := -fPIC -fvisibility=hidden -fno-semantic-interposition
COMPILE = $(CC) $(LANGUAGE) $(LINKAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS) $(FILE_FLAGS) -MMD -MP
LINK = $(CC) $(CFLAGS) -Wl,--as-needed $(LDFLAGS)
# editline is missing here since the REPL loads it on demand: programs start faster without it.
LIBRARIES = -lgmp -lunistring -lm -ldl -pthread $(LDLIBS)

# V=1 shows whole commands.
announce = $(if $(V),,@printf '  %-6s%s\n' '$(1)' '$(2)';)

# Rewrites the target only if $(1) differs from what it holds, so that it dates the last change.
record = @mkdir -p $(@D); text='$(subst ','\'',$(1))'; \
	[ "$$text" = "$$(cat $@ 2>/dev/null)" ] || printf '%s\n' "$$text" >$@

$(BUILD)/flags: always
	$(call record,$(CC) $(LANGUAGE) $(LINKAGE) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) $(LDLIBS))

$(BUILD)/file-list: always
	$(call record,$(SOURCES) $(BOOT_FILES))

$(BUILD)/%.o: %.c $(BUILD)/flags
	@mkdir -p $(@D)
	$(call announce,CC,$<) $(COMPILE) -c $< -o $@

# ---- The parts -----------------------------------------------------------------------------------

# In this order, since each may name what those before it define.
PARTS := lisp/build.mk lisp/packaging/install.mk examples/examples.mk docs/docs.mk tests/tests.mk \
	tests/lint/lint.mk
include $(PARTS)

-include $(patsubst %.c,$(BUILD)/%.d,$(C_FILES))

endif
