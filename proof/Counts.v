(** Counts. A list of pairs that covers the pattern is a mapping exactly if each pair is allowed
    and every two agree, so Choices.v can count the mappings. *)

From Coq Require Import List NArith Bool Lia Relations Permutation.
From Treecheck Require Import Problem Tables Trees Mappings Choices.
Import ListNotations.
Local Open Scope N_scope.

Lemma In_all_nodes t v : In v (all_nodes t) <-> v < size t.
Proof.
  unfold all_nodes, size, count. rewrite in_map_iff. setoid_rewrite in_seq.
  split; [intros (i & ? & ?) | exists (N.to_nat v)]; lia.
Qed.

Lemma NoDup_all_nodes t : NoDup (all_nodes t).
Proof. apply NoDup_map_on; [apply seq_NoDup | lia]. Qed.

(** * Ancestry and order, from each node's path to the root *)

Fixpoint climb (fuel : nat) T v :=
  v :: match fuel, parent T v with S fuel, Some p => climb fuel T p | _, _ => [] end.
Definition paths t T :=
  let fuel := length (parents t) in of_pairs (map (fun v => (v, climb fuel T v)) (all_nodes t)).
Definition path (table : table (list N)) v := get_or [v] table v.
Definition check_paths t T table :=
  forallb (fun v => same_places (path table v)
             (v :: match parent T v with Some p => path table p | None => [] end)) (all_nodes t).

Definition is_above T table u v :=
  match parent T v with Some p => existsb (N.eqb u) (path table p) | None => false end.
Definition is_left T table u v :=
  let theirs := path table v in
  existsb (fun a => match parent T a with
                    | Some p => existsb (fun b => (a <? b) && is_child T p b) theirs
                    | None => false
                    end) (path table u).

Section Paths.
  Variable t : tree.
  Let T := load_tree t.
  Hypotheses (no_cycle : acyclic t) (checked : check_paths t T (paths t T) = true).

  Lemma path_step v :
    path (paths t T) v = v :: match parent T v with Some p => path (paths t T) p | None => [] end.
  Proof.
    destruct (in_dec N.eq_dec v (all_nodes t)) as [inside|outside].
    - unfold check_paths in checked. rewrite forallb_forall in checked. apply checked in inside.
      unfold same_places in inside. now destruct list_eq_dec.
    - destruct (parent T v) eqn:up.
      { apply parent_spec in up. destruct outside. apply In_all_nodes, entry_below_count. eauto. }
      unfold path, get_or. destruct (get _ v) eqn:found; [|easy].
      now apply of_pairs_In, in_map_iff in found as (? & [= -> _] & ?).
  Qed.

  Lemma In_path a : forall v, In a (path (paths t T) v) <-> at_or_above t a v.
  Proof.
    refine (acyclic_induction t _ no_cycle _). intros v IH. rewrite path_step. split.
    - intros [->|higher]; [apply rt_refl|]. destruct (parent T v) as [p|] eqn:up; [|easy].
      apply parent_spec in up. apply rt_trans with p; [now apply IH | now apply rt_step].
    - intros chain%clos_rt_rtn1. destruct chain as [|p v up ?%clos_rtn1_rt]; [now left | right].
      unfold T at 1. rewrite (proj2 (parent_spec _ _ _) up). now apply IH.
  Qed.

  Lemma is_above_spec u v : is_above T (paths t T) u v = true <-> above t u v.
  Proof.
    unfold is_above. split.
    - destruct (parent T v) as [p|] eqn:up; [|easy]. apply parent_spec in up.
      intros (a & ?%In_path & ->%N.eqb_eq)%existsb_exists. eapply clos_rt_t; eauto using t_step.
    - intros chain. assert (exists p, is_parent t p v /\ at_or_above t u p) as (p & up & ?).
      { unfold at_or_above. apply clos_trans_tn1 in chain.
        induction chain as [|? ? ? _ (? & ? & ?)]; eauto 6 using rt_refl, rt_trans, rt_step. }
      apply parent_spec in up. fold T in up. rewrite up. apply existsb_exists. exists u.
      now rewrite In_path, N.eqb_refl.
  Qed.

  Lemma is_left_spec u v : is_left T (paths t T) u v = true <-> left_of t u v.
  Proof.
    unfold is_left. rewrite existsb_exists. split.
    - intros (a & ?%In_path & found). destruct (parent T a) as [p|] eqn:up; [|easy].
      apply parent_spec in up.
      apply existsb_exists in found as (b & ?%In_path & [?%N.ltb_lt ?%is_child_spec]%andb_prop).
      now exists p, a, b.
    - intros (p & a & b & up%parent_spec & ?%is_child_spec & ?%N.ltb_lt & ?%In_path & ?%In_path).
      exists a. fold T in up. rewrite up, existsb_exists.
      split; [easy|]. exists b. split; [easy | now apply andb_true_intro].
  Qed.
End Paths.

(** * What a mapping asks of one pair, and of two *)

Record setting := {
  LQ : loaded; pattern_paths : table (list N); host_paths : table (list N);
  by_order : bool; by_ancestry : bool
}.
Definition set_up q := let Q := load q in {|
  LQ := Q; pattern_paths := paths (pattern q) (PT Q); host_paths := paths (host q) (HT Q);
  by_order := ordered q; by_ancestry := match descendants q with [] => false | _ => true end
|}.

Definition respects X u v c w :=
  let Q := LQ X in
  (negb (is_child (PT Q) u c) ||
   if is_descendant Q c then edge_labels_suit Q c w else edge_suits Q c v w) &&
  (negb (by_ancestry X) ||
   eqb (is_above (PT Q) (pattern_paths X) u c) (is_above (HT Q) (host_paths X) v w)) &&
  (negb (by_order X) || negb (is_left (PT Q) (pattern_paths X) u c) ||
   is_left (HT Q) (host_paths X) v w).
Definition agree X '(u, v) '(c, w) := negb (v =? w) && respects X u v c w && respects X c w u v.
Definition loose X u c :=
  negb (by_ancestry X || by_order X || is_child (PT (LQ X)) u c || is_child (PT (LQ X)) c u).
Definition allowed X u v :=
  let Q := LQ X in
  nodes_suit Q u v && (negb (pins_roots (the_mode Q) && is_top (PT Q) u) || is_top (HT Q) v) &&
  respects X u v u v.

Lemma loose_spec X u v c w : loose X u c = true -> agree X (u, v) (c, w) = negb (v =? w).
Proof.
  unfold loose, agree, respects. rewrite negb_true_iff, !orb_false_iff. intros [[[-> ->] ->] ->].
  now destruct (v =? w).
Qed.

Lemma implies_spec a b : negb a || b = true <-> (a = true -> b = true).
Proof. destruct a, b; cbn; intuition. Qed.

Lemma edge_suits_complete q c v w l : edge (in_mode q) (host q) v w l ->
  (edge_labels (pattern q) <> [] -> suits (by_rule q) (label (edge_labels (pattern q)) c) l) ->
  edge_suits (load q) c v w = true.
Proof.
  unfold edge_suits. rewrite !orb_true_iff, !andb_true_iff, !edge_labels_suit_spec.
  cbn [load HT the_mode]. rewrite !is_child_spec, unrooted_spec. intros [[? ->]|(? & ? & ->)]; auto.
Qed.

Lemma only_root t u r : is_tree t -> is_root t u -> is_root t r -> u = r.
Proof.
  intros (top & _ & reaches). enough (forall v, is_root t v -> v = top) as all.
  { now intros ->%all ->%all. }
  intros v root. assert (v < size t) as chain%reaches%clos_rt_rtn1 by (apply entry_below_count; eauto).
  destruct chain; [easy|]. unfold is_root, is_parent in *. congruence.
Qed.

Lemma pairwise_iff X f : NoDup (map fst f) ->
  ForallOrdPairs (fun x y => agree X x y = true) f <->
  NoDup (map snd f) /\
  forall u v c w, In (u, v) f -> In (c, w) f -> (u, v) <> (c, w) -> respects X u v c w = true.
Proof.
  induction f as [|[a b] f IH]; cbn [map fst snd]; [now repeat constructor|].
  intros [fresh distinct]%NoDup_cons_iff. specialize (IH distinct). rewrite NoDup_cons_iff. split.
  - inversion_clear 1 as [|? ? first others]. apply IH in others as [].
    rewrite Forall_forall in first. repeat split; auto.
    + intros ([c w] & <- & differ%first)%in_map_iff. cbn [agree snd] in differ.
      now rewrite N.eqb_refl in differ.
    + intros u v c w [[= <- <-]|one] [[= <- <-]|two] ?; auto; try easy;
        [apply first in two | apply first in one]; unfold agree in *; now split_tests.
  - intros [[unused ?] all]. constructor; [|apply IH; auto 6 using in_cons].
    apply Forall_forall. intros [c w] later. unfold agree.
    destruct (N.eqb_spec b w) as [->|]; [now apply (in_map snd) in later|].
    rewrite !all; auto using in_eq, in_cons; congruence.
Qed.

Section Whole.
  Variable q : question.
  Let P := pattern q.
  Let H := host q.
  Let X := set_up q.
  Hypotheses (pattern_tree : is_tree P) (pattern_acyclic : acyclic P) (host_acyclic : acyclic H).
  Hypothesis pattern_checked : check_paths P (load_tree P) (paths P (load_tree P)) = true.
  Hypothesis host_checked : check_paths H (load_tree H) (paths H (load_tree H)) = true.

  Lemma respects_spec u v c w : respects X u v c w = true <->
    (is_parent P u c ->
     (if is_descendant (load q) c then edge_labels_suit (load q) c w
      else edge_suits (load q) c v w) = true) /\
    (descendants q <> [] -> above P u c <-> above H v w) /\
    (ordered q = true -> left_of P u c -> left_of H v w).
  Proof.
    unfold respects. rewrite <- orb_assoc, !andb_true_iff, !implies_spec, eqb_true_iff.
    rewrite (eq_iff_eq_true (is_above _ _ _ _)).
    cbn [X set_up LQ pattern_paths host_paths by_order by_ancestry load PT HT]. fold P H.
    rewrite is_child_spec, !is_above_spec, !is_left_spec, and_assoc by easy.
    apply and_iff_compat_l, and_iff_compat_r. destruct (descendants q); split; try easy;
      intros all _; now apply all.
  Qed.

  Lemma nodes_suit_spec u v : nodes_suit (load q) u v = true <->
    (u < size P /\ v < size H /\ suits (by_rule q) (label (labels P) u) (label (labels H) v)) /\
    (In u (closed q) -> exists d, has_degree (in_mode q) P u d /\ has_degree (in_mode q) H v d).
  Proof.
    unfold nodes_suit. rewrite !andb_true_iff, implies_spec, label_suits_spec, is_closed_spec, N.eqb_eq.
    cbn [load PT HT the_mode]. rewrite !is_node_spec, !node_label_spec. fold P H.
    enough (degree (in_mode q) (load_tree P) u = degree (in_mode q) (load_tree H) v <->
            exists d, has_degree (in_mode q) P u d /\ has_degree (in_mode q) H v d) by tauto.
    split.
    { intros same. exists (degree (in_mode q) (load_tree P) u).
      split; [|rewrite same]; now apply degree_spec. }
    intros (d & ours & theirs). apply degree_unique in ours, theirs; congruence.
  Qed.

  Definition fits f :=
    NoDup (map snd f) /\ (forall u v, In (u, v) f -> allowed X u v = true) /\
    forall u v c w, In (u, v) f -> In (c, w) f -> respects X u v c w = true.

  Lemma mapping_fits f : is_mapping q f -> fits f.
  Proof.
    intros valid.
    assert (forall u v c w, In (u, v) f -> In (c, w) f -> respects X u v c w = true) as all.
    { intros u v c w one two. apply respects_spec. split; [|split].
      - intros below. destruct (is_descendant _ c) eqn:far.
        + apply is_descendant_spec in far. apply edge_labels_suit_spec.
          now apply (stretches_edges _ _ valid u v c w).
        + destruct (keeps_edges _ _ valid u v c w) as (l & ? & ?); eauto using edge_suits_complete.
          rewrite <- is_descendant_spec. congruence.
      - intros some. now apply (with_descendants _ _ valid).
      - intros some. now apply (with_order _ _ valid). }
    split; [apply valid|]. split; [|easy]. intros u v pair. unfold allowed.
    rewrite all, andb_true_r, andb_true_iff, implies_spec by easy.
    pose proof (pairs_nodes _ _ valid _ _ pair) as nodes. split.
    - apply nodes_suit_spec. split; [easy | now apply (keeps_closed _ _ valid)].
    - intros [pinned top%is_top_spec]%andb_prop; [|easy]. apply is_top_spec; [easy|].
      destruct (root_to_root _ _ valid) as (r & w & roots & root & ?).
      { cbn in pinned. now destruct (in_mode q). } { now intros ->. }
      rewrite (only_root P r u) in roots by easy.
      apply In_of_pairs in roots, pair; try apply valid. congruence.
  Qed.

  Lemma fits_mapping f : Permutation (map fst f) (all_nodes P) -> fits f -> is_mapping q f.
  Proof.
    intros whole (distinct & each & all).
    assert (forall u, mapped f u <-> u < size P) as covers.
    { intros u. unfold mapped. now rewrite whole, In_all_nodes. }
    assert (forall u v, In (u, v) f -> nodes_suit (load q) u v = true) as suit.
    { now intros u v [[? _]%andb_prop _]%each%andb_prop. }
    setoid_rewrite nodes_suit_spec in suit. setoid_rewrite respects_spec in all.
    destruct pattern_tree as (r & root & reaches).
    assert (r < size P) as inside by (apply entry_below_count; eauto). constructor.
    - split; [|easy]. rewrite whole. apply NoDup_all_nodes.
    - apply suit.
    - apply suit.
    - intros u v c w one two below near. apply (all _ _ _ _ one two) in below.
      destruct (is_descendant _ c) eqn:far; [now apply is_descendant_spec in far|].
      now apply edge_suits_sound.
    - intros u v c w one two below far. destruct (all _ _ _ _ one two) as (edge & ancestry & _).
      rewrite (proj2 (is_descendant_spec _ _) far), edge_labels_suit_spec in edge. split; [|auto].
      apply ancestry; [now destruct (descendants q) | now apply t_step].
    - intros some u v c w one two. now apply (all _ _ _ _ one two).
    - intros some u v c w one two. now apply (all _ _ _ _ one two).
    - intros _. exists r. split; [now apply covers|]. intros u chain%covers%reaches%clos_rt_rtn1.
      enough (mapped f u /\ clos_refl_trans N (mapped_edge q f) r u) by easy.
      induction chain as [|p c below _ []]; [split; [now apply covers | apply rt_refl]|].
      assert (mapped f c) by (apply covers, entry_below_count; eauto).
      split; [easy|]. apply rt_trans with p; [easy | now apply rt_step].
    - intros rooted _. pose proof (proj2 (covers r) inside) as ([u v] & same & pair)%in_map_iff.
      cbn in same. subst u. exists r, v. do 2 (split; [easy|]).
      apply is_top_spec; [now apply (suit _ _ pair)|].
      apply each, andb_prop in pair as [[_ top]%andb_prop _]. rewrite implies_spec in top.
      apply top. cbn [X set_up LQ load the_mode PT]. rewrite rooted. now apply is_top_spec.
  Qed.

  Lemma In_solutions_fits nodes f : NoDup nodes ->
    In f (solutions (agree X) (map (fun u => (u, filter (allowed X u) (all_nodes H))) nodes)) <->
    map fst f = nodes /\ fits f.
  Proof.
    intros distinct. rewrite In_solutions. setoid_rewrite filter_In. split.
    - intros (<- & each & [? all]%pairwise_iff); [|easy]. repeat split; [easy | apply each |].
      intros u v c w one two.
      destruct (N.eq_dec u c) as [<-|], (N.eq_dec v w) as [<-|]; try (apply all; congruence).
      now apply each in one as [_ []%andb_prop].
    - intros (<- & ? & each & all). split; [easy|]. split; [|apply pairwise_iff; auto].
      intros u v good%each. split; [|easy]. apply In_all_nodes.
      now apply andb_prop in good as [[?%nodes_suit_spec _]%andb_prop _].
  Qed.

  Lemma fits_permuted f g : Permutation f g -> fits f -> fits g.
  Proof.
    intros same (? & ? & ?). pose proof (fun x => Permutation_in x (Permutation_sym same)).
    split; [now rewrite <- same | auto].
  Qed.

  (** ** From the order in which nodes are placed to the order of their numbers *)

  Definition place_in (f : list (N * N)) u := get_or 0 (of_pairs f) u.
  Definition arrange f nodes := map (fun u => (u, place_in f u)) nodes.

  Lemma arrange_fst f nodes : map fst (arrange f nodes) = nodes.
  Proof. unfold arrange. rewrite map_map. apply map_id. Qed.

  Lemma arrange_back f g : NoDup (map fst g) -> incl f g -> arrange g (map fst f) = f.
  Proof.
    intros distinct within. unfold arrange. rewrite map_map. rewrite <- (map_id f) at 2.
    apply map_ext_in. intros [u v] pair%within%In_of_pairs; [|easy].
    unfold place_in, get_or. cbn [fst]. now rewrite pair.
  Qed.

  Lemma arrange_permutes f nodes :
    NoDup nodes -> Permutation (map fst f) nodes -> Permutation f (arrange f nodes).
  Proof.
    intros distinct same. rewrite <- (arrange_back f f) at 1; [|now rewrite same | easy].
    now apply Permutation_map.
  Qed.

  Lemma arrange_twice f nodes :
    NoDup nodes -> Permutation (map fst f) nodes -> arrange (arrange f nodes) (map fst f) = f.
  Proof.
    intros distinct same. apply arrange_back; [now rewrite arrange_fst|].
    intros x. now apply Permutation_in, arrange_permutes.
  Qed.

  Lemma combine_arrange f nodes : combine nodes (map (place_in f) nodes) = arrange f nodes.
  Proof. induction nodes; cbn [combine map arrange]; now f_equal. Qed.

  Lemma combine_parts (a : list N) : forall b : list N,
    length a = length b -> map fst (combine a b) = a /\ map snd (combine a b) = b.
  Proof. induction a as [|x a IH]; intros [|y b] [=]; [easy|]. cbn. now destruct (IH b) as [-> ->]. Qed.

  Theorem ways_count nodes : Permutation nodes (all_nodes P) ->
    has_count q (ways (agree X) (map (fun u => (u, filter (allowed X u) (all_nodes H))) nodes)).
  Proof.
    intros order. pose proof (NoDup_all_nodes P) as numbers.
    assert (NoDup nodes) as distinct by now rewrite order.
    assert (length (all_nodes P) = length (parents P)) as n
      by (unfold all_nodes; now rewrite map_length, seq_length).
    unfold ways. pose proof (fun f => In_solutions_fits nodes f distinct) as members.
    set (all := solutions _ _) in *. exists (map (fun f => map (place_in f) (all_nodes P)) all).
    split; [|split; [unfold count; now rewrite map_length|]].
    - apply NoDup_map_on.
      + apply NoDup_solutions. intros x (u & <- & _)%in_map_iff. apply NoDup_filter, NoDup_all_nodes.
      + intros f g [ours _]%members [theirs _]%members same.
        rewrite <- (arrange_twice f (all_nodes P)), <- (arrange_twice g (all_nodes P)) by (easy || congruence).
        now rewrite <- !(combine_arrange _ (all_nodes P)), same, ours, theirs.
    - intros image. rewrite in_map_iff. unfold is_image, size, count. fold P. split.
      + intros (f & <- & [<- good]%members). rewrite map_length, n, combine_arrange. split; [easy|].
        apply fits_mapping; [now rewrite arrange_fst|]. eauto using fits_permuted, arrange_permutes.
      + intros [long good%mapping_fits].
        destruct (combine_parts (all_nodes P) image) as [firsts seconds]; [lia|].
        set (f := combine _ _) in *. assert (Permutation (map fst f) nodes) by now rewrite firsts.
        exists (arrange f nodes). split.
        * rewrite <- seconds, <- firsts. rewrite <- (arrange_twice f nodes) at 3 by easy.
          unfold arrange at 2. now rewrite (map_map _ snd).
        * apply members. eauto using arrange_fst, fits_permuted, arrange_permutes.
  Qed.
End Whole.

(** * The count *)

(** Leaves come last, those of one label together, so that they are counted at one stroke. *)
Definition in_turn X u :=
  let T := PT (LQ X) in
  if by_order X then children T u else
  let '(leaves, inner) :=
    partition (fun c => match children T c with [] => true | _ => false end) (children T u) in
  inner ++ flat_map (fun l => filter (fun c => node_label T c =? l) leaves)
                    (without_repeats (Sorting.sort (map (node_label T) leaves))).
Fixpoint downwards (fuel : nat) X u :=
  match fuel with O => [] | S fuel => u :: flat_map (downwards fuel X) (in_turn X u) end.

Definition most_pairs := 100000.
Definition most_nodes := 2000.
Definition most_work := 30000000.

(** Ancestry and order are read off paths, so comparing two pairs costs more in deep trees. *)
Definition height table nodes := fold_left (fun most v => N.max most (total (path table v))) nodes 0.
Definition slowness X depth :=
  1 + (if by_ancestry X then depth / 16 else 0) + (if by_order X then depth * depth / 512 else 0).
Definition keeps_edge Q u c := is_child (PT Q) u c && negb (is_descendant Q c).

(** [None] if the question is too large. *)
Definition the_count q : option N :=
  let n := total (parents (pattern q)) in
  let m := total (parents (host q)) in
  if (most_nodes <? N.max n m) || (most_pairs <? n * m) then None else
  let X := set_up q in
  let Q := LQ X in
  let numbers := all_nodes (pattern q) in
  let places := all_nodes (host q) in
  let nodes := flat_map (downwards (length numbers) X) (firstn 1 (filter (is_top (PT Q)) numbers)) in
  let depth := N.max (height (pattern_paths X) numbers) (height (host_paths X) places) in
  let work := most_work / slowness X depth in
  if (16 * n * m <=? work) &&
     check_paths (pattern q) (PT Q) (pattern_paths X) &&
     check_paths (host q) (HT Q) (host_paths X) &&
     sorts_to nodes numbers
  then count_ways (agree X) (keeps_edge Q) (loose X) work
         (map (fun u => (u, filter (allowed X u) places)) nodes)
  else None.

(** Whether the question is small enough to count. The theorem does not depend on it. *)
Definition countable (q : question) : bool := if the_count q then true else false.

Definition check_count (q : question) (pattern_hint host_hint : tree_hint) (k : N) : bool :=
  match the_count q with Some found => found =? k | None => false end.

Theorem check_count_sound q pattern_hint host_hint k :
  check_tree (pattern q) (load_tree (pattern q)) pattern_hint = true ->
  check_tree (host q) (load_tree (host q)) host_hint = true ->
  check_count q pattern_hint host_hint k = true -> has_count q k.
Proof.
  intros []%check_tree_sound []%check_tree_sound. unfold check_count.
  destruct (the_count q) as [found|] eqn:counted; [intros ->%N.eqb_eq | easy].
  unfold the_count in counted. cbv zeta in counted. destruct (_ || _); [easy|].
  destruct (_ && _) eqn:tests; [|easy]. apply andb_prop in tests as [[[_ ?]%andb_prop ?]%andb_prop order].
  apply count_ways_sound in counted as ->; [|apply loose_spec]. apply ways_count; auto.
  unfold sorts_to in order. destruct list_eq_dec as [sorted|]; [|easy].
  rewrite <- sorted at 3. apply Sorting.Permuted_sort.
Qed.
