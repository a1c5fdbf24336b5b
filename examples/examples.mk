# The tour, the papers' experiments and the benchmarks. GNUmakefile includes this.

.PHONY: demo papers papers-compare bench bench-auto bench-barrier bench-bdwgc bench-collectors bench-heaps

demo: $(BUILD)/midden ## run the tour, which switches collectors on a live heap
	@$(BUILD)/midden examples/tour.scm

# examples/experiments/probe/simulator.c says why two functions are wrapped.
$(BUILD)/probe: $(call objects_of,$(filter examples/experiments/%,$(EXAMPLE_SOURCES))) $(COMMAND_PARTS)
	$(call announce,LINK,$@) $(LINK) -Wl,--wrap=gc_enter_phase,--wrap=gc_seconds_now $^ \
		$(JANSSON) $(LIBRARIES) -o $@

WITHOUT_BARRIER = $(MAKE) BUILD=$(BUILD)/no-barrier CPPFLAGS='$(CPPFLAGS) -DGC_NO_BARRIER'

papers: $(BUILD)/midden $(BUILD)/probe ## repeat the papers' experiments, and write docs/papers.md
	+@$(if $(filter-out all swiper,$(ONLY)),,$(WITHOUT_BARRIER) $(BUILD)/no-barrier/probe)
	@examples/experiments/run.sh $(BUILD) $(BUILD)/no-barrier full $(or $(REPEAT),1) $(or $(ONLY),all) \
		$(or $(RAW),$(BUILD)/papers) $(or $(PAGE),docs)

papers-compare: $(BUILD)/midden ## compare the verdicts of two runs of `papers`: RAW=FOLDER WITH=FOLDER
	@$< examples/experiments/compare.scm $(or $(RAW),$(BUILD)/papers) $(WITH)

bench: $(BUILD)/midden ## time the benchmarks beside Guile; options go in BENCH
	@examples/benchmarks/run.sh $(BENCH) $(BUILD)/midden

bench-auto: $(BUILD)/midden ## time auto beside the best fixed collector; ONLY=NAME picks programs
	@examples/benchmarks/auto.sh $< $(ONLY)

bench-heaps: $(BUILD)/midden $(BUILD)/probe ## the collectors in heaps of a few times the live data
	@examples/benchmarks/heaps.sh $(BUILD) $(ONLY)

bench-barrier: $(BUILD)/midden ## time the benchmarks beside a build without the barrier's check
	+@$(WITHOUT_BARRIER)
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
