(** Small counts, right and wrong. In all these trees a parent has a lower number than its child. *)

From Coq Require Import List NArith Permutation.
From Treecheck Require Import Problem Trees Counts.
Import ListNotations.
Local Open Scope N_scope.

Lemma one_count q a b : has_count q a -> has_count q b -> a = b.
Proof.
  intros (ours & ? & <- & members) (theirs & ? & <- & members'). unfold count. f_equal.
  apply Permutation_length, NoDup_Permutation; auto. intros image. now rewrite members.
Qed.

Definition stick := Build_tree [None; Some 0] [] [].
Definition cherry := Build_tree [None; Some 0; Some 0] [] [].
Definition claw := Build_tree [None; Some 0; Some 0; Some 0] [] [].
Definition fork := Build_tree [None; Some 0; Some 1; Some 1] [] [].
Definition ask p h m order skips := Build_question p h [] m Ignore order skips.
Definition by_numbers := Build_tree_hint 0 [0; 1; 2; 3].
Ltac by_counting := apply (check_count_sound _ by_numbers by_numbers); vm_compute; reflexivity.

Example symmetric_mappings_count_apart : has_count (ask cherry claw Root false []) 6.
Proof. by_counting. Qed.

Example and_not_together : ~ has_count (ask cherry claw Root false []) 3.
Proof. now intros ?%(one_count _ _ _ symmetric_mappings_count_apart). Qed.

Example order_keeps_one_of_each_two : has_count (ask cherry claw Root true []) 3.
Proof. by_counting. Qed.

Example without_roots_an_edge_goes_both_ways : has_count (ask stick claw Unrooted false []) 6.
Proof. by_counting. Qed.

Example no_image_lies_inside_a_siblings : has_count (ask cherry fork Root false [1; 2]) 2.
Proof. by_counting. Qed.
