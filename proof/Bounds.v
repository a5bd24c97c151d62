(** The upper bound with no order and no descendants: weak duality for an assignment of branches.

    The rule speaks of shapes, each of which stands for many nodes. A pattern shape stands for
    subtrees. A host shape stands for sides: a host node with all that a mapping can reach from it,
    given the edge by which it arrived. Sharing.v checks that the shapes describe the real trees. *)

From Coq Require Import List NArith Bool Lia.
From Treecheck Require Import Tables.
Import ListNotations.
Local Open Scope N_scope.

(** A mark that is [None] says nothing about the shape's nodes. *)
Record shape := {
  label_mark : option N;
  degree_mark : option N;
  edge_mark : option N;
  nodes : N;
  may_be_top : bool;
  branches : list N;
  (** [Some (whole, gone)]: the branches of the host shape [whole], less one of the shape [gone].
      Spelling them out for each neighbour of a hub would take quadratic space. *)
  cut : option (N * N)
}.

(** Potentials, by shape, for the branches of a pattern shape and of a host shape. *)
Record step := { of_pattern : N; of_host : N; rows : list (N * N); columns : list (N * N) }.

Section Rules.
  Variable suits : N -> N -> bool.
  Variables pattern_shapes host_shapes : table shape.

  Definition no_shape := Build_shape None None None 0 false [] None.
  Definition PS := get_or no_shape pattern_shapes.
  Definition HS := get_or no_shape host_shapes.

  Definition marks_agree (test : N -> N -> bool) wanted found :=
    match wanted, found with Some a, Some b => test a b | _, _ => true end.
  Definition tops_agree p h :=
    marks_agree suits (label_mark p) (label_mark h) &&
    marks_agree N.eqb (degree_mark p) (degree_mark h).
  Definition branches_agree p h := tops_agree p h && marks_agree suits (edge_mark p) (edge_mark h).

  Definition uncut h := match cut (HS h) with Some (whole, _) => whole | None => h end.
  Definition places h :=
    match cut (HS h) with
    | Some (whole, gone) => without_one gone (branches (HS whole))
    | None => branches (HS h)
    end.

  (** For a pattern shape and a host shape, the most nodes that a mapping has from there down. *)
  Definition facts := table (table N).

  Definition at_most (known : facts) p h k :=
    let shown h := match get2 known p h with Some bound => bound <=? k | None => false end in
    (nodes (PS p) <=? k) || (nodes (HS h) <=? k) || shown h || shown (uncut h).

  (** If any two potentials cover what their branches can share, then all of them, and 1 for the
      top, cover what the shapes can share. *)
  Definition apply_step (known : facts) s : option facts :=
    let row := get_or 0 (of_pairs (rows s)) in
    let column := get_or 0 (of_pairs (columns s)) in
    let below := branches (PS (of_pattern s)) in
    let around := places (of_host s) in
    let offers := without_repeats around in
    let covered a :=
      (nodes (PS a) <=? row a) ||
      forallb (fun b => negb (branches_agree (PS a) (HS b)) || at_most known a b (row a + column b))
              offers in
    if forallb covered (without_repeats below)
    then Some (set2 known (of_pattern s) (of_host s) (1 + sum row below + sum column around))
    else None.

  Fixpoint apply_steps known steps :=
    match steps with
    | [] => Some known
    | s :: rest =>
        match apply_step known s with Some more => apply_steps more rest | None => None end
    end.

  (** * Soundness, for any set of placed nodes that the shapes describe *)

  Variables (placed : Type) (real : placed -> Prop) (under : placed -> list placed).
  (** The shape of a placed node, and the host shape at which it puts one of its children. *)
  Variables (shape_of : placed -> N) (side_of : placed -> placed -> N).

  (** The placed nodes from [x] down, to a depth. *)
  Fixpoint reach (depth : nat) x :=
    match depth with O => [] | S less => x :: flat_map (reach less) (under x) end.
  Definition shares_at_most x k := forall depth, total (reach depth x) <= k.

  Definition left_out (g : N -> N) h := match cut (HS h) with Some (_, b) => g b | None => 0 end.

  (** The children of [x] go to different branches of [h]. For multisets, being contained is the
      same as being no heavier under any weighting. *)
  Definition stands_at x h :=
    cut (HS (uncut h)) = None /\
    forall g, sum (fun y => g (side_of x y)) (under x) + left_out g h
              <= sum g (branches (HS (uncut h))).

  Definition host_nodes h := nodes (HS h).
  Definition large_enough h :=
    1 + sum host_nodes (branches (HS (uncut h))) <= host_nodes h + left_out host_nodes h.

  Record described : Prop := {
    has_branches : forall x, real x -> forall g,
      sum (fun y => g (shape_of y)) (under x) <= sum g (branches (PS (shape_of x)));
    has_nodes : forall x, real x ->
      1 + sum (fun a => nodes (PS a)) (branches (PS (shape_of x))) <= nodes (PS (shape_of x));
    children_stand : forall x y, real x -> In y (under x) ->
      real y /\ stands_at y (side_of x y) /\ large_enough (side_of x y) /\
      branches_agree (PS (shape_of y)) (HS (side_of x y)) = true
  }.
  Hypothesis description : described.

  Lemma total_reach depth x :
    total (reach (S depth) x) = 1 + sum (fun y => total (reach depth y)) (under x).
  Proof.
    cbn [reach]. rewrite total_count. unfold Problem.count. cbn [length].
    induction (under x) as [|y ys IH]; cbn [flat_map sum]; [reflexivity|].
    rewrite app_length, total_count. unfold Problem.count. lia.
  Qed.

  Lemma shares_by_children x k :
    (forall depth, 1 + sum (fun y => total (reach depth y)) (under x) <= k) -> shares_at_most x k.
  Proof. intros bounded [|depth]; [apply N.le_0_l | now rewrite total_reach]. Qed.

  Lemma within_pattern_shape x : real x -> shares_at_most x (nodes (PS (shape_of x))).
  Proof.
    intros is_real depth. revert x is_real.
    induction depth as [|depth IH]; intros x is_real; [apply N.le_0_l|]. rewrite total_reach.
    rewrite <- (has_nodes description x is_real). apply N.add_le_mono_l.
    rewrite <- (has_branches description x is_real).
    apply sum_le. intros y below. eapply IH, children_stand; eauto.
  Qed.

  Lemma within_host_shape x h :
    real x -> stands_at x h -> large_enough h -> shares_at_most x (host_nodes h).
  Proof.
    intros is_real stands large depth. revert x h is_real stands large.
    induction depth as [|depth IH]; intros x h is_real [_ stands] large; [apply N.le_0_l|].
    rewrite total_reach. specialize (stands host_nodes). unfold large_enough in large.
    enough (sum (fun y => total (reach depth y)) (under x)
            <= sum (fun y => host_nodes (side_of x y)) (under x)) by lia.
    apply sum_le. intros y below. apply IH; now apply (children_stand description x).
  Qed.

  Lemma stands_at_uncut x h : stands_at x h -> stands_at x (uncut h).
  Proof.
    intros [whole stands]. unfold stands_at, left_out, uncut at 1 4. rewrite whole.
    split; [easy|]. intros g. specialize (stands g). lia.
  Qed.

  Lemma stands_in_places x h :
    stands_at x h -> forall g, sum (fun y => g (side_of x y)) (under x) <= sum g (places h).
  Proof.
    intros [_ stands] g. specialize (stands g). unfold places, left_out, uncut in *.
    destruct (cut (HS h)) as [[whole gone]|]; [|lia].
    pose proof (sum_without_one g gone (branches (HS whole))). lia.
  Qed.

  Definition true_facts (known : facts) := forall x h k,
    get2 known (shape_of x) h = Some k -> real x -> stands_at x h -> shares_at_most x k.

  Lemma at_most_sound known x h k :
    true_facts known -> real x -> stands_at x h -> large_enough h ->
    at_most known (shape_of x) h k = true -> shares_at_most x k.
  Proof.
    intros all_true is_real stands large. unfold at_most. rewrite !orb_true_iff.
    intros [[[small|small]|small]|small] depth;
      try (destruct (get2 _ _ _) eqn:fact; [|easy]); apply N.leb_le in small; rewrite <- small.
    - now apply within_pattern_shape.
    - now apply within_host_shape.
    - now apply (all_true _ _ _ fact).
    - now apply (all_true _ _ _ fact), stands_at_uncut.
  Qed.

  Lemma apply_step_sound known s more :
    true_facts known -> apply_step known s = Some more -> true_facts more.
  Proof.
    intros all_true. unfold apply_step.
    set (row := get_or 0 (of_pairs (rows s))). set (column := get_or 0 (of_pairs (columns s))).
    remember (1 + _ + _) as bound eqn:potentials.
    destruct (forallb _ _) eqn:covered; [intros [= <-] | easy]. rewrite forallb_forall in covered.
    intros x h k. rewrite get2_set2. destruct (_ && _) eqn:is_new; [|apply all_true].
    apply andb_prop in is_new as [same%N.eqb_eq <-%N.eqb_eq]. rewrite same in *.
    intros [= <-] is_real stands. apply shares_by_children. intros depth.
    pose proof (has_branches description x is_real) as in_pattern.
    pose proof (stands_in_places _ _ stands) as in_host.
    rewrite potentials, <- N.add_assoc. apply N.add_le_mono_l.
    rewrite <- (N.add_le_mono _ _ _ _ (in_pattern row) (in_host column)), <- sum_add.
    apply sum_le. intros y below.
    destruct (children_stand description x y is_real below) as (child_real & ? & ? & agree).
    specialize (covered _ (In_without_repeats _ _ (lighter_In _ _ _ _ in_pattern below))).
    apply orb_prop in covered as [alone%N.leb_le | together].
    - pose proof (within_pattern_shape y child_real depth). lia.
    - rewrite forallb_forall in together.
      specialize (together _ (In_without_repeats _ _ (lighter_In _ _ _ _ in_host below))).
      rewrite agree in together. eapply at_most_sound; eauto.
  Qed.

  Theorem apply_steps_sound steps known : apply_steps empty steps = Some known -> true_facts known.
  Proof.
    assert (true_facts empty) as all_true by (intros x h k; now rewrite get2_empty).
    revert all_true. generalize (@empty (table N)).
    induction steps as [|s steps IH]; cbn [apply_steps]; intros earlier all_true;
      [now intros [= <-]|].
    destruct (apply_step earlier s) eqn:applied; [|easy]. eauto using apply_step_sound.
  Qed.
End Rules.
