# `make kernel` checks the proof and builds the program. It needs Debian's coq and ocaml-nox.
# Each file needs only those before it.
PROOF = Problem Tables Trees Mappings Bounds Sharing Spans Independent Weights Inclusion Distance
PROOF += Choices Counts CountExamples
PROOF += Kernel Examples Extract

.PHONY: kernel
kernel: build/treecheck-kernel
	@cat build/proof/theorem.txt

build/treecheck-kernel: $(PROOF:%=proof/%.v) proof/driver.ml
	@command -v coqc >/dev/null && command -v ocamlopt >/dev/null || \
		{ echo "make kernel needs Coq and OCaml: apt-get install coq ocaml-nox" >&2; exit 2; }
	rm -rf build/proof $@
	mkdir -p build/proof
	cp $^ build/proof
	cd build/proof && for file in $(PROOF); do coqc -Q . Treecheck $$file.v >theorem.txt || exit; done
	grep -qx 'Closed under the global context' build/proof/theorem.txt
	cd build/proof && ocamlopt -w -a extracted.mli extracted.ml driver.ml -o ../treecheck-kernel

# Long runs. docs/kernel.md holds their results.
.PHONY: kernel-fuzz bench-kernel
WITH_KERNEL = TREECHECK_KERNEL=build/treecheck-kernel
kernel-fuzz: build/treecheck-kernel $(VENV)/.product
	$(WITH_KERNEL) $(BIN)/treecheck fuzz --kernel --seed 5 --cases 20000 --timeout 60 \
		--problem embed,common,isomorphic,count,distance --costs by-label,fractions,forbidden \
		--features edge-labels,closed,ordered,costs,descendants --engines fast,reference,ilp \
		--out build/kernel-fuzz --report build/kernel-fuzz.report

bench-kernel: build/treecheck-kernel env
	$(WITH_KERNEL) $(BIN)/python -m benchmarks.kernel
