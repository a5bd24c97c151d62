"""The builders of pairs, a module for each kind of fault. `cases.FAMILIES` lists them."""
