# `make kernel` checks the proof and builds the program. It needs Debian's coq and ocaml-nox.
# Each file needs only those before it.
PROOF = Problem Tables Trees Mappings Bounds Sharing Kernel Examples Extract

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
