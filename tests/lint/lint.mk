# The checks of the source. GNUmakefile includes this.

.PHONY: lint format lint-format lint-scripts lint-layers lint-types lint-tidy

HEADERS := $(call files_in,examples gc lisp tests,*.h)
SCRIPTS := $(wildcard .ci/*) $(call files_in,docs examples lisp tests,*sh)

lint: lint-format lint-scripts lint-types lint-layers lint-tidy ## check formatting, scripts, types, layers and faults

format: ## format all C
	@clang-format -i $(C_FILES) $(HEADERS)

lint-format:
	@clang-format --dry-run --Werror $(C_FILES) $(HEADERS)

lint-scripts:
	@shellcheck --external-sources $(SCRIPTS)

lint-layers: $(call objects_of,$(SOURCES))
	@tests/lint/layers.sh $(BUILD) gc lisp

lint-types: $(patsubst %.c,$(BUILD)/lint/%.types,$(SOURCES) $(EXAMPLE_SOURCES))
lint-tidy: $(patsubst %.c,$(BUILD)/lint/%.tidy,$(C_FILES))

$(BUILD)/lint/examples/embedding/% $(BUILD)/lint/tests/released/%: LANGUAGE += -I$(BUILD)/include

CHECK_TYPES = $(CC) $(LANGUAGE) $(WARNINGS) -Wstrict-prototypes -Wmissing-prototypes -Werror -fsyntax-only

$(BUILD)/lint/%.types: %.c $(HEADERS) | $(BUILD)/include
	@mkdir -p $(@D)
	@$(CHECK_TYPES) $< && $(CHECK_TYPES) $(CHECKING) $<
	@touch $@

# The analyser gives a function up after so many steps. Its default of 225000 takes eight minutes.
ANALYSIS := -fno-caret-diagnostics -Xclang -analyzer-config -Xclang max-nodes=30000

$(BUILD)/lint/%.tidy: %.c $(HEADERS) .clang-tidy | $(BUILD)/include
	@mkdir -p $(@D)
	$(call announce,TIDY,$<) clang-tidy --quiet $< -- $(LANGUAGE) $(CHECKING) $(ANALYSIS)
	@touch $@
