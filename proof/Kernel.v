(** The kernel, and its theorem. *)

From Coq Require Import List NArith Bool Lia.
From Treecheck Require Import Problem Tables Trees Mappings Sharing Counts.
Local Open Scope N_scope.

(** Nothing is assumed about a proof. A claim uses only the parts that it needs. *)
Record proof := {
  pattern_hint : tree_hint;
  host_hint : tree_hint;
  mapping : list (N * N);
  bound : upper_bound
}.

Definition plain q := negb (ordered q) && match descendants q with nil => true | _ => false end.

Definition kernel (q : question) (c : claim) (p : proof) : bool :=
  let Q := load q in
  let n := total (parents (pattern q)) in
  let same_size := n =? total (parents (host q)) in
  let at_least k := plain q && (total (mapping p) =? k) && check_mapping Q (mapping p) in
  let at_most k := (n <=? k) || plain q && check_upper_bound q Q (bound p) k in
  check_tree (pattern q) (PT Q) (pattern_hint p) && check_tree (host q) (HT Q) (host_hint p) &&
  match c with
  | Embed true => at_least n
  | Embed false => at_most (n - 1)
  | Isomorphic true => same_size && at_least n
  | Isomorphic false => negb same_size || at_most (n - 1)
  | Common k => at_least k && at_most k
  | Count 0 => at_most (n - 1)
  | Count k => check_count q (pattern_hint p) (host_hint p) k
  | Distance _ _ => false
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

Theorem kernel_sound : forall q c p,
  kernel q c p = true -> is_tree (pattern q) /\ is_tree (host q) /\ is_answer q c.
Proof.
  intros q c p [[pattern_checked host_checked]%andb_prop claimed]%andb_prop.
  destruct (check_tree_sound _ _ pattern_checked) as [pattern_tree ?].
  destruct (check_tree_sound _ _ host_checked).
  assert (plain q = true -> ordered q = false /\ descendants q = nil) as is_plain.
  { unfold plain. now destruct (ordered q), (descendants q). }
  do 2 (split; [easy|]). rewrite !total_count in claimed.
  fold (size (pattern q)) (size (host q)) in claimed.
  assert (forall k, plain q && (count (mapping p) =? k) && check_mapping (load q) (mapping p) = true ->
                    exists f, is_mapping q f /\ count f = k) as at_least.
  { intros k [[[]%is_plain ?%N.eqb_eq]%andb_prop ?%check_mapping_sound]%andb_prop; eauto. }
  assert (forall k, (size (pattern q) <=? k) || plain q && check_upper_bound q (load q) (bound p) k = true ->
                    forall f, is_mapping q f -> count f <= k) as at_most.
  { intros k [?%N.leb_le|[[]%is_plain ?]%andb_prop]%orb_prop f valid;
      [|eauto using check_upper_bound_sound].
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
  - discriminate.
Qed.
