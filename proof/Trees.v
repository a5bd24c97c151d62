(** A question loaded into tables, and the check that its arrays are trees. *)

From Coq Require Import List NArith Bool Lia Relations Permutation.
From Treecheck Require Import Problem Tables.
Import ListNotations.
Local Open Scope N_scope.

(** * One tree *)

Fixpoint group_by_parent (nodes : list (N * option N)) : table (list N) :=
  match nodes with
  | [] => empty
  | (c, above) :: rest =>
      let groups := group_by_parent rest in
      match above with Some p => set groups p (c :: get_or [] groups p) | None => groups end
  end.

Record loaded_tree := {
  parent_table : table (option N);
  children_table : table (list N);
  label_table : table N;
  edge_table : table N
}.

Definition load_tree t := {|
  parent_table := of_list (parents t);
  children_table := group_by_parent (numbered (parents t));
  label_table := of_list (labels t);
  edge_table := of_list (edge_labels t)
|}.

Definition is_node T v := has (parent_table T) v.
Definition parent T v := get_or None (parent_table T) v.
Definition children T v := get_or [] (children_table T) v.
Definition node_label T v := get_or 0 (label_table T) v.
Definition edge_label T v := get_or 0 (edge_table T) v.
Definition is_top T v := match parent T v with None => true | Some _ => false end.
Definition is_child T p c := match parent T c with Some above => above =? p | None => false end.
Definition unrooted m := match m with Unrooted => true | _ => false end.
Definition pins_roots m := match m with Root => true | _ => false end.
Definition neighbours m T v :=
  match parent T v with
  | Some p => if unrooted m then p :: children T v else children T v
  | None => children T v
  end.
Definition degree m T v := total (neighbours m T v).

Lemma is_node_spec t v : is_node (load_tree t) v = true <-> v < size t.
Proof.
  unfold is_node, has, size. cbn. rewrite get_of_list, entry_below_count.
  destruct (entry _ _); [split; eauto | split; [easy | now intros []]].
Qed.

Lemma parent_spec t p c : parent (load_tree t) c = Some p <-> is_parent t p c.
Proof.
  unfold parent, get_or, is_parent. cbn. rewrite get_of_list.
  destruct (entry _ _); split; congruence.
Qed.

Lemma is_child_spec t p c : is_child (load_tree t) p c = true <-> is_parent t p c.
Proof.
  rewrite <- parent_spec. unfold is_child.
  destruct (parent _ _); [rewrite N.eqb_eq|]; split; congruence.
Qed.

Lemma is_top_spec t v : v < size t -> is_top (load_tree t) v = true <-> is_root t v.
Proof.
  intros [above found]%entry_below_count. unfold is_top, parent, get_or, is_root. cbn.
  rewrite get_of_list, found. destruct above; split; congruence.
Qed.

Lemma node_label_spec t v : node_label (load_tree t) v = label (labels t) v.
Proof. apply label_of_list. Qed.

Lemma edge_label_spec t v : edge_label (load_tree t) v = label (edge_labels t) v.
Proof. apply label_of_list. Qed.

Lemma group_by_parent_spec nodes p :
  NoDup (map fst nodes) ->
  let group := get_or [] (group_by_parent nodes) p in
  NoDup group /\ forall c, In c group <-> In (c, Some p) nodes.
Proof.
  induction nodes as [|[c above] nodes IH]; cbn [group_by_parent map fst In].
  { unfold get_or. rewrite get_empty. split; [constructor | easy]. }
  intros [fresh [distinct members]%IH]%NoDup_cons_iff. clear IH. destruct above as [p'|].
  - unfold get_or at 1 3. rewrite get_set. destruct (N.eqb_spec p' p) as [->|].
    + split; [constructor; [now intros ?%members%(in_map fst) | easy]|].
      intros c'. cbn. rewrite members. intuition congruence.
    + split; [easy|]. intros c'. rewrite <- members. unfold get_or. intuition congruence.
  - split; [easy|]. intros c'. rewrite members. intuition congruence.
Qed.

Lemma children_spec t p :
  NoDup (children (load_tree t) p) /\ forall c, In c (children (load_tree t) p) <-> is_parent t p c.
Proof.
  destruct (group_by_parent_spec _ p (NoDup_numbered (parents t))) as [distinct members].
  split; [exact distinct|]. intros c. rewrite (members c). apply In_numbered.
Qed.

(** * It is a tree if it has one root, and every other node is deeper than its parent *)

Record tree_hint := { the_root : N; depths : list N }.

Definition check_tree t T hint :=
  let depth := of_list (depths hint) in
  is_node T (the_root hint) && is_top T (the_root hint) &&
  forallb (fun '(v, above) =>
             match above with
             | None => v =? the_root hint
             | Some p => is_node T p && (get_or 0 depth p <? get_or 0 depth v)
             end) (numbered (parents t)).

Definition acyclic t := exists depth : N -> N, forall p c, is_parent t p c -> depth p < depth c.

Lemma acyclic_induction t (Q : N -> Prop) :
  acyclic t -> (forall c, (forall p, is_parent t p c -> Q p) -> Q c) -> forall v, Q v.
Proof.
  intros [depth deeper] step v. remember (depth v) as d eqn:known. revert v known.
  induction d as [d IH] using (well_founded_induction N.lt_wf_0). intros v ->. eauto.
Qed.

Lemma acyclic_one_way t p c : acyclic t -> is_parent t p c -> is_parent t c p -> False.
Proof. intros [depth deeper] down%deeper up%deeper. lia. Qed.

Theorem check_tree_sound t hint : check_tree t (load_tree t) hint = true -> is_tree t /\ acyclic t.
Proof.
  intros [[inside%is_node_spec top]%andb_prop each]%andb_prop. rewrite forallb_forall in each.
  assert (acyclic t) as no_cycle.
  { exists (get_or 0 (of_list (depths hint))).
    now intros p c [_ ?%N.ltb_lt]%In_numbered%each%andb_prop. }
  split; [|easy]. exists (the_root hint). split; [now apply is_top_spec|].
  refine (acyclic_induction t _ no_cycle _). intros c IH [above found]%entry_below_count.
  pose proof (each _ (proj2 (In_numbered _ _ _) found)) as tested. destruct above as [p|].
  - apply andb_prop in tested as [?%is_node_spec _]. eauto using rt_trans, rt_step.
  - apply N.eqb_eq in tested as ->. apply rt_refl.
Qed.

(** * Degrees *)

Lemma unrooted_spec m : unrooted m = true <-> m = Unrooted.
Proof. now destruct m. Qed.

Lemma In_neighbours m t v w : In w (neighbours m (load_tree t) v) <-> exists l, edge m t v w l.
Proof.
  assert ((exists l, edge m t v w l) <-> is_parent t v w \/ m = Unrooted /\ is_parent t w v) as ->.
  { unfold edge. split; [intros [l]; tauto | intros [|[]]; eauto 6]. }
  rewrite <- (proj2 (children_spec t v)), <- parent_spec, <- unrooted_spec. unfold neighbours.
  destruct (parent _ v), (unrooted m); cbn [In]; intuition congruence.
Qed.

Lemma degree_spec m t v : acyclic t -> has_degree m t v (degree m (load_tree t) v).
Proof.
  intros no_cycle. exists (neighbours m (load_tree t) v).
  split; [|split; [symmetry; apply total_count | apply In_neighbours]].
  destruct (children_spec t v) as [distinct members]. unfold neighbours.
  destruct (parent _ v) eqn:above, (unrooted m); auto. constructor; [|easy].
  intros below%members. apply parent_spec in above. eauto using acyclic_one_way.
Qed.

Lemma degree_unique m t v d : acyclic t -> has_degree m t v d -> d = degree m (load_tree t) v.
Proof.
  intros (ws & ? & <- & members)%(degree_spec m t v) (ws' & ? & <- & members'). unfold count.
  f_equal. apply Permutation_length, NoDup_Permutation; auto. intros w. now rewrite members.
Qed.

(** * The question *)

Record loaded := {
  PT : loaded_tree;
  HT : loaded_tree;
  the_mode : mode;
  the_rule : rule;
  closed_table : table unit;
  descendant_table : table unit;
  matching_table : table (table unit);
  compares_edges : bool
}.

Definition load q := {|
  PT := load_tree (pattern q);
  HT := load_tree (host q);
  the_mode := in_mode q;
  the_rule := by_rule q;
  closed_table := of_pairs (map (fun u => (u, tt)) (closed q));
  descendant_table := of_pairs (map (fun u => (u, tt)) (descendants q));
  matching_table :=
    match by_rule q with
    | Regex matching => fold_right (fun '(a, b) t => set2 t a b tt) empty matching
    | _ => empty
    end;
  compares_edges := match edge_labels (pattern q) with [] => false | _ => true end
|}.

Definition is_closed Q u := has (closed_table Q) u.
Definition is_descendant Q u := has (descendant_table Q) u.
Definition label_suits Q wanted found :=
  match the_rule Q with
  | Ignore => true
  | Exact => wanted =? found
  | Wildcard => (wanted =? 0) || (wanted =? found)
  | Regex _ => (wanted =? 0) || if get2 (matching_table Q) wanted found then true else false
  end.

Lemma is_closed_spec q u : is_closed (load q) u = true <-> In u (closed q).
Proof. unfold is_closed. cbn. now rewrite has_of_pairs, map_map, map_id. Qed.

Lemma is_descendant_spec q u : is_descendant (load q) u = true <-> In u (descendants q).
Proof. unfold is_descendant. cbn. now rewrite has_of_pairs, map_map, map_id. Qed.

Lemma compares_edges_spec q : compares_edges (load q) = true <-> edge_labels (pattern q) <> [].
Proof. cbn. now destruct (edge_labels _). Qed.

Lemma label_suits_spec q a b : label_suits (load q) a b = true <-> suits (by_rule q) a b.
Proof.
  unfold label_suits. cbn [load the_rule matching_table].
  destruct (by_rule q) as [| | |matching]; cbn [suits]; rewrite ?orb_true_iff, ?N.eqb_eq; try easy.
  apply or_iff_compat_l. induction matching as [|[a' b'] rest IH]; cbn [fold_right In].
  - now rewrite get2_empty.
  - rewrite get2_set2, <- IH.
    destruct (N.eqb_spec a' a), (N.eqb_spec b' b); cbn [andb]; intuition congruence.
Qed.
