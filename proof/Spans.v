(** Each node has a span of positions in preorder. The proof gives the spans, and the kernel checks
    them. Then [above] and [left_of] are comparisons of numbers. *)

From Coq Require Import List NArith Bool Lia Relations Permutation Orders Mergesort.
From Treecheck Require Import Problem Tables Trees.
Import ListNotations.
Local Open Scope N_scope.

(** The subtree of [node] has the positions from [lo] up to, but not including, [hi]. *)
Record span := { node : N; lo : N; hi : N }.

Definition inside a b := lo b < lo a /\ hi a <= hi b.
Definition before a b := hi a <= lo b.
Definition is_inside a b := (lo b <? lo a) && (hi a <=? hi b).
Definition is_before a b := hi a <=? lo b.

Lemma is_inside_spec a b : is_inside a b = true <-> inside a b.
Proof. unfold is_inside. now rewrite andb_true_iff, N.ltb_lt, N.leb_le. Qed.

Lemma is_before_spec a b : is_before a b = true <-> before a b.
Proof. apply N.leb_le. Qed.

Record span_hint := { starts : list N; ends : list N; preorder : list N }.
Record layout := { start_table : table N; end_table : table N; node_table : table N }.

Definition lay_out h := Build_layout (of_list (starts h)) (of_list (ends h)) (of_list (preorder h)).
Definition span_of L v := Build_span v (get_or 0 (start_table L) v) (get_or 0 (end_table L) v).
Definition span_at L position :=
  let v := get_or 0 (node_table L) position in Build_span v position (get_or 0 (end_table L) v).

Fixpoint in_a_row (siblings : list span) :=
  match siblings with
  | a :: ((b :: _) as rest) =>
      (node a <? node b) && is_before a b && (lo b <? hi b) && in_a_row rest
  | _ => true
  end.

Definition check_spans t T L :=
  let n := total (parents t) in
  forallb (fun '(v, _) =>
             let s := span_of L v in
             let below := map (span_of L) (children T v) in
             (lo s <? hi s) && (hi s <=? n) && (node (span_at L (lo s)) =? v) &&
             forallb (fun c => is_inside c s) below && in_a_row below)
          (numbered (parents t)).

Record laid_out t L : Prop := {
  span_proper : forall v, v < size t -> lo (span_of L v) < hi (span_of L v) <= size t;
  span_found : forall v, v < size t -> span_at L (lo (span_of L v)) = span_of L v;
  above_spec : forall u v, u < size t -> v < size t ->
    above t u v <-> inside (span_of L v) (span_of L u);
  left_of_spec : forall u v, u < size t -> v < size t ->
    left_of t u v <-> before (span_of L u) (span_of L v);
  spans_nest : forall u v, u < size t -> v < size t ->
    let a := span_of L u in let b := span_of L v in
    u = v \/ inside a b \/ inside b a \/ before a b \/ before b a
}.

(** * Paths *)

Lemma child_is_node t p c : is_parent t p c -> c < size t.
Proof. intros ?. apply entry_below_count. eauto. Qed.

Lemma one_parent t p p' c : is_parent t p c -> is_parent t p' c -> p = p'.
Proof. unfold is_parent. congruence. Qed.

Lemma at_or_above_cases t u v : at_or_above t u v -> u = v \/ above t u v.
Proof.
  induction 1 as [| |? ? ? _ [->|] _ [<-|]]; auto; right;
    [now apply t_step | eapply t_trans; eauto].
Qed.

Lemma above_or_at t u v : above t u v -> at_or_above t u v.
Proof. induction 1; [now apply rt_step | eapply rt_trans; eassumption]. Qed.

Lemma above_child t u p c : is_parent t p c -> above t u c <-> u = p \/ above t u p.
Proof.
  intros edge. split.
  - intros path%clos_trans_tn1. destruct path as [? last|? ? last ?%clos_tn1_trans];
      rewrite (one_parent _ _ _ _ edge last); auto.
  - intros [->|]; [|eapply t_trans; [eassumption|]]; now apply t_step.
Qed.

Lemma above_has_parent t u v : above t u v -> exists p, is_parent t p v.
Proof. induction 1; eauto. Qed.

Lemma above_one_way t u v : acyclic t -> above t u v -> at_or_above t v u -> False.
Proof.
  intros [depth deeper].
  assert (forall a b, above t a b -> depth a < depth b) as down.
  { induction 1; [auto | lia]. }
  intros ?%down [->|?%down]%at_or_above_cases; lia.
Qed.

Lemma parent_is_node t p c : is_tree t -> is_parent t p c -> p < size t.
Proof.
  intros (r & root & reach) edge.
  assert (forall v, at_or_above t r v -> v < size t) as nodes.
  { intros v [<-|[? ?%child_is_node]%above_has_parent]%at_or_above_cases; [|easy].
    apply entry_below_count. eauto. }
  destruct (clos_rt_rtn1 _ _ _ _ (reach c (child_is_node _ _ _ edge))) as [|p' c last path].
  - unfold is_root, is_parent in *. congruence.
  - rewrite (one_parent _ _ _ _ edge last). now apply nodes, clos_rtn1_rt.
Qed.

Lemma paths_part t r u : at_or_above t r u -> forall v, at_or_above t r v ->
  at_or_above t u v \/ at_or_above t v u \/ left_of t u v \/ left_of t v u.
Proof.
  intros path%clos_rt_rt1n. induction path as [|r a u to_a rest%clos_rt1n_rt IH]; [auto|].
  intros v other%clos_rt_rt1n. destruct other as [|b ? to_b onward%clos_rt1n_rt].
  - right. left. eapply rt_trans; [apply rt_step|]; eassumption.
  - destruct (N.lt_trichotomy a b) as [|[->|]]; [|now apply IH|]; do 2 right.
    + left. now exists r, a, b.
    + right. now exists r, b, a.
Qed.

(** * Soundness *)

Lemma in_a_row_first l : forall a b,
  in_a_row (a :: l) = true -> In b l -> node a < node b /\ before a b.
Proof.
  induction l as [|c l IH]; intros a b; [easy|].
  intros [[[?%N.ltb_lt ?%N.leb_le]%andb_prop ?%N.ltb_lt]%andb_prop rest]%andb_prop [<-|later];
    [easy|].
  specialize (IH c b rest later). unfold before in *. lia.
Qed.

Lemma in_a_row_sound l a b : in_a_row l = true -> In a l -> In b l -> node a < node b -> before a b.
Proof.
  induction l as [|c l IH]; [easy|]. intros row [<-|has_a] [<-|has_b] less.
  - lia.
  - now apply (in_a_row_first l).
  - destruct (in_a_row_first _ _ _ row has_a). lia.
  - apply IH; auto. destruct l; [easy|]. now apply andb_prop in row.
Qed.

Theorem check_spans_sound t L : is_tree t -> check_spans t (load_tree t) L = true -> laid_out t L.
Proof.
  intros tree each. unfold check_spans in each. rewrite forallb_forall, total_count in each.
  set (S := span_of L) in *.
  assert (forall v, v < size t ->
    lo (S v) < hi (S v) <= size t /\ node (span_at L (lo (S v))) = v /\
    (forall c, is_parent t v c -> inside (S c) (S v)) /\
    forall a b, is_parent t v a -> is_parent t v b -> a < b -> before (S a) (S b)) as local.
  { intros v [? tests%In_numbered%each]%entry_below_count.
    rewrite !andb_true_iff, N.ltb_lt, N.leb_le, N.eqb_eq, forallb_forall in tests.
    destruct tests as [[[? ?] within] row]. do 2 (split; [easy|]). split.
    - intros c ?. now apply is_inside_spec, within, in_map, children_spec.
    - intros a b ? ? ?. apply (in_a_row_sound _ _ _ row); auto; now apply in_map, children_spec. }
  clear each.
  assert (forall u v, above t u v -> inside (S v) (S u)) as down.
  { induction 1; [apply local; eauto using parent_is_node | unfold inside in *; lia]. }
  assert (forall u v, left_of t u v -> before (S u) (S v)) as across.
  { intros u v (p & a & b & ? & ? & ? & to_u%at_or_above_cases & to_v%at_or_above_cases).
    assert (before (S a) (S b)) by (apply (local p); eauto using parent_is_node).
    destruct to_u as [<-|?%down], to_v as [<-|?%down]; unfold before, inside in *; lia. }
  assert (forall u v, u < size t -> v < size t ->
    u = v \/ above t u v \/ above t v u \/ left_of t u v \/ left_of t v u) as cases.
  { destruct tree as (r & _ & reach). intros u v to_u%reach to_v%reach.
    destruct (paths_part _ _ _ to_u _ to_v) as [[]%at_or_above_cases|[[]%at_or_above_cases|]];
      auto. }
  constructor; fold S.
  - apply local.
  - intros v (_ & found & _)%local. unfold span_at in *. cbn [node] in found. now rewrite found.
  - intros u v has_u has_v. split; [apply down|].
    destruct (local u has_u) as [? _], (local v has_v) as [? _].
    destruct (cases u v) as [->|[|[?%down|[?%across|?%across]]]]; auto;
      unfold before, inside in *; lia.
  - intros u v has_u has_v. split; [apply across|].
    destruct (local u has_u) as [? _], (local v has_v) as [? _].
    destruct (cases u v) as [->|[?%down|[?%down|[|?%across]]]]; auto;
      unfold before, inside in *; lia.
  - intros u v ? ?. destruct (cases u v) as [|[|[|[|]]]]; cbn zeta; auto 7.
Qed.

(** * Tai mappings *)

Definition spans_of LP LH (pair : N * N) := (span_of LP (fst pair), span_of LH (snd pair)).

(** Without order, every two pairs are compared. *)
Definition nest_alike (placed : list (span * span)) :=
  forallb (fun x => forallb (fun y => eqb (is_inside (fst y) (fst x)) (is_inside (snd y) (snd x)))
                            placed) placed.

(** With order it is enough to sort: the spans must open and close in the same order in both trees.
    At one position, spans close before another opens. *)
Definition opening (x : span * span) := (2 * lo (fst x) + 1, 2 * lo (snd x) + 1).
Definition closing (x : span * span) := (2 * hi (fst x), 2 * hi (snd x)).

Module BySum <: TotalLeBool.
  Definition t := (N * N)%type.
  Definition leb (a b : t) := fst a + snd a <=? fst b + snd b.
  Lemma leb_total a b : leb a b = true \/ leb b a = true.
  Proof. unfold leb. rewrite !N.leb_le. lia. Qed.
End BySum.
Module Events := Sort BySum.

Fixpoint rising (l : list (N * N)) :=
  match l with
  | a :: ((b :: _) as rest) => (fst a <=? fst b) && (snd a <=? snd b) && rising rest
  | _ => true
  end.
Definition run_alike placed := rising (Events.sort (map opening placed ++ map closing placed)).

Definition check_edit_mapping Q (in_order : bool) LP LH (f : list (N * N)) :=
  let placed := map (spans_of LP LH) f in
  all_new empty (map fst f) && all_new empty (map snd f) &&
  forallb (fun '(u, v) => is_node (PT Q) u && is_node (HT Q) v) f &&
  if in_order then run_alike placed else nest_alike placed.

Lemma rising_first l : forall a b,
  rising (a :: l) = true -> In b l -> fst a <= fst b /\ snd a <= snd b.
Proof.
  induction l as [|c l IH]; intros a b; [easy|].
  intros [[?%N.leb_le ?%N.leb_le]%andb_prop rest]%andb_prop [<-|later]; [easy|].
  specialize (IH c b rest later). lia.
Qed.

Lemma rising_sound l a b : rising l = true -> In a l -> In b l -> fst a < fst b -> snd a <= snd b.
Proof.
  induction l as [|c l IH]; [easy|]. intros row [<-|has_a] [<-|has_b] less.
  - lia.
  - now apply (rising_first l).
  - destruct (rising_first _ _ _ row has_a). lia.
  - apply IH; auto. destruct l; [easy|]. now apply andb_prop in row.
Qed.

Lemma run_alike_sound placed x y : run_alike placed = true -> In x placed -> In y placed ->
  (lo (fst x) < lo (fst y) -> lo (snd x) <= lo (snd y)) /\
  (before (fst x) (fst y) <-> before (snd x) (snd y)).
Proof.
  intros sorted has_x has_y.
  assert (forall z, In z placed ->
            let events := Events.sort (map opening placed ++ map closing placed) in
            In (opening z) events /\ In (closing z) events) as listed.
  { split; apply (Permutation_in _ (Events.Permuted_sort _)), in_app_iff; auto using in_map. }
  destruct (listed x has_x) as [x_opens x_closes], (listed y has_y) as [y_opens _].
  pose proof (rising_sound _ _ _ sorted x_opens y_opens).
  pose proof (rising_sound _ _ _ sorted x_closes y_opens).
  pose proof (rising_sound _ _ _ sorted y_opens x_closes).
  unfold before. cbn [opening closing fst snd] in *. lia.
Qed.

Theorem check_edit_mapping_sound q LP LH f :
  laid_out (pattern q) LP -> laid_out (host q) LH ->
  check_edit_mapping (load q) (ordered q) LP LH f = true -> is_edit_mapping q f.
Proof.
  intros ours theirs. unfold check_edit_mapping. rewrite !andb_true_iff, forallb_forall.
  intros [[[[us _]%all_new_NoDup [vs _]%all_new_NoDup] known] alike].
  assert (forall u v, In (u, v) f -> u < size (pattern q) /\ v < size (host q)) as nodes.
  { now intros u v [?%is_node_spec ?%is_node_spec]%known%andb_prop. }
  constructor; auto; [|intros in_order]; intros u v u' v' first second;
    destruct (nodes _ _ first) as [has_u has_v], (nodes _ _ second) as [has_u' has_v'];
    pose proof (in_map (spans_of LP LH) _ _ first) as one;
    pose proof (in_map (spans_of LP LH) _ _ second) as two.
  - rewrite (above_spec _ _ ours), (above_spec _ _ theirs) by easy. destruct (ordered q).
    + pose proof (run_alike_sound _ _ _ alike one two) as forwards.
      pose proof (run_alike_sound _ _ _ alike two one) as backwards.
      cbn [spans_of fst snd] in forwards, backwards.
      destruct (span_proper _ _ ours u has_u), (span_proper _ _ ours u' has_u').
      destruct (span_proper _ _ theirs v has_v), (span_proper _ _ theirs v' has_v').
      destruct (spans_nest _ _ ours u u' has_u has_u') as [same|].
      { injection (same_pair fst _ _ _ us first second same) as -> ->. unfold inside. lia. }
      destruct (spans_nest _ _ theirs v v' has_v has_v') as [same|].
      { injection (same_pair snd _ _ _ vs first second same) as -> ->. unfold inside. lia. }
      unfold inside, before in *. lia.
    + unfold nest_alike in alike. rewrite forallb_forall in alike. specialize (alike _ one).
      rewrite forallb_forall in alike. apply alike, eqb_prop in two. cbn [spans_of fst snd] in two.
      now rewrite <- !is_inside_spec, two.
  - rewrite (left_of_spec _ _ ours), (left_of_spec _ _ theirs) by easy. rewrite in_order in alike.
    apply (run_alike_sound _ _ _ alike one two).
Qed.
