# The parts of the manual that are generated. GNUmakefile includes this.

.PHONY: picture reference

picture: $(BUILD)/midden ## redraw docs/images/report.png from a fresh comparison
	@docs/images/report.sh $<

$(BUILD)/reference: $(BUILD)/docs/reference.o $(COMMAND_PARTS)
	$(call announce,LINK,$@) $(LINK) $^ $(JANSSON) $(LIBRARIES) -o $@

$(BUILD)/reference.md: $(BUILD)/reference
	@$(EMULATOR) $< >$@

reference: $(BUILD)/reference.md ## write docs/reference.md from the declarations
	@cp $< docs/
