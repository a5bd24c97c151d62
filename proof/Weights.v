(** Upper bounds on the weight of a Tai mapping, from the leaves up.

    A fact bounds the weight at and below one pair of nodes, in any mapping that has the pair. The
    highest pairs below it are independent, so a rule of Independent.v makes a new fact from earlier
    ones. Distance.v and Inclusion.v say what a pair weighs, and where those highest pairs are. *)

From Coq Require Import List NArith Bool Lia.
From Treecheck Require Import Problem Tables Spans Independent.
Import ListNotations.
Local Open Scope N_scope.

(** * All the spans between two positions *)

Fixpoint descending (n : nat) from lower :=
  match n with O => lower | S less => descending less (N.succ from) (from :: lower) end.
Definition positions from to := descending (N.to_nat (to - from)) from [].

Lemma In_positions from to i : In i (positions from to) <-> from <= i < to.
Proof.
  enough (forall n from l, In i (descending n from l) <-> from <= i < from + N.of_nat n \/ In i l)
    as general by (unfold positions; rewrite general; cbn [In]; lia).
  induction n as [|n IH]; intros start l; cbn [descending]; [|rewrite IH; cbn [In]].
  - split; [auto | intros []; [lia | easy]].
  - split; [intros [|[]] | intros []]; auto; try (left; lia).
    destruct (N.eq_dec start i); [auto | left; lia].
Qed.

Lemma sum_positions k from to : sum (fun _ => k) (positions from to) = k * (to - from).
Proof.
  enough (forall n from l, sum (fun _ => k) (descending n from l)
                           = k * N.of_nat n + sum (fun _ => k) l)
    as general by (unfold positions; rewrite general, N2Nat.id; cbn [sum]; lia).
  induction n as [|n IH]; intros start l; cbn [descending]; [|rewrite IH; cbn [sum]]; lia.
Qed.

Definition between L from to :=
  Build_forest (map (span_at L) (positions from to)) (fun a => N.succ (lo a)) from to.
Definition all_below L a := between L (N.succ (lo a)) (hi a).

Lemma between_formed L from to : well_formed (between L from to).
Proof.
  intros a (i & <- & ?%In_positions)%in_map_iff. split; [easy|].
  intros b (j & <- & _)%in_map_iff. cbn. destruct (N.eq_dec i j) as [->|]; [now left | right; lia].
Qed.

Lemma In_between t L v from to : laid_out t L -> v < size t ->
  from <= lo (span_of L v) < to -> In (span_of L v) (spans (between L from to)).
Proof.
  intros laid ? ?. rewrite <- (span_found _ _ laid) by easy. now apply in_map, In_positions.
Qed.

Lemma In_all_below t L v a : laid_out t L -> v < size t ->
  inside (span_of L v) a -> In (span_of L v) (spans (all_below L a)).
Proof.
  intros laid is_node []. apply (In_between t); auto. destruct (span_proper _ _ laid v is_node).
  lia.
Qed.

Lemma NoDup_map_of {A B} (h : A -> B) l :
  NoDup l -> (forall x y, In x l -> In y l -> h x = h y -> x = y) -> NoDup (map h l).
Proof.
  induction 1 as [|x l fresh _ IH]; intros one_to_one; constructor; [|auto using in_cons].
  intros (y & same & later)%in_map_iff. apply one_to_one in same as ->; auto using in_eq, in_cons.
Qed.

(** * Steps *)

(** One method, for a pattern node with each of some host nodes. *)
Record weighing := { upper_node : N; upper_places : list N; by_method : method }.

(** What a kind of mapping says of itself. With [a] at [b], the highest pairs below are among
    [rows_below a] and [columns_below a b], and [may_follow b] holds of each. *)
Record kind := {
  weight : span -> span -> N;
  heaviest : N;
  rows_below : span -> forest;
  columns_below : span -> span -> forest;
  may_follow : span -> span -> span -> bool
}.

Section Steps.
  Variables (in_order : bool) (LP LH : layout) (K : kind).

  (** What the sizes of the two subtrees allow. It needs no step. *)
  Definition room a :=
    let ours := hi a - N.succ (lo a) in
    fun b => if ours =? 0 then 0 else heaviest K * N.min ours (hi b - N.succ (lo b)).

  Definition at_and_below (known : table (table N)) a :=
    let facts := get_or empty known (node a) in
    let own := weight K a in
    let below := room a in
    fun b => match get facts (node b) with Some k => k | None => own b + below b end.

  Definition weigh m a known v :=
    let b := span_of LH v in
    let gain c :=
      let bound := at_and_below known c in
      fun d => if may_follow K b c d then bound d else 0 in
    let limit := room a b in
    let best := best_gain in_order gain limit (rows_below K a) (columns_below K a b) m in
    set2 known (node a) v (weight K a b + N.min limit best).

  Definition weigh_all (steps : list weighing) :=
    fold_left (fun known s =>
                 fold_left (weigh (by_method s) (span_of LP (upper_node s))) (upper_places s) known)
              steps empty.

  Lemma room_spec a b : room a b = heaviest K * N.min (hi a - N.succ (lo a)) (hi b - N.succ (lo b)).
  Proof.
    unfold room. destruct (N.eqb_spec (hi a - N.succ (lo a)) 0) as [->|]; [|easy].
    now rewrite N.min_0_l, N.mul_0_r.
  Qed.
End Steps.

(** * Soundness *)

Section OneMapping.
  Variables (q : question) (f : list (N * N)) (LP LH : layout) (K : kind).
  Hypotheses (ours : laid_out (pattern q) LP) (theirs : laid_out (host q) LH).
  Hypothesis valid : is_edit_mapping q f.

  Definition placed := map (spans_of LP LH) f.
  Definition weights := sum (fun x => weight K (fst x) (snd x)).
  Definition within (x y : span * span) := inside (fst x) (fst y) /\ inside (snd x) (snd y).
  Definition pairs_below (y : span * span) := filter (fun x => is_inside (fst x) (fst y)) placed.
  Definition highest (l : list (span * span)) :=
    filter (fun x => negb (existsb (fun y => is_inside (fst x) (fst y)) l)) l.

  Lemma In_placed x : In x placed ->
    exists u v, x = (span_of LP u, span_of LH v) /\ In (u, v) f /\
                u < size (pattern q) /\ v < size (host q).
  Proof.
    intros ([u v] & <- & pair)%in_map_iff. exists u, v.
    now destruct (edit_nodes _ _ valid _ _ pair).
  Qed.

  Lemma placed_distinct : NoDup placed.
  Proof.
    apply (NoDup_map_inv (fun x => node (fst x))). unfold placed. rewrite map_map.
    apply (edit_one_to_one _ _ valid).
  Qed.

  Lemma placed_proper x : In x placed -> proper x.
  Proof.
    now intros (u & v & -> & _ & ?%(span_proper _ _ ours) & ?%(span_proper _ _ theirs))%In_placed.
  Qed.

  Lemma placed_nest x y : In x placed -> In y placed ->
    x = y \/ within x y \/ within y x \/ apart (ordered q) x y.
  Proof.
    intros (u & v & -> & one & has_u & has_v)%In_placed
           (u' & v' & -> & two & has_u' & has_v')%In_placed.
    destruct (edit_one_to_one _ _ valid) as [us vs].
    pose proof (edit_ancestry _ _ valid _ _ _ _ one two) as down.
    pose proof (edit_ancestry _ _ valid _ _ _ _ two one) as up.
    rewrite (above_spec _ _ ours), (above_spec _ _ theirs) in down, up by easy.
    unfold within, apart, precedes, disjoint. cbn [fst snd].
    destruct (spans_nest _ _ ours u u') as [same|[|[|across]]]; auto; try tauto.
    { left. now injection (same_pair fst _ _ _ us one two same) as -> ->. }
    destruct (spans_nest _ _ theirs v v') as [same|[|[|]]]; auto; try tauto.
    { left. now injection (same_pair snd _ _ _ vs one two same) as -> ->. }
    do 3 right. do 2 (split; [easy|]). intros kept%(edit_order _ _ valid).
    pose proof (kept _ _ _ _ one two) as rightwards. pose proof (kept _ _ _ _ two one) as leftwards.
    rewrite (left_of_spec _ _ ours), (left_of_spec _ _ theirs) in rightwards, leftwards by easy.
    destruct across; auto.
  Qed.

  Lemma In_pairs_below x y : In x (pairs_below y) <-> In x placed /\ inside (fst x) (fst y).
  Proof. unfold pairs_below. now rewrite filter_In, is_inside_spec. Qed.

  Lemma below_within x y : In y placed -> In x (pairs_below y) -> within x y.
  Proof.
    intros has_y [has_x ?]%In_pairs_below. destruct (placed_proper x has_x).
    destruct (placed_nest x y) as [->|[|[[? _]|[? _]]]]; auto;
      unfold disjoint, before, inside in *; lia.
  Qed.

  Lemma In_highest l x :
    In x (highest l) <-> In x l /\ forall y, In y l -> ~ inside (fst x) (fst y).
  Proof.
    unfold highest. rewrite filter_In, negb_true_iff, <- not_true_iff_false, existsb_exists.
    setoid_rewrite is_inside_spec. apply and_iff_compat_l.
    split; [eauto | intros none (y & ? & ?); now apply (none y)].
  Qed.

  Lemma under_a_highest l x :
    In x l -> exists y, In y (highest l) /\ (y = x \/ inside (fst x) (fst y)).
  Proof.
    remember (lo (fst x)) as start eqn:known. revert x known.
    induction start as [start IH] using (well_founded_induction N.lt_wf_0). intros x -> member.
    destruct (some_or_none (fun y => is_inside (fst x) (fst y)) l)
      as [(y & has_y & under%is_inside_spec)|none].
    - destruct (IH _ (proj1 under) y eq_refl has_y) as (z & ? & [->|]); [eauto|].
      exists z. split; [easy | right]. unfold inside in *. lia.
    - exists x. split; [|now left]. apply In_highest. split; [easy|].
      intros y ?%none ?%is_inside_spec. congruence.
  Qed.

  (** Any part of the mapping weighs no more than its highest pairs gain. *)
  Theorem part_bounded l gain limit R C m :
    NoDup l -> incl l placed -> well_formed R -> well_formed C ->
    (forall x, In x (highest l) -> In (fst x) (spans R) /\ In (snd x) (spans C) /\
                                   weights (x :: pairs_below x) <= gain (fst x) (snd x)) ->
    N.min limit (weights l) <= best_gain (ordered q) gain limit R C m.
  Proof.
    intros distinct part R_formed C_formed tops.
    rewrite <- (best_gain_sound _ gain limit R C (highest l)); auto.
    - apply N.min_le_compat_l.
      transitivity (weights (flat_map (fun y => y :: pairs_below y) (highest l))).
      + apply sum_incl; [easy|]. intros x member. apply in_flat_map.
        destruct (under_a_highest l x member) as (y & ? & [|]); exists y; (split; [easy|]);
          [now left | right; apply In_pairs_below; auto].
      + unfold gains. rewrite <- (sum_le _ _ _ (fun x top => proj2 (proj2 (tops x top)))).
        clear tops. induction (highest l) as [|y ys IH]; [easy|]. cbn [flat_map].
        unfold weights in *.
        rewrite sum_app. now apply N.add_le_mono_l.
    - now apply NoDup_filter.
    - intros x [? _]%In_highest. auto using placed_proper.
    - intros x y [has_x over_x]%In_highest [has_y over_y]%In_highest.
      destruct (placed_nest x y) as [|[[? _]|[[? _]|]]]; auto;
        [now destruct (over_x y) | now destruct (over_y x)].
    - now intros x ?%tops.
  Qed.

  Hypothesis light : forall x, In x placed -> weight K (fst x) (snd x) <= heaviest K.
  Hypothesis formed : forall x, In x placed ->
    well_formed (rows_below K (fst x)) /\ well_formed (columns_below K (fst x) (snd x)).
  Hypothesis follows : forall y x, In y placed -> In x (highest (pairs_below y)) ->
    In (fst x) (spans (rows_below K (fst y))) /\
    In (snd x) (spans (columns_below K (fst y) (snd y))) /\
    may_follow K (snd y) (fst x) (snd x) = true.

  Lemma within_side (side : span * span -> span) y : side = fst \/ side = snd -> In y placed ->
    weights (pairs_below y) <= heaviest K * (hi (side y) - N.succ (lo (side y))).
  Proof.
    intros which has_y. rewrite <- sum_positions.
    transitivity (sum (fun _ => heaviest K) (map (fun x => lo (side x)) (pairs_below y))).
    { rewrite sum_map. apply sum_le. intros x [? _]%In_pairs_below. auto. }
    apply sum_incl.
    - apply NoDup_map_of; [apply NoDup_filter, placed_distinct|].
      intros x z [has_x _]%In_pairs_below [has_z _]%In_pairs_below.
      destruct (placed_proper x has_x), (placed_proper z has_z).
      destruct (placed_nest x z) as [|[|[|(? & ? & _)]]]; auto;
        unfold within, inside, disjoint, before in *; destruct which as [-> | ->]; lia.
    - intros i (x & <- & below)%in_map_iff. apply In_positions.
      destruct (below_within x y has_y below) as [[] []].
      apply In_pairs_below in below as [[]%placed_proper _]. destruct which as [-> | ->]; lia.
  Qed.

  Lemma within_room y : In y placed -> weights (pairs_below y) <= room K (fst y) (snd y).
  Proof.
    intros ?. rewrite room_spec, <- N.mul_min_distr_l.
    apply N.min_glb; apply within_side; auto.
  Qed.

  Definition true_weights (known : table (table N)) := forall x k, In x placed ->
    get2 known (node (fst x)) (node (snd x)) = Some k -> weights (x :: pairs_below x) <= k.

  Lemma at_and_below_sound known x : true_weights known -> In x placed ->
    weights (x :: pairs_below x) <= at_and_below K known (fst x) (snd x).
  Proof.
    intros all_true member. unfold at_and_below. destruct (get _ _) eqn:found; [auto|].
    now apply N.add_le_mono_l, within_room.
  Qed.

  Lemma weigh_sound m u known v :
    true_weights known -> true_weights (weigh (ordered q) LH K m (span_of LP u) known v).
  Proof.
    intros all_true y k has_y. unfold weigh. rewrite get2_set2.
    destruct (_ && _) eqn:is_new; [|now apply all_true].
    assert (span_of LP u = fst y /\ span_of LH v = snd y) as [-> ->].
    { destruct (In_placed y has_y) as (u' & v' & -> & _). cbn in is_new.
      now apply andb_prop in is_new as [->%N.eqb_eq ->%N.eqb_eq]. }
    intros [= <-]. apply N.add_le_mono_l. apply N.min_glb; [now apply within_room|].
    rewrite <- (part_bounded (pairs_below y)); try (now apply formed).
    - apply N.min_glb; [now apply within_room | reflexivity].
    - apply NoDup_filter, placed_distinct.
    - apply incl_filter.
    - intros x top. destruct (follows y x has_y top) as (? & ? & ->). do 2 (split; [easy|]).
      apply In_highest in top as [[? _]%In_pairs_below _]. now apply at_and_below_sound.
  Qed.

  Theorem weigh_all_sound steps x : In x placed ->
    weights (x :: pairs_below x)
    <= at_and_below K (weigh_all (ordered q) LP LH K steps) (fst x) (snd x).
  Proof.
    apply at_and_below_sound. unfold weigh_all.
    apply fold_left_keeps; [|intros ? ? _; now rewrite get2_empty].
    intros known s _. apply fold_left_keeps. auto using weigh_sound.
  Qed.
End OneMapping.
