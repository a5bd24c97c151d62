# Real bugs in networkx, found with no hint but the adapter. Each target has its own environment,
# and succeeds only if the fuzzer reports that bug.
.PHONY: networkx-bugs networkx-ismags-labels networkx-deep-trees networkx-ismags-symmetry

networkx-bugs: networkx-ismags-labels networkx-deep-trees networkx-ismags-symmetry

# $(call rediscover,NETWORKX VERSION,ADAPTER,TEXT THAT THE REPORT MUST HOLD)
define rediscover
	test -x .venv-$@/bin/python || $(PYTHON) -m venv .venv-$@
	.venv-$@/bin/python -m pip install --quiet --disable-pip-version-check --editable . networkx==$(1)
	rm -rf build/$@ && mkdir -p build/$@
	.venv-$@/bin/treecheck fuzz --solver examples/networkx_solvers.py:$(2) --fail-fast \
		--time 120 --out build/$@ > build/$@/report.txt; \
		status=$$?; cat build/$@/report.txt; test $$status -eq 1
	grep -q '$(3)' build/$@/report.txt
endef

# networkx issue 8738: ISMAGS says no to labelled trees that do embed.
networkx-ismags-labels:
	$(call rediscover,3.6.1,ismags,The right answer is yes)

# rooted_tree_isomorphism recurses once for each level.
networkx-deep-trees:
	$(call rediscover,3.4.2,tree_isomorphism,RecursionError)

# networkx issue 4915: ISMAGS fails an assertion on some symmetric trees.
networkx-ismags-symmetry:
	$(call rediscover,3.4.2,ismags,AssertionError)
