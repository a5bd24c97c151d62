(** The kernel as OCaml. No directive replaces any type or function: even booleans, lists and
    numbers are Coq's own. *)

From Coq Require Extraction.
From Treecheck Require Import Counts Kernel.

Check kernel_sound.
Print Assumptions kernel_sound.
Extraction "extracted.ml" kernel countable.
