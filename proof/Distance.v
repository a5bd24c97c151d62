(** A distance is the cost of deleting and inserting everything, less the most that a Tai mapping
    saves. A pair weighs what it saves, or 0 if it is forbidden or makes a loss. *)

From Coq Require Import List NArith Bool Lia.
From Treecheck Require Import Problem Tables Trees Spans Independent Weights.
Import ListNotations.
Local Open Scope N_scope.

Section Check.
  Variables (q : question) (Q : loaded) (c : costs) (LP LH : layout).

  Definition deleting u := lookup (delete c) (deletes c) (node_label (PT Q) u).
  Definition inserting v := lookup (insert c) (inserts c) (node_label (HT Q) v).
  Definition renaming_from a :=
    let exceptions := lookup [] (renames c) a in
    fun b => if label_suits Q a b then Some 0 else lookup (rename c) exceptions b.
  Definition renaming u v := renaming_from (node_label (PT Q) u) (node_label (HT Q) v).

  Definition saving u :=
    let deleted := deleting u in
    let renamed := renaming_from (node_label (PT Q) u) in
    fun v =>
      let b := node_label (HT Q) v in
      match renamed b with Some k => deleted + lookup (insert c) (inserts c) b - k | None => 0 end.

  Definition everything :=
    sum deleting (all_nodes (pattern q)) + sum inserting (all_nodes (host q)).

  Definition editing all := {|
    weight a := let saved := saving (node a) in fun b => saved (node b);
    heaviest := all;
    rows_below := all_below LP;
    columns_below _ := all_below LH;
    may_follow _ _ _ := true
  |}.

  Definition costs_exactly (f : list (N * N)) k :=
    forallb (fun x => if renaming (fst x) (snd x) then true else false) f &&
    (k =? sum deleting (unmapped (pattern q) (map fst f)) +
          sum inserting (unmapped (host q) (map snd f)) +
          sum (fun x => match renaming (fst x) (snd x) with Some r => r | None => 0 end) f).

  (** The last method, [on_top], is for the highest pairs of the whole mapping. *)
  Definition costs_at_least steps on_top k :=
    let all := everything in
    let K := editing all in
    let known := weigh_all (ordered q) LP LH K steps in
    k + best_gain (ordered q) (at_and_below K known) (N.succ all)
           (between LP 0 (size (pattern q))) (between LH 0 (size (host q))) on_top <=? all.
End Check.

Definition check_distance q Q c LP LH f steps on_top k :=
  check_edit_mapping Q (ordered q) LP LH f && costs_exactly q Q c f k &&
  ((k =? 0) || costs_at_least q Q c LP LH steps on_top k).

(** * Soundness *)

Lemma add_up_map {A} (g h : A -> N) l : (forall x, h x = g x) -> add_up (map g l) = sum h l.
Proof. intros same. induction l; cbn; [|rewrite same, <- IHl]; easy. Qed.

Lemma In_all_nodes t v : v < size t -> In v (all_nodes t).
Proof.
  unfold size, count. intros ?. apply in_map_iff. exists (N.to_nat v). rewrite in_seq. lia.
Qed.

Lemma mapped_or_not (g : N -> N) t used :
  sum g (all_nodes t) <= sum g (unmapped t used) + sum g used.
Proof.
  rewrite <- sum_app. apply sum_incl.
  - apply NoDup_map_of; [apply seq_NoDup | lia].
  - intros v ?. apply in_app_iff. destruct (existsb (N.eqb v) used) eqn:found.
    + apply existsb_exists in found as (? & ? & ->%N.eqb_eq). now right.
    + left. apply filter_In. now rewrite found.
Qed.

Lemma term_within_sum (g : N -> N) l x : In x l -> g x <= sum g l.
Proof. intros (before & after & ->)%in_split. rewrite sum_app. cbn [sum]. lia. Qed.

Section Soundness.
  Variables (q : question) (c : costs) (LP LH : layout).
  Hypotheses (ours : laid_out (pattern q) LP) (theirs : laid_out (host q) LH).
  Let Q := load q.

  Lemma deleting_spec u : deleting Q c u = delete_cost q c u.
  Proof. unfold deleting. cbn. now rewrite node_label_spec. Qed.

  Lemma inserting_spec v : inserting Q c v = insert_cost q c v.
  Proof. unfold inserting. cbn. now rewrite node_label_spec. Qed.

  Lemma renaming_spec x k : renaming Q c (fst x) (snd x) = Some k <-> pair_costs q c x k.
  Proof.
    unfold renaming, renaming_from, pair_costs. cbn zeta. rewrite <- label_suits_spec.
    cbn [Q load PT HT].
    rewrite !node_label_spec. fold Q. destruct (label_suits _ _ _); intuition congruence.
  Qed.

  Lemma saving_spec u v : saving Q c u v =
    match renaming Q c u v with Some k => deleting Q c u + inserting Q c v - k | None => 0 end.
  Proof. reflexivity. Qed.

  Lemma costs_exactly_sound f k : costs_exactly q Q c f k = true -> edit_costs q c f k.
  Proof.
    intros [allowed ->%N.eqb_eq]%andb_prop.
    exists (map (fun x => match renaming Q c (fst x) (snd x) with Some r => r | None => 0 end) f).
    split.
    - induction f as [|x f IH]; constructor; apply andb_prop in allowed as [own rest]; [|auto].
      apply renaming_spec. now destruct (renaming _ _ _ _).
    - now rewrite (add_up_map _ _ _ deleting_spec), (add_up_map _ _ _ inserting_spec),
        (add_up_map _ _ _ (fun _ => eq_refl)).
  Qed.

  Lemma cost_and_savings f k :
    edit_costs q c f k -> everything q Q c <= k + sum (fun x => saving Q c (fst x) (snd x)) f.
  Proof.
    intros (renamings & each & ->). unfold everything.
    rewrite (add_up_map _ _ _ deleting_spec), (add_up_map _ _ _ inserting_spec).
    pose proof (mapped_or_not (deleting Q c) (pattern q) (map fst f)).
    pose proof (mapped_or_not (inserting Q c) (host q) (map snd f)).
    enough (sum (deleting Q c) (map fst f) + sum (inserting Q c) (map snd f)
            <= add_up renamings + sum (fun x => saving Q c (fst x) (snd x)) f) by lia.
    clear - each. unfold add_up. induction each as [|x r f rest own%renaming_spec _ IH]; [easy|].
    cbn [map sum fold_right]. rewrite saving_spec, own. lia.
  Qed.

  Lemma costs_at_least_sound steps on_top k f other :
    costs_at_least q Q c LP LH steps on_top k = true ->
    is_edit_mapping q f -> edit_costs q c f other -> k <= other.
  Proof.
    intros bounded%N.leb_le valid ?%cost_and_savings.
    set (K := editing Q c LP LH (everything q Q c)) in *.
    set (best := best_gain _ _ _ _ _ _) in bounded.
    enough (N.min (N.succ (everything q Q c)) (weights K (placed f LP LH)) <= best) as saved.
    { unfold weights, placed in saved. rewrite sum_map in saved.
      cbn [K editing weight spans_of span_of fst snd node] in saved. lia. }
    apply (part_bounded q f LP LH); eauto using between_formed, placed_distinct, incl_refl.
    intros x [member _]%In_highest. rewrite <- and_assoc. split.
    { destruct (In_placed q f LP LH valid x member) as (u & v & -> & _ & has_u & has_v).
      destruct (span_proper _ _ ours u has_u), (span_proper _ _ theirs v has_v).
      cbn [fst snd]. split; eapply In_between; eauto; lia. }
    apply weigh_all_sound; auto.
    - intros y (u & v & -> & _ & has_u%In_all_nodes & has_v%In_all_nodes)%(In_placed q); [|easy].
      apply (term_within_sum (deleting Q c)) in has_u.
      apply (term_within_sum (inserting Q c)) in has_v.
      cbn [K editing weight heaviest fst snd span_of node]. rewrite saving_spec.
      unfold everything. destruct (renaming _ _ _ _); lia.
    - split; apply between_formed.
    - intros y z has_y [below _]%In_highest.
      destruct (below_within q f LP LH ours theirs valid z y has_y below).
      apply In_pairs_below in below as [(u & v & -> & _ & ? & ?)%(In_placed q) _]; [|easy].
      repeat split; eapply In_all_below; eauto.
  Qed.

  Theorem check_distance_sound f steps on_top k :
    check_distance q Q c LP LH f steps on_top k = true -> least_cost q c k.
  Proof.
    intros [[valid ?%costs_exactly_sound]%andb_prop least]%andb_prop.
    split; [eauto using check_edit_mapping_sound|].
    apply orb_prop in least as [->%N.eqb_eq|]; [lia | eauto using costs_at_least_sound].
  Qed.
End Soundness.
