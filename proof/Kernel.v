(** The kernel, and its theorem. *)

From Coq Require Import List NArith Bool Lia.
From Treecheck Require Import Problem Tables Trees Mappings Sharing Counts.
From Treecheck Require Import Spans Independent Weights Inclusion Distance.
Local Open Scope N_scope.

(** Nothing is assumed about a proof. A claim uses only the parts that it needs. *)
Record proof := {
  pattern_hint : tree_hint;
  host_hint : tree_hint;
  mapping : list (N * N);
  bound : upper_bound;
  (** The rest is for order, descendants and distance. *)
  pattern_spans : span_hint;
  host_spans : span_hint;
  weighings : list weighing;
  on_top : method
}.

Definition plain q := negb (ordered q) && match descendants q with nil => true | _ => false end.

(** Runs [check] on the proof's spans, if they are those of the two trees. *)
Definition with_spans q Q p (check : layout -> layout -> bool) :=
  let LP := lay_out (pattern_spans p) in
  let LH := lay_out (host_spans p) in
  check_spans (pattern q) (PT Q) LP && check_spans (host q) (HT Q) LH && check LP LH.

Definition shares_at_least q Q p k :=
  (total (mapping p) =? k) && check_mapping Q (mapping p) &&
  (plain q || with_spans q Q p (fun LP LH => check_edit_mapping Q (ordered q) LP LH (mapping p))).

Definition shares_no_more q Q p k :=
  if plain q then check_upper_bound q Q (bound p) k
  else with_spans q Q p (fun LP LH => check_inclusion_bound q Q LP LH (weighings p) k).

Definition kernel (q : question) (c : claim) (p : proof) : bool :=
  let Q := load q in
  let n := total (parents (pattern q)) in
  let same_size := n =? total (parents (host q)) in
  let at_least k := shares_at_least q Q p k in
  let at_most k := (n <=? k) || shares_no_more q Q p k in
  check_tree (pattern q) (PT Q) (pattern_hint p) && check_tree (host q) (HT Q) (host_hint p) &&
  match c with
  | Embed true => at_least n
  | Embed false => at_most (n - 1)
  | Isomorphic true => same_size && at_least n
  | Isomorphic false => negb same_size || at_most (n - 1)
  | Common k => at_least k && at_most k
  | Count 0 => at_most (n - 1)
  | Count k => check_count q (pattern_hint p) (host_hint p) k
  | Distance prices k =>
      with_spans q Q p (fun LP LH =>
        check_distance q Q prices LP LH (mapping p) (weighings p) (on_top p) k)
  end.

Lemma mapping_within_pattern q f : is_mapping q f -> count f <= size (pattern q).
Proof.
  intros valid. unfold size, count.
  enough (length (map fst f) <= length (map N.of_nat (seq 0 (length (parents (pattern q))))))%nat
    by (rewrite !map_length, seq_length in *; lia).
  apply NoDup_incl_length; [apply (one_to_one _ _ valid)|].
  intros u [[u' v] [<- [inside _]%(pairs_nodes _ _ valid)]]%in_map_iff.
  apply in_map_iff. exists (N.to_nat u'). rewrite in_seq. unfold size, count in inside. cbn. lia.
Qed.

Lemma tree_has_a_node t : is_tree t -> 0 < size t.
Proof.
  intros (r & root & _). enough (r < size t) by lia. apply entry_below_count. eauto.
Qed.

Lemma plain_spec q : plain q = true -> ordered q = false /\ descendants q = nil.
Proof. unfold plain. now destruct (ordered q), (descendants q). Qed.

Section Halves.
  Variables (q : question) (p : proof).
  Hypotheses (pattern_tree : is_tree (pattern q)) (host_tree : is_tree (host q)).
  Hypotheses (pattern_acyclic : acyclic (pattern q)) (host_acyclic : acyclic (host q)).

  Lemma with_spans_sound check : with_spans q (load q) p check = true ->
    exists LP LH, laid_out (pattern q) LP /\ laid_out (host q) LH /\ check LP LH = true.
  Proof.
    intros [[ours theirs]%andb_prop ?]%andb_prop. apply check_spans_sound in ours, theirs; eauto.
  Qed.

  Lemma shares_at_least_sound k :
    shares_at_least q (load q) p k = true -> exists f, is_mapping q f /\ count f = k.
  Proof.
    intros [[size%N.eqb_eq checked]%andb_prop nested]%andb_prop. rewrite total_count in size.
    exists (mapping p). split; [|easy].
    apply orb_prop in nested as [[]%plain_spec|(LP & LH & ? & ? & edit)%with_spans_sound].
    - apply check_mapping_sound; auto; congruence.
    - apply check_edit_mapping_sound in edit as []; auto using check_mapping_sound.
  Qed.

  Lemma shares_no_more_sound k f :
    shares_no_more q (load q) p k = true -> is_mapping q f -> count f <= k.
  Proof.
    unfold shares_no_more. destruct (plain q) eqn:is_plain.
    - apply plain_spec in is_plain as []. now apply check_upper_bound_sound.
    - intros (LP & LH & ? & ? & checked)%with_spans_sound. revert checked.
      now apply check_inclusion_bound_sound.
  Qed.
End Halves.

Theorem kernel_sound : forall q c p,
  kernel q c p = true -> is_tree (pattern q) /\ is_tree (host q) /\ is_answer q c.
Proof.
  intros q c p [[pattern_checked host_checked]%andb_prop claimed]%andb_prop.
  destruct (check_tree_sound _ _ pattern_checked) as [pattern_tree ?].
  destruct (check_tree_sound _ _ host_checked).
  do 2 (split; [easy|]). rewrite !total_count in claimed.
  fold (size (pattern q)) (size (host q)) in claimed.
  assert (forall k, shares_at_least q (load q) p k = true ->
                    exists f, is_mapping q f /\ count f = k) as at_least
    by now apply shares_at_least_sound.
  assert (forall k, (size (pattern q) <=? k) || shares_no_more q (load q) p k = true ->
                    forall f, is_mapping q f -> count f <= k) as at_most.
  { intros k [?%N.leb_le|?]%orb_prop f valid; [|eauto using shares_no_more_sound].
    apply mapping_within_pattern in valid. lia. }
  pose proof (tree_has_a_node _ pattern_tree).
  destruct c as [[]|[]|k|[|k]|prices k]; cbn [is_answer].
  - now apply at_least.
  - intros (f & fewer%(at_most _ claimed) & all). lia.
  - apply andb_prop in claimed as [?%N.eqb_eq ?%at_least]. now split.
  - intros (same & f & valid & all). apply orb_prop in claimed as [differ|claimed].
    + now apply negb_true_iff, N.eqb_neq in differ.
    + apply (at_most _ claimed) in valid. lia.
  - apply andb_prop in claimed as [?%at_least claimed]. split; eauto.
  - exists nil. repeat apply conj; [constructor | reflexivity |]. split; [easy|].
    intros [whole fewer%(at_most _ claimed)]. unfold size, count, all_nodes in *.
    rewrite combine_length, map_length, seq_length in fewer. lia.
  - eauto using check_count_sound.
  - apply with_spans_sound in claimed as (LP & LH & ? & ? & ?); eauto using check_distance_sound.
Qed.
