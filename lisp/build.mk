# The interpreter and the midden command. GNUmakefile includes this.

CHART_JS ?= /usr/share/javascript/chart.js/chart.min.js
# The static archive where the compiler finds one, since each shared library slows the start.
JANSSON = $(or $(filter /%,$(shell $(CC) -print-file-name=libjansson.a)),-ljansson)

# Never put these in an archive one by one: nothing names a primitive, so the linker would leave it out.
INTERPRETER_OBJECTS := $(GC_OBJECTS) $(call objects_of,$(LISP_SOURCES))
IMAGE := $(BUILD)/boot_image.o
COMMAND_OBJECTS := $(INTERPRETER_OBJECTS) $(call objects_of,$(COMMAND_SOURCES)) $(IMAGE) \
	$(BUILD)/manual_text.o $(BUILD)/page_text.o
# For programs that have a main() of their own.
COMMAND_PARTS := $(filter-out %/command/main.o,$(COMMAND_OBJECTS))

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
