(** Sharing: the proof names a shape for each node, and the kernel checks that the shape describes
    it. So whatever Bounds.v shows of two shapes holds at all their nodes, in every mapping. *)

From Coq Require Import List NArith Bool Lia Relations.
From Treecheck Require Import Problem Tables Trees Bounds.
Import ListNotations.
Local Open Scope N_scope.

Record upper_bound := {
  pattern_shapes : list shape;
  host_shapes : list shape;
  (** Arrays over the nodes. A host node has a shape as the top of a mapping, and one when it is
      entered from its parent. The third is its parent's, when that is entered from the node. *)
  subtree_shapes : list N;
  whole_shapes : list N;
  down_shapes : list N;
  up_shapes : list N;
  steps : list step
}.

Definition mark_is mark actual := match mark with Some m => m =? actual | None => true end.
Definition repeats mark other :=
  match mark, other with None, _ => true | Some a, Some b => a =? b | _, _ => false end.

Section Nodes.
  Variables (Q : loaded) (ps hs : table shape) (subtree whole down up : N -> N).

  Definition may_start T v := negb (pins_roots (the_mode Q)) || is_top T v.

  Definition check_pattern_node u :=
    let s := PS ps (subtree u) in
    mark_is (label_mark s) (node_label (PT Q) u) &&
    match degree_mark s with
    | Some d => is_closed Q u && (d =? degree (the_mode Q) (PT Q) u)
    | None => true
    end &&
    match edge_mark s with
    | Some e => compares_edges Q && (e =? edge_label (PT Q) u)
    | None => true
    end &&
    sorts_to (map subtree (children (PT Q) u)) (branches s) &&
    (1 + sum (fun a => nodes (PS ps a)) (branches s) <=? nodes s) &&
    implb (may_start (PT Q) u) (may_be_top s).

  (** The shape of [w] when it is entered from [v]. *)
  Definition side v w := if is_child (HT Q) v w then down w else up v.

  Definition marks_node h v :=
    mark_is (label_mark (HS hs h)) (node_label (HT Q) v) &&
    mark_is (degree_mark (HS hs h)) (degree (the_mode Q) (HT Q) v).

  (** [h] is the node [v] with a branch for each of [ws]. *)
  Definition spells h v ws :=
    let s := HS hs h in
    marks_node h v && (if cut s then false else true) && sorts_to (map (side v) ws) (branches s) &&
    (1 + sum (host_nodes hs) (branches s) <=? nodes s).

  (** [up v] is the whole of the parent [p], without the branch of [v]. *)
  Definition check_upward v p :=
    let s := HS hs (up v) in
    let all := HS hs (whole p) in
    match cut s with Some (h, gone) => (h =? whole p) && (gone =? down v) | None => false end &&
    repeats (label_mark s) (label_mark all) && repeats (degree_mark s) (degree_mark all) &&
    mark_is (edge_mark s) (edge_label (HT Q) v) &&
    (nodes all <=? nodes s + host_nodes hs (down v)).

  Definition check_host_node v :=
    spells (whole v) v (neighbours (the_mode Q) (HT Q) v) &&
    implb (may_start (HT Q) v) (may_be_top (HS hs (whole v))) &&
    spells (down v) v (children (HT Q) v) &&
    mark_is (edge_mark (HS hs (down v))) (edge_label (HT Q) v) &&
    match parent (HT Q) v with
    | Some p => negb (unrooted (the_mode Q)) || check_upward v p
    | None => true
    end.
End Nodes.

(** No mapping has more than [k] nodes. *)
Definition check_upper_bound q Q b k :=
  let ps := of_list (pattern_shapes b) in
  let hs := of_list (host_shapes b) in
  let subtree := of_list (subtree_shapes b) in
  let whole := of_list (whole_shapes b) in
  let down := of_list (down_shapes b) in
  let up := of_list (up_shapes b) in
  let large_tops shapes :=
    filter (fun '(_, s) => may_be_top s && (k <? nodes s)) (numbered shapes) in
  let host_tops := large_tops (host_shapes b) in
  forallb (fun '(u, _) => check_pattern_node Q ps (get_or 0 subtree) u)
          (numbered (parents (pattern q))) &&
  forallb (fun '(v, _) => check_host_node Q hs (get_or 0 whole) (get_or 0 down) (get_or 0 up) v)
          (numbered (parents (host q))) &&
  match apply_steps (label_suits Q) ps hs empty (steps b) with
  | Some known =>
      forallb (fun '(p, wanted) =>
                 forallb (fun '(h, found) =>
                            negb (tops_agree (label_suits Q) wanted found) ||
                            at_most ps hs known p h k)
                         host_tops)
              (large_tops (pattern_shapes b))
  | None => false
  end.

(** * Soundness *)

Lemma NoDup_map_filter {A B} (h : A -> B) test l : NoDup (map h l) -> NoDup (map h (filter test l)).
Proof.
  induction l as [|z l IH]; cbn; [easy|]. intros [fresh rest]%NoDup_cons_iff.
  destruct (test z); [constructor|]; auto.
  intros [x [same [? _]%filter_In]]%in_map_iff. apply fresh. rewrite <- same. now apply in_map.
Qed.

Lemma repeats_mark mark other actual :
  repeats mark other = true -> mark_is other actual = true -> mark_is mark actual = true.
Proof. destruct mark, other; cbn; try easy. now intros ->%N.eqb_eq. Qed.

Section OneMapping.
  Variables (q : question) (f : list (N * N)) (ps hs : table shape).
  Variables subtree whole down up : N -> N.
  Let Q := load q.
  Let side_at := side Q down up.
  Hypotheses (pattern_acyclic : acyclic (pattern q)) (host_acyclic : acyclic (host q)).
  Hypothesis no_descendants : forall c, ~ In c (descendants q).
  Hypothesis mapping : is_mapping q f.
  Hypothesis pattern_checked :
    forall u, u < size (pattern q) -> check_pattern_node Q ps subtree u = true.
  Hypothesis host_checked :
    forall v, v < size (host q) -> check_host_node Q hs whole down up v = true.

  Definition under (x : N * N) := filter (fun y => is_child (PT Q) (fst x) (fst y)) f.
  Let real x := In x f.
  Let shape_of (x : N * N) := subtree (fst x).
  Let side_of (x y : N * N) := side_at (snd x) (snd y).
  Let stands := stands_at hs _ under side_of.

  Lemma In_under u v c w : In (c, w) (under (u, v)) <-> In (c, w) f /\ is_parent (pattern q) u c.
  Proof. unfold under. rewrite filter_In. cbn. now rewrite is_child_spec. Qed.

  Lemma checked_pair u v : In (u, v) f ->
    check_pattern_node Q ps subtree u = true /\ check_host_node Q hs whole down up v = true.
  Proof. intros (? & ? & _)%(pairs_nodes _ _ mapping). auto. Qed.

  Lemma images_distinct x : NoDup (map snd (under x)).
  Proof. apply NoDup_map_filter, (one_to_one _ _ mapping). Qed.

  Lemma images_adjacent u v :
    In (u, v) f -> incl (map snd (under (u, v))) (neighbours (in_mode q) (HT Q) v).
  Proof.
    intros upper w [[c w'] [<- [lower below]%In_under]]%in_map_iff. apply In_neighbours.
    destruct (keeps_edges _ _ mapping _ _ _ _ upper lower below) as (l & ? & _); eauto.
  Qed.

  (** A grandchild does not go back to where its grandparent is. *)
  Lemma no_way_back u v c w :
    In (u, v) f -> is_parent (pattern q) u c -> ~ In v (map snd (under (c, w))).
  Proof.
    intros upper below [[g v'] [same [lower further]%In_under]]%in_map_iff. cbn in same. subst v'.
    assert ((u, v) = (g, v)) as [= ->] by
      (apply (same_pair snd f); auto; apply (one_to_one _ _ mapping)).
    exact (acyclic_one_way _ _ _ pattern_acyclic below further).
  Qed.

  Lemma spells_sound h v ws : spells Q hs down up h v ws = true ->
    marks_node Q hs h v = true /\ cut (HS hs h) = None /\
    1 + sum (host_nodes hs) (branches (HS hs h)) <= nodes (HS hs h) /\
    forall g used, NoDup used -> incl used ws ->
      sum (fun w => g (side_at v w)) used <= sum g (branches (HS hs h)).
  Proof.
    unfold spells. intros [[[marks plain]%andb_prop sorted]%andb_prop large%N.leb_le]%andb_prop.
    repeat split; auto; [now destruct (cut _)|]. intros g used distinct within.
    rewrite <- (sorts_to_sum _ _ g sorted), sum_map. now apply sum_incl.
  Qed.

  Lemma stands_at_spelt h u v ws :
    spells Q hs down up h v ws = true -> incl (map snd (under (u, v))) ws ->
    stands (u, v) h /\ large_enough hs h /\ marks_node Q hs h v = true.
  Proof.
    intros (marks & plain & large & lighter)%spells_sound within.
    unfold stands, stands_at, large_enough, left_out, uncut, host_nodes at 2. rewrite plain.
    repeat split; auto; [|lia]. intros g.
    specialize (lighter g _ (images_distinct (u, v)) within). rewrite sum_map in lighter.
    now rewrite N.add_0_r.
  Qed.

  Lemma tops_agree_in_mapping u v h : In (u, v) f -> marks_node Q hs h v = true ->
    tops_agree (label_suits Q) (PS ps (subtree u)) (HS hs h) = true.
  Proof.
    intros pair [host_label host_degree]%andb_prop. destruct (checked_pair _ _ pair) as [checked _].
    unfold check_pattern_node in checked. rewrite !andb_true_iff in checked.
    destruct checked as [[[[[own_label own_degree] _] _] _] _]. apply andb_true_intro. split.
    - destruct (label_mark (PS _ _)), (label_mark (HS _ _)); try reflexivity.
      apply N.eqb_eq in own_label as ->, host_label as ->. apply label_suits_spec. cbn.
      rewrite !node_label_spec. now apply (pairs_nodes _ _ mapping).
    - destruct (degree_mark (PS _ _)), (degree_mark (HS _ _)); try reflexivity.
      apply andb_prop in own_degree as [shut%is_closed_spec ->%N.eqb_eq].
      apply N.eqb_eq in host_degree as ->.
      destruct (keeps_closed _ _ mapping _ _ pair shut) as (d & ours & theirs).
      apply degree_unique in ours, theirs; auto. apply N.eqb_eq. cbn. congruence.
  Qed.

  Lemma stands_at_top u v : In (u, v) f ->
    stands (u, v) (whole v) /\ large_enough hs (whole v) /\ marks_node Q hs (whole v) v = true.
  Proof.
    intros pair. destruct (checked_pair _ _ pair) as [_ checked]. unfold check_host_node in checked.
    rewrite !andb_true_iff in checked.
    apply (stands_at_spelt _ _ _ (neighbours (in_mode q) (HT Q) v)); [tauto|].
    now apply images_adjacent.
  Qed.

  Lemma stands_below u v c w l :
    In (u, v) f -> In (c, w) f -> is_parent (pattern q) u c -> edge (in_mode q) (host q) v w l ->
    let h := side_at v w in
    (stands (c, w) h /\ large_enough hs h /\ marks_node Q hs h w = true) /\
    mark_is (edge_mark (HS hs h)) l = true.
  Proof.
    intros upper lower below joined. pose proof (no_way_back u v c w upper below) as onward.
    pose proof (images_adjacent _ _ lower) as adjacent.
    destruct (checked_pair _ _ upper) as [_ at_v], (checked_pair _ _ lower) as [_ at_w].
    unfold check_host_node in at_v, at_w. rewrite !andb_true_iff in at_v, at_w.
    destruct at_w as [[[[whole_w _] down_w] edge_w] _]. destruct at_v as [_ up_v].
    unfold side_at, side. cbn [Q load HT the_mode] in *.
    destruct joined as [[downward ->] | (unrooted_mode & upward & ->)]; rewrite <- edge_label_spec.
    - rewrite (proj2 (is_child_spec _ _ _) downward). split; [|easy].
      apply (stands_at_spelt _ _ _ _ down_w). intros z image. specialize (adjacent z image).
      unfold neighbours in adjacent. rewrite (proj2 (parent_spec _ _ _) downward) in adjacent.
      destruct (unrooted _); [destruct adjacent as [->|]|]; easy.
    - destruct (is_child _ v w) eqn:both.
      { apply is_child_spec in both. now destruct (acyclic_one_way _ _ _ host_acyclic both). }
      rewrite (proj2 (parent_spec _ _ _) upward), (proj2 (unrooted_spec _) unrooted_mode) in up_v.
      unfold check_upward in up_v. cbn [negb orb] in up_v. rewrite !andb_true_iff in up_v.
      destruct up_v as [[[[is_cut same_label] same_degree] edge_v] large%N.leb_le].
      destruct (spells_sound _ _ _ whole_w) as ([? ?]%andb_prop & plain & whole_large & lighter).
      unfold stands, stands_at, large_enough, left_out, uncut, marks_node.
      destruct (cut (HS hs (up v))) as [[all gone]|]; [|easy].
      apply andb_prop in is_cut as [->%N.eqb_eq ->%N.eqb_eq]. repeat split; auto.
      + intros g. rewrite <- (lighter g (v :: map snd (under (c, w)))).
        * cbn [sum]. rewrite sum_map. unfold side_at at 1, side. cbn [Q load HT].
          rewrite (proj2 (is_child_spec _ _ _) upward), N.add_comm. reflexivity.
        * constructor; [easy | apply images_distinct].
        * apply incl_cons; [|easy]. apply In_neighbours. eexists. now left.
      + unfold host_nodes at 2. lia.
      + apply andb_true_intro. eauto using repeats_mark.
  Qed.

  Lemma mapping_described : described (label_suits Q) ps hs _ real under shape_of side_of.
  Proof.
    constructor.
    1,2: intros [u v] [checked _]%checked_pair; unfold check_pattern_node in checked;
      rewrite !andb_true_iff in checked; destruct checked as [[[_ sorted] large%N.leb_le] _].
    - intros g. unfold shape_of. cbn [fst]. rewrite <- (sorts_to_sum _ _ g sorted), sum_map.
      rewrite <- (sum_map (fun c => g (subtree c)) fst).
      apply sum_incl; [apply NoDup_map_filter, (one_to_one _ _ mapping)|].
      intros c [[c' w] [<- [_ below]%In_under]]%in_map_iff. now apply children_spec.
    - exact large.
    - intros [u v] [c w] upper [lower below]%In_under.
      destruct (keeps_edges _ _ mapping _ _ _ _ upper lower below (no_descendants c))
        as (l & joined & suit).
      destruct (stands_below _ _ _ _ _ upper lower below joined) as [(? & ? & marks) host_edge].
      repeat (split; [easy|]). apply andb_true_intro.
      split; [now apply (tops_agree_in_mapping c w)|].
      destruct (checked_pair _ _ lower) as [checked _]. unfold check_pattern_node in checked.
      rewrite !andb_true_iff in checked. destruct checked as [[[[_ own_edge] _] _] _].
      unfold shape_of, side_of. cbn [fst snd].
      destruct (edge_mark (PS _ _)), (edge_mark (HS _ _)); try reflexivity.
      apply andb_prop in own_edge as [compared%compares_edges_spec ->%N.eqb_eq].
      apply N.eqb_eq in host_edge as ->. apply label_suits_spec. cbn. rewrite edge_label_spec. auto.
  Qed.

  (** All of a mapping is within some depth of its top. *)

  Lemma reach_deeper depth : forall more x, (depth <= more)%nat ->
    incl (reach _ under depth x) (reach _ under more x).
  Proof.
    induction depth as [|depth IH]; intros [|more] x less y; try easy. cbn [reach In].
    rewrite !in_flat_map. intros [|(z & ? & ?)]; [now left | right].
    exists z. split; [easy | apply (IH more); [lia | easy]].
  Qed.

  Lemma reach_descendant top u : clos_refl_trans N (mapped_edge q f) top u ->
    forall place v, In (top, place) f -> In (u, v) f ->
    exists depth, In (u, v) (reach _ under depth (top, place)).
  Proof.
    intros path%clos_rt_rt1n. induction path as [u | p c u (below & _ & lower) _ IH];
      intros place v upper pair.
    - exists 1%nat. left. apply (same_pair fst f); auto. apply (one_to_one _ _ mapping).
    - apply in_map_iff in lower as ([c' w] & same & lower). cbn in same. subst c'.
      destruct (IH w v lower pair) as [depth ?]. exists (S depth). right.
      apply in_flat_map. exists (c, w). now rewrite In_under.
  Qed.

  Lemma mapping_has_top : f <> [] -> exists top place depth,
    In (top, place) f /\ count f <= total (reach _ under depth (top, place)) /\
    may_start Q (PT Q) top = true /\ may_start Q (HT Q) place = true.
  Proof.
    intros nonempty. destruct (connected _ _ mapping nonempty) as (top & is_mapped & above_all).
    apply in_map_iff in is_mapped as ([top' place] & same & pair). cbn in same. subst top'.
    assert (forall l, incl l f -> exists depth, incl l (reach _ under depth (top, place))) as deep.
    { induction l as [|[u v] l IH]; [now exists 0%nat|]. intros [first [d rest]%IH]%incl_cons_inv.
      destruct (reach_descendant top u (above_all _ (in_map fst _ _ first)) place v) as [e ?]; auto.
      exists (Nat.max d e). apply incl_cons.
      - apply (reach_deeper e); [lia | easy].
      - intros y ?%rest. apply (reach_deeper d); [lia | easy]. }
    destruct (deep f (incl_refl f)) as [depth within]. exists top, place, depth.
    split; [easy | split].
    - apply NoDup_incl_length in within; [|eapply NoDup_map_inv, (one_to_one _ _ mapping)].
      rewrite total_count. unfold count. lia.
    - unfold may_start. cbn [Q load the_mode PT HT]. destruct (in_mode q) eqn:rooted; try easy.
      destruct (root_to_root _ _ mapping rooted nonempty) as (u & v & roots & root_u & root_v).
      assert (top = u) as ->.
      { pose proof (clos_rt_rtn1 _ _ _ _ (above_all u (in_map fst _ _ roots))) as path.
        destruct path as [|p u [below _]]; [easy|]. unfold is_parent, is_root in *. congruence. }
      assert ((u, place) = (u, v)) as [= ->] by
        (apply (same_pair fst f); auto; apply (one_to_one _ _ mapping)).
      destruct (pairs_nodes _ _ mapping _ _ roots) as (? & ? & _). split; now apply is_top_spec.
  Qed.

  Lemma mapping_at_most proof known k :
    apply_steps (label_suits Q) ps hs empty proof = Some known ->
    (forall p h, may_be_top (PS ps p) = true -> may_be_top (HS hs h) = true ->
       tops_agree (label_suits Q) (PS ps p) (HS hs h) = true -> at_most ps hs known p h k = true) ->
    count f <= k.
  Proof.
    intros all_true%(apply_steps_sound _ _ _ _ _ _ _ _ mapping_described) tops_bounded.
    assert (f = [] \/ f <> []) as [->|nonempty] by (destruct f; [now left | now right]).
    { apply N.le_0_l. }
    destruct (mapping_has_top nonempty) as (top & place & depth & pair & -> & start & at_start).
    destruct (stands_at_top _ _ pair) as (stand & large & marks).
    apply (at_most_sound _ _ _ _ _ _ _ _ mapping_described known _ (whole place)); auto.
    destruct (checked_pair _ _ pair) as [[_ own]%andb_prop theirs].
    unfold check_host_node in theirs. rewrite !andb_true_iff, at_start in theirs.
    rewrite start in own.
    apply tops_bounded; [easy | tauto | now apply (tops_agree_in_mapping top place)].
  Qed.
End OneMapping.

Lemma top_is_listed shapes i :
  let s := get_or no_shape (of_list shapes) i in may_be_top s = true -> In (i, s) (numbered shapes).
Proof. unfold get_or. destruct (get _ _) eqn:found; [now apply of_pairs_In in found | easy]. Qed.

Theorem check_upper_bound_sound q b k f :
  descendants q = [] ->
  acyclic (pattern q) -> acyclic (host q) -> check_upper_bound q (load q) b k = true ->
  is_mapping q f -> count f <= k.
Proof.
  intros none ? ? [[pattern_nodes host_nodes]%andb_prop tops]%andb_prop mapping.
  destruct (apply_steps _ _ _ _ _) as [known|] eqn:applied; [|easy].
  rewrite forallb_forall in pattern_nodes, host_nodes, tops.
  eapply mapping_at_most; try eassumption.
  - now rewrite none.
  - intros u [above found%In_numbered]%entry_below_count. exact (pattern_nodes _ found).
  - intros v [above found%In_numbered]%entry_below_count. exact (host_nodes _ found).
  - intros p h p_top h_top agree.
    destruct (N.leb_spec (nodes (PS (of_list (pattern_shapes b)) p)) k) as [small%N.leb_le|p_large].
    { unfold at_most. now rewrite small. }
    destruct (N.leb_spec (nodes (HS (of_list (host_shapes b)) h)) k) as [small%N.leb_le|h_large].
    { unfold at_most. now rewrite small, orb_true_r. }
    apply N.ltb_lt in p_large, h_large.
    specialize (tops (p, PS (of_list (pattern_shapes b)) p)). cbn beta iota in tops.
    rewrite forallb_forall, filter_In, p_top, p_large in tops.
    specialize (tops (conj (top_is_listed _ _ p_top) eq_refl) (h, HS (of_list (host_shapes b)) h)).
    rewrite filter_In, h_top, h_large, agree in tops.
    exact (tops (conj (top_is_listed _ _ h_top) eq_refl)).
Qed.
