(** The definition is neither empty nor always true: each part of it decides some small case. *)

From Coq Require Import List NArith Lia.
From Treecheck Require Import Problem Trees Bounds Sharing Kernel.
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

Definition by_numbers := Build_tree_hint 0 [0; 1; 2].
Definition no_bound := Build_upper_bound [] [] [] [] [] [] [].
Ltac by_kernel answer pairs bound :=
  refine (proj2 (proj2 (kernel_sound _ answer (Build_proof by_numbers by_numbers pairs bound) _)));
  reflexivity.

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
