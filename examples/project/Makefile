# For another machine: make PLCFLAGS=--target=aarch64-linux CC=aarch64-linux-gnu-gcc
PLCC ?= plcc
PLCFLAGS ?= -Wall
CFLAGS ?= -O2
LIBRARY := lib/types.o lib/pump.o lib/scale.o

station: station.o c/median.o libpumps.a
	$(PLCC) $(PLCFLAGS) station.o c/median.o -L. -lpumps -o $@

libpumps.a: $(LIBRARY)
	$(AR) rcs $@ $?

%.o: %.st
	$(PLCC) $(PLCFLAGS) -Ilib -MMD -MP -c $< -o $@

c/median.h: median.st
	$(PLCC) $(PLCFLAGS) -fsyntax-only --emit-header=$@ $<

c/median.o: c/median.h

check: station
	./station --scenario station.scn

clean:
	$(RM) station libpumps.a c/median.h *.[od] */*.[od]

.PHONY: check clean
-include station.d $(LIBRARY:.o=.d)
