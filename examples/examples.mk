# The tour, the papers' experiments and the benchmarks. GNUmakefile includes this.

.PHONY: demo papers bench bench-auto bench-barrier bench-bdwgc bench-collectors bench-heaps

demo: $(BUILD)/midden ## run the tour, which switches collectors on a live heap
	@$(BUILD)/midden examples/tour.scm

$(BUILD)/probe: $(call objects_of,$(filter examples/experiments/%,$(EXAMPLE_SOURCES))) $(COMMAND_PARTS)
	$(call announce,LINK,$@) $(LINK) $^ $(JANSSON) $(LIBRARIES) -o $@

papers: $(BUILD)/midden $(BUILD)/probe ## repeat the papers' experiments, and write docs/papers.md
	@examples/experiments/run.sh $(BUILD) full $(BUILD)/papers docs $(or $(ONLY),all)

bench: $(BUILD)/midden ## time the benchmarks beside Guile; options go in BENCH
	@examples/benchmarks/run.sh $(BENCH) $(BUILD)/midden

bench-auto: $(BUILD)/midden ## time auto beside the best fixed collector; ONLY=NAME picks programs
	@examples/benchmarks/auto.sh $< $(ONLY)

bench-heaps: $(BUILD)/midden ## the collectors in heaps of a few times the live data
	@examples/benchmarks/heaps.sh $< $(ONLY)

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
