(** The lower bound: a list of pairs is a mapping. Its first pair is its top.
    Ancestry and order, where the question asks for them, are left to Spans.v. *)

From Coq Require Import List NArith Bool Relations.
From Treecheck Require Import Problem Tables Trees.
Import ListNotations.
Local Open Scope N_scope.

Definition nodes_suit Q u v :=
  is_node (PT Q) u && is_node (HT Q) v &&
  label_suits Q (node_label (PT Q) u) (node_label (HT Q) v) &&
  (negb (is_closed Q u) || (degree (the_mode Q) (PT Q) u =? degree (the_mode Q) (HT Q) v)).

Definition edge_labels_suit Q c w :=
  negb (compares_edges Q) || label_suits Q (edge_label (PT Q) c) (edge_label (HT Q) w).

(** The edge above the pattern's node [c] may go to the host's edge from [v] to [w]. *)
Definition edge_suits Q c v w :=
  (is_child (HT Q) v w && edge_labels_suit Q c w) ||
  (unrooted (the_mode Q) && is_child (HT Q) w v && edge_labels_suit Q c v).

Definition check_pair Q image top '(c, w) :=
  nodes_suit Q c w &&
  match parent (PT Q) c with
  | Some p =>
      match get image p with
      | Some v => if is_descendant Q c then edge_labels_suit Q c w else edge_suits Q c v w
      | None => c =? top
      end
  | None => c =? top
  end.

Definition check_mapping Q (f : list (N * N)) :=
  match f with
  | [] => true
  | (top, place) :: _ =>
      all_new empty (map fst f) && all_new empty (map snd f) &&
      forallb (check_pair Q (of_pairs f) top) f &&
      (negb (pins_roots (the_mode Q)) || is_top (PT Q) top && is_top (HT Q) place)
  end.

Lemma edge_labels_suit_spec q c w :
  edge_labels_suit (load q) c w = true <->
  (edge_labels (pattern q) <> [] ->
   suits (by_rule q) (label (edge_labels (pattern q)) c) (label (edge_labels (host q)) w)).
Proof.
  unfold edge_labels_suit. rewrite <- compares_edges_spec, <- label_suits_spec, <- !edge_label_spec.
  destruct (compares_edges _); cbn [negb orb]; intuition congruence.
Qed.

Lemma edge_suits_sound q c v w :
  edge_suits (load q) c v w = true ->
  exists l, edge (in_mode q) (host q) v w l /\
    (edge_labels (pattern q) <> [] -> suits (by_rule q) (label (edge_labels (pattern q)) c) l).
Proof.
  unfold edge_suits, edge. rewrite !orb_true_iff, !andb_true_iff, !edge_labels_suit_spec.
  cbn [load HT the_mode]. rewrite !is_child_spec, unrooted_spec. intros [[]|[[]]]; eauto 6.
Qed.

Theorem check_mapping_sound q f :
  (descendants q <> [] -> keeps_ancestry q f) -> (ordered q = true -> keeps_order q f) ->
  acyclic (pattern q) -> acyclic (host q) -> check_mapping (load q) f = true -> is_mapping q f.
Proof.
  intros ancestry order pattern_acyclic host_acyclic. unfold check_mapping.
  destruct f as [|[top place] rest] eqn:spelt.
  { constructor; cbn; try easy. split; constructor. }
  assert (In (top, place) f) as has_top by (subst; now left).
  rewrite <- spelt in ancestry, order |- *. clear spelt.
  rewrite !andb_true_iff, forallb_forall.
  intros [[[[us _]%all_new_NoDup [vs _]%all_new_NoDup] each] roots].
  assert (forall u v, In (u, v) f ->
    u < size (pattern q) /\ v < size (host q) /\
    suits (by_rule q) (label (labels (pattern q)) u) (label (labels (host q)) v)) as nodes.
  { intros u v [suit _]%each%andb_prop. unfold nodes_suit in suit. split_tests.
    now rewrite <- !is_node_spec, <- label_suits_spec, <- !node_label_spec. }
  constructor; auto.
  - intros u v [[_ degrees]%andb_prop _]%each%andb_prop shut%is_closed_spec.
    rewrite shut in degrees. apply N.eqb_eq in degrees. cbn [load PT HT the_mode] in degrees.
    exists (degree (in_mode q) (load_tree (pattern q)) u).
    split; [|rewrite degrees]; now apply degree_spec.
  - intros p v c w upper%In_of_pairs [_ lower]%each%andb_prop above%parent_spec near; [|easy].
    cbn [load PT] in lower. rewrite above, upper in lower.
    destruct (is_descendant _ c) eqn:far; [now apply is_descendant_spec in far|].
    now apply edge_suits_sound.
  - intros p v c w upper lower below far. split.
    + apply ancestry with p c; auto; [now destruct (descendants q) | now apply t_step].
    + apply each, andb_prop in lower as [_ suit]. cbn [load PT] in suit.
      rewrite (proj2 (parent_spec _ _ _) below), (In_of_pairs _ _ _ us upper) in suit.
      rewrite (proj2 (is_descendant_spec _ _) far) in suit. now apply edge_labels_suit_spec.
  - intros _. exists top. split; [exact (in_map fst _ _ has_top)|].
    refine (acyclic_induction _ _ pattern_acyclic _). intros c IH is_mapped.
    destruct (proj1 (in_map_iff _ _ _) is_mapped) as ([c' w] & same & [_ joined]%each%andb_prop).
    cbn in same. subst c'. cbn [load PT] in joined.
    destruct (parent _ c) as [p|] eqn:above; [destruct (get _ p) eqn:upper|];
      try (apply N.eqb_eq in joined as ->; apply rt_refl).
    apply parent_spec in above. apply of_pairs_In, (in_map fst) in upper.
    apply rt_trans with p; [now apply IH | now apply rt_step].
  - intros rooted _. cbn [load the_mode] in roots. rewrite rooted in roots.
    apply andb_prop in roots. destruct (nodes _ _ has_top) as (? & ? & _).
    exists top, place. now rewrite <- !is_top_spec.
Qed.
