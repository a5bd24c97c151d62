(** Counts above 0. None is confirmed yet. *)

From Coq Require Import NArith.
From Treecheck Require Import Problem Trees.

(** Whether the question is small enough to count. The theorem does not depend on it. *)
Definition countable (q : question) : bool := false.

Definition check_count (q : question) (pattern_hint host_hint : tree_hint) (k : N) : bool := false.

Theorem check_count_sound q pattern_hint host_hint k :
  check_tree (pattern q) (load_tree (pattern q)) pattern_hint = true ->
  check_tree (host q) (load_tree (host q)) host_hint = true ->
  check_count q pattern_hint host_hint k = true -> has_count q k.
Proof. discriminate. Qed.
