# Real bugs in two libraries of edit distance, found with no hint but the adapter; and a library
# that passes. Each target succeeds only if the fuzzer reports just that.
.PHONY: distance-bugs zss-edit-script apted-unequal-costs apted-costs-by-label
.PHONY: edist-passes edist-weighted-passes bench-distance

distance-bugs: zss-edit-script apted-unequal-costs apted-costs-by-label
distance-bugs: edist-passes edist-weighted-passes

.venv-distance/.ready: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv-distance
	.venv-distance/bin/python -m pip install --quiet --disable-pip-version-check \
		--constraint constraints.txt --editable . zss==1.2.0 apted==1.0.3 edist==1.2.2
	touch $@

# $(call fuzz-distance,ADAPTER,EXIT STATUS,TEXT THAT THE REPORT MUST HOLD)
define fuzz-distance
	rm -rf build/$@ && mkdir -p build/$@
	.venv-distance/bin/treecheck fuzz --solver examples/distance_solvers.py:$(1) --cases 5000 \
		--out build/$@ > build/$@/report.txt; \
		status=$$?; cat build/$@/report.txt; test $$status -eq $(2)
	grep -q '$(3)' build/$@/report.txt
endef

# zss gives the right distance, with an edit script that costs something else.
zss-edit-script: .venv-distance/.ready
	$(call fuzz-distance,zss,1,its mapping costs)

# apted gives too small a distance when a delete and an insert cost different amounts.
apted-unequal-costs: .venv-distance/.ready
	$(call fuzz-distance,apted,1,distance root exact ordered costs)

# It is also wrong under costs by label, even if each edit costs the same as its reverse.
apted-costs-by-label: .venv-distance/.ready
	$(call fuzz-distance,apted_by_label,1,by_label)

edist-weighted-passes: .venv-distance/.ready
	$(call fuzz-distance,edist_weighted,0,all answers agree on 5)

edist-passes: .venv-distance/.ready
	$(call fuzz-distance,edist,0,all answers agree on 5)

bench-distance: .venv-distance/.ready
	.venv-distance/bin/python -m benchmarks.distance
	.venv-distance/bin/python -m benchmarks.unordered_similar
