(** The upper bound for rooted mappings with order or descendants. Each pair weighs 1. *)

From Coq Require Import List NArith Bool Lia Relations.
From Treecheck Require Import Problem Tables Trees Mappings Spans Independent Weights.
Import ListNotations.
Local Open Scope N_scope.

Definition children_of T L a :=
  Build_forest (rev' (map (span_of L) (children T (node a)))) hi (N.succ (lo a)) (hi a).

Section Check.
  Variables (q : question) (Q : loaded) (LP LH : layout).

  Definition may_stretch a := existsb (is_descendant Q) (children (PT Q) (node a)).

  Definition including := {|
    weight _ _ := 1;
    heaviest := 1;
    rows_below := children_of (PT Q) LP;
    columns_below a b := if may_stretch a then all_below LH b else children_of (HT Q) LH b;
    may_follow b c d :=
      (is_descendant Q (node c) || is_child (HT Q) (node b) (node d)) &&
      edge_labels_suit Q (node c) (node d) && nodes_suit Q (node c) (node d)
  |}.

  (** The nodes at which a mapping of more than [k] nodes might start. *)
  Definition large_tops t T L k :=
    filter (fun a => (negb (pins_roots (the_mode Q)) || is_top T (node a)) && (k <? hi a - lo a))
           (map (fun x => span_of L (fst x)) (numbered (parents t))).

  (** No mapping has more than [k] nodes. *)
  Definition check_inclusion_bound steps k :=
    let known := weigh_all (ordered q) LP LH including steps in
    let places := large_tops (host q) (HT Q) LH k in
    negb (unrooted (the_mode Q)) &&
    forallb (fun a => forallb (fun b => negb (nodes_suit Q (node a) (node b)) ||
                                        (at_and_below including known a b <=? k)) places)
            (large_tops (pattern q) (PT Q) LP k).
End Check.

(** * Soundness *)

Lemma In_children_of t L u a :
  In a (spans (children_of (load_tree t) L (span_of L u))) <->
  exists c, span_of L c = a /\ is_parent t u c.
Proof.
  cbn [children_of spans span_of node]. unfold rev'. rewrite <- rev_alt, <- in_rev, in_map_iff.
  now setoid_rewrite (proj2 (children_spec t u)).
Qed.

Lemma children_formed t L u :
  laid_out t L -> u < size t -> well_formed (children_of (load_tree t) L (span_of L u)).
Proof.
  intros laid has_u a (c & <- & to_c)%In_children_of. cbn [children_of first last next].
  pose proof (child_is_node _ _ _ to_c) as has_c. destruct (span_proper _ _ laid c has_c). split.
  - destruct (proj1 (above_spec _ _ laid u c has_u has_c) (t_step _ _ _ _ to_c)). lia.
  - intros b (d & <- & to_d)%In_children_of ?.
    pose proof (child_is_node _ _ _ to_d) as has_d. destruct (span_proper _ _ laid d has_d).
    destruct (N.lt_trichotomy c d) as [|[->|]]; [right | now left | right].
    + apply (left_of_spec _ _ laid); auto. exists u, c, d. repeat split; auto; apply rt_refl.
    + enough (before (span_of L d) (span_of L c)) by (unfold before in *; lia).
      apply (left_of_spec _ _ laid); auto. exists u, d, c. repeat split; auto; apply rt_refl.
Qed.

Section OneMapping.
  Variables (q : question) (f : list (N * N)).
  Hypotheses (pattern_acyclic : acyclic (pattern q)) (host_acyclic : acyclic (host q)).
  Hypotheses (rooted : in_mode q <> Unrooted) (valid : is_mapping q f).
  Notation P := (pattern q).
  Let Q := load q.

  Lemma has_image u : mapped f u -> exists v, In (u, v) f.
  Proof. intros ([? v] & <- & ?)%in_map_iff. eauto. Qed.

  Lemma same_image u v v' : In (u, v) f -> In (u, v') f -> v = v'.
  Proof.
    intros one two.
    now injection (same_pair fst _ _ _ (proj1 (one_to_one _ _ valid)) one two eq_refl).
  Qed.

  Lemma same_source u u' v : In (u, v) f -> In (u', v) f -> u = u'.
  Proof.
    intros one two.
    now injection (same_pair snd _ _ _ (proj2 (one_to_one _ _ valid)) one two eq_refl).
  Qed.

  Lemma kept_edge p v c w : In (p, v) f -> In (c, w) f -> is_parent P p c ->
    (In c (descendants q) \/ is_parent (host q) v w) /\ above (host q) v w /\
    (edge_labels P <> [] ->
     suits (by_rule q) (label (edge_labels P) c) (label (edge_labels (host q)) w)).
  Proof.
    intros upper lower below. destruct (in_dec N.eq_dec c (descendants q)) as [far|near].
    - destruct (stretches_edges _ _ valid _ _ _ _ upper lower below far). auto.
    - destruct (keeps_edges _ _ valid _ _ _ _ upper lower below near) as (l & [[? ->]|[]] & ?);
        [|easy].
      repeat split; auto. now apply t_step.
  Qed.

  Lemma has_top x : In x f -> exists top place, In (top, place) f /\
    forall c w, In (c, w) f ->
      at_or_above P top c /\ at_or_above (host q) place w /\
      (c = top \/ exists p v, In (p, v) f /\ is_parent P p c).
  Proof.
    intros member. destruct (connected _ _ valid) as (top & [place pair]%has_image & reach).
    { now intros ->. }
    exists top, place. split; [easy|]. intros c w lower.
    pose proof (clos_rt_rtn1 _ _ _ _ (reach c (in_map fst _ _ lower))) as path. revert w lower.
    induction path as [|p c (below & [v upper]%has_image & _) _ IH]; intros w lower.
    - rewrite (same_image _ _ _ pair lower). repeat split; auto; apply rt_refl.
    - destruct (IH v upper) as (? & ? & _), (kept_edge _ _ _ _ upper lower below) as (_ & down & _).
      repeat split; [| |eauto]; (eapply rt_trans; [eassumption|]);
        [now apply rt_step | now apply above_or_at].
  Qed.

  (** Without descendants the definition does not ask for ancestry, since it follows. *)
  Lemma ancestry_follows : keeps_ancestry q f.
  Proof.
    destruct (list_eq_dec N.eq_dec (descendants q) []) as [none|]; [|now apply valid].
    intros u v c w upper. destruct (has_top _ upper) as (top & place & pair & each).
    revert c w. refine (acyclic_induction _ _ pattern_acyclic _). intros c IH w lower.
    destruct (each c w lower) as (_ & _ & [->|(p & z & middle & below)]).
    - rewrite <- (same_image _ _ _ pair lower). destruct (each u v upper) as (? & ? & _).
      split; intros ?; exfalso; eauto using above_one_way.
    - destruct (kept_edge _ _ _ _ middle lower below) as [[far|image_below] _].
      { now rewrite none in far. }
      rewrite (above_child _ _ _ _ below), (above_child _ _ _ _ image_below), (IH p below z middle).
      apply or_iff_compat_r. split; intros ->; eauto using same_image, same_source.
  Qed.

  Lemma is_also_edit_mapping : is_edit_mapping q f.
  Proof.
    constructor; [apply valid | | exact ancestry_follows | apply valid].
    now intros u v ?%(pairs_nodes _ _ valid).
  Qed.

  Lemma pair_suits u v : In (u, v) f -> nodes_suit Q u v = true.
  Proof.
    intros pair. destruct (pairs_nodes _ _ valid _ _ pair) as (? & ? & ?). unfold nodes_suit, Q.
    rewrite !andb_true_iff, label_suits_spec. cbn [load PT HT the_mode].
    rewrite !is_node_spec, !node_label_spec. repeat split; auto.
    destruct (is_closed _ u) eqn:shut; [apply is_closed_spec in shut | easy].
    destruct (keeps_closed _ _ valid _ _ pair shut) as (d & one & other).
    apply degree_unique in one, other; auto. apply N.eqb_eq. congruence.
  Qed.

  Variables LP LH : layout.
  Hypotheses (ours : laid_out P LP) (theirs : laid_out (host q) LH).
  Let K := including Q LP LH.

  Lemma highest_are_children y x :
    In y (placed f LP LH) -> In x (highest (pairs_below f LP LH y)) ->
    In (fst x) (spans (rows_below K (fst y))) /\
    In (snd x) (spans (columns_below K (fst y) (snd y))) /\
    may_follow K (snd y) (fst x) (snd x) = true.
  Proof.
    intros (u & v & -> & upper & has_u & has_v)%(In_placed _ _ _ _ is_also_edit_mapping)
           [[member under]%In_pairs_below none_between]%In_highest.
    apply (In_placed _ _ _ _ is_also_edit_mapping) in member
      as (c & w & -> & lower & has_c & has_w).
    cbn [fst snd] in *. apply (above_spec _ _ ours) in under; auto.
    assert (is_parent P u c) as below.
    { destruct (has_top _ upper) as (top & place & _ & each).
      destruct (each c w lower) as (_ & _ & [->|(p & z & middle & below)]).
      { destruct (each u v upper). exfalso. eauto using above_one_way. }
      apply (above_child _ _ _ _ below) in under as [->|further]; [easy|].
      destruct (pairs_nodes _ _ valid _ _ middle) as [? _].
      destruct (none_between (spans_of LP LH (p, z))).
      - apply In_pairs_below. split; [now apply in_map | now apply (above_spec _ _ ours)].
      - apply (above_spec _ _ ours); auto. now apply t_step. }
    destruct (kept_edge _ _ _ _ upper lower below) as (near & down & suit).
    cbn [K including rows_below columns_below may_follow]. repeat split.
    - apply In_children_of. eauto.
    - destruct (may_stretch _ _) eqn:stretches.
      { apply (In_all_below (host q)); auto. now apply (above_spec _ _ theirs). }
      destruct near as [far%is_descendant_spec|]; [|apply In_children_of; eauto].
      apply not_true_iff_false in stretches as []. apply existsb_exists. exists c.
      split; [now apply children_spec | easy].
    - cbn [span_of node]. rewrite (pair_suits _ _ lower), andb_true_r, andb_true_iff, orb_true_iff.
      unfold Q. rewrite is_descendant_spec, edge_labels_suit_spec. cbn [load HT].
      now rewrite is_child_spec.
  Qed.

  Lemma mapping_weighed steps top place :
    In (top, place) f -> (forall c w, In (c, w) f -> at_or_above P top c) ->
    count f <= at_and_below K (weigh_all (ordered q) LP LH K steps)
                            (span_of LP top) (span_of LH place).
  Proof.
    intros pair on_top. pose proof is_also_edit_mapping as edit.
    rewrite <- (weigh_all_sound q f LP LH K ours theirs edit)
      with (x := spans_of LP LH (top, place));
      [|easy| |exact highest_are_children|now apply in_map].
    - transitivity (weights K (placed f LP LH)).
      { unfold count, weights, placed. cbn [K including weight]. clear.
        induction f; cbn [length map sum]; lia. }
      apply sum_incl; [eauto using placed_distinct|]. intros x member.
      destruct (In_placed _ _ _ _ edit x member) as (c & w & -> & lower & ? & _).
      destruct (at_or_above_cases _ _ _ (on_top c w lower)) as [<-|].
      + left. now rewrite (same_image _ _ _ pair lower).
      + right. apply In_pairs_below. split; [easy|]. apply (above_spec _ _ ours); auto.
        now apply (pairs_nodes _ _ valid) in pair.
    - intros x (u & v & -> & _ & ? & ?)%(In_placed _ _ _ _ edit).
      split; [now apply children_formed|].
      cbn [K including columns_below].
      destruct (may_stretch _ _); [apply between_formed | now apply children_formed].
  Qed.

  Lemma is_large_top t L k v : v < size t -> (in_mode q = Root -> is_root t v) ->
    k < hi (span_of L v) - lo (span_of L v) -> In (span_of L v) (large_tops Q t (load_tree t) L k).
  Proof.
    intros has_v root large%N.ltb_lt. apply filter_In. split.
    - apply entry_below_count in has_v as [? found%In_numbered]. exact (in_map _ _ _ found).
    - rewrite large, andb_true_r. cbn. destruct (in_mode q); try easy. apply is_top_spec; auto.
  Qed.

  Lemma bounded_at_top x steps k :
    In x f -> check_inclusion_bound q Q LP LH steps k = true -> count f <= k.
  Proof.
    intros (top & place & pair & each)%has_top [_ tops]%andb_prop.
    assert (forall c w, In (c, w) f -> at_or_above P top c) as on_top by (now intros c w ?%each).
    destruct (pairs_nodes _ _ valid _ _ pair) as (has_top & has_place & _).
    destruct (N.le_gt_cases (count f) k) as [|large]; [easy|].
    pose proof (mapping_weighed [] _ _ pair on_top) as sizes.
    unfold at_and_below, weigh_all in sizes. cbn [fold_left] in sizes.
    unfold get_or in sizes. rewrite !get_empty, room_spec in sizes.
    cbn [K including weight heaviest] in sizes.
    destruct (span_proper _ _ ours _ has_top), (span_proper _ _ theirs _ has_place).
    assert (in_mode q = Root -> is_root P top /\ is_root (host q) place) as roots.
    { intros pinned. destruct (root_to_root _ _ valid pinned) as (u & v & first & root & ?).
      { now intros ->. }
      destruct (at_or_above_cases _ _ _ (on_top u v first)) as [->|[p ?]%above_has_parent].
      - now rewrite (same_image _ _ _ pair first).
      - unfold is_parent, is_root in *. congruence. }
    rewrite forallb_forall in tops.
    specialize (tops _ (is_large_top P LP k top has_top ltac:(tauto) ltac:(lia))).
    rewrite forallb_forall in tops.
    specialize (tops _ (is_large_top (host q) LH k place has_place ltac:(tauto) ltac:(lia))).
    cbn [span_of node] in tops. rewrite (pair_suits _ _ pair) in tops. apply N.leb_le in tops.
    rewrite <- tops. now apply mapping_weighed.
  Qed.
End OneMapping.

Theorem check_inclusion_bound_sound q LP LH steps k f :
  acyclic (pattern q) -> acyclic (host q) -> laid_out (pattern q) LP -> laid_out (host q) LH ->
  check_inclusion_bound q (load q) LP LH steps k = true -> is_mapping q f -> count f <= k.
Proof.
  intros ? ? ? ? checked valid. destruct f as [|x f]; [apply N.le_0_l|].
  eapply bounded_at_top; eauto using in_eq.
  apply andb_prop in checked as [rooted _]. cbn in rooted. now destruct (in_mode q).
Qed.
