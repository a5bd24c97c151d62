(** The definition is neither empty nor always true: each part of it decides some small case. *)

From Coq Require Import List NArith Lia.
From Treecheck Require Import Problem Trees Bounds Sharing Spans Independent Weights Kernel.
Import ListNotations.
Local Open Scope N_scope.

Definition dot := Build_tree [None] [] [].
Definition cherry := Build_tree [None; Some 0; Some 0] [] [].
Definition chain := Build_tree [None; Some 0; Some 1] [] [].
Definition dot_labelled l := Build_tree [None] [l] [].
Definition stick_along l := Build_tree [None; Some 0] [] [0; l].
Definition ask p h m r := Build_question p h [] m r false [].

(** * Straight from the definition *)

Example a_loop_is_no_tree : ~ is_tree (Build_tree [Some 0] [] []).
Proof.
  intros (r & root & _). unfold is_root, entry in root. now destruct (N.to_nat r) as [|[]].
Qed.

Example a_dot_embeds_in_a_dot : embeds (ask dot dot Root Ignore).
Proof.
  exists [(0, 0)]. split; [constructor | reflexivity].
  - split; repeat constructor; easy.
  - now intros u v [[= <- <-]|[]].
  - easy.
  - now intros p v c w _ [[= <- <-]|[]].
  - easy.
  - easy.
  - easy.
  - exists 0. split; [now left|]. intros u [<-|[]]. apply Relation_Operators.rt_refl.
  - exists 0, 0. repeat split. now left.
Qed.

Example but_not_in_one_of_another_label :
  ~ embeds (ask (dot_labelled 1) (dot_labelled 2) Root Exact).
Proof.
  intros ([|[u v] rest] & valid & one); [easy|].
  destruct (pairs_nodes _ _ valid u v (in_eq _ _)) as (u_is_0 & v_is_0 & same).
  now apply N.lt_1_r in u_is_0 as ->, v_is_0 as ->.
Qed.

(** * By the kernel's theorem. In all these trees a parent has a lower number than its child. *)

Definition by_numbers := Build_tree_hint 0 [0; 1; 2; 3].
Definition no_bound := Build_upper_bound [] [] [] [] [] [] [].
Definition no_spans := Build_span_hint [] [] [].
Ltac by_proof answer proof := refine (proj2 (proj2 (kernel_sound _ answer proof _))); reflexivity.
Ltac by_kernel answer pairs bound :=
  by_proof answer (Build_proof by_numbers by_numbers pairs bound no_spans no_spans [] ByTable).

Example a_wildcard_takes_any_label : embeds (ask dot (dot_labelled 2) Root Wildcard).
Proof. by_kernel (Embed true) [(0, 0)] no_bound. Qed.

Example without_roots_a_cherry_is_a_chain : isomorphic (ask cherry chain Unrooted Ignore).
Proof. by_kernel (Isomorphic true) [(0, 1); (1, 0); (2, 2)] no_bound. Qed.

Example a_dot_is_not_a_chain : ~ isomorphic (ask dot chain Unrooted Ignore).
Proof. by_kernel (Isomorphic false) ([] : list (N * N)) no_bound. Qed.

Definition shape_of nodes below := Build_shape None None None nodes true below None.
Definition leaf := shape_of 1 [].
(** The cherry's two leaves compete for the one child of a node of the chain. *)
Definition one_place_for_two :=
  Build_upper_bound [leaf; shape_of 3 [0; 0]] [leaf; shape_of 2 [0]; shape_of 3 [1]]
    [1; 0; 0] [2; 1; 0] [2; 1; 0] [] [Build_step 1 2 [] [(1, 1)]].

Example with_roots_it_does_not_even_embed : ~ embeds (ask cherry chain Anywhere Ignore).
Proof. by_kernel (Embed false) ([] : list (N * N)) one_place_for_two. Qed.

Example but_two_of_its_nodes_do : largest_common (ask cherry chain Anywhere Ignore) 2.
Proof. by_kernel (Common 2) [(0, 1); (2, 2)] one_place_for_two. Qed.

Example and_so_the_answer_is_not_one : ~ largest_common (ask cherry chain Anywhere Ignore) 1.
Proof.
  intros [_ at_most]. destruct but_two_of_its_nodes_do as [(f & ?%at_most & two) _]. lia.
Qed.

Definition closed_dot m := Build_question dot (stick_along 0) [0] m Ignore false [].

Example a_closed_leaf_goes_to_a_leaf : embeds (closed_dot Anywhere).
Proof. by_kernel (Embed true) [(0, 1)] no_bound. Qed.

Example and_not_to_the_root : ~ embeds (closed_dot Root).
Proof.
  by_kernel (Embed false) ([] : list (N * N))
    (Build_upper_bound [Build_shape None (Some 0) None 1 true [] None]
       [Build_shape None None None 1 false [] None; Build_shape None (Some 1) None 2 true [0] None]
       [0] [1; 0] [1; 0] [] []).
Qed.

Example an_edge_keeps_its_label_upside_down :
  is_answer (ask (stick_along 1) (stick_along 1) Unrooted Exact) (Embed true).
Proof. by_kernel (Embed true) [(0, 1); (1, 0)] no_bound. Qed.

Example and_does_not_go_to_another : ~ embeds (ask (stick_along 1) (stick_along 2) Root Exact).
Proof.
  by_kernel (Embed false) ([] : list (N * N))
    (Build_upper_bound [Build_shape None None (Some 1) 1 false [] None; shape_of 2 [0]]
       [Build_shape None None (Some 2) 1 false [] None; shape_of 2 [0]]
       [1; 0] [1; 0] [1; 0] [] [Build_step 1 1 [] []]).
Qed.

(** * Order, descendants, distance and counts. These trees are numbered in preorder. *)

Definition spans_ending ends := Build_span_hint [0; 1; 2; 3] ends [0; 1; 2; 3].
Definition cherry_spans := spans_ending [3; 2; 3].
Definition chain_spans := spans_ending [3; 3; 3].
Definition proof_by ours theirs pairs steps top :=
  Build_proof by_numbers by_numbers pairs no_bound ours theirs steps top.
Definition at_roots m := [Build_weighing 0 [0] m].

Definition cherry_of a b := Build_tree [None; Some 0; Some 0] [0; a; b] [].
Definition swapped in_order :=
  Build_question (cherry_of 1 2) (cherry_of 2 1) [] Root Exact in_order [].
Definition on_cherries := proof_by cherry_spans cherry_spans.
Definition crossing := [(0, 0); (1, 2); (2, 1)].

Example swapped_leaves_embed : embeds (swapped false).
Proof. by_kernel (Embed true) crossing no_bound. Qed.

Example but_not_in_order : ~ embeds (swapped true).
Proof. by_proof (Embed false) (on_cherries [] (at_roots ByTable) ByTable). Qed.

Example where_only_one_leaf_is_kept : largest_common (swapped true) 2.
Proof. by_proof (Common 2) (on_cherries [(0, 0); (1, 2)] (at_roots ByTable) ByTable). Qed.

Definition unit_costs := Build_costs 1 1 (Some 1) [] [] [].

Example a_swap_is_free_without_order : least_cost (swapped false) unit_costs 0.
Proof. by_proof (Distance unit_costs 0) (on_cherries crossing [] ByTable). Qed.

Example and_costs_two_with_it : least_cost (swapped true) unit_costs 2.
Proof.
  by_proof (Distance unit_costs 2) (on_cherries [(0, 0); (1, 2)] (at_roots ByTable) ByTable).
Qed.

Example and_so_is_not_free : ~ least_cost (swapped true) unit_costs 0.
Proof.
  intros [(f & valid & free) _]. now apply (proj2 and_costs_two_with_it f 0 valid) in free.
Qed.

Definition relabel := ask (dot_labelled 1) (dot_labelled 2) Root Exact.
Definition on_dots pairs saved :=
  proof_by (spans_ending [1]) (spans_ending [1]) pairs [] (ByCases (Potentials 1 [(0, saved)] [])).
Definition by_label renaming := Build_costs 1 1 (Some 1) [(1, 5)] [(2, 7)] [(1, [(2, renaming)])].

Example a_rename_has_the_cost_of_its_labels : least_cost relabel (by_label (Some 3)) 3.
Proof. by_proof (Distance (by_label (Some 3)) 3) (on_dots [(0, 0)] 9). Qed.

Example a_forbidden_one_is_a_delete_and_an_insert : least_cost relabel (by_label None) 12.
Proof. by_proof (Distance (by_label None) 12) (on_dots [] 0). Qed.

Definition broom := Build_tree [None; Some 0; Some 1; Some 1] [] [].
Definition cherry_in h far := Build_question cherry h [] Root Ignore false far.

Example descendants_skip_a_node : embeds (cherry_in broom [1; 2]).
Proof.
  by_proof (Embed true)
    (proof_by cherry_spans (spans_ending [4; 4; 3; 4]) [(0, 0); (1, 2); (2, 3)] [] ByTable).
Qed.

(** Both leaves would lie on the path to the chain's one leaf. *)
Example an_image_is_not_inside_its_siblings : ~ embeds (cherry_in chain [1; 2]).
Proof.
  by_proof (Embed false)
    (proof_by cherry_spans chain_spans [] (at_roots (ByCases (Potentials 1 [] [(2, 1)]))) ByTable).
Qed.

Example so_there_is_nothing_to_count : has_count (cherry_in chain [1; 2]) 0.
Proof.
  by_proof (Count 0)
    (proof_by cherry_spans chain_spans [] (at_roots (ByCases (Potentials 1 [] [(2, 1)]))) ByTable).
Qed.

Example but_a_dot_in_a_dot_counts : ~ has_count (ask dot dot Root Ignore) 0.
Proof.
  intros ([|] & _ & none & images); [|easy]. apply (images [0]). split; [easy|].
  apply Mappings.check_mapping_sound; try easy; apply (check_tree_sound _ by_numbers); reflexivity.
Qed.
