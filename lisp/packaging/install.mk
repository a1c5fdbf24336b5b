# The libraries, `make install` and `make deb`. GNUmakefile includes this.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)

VERSION := $(shell sed -n 's/^.define MIDDEN_VERSION "\(.*\)"/\1/p' lisp/midden.h)
# Raise it when a program that was linked to the libraries would have to be compiled again.
ABI := 0
LIBRARY_NAMES := midden-gc midden
PUBLIC_HEADERS := $(wildcard gc/*.h) lisp/midden.h
ARCHIVES := $(LIBRARY_NAMES:%=$(BUILD)/lib%.a)
SHARED_LIBRARIES := $(LIBRARY_NAMES:%=$(BUILD)/lib%.so.$(ABI))

.PHONY: libraries install uninstall deb

libraries: $(ARCHIVES) $(SHARED_LIBRARIES) ## build libmidden-gc and libmidden, static and shared

$(BUILD)/libmidden-gc.o $(BUILD)/libmidden-gc.so.$(ABI): $(GC_OBJECTS)
$(BUILD)/libmidden.o $(BUILD)/libmidden.so.$(ABI): $(call objects_of,$(LISP_SOURCES) $(EMBED_SOURCES)) $(IMAGE)
$(BUILD)/libmidden.so.$(ABI): $(BUILD)/libmidden-gc.so.$(ABI)
$(BUILD)/libmidden.so.$(ABI): SEARCH_PATH = -Wl,-rpath,'$$ORIGIN'

# One object, so that no primitive is left out and all but the interface can be made local.
$(ARCHIVES:.a=.o):
	$(call announce,LINK,$@) $(CC) $(CFLAGS) -r -nostdlib \
		$(if $(filter -flto%,$(CFLAGS)),-flinker-output=nolto-rel) $^ -o $@
	@$(OBJCOPY) --localize-hidden $@

$(ARCHIVES): %.a: %.o
	$(call announce,AR,$@) rm -f $@ && $(AR) rcs $@ $<

$(SHARED_LIBRARIES): lisp/packaging/exports.map
	$(call announce,LINK,$@) $(LINK) -shared -Wl,-soname,$(@F),--version-script=lisp/packaging/exports.map \
		$(SEARCH_PATH) $(filter-out %.map,$^) $(LIBRARIES) -o $@

# Some examples and tests include the headers by the names under which they are installed.
$(BUILD)/include: $(PUBLIC_HEADERS)
	@install -D -m 644 -t $@/midden $^ && touch $@

MANUAL_PAGE = $(DESTDIR)$(DATADIR)/man/man1/midden.1
COMPLETION = $(DESTDIR)$(DATADIR)/bash-completion/completions/midden

install: $(BUILD)/midden libraries ## install below PREFIX (/usr/local), inside DESTDIR if it is set
	@install -D -m 755 $(BUILD)/midden '$(DESTDIR)$(BINDIR)/midden'
	@install -D -m 644 lisp/packaging/midden.1 '$(MANUAL_PAGE)'
	@install -D -m 644 lisp/packaging/midden.bash '$(COMPLETION)'
	@install -D -m 644 -t '$(DESTDIR)$(INCLUDEDIR)/midden' $(PUBLIC_HEADERS)
	@install -D -m 644 -t '$(DESTDIR)$(LIBDIR)' $(ARCHIVES) $(SHARED_LIBRARIES)
	@set -e; for name in $(LIBRARY_NAMES); do \
		ln -sf lib$$name.so.$(ABI) '$(DESTDIR)$(LIBDIR)'/lib$$name.so; \
		sed -e 's|@VERSION@|$(VERSION)|' -e 's|@LIBDIR@|$(LIBDIR)|' -e 's|@INCLUDEDIR@|$(INCLUDEDIR)|' \
			-e '/^[a-z]*=/s/ /\\ /g' lisp/packaging/$$name.pc.in | \
			install -D -m 644 /dev/stdin '$(DESTDIR)$(LIBDIR)'/pkgconfig/$$name.pc; \
	done
	@$(REFRESH_LOADER)
	@echo 'Installed $(DESTDIR)$(BINDIR)/midden'

uninstall: ## remove what install put there
	@rm -f '$(DESTDIR)$(BINDIR)/midden' '$(MANUAL_PAGE)' '$(COMPLETION)' \
		$(addprefix '$(DESTDIR)$(INCLUDEDIR)/midden'/,$(notdir $(PUBLIC_HEADERS))) \
		$(foreach name,$(LIBRARY_NAMES),$(addprefix '$(DESTDIR)$(LIBDIR)'/, \
			lib$(name).a lib$(name).so lib$(name).so.$(ABI) pkgconfig/$(name).pc))
	@rmdir '$(DESTDIR)$(INCLUDEDIR)/midden' 2>/dev/null || true
	@$(REFRESH_LOADER)

# The loader finds the libraries of system folders through a cache, which only root may rewrite.
REFRESH_LOADER = $(if $(DESTDIR),true,case '$(LIBDIR)' in (/usr/*) ldconfig 2>/dev/null || true ;; esac)

deb: ## build a Debian package in build/
	@.ci/install-packages dpkg-dev
	@rm -rf $(BUILD)/deb
	@$(MAKE) install DESTDIR=$(BUILD)/deb/debian/midden PREFIX=/usr \
		LIBDIR=/usr/lib/$$(dpkg-architecture -q DEB_HOST_MULTIARCH) >/dev/null
	@lisp/packaging/notices.sh '$(CHART_JS)' '$(JANSSON)' >$(BUILD)/deb/debian/copyright
	@lisp/packaging/deb.sh $(BUILD)/deb $(VERSION) $(ABI)
